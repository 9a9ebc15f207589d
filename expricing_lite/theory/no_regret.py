"""Lemma 2.7, no regret to the zero price, and Claim 2.6, the loss in revenue."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import scipy
from numpy.typing import ArrayLike

from .._support.arrays import Floats, as_floats
from ..market import Run
from ..rules import Rule, as_rule, evaluate, exponential
from . import Inequality

_HUGE = 1e260  # a price that still leaves room for sums


@dataclass(frozen=True, eq=False)
class Game:
    """A price rule against the steps r, made by `play`. `prices` ends with the next one due."""

    steps: Floats
    rate: float
    start: float
    rule: Rule
    prices: Floats

    @property
    def positions(self) -> Floats:
        return np.append(0, self.steps.cumsum())

    @property
    def revenues(self) -> Floats:
        """Each step's signed rectangle, λr."""
        return self.prices[:-1] * self.steps

    @property
    def takings(self) -> Floats:
        """Each step's λr⁺."""
        return np.maximum(self.revenues, 0)

    @property
    def areas(self) -> Floats:
        """Each step's signed area under the price curve."""
        if self.rule is exponential:
            return np.diff(self.prices) / self.rate
        edges, visits = np.unique(self.rate * self.positions, return_inverse=True)
        strips = [scipy.integrate.quad(self.rule, *ends)[0] for ends in pairwise(edges)]
        return np.diff(np.cumsum([0, *strips])[visits]) * self.start / self.rate

    @property
    def slivers(self) -> Floats:
        return self.areas - self.revenues

    @property
    def loss(self) -> float:
        """The regret to the zero price."""
        return 0.0 - float(self.revenues.sum())

    @property
    def allowance(self) -> Floats:
        """Lemma 2.7's bound on the loss after each step."""
        return 2 * self.start / self.rate + 4 * self.rate * self.takings.cumsum()


def play(steps: ArrayLike, rate: float, start: float = 1.0, rule: Rule | str = exponential) -> Game:
    """Post start · rule(rate · position). Any steps and rate will do, even outside the lemma."""
    if not (rate > 0 and start > 0):
        raise ValueError(f"rate is {rate} and start is {start}; both must be positive")
    steps = as_floats("steps", steps, "τ", signed=True)
    factors = evaluate(rule, rate * np.append(0, steps.cumsum()))
    if factors.max() > _HUGE / max(start, 1):
        raise ValueError("the price would overflow; use a smaller rate or a shorter climb")
    return Game(steps, float(rate), float(start), as_rule(rule), start * factors)


def no_regret(game: Game) -> Inequality:
    """Lemma 2.7: loss ≤ 2λ_init/δ + 4δ · takings."""
    return Inequality(game.loss, float(game.allowance[-1]))


def sharp_constants(rate: float) -> tuple[float, float]:
    """The smallest numbers that can stand in for Lemma 2.7's 2 and 4, for the exponential."""
    return -rate / math.expm1(-rate), math.expm1(rate) / rate


def worst_steps(
    length: int, rate: float, second: float, rule: Rule | str = exponential
) -> tuple[Floats, float]:
    """The steps of ±1 that maximise loss − `second` · δ · takings, by dynamic programming.

    Returns them, with that maximum in units of λ_init/δ: the first constant that they force.
    Against the exponential no shorter steps do better, since a step's gain is convex in its size.
    """
    prices = evaluate(rule, rate * np.arange(-length, length + 1))
    refunds, usable = prices.clip(max=_HUGE), prices < _HUGE
    best, climbs = np.where(usable, 0.0, -np.inf)[::2], []
    for taken in reversed(range(length)):
        here = slice(length - taken, length + taken + 1, 2)  # where so many steps can lead
        fall, climb = best[:-1] + refunds[here], best[1:] - (1 + second * rate) * refunds[here]
        best = np.where(usable[here], np.maximum(fall, climb), -np.inf)
        climbs.append(climb > fall)
    steps, ups = [], 0
    for worth_climbing in reversed(climbs):
        steps.append(1.0 if worth_climbing[ups] else -1.0)
        ups += worth_climbing[ups]
    return np.array(steps), float(best[0] * rate)


@np.errstate(all="ignore")
def two_tricks(rate: float, rule: Rule | str = exponential) -> tuple[Floats, Floats, Floats]:
    """Each x = δS from −1,000 to 100, and loss ÷ allowance for two walks that go there.

    One then zigzags for ever, and the other only walks down. If neither ever scores over 1, nor
    does any walk of whole steps in that range. Where floats cannot tell, the score is NaN.
    """
    x: Floats = np.arange(-round(1000 / rate), round(100 / rate) + 1, dtype=float) * rate
    here, above = evaluate(rule, x), evaluate(rule, x + rate)
    zigzag = np.where((above > 1 / _HUGE) & (above < _HUGE), above / here - 1, np.nan) / (4 * rate)
    descent = np.where(x <= 0, here, 0)[::-1].cumsum()[::-1] * rate / 2
    return x, zigzag, np.where(x <= 0, descent, np.nan)


def revenue_loss(
    run: Run, target: Floats, start: float, rate: float, eps: float, resource: int = 0
) -> Inequality:
    """Claim 2.6 for one resource: Σλ(a* − a) ≤ 3λ_init/δ + 5ε · Σλa. `target` is a*, (n, m)."""
    if np.shape(target) != run.consumption.shape:
        raise ValueError(f"target must have the shape of the run's sales, {run.consumption.shape}")
    seen = slice(run.handled), resource
    due, paid = run.prices[seen] @ target[seen], run.prices[seen] @ run.consumption[seen]
    return Inequality(float(due - paid), float(3 * start / rate + 5 * eps * paid))
