"""The same program for large n, solved through the demand oracle.

Near the best prices almost every request has a clear favourite. Those with the same favourite are
bundled into one, and HiGHS solves for the bundles and the few requests that are torn. The answer
stands only if the duality gap closes; if not, the bundles are split where their members disagree.
"""

import numpy as np

from .._support.arrays import Floats
from .._support.blas import one_blas_thread
from .._support.compiled import compiled
from . import highs
from .bundles import merge, split
from .dual import demand_at, search
from .ties import group_identical

GAP = 1e-9
_SMALL = 600  # options that HiGHS solves sooner than the search can start
_LARGE = 30_000  # requests, from which a thinned copy tells the prices well enough
_THINNING = 16

Problem = tuple[Floats, Floats, Floats]  # values, consumption, weights
Answer = tuple[Floats, Floats, float]  # shares of the options, dual prices, dual objective


@one_blas_thread()
def solve(values: Floats, consumption: Floats, weights: Floats, budgets: Floats) -> Answer:
    leaders, groups = group_identical(values, consumption)
    if len(leaders) == len(values):
        return _solve_distinct((values, consumption, weights), budgets)
    merged = values[leaders], consumption[leaders], np.bincount(groups, weights).astype(float)
    shares, prices, bound = _solve_distinct(merged, budgets)
    return shares.take(groups, axis=0), prices, bound


def _solve_distinct(problem: Problem, budgets: Floats) -> Answer:
    """On a large problem, first try bundling all but an eighth at prices from a thinned copy."""
    n = len(problem[0])
    if n < _LARGE:
        return _refine(problem, budgets, None)
    values, consumption, weights = (np.ascontiguousarray(x[::_THINNING]) for x in problem)
    guess = search(values, consumption, weights, budgets / _THINNING, None)
    rough = demand_at(*problem, budgets, guess)
    bundles = split(np.zeros(n, np.int64), rough.choices, rough.margins, n // 8)
    merged = merge(*problem, bundles)
    shares, prices, _ = _refine(merged, budgets, guess)
    bound = demand_at(*problem, budgets, prices).bound
    if _closes_gap(merged, shares, bound):
        return shares.take(bundles, axis=0) * (problem[0] > 0), prices, bound
    return _refine(problem, budgets, guess)


def _refine(problem: Problem, budgets: Floats, guess: Floats | None) -> Answer:
    """Split bundles until the gap closes, or until they are too many to be of use."""
    n, _, m = problem[1].shape
    torn = max(100, 12 * m)
    if np.count_nonzero(problem[0]) > _SMALL and 4 * torn < n:
        best = latest = demand_at(*problem, budgets, search(*problem, budgets, guess))
        bundles = np.zeros(n, np.int64)
        while 2 * (torn + bundles.max()) < n:
            bundles = split(bundles, latest.choices, best.margins, torn)
            merged = merge(*problem, bundles)
            shares, prices = highs.solve(*merged, budgets)
            latest = demand_at(*problem, budgets, prices)
            if latest.bound <= best.bound * (1 + GAP / 10):
                best = latest
            if _closes_gap(merged, shares, best.bound):
                return shares.take(bundles, axis=0) * (problem[0] > 0), best.prices, best.bound
            torn *= 2
    shares, prices = highs.solve(*problem, budgets)
    return shares, prices, demand_at(*problem, budgets, prices).bound


def _closes_gap(problem: Problem, shares: Floats, bound: float) -> bool:
    values, _, weights = problem
    return bool(bound <= (weights @ (shares * values)).sum() * (1 + GAP))


@compiled
def usage(shares: Floats, consumption: Floats) -> Floats:
    """What each request consumes, (n, m), when it is split among its options by `shares`."""
    n, k, m = consumption.shape
    used = np.zeros((n, m))
    for i in range(n):
        for option in range(k):
            for j in range(m):
                used[i, j] += shares[i, option] * consumption[i, option, j]
    return used
