import numpy as np
import pytest

import expricing_lite as ep
from expricing_lite.instances.stories import STORIES
from expricing_lite.lp import highs, sample_lp
from expricing_lite.lp.statement import solve_in_cvxpy
from expricing_lite.lp.ties import group_identical

# Value per unit is 6, 5 and 4. With B = 2 the LP takes the first and two thirds of the second.
KNAPSACK = ep.Requests([[6], [7.5], [4]], [[[1]], [[1.5]], [[1]]])


def test_a_knapsack_by_hand():
    solution = ep.hindsight(KNAPSACK, [2])
    assert solution.value == pytest.approx(11)
    assert solution.prices == pytest.approx([5])
    assert solution.consumption[:, 0] == pytest.approx([1, 1, 0])
    assert ep.hindsight(KNAPSACK, [2], integer=True).value == 10


def test_the_sample_lp_has_a_parts_share_of_the_reduced_budget():
    assert sample_lp(KNAPSACK, [12], eps=0.5, parts=3).value == pytest.approx(11)


def test_a_configuration_lp_by_hand():
    # 0.75 dear buyers and 1 cheap one are expected; B = 1 leaves room for a quarter of the cheap.
    types = ep.Requests([[10], [1]], [[[1]], [[1]]])
    solution = ep.configuration_lp(ep.Instance(types, [[0.25, 0.75], [0.5, 0.25]], [1]))
    assert solution.value == pytest.approx(7.75)
    assert solution.prices == pytest.approx([1])
    assert solution.consumption[:, 0] == pytest.approx([0.25 + 0.75 / 4, 0.5 + 0.25 / 4])


def random_problem(kind, seed):
    rng = np.random.default_rng(seed)
    n, k, m = 2500, rng.integers(1, 4), rng.integers(1, 7)
    values = rng.lognormal(size=(n, k))
    consumption = rng.random((n, k, m)) * (rng.random((n, k, m)) < 0.7)
    budgets = rng.uniform(0.03, 0.2, m) * n
    if kind == "identical":
        values, consumption = np.ceil(values), consumption.round()
    elif kind == "tied at the margin":
        values = consumption.sum(axis=2)
    elif kind == "slack":
        budgets[::2] = 10 * n
    elif kind == "empty budget":
        budgets[0] = 0
    elif kind == "sorted":
        values = np.sort(values, axis=0)
    elif kind == "padded":
        absent = rng.random((n, k)) < 0.6
        values[absent], consumption[absent] = 0, 0
    return ep.Requests(values, consumption), budgets


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    "kind",
    ["continuous", "identical", "tied at the margin", "slack", "empty budget", "sorted", "padded"],
)
def test_the_fast_route_agrees_with_cvxpy_and_certifies_itself(kind, seed):
    requests, budgets = random_problem(kind, seed)
    solution = ep.hindsight(requests, budgets)
    value, _, _ = solve_in_cvxpy(requests.values, requests.consumption, np.ones(2500), budgets)
    assert solution.value == pytest.approx(value, rel=1e-6, abs=1e-6)
    assert (solution.consumption.sum(axis=0) <= budgets * (1 + 1e-8) + 1e-8).all()
    assert solution.allocation.min() >= 0
    assert solution.allocation.sum(axis=1).max() <= 1 + 1e-8
    utilities = (requests.values - requests.consumption @ solution.prices).max(axis=1).clip(0)
    assert solution.prices.min() >= 0
    assert utilities.sum() + solution.prices @ budgets == pytest.approx(solution.value, rel=1e-8)


@pytest.mark.parametrize("misleading", [False, True])
def test_a_large_knapsack_agrees_with_sorting(misleading):
    values = np.random.default_rng(0).random(40_000)
    if misleading:  # the thinned copy sees nothing else
        values[::16] *= 100
    solution = ep.hindsight(ep.Requests(values[:, None], np.ones((40_000, 1, 1))), 10_000.5)
    ranked = np.sort(values)[::-1]
    assert solution.value == pytest.approx(ranked[:10_000].sum() + ranked[10_000] / 2, rel=1e-9)
    assert solution.prices == pytest.approx([ranked[10_000]])


@pytest.mark.parametrize("all_tied", [False, True])
def test_only_a_few_requests_reach_highs(monkeypatch, all_tied):
    sizes, solve = [], highs.solve
    monkeypatch.setattr(highs, "solve", lambda v, *rest: sizes.append(len(v)) or solve(v, *rest))
    rng = np.random.default_rng(0)
    consumption = rng.random((50_000, 2, 4))
    values = consumption.sum(axis=2) if all_tied else rng.random((50_000, 2))
    ep.hindsight(ep.Requests(values, consumption), 5000)
    assert sum(sizes) < 2500


@pytest.mark.parametrize("story", STORIES.values())
def test_a_storys_lp_agrees_with_cvxpy(story):
    instance = story(50, 3)
    weights = np.repeat(instance.probabilities, instance.repeats, axis=0).sum(axis=0)
    types = instance.types
    value, _, prices = solve_in_cvxpy(types.values, types.consumption, weights, instance.budgets)
    solution = ep.configuration_lp(instance)
    assert solution.value == pytest.approx(value, rel=1e-6)
    assert solution.prices == pytest.approx(prices, rel=1e-2)


@pytest.mark.parametrize("unit", [1e-12, 1e12])
def test_units_do_not_matter(unit):
    requests, budgets = random_problem("continuous", 1)
    scale = np.where(np.arange(requests.m) % 2, unit, 1 / unit)
    rescaled = ep.Requests(requests.values * unit, requests.consumption * scale)
    expected = ep.hindsight(requests, budgets).value
    assert ep.hindsight(rescaled, budgets * scale).value / unit == pytest.approx(expected, rel=1e-8)


def test_one_huge_value_does_not_blur_the_rest():
    values = np.append(np.arange(1.0, 1000), 1e13)[:, None]
    solution = ep.hindsight(ep.Requests(values, np.ones((1000, 1, 1))), 100)
    assert solution.consumption[:, 0] == pytest.approx([0] * 900 + [1] * 100)


def test_identical_requests_share_alike():
    solution = ep.hindsight(ep.Requests(np.ones((10, 1)), np.ones((10, 1, 1))), 4)
    assert solution.consumption[:, 0] == pytest.approx([0.4] * 10)


def test_groups_are_those_of_numpy_unique():
    rng = np.random.default_rng(0)
    rows = rng.integers(3, size=(2000, 6)).astype(float)
    leaders, groups = group_identical(rows[:, :2].copy(), rows[:, 2:].reshape(-1, 2, 2).copy())
    assert len(leaders) == len(np.unique(rows, axis=0))
    assert (rows[leaders][groups] == rows).all()


@pytest.mark.parametrize("integer", [False, True])
def test_degenerate_programs(integer):
    assert ep.hindsight(ep.Requests([[0], [0]], [[[1]], [[1]]]), 1, integer).value == 0
    assert ep.hindsight(ep.Requests([[3]], [[[0]]]), 0, integer).value == 3
    unused = ep.hindsight(ep.Requests([[3]], [[[1, 0]]]), [2, 5], integer)
    assert (unused.value, unused.prices.tolist()) == (3, [0, 0])
