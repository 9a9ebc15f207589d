"""Lesson 01's labs show what its text says, from the settings at which it shows them."""

import numpy as np
import pytest

from expricing_lite.labs.problem import SELLERS, STOCKS
from tools.showings import shown


@pytest.fixture(scope="module")
def waves():
    return shown("01", "rising-waves")


@pytest.fixture(scope="module")
def dual():
    return shown("01", "dual-price")


@pytest.fixture(scope="module")
def rounding():
    return shown("01", "lp-rounding")


def test_no_seller_beats_the_safest_or_the_ceiling(waves):
    safest = waves.at("the safest")
    assert np.ptp(safest.ratios) < 1e-12
    assert max(waves.at(seller=name).ratios.min() for name in SELLERS) == safest.ratios.min()
    assert safest.ratios.min() < safest.ceiling


def test_the_first_come_and_the_patient_each_have_a_terrible_stop(waves):
    assert waves.at("first come").ratios[-1] == pytest.approx(1e-4)
    assert waves.at("wait for the last").ratios[0] == 0


def test_steep_waves_are_hopeless_and_mild_ones_are_not(waves):
    assert waves.at("Hopeless").ratios.min() == pytest.approx(1 / 20, rel=0.01)
    assert waves.at("Mild growth").ratios.min() == pytest.approx(11 / 15)


def test_the_bound_touches_the_lp_only_at_the_dual_price(dual):
    best = dual.at("The dual price")
    assert best.bound == best.lp == pytest.approx(305)
    assert dual.at().bound == pytest.approx(35 * 4.5 + 10 * (0.5 + 1.5 + 2.5 + 3.5 + 4.5 + 5.5))
    assert dual.at("Too dear").bound == pytest.approx(35 * 9 + 10)
    assert best.value < dual.at("posting 6.5").value


def test_a_price_between_the_notches(dual):
    # 35 units at 7.2, and ten buyers each of 8, 9 and 10.
    assert dual.at(price=7.2).bound == pytest.approx(252 + 8 + 18 + 28)


def test_a_dual_price_can_sell_nothing(dual):
    tied = dual.at("Fail: all tied")
    assert (tied.bound, tied.value) == (tied.lp, 0)


def test_a_large_budget_is_never_overdrawn(rounding):
    large = rounding.at("Raise B to 10,000")
    assert rounding.at().overdrawn > 0.05 > 1e-9 > large.overdrawn
    assert (large.floor, large.opt) == pytest.approx((0.9, 1), abs=1e-3)
    assert rounding.at("lower ε to 0 as well").rounded > large.rounded


def test_rounding_does_well_just_where_its_hypothesis_holds(rounding):
    large, one, herd = map(rounding.at, ["Large budget", "Fail: one unit", "Fail: a herd"])
    assert large.holds and not one.holds and not herd.holds
    assert large.rounded > 0.9 > one.rounded > 1 / 3 > herd.rounded


@pytest.mark.parametrize("budget", [STOCKS[0], 100, STOCKS[-1]])
def test_the_stall_needs_no_margin(rounding, budget):
    none, *some = (rounding.at(budget=budget, eps=eps).rounded for eps in (0, 0.02, 0.1))
    assert none > max(some)


def test_the_losses_of_exercise_1(rounding):
    links = ["set ε = 0 and B = 100", "at B = 400", "at B = 10,000"]
    losses = [100 * (1 - rounding.at(words).rounded) for words in links]
    assert losses == pytest.approx([3.45, 1.73, 0.35], abs=0.01)
