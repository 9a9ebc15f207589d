from math import log

import numpy as np
import pytest

from expricing_lite.exercises import pricing as checks


def before(amounts):
    return amounts.cumsum(axis=0) - amounts


def priced(excess):
    return lambda sales, plan, start, rates: start * np.exp(rates * excess(sales, plan))


def bounds(pad, hold_zero=True):
    def answer(low, high, start, rate):
        ends = log(low / start) / rate - pad, log(high / start) / rate + pad
        return (min(ends[0], 0), max(ends[1], 0)) if hold_zero else ends

    return answer


@pytest.mark.parametrize(
    ("check", "answer"),
    [
        (checks.late_excesses, [544, 504, -166]),
        (checks.prices_from_a_log, priced(lambda s, p: before(s - p))),
        (checks.excess_ranges, bounds(1)),
    ],
)
def test_right_answers_pass_and_blanks_wait(check, answer):
    assert check(answer).status == "correct"
    assert check(None).status == "unanswered"


@pytest.mark.parametrize(
    ("excess", "diagnosis"),
    [
        (lambda s, p: (s - p).cumsum(axis=0), "your price at step 3 already includes request 3"),
        (lambda s, p: s.cumsum(axis=0) - before(p), "what request 1 bought"),
        (lambda s, p: before(s) - p.cumsum(axis=0), "the plan for request 1"),
        (lambda s, p: before(p - s), "wrong way"),
        (lambda s, p: before(s), "ignores the plan"),
        (lambda s, p: np.vstack([0 * s[:1], (s - p)[:-1]]), "only the last"),
        (lambda s, p: before(s - p).clip(0), "may be negative"),
        (lambda s, p: 0 * s + 9, "is off"),
    ],
)
def test_a_wrong_excess_is_diagnosed(excess, diagnosis):
    assert diagnosis in checks.prices_from_a_log(priced(excess)).message


@pytest.mark.parametrize(
    ("check", "answer", "diagnosis"),
    [
        (checks.late_excesses, [544, 504, 166], "fall behind"),
        (checks.late_excesses, [544, 126, -166], "slower price"),
        (checks.late_excesses, [504, 504, -166], "1e-12"),
        (checks.prices_from_a_log, lambda s, p, x, r: x * np.exp(r[0] * before(s - p)), "its own"),
        (checks.prices_from_a_log, lambda s, p, x, r: x * (1 + r) ** before(s - p), "1 + δ"),
        (checks.excess_ranges, bounds(0), "One request"),
        (checks.excess_ranges, bounds(1, hold_zero=False), "starts at 0"),
        (checks.excess_ranges, bounds(2), "narrower"),
        (checks.excess_ranges, lambda *given: (-1, 1), "everybody"),
    ],
)
def test_wrong_answers_are_diagnosed(check, answer, diagnosis):
    feedback = check(answer)
    assert feedback.status == "wrong"
    assert diagnosis in feedback.message
