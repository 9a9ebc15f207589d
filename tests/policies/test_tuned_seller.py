import copy
import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_allclose, assert_array_equal

import expricing_lite as ep
from expricing_lite.instances.hotel import hotel
from expricing_lite.theory.practice import fortnight


def sell(seller, requests):
    times = [None] * requests.n if requests.times is None else requests.times
    for request in zip(requests.values, requests.consumption, times, strict=True):
        seller.offer(*request)
    return seller.run()


def assert_same(run, other):
    assert (run.stopped_at, run.resources) == (other.stopped_at, other.resources)
    for field in ("choices", "values", "consumption", "times"):
        assert_array_equal(getattr(run, field), getattr(other, field))
    assert_allclose(run.prices, other.prices, rtol=1e-7, atol=1e-300)


@st.composite
def sales(draw):
    """Few distinct numbers, so that ties and exact fits are common."""
    m = draw(st.integers(1, 3))

    def array(shape, numbers):
        return draw(arrays(float, shape, elements=st.sampled_from(numbers), fill=st.nothing()))

    def log():
        n, k = draw(st.integers(2, 20)), draw(st.integers(1, 3))
        lengths = array(n, range(k + 1)).astype(int)
        values = array((n, k), [0, 1, 3, 1000]) * (np.arange(k) < lengths[:, None])
        return ep.Requests(values, array((n, k, m), [0, 0.1, 0.5, 1, 3])), lengths

    (sample, _), (live, lengths) = log(), log()
    options = {"plans": draw(st.sampled_from([1, 3, 24])), "adapt": draw(st.booleans())}
    return sample, live, lengths, array(m, [0, 0.3, 1, 2, live.n, 9 * live.n]), options


@st.composite
def expiring_sales(draw):
    """Days of uneven length. A second option, if there is one, also takes the next day."""
    rng = np.random.default_rng(draw(st.integers(0, 99)))
    per_day = draw(st.sampled_from([None, 1, 12, 10**6]))  # the clock's ticks

    def log():
        day = np.repeat(np.arange(3), rng.integers(25, 60, 3))
        lengths = rng.choice(3, len(day), p=[0.05, 0.65, 0.3])
        values = rng.choice([1.0, 3, 9], (len(day), 2)) * (np.arange(2) < lengths[:, None])
        uses = np.stack([np.eye(4)[day], np.eye(4)[day] + np.eye(4)[day + 1]], axis=1)
        times = per_day and np.floor(per_day * np.sort(day + rng.random(len(day))))
        return ep.Requests(values, uses, times), lengths

    (sample, _), (live, lengths) = log(), log()
    budgets = draw(st.lists(st.sampled_from([0, 1, 15, 999]), min_size=4, max_size=4))
    return sample, live, lengths, budgets, {"plans": draw(st.sampled_from([1, 5]))}


@pytest.mark.parametrize("markets", [sales, expiring_sales])
@settings(max_examples=40, deadline=None, derandomize=True, database=None)
@given(data=st.data())
def test_the_seller_and_the_compiled_loop_agree(markets, data):
    sample, live, lengths, budgets, options = data.draw(markets())
    whole = ep.tuned_pricing(live, budgets, sample, **options)
    seller = ep.TunedSeller(budgets, sample, live.n, **options)
    for i, k in enumerate(lengths):
        assert_allclose(seller.prices, whole.prices[i], rtol=1e-7, atol=1e-300)
        time = None if live.times is None else live.times[i]
        assert seller.offer(live.values[i, :k], live.consumption[i, :k], time) == whole.choices[i]
    assert not seller.stopped
    assert_same(seller.run(), whole)
    assert_allclose(seller.left, budgets - whole.consumption.sum(axis=0))


