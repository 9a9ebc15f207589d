import numpy as np
import pytest

from expricing_lite import Requests
from expricing_lite.instances.corruptions import raise_early_bids, scale_values, with_values
from expricing_lite.instances.stories import auction

PRICES = np.array([10.0, 20.0])


@pytest.fixture
def requests():
    menu = [[1, 0], [0.5, 1]]  # costs 10 and 25 at PRICES
    consumption = [menu, [[1, 0], [0, 0]], menu, menu]
    return Requests([[1, 40], [12, 0], [2, 3], [4, 5]], consumption, range(4), resources="ab")


def test_only_low_early_bids_are_lifted_and_padding_stays_worthless(requests):
    raised = raise_early_bids(requests, PRICES, early=0.75, markup=0.1)
    np.testing.assert_allclose(raised.values, [[11, 40], [12, 0], [11, 27.5], [4, 5]])
    assert requests.values[0, 0] == 1


def test_the_ends_of_early(requests):
    np.testing.assert_array_equal(raise_early_bids(requests, PRICES, 0).values, requests.values)
    np.testing.assert_allclose(raise_early_bids(requests, PRICES, 1).values[3], [10.1, 25.25])


def test_a_raise_is_an_oblivious_augmentation():
    instance = auction(100, 2)
    one, other = (raise_early_bids(instance.sample(seed), PRICES) for seed in (0, 1))
    same_type = instance.sample_types(0) == instance.sample_types(1)
    assert same_type.any()
    np.testing.assert_array_equal(one.values[same_type], other.values[same_type])
    assert (one.values >= instance.sample(0).values).all()


def test_scaling_changes_the_values_and_nothing_else(requests):
    scaled = scale_values(requests, 0.5)
    assert scaled.values.tolist() == [[0.5, 20], [6, 0], [1, 1.5], [2, 2.5]]
    np.testing.assert_array_equal(scaled.consumption, requests.consumption)
    assert scaled.times.tolist() == [0, 1, 2, 3]
    assert scaled.resources == ["a", "b"]


@pytest.mark.parametrize(
    ("corrupt", "cause"),
    [
        (lambda r: raise_early_bids(r, [1.0]), "prices has 1 entries; give 2"),
        (lambda r: raise_early_bids(r, [1, -1]), "prices.* is negative"),
        (lambda r: raise_early_bids(r, [1, np.nan]), "prices.* is NaN"),
        (lambda r: raise_early_bids(r, PRICES, early=50), "early is 50.*from 0 to 1"),
        (lambda r: raise_early_bids(r, PRICES, markup=-0.1), "markup"),
        (lambda r: raise_early_bids(r.values, PRICES), "pass a Requests"),
        (lambda r: scale_values(r, -1), "factor"),
        (lambda r: with_values(r, np.ones((3, 2))), "values has shape"),
    ],
)
def test_bad_arguments_are_named(requests, corrupt, cause):
    with pytest.raises(ValueError, match=cause):
        corrupt(requests)
