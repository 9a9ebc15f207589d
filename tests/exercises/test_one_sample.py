import pytest

from expricing_lite.exercises import one_sample as checks


def eta(bids, chances, n, c):
    return min(t for t in [0, *bids] if n * chances[bids > t].sum() <= c)


def counts_ties(bids, chances, n, c):
    return min(t for t in [0, *bids] if n * chances[bids >= t].sum() <= c)


def strictly_fewer(bids, chances, n, c):
    return min(t for t in [0, *bids] if n * chances[bids > t].sum() < c)


def forgets_zero(bids, chances, n, c):
    return min(t for t in bids if n * chances[bids > t].sum() <= c)


def assumes_order(bids, chances, n, c):
    return next(t for t in [0, *bids] if n * chances[bids > t].sum() <= c)


@pytest.mark.parametrize(
    ("check", "answer"),
    [
        (checks.units_lost, 424),
        (checks.threshold_with_ties, eta),
        (checks.herd, (1, 2, 0.11)),
        (checks.herd, (0, 100, 0.15)),
    ],
)
def test_a_right_answer_is_accepted(check, answer):
    assert check(answer).status == "correct"
    assert check(None).status == "unanswered"


@pytest.mark.parametrize(
    ("check", "answer", "diagnosis"),
    [
        (checks.units_lost, 184, "base of your logarithm"),
        (checks.units_lost, -424, "positive"),
        (checks.units_lost, 0.42, "share of εB/2"),
        (checks.units_lost, 118, "too few"),
        (checks.units_lost, 1000, "too many"),
        (checks.threshold_with_ties, counts_ties, "not above t"),
        (checks.threshold_with_ties, strictly_fewer, "exactly c"),
        (checks.threshold_with_ties, forgets_zero, "need not be a bid"),
        (checks.threshold_with_ties, assumes_order, "not in order"),
        (checks.herd, (1, 2, 0.1), "probability 0.00"),
        (checks.herd, (0, 100, 0.05), "probability 0.05"),
        (checks.herd, (1, 2, 0.5), "not 0.85"),
        (checks.herd, (2, 1, 0.5), "low < high"),
    ],
)
def test_a_wrong_answer_is_diagnosed(check, answer, diagnosis):
    feedback = check(answer)
    assert feedback.status == "wrong"
    assert diagnosis in feedback.message
