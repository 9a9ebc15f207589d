"""One call that runs any policies on the same draws, and scores them against hindsight."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator, Mapping
from copy import deepcopy
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from .._support.arrays import Floats
from .._support.checks import as_count
from .._support.names import Budgets
from .._support.table import Summarised, Table
from ..estimates import SampleTooSmall
from ..lp import hindsight
from ..market import Run
from ..model import Instance, Requests, budgets_for, matched_sample
from ..simulate import Interval, mean_interval, seeds

# policy(requests, budgets, sample) returns a Run, or just the option given to each request.
Policy = Callable[[Requests, Floats, Requests], Run | ArrayLike]
Pair = tuple[Requests, Requests]  # (sample, live)
Source = Instance | Pair | Callable[[int], Pair]

_ROUNDING = 1e-9


@dataclass(frozen=True, repr=False, eq=False)
class Comparison(Summarised):
    """`shares[name][d]` is that policy's value on draw d, over the draw's `hindsight[d]`.

    `handled[name][d]` is the share of the requests that came before it stopped: 1 if it never did,
    and NaN if it gave only choices. `left[name][d]` is the mean share of a budget left unsold.
    `refused[name]` says why a policy could not run.
    """

    shares: dict[str, Floats]
    hindsight: Floats
    handled: dict[str, Floats] = field(default_factory=dict)
    left: dict[str, Floats] = field(default_factory=dict)
    refused: dict[str, str] = field(default_factory=dict)

    @property
    def draws(self) -> int:
        return len(self.hindsight)

    @property
    def best(self) -> str:
        return max(self.shares, key=self.mean)

    def mean(self, name: str) -> float:
        return float(self._of(name).mean())

    def interval(self, name: str) -> Interval:
        """The policy's mean share, with its 95% interval over draws."""
        return self._interval(self._of(name))

    def lead(self, name: str, over: str) -> Interval:
        """The mean of one policy's share less another's, taken draw by draw."""
        return self._interval(self._of(name) - self._of(over))

    def _of(self, name: str) -> Floats:
        if name in self.refused:
            raise ValueError(f"{name!r} could not run: {self.refused[name]}")
        if name not in self.shares:
            raise ValueError(f"no policy is called {name!r}; choose from {list(self.shares)}")
        return self.shares[name]

    def _interval(self, shares: Floats) -> Interval:
        if self.draws == 1:
            raise ValueError("one season gives no interval; use .mean(name), or more draws")
        return mean_interval(shares)

    def _summary(self) -> Table:
        best = self.best

        def cells(name: str) -> tuple[str, str]:
            if self.draws == 1:
                return f"{self.mean(name):.3f}", f"{self.mean(best) - self.mean(name):.3f}"
            lead = Interval(*(round(x, 3) + 0.0 for x in self.lead(best, name)))  # never −0
            return format(self.interval(name)), format(lead)

        rows = [
            (name, cells(name)[0], "" if name == best else cells(name)[1]) for name in self.shares
        ]
        basis = "one season, so no interval" if self.draws == 1 else f"{self.draws} draws"
        header = "policy", f"share of hindsight ({basis})", "behind the best"
        if not self.left:
            return Table(header, rows)
        ends = [(*row, self._stops(row[0]), f"{self.left[row[0]].mean():.0%}") for row in rows]
        ends += [
            (name, "could not run: the sample is too small", "", "", "") for name in self.refused
        ]
        return Table((*header, "stopped early", "stock left"), ends)

    def _stops(self, name: str) -> str:
        early = self.handled[name][self.handled[name] < 1]
        if not early.size:
            return "not known" if np.isnan(self.handled[name]).any() else "never"
        often = f"in {early.size} of {self.draws}, " if self.draws > 1 else ""
        return f"{often}after {early.mean():.1%} of requests"