@pytest.mark.parametrize("timed", [False, True])
def test_they_agree_at_the_hotel(timed):
    sample, live = hotel()
    if not timed:
        with pytest.raises(ValueError, match="time="):
            ep.TunedSeller(90, sample, live.n).offer(live.values[0], live.consumption[0])
        sample, live = (ep.Requests(log.values, log.consumption) for log in (sample, live))
    assert_same(sell(ep.TunedSeller(90, sample, live.n), live), ep.tuned_pricing(live, 90, sample))


def test_the_price_answers_the_excess():
    sample = ep.Requests(np.full((8, 1), 10), np.ones((8, 1, 1)))
    seller = ep.TunedSeller(4, sample, 8, plans=1)
    start = seller.prices
    assert (seller.excess, seller.offer([30], [[1]])) == ([0], 0)
    assert 0 < seller.excess[0] < 1
    assert_allclose(seller.prices, start * np.exp(0.3 / 2 * seller.excess))


@pytest.mark.parametrize(
    "clone", [copy.copy, copy.deepcopy, lambda seller: pickle.loads(pickle.dumps(seller))]
)
def test_a_copy_goes_on_alike_and_apart(clone):
    sample, live = (log[:400] for log in fortnight(0, timed=True))
    seller = ep.TunedSeller(60, sample, live.n)
    early = sell(seller, live[:133])
    twin, whole = clone(seller), ep.tuned_pricing(live, 60, sample)
    assert_same(sell(twin, live[133:]), whole)
    assert_same(seller.run(), early)
    assert_same(sell(seller, live[133:]), whole)


def small_seller(budgets=2):
    sample = ep.Requests([[1], [2]], np.ones((2, 1, 2)), resources=["cpu", "gpu"])
    return ep.TunedSeller(budgets, sample, 3)


@pytest.mark.parametrize(
    ("request_", "cause"),
    [
        (([5], [1, 0], 8), r"give it shape \(k, m\)"),
        (([np.nan], [[1, 0]], 8), "NaN"),
        (([5, 5], [[0, 1], [0, -1]], 8), "negative"),
        (([5], [{"cpu": 1, "disk": 0}], 8), "'disk'"),
        (([5], [[1, 0]]), "give one to all or to none"),
        (([5], [[1, 0]], 6), "before the last"),
        (([5], [[1, 0]], np.nan), "NaN"),
        (([5], [[1, 0]], "noon"), "'noon' is text"),
        (([5], [[1, 0]], [8, 9]), "one number or date"),
    ],
)
def test_a_bad_request_is_refused_and_changes_nothing(request_, cause):
    seller = small_seller()
    seller.offer([9], [[1, 1]], time=7)
    before = pickle.dumps(seller)
    with pytest.raises(ValueError, match=cause):
        seller.offer(*request_)
    assert pickle.dumps(seller) == before


def test_request_n_plus_1_is_refused():
    seller = small_seller()
    assert [seller.offer([], []) for _ in range(3)] == [-1] * 3
    before = pickle.dumps(seller)
    with pytest.raises(ValueError, match="n = 3 requests"):
        seller.offer([9], [[1, 0]])
    assert pickle.dumps(seller) == before


def test_resources_go_by_name_and_times_may_be_dates():
    seller, noon = small_seller({"gpu": 1, "cpu": 5}), pd.Timestamp("2025-03-03 12:00")
    assert seller.offer([99], [{"gpu": 0, "cpu": 2}], time=noon) == 0
    assert seller.left.tolist() == [3, 1]
    row = seller.run().to_frame(dates=True).iloc[0]
    assert (row["use of cpu"], row["time"]) == (2, noon)


@pytest.mark.parametrize(
    "bad", [{"n": 0}, {"n": 2.5}, {"sample": None}, {"budgets": -1}, {"step": -1}, {"plans": 0}]
)
def test_bad_arguments(bad):
    good = {"budgets": 1, "sample": ep.Requests([[1]], [[[1]]]), "n": 3}
    with pytest.raises(ValueError, match=next(iter(bad))):
        ep.TunedSeller(**good | bad)
