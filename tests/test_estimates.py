import numpy as np
import pytest

import expricing_lite as ep
from expricing_lite.estimates import estimate_opt, plan_from_parts, random_partition
from expricing_lite.plan import carry_plan


def unit_buyers(values, times=None):
    return ep.Requests(np.reshape(values, (-1, 1)), np.ones((len(values), 1, 1)), times)


@pytest.mark.parametrize(("eps", "rank"), [(0.5, 6), (0.4, 8), (0.3, 10), (0.1, 30), (0.03, 100)])
def test_the_estimate_of_opt_is_an_order_statistic(eps, rank):
    values = np.random.default_rng(0).permutation(100) + 1
    assert estimate_opt(unit_buyers(values), eps) == 101 - rank


def test_too_few_positive_values_are_refused_unless_asked_for():
    sample = unit_buyers([5] * 29 + [0] * 50)
    with pytest.raises(ValueError, match=r"30 requests of positive value.*allow_zero=True"):
        ep.learn_estimates(sample, 10, 0.1)
    assert ep.learn_estimates(sample, 10, 0.1, allow_zero=True).opt == 0


def test_the_display_says_that_a_learned_opt_is_meant_to_be_low():
    shown = repr(ep.learn_estimates(unit_buyers([5] * 30), 10, 0.1))
    assert "5 (one high bid, so meant to be far below Opt)" in shown


def test_each_part_plans_for_its_own_best():
    # (1 − ε)B/D = 1.5 a part: all of its best buyer, and half of the next.
    partition = np.array([0, 1, 0, 1, 0])
    plan = plan_from_parts(unit_buyers([9, 1, 8, 2, 7]), np.array([6.0]), 0.5, partition)
    assert plan[:, 0] == pytest.approx([1, 0.5, 0.5, 1, 0])


def test_a_partition_is_even_and_uniform_where_d_does_not_divide_n():
    partitions = np.array([random_partition(10, 3, seed) for seed in range(3000)])
    assert all(np.bincount(row).tolist() == [4, 3, 3] for row in partitions)
    # Of the 45 pairs, 6 + 3 + 3 share a part.
    assert (partitions[:, 0] == partitions[:, 1]).mean() == pytest.approx(12 / 45, abs=0.03)


def test_learned_plans_use_the_reduced_budget():
    estimates = ep.learn_estimates(unit_buyers(np.arange(1, 101)), 20, 0.25, parts=7)
    assert estimates.consumption.sum() == pytest.approx(15)


def test_exact_estimates_by_hand():
    instance = ep.Instance(unit_buyers([1, 5]), [[1, 0], [1, 0], [0, 0.5], [0, 0.5]], 4)
    estimates = ep.exact_estimates(instance, 0.5)
    assert estimates.consumption[:, 0] == pytest.approx([0.5] * 4)
    assert estimates.opt == pytest.approx(6)


@pytest.mark.parametrize(
    ("sample_times", "live_times", "expected"),
    [
        ([0, 1, 2, 3], [0, 2.5, 3], [0, 1, 7, 15]),
        ([0, 1, 2, 3], [365, 367.5, 368], [0, 1, 7, 15]),  # a year later
        ([0, 1, 1, 2], [0, 1, 1, 2], [0, 1, 3, 7, 15]),  # ties pair off
        ([0, 1, 1, 2], [1, 1, 1, 2], [0, 3, 7, 7, 15]),
        (None, [0, 1], [0, 3, 15]),  # by position
        (None, range(8), [0, 0.5, 1, 2, 3, 5, 7, 11, 15]),
    ],
)
def test_a_plan_is_carried_to_the_live_log(sample_times, live_times, expected):
    planned = np.array([[1.0], [2], [4], [8]])
    live = unit_buyers(np.ones(len(live_times)), live_times)
    times = None if sample_times is None else np.array(sample_times, dtype=float)
    assert carry_plan(planned, times, live)[:, 0] == pytest.approx(expected)
