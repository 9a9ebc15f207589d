import math

import numpy as np
import pytest
from scipy.optimize import linprog

import expricing_lite as ep
from expricing_lite.instances.stall import Stall
from expricing_lite.theory import problem as theory

ONE_SEAT = ep.Instance(
    ep.Requests([[2], [4], [12]], np.ones((3, 1, 1))), [[0.5, 0.5, 0], [0, 0, 0.25]], 1
)


def random_instance(seed):
    generator = np.random.default_rng(seed)
    types = ep.Requests(generator.uniform(1, 9, (2, 2)), generator.uniform(0.2, 1, (2, 2, 2)))
    return ep.Instance(types, generator.dirichlet(np.ones(3), 3)[:, :2], [1, 1.3])


def test_one_seat_by_hand():
    x = theory.average_hindsight(ONE_SEAT)[:, :, 0]
    assert x == pytest.approx(np.array([[3 / 8, 3 / 8, 0], [0, 0, 1 / 4]]))
    sides = theory.lp_bounds_opt(ONE_SEAT)
    assert (sides.left, sides.right) == pytest.approx((5.25, 5.5))
    assert [theory.dual_bound(ONE_SEAT, [p]) for p in (0, 2, 4, 20)] == [6, 5.5, 6, 20]


def test_repeated_rows_are_separate_requests():
    coins = ep.Instance(ep.Requests([[1]], [[[1]]]), [[0.5]], 1, repeats=[3])
    assert theory.lp_bounds_opt(coins).left == pytest.approx(7 / 8)
    assert theory.dual_bound(coins, [0]) == 1.5


@pytest.mark.parametrize("seed", range(4))
def test_each_step_of_observation_2_1(seed):
    instance = random_instance(seed)
    x = theory.average_hindsight(instance)
    assert (x.sum(axis=2) <= instance.probabilities + 1e-9).all()
    assert (np.einsum("ikt,ktj->j", x, instance.types.consumption) <= instance.budgets).all()
    assert theory.lp_bounds_opt(instance).holds


@pytest.mark.parametrize("seed", range(4))
def test_every_price_bounds_the_lp_and_the_dual_price_meets_it(seed):
    instance = random_instance(seed)
    lp = ep.configuration_lp(instance)
    assert theory.dual_bound(instance, lp.prices) == pytest.approx(lp.value)
    for prices in np.random.default_rng(seed).uniform(0, 10, (30, 2)):
        assert theory.dual_bound(instance, prices) >= lp.value


def test_the_rounding_floor_by_hand():
    assert theory.rounding_floor(50, 2, 0.42) == pytest.approx(0.58 * (1 - 2 * math.exp(-4)))
    assert theory.rounding_floor(5, 1, 0.1) == theory.rounding_floor(20, 9, 0.1) == 0


@pytest.mark.parametrize("eps", [0, 0.05, 0.2, 0.5])
@pytest.mark.parametrize("budget", [1, 10, 100, 10_000])
def test_rounding_lies_between_its_floor_and_opt(budget, eps):
    stall = Stall(4 * budget, budget)
    floor = theory.rounding_floor(budget, 1, eps) * stall.lp
    assert floor <= stall.value_of_rounding(eps) <= stall.opt <= stall.lp


def test_a_herd_falls_through_the_floor():
    herd = Stall(40_000, 10_000, herd=True)
    assert herd.value_of_rounding(0.05) < theory.rounding_floor(10_000, 1, 0.05) * herd.lp / 2


def test_wave_ratios_by_hand():
    assert theory.wave_ratios([0.5, 0.25, 0.25], 10) == pytest.approx([0.5, 0.3, 0.28])


@pytest.mark.parametrize(("waves", "growth"), [(1, 2), (3, 1), (5, 10), (8, 1.25)])
def test_the_safest_seller_solves_her_own_lp(waves, growth):
    worth = np.tril(float(growth) ** -np.subtract.outer(range(waves), range(waves)))
    rows = np.block([[-worth, np.ones((waves, 1))], [np.ones(waves), 0]])
    best = -linprog([0] * waves + [-1], A_ub=rows, b_ub=[0] * waves + [1]).fun
    ratios = theory.wave_ratios(theory.safest_shares(waves, growth), growth)
    assert ratios.min() == pytest.approx(best)
    assert best <= theory.wave_ceiling(waves, growth)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: theory.average_hindsight(Stall(100, 5).instance), "too many to list"),
        (lambda: theory.dual_bound(ONE_SEAT, [-1]), "negative"),
    ],
)
def test_bad_input_is_refused(attempt, message):
    with pytest.raises(ValueError, match=message):
        attempt()
