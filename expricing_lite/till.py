"""The bookkeeping of a seller that takes one request at a time."""

import copy
from collections.abc import Sequence
from operator import length_hint
from typing import Any, Self

import numpy as np

from ._support.arrays import Floats, as_floats, check_size
from ._support.names import Budgets, labelled, named_budgets
from ._support.table import Summarised, Table, number, numbers
from ._support.times import as_times
from .market import NULL, Run


class Till(Summarised):
    """Checks each menu and records each sale."""

    def __init__(self, budgets: Budgets, n: int, m: int, resources: Sequence[str] | None) -> None:
        check_size("the record of this sale", n, m)
        self.n, self.m, self.resources = n, m, resources
        self.handled = 0
        self.stopped_at: int | None = None
        self._budgets = named_budgets(budgets, resources, m).copy()
        self._sold = np.zeros(m)
        self._times: Floats | None = None
        self._period: Floats | None = None
        self._planned: Floats | None = None
        self._slack: Floats | None = None
        self._stop_prices: Floats | None = None
        self._columns: tuple[Any, ...]
        self._columns = np.full(n, NULL), np.zeros(n), np.zeros((n, m)), np.zeros((n, m))

    @property
    def stopped(self) -> bool:
        return self.stopped_at is not None

    @property
    def sold(self) -> Floats:
        return self._sold.copy()

    @property
    def left(self) -> Floats:
        return self._budgets - self._sold

    def run(self) -> Run:
        """The sale so far. Later offers do not change it."""
        choices, values, consumption, prices = (x[: self.handled].copy() for x in self._columns)
        times = None if self._times is None else self._times[: self.handled].copy()
        plan = None if self._planned is None else self._planned[: self.handled + 1].copy()
        outcome = choices, values, consumption, prices, self.stopped_at
        line = copy.copy(self._slack), copy.copy(self._stop_prices)
        return Run(*outcome, self.resources, times, plan, *line)

    def _menu(self, values: Any, consumption: Any) -> tuple[Floats, Floats]:
        """The next request's menu, as arrays. Call it before changing anything."""
        if self.handled == self.n:
            raise ValueError(
                f"this seller was made for n = {self.n:,} requests, and has had them all; "
                "make one with a larger n"
            )
        if self._is_plain(values, consumption):
            return values, consumption
        if hasattr(consumption, "columns"):
            import narwhals  # here, since few sales need it

            consumption = narwhals.from_native(consumption, eager_only=True).rows(named=True)
        if isinstance(consumption, list | tuple):
            consumption = [labelled("consumption", x, self.resources, self.m) for x in consumption]
        if length_hint(values, 1) == length_hint(consumption, 1) == 0:  # nobody came
            return np.zeros(1), np.zeros((1, self.m))
        values = as_floats("values", values, "k")
        consumption = as_floats("consumption", consumption, "k, m")
        if consumption.shape != (len(values), self.m):
            raise ValueError(
                f"consumption has shape {consumption.shape}; give it shape "
                f"{len(values), self.m}: a row for each value, and a column for each resource"
            )
        return values, consumption

    def _is_plain(self, values: Any, consumption: Any) -> bool:
        """A quick pass for sound arrays: the full checks cost more than the sale."""
        if not all(type(x) is np.ndarray and x.dtype == float for x in (values, consumption)):
            return False
        if values.ndim != 1 or consumption.shape != (values.size, self.m):
            return False
        entries = values.tolist() + consumption.ravel().tolist()
        return min(entries, default=-1) >= 0 and sum(entries) < np.inf  # NaN fails too

    def _stamp(self, time: Any, needed: bool) -> Floats | None:
        """Record the next request's time, and return it as an array. Call it after other checks."""
        i = self.handled
        if needed and time is None:
            raise ValueError(
                "this seller follows the sample's clock, so give offer each request's time=; "
                "if they have none, use Requests(sample.values, sample.consumption) as the sample"
            )
        if i and (time is None) != (self._times is None):
            raise ValueError("only some of the requests have a time; give one to all or to none")
        if time is None:
            return None
        if np.ndim(time):
            raise ValueError("time must be one number or date, for this request")
        stamp = as_times([time])
        if self._period is not None and not self._period[0] <= stamp[0] <= self._period[-1]:
            raise ValueError(f"time {time} is outside period=; give one that spans the whole sale")
        if self._times is None:
            self._times = np.zeros(self.n)
        elif stamp[0] < self._times[i - 1]:
            raise ValueError(f"time {time} is before the last request's; offer them in order")
        self._times[i] = stamp[0]
        return stamp

    def _record(self, prices: Floats, choice: int, values: Floats, consumption: Floats) -> Floats:
        """Returns what the request took."""
        choices, gained, taken, posted = self._columns
        i = self.handled
        posted[i] = prices
        if choice != NULL:
            choices[i], gained[i], taken[i] = choice, values[choice], consumption[choice]
            self._sold += taken[i]
        self.handled += 1
        return taken[i]

    def __copy__(self) -> Self:
        """A shallow copy would write in the same record."""
        return copy.deepcopy(self)

    def _summary(self) -> Table:
        rows = [
            ("requests", f"{self.handled:,} of {self.n:,}"),
            ("value", number(self.run().value)),
            ("left", numbers(self.left)),
            ("stopped", "yes" if self.stopped else "no"),
        ]
        return Table((type(self).__name__, ""), rows)
