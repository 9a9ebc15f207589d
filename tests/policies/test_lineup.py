"""What must hold for every policy that runs on one sample, and on every step of the ladder."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import expricing_lite as ep
from expricing_lite.instances.stories import airline
from expricing_lite.policies.ladder import LADDER
from expricing_lite.policies.lineup import PAPER, TUNED, lineup

POLICIES = lineup() | dict(list(LADDER.items())[1:-1])
every_policy = pytest.mark.parametrize("name", POLICIES)
every_market = pytest.mark.parametrize("seed", range(4))


def log(rng, n, timed):
    consumption = rng.uniform(0.2, 1, (n, 2, 3)) * (rng.random((n, 2, 3)) < 0.6)
    consumption[0, 0] = 1  # Algorithm 1 takes the largest consumption as known
    values = rng.lognormal(0, 0.6, (n, 2)) * consumption.sum(axis=2)
    return ep.Requests(values, consumption, np.sort(rng.uniform(0, 50, n)) if timed else None)


def market(seed):
    """Live requests, budgets, and a shorter or longer sample, with times or without."""
    rng, timed = np.random.default_rng(seed), seed % 2
    return log(rng, 120, timed), rng.uniform(5, 25, 3), log(rng, 90 if seed < 2 else 150, timed)


@every_policy
@every_market
def test_each_choice_is_a_best_response_among_what_fits(name, seed):
    live, budgets, sample = market(seed)
    run = POLICIES[name](live, budgets, sample)
    assert run.value > 0
    assert (run.consumption.sum(axis=0) <= budgets * (1 + 1e-9)).all()
    left = budgets.copy()
    for values, uses, prices, choice in zip(
        live.values, live.consumption, run.prices, run.choices, strict=True
    ):
        if np.isnan(prices).any():
            assert choice == -1
            continue
        assert (prices >= 0).all()
        utility = np.append(np.where((uses <= left).all(axis=1), values - uses @ prices, -1), 0)
        assert utility[choice] == pytest.approx(utility.max(), abs=1e-9)
        left -= uses[choice] * (choice >= 0)


@every_policy
@every_market
def test_no_price_depends_on_the_present_or_a_later_request(name, seed):
    live, budgets, sample = market(seed)
    other = log(np.random.default_rng(99), live.n, timed=False)
    run = POLICIES[name](live, budgets, sample)
    for cut in (1, 30, 61, 100):
        values = np.concatenate([live.values[:cut], 7 * other.values[cut:]])
        consumption = np.concatenate([live.consumption[:cut], other.consumption[cut:]])
        times = live.times
        if times is not None:
            times = np.concatenate([times[:cut], (times[cut:] + 50) / 2])
        changed = POLICIES[name](ep.Requests(values, consumption, times), budgets, sample)
        assert_array_equal(changed.prices[: cut + 1], run.prices[: cut + 1])
        assert_array_equal(changed.choices[:cut], run.choices[:cut])


@every_policy
@every_market
def test_units_do_not_matter(name, seed):
    live, budgets, sample = market(seed)
    money, units = 1e4 / 3, np.array([1e-3, 7, 1e5])
    big_live, big_sample = (
        ep.Requests(money * r.values, units * r.consumption, r.times) for r in (live, sample)
    )
    run = POLICIES[name](live, budgets, sample)
    scaled = POLICIES[name](big_live, units * budgets, big_sample)
    assert_array_equal(scaled.choices, run.choices)
    assert_allclose(scaled.prices * units / money, run.prices, rtol=1e-5, atol=1e-8)


def degenerate_markets():
    live, budgets, sample = market(0)
    worthless = ep.Requests(0 * live.values, live.consumption)
    weightless = ep.Requests(live.values, 0 * live.consumption)
    unasked = ep.Requests(sample.values, sample.consumption * [1, 1, 0])
    alike = ep.Requests(np.ones((40, 1)), np.ones((40, 1, 3)), np.zeros(40))
    return {
        "no budget": (live, 0 * budgets, sample),
        "one budget of zero": (live, budgets * [0, 1, 1], sample),
        "endless budget": (live, 1e15 * budgets, sample),
        "one request": (live[:1], budgets, sample),
        "shorter menus in the sample": (
            live,
            budgets,
            ep.Requests(sample.values[:, :1], sample.consumption[:, :1]),
        ),
        "a sample of one": (live, budgets, sample[:1]),
        "a worthless sample": (live, budgets, worthless),
        "a worthless season": (worthless, budgets, sample),
        "nothing is consumed": (weightless, budgets, weightless),
        "a resource that the sample never asks for": (live, budgets, unasked),
        "all alike and at once": (alike, budgets, alike),
    }


@every_policy
@pytest.mark.filterwarnings("ignore:this call takes its one request")
@pytest.mark.parametrize("case", degenerate_markets())
def test_degenerate_markets(name, case):
    live, budgets, sample = degenerate_markets()[case]
    if name == PAPER and case in ("a sample of one", "a worthless sample"):
        with pytest.raises(ValueError, match="30 requests of positive value"):
            POLICIES[name](live, budgets, sample)
        return
    run = POLICIES[name](live, budgets, sample)
    assert (run.consumption.sum(axis=0) <= budgets * (1 + 1e-9)).all()
    assert 0 <= run.value <= ep.hindsight(live, budgets).value * (1 + 1e-9)
    assert not np.isinf(run.prices).any()
    if name == TUNED:
        assert np.isfinite(run.prices).all()


@every_policy
@pytest.mark.parametrize("budgets", [-1, [1, 2], [1, np.nan, 1], "ten"])
def test_bad_budgets(name, budgets):
    live, _, sample = market(0)
    with pytest.raises(ValueError, match="budgets"):
        POLICIES[name](live, budgets, sample)


@pytest.mark.parametrize("name", list(POLICIES)[2:])
def test_bad_samples(name):
    live, budgets, sample = market(0)
    with pytest.raises(ValueError, match="sample is of type NoneType"):
        POLICIES[name](live, budgets, None)
    with pytest.raises(ValueError, match="sample has 2 resources"):
        POLICIES[name](live, budgets, ep.Requests(sample.values, sample.consumption[..., :2]))
    named = [ep.Requests(live.values, live.consumption, resources=x) for x in ("abc", "abd")]
    with pytest.raises(ValueError, match="only sample has 'd'"):
        POLICIES[name](named[0], budgets, named[1])


@every_policy
def test_resources_and_budgets_are_matched_by_name(name):
    live, budgets, sample = market(0)
    live = ep.Requests(live.values, live.consumption, resources="abc")
    turned = ep.Requests(sample.values, sample.consumption[..., ::-1], resources="cba")
    labelled = dict(zip("cba", budgets[::-1], strict=True))
    expected = POLICIES[name](live, budgets, sample).choices
    assert_array_equal(POLICIES[name](live, labelled, turned).choices, expected)


@pytest.mark.parametrize("name", [name for name in lineup() if name != PAPER])
@pytest.mark.parametrize(("value", "uses"), [(1, [1]), (0.3, [0.7]), (1e6, [3, 0.1])])
def test_nobody_loses_on_a_tie(name, value, uses):
    alike = ep.Requests(np.full((100, 1), value), np.tile(uses, (100, 1, 1)))
    assert POLICIES[name](alike, 10 * np.array(uses), alike).value >= 9 * value * (1 - 1e-9)


@pytest.mark.parametrize("name", [name for name in list(lineup())[2:] if name != PAPER])
@pytest.mark.parametrize(
    "period", [(40, 200), (0, 240), (200, 400), (180, 200), (200, 220), (-1000, -600)], ids=str
)
def test_a_sample_may_cover_a_longer_or_a_shorter_period(name, period):
    def every_fourth_pays_ten(times):
        return ep.Requests(np.where(times % 4, 1, 10)[:, None], np.ones((len(times), 1, 1)), times)

    sample, live = (every_fourth_pays_ten(np.arange(*span)) for span in (period, (200, 240)))
    # Hindsight gets 100, and first come, first served 37.
    assert POLICIES[name](live, 10, sample).value >= (100 if name == TUNED else 80)


def test_rounding_joins_when_there_is_an_instance_and_obeys_the_given_budgets():
    story = airline(30, 2)
    assert "LP rounding" not in lineup()
    run = lineup(story)["LP rounding"](story.sample(0), np.array([5.0, 9.0]), None)
    assert 0 < run.consumption[:, 0].sum() <= 5
    assert 0 < run.consumption[:, 1].sum() <= 9


def test_the_ladder_runs_from_algorithm_1_to_the_variant():
    story = airline(200, 2)
    sample, live = story.sample(0), story.sample(1)
    first, *_, last = (policy(live, story.budgets, sample) for policy in LADDER.values())
    paper = ep.exponential_pricing(live, 200, ep.learn_estimates(sample, 200, 0.1), 0.1)
    assert_array_equal(first.prices, paper.prices)
    assert_array_equal(last.prices, ep.tuned_pricing(live, 200, sample).prices)
    assert_array_equal(POLICIES[PAPER](live, 200, sample).choices, paper.choices)


def test_the_first_three_steps_by_hand():
    # The sample bids 1 to 40. With 6.25 seats its dual is 34, and its 30th best bid is 11.
    sample = ep.Requests(np.arange(1.0, 41)[:, None], np.ones((40, 1, 1)))
    live = ep.Requests(np.full((40, 1), 50), np.ones((40, 1, 1)))
    log_term = np.log(40 / 0.1)
    start, fast, slow = 11 * 4 * log_term / 40, 8 * log_term / 0.625, 0.3 / 2.5
    for policy, (price, rate) in zip(
        list(LADDER.values())[1:4], [(start, fast), (34, fast), (34, slow)], strict=True
    ):
        assert_allclose(policy(live, 6.25, sample).prices[:2, 0], [price, price * np.exp(rate)])
