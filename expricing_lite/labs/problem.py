"""Lesson 01: the adversary's waves, the dual as a price, and LP rounding. Nothing is simulated."""

import numpy as np
from matplotlib.axes import Axes

from .._support.table import number
from ..instances.stall import VALUES, Stall
from ..theory.problem import dual_bound, rounding_floor, safest_shares, wave_ceiling, wave_ratios
from . import style
from .frame import Choice, Slider, Verdict, lab, remember
from .marks import here

SELLERS = {  # the share of her stock that each gives to each wave
    "first come": lambda waves, growth: np.eye(waves)[0],
    "wait for the last": lambda waves, growth: np.eye(waves)[-1],
    "half of what is left": lambda waves, growth: np.full(waves, 0.5).cumprod(),
    "equal shares": lambda waves, growth: np.full(waves, 1 / waves),
    "the safest": safest_shares,
}
PRICES = tuple(step / 2 for step in range(22))
STOCKS = (1, 2, 5, 10, 25, 50, 100, 200, 400, 1000, 2500, 10_000)


@lab(
    name="rising-waves",
    presets={
        "Hopeless": {"seller": "the safest", "waves": 20, "growth": 1000},
        "Mild growth": {"seller": "the safest", "waves": 5, "growth": 1.1},
    },
)
def adversary(
    stock: Axes,
    outcome: Axes,
    seller: str = Choice("seller", "half of what is left", tuple(SELLERS)),
    waves: int = Slider("waves N", 5, (2, 3, 4, 5, 6, 8, 10, 15, 20)),
    growth: float = Slider("growth R", 10.0, (1, 1.1, 1.25, 1.5, 2, 3, 5, 10, 100, 1000)),
) -> Verdict:
    """Waves of ever higher values: how a seller divides her stock among them, and her share of
    hindsight for each wave after which the adversary might stop."""
    shares, numbers = SELLERS[seller](waves, growth), np.arange(1, waves + 1)
    ratios, ceiling = wave_ratios(shares, growth), wave_ceiling(waves, growth)
    worst = ratios.round(12).argmin()

    stock.bar(numbers, shares, color=style.RIVAL)
    stock.set(title="What the seller gives each wave", xlabel="wave", ylabel="share of the stock")
    outcome.plot(numbers, ratios, "o-", color=style.RIVAL, label="this seller")
    outcome.plot(worst + 1, ratios[worst], "kX", ms=14, label="adversary stops")
    outcome.axhline(min(ceiling, 1), color=style.BOUND, label="ceiling on the worst")
    outcome.set(title="If the buyers stop here", xlabel="last wave", ylabel="value ÷ hindsight")
    for ax in stock, outcome:
        ax.set(xlim=(0.4, waves + 0.6), ylim=(-0.05, 1.05), xticks=numbers[:: 1 + waves // 11])

    needs = f"Nothing is assumed about the buyers. Here n = {waves}B."
    promise = f"If R is large, no seller can be sure of much over B/n = {1 / waves:.3g}."
    seen = f"Her worst ratio is {ratios.min():.3f}; the ceiling is {ceiling:.3f}."
    return Verdict(None, needs, promise, seen, ratios=ratios, ceiling=ceiling)


@lab(
    presets={
        "The dual price": {"price": 7, "budget": 35},
        "Too dear": {"price": 9, "budget": 35},
        "Stock to spare": {"price": 0, "budget": 120},
        "Fail: all tied": {"price": 10, "budget": 5},
    }
)
def dual_price(
    areas: Axes,
    curves: Axes,
    price: float = Slider("price λ", 4.5, PRICES),
    budget: int = Slider("B", 35, (5, 15, 25, 30, 35, 45, 55, 65, 75, 95, 120)),
) -> Verdict:
    """A hundred buyers with values from 1 to 10. The first panel shows the dual bound at one
    price, as an area. The second shows that bound, and the value of posting each price."""
    stall = Stall(100, budget)
    *bounds, bound = (dual_bound(stall.instance, [posted]) for posted in (*PRICES, price))
    *values, value = map(stall.value_at_price, (*PRICES, price))

    edges, heights = np.linspace(0, stall.n, len(VALUES) + 1), np.append(VALUES, VALUES[-1])
    areas.fill_between([0, budget], price, color=style.SAMPLE, lw=0, label="stock at λ")
    tops = np.maximum(heights, price)
    areas.fill_between(edges, price, tops, step="post", color=style.SECOND, lw=0, label="utility")
    areas.step(edges, heights, where="post", color=style.BENCHMARK, label="values")
    areas.axvline(budget, color=style.BOUND, ls=":", label="budget B")
    areas.set(title="g(λ) is the coloured area", xlim=(0, 125), ylim=(0, 11))
    areas.set(xlabel="expected buyers, highest value first", ylabel="value")

    curves.plot(PRICES, bounds, color=style.BOUND, label="bound g(λ)")
    curves.axhline(stall.lp, color=style.BENCHMARK, label="LP")
    curves.step(PRICES, values, where="post", color=style.RIVAL, label="value of posting λ")
    here(curves, price, bound, color=style.BOUND)
    here(curves, price, value, color=style.RIVAL)
    curves.set(title="Every price bounds the LP", xlim=(-0.2, 10.7), ylim=(-20, 800))
    curves.set(xlabel="price λ", ylabel="expected value")

    needs = "Observation 2.1 asks nothing of B, and the bound g(λ) needs only λ ≥ 0."
    promise = f"Opt ≤ LP; here {stall.opt:.1f} ≤ {stall.lp:.1f}."
    seen = f"g(λ) = {bound:.0f} and LP = {stall.lp:.0f}. Posting λ collects {value:.0f}."
    return Verdict(True, needs, promise, seen, bound=bound, value=value, lp=stall.lp)


@remember
def shares_of_lp(budget: int, eps: float, herd: bool) -> tuple[float, float, float]:
    """Opt, the value of LP rounding, and its proven floor."""
    stall = Stall(4 * budget, budget, herd)
    rounded = stall.value_of_rounding(eps)
    return stall.opt / stall.lp, rounded / stall.lp, rounding_floor(budget, 1, eps)


@lab(
    name="lp-rounding",
    presets={
        "Large budget": {"budget": 10_000, "eps": 0.05, "buyers": "independent"},
        "Fail: one unit": {"budget": 1, "eps": 0, "buyers": "independent"},
        "Fail: a herd": {"budget": 10_000, "eps": 0.05, "buyers": "a herd"},
    },
)
def rounding(
    demand: Axes,
    value: Axes,
    budget: int = Slider("B", 100, STOCKS),
    eps: float = Slider("ε", 0.1, (0, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.5)),
    buyers: str = Choice("buyers", "independent", ("independent", "a herd")),
) -> Verdict:
    """LP rounding with four buyers a unit, computed exactly: how many sales it draws, and its
    value and Opt as shares of the LP at every budget."""
    herd, sales = buyers == "a herd", np.linspace(0, 2.5, 501)
    tail = 1 - Stall(4 * budget, budget, herd).chance_of_drawing_at_most(sales * budget, eps)
    demand.step(sales, tail, where="post", color=style.RIVAL, label="drawn sales")
    demand.axvline(1 - eps, color=style.PLAN, ls="--", label="their mean")
    demand.axvline(1, color=style.BOUND, ls=":", label="budget")
    demand.set(title="Do the drawn sales fit?", xlim=(0, 2.5), ylim=(-0.03, 1.05))
    demand.set(xlabel="sales ÷ B", ylabel="chance of drawing more")

    opt, rounded, floor = shares_of_lp(budget, eps, herd)
    curves = np.transpose([shares_of_lp(stock, eps, herd) for stock in STOCKS])
    value.plot(STOCKS, curves[0], color=style.BENCHMARK, label="Opt")
    value.plot(STOCKS, curves[1], color=style.RIVAL, label="LP rounding")
    value.plot(STOCKS, curves[2], color=style.BOUND, label="floor, if independent")
    here(value, budget, rounded, color=style.RIVAL)
    value.set(title="Expected value", xscale="log", xlim=(0.8, 13_000), ylim=(-0.03, 1.05))
    value.set(xlabel="budget B", ylabel="share of the LP")

    holds, room = eps * budget > 1 and not herd, number(eps * budget)
    needs = f"The floor needs independent buyers and εB > 1; here they are {buyers}, εB = {room}."
    promise = f"The floor for rounding is {floor:.3f}." if holds and floor else "It has no floor."
    seen = f"Opt is {opt:.3f} of the LP. Rounding gets {rounded:.3f}, a loss of {1 - rounded:.2%}."
    numbers = {"opt": opt, "rounded": rounded, "floor": floor, "overdrawn": tail[sales >= 1][0]}
    return Verdict(holds, needs, promise, seen, "This course", **numbers)
