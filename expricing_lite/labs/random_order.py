"""Lesson 08: two things that random arrival times do. They collide, and they use up the deck."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from numpy.typing import NDArray

from .._support.arrays import Floats, Ints
from ..theory import outliers as theory
from . import style
from ._marks import (
    bound,
    budget_slider,
    budget_verdict,
    eps_slider,
    exact,
    here,
    measured,
    tag,
    titles,
)
from .frame import Lab, Slider, Verdict

_SLOTS = tuple(2**power for power in range(4, 17))


@dataclass(frozen=True)
class Crowd:
    eps: float
    slots: int
    times: Floats
    red: NDArray[np.bool_]
    place: Ints  # 1 for the first in its slot, 2 for the next, and so on
    in_conflict: NDArray[np.bool_]
    chances: Floats  # of some conflict, for each T on the slider

    @property
    def n(self) -> int:
        return len(self.times)

    @property
    def chance(self) -> float:
        return float(self.chances[_SLOTS.index(self.slots)])


def _crowd(n: int, slots: int, eps: float, seed: int) -> Crowd:
    reds = n // 4
    green_times = np.random.default_rng(seed).random(n - reds)
    times = np.append((np.arange(reds) + 0.3) / reds, green_times)
    order = times.argsort()
    times, red = times[order], order < reds
    slot = np.floor(times * slots)
    first, end = np.searchsorted(slot, slot), np.searchsorted(slot, slot, side="right")
    chances = np.array([theory.conflicts(n - reds, reds, count).left for count in _SLOTS])
    return Crowd(eps, slots, times, red, np.arange(n) - first + 1, end - first > 1, chances)


def _draw_crowd(axes: Sequence[Axes], crowd: Crowd) -> None:
    line, chance = axes
    if crowd.slots <= 128:
        line.vlines(np.arange(crowd.slots + 1) / crowd.slots, 0, 6, color=style.PLAN, lw=0.4)
    else:
        line.text(0.5, 5, "slots too narrow to draw", ha="center", color=style.PLAN)
    dots = np.stack([crowd.times, crowd.place.clip(max=5)])
    line.plot(*dots[:, ~crowd.red], "o", color=style.COURSE, label="green")
    line.plot(*dots[:, crowd.red], "x", color=style.BOUND, ms=8, mew=2, label="red")
    line.plot(*dots[:, crowd.in_conflict], "o", ms=15, mfc="none", mec="black", label="conflict")
    line.set_yticks(range(1, 6), ["1", "2", "3", "4", "5+"])
    line.set(xlim=(0, 1), ylim=(0.4, 5.6))
    titles(line, "One draw", "time", "place in its slot")

    bound(chance, _SLOTS, crowd.n**2 / np.array(_SLOTS), "bound n²/T")
    exact(chance, _SLOTS, crowd.chances, "exact")
    chance.axhline(crowd.eps, color=style.PLAN, ls=":", label="ε")
    here(chance, crowd.slots, crowd.chance, color=style.BENCHMARK)
    chance.set(xscale="log", yscale="log", xlim=(12, 90_000), ylim=(2e-4, 2))
    titles(chance, "Chance of some conflict", "slots T", "probability")


def _judge_crowd(crowd: Crowd) -> Verdict:
    needed, most = crowd.n**2 / crowd.eps, crowd.n**2 / crowd.slots
    promise = "promises nothing here" if most >= 1 else f"is {most:.3g}"
    return Verdict(
        crowd.slots >= needed,
        f"Lemma 4.2 needs T ≥ n²/ε = {needed:,.0f}; here T = {crowd.slots:,}.",
        f"Its bound n²/T on the chance of a conflict {promise}.",
        f"A conflict has chance {crowd.chance:.2g}. Here {(crowd.place > 1).sum()} go unheard.",
    )


conflicts = Lab(
    name="outliers-conflicts",
    caption="Arrival times rounded to T slots, with a quarter of the requests red, "
    "and the chance that some green has to share its slot.",
    compute=_crowd,
    draw=_draw_crowd,
    panels=2,
    controls=[
        Slider("n", "n", 16, (8, 12, 16, 24, 32, 48, 64)),
        Slider("slots", "T", 4096, _SLOTS, strict=True),
        eps_slider(0.1, (0.02, 0.05, 0.1, 0.25)),
    ],
    verdict=_judge_crowd,
    presets={"Inside the lemma": {"slots": 4096}, "Make it fail": {"n": 32, "slots": 32}},
    random=True,
)

_STRETCHES = 100  # the horizon is dealt in this many equal piles
_SLOTS_PER_UNIT = 100
_ORDERS = 20
_TIMES = np.arange(_STRETCHES) / _STRETCHES


@dataclass(frozen=True)
class Drift:
    """Unseen averages in units of B/T, one row an order, and the exact chance of danger."""

    eps: float
    budget: int
    straight: Floats
    restarted: Floats
    chances: Floats  # without the restart; with it, the first half's come round again


def _drift(budget: int, eps: float, seed: int) -> Drift:
    slots = _SLOTS_PER_UNIT * budget
    pile = slots // _STRETCHES
    ones = np.random.default_rng(seed).multivariate_hypergeometric(
        np.full(_STRETCHES, pile), budget, _ORDERS
    )

    def unseen_average(piles: Ints) -> Floats:
        """Before each pile, for someone who has seen the earlier ones of these and no others."""
        seen = piles.cumsum(axis=1) - piles
        return (1 - seen / budget) / (1 - _TIMES[: piles.shape[1]])

    restarted = np.hstack([unseen_average(half) for half in np.hsplit(ones, 2)])
    chances = theory.danger_chance(budget, slots, slots - pile * np.arange(_STRETCHES), eps)
    return Drift(eps, budget, unseen_average(ones), restarted, chances)


def _draw_drift(axes: Sequence[Axes], drift: Drift) -> None:
    straight, restarted, chance = axes
    half, danger = _STRETCHES // 2, theory.danger_level(drift.eps)
    spread = 3 * np.sqrt(_STRETCHES / drift.budget)  # three standard deviations of the last pile
    window = (0.2, 2.3) if drift.budget <= 5000 else (1 - spread, 1 + spread)
    for ax, paths, pieces, colour, title in [
        (straight, drift.straight, 1, style.RIVAL, "Without the restart"),
        (restarted, drift.restarted, 2, style.ALGORITHM, "With the restart"),
    ]:
        points = np.stack(np.broadcast_arrays(_TIMES, paths), axis=2)
        lines = list(points.reshape(_ORDERS * pieces, -1, 2))
        ax.add_collection(LineCollection(lines, colors=colour, linewidths=1, alpha=0.7))
        ax.set(ylim=window, title=title, ylabel="unseen average / (B/T)")
        if danger < window[1]:
            ax.axhline(danger, color=style.BOUND, label="danger line")
        else:
            tag(ax, 0.5, 0.94, f"↑ danger at {danger:.3g}", style.BOUND, transform=ax.transAxes)
    measured(chance, _TIMES, np.tile(drift.chances[:half], 2), "with the restart")
    measured(chance, _TIMES, drift.chances, "without", color=style.RIVAL, ls="--")
    chance.set(ylim=(-0.02, 0.7), title="Chance of being above it", ylabel="exact probability")
    if drift.chances.max() < 1e-6:
        tag(chance, 0.5, 0.06, "under 10⁻⁶ throughout")
    for ax in axes:
        ax.set(xlim=(0, 1), xlabel="time")


def _judge_drift(drift: Drift) -> Verdict:
    needed = theory.budget_needed(1, drift.eps)
    most = 2 * np.exp(-(drift.eps**2) * drift.budget / 25)
    promise = f"With the restart, Corollary 4.6 bounds the chance by 2e^(−ε²B/25) = {most:.2g}."
    worst, worst_in_half = (
        f"{chance:.2g}" if chance >= 1e-6 else "under 10⁻⁶"
        for chance in (drift.chances.max(), drift.chances[: _STRETCHES // 2].max())
    )
    seen = f"Worst chance to time 0.99: {worst}; with the restart, {worst_in_half}."
    return budget_verdict("Lemma 4.5", needed, drift.budget, promise, seen)


drift = Lab(
    name="outliers-drift",
    caption="The average of the cards not yet seen, in twenty random orders, when B of 100B "
    "cards use one unit; and its chance of passing the danger line.",
    compute=_drift,
    draw=_draw_drift,
    panels=3,
    controls=[
        budget_slider(200, (20, 50, 100, 200, 500, 1000, 5000, 20_000, 120_000)),
        eps_slider(0.05, (0.01, 0.02, 0.03, 0.05, 0.075, 0.1, 0.15)),
    ],
    verdict=_judge_drift,
    presets={
        "Inside the lemma": {"budget": 120_000, "eps": 0.15},
        "Make it fail": {"budget": 20},
    },
    random=True,
)
