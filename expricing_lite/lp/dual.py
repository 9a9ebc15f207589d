"""The dual, which has only m variables: ⟨λ, B⟩ + Σ (each request's best utility at prices λ)."""

from typing import NamedTuple

import numpy as np
import scipy

from .._support.arrays import Floats, Ints
from .._support.compiled import compiled


class Demand(NamedTuple):
    """What every request does at some prices, if nothing runs out."""

    prices: Floats
    bound: float  # the dual objective: no solution is worth more
    choices: Ints
    margins: Floats  # how far the favourite leads the runner-up, the null option included


def demand_at(
    values: Floats, consumption: Floats, weights: Floats, budgets: Floats, prices: Floats
) -> Demand:
    utility, _, choices, margins = _oracle(values, consumption, weights, prices)
    return Demand(prices, utility + float(prices @ budgets), choices, margins)


def search(
    values: Floats, consumption: Floats, weights: Floats, budgets: Floats, start: Floats | None
) -> Floats:
    """Nearly optimal prices, by L-BFGS-B. The gradient is the budget less the demand."""
    n, k, m = consumption.shape
    best = np.maximum.reduce(list(values.T))
    if not best.any() or not weights.any():
        return np.zeros(m)
    # Work in units where a price of 1 on every resource would cost about a typical value.
    flat = consumption.reshape(n, k * m)
    wanted = (weights @ flat).reshape(k, m).sum(axis=0)
    total = float(np.median(best[best > 0]) * weights.sum())
    units = total / (m * np.where(wanted > 0, wanted, 1))

    def dual(scaled: Floats) -> tuple[float, Floats]:
        prices = scaled * units
        utility, used, _, _ = _oracle(values, consumption, weights, prices)
        return (utility + prices @ budgets) * m / total, (budgets - used) * units * m / total

    # Each request puts a kink in the dual, so the gradient is no finer than one asker's share.
    askers = np.count_nonzero(flat) / flat.size * weights.sum() / np.median(weights[weights > 0])
    options = {"gtol": 3 / max(askers, 1), "ftol": 1e-13, "maxfun": 40 + 6 * m, "maxls": 12}
    first = np.ones(m) if start is None else start / units
    bounds = [(0, None)] * m
    found = scipy.optimize.minimize(
        dual, first, jac=True, method="L-BFGS-B", bounds=bounds, options=options
    )
    return found.x * units


@compiled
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
