"""Claim 3.8, with the exact chance that it fails, and what a wrong estimate of Opt does."""

import math
from bisect import bisect_left
from collections.abc import Callable

import numpy as np

from .._support.arrays import Floats
from .._support.binomial import expected_sales
from ..algorithm import Constants
from ..estimates import opt_rank
from ..model import Instance, Requests
from . import Inequality
from .good_estimates import chance_of_many_above

# Steps of about 1% in the chance of a higher bid, so that a smooth tail has few ties.
_TAIL = np.geomspace(1, 1e-9, 2000)

# The bid that a share s of the buyers reach.
SHAPES: dict[str, Callable[[Floats], Floats]] = {
    "light tail": lambda s: 1.0 - np.log(s),
    "heavy tail": lambda s: s ** (-1 / 1.1),
    "jackpot": lambda s: np.where(s < 1e-6, 1e12, 1 - np.log(s)),
    "whole numbers": lambda s: np.floor(1 - np.log(s)),
    "all equal": np.ones_like,
}


def bidders(shape: str, n: int, budget: float) -> Instance:
    """One resource, and n buyers who each want one unit, at a bid drawn from `SHAPES[shape]`."""
    bids, first = np.unique(SHAPES[shape](_TAIL), return_index=True)
    chances = -np.diff(_TAIL[first], append=0)
    types = Requests(bids[:, None], np.ones((len(bids), 1, 1)))
    return Instance(types, [chances], budget, repeats=[n])


def expected_above(instance: Instance) -> tuple[Floats, Floats]:
    """0 and every best value t, ascending, and the expected number of requests strictly above."""
    best = np.append(0, instance.types.values.max(axis=1))
    levels, level_of = np.unique(best, return_inverse=True)
    at_level = np.bincount(level_of, np.append(0, instance.repeats @ instance.probabilities))
    return levels, np.append(at_level[:0:-1].cumsum()[::-1], 0)


def exact_opt(instance: Instance) -> float:
    """The expected sum of the ⌊B⌋ highest bids, for a market like those of `bidders`."""
    if instance.m > 1 or len(instance.repeats) > 1 or (instance.types.consumption != 1).any():
        raise ValueError("exact_opt needs one resource and identical buyers of one unit each")
    levels, above = expected_above(instance)
    # Opt is the integral over t of E[min(N, B)], where N bids are above t.
    chances, units = np.minimum(above[:-1] / instance.n, 1), math.floor(instance.budgets[0])
    return float(np.diff(levels) @ expected_sales(instance.n, chances, units))


def threshold(instance: Instance, count: float) -> float:
    """η(count): the least t ≥ 0 that at most so many requests are expected to exceed."""
    levels, above = expected_above(instance)
    return float(levels[np.argmax(above <= count * (1 + 1e-12))])


def lowest_safe_estimate(instance: Instance, eps: float) -> float:
    """The least t ≥ 0 that over 10/ε requests exceed with probability at most ε."""
    levels, most = expected_above(instance)[0], 10 / eps
    first = bisect_left(levels, True, key=lambda t: chance_of_many_above(instance, t, most) <= eps)
    return float(levels[first])


def chance_estimate_above(instance: Instance, rank: int, level: float) -> float:
    """P(the sample's value of this rank > `level`), which takes `rank` values above `level`."""
    return chance_of_many_above(instance, level, rank - 1)


def chance_estimate_below(instance: Instance, rank: int, level: float) -> float:
    """P(the sample's value of this rank < `level`). A value that is missing counts as 0."""
    if level <= 0:
        return 0.0
    return 1 - chance_estimate_above(instance, rank, math.nextafter(level, 0))


def chance_outside(instance: Instance, rank: int, lowest: float, highest: float) -> float:
    """P(the sample's value of this rank is not in [`lowest`, `highest`])."""
    if lowest > highest:
        return 1.0
    too_low = chance_estimate_below(instance, rank, lowest)
    return too_low + chance_estimate_above(instance, rank, highest)


def claim(instance: Instance, opt: float, eps: float) -> Inequality:
    """Claim 3.8: P(the estimate is above Opt, or leaves too many requests high) ≤ 2ε."""
    safe = lowest_safe_estimate(instance, eps)
    return Inequality(chance_outside(instance, opt_rank(eps), safe, opt), 2 * eps)


def settled_excess(constants: Constants, price: float) -> float:
    """The excess at which Algorithm 1 posts `price` on the first resource."""
    return math.log(price / constants.start) / float(constants.rate[0])
