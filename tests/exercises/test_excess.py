import math

import pytest

from expricing_lite.exercises import excess as checks
from expricing_lite.labs.excess import fire


def spender(amount, moving=True, skip=0):
    def spend(n, threshold, start, rate):
        price, sold = start, 0
        for _ in range(n - skip):
            taken = amount(threshold / price)
            sold += taken
            price *= math.exp(rate * taken * moving)
        return sold

    return spend


def capped(affordable):
    return min(1, affordable)


def test_right_answers_pass_and_blanks_wait():
    sale = fire.data(height=16)
    assert checks.peak_share(sale.peak / sale.line).status == "correct"
    assert checks.final_excess(spender(capped)).status == "correct"
    assert checks.final_excess(lambda *market: None).status == "unanswered"


@pytest.mark.parametrize(
    ("rule", "passed"),
    [
        (lambda x: min(math.exp(x), 1000), "2.7"),
        (lambda x: math.exp(x) if x < 0 else 1 + x, "2.7"),
        (lambda x: math.exp(8 * x), "2.5"),
        (lambda x: max(math.exp(x), 0.01), "2.5"),
    ],
)
def test_a_rule_is_told_which_test_it_passes(rule, passed):
    feedback = checks.one_test_only(rule)
    assert feedback.status == "correct"
    assert f"passes Lemma {passed}" in feedback.message


@pytest.mark.parametrize(
    ("check", "answer", "diagnosis"),
    [
        (checks.peak_share, 1, "afford"),
        (checks.peak_share, 705, "not units"),
        (checks.peak_share, 0.78, "λ_init"),
        (checks.peak_share, 0.31, "base 10"),
        (checks.peak_share, 0.35, "not at εB"),
        (checks.peak_share, 0.5, "far below"),
        (checks.final_excess, spender(lambda affordable: affordable >= 1), "fraction"),
        (checks.final_excess, spender(lambda affordable: affordable), "more than one unit"),
        (checks.final_excess, spender(capped, moving=False), "never moves"),
        (checks.final_excess, spender(capped, skip=1), "left out"),
        (checks.final_excess, lambda *market: 3, "sales before her"),
        (checks.one_test_only, lambda x: 2 + x, "f(0) = 2"),
        (checks.one_test_only, lambda x: 1 + x, "at least 0"),
        (checks.one_test_only, lambda x: 1 + x * x, "never fall"),
        (checks.one_test_only, lambda x: math.exp(2 * x), "passes both"),
        (checks.one_test_only, lambda x: max(1 + x / 3, 0) ** 3, "a zigzag beats"),
        (checks.one_test_only, lambda x: 1, "the walk down beats"),
        (checks.one_test_only, lambda x: min(math.exp(x), 50), "the lab's capped"),
    ],
)
def test_wrong_answers_are_diagnosed(check, answer, diagnosis):
    feedback = check(answer)
    assert feedback.status == "wrong"
    assert diagnosis in feedback.message
