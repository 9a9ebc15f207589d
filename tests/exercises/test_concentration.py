import itertools
import math

import pytest
from scipy.linalg import hadamard

from expricing_lite.exercises import concentration as checks


def safe_budget(eps, m, risk):
    return (2 - 4 * eps / 3) * math.log(m / risk) / eps**2


@pytest.mark.parametrize(
    ("check", "answer"),
    [
        (checks.group_margin, 4.5),
        (checks.safe_budget, safe_budget),
        (checks.safe_budget, lambda *given: math.ceil(safe_budget(*given))),
        (checks.pairwise, hadamard(8)[:, 1:] > 0),
    ],
)
def test_right_answers(check, answer):
    assert check(answer).status == "correct"
    assert check(None).status == "unanswered"


@pytest.mark.parametrize(
    ("check", "answer", "diagnosis"),
    [
        (checks.group_margin, 1, "does the variance"),
        (checks.group_margin, 20, "fewer coins"),
        (checks.group_margin, 10, "both cases"),
        (checks.safe_budget, lambda eps, m, risk: safe_budget(eps, 1, risk), "any of m"),
        (checks.safe_budget, lambda *given: safe_budget(*given) / 2, "still above"),
        (checks.safe_budget, lambda eps, m, risk: safe_budget(eps, 2 * m, risk), "one tail"),
        (checks.safe_budget, lambda *given: -safe_budget(*given), "sign"),
        (checks.pairwise, [0, 1], "a row for each outcome"),
        (checks.pairwise, hadamard(8) > 0, "column 0 is not a fair"),
        (checks.pairwise, [[0] * 7, [1] * 7], "too few"),
        (checks.pairwise, [[0, 0], [1, 1]] * 2, "columns 0 and 1"),
        (checks.pairwise, list(itertools.product((0, 1), repeat=7)), "obey the bound"),
        (checks.pairwise, hadamard(4)[:, 1:] > 0, "more coins"),
    ],
)
def test_wrong_answers(check, answer, diagnosis):
    feedback = check(answer)
    assert feedback.status == "wrong"
    assert diagnosis in feedback.message
