"""Lesson 05's labs show what its text and speaker notes say."""

import pytest

import expricing_lite as ep
from expricing_lite.labs import guarantee as labs
from tools.showings import shown

each_seed = pytest.mark.parametrize("seed", range(3))


@each_seed
def test_inside_the_theorem_little_is_lost_but_the_shrink(seed):
    lab = shown("05", "waterfall")
    for words, share in ("", 0.94), ("Raise ε to 0.2", 0.88):
        sale = lab.at(words, seed=seed)
        assert sale.holds
        assert sale.share == pytest.approx(share, abs=0.01)
        assert sale.ledger.shrink > 0.85 * (sale.ledger.ceiling - sale.ledger.value)


@each_seed
def test_on_a_small_budget_the_loss_overtakes_the_shrink(seed):
    lab = shown("05", "waterfall", 1)
    words = "Every term shows", "m = 1", "m = 8", "try ε = 0.2 in the lab"
    small, one, eight, doubled = (lab.at(each, seed=seed).ledger for each in words)
    assert small.loss > small.choice > small.shrink > small.stop == 0
    assert one.loss / one.ceiling == pytest.approx(eight.loss / eight.ceiling, rel=0.1)
    assert doubled.shrink > small.shrink
    assert doubled.loss < small.loss < small.loss_allowed < doubled.loss_allowed


@each_seed
def test_the_waterfall_breaks_each_lemma(seed):
    lab = shown("05", "waterfall", 1)
    swinging, stopped = (lab.at(w, seed=seed).ledger for w in ("Break Claim 2.6", "Stop early"))
    assert not swinging.revenue_loss
    assert not swinging.stopped
    assert swinging.choice > 0.8 * swinging.loss > swinging.ceiling
    assert stopped.stop > 0.9 * stopped.ceiling


@each_seed
def test_the_linear_rule_loses_more_and_is_promised_nothing(seed):
    lab = shown("05", "waterfall", 1)
    paper, linear = lab.at(seed=seed), lab.at("the linear rule", seed=seed)
    assert linear.ledger.loss > 5 * paper.ledger.loss
    assert linear.share > 0.9
    assert not linear.holds
    assert "nothing" in linear.promise


@pytest.mark.parametrize("rule", ["exponential", lambda x: max(1 + x / 3, 0) ** 3])
def test_the_waterfall_accounts_for_a_sale_by_its_rule(rule):
    book = labs.waterfall.data(budget=5000, m=3, rule=rule).ledger
    market = ep.instances.stories.airline(5000, 3)
    estimates = ep.exact_estimates(market, 0.1)
    run = ep.exponential_pricing(market.sample(1), 5000, estimates, 0.1, rule=rule)
    loss = (run.prices * (estimates.consumption - run.consumption)).sum()
    assert (book.value, book.revenue, book.loss) == pytest.approx((run.value, run.revenue, loss))


@pytest.mark.slow
def test_the_ratio_stays_high_far_outside_the_theorem():
    lab = shown("05", "ratio-against-budget")
    assert lab.at("Lower B to 2,500").share.low > 0.9
    assert lab.at("to 250").share.mean == pytest.approx(0.75, abs=0.02)
    inside, outside = lab.at("Inside the theorem"), lab.at("Make it fail")
    assert (inside.holds, outside.holds) == (True, False)
    assert inside.share.low > 1 - 9 * 0.05
    assert outside.share.high < 1 - 9 * 0.025


@pytest.mark.slow
def test_the_ratio_takes_a_setting_between_its_notches():
    low, between, high = (labs.ratio.data(eps=0.12, budget=b).share.mean for b in (250, 900, 8000))
    assert low < between < high


def test_too_much_stock_hurts_only_the_printed_algorithm():
    lab = shown("05", "too-much-stock")
    assert lab.at().printed < lab.at("Lower B to 5,000").printed
    glut, inside = lab.at("Make it fail"), lab.at("Inside the theorem")
    assert (glut.printed, glut.floor, glut.repaired) == pytest.approx((0, 120, 200))
    assert (glut.holds, inside.holds) == (False, True)
    assert inside.printed > inside.floor > 0
