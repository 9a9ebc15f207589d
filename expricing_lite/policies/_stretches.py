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
from ..progress import track

_LENGTH = 30_000  # few enough requests to stay in the processor's cache


class Stretch(NamedTuple):
    """A whole run is the one stretch `Stretch(0, run, cumulative(plan))`."""

    first: int
    run: Run
    planned: Floats  # the plan so far, less what was sold before this stretch; (length + 1, m)

    @property
    def handled(self) -> int:
        """How many of its requests were shown a price."""
        return len(self.run.values) if self.run.stopped_at is None else self.run.stopped_at + 1

    @property
    def span(self) -> slice:
        """Where those stand in the whole sale."""
        return slice(self.first, self.first + self.handled)


def with_absent(types: Requests) -> Requests:
    """The types, and last the empty menu, which `Instance.sample_types` draws if nobody comes."""
    menus = (np.concatenate([array, 0 * array[:1]]) for array in (types.values, types.consumption))
    return Requests(*menus, resources=types.resources)


def sell_in_stretches(
    types: Requests, drawn: Ints, budgets: Floats, plan: Callable[[slice], Floats], rule: Constants
) -> Iterator[Stretch]:
    """`plan(span)` is the planned consumption of those requests. The stop ends the last stretch.

    `rule` is as printed: the repairs are made here, from the whole sale's n and budgets.
    """
    start, rate, slack = repaired(rule, len(drawn), budgets)
    left, excess = budgets, np.zeros(types.m)
    for first in track(range(0, len(drawn), _LENGTH)):
        span = slice(first, first + _LENGTH)
        market = Market(types, left, drawn=drawn[span].astype(np.int64, copy=False))
        planned = _running_total(plan(span), -excess)
        market.sell(start, rate, planned[:-1], planned[1:], slack=slack)
        yield Stretch(first, market.run(), planned)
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
