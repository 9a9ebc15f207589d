"""Logs that are wrong or ambiguous get a message with the place and the cause."""

import subprocess
import sys

import pytest

import expricing_lite as ep
from expricing_lite.instances.logs import read_pair
from expricing_lite.instances.logs.columns import MAX_COLUMNS, MAX_ROWS
from expricing_lite.instances.logs.sources import MAX_BYTES


def assert_refused(source, *phrases, **options):
    with pytest.raises(ValueError) as caught:
        ep.read_log(source, **options)
    for phrase in phrases:
        assert phrase in str(caught.value)


@pytest.mark.parametrize("name", ["value", "cpu"])
@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("NaN", "marks a missing one"),
        ("-inf", "finite number"),
        ("1e999", "too large"),
        ("-1", "negative"),
        ("−$1", "negative"),
        ("(12.50)", "negative"),
        ("2,5", "another decimal mark than '$1.5'"),
        ("€3", "another currency"),
        *((c, "not a number") for c in ["n/a", "#DIV/0!", "5%", "5k", "2 kg", "1_0", "2²", "1 2"]),
        ("$", "not a number"),
        ("1.2.3", "not a number"),
    ],
)
def test_bad_cells(name, cell, cause):
    other = "cpu" if name == "value" else "value"
    text = f"A title\n\n{name};{other}\n$1.5;1\n\n{cell};1\n"
    assert_refused(text.encode(), f"row 6, column {name!r}", repr(cell), cause)


@pytest.mark.parametrize(
    ("first", "second", "row", "cause"),
    [
        ("01/02/2024", "03/04/2024", 2, "day_first"),
        ("24/03/01", "24/03/15", 2, "year could come first"),
        ("13/02/2024", "02/14/2024", 3, "month first"),
        ("2024-02-01", "2024-02-30", 3, "cannot be read"),
        ("1-Feb-24", "31-Feb-24", 3, "cannot be read"),
        ("2024-02-01", "2024-02-01 25:00", 3, "cannot be read"),
        ("2024-02-01", "2024-02-01 10:00 EST", 3, "cannot be read"),
        ("2024-02-01", "45000", 3, "cannot be read"),
        ("2024-02-01", "10:00", 3, "has no date"),
        ("2024-02-01 10:00", "2024-02-01 10:00Z", 3, "time zone"),
        ("1", "2024-02-01", 3, "is not a number, but"),
        ("1", "nan", 3, "is not a number, but"),
        ("1", "-", 3, "not a time"),
        ("1", "", 3, "empty"),
    ],
)
def test_bad_times(first, second, row, cause):
    text = f"time,value,cpu\n{first},1,1\n{second},1,1"
    assert_refused(text.encode(), f"row {row}, column 'time'", cause)


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        ('value,cpu\n"1,234",1', "row 2, column 'value'", "1.234 or 1234"),
        ("value;cpu\n1;1.234", "row 2, column 'cpu'", "decimal="),
        ("value\tcpu\n1,234\t1", "row 2, column 'value'", "ambiguous"),
        ("value;cpu\n950;1\n1,234;1", "row 3, column 'value'", "ambiguous"),
        ("value,cpu\n1.234 €,1", "row 2, column 'value'", "ambiguous"),
        ("value;a;b\n1,234;0.5;0,5", "row 2, column 'value'", "ambiguous"),
        ("value,cpu\n1,1\n,1", "row 3, column 'value'", "no value"),
        ("value,cpu\n-,1\n1,1", "row 2, column 'value'", "no value"),
        ("value,cpu,guest\n1,1,x", "row 2, column 'guest'", "ignore=['guest']"),
        ("value,cpu,C PU\n1,1,1", "column 3", "two columns"),
        ("value,Value,cpu\n1,1,1", "column 2", "two columns"),
        ("value,,cpu\n1,,1\n1,2,1", "row 3, column 2", "no name"),
        ("value,a,b\n1,1,1\n1,1", "row 3", "found 2"),
        ("value,a,b\n1,1,1\n1,234.5,1,", "row 3", "found 4"),
        ('value,a,request\n1,1,"x\n1,1,y', "row 2", "quote"),
        ('value,a,notes\n1,1,"\n2,1,\n3,1,"', "row 2", "quote"),
        ("value,cpu\n1,1\nn/a,1", "row 3, column 'value'", "write the value, or delete"),
        ("request,value,a\nx,1,1\n,1,1", "row 3, column 'request'", "names no request"),
        ("request,value,a\nxY,1,1\nXy,1,1", "row 3, column 'request'", "'xY' of row 2"),
        ("request,value,a\n1.23457E+15,1,1", "row 2, column 'request'", "rounded"),
        ("time,request,value,a\n1,x,1,1\n2,y,1,1\n3,x,1,1", "row 4, column 'time'", "'1' in row 2"),
        ("price,cpu\n1,1", "'price,cpu'", "no column is named 'value'"),
        ("time,value\n1,1", "the log", "no resource column"),
        ("value,cpu\n\n", "the log", "no rows"),
        ("\ufeff \n", "the log", "empty"),
    ],
)
def test_bad_tables(text, place, cause):
    assert_refused(text.encode(), place, cause)


def test_what_is_not_a_csv_file(tmp_path):
    assert_refused(tmp_path, "cannot open")
    assert_refused(tmp_path / "lost.csv", "lost.csv", "cannot open")
    assert_refused(None, "path")
    assert_refused(b"PK\x03\x04\x14\x00", ".xlsx", "save the table as CSV")
    assert_refused(bytes(range(256)), "binary")


def test_unclear_or_broken_encodings():
    assert_refused("Größe,cpu\n1,1".encode("cp850"), "(read as ", "encoding=", value="Größe")
    assert_refused("value,cpu\n1,1".encode("utf-16")[:-1], "truncated", "CSV UTF-8")


