"""The course as a student and a lecturer meet it: in JupyterLab, in Chromium, with no network."""

import os
from pathlib import Path

import pytest
from playwright.sync_api import expect

from expricing_lite.saving import WIDGET_VIEW
from tests.browser import PATIENCE_MS, Notebook, chromium, find_chromium, jupyterlab

LESSONS = sorted(path.name for path in (Path(__file__).parents[1] / "notebooks").glob("*.ipynb"))
expect.set_options(timeout=PATIENCE_MS / 4)


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    if find_chromium() is None:
        if os.environ.get("CI"):
            pytest.fail("CI must have Chromium")
        pytest.skip("Chromium is not on PATH; install it, or name it in CHROMIUM")
    with jupyterlab(tmp_path_factory.mktemp("lessons")) as server, chromium() as browser:
        yield browser, server


@pytest.fixture
def notebook(course, request):
    opened = Notebook(*course, getattr(request, "param", LESSONS[0]))
    yield opened
    opened.close()
    assert opened.blocked == []


def test_the_server_is_local_and_asks_for_its_token(course):
    browser, server = course
    assert server["hostname"] == "localhost"
    assert browser.new_context().request.get(f"{server['url']}api/contents").status == 403


def test_the_tour_from_still_to_live_and_back(notebook, course):
    page = notebook.page
    expect(page.locator(".jp-OutputArea img")).to_have_count(4)
    expect(page.locator(".noUi-handle")).to_have_count(0)

    notebook.run_all()
    notebook.run_all()
    cell = notebook.lab()
    picture = cell.locator("img")
    expect(cell).to_contain_text("here B = 5,000")
    before, box = picture.screenshot(), cell.bounding_box()
    notebook.nudge(cell, slider=1)
    expect(cell).to_contain_text("here B = 7,000")
    expect(picture).to_have_count(1)
    assert cell.bounding_box() == box, "the page jumped"
    assert picture.screenshot() != before

    # A drag through the heavy end and back must finish on the last value.
    cell.locator(".noUi-handle").nth(1).hover()
    page.mouse.down()
    track = cell.locator(".noUi-base").nth(1).bounding_box()
    for x in (track["x"] + track["width"] + 20, track["x"] - 20):
        page.mouse.move(x, track["y"], steps=25)
    page.mouse.up()
    expect(cell).to_contain_text("here B = 20.")
    cell.get_by_role("button", name="Inside the theorem").click()
    expect(cell).to_contain_text("✓ Hypothesis met")
    cell.get_by_role("button", name="Reset").click()
    expect(cell).to_contain_text("here B = 5,000")

    copy = Path(course[1]["root_dir"], LESSONS[0])
    shipped = copy.read_text(encoding="utf-8")
    page.evaluate("jupyterapp.shell.currentWidget.context.save()")
    saved = copy.read_text(encoding="utf-8")
    assert saved != shipped
    assert WIDGET_VIEW not in saved
    assert saved.count('"image/png": "') == 4


@pytest.mark.parametrize("notebook", ["11_in_practice.ipynb"], indirect=True)
def test_uploaded_logs_are_compared_and_their_names_stay_text(notebook):
    page = notebook.page
    notebook.run_all()
    message, tables = page.locator(".ep-logs-message"), page.locator(".ep-logs-tables")

    def upload(role, name, text):
        with page.expect_file_chooser() as chooser:
            page.locator(f".ep-upload-{role}").click()
        chooser.value.set_files({"name": name, "mimeType": "text/csv", "buffer": text.encode()})

    rows = "".join(f"{value},1,{value % 3}\n" for value in range(1, 60))
    upload("sample", "a.csv", f"value,$a_b$,<b>\n{rows}")
    expect(message).to_contain_text("Now give the live log")
    upload("live", "b.csv", f"value,<b>,$a_b$\n{rows}")
    expect(message).to_contain_text("Showing a.csv and b.csv")
    expect(tables.locator("table").last.locator("td:first-child")).to_have_text(["$a_b$", "<b>"])
    expect(tables.locator("mjx-container, b")).to_have_count(0)
    upload("live", "c.csv", "value,<b>,$a_b$\n3,-1,0\n")
    expect(message.get_by_role("alert")).to_contain_text("row 2")
    expect(tables).to_contain_text("a.csv and b.csv")
    upload("live", "long.csv", "value,<b>,$a_b$,notes\n" + 1200 * f"3,1,0,{'x' * 10_000}\n")
    expect(message).to_contain_text("Showing a.csv and long.csv")


SLIDE_FAULTS = """() => [...document.querySelectorAll('.jp-deck-mod-visible')].flatMap(c => {
    const box = c.getBoundingClientRect(), faults = [];
    if (box.top < 0 || box.bottom > innerHeight) faults.push(`spans ${box.top} to ${box.bottom}`);
    for (const part of c.querySelectorAll('.jp-RenderedMarkdown, .ep-status > div, mjx-math')) {
        const edge = part.getBoundingClientRect().right;
        if (edge > box.right) faults.push('is too wide');
        if (part.tagName == 'DIV' && part.scrollHeight > part.clientHeight + 12)
            faults.push('has text that must be scrolled');
    }
    return faults;
})"""


@pytest.mark.parametrize("notebook", LESSONS, indirect=True)
def test_a_lesson_runs_and_presents(notebook):
    page = notebook.page
    notebook.run_all()
    expect(page.locator("[data-mime-type='application/vnd.jupyter.stderr']")).to_have_count(0)
    expect(page.locator(".jupyter-widgets-error-widget, mjx-merror")).to_have_count(0)
    expect(page.locator(".jp-RenderedMarkdown", has_text="$")).to_have_count(0)
    assert page.locator("mjx-container").count() > 0
    tracks = page.locator(".ep-controls .noUi-base")
    expect(tracks).not_to_have_count(0)
    assert min(tracks.evaluate_all("all => all.map(track => track.offsetWidth)")) >= 100
    faults, moved = {}, 0
    for number in notebook.slides():
        if found := page.evaluate(SLIDE_FAULTS):
            faults[number] = found
        live = page.locator(".jp-deck-mod-visible:has(.noUi-handle)")
        if live.count():
            handle = live.locator(".noUi-handle").first
            at_end = handle.get_attribute("aria-valuenow") == handle.get_attribute("aria-valuemax")
            notebook.nudge(live, -1 if at_end else 1)
            expect(live.locator("img")).to_have_count(1)
            moved += 1
    assert not faults
    assert moved
