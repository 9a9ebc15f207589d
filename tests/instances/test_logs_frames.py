"""Open files, dicts of columns, and pandas, polars and Arrow tables."""

import gzip
import io
import subprocess
import sys
from datetime import UTC, date, datetime, timedelta, timezone
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

import expricing_lite as ep
from expricing_lite.instances.logs import frames

MARCH_1 = 45292 + 31 + 29  # spreadsheets number 2024-01-01 as 45292
TEXT = "value,café\n5,1\n7,2\n"


def parts(log):
    times = None if log.times is None else log.times.tolist()
    return log.values.tolist(), log.consumption.tolist(), times, log.resources


@pytest.fixture(params=["dict", "pandas", "polars", "pyarrow"])
def table(request):
    """Makes one library's table of a dict of lists."""
    if request.param == "dict":
        return dict
    library = pytest.importorskip(request.param)
    return library.table if request.param == "pyarrow" else library.DataFrame


def test_each_kind_of_column(table):
    paris = timezone(timedelta(hours=1))
    columns = {
        "time": [
            datetime(2024, 3, 1, 7, tzinfo=paris),
            None,
            datetime(2024, 3, 1, 1, tzinfo=paris),
        ],
        "request": [2**60, 2**60, 2**60 + 1],
        "value": [Decimal("1.234"), Decimal("2.000"), Decimal("3.000")],
        "seats": [2, None, 1],
        "pet": [True, False, True],
        "cot": [None, True, False],
        "stay": [timedelta(hours=36), None, timedelta(days=1)],
        "bags": ["0,5", None, " 1,5"],
        "notes": ["late", None, "x"],
    }
    assert parts(ep.read_log(table(columns))) == (
        [[3, 0], [1.234, 2]],
        [[[1, 1, 0, 1, 1.5], [0, 0, 0, 0, 0]], [[2, 1, 0, 1.5, 0.5], [0, 0, 1, 0, 0]]],
        [MARCH_1, MARCH_1 + 0.25],
        ["seats", "pet", "cot", "stay", "bags"],
    )


@pytest.mark.parametrize("day", [date(2024, 3, 1), datetime(2024, 3, 1), 20240301, "1 Mar 2024"])
def test_a_run_gives_the_dates_back(table, day):
    log = ep.read_log(table({"time": [day], "value": [5], "cpu": [1]}))
    frame = ep.Run.from_choices(log, [0]).to_frame(dates=True)
    assert frame["time"].tolist() == [pd.Timestamp("2024-03-01")]


def test_dates_and_numbers_can_name_resources(table):
    for first, second in (date(2024, 3, 1), date(2024, 3, 2)), (101, 7):
        log = ep.read_log(table({"value": [5, 7], "night": [first, second]}), resource="night")
        assert ep.hindsight(log, {second: 0, first: 1}).value == pytest.approx(5)


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ([1.0, -2.0], "row 3, column 'cpu': '-2.0' is negative"),
        ([1.0, np.inf], "row 3, column 'cpu': 'inf'.*finite"),
        (["1", "x"], "row 3, column 'cpu': 'x' is not a number"),
        ([[1, 2], [3, 4]], "row 2, column 'cpu'.*is not a number"),
        ([None, datetime(2024, 3, 1, tzinfo=UTC)], "row 3, column 'cpu'.*is a date.*time='cpu'"),
    ],
)
def test_a_bad_cell_is_named_unless_it_is_not_read(table, cells, message):
    source = table({"value": [1, 2], "gpu": [1, 1], "cpu": cells})
    with pytest.raises(ValueError, match=message):
        ep.read_log(source)
    assert ep.read_log(source, ignore="cpu").resources == ["gpu"]


def test_a_missing_column_is_answered_with_the_columns(table):
    for options in {}, {"value": 1}, {"value": "fare", "resources": ["seats"]}:
        with pytest.raises(ValueError, match=r"no column is named.*\['bid', 'cpu'\]"):
            ep.read_log(table({"bid": [1, 5], "cpu": [2, 1]}), **options)


def test_numbers_and_dates_take_no_trip_through_text(table, monkeypatch):
    monkeypatch.setattr(frames, "MAX_TEXTS", 0)
    columns = {"time": [datetime(2024, 3, 1)], "request": [1], "value": [0.1], "cpu": [1 / 3]}
    assert parts(ep.read_log(table(columns))) == ([[0.1]], [[[1 / 3]]], [MARCH_1], ["cpu"])
    with pytest.raises(ValueError, match="cells of text"):
        ep.read_log(table(columns | {"cpu": ["1"]}))


