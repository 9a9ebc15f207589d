"""Lesson 08: Algorithm 2 among outliers, and what it overspends below its hypothesis."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from matplotlib.axes import Axes

from .._support.arrays import Floats
from .._support.table import number
from ..instances import adversaries
from ..instances.adversaries import Arrivals, arrive, green_bids, green_optimum
from ..market import Run
from ..model import Requests
from ..policies.byzantine import byzantine_pricing, constants
from ..policies.rivals import learn_then_price
from ..progress import report, track
from ..theory import outliers as theory
from . import style
from ._front import NO_RULE, front
from ._marks import (
    bound,
    budget_slider,
    budget_verdict,
    eps_slider,
    here,
    m_slider,
    measured,
    tag,
    titles,
)
from ._sale import Sale
from ._sale_picture import draw_prices, overlay, place, price_limits, shade
from .frame import Choice, Lab, Slider, Verdict, motion, remember

_ATTACKS: dict[str, Callable[[int, int, float], Requests]] = {
    "poison": adversaries.poison,
    "flood": adversaries.flood,
    "burst": adversaries.burst,
}
_PAST_THE_CAP = "burst past the cap"
_EPSILONS = (0.03, 0.05, 0.075, 0.1, 0.15, 0.2, 0.25)
_CLOCK = np.linspace(0, 1, 201)
_DOTS = 400  # arrivals drawn, of both colours together
_BID_RANGE = (0.01, 100)
_TOP_PRICE = 1000
_TOP_VALUE = 1.4
_INSIDE = {"eps": 0.2, "budget": 50_000, "m": 1}  # Theorem 4.1's hypothesis


def _so_far(amounts: Floats, arrivals: Arrivals) -> Floats:
    """The running total at each time on the clock."""
    seen = np.searchsorted(np.asarray(arrivals.requests.times), _CLOCK)
    return np.append(0, amounts.cumsum())[seen]


@dataclass(frozen=True)
class _Trace:
    """A run on the clock. Prices and units are resource 1's; values are shares of Opt."""

    sale: Sale
    value: Floats
    green_value: Floats
    units: float

    @classmethod
    def of(cls, sale: Sale, run: Run, arrivals: Arrivals, opt: float) -> "_Trace":
        return cls(
            sale,
            _so_far(run.values, arrivals) / opt,
            _so_far(run.values * ~arrivals.red, arrivals) / opt,
            float(run.consumption[:, 0].sum()),
        )


@dataclass(frozen=True)
class Siege:
    eps: float
    budget: int
    needed: float
    dots: tuple[Floats, Floats]  # (time, bid) of some greens, and of some reds
    ours: _Trace
    rival: _Trace
    came: Floats  # the share of the requests, by each time on the clock
    closed: tuple[float, float] | None  # the first break and its end, as shares of the requests


def _arrivals(
    adversary: str, price: float, share: float, budget: int, m: int, seed: int
) -> Arrivals:
    greens = green_bids(budget, m)
    count = round(greens.n * share / (1 - share))
    reds = _ATTACKS[adversary](count, m, price) if count else None
    return arrive(greens, reds, seed)


