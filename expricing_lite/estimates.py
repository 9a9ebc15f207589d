"""The two things Algorithm 1 is told in advance: a rough size of Opt, and a plan of consumption."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike

from ._support.arrays import Floats, Ints, as_floats, cumulative
from ._support.checks import as_count, as_eps, as_generator, as_number, check_kind
from ._support.names import Budgets, places
from ._support.table import Summarised, Table, number, numbers
from ._support.times import as_times
from .lp import sample_lp, solve_by_type
from .model import Instance, Requests, budgets_for
from .plan import carry_plan, on_clock, plan_by_now, read_between


class SampleTooSmall(ValueError):
    """The sample has too few requests for Claim 3.8's estimate of Opt."""


class Estimates(Summarised):
    """Definition 2.2's inputs: `opt`, the planned `consumption` (n, m), and the slack `beta`.

    `opt` may be rough, since it only sets the starting price. If `resources` or a DataFrame names
    the plan's columns, they are matched to the requests' by name.

    >>> ep.Estimates(opt=10, consumption=[[0.5], [0.25]]).consumption.sum(axis=0)
    array([0.75])
    """

    def __init__(
        self,
        opt: float,
        consumption: ArrayLike,
        beta: float = 1.0,
        *,
        resources: Sequence[str] | None = None,
    ) -> None:
        self.opt = as_number("opt", opt, least=0)
        self.consumption = as_floats("consumption", consumption, "n, m")
        self.beta = as_number("beta", beta, least=1)
        columns = list(getattr(consumption, "columns", ()))
        if resources is None and any(isinstance(name, str) for name in columns):
            resources = columns
        self.resources = None if resources is None else list(resources)
        if self.resources is not None and len(self.resources) != self.consumption.shape[1]:
            raise ValueError(f"resources has {len(self.resources)} names; give one a column")

    def plan_for(self, requests: Requests) -> Floats:
        """The cumulative plan, (n + 1, m): row i is what the first i requests should use."""
        if self.resources and requests.resources and self.resources != requests.resources:
            order = places(self.resources, requests.resources, "estimates", "requests")
            return self._carry(requests).take(order, axis=1)
        if self.consumption.shape[1] != requests.m:
            raise ValueError(
                f"estimates cover {self.consumption.shape[1]} resources, but requests use "
                f"{requests.m}; make the estimates from the same resources"
            )
        return self._carry(requests)

    def _check_budgets(self, requests: Requests, budgets: Budgets) -> None:
        """Only learned estimates know which budgets they were made for."""

    def _carry(self, requests: Requests) -> Floats:
        return self._plan_of_length(requests.n)

    def _plan_of_length(self, n: int) -> Floats:
        if len(self.consumption) != n:
            raise ValueError(
                f"estimates cover {len(self.consumption)} requests, but there are {n}; "
                "give a row for each, or use learn_estimates, whose plan fits any length"
                + ("; to sell to one request at a time, use ep.Seller" if n == 1 else "")
            )
        return cumulative(self.consumption)

    def _timetable(self, period: ArrayLike | None) -> Callable[[Floats], Floats] | None:
        """From the live times so far to the plan so far; None if the plan goes by position."""
        return None

    def _opt_text(self) -> str:
        return f"{number(self.opt)} (it may be rough: it only sets the starting price)"

    def _summary(self) -> Table:
        rows = [
            ("estimate of Opt", self._opt_text()),
            ("β", number(self.beta)),
            ("requests n", f"{len(self.consumption):,}"),
            ("planned in all", numbers(self.consumption.sum(axis=0))),
        ]
        return Table(("Estimates", ""), rows)


class _LearnedEstimates(Estimates):
    """Estimates from a sample, which need not be as long as the live sequence."""

    def __init__(self, opt: float, consumption: Floats, sample: Requests, budgets: Floats) -> None:
        super().__init__(opt, consumption, resources=sample.resources)
        self._times, self._budgets = sample.times, budgets

    def _check_budgets(self, requests: Requests, budgets: Budgets) -> None:
        """Refuse one plain list that has been given for two orders of the resources."""
        if not (self.resources and requests.resources) or hasattr(budgets, "items"):
            return
        planned = self._budgets[places(self.resources, requests.resources, "estimates", "requests")]
        limits = budgets_for(requests, budgets)
        if (limits == self._budgets).all() and (limits != planned).any():
            raise ValueError(
                f"the same list of budgets was given for the sample's resources {self.resources} "
                f"and for the requests' {requests.resources}; pass the budgets as a dict, by name"
            )

    def _carry(self, requests: Requests) -> Floats:
        return carry_plan(self.consumption, self._times, requests)

    def _plan_of_length(self, n: int) -> Floats:
        rows = np.linspace(0, len(self.consumption), n + 1)
        return read_between(cumulative(self.consumption), rows)

    def _timetable(self, period: ArrayLike | None) -> Callable[[Floats], Floats] | None:
        if self._times is None:
            return None
        if period is None or np.shape(period) != (2,) or np.diff(ends := as_times(period)) < 0:
            raise ValueError(
                "the sample has times, so give period=(first, last), the times at which this sale "
                "opens and closes, and then each request's time= in offer; if they have none, "
                "learn from Requests(sample.values, sample.consumption)"
            )
        times = on_clock(self._times, ends)
        return None if times is None else partial(plan_by_now, cumulative(self.consumption), times)

    def _opt_text(self) -> str:
        return f"{number(self.opt)} (one high bid, so meant to be far below Opt)"


