"""The paper's three linear programs, which are one program with different weights.

`statement` writes it out in cvxpy, for reading. `fast` solves the same program for large n.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .._support.arrays import Floats, Ints
from .._support.checks import as_count, as_eps, check_kind
from .._support.names import Budgets
from .._support.table import Summarised, Table, number, numbers
from ..model import Instance, Requests, budgets_for
from . import fast


@dataclass(frozen=True, repr=False, eq=False)
class Solution(Summarised):
    """An optimum, with the dual `prices` (m,) and each request's `consumption` (n, m).

    `allocation[t, θ]` is the share of request t, or of type t, that gets option θ.
    `bound` is the dual objective at `prices`: no fractional solution is worth more.
    """

    value: float
    prices: Floats
    consumption: Floats
    allocation: Floats
    bound: float

    def _summary(self) -> Table:
        rows = [
            ("value", number(self.value)),
            ("dual prices", numbers(self.prices)),
            ("consumed", numbers(self.consumption.sum(axis=0))),
        ]
        return Table(("Solution", ""), rows)


def hindsight(requests: Requests, budgets: Budgets, integer: bool = False) -> Solution:
    """The best allocation of `budgets` to `requests` all known: fractional, unless `integer`.

    The integer program can take exponential time. Its `prices` are the relaxation's.

    >>> bids = ep.Requests([[4], [10]], [[[1]]] * 2)
    >>> ep.hindsight(bids, 1.5).value, ep.hindsight(bids, 1.5, integer=True).value
    (12.0, 10.0)
    """
    check_kind("requests", requests, Requests)
    return solve_by_type(requests, np.ones(requests.n), budgets_for(requests, budgets), integer)


def sample_lp(part: Requests, budgets: Budgets, eps: float, parts: int = 1) -> Solution:
    """Section 3's LP for one of D = `parts` parts of a sample, on budgets (1 − ε)B / D."""
    share = (1 - as_eps(eps)) / as_count("parts", parts)
    return hindsight(part, share * budgets_for(part, budgets))


def configuration_lp(instance: Instance, *, budgets: Budgets | None = None) -> Solution:
    """The LP that bounds Opt, on the `instance`'s budgets unless other `budgets` are given.

    Requests of one type are alike wherever they come, so the LP needs only each type's expected
    count, and the solution treats a type the same at every time.

    >>> types = ep.Requests([[4], [10]], [[[1]]] * 2)
    >>> ep.configuration_lp(ep.Instance(types, [[0.75, 0.25]] * 2, budgets=1)).value
    7.0
    """
    check_kind("instance", instance, Instance)
    limits = instance.budgets if budgets is None else budgets_for(instance.types, budgets)
    by_type = solve_by_type(instance.types, instance.repeats @ instance.probabilities, limits)
    expected = np.repeat(instance.probabilities @ by_type.consumption, instance.repeats, axis=0)
    return Solution(by_type.value, by_type.prices, expected, by_type.allocation, by_type.bound)


def solve_by_type(
    types: Requests, weights: Floats | Ints, budgets: Floats, integer: bool = False
) -> Solution:
    """The LP of `weights[t]` requests of each type t. `consumption` is for one of each."""
    counts = weights.astype(float, copy=False)
    shares, prices, bound = fast.solve(types.values, types.consumption, counts, budgets)
    if integer:
        from . import whole

        shares = whole.solve(types.values, types.consumption, budgets)
    value = float(np.einsum("t,tk,tk->", counts, shares, types.values))
    return Solution(value, prices, fast.usage(shares, types.consumption), shares, bound)
