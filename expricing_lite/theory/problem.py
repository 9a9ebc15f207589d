"""Observation 2.1, the LP's dual and its rounding, and the adversary who rules out a worst case."""

import itertools
import math

import numpy as np
from numpy.typing import ArrayLike

from .._support.arrays import Floats, as_floats
from ..lp import configuration_lp, hindsight
from ..model import Instance
from . import Inequality

_MOST_OUTCOMES = 5000  # each costs an integer program


def average_hindsight(instance: Instance) -> Floats:
    """x[i, k, θ]: the chance that request i has type k and hindsight gives it option θ.

    This is the solution that proves Observation 2.1. It lists every outcome, so n must be tiny.
    """
    types, nobody = instance.types, instance.types.n
    rows = np.column_stack([instance.probabilities, 1 - instance.probabilities.sum(axis=1)])
    possible = rows > 1e-12
    if instance.repeats @ np.log(possible.sum(axis=1)) > math.log(_MOST_OUTCOMES):
        raise ValueError(f"this instance has over {_MOST_OUTCOMES:,} outcomes, too many to list")
    chances, possible = (np.repeat(a, instance.repeats, axis=0) for a in (rows, possible))
    x = np.zeros((instance.n, types.n, types.k))
    for outcome in map(np.array, itertools.product(*map(np.flatnonzero, possible))):
        (came,) = np.nonzero(outcome != nobody)
        if came.size:
            best = hindsight(types[outcome[came]], instance.budgets, integer=True)
            chance = chances[np.arange(instance.n), outcome].prod()
            x[came, outcome[came]] += chance * best.allocation
    return x


def lp_bounds_opt(instance: Instance) -> Inequality:
    """Observation 2.1, Opt ≤ LP, with both sides exact."""
    opt = float((average_hindsight(instance) * instance.types.values).sum())
    return Inequality(opt, configuration_lp(instance).value)


def dual_bound(instance: Instance, prices: ArrayLike) -> float:
    """g(λ): the stock at these prices, plus the utility that the buyers expect at them."""
    posted = as_floats("prices", prices, "m")
    utilities = (instance.types.values - instance.types.consumption @ posted).max(axis=1, initial=0)
    return float(posted @ instance.budgets + instance.repeats @ instance.probabilities @ utilities)


def rounding_floor(budget: float, m: int, eps: float) -> float:
    """The share of the LP that rounding LP((1 − ε)B) is sure to expect, if all B_j ≥ `budget`."""
    room = eps * budget - 1
    refused = m * math.exp(-(room**2) / (2 * budget)) if room > 0 else 1
    return (1 - eps) * max(1 - refused, 0.0)


def wave_ratios(shares: Floats, growth: float) -> Floats:
    """Value ÷ hindsight after each wave, which gets its share of the stock and could buy it all."""
    ratios = itertools.accumulate(shares, lambda before, now: before / growth + now)
    return np.array(list(ratios))


def wave_ceiling(waves: int, growth: float) -> float:
    """1/N + 1/R, for N waves: no seller's worst ratio is higher."""
    return 1 / waves + 1 / growth


def safest_shares(waves: int, growth: float) -> Floats:
    """The shares with the highest worst ratio. They make the ratio the same after every wave."""
    weights = np.full(waves, 1 - 1 / growth)
    weights[0] = 1
    return weights / weights.sum()
