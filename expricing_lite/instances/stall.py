"""A market with one resource and ten values, in which every expectation is a binomial sum."""

from dataclasses import dataclass

import numpy as np
from scipy.stats import binom

from .._support.arrays import Floats
from .._support.binomial import expected_sales
from .._support.checks import as_count, as_eps, as_number
from ..model import Instance, Requests

VALUES = np.arange(10.0, 0, -1)


@dataclass(frozen=True)
class Stall:
    """B units for n buyers, who each want one unit at a value from 1 to 10, all equally likely.

    In a `herd` one value is drawn and all the buyers share it. Each buyer's own distribution is
    the same as before, and so is the LP; only independence is lost.
    """

    n: int
    budget: int
    herd: bool = False

    def __post_init__(self) -> None:
        as_count("n", self.n)
        as_count("budget", self.budget)

    @property
    def instance(self) -> Instance:
        """The buyers' own distributions. Its samples are independent, even for a herd."""
        types = Requests(VALUES[:, None], np.ones((len(VALUES), 1, 1)))
        return Instance(types, [np.full(types.n, 1 / types.n)], self.budget, repeats=[self.n])

    @property
    def lp(self) -> float:
        return float(self.n * np.mean(VALUES * self.lp_shares()))

    @property
    def opt(self) -> float:
        """The expected sum of the B highest values."""
        if self.herd:
            return float(min(self.n, self.budget) * VALUES.mean())
        # A buyer of value v is counted v times, once at each level from 1 to v.
        return float(expected_sales(self.n, VALUES / len(VALUES), self.budget).sum())

    def lp_shares(self, eps: float = 0.0) -> Floats:
        """The share of each value's buyers that LP((1 − ε)B) serves, from 10 down to 1."""
        units = (1 - (0 if eps == 0 else as_eps(eps))) * self.budget
        return np.clip(units * len(VALUES) / self.n - np.arange(len(VALUES)), 0, 1)

    def value_at_price(self, price: float) -> float:
        """The expected value of posting one price while stocks last. Ties do not buy."""
        return self._value((as_number("price", price, least=0) < VALUES).astype(float))

    def value_of_rounding(self, eps: float) -> float:
        """The expected value of LP rounding, which refuses a drawn sale once the stock is gone."""
        return self._value(self.lp_shares(eps))

    def chance_of_drawing_at_most(self, counts: Floats, eps: float) -> Floats:
        """The distribution function of the number of sales that LP rounding draws."""
        shares = self.lp_shares(eps)
        chances = shares if self.herd else shares.mean(keepdims=True)
        return binom.cdf(counts[:, None], self.n, chances).mean(axis=1)

    def _value(self, shares: Floats) -> float:
        """The expected value of accepting each value with its chance, until sold out."""
        if self.herd:
            return float(np.mean(VALUES * expected_sales(self.n, shares, self.budget)))
        if not shares.any():
            return 0.0
        # Whether stock is left does not depend on the present buyer's value.
        sold = expected_sales(self.n, shares.mean(), self.budget)
        return float(sold * np.average(VALUES, weights=shares))
