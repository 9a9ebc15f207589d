"""Appendix C: both sides of Theorem C.1, and what the statements that lead to it count."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import Bounds, LinearConstraint, milp

from .._support.arrays import Floats, Ints
from ..estimates import Estimates
from ..instances.hard import (
    VALUES,
    LowerBound,
    bundles,
    gap_distribution,
    hard_instance,
    lane_shortfalls,
    lower_bound_values,
    sizes,
)
from ..model import Requests
from .good_estimates import budget_needed

PROVEN_SHARE = 0.001  # Theorem C.1: at least this multiple of ε_0 is lost


def loads(type_a: ArrayLike, type_b: ArrayLike) -> Floats:
    """(z, 2^z): the copies of each item that each lane uses, given the buyers that it serves."""
    return np.where(bundles(np.size(type_a)).T, type_a, type_b).T.astype(float)


class Allocation(NamedTuple):
    value: float
    type_a: list[int]  # buyers served in each lane
    type_b: list[int]


def best_allocation(
    budget: int, threes: Sequence[int], q: Sequence[int] | None = None, b_value: float = 4.0
) -> Allocation:
    """An integer program over the real items, which assumes nothing about lanes.

    Lane ℓ has `threes[ℓ]` buyers of value 3 and has accepted `q[ℓ]` early ones. Without `q`, the
    program chooses those too, as hindsight does. Buyers of type B are worth `b_value`.
    """
    bits, seats, early = sizes(len(threes), budget)
    high = _lane_counts("threes", threes, bits, 2 * seats)
    least, most = np.zeros((4, bits)), np.empty((4, bits))
    most[0], most[1], most[2], most[3] = early, 2 * seats - high, high, seats
    if q is not None:
        least[0] = most[0] = _lane_counts("q", q, bits, early)
    wanted, values = bundles(bits), np.repeat([*VALUES[:3], b_value], bits)
    result = milp(
        -values,
        constraints=LinearConstraint(np.vstack([wanted, wanted, wanted, 1 - wanted]).T, ub=budget),
        integrality=1,
        bounds=Bounds(least.ravel(), most.ravel()),
        options={"mip_rel_gap": 0},
    )
    served = result.x.round().astype(int).reshape(4, bits)
    value = float(values @ served.ravel())
    return Allocation(value, served[:3].sum(axis=0).tolist(), served[3].tolist())


def _lane_counts(name: str, counts: Sequence[int], bits: int, most: int) -> Ints:
    if len(counts) != bits or any(count not in range(most + 1) for count in counts):
        raise ValueError(f"{name} is {counts}; give {bits} whole numbers from 0 to {most}")
    return np.array(counts)


def regrets(seats: int) -> Floats:
    """Row q: a lane's expected loss from having accepted too many early buyers, and too few."""
    gaps, chances = gap_distribution(seats)
    early = math.isqrt(seats)
    miss = np.arange(early + 1)[:, None] - gaps.clip(0, early)
    return np.column_stack([miss.clip(0) @ chances, (-miss).clip(0) @ chances])


def in_tail(gaps: Ints, seats: int) -> np.ndarray:
    """Whether |G| ≥ 0.2√N, decided in whole numbers so that the boundary is exact."""
    return 25 * gaps**2 >= seats


def tail_chance(seats: int) -> float:
    """Pr[G ≥ 0.2√N], which is at least 0.2 by Claim C.5. The other tail is its mirror image."""
    gaps, chances = gap_distribution(seats)
    return float(chances[in_tail(gaps, seats) & (gaps > 0)].sum())


def pooled_values(bits: int, budget: int) -> LowerBound:
    """The same buyers when only the items 00…0 and 11…1 exist: one lane with all B seats."""
    bits, seats, early = sizes(bits, budget)
    empty, filled = lane_shortfalls(bits * seats, bits * early)
    online = 7 * budget - 2 * empty
    return LowerBound(online + filled, online, filled, 1 / early)


def even_estimates(bits: int, budget: int, eps: float) -> Estimates:
    """Corollary 2.4's estimates: serve a share 1 − ε of the buyers of value 3 and of value 4.

    The LP has many optima here. This one treats all lanes alike, whatever the solver would do.
    """
    instance = hard_instance(bits, budget)
    served = (1 - eps) * (instance.types.values >= 3) * instance.types.consumption[:, 0]
    plan = np.repeat(instance.probabilities @ served, instance.repeats, axis=0)
    return Estimates(7 * (1 - eps) * budget, plan)


def share_lost(value: float, requests: Requests, bits: int, budget: int) -> float:
    """How far `value` is below hindsight's on this draw of the hard instance, as a share of Opt."""
    bits, seats, early = sizes(bits, budget)
    group_2 = requests.values[bits * early : -budget].reshape(bits, 2 * seats)
    gaps = seats - (group_2 == 3).sum(axis=1)
    hindsight = (7 * seats - 2 * gaps.clip(0) + gaps.clip(0, early)).sum()
    return float(hindsight - value) / lower_bound_values(bits, budget).hindsight


def budget_enough(bits: int, target: float) -> float:
    """The least B at which Corollary 2.4 promises to lose at most `target` on the hard instance."""
    budget = 1.0
    for _ in range(20):  # n grows with B, but only its logarithm counts, so this settles quickly
        budget = budget_needed(round(3 * budget + math.sqrt(budget * bits)), 2**bits, target / 9)
    return budget
