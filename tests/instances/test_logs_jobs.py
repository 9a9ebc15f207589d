"""Options, order lines and bids. Each optimum is worked out by hand, and a warning fails a test."""

import io

import pandas as pd
import pytest

import expricing_lite as ep


@pytest.fixture(params=["file", "frame"])
def read(request):
    """Reads a table whose rows are parted by " / ", as a file and as a DataFrame."""

    def read(text, **options):
        file = io.StringIO(text.replace(" / ", "\n"))
        return ep.read_log(file if request.param == "file" else pd.read_csv(file), **options)

    return read


MENUS = "request,option,value,cpu / 1,1,5,1 / 1,2,8,1 / 2,1,4,1 / 2,2,6,1"
ORDER = "order,item,quantity,value / A,chair,1,10 / A,desk,1,30"
LINES = {"request": "order", "resource": "item", "amount": "quantity"}
BIDS = {"value": "bid", "amount": "bid", "resource": "advertiser"}
ROOMS = "value,room / 100,single / 80,single / 150,double"
LEGS = {"resource": "leg", "sum_lines": False}
SUM = {"sum_lines": True}


@pytest.mark.parametrize(
    ("text", "options", "budgets", "optimum"),
    [
        (MENUS, {}, 2, 14),
        (MENUS.replace("option", "Option (no.)"), {}, 2, 14),
        (MENUS.replace("option", "plan"), {"option": "plan"}, 2, 14),
        (MENUS, {"resources": ["option", "cpu"]}, 2, 9),
        ("request,option,value,cpu / 1,small,5,1 / 1,large,8,1", {}, 2, 8),
        (ORDER, LINES | SUM, 1, 40),
        (ORDER, LINES | {"option": "item"}, 1, 30),
        (ORDER.replace("30", "10"), LINES | SUM, 1, 20),
        (ORDER + " / A,chair,1,10 / B,chair,1,30", LINES | SUM, {"chair": 2, "desk": 1}, 55),
        (ORDER + " / B,desk,1,35 / A,lamp,1,2", LINES | SUM, 1, 42),
        ("request,value,wood / A,10,1 / A,30,3 / B,6,1", SUM, 4, 40),
        ("request,option,value,wood / A,x,10,1 / A,y,25,1 / A,x,30,3", SUM, 4, 40),
        ("advertiser,bid / A,3 / A,2 / B,4", BIDS, 4, 8),
        ("request,advertiser,bid / 1,A,3 / 1,B,3 / 2,A,2 / 2,B,1", BIDS, {"A": 2, "B": 3}, 5),
        ("request,advertiser,bid / 1,A,3 / 1,B,3", BIDS, {"A": 3, "B": 0}, 3),
        ("advertiser,value / A,3 / A,2 / B,4", {"resource": "advertiser", "amount": "value"}, 4, 8),
        ("bid,slots / 3,1 / 2,1", {"value": "bid", "resources": ["bid", "slots"]}, [4, 2], 4),
        (ROOMS, {"resource": "room"}, 1, 250),
        (ROOMS.replace("room", "resource"), {}, 1, 250),
        ("value,room / 100,101 / 80,101 / 150,7", {"resource": "room"}, {101: 1, 7: 0}, 100),
        ("request,value,leg / 1,9,a / 1,9,b / 2,5,a", LEGS, {"a": 1, "b": 0}, 5),
        ("day,value / 2,5 / 1,4 / 2,7", {"time": "day", "resource": "day"}, 1, 11),
    ],
)
def test_the_optimum(read, text, options, budgets, optimum):
    assert ep.hindsight(read(text, **options), budgets).value == pytest.approx(optimum)


@pytest.mark.parametrize("text", [ORDER, ORDER.replace("desk,1,30", "chair,2,10")])
def test_order_lines_are_offered_both_readings(read, text):
    with pytest.raises(ValueError, match=r"row 3.*sum_lines=True.*alternatives.*option="):
        read(text, **LINES)


def test_an_order_line_needs_a_value_of_its_own(read):
    with pytest.raises(ValueError, match=r"row 3.*no value"):
        read(ORDER.removesuffix("30"), **LINES, **SUM)


def two_parts(first, second, value=10, request=1):
    rows = f"1,{first},10,cpu,1 / {request},{second},{value},gpu,1 / 3,x,0,cpu,1"
    return f"request,option,value,resource,amount / {rows}"


SPELLINGS = [("Small", "small"), ("é", "e\u0301"), ("S", "Ｓ"), ("Std.", "Std"), ("7", "7.0")]


@pytest.mark.parametrize(
    "names", [*SPELLINGS, ("X L", "XL"), ("X-L", "XL"), ("01", "1"), ("S", "")]
)
@pytest.mark.parametrize("options", [{}, SUM])
def test_an_option_spelt_two_ways_is_a_question(read, names, options):
    with pytest.raises(ValueError, match=r"row 3.*may or may not be the .* of row 2.*exact_labels"):
        read(two_parts(*names), **options)


def test_options_are_apart_if_their_values_or_their_requests_are(read):
    assert read(two_parts("Y", "y", value=7)).values.tolist() == [[10, 7], [0, 0]]
    assert read(two_parts("Small", "small", request=2)).values.tolist() == [[10], [10], [0]]


@pytest.mark.parametrize("names", SPELLINGS)
def test_a_request_spelt_two_ways_is_a_question(read, names):
    with pytest.raises(ValueError, match=r"may or may not be the .* of row 2"):
        read("request,value,cpu / {},1,1 / {},1,1 / x,1,1".format(*names))


def test_a_spare_column_of_the_long_form_is_named(read):
    with pytest.warns(UserWarning, match="'guest' is not read") as caught:
        assert read("request,guest,value,resource,amount / 1,Ann,5,cpu,2").consumption.item() == 2
    assert caught[0].filename == __file__
