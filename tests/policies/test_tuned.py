"""The course's variant: its parts against independent calculations, and its quality."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import brentq, minimize
from scipy.special import expit, logsumexp

import expricing_lite as ep
from expricing_lite.instances.corruptions import scale_values
from expricing_lite.instances.hotel import hotel
from expricing_lite.instances.logs import example_pair, read_pair
from expricing_lite.instances.stories import STORIES, airline
from expricing_lite.policies._scales import scales
from expricing_lite.policies.ladder import LADDER
from expricing_lite.policies.lineup import TUNED, lineup
from expricing_lite.policies.tuned import trust
from expricing_lite.policies.tuned.smoothed_dual import Crowd, smoothed_dual
from tools.published import airline_instance, published_rows


def seats(bids):
    return ep.Requests(np.array(bids, float)[:, None], np.ones((len(bids), 1, 1)))


def test_scales_by_hand():
    sample = ep.Requests([[6], [20], [0]], [[[2, 0]], [[4, 0]], [[9, 9]]])
    units = scales(sample, np.array([30.0, 5.0]))
    assert_allclose(units.size, [(4 + 16) / (2 + 4), 5])
    assert units.price[0] == pytest.approx((6 / 2 + 20 / 4) / 2)
    assert_allclose(units.rate(0.6, np.array([30.0, 0])), [0.6 / (10 / 3 * 3), 0.6 / 5])


def test_the_smoothed_dual_against_a_general_solver():
    rng = np.random.default_rng(0)
    values, uses = rng.uniform(1, 3, (30, 2)), rng.random((30, 2, 3))
    stock, reserve = np.array([3.0, 5, 40]), np.array([0.5, 0.2, 0.1])
    width, weights = 0.1 * values.max(axis=1), rng.uniform(0, 2, 30)

    def dual(logs):
        utility = np.column_stack([values - uses @ np.exp(logs), np.zeros(30)]) / width[:, None]
        return (
            np.exp(logs) @ stock + (weights * width) @ logsumexp(utility, axis=1) - reserve @ logs
        )

    prices, chances = smoothed_dual(Crowd(values, uses, weights, 0.1), stock, reserve, np.ones(3))
    bought = np.einsum("i,ik,ikj->j", weights, chances, uses)
    assert_allclose(prices, np.exp(minimize(dual, np.zeros(3)).x), rtol=5e-3)
    assert_allclose(bought + reserve / prices, stock, rtol=5e-3)


def test_a_trace_with_one_plan():
    # Eight sample bids of 10, blurred by 1.2, and four seats, of which 0.35 · √4 are kept at 10.
    start = brentq(lambda p: 8 * expit((10 - p) / 1.2) + 0.7 * 10 / p - 4, 1, 30)
    planned = expit((10 - start) / 1.2) * np.arange(8)
    run = ep.tuned_pricing(seats([30, 1, 30, 30, 1, 30, 30, 1]), 4, seats([10] * 8), plans=1)
    sold = np.array([0, 1, 1, 2, 3, 3, 4, 4])
    assert run.choices.tolist() == [0, -1, 0, 0, -1, 0, -1, -1]
    assert_allclose(run.prices[:, 0], start * np.exp(0.3 / 2 * (sold - planned)), rtol=5e-3)


def test_planning_again_starts_from_the_stock_that_is_left():
    # Nothing sells before the second plan, at 20 · (1 − 0.5^1.7) = 13.8. Seven bids are to come.
    start = brentq(lambda p: 7 * expit((10 - p) / 1.2) + 0.7 * 10 / p - 4, 1, 30)
    run = ep.tuned_pricing(seats([0] * 20), 4, seats([10] * 20), plans=2, adapt=False)
    assert run.prices[13, 0] == pytest.approx(start, rel=5e-3)


@pytest.mark.parametrize("factor", [0.6, 1.6])
def test_adapting_helps_with_a_stale_sample(factor):
    story = airline(100, 3)
    result = ep.compare(
        {"on": ep.tuned_pricing, "off": lambda *a: ep.tuned_pricing(*a, adapt=False)},
        lambda seed: (scale_values(story.sample(seed), factor), story.sample(seed + 1)),
        100,
        draws=6,
    )
    assert result.lead("on", "off").low > 0


def test_the_odds_fall_exponentially_in_the_squared_errors():
    # The sample's worth is −1 and then 1, without noise. The first live worth is 1: "like all"
    # guessed 0, and the sample −1, so their squared errors are 1 and 4.
    sample = np.column_stack([np.ones(80), np.repeat([-1.0, 1], 40)])
    shares = trust.shares(sample, np.ones((80, 2)), 80)
    assert_allclose(shares[:2, 0], expit([1.5, 1.5 + (1 - 4) / 2]), atol=1e-3)
    assert_allclose(shares.sum(axis=1), 1)


@pytest.mark.parametrize(
    ("past_trend", "live_trend", "believed"), [(4, 4, 0), (4, 0, 1), (0, 0, 1), (4, -4, 2)]
)
def test_the_forecast_that_comes_true_is_believed(past_trend, live_trend, believed):
    rng, clock = np.random.default_rng(0), np.linspace(-0.5, 0.5, 600)
    sample, live = (
        np.column_stack([np.ones(600), rng.normal(trend * clock)])
        for trend in (past_trend, live_trend)
    )
    assert trust.shares(sample, live, 600)[-1].argmax() == believed


def test_doubt_pays_when_the_sample_runs_backwards():
    rng, clock = np.random.default_rng(0), np.linspace(0, 1, 500)

    def draw(_):
        return seats(rng.lognormal(clock, 0.3)), seats(rng.lognormal(1 - clock, 0.3))

    result = ep.compare(dict(list(LADDER.items())[6:8]), draw, 200, draws=4)
    assert result.lead("7 doubt the sample", "6 follow the season").low > 0.02


def test_a_worthless_sample_is_soon_forgotten():
    live = seats(np.random.default_rng(0).lognormal(0, 0.5, 600))
    assert ep.compare({"tuned": ep.tuned_pricing}, (seats([0] * 9), live), 200).mean("tuned") > 0.9


def test_quality_on_the_example_logs():
    sample, live = read_pair(*example_pair())
    budgets = sample.consumption.max(axis=1).sum(axis=0) / 3
    assert ep.compare({"tuned": ep.tuned_pricing}, (sample, live), budgets).mean("tuned") >= 0.94
    for halved in sample[::2], sample[: sample.n // 2], sample[sample.n // 2 :]:
        result = ep.compare(lineup(), (halved, live), budgets)
        assert result.mean(TUNED) >= result.mean(result.best) - 0.02


def test_quality_at_the_hotel_with_120_rooms():
    assert ep.compare({"tuned": ep.tuned_pricing}, hotel(), 120).mean("tuned") >= 0.955


def test_last_years_clock_does_no_harm():
    sample, live = hotel()
    earlier = ep.Requests(sample.values, sample.consumption, sample.times - 364)
    assert ep.tuned_pricing(live, 90, earlier).value > 0.93 * ep.hindsight(live, 90).value


@pytest.mark.parametrize("bad", [{"step": -1}, {"step": None}, {"plans": 0}, {"plans": 2.5}])
def test_bad_options(bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        ep.tuned_pricing(seats([1]), 1, seats([1]), **bad)


@pytest.mark.parametrize("rooms", [60, 90, 120])
@pytest.mark.parametrize("order", [1, -1], ids=["2017 from 2016", "2016 from 2017"])
def test_quality_at_the_hotel(rooms, order):
    assert ep.compare({"tuned": ep.tuned_pricing}, hotel()[::order], rooms).mean("tuned") >= 0.93


@pytest.mark.parametrize("story", STORIES)
@pytest.mark.parametrize("length", [400, 1600])
def test_quality_with_a_sample_of_another_length(story, length):
    live, past = STORIES[story](100, 3), STORIES[story](100, 3, length)
    result = ep.compare(
        {"tuned": ep.tuned_pricing},
        lambda seed: (past.sample(seed), live.sample(seed + 1)),
        100,
        draws=4,
    )
    assert result.mean("tuned") >= 0.95


def test_quality_on_the_published_airline_instances():
    shares = []
    for seed, row in enumerate(published_rows("airline")):
        instance = airline_instance(row["instance"])
        result = ep.compare({"tuned": ep.tuned_pricing}, instance, draws=40, seed=seed)
        shares.append(np.mean(result.shares["tuned"] * result.hindsight) / float(row["ub_rlp"]))
    assert np.mean(shares) >= 0.91
