"""The presets of lesson 03 do what their names, and the lesson, say."""

import pytest

from expricing_lite.labs.no_regret import adversary, search
from expricing_lite.labs.revenue_loss import plan_error


@pytest.mark.parametrize(
    ("lab", "preset", "hypothesis", "inequality"),
    [
        (adversary, "Closest call", True, True),
        (adversary, "Endless small losses", True, True),
        (adversary, "Fail: long steps", False, False),
        (adversary, "Fail: steep prices", False, False),
        (plan_error, "Exact plan", True, True),
        (plan_error, "Outside, yet true", False, True),
        (plan_error, "Fail: large error", False, False),
        (plan_error, "Fail: small budget", False, False),
    ],
)
def test_presets(lab, preset, hypothesis, inequality):
    verdict = lab.verdict(lab.data(**lab.presets[preset]))
    assert verdict.holds == hypothesis
    assert ("fails" not in verdict.seen) == inequality


def test_an_error_of_one_tolerance_meets_the_hypothesis():
    assert plan_error.verdict(plan_error.data(error=1)).holds


def test_typed_steps_replace_the_picked_ones():
    assert adversary.data(typed="0.5 -1").game.steps.tolist() == [0.5, -1]


def test_the_search_climbs_only_when_the_second_constant_is_too_small():
    assert search.data().game.steps[0] == 1
    assert (search.data(**search.presets["Just enough"]).game.steps == -1).all()
    assert search.data(**search.presets["The paper's 4"]).first < 2
    assert search.data(**search.presets["Make it fail"]).first > 2
