import itertools
import math

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import digamma

import expricing_lite as ep
from expricing_lite.algorithm import constants
from expricing_lite.instances.kiosk import stop_and_go
from expricing_lite.rules import RULES
from expricing_lite.theory import no_regret as theory
from expricing_lite.theory.good_estimates import budget_needed, prefix_tolerance

RATE = math.log(1.5)
ZIGZAG_LOW = [-1] * 10 + [1, -1] * 3000
ONLY_DOWN = [-1] * 20_000
ZIGZAG_HIGH = [1] * 100 + [1, -1] * 30_000 + [-1] * 100


def sharp_allowance(game):
    first, second = theory.sharp_constants(game.rate)
    return first * game.start / game.rate + second * game.rate * game.takings.sum()


def score(steps, rule):
    sides = theory.no_regret(theory.play(steps, 0.1, rule=rule))
    return sides.left / sides.right


def test_a_round_trip_by_hand():
    game = theory.play([1, 1, 1, -1, -1, -1], RATE, start=8)
    assert game.prices == pytest.approx([8, 12, 18, 27, 18, 12, 8])
    assert game.takings.sum() == pytest.approx(38)
    assert game.slivers.sum() == pytest.approx(19)
    lemma = theory.no_regret(game)
    assert (lemma.left, lemma.right) == pytest.approx((19, 16 / RATE + 152 * RATE))
    assert sharp_allowance(game) == pytest.approx(24 + 19)


def test_areas_are_integrals_of_the_price_curve():
    game = theory.play([0.5, -1, 0.25], 0.3, start=2)
    ends = itertools.pairwise([0, 0.5, -0.5, -0.25])
    assert game.areas == pytest.approx([quad(lambda s: 2 * math.exp(0.3 * s), *e)[0] for e in ends])


def test_areas_and_slivers_of_a_straight_line_are_trapezia_and_triangles():
    game = theory.play([1, -1, -1, -1, -1], 0.4, start=10, rule="linear")
    assert game.prices == pytest.approx([10, 14, 10, 6, 2, 0])
    assert game.areas == pytest.approx([12, -12, -8, -4, -0.5])
    assert game.slivers == pytest.approx([2, 2, 2, 2, 1.5])


def test_areas_of_a_students_rule_come_from_its_antiderivative():
    game = theory.play([0.5, 1, -0.25, 0], 0.3, rule=lambda x: max(1 + x / 3, 0) ** 3)
    assert game.areas == pytest.approx(np.diff(2.5 * (1 + 0.1 * game.positions) ** 4))


def test_scores_of_other_rules_by_series():
    assert score(ZIGZAG_LOW, "linear") == pytest.approx((5.5 + 3000 * 0.1) / 20)  # 15
    harmonic = 10 * (digamma(20_010) - digamma(10))
    assert score(ONLY_DOWN, "slow tail") == pytest.approx(harmonic / 20)  # 3.8
    # The zigzags dwarf the climb, and each loses e^(10.1² − 10²) − 1 of its takings.
    assert score(ZIGZAG_HIGH, "steep") == pytest.approx(math.expm1(2.01) / 0.4, rel=1e-4)  # 16


@pytest.mark.parametrize("rule", ["exponential", "capped"])
def test_gentle_rules_pass_all_three_walks(rule):
    scores = [score(steps, rule) for steps in (ZIGZAG_LOW, ONLY_DOWN, ZIGZAG_HIGH)]
    assert max(scores) == pytest.approx(1 / (1 - math.exp(-0.1)) / 20)  # 0.53, by only down


@pytest.mark.parametrize("rule", [*RULES.values(), lambda x: np.exp(2 * x), lambda x: 1.2**x])
def test_two_tricks_fail_a_rule_just_when_the_search_of_all_walks_does(rule):
    _, zigzag, descent = theory.two_tricks(0.2, rule)
    beaten = theory.worst_steps(1000, 0.2, 4, rule)[1] > 2
    assert ((zigzag > 1) | (descent > 1)).any() == beaten


@pytest.mark.parametrize("seed", range(5))
def test_a_gentle_rule_has_thin_slivers_and_a_bounded_loss(seed):
    generator = np.random.default_rng(seed)
    steps, rate = generator.uniform(-1, 0.9, 200), generator.uniform(0.05, 0.49)
    game = theory.play(steps, rate, rule=lambda x: min(math.exp(x / 3), 2))  # its area is 3
    assert (game.slivers <= rate * np.abs(game.revenues)).all()
    assert game.loss <= 2 * 3 / rate + 4 * rate * game.takings.sum()


@pytest.mark.parametrize("seed", range(20))
def test_each_step_of_the_proof_holds_on_random_walks(seed):
    generator = np.random.default_rng(seed)
    steps = (generator.normal(generator.uniform(-0.3, 0.3), 1, 300)).clip(-1, 1)
    game = theory.play(steps, generator.uniform(0.01, 0.499), generator.uniform(0.1, 10))
    assert (game.slivers >= -1e-12 * game.prices[:-1]).all()
    assert (game.slivers <= game.rate * np.abs(game.revenues)).all()
    assert game.loss <= sharp_allowance(game) <= game.allowance[-1]


def test_the_sharp_bound_is_reached_by_whole_steps_that_end_far_down():
    game = theory.play([1, 1, -1, 1] + [-1] * 100, 0.3)
    assert game.loss == pytest.approx(sharp_allowance(game))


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


@pytest.mark.parametrize("rule", RULES)
def test_the_search_for_any_rule_agrees_with_brute_force(rule):
    def forced(steps):
        money = [RULES[rule](0.45 * sum(steps[:i])) * step for i, step in enumerate(steps)]
        return 0.45 * sum(-paid - 0.9 * 0.45 * max(paid, 0) for paid in money)

    steps, first = theory.worst_steps(8, 0.45, 0.9, rule)
    assert first == pytest.approx(max(map(forced, itertools.product([-1, 1], repeat=8))))
    assert first == pytest.approx(forced(steps))


def test_the_search_stays_where_prices_are_numbers():
    steps, first = theory.worst_steps(300, 0.4, 4, "steep")
    assert 2 < first < math.inf
    assert not theory.no_regret(theory.play(steps, 0.4, rule="steep"))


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
