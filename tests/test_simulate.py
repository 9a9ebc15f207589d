import numpy as np
import pytest

import expricing_lite as ep
from expricing_lite.instances.stories import ads
from expricing_lite.simulate import frequency_interval, mean_interval, trials


def test_trials_give_the_same_numbers_on_any_number_of_workers():
    story = ads(200, 3)

    def trial(seed):
        return ep.hindsight(story.sample(seed), 200).value

    alone = trials(trial, 12, seed=5, workers=1)
    assert len(set(alone)) == 12
    assert trials(trial, 12, seed=5, workers=3) == trials(trial, 12, seed=5) == alone
    assert trials(trial, 4, seed=5) == alone[:4]


def test_intervals_against_tables():
    # Student's t at 97.5% with 3 degrees of freedom is 3.182; the standard error here is √(5/12).
    half = 3.182 * np.sqrt(5 / 12)
    assert mean_interval([1, 2, 3, 4]) == pytest.approx((2.5, 2.5 - half, 2.5 + half), abs=1e-3)
    assert frequency_interval([False] * 10) == pytest.approx((0, 0, 1 - 0.025**0.1))
    assert frequency_interval([True] * 10) == pytest.approx((1, 0.025**0.1, 1))
