import math

import numpy as np
import pytest

import expricing_lite as ep
from expricing_lite.policies.exponential import constants
from expricing_lite.theory import excess as theory


def one_resource(values, amounts=1.0):
    values = np.array(values, dtype=float)
    return ep.Requests(values[:, None], np.broadcast_to(amounts, values.shape)[:, None, None])


def empty_plan(opt, n, m=1):
    return ep.Estimates(opt, np.zeros((n, m)))


def test_the_ledger_by_hand():
    ledger = theory.Ledger(n=10, m=2, budget=176, eps=0.5, opt=3, beta=2)
    start = 3 * 4 * math.log(80) / 20
    assert theory.budget_used(0.5) == 176
    assert (ledger.line, ledger.low_units) == (44, 1)
    assert ledger.price_at(0.5) == pytest.approx(start * 80**2)
    assert (ledger.affordable.left, ledger.affordable.right) == pytest.approx((start * 6400, 60))


@pytest.mark.parametrize("eps", [0.01, 0.1, 0.5])
@pytest.mark.parametrize("n", [1, 1000])
def test_the_contradiction_needs_its_budget(n, eps):
    assert not theory.Ledger(n, 1, 44 / eps**2, eps).affordable
    assert theory.Ledger(n, 1, 40 / eps**2, eps).affordable


def test_a_value_equal_to_the_threshold_is_low():
    estimates = ep.Estimates(2, np.zeros((3, 1)), beta=3)
    assert theory.is_high(one_resource([5, 6, 7]), estimates).tolist() == [False, False, True]


def test_the_climb_starts_at_the_last_crossing():
    requests = one_resource([1e30, 1e30, 0, 1e30, 1e30, 1e30, 1e30] + [0] * 13)
    plan = np.zeros((20, 1))
    plan[2] = 1
    estimates = ep.Estimates(1, plan)
    run = ep.exponential_pricing(requests, 16, estimates, 0.5)
    assert theory.excess(run, estimates)[:, 0].tolist() == [0, 1, 2, 1, 2, 3, 4]
    climb = theory.final_climb(requests, run, estimates, 16, 0.5)
    assert (climb.crossing, climb.stop, climb.high_units, climb.low_units) == (4, 6, 2, 0)
    assert climb.lowest_price == pytest.approx(theory.Ledger(20, 1, 16, 0.5).price_at(0.5))
    ceiling = theory.excess_ceiling(requests, run, estimates, 16, 0.5)
    assert (ceiling.left, ceiling.right) == (4, 2 + 2 + 6)


def test_a_run_that_never_stopped_has_no_climb():
    requests, estimates = one_resource([0, 0]), empty_plan(1, 2)
    run = ep.exponential_pricing(requests, 1, estimates, 0.5)
    with pytest.raises(ValueError, match="never stopped"):
        theory.final_climb(requests, run, estimates, 1, 0.5)


@pytest.mark.parametrize(("high", "stops"), [(20, False), (30, True)])
def test_crumbs_at_the_threshold_and_then_high_bids_at_the_smallest_budget(high, stops):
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
    assert theory.excess(run, estimates).max() == 20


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
