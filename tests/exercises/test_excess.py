import math

import pytest

from expricing_lite.exercises import excess as checks
from expricing_lite.labs.excess import fire


def spender(amount, moving=True, skip=0):
    def spend(n, wallet, start, rate):
        price, sold = start, 0
        for _ in range(n - skip):
            taken = amount(wallet / price)
            sold += taken
            price *= math.exp(rate * taken * moving)
        return sold

    return spend


def capped(affordable):
    return min(1, affordable)


def test_right_answers_pass_and_blanks_wait():
    assert checks.peak_share(fire.data(height=16).excess.max()).status == "correct"
    assert checks.spend_wallets(spender(capped)).status == "correct"
    assert checks.spend_wallets(lambda *market: None).status == "unanswered"


@pytest.mark.parametrize(
    ("check", "answer", "diagnosis"),
    [
        (checks.peak_share, 1, "afford"),
        (checks.peak_share, 705, "not units"),
        (checks.peak_share, 0.78, "λ_init"),
        (checks.peak_share, 0.31, "base 10"),
        (checks.peak_share, 0.35, "not at εB"),
        (checks.peak_share, 0.5, "far below"),
        (checks.spend_wallets, spender(lambda affordable: affordable >= 1), "fraction"),
        (checks.spend_wallets, spender(lambda affordable: affordable), "more than one unit"),
        (checks.spend_wallets, spender(capped, moving=False), "never moves"),
        (checks.spend_wallets, spender(capped, skip=1), "left out"),
        (checks.spend_wallets, lambda *market: 3, "sales before her"),
    ],
)
def test_wrong_answers_are_diagnosed(check, answer, diagnosis):
    feedback = check(answer)
    assert feedback.status == "wrong"
    assert diagnosis in feedback.message
