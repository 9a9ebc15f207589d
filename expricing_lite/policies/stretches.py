"""Algorithm 1 on millions of requests in little memory: a stretch at a time.

A draw is kept as one type number a request. A test holds the result to `exponential_pricing`.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from .._support.arrays import Floats, Ints
from .._support.compiled import compiled
from ..algorithm import Constants, repaired
from ..market import Market, Run
from ..model import Requests
from ..rules import Rule

LENGTH = 30_000  # few enough requests to stay in the processor's cache


class Stretch(NamedTuple):
    """The run from request `first` on. Its `excess` goes on from the stretch before."""

    first: int
    run: Run

    @property
    def span(self) -> slice:
        """Where the requests that it handled stand in the whole sale."""
        return slice(self.first, self.first + self.run.handled)


def with_absent(types: Requests) -> Requests:
    """The types, and last the empty menu, which `Instance.sample_types` draws if nobody comes."""
    menus = (np.concatenate([array, 0 * array[:1]]) for array in (types.values, types.consumption))
    return Requests(*menus, resources=types.resources)


def sell_in_stretches(
    types: Requests,
    drawn: Ints,
    budgets: Floats,
    plan: Callable[[slice], Floats],
    printed: Constants,
    rule: Rule | str = "exponential",
) -> Iterator[Stretch]:
    """`plan(span)` is the planned consumption of those requests. The stop ends the last stretch."""
    start, rate, slack = repaired(printed, len(drawn), budgets)
    left, excess = budgets, np.zeros(types.m)
    for first in range(0, len(drawn), LENGTH):
        span = slice(first, min(first + LENGTH, len(drawn)))
        market = Market(types, left, drawn=drawn[span].astype(np.int64, copy=False))
        planned = _running_total(plan(span), -excess)
        market.sell(start, rate, planned[:-1], planned[1:], slack=slack, rule=rule)
        yield Stretch(first, market.run(planned, slack))
        if market.stopped_at is not None:
            return
        left, excess = left - market.used, market.used - planned[-1]


@compiled
def _running_total(steps: Floats, start: Floats) -> Floats:
    """`start + cumulative(steps)`, which NumPy is slow at when the rows are short."""
    totals = np.empty((len(steps) + 1, len(start)))
    for j in range(len(start)):
        totals[0, j], total = start[j], 0.0
        for i in range(len(steps)):
            total += steps[i, j]
            totals[i + 1, j] = total + start[j]
    return totals
