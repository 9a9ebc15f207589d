import math

import numpy as np
import pytest
from scipy.stats import binom, hypergeom

from expricing_lite.estimates import random_partition
from expricing_lite.instances.counted import rush, seats, seesaw, tied
from expricing_lite.model import Instance, Requests
from expricing_lite.simulate import Interval
from expricing_lite.theory import partitioning as theory

FOUR = seats([8, 7, 2, 1], np.fliplr(np.eye(4)) / 2, budget=3)


def test_sizes_by_hand():
    eps = 2 / math.e**2  # with n = 2 and m = 1, L = 2
    assert theory.parts_needed(2, 1, eps) == math.ceil(512 * math.e**8) == 1_526_251
    assert theory.budget_needed(2, 1, eps) == pytest.approx(5 * math.e**4 * 1_526_251)
    assert theory.band(2, 1, eps, 32) == pytest.approx(0.5)


def test_the_theorems_parts_are_the_fewest_that_reach_the_tolerance():
    parts = theory.parts_needed(10, 1, 0.3)
    assert theory.band_within_tolerance(10, 1, 0.3, parts)
    assert not theory.band_within_tolerance(10, 1, 0.3, parts - 1)


def test_the_shortest_horizon_just_holds_its_budget():
    n = theory.shortest_horizon(2, 0.1)
    assert theory.budget_needed(n, 2, 0.1) <= n
    assert theory.budget_needed(n - n // 1000, 2, 0.1) > n - n // 1000


@pytest.mark.parametrize(
    ("partition", "target"),
    [
        ([0, 0, 0, 0], [1 / 4, 3 / 8, 1 / 2, 1 / 2]),
        ([0, 1, 0, 1], [1 / 4, 1 / 4, 1 / 2, 1 / 2]),
        ([0, 0, 1, 1], [1 / 4, 1 / 2, 1 / 4, 1 / 2]),
    ],
)
def test_four_buyers_by_hand_and_by_simulation(partition, target):
    x = theory.merged_solution(FOUR.instance, partition, 1 / 3)
    assert x.sum(axis=(1, 2)) == pytest.approx(target)
    budget = theory.feasibility(x, FOUR.instance, 1 / 3)["budget"]
    assert (budget.left, budget.right) == pytest.approx((sum(target), 2))
    found = theory.prefixes(FOUR, theory.draw_types(FOUR.instance, 4002), partition, 1 / 3, 4000)
    assert 3 * found.target[:, 0] == pytest.approx(np.cumsum(target), abs=0.04)


@pytest.mark.parametrize("seed", range(3))
def test_claim_3_2_with_menus_and_two_resources(seed):
    generator = np.random.default_rng(seed)
    types = Requests(generator.random((2, 2)), generator.random((2, 2, 2)))
    instance = Instance(types, generator.random((4, 2)) / 2, [0.7, 0.9])
    x = theory.merged_solution(instance, random_partition(4, 2, seed), 0.1)
    assert all(theory.feasibility(x, instance, 0.1).values())
    assert not any(theory.feasibility(20 * x, instance, 0.1).values())


@pytest.mark.parametrize(
    ("market", "holds"),
    [
        (seesaw(1024), True),
        (rush(1024), True),
        (tied(1024, False), True),
        (tied(1024, True), False),
    ],
)
def test_lemma_3_6_needs_parts_solved_apart(market, holds):
    types = theory.draw_types(market.instance, 150)
    found = theory.prefixes(market, types, random_partition(4096, 512), 0.1, fresh=100)
    assert bool(found.concentration) == holds


def test_claim_3_4_against_the_hypergeometric_tail():
    # Twenty of forty requests come. A part is uneven if it holds 12 of them: 0.7 × 12 > 0.8 × 10.
    instance = seats([1], [[1], [0]], budget=20, repeats=[20, 20]).instance
    chance = theory.Reference(instance, 0.1).rarely_uneven(2, partitions=2000)
    assert chance.seen.mean == pytest.approx(2 * hypergeom.sf(11, 40, 20, 20), abs=0.04)
    assert not chance


def test_claim_3_5_against_the_binomial():
    # The follower gives each arrival 0.7, so 5 arrivals fit in 0.9 × 4 and 6 do not.
    reference = theory.Reference(seats([1], [[0.1]], budget=4, repeats=[40]).instance, 0.1)
    partition = np.zeros(40, int)
    kept = reference.can_follow(partition, samples=20_000)
    assert kept.seen.mean == pytest.approx(binom.cdf(4, 39, 0.1), abs=0.015)
    assert reference.is_average(partition)
    assert not kept


def test_lemma_3_3_and_its_claims_inside_their_hypothesis():
    market = rush(65_536)
    n, reference = market.instance.n, theory.Reference(market.instance, 0.1)
    assert theory.part_budget_needed(n, 1, 0.1) <= 65_536 / 4
    partition = random_partition(n, 4)
    assert reference.rarely_uneven(4, partitions=10)
    assert reference.can_follow(partition, samples=50)
    kept = reference.keeps_value(market, reference.draw_counts(partition, 50))
    assert kept
    # For each unit of B there are 0.86 buyers worth 10; buyers worth 4 take the rest.
    assert kept.seen.mean == pytest.approx((8.6 + 0.04 * 4) / (8.6 + 0.14 * 4), abs=0.002)


def test_contiguous_parts_lose_the_rush():
    market = rush(65_536)
    reference = theory.Reference(market.instance, 0.1)
    blocks = theory.contiguous_partition(market.instance.n, 4)
    kept = reference.keeps_value(market, reference.draw_counts(blocks, 50))
    quiet, busy = 0.02 * 10 + 0.08 * 4 + 0.125, 0.225 * 10
    assert kept.seen.mean == pytest.approx((3 * quiet + busy) / 9.16, abs=0.002)
    assert not kept
    assert not reference.is_average(blocks)


@pytest.mark.parametrize("make", [rush, seesaw])
def test_the_lp_beats_the_follower_in_every_part_of_every_sample(make):
    market = make(64)
    reference = theory.Reference(market.instance, 0.02)
    counts = reference.draw_counts(random_partition(256, 16), 200)
    optimal = market.solve(counts, 0.98 * market.instance.budgets / 16)
    values = optimal @ market.instance.types.values[:, 0] / reference.lp_value
    assert (values >= reference.follower_values(counts) - 1e-12).all()


def test_a_simulated_side_prints_its_direction():
    seen = Interval(0.5, 0.4, 0.6)
    assert repr(theory.Simulated(seen, 0.7, at_most=True)).endswith("≤ 0.7 (holds)")
    assert repr(theory.Simulated(seen, 0.7, at_most=False)).endswith("< 0.7 (FAILS)")


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: theory.parts_needed(0, 1, 0.1), "n is 0"),
        (lambda: theory.budget_needed(10, 1, 0.9), "eps"),
        (lambda: theory.contiguous_partition(3, 4), "at most 3"),
        (lambda: theory.merged_solution(FOUR.instance, [0, 2, 0, 2], 0.1), "skipping none"),
        (lambda: theory.merged_solution(FOUR.instance, [0, 1], 0.1), "each of 4"),
        (lambda: theory.merged_solution(rush(4).instance, [0] * 16, 0.1), "smaller parts"),
        (lambda: theory.learn_plans(FOUR, np.full((1, 4), 5), [0] * 4, 0.1), "draw_types"),
        (lambda: theory.prefixes(FOUR, np.zeros((3, 4), int), [0] * 4, 0.1, 3), "leave some"),
        (lambda: theory.Reference(FOUR.instance, 0.4), "below 1/3"),
    ],
)
def test_bad_input_is_explained(attempt, message):
    with pytest.raises(ValueError, match=message):
        attempt()
