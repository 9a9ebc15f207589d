"""The same program for large n, solved through the demand oracle.

The dual has only m variables: minimise ⟨λ, B⟩ + Σ (each request's best utility at prices λ).
Near its minimum almost every request has a clear favourite. Those are fixed, HiGHS settles the
few that are torn, and the answer stands only if the duality gap closes.
"""

from typing import NamedTuple

import numpy as np
from numba import njit
from scipy.optimize import minimize

from .._checks import Floats, Ints
from ..progress import report
from . import highs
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
        guess = _search(values, consumption, weights, budgets)
        demand, guess_bound = demand_at(guess)
        while 2 * width < n:
            report()
            torn = np.sort(np.argpartition(demand.margins, width)[:width])
            width *= 4
            shares = (demand.choices[:, None] == np.arange(k)).astype(float)
            left = budgets - demand.used + weights[torn] @ usage(shares[torn], consumption[torn])
            if (left < -GAP * budgets).any():
                continue  # the requests held fixed overspend by themselves
            shares[torn], prices = highs.solve(
                values[torn], consumption[torn], weights[torn], np.maximum(left, 0)
            )
            value = np.einsum("t,tk,tk->", weights, shares, values)
            new_demand, bound = demand_at(prices)
            if bound <= guess_bound * (1 + GAP / 10):
                guess, demand, guess_bound = prices, new_demand, bound
            if guess_bound - value <= GAP * value:
                return shares, guess, guess_bound
    shares, prices = highs.solve(values, consumption, weights, budgets)
    return shares, prices, demand_at(prices)[1]


def _search(values: Floats, consumption: Floats, weights: Floats, budgets: Floats) -> Floats:
    """Nearly optimal dual prices, by L-BFGS-B. Large problems start from a thinned copy's."""
    n, _, m = consumption.shape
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

    # The dual has a kink for each request, so its gradient cannot be trusted below about 1/n.
    options = {"gtol": 3 / n, "ftol": 1e-13, "maxfun": 40 + 6 * m, "maxls": 12}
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
