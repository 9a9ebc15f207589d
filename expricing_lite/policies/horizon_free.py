"""Algorithm 1 with the constants of lesson 13, in which n does not appear."""

from __future__ import annotations

import numpy as np

from .._support.checks import as_eps
from .._support.names import Budgets
from ..algorithm import Constants, repaired
from ..estimates import Estimates
from ..market import Market, Run
from ..model import Requests
from .exponential import budgets_and_plan


def constants(m: int, opt: float, eps: float) -> tuple[float, float]:
    """λ_init and δ, which all the resources share."""
    rate = eps / 4
    return eps * rate * opt / m, rate


def horizon_free_pricing(
    requests: Requests, budgets: Budgets, estimates: Estimates, eps: float
) -> Run:
    """Exponential Pricing with δ = ε/4 and λ_init = εδ·Opt/m, for known distributions.

    Lesson 13 proves a ratio of 1 − 5ε for `exact_estimates` at the same ε, on budgets of at
    least 8·ln(2m/ε²)/ε². The estimate of Opt from `learn_estimates` is far too small for it,
    and `estimates.beta` is not used. `requests`, `budgets`, `eps` and the repairs are as in
    `exponential_pricing`.

    >>> bids = ep.Requests([[1], [9], [1], [9]], [[[1]]] * 4)
    >>> ep.horizon_free_pricing(bids, 2, ep.Estimates(18, [[0], [1], [0], [1]]), 0.5).prices[0]
    array([1.125])
    """
    limits, plan = budgets_and_plan(requests, budgets, estimates)
    first_price, delta = constants(requests.m, estimates.opt, as_eps(eps))
    printed = Constants(first_price, np.full(requests.m, delta), float(eps) * limits / 2)
    start, rate, slack = repaired(printed, requests.n, limits)
    market = Market(requests, limits)
    market.sell(start, rate, plan[:-1], plan[1:], slack=slack)
    return market.run(plan, slack)
