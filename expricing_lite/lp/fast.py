"""The same program for large n, solved through the demand oracle.

The dual has only m variables: minimise ⟨λ, B⟩ + Σ (each request's best utility at prices λ).
Near its minimum almost every request has a clear favourite. Those with the same favourite are
bundled into one, and HiGHS solves for the bundles and the few requests that are torn. The answer
stands only if the duality gap closes; if not, the bundles are split where their members disagree.
"""

from typing import NamedTuple

import numpy as np
from numba import njit
from scipy.optimize import minimize

from .._checks import Floats, Ints
from ..progress import report
from . import highs
from .bundles import merge, split
from .ties import group_identical

GAP = 1e-9
_SMALL = 600  # options that HiGHS solves sooner than the search can start
_THINNING = 16


class Demand(NamedTuple):
    """What every request does at some prices, if nothing runs out."""

    utility: float
    used: Floats
    choices: Ints
    margins: Floats  # how far the favourite leads the runner-up, the null option included


def solve(
    values: Floats, consumption: Floats, weights: Floats, budgets: Floats
) -> tuple[Floats, Floats, float]:
    """Return each request's shares of its options, the dual prices and the dual objective."""
    leaders, groups = group_identical(values, consumption)
    if len(leaders) == len(values):
        return _solve_distinct(values, consumption, weights, budgets)
    merged = values[leaders], consumption[leaders], np.bincount(groups, weights).astype(float)
    shares, prices, bound = _solve_distinct(*merged, budgets)
    return shares.take(groups, axis=0), prices, bound


def _solve_distinct(
    values: Floats, consumption: Floats, weights: Floats, budgets: Floats
) -> tuple[Floats, Floats, float]:
    n, k, m = consumption.shape

    def demand_at(prices: Floats) -> tuple[Demand, float]:
        demand = Demand(*_oracle(values, consumption, weights, prices))
        return demand, demand.utility + float(prices @ budgets)

    width = max(100, 12 * m)
    if np.count_nonzero(values) > _SMALL and 4 * width < n:
        best_prices = _search(values, consumption, weights, budgets)
        best, best_bound = demand_at(best_prices)
        bundles, latest = np.zeros(n, np.int64), best
        while 2 * (width + bundles.max()) < n:
            report()
            torn = np.argpartition(best.margins, width)[:width]
            bundles = split(bundles, latest.choices, k, torn)
            width *= 2
            merged = merge(values, consumption, weights, bundles)
            shares, prices = highs.solve(*merged, budgets)
            value = np.einsum("t,tk,tk->", merged[2], shares, merged[0])
            latest, bound = demand_at(prices)
            if bound <= best_bound * (1 + GAP / 10):
                best_prices, best, best_bound = prices, latest, bound
            if best_bound - value <= GAP * value:
                return shares.take(bundles, axis=0) * (values > 0), best_prices, best_bound
    shares, prices = highs.solve(values, consumption, weights, budgets)
    return shares, prices, demand_at(prices)[1]


def _search(values: Floats, consumption: Floats, weights: Floats, budgets: Floats) -> Floats:
    """Nearly optimal dual prices, by L-BFGS-B. Large problems start from a thinned copy's."""
    n, k, m = consumption.shape
    thin = slice(None, None, _THINNING if n > 1000 * _THINNING else 1)
    few = tuple(np.ascontiguousarray(array[thin]) for array in (values, consumption, weights))
    # Work in units where a price of 1 on every resource would cost about a typical value.
    wanted = np.einsum("t,tkj->j", weights[thin], consumption[thin]) * thin.step
    best = few[0].max(axis=1)
    if not best.any():
        return np.zeros(m)
    total = float(np.median(best[best > 0]) * weights.sum()) or 1.0
    units = total / (m * np.where(wanted > 0, wanted, 1))
    start = np.ones(m)
    if thin.step > 1:
        start = _search(few[0], few[1], few[2], budgets / thin.step) / units

    def dual(scaled: Floats) -> tuple[float, Floats]:
        report()
        prices = scaled * units
        utility, used, _, _ = _oracle(values, consumption, weights, prices)
        return (utility + prices @ budgets) * m / total, (budgets - used) * units * m / total

    # Each request puts a kink in the dual, so the gradient is no finer than one of a resource's.
    askers = max(np.count_nonzero(few[1]) * thin.step / (k * m), 1)
    options = {"gtol": 3 / askers, "ftol": 1e-13, "maxfun": 40 + 6 * m, "maxls": 12}
    found = minimize(dual, start, jac=True, method="L-BFGS-B", bounds=[(0, None)] * m,
                     options=options)  # fmt: skip
    return found.x * units


@njit(cache=True, nogil=True)
def _oracle(
    values: Floats, consumption: Floats, weights: Floats, prices: Floats
) -> tuple[float, Floats, Ints, Floats]:
    n, k, m = consumption.shape
    total, used = 0.0, np.zeros(m)
    choices, margins = np.empty(n, np.int64), np.empty(n)
    for i in range(n):
        choice, best, runner_up = -1, 0.0, -np.inf
        for option in range(k):
            utility = values[i, option]
            for j in range(m):
                utility -= prices[j] * consumption[i, option, j]
            if values[i, option] > 0:  # padding is not a rival to the null option
                runner_up = max(runner_up, min(utility, best))
            choice = option if utility > best else choice
            best = max(best, utility)
        choices[i], margins[i] = choice, best - runner_up
        total += weights[i] * best
        weight = weights[i] * (choice >= 0)
        for j in range(m):
            used[j] += weight * consumption[i, max(choice, 0), j]
    return total, used, choices, margins


@njit(cache=True, nogil=True)
def usage(shares: Floats, consumption: Floats) -> Floats:
    """What each request consumes, (n, m), when it is split among its options by `shares`."""
    n, k, m = consumption.shape
    used = np.zeros((n, m))
    for i in range(n):
        for option in range(k):
            for j in range(m):
                used[i, j] += shares[i, option] * consumption[i, option, j]
    return used
