"""Algorithm 1 with one thing changed at a time, and the excess at which its price settles."""

import math

import numpy as np

from .._support.arrays import Floats
from .._support.checks import as_eps
from .._support.names import Budgets
from ..algorithm import Constants, constants
from ..estimates import Estimates
from ..market import Market, Run, Update
from ..model import Requests
from ..policies.exponential import budgets_and_plan


def resting_excess(price: float, start: float, rate: float) -> float:
    """The excess at which the posted price equals `price`: ln(price / λ_init) / δ."""
    return math.log(price / start) / rate


def evenly_paced(estimates: Estimates) -> Estimates:
    """The same totals and the same estimate of Opt, with an equal share for every request."""
    plan = estimates.consumption
    return Estimates(estimates.opt, np.broadcast_to(plan.mean(axis=0), plan.shape), estimates.beta)


def with_rate_times(
    requests: Requests, budgets: Budgets, estimates: Estimates, eps: float, factor: float
) -> Run:
    """Algorithm 1 with every δ_j multiplied by `factor`."""
    limits, plan, (start, rate, slack) = _prepare(requests, budgets, estimates, eps)
    market = Market(requests, limits)
    market.sell(start, factor * rate, plan[:-1], plan[1:], slack=slack)
    return market.run(plan, slack)


def renormalised(
    requests: Requests,
    budgets: Budgets,
    estimates: Estimates,
    eps: float,
    total: float,
    at_most: bool = False,
    stop: bool = True,
) -> Run:
    """Algorithm 1 with its prices w rescaled to sum to `total`, as Hedge's weights are.

    With `at_most`, Hedge has one more expert, which stands for charging nothing and keeps the
    weight `total`. The prices are then w · total / (total + Σw): nearly w while that is small.
    Without `stop`, it ignores the stopping line and sells while stocks last.
    """
    limits, plan, (start, rate, slack) = _prepare(requests, budgets, estimates, eps)
    # The extra expert is a resource that nobody uses; a weight of 0 leaves it out.
    weights = np.append(np.full(requests.m, start), total if at_most else 0)
    padded = Requests(requests.values, np.pad(requests.consumption, ((0, 0), (0, 0), (0, 1))))
    wider = np.pad(plan, ((0, 0), (0, 1)))
    market = Market(padded, np.append(limits, 0))
    first, rate = total * weights / weights.sum(), np.append(rate, 0)
    line = np.append(slack, np.inf) if stop else np.inf
    market.sell(first, rate, wider[:-1], wider[1:], slack=line, update=Update.NORMALISED)
    consumption, prices = market.consumption[:, :-1], market.prices[:, :-1]
    return Run(market.choices, market.values, consumption, prices, market.stopped_at, plan=plan)


def _prepare(
    requests: Requests, budgets: Budgets, estimates: Estimates, eps: float
) -> tuple[Floats, Floats, Constants]:
    limits, plan = budgets_and_plan(requests, budgets, estimates)
    chosen = constants(requests.n, limits, estimates.opt, as_eps(eps), estimates.beta)
    return limits, plan, chosen
