import copy
import math
import pickle
from unittest import mock

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import expricing_lite as ep
from expricing_lite.algorithm import constants
from expricing_lite.instances.hotel import hotel
from expricing_lite.instances.stories import airline
from expricing_lite.policies import stretches
from expricing_lite.policies.ladder import LADDER, paper_pricing
from expricing_lite.policies.lineup import lineup

STORY = airline(budget=60, m=3)


def sell(seller, requests):
    for menu in zip(requests.values, requests.consumption, strict=True):
        seller.offer(*menu)
    return seller.run()


def assert_same(run, other):
    assert run.stopped_at == other.stopped_at
    if run.stopped_at is not None:
        np.testing.assert_allclose(run.stop_prices, other.stop_prices, rtol=1e-12)
    assert run.resources == other.resources
    for field in ("choices", "values", "consumption"):
        np.testing.assert_array_equal(getattr(run, field), getattr(other, field))
    np.testing.assert_allclose(run.prices, other.prices, rtol=1e-12, atol=1e-300)
    np.testing.assert_allclose(run.excess, other.excess[: len(run.excess)], atol=1e-12)


def test_a_trace_worked_by_hand():
    # n = 4, m = 1, ε = 1/2: L = ln 8, so λ_init = Ôpt·ln 8 = 1, and at B = 3, δ = (16/3)·ln 8.
    # An excess of 1/16 doubles the price, and one of εB/2 = 3/4 stops the sale.
    seller = ep.Seller(3, ep.Estimates(1 / math.log(8), [[7 / 16], [2 / 16], [0], [0]]), 0.5)
    assert seller.prices == pytest.approx([1])
    assert seller.offer([1.2, 1], [[1], [0.5]]) == 1
    assert (seller.excess, seller.prices) == ([1 / 16], pytest.approx([2]))
    assert seller.offer([1.9], [[1]]) == -1
    assert (seller.excess, seller.prices) == ([-1 / 16], pytest.approx([0.5]))
    assert not seller.stopped
    assert seller.offer([1], [[13 / 16]]) == 0
    assert seller.stopped
    assert np.isnan(seller.prices).all()
    assert seller.offer([1e9], [[0.1]]) == -1
    assert (seller.sold, seller.left) == ([21 / 16], [27 / 16])
    run = seller.run()
    assert (run.value, run.revenue, run.stopped_at) == pytest.approx((2, 29 / 32, 2))
    assert (run.handled, run.slack, run.stop_prices) == (3, [0.75], pytest.approx([2**12]))
    assert (16 * run.excess[:, 0]).tolist() == [0, 1, -1, 12, 12]
    assert "4 of 4" in repr(seller)


@st.composite
def sales(draw):
    """Few distinct numbers, so that ties, exact fits and exact stops are common."""
    n, k, m = draw(st.integers(1, 25)), draw(st.integers(1, 4)), draw(st.integers(1, 3))

    def array(shape, numbers):
        return draw(arrays(float, shape, elements=st.sampled_from(numbers), fill=st.nothing()))

    lengths = array(n, range(k + 1)).astype(int)
    values = array((n, k), [0, 1, 3, 1000]) * (np.arange(k) < lengths[:, None])
    requests = ep.Requests(values, array((n, k, m), [0, 0.25, 0.5, 1]))
    opt, beta = draw(st.sampled_from([0, 0.01, 1, 50])), draw(st.sampled_from([1, 7]))
    estimates = ep.Estimates(opt, array((n, m), [0, 0.25, 0.5, 1]), beta)
    budgets = array(m, [0, 1, 2, n / 2, n - 1, n, 3 * n])
    return requests, lengths, budgets, estimates, draw(st.sampled_from([0.01, 0.25, 0.5]))


@settings(max_examples=150, deadline=None, derandomize=True, database=None)
@given(sales())
def test_the_seller_and_the_compiled_loop_agree(sale):
    requests, lengths, budgets, estimates, eps = sale
    whole = ep.exponential_pricing(requests, budgets, estimates, eps)
    seller = ep.Seller(budgets, estimates, eps)
    for i, k in enumerate(lengths):
        np.testing.assert_allclose(seller.prices, whole.prices[i], rtol=1e-12, atol=1e-300)
        assert seller.offer(requests.values[i, :k], requests.consumption[i, :k]) == whole.choices[i]
    assert_same(seller.run(), whole)


@pytest.mark.parametrize("length", [STORY.n, 333])
def test_a_learned_plan_stretches_to_n_as_in_a_whole_sale(length):
    estimates, live = ep.learn_estimates(STORY.sample(0), 60, 0.5), STORY.sample(1)[:length]
    run = sell(ep.Seller(60, estimates, 0.5, n=length), live)
    assert run.value > 0
    assert_same(run, ep.exponential_pricing(live, 60, estimates, 0.5))


