"""The form for a user's two logs, driven through its widgets."""

import base64
import gzip
import io
import json
from datetime import UTC, datetime

import ipywidgets
import pandas as pd
import pytest
import traitlets
from IPython.core.interactiveshell import InteractiveShell

import expricing_lite as ep
from expricing_lite.labs.own_logs import OwnLogs, parse_budgets
from expricing_lite.policies.lineup import PAPER, lineup
from expricing_lite.saving import WIDGET_VIEW, drop_lab_widgets

FIRST = "first come, first served"
SAMPLE = "value,$a_b$,<b>\n2,1,\n3,1,\n5,1,1\n"
LIVE = "value,<b>,$a_b$\n1,,1\n4,,1\n6,1,1\n"


def upload(form, role, text, name="log.csv"):
    content = memoryview(text.encode() if isinstance(text, str) else text)
    when = datetime(2025, 1, 1, tzinfo=UTC)
    form.uploads[role].value = (
        {"name": name, "type": "", "size": len(content), "content": content, "last_modified": when},
    )


def shown(form):
    return form.result, form.tables


@pytest.fixture
def form():
    first = lineup()[FIRST]
    form = OwnLogs({FIRST: first, "$x^$": first, "<i>": first})
    form.budgets.value, form.arguments.value = "2", "resources='all'"
    return form


@pytest.fixture
def filled(form):
    upload(form, "sample", SAMPLE, "past.csv")
    upload(form, "live", LIVE, "<u>now.csv")
    return form


def test_one_file_waits_for_the_other(form):
    before = shown(form)
    upload(form, "sample", SAMPLE, "past.csv")
    assert "Now give the live log." in form.message.value
    assert shown(form) == before


def test_two_uploads_are_compared_and_names_stay_text(filled):
    assert filled.result.mean(FIRST) == pytest.approx((1 + 4) / (4 + 6))
    page = filled.tables["text/html"] + filled.message.value
    assert all(f"&lt;{tag}&gt;" in page and f"<{tag}>" not in page for tag in "biu")
    assert "<span>$</span>a_b<span>$</span>" in page


def test_a_bad_file_loses_nothing(filled):
    before = shown(filled)
    upload(filled, "sample", "value,$a_b$,<b>\n<s>,1,1\n", "bad.csv")
    assert 'role="alert"' in filled.message.value
    assert "the sample: row 2" in filled.message.value
    assert "<s>" not in filled.message.value
    assert shown(filled) == before
    upload(filled, "sample", SAMPLE, "next.csv")
    assert "next.csv and <u>now.csv" in filled.tables["text/plain"]


def test_logs_that_do_not_match_leave_the_last_pair_usable(filled):
    upload(filled, "live", "value,rooms\n1,1\n")
    assert "resources differ" in filled.message.value
    filled.budgets.value = "1"
    assert filled.result.mean(FIRST) == pytest.approx(1 / 6)


def test_an_option_mends_a_refused_file(filled):
    upload(filled, "live", "value,<b>,$a_b$,guest\n1,,1,Ann\n9,,1,Bo\n")
    assert 'role="alert"' in filled.message.value
    filled.arguments.value += ", ignore=['guest']"
    assert filled.pair[1].values.ravel().tolist() == [1, 9]


def test_an_argument_adds_up_the_lines_of_an_order(form):
    for role in "sample", "live":
        upload(form, role, "request,resource,amount,value\nA,chair,1,10\nA,desk,1,30\n")
    assert "sum_lines" in form.message.value
    form.arguments.value = "sum_lines=True"
    assert form.result.hindsight.tolist() == [40]


def test_a_workbook_and_a_gzip_file(form):
    pd.read_csv(io.StringIO(SAMPLE)).to_excel(book := io.BytesIO(), index=False)
    upload(form, "sample", book.getvalue(), "past.xlsx")
    upload(form, "live", gzip.compress(LIVE.encode()), "now.csv.gz")
    assert form.result.mean(FIRST) == pytest.approx((1 + 4) / (4 + 6))


def test_an_upload_as_ipywidgets_7_gives_it(monkeypatch):
    class OldUpload(ipywidgets.Button):
        value = traitlets.Dict()

    monkeypatch.setattr(ipywidgets, "FileUpload", OldUpload)
    form = OwnLogs({FIRST: lineup()[FIRST]})
    form.budgets.value = "2 2 2"
    for role in "sample", "live":
        form.uploads[role].value = {"a.csv": {"content": b"value,a,b,c\n5,1,1,1"}}
    assert form.result.hindsight.tolist() == [5]


