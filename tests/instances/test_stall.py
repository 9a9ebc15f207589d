import itertools

import numpy as np
import pytest

import expricing_lite as ep
from expricing_lite.instances.stall import Stall
from expricing_lite.policies.rivals import lp_rounding
from expricing_lite.simulate import trials

OUTCOMES = list(itertools.product(range(1, 11), repeat=3))


@pytest.mark.parametrize("budget", [1, 2, 3, 5])
def test_opt_and_a_posted_price_match_a_list_of_all_outcomes(budget):
    stall = Stall(3, budget)
    assert stall.opt == pytest.approx(np.mean([sum(sorted(o)[-budget:]) for o in OUTCOMES]))
    for price in (0, 4, 6.5, 10):
        values = [sum([v for v in outcome if v > price][:budget]) for outcome in OUTCOMES]
        assert stall.value_at_price(price) == pytest.approx(np.mean(values))


@pytest.mark.parametrize(("budget", "value"), [(5, 50), (35, 305), (120, 550)])
def test_the_lp_takes_the_best_values_first(budget, value):
    stall = Stall(100, budget)
    assert stall.lp == pytest.approx(value)
    assert ep.configuration_lp(stall.instance).value == pytest.approx(value)


def test_rounding_matches_the_policy():
    stall = Stall(20, 5)
    market = stall.instance
    values = trials(lambda seed: lp_rounding(market.sample(seed), market, 0.1, seed).value, 400)
    assert abs(np.mean(values) - stall.value_of_rounding(0.1)) < 4 * np.std(values) / 20


def test_a_herd_by_hand():
    # The LP serves the 10s and the 9s, so a fifth of the time all five buyers are drawn.
    herd = Stall(5, 1, herd=True)
    assert (herd.lp, herd.opt, herd.value_of_rounding(0)) == pytest.approx((9.5, 5.5, 1.9))
    assert herd.chance_of_drawing_at_most(np.array([0, 4, 5]), 0) == pytest.approx([0.8, 0.8, 1])
    assert Stall(5, 1).chance_of_drawing_at_most(np.zeros(1), 0) == pytest.approx(0.8**5)


def test_bad_input_is_refused():
    with pytest.raises(ValueError, match="budget"):
        Stall(10, 0)
    with pytest.raises(ValueError, match="price"):
        Stall(10, 1).value_at_price(-1)
    with pytest.raises(ValueError, match="eps"):
        Stall(10, 1).value_of_rounding(2)
