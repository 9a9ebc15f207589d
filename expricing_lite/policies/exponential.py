"""Algorithm 1 on a whole sale at once: the fast path for algorithm.py's `Seller`."""

from __future__ import annotations

from .._support.arrays import Floats, check_unit_consumption
from .._support.checks import as_eps, check_kind, warn_of_one_request
from .._support.names import Budgets
from ..algorithm import constants, repaired
from ..estimates import Estimates
from ..market import Market, Run
from ..model import Requests, budgets_for
from ..rules import Rule


def exponential_pricing(
    requests: Requests,
    budgets: Budgets,
    estimates: Estimates,
    eps: float,
    as_printed: bool = False,
    *,
    rule: Rule | str = "exponential",
) -> Run:
    """Post λ_init · rule(δ · (sold − planned)) on each resource; stop if one is εB/2 ahead.

    `budgets` is one number, one for each resource, or a dict by name. `estimates` gives the plan
    and λ_init, and `eps` is ε, in (0, 1/2]. `rule` is a function of one number or a name in
    `ep.rules.RULES`; the paper's theorems are for the exponential only.

    Three repairs are on unless `as_printed`: buyers see only the options that still fit, a
    resource with B ≥ n is free and never stops the run, and nor does a budget of zero stop it.

    >>> bids = ep.Requests([[1], [9], [1], [9]], [[[1]]] * 4)
    >>> ep.exponential_pricing(bids, 2, ep.Estimates(1, [[0], [1], [0], [1]]), eps=0.5).choices
    array([-1,  0, -1,  0])
    """
    limits, plan = budgets_and_plan(requests, budgets, estimates)
    printed = constants(requests.n, limits, estimates.opt, as_eps(eps), estimates.beta)
    start, rate, slack = printed if as_printed else repaired(printed, requests.n, limits)
    market = Market(requests, limits, enforce_budgets=not as_printed)
    market.sell(start, rate, plan[:-1], plan[1:], slack=slack, rule=rule)
    return market.run(plan, slack)


def budgets_and_plan(
    requests: Requests, budgets: Budgets, estimates: Estimates
) -> tuple[Floats, Floats]:
    """A policy's arguments, checked, and in the order of the requests' resources."""
    check_kind("estimates", estimates, Estimates)
    limits = budgets_for(requests, budgets)
    check_unit_consumption(requests.consumption)
    plan = estimates.plan_for(requests)
    estimates._check_budgets(requests, budgets)
    warn_of_one_request(requests.n, len(estimates.consumption))
    return limits, plan
