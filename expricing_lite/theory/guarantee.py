"""Theorem 2.3 and Corollary 2.4, and a ledger of every term in their proof."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Floats, as_count, as_eps
from ..estimates import Estimates, exact_estimates
from ..instances.stories import airline
from ..lp import configuration_lp
from ..market import Run
from ..model import Instance, Requests
from ..policies.exponential import constants, exponential_pricing
from ..simulate import Interval, mean_interval, trials
from . import Inequality
from .good_estimates import budget_needed


def meets_hypothesis(n: int, budgets: Floats, eps: float) -> bool:
    """Whether max(32L, 44)/ε² ≤ B ≤ n for every resource, with β = 1."""
    return bool(budget_needed(n, len(budgets), eps) <= min(budgets) and max(budgets) <= n)


def guarantee(mean_value: float, objective: float, opt: float, eps: float) -> Inequality:
    """Theorem 2.3: (1 − ε)·Obj(x) − 7ε·Opt ≤ E[Alg]."""
    return Inequality((1 - as_eps(eps)) * objective - 7 * eps * opt, mean_value)


def stated_ratio(eps: float) -> float:
    """Corollary 2.4's share of Opt."""
    return 1 - 9 * as_eps(eps)


def sharper_ratio(eps: float) -> float:
    """The share of LP(B) that the same proof gives once 5ε·E[Alg] is moved to the left."""
    return (1 - as_eps(eps)) * (1 - 2.5 * eps) / (1 + 5 * eps)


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
    loss_allowed: float  # Claim 2.6, summed over the resources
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
        self.instance, self.eps = instance, as_eps(eps)
        self.ceiling = configuration_lp(instance).value
        x = configuration_lp(instance, budgets=(1 - eps) * instance.budgets)
        self.objective, self.target = x.value, x.consumption
        self.estimates = Estimates(x.value, x.consumption)
        # What x gives each type, averaged over its own coin. The last row is for "nobody came".
        types = instance.types
        self._values = np.append((x.allocation * types.values).sum(axis=1), 0)
        usage = np.einsum("tk,tkj->tj", x.allocation, types.consumption)
        self._usage = np.vstack([usage, np.zeros(instance.m)])
        self._expected = np.repeat(instance.probabilities @ self._values[:-1], instance.repeats)

    def ledger(self, seed: int, augment: Callable[[Requests], Requests] | None = None) -> Ledger:
        """Run Algorithm 1 on a draw. `augment` changes the bids, but not the shadow."""
        requests = self.instance.sample(seed)
        live = requests if augment is None else augment(requests)
        run = exponential_pricing(live, self.instance.budgets, self.estimates, self.eps)
        return self.account(run, self.instance.sample_types(seed))

    def account(self, run: Run, types: ArrayLike) -> Ledger:
        """The ledger of any posted-price run on requests of these types."""
        n, budgets = self.instance.n, self.instance.budgets
        tau = n if run.stopped_at is None else run.stopped_at + 1
        prices, seen = run.prices[:tau], np.asarray(types)[:tau]
        revenue, expected_bill, shadow_bill = (
            float(np.einsum("ij,ij->", prices, amounts))
            for amounts in (run.consumption[:tau], self.target[:tau], self._usage.take(seen, 0))
        )
        shadow_utility = float(self._values[seen].sum()) - shadow_bill
        start, rates, _ = constants(n, budgets, self.estimates.opt, self.eps)
        return Ledger(
            ceiling=self.ceiling,
            shrink=self.ceiling - self.objective,
            stop=float(self._expected[tau:].sum()),
            loss=expected_bill - revenue,
            luck=shadow_utility - (float(self._expected[:tau].sum()) - expected_bill),
            choice=run.value - revenue - shadow_utility,
            value=run.value,
            revenue=revenue,
            loss_allowed=float((3 * start / rates).sum()) + 5 * self.eps * revenue,
            stopped=run.stopped_at is not None,
        )


def two_flights(budget: int) -> Instance:
    """The airline with m = 2 and n = 4B, small enough to run inside the hypothesis at ε = 0.05."""
    return airline(budget, 2, n=4 * as_count("budget", budget))


def simulated_ratios(instance: Instance, epsilons: Sequence[float], draws: int) -> list[Interval]:
    """E[Alg] / LP(B) with known distributions, for each ε on the same draws."""
    ceiling = configuration_lp(instance).value
    plans = {eps: exact_estimates(instance, eps) for eps in epsilons}

    def values(seed: int) -> list[float]:
        live = instance.sample(seed)
        return [exponential_pricing(live, instance.budgets, plans[e], e).value for e in epsilons]

    return [mean_interval(column / ceiling) for column in np.array(trials(values, draws)).T]


def sure_buyers(n: int, budget: float) -> Instance:
    """One resource, and n buyers who each want one unit and value it at 1."""
    return Instance(Requests([[1]], [[[1]]]), [[1]], budget, repeats=[as_count("n", n)])