def compare(
    policies: Mapping[str, Policy],
    source: Source,
    budgets: Budgets | None = None,
    *,
    draws: int = 20,
    seed: int = 0,
) -> Comparison:
    """Run each of `policies`, a dict of `policy(requests, budgets, sample)`, on the same `draws`.

    `source` is an `Instance`, a function from a `seed` to (sample, live), or one such pair of logs.
    A pair is a single draw, and gets no interval. A policy gets the `budgets` and the sample in the
    live order of resources. Its value is worked out again from its choices, and one that
    overspends is refused. Whether it looked ahead is not checked.

    >>> bids = ep.Requests([[2], [8]], [[[1]]] * 2)
    >>> ep.compare({"the first": lambda *_: [0, -1]}, (bids, bids), budgets=1).mean("the first")
    0.25
    """
    return deque(compare_by_draw(policies, source, budgets, draws=draws, seed=seed), maxlen=1)[0]


def compare_by_draw(
    policies: Mapping[str, Policy],
    source: Source,
    budgets: Budgets | None = None,
    *,
    draws: int = 20,
    seed: int = 0,
) -> Iterator[Comparison]:
    """`compare`, with the result so far after each draw."""
    if not isinstance(policies, Mapping) or not policies:
        raise ValueError('policies must be a dict of at least one, such as {"mine": my_policy}')
    if budgets is None:
        if not isinstance(source, Instance):
            raise ValueError("budgets is missing; only an Instance brings its own")
        budgets = source.budgets
    count = as_count("draws", draws) if isinstance(source, Instance) or callable(source) else 1
    outcomes: dict[str, list[Floats]] = {name: [] for name in policies}
    bounds, refused = [], {}
    for own_seed in seeds(seed, count):
        sample, live = _draw(source, own_seed)
        sample, limits = matched_sample(live, sample), budgets_for(live, budgets)
        bounds.append(hindsight(live, limits).value)
        for name in list(outcomes):
            try:
                outcomes[name].append(_audit(name, policies[name], live, limits, sample))
            except SampleTooSmall as error:  # no fault of the policy, so the others go on
                refused[name] = str(error)
                del outcomes[name]
                if not outcomes:
                    raise
        best, (got, handled, left) = (
            np.array(bounds),
            np.moveaxis(np.array([*outcomes.values()]), -1, 0),
        )
        shares = np.divide(got, best, out=np.ones_like(got), where=best > 0)
        scores, stops, stock = (
            dict(zip(outcomes, x, strict=True)) for x in (shares, handled, left)
        )
        yield Comparison(scores, best, stops, stock, refused.copy())


def _draw(source: Source, seed: int) -> Pair:
    if isinstance(source, Instance):
        return source.sample(2 * seed), source.sample(2 * seed + 1)
    pair = source(seed) if callable(source) else source
    if not isinstance(pair, tuple | list) or len(pair) != 2:
        raise ValueError(
            f"source gave a {type(pair).__name__}; pass an Instance, a pair (sample, live), "
            "or a function that makes such a pair from a seed"
        )
    return pair


def _audit(name: str, policy: Policy, live: Requests, budgets: Floats, sample: Requests) -> Floats:
    """A policy's value, `handled` and `left`. It gets copies, so it cannot spoil the next one."""
    if not callable(policy):
        raise ValueError(f"policy {name!r} is not a function; pass it without calling it")
    try:
        answer = policy(deepcopy(live), budgets.copy(), deepcopy(sample))
    except Exception as error:
        error.add_note(f"This came from policy {name!r}, called as (requests, budgets, sample).")
        raise
    try:
        run = Run.from_choices(live, answer.choices if isinstance(answer, Run) else answer)
    except ValueError as error:
        raise ValueError(f"policy {name!r} must return a Run or its choices: {error}") from error
    used = run.consumption.cumsum(axis=0)
    if len(over := np.argwhere(used > budgets * (1 + _ROUNDING))):
        i, j = over[0]
        resource = repr(live.resources[j]) if live.resources else j
        raise ValueError(
            f"policy {name!r} overspends resource {resource}: the request at index {i} takes it to "
            f"{used[i, j]:.10g}, over its budget of {budgets[j]:.10g}; offer only options that fit"
        )
    handled = 1.0 if isinstance(answer, Run) else np.nan
    if isinstance(answer, Run) and not run.values[answer.handled :].any():
        handled = answer.handled / live.n  # a break that it outlives is no stop
    left = np.maximum(1 - used[-1, budgets > 0] / budgets[budgets > 0], 0)
    return np.array([run.value, handled, left.mean() if left.size else 0])
