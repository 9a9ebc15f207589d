"""Each closed form against the general solver."""

import numpy as np
import pytest

from expricing_lite.estimates import plan_from_parts, random_partition
from expricing_lite.instances.counted import flour_only, rush, seats, seesaw, side_by_side, tied
from expricing_lite.lp import hindsight, sample_lp
from expricing_lite.theory.partitioning import contiguous_partition, learn_plan


@pytest.mark.parametrize("make", [rush, seesaw, flour_only])
@pytest.mark.parametrize(("budget", "parts"), [(2048, 1), (64, 4), (64, 32), (24, 48)])
@pytest.mark.parametrize("cut", [random_partition, contiguous_partition])
def test_the_quick_plan_is_the_solvers_plan(make, budget, parts, cut):
    market = make(budget)
    instance, partition = market.instance, cut(4 * budget, parts)
    for seed in range(3):
        quick = learn_plan(market, instance.sample_types(seed), partition, 0.1)()
        solved = plan_from_parts(instance.sample(seed), instance.budgets, 0.1, partition)
        np.testing.assert_allclose(quick, solved, atol=1e-6)


@pytest.mark.parametrize("copy_first", [False, True])
def test_either_rule_for_ties_is_optimal(copy_first):
    market, partition = tied(8, copy_first), random_partition(32, 16)
    sample = market.instance.sample(1)
    plan = learn_plan(market, market.instance.sample_types(1), partition, 0.1)()
    assert not plan[sample.values == 0].any()
    for part in range(16):
        best = sample_lp(sample[partition == part], 8, 0.1, parts=16).value
        assert plan[partition == part].sum() == pytest.approx(best)


def test_only_the_copied_rule_looks_at_another_part():
    counts = np.array([[[2.0, 2.0], [3.0, 2.0]]])
    assert tied(1, False).solve(counts, np.array([1.0])).tolist() == [[[1, 0], [0, 1]]]
    assert tied(1, True).solve(counts, np.array([1.0])).tolist() == [[[1, 0], [1, 0]]]


def test_one_bag_tips_the_seesaw():
    counts = np.array([[[11.0, 10, 500, 500]], [[10.0, 11, 500, 500]]])
    served = seesaw(2).solve(counts, np.array([100.0, 100.0]))
    assert served[:, 0, 2:].round().tolist() == [[0, 89], [89, 0]]


def test_bad_markets_are_refused():
    with pytest.raises(ValueError, match="fall strictly"):
        seats([1, 2], [[0.5, 0.5]], 1)
    with pytest.raises(ValueError, match="budget"):
        rush(0)


def test_markets_side_by_side_are_solved_as_a_solver_would():
    market = side_by_side([seesaw(16), seesaw(16), flour_only(16)])
    types, drawn = market.instance.types, market.instance.sample_types(0)
    served = market.solve(np.bincount(drawn, minlength=types.n) * 1.0, market.instance.budgets)
    best = hindsight(market.instance.sample(0), market.instance.budgets)
    assert served @ types.values[:, 0] == pytest.approx(best.value)
