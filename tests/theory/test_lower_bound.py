import itertools
import math

import numpy as np
import pytest

import expricing_lite as ep
from expricing_lite.instances.hard import hard_instance
from expricing_lite.simulate import seeds
from expricing_lite.theory import lower_bound as theory


@pytest.mark.parametrize(
    ("bits", "budget", "by_hand"), [(3, 3, (20.25, 19.5)), (2, 8, (54.828125, 53.8125))]
)
def test_integer_programs_confirm_the_formula(bits, budget, by_hand):
    values = ep.lower_bound_values(bits, budget)
    assert theory.values_by_integer_programs(bits, budget) == pytest.approx(by_hand)
    assert (values.hindsight, values.online) == pytest.approx(by_hand)


@pytest.mark.parametrize(("bits", "early"), list(itertools.product((1, 3, 500), (1, 2, 7, 10**6))))
def test_observation_c2_and_theorem_c1(bits, early):
    budget = bits * early**2
    assert all(theory.opt_range(bits, budget))
    claim = theory.unavoidable_loss(bits, budget)
    assert claim.left == pytest.approx(0.001 / early)
    assert 36 < claim.right / claim.left < 38


def test_the_busiest_item_carries_the_larger_side_of_every_lane():
    for on, off in np.random.default_rng(0).integers(10, size=(50, 2, 4)):
        assert theory.loads(on, off).sum(axis=0).max() == np.maximum(on, off).sum()


def test_claim_c4_on_random_outcomes():
    generator = np.random.default_rng(0)
    for _ in range(25):
        best = theory.best_allocation(
            12, generator.integers(9, size=3), generator.integers(3, size=3)
        )
        assert best.on == best.off == [4, 4, 4]


def test_claim_c4_fails_for_cheap_off_buyers():
    assert theory.best_allocation(2, (2, 0), (0, 0), off_value=1.5) == (7.5, [2, 0], [1, 0])


def test_hindsight_chooses_the_early_buyers():
    assert theory.best_allocation(2, (2, 0)).value == 3 + 2 + 4 + 4


def test_regrets_by_hand():
    # With N = 4, q* is 0, 1 or 2 in 163, 56 and 37 of the 256 outcomes.
    table = 256 * np.array([theory.regrets(4, q) for q in range(3)])
    assert table == pytest.approx(np.array([[0, 130], [163, 37], [382, 0]]))


@pytest.mark.parametrize("early", [1, 2, 5, 30])
def test_every_q_loses_and_zero_loses_least(early):
    losses = [sum(theory.regrets(early**2, q)) for q in range(early + 1)]
    assert min(losses) == losses[0] >= 0.02 * early


@pytest.mark.parametrize(("seats", "least_gap"), [(1, 1), (25, 1), (26, 2), (225, 3), (226, 4)])
def test_the_tail_starts_at_the_right_whole_number(seats, least_gap):
    ways = sum(math.comb(2 * seats, threes) for threes in range(seats - least_gap + 1))
    assert theory.anti_concentration(seats).right == pytest.approx(ways / 4**seats)


def test_claim_c5_and_its_proof_for_every_small_size():
    for seats in range(1, 2000):
        assert theory.tallest_bar(seats)
        assert theory.anti_concentration(seats).right >= 0.25


def test_pooled_values_by_hand():
    # Two seats, two early 2s and four coins, with 0, 1 or more 3s in 1, 4 and 11 of 16 outcomes.
    values = theory.pooled_values(2, 2)
    assert values.hindsight == pytest.approx(8 + (4 + 4 * 5 + 11 * 6) / 16)
    assert values.online == pytest.approx(8 + (2 + 4 * 4 + 11 * 6) / 16)


def test_the_even_plan_is_worth_the_lp_and_uses_its_budgets():
    estimates = theory.even_estimates(3, 12, 0.25)
    assert estimates.opt == pytest.approx(ep.exact_estimates(hard_instance(3, 12), 0.25).opt)
    assert estimates.consumption.sum(axis=0) == pytest.approx(np.full(8, 9))


def test_pricing_is_measured_against_the_integer_optimum_of_each_draw():
    instance, estimates = hard_instance(2, 18), theory.even_estimates(2, 18, 0.3)
    lost = [
        ep.hindsight(draw, 18, integer=True).value
        - ep.exponential_pricing(draw, 18, estimates, 0.3).value
        for draw in map(instance.sample, seeds(0, 6))
    ]
    share = np.mean(lost) / ep.lower_bound_values(2, 18).hindsight
    assert theory.pricing_loss(2, 18, 0.3, runs=6).mean == pytest.approx(share)


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (theory.best_allocation, (2, (3, 0)), "threes is"),
        (theory.best_allocation, (2, (2, 0), (0,)), "q is"),
        (theory.values_by_integer_programs, (4, 400), "integer programs"),
        (theory.regrets, (4, 3), "only 2 early"),
        (theory.loads, ([1, 2], [1]), "same length"),
    ],
)
def test_bad_arguments(function, arguments, message):
    with pytest.raises(ValueError, match=message):
        function(*arguments)
