"""A table with two readings is refused, and the argument in the error gives the right value."""

import io
import re

import numpy as np
import pandas as pd
import pytest

import expricing_lite as ep
from expricing_lite.instances.logs import read_pair


@pytest.fixture(params=["file", "frame", "workbook"])
def read(request):
    """Reads a table whose rows are parted by " / "."""

    def read(text, **options):
        source = io.StringIO(text.replace(" / ", "\n"))
        if request.param != "file":
            source = pd.read_csv(source)
        if request.param == "workbook":
            source.to_excel(book := io.BytesIO(), index=False)
            source = book.getvalue()
        return ep.read_log(source, **options)

    return read


DAYS = "day,value,seats / 1,10,1 / 2,20,1 / 3,30,1 / 4,40,1 / 5,50,1"
FOUR = "request,value,seats / a,10,1 / b,20,1 / c,30,1 / d,40,1"
ORDER = "order,item,quantity,value / A,chair,1,10 / A,lamp,1,10 / B,desk,1,30"
LINES = {"request": "order", "resource": "item", "amount": "quantity"}
NUMBERED = "request,value,resource,amount / 1,10,1,2 / 1,10,2,1 / 2,8,1,2 / 3,7,2,2"
JOBS = "job,option,value,cpu / 1,a,10,1 / 1,b,12,1 / 2,a,5,1 / 2,b,6,1"
IDS = "time,request,value,seats / 2025-01-01,aB3x,10,1 / 2025-01-01,Ab3X,20,1"
TWICE = "request,option,value,cpu / 1,a,5,1 / 1,a,8,1"
DAILY = "time,request,value,cpu / 1,a,10,1 / 1,b,20,1 / 1,Total,30,2 / 2,c,5,1 / 2,Total,5,1"
REGIONS = (
    "id,region,value,seats / 1,North,10,1 / 2,North,20,1 / ,North {0},30,2 / 3,East,4,1"
    " / ,East {0},4,1 / 4,South,5,1 / 5,South,7,1 / ,South {0},12,2"
)
ON_TOP = "request,value,seats / N,30,2 / a,10,1 / b,20,1 / S,12,2 / c,5,1 / d,7,1 / Total,42,4"
HOURS = "request,value,time (h),wood / a,10,3,1 / b,20,2,1 / c,35,4,1"
MEMORY = "value,cpu,request (GB) / 10,1,4 / 20,1,4 / 35,1,8"
SEATS = {"resources": ["seats"]}
SKIP, KEEP = {"skip_totals": True}, {"skip_totals": False}


@pytest.mark.parametrize(
    ("text", "options", "answer", "budget", "optimum"),
    [
        (ORDER, LINES, {"sum_lines": True}, 1, 50),
        (ORDER, LINES, {"sum_lines": False}, 1, 40),
        (NUMBERED, {}, {"resource": "resource"}, 3, 21),
        ("value,resource / 9,101 / 8,101 / 5,7", {}, {"resource": "resource"}, 1, 14),
        (JOBS, {}, {"request": "job"}, 9, 18),
        (JOBS, {"resources": ["cpu"]}, {"request": "job"}, 9, 18),
        (JOBS, {"resources": ["cpu"]}, {"ignore": ["option"]}, 9, 33),
        (TWICE, {}, {"sum_lines": True}, 9, 13),
        (TWICE, {}, {"ignore": ["option"]}, 9, 8),
        ("value,room,nights / 100,single,2", {"resource": "room"}, {"amount": "nights"}, 1, 50),
        ("order,value,resource,amount / A,9,x,1 / A,,y,1", {}, {"request": "order"}, 1, 9),
        (IDS, {}, {"exact_labels": True}, 9, 30),
        (IDS, {}, {"exact_labels": False}, 9, 20),
        (IDS.replace("01,Ab", "02,Ab"), {}, {"exact_labels": True}, 9, 30),
        (f"{FOUR} / Max,40,1 / Min,10,1", {}, SKIP, 9, 100),
        (f"{FOUR} / Max,7,1 / Total,100,4", {}, KEEP, 9, 107),
        (f"{FOUR} / Średnia,25,1", {}, SKIP, 9, 100),
        (f"{FOUR} / Yhteensä,100,4", {}, SKIP, 9, 100),
        (FOUR.replace(" / c", " / North Total,30,2 / c"), {}, SKIP, 9, 100),
        (FOUR.replace(" / a", " / Alle,100,4 / a"), {}, SKIP, 9, 100),
        (f"{FOUR} / Ukupno,100,", {}, SKIP, 9, 100),
        (f"{FOUR} / Keskiarvo,25.1,1", {}, SKIP, 9, 100),
        (f"{FOUR} / Toplam,100,4 / Ortalama,25,1", {}, SKIP, 9, 100),
        (FOUR.replace(" / c", " / Zwischensumme,30,2 / c"), {}, SKIP, 9, 100),
        ("value,cpu,guest / 10,1,a / 20,1,b / 30,2,Total", {"ignore": "guest"}, SKIP, 9, 30),
        ("value,cpu,notes / 10,1, / 20,1, / 15,1,Average", {}, SKIP, 9, 30),
        (DAILY, {}, SKIP, 9, 35),
        (REGIONS.format("Total") + " / ,Grand Total,46,5", SEATS, SKIP, 99, 46),
        (REGIONS.format("Total") + " / 6,West,3,1", SEATS, SKIP, 99, 49),
        (REGIONS.format("Ergebnis"), SEATS, SKIP, 99, 46),
        (REGIONS.format("Sum") + " / Grand Total,,46,5", SEATS, SKIP, 99, 46),
        (REGIONS.format("Yhteensä") + " / ,Kaikki,46,5", SEATS, SKIP, 99, 46),
        (ON_TOP, {}, SKIP, 99, 42),
        (HOURS, {}, {"resources": ["time (h)", "wood"]}, 4, 37.5),
        (HOURS, {"resources": "all"}, {"time": "time (h)"}, 4, 65),
        (MEMORY, {}, {"resources": ["cpu", "request (GB)"]}, 99, 65),
        (MEMORY, {}, {"request": "request (GB)"}, 99, 55),
        ("value,cpu / 1,1 / 2,1 / 4,2 / 7,4", {}, SKIP, 9, 7),
        ("value,cpu / 1,1 / 2,1 / 4,2 / 7,4", {}, KEEP, 9, 14),
        ("time,request,value,cpu / 1,a,10,1 / 2,b,20,1 / 2,Average,15,1", {}, SKIP, 9, 30),
        ("time,value,cpu / 1,1,1 / 2,2,1 / 3,4,2 / 6,7,4", {}, SKIP, 9, 7),
    ],
)
def test_a_question_and_its_answer(read, text, options, answer, budget, optimum):
    ((name, given),) = answer.items()
    with pytest.raises(ValueError, match=re.escape(f"{name}={given!r}")):
        read(text, **options)
    assert ep.hindsight(read(text, **options, **answer), budget).value == pytest.approx(optimum)


