"""Lesson 09: raised bids against fixed and exponential prices, and the cost of a stop."""

import numpy as np
from matplotlib.axes import Axes

from .._support.arrays import Floats
from ..estimates import exact_estimates
from ..instances.corruptions import raise_early_bids
from ..instances.stories import STORIES
from ..lp import configuration_lp
from ..model import Requests
from ..plot import Level
from ..policies.rivals import fixed_prices
from ..theory.good_estimates import budget_needed
from ..theory.guarantee import sharper_ratio
from . import style
from .frame import Choice, Slider, Verdict, Working, lab, remember
from .marks import budget_slider, budget_verdict, eps_slider, m_slider
from .sale import Draw, Sale, draw_from, draw_sale, marks_of, sell, shade

POWERS = (0, 1, 2, *range(4, 37, 4))


@remember
def base(story: str, budget: int, m: int, seed: int) -> tuple[Draw, float, Floats]:
    """A draw before the adversary touches it, with the base LP(B) and its dual prices."""
    best = configuration_lp(instance := STORIES[story](budget, m))
    return draw_from(instance, seed), best.value, best.prices


def attacked(draw: Draw, prices: Floats, early: float) -> Draw:
    """In the first `early` share of the draw, every option is worth at least these prices."""
    types, live = draw.types, draw.live.copy()
    live[: round(early * len(live))] += types.n  # the raised types follow the base ones
    values = np.vstack([types.values, raise_early_bids(types, prices, 1, 0).values])
    uses = np.vstack([types.consumption] * 2)
    return Draw(draw.instance, Requests(values, uses, resources=types.resources), live)


@remember
def exponential_sale(draw: Draw, prices: tuple, early: float, eps: float) -> tuple[Sale, float]:
    """The attacked sale, and its revenue as a multiple of the plan's value V."""
    plan, paid = exact_estimates(draw.instance, eps), []
    raised = attacked(draw, np.array(prices), early)
    sale = sell(raised, plan.opt, plan.planned, eps, watch=lambda s: paid.append(s.run.revenue))
    return sale, sum(paid) / plan.opt


@remember
def fixed_value(draw: Draw, duals: tuple, height: float, early: float) -> Floats:
    """What the dual prices have earned by each mark."""
    raised = attacked(draw, height * np.array(duals), early)
    left, earned = draw.instance.budgets, []
    for live in np.split(raised.live, marks_of(len(raised.live))[1:-1]):
        run = fixed_prices(raised.types[live], left, duals)
        left = np.maximum(left - run.consumption.sum(axis=0), 0)
        earned.append(run.value)
    return np.cumsum([0, *earned])


@lab(
    widths=(1.7, 1),
    presets={
        "No adversary": {"early": 0},
        "Higher bids": {"early": 0.3, "height": 2},
        "Inside the theorem": {"eps": 0.1, "budget": 60_000},
    },
)
def raised_bids(
    prices: Axes,
    value: Axes,
    eps: float = eps_slider(0.1, (0.02, 0.05, 0.1, 0.2, 0.3)),
    budget: int = budget_slider(5000, (50, 200, 1000, 2000, 5000, 10_000, 20_000, 60_000)),
    m: int = m_slider(2, (1, 2, 3, 4)),
    early: float = Slider("share raised", 0.3, (0, 0.05, 0.1, 0.15, 0.2, 0.3, 0.5, 0.75, 1)),
    height: float = Slider("bid / dual", 1.01, (1.01, 1.1, 1.25, 1.5, 2, 3, 5)),
    story: str = Choice("story", "airline", tuple(STORIES)),
    seed: int = 0,
) -> Verdict:
    """In the tinted stretch an adversary lifts every low bid to a multiple of the dual price.
    Fixed dual prices and Exponential Pricing face the same buyers: one price, and the value."""
    draw, lp, duals = base(story, budget, m, seed)
    n, bids = len(draw.live), tuple(height * duals)
    sale, clean = (exponential_sale(draw, bids, share, eps)[0] for share in (early, 0))
    fixed = [fixed_value(draw, tuple(duals), height, share) / lp for share in (early, 0)]
    moving = [np.interp(marks_of(n), each.marks, each.value) / lp for each in (sale, clean)]

    j = 0 if sale.stopped_at is None else int(sale.excess[-1].argmax())
    level = Level("fixed", duals[j], style.RIVAL, "-")
    draw_sale(prices, sale, [sale.line(j, "exponential", color=style.ALGORITHM)], levels=[level])
    prices.set_title(f"The price of {sale.names[j]}")
    if early:
        shade(prices, 0, early * n)
        prices.hlines(bids[j], 0, early * n, style.BOUND, ":", label="raised bids", zorder=4)

    times, floor = marks_of(n) / n, max(sharper_ratio(eps), 0)
    for (raised, unraised), colour in (moving, style.ALGORITHM), (fixed, style.RIVAL):
        value.plot(times, raised, color=colour, gid="play-pin")
        value.plot(times, unraised, ":", color=colour, label="with no raise")
    value.axhline(floor, color=style.BOUND, lw=1.3, label="floor, for large B")
    value.axvspan(0, early, color=style.EVENT, zorder=0)
    value.set(title="Value", xlabel="share of the sale", ylabel="share of the base LP(B)")
    value.set(xlim=(0, 1), ylim=(0, max(1.35, 1.05 * fixed[0][-1], 1.05 * moving[0][-1])))

    said = [f"{clean[-1]:.2f} to {raised[-1]:.2f}" for raised, clean in (fixed, moving)]
    seen = f"Raises take fixed prices from {said[0]}, and exponential from {said[1]}."
    promise = f"With this course's constants, its floor is {floor:.2f} of the base LP(B)."
    numbers = {"fixed": fixed, "exponential": moving, "sale": sale, "dual_prices": duals}
    return budget_verdict("Theorem 5.1", budget_needed(n, m, eps), budget, promise, seen, **numbers)


