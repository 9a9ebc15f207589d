"""The posted-price loop, written once: post prices, let the buyer choose, update, perhaps stop."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._support.arrays import Floats, Ints, cumulative
from ._support.compiled import compiled, inlined
from ._support.table import Summarised, Table, number, numbers
from ._support.times import as_dates
from .model import Requests
from .rules import Rule, as_rule, compiled_rule, evaluate, exponential

NULL = -1
LARGEST = float(np.finfo(np.float64).max)


@dataclass(frozen=True, repr=False, eq=False)
class Run(Summarised):
    """What a policy did, in arrays with a row for each of the n requests.

    `choices` is −1 for the null option, and `prices` is NaN where none stood. `stopped_at` is the
    index of the request that fired the stop. A run of Algorithm 1 also has its cumulative `plan`,
    (n + 1, m), and its `slack`, (m,): the excess at which each resource stops the sale. If one
    did, `stop_prices`, (m,), are the prices at that excess.

    >>> run = ep.Run.from_choices(ep.Requests([[4], [10]], [[[1]]] * 2), [-1, 0], [[7], [7]])
    >>> run.value, run.revenue, run.utility
    (10.0, 7.0, 3.0)
    """

    choices: Ints
    values: Floats
    consumption: Floats
    prices: Floats
    stopped_at: int | None = None
    resources: Sequence[str] | None = None
    times: Floats | None = None
    plan: Floats | None = None
    slack: Floats | None = None
    stop_prices: Floats | None = None

    @classmethod
    def from_choices(
        cls,
        requests: Requests,
        choices: ArrayLike,
        prices: ArrayLike | None = None,
        stopped_at: int | None = None,
    ) -> Run:
        """The run of a policy of your own, from the option that it gave each request."""
        picks = np.asarray(choices)
        if picks.shape != (requests.n,) or not np.isin(picks, range(NULL, requests.k)).all():
            raise ValueError(
                f"choices must be {requests.n} whole numbers from -1 (null) to {requests.k - 1}"
            )
        shape = (requests.n, requests.m)
        posted = np.full(shape, np.nan) if prices is None else np.asarray(prices, dtype=float)
        if posted.shape != shape:
            raise ValueError(f"prices has shape {posted.shape}; give it shape {shape}")
        picks = picks.astype(np.int64)
        rows, served = np.arange(requests.n), picks != NULL
        values = requests.values[rows, picks] * served
        consumption = requests.consumption[rows, picks] * served[:, None]
        return cls(
            picks, values, consumption, posted, stopped_at, requests.resources, requests.times
        )

    @property
    def value(self) -> float:
        return float(self.values.sum())

    @property
    def revenue(self) -> float:
        """What the buyers paid in all."""
        return float(np.nansum(self.prices * self.consumption))

    @property
    def utility(self) -> float:
        """What the buyers kept: value less revenue."""
        return self.value - self.revenue

    @property
    def handled(self) -> int:
        """How many requests came up to the stop, with the one that fired it; n if none did."""
        return len(self.values) if self.stopped_at is None else self.stopped_at + 1

    @property
    def excess(self) -> Floats:
        """Sales less plan, (n + 1, m). Row i is for the first i requests, and sets `prices[i]`."""
        if self.plan is None:
            raise AttributeError("this run has no excess, since its policy kept no single plan")
        return cumulative(self.consumption) - self.plan

    def plot(self, ax: Any = None) -> Any:
        """Draw the prices through the sale, on matplotlib axes, which are returned."""
        from .plot import plot_run  # matplotlib is slow to import

        return plot_run(self, ax)

    def to_frame(self, *, dates: bool = False) -> Any:
        """A pandas DataFrame, one row a request: its choice and value, the prices, and its use.

        With `dates`, the times are the log's dates (in UTC, if it had zones), not days since 1899.
        """
        times = as_dates(self.times) if dates else self.times
        import pandas  # here, since it is slow to import

        names = list(self.resources or range(self.prices.shape[1]))
        columns: dict[str, ArrayLike] = {} if times is None else {"time": times}
        columns |= {"choice": self.choices, "value": self.values}
        labels = [f"{kind} of {name}" for kind in ("price", "use") for name in names]
        amounts = pandas.DataFrame(np.hstack([self.prices, self.consumption]), columns=labels)
        return pandas.DataFrame(columns).join(amounts).rename_axis("request")

    def _summary(self) -> Table:
        stop = "never" if self.stopped_at is None else f"at index {self.stopped_at:,}"
        rows = [
            ("value", number(self.value)),
            ("utility", number(self.utility)),
            ("revenue", number(self.revenue)),
            ("served", f"{np.count_nonzero(self.choices != NULL):,} of {len(self.choices):,}"),
            ("consumed", numbers(self.consumption.sum(axis=0))),
            ("stopped", stop),
        ]
        return Table(("Run", ""), rows)


class Update(IntEnum):
    """How a price answers its resource's excess, which is sales less plan."""

    BY_RULE = 0  # start · rule(rate · excess); a rate of 0 holds prices fixed
    NORMALISED = 1  # exponential, and rescaled so that the prices keep their starting sum
    ADDITIVE = 2  # a step of rate · (change in excess), floored at zero