@pytest.mark.parametrize(
    "text",
    [
        f"{FOUR} / Average,25,1",
        f"{FOUR} / Total (EUR),100,4",
        f"{FOUR} / Grand total,100, / Mean:,25,",
        f"{FOUR} / Total for March,100,4",
        f"{FOUR} / Gesamtsumme,100,",
        f"{FOUR} / Total_EUR,100,",
        FOUR.replace(" / a", " / All,100,4 / a"),
        FOUR.replace("request", "guest") + " / Average,25,1",
    ],
)
def test_a_row_that_says_and_is_a_total_is_left_out(read, text):
    assert read(text, resources=["seats"]).values.ravel().tolist() == [10, 20, 30, 40]


@pytest.mark.parametrize(
    "text",
    [
        "value,seats" + " / 5,1" * 6,
        "value,seats / 30,1 / 10,1 / 20,1 / 40,1 / 50,1",
        "value,seats / 10,1 / 20,1 / 30,1 / 60,1",
        "value,seats / 10,1 / 10,1 / 7,2 / 7,2 / 3,1 / 3,1",
        "request,value,seats / Min,10,1 / Max,20,1 / All Saints,5,1 / Dim Sum House,7,1 / Bo,1,1",
        "request,value,seats / a,20,1 / b,10,1 / c,30,1 / d,10,1 / e,30,1",
    ],
)
def test_a_plain_row_is_not_taken_for_a_total(read, text):
    assert read(text).n == text.count(" / ")


def test_a_pandas_index_may_call_a_row_a_total():
    sales = pd.DataFrame({"region": list("NNS"), "value": [10, 20, 12], "seats": [1, 1, 2]})
    pivot = sales.pivot_table(index="region", aggfunc="sum", margins=True)
    assert ep.read_log(pivot).values.ravel().tolist() == [30, 12]
    bids = pd.DataFrame({"value": [10, 20, 35, 7, 9], "seats": [1, 2, 1, 1, 3]})
    table = pd.concat([bids, bids.agg(["sum", "mean", "max"])])
    with pytest.raises(ValueError, match="skip_totals=True"):
        ep.read_log(table)
    assert ep.read_log(table, skip_totals=True).values.sum() == 81


@pytest.mark.parametrize("header", ["Time (s),Request (no.)", "time [min],request"])
def test_a_unit_raises_no_question_about_a_clock_that_goes_forward(read, header):
    log = read(f"{header},value,seats / 1,7,10,1 / 1,7,20,1 / 4,8,5,1")
    assert (log.times.tolist(), log.resources) == ([1, 4], ["seats"])