class TabledEstimates(Estimates):
    """A plan kept small: request i is to use `usage[rows[i]]`. `prices` are its LP's duals."""

    def __init__(
        self, opt: float, usage: Floats, rows: Ints, prices: Floats, resources: list[str] | None
    ) -> None:
        self.opt, self.beta, self.resources = opt, 1.0, resources
        self.usage, self.prices = usage, prices
        self.rows = rows.astype(np.min_scalar_type(len(usage)), copy=False)

    def planned(self, span: slice) -> Floats:
        """`consumption[span]`, without writing out the rest."""
        return self.usage.take(self.rows[span], axis=0)

    @cached_property
    def consumption(self) -> Floats:  # type: ignore[override]
        return self.planned(slice(None))


def exact_estimates(instance: Instance, eps: float) -> TabledEstimates:
    """Corollary 2.4: plan to follow the `instance`'s configuration LP on budgets (1 − `eps`)B.

    Opt itself is an expectation of integer programs, so that LP's value stands in for it.

    >>> instance = ep.Instance(ep.Requests([[9]], [[[1]]]), [[1]] * 4, budgets=2)
    >>> ep.exact_estimates(instance, eps=0.5).opt
    9.0
    """
    check_kind("instance", instance, Instance)
    types, repeats, chances = instance.types, instance.repeats, instance.probabilities
    lp = solve_by_type(types, repeats @ chances, (1 - as_eps(eps)) * instance.budgets)
    rows = np.arange(len(repeats), dtype=np.min_scalar_type(len(repeats))).repeat(repeats)
    return TabledEstimates(lp.value, chances @ lp.consumption, rows, lp.prices, types.resources)


def learn_by_type(types: Requests, drawn: Ints, budgets: Floats, eps: float) -> TabledEstimates:
    """`learn_estimates` from the sample `types[drawn]`, which is too long to write out."""
    counts = np.bincount(drawn, minlength=types.n)
    lp = solve_by_type(types, counts, (1 - eps) * budgets)
    enough = types[np.arange(types.n).repeat(counts.clip(max=opt_rank(eps)))]
    opt = estimate_opt(enough, eps)
    return TabledEstimates(opt, lp.consumption, drawn, lp.prices, types.resources)


def learn_estimates(
    sample: Requests,
    budgets: Budgets,
    eps: float,
    parts: int = 1,
    seed: int = 0,
    *,
    allow_zero: bool = False,
) -> Estimates:
    """Section 3: both estimates from one `sample`, split at random by `seed` into D = `parts`.

    Each part plans for its share of (1 − `eps`) · `budgets`. The estimate of Opt is the ⌈3/ε⌉-th
    highest bid, so it is meant to be far below Opt. A sample with fewer bids is refused, unless
    `allow_zero`.

    >>> sample = ep.Requests([[bid] for bid in range(1, 11)], [[[1]]] * 10)
    >>> ep.learn_estimates(sample, budgets=4, eps=0.5).opt
    5.0
    """
    check_kind("sample", sample, Requests)
    limits, partition = budgets_for(sample, budgets), random_partition(sample.n, parts, seed)
    opt = estimate_opt(sample, eps)
    if opt == 0 and not allow_zero:
        raise SampleTooSmall(
            f"the sample has fewer than ⌈3/ε⌉ = {opt_rank(eps)} requests of positive value, so the "
            "estimate of Opt and every price would be 0; use a longer sample or a larger eps, "
            "or pass allow_zero=True to see that happen"
        )
    plan = plan_from_parts(sample, limits, eps, partition)
    return _LearnedEstimates(opt, plan, sample, limits)


def random_partition(n: int, parts: int, seed: int = 0) -> Ints:
    """The part of each request. Sizes differ by one at most, as if padded with empty requests."""
    parts, generator = as_count("parts", parts), as_generator(seed)
    if parts > n:
        raise ValueError(f"parts is {parts}, but there are only {n} requests; use at most {n}")
    return generator.permutation(n) % parts if parts > 1 else np.zeros(n, dtype=np.int64)


def plan_from_parts(sample: Requests, budgets: Floats, eps: float, partition: Ints) -> Floats:
    """Each request's consumption in its own part's sample LP, (n, m).

    Lemma 3.6 needs the parts to be independent, so no solve may start from another's answer.
    """
    parts = int(partition.max()) + 1
    if parts == 1:
        return sample_lp(sample, budgets, eps).consumption
    plan = np.empty((sample.n, sample.m))
    by_part = np.argsort(partition, kind="stable")
    for members in np.split(by_part, np.bincount(partition).cumsum()[:-1]):
        plan[members] = sample_lp(sample[members], budgets, eps, parts).consumption
    return plan


def opt_rank(eps: float) -> int:
    """⌈3/ε⌉, the rank that the proof of Claim 3.8 needs."""
    return math.ceil(round(3 / as_eps(eps), 9))


def estimate_opt(sample: Requests, eps: float) -> float:
    """Claim 3.8: the ⌈3/ε⌉-th largest of the requests' best values, or 0 if there is none."""
    rank = opt_rank(eps)
    if rank > sample.n:
        return 0.0
    best = np.maximum.reduce(list(sample.values.T))  # far quicker than max(axis=1) on short rows
    return float(np.partition(best, -rank)[-rank])
