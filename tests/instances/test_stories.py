import numpy as np
import pytest

import expricing_lite as ep
from expricing_lite.instances.hotel import hotel
from expricing_lite.instances.stories import STORIES
from expricing_lite.policies.rivals import first_come_first_served


@pytest.mark.parametrize("m", [1, 4, 16])
@pytest.mark.parametrize("story", STORIES.values())
def test_a_story_is_scarce_changes_over_time_and_scales(story, m):
    instance = story(300, m)
    solution = ep.configuration_lp(instance)
    assert instance.types.consumption.max() <= 1
    assert (solution.prices > 0).all()
    quarters = solution.consumption.reshape(4, -1, m).sum(axis=1)
    assert quarters.sum(axis=1).min() > 0.1 * quarters.sum()
    assert np.abs(quarters / 75 - 1).max() > 0.1
    assert ep.configuration_lp(story(3000, m)).value == pytest.approx(10 * solution.value)


def test_the_hotel_matches_its_reference_figures():
    sample, live = hotel()
    assert (sample.n, live.n) == (1857, 1957)
    assert live.consumption.sum(axis=(0, 1)).max() == 183
    best = ep.hindsight(live, 120).value
    assert round(best) == 1_446_511
    assert round(first_come_first_served(live, 120).value / best, 3) == 0.820
