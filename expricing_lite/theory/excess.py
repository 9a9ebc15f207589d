"""Lemma 2.5: the excess-allocation event has probability at most ε."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._support.arrays import Floats
from ..algorithm import constants, log_term
from ..estimates import Estimates
from ..market import Run
from ..model import Requests
from ..rules import Rule, evaluate, exponential
from . import Inequality


def budget_used(eps: float) -> float:
    """44/ε², the only part of Theorem 2.3's budget that the proof of Lemma 2.5 uses."""
    return 44 / eps**2


def is_high(requests: Requests, estimates: Estimates) -> np.ndarray:
    """Which requests have a value strictly above β times the estimate of Opt."""
    return requests.values.max(axis=1) > estimates.beta * estimates.opt


@dataclass(frozen=True)
class Ladder:
    """The prices between the plan and the stopping line. They do not depend on B."""

    n: int
    m: int
    eps: float
    opt: float = 1.0
    beta: float = 1.0
    rule: Rule | str = exponential

    @np.errstate(over="ignore")
    def price_at(self, share: ArrayLike) -> Floats:
        """The price when the excess is this share of εB/2, where δ · excess is 4L · share."""
        start = constants(self.n, np.ones(self.m), self.opt, self.eps, self.beta).start
        log = log_term(self.n, self.m, self.eps, self.beta)
        return start * evaluate(self.rule, 4 * log * np.asarray(share))

    @property
    def steep_enough(self) -> Inequality:
        """All that n low requests can pay ≤ the lowest price from halfway to the line."""
        lowest = self.price_at(np.linspace(0.5, 1, 201)).min()
        return Inequality(self.n * self.beta * self.opt, float(lowest))


def excess_ceiling(
    requests: Requests, run: Run, estimates: Estimates, budgets: Floats | float, eps: float
) -> Inequality:
    """The proof read forwards: X ≤ εB/4 + 2 + the number of high requests, in every run.

    Every resource must be priced (B < n, or `as_printed`). The one with least margin is reported.
    """
    peaks = run.excess[: run.handled + 1].max(axis=0)
    high = int(is_high(requests, estimates).sum())
    ceilings = np.full(requests.m, eps * np.asarray(budgets) / 4 + 2 + high)
    j = int(np.argmin(ceilings - peaks))
    return Inequality(float(peaks[j]), float(ceilings[j]))