class Market:
    """A sale in progress. A policy calls `sell` on one stretch of requests after another.

    Requests that no call covers are shown no price and take nothing. With `enforce_budgets`
    off, buyers are also offered options that no longer fit. Given `drawn`, the i-th to come is
    `requests[drawn[i]]`, so a long sale to few types of buyer need not be written out.
    """

    def __init__(
        self,
        requests: Requests,
        budgets: Floats,
        enforce_budgets: bool = True,
        *,
        drawn: Ints | None = None,
    ) -> None:
        if drawn is not None and not 0 <= drawn.min() <= drawn.max() < requests.n:
            raise ValueError(f"drawn must hold indices from 0 to {requests.n - 1}")
        self.requests, self._drawn = requests, drawn
        n, m = requests.n if drawn is None else len(drawn), requests.m
        self.limits = budgets if enforce_budgets else np.full(m, np.inf)
        self.used = np.zeros(m)
        self.choices = np.full(n, NULL, dtype=np.int64)
        self.values = np.zeros(n)
        self.consumption = np.zeros((n, m))
        self.prices = np.full((n, m), np.nan)
        self.stopped_at: int | None = None
        self._stop_prices: Floats | None = None

    def sell(
        self,
        start: ArrayLike,
        rate: ArrayLike,
        plan_before: Floats,
        plan_after: Floats,
        *,
        first: int = 0,
        slack: ArrayLike = np.inf,
        rule: Rule | str = exponential,
        update: Update = Update.BY_RULE,
    ) -> None:
        """Post prices to the `len(plan_before)` requests from index `first` on.

        Row i of the two plans is what this stretch should have sold before and after its i-th
        request. The stretch ends early once some resource is `slack` ahead of `plan_after`.
        """
        m, span = self.requests.m, slice(first, first + len(plan_before))
        # The compiled loop checks no bounds.
        if not plan_before.shape == plan_after.shape == self.prices[span].shape:
            raise ValueError(f"each plan must have shape {self.prices[span].shape}")
        starts, rates, slacks = (np.full(m, x, dtype=float) for x in (start, rate, slack))
        plans = (np.require(plan, float, ["C", "W"]) for plan in (plan_before, plan_after))
        rule, reach = as_rule(rule), np.array([np.inf, -np.inf])
        stop, bad_x = _sell(
            self.requests.values,
            self.requests.consumption,
            np.arange(span.start, span.stop) if self._drawn is None else self._drawn[span],
            self.limits,
            int(update),
            None if rule is exponential else compiled_rule(rule),
            starts,
            rates,
            *plans,
            slacks,
            reach,
            self.used,
            self.choices[span],
            self.values[span],
            self.consumption[span],
            self.prices[span],
        )
        if not np.isnan(bad_x):
            evaluate(rule, bad_x)  # Python can say what went wrong
            raise ValueError(f"once compiled, the rule fails at x = {bad_x:g}; use ep.Seller")
        if reach[0] <= reach[1]:  # where math.sqrt raises, machine code has a NaN that max() hides
            evaluate(rule, np.linspace(reach[0], reach[1], 9))
        if stop >= 0 and self.stopped_at is None:
            self.stopped_at = first + stop
            self._stop_prices = prices_on_line(rule, starts, rates, slacks)

    def run(self, plan: Floats | None = None, slack: Floats | None = None) -> Run:
        outcome = self.choices, self.values, self.consumption, self.prices, self.stopped_at
        line = (None, None) if slack is None else (slack, self._stop_prices)
        return Run(*outcome, self.requests.resources, self.requests.times, plan, *line)


