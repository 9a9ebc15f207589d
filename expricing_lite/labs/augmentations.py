"""Lesson 09: raised bids against fixed and exponential prices, and the cost of a stop."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes

from .._support.arrays import Floats
from ..estimates import Estimates, exact_estimates
from ..instances.corruptions import raise_early_bids
from ..instances.stories import STORIES
from ..lp import configuration_lp
from ..market import Run
from ..model import Instance, Requests
from ..policies.exponential import constants, exponential_pricing
from ..policies.rivals import fixed_prices
from ..progress import report, track
from ..theory.good_estimates import budget_needed
from ..theory.guarantee import sharper_ratio
from . import style
from ._front import NO_RULE, front
from ._marks import (
    bound,
    budget_slider,
    budget_verdict,
    eps_slider,
    measured,
    progress_axis,
    stopping_line,
    titles,
)
from ._sale import Sale, binned
from ._sale_picture import draw_prices, overlay, place, shade
from .frame import Choice, Lab, Slider, Verdict, remember


@dataclass(frozen=True)
class _Base:
    """A draw before the adversary touches it, and all that is known about it in advance."""

    instance: Instance
    live: Requests
    ceiling: float
    dual_prices: Floats
    estimates: Estimates


@remember
def _base(story: str, m: int, eps: float, budget: int, seed: int) -> _Base:
    instance = STORIES[story](budget, m)
    best = configuration_lp(instance)
    estimates = exact_estimates(instance, eps)
    return _Base(instance, instance.sample(seed), best.value, best.prices, estimates)


@dataclass(frozen=True)
class Outcome:
    """One policy's season. Values are shares of the base LP(B)."""

    sale: Sale
    value: Floats
    clean_value: float  # where `value` would have ended with no bid raised


@dataclass(frozen=True)
class Attack:
    eps: float
    budget: int
    needed: float
    early: float
    dual: float  # the first resource's
    bid: float  # to which that resource's low bids are lifted
    planned: Floats
    fixed: Outcome
    exponential: Outcome


def _attack(story: str, early: float, height: float, eps: float, budget: int, seed: int) -> Attack:
    base = _base(story, 2, eps, budget, seed)
    raised = raise_early_bids(base.live, base.dual_prices, early, height - 1)

    rule = constants(raised.n, base.instance.budgets, base.estimates.opt, eps)

    def outcome(sale: Sale, clean: Run) -> Outcome:
        return Outcome(sale, sale.value / base.ceiling, clean.value / base.ceiling)

    report(0.4)
    run, clean = (exponential_pricing(r, budget, base.estimates, eps) for r in (raised, base.live))
    moving = outcome(front(run, rule, "exponential", style.ALGORITHM), clean)
    report(0.7)
    run, clean = (fixed_prices(r, budget, base.dual_prices) for r in (raised, base.live))
    close_up = int(moving.sale.opening[-1]) + 1
    fixed = outcome(front(run, NO_RULE, "fixed", style.RIVAL, close_up), clean)
    planned = binned(base.estimates.consumption[:, 0], slice(0, raised.n), raised.n).cumsum()
    needed, dual = budget_needed(raised.n, 2, eps), float(base.dual_prices[0])
    return Attack(eps, budget, needed, early, dual, height * dual, planned, fixed, moving)


def _draw_attack(axes: Sequence[Axes], attack: Attack) -> None:
    prices, sales, value = axes
    sale = attack.exponential.sale
    draw_prices(prices, sale, limits=(attack.dual / 4, max(attack.dual * 10, sale.rule.start * 2)))
    overlay(prices, sale, attack.fixed.sale, style.RIVAL, "fixed", behind=True)
    if attack.early:
        shade(prices, sale, 0, attack.early, "")
        stretch = place(sale, np.array([0, attack.early]))
        # Over the fixed price's thick line, which would hide bids just above it.
        bound(prices, stretch, [attack.bid] * 2, "raised bids", ls=":", zorder=2.75)

    sales.plot(sale.times, attack.planned / attack.budget, color=style.PLAN, lw=6, label="plan")
    for outcome in attack.exponential, attack.fixed:
        colour = outcome.sale.front_colour
        measured(sales, sale.times, outcome.sale.excess[:, 0] / attack.budget, color=colour)
        measured(value, sale.times, outcome.value, color=colour)
        value.plot(1, outcome.clean_value, "<", color=colour, markersize=9, clip_on=False)
    value.plot([], [], "<", color=style.PLAN, markersize=9, label="no raise")
    highest = max(attack.fixed.value[-1], attack.exponential.value[-1])
    progress_axis(sales, "Sales", "÷ B", plays=True)
    progress_axis(value, "Value", "÷ base LP(B)", plays=True)
    sales.set_ylim(0, 1.1)
    value.set_ylim(0, 1.35 if highest < 1.3 else 1.05 * np.ceil(highest))
    for ax in sales, value:
        ax.axvspan(0, attack.early, color=style.EVENT, zorder=0)


def _judge_attack(attack: Attack) -> Verdict:
    fixed, exponential = (
        f"{outcome.clean_value:.2f} to {outcome.value[-1]:.2f}"
        for outcome in (attack.fixed, attack.exponential)
    )
    floor = max(sharper_ratio(attack.eps), 0)
    promise = f"With this course's constants, its floor is {floor:.2f} of the base LP(B)."
    seen = f"Raises take fixed prices from {fixed}, and exponential from {exponential}."
    return budget_verdict("Theorem 5.1", attack.needed, attack.budget, promise, seen)


