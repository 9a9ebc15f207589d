"""Resources go by name, dates share the reader's clock, and a run can be had as a table."""

from datetime import date, datetime

import numpy as np
import pandas as pd
import pytest

import expricing_lite as ep
from expricing_lite.lp import sample_lp

LOG = ep.Requests([[10], [1]], [[[1, 0]], [[0, 1]]], [0.1, 0.6], resources=["a", "b"])
PLAN = ep.Estimates(1e-3, np.ones((2, 2)))
TAKERS = {
    "hindsight": lambda b: ep.hindsight(LOG, b).value,
    "sample_lp": lambda b: 2 * sample_lp(LOG, b, 0.5).value,
    "Instance": lambda b: ep.configuration_lp(ep.Instance(LOG, np.eye(2), b)).value,
    "configuration_lp": lambda b: (
        ep.configuration_lp(ep.Instance(LOG, np.eye(2), 9), budgets=b).value
    ),
    "compare": lambda b: ep.compare({"none": lambda *_: [-1, -1]}, (LOG, LOG), b).hindsight[0],
    "exponential": lambda b: ep.exponential_pricing(LOG, b, PLAN, 0.5).value,
    "byzantine": lambda b: ep.byzantine_pricing(LOG, b, 1, 0.5).value,
}


@pytest.mark.parametrize("kind", [dict, pd.Series])
@pytest.mark.parametrize("taker", TAKERS)
def test_budgets_go_by_their_labels(taker, kind):
    assert TAKERS[taker](kind({"b": 0, " A": 1})) == pytest.approx(10)
    with pytest.raises(ValueError, match="only requests has 'b' and only budgets has 'c'"):
        TAKERS[taker](kind({"c": 0, "a": 1}))


def test_labels_that_cannot_be_matched():
    nameless = ep.Requests(LOG.values, LOG.consumption)
    assert ep.hindsight(LOG, pd.Series([1, 0])).value == 10
    assert ep.hindsight(nameless, {1: 0, 0: 1}).value == 10
    for kind in dict, pd.Series:
        with pytest.raises(ValueError, match="have no names"):
            ep.hindsight(nameless, kind({"b": 0, "a": 1}))
    with pytest.raises(ValueError, match=r"are called \['a', 'b'\]"):
        ep.hindsight(LOG, pd.Series([1, 0], [7, 3]))
    with pytest.raises(ValueError, match="twice"):
        ep.hindsight(LOG, pd.Series([1, 0, 1], ["a", "b", "a"]))
    with pytest.raises(ValueError, match="missing"):
        ep.hindsight(LOG, {"a": 1, "b": pd.NA})


def market(seed, order):
    generator = np.random.default_rng(seed)
    uses = generator.random((300, 1, 3)) < [0.9, 0.4, 0.1]
    names = ["abc"[j] for j in order]
    return ep.Requests(generator.random((300, 1)), uses[:, :, order], resources=names)


def test_a_sample_is_matched_by_name():
    budgets, live = {"a": 100, "b": 30, "c": 5}, market(1, [0, 1, 2])
    same, turned = market(0, [0, 1, 2]), market(0, [1, 2, 0])
    plans = [ep.learn_estimates(sample, budgets, 0.3).plan_for(live) for sample in (same, turned)]
    assert plans[1] == pytest.approx(plans[0])

    def look(_, limits, sample):
        assert limits.tolist() == [100, 30, 5]
        assert np.array_equal(sample.consumption, same.consumption)
        return [-1] * 300

    assert ep.compare({"look": look}, (turned, live), budgets).draws == 1


def test_estimates_refuse_other_resources_and_one_list_for_two_orders():
    estimates = ep.learn_estimates(market(0, [1, 2, 0]), [30, 5, 100], 0.3)
    live = market(1, [0, 1, 2])
    assert ep.exponential_pricing(live, [100, 30, 5], estimates, 0.3).value > 0
    with pytest.raises(ValueError, match="same list of budgets"):
        ep.exponential_pricing(live, [30, 5, 100], estimates, 0.3)
    with pytest.raises(ValueError, match="only estimates has 'c'"):
        ep.exponential_pricing(LOG, 1, estimates, 0.3)


def times_of(times):
    return ep.Requests([[1]] * len(times), [[[1]]] * len(times), times).times.tolist()


def test_dates_of_every_kind_share_the_readers_clock():
    texts = ["2024-03-01T06:07", "2250-01-01T00:00"]
    expected = ep.read_log(f"time,value,a\n{texts[0]},1,1\n{texts[1]},1,1".encode()).times.tolist()
    stamps = pd.Series(pd.to_datetime(texts))
    zoned = stamps.dt.tz_localize("UTC").dt.tz_convert("Asia/Tokyo")
    units = [np.array(texts, f"datetime64[{unit}]") for unit in ("m", "s", "us", "ns")]
    for times in *units, stamps, zoned, pd.Index(zoned), [*map(datetime.fromisoformat, texts)]:
        assert times_of(times) == expected
    assert times_of([date(2024, 1, 1)]) == times_of(np.array(["2024"], "datetime64[Y]")) == [45292]
    assert times_of(np.array([6, 36], "timedelta64[h]")) == [0.25, 1.5]


@pytest.mark.parametrize("zone", [None, "UTC"])
def test_a_missing_date_is_named(zone):
    with pytest.raises(ValueError, match=r"times\[1\] is missing"):
        times_of(pd.DatetimeIndex(["2024-01-01", None], tz=zone))


def test_a_run_as_a_table():
    frame = ep.Run.from_choices(LOG, [0, -1], [[2, 3], [4, 5]]).to_frame()
    assert frame.to_dict("list") == {
        "time": [0.1, 0.6],
        "choice": [0, -1],
        "value": [10, 0],
        "price of a": [2, 4],
        "price of b": [3, 5],
        "use of a": [1, 0],
        "use of b": [0, 0],
    }
    assert list(ep.exponential_pricing(LOG, 1, PLAN, 0.5).to_frame()) == list(frame)
