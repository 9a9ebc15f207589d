"""Theorem 3.1 and its steps, against hand calculation and exact distributions."""

import math

import numpy as np
import pytest
from scipy.stats import binom, hypergeom, ks_2samp, norm

from expricing_lite.estimates import random_partition
from expricing_lite.instances.counted import rush, seats, seesaw
from expricing_lite.lp import configuration_lp
from expricing_lite.theory import partitioning as theory


def test_sizes_by_hand():
    eps = 2 / math.e**2  # with n = 2 and m = 1, L = 2
    assert theory.parts_needed(2, 1, eps) == math.ceil(512 * math.e**8) == 1_526_251
    assert theory.budget_needed(2, 1, eps) == pytest.approx(5 * math.e**4 * 1_526_251)
    assert theory.band(2, 1, eps, 32) == pytest.approx(0.5)


def test_the_theorems_parts_are_the_fewest_that_reach_the_tolerance():
    parts, tolerance = theory.parts_needed(10, 1, 0.3), theory.tolerance(10, 1, 0.3)
    assert theory.band(10, 1, 0.3, parts) <= tolerance < theory.band(10, 1, 0.3, parts - 1)


@pytest.mark.parametrize(("m", "eps", "ratio"), [(2, 0.1, 4), (1, 0.01, 1)])
def test_the_theorems_size_meets_its_hypothesis_with_nothing_over(m, eps, ratio):
    parts, each = theory.theorem_size(m, eps, ratio)
    log = math.log(ratio * parts * each * m / eps)
    assert parts == pytest.approx(1024 * log**3 / eps**4, rel=1e-9)
    assert each == math.ceil(10 * log / eps**2)


@pytest.mark.parametrize(
    ("partition", "target"),
    [
        ([0, 0, 0, 0], [1 / 4, 3 / 8, 1 / 2, 1 / 2]),
        ([0, 1, 0, 1], [1 / 4, 1 / 4, 1 / 2, 1 / 2]),
        ([0, 0, 1, 1], [1 / 4, 1 / 2, 1 / 4, 1 / 2]),
    ],
)
def test_the_target_of_four_buyers_by_hand(partition, target):
    # Buyers worth 1, 2, 7 and 8 each come with probability 1/2, and there are two seats to plan.
    four = seats([8, 7, 2, 1], np.fliplr(np.eye(4)) / 2, budget=3)
    found = theory.target(four, np.array(partition), 1 / 3)()
    assert found[:, 0] == pytest.approx(target, abs=0.025)


def test_a_one_part_plan_is_near_a_solution_that_bakes_at_one_time():
    market, whole = seesaw(2048), np.zeros(8192, int)
    rows = np.arange(3).repeat([4096, 3072, 1024])
    paces = [0.65 / 2, 0, 0.5], [0, 0.65 / 1.5, 0.5]
    solutions = [theory.Plan(np.transpose([pace, pace]), rows) for pace in paces]
    samples = (market.instance.sample_types(seed) for seed in range(20))
    plans = (theory.learn_plan(market, types, whole, 0.1) for types in samples)
    assert np.median([min(map(plan.error, solutions)) for plan in plans]) < 0.02 * 2048


@pytest.mark.parametrize("market", [seesaw(64), rush(64)])
def test_the_best_shares_are_worth_the_lps_optimum(market):
    assert theory.best_shares(market)[1] == pytest.approx(configuration_lp(market.instance).value)


def test_claim_3_4_against_the_hypergeometric_tail():
    # Twenty of forty requests come. A part is uneven if it holds 12 of them: 0.7 × 12 > 0.8 × 10.
    market = seats([1], [[1], [0]], budget=20, repeats=[20, 20])
    partitions = (random_partition(40, 2, seed) for seed in range(1000))
    uneven = [theory.follow(market, cut, 0.1, 2).expected.max() > 0.8 for cut in partitions]
    assert np.mean(uneven) == pytest.approx(2 * hypergeom.sf(11, 40, 20, 20), abs=0.05)


