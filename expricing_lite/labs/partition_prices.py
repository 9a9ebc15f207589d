"""Lesson 06's main lab: one sale under the plan learned from D parts, and under its target."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from matplotlib.axes import Axes

from .._support.arrays import Floats, Ints
from ..estimates import random_partition
from ..instances.counted import Counted, rush, seesaw, side_by_side
from ..theory import partitioning as theory
from . import _season as seasons
from . import style
from ._marks import budget_slider, eps_slider, exact, measured, progress_axis, tag
from ._sale import Sale, marks_of
from ._sale_picture import draw_prices, overlay
from .frame import Choice, Lab, Slider, Verdict, motion

_FRESH_PARTS = 25_000  # solved to find the target: about 100 samples' worth at the largest D


@dataclass(frozen=True)
class _Pair:
    """Prefix sums and errors are shares of B, at the sales' `times`."""

    learned: Sale
    ideal: Sale  # under the target
    best: float
    prefixes: Floats  # the first resource's, (2, times): the plan's and the target's
    errors: Floats  # the worst prefix and resource between each two times
    band: float
    tolerance: float
    parts_needed: int


def _plans(market: Counted, labels: Ints, eps: float, seed: int) -> list[seasons.Plan]:
    """The sample's plan, and its mean over fresh samples. Both are told the LP's value as Opt."""
    instance, parts = market.instance, int(labels.max()) + 1
    known, uses = seasons.exact_plan(instance, eps), instance.types.consumption[:, 0]
    budgets = (1 - eps) * instance.budgets / parts

    def tally(kind_of: Ints, kinds: int) -> tuple[Ints, Ints]:
        cells = labels * kinds + kind_of
        return cells, np.bincount(cells, minlength=parts * kinds).reshape(parts, kinds)

    def served(counts: Ints) -> Floats:
        return market.solve(counts.astype(float), budgets) / counts.clip(1)

    by_type, counts = tally(instance.sample_types(2 * seed), instance.types.n)
    learned = served(counts[None])[0, :, :, None] * uses
    by_phase, sizes = tally(known.rows, len(instance.repeats))
    shape = (_FRESH_PARTS // parts, *sizes.shape)
    came = np.random.default_rng([seed, 1]).multinomial(sizes, instance.probabilities, shape)
    sold = came * served(came.sum(axis=2))[:, :, None]
    target = sold.mean(axis=0) @ uses / sizes.clip(1)[..., None]
    tables = (learned, by_type), (target, by_phase)
    return [seasons.Plan(known.opt, use.reshape(-1, instance.m), rows) for use, rows in tables]


def _sell_twice(parts: int, eps: float, budget: int, m: int, market: str, seed: int) -> _Pair:
    one = {"seesaw": seesaw, "rush": rush}[market](budget)
    counted = side_by_side(one, m // one.instance.m)
    drawn = seasons.season(lambda *_: counted.instance, budget, m, seed)
    n = counted.instance.n
    plans, marks = _plans(counted, random_partition(n, parts, seed), eps, seed), marks_of(n)
    errors = np.zeros(len(marks) - 1)
    for j in reversed(range(m)):  # one at a time to spare memory, and the first last
        sums = np.cumsum([plan.usage[:, j].take(plan.rows) for plan in plans], axis=1) / budget
        errors = np.maximum(errors, np.maximum.reduceat(np.abs(sums[0] - sums[1]), marks[:-1]))
    learned, ideal = (seasons.sell(drawn, plan, eps, close_up=n // 30) for plan in plans)
    sides = theory.band_within_tolerance(n, m, eps, parts)
    return _Pair(
        learned,
        replace(ideal, front_colour=style.BENCHMARK),
        seasons.best_value(drawn)[-1],
        np.pad(sums[:, marks[1:] - 1], ((0, 0), (1, 0))),
        errors,
        sides.left,
        sides.right,
        theory.parts_needed(n, m, eps),
    )


def _draw_pair(axes: Sequence[Axes], pair: _Pair) -> None:
    prices, plans, error = axes
    times, front = pair.ideal.times, pair.ideal.names[0]
    draw_prices(prices, pair.ideal.first_price())
    exact(prices, [], [], f"{front}, under the target")
    overlay(prices, pair.ideal, pair.learned, style.SAMPLE, "under the plan")

    progress_axis(plans, f"Planned {front}", "so far ÷ B", plays=True)
    plans.set_ylim(0, 1)
    exact(plans, times, pair.prefixes[1], "target")
    measured(plans, times, pair.prefixes[0], "plan", color=style.SAMPLE)
    motion.ghost(plans, times, pair.prefixes[0], style.SAMPLE)

    progress_axis(error, "|plan − target|", "worst resource ÷ B", plays=True)
    error.set(yscale="log", ylim=(1e-6, 100))
    for height, name in (pair.band, "Lemma 3.6"), (pair.tolerance, "tolerance"):
        error.axhline(height, color=style.BOUND)
        tag(error, 0.5, 3 * height, name, style.BOUND, bbox=None)
    measured(error, times[1:], pair.errors, color=style.SAMPLE)
    motion.ghost(error, times[1:], pair.errors, style.SAMPLE)


def _judge_pair(pair: _Pair) -> Verdict:
    learned, ideal = (sale.value[-1] / pair.best for sale in (pair.learned, pair.ideal))
    return Verdict(
        True,
        f"Lemma 3.6 takes any D. To meet the tolerance it needs D ≥ {pair.parts_needed:.0e}.",
        f"With chance 1 − ε the error is at most {pair.band:.2f}·B; the tolerance is "
        f"{pair.tolerance:.0e}·B.",
        f"Error {pair.errors.max():.3f}·B. Plan earns {learned:.3f} of hindsight, "
        f"target {ideal:.3f}.",
    )


main = Lab(
    name="prices-under-a-learned-plan",
    caption="The same buyers, priced under the plan learned from D parts and under its target; "
    "the two plans; and the error of each prefix, against Lemma 3.6 and the tolerance.",
    compute=_sell_twice,
    draw=_draw_pair,
    panels=3,
    widths=(2.4, 1, 1),
    controls=[
        Slider("parts", "D", 1, (1, 4, 16, 64, 256)),
        eps_slider(0.2, (0.05, 0.1, 0.2, 0.3)),
        budget_slider(20_000, (256, 1000, 5000, 20_000)),
        Slider("m", "m", 2, (2, 4, 6, 8), strict=True),
        Choice("market", "market", "seesaw", ("seesaw", "rush")),
    ],
    verdict=_judge_pair,
    presets={
        "Many parts": {"parts": 256},
        "Parts too small": {"parts": 256, "budget": 256, "market": "rush"},
        "An ordinary market": {"parts": 1, "market": "rush"},
    },
    random=True,
)
