"""Tables as people have them: DataFrames, workbooks, archives, their own names, the long form."""

import gzip
import io
import re
import sys
import zipfile
from datetime import datetime, time

import openpyxl
import pandas as pd
import pytest

import expricing_lite as ep
from expricing_lite.instances.logs import example_pair, frames, sources

MARCH_1 = 45292 + 31 + 29  # spreadsheets number 2024-01-01 as 45292


def read(text, **options):
    return ep.read_log(text.encode(), **options)


def parts(log):
    times = None if log.times is None else log.times.tolist()
    return log.values.tolist(), log.consumption.tolist(), times, log.resources


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def test_every_form_of_the_example_gives_the_same_requests(tmp_path):
    path = example_pair()[0]
    frame = pd.read_csv(path, parse_dates=["time"])
    frame.to_excel(tmp_path / "log.xlsx")
    frame.to_csv(tmp_path / "log.csv.gz")
    frames = [frame, frame.convert_dtypes(), frame.set_index(["time", "request"])]
    for source in *frames, tmp_path / "log.xlsx", tmp_path / "log.csv.gz":
        assert parts(ep.read_log(source)) == parts(ep.read_log(path))


def test_the_kinds_of_column_that_pandas_has():
    frame = pd.DataFrame(
        {
            "value": pd.array([1.234, 1e-7], "Float64"),
            "seats": pd.array([2, None], "Int64"),
            "pet": [True, False],
            "cot": pd.array([None, True], "boolean"),
            "bags": pd.Categorical([3, 1]),
            "stay": pd.to_timedelta(["36h", "1D"]),
            7: ["0,5", "1,5"],
        },
        index=pd.DatetimeIndex(["2024-03-01 07:00", "2024-03-01 01:00"], tz="Europe/Paris"),
    )
    before = frame.copy()
    assert parts(ep.read_log(frame)) == (
        [[1e-7], [1.234]],
        [[[0, 0, 1, 1, 1, 1.5]], [[2, 1, 0, 3, 1.5, 0.5]]],
        [MARCH_1, MARCH_1 + 0.25],
        ["seats", "pet", "cot", "bags", "stay", "7"],
    )
    assert frame.equals(before)


def test_an_index_is_no_resource_and_a_missing_value_is_refused():
    frame = pd.DataFrame({"id": [9, 4], "value": [1, None], "a": [1, 1]}).set_index("id")
    assert ep.read_log(frame[:1]).resources == ["a"]
    with pytest.raises(ValueError, match=r"row 3, column 'value'.*no value"):
        ep.read_log(frame)


def test_periods_are_times_and_free_text_does_no_harm():
    days = pd.PeriodIndex(["2024-03-02", "2024-03-01"], freq="D")
    frame = pd.DataFrame({"value": [1, 2], "a": 1, "notes": ["a\nb,c,d", 'x\r"y']}, days)
    assert parts(ep.read_log(frame)) == ([[2], [1]], [[[1]]] * 2, [MARCH_1, MARCH_1 + 1], ["a"])


def test_a_workbook_with_a_title_short_rows_and_two_sheets():
    rows = [["Bookings"], [], ["time", "value", "a", "b"], [datetime(2024, 3, 1, 6), 1.125, 2]]
    data = workbook(spring=rows, night=[["time", "value", "a"], [time(18), 5, True]])
    with pytest.raises(ValueError, match=r"\['spring', 'night'\].*sheet='spring'"):
        ep.read_log(data)
    spring = [[1.125]], [[[2, 0]]], [MARCH_1 + 0.25], ["a", "b"]
    assert parts(ep.read_log(data, sheet="spring")) == spring
    assert parts(ep.read_log(data, sheet="night")) == ([[5]], [[[1]]], [0.75], ["a"])
    with pytest.raises(ValueError, match="no sheet is named 'day'"):
        ep.read_log(data, sheet="day")


@pytest.mark.parametrize("first", [[], [["Read me"]], [["fare", "a"], [1, 1]]])
def test_the_sheet_with_the_values_is_found(first):
    assert ep.read_log(workbook(cover=first, log=[["value", "a"], [5, 1]])).values.item() == 5
    with pytest.raises(ValueError, match=r"sheet 'cover' of \['cover'\]"):
        ep.read_log(workbook(cover=first))


def merged(rows, *spans):
    book = openpyxl.load_workbook(io.BytesIO(workbook(log=rows)))
    for span in spans:
        book.active.merge_cells(span)
    book.save(file := io.BytesIO())
    return file.getvalue()


def test_merged_cells_may_hold_a_title_or_a_time_but_no_amount():
    rows = [["Spring"], ["request", "time", "value", "seats"], ["a", 3, 10, 1], ["a", 3, 20, 1]]
    log = ep.read_log(merged(rows, "A1:D1", "B3:B4"))
    assert parts(log) == ([[10, 20]], [[[1], [1]]], [3], ["seats"])
    with pytest.raises(ValueError, match="row 3, column 'seats': 1 stands in merged cells"):
        ep.read_log(merged(rows, "D3:D4"))


def with_xml(data, old, new):
    """The workbook as another program would have written it."""
    with (
        zipfile.ZipFile(io.BytesIO(data)) as book,
        zipfile.ZipFile(file := io.BytesIO(), "w") as copy,
    ):
        assert any(re.search(old, book.read(name)) for name in book.namelist())
        for name in book.namelist():
            copy.writestr(name, re.sub(old, new, book.read(name)))
    return file.getvalue()