@pytest.mark.parametrize(("budgets", "best"), [("1", 7), ("50%", 7)])
def test_one_budget_waits_until_the_resources_are_named(form, budgets, best):
    form.budgets.value, form.arguments.value = budgets, "value='fare'"
    before = shown(form)
    for role in "sample", "live":
        upload(form, role, "id,fare,seats\n101,5,1\n102,7,1")
    assert "resources=[&#x27;id&#x27;, &#x27;seats&#x27;]" in form.message.value
    assert shown(form) == before
    form.arguments.value += ", resources=['seats']"
    assert "⚠" not in form.message.value
    assert form.result.hindsight.tolist() == [best]


@pytest.mark.parametrize(
    "text", ["seats", "value=fare", "value='fare", "a=1) + (2", "value=len('')"]
)
def test_arguments_that_are_no_arguments(filled, text):
    filled.arguments.value = text
    assert "write them as value=" in filled.message.value


def test_the_readers_warning_stays_with_the_result(filled):
    upload(filled, "live", LIVE.replace(",,", ",NA,"))
    filled.budgets.value = "1"
    assert "say NA" in filled.message.value
    assert "say NA" in filled.tables["text/plain"]


def test_paths_and_rereading_a_mended_file(form, tmp_path):
    sample, live = tmp_path / "a.csv", tmp_path / "b.csv"
    sample.write_text(SAMPLE, encoding="utf-8")
    form.paths["sample"].value, form.paths["live"].value = f'"{sample}"', str(live)
    assert "cannot open the file" in form.message.value
    live.write_text(LIVE, encoding="utf-8")
    form.reread.click()
    assert f"Showing {sample} and {live}" in form.message.value


def test_a_policy_that_cannot_run_on_a_tiny_sample_is_named():
    form = OwnLogs()
    form.arguments.value = "resources='all'"
    upload(form, "sample", SAMPLE)
    upload(form, "live", LIVE)
    assert f"“{PAPER}” could not run: the sample has fewer than" in form.message.value
    assert set(form.result.shares) == lineup().keys() - {PAPER}


def test_a_failing_policy_is_named():
    form = OwnLogs({"fragile": lambda live, budgets, _: [-1] * live.n * (1 // int(budgets[0] > 5))})
    before = shown(form)
    form.budgets.value = "1"
    assert "ZeroDivisionError" in form.message.value
    assert "fragile" in form.message.value
    assert shown(form) == before


def test_a_saved_form_keeps_its_result_and_no_widget(form, monkeypatch):
    outputs = []

    def record(data, metadata=None, update=False, **_):
        outputs.append({"data": data, "metadata": metadata or {}, "update": update})

    monkeypatch.setattr(InteractiveShell.instance().display_pub, "publish", record)
    try:
        form.show()
        notebook = {"cells": [{"outputs": outputs.copy()}]}
        form.budgets.value = "77"
    finally:
        InteractiveShell.clear_instance()
    assert WIDGET_VIEW in outputs[0]["data"]
    drop_lab_widgets(notebook)
    picture, _, tables = notebook["cells"][0]["outputs"]
    assert base64.b64decode(picture["data"]["image/png"]).startswith(b"\x89PNG")
    assert "the example pair" in tables["data"]["text/html"]
    assert WIDGET_VIEW not in json.dumps(notebook)
    assert [output["update"] for output in outputs[4:]] == [True] * 3
    assert " 77 " in outputs[-1]["data"]["text/plain"]


MENUS = ep.Requests([[1, 1], [1, 0]], [[[4, 0], [1, 10]], [[6, 30], [0, 0]]])


@pytest.mark.parametrize(
    ("text", "budgets"),
    [("50 %", [5, 20]), ("3", [3, 3]), ("1 2", [1, 2]), ("{1: 4, 0: 3}", [3, 4])],
)
def test_budgets(text, budgets):
    assert parse_budgets(text, MENUS).tolist() == budgets


@pytest.mark.parametrize(
    "text", ["", "%", "many", "1,5", "1 2 3", "1 2%", "-1", "nan", "inf%", "{a}"]
)
def test_bad_budgets(text):
    with pytest.raises(ValueError, match="budgets"):
        parse_budgets(text, MENUS)