def assert_agree_by_the_clock(sample, live, budget, eps):
    estimates = ep.learn_estimates(sample, budget, eps)
    seller = ep.Seller(budget, estimates, eps, live.n, period=live.times[[0, -1]])
    for request in zip(live.values, live.consumption, live.times, strict=True):
        seller.offer(*request)
    assert_same(seller.run(), ep.exponential_pricing(live, budget, estimates, eps))


def test_they_agree_at_the_hotel():
    assert_agree_by_the_clock(*hotel(), 120, 0.1)


@settings(max_examples=60, deadline=None, derandomize=True, database=None)
@given(st.integers(0, 10**6), st.sampled_from([1, 4, 1000]), st.sampled_from([0, 1, 365]))
def test_they_agree_on_timed_logs_with_ties_and_other_periods(seed, ticks, later):
    rng = np.random.default_rng(seed)

    def log(opens):
        n, length = rng.integers(6, 40), rng.choice([10, 10, 10, 30])
        times = opens + np.sort(rng.integers(0, length * ticks, n)) / ticks
        return ep.Requests(1 + rng.random((n, 2)), rng.random((n, 2, 2)), times)

    assert_agree_by_the_clock(log(0), log(later), 5, 0.5)


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_a_plan_and_a_menu_in_a_frame_go_by_their_columns_names(library):
    frame = pytest.importorskip(library).DataFrame
    estimates = ep.Estimates(1, frame({"b": [0.0] * 4, "a": [0.5] * 4}))
    requests = ep.Requests(np.ones((4, 1)), np.ones((4, 1, 2)), resources=["a", "b"])
    assert estimates.plan_for(requests)[-1].tolist() == [2, 0]
    seller = ep.Seller(3, estimates, 0.5)
    assert seller.offer([99], frame({"a": [1.0], "b": [0.25]})) == 0
    assert dict(zip(seller.resources, seller.sold, strict=True)) == {"a": 1, "b": 0.25}


def test_a_seller_that_follows_a_clock_must_be_told_the_time():
    sample = ep.Requests(np.ones((9, 1)), np.ones((9, 1, 1)), np.arange(9))
    estimates = ep.learn_estimates(sample, 4, 0.5)
    for period in None, 8, (8, 0):
        with pytest.raises(ValueError, match=r"period=\(first, last\)"):
            ep.Seller(4, estimates, 0.5, period=period)
    seller = ep.Seller(4, estimates, 0.5, period=(0, 8))
    before = pickle.dumps(seller)
    with pytest.raises(ValueError, match="time="):
        seller.offer([9], [[1]])
    with pytest.raises(ValueError, match="'2026-01-02' is text"):
        seller.offer([9], [[1]], "2026-01-02")
    for time in -1, 365:
        with pytest.raises(ValueError, match="outside period="):
            seller.offer([9], [[1]], time)
    assert pickle.dumps(seller) == before


@pytest.mark.parametrize("opt", [0, 1e-300, 1e308])
@pytest.mark.parametrize("budget", [0, 1e-9, 3])
@pytest.mark.parametrize("eps", [1e-300, 0.5])
def test_extremes_give_no_overflow_or_nan(opt, budget, eps):
    requests = ep.Requests(np.full((50, 1), 1e300), np.tile([1.0, 1, 0], (50, 1, 1)))
    estimates = ep.Estimates(opt, np.tile([0.5, 0.5, 1], (50, 1)), beta=1e300)
    whole = ep.exponential_pricing(requests, budget, estimates, eps)
    assert_same(sell(ep.Seller(budget, estimates, eps), requests), whole)


@pytest.mark.parametrize(
    "clone", [copy.copy, copy.deepcopy, lambda seller: pickle.loads(pickle.dumps(seller))]
)
def test_a_copy_goes_on_alike_and_apart(clone):
    estimates, live = ep.exact_estimates(STORY, 0.5), STORY.sample(1)
    seller = ep.Seller(60, estimates, 0.5)
    early = sell(seller, live[:100])
    twin = clone(seller)
    whole = ep.exponential_pricing(live, 60, estimates, 0.5)
    assert_same(sell(twin, live[100:]), whole)
    assert_same(seller.run(), early)
    assert_same(sell(seller, live[100:]), whole)


def small_seller(budgets=2):
    plan = ep.Estimates(1, [[0.5, 0.5]] * 3, resources=["cpu", "gpu"])
    return ep.Seller(budgets, plan, 0.5)


