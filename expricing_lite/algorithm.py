"""Algorithm 1, Exponential Pricing, one request at a time. Read `Seller` first.

`exponential_pricing` runs a whole sale by the same rule, in the compiled loop of market.py.

    The paper's   Ours
    λ_init        start       the price of a resource that is exactly on plan
    δ             rate        how fast a price answers the excess
    λ_i           prices      what request i is shown
    v_i, a_i      values, consumption
    θ_i           choice      the option taken; NULL, which is −1, for none
    Σ a^alg       sold
    Σ â           planned
    εB/2          slack       the excess at which the sale stops
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._support.arrays import Floats, check_unit_consumption
from ._support.checks import as_count, as_eps, check_kind
from ._support.names import Budgets
from ._support.times import as_times
from .estimates import Estimates
from .market import LARGEST, NULL, prices_on_line
from .rules import Rule, as_rule, evaluate
from .till import Till


class Seller(Till):
    """Algorithm 1 for `n` requests, by default as many as the estimates' plan has.

    Read `prices`, then `offer` the next menu. `sold`, `left` and `excess` have an entry for each
    resource, and `run()` is the sale so far. The other arguments are `exponential_pricing`'s, but
    if the sample had times, `period` is the sale's (first, last) time and each offer needs its own.

    >>> seller = ep.Seller(budgets=2, estimates=ep.Estimates(1, [[0.5]] * 4), eps=0.5)
    >>> seller.prices.round(2), seller.offer(values=[1, 5], consumption=[[1], [0.5]])
    (array([2.08]), 1)
    """

    def __init__(
        self,
        budgets: Budgets,
        estimates: Estimates,
        eps: float,
        n: int | None = None,
        *,
        rule: Rule | str = "exponential",
        period: ArrayLike | None = None,
    ) -> None:
        check_kind("estimates", estimates, Estimates)
        length, m = estimates.consumption.shape
        n = length if n is None else as_count("n", n)
        super().__init__(budgets, n, m, estimates.resources)
        self._rule = as_rule(rule)
        self._planned: Floats = estimates._plan_of_length(n)  # row i is for the first i requests
        self._timetable = estimates._timetable(period)
        self._period = None if period is None else as_times(period)
        printed = constants(n, self._budgets, estimates.opt, as_eps(eps), estimates.beta)
        self._slack: Floats
        self._start, self._rate, self._slack = repaired(printed, n, self._budgets)

    @property
    def excess(self) -> Floats:
        """Sales less plan, over the requests so far."""
        return self._sold - self._planned[self.handled]

    @property
    @np.errstate(over="ignore")
    def prices(self) -> Floats:
        """λ = λ_init · exp(δ · excess), which the next request will be shown. NaN after a stop."""
        if self.stopped:
            return np.full(self.m, np.nan)
        factors = evaluate(self._rule, self._rate * self.excess)  # by default, exp
        return np.minimum(self._start * factors, LARGEST)

    def offer(self, values: ArrayLike, consumption: ArrayLike, time: Any = None) -> int:
        """Sell to one request, whose menu is (k,) and (k, m). Returns the option taken, or −1."""
        # 1. Post the prices. They depend on earlier requests only.
        prices = self.prices
        # 2. The buyer chooses.
        values, consumption = self._menu(values, consumption)
        check_unit_consumption(consumption)
        self._stamp(time, needed=self._timetable is not None)
        fits = (self._sold + consumption <= self._budgets).all(axis=1)
        choice = NULL if self.stopped else best_option(values, consumption, prices, fits)
        # 3. Update what is sold, and move on to the plan's next row.
        self._record(prices, choice, values, consumption)
        if self._timetable and self._times is not None:
            self._planned[self.handled] = self._timetable(self._times[: self.handled])
        # 4. Stop for good if some resource is εB/2 ahead of its plan.
        if not self.stopped and (self._sold >= self._planned[self.handled] + self._slack).any():
            self.stopped_at = self.handled - 1
            self._stop_prices = prices_on_line(self._rule, self._start, self._rate, self._slack)
        return choice


@np.errstate(over="ignore")
def best_option(values: Floats, consumption: Floats, prices: Floats, fits: ArrayLike) -> int:
    """θ = argmax v(θ) − ⟨λ, a(θ)⟩ among the options that fit. Ties go to null, then the first."""
    # With `@`, BLAS could round two equal options differently.
    utilities = np.where(fits, values - (consumption * prices).sum(axis=1), 0)
    best = int(utilities.argmax())
    return best if utilities[best] > 0 else NULL


class Constants(NamedTuple):
    start: float  # λ_init
    rate: Floats  # δ, one for each resource
    slack: Floats  # εB/2


def log_term(n: int, m: int, eps: float, beta: float = 1.0) -> float:
    """L = ln(nmβ/ε)."""
    return math.log(n * m) + math.log(beta) - math.log(eps)


def constants(n: int, budgets: Floats, opt: float, eps: float, beta: float = 1.0) -> Constants:
    """As the paper prints them: λ_init = Ôpt · 4L/(nm), and δ = 8L/(εB)."""
    m = len(budgets)
    log = log_term(n, m, eps, beta)
    start = min(opt * (4 * log / (n * m)), LARGEST)
    # The floor keeps δ finite for a budget of zero.
    rate = 8 * log / np.maximum(eps * budgets, 1e-100)
    return Constants(start, rate, eps * budgets / 2)


def repaired(printed: Constants, n: int, budgets: Floats) -> tuple[Floats, Floats, Floats]:
    """Each resource's start, rate and slack, after two of this course's three repairs.

    The third is in `offer`: a buyer sees only the options that still fit.
    """
    # A resource with B ≥ n cannot run out, so it is free and never stops the sale.
    free = budgets >= n
    start = np.where(free, 0, printed.start)
    # Nor does a budget of zero stop it: 0 ≥ 0 would fire at once, with nothing sold.
    slack = np.where(free | (budgets == 0), np.inf, printed.slack)
    return start, np.where(start > 0, printed.rate, 0), slack
