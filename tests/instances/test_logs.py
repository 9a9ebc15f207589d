"""Logs that must be read, however they were saved. Expected numbers are worked out by hand."""

import csv

import numpy as np
import pytest

import expricing_lite as ep
from expricing_lite.instances.logs import example_pair, read_pair
from expricing_lite.plan import sample_seen

CLEAN = """\
time,request,value,cpu,café
2024-03-14,b,7.25,,3
2024-03-01,a,1234.5,2,0.5
2024-03-01,a,20,1,
"""
EUROPEAN = """\
time;request;value;cpu;café
14.03.2024;b;7,25 €;;3
01.03.2024;a;1.234,50 €;2;0,5
01.03.2024;a;20,00 €;1;-
"""
HEADER, *ROWS = CLEAN.splitlines(keepends=True)
MARCH_1 = 45292 + 31 + 29  # spreadsheets number 2024-01-01 as 45292


def read(text, **options):
    return ep.read_log(text.encode(), **options)


def read_times(cells, **options):
    text = "time;value;cpu\n" + "".join(f"{cell};1;1\n" for cell in cells)
    return read(text, **options).times


def assert_is_clean_log(log):
    assert log.values.tolist() == [[1234.5, 20], [7.25, 0]]
    assert log.consumption.tolist() == [[[2, 0.5], [1, 0]], [[0, 3], [0, 0]]]
    assert log.times.tolist() == [MARCH_1, MARCH_1 + 13]
    assert [name.lower() for name in log.resources] == ["cpu", "café"]


LAYOUTS = {
    "clean": CLEAN,
    "european": EUROPEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "windows line ends": CLEAN.replace("\n", "\r\n"),
    "mac line ends": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "sep line": "sep=;\n" + EUROPEAN,
    "title": 'Bookings, by value per day\n"unclosed\nValue,EUR\n\n' + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n\n  \n,,,,\n"),
    "capitals": CLEAN.upper(),
    "spaces": CLEAN.replace(",", " ,\u00a0 "),
    "quotes": "".join('"' + row.replace(",", '" , "') + '"\n' for row in CLEAN.splitlines()),
    "empty columns": CLEAN.replace("\n", ",,\n"),
    "empty column below the header only": HEADER + "".join(ROWS).replace("\n", ",\n"),
    "row numbers": "," + HEADER + "".join(f"{i},{row}" for i, row in enumerate(ROWS)),
    "notes": "Notes," + HEADER + "".join(f'"late,\nagain",{row}' for row in ROWS),
    "unit in the header": CLEAN.replace("value", '"Value\n(€)"'),
    "row of units": HEADER + ",,EUR,hours,m3\n" + "".join(ROWS),
    "total": CLEAN + "Total,,1261.75,3,3.5\n",
    "joined files": HEADER + ROWS[0] + "\ufeff" + HEADER + ROWS[1] + ROWS[2],
    "code fence": f"```csv\n{CLEAN}```\n",
    "menu rows apart": HEADER + ROWS[1] + ROWS[0] + ROWS[2],
    "time on a menu's first row only": CLEAN.replace("2024-03-01,a,20", ",a,20"),
    "combining accent": CLEAN.replace("é", "e\u0301"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(layout):
    assert_is_clean_log(read(LAYOUTS[layout]))


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(encoding):
    assert_is_clean_log(ep.read_log(EUROPEAN.encode(encoding)))


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Größe", "habitación", "créée", "ações", "Þýðing", "m³/h", "€/µs", "°C"]),
        ("cp1252", ["Größe"]),
        ("cp1252", ["Plätze", "Größe", "Müller"]),
        ("cp1252", ["m³"]),
        ("cp1250", ["łóżka", "pamięć"]),
        ("cp1251", ["Память", "диск", "ЦП"]),
        ("cp1253", ["Μνήμη", "θέσεις"]),
        ("mac_roman", ["café", "Büro"]),
        ("utf-8", ["$a_b$", "<b>", "内存", "1", "total"]),
    ],
)
def test_names_are_kept(encoding, names):
    text = f"value,{','.join(names)}\n5{',1' * len(names)}\n"
    assert ep.read_log(text.encode(encoding)).resources == names


@pytest.mark.parametrize("text", ["value;a\n5 €;1", "value;a\n£5;1", "value;a\n5;1\xa0000"])
def test_a_sign_in_windows_1252_is_no_letter_of_another_alphabet(text):
    assert ep.read_log(text.encode("cp1252")).values.item() == 5


def test_a_row_added_in_windows_1252_joins_its_menu():
    log = ep.read_log("request,value,café\nZoë,1,1\n".encode() + "Zoë,2 €,1".encode("cp1252"))
    assert (log.values.tolist(), log.resources) == ([[1, 2]], ["café"])


def test_an_encoding_can_be_given():
    assert ep.read_log("value,内存\n5,1".encode("gbk"), encoding="gbk").resources == ["内存"]


def test_paths_and_uploads(tmp_path):
    path = tmp_path / "my log (2).CSV"
    path.write_text(CLEAN, encoding="utf-8")
    for source in path, str(path), memoryview(path.read_bytes()):
        assert_is_clean_log(ep.read_log(source))


