import numpy as np
import pytest

import expricing_lite as ep
from expricing_lite.instances.rush import late_rush


def test_only_the_last_third_pays_more():
    steady, rush = (late_rush(50, rise).sample(0) for rise in (1, 4))
    assert rush.values[:, 0] / steady.values[:, 0] == pytest.approx([1] * 400 + [4] * 200)
    assert (rush.consumption.sum(axis=2) == 1).all()


def test_the_lp_sells_evenly_or_waits_for_the_rush():
    steady, rush = (ep.configuration_lp(late_rush(50, rise)) for rise in (1, 20))
    assert steady.consumption == pytest.approx(np.full((600, 2), 1 / 12))
    assert steady.prices[1] == pytest.approx(2 * steady.prices[0])
    assert rush.consumption[:, 0] == pytest.approx([0] * 400 + [1 / 4] * 200)


def test_values_may_not_fall():
    with pytest.raises(ValueError, match="rise"):
        late_rush(50, 0.5)
