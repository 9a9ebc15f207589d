"""Lesson 00: the main lab, the hotel, and the map of the paper."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from matplotlib.axes import Axes

from .._checks import Floats
from ..estimates import Estimates, exact_estimates, learn_estimates
from ..instances.stories import STORIES
from ..lp import hindsight
from ..market import Run
from ..model import Instance, Requests
from ..policies.exponential import constants, exponential_pricing
from ..progress import report
from ..theory.good_estimates import budget_needed
from . import style
from .frame import Choice, Lab, Slider, Verdict, needs_budget

_MARKS = 200  # points on each smooth curve


@dataclass(frozen=True)
class Season:
    """A draw and its hindsight, none of which depends on ε."""

    instance: Instance
    sample: Requests
    live: Requests
    dual_prices: Floats
    best_values: Floats


@dataclass(frozen=True)
class Sale:
    """One run, thinned for drawing. Time is a share of the horizon, and sales a share of B."""

    eps: float
    budget: int
    n: int
    m: int
    rate: float
    known: bool
    stopped_at: int | None
    price_range: tuple[float, float]
    price_times: Floats
    prices: Floats
    dual_prices: Floats
    times: Floats
    watched: int  # the resource that came closest to the stopping line
    sold: Floats
    planned: Floats
    value: Floats
    best_value: Floats

    @property
    def share(self) -> float:
        return float(self.value[-1])


@lru_cache(maxsize=1)
def _season(story: str, budget: int, m: int, seed: int) -> Season:
    instance = STORIES[story](budget, m)
    sample = instance.sample(2 * seed)
    report(0.2)
    live = instance.sample(2 * seed + 1)
    report(0.4)
    best = hindsight(live, budget)
    best_values = np.einsum("ik,ik->i", best.allocation, live.values)
    return Season(instance, sample, live, best.prices, best_values)


def sell(story: str, eps: float, budget: int, m: int, plan: str, seed: int) -> Sale:
    season = _season(story, budget, m, seed)
    report(0.6)
    known = plan == "known distributions"
    if known:
        estimates = exact_estimates(season.instance, eps)
    else:
        estimates = learn_estimates(season.sample, budget, eps)
    report(0.8)
    run = exponential_pricing(season.live, budget, estimates, eps)
    return summarise(season, estimates, run, eps, known)


def summarise(season: Season, estimates: Estimates, run: Run, eps: float, known: bool) -> Sale:
    n, budgets = season.live.n, season.instance.budgets
    starts = np.unique(np.arange(_MARKS) * n // _MARKS)

    def so_far(amounts: Floats) -> Floats:
        return np.insert(np.add.reduceat(amounts, starts).cumsum(axis=0), 0, 0, axis=0)

    sold, planned = so_far(run.consumption) / budgets, so_far(estimates.consumption) / budgets
    watched = int((sold - planned).max(axis=0).argmax())
    places, prices = style.envelope(run.prices, bins=140)
    # Tied to the story and not to the draw, so that the axis holds still under a slider.
    typical = float(np.median(season.instance.types.values[:, 0]))
    price_range = (typical / 15, typical * 10)
    best = season.best_values.sum()
    return Sale(
        eps=eps, budget=int(budgets[0]), n=n, m=len(budgets), known=known,
        rate=float(constants(n, budgets, estimates.opt, eps).rate[0]), stopped_at=run.stopped_at,
        price_range=price_range, price_times=places / n, prices=np.clip(prices, *price_range),
        dual_prices=season.dual_prices, times=np.append(starts, n) / n,
        watched=watched, sold=sold[:, watched], planned=planned[:, watched],
        value=so_far(run.values) / best, best_value=so_far(season.best_values) / best,
    )  # fmt: skip


def draw_sale(axes: Sequence[Axes], sale: Sale) -> None:
    prices, sales, value = axes
    prices.set(yscale="log", ylim=sale.price_range, title="Prices", ylabel="price (axis clipped)")
    for j in range(sale.m):
        prices.plot(sale.price_times, sale.prices[:, j], color=style.numbered(j), lw=1, alpha=0.8)
    colours = [style.numbered(j) for j in range(sale.m)]
    prices.hlines(sale.dual_prices, 0, 1.07, colors=colours, linestyles="--", zorder=3)
    prices.plot([], [], color=style.numbered(0), lw=1, label="posted, one colour a resource")
    prices.plot([], [], "--", color=style.numbered(0), label="dual prices of the hindsight LP")

    sales.plot(sale.times, sale.planned + sale.eps / 2, color=style.BOUND, label="stopping line")
    sales.plot(sale.times, sale.planned, color=style.PLAN, lw=5, alpha=0.6, label="plan")
    sales.plot(sale.times, sale.sold, color=style.ALGORITHM, label="sold")
    sales.text(0.03, 1.01, f"resource {sale.watched + 1}")
    sales.set(ylim=(0, 1.1), title="Sales against the plan", ylabel="share of B")

    value.plot(sale.times, sale.best_value, color=style.BENCHMARK, label="hindsight LP")
    value.plot(sale.times, sale.value, color=style.ALGORITHM, label="Exponential Pricing")
    value.text(0.03, 1.01, f"ends at {sale.share:.3f}", color=style.ALGORITHM, weight="bold")
    value.set(ylim=(0, 1.1), title="Value", ylabel="share of hindsight")
    for ax in axes:
        ax.set(xlim=(0, 1.07), xlabel="share of requests seen")


def _judge_sale(sale: Sale) -> Verdict:
    needed, ratio = budget_needed(sale.n, sale.m, sale.eps), 1 - 9 * sale.eps
    promise = f"Its ratio 1 − 9ε = {ratio:.2f}".replace("-", "−")
    if ratio <= 0:
        promise += " says nothing at this ε."
    elif sale.budget < needed:
        promise += " is not promised at this B."
    elif sale.known:
        promise += " is promised, in expectation."
    else:
        promise += " also needs good estimates, which one sample this small does not ensure."
    stop = "never stopped" if sale.stopped_at is None else f"stopped at {sale.stopped_at + 1:,}"
    seen = (
        f"{sale.share:.3f} of hindsight on this draw; n = {sale.n:,}, δ = {sale.rate:.2g}; {stop}."
    )
    hypothesis = needs_budget("Theorem 2.3", needed, sale.budget)
    return Verdict(sale.budget >= needed, hypothesis, promise, seen)


main = Lab(
    name="exponential-pricing",
    caption="One run of Exponential Pricing: prices beside the dual prices, the fastest-selling "
    "resource against its plan, and value against hindsight.",
    compute=sell,
    draw=draw_sale,
    panels=3,
    controls=[
        Slider("eps", "ε", 0.2, (0.02, 0.03, 0.05, 0.075, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5)),
        Slider("budget", "B", 5000, (20, 50, 100, 200, 500, 1000, 2000, 3000, 5000, 7000, 10_000,
                                     20_000, 40_000, 60_000, 100_000)),
        Slider("m", "m", 4, (1, 2, 3, 4, 5, 6, 8)),
        Choice("story", "story", "airline", tuple(STORIES)),
        Choice("plan", "plan from", "one sample", ("one sample", "known distributions")),
    ],
    verdict=_judge_sale,
    presets={
        "Inside the theorem": {"eps": 0.1, "budget": 60_000, "plan": "known distributions"},
        "Hotel-sized budget": {"eps": 0.1, "budget": 100},
        "Make it fail": {"eps": 0.05, "budget": 20},
    },
    random=True,
)  # fmt: skip