raised_bids = Lab(
    name="raised-bids",
    caption="In the tinted stretch an adversary lifts every low bid to a multiple of the dual "
    "price. Fixed dual prices and Exponential Pricing face the same buyers. Prices and sales are "
    "those of resource 1.",
    compute=_attack,
    draw=_draw_attack,
    panels=3,
    widths=(2.4, 1, 1),
    controls=[
        Slider("early", "share raised", 0.3, (0, 0.05, 0.1, 0.15, 0.2, 0.3, 0.5, 0.75, 1)),
        Slider("height", "bid / dual", 1.01, (1.01, 1.1, 1.25, 1.5, 2, 3, 5)),
        eps_slider(0.1, (0.02, 0.05, 0.1, 0.2, 0.3)),
        budget_slider(5000, (50, 200, 1000, 2000, 5000, 10_000, 20_000, 60_000)),
        Choice("story", "story", "airline", tuple(STORIES)),
    ],
    verdict=_judge_attack,
    presets={
        "No adversary": {"early": 0, "budget": 60_000},
        "Higher bids": {"height": 2, "budget": 60_000},
        "Inside the theorem": {"eps": 0.1, "budget": 60_000},
    },
    random=True,
)


_POWERS = (0, 1, 2, *range(4, 37, 4))


@dataclass(frozen=True)
class Burst:
    """A run in which the first half of the buyers bid 10^power times the dual price, or more."""

    excess: Floats  # as a share of εB/2, up to the stop
    times: Floats
    revenue: float  # over the estimate of Opt
    stopped_at: int | None


@dataclass(frozen=True)
class Bursts:
    eps: float
    budget: int
    needed: float
    power: int
    runs: dict[int, Burst]


@remember
def _all_bursts(eps: float, budget: int) -> dict[int, Burst]:
    base = _base("airline", 1, eps, budget, 0)
    plan, runs = base.estimates.consumption[:, 0], {}
    for power in track(_POWERS):
        raised = raise_early_bids(base.live, 10.0**power * base.dual_prices)
        run = exponential_pricing(raised, budget, base.estimates, eps)
        tau = raised.n if run.stopped_at is None else run.stopped_at + 1
        places, excess = style.envelope(np.append(0, (run.consumption[:, 0] - plan)[:tau].cumsum()))
        revenue = run.revenue / base.estimates.opt
        runs[power] = Burst(excess / (eps * budget / 2), places / raised.n, revenue, run.stopped_at)
    return runs


def _force(power: int, eps: float, budget: int) -> Bursts:
    runs = _all_bursts(eps, budget)
    n = _base("airline", 1, eps, budget, 0).live.n
    return Bursts(eps, budget, budget_needed(n, 1, eps), power, runs)


def _draw_bursts(axes: Sequence[Axes], bursts: Bursts) -> None:
    excess, revenue = axes
    chosen = bursts.runs[bursts.power]
    excess.axvspan(0, 0.5, color=style.EVENT, label="bids raised")
    stopping_line(excess)
    measured(excess, chosen.times, chosen.excess, "excess")
    if chosen.stopped_at is not None:
        excess.plot(chosen.times[-1], chosen.excess[-1], "X", color=style.BOUND, markersize=12)
    progress_axis(excess, "How far sales run ahead of the plan", "excess ÷ (εB/2)")
    excess.set(xlim=(-0.02, 1), ylim=(-0.3, 1.25))

    for stopped, marker, colour, label in (
        (False, "o", style.ALGORITHM, "ran to the end"),
        (True, "X", style.BOUND, "stopped"),
    ):
        powers = [at for at, run in bursts.runs.items() if (run.stopped_at is not None) == stopped]
        takings = [bursts.runs[power].revenue for power in powers]
        revenue.plot(powers, takings, marker, color=colour, markersize=8, label=label)
    revenue.plot(bursts.power, chosen.revenue, "o", color="black", mfc="none", markersize=16)
    revenue.axhline(10 / bursts.eps, color=style.BOUND, ls="--", label="10/ε")
    revenue.set(yscale="log", ylim=(1e-3, 1e32), xlim=(-1.5, 37.5))
    titles(revenue, "What the buyers paid", "bid ÷ dual price, as a power of 10", "revenue ÷ V")
    revenue.set_yticks([1, 1e10, 1e20, 1e30])


def _judge_bursts(bursts: Bursts) -> Verdict:
    chosen = bursts.runs[bursts.power]
    fate = f"Peak at {chosen.excess.max():.2f} of the line"
    if chosen.stopped_at is not None:
        fate = f"Stopped at request {chosen.stopped_at + 1:,}"
    promise = f"A run that stops has earned at least 10/ε = {10 / bursts.eps:.0f} times V."
    seen = f"{fate}. The revenue is {chosen.revenue:.3g} times the plan's value V."
    return budget_verdict("Theorem 5.1", bursts.needed, bursts.budget, promise, seen)


forced_stop = Lab(
    name="forced-stop",
    caption="One flight, with the first half of the bids raised to a power of 10 times the dual "
    "price: the excess at the chosen power, and the revenue at every power.",
    compute=_force,
    draw=_draw_bursts,
    panels=2,
    controls=[
        Slider("power", "power", 8, _POWERS, strict=True),
        eps_slider(0.3, (0.05, 0.1, 0.2, 0.3, 0.5)),
        budget_slider(5000, (200, 500, 1000, 2000, 5000, 12_000, 60_000)),
    ],
    verdict=_judge_bursts,
    presets={
        "Force a stop": {"power": 32},
        "Stop on a small budget": {"power": 32, "budget": 200},
    },
)
