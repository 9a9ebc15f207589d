from math import log

import numpy as np
import pytest

from expricing_lite.exercises import partitioning as checks


def target(rivals, own=True):
    def answer(values, chances, parts):
        free = [np.prod(1 - chances[rivals(values, parts, i)]) for i in range(len(values))]
        return np.array(free) * (chances if own else 1)

    return answer


def richer_in_part(values, parts, i):
    return (parts == parts[i]) & (values > values[i])


def earlier_in_part(values, parts, i):
    return (parts == parts[i]) & (np.arange(len(values)) < i)


def parts(thin=1, tails=2):
    def answer(n, m, eps):
        tolerance = eps**2 / (16 * log(n * m / eps))
        return (1 - thin * eps) ** 2 * log(tails * n * m / eps) / (2 * tolerance**2)

    return answer


@pytest.mark.parametrize(
    ("check", "answer"),
    [
        (checks.shrinking_error, [4, 1, 4]),
        (checks.shrinking_error, [3.5, 1.1, 2.5]),
        (checks.one_seat_target, target(richer_in_part)),
        (checks.fewer_parts, parts()),
    ],
)
def test_right_answers_pass_and_blanks_wait(check, answer):
    assert check(answer).status == "correct"
    assert check(None).status == "unanswered"


@pytest.mark.parametrize(
    ("check", "answer", "diagnosis"),
    [
        (checks.shrinking_error, [0.25, 1, 0.4], "other way round"),
        (checks.shrinking_error, [16, 1, 3], "more parts"),
        (checks.shrinking_error, [1, 1, 3], "one coin"),
        (checks.shrinking_error, [4, 4, 4], "only an upper bound"),
        (checks.shrinking_error, [4, 1, 1], "Which blocks"),
        (checks.one_seat_target, target(richer_in_part, own=False), "comes herself"),
        (checks.one_seat_target, lambda values, chances, parts: chances, "still lose"),
        (checks.one_seat_target, target(lambda v, parts, i: v > v[i]), "own part"),
        (checks.one_seat_target, target(earlier_in_part), "whole part at once"),
        (checks.fewer_parts, lambda n, m, eps: 1024 * log(n * m / eps) ** 3 / eps**4, "paper's"),
        (checks.fewer_parts, parts(thin=0), "thinner"),
        (checks.fewer_parts, parts(tails=1), "two directions"),
        (checks.fewer_parts, lambda n, m, eps: 1 / eps**4, "solve for D"),
    ],
)
def test_wrong_answers_are_diagnosed(check, answer, diagnosis):
    feedback = check(answer)
    assert feedback.status == "wrong"
    assert diagnosis in feedback.message
