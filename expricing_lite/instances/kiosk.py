"""A market simple enough that its LP and its Opt have closed forms."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy
from scipy.special import ndtri

from .._support.arrays import Floats
from .._support.binomial import expected_sales
from .._support.checks import as_count, as_eps, as_number
from ..estimates import Estimates
from ..model import Instance, Requests

_BUYERS_PER_UNIT = 4
_TYPES = 64
# Evenly spaced quantiles of a lognormal with median 1, from about 11 down to about 0.09.
VALUES = np.exp(-ndtri((np.arange(_TYPES) + 0.5) / _TYPES))


@dataclass(frozen=True)
class Kiosk:
    """B units for 4B ordinary buyers, who each want one unit at a value drawn from `VALUES`.

    At half time come `burst` further requests. Each, independently and with probability
    `chance`, bids `bid` for one unit. The estimates know nothing of them.

    With `m` items there are m times the ordinary buyers. Each wants one item, at random, and each
    item is worth half the one before. The burst wants the first.
    """

    budget: int
    burst: int = 0
    bid: float = 100.0
    chance: float = 1.0
    m: int = 1

    def __post_init__(self) -> None:
        as_count("budget", self.budget)
        as_count("m", self.m)
        as_count("burst", self.burst, least=0)
        as_number("bid", self.bid, least=float(np.ceil(VALUES[0])))
        if not 0 <= self.chance <= 1:
            raise ValueError(f"chance is {self.chance!r}; use a probability from 0 to 1")

    @property
    def n(self) -> int:
        return self._ordinary + self.burst

    @property
    def _ordinary(self) -> int:
        return _BUYERS_PER_UNIT * self.budget * self.m

    @property
    def _worth(self) -> Floats:
        return np.exp2(-np.arange(self.m, dtype=np.float64))

    @cached_property
    def instance(self) -> Instance:
        kinds = _TYPES * self.m
        values = np.append(np.outer(self._worth, VALUES), self.bid)[:, None]
        wants = np.eye(self.m)[np.append(np.arange(kinds) // _TYPES, 0), None]
        names = [f"item {j + 1}" for j in range(self.m)] if self.m > 1 else None
        types = Requests(values, wants, resources=names)
        ordinary = np.append(np.full(kinds, 1 / kinds), 0)
        burst = np.append(np.zeros(kinds), self.chance)
        half = self._ordinary // 2
        repeats = [half, self.burst, half]
        return Instance(types, [ordinary, burst, ordinary], self.budget, repeats=repeats)

    def solution(self, eps: float) -> tuple[float, Floats]:
        """The best solution of LP((1 − ε)B) that skips the burst.

        Returns its value, and what it gives a request before, in and after the burst.
        """
        units, each_type = (1 - as_eps(eps)) * self.budget, _BUYERS_PER_UNIT * self.budget / _TYPES
        served = np.clip(units - each_type * np.arange(_TYPES), 0, each_type)
        paces = np.outer([1, 0, 1], np.full(self.m, units / self._ordinary))
        return float(served @ VALUES * self._worth.sum()), paces

    def estimates(self, eps: float) -> Estimates:
        value, paces = self.solution(eps)
        return Estimates(value, paces.repeat(self.instance.repeats, axis=0))

    @cached_property
    def opt(self) -> float:
        """The exact expectation of the B highest values for each item."""
        return self._first_items_opt(self.burst) + self._worth[1:].sum() * self._first_items_opt(0)

    def _first_items_opt(self, burst: int) -> float:
        arrivals = np.arange(burst + 1)
        weights = scipy.stats.binom.pmf(arrivals, burst, self.chance)
        served = np.minimum(arrivals[weights > 0], self.budget)
        left, buyers = self.budget - served[:, None], self._ordinary
        # With N ~ Binomial(buyers, p) worth at least VALUES[t], min(N, left) of them are served.
        p = np.arange(1, _TYPES + 1) / (_TYPES * self.m)
        sold = expected_sales(buyers, p, left)
        return float(weights[weights > 0] @ (served * self.bid - sold @ np.diff(VALUES, append=0)))


def stop_and_go(target: Floats, error: float) -> Floats:
    """A plan whose prefix sums swing between `error` behind those of `target` and `error` ahead.

    It plans nothing for a while, then twice the target for as long, and so on.
    """
    if as_number("error", error, least=0) == 0:
        return target
    due = target.cumsum(axis=0)
    return np.maximum(np.diff(due - lag(due, error), axis=0, prepend=0), 0)


def lag(due: Floats, error: float) -> Floats:
    """How far that plan is behind, when the target has reached `due`."""
    return error - np.abs((due + error) % (4 * error) - 2 * error) if error else 0 * due