@lab(
    presets={
        "Force a stop": {"power": 32, "budget": 5000},
        "Stop on a small budget": {"power": 32, "budget": 200},
    }
)
def forced_stop(
    excess: Axes,
    revenue: Axes,
    power: int = Slider("power", 8, POWERS, strict=True),
    eps: float = eps_slider(0.3, (0.05, 0.1, 0.2, 0.3, 0.5)),
    budget: int = budget_slider(5000, (200, 500, 1000, 2000, 5000, 12_000, 60_000)),
) -> Working[Verdict]:
    """One flight, with the first half of the bids raised to a power of 10 times the dual price:
    the excess at the chosen power, and the revenue at every power."""
    (draw, _, duals), sales, paid = base("airline", budget, 1, 0), {}, {}
    for each in POWERS:
        sales[each], paid[each] = exponential_sale(draw, tuple(10.0**each * duals), 0.5, eps)
        yield len(sales) / len(POWERS)
    sale, stops = sales[power], [each for each in POWERS if sales[each].stopped_at is not None]

    excess.axvspan(0, 0.5, color=style.EVENT, label="bids raised")
    excess.axhline(line := eps * budget / 2, color=style.BOUND, label="stopping line")
    excess.plot(sale.marks / sale.n, sale.excess[:, 0], color=style.ALGORITHM)
    if power in stops:
        excess.plot(sale.marks[-1] / sale.n, sale.excess[-1], "X", color=style.BOUND, ms=12)
    excess.set(title="How far sales run ahead of the plan", xlabel="share of the sale")
    excess.set(ylabel="excess", xlim=(-0.02, 1), ylim=(-0.3 * line, 1.25 * line))

    revenue.plot(POWERS, list(paid.values()), "o", color=style.ALGORITHM)
    revenue.plot(stops, [paid[p] for p in stops], "X", color=style.BOUND, ms=11, label="stopped")
    revenue.plot(power, paid[power], "ko", mfc="none", ms=18)
    revenue.axhline(10 / eps, color=style.BOUND, ls="--", label="10/ε")
    revenue.set(yscale="log", ylim=(1e-3, 1e32), yticks=[1, 1e10, 1e20, 1e30])
    revenue.set(title="What the buyers paid", xlabel="power", ylabel="revenue ÷ V")

    promise = f"A run that stops has earned at least 10/ε = {10 / eps:.0f} times V."
    seen = f"The run {sale.outcome}. Its revenue is 10^({np.log10(paid[power]):.1f}) times V."
    needed, numbers = budget_needed(sale.n, 1, eps), {"sale": sale, "stops": stops, "paid": paid}
    return budget_verdict("Theorem 5.1", needed, budget, promise, seen, **numbers)
