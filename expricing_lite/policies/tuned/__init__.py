"""This course's practical variant of Exponential Pricing. It has no proof."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._support.arrays import Floats, check_size
from ..._support.blas import one_blas_thread
from ..._support.checks import as_count, as_number, check_kind
from ..._support.names import Budgets
from ...algorithm import best_option
from ...market import LARGEST, Run
from ...model import Requests, budgets_for
from ...till import Till
from .._scales import ROUNDING, checked, open_market
from .forecast import Forecaster

STEP, PLANS = 0.3, 24
_CROWDING = 1.7  # plans come closer together near the end, when there is little time to mend one


def tuned_pricing(
    requests: Requests,
    budgets: Budgets,
    sample: Requests,
    *,
    step: float = STEP,
    plans: int = PLANS,
    adapt: bool = True,
) -> Run:
    """The paper's price rule with this course's constants. Nothing is proved about it.

    `plans` times in the season it forecasts starting prices and a plan. In between it posts
    start · exp(δ · (sold − planned)), with δ = `step` / √(budget left). With `adapt`, the forecast
    learns from the `requests` so far, and believes the `sample` only as far as it has foretold
    them. Where stock expires it also plans more often, and reads the times if both logs have them.
    It knows the number of requests, and the sample stands for the whole sale.

    >>> bids = ep.Requests([[1], [9]] * 50, [[[1]]] * 100)
    >>> ep.tuned_pricing(bids, budgets=50, sample=bids).value
    450.0
    """
    limits, sample = checked(requests, budgets, sample)
    step, plans = as_number("step", step, least=0), as_count("plans", plans)
    forecast = Forecaster(sample, limits, requests.n, follow=adapt, weigh=adapt, expire=adapt)
    return sell_by_forecast(requests, limits, forecast, step, plans)


@one_blas_thread()
def sell_by_forecast(
    requests: Requests, budgets: Floats, forecast: Forecaster, step: float, plans: int
) -> Run:
    market = open_market(requests, budgets)
    for first, end in _stretches(requests.n, plans, forecast).items():
        left = market.limits - market.used
        start, stretch = forecast(end, left), requests[first:end]
        planned = forecast.see(stretch.values, stretch.consumption, stretch.times)
        plan = np.vstack([np.zeros(requests.m), planned])
        market.sell(start, forecast.units.rate(step, left), plan[:-1], plan[1:], first=first)
    return market.run()


class TunedSeller(Till):
    """`tuned_pricing` for `n` requests, one at a time. It is used as `Seller` is, and never stops.

    The other arguments are `tuned_pricing`'s. `excess` counts from the latest plan.

    >>> seller = ep.TunedSeller(50, sample=ep.Requests([[1], [9]] * 50, [[[1]]] * 100), n=100)
    >>> seller.offer([1], [[1]]), seller.offer([9], [[1]])
    (-1, 0)
    """

    def __init__(
        self,
        budgets: Budgets,
        sample: Requests,
        n: int,
        *,
        step: float = STEP,
        plans: int = PLANS,
        adapt: bool = True,
    ) -> None:
        check_kind("sample", sample, Requests)
        n, limits = as_count("n", n), budgets_for(sample, budgets)
        self._step, plans = as_number("step", step, least=0), as_count("plans", plans)
        check_size("the record of this sale", n, sample.k, sample.m)
        super().__init__(limits, n, sample.m, sample.resources)
        self._limits = limits * ROUNDING
        self._forecast = Forecaster(sample, limits, n, follow=adapt, weigh=adapt, expire=adapt)
        self._stretches = _stretches(n, plans, self._forecast)
        self._plan()

    @property
    def excess(self) -> Floats:
        """Sales less plan, over the requests since the latest plan."""
        return self._sold_since - self._planned_since

    @property
    @np.errstate(over="ignore")
    def prices(self) -> Floats:
        """λ = start · exp(δ · excess), which the next request will be shown."""
        return np.minimum(self._start * np.exp(self._rate * self.excess), LARGEST)

    def offer(self, values: ArrayLike, consumption: ArrayLike, time: Any = None) -> int:
        """Sell to one request, whose menu is (k,) and (k, m). Returns the option taken, or −1.

        Where stock expires and the sample has times, give each request's `time` too.
        """
        prices = self.prices
        values, consumption = self._menu(values, consumption)
        check_size("the record of this sale", self.n, len(values), self.m)
        windows = self._forecast.windows
        times = self._stamp(time, needed=windows is not None and windows.timed)
        fits = (self._sold + consumption <= self._limits).all(axis=1)
        choice = best_option(values, consumption, prices, fits)
        self._sold_since += self._record(prices, choice, values, consumption)
        self._planned_since = self._forecast.see(values[None], consumption[None], times)[0]
        if self.handled in self._stretches:
            self._plan()
        return choice

    @one_blas_thread()
    def _plan(self) -> None:
        left = self._limits - self._sold
        self._start = self._forecast(self._stretches[self.handled], left)
        self._rate = self._forecast.units.rate(self._step, left)
        self._sold_since, self._planned_since = np.zeros(self.m), np.zeros(self.m)


def _stretches(n: int, plans: int, forecast: Forecaster) -> dict[int, int]:
    """For each request before which we plan, the request before which that plan ends."""
    crowding = _CROWDING
    if forecast.windows:  # every window has an end of its own, and needs several plans
        crowding = 1
        plans = int(plans * np.clip(0.25 / (1 - forecast.windows.shut), 2, 10))
    moments = n * (1 - np.linspace(1, 0, plans + 1) ** crowding)
    return dict(pairwise(np.unique(moments.astype(int)).tolist()))
