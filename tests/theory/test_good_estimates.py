import math

import numpy as np
import pytest

import expricing_lite as ep
from expricing_lite.theory import Inequality
from expricing_lite.theory.good_estimates import (
    budget_needed,
    chance_of_many_above,
    check_estimates,
)

TYPES = ep.Requests([[1], [5]], [[[1]], [[1]]])


def test_the_budget_by_hand():
    assert budget_needed(480_000, 4, 0.1) == pytest.approx(3200 * math.log(19_200_000))
    assert budget_needed(1, 1, 0.5) == 176


def test_the_chance_of_many_high_values_by_hand():
    instance = ep.Instance(TYPES, [[0.5, 0.5], [0.5, 0.5], [0, 0.2]], 1)
    assert chance_of_many_above(instance, 1, 1) == pytest.approx(0.25 + 0.5 * 0.2)
    assert chance_of_many_above(instance, 5, 0) == 0  # a tie is not above


def test_each_condition_reports_its_own_margin():
    instance = ep.Instance(TYPES, [[0, 1]], 50, repeats=[100])
    target = np.full((100, 1), 0.25)
    assert check_estimates(ep.Estimates(5, target), instance, target, 250, 0.5).holds
    plan = target.copy()
    plan[3] = 1.25
    report = check_estimates(ep.Estimates(4, plan), instance, target, 3, 0.5)
    margins = [condition.margin for condition in report.conditions.values()]
    assert margins == pytest.approx([-0.25, 12.5 / (16 * math.log(200)) - 1, -1, -0.5])
    assert not report.holds


def test_an_inequality_forgives_rounding_and_nothing_more():
    assert Inequality(0.1 + 0.2, 0.3)
    assert not Inequality(1.000001, 1)
    assert not Inequality(math.inf, 1)
    assert not Inequality(math.nan, 1)
