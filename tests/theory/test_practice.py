import numpy as np
import pytest
from numpy.testing import assert_allclose

import expricing_lite as ep
from expricing_lite.instances.stories import airline
from expricing_lite.policies.compare import Comparison
from expricing_lite.theory.practice import CLEAN, HIGH, LOW, RAISED, standing, world

STORY = airline(20, 2)


@pytest.mark.parametrize(("name", "factor"), [(LOW, 0.7), (HIGH, 1.4)])
def test_a_stale_world_changes_only_the_sample(name, factor):
    (sample, live), (stale, same) = world(STORY, CLEAN)(3), world(STORY, name)(3)
    assert_allclose(stale.values, factor * sample.values)
    assert_allclose(same.values, live.values)


def test_raised_bids_just_beat_the_samples_prices_in_the_first_half():
    (sample, live), (same, raised) = world(STORY, CLEAN)(3), world(STORY, RAISED)(3)
    cost = live.consumption @ ep.hindsight(sample, 20).prices
    assert_allclose(same.values, sample.values)
    assert_allclose(raised.values[:80], np.maximum(live.values, 1.01 * cost)[:80])
    assert_allclose(raised.values[80:], live.values[80:])


@pytest.mark.parametrize(
    ("mine", "outcome"),
    [
        ([0.61, 0.81, 0.71], "ahead of"),
        ([0.9, 0.7, 0.8], "level with"),
        ([0.5, 0.7, 0.6], "behind"),
    ],
)
def test_standing(mine, outcome):
    shares = {"mine": mine, "weak": [0.1, 0.1, 0.1], "strong": [0.6, 0.8, 0.7]}
    result = Comparison({name: np.array(x) for name, x in shares.items()}, np.ones(3))
    assert str(standing(result, "mine")) == f"{outcome} strong"


def test_bad_arguments():
    with pytest.raises(ValueError, match="no world is called"):
        world(STORY, "odd")
    with pytest.raises(ValueError, match="no rival"):
        standing(Comparison({"alone": np.ones(1)}, np.ones(1)), "alone")
