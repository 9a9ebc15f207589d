"""Lesson 04: try to make the excess-allocation event fire, and count how often it does."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import Any

import numpy as np
import scipy
from matplotlib.axes import Axes

from .._support.arrays import Floats
from ..instances.kiosk import Kiosk
from ..policies._stretches import Stretch
from ..policies.exponential import exponential_pricing
from ..simulate import Interval, frequency_interval, mean_interval, trials
from ..theory.excess import Ledger, budget_used, excess
from ..theory.good_estimates import chance_of_many_above
from . import _season as seasons
from . import style
from ._marks import budget_slider, eps_slider, m_slider, measured, stopping_line, tag, titles
from ._sale import Sale
from ._sale_picture import draw_prices, place
from .frame import Choice, Lab, Slider, Verdict, motion

_PLANS = {"exact": 1.0, "half the target": 0.5, "empty": 0.0}


@dataclass(frozen=True)
class _Attempt:
    """One run. `excess` is the first item's through the burst, as a share of the line εB/2."""

    sale: Sale
    ledger: Ledger
    failing: list[str]  # of the two hypotheses that the proof uses
    bid: float | None
    high: int
    peak: float  # the highest excess of any item, in units
    excess: Floats

    @property
    def stopped_at(self) -> int | None:
        return self.sale.stopped_at


def _attempt(
    burst: int, height: int, budget: int, eps: float, m: int, shrink: int, plan: str, seed: int
) -> _Attempt:
    kiosk = Kiosk(budget, burst, 10.0**height, m=m)
    market, (value, paces) = kiosk.instance, kiosk.solution(eps)
    drawn = seasons.season(lambda *_: market, budget, m, seed)
    ledger = Ledger(kiosk.n, m, budget, eps, value / 10.0**shrink)
    planned = seasons.Plan(ledger.opt, paces * _PLANS[plan], np.arange(3).repeat(market.repeats))
    peaks, in_burst = [], []

    def follow(stretch: Stretch) -> None:
        path = (stretch.run.consumption.cumsum(axis=0) - stretch.planned[1:])[: stretch.handled]
        since = np.arange(stretch.first, stretch.span.stop) + 1 - market.repeats[0]
        peaks.append(path.max())
        in_burst.append(path[(since >= 0) & (since <= burst), 0])

    sale = seasons.sell_watched(drawn, planned, planned.opt, eps, follow)
    used = {
        "the budget": budget >= budget_used(eps),
        "few high requests": chance_of_many_above(market, ledger.opt, 10 / eps) <= eps,
    }
    return _Attempt(
        sale=replace(sale, names=[f"item {j + 1}" for j in range(m)]),
        ledger=ledger,
        failing=[name for name, met in used.items() if not met],
        bid=kiosk.bid if burst else None,
        high=int((drawn.types.values[:, 0] > ledger.opt)[drawn.live].sum()),
        peak=max(0.0, *peaks),
        excess=np.concatenate(in_burst) / ledger.line,
    )


def _draw_attempt(axes: Sequence[Axes], attempt: _Attempt) -> None:
    prices, burst, sides = axes
    ledger, stop = attempt.ledger, attempt.ledger.price_at(1)
    top = max(stop, attempt.bid or 0, 100)
    lowest = min(ledger.price_at(0), 1e-2)
    draw_prices(prices, attempt.sale, limits=(lowest / 1e5, top * (top / lowest) ** 0.1))
    rungs = (ledger.opt, "one wallet"), (ledger.n * ledger.opt, "all n wallets")
    above: dict[str, Any] = {"ha": "right", "va": "bottom", "weight": "bold", "bbox": None}
    for price, words in rungs:
        prices.hlines(price, 0, 1, style.SAMPLE, lw=1.5, zorder=1)
        tag(prices, 0.99, price, words, style.SAMPLE, **above)
    tag(prices, 0.99, stop, "stop", style.BOUND, **above)
    if attempt.bid:
        middle = place(attempt.sale, 0.5)
        prices.plot(middle, attempt.bid, "v", color=style.BENCHMARK, ms=9, label="the burst's bid")

    titles(burst, "The burst, close up", "its bids so far")
    measured(burst, np.arange(len(attempt.excess)), attempt.excess, color=attempt.sale.colour(0))
    motion.ghost(burst, np.arange(len(attempt.excess)), attempt.excess, attempt.sale.colour(0))
    burst.set(xlim=(0, np.clip(len(attempt.excess) - 1, 1, 1.5 * ledger.line + 1)), ylabel="excess")
    burst.set_yticks([0, 0.5, 1], ["plan", "εB/4", "εB/2"])

    titles(sides, "Peak ≤ ceiling", ylabel="excess")
    cheap, rich = 0.5 + 2 / ledger.line, attempt.high / ledger.line
    sides.bar(0, attempt.peak / ledger.line, 0.7, color=style.ALGORITHM)
    sides.bar(1, cheap, 0.7, color=style.SECOND, label="εB/4 + 2")
    sides.bar(1, rich, 0.7, cheap, color=style.RIVAL, label="high requests")
    tag(sides, 0, 1.07, "stop", style.BOUND, bbox=None)
    sides.set_xticks([0, 1], ["peak", "ceiling"])
    sides.set(xlim=(-0.6, 1.6), yticks=[])
    for ax in burst, sides:
        stopping_line(ax, label=None)
        ax.axhline(0, color=style.PLAN, lw=1)
        ax.set_ylim(-0.25, 1.25)


