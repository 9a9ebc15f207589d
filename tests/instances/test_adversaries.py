from collections import Counter

import numpy as np
import pytest

import expricing_lite as ep
from expricing_lite.instances.adversaries import (
    arrive,
    burst,
    flood,
    green_bids,
    green_optimum,
    poison,
)


@pytest.mark.parametrize(("budget", "m"), [(1, 1), (7, 3), (200, 2)])
def test_the_greens_sell_out_at_price_one(budget, m):
    greens = green_bids(budget, m)
    assert greens.consumption[greens.values > 1].sum(axis=0).tolist() == [budget] * m
    assert green_optimum(budget, m) == pytest.approx(ep.hindsight(greens, budget).value)


@pytest.mark.parametrize(
    ("adversary", "lowest", "windows"),
    [(flood, 0.2, [(0, 0.1), (0.5, 0.6)]), (burst, 30, [(0.2, 0.21)]), (poison, 3, [(0, 0.05)])],
)
def test_what_each_adversary_bids_and_when(adversary, lowest, windows):
    reds = adversary(60, m=3, price=10)
    assert ((10 * lowest <= reds.values) & (reds.values < 15 * lowest)).all()
    assert reds.consumption.sum(axis=(0, 1)).tolist() == [20, 20, 20]
    for opens, closes in windows:
        assert ((opens <= reds.times) & (reds.times < closes)).sum() == 60 / len(windows)


def test_reds_keep_their_times_and_greens_their_bids():
    greens, reds = green_bids(50, 2), poison(30, 2)
    requests, red = arrive(greens, reds, seed=1)
    np.testing.assert_array_equal(requests.times[red], reds.times)
    np.testing.assert_array_equal(requests.values[red], reds.values)
    assert sorted(requests.values[~red, 0]) == sorted(greens.values[:, 0])
    np.testing.assert_array_equal(requests.times[~red], arrive(greens, seed=1).requests.times)


def test_shorter_menus_are_padded():
    greens = ep.Requests([[1, 2]], [[[1], [0.5]]])
    requests, red = arrive(greens, poison(1))
    assert requests.values[red].tolist() == [[3, 0]]
    assert requests.consumption[red].tolist() == [[[1], [0]]]


def test_the_discretised_model_is_uniform_over_the_open_slots():
    greens, reds = ep.Requests([[1], [2]], np.ones((2, 1, 1))), poison(1)
    draws = (arrive(greens, reds, seed, slots=4).requests for seed in range(600))
    counts = Counter(tuple((r.times[r.values[:, 0].argsort()] * 4).astype(int)) for r in draws)
    assert set(counts) == {(a, b, 0) for a in (1, 2, 3) for b in (1, 2, 3) if a != b}
    assert all(65 < count < 135 for count in counts.values())


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: green_bids(0), "budget"),
        (lambda: green_bids(10**12), "memory limit"),
        (lambda: flood(0), "count"),
        (lambda: burst(3, height=-1), "height"),
        (lambda: poison(3, price=np.nan), "price"),
        (lambda: arrive(green_bids(2), poison(2, m=2)), "resources"),
        (lambda: arrive(green_bids(2), green_bids(2)), "times"),
        (lambda: arrive(green_bids(2), poison(2), slots=6), "too few"),
    ],
)
def test_bad_arguments_are_named(make, message):
    with pytest.raises(ValueError, match=message):
        make()