def test_claim_3_5_against_the_binomial():
    # The follower gives each arrival 0.7, so 5 arrivals fit in 0.9 × 4 and 6 do not.
    market = seats([1], [[0.1]], budget=4, repeats=[40])
    found = theory.follow(market, np.zeros(40, int), 0.1, samples=20_000)
    assert found.expected == pytest.approx([0.7])
    assert found.follower.mean == pytest.approx(0.7 * binom.cdf(4, 39, 0.1), abs=0.01)


def test_lemma_3_3_on_the_bakery_by_hand():
    # For each unit of B, LP(B) sells half a bag at 5 and 0.75 cakes. The last of eight blocks has
    # 0.1125 of each resource for its bags.
    market, n = seesaw(65_536), 4 * 65_536
    shuffled = theory.follow(market, random_partition(n, 4), 0.1)
    assert shuffled.follower.mean == pytest.approx(0.7, abs=0.002)
    assert shuffled.merged.mean == pytest.approx(3.15 / 3.25, abs=0.002)
    blocks = theory.follow(market, theory.contiguous_partition(n, 8), 0.1)
    assert blocks.expected[-1] == pytest.approx(0.7 * 0.25 * 8)
    assert blocks.merged.mean == pytest.approx(0.1125 * (7 + 2 * 5) / 3.25, abs=0.002)


def test_buyers_who_all_fit_make_a_random_walk():
    # Of 2B buyers one in ten comes, and all are served: by time t the variance is 0.18·B·t.
    found = theory.limit(lambda b: seats([1], [[0.1]], b, [2 * b]), 500, 0.1, times=4)
    assert found.times == pytest.approx([0.25, 0.5, 0.75, 1])
    walk = 0.18 / 500 * np.minimum.outer(found.times, found.times)
    assert np.cov(found.normal[..., 0].T) == pytest.approx(walk, rel=0.15)


def test_the_luck_of_the_partition_is_no_error():
    # Nothing is random but the shuffle, so every plan is its target.
    found = theory.limit(lambda b: seats([2, 1], np.eye(2), b, [b, b]), 10, 0.1)
    assert not found.normal.any()
    assert found.parts_enough() == 1


def test_the_seesaw_at_full_size_is_one_coin_a_part():
    # By noon a part bakes 0.65·b or nothing, so D parts stray by 0.325/√D of the budget.
    _, each = theory.theorem_size(m=2, eps=0.1)
    found = theory.limit(seesaw, each, 0.1)
    parts = found.parts_enough()
    allowed = theory.tolerance(4 * each * parts, 2, 0.1)
    assert allowed * math.sqrt(parts) / 0.325 == pytest.approx(norm.ppf(0.95), rel=0.06)
    assert found.value.mean == pytest.approx(3.15 / 3.25, abs=0.002)


@pytest.mark.parametrize("make", [seesaw, rush])
@pytest.mark.parametrize(("parts", "each"), [(32, 32), (256, 2)])
def test_the_limit_against_real_partitions(make, parts, each):
    whole, found = make(parts * each), theory.limit(make, each, 0.1)
    n, partition = whole.instance.n, random_partition(whole.instance.n, parts, seed=1)
    samples = (whole.instance.sample_types(seed) for seed in range(500))
    plans = np.array([theory.learn_plan(whole, types, partition, 0.1)() for types in samples])
    prefixes = plans.cumsum(axis=1)[:, (found.times * n).round().astype(int) - 1] / (parts * each)
    errors = np.abs(prefixes - prefixes.mean(axis=0)).max(axis=(1, 2))
    worst = found.worst_errors(parts) * theory.tolerance(n, whole.instance.m, 0.1)
    assert ks_2samp(errors, worst).statistic < 0.12
    assert found.value.mean == pytest.approx(theory.follow(whole, partition, 0.1).merged.mean, 0.04)