@np.errstate(all="ignore")
def prices_on_line(rule: Rule, start: Floats, rate: Floats, slack: Floats) -> Floats:
    """The prices at an excess of `slack`. NaN for a resource with no line."""
    prices, has_line = np.full(len(start), np.nan), np.isfinite(slack)
    with suppress(ValueError):  # these are never posted, so the rule need not work there
        prices[has_line] = start[has_line] * evaluate(rule, (rate * slack)[has_line])
    return np.minimum(prices, LARGEST)


@compiled
def _sell(
    values: Floats,
    consumption: Floats,
    menus: Ints,
    limits: Floats,
    update: int,
    rule: Rule | None,
    start: Floats,
    rate: Floats,
    plan_before: Floats,
    plan_after: Floats,
    slack: Floats,
    reach: Floats,
    used: Floats,
    choices: Ints,
    gained: Floats,
    taken: Floats,
    prices: Floats,
) -> tuple[int, float]:
    """Fill the last six arrays. A `rule` of None is the exponential, which needs no pointer.

    `reach` gets the lowest and the highest x that any other rule was given.
    Returns the index that fired the stop, or −1; and the x at which the rule failed, or NaN.
    """
    m = len(start)
    sold, last_excess, price = np.zeros(m), np.zeros(m), start.copy()
    for i, menu in enumerate(menus):
        # 1. Post prices. They depend on earlier requests only.
        for j in range(m):
            excess = sold[j] - plan_before[i, j]
            if update == Update.BY_RULE and start[j]:
                x = rate[j] * excess
                factor = np.exp(x) if rule is None else rule(x)
                if rule is not None:
                    reach[0], reach[1] = min(reach[0], x), max(reach[1], x)
                    if not factor >= 0:
                        return -1, x
                price[j] = min(start[j] * factor, LARGEST)  # so that price × 0 is never NaN
            elif update == Update.ADDITIVE:
                price[j] = max(price[j] + rate[j] * (excess - last_excess[j]), 0.0)
            last_excess[j] = excess
        if update == Update.NORMALISED:
            _normalise(start, rate, last_excess, price)
        for j in range(m):
            prices[i, j] = price[j]

        # 2. The buyer chooses.
        best = favourite(values, consumption, menu, price, used, limits)
        if best != NULL:
            choices[i], gained[i] = best, values[menu, best]
            for j in range(m):
                taken[i, j] = consumption[menu, best, j]
                sold[j] += taken[i, j]
                used[j] += taken[i, j]

        # 3. Stop if some resource has run too far ahead of its plan.
        for j in range(m):
            if sold[j] >= plan_after[i, j] + slack[j]:
                return i, np.nan
    return -1, np.nan


@inlined
def favourite(
    values: Floats, consumption: Floats, menu: int, price: Floats, used: Floats, limits: Floats
) -> int:
    """The best option of that menu that fits. Ties go to null, then to the lowest index."""
    _, k, m = consumption.shape
    best, best_utility = NULL, 0.0
    for option in range(k):
        cost = 0.0
        for j in range(m):
            cost += price[j] * consumption[menu, option, j]
        if values[menu, option] - cost > best_utility:
            fits = True
            for j in range(m):
                fits &= used[j] + consumption[menu, option, j] <= limits[j]
            if fits:
                best, best_utility = option, values[menu, option] - cost
    return best


@compiled
def _normalise(start: Floats, rate: Floats, excess: Floats, price: Floats) -> None:
    """Hedge's weights, with the largest exponent shifted to 0 so that their sum stays positive."""
    top, total, wanted = -np.inf, 0.0, 0.0
    for j in range(len(price)):
        wanted += start[j]
        if start[j] > 0:
            top = max(top, rate[j] * excess[j])
    for j in range(len(price)):
        price[j] = start[j] * np.exp(rate[j] * excess[j] - top) if start[j] > 0 else 0.0
        total += price[j]
    for j in range(len(price)):  # array arithmetic would take numba most of a second to compile
        price[j] *= wanted / total if total > 0 else 1