@pytest.mark.parametrize(
    ("values", "consumption", "cause"),
    [
        (5, [1, 0], r"values has shape \(\)"),
        ([5], [1, 0], r"give it shape \(k, m\)"),
        ([5], [[1, 0, 0]], r"give it shape \(1, 2\)"),
        ([5, 6], [[1, 0]], r"give it shape \(2, 2\)"),
        ([5, 6], [[1, 0], [1]], "rectangular"),
        ([], [[1, 0]], "no empty axis"),
        (["5"], [[1, 0]], "real numbers"),
        (None, None, "values"),
        ([np.nan], [[1, 0]], r"values\[0\] is NaN"),
        ([5], [[np.inf, 0]], r"consumption\[0, 0\] is NaN or infinite"),
        ([-5], [[1, 0]], "negative"),
        ([5], [[0, -1]], "negative"),
        ([5], [[0, 2]], "resource 1 reaches 2"),
        ([5], [{"cpu": 1, "disk": 0}], "'disk'"),
    ],
)
@pytest.mark.parametrize("as_arrays", [False, True])
def test_a_bad_menu_is_refused_and_changes_nothing(values, consumption, cause, as_arrays):
    seller = small_seller()
    seller.offer([9], [[0.5, 0.5]])
    before = pickle.dumps(seller)
    if as_arrays and cause not in ("rectangular", "real numbers", "'disk'"):
        values, consumption = np.array(values, float), np.array(consumption, float)
    with pytest.raises(ValueError, match=cause):
        seller.offer(values, consumption)
    assert pickle.dumps(seller) == before


def test_request_n_plus_1_is_refused():
    seller = small_seller()
    assert [seller.offer([], []) for _ in range(3)] == [-1] * 3
    with pytest.raises(ValueError, match="n = 3 requests"):
        seller.offer([9], [[1, 0]])
    assert len(seller.run().choices) == 3


def test_a_plan_of_ones_own_must_have_n_rows():
    with pytest.raises(ValueError, match="cover 3 requests, but there are 5"):
        ep.Seller(2, ep.Estimates(1, [[1]] * 3), 0.5, n=5)


@pytest.mark.parametrize(
    "menu",
    [
        [[0.5, 0]],
        [{"GPU": 0, "cpu": 0.5}],
        [pd.Series({"gpu": 0, "cpu": 0.5})],
        pd.DataFrame({"gpu": [0], "cpu": [0.5]}),
    ],
)
def test_resources_go_by_name(menu):
    seller = small_seller({"gpu": 1, "cpu": 2})
    assert seller.offer([9], menu) == 0
    assert seller.left.tolist() == [1.5, 1]
    assert seller.run().to_frame()["use of cpu"].tolist() == [0.5]


def test_what_goes_in_or_comes_out_can_be_written_on():
    budgets = np.array([2.0, 2.0])
    seller, untouched = small_seller(budgets), small_seller()
    for each in seller, untouched:
        each.offer([9], [[0.5, 0]])
    for array in budgets, seller.prices, seller.left, seller.sold, seller.excess:
        array[:] = 0
    seller.run().prices[:] = 0
    assert pickle.dumps(seller) == pickle.dumps(untouched)


@pytest.mark.parametrize("policy", [ep.exponential_pricing, ep.horizon_free_pricing])
def test_a_whole_sale_of_one_request_points_to_the_seller(policy):
    sample = STORY.sample(0)
    with pytest.warns(UserWarning, match=r"ep\.Seller$") as caught:
        policy(sample[:1], 60, ep.learn_estimates(sample, 60, 0.5), 0.5)
    assert caught[0].filename == __file__
    with pytest.raises(ValueError, match=r"ep\.Seller"):
        policy(sample[:1], 60, ep.exact_estimates(STORY, 0.5), 0.5)


SAMPLE_BLIND = {"first come, first served", "learn, then price"}
ON_A_SAMPLE = {k: v for k, v in (lineup() | LADDER).items() if k not in SAMPLE_BLIND}


@pytest.mark.parametrize("name", ON_A_SAMPLE)
def test_so_does_every_policy_that_takes_a_sample(name):
    sample = STORY.sample(0)
    seller = "Seller" if ON_A_SAMPLE[name] is paper_pricing else "TunedSeller"
    with pytest.warns(UserWarning, match=rf"sample has {sample.n}.*use ep\.{seller}$") as caught:
        ON_A_SAMPLE[name](sample[:1], 60, sample)
    assert {warning.filename for warning in caught} == {__file__}
    ON_A_SAMPLE[name](sample[:2], 60, sample)  # any warning here is an error


@settings(max_examples=60, deadline=None, derandomize=True, database=None)
@given(sales(), st.integers(1, 9))
def test_a_sale_in_stretches_is_the_whole_sale(sale, length):
    requests, _, budgets, estimates, eps = sale
    whole = ep.exponential_pricing(requests, budgets, estimates, eps)
    rule = constants(requests.n, budgets, estimates.opt, eps, estimates.beta)
    plan = estimates.consumption.__getitem__
    with mock.patch.object(stretches, "LENGTH", length):
        parts = list(
            stretches.sell_in_stretches(requests, np.arange(requests.n), budgets, plan, rule)
        )
    last = parts[-1]
    assert whole.stopped_at == (None if last.run.stopped_at is None else last.span.stop - 1)
    for part in parts:
        np.testing.assert_array_equal(
            part.run.choices[: part.run.handled], whole.choices[part.span]
        )
        np.testing.assert_allclose(part.run.prices[: part.run.handled], whole.prices[part.span])