def test_bad_options():
    for option in "decimal", "day_first", "encoding", "sum_lines", "skip_totals":
        assert_refused(b"value,cpu\n1,1", f"{option} is 'x'", **{option: "x"})
    assert_refused(b"value,cpu\n1.5,1", "row 2", "than decimal=','", decimal=",")
    assert_refused(b"value,cpu\n1,1", "do not ignore", ignore=["value"])
    for clash in {"time": "Fare"}, {"ignore": "fare"}, {"resources": ["cpu", "CPU"]}:
        assert_refused(b"fare,cpu\n1,1", "two jobs", value="fare", **clash)
    assert_refused(b"value,cpu\n1,1", "request=", sum_lines=True)
    assert_refused(b"value,cpu\n1,1", "resource=", amount="cpu")


@pytest.mark.parametrize(
    "options", [{"ignore": ["gues"]}, {"ignore": "gues"}, {"time": "gues"}, {"resources": ["gues"]}]
)
def test_a_misspelt_column_is_answered_with_the_columns(options):
    assert_refused(b"value,guest,cpu\n1,Ann,1", "'gues'", "['value', 'guest', 'cpu']", **options)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("bid,cpu\n1,2\n5,1\n4,1", 1),
        ("bid,cpu\n1,2\n5,1\n4,1", "5"),
        ("bid;cpu\n1,5;2\n4,5;1", 1),
        (",bid,cpu\n0,1,2\n1,5,1", 0),
        ("guest,bid,cpu\nAnn,1,2\nBo,5,1", 1),
        ("bid,cpu\n$1.5,2\n$5,1", "$1.5"),
        ("1,2\n5,1\n4,1", 1),
    ],
)
def test_a_row_of_data_never_becomes_the_header(text, value):
    assert_refused(text.encode(), f"no column is named {value!r}", "not its place", value=value)


def test_a_header_that_is_not_the_first_row_is_named():
    assert_refused(b"plan,bid,cpu\nvalue,1,2\nbasic,5,1", "row 2 was taken for the header")
    assert_refused(b"value,cpu\n5,1\nvalue,cpu,gpu\n4,1,1", "rows 1 and 3 are both headers")
    assert ep.read_log(b"field,value\nrows,1\nvalue,cpu,gpu\n4,1,1").values.item() == 4


def test_a_number_may_still_be_a_name():
    for text, value in ("Fares\n2024,cpu\n5,1", 2024), ("0,1\n5,1", 0):
        assert ep.read_log(text.encode(), value=value).values.item() == 5


def test_a_pair_may_ignore_a_column_of_either_log_but_not_of_neither():
    plain, keyed = b"value,cpu\n1,1", b"id,value,cpu\n7,1,1"
    for pair in (plain, keyed), (keyed, plain):
        assert read_pair(*pair, ignore="id")[1].resources == ["cpu"]
    with pytest.raises(ValueError, match="no column is named 'id'"):
        read_pair(plain, plain, ignore="id")


def test_size_limits(tmp_path):
    path = tmp_path / "large.csv"
    with path.open("wb") as file:
        file.truncate(MAX_BYTES + 1)
    assert_refused(path, "limit of 50 MB")
    assert_refused(b"value,cpu\n" + b"1,1\n" * (MAX_ROWS + 1), "limit of 2,000,000 rows")
    assert_refused(b"value" + b",a" * MAX_COLUMNS + b"\n1,1", "limit of 100,000 columns")
    assert_refused({"value": range(MAX_ROWS + 1)}, "limit of 2,000,000 rows")
    assert_refused(dict.fromkeys(["value", *range(200)], range(10**6)), "1,000,000 × 201")
    one_long_menu = b"x,1,1\n" * 15_000 + b"".join(b"%d,1,1\n" % i for i in range(15_000))
    assert_refused(b"request,value,cpu\n" + one_long_menu, "15,001 × 15,000 × 1", "limit")


UNDER_A_CAP = """
import resource, sys
import expricing_lite as ep

resource.setrlimit(resource.RLIMIT_AS, (3 * 10**9,) * 2)
rows = "".join(f"{1 + i % 7},r{i % int(sys.argv[1])},1\\n" for i in range(100_000))
try:
    print(ep.read_log(f"value,resource,amount\\n{rows}".encode()).consumption.sum())
except ValueError as error:
    print(ascii(error))
"""


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="only Linux holds a process to this cap")
@pytest.mark.parametrize(("resources", "printed"), [(500, "100000.0"), (1900, "need 4.6 GB")])
def test_a_log_is_read_or_refused_under_a_cap_of_3_gb(resources, printed):
    command = [sys.executable, "-c", UNDER_A_CAP, str(resources)]
    assert printed in subprocess.check_output(command, encoding="ascii")


@pytest.mark.parametrize("empty", [b"", b"value,cpu\n", {}, {"value": [], "cpu": []}])
def test_an_empty_sample_is_called_so(empty):
    with pytest.raises(ValueError, match="the sample: the table is empty"):
        read_pair(empty, b"value,cpu\n1,1")


@pytest.mark.parametrize(
    ("live", "message"),
    [
        (b"value,GPUs\n1,1", "only the sample has 'GPU' and only the live log has 'GPUs'"),
        (b"value,gpu,disk\n1,1,1", "differ: only the live log has 'disk';"),
        (b"time,value,gpu\n1709251200,1,1", "dates in one log and plain numbers in the other"),
        (b"value,gpu\n1,x", "the live log: row 2, column 'gpu'"),
    ],
)
def test_pairs_that_do_not_match(live, message):
    with pytest.raises(ValueError, match=message):
        read_pair(b"time,value,GPU\n2024-03-01,1,1", live)
