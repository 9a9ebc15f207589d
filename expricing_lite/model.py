"""What arrives: a sequence of requests, or the distributions that it is drawn from."""

from __future__ import annotations

from collections.abc import Sequence
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._support.arrays import Floats, Ints, as_floats, check_size
from ._support.checks import as_generator, check_kind
from ._support.compiled import compiled
from ._support.names import Budgets, named_budgets, places
from ._support.table import Summarised, Table, number, numbers
from ._support.times import as_times


class Requests(Summarised):
    """n requests, each a menu of k options over m resources.

    `values` is (n, k) and `consumption` is (n, k, m). The null option is implicit, and shorter
    menus are padded with zeros. `times` (n,) ascends; dates become days since 1899-12-30, as in
    `read_log`. `resources` names the m resources.

    >>> requests = ep.Requests(values=[[5, 8], [3, 0]], consumption=[[[1], [2]], [[1], [0]]])
    >>> requests.n, requests.k, requests.m
    (2, 2, 1)
    """

    resources_inferred = False  # whether `read_log` took a table's spare columns for resources

    def __init__(
        self,
        values: ArrayLike,
        consumption: ArrayLike,
        times: ArrayLike | None = None,
        *,
        resources: Sequence[str] | None = None,
    ) -> None:
        self.consumption = as_floats("consumption", consumption, "n, k, m")
        self.values = as_floats("values", values, "n, k")
        self.n, self.k, self.m = self.consumption.shape
        if self.values.shape != (self.n, self.k):
            raise ValueError(
                f"values has shape {self.values.shape}, but consumption has shape "
                f"{self.consumption.shape}; make them (n, k) and (n, k, m) with the same n and k"
            )
        self.times = None if times is None else as_times(times)
        if self.times is not None and len(self.times) != self.n:
            raise ValueError(f"times has {len(self.times)} entries; give {self.n}, one a request")
        if self.times is not None and (np.diff(self.times) < 0).any():
            raise ValueError("times must ascend; sort the requests by time")
        self.resources = None if resources is None else list(resources)
        if self.resources is not None and len(self.resources) != self.m:
            raise ValueError(
                f"resources has {len(self.resources)} names; give {self.m}, one a resource"
            )

    def __len__(self) -> int:
        return self.n

    def __getitem__(self, which: slice | Ints | NDArray[np.bool_]) -> Requests:
        """The requests picked by a slice, a mask or ascending indices."""
        times = None if self.times is None else self.times[which]
        part = Requests(
            self.values[which], self.consumption[which], times, resources=self.resources
        )
        part.resources_inferred = self.resources_inferred
        return part

    def _summary(self) -> Table:
        rows = [
            ("requests n", f"{self.n:,}"),
            ("options k", str(self.k)),
            ("resources m", str(self.m)),
            ("highest value", number(self.values.max())),
        ]
        return Table(("Requests", ""), rows)


def budgets_for(requests: Requests, budgets: Budgets) -> Floats:
    """The budgets as an array, in the order of the requests' resources."""
    check_kind("requests", requests, Requests)
    if isinstance(budgets, Real):
        check_one_budget(requests)
    return named_budgets(budgets, requests.resources, requests.m)


def check_one_budget(requests: Requests) -> None:
    """One budget for all would ration a column of keys or days too, and nobody would see it."""
    if requests.resources_inferred and requests.m > 1:
        raise ValueError(
            f"one budget was given for all of the columns {requests.resources}, but some may not "
            "be resources. If all are, read the log with resources='all'. If not, name those that "
            f"are, by deleting the others from resources={requests.resources}; a clock goes in "
            "time=, a key that several rows share in request=. Or give the budgets by name"
        )


def matched_sample(requests: Requests, sample: Requests) -> Requests:
    """The sample, with its resources in the order of the requests' own."""
    check_kind("requests", requests, Requests)
    check_kind("sample", sample, Requests)
    if sample.resources and requests.resources and sample.resources != requests.resources:
        order = places(sample.resources, requests.resources, "sample", "requests")
        consumption = sample.consumption.take(order, axis=2)
        return Requests(sample.values, consumption, sample.times, resources=requests.resources)
    if sample.m != requests.m:
        raise ValueError(
            f"sample has {sample.m} resources, but requests has {requests.m}; "
            "give both the same resources"
        )
    return sample