FORMULA = workbook(log=[["value", "a", "b"], [5, 1, "=1+1"]])
NO_RESULT = rb"<v ?/>|<v></v>"


@pytest.mark.parametrize("result", [b"<v/>", b"", b"<v>0</v>"])  # XlsxWriter leaves a 0
def test_a_formula_without_a_result_is_refused_if_it_is_read(result):
    data = with_xml(FORMULA, NO_RESULT, result)
    with pytest.raises(ValueError, match=r"row 2, column 'b'.*no saved result.*save it again"):
        ep.read_log(data)
    assert ep.read_log(data, ignore="b").resources == ["a"]


def test_a_formula_gives_its_saved_result():
    saved = with_xml(FORMULA, b' fullCalcOnLoad="1"', b"")
    for result in 0, 2:
        log = ep.read_log(with_xml(saved, NO_RESULT, b"<v>%d</v>" % result))
        assert log.consumption.ravel().tolist() == [1, result]
    with pytest.raises(ValueError, match="#DIV/0!"):
        ep.read_log(workbook(log=[["value", "a"], [5, "#DIV/0!"]]))


def test_the_size_limits_hold_for_what_is_unpacked(monkeypatch):
    monkeypatch.setattr(sources, "MAX_BYTES", 20_000)
    text = b"value,a\n" + b"1,1\n" * 30_000
    for source in gzip.compress(text), io.BytesIO(text):
        with pytest.raises(ValueError, match="size limit"):
            ep.read_log(source)
    with pytest.raises(ValueError, match="row 1,048,576 and column 16,384"):
        ep.read_log(with_xml(FORMULA, b'r="B2"', b'r="XFD1048576"'))
    monkeypatch.setattr(frames, "MAX_XML", 1000)
    with pytest.raises(ValueError, match="workbook unpacks to over"):
        ep.read_log(FORMULA)


def test_damaged_archives():
    with pytest.raises(ValueError, match="cannot open the file"):
        ep.read_log(gzip.compress(b"value,a\n1,1")[:-6])
    for data in FORMULA[:-30], FORMULA[:60] + bytes(40) + FORMULA[100:]:
        with pytest.raises(ValueError, match="save the table as CSV"):
            ep.read_log(data)


def test_only_a_workbook_needs_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    assert ep.read_log(gzip.compress(b"value,a\n5,1")).n == 1
    with pytest.raises(ImportError, match=r"expricing-lite\[tables\]"):
        ep.read_log(FORMULA)


def test_columns_keep_their_own_names():
    text = "guest,Booked,stay,Fare (€),value,time,rooms\nAnn,2,x,10,7,3,1\nBo,1,y,20,7,4,2\n"
    names = {"value": "fare (€)", "time": "booked", "request": "stay"}
    log = read(text, **names, resources=["rooms", "time"])
    assert parts(log) == ([[20], [10]], [[[2, 4]], [[1, 3]]], [1, 2], ["rooms", "time"])
    assert read(text, **names, resources="rooms").resources == ["rooms"]


LONG = "request,value,resource,amount\n1,10,cpu,2\n1,10,gpu,1\n2,4,cpu,1\n"


def test_the_long_form():
    expected = [[10], [4]], [[[2, 1]], [[1, 0]]], None, ["cpu", "gpu"]
    apart = "request,value,resource,amount\n1,,cpu,2\n2,4,CPU,1\n1,10.0,gpu,1\n"
    renamed = LONG.replace("resource,amount", "part,qty")
    names = {"resource": "part", "amount": "qty", "sum_lines": False}
    logs = read(LONG), read(apart), read(renamed, **names)
    assert [parts(log) for log in logs] == [expected] * 3
    assert ep.hindsight(logs[0], 2).value == pytest.approx(10)


def test_the_long_form_with_menus_and_times():
    rows = "5,a,x,9,time,1\n5,a,y,7,cpu,2\n5,a,x,9,cpu,3\n4,b,y,1,cpu,1"
    log = read(f"time,request,option,value,resource,amount\n{rows}")
    uses = [[[0, 1], [0, 0]], [[1, 3], [0, 2]]]
    assert parts(log) == ([[1, 0], [9, 7]], uses, [4, 5], ["time", "cpu"])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LONG + "2,5,gpu,1", r"row 5, column 'value'.*differs from '4'.*option="),
        (LONG + "2,4,cpu,1", r"row 5, column 'resource'.*twice"),
        (LONG + "2,4,,1", r"row 5, column 'resource'.*names no resource"),
        (LONG.replace("amount", "qty"), r"amount='qty', or ignore=\['qty'\]"),
        ("value,a\nNA,1", "row 2, column 'value'.*no value"),
        ("value,a\n1,#N/A", "marks a missing one; write 0"),
    ],
)
def test_advice(text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


def test_a_file_from_r():
    with pytest.warns(UserWarning, match="'b' has cells that say NA, read as 0"):
        log = read('"","value","a","b"\n"1",5,1,NA\n"2",6,1,2\n')
    assert log.consumption.tolist() == [[[1, 0]], [[1, 2]]]
