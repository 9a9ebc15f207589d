"""What lesson 03 says that its labs will show, from each showing's own settings."""

import numpy as np
import pytest

import expricing_lite as ep
from expricing_lite.algorithm import constants
from expricing_lite.instances.kiosk import Kiosk, stop_and_go
from expricing_lite.labs.no_regret import adversary, areas, plan_error, search
from expricing_lite.theory.good_estimates import prefix_tolerance
from expricing_lite.theory.no_regret import revenue_loss
from tools.showings import shown

each_seed = pytest.mark.parametrize("seed", range(3))


def cubic(x):
    return max(1 + x / 3, 0) ** 3


@pytest.mark.parametrize("rule", ["exponential", cubic])
def test_the_lab_keeps_the_accounts_of_a_whole_run(rule):
    kiosk, eps = Kiosk(10_000), 0.2
    exact, budgets = kiosk.estimates(eps), kiosk.instance.budgets
    plan = stop_and_go(exact.consumption, 4 * prefix_tolerance(kiosk.n, budgets, eps)[0])
    estimates = ep.Estimates(exact.opt, plan)
    run = ep.exponential_pricing(kiosk.instance.sample(1), budgets, estimates, eps, rule=rule)
    start, (rate,), _ = constants(kiosk.n, budgets, exact.opt, eps)
    claim = revenue_loss(run, exact.consumption, start, rate, eps)
    seen = plan_error.data(eps=eps, budget=10_000, m=1, error=4, rule=rule)
    assert (seen.loss, seen.allowance) == pytest.approx((claim.left, claim.right))


@each_seed
def test_the_opening_sale(seed):
    lab = shown("03", "loss-in-revenue")
    opening, small = lab.at(seed=seed), lab.at("lower B to 500", seed=seed)
    assert opening.holds and opening.loss < opening.allowance / 10
    assert not small.holds and small.loss > small.allowance and "fails" in small.seen


@each_seed
def test_the_experiments_after_the_proof(seed):
    def at(words=""):
        return shown("03", "loss-in-revenue", 1).at(words, seed=seed)

    opening = at()
    assert opening.holds and at("Inside the claim").loss == opening.loss
    rougher = at("Lower B to 5,000")
    assert rougher.loss / rougher.paid > 2 * opening.loss / opening.paid
    looser, wider = at("Raise ε to 0.3"), at("Raise m to 4")
    assert looser.loss > opening.loss > wider.loss
    assert looser.allowance > opening.allowance > wider.allowance
    outside = at("Outside, yet true")
    assert not outside.holds and outside.loss < outside.allowance
    for failure in map(at, ["At B = 500 with an exact plan", "Fail: large error"]):
        assert failure.loss > failure.allowance
    assert at("Choose the linear rule").loss > 3 * opening.loss


def test_a_round_trip_is_all_slivers_and_a_gentle_curve_thins_them():
    home, gentle = (
        shown("03", "revenue-as-area").at(p).game for p in ("Back home", "Gentle curve")
    )
    assert (home.areas.sum(), home.slivers.sum(), home.loss) == pytest.approx((0, 19, 19))
    assert gentle.slivers.sum() == pytest.approx(8 * np.expm1(0.3))


def test_the_adversarys_scores():
    def score(words):
        (only,) = shown("03", "play-the-adversary").at(words).scores.values()
        return only

    assert max(score(""), score("the zigzag")) < score("only down")
    assert [round(score(words), 2) for words in ("only down", "Closest call")] == [0.52, 0.63]
    assert min(score("Fail: long steps"), score("Fail: steep prices")) > 1


def test_a_typed_walk_is_played_beside_the_listed_one():
    both = adversary.data(strategy="only down", typed="2 -1")
    assert list(both.scores) == ["only down", "your walk"]
    assert "Only down scores 0.52; your walk scores" in both.seen
    assert both.game.steps.tolist() == [2, -1] and not both.holds


def test_the_search_climbs_only_when_the_second_constant_is_too_small():
    lab = shown("03", "worst-sequence")
    assert lab.at().game.steps[0] == 1 and lab.at().first > 1000
    enough = lab.at("Just enough")
    assert (enough.game.steps == -1).all() and round(enough.first, 2) == 1.05
    assert lab.at("The paper's 4").first < 2 < lab.at("Make it fail").first


@pytest.mark.parametrize("lab", [plan_error, areas, adversary, search])
def test_nothing_is_promised_for_another_rule(lab):
    own = lab.data(rule=cubic)
    assert not own.holds and "nothing" in own.promise
    assert own.seen != lab.data().seen


def test_a_price_that_overflows_still_gives_a_readable_failure():
    seen = plan_error.data(budget=20, m=8, rule="steep").seen
    assert "over 1,000,000%" in seen and "fails" in seen
