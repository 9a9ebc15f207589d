import math

import numpy as np
import pytest

import expricing_lite as ep
from expricing_lite.instances.stories import STORIES
from expricing_lite.theory import guarantee as theory


def coin_buyers():
    """Four buyers of value 6 or 3. At ε = 1/2 the LP has two seats, and serves the 6s."""
    return ep.Instance(ep.Requests([[6], [3]], [[[1]], [[1]]]), [[0.5, 0.5]] * 4, 4)


def terms(book):
    return book.ceiling, book.shrink, book.stop, book.loss, book.luck, book.choice, book.value


@pytest.mark.parametrize(
    ("choices", "stopped_at", "by_hand"),
    [
        ([0, -1, -1, 0], None, (18, 6, 0, 3, -3, 3, 9)),
        ([0, -1, -1, -1], 0, (18, 6, 9, -2, 1, 0, 6)),
    ],
)
def test_the_ledger_of_the_lessons_story(choices, stopped_at, by_hand):
    instance, types = coin_buyers(), np.array([0, 0, 1, 1])
    live = ep.Requests([[6], [6], [3], [3]], np.ones((4, 1, 1)))
    run = ep.Run.from_choices(live, choices, [[4], [8], [4], [2]], stopped_at)
    book = theory.Shadow(instance, 0.5).account(run, types)
    assert terms(book) == pytest.approx(by_hand, abs=1e-6)
    # 3εB·Obj/(2n) = 9, and 5ε = 2.5.
    assert book.loss_allowed == pytest.approx(9 + 2.5 * book.revenue)


@pytest.mark.parametrize("story", STORIES)
def test_the_ledger_balances_and_its_bounds_hold_inside_the_hypothesis(story):
    instance, eps = STORIES[story](6000, 2), 0.3
    assert theory.meets_hypothesis(instance.n, instance.budgets, eps)
    shadow = theory.Shadow(instance, eps)
    book = shadow.ledger(0)
    ceiling, shrink, stop, loss, luck, choice, value = terms(book)
    assert ceiling - shrink - stop - loss + luck + choice == pytest.approx(value)
    assert book.best_response
    assert book.revenue_loss
    assert 0 <= shrink <= eps * ceiling
    estimates = ep.exact_estimates(instance, eps)
    whole = ep.exponential_pricing(instance.sample(0), 6000, estimates, eps)
    assert value == pytest.approx(whole.value, rel=1e-12)


@pytest.mark.parametrize("story", STORIES)
@pytest.mark.parametrize(
    ("budgets", "eps"),
    [([500, 500], 0.2), ([50, 50], 0.02), ([500, 4000], 0.2), ([0, 500], 0.2), ([3, 500], 0.3)],
    ids=["ordinary", "stops early", "one is free", "one is empty", "one is tiny"],
)
def test_selling_in_stretches_is_algorithm_1(story, budgets, eps, monkeypatch):
    monkeypatch.setattr("expricing_lite.policies.stretches.LENGTH", 7)
    base = STORIES[story](100, 2)
    instance = ep.Instance(base.types, base.probabilities, budgets, repeats=2 * base.repeats)
    shadow = theory.Shadow(instance, eps)
    run = ep.exponential_pricing(instance.sample(3), budgets, shadow.estimates, eps)
    whole, pieces = shadow.account(run, instance.sample_types(3)), shadow.ledger(3)
    assert terms(pieces) == pytest.approx(terms(whole))
    assert pieces.stopped == whole.stopped


def test_luck_averages_to_zero_over_all_sixteen_draws():
    instance = coin_buyers()
    shadow, luck = theory.Shadow(instance, 0.5), []
    for types in np.ndindex(2, 2, 2, 2):
        live = instance.types[np.array(types)]
        run = ep.exponential_pricing(live, 4, shadow.estimates, 0.5, as_printed=True)
        luck.append(shadow.account(run, types).luck)
    assert np.ptp(luck) > 1
    assert np.mean(luck) == pytest.approx(0, abs=1e-6)


def test_the_ratios():
    assert theory.stated_ratio(0.05) == pytest.approx(0.55)
    assert theory.sharper_ratio(0.1) == pytest.approx(0.9 * 0.75 / 1.5)
    for eps in np.linspace(0.001, 0.5, 100):
        assert theory.sharper_ratio(eps) >= theory.stated_ratio(eps)


def test_the_hypothesis_has_two_ends():
    least = 32 * math.log(10_000 / 0.5) / 0.25
    met = [theory.meets_hypothesis(10_000, [b], 0.5) for b in (least - 1, least + 1, 10_001)]
    assert met == [False, True, False]


def test_too_much_stock_breaks_the_printed_algorithm_only():
    glut = theory.sure_buyers(200, 106_164)
    estimates = ep.exact_estimates(glut, 0.05)
    for as_printed, value in ((True, 0), (False, 200)):
        run = ep.exponential_pricing(glut.sample(), glut.budgets, estimates, 0.05, as_printed)
        sides = theory.guarantee(run.value, 200, 200, 0.05)
        assert (sides.left, sides.right) == pytest.approx((120, value))