@pytest.mark.slow
def test_a_million_rows():
    numbers = np.random.default_rng(0).random((10**6, 4))
    log = ep.read_log(pd.DataFrame(numbers, columns=["value", "a", "b", "c"]))
    assert np.array_equal(np.hstack([log.values, log.consumption[:, 0]]), numbers)


@pytest.mark.parametrize(
    "text",
    [
        "value,café\n5,1\n,\nvalue,café\n7,2\n",
        ",value,café\n0,5,1\n1,7,2\n",
    ],
)
def test_a_messy_file_that_pandas_loaded(text):
    assert parts(ep.read_log(pd.read_csv(io.StringIO(text)))) == parts(ep.read_log(TEXT.encode()))


def test_the_columns_that_a_dict_may_hold():
    frame = pd.DataFrame({"value": [5.0, 7.0], "café": [1.0, np.nan]}, index=[9, 4])
    masked = {"value": range(5, 8, 2), "café": np.ma.array([1, 2], mask=[False, True])}
    arrays = {name: column.to_numpy(copy=True) for name, column in frame.items()}
    for columns in dict(frame.items()), frame.to_dict(), frame.to_dict("list"), masked, arrays:
        assert parts(ep.read_log(columns)) == ([[5], [7]], [[[1]], [[0]]], None, ["café"])
    assert np.isnan(arrays["café"][1])


@pytest.mark.parametrize(
    ("cpu", "message"),
    [
        *((cpu, "no list") for cpu in (1, "12", {1, 2}, np.ones((2, 2)), np.float64(1))),
        ([1], "has 1 cells, but 'value' has 2"),
        (pd.Series([1, 2], index=[1, 0]), "one index"),
    ],
)
def test_a_dict_that_is_no_table(cpu, message):
    with pytest.raises(ValueError, match=f"column 'cpu'.*{message}"):
        ep.read_log({"value": pd.Series([5, 7]), "cpu": cpu})


def test_arrow_streams_and_categories():
    arrow = pytest.importorskip("pyarrow")
    cpu = arrow.array([3, None]).dictionary_encode()
    whole = arrow.table({"value": [5, 7], "cpu": cpu})
    backed = whole.to_pandas(types_mapper=pd.ArrowDtype)
    for source in whole, whole.to_batches()[0], whole.to_reader(), backed:
        assert ep.read_log(source).consumption.ravel().tolist() == [3, 0]


def test_one_column_is_no_table():
    with pytest.raises(ValueError, match="got a Series; pass a path"):
        ep.read_log(pd.Series([1, 2]))


def test_a_lazy_table_is_told_to_collect():
    with pytest.raises(ValueError, match="collect"):
        ep.read_log(pytest.importorskip("polars").LazyFrame({"value": [1], "cpu": [1]}))


@pytest.mark.slow
def test_polars_needs_no_pyarrow():
    pytest.importorskip("polars")
    code = """
import sys
sys.modules["pyarrow"] = None
import polars, expricing_lite as ep
rooms = polars.Series(["a", "b"], dtype=polars.Categorical)
table = polars.DataFrame({"request": rooms, "value": [5, 7], "resource": rooms})
print(ep.read_log(table).resources)
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "['a', 'b']\n"


class Trickle(io.BytesIO):
    def read(self, _size=-1):
        return super().read(3)


def test_open_files_are_read_and_left_open(tmp_path):
    (path := tmp_path / "log.csv").write_text(TEXT, encoding="cp1252")
    packed = io.BytesIO(gzip.compress(TEXT.encode()))
    with path.open("rb") as binary, path.open(encoding="cp1252") as text:
        for file in binary, text, packed, io.StringIO(TEXT), Trickle(TEXT.encode("utf-16")):
            options = {} if file is packed else {"encoding": "cp1252"}
            assert parts(ep.read_log(file, **options)) == parts(ep.read_log(TEXT.encode()))
            with pytest.raises(ValueError, match=r"read to its end.*seek\(0\)"):
                ep.read_log(file)


def test_a_file_that_cannot_be_read(tmp_path):
    (path := tmp_path / "log.csv").write_text(TEXT, encoding="cp1252")
    with path.open(encoding="utf-8") as file, pytest.raises(ValueError, match="'rb'"):
        ep.read_log(file)
    with pytest.raises(ValueError, match="cannot open"):
        ep.read_log(gzip.GzipFile(fileobj=io.BytesIO(gzip.compress(TEXT.encode())[:-9])))
    with pytest.raises(ValueError, match="closed file"):
        ep.read_log(file)
    with path.open("a", encoding="utf-8") as file, pytest.raises(ValueError, match="not readable"):
        ep.read_log(file)
