import numpy as np
import pytest

import expricing_lite as ep
from expricing_lite.exercises import practice as checks
from expricing_lite.policies import rivals
from expricing_lite.policies.lineup import PAPER

BLIND = ["first come, first served", "learn, then price", "LP rounding"]


def prophet(requests, budgets, sample):
    return rivals.fixed_dual_prices(requests, budgets, requests)


@pytest.mark.parametrize(
    ("check", "answer"),
    [
        (checks.unmoved, [*BLIND, PAPER]),
        (checks.survives_a_stale_sample, ep.tuned_pricing),
        (checks.survives_a_stale_sample, lambda *a: rivals.sample_dual_descent(*a, step=1).choices),
        (checks.best_rate, lambda budget: (2 * budget) ** -0.5),
    ],
)
def test_right_answers(check, answer):
    assert check(answer).status == "correct"
    assert check(None).status == "unanswered"


@pytest.mark.parametrize(
    ("check", "answer", "advice"),
    [
        (checks.unmoved, BLIND, "one more"),
        (checks.unmoved, [PAPER], "never read"),
        (checks.unmoved, [*BLIND, "Hedge prices"], "does move"),
        (checks.unmoved, ["hedge"], "no policy is called"),
        (checks.unmoved, PAPER, "list of names"),
        (checks.survives_a_stale_sample, rivals.fixed_dual_prices, "answer to sales"),
        (checks.survives_a_stale_sample, prophet, "only later requests"),
        (checks.survives_a_stale_sample, lambda r, *_: np.zeros(r.n), "overspends"),
        (checks.survives_a_stale_sample, lambda *_: [0], "must return"),
        (checks.survives_a_stale_sample, lambda *_: 1 / 0, "ZeroDivisionError"),
        (checks.best_rate, lambda budget: budget**-0.5, "takings term"),
        (checks.best_rate, lambda budget: 1 / budget, "one-off term"),
        (checks.best_rate, lambda budget: 0, "positive"),
    ],
)
def test_wrong_answers(check, answer, advice):
    feedback = check(answer)
    assert feedback.status == "wrong"
    assert advice in feedback.message


def test_the_empty_stub_is_unanswered():
    assert checks.survives_a_stale_sample(lambda *_: None).status == "unanswered"
