"""Algorithm 1 for a picture: it keeps a digest of the sale, and not a row for each request.

Most buyers can afford nothing, and the excess tells so without an exponential. Passing them by
halves the time of market.py's loop. A test holds the sale to `Seller`'s.
"""

from typing import NamedTuple

import numpy as np

from .._support.arrays import Floats, Ints
from .._support.compiled import compiled
from ..market import LARGEST, NULL, favourite
from ..model import Requests


class Digest(NamedTuple):
    """A bin is the requests between two marks. After a stop there is NaN, and nothing is earned."""

    prices: Floats  # of every so many requests, up to a stop
    excess: Floats  # at each mark
    earned: Floats  # in the bin that ends at each mark
    band: Floats  # the first resource's lowest and highest price in each bin
    stopped_at: int | None


@np.errstate(all="ignore")
def digest(
    types: Requests,
    drawn: Ints,
    budgets: Floats,
    plan: tuple[Floats, Ints],
    rule: tuple[Floats, Floats, Floats],
    marks: Ints,
    stride: int,
) -> Digest:
    """Sell to the first `marks[-1]` of `types[drawn]`, with the `repaired` rule.

    The plan is a table of consumptions, and for each request its row in that table.
    """
    start, rate, _ = rule
    prices = np.empty((-(-marks[-1] // stride), types.m))
    excess, earned = np.full((len(marks), types.m), np.nan), np.zeros(len(marks))
    band, excess[0] = np.full((2, len(marks) - 1), np.nan), 0
    buyers = types.values, types.consumption, _reach(types, start), drawn
    stop = _sell(*buyers, budgets, *plan, *rule, marks, stride, prices, excess, earned, band)
    band = np.minimum(start[0] * np.exp(rate[0] * band), LARGEST)
    if stop < 0:
        return Digest(prices, excess, earned, band, None)
    return Digest(prices[: stop // stride + 1], excess, earned, band, stop)


def _reach(types: Requests, start: Floats) -> Floats:
    """For each type and resource, the δ · excess from which it buys nothing that uses it."""
    bids = types.values[:, :, None] / types.consumption
    # An option that uses nothing is within reach at any prices.
    counted = (types.consumption > 0) | ~types.consumption.any(axis=2, keepdims=True)
    best = np.fmax.reduce(np.where(counted, bids, 0), axis=1)
    return np.log(best) - np.log(start) + 1e-9  # rounding must never turn a buyer away


@compiled
def _sell(
    values: Floats,
    consumption: Floats,
    reach: Floats,
    drawn: Ints,
    budgets: Floats,
    usage: Floats,
    rows: Ints,
    start: Floats,
    rate: Floats,
    slack: Floats,
    marks: Ints,
    stride: int,
    prices: Floats,
    excess: Floats,
    earned: Floats,
    band: Floats,
) -> int:
    """Fill the last four arrays, `band` with excesses; return the index of the stop, or −1."""
    m, kept, stop = len(budgets), 0, -1
    sold, planned, price = np.zeros(m), np.zeros(m), np.zeros(m)
    for mark in range(1, len(marks)):
        low, high = np.inf, -np.inf
        for i in range(marks[mark - 1], marks[mark]):
            menu, row, choice = drawn[i], rows[i], NULL
            low, high = min(low, sold[0] - planned[0]), max(high, sold[0] - planned[0])
            needs_prices = sampled = i == kept * stride
            for j in range(m):
                needs_prices |= rate[j] * (sold[j] - planned[j]) < reach[menu, j]
            if needs_prices:
                for j in range(m):
                    price[j] = min(start[j] * np.exp(rate[j] * (sold[j] - planned[j])), LARGEST)
                choice = favourite(values, consumption, menu, price, sold, budgets)
            if sampled:
                for j in range(m):
                    prices[kept, j] = price[j]
                kept += 1
            for j in range(m):
                planned[j] += usage[row, j]
            if choice != NULL:  # only a sale can bring the stop
                earned[mark] += values[menu, choice]
                for j in range(m):
                    sold[j] += consumption[menu, choice, j]
                    stop = i if sold[j] >= planned[j] + slack[j] else stop
                if stop >= 0:
                    break
        band[0, mark - 1], band[1, mark - 1] = low, high
        for j in range(m):
            excess[mark, j] = sold[j] - planned[j]
        if stop >= 0:
            break
    return stop