def _judge_attempt(attempt: _Attempt) -> Verdict:
    ledger, path = attempt.ledger, attempt.excess * attempt.ledger.line
    hypothesis = (
        f"The proof needs B ≥ {math.ceil(budget_used(ledger.eps)):,} and at most "
        f"{10 / ledger.eps:.4g} high requests; here {ledger.budget:,} and {attempt.high:,}."
    )
    promise = f"The sale stops with probability at most {ledger.eps:g}, whatever the plan."
    if attempt.failing:
        promise = f"Nothing is promised without {' and '.join(attempt.failing)}."
    if attempt.stopped_at is not None:
        seen = f"The sale stops at request {attempt.stopped_at + 1:,} of {ledger.n:,}."
    else:
        seen = (
            f"No stop. The burst bought {np.ptp(path):,.0f} units; the line is at {ledger.line:g}."
        )
    return Verdict(not attempt.failing, hypothesis, promise, seen)


fire = Lab(
    name="excess-allocation",
    caption="One run with a burst of bids for item 1 at half time: the prices among the "
    "rungs, the excess during the burst, and the highest excess against the proof's ceiling.",
    compute=_attempt,
    draw=_draw_attempt,
    panels=3,
    widths=(2.2, 1, 0.85),
    controls=[
        eps_slider(0.25, (0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5)),
        budget_slider(8000, (20, 50, 100, 200, 500, 1000, 2000, 8000, 20_000, 60_000)),
        m_slider(1),
        Slider("burst", "bids in burst", 3000, (0, 10, 20, 40, 100, 300, 600, 1000, 1500, 3000)),
        Slider("height", "log₁₀ bid", 4, (2, 3, 4, 5, 6, *range(8, 32, 2))),
        Slider("shrink", "log₁₀ underestimate", 0, range(0, 32, 2)),
        Choice("plan", "plan", "exact", tuple(_PLANS)),
    ],
    verdict=_judge_attempt,
    presets={
        "Many modest bids": {"burst": 1000, "height": 3, "budget": 1000},
        "Inside the lemma": {"burst": 40, "height": 30, "budget": 1000},
        "Fire: many high bids": {"burst": 1000, "height": 30, "budget": 1000},
        "Fire: small budget": {"burst": 40, "height": 30, "budget": 200},
        "Empty plan": {"plan": "empty"},
    },
    random=True,
)

_EPSILONS = (0.002, 0.005, 0.03, 0.05, 0.07, 0.1, 0.3, 0.5)
_FINE_EPSILONS = np.union1d(np.geomspace(0.002, 0.5, 150), _EPSILONS)
_TICKS = (0.002, 0.01, 0.05, 0.1, 0.3)
_CHANCE = 0.3  # that a given request of the burst comes
_BID = 1e35  # above the price on the stopping line at every setting


@dataclass(frozen=True)
class _Frequencies:
    runs: int
    fired: dict[float, Interval]  # by ε
    peaks: list[Interval]
    covered: np.ndarray  # at which of `_FINE_EPSILONS` the two hypotheses in the proof hold


def _chance_of_many(burst: int, together: bool, eps: Floats) -> Floats:
    if together:
        return np.where(burst > 10 / eps, _CHANCE, 0.0)
    return scipy.stats.binom.sf(10 / eps, burst, _CHANCE)


