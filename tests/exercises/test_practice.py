from functools import partial

import numpy as np
import pytest

import expricing_lite as ep
from expricing_lite.exercises import practice as checks
from expricing_lite.policies.lineup import PAPER

BLIND = ["first come, first served", "learn, then price", "LP rounding"]


def own(requests, budgets, sample, step=1, peek=False):
    past = ep.hindsight(sample, budgets)
    sold, planned = np.zeros((2, requests.m))
    for i, (values, uses) in enumerate(zip(requests.values, requests.consumption, strict=True)):
        prices = past.prices * np.exp(step * (sold - planned) / np.sqrt(budgets))
        gains = (values - uses @ prices) * (sold + uses <= budgets).all(axis=1)
        waits = peek and requests.values[i + 1 : i + 2].sum() > 3 * values.sum()
        sells = gains.max() > 0 and not waits
        sold += uses[gains.argmax()] * sells
        planned += past.consumption[i]
        yield gains.argmax() if sells else -1


def prophet(requests, budgets, sample):
    return own(requests, budgets, requests)


@pytest.mark.parametrize(
    ("check", "answer"),
    [
        (checks.unmoved, [*BLIND, PAPER]),
        (checks.unmoved, (name.upper() for name in [PAPER, *BLIND])),
        (checks.survives_a_stale_sample, lambda *a: ep.Run.from_choices(a[0], list(own(*a)))),
        (checks.survives_a_stale_sample, own),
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
        (checks.unmoved, [1, 2], "list of names"),
        (checks.survives_a_stale_sample, partial(own, step=0), "answer to sales"),
        (checks.survives_a_stale_sample, partial(own, peek=True), "only later requests"),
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


@pytest.mark.parametrize("policy", [ep.tuned_pricing, lambda *a: ep.tuned_pricing(*a).choices])
def test_the_courses_own_policy_is_refused(policy):
    assert "course's own" in checks.survives_a_stale_sample(policy).message


def test_the_empty_stub_is_unanswered():
    assert checks.survives_a_stale_sample(lambda *_: None).status == "unanswered"
