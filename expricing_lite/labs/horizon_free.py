"""Lesson 13: what a stop costs the buyers, and the two sets of constants as n grows."""

from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes

from ..algorithm import Constants
from ..estimates import exact_estimates
from ..instances.kiosk import Kiosk
from ..instances.stories import STORIES
from ..lp import configuration_lp
from ..policies.exponential import exponential_pricing
from ..policies.horizon_free import constants, horizon_free_pricing
from ..simulate import mean_interval, seeds
from ..theory.horizon_free import needed_budget, proved_ratio, revenue_floor
from . import style
from .frame import Choice, Slider, Verdict, Working, lab, remember
from .marks import budget_slider, budget_verdict, eps_slider, here, plot_intervals
from .sale import Sale, draw_sale, sale_of

CROWDS = (2, 4, 8, 16, 32)  # requests for each unit of one budget
DRAWS = 4


@lab(
    presets={
        "Priced out": {"bid": 300, "budget": 800},
        "A cheap stop": {"bid": 10_000, "budget": 200},
    }
)
def cost_of_a_stop(
    in_time: Axes,
    money: Axes,
    bid: float = Slider("bid", 10_000.0, (12, 30, 100, 300, 1000, 10_000, 1_000_000)),
    budget: int = budget_slider(800, (200, 300, 400, 600, 800, 1200, 1600)),
    seed: int = 0,
) -> Verdict:
    """A kiosk at ε = 0.2 meets B unplanned bids. The first panel shows its excess. The second
    shows its revenue against its excess, which stays above the floor of Lemma 13.1."""
    eps, kiosk = 0.2, Kiosk(budget, burst=budget, bid=bid)
    estimates, line = kiosk.estimates(eps), eps * budget / 2
    run = horizon_free_pricing(kiosk.instance.sample(seed), budget, estimates, eps)
    excess, stopped = run.excess[1 : run.handled + 1, 0], run.stopped_at is not None
    paid = (run.prices * run.consumption)[: run.handled, 0].cumsum() / estimates.opt
    shown = np.linspace(0, run.handled - 1, 1000).astype(int)

    in_time.plot(shown / kiosk.n, excess[shown], color=style.ALGORITHM, label="this run")
    in_time.axhline(line, color=style.BOUND, label="stopping line")
    in_time.set(title="The excess", xlabel="share of the sale", ylabel="excess")
    in_time.set(xlim=(0, 1), ylim=(-1.2 * line, 1.2 * line))

    grid = np.linspace(1e-4, 1.2, 200) * line
    floor = revenue_floor(grid, *constants(1, 1, eps))
    money.plot(grid, floor, color=style.COURSE, lw=4, label="Lemma 13.1's floor")
    money.plot(excess[shown], paid[shown].clip(1e-3), color=style.ALGORITHM, lw=1.5)
    here(money, excess[-1], paid[-1], "end")
    money.axhline(1 / eps, color=style.BENCHMARK, ls=":", label="1/ε")
    money.axvline(line, color=style.BOUND)
    money.set(title="The revenue so far", xlabel="excess", ylabel="revenue ÷ estimate of Opt")
    money.set(yscale="log", xlim=(-1.2 * line, 1.2 * line), ylim=(0.01, 1000))

    promise = f"A stop is worth 1/ε = {1 / eps:g} estimates or more."
    fate = "stopped" if stopped else "never stopped"
    seen = f"The run {fate}, with a revenue of {paid[-1]:.2f} estimates of Opt."
    numbers = {"source": "This course", "run": run, "revenue": paid[-1]}
    return budget_verdict("Lemma 13.2", needed_budget(eps, 1), budget, promise, seen, **numbers)


@remember
def race(story: str, eps: float, budget: int, crowd: int, seed: int) -> tuple[list, list[Sale]]:
    """Algorithm 1 and the seller with no horizon: for each draw, their shares of LP(B) and whether
    they stopped; and their sales on the last draw."""
    market = STORIES[story](budget, 4, n=crowd * budget)
    estimates, lp = exact_estimates(market, eps), configuration_lp(market).value
    start, rate = constants(4, estimates.opt, eps)
    gentle, results = Constants(start, np.full(4, rate), eps * market.budgets / 2), []
    for live in map(market.sample, seeds(seed, DRAWS)):
        sales = [  # the `opening` is every price of the run, which is too much to keep
            replace(sale_of(policy(live, budget, estimates, eps), known), opening=np.empty(0))
            for policy, known in ((exponential_pricing, None), (horizon_free_pricing, gentle))
        ]
        results.append([(sale.value[-1] / lp, sale.stopped_at is not None) for sale in sales])
    return results, sales


@lab(
    name="growing-horizon",
    widths=(1.7, 1),
    presets={
        "Inside our theorem": {"budget": 5500, "eps": 0.1},
        "Inside both": {"budget": 13_000, "eps": 0.2},
        "Make it fail": {"budget": 200, "eps": 0.1},
    },
)
def horizon(
    prices: Axes,
    value: Axes,
    eps: float = eps_slider(0.1, (0.1, 0.15, 0.2)),
    budget: int = budget_slider(1000, (100, 200, 500, 1000, 2500, 5500, 13_000)),
    crowd: int = Slider("n ÷ B", 8, CROWDS, strict=True),
    story: str = Choice("story", "airline", tuple(STORIES)),
    seed: int = 0,
) -> Working[Verdict]:
    """Algorithm 1 and the constants with no horizon, on the same draws of a market with four
    resources: one price, in a band of its extremes, and the mean value with 95% intervals."""
    results, sales = {}, {}
    for each in CROWDS:
        results[each], sales[each] = race(story, eps, budget, each, seed)
        yield each / CROWDS[-1]

    steep, gentle = sales[crowd]
    j = 0 if gentle.stopped_at is None else int(gentle.excess[-1].argmax())
    lines = [gentle.line(j, "no horizon", color=style.COURSE, zorder=3.5)]
    draw_sale(prices, gentle, [*lines, steep.line(j, "Algorithm 1", color=style.ALGORITHM)])
    prices.set_title(f"The price of {gentle.names[j]}")

    shares, stops, said = {}, {}, []
    for k, name, colour in (0, "Algorithm 1", style.ALGORITHM), (1, "no horizon", style.COURSE):
        shares[name] = {n: mean_interval([draw[k][0] for draw in results[n]]) for n in CROWDS}
        stops[name] = sum(draw[k][1] for draw in results[crowd])
        plot_intervals(value, CROWDS, list(shares[name].values()), colour, name)
        stopped = f" ({stops[name]} of {DRAWS} stop)" if stops[name] else ""
        said.append(f"{name} gets {shares[name][crowd].mean:.3f}{stopped}")
    value.axvline(crowd, color=style.PLAN, lw=1)
    value.set(title="Value", xlabel="n ÷ B", ylabel="share of LP(B)", xscale="log", ylim=(0, 1.05))
    value.set_xticks(CROWDS, [str(each) for each in CROWDS])

    promise = f"With no horizon the floor is {proved_ratio(eps):.2f} of LP(B)."
    seen, numbers = (
        "; ".join(said) + ".",
        {"source": "This course", "shares": shares, "stops": stops},
    )
    return budget_verdict("Theorem 13.3", needed_budget(eps, 4), budget, promise, seen, **numbers)
