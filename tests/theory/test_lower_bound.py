import itertools
import math
from functools import cache

import numpy as np
import pytest

import expricing_lite as ep
from expricing_lite.instances.hard import hard_instance
from expricing_lite.theory import lower_bound as theory


def values_by_integer_programs(bits, budget):
    """Hindsight and the best two-stage value, by trying every outcome with every choice of q."""
    seats = budget // bits
    outcomes = list(itertools.product(range(2 * seats + 1), repeat=bits))
    ways = [math.prod(math.comb(2 * seats, count) for count in threes) for threes in outcomes]
    chances = np.array(ways) / 4.0**budget

    @cache
    def value(*lanes):
        return theory.best_allocation(budget, *zip(*lanes, strict=True)).value

    # Renumbering the bits changes nothing, so outcomes that sort alike share one program.
    choices = itertools.product(range(math.isqrt(seats) + 1), repeat=bits)
    table = np.array([[value(*sorted(zip(h, q, strict=True))) for h in outcomes] for q in choices])
    return table.max(axis=0) @ chances, (table @ chances).max()


@pytest.mark.parametrize(
    ("bits", "budget", "by_hand"), [(3, 3, (20.25, 19.5)), (2, 8, (54.828125, 53.8125))]
)
def test_integer_programs_confirm_the_formula(bits, budget, by_hand):
    values = ep.lower_bound_values(bits, budget)
    assert values_by_integer_programs(bits, budget) == pytest.approx(by_hand)
    assert (values.hindsight, values.online) == pytest.approx(by_hand)


@pytest.mark.parametrize(("bits", "early"), list(itertools.product((1, 3, 500), (1, 2, 7, 10**6))))
def test_observation_c2_and_theorem_c1(bits, early):
    budget = bits * early**2
    values = ep.lower_bound_values(bits, budget)
    assert 5 * budget <= values.hindsight <= 7 * budget
    assert 36 < values.share_lost / (theory.PROVEN_SHARE / early) < 38


def test_the_busiest_item_carries_the_larger_side_of_every_lane():
    for on, off in np.random.default_rng(0).integers(10, size=(50, 2, 4)):
        assert theory.loads(on, off).sum(axis=0).max() == np.maximum(on, off).sum()


def test_claim_c4_on_random_outcomes():
    generator = np.random.default_rng(0)
    for _ in range(25):
        best = theory.best_allocation(
            12, generator.integers(9, size=3), generator.integers(3, size=3)
        )
        assert best.type_a == best.type_b == [4, 4, 4]


def test_claim_c4_fails_for_cheap_buyers_of_type_b():
    assert theory.best_allocation(2, (2, 0), (0, 0), b_value=1.5) == (7.5, [2, 0], [1, 0])


def test_hindsight_chooses_the_early_buyers():
    assert theory.best_allocation(2, (2, 0)).value == 3 + 2 + 4 + 4


def test_regrets_by_hand():
    # With N = 4, q* is 0, 1 or 2 in 163, 56 and 37 of the 256 outcomes.
    table = 256 * theory.regrets(4)
    assert table == pytest.approx(np.array([[0, 130], [163, 37], [382, 0]]))


@pytest.mark.parametrize("early", [1, 2, 5, 30])
def test_every_q_loses_and_zero_loses_least(early):
    losses = theory.regrets(early**2).sum(axis=1)
    assert min(losses) == losses[0] >= 0.02 * early


@pytest.mark.parametrize(("seats", "least_gap"), [(1, 1), (25, 1), (26, 2), (225, 3), (226, 4)])
def test_the_tail_starts_at_the_right_whole_number(seats, least_gap):
    ways = sum(math.comb(2 * seats, threes) for threes in range(seats - least_gap + 1))
    assert theory.tail_chance(seats) == pytest.approx(ways / 4**seats)


def test_claim_c5_and_its_proof_for_every_small_size():
    for seats in range(1, 2000):
        assert math.comb(2 * seats, seats) ** 2 * (2 * seats + 1) <= 16**seats
        assert theory.tail_chance(seats) >= 0.25


def test_pooled_values_by_hand():
    # Two seats, two early 2s and four coins, with 0, 1 or more 3s in 1, 4 and 11 of 16 outcomes.
    values = theory.pooled_values(2, 2)
    assert values.hindsight == pytest.approx(8 + (4 + 4 * 5 + 11 * 6) / 16)
    assert values.online == pytest.approx(8 + (2 + 4 * 4 + 11 * 6) / 16)


def test_the_even_plan_is_worth_the_lp_and_uses_its_budgets():
    estimates = theory.even_estimates(3, 12, 0.25)
    assert estimates.opt == pytest.approx(ep.exact_estimates(hard_instance(3, 12), 0.25).opt)
    assert estimates.consumption.sum(axis=0) == pytest.approx(np.full(8, 9))


@pytest.mark.parametrize("seed", range(6))
def test_a_loss_is_measured_against_the_integer_optimum_of_its_draw(seed):
    live = hard_instance(2, 18).sample(seed)
    lost = ep.hindsight(live, 18, integer=True).value - 100
    opt = ep.lower_bound_values(2, 18).hindsight
    assert theory.share_lost(100, live, 2, 18) == pytest.approx(lost / opt)


def test_the_corollarys_budget_counts_its_own_requests():
    budget = theory.budget_enough(2, 0.05)
    n = 3 * budget + math.sqrt(2 * budget)
    assert budget == pytest.approx(2592 * math.log(9 * n * 4 / 0.05) / 0.05**2)


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (theory.best_allocation, (2, (3, 0)), "threes is"),
        (theory.best_allocation, (2, (2, 0), (0,)), "q is"),
    ],
)
def test_bad_arguments(function, arguments, message):
    with pytest.raises(ValueError, match=message):
        function(*arguments)
