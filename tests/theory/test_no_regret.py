import itertools
import math

import numpy as np
import pytest
from scipy.integrate import quad

import expricing_lite as ep
from expricing_lite.instances.kiosk import stop_and_go
from expricing_lite.policies.exponential import constants
from expricing_lite.theory import no_regret as theory
from expricing_lite.theory.good_estimates import budget_needed, prefix_tolerance

RATE = math.log(1.5)


def test_a_round_trip_by_hand():
    game = theory.play([1, 1, 1, -1, -1, -1], RATE, start=8)
    assert game.prices == pytest.approx([8, 12, 18, 27, 18, 12, 8])
    assert game.takings.sum() == pytest.approx(38)
    assert game.slivers.sum() == pytest.approx(19)
    lemma, sharp = theory.no_regret(game), theory.sharp_no_regret(game)
    assert (lemma.left, lemma.right) == pytest.approx((19, 16 / RATE + 152 * RATE))
    assert sharp.right == pytest.approx(24 + 19)


def test_areas_are_integrals_of_the_price_curve():
    game = theory.play([0.5, -1, 0.25], 0.3, start=2)
    ends = itertools.pairwise([0, 0.5, -0.5, -0.25])
    assert game.areas == pytest.approx([quad(lambda s: 2 * math.exp(0.3 * s), *e)[0] for e in ends])


def test_regret_to_a_positive_price_by_hand():
    assert theory.play([1, 1, 1], RATE, start=8).regret_to(27) == pytest.approx(81 - 38)


@pytest.mark.parametrize("seed", range(20))
def test_each_step_of_the_proof_holds_on_random_walks(seed):
    generator = np.random.default_rng(seed)
    steps = (generator.normal(generator.uniform(-0.3, 0.3), 1, 300)).clip(-1, 1)
    game = theory.play(steps, generator.uniform(0.01, 0.499), generator.uniform(0.1, 10))
    assert (game.slivers >= -1e-12 * game.prices[:-1]).all()
    assert (game.slivers <= game.rate * np.abs(game.revenues)).all()
    assert theory.sharp_no_regret(game)
    assert (game.sharp_allowance <= game.allowance).all()


def test_the_sharp_bound_is_reached_by_whole_steps_that_end_far_down():
    sides = theory.sharp_no_regret(theory.play([1, 1, -1, 1] + [-1] * 100, 0.3))
    assert sides.left == pytest.approx(sides.right)


@pytest.mark.parametrize(("steps", "rate"), [([8, -8] * 10, 0.3), ([-1] * 60, 2)])
def test_the_lemma_fails_outside_its_hypothesis(steps, rate):
    assert not theory.no_regret(theory.play(steps, rate))


@pytest.mark.parametrize(("rate", "second"), [(0.45, 0), (0.45, 4), (1.0, 0), (1.0, 0.5)])
def test_the_search_agrees_with_brute_force(rate, second):
    def forced(steps):
        steps = np.array(steps)
        money = np.exp(rate * (steps.cumsum(axis=-1) - steps)) * steps
        return rate * (-money - second * rate * money.clip(0)).sum(axis=-1)

    steps, first = theory.worst_steps(7, rate, second)
    everything = list(itertools.product([-1, -0.5, 0, 0.5, 1], repeat=7))
    assert first == pytest.approx(forced(everything).max())
    assert first == pytest.approx(forced(steps))


def test_the_search_turns_at_the_sharp_constants():
    first, second = theory.sharp_constants(0.2)
    assert theory.worst_steps(500, 0.2, 1.01 * second)[1] == pytest.approx(first)
    assert theory.worst_steps(500, 0.2, 0.99 * second)[1] > 1e6


def test_the_loss_in_revenue_by_hand_ends_at_the_stop():
    requests = ep.Requests(np.full((3, 1), 9), np.ones((3, 1, 1)))
    run = ep.Run.from_choices(requests, [-1, 0, -1], [[4], [2], [np.nan]], stopped_at=1)
    claim = theory.revenue_loss(run, np.full((3, 1), 0.5), start=4, rate=0.25, eps=0.1)
    assert (claim.left, claim.right) == pytest.approx((4 * 0.5 - 2 * 0.5, 48 + 0.5 * 2))


@pytest.mark.parametrize("eps", [0.2, 0.4, 0.5])
@pytest.mark.parametrize(("error", "holds"), [(1, True), (40, False)])
def test_claim_2_6_against_buyers_who_come_only_when_the_plan_is_ahead(eps, error, holds):
    n = 40_000
    budgets = np.array([budget_needed(n, 1, eps)])
    target = np.full((n, 1), (1 - eps) * budgets[0] / n)
    plan = stop_and_go(target, error * prefix_tolerance(n, budgets, eps)[0])
    # They buy back the target's pace in lumps, just when the posted price is lowest.
    lag = (target - plan).cumsum()
    owed, values = 0.0, np.zeros((n, 1))
    for i in range(n):
        owed += target[i, 0]
        if owed >= 1 and lag[i] < 0.8 * lag.min():
            owed, values[i] = owed - 1, 1e30
    requests = ep.Requests(values, np.ones((n, 1, 1)))
    run = ep.exponential_pricing(requests, budgets, ep.Estimates(1.0, plan), eps)
    start, rates, _ = constants(n, budgets, 1.0, eps)
    assert theory.revenue_loss(run, target, start, rates[0], eps).holds == holds


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [(([1], 0), "rate"), (([1], 0.1, -1), "start"), (([], 0.1), "steps"), (([1] * 999, 1), "over")],
)
def test_bad_games_are_refused(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        theory.play(*arguments)
