"""Theorem 2.3 and Corollary 2.4, and a ledger of every term in their proof."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._support.arrays import Floats, Ints
from ..algorithm import constants
from ..estimates import exact_estimates
from ..instances.stories import airline
from ..lp import solve_by_type
from ..market import Run
from ..model import Instance, Requests
from ..policies.exponential import exponential_pricing
from ..policies.stretches import Stretch, sell_in_stretches, with_absent
from . import Inequality
from .good_estimates import budget_needed


def meets_hypothesis(n: int, budgets: Floats, eps: float) -> bool:
    """Whether max(32L, 44)/ε² ≤ B ≤ n for every resource, with β = 1."""
    return bool(budget_needed(n, len(budgets), eps) <= min(budgets) and max(budgets) <= n)


def guarantee(mean_value: float, objective: float, opt: float, eps: float) -> Inequality:
    """Theorem 2.3: (1 − ε)·Obj(x) − 7ε·Opt ≤ E[Alg]."""
    return Inequality((1 - eps) * objective - 7 * eps * opt, mean_value)


def stated_ratio(eps: float) -> float:
    """Corollary 2.4's share of Opt."""
    return 1 - 9 * eps


def sharper_ratio(eps: float) -> float:
    """The share of LP(B) that the same proof gives once 5ε·E[Alg] is moved to the left."""
    return (1 - eps) * (1 - 2.5 * eps) / (1 + 5 * eps)


@dataclass(frozen=True)
class Ledger:
    """One draw's account: ceiling − shrink − stop − loss + luck + choice = value."""

    ceiling: float  # LP(B)
    shrink: float  # LP(B) − Obj(x)
    stop: float  # what x expected from the requests after the stop
    loss: float  # the loss in revenue, Σ⟨λ, a* − a⟩
    luck: float  # the shadow's utility on this draw, less what the prices led one to expect
    choice: float  # the buyers' utility, less the shadow's
    value: float
    revenue: float
    loss_allowed: float  # Claim 2.6's bound for the exponential price, over all resources
    stopped: bool

    @property
    def best_response(self) -> Inequality:
        """The shadow's utility ≤ the buyers' utility."""
        utility = self.value - self.revenue
        return Inequality(utility - self.choice, utility)

    @property
    def revenue_loss(self) -> Inequality:
        return Inequality(self.loss, self.loss_allowed)


class Shadow:
    """The optimum x of LP((1 − ε)B), as a seller who follows x beside the algorithm."""

    def __init__(self, instance: Instance, eps: float) -> None:
        self.instance, self.eps, self.estimates = instance, eps, exact_estimates(instance, eps)
        types, counts = instance.types, instance.repeats @ instance.probabilities
        self.ceiling = solve_by_type(types, counts, instance.budgets).value
        x = solve_by_type(types, counts, (1 - eps) * instance.budgets)
        self.objective = x.value
        self._constants = constants(instance.n, instance.budgets, x.value, eps)
        # What x gives each type, averaged over its own coin. The last row is for "nobody came".
        self._values = np.append((x.allocation * types.values).sum(axis=1), 0)
        self._usage = np.vstack([x.consumption, np.zeros(instance.m)])
        self._expected = instance.probabilities @ self._values[:-1]  # in each phase of the sale

    def ledger(self, seed: int, augment: Callable[[Requests], Requests] | None = None) -> Ledger:
        """Run Algorithm 1 on a draw. `augment` changes the bids, but not the shadow."""
        market, types = self.instance, self.instance.sample_types(seed)
        if augment is not None:
            live = augment(market.sample(seed))
            run = exponential_pricing(live, market.budgets, self.estimates, self.eps)
            return self.account(run, types)
        menus, plan = with_absent(market.types), self.estimates.planned
        sale = sell_in_stretches(menus, types, market.budgets, plan, self._constants)
        return self.settle([self.totals(stretch, types) for stretch in sale], types)

    def account(self, run: Run, types: ArrayLike) -> Ledger:
        """The ledger of any posted-price run on requests of these types."""
        return self.settle([self.totals(Stretch(0, run), np.asarray(types))], np.asarray(types))

    def totals(self, stretch: Stretch, types: Ints) -> list[float]:
        """What `settle` adds up: a stretch's length, stop and value, and three sums of payments."""
        run, span = stretch.run, stretch.span
        prices = run.prices[: run.handled].clip(max=1e100)  # a steep rule's sums would overflow
        target, shadows = self.estimates.planned(span), self._usage.take(types[span], axis=0)
        amounts = run.consumption[: run.handled], target, shadows
        paid = (np.einsum("ij,ij->", prices, each) for each in amounts)
        return [run.handled, run.stopped_at is not None, run.value, *paid]

    def settle(self, totals: list[list[float]], types: Ints) -> Ledger:
        handled, stops, value, revenue, target_pays, shadows_pay = np.sum(totals, axis=0).tolist()
        tau, expected = round(handled), self._expected.repeat(self.instance.repeats)
        shadow_utility = float(self._values[types[:tau]].sum()) - shadows_pay
        start, rates, _ = self._constants
        return Ledger(
            ceiling=self.ceiling,
            shrink=self.ceiling - self.objective,
            stop=float(expected[tau:].sum()),
            loss=target_pays - revenue,
            luck=shadow_utility - (float(expected[:tau].sum()) - target_pays),
            choice=value - revenue - shadow_utility,
            value=value,
            revenue=revenue,
            loss_allowed=float((3 * start / rates).sum()) + 5 * self.eps * revenue,
            stopped=bool(stops),
        )


def two_flights(budget: int) -> Instance:
    """The airline with m = 2 and n = 4B, small enough to run inside the hypothesis at ε = 0.05."""
    return airline(budget, 2, n=4 * budget)


def sure_buyers(n: int, budget: float) -> Instance:
    """One resource, and n buyers who each want one unit and value it at 1."""
    return Instance(Requests([[1]], [[[1]]]), [[1]], budget, repeats=[n])