def test_true_and_false_are_amounts(read):
    log = read("value,a,b / 5,True,FALSE / 7,False,TRUE")
    assert log.consumption[:, 0].tolist() == [[1, 0], [0, 1]]


def test_resources_that_differ_in_case_can_be_kept_apart(read):
    text = "value,resource / 10,aB / 20,Ab"
    assert read(text).resources == ["aB"]
    assert read(text, exact_labels=True).resources == ["aB", "Ab"]


def test_one_budget_is_refused_for_several_columns_that_were_only_taken_for_resources(read):
    log = read(DAYS)
    for sale in (
        lambda: ep.hindsight(log, 3),
        lambda: ep.hindsight(log[1:], np.float64(3)),
        lambda: ep.tuned_pricing(log, 3, log),
        lambda: ep.TunedSeller(3, log, 5),
        lambda: ep.compare({"tuned": ep.tuned_pricing}, (log, log), 3),
    ):
        with pytest.raises(ValueError, match=r"resources='all'.*resources=\['day', 'seats'\]"):
            sale()
    assert ep.hindsight(log, {"day": 99, "seats": 3}).value == pytest.approx(120)
    assert ep.hindsight(log, [99, 3]).value == pytest.approx(120)
    for answer in {"time": "day"}, {"ignore": "day"}, {"resources": ["seats"]}:
        assert ep.hindsight(read(DAYS, **answer), 3).value == pytest.approx(120)
    assert ep.hindsight(read(DAYS, resources="all"), 3).value == pytest.approx(30)


def test_a_small_code_in_a_pair_of_logs():
    generator = np.random.default_rng(0)
    table = {"value": generator.random(400), "seats": [1] * 400}
    table["branch"] = generator.integers(1, 5, 400)
    for log in read_pair(table, dict(reversed(table.items()))):
        with pytest.raises(ValueError, match=r"\['seats', 'branch'\]"):
            ep.hindsight(log, 100)
    best = np.sort(table["value"])[-100:].sum()
    assert ep.hindsight(ep.read_log(table, resources=["seats"]), 100).value == pytest.approx(best)


def timed(times):
    return "time,value,a" + "".join(f" / {time},{i * i},1" for i, time in enumerate(times))


def test_times_that_cannot_be_read_can_be_left_out(read):
    with pytest.raises(ValueError, match=r"file's order with ignore=\['time'\]"):
        read(text := timed(["Nov", "Dec", "Jan"]))
    assert order_of(read(text, ignore=["time"])) == [0, 1, 2]


def order_of(log):
    return np.sqrt(log.values).ravel().tolist()


@pytest.mark.parametrize(
    ("times", "order"),
    [
        (["11.2024", "12.2024", "01.2025"], [0, 1, 2]),
        (["01.2021", "12.2020", "11.2020"], [2, 1, 0]),
        (["11/2024", "12/2024", "01/2025"], [0, 1, 2]),
        (["23:50", "00:10"], [0, 1]),
        (["11:50 PM", "12:10 AM", "10:00 PM", "1:00 AM"], [0, 1, 2, 3]),
        (["10", "2.5", "9"], [1, 2, 0]),
        (["300", "100", "200"], [1, 2, 0]),
        (["202501", "202411", "202412"], [1, 2, 0]),
        (["45352", "45350", "45351"], [1, 2, 0]),
        (["2025-Jan", "2024-Nov", "2024-Dec"], [1, 2, 0]),
    ],
)
def test_times_whose_order_is_clear(read, times, order):
    assert order_of(read(timed(times))) == order


@pytest.mark.parametrize(
    ("times", "ascending"),
    [
        (["09:00", "17:00", "09:30", "16:00"], [0, 2, 3, 1]),
        (["900", "1700", "930", "1600"], [0, 2, 3, 1]),
        (["9.15", "17.45", "9.35", "16.05"], [0, 2, 3, 1]),
        (["9.00", "17.00", "9.30"], [0, 2, 1]),
        (["93000", "170000", "94500"], [0, 2, 1]),
        (["2350", "0010", "0030"], [1, 2, 0]),
        (["59:50", "00:10", "01:00"], [1, 2, 0]),
        (["30.12", "31.12", "01.01"], [2, 0, 1]),
        (["12.30", "12.31", "01.01"], [2, 0, 1]),
        (["112024", "122024", "012025"], [2, 0, 1]),
        (["30122024", "31122024", "01012025"], [2, 0, 1]),
        (["51.2024", "52.2024", "01.2025"], [2, 0, 1]),
        (["2024.9", "2024.10", "2024.11"], [1, 2, 0]),
    ],
)
def test_times_that_go_back_or_start_again(read, times, ascending):
    with pytest.raises(ValueError, match=r"sort_times=False.*file's order.*sort_times=True"):
        read(timed(times))
    assert order_of(read(timed(times), sort_times=False)) == sorted(ascending)
    assert order_of(read(timed(times), sort_times=True)) == ascending