class Instance(Summarised):
    """Known distributions: request i is of type t with probability `probabilities[i, t]`.

    `types` holds the K menus, and `budgets` is one number, m of them, or a dict by name. A row's
    shortfall from 1 is the chance that nobody comes. For a long horizon, pass `repeats`: row r
    then stands for `repeats[r]` consecutive requests.

    >>> types = ep.Requests([[4], [10]], [[[1]]] * 2)
    >>> ep.Instance(types, [[1, 0], [0, 1]], budgets=1, repeats=[2, 1]).sample().values.ravel()
    array([ 4.,  4., 10.])
    """

    def __init__(
        self,
        types: Requests,
        probabilities: ArrayLike,
        budgets: Budgets,
        *,
        repeats: ArrayLike | None = None,
    ) -> None:
        check_kind("types", types, Requests)
        self.types = types
        self.probabilities = as_floats("probabilities", probabilities, "n, K")
        self.budgets = budgets_for(types, budgets)
        rows, columns = self.probabilities.shape
        if columns != types.n:
            raise ValueError(f"probabilities has {columns} columns; give {types.n}, one a type")
        totals = self.probabilities.sum(axis=1)
        if totals.max() > 1 + 1e-9:
            raise ValueError(
                f"probabilities[{totals.argmax()}] sums to {totals.max():.10g}; "
                "scale each row so that it sums to at most 1"
            )
        counts = np.ones(rows) if repeats is None else as_floats("repeats", repeats, "rows")
        if len(counts) != rows or (counts % 1).any() or not counts.any():
            raise ValueError(f"repeats must be {rows} whole numbers, one a row, not all zero")
        self.n, self.m = int(counts.sum()), types.m
        check_size("a sample of this instance", self.n, types.k, types.m)
        self.repeats = counts.astype(np.int64)

    def sample_types(self, seed: int = 0) -> Ints:
        """The type of each request in `sample(seed)`; K, one past the last, means nobody came."""
        uniforms = as_generator(seed).random(self.n)
        cdfs = np.pad(self.probabilities, [(0, 0), (0, 1)], constant_values=1).cumsum(axis=1)
        return _invert(cdfs, self.repeats, uniforms)

    def sample(self, seed: int = 0) -> Requests:
        """One independent draw from each distribution. An absent request has an empty menu."""
        drawn = self.sample_types(seed)
        values, consumption = (
            np.concatenate([array, np.zeros_like(array[:1])]).take(drawn, axis=0)
            for array in (self.types.values, self.types.consumption)
        )
        return Requests(values, consumption, resources=self.types.resources)

    def _summary(self) -> Table:
        rows = [
            ("requests n", f"{self.n:,}"),
            ("types K", f"{self.types.n:,}"),
            ("resources m", str(self.m)),
            ("budgets", numbers(self.budgets)),
        ]
        return Table(("Instance", ""), rows)


@compiled
def _invert(cdfs: Floats, repeats: Ints, uniforms: Floats) -> Ints:
    """Inverse-transform sampling. Row r of `cdfs` reaches 1, and is used `repeats[r]` times."""
    drawn = np.empty(len(uniforms), np.int64)
    first = 0
    for row in range(len(cdfs)):
        cdf = cdfs[row]
        # Where each slice of [0, 1) begins in the row, so that a search takes a step or two.
        slices = 1 << int(np.log2(1 + min(repeats[row], 4 * len(cdf))))
        begins = np.zeros(slices + 1, np.int64)
        for end in cdf:
            begins[int(min(np.ceil(end * slices), slices))] += 1
        for each in range(slices):
            begins[each + 1] += begins[each]
        for i in range(first, first + repeats[row]):
            place = begins[int(uniforms[i] * slices)]
            place += cdf[place] <= uniforms[i]  # the first step, with no branch to mispredict
            while cdf[place] <= uniforms[i]:
                place += 1
            drawn[i] = place
        first += repeats[row]
    return drawn
