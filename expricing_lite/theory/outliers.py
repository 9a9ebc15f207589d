"""Section 4: conflicts, the break, drift without replacement, and the account of one half."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.stats import hypergeom

from .._support.arrays import Floats, check_size
from ..instances.adversaries import Arrivals
from ..lp import hindsight
from ..market import Run
from ..policies.byzantine import byzantine_pricing, constants, log_term
from . import Inequality


def budget_needed(m: int, eps: float, beta: float = 1.0) -> float:
    """The budget in Theorems 4.1 and 4.3, which Lemma 4.5 asks for."""
    return 1200 * log_term(m, eps, beta) / eps**2


def budget_to_fit(m: int, eps: float, beta: float = 1.0) -> float:
    """From this budget on, Algorithm 2 as printed cannot overspend."""
    return 20 * log_term(m, eps, beta) / eps**2


def stated_ratio(eps: float) -> float:
    """Theorem 4.1: the 15ε of Theorem 4.3, and one more for conflicts."""
    return 1 - 16 * eps


def price_cap(m: int, opt_estimate: float, eps: float, beta: float = 1.0) -> float:
    """λ_cap = λ_init · (mβ/ε)⁸. A price above it causes a break."""
    return constants(m, opt_estimate, eps, beta).start * (m * beta / eps) ** 8


def half_ceiling(budget: float, m: int, eps: float, beta: float = 1.0) -> float:
    """The most that one half can sell of a resource: its plan, the lead, and one last request."""
    return (1 - eps) * budget / 2 + constants(m, 0, eps, beta).lead + 1


def conflicts(greens: int, reds: int, slots: int) -> Inequality:
    """Lemma 4.2: the exact chance of a conflict, with each red in its own slot, against n²/T."""
    n = greens + reds
    if n > slots:
        return Inequality(1.0, n**2 / slots)
    taken = np.arange(reds, n) / float(slots)
    return Inequality(abs(math.expm1(np.log1p(-taken).sum())), n**2 / slots)


def break_pays(run: Run, opt: float, eps: float) -> Inequality:
    """Lemma 4.4: Opt/(2ε³) against the value of the last unit sold before the first break."""
    if run.stopped_at is None:
        raise ValueError("run has no break; raise the bids above price_cap, or send more of them")
    backwards = slice(run.stopped_at, None, -1)
    broke = (run.prices[run.stopped_at] * np.exp(eps * run.consumption[run.stopped_at])).argmax()
    last_unit = np.searchsorted(run.consumption[backwards, broke].cumsum(), 1) + 1
    return Inequality(opt / (2 * eps**3), float(run.values[backwards][:last_unit].sum()))


def average_tail(cards: int, ones: int, size: int, gap: float) -> Inequality:
    """Corollary 4.6, for `size` cards out of a deck of zeros and ones. The left side is exact."""
    mean, drawn = ones / cards, hypergeom(cards, ones, size)
    below = math.floor(size * (mean - gap) + 1e-9)
    above = math.ceil(size * (mean + gap) - 1e-9)
    exact = drawn.cdf(below) + drawn.sf(above - 1)
    return Inequality(float(exact), 2 * math.exp(-size * gap**2 / (4 * mean + gap)))


def danger_level(eps: float) -> float:
    """The unseen average, in units of B/T, above which (1 − 4ε) of it outruns the plan."""
    return (1 - eps) / (1 - 4 * eps) if eps < 1 / 4 else math.inf


def danger_chance(budget: int, slots: int, unseen: ArrayLike, eps: float) -> Floats:
    """The exact chance of passing `danger_level`, if B of T cards are ones and none is red."""
    most = np.floor(danger_level(eps) * budget / slots * np.asarray(unseen) + 1e-9)
    return hypergeom.sf(most, slots, budget, unseen)


@dataclass(frozen=True)
class Half:
    """The terms in the proof of Theorem 4.3, for one half of one run."""

    value: float  # H, from reds and greens alike
    benchmark: float  # (1 − 4ε) of what the greens' optimum gains in the slots up to τ
    order_cost: float  # the sum in Lemma 4.5
    regret: float  # the sum that Lemma 2.7 bounds
    regret_allowed: float

    @property
    def best_response(self) -> Inequality:
        return Inequality(self.benchmark - self.order_cost - self.regret, self.value)

    @property
    def no_regret(self) -> Inequality:
        return Inequality(self.regret, self.regret_allowed)


def halves(
    arrivals: Arrivals, budget: float, opt_estimate: float, eps: float, slots: int
) -> list[Half]:
    """Run Algorithm 2 as printed, with β = 1, and add up the proof's terms slot by slot."""
    requests, red = arrivals
    check_size("an account of every slot", slots, requests.m)
    run = byzantine_pricing(requests, budget, opt_estimate, eps, slots=slots, as_printed=True)
    greens, (start, lead) = requests[~red], constants(requests.m, opt_estimate, eps)
    best, pace = hindsight(greens, budget), (1 - eps) * budget / slots
    slot = (np.asarray(requests.times) * slots).astype(int)

    def by_slot(amounts: Floats, where: ArrayLike) -> Floats:
        totals = np.zeros((slots, *amounts.shape[1:]))
        np.add.at(totals, np.asarray(where), amounts)
        return totals.reshape(2, slots // 2, *amounts.shape[1:])

    def account(values: Floats, sales: Floats, gains: Floats, uses: Floats) -> Half:
        excess = (sales - pace).cumsum(axis=0)
        over = (excess > lead).any(axis=1)
        end = int(over.argmax()) + 1 if over.any() else len(excess)
        prices = start * np.exp(eps * (excess - (sales - pace))[:end])
        value = float(values.sum())
        return Half(
            value=value,
            benchmark=(1 - 4 * eps) * float(gains[:end].sum()),
            order_cost=float((prices * ((1 - 4 * eps) * uses[:end] - pace)).sum()),
            regret=float((prices * (pace - sales[:end])).sum()),
            regret_allowed=2 * requests.m * start / eps + 4 * eps * value,
        )

    columns = (
        by_slot(run.values, slot),
        by_slot(run.consumption, slot),
        by_slot((best.allocation * greens.values).sum(axis=1), slot[~red]),
        by_slot(best.consumption, slot[~red]),
    )
    return [account(*half) for half in zip(*columns, strict=True)]