def _frequencies(burst: int, arrive: str, budget: int, runs: int, seed: int) -> _Frequencies:
    together = arrive == "all or none"
    kiosks = {chance: Kiosk(budget, burst, _BID, chance) for chance in (0, _CHANCE, 1)}
    estimates = {eps: kiosks[0].estimates(eps) for eps in _EPSILONS}

    # All or none: the burst comes in exactly its share of the runs, which removes that noise.
    chances = (int(run < _CHANCE * runs) if together else _CHANCE for run in count())

    def season(own_seed: int) -> list[tuple[bool, float]]:
        requests = kiosks[next(chances)].instance.sample(own_seed)
        outcomes = []
        for eps, estimate in estimates.items():
            run = exponential_pricing(requests, budget, estimate, eps)
            fired = run.stopped_at is not None
            peak = 1.0 if fired else excess(run, estimate).max() / (eps * budget / 2)
            outcomes.append((fired, peak))
        return outcomes

    fired, peaks = np.array(trials(season, runs, seed)).T
    enough = np.array([budget >= budget_used(eps) for eps in _FINE_EPSILONS])
    covered = enough & (_chance_of_many(burst, together, _FINE_EPSILONS) <= _FINE_EPSILONS)
    frequencies = dict(zip(_EPSILONS, map(frequency_interval, fired), strict=True))
    return _Frequencies(runs, frequencies, [mean_interval(row) for row in peaks], covered)


def _draw_frequencies(axes: Sequence[Axes], found: _Frequencies) -> None:
    often, near = axes
    for ax in axes:
        ax.set(xscale="log", xlim=(0.0017, 0.62), ylim=(-0.04, 1.05))
        ax.set_xlabel("ε (a larger ε moves the line further away)")
        ax.fill_between(
            _FINE_EPSILONS, -1, 2, found.covered.tolist(), color=style.PROVEN, label="proof applies"
        )
        ax.set_xticks(_TICKS, [str(eps) for eps in _TICKS])
    often.plot(_FINE_EPSILONS, _FINE_EPSILONS, "--", color=style.BOUND, label="bound ε")
    fired = list(found.fired.values())
    style.plot_intervals(often, _EPSILONS, fired, style.ALGORITHM, "frequency (95%)")
    often.set(title="In the shade, is the frequency below ε?", ylabel="share of runs that stop")
    near.axhline(1, color=style.BOUND, label="stopping line")
    style.plot_intervals(near, _EPSILONS, found.peaks, style.SECOND, "mean (95%)")
    near.set(title="How near the line does a run come?", ylabel="peak excess ÷ (εB/2)")


def _judge_frequencies(found: _Frequencies) -> Verdict:
    covered = [eps for eps in _EPSILONS if eps in _FINE_EPSILONS[found.covered]]
    where = f"at ε = {' and '.join(map(str, covered))}" if covered else "at no ε simulated"
    eps = covered[0] if covered else _EPSILONS[-1]
    return Verdict(
        bool(covered),
        f"The proof uses B ≥ 44/ε² and few high requests. Both hold {where}.",
        "Its proof gives probability ≤ ε where the picture is shaded, and nothing elsewhere.",
        f"At ε = {eps:g}, {round(found.fired[eps].mean * found.runs)} of {found.runs} runs stop; "
        f"the bound is {eps:.0%} of them.",
    )


frequency = Lab(
    name="excess-frequency",
    caption="How often a run stops, and how near the line it comes, at each ε. The lemma says "
    "only that the frequency is under the dashed bound where the picture is shaded. Each request "
    "of a burst bids enormously with probability 0.3; or all do, in exactly 30% of the runs.",
    compute=_frequencies,
    draw=_draw_frequencies,
    panels=2,
    controls=[
        Slider("burst", "size of burst", 50, (0, 10, 20, 50, 100, 200, 500)),
        Choice("arrive", "they come", "independently", ("independently", "all or none")),
        Slider("budget", "B", 500, (50, 100, 200, 300, 500, 1000, 2000)),
        Slider("runs", "runs", 40, (20, 40, 100, 200, 400)),
    ],
    verdict=_judge_frequencies,
    presets={
        "No burst": {"burst": 0},
        "The bound is reached": {"burst": 100, "arrive": "all or none", "runs": 400},
        "Make it fail": {"burst": 500},
    },
    random=True,
)
