import math
from dataclasses import replace

import numpy as np
import pytest

import expricing_lite as ep
from expricing_lite.algorithm import constants
from expricing_lite.rules import RULES
from expricing_lite.theory import excess as theory


def one_resource(values, amounts=1.0):
    values = np.array(values, dtype=float)
    return ep.Requests(values[:, None], np.broadcast_to(amounts, values.shape)[:, None, None])


def empty_plan(opt, n, m=1):
    return ep.Estimates(opt, np.zeros((n, m)))


def test_the_ladder_by_hand():
    ladder, log = theory.Ladder(n=10, m=2, eps=0.5, opt=3, beta=2), math.log(80)
    start = 3 * 4 * log / 20
    assert theory.budget_used(0.5) == 176
    assert ladder.price_at([0, 0.25, 1]) == pytest.approx([start, start * 80, start * 80**4])
    sides = ladder.steep_enough
    assert (sides.left, sides.right) == pytest.approx((60, start * 6400))
    assert replace(ladder, rule="linear").price_at(0.5) == pytest.approx(start * (1 + 2 * log))


@pytest.mark.parametrize("eps", [0.01, 0.1, 0.5])
@pytest.mark.parametrize("n", [1, 1000, 10**9])
def test_the_exponential_is_always_steep_enough(n, eps):
    assert theory.Ladder(n, 1, eps).steep_enough


def test_a_rule_must_stay_high_up_to_the_line():
    assert not theory.Ladder(1000, 1, 0.25, rule=lambda x: math.exp(x) * (x < 25)).steep_enough


@pytest.mark.parametrize("rule", RULES)
def test_low_requests_alone_stop_a_sale_just_when_the_rule_is_too_flat(rule):
    n, budget, eps = 100_000, 8000, 0.25
    run = ep.exponential_pricing(one_resource([1] * n), budget, empty_plan(1, n), eps, rule=rule)
    steep = theory.Ladder(n, 1, eps, rule=rule).steep_enough.holds
    assert steep == (run.stopped_at is None) == (rule in ("exponential", "steep"))


def test_a_value_equal_to_the_threshold_is_low():
    estimates = ep.Estimates(2, np.zeros((3, 1)), beta=3)
    assert theory.is_high(one_resource([5, 6, 7]), estimates).tolist() == [False, False, True]


def test_the_ceiling_by_hand():
    requests = one_resource([1e30, 1e30, 0, 1e30, 1e30, 1e30, 1e30] + [0] * 13)
    plan = np.zeros((20, 1))
    plan[2] = 1
    estimates = ep.Estimates(1, plan)
    run = ep.exponential_pricing(requests, 16, estimates, 0.5)
    assert run.excess[: run.handled + 1, 0].tolist() == [0, 1, 2, 1, 2, 3, 4]
    ceiling = theory.excess_ceiling(requests, run, estimates, 16, 0.5)
    assert (ceiling.left, ceiling.right) == (4, 2 + 2 + 6)


@pytest.mark.parametrize(("high", "stops"), [(20, False), (30, True)])
def test_small_amounts_at_the_threshold_and_then_high_bids_at_the_smallest_budget(high, stops):
    n, budget, eps = 5000, 176, 0.5
    start, (rate,), _ = constants(n, np.array([budget]), 1.0, eps)
    amounts, excess = np.ones(n), 0.0
    for i in range(n - high):
        amounts[i] = min(1, 0.999 / (start * math.exp(rate * excess)))
        excess += amounts[i]
    requests, estimates = one_resource([1] * (n - high) + [1e99] * high, amounts), empty_plan(1, n)
    run = ep.exponential_pricing(requests, budget, estimates, eps)
    assert excess > eps * budget / 8 + 1
    assert (run.stopped_at is not None) == stops
    assert theory.excess_ceiling(requests, run, estimates, budget, eps)


def test_with_an_estimate_of_zero_only_high_requests_buy():
    requests, estimates = one_resource([0] * 200 + [1] * 20), empty_plan(0, 220)
    run = ep.exponential_pricing(requests, 176, estimates, 0.5)
    assert run.stopped_at is None
    assert run.excess.max() == 20


@pytest.mark.parametrize("seed", range(10))
def test_the_ceiling_holds_for_any_menus_plan_and_budgets(seed):
    generator, n = np.random.default_rng(seed), 2000
    values = np.minimum(generator.uniform(0, 2, (n, 2)), 1)
    values[generator.integers(n, size=seed)] = 1e60
    requests = ep.Requests(values, 10 ** generator.uniform(-4, 0, (n, 2, 3)))
    estimates = ep.Estimates(0.5, generator.uniform(0, 0.002, (n, 3)), beta=2)
    budgets = generator.uniform(20, 300, 3)
    run = ep.exponential_pricing(requests, budgets, estimates, 0.3)
    ceiling = theory.excess_ceiling(requests, run, estimates, budgets, 0.3)
    assert 0 < ceiling.left <= ceiling.right