def _close_up(run: Run) -> int:
    """Fixed in advance, since a break would pass for part of the opening climb."""
    return min(400, len(run.values) // 10)


@remember
def _rival(adversary: str, price: float, share: float, budget: int, m: int, seed: int) -> _Trace:
    # Only the trace is kept: the arrivals are quick to draw again, and can weigh 60 MB.
    arrivals = _arrivals(adversary, price, share, budget, m, seed)
    report(0.3)
    run = learn_then_price(arrivals.requests, budget)
    sale = front(run, NO_RULE, "rival", style.RIVAL, _close_up(run))
    return _Trace.of(sale, run, arrivals, green_optimum(budget, m))


def _besiege(
    adversary: str, share: float, eps: float, budget: int, m: int, beta: float, seed: int
) -> Siege:
    opt, price = green_optimum(budget, m), 1.0
    if adversary == _PAST_THE_CAP:
        adversary, price = "burst", theory.price_cap(m, opt / beta, eps, beta)
    scene = adversary, price, share, budget, m, seed
    rival = _rival(*scene)
    report(0.5)
    arrivals = _arrivals(*scene)
    report(0.7)
    requests, times = arrivals.requests, np.asarray(arrivals.requests.times)
    run = byzantine_pricing(requests, budget, opt / beta, eps, beta)
    rule = NO_RULE._replace(start=constants(m, opt / beta, eps, beta).start, rate=np.full(1, eps))
    # A break ends only its half, so the picture must not take it for a stop.
    sale = front(
        replace(run, stopped_at=None), rule, "Algorithm 2", style.ALGORITHM, _close_up(run)
    )
    came, closed = np.searchsorted(times, _CLOCK) / requests.n, None
    if run.stopped_at is not None:
        reopens = 0.5 if times[run.stopped_at] < 0.5 else 1
        closed = run.stopped_at / requests.n, float(np.mean(times < reopens))

    shown = np.random.default_rng(0).choice(requests.n, min(_DOTS, requests.n), replace=False)
    dots = np.stack([times[shown], requests.values[shown, 0].clip(max=0.9 * _BID_RANGE[1])])
    red, ours = arrivals.red[shown], _Trace.of(sale, run, arrivals, opt)
    needed = theory.budget_needed(m, eps, beta)
    return Siege(eps, budget, needed, (dots[:, ~red], dots[:, red]), ours, rival, came, closed)


def _draw_siege(axes: Sequence[Axes], siege: Siege) -> None:
    prices, bids, value = axes
    sale = siege.ours.sale
    draw_prices(prices, sale, limits=(min(price_limits(sale)[0], _BID_RANGE[0]), _TOP_PRICE))
    overlay(prices, sale, siege.rival.sale, style.RIVAL, "learn, then price", behind=True)
    if siege.closed:
        shade(prices, sale, *siege.closed, "break")
    half_time = float(place(sale, float(np.interp(0.5, _CLOCK, siege.came))))
    tag(prices, half_time, 0.05, "↑ restart", ha="left", transform=prices.get_xaxis_transform())

    greens, reds = siege.dots
    bids.plot(*greens, ".", color=style.COURSE, markersize=5, label="green")
    bids.plot(*reds, "x", color=style.BOUND, markersize=5, label="red")
    bids.set(yscale="log", ylim=_BID_RANGE)
    titles(bids, "Some arrivals", "time", "bid (clipped)")

    value.axhline(1, color=style.BENCHMARK, lw=1)
    for line, dashes, colour, label in [
        (siege.ours.value, "-", style.ALGORITHM, None),
        (siege.ours.green_value, ":", style.ALGORITHM, "from greens"),
        (siege.rival.value, "-", style.RIVAL, None),
    ]:
        measured(value, _CLOCK, line.clip(max=2 * _TOP_VALUE), label, color=colour, ls=dashes)
    value.set_ylim(0, _TOP_VALUE)
    titles(value, "Value", "time", "÷ Opt (clipped)")
    for ax in bids, value:
        ax.set(xlim=(0, 1), xticks=[0, 0.5, 1])
        motion.sweep(ax, siege.came[::5].round(4), _CLOCK[::5])


def _judge_siege(siege: Siege) -> Verdict:
    ratio = theory.stated_ratio(siege.eps)
    promise = f"It promises 1 − 16ε = {ratio:.2f} of Opt."
    if ratio <= 0:
        promise = "Its ratio 1 − 16ε says nothing until ε < 1/16."
    ours, rival = (f"{trace.value[-1]:.3g}" for trace in (siege.ours, siege.rival))
    seen = f"Algorithm 2 sells {siege.ours.units:,.0f} for {ours} × Opt. The rival gets {rival}."
    return budget_verdict("Theorem 4.1", siege.needed, siege.budget, promise, seen)


main = Lab(
    name="outliers",
    caption="The price of resource 1 under Algorithm 2 and under a rival that learns first; "
    "green and red bids; and each seller's value against the greens' optimum.",
    compute=_besiege,
    draw=_draw_siege,
    panels=3,
    widths=(2.4, 1, 1),
    controls=[
        Choice("adversary", "reds", "poison", (*_ATTACKS, _PAST_THE_CAP)),
        Slider("share", "share of reds", 0.2, (0, 0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5)),
        eps_slider(0.1, _EPSILONS),
        budget_slider(2000, (50, 100, 200, 500, 1000, 2000, 5000, 10_000, 20_000, 50_000)),
        m_slider(2, (1, 2, 3, 4)),
        Slider("beta", "β", 1, (1, 3, 10, 100, 1000, 10_000)),
    ],
    verdict=_judge_siege,
    presets={
        "No reds": {**_INSIDE, "share": 0},
        "Force a break": {**_INSIDE, "adversary": _PAST_THE_CAP},
        "Inside the theorem": _INSIDE,
        "Make it fail": {"adversary": "flood", "share": 0.5, "budget": 100},
    },
    random=True,
)

_BUDGETS = (50, 100, 200, 500, 1000, 2000, 5000, 10_000, 20_000)
_RESOURCES = 2


@dataclass(frozen=True)
class Spending:
    """The most-used resource, in shares of B."""

    eps: float
    budget: int
    printed: Floats  # over time
    repaired: Floats
    by_budget: Floats  # as printed, at the end, for each B


@remember
def _greens_alone(budget: int, seed: int) -> Arrivals:
    return arrive(green_bids(budget, _RESOURCES), seed=seed)


@remember
def _sold(eps: float, budget: int, seed: int, as_printed: bool) -> Floats:
    arrivals, opt = _greens_alone(budget, seed), green_optimum(budget, _RESOURCES)
    run = byzantine_pricing(arrivals.requests, budget, opt, eps, as_printed=as_printed)
    return _so_far(max(run.consumption.T, key=np.sum), arrivals) / budget


def _spend(eps: float, budget: int, seed: int) -> Spending:
    ends = np.array([_sold(eps, size, seed, True)[-1] for size in track(_BUDGETS)])
    printed, repaired = (_sold(eps, budget, seed, as_printed) for as_printed in (True, False))
    return Spending(eps, budget, printed, repaired, ends)


def _draw_spending(axes: Sequence[Axes], spending: Spending) -> None:
    over_time, by_budget = axes
    measured(over_time, _CLOCK, spending.repaired, "only what fits")
    measured(over_time, _CLOCK, spending.printed, "as printed", color=style.RIVAL, ls="--")
    over_time.set(xlim=(0, 1), xlabel="time", title="Sales at this B")

    low, high, eps = 0.8 * _BUDGETS[0], 1.5 * _BUDGETS[-1], spending.eps
    sizes = np.geomspace(low, high, 80)
    ceiling = [2 * theory.half_ceiling(size, _RESOURCES, eps) / size for size in sizes]
    safe = min(theory.budget_to_fit(_RESOURCES, eps), high)
    by_budget.axvspan(safe, high, color=style.PROVEN, label="B ≥ 20Λ/ε²")
    bound(by_budget, sizes, ceiling, "proven ceiling")
    measured(by_budget, _BUDGETS, spending.by_budget, "as printed", color=style.RIVAL, ls="--")
    here(by_budget, spending.budget, spending.printed[-1], color=style.RIVAL)
    by_budget.set(xscale="log", xlim=(low, high), xlabel="B", title="Final sales, at each B")
    for ax in axes:
        ax.axhline(1, color=style.BENCHMARK, lw=1, label="budget")
        ax.set(ylim=(0, 3.2), ylabel="units sold / B")


def _judge_spending(spending: Spending) -> Verdict:
    eps, budget = spending.eps, spending.budget
    needed = theory.budget_to_fit(_RESOURCES, eps)
    ceiling = 2 * theory.half_ceiling(budget, _RESOURCES, eps) / budget
    promise = f"Its argument limits sales to {number(round(ceiling, 2))} × B, whatever arrives."
    printed, repaired = spending.printed[-1], spending.repaired[-1]
    seen = f"As printed it sells {printed:.2f} × B; with a stock check, {repaired:.2f} × B."
    return budget_verdict("Staying within the budget", needed, budget, promise, seen)


overspending = Lab(
    name="outliers-overspending",
    caption="With no reds and m = 2: how much Algorithm 2 sells of its most-used resource, "
    "over time and against the size of the budget.",
    compute=_spend,
    draw=_draw_spending,
    panels=2,
    controls=[eps_slider(0.1, _EPSILONS), budget_slider(10_000, _BUDGETS)],
    verdict=_judge_spending,
    presets={"Sure to fit": {"budget": 10_000}, "Make it fail": {"eps": 0.05, "budget": 100}},
    random=True,
)
