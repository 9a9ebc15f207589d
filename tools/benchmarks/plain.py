"""The plain ways of doing the work, which the fast paths are measured against."""

import math
import time

import numpy as np
from scipy.optimize import linprog

import expricing_lite as ep
from expricing_lite.algorithm import constants
from expricing_lite.lp import highs
from expricing_lite.lp.statement import solve_in_cvxpy

HIGHS_SECONDS = 30


def in_cvxpy(requests, budget):
    """The hindsight LP's value, solution and prices, from cvxpy's default solver."""
    weights, budgets = np.ones(requests.n), np.full(requests.m, float(budget))
    return solve_in_cvxpy(requests.values, requests.consumption, weights, budgets)


def in_highs(requests, budget):
    """Seconds and value for the whole program, by the quicker of HiGHS's two methods.

    If neither finishes, the time is the limit and the value is NaN.
    """
    weights, budgets = np.ones(requests.n), np.full(requests.m, float(budget))
    best = HIGHS_SECONDS, np.nan
    for method in ("highs-ipm", "highs-ds"):
        began = time.perf_counter()
        program = highs.scaled_program(requests.values, requests.consumption, weights, budgets)
        options = {"time_limit": best[0], "presolve": False}
        result = linprog(
            program.cost,
            program.matrix,
            program.limits,
            bounds=(0, 1),
            method=method,
            options=options,
        )
        if result.success:
            best = min(best, (time.perf_counter() - began, -result.fun * program.value_unit))
    return best


def numpy_pricing(requests, budget, estimates, eps):
    """Algorithm 1 with a few NumPy calls for each request. It records what the package does."""
    budgets = np.full(requests.m, float(budget))
    start, rate, slack = constants(requests.n, budgets, estimates.opt, eps)
    plan, sold = estimates.plan_for(requests), np.zeros(requests.m)
    choices, prices = np.full(requests.n, -1), np.full((requests.n, requests.m), np.nan)
    for i, (values, uses) in enumerate(zip(requests.values, requests.consumption, strict=True)):
        prices[i] = start * np.exp(rate * (sold - plan[i]))
        utilities = values - uses @ prices[i]
        best = utilities.argmax()
        if utilities[best] > 0:
            choices[i] = best
            sold += uses[best]
            if (sold - plan[i + 1] >= slack).any():
                break
    return ep.Run.from_choices(requests, choices, prices)


def bare_loop(requests, budgets, opt, plan, eps):
    """Algorithm 1 as lesson 02 first writes it: no checks, no repairs, and only choices kept."""
    n, m = plan.shape
    log = math.log(n * m / eps)
    start, rates = 4 * log * opt / (n * m), 8 * log / (eps * budgets)
    excess, choices = np.zeros(m), np.full(n, -1)
    for i in range(n):
        prices = start * np.exp(rates * excess)
        utilities = requests.values[i] - requests.consumption[i] @ prices
        if utilities.max() > 0:
            choices[i] = utilities.argmax()
            excess += requests.consumption[i, choices[i]]
        excess -= plan[i]
        if (excess >= eps * budgets / 2).any():
            break
    return choices
