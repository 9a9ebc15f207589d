import math

import numpy as np
import pytest

import expricing_lite as ep
from expricing_lite.instances.rush import late_rush
from expricing_lite.theory import pricing as theory

MARKET = late_rush(500, rise=1)
LIVE, EXACT = MARKET.sample(0), ep.exact_estimates(MARKET, 0.4)
LOG = math.log(6000 * 2 / 0.4)
START, RATE = 4 * LOG * EXACT.opt / 12_000, 8 * LOG / 200


def weights(run, rate=RATE):
    steps = run.consumption - EXACT.consumption
    return START * np.exp(rate * (steps.cumsum(axis=0) - steps))


def test_resting_excess_by_hand():
    assert theory.resting_excess(16, 4, math.log(2)) == pytest.approx(2)
    assert theory.resting_excess(1, 4, math.log(4)) == pytest.approx(-1)


def test_an_even_plan_keeps_everything_but_the_timing():
    even = theory.evenly_paced(ep.Estimates(7, [[1, 0], [0, 0.5]], beta=3))
    assert (even.opt, even.beta, even.consumption.tolist()) == (7, 3, [[0.5, 0.25]] * 2)


def test_a_factor_changes_only_the_rate():
    same, slow = (theory.with_rate_times(LIVE, 500, EXACT, 0.4, factor) for factor in (1, 0.25))
    assert (same.choices == ep.exponential_pricing(LIVE, 500, EXACT, 0.4).choices).all()
    assert slow.prices == pytest.approx(weights(slow, RATE / 4))


@pytest.mark.parametrize("at_most", [False, True])
def test_renormalised_prices_follow_the_lessons_formulas(at_most):
    run = theory.renormalised(LIVE, 500, EXACT, 0.4, total=480, at_most=at_most, stop=False)
    w = weights(run)
    assert run.prices == pytest.approx(480 * w / (480 * at_most + w.sum(axis=1, keepdims=True)))


def test_a_huge_cap_is_algorithm_1():
    capped = theory.renormalised(LIVE, 500, EXACT, 0.4, total=1e15, at_most=True)
    assert (capped.choices == ep.exponential_pricing(LIVE, 500, EXACT, 0.4).choices).all()


def test_a_low_sum_hits_the_line_or_sells_out():
    assert theory.renormalised(LIVE, 500, EXACT, 0.4, total=1).stopped_at is not None
    unstopped = theory.renormalised(LIVE, 500, EXACT, 0.4, total=1, stop=False)
    assert unstopped.consumption.sum(axis=0).tolist() == [500, 500]


def test_rich_buyers_cannot_make_algorithm_1_overspend_four_over_eps():
    for seed in range(20):
        sizes = np.random.default_rng(seed).uniform(0.5, 1, (40, 1, 1))
        rich = ep.Requests(np.full((40, 1), 1e200), sizes)
        plan = ep.Estimates(1, np.repeat([[1], [0]], [4, 36], axis=0))
        run = ep.exponential_pricing(rich, 8, plan, 0.5, as_printed=True)
        assert 6 <= run.consumption.sum() <= 8


def test_the_stop_can_fire_on_the_last_request():
    rich = ep.Requests(np.full((5, 1), 1e9), np.ones((5, 1, 1)))
    plan = ep.Estimates(1, [[1], [1], [1], [1], [0]])
    assert ep.exponential_pricing(rich, 4, plan, 0.5, as_printed=True).stopped_at == 4


@pytest.mark.parametrize("variant", [theory.with_rate_times, theory.renormalised])
def test_budgets_go_by_name(variant):
    live = ep.Requests([[9.0]] * 8, [[[1, 0]], [[0, 1]]] * 4, resources=("tea", "jam"))
    estimates = ep.Estimates(1, np.full((8, 2), 0.5))
    run = variant(live, {"jam": 1, "tea": 3}, estimates, 0.5, 1)
    assert run.consumption.sum(axis=0).tolist() == [3, 1]
    with pytest.raises(ValueError, match="ham"):
        variant(live, {"ham": 1, "tea": 3}, estimates, 0.5, 1)