@pytest.mark.parametrize(
    ("cells", "separator", "expected"),
    [
        (["1,234", "2.5"], ";", [1234, 2.5]),
        (["1,234", "2,5"], ",", [1.234, 2.5]),
        (["1.234", "0,125"], "\t", [1234, 0.125]),
        (["1.234", "1.000.000"], ";", [1234, 1e6]),
        (["1.234", "950"], ",", [1.234, 950]),
        (["1,234", "2"], ";", [1.234, 2]),
        (["1\u202f234,5", "1 000"], ";", [1234.5, 1000]),
        (["CHF 1’234.50", "7"], ";", [1234.5, 7]),
        (["₹1,23,456", "₹ -"], ",", [123456, 0]),
        (["$1,234.50", " $ 3 "], ",", [1234.5, 3]),
        (["1,5E+03", "+,5"], ";", [1500, 0.5]),
        (["１２．５", "-0"], ",", [12.5, 0]),
    ],
)
def test_numbers(cells, separator, expected):
    text = f"value{separator}cpu\n" + "".join(f'"{cell}"{separator}1\n' for cell in cells)
    assert read(text).values[:, 0].tolist() == expected


def test_another_column_or_the_caller_settles_the_decimal_mark():
    assert read("value\tcpu\n1.234\t0,5").values.item() == 1234
    assert read("value\tcpu\n1.234\t0.5").values.item() == 1.234
    assert read("value\tcpu\n1.234\t1", decimal=",").values.item() == 1234
    assert read("value\tcpu\n1.234\t1", decimal=".").values.item() == 1.234


def test_a_cell_may_repeat_the_unit_in_its_header():
    assert read("value,disk (GB)\n5,180 GB").consumption.item() == 180


@pytest.mark.parametrize(
    ("cells", "days"),
    [
        (["02/03/2024", "13/03/2024"], [1, 12]),
        (["3/2/24", "3/13/24"], [1, 12]),
        (["02.03.2024", "2024/3/3"], [1, 2]),
        (["03/03/2024"], [2]),
        (["20240229", "20240301"], [-1, 0]),
        (["2-Mar-24", "Sunday, March 3rd, 2024", "1 April 2024"], [1, 2, 31]),
        (["2024-03-01 12:00 AM", "2024-03-01T06:00:00.000", "1 Mar 2024 6:00 pm"], [0, 0.25, 0.75]),
        (["2024-03-01T05:30+05:30", "2024-03-01T06:00Z", "2024-02-29 23:00-1300"], [0, 0.25, 0.5]),
        (["24 March 2nd", "24-Mar-3", "4. 3. 2024.", "24 March 12th"], [1, 2, 3, 11]),
        (["2024-03-01 07:00 GMT+1", "2024-03-01 24:00Z"], [0.25, 1]),
        (["02.2024", "3.2024"], [-29, 0]),
        (["02/2024", "2024-03", "April 2024"], [-29, 0, 31]),
        ([MARCH_1, f"{MARCH_1},5"], [0, 0.5]),
    ],
)
def test_dates(cells, days):
    assert (read_times(cells) - MARCH_1).tolist() == days


def test_other_times():
    assert read_times(["10", "-2,5", "9"]).tolist() == [-2.5, 9, 10]
    assert read_times(["6:00:00", "18:00"]).tolist() == [0.25, 0.75]
    assert read_times(["01/03/2024"], day_first=True).item() == MARCH_1
    assert read_times(["03/01/2024"], day_first=False).item() == MARCH_1


def test_ties_keep_file_order():
    log = read("time,value,cpu\n" + "".join(f"{i % 2},{i},1\n" for i in range(100)))
    assert log.values[:, 0].tolist() == [*range(0, 100, 2), *range(1, 100, 2)]


def test_without_times_a_request_comes_at_its_first_row():
    log = read("request,value,cpu\nz,1,1\na,2,1\nz,3,1\n")
    assert log.values.tolist() == [[1, 3], [2, 0]]
    assert log.times is None


def test_a_request_called_total_is_kept_if_it_has_a_time():
    assert read("time,request,value,fuel\n1,a,5,1\n2,Total,5,1").n == 2


def test_ignored_columns_are_not_read():
    assert read("value,Guest name,cpu\n5,x,1", ignore=["guestname"]).resources == ["cpu"]


def test_a_pair_is_matched_by_name():
    sample = b"value,CPU hours,disk,gpu\n5,1,2,3"
    past, present = read_pair(sample, b"GPU;value;cpuhours; Disk\n30;6;10;20")
    assert past.resources == present.resources == ["CPU hours", "disk", "gpu"]
    assert present.consumption.tolist() == [[[10, 20, 30]]]


def test_serial_numbers_pair_with_dates():
    past, present = read_pair(b"time,value,x\n2024-03-01,1,1", b"time,value,x\n45353,1,1")
    assert present.times - past.times == 1


def test_logs_a_year_apart_are_lined_up_at_their_ends():
    past, present = read_pair(
        b"time,value,x\n2024-03-01,1,1\n2024-03-02,1,1\n2024-03-09,1,1",
        b"time,value,x\n2025-03-02,1,1\n2025-03-10,1,1",
    )
    assert sample_seen(past.n, past.times, present).tolist() == [0, 1, 3]


def test_the_example_pair_agrees_with_a_plain_reading():
    for path, log in zip(example_pair(), read_pair(*example_pair()), strict=True):
        with path.open(encoding="utf-8") as file:
            rows = list(csv.DictReader(file))
        offered = log.values > 0
        assert (log.n, log.k, log.m) == (len({row["request"] for row in rows}), 2, 3)
        assert log.values[offered].tolist() == [float(row["value"]) for row in rows]
        expected = [[float(row[name] or 0) for name in log.resources] for row in rows]
        assert np.array_equal(log.consumption[offered], expected)
