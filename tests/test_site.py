"""The site as a reader meets it, and the tooling that draws its frames."""

import io
import re
import shutil
import subprocess
import sys
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import nbformat
import numpy as np
import pytest
from nbformat.v4 import new_code_cell, new_notebook
from PIL import Image
from playwright.sync_api import expect

from expricing_lite.labs import all_labs, tour
from expricing_lite.labs.frame.render import frames
from tools.website import pictures
from tools.website.__main__ import FRONT_SETTINGS
from tools.website.drawing import SHARP, Cache
from tools.website.fingerprint import fingerprint
from tools.website.grids import grid
from tools.website.pages import labs_assets
from tools.website.publish import TOP, publish
from tools.showings import showings

ROOT = Path(__file__).parents[1]
LESSONS = sorted(ROOT.glob("notebooks/*.ipynb"))
LABS = {lab.name: lab for lab in all_labs().values()}
slow = pytest.mark.slow


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem)
def test_each_lab_of_a_lesson_is_found_and_its_presets_are_drawn(lesson):
    saved = [
        (index, output.metadata["lab"])
        for index, cell in enumerate(nbformat.read(lesson, as_version=4).cells)
        for output in cell.get("outputs", ())
        if "image/png" in output.get("data", {}) and output.metadata.get("lab") in LABS
        if "def " not in cell.source  # a market of the reader's own stays still
    ]
    found = list(showings(lesson))
    assert [(showing.cell, showing.lab.name) for showing in found] == saved
    for showing in found:
        planned = grid(showing.lab, showing.start)
        drawn = list(planned.settings(planned.lines))
        assert showing.start in drawn
        assert all(showing.lab.settings(**moves) in drawn for moves in showing.lab.presets.values())


def test_starting_settings_may_use_the_lessons_names_and_nothing_else_runs(tmp_path):
    cells = ["from expricing_lite import labs\nrooms = 30\n1 / 0", "rooms = 2 * 30\nslow = 1 / 0"]
    cells += ["labs.tour.hotel_rooms.show(budget=rooms)", "labs.tour.hotel_rooms.show(budget=610)"]
    nbformat.write(new_notebook(cells=[*map(new_code_cell, cells)]), tmp_path / "a.ipynb")
    found = showings(tmp_path / "a.ipynb")
    assert next(found).start == tour.hotel_rooms.settings(budget=60)
    with pytest.raises(ValueError, match=r"a\.ipynb, cell 3.*budget is 610"):
        next(found)


def test_the_main_lab_has_every_eps_budget_and_m_together():
    planned = grid(tour.main, tour.main.settings())
    distinct = {tuple(settings.values()) for settings in planned.settings(planned.rest)}
    assert len(distinct) == np.prod([len(control.values) for control in tour.main.controls[:3]])


@pytest.mark.parametrize(
    ("name", "addition", "redrawn"),
    [
        ("labs/tour.py", "MORE = 1", True),
        ("policies/exponential.py", "MORE = 1", True),
        ("lp/fast.py", "MORE = 1", True),
        ("labs/style.py", "MORE = 1", True),
        ("labs/frame/canvas.py", "MORE = 1", True),
        ("data/hotel.csv", "1", True),
        ("labs/tour.py", "# a comment", False),
        ("labs/lower_bound.py", "MORE = 1", False),
        ("labs/frame/session.py", "MORE = 1", False),
    ],
)
def test_frames_are_redrawn_when_the_code_under_them_changes(tmp_path, name, addition, redrawn):
    package = tmp_path / "expricing_lite"
    shutil.copytree(ROOT / package.name, package, ignore=shutil.ignore_patterns("__pycache__"))
    before = fingerprint(tour.main, tmp_path)
    with (package / name).open("a", encoding="utf-8") as file:
        file.write(f"\n{addition}\n")
    assert (fingerprint(tour.main, tmp_path) != before) == redrawn


def pixels(png):
    return np.asarray(Image.open(io.BytesIO(png)).convert("RGB"), dtype=float)


def test_two_showings_share_the_words_of_the_frames_that_both_have(tmp_path):
    class Undrawn(Cache):
        def records(self, grid):
            (tmp_path / "layer").touch()
            every = grid.settings([*grid.lines, *grid.rest])
            return [{"layers": ["layer"] * 2, "alt": str(at), "verdict": ""} for at in every]

        def folder(self, lab):
            return tmp_path

    files = []
    for budget in 100, 200:
        publish(grid(tour.main, tour.main.settings(budget=budget)), Undrawn(tmp_path), tmp_path)
        files.append(len(list(tmp_path.rglob("*.js"))))
    # They differ only in the lines through their starts, which are a few of over a thousand frames.
    assert files[0] < files[1] < 1.1 * files[0]


def test_the_two_layers_make_the_picture_and_keep_a_small_marker(tmp_path):
    *_, frame = frames(tour.hotel_rooms, tour.hotel_rooms.settings())
    picture = Image.open(io.BytesIO(frame.png)).convert("RGB")
    picture.paste((255, 0, 255), (200, 100, 203, 103))
    picture.save(png := io.BytesIO(), "png")
    upper, lower = (
        Image.open(tmp_path / name).convert("RGBA")
        for name in pictures.store(png.getvalue(), 3, 1, tmp_path)
    )
    together = np.asarray(Image.alpha_composite(lower, upper), dtype=float)
    assert tuple(together[101, 201]) == (255, 0, 255, 255)
    assert tuple(together[0, 0]) == (255, 255, 255, 255)
    assert np.abs(together[..., :3] - np.asarray(picture)).mean() < 1


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """A thin site in a folder called `course`, and how its build ended. It shares `.frames`."""
    top = tmp_path_factory.mktemp("www")
    command = [sys.executable, "-m", "tools.website", "--thin", "--out", top / "course"]
    return top / "course", subprocess.run(command, cwd=ROOT, capture_output=True, text=True)


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def served(built):
    handler = partial(QuietHandler, directory=built[0].parent)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever).start()
        yield f"http://127.0.0.1:{server.server_port}/course/"
        server.shutdown()


@pytest.fixture
def visit(browser):
    """Opens a page. It must ask for nothing outside its site, and raise no error."""
    pages, faults = [], []

    def open_(top, name, **options):
        page = browser.new_page(**options)
        page.set_default_timeout(60_000)
        page.route(lambda url: not url.startswith(top), lambda route: route.abort())
        page.on("request", lambda asked: asked.url.startswith(top) or faults.append(asked.url))
        page.on("pageerror", lambda error: faults.append(error))
        pages.append(page)
        page.goto(top + name)
        return page

    yield open_
    for page in pages:
        page.close()
    assert faults == []


def assert_shows_its_controls(root, lab):
    """The verdict and the picture are those of the lab itself, at what the controls read."""
    expect(root).not_to_have_class(re.compile("ep-stale"))
    read = root.locator(".ep-controls :is(input, select)").evaluate_all(
        "all => all.map(c => c.ariaValueText ?? c.selectedOptions[0].text)"
    )
    settings = {}
    for control, text in zip(lab.controls, read, strict=True):
        values = getattr(control, "values", [text])
        settings[control.name] = next(value for value in values if control.text(value) == text)
    *_, frame = frames(lab, lab.settings(**settings), SHARP, small=False)
    same = "(node, html) => node.innerHTML == Object.assign(node.cloneNode(), html).innerHTML"
    assert root.locator(".ep-verdict").evaluate(same, {"innerHTML": frame.verdict})
    expect(root.locator("img")).to_have_attribute("alt", frame.alt)
    return settings, frame


@slow
def test_the_build_has_no_warning_and_a_second_draws_nothing(built):
    _, build = built
    assert build.returncode == 0, build.stderr
    assert Cache(ROOT / ".frames").fill([grid(tour.main, FRONT_SETTINGS, True)]) == 0


@slow
@pytest.mark.parametrize("way", ["from a file", "under a sub-path"])
def test_a_key_moves_a_slider_and_the_picture_follows(built, served, visit, way):
    top = f"{built[0].as_uri()}/" if way == "from a file" else served
    root = visit(top, "notebooks/00_tour.html").locator(".ep-lab[data-frames*=exponential]").first
    start, _ = assert_shows_its_controls(root, tour.main)
    before = root.locator("img").screenshot()
    root.get_by_role("slider", name="B", exact=True).press("ArrowLeft")
    moved, _ = assert_shows_its_controls(root, tour.main)
    assert moved["budget"] < start["budget"]
    assert root.locator("img").screenshot() != before

    root.get_by_role("combobox", name="plan from").press("ArrowUp")
    expect(root.get_by_role("status")).to_contain_text("B went to")
    assert assert_shows_its_controls(root, tour.main)[0] == start | {"plan": "one sample"}
    for name, moves in tour.main.presets.items():
        root.get_by_role("button", name=name).click()
        assert moves.items() <= assert_shows_its_controls(root, tour.main)[0].items()


@slow
def test_a_whole_grid_shows_the_labs_own_picture_and_draws(tmp_path, visit):
    lab, cache = LABS["renormalised-prices"], Cache(tmp_path / "cache")
    cache.fill([planned := grid(lab, lab.settings())], workers=1)
    html = publish(planned, cache, tmp_path).replace(TOP, "")
    script, style = labs_assets().values()
    style += (
        ".ep-lab { width: 1800px; max-width: none } .ep-picture { position: fixed; top: 300px }"
    )
    page = f"<meta charset=utf-8><style>{style}</style>{html}<script>{script}</script>"
    (tmp_path / "a.html").write_text(page, encoding="utf-8")
    window = {"width": 1816, "height": 1000}
    root = visit(f"{tmp_path.as_uri()}/", "a.html", viewport=window).locator(".ep-lab")
    _, first = assert_shows_its_controls(root, lab)
    root.get_by_role("button", name="New draw").click()
    *_, second = frames(lab, lab.settings(seed=1), SHARP, small=False)

    def distance(frame):
        expect(root).not_to_have_class(re.compile("ep-stale"))
        seen = pixels(root.locator("img").screenshot())[:660, :1800]
        return np.sum(np.abs(seen - pixels(frame.png)).max(axis=2) > 100)

    assert distance(second) < distance(first) / 10
    root.get_by_role("button", name="Reset").click()
    for control in root.locator(".ep-controls :is(input, select)").all():
        control.press("End" if control.input_value() == "0" else "Home")
    settings, frame = assert_shows_its_controls(root, lab)
    assert all(settings[control.name] != control.default for control in lab.controls)
    assert distance(frame) < distance(first) / 10


@slow
def test_a_frame_that_does_not_come_leaves_no_other_in_its_place(served, visit):
    page = visit(served, "docs/index.html", reduced_motion="reduce")
    root = page.locator(".ep-lab")
    assert_shows_its_controls(root, tour.main)
    page.route("**/*.webp", lambda route: route.abort())
    root.get_by_role("button", name="Make it fail").click()
    expect(root.get_by_role("status")).to_contain_text("could not be loaded")
    expect(root.locator(".ep-picture")).to_have_css("opacity", "0")
    expect(root.locator(".ep-verdict")).to_have_css("opacity", "0")


@slow
def test_the_front_page_moves_until_it_is_touched(served, visit):
    page = visit(served, "")
    slider = page.get_by_role("slider", name="Moment")
    expect(slider).not_to_have_value(slider.input_value())
    expect(page.locator(".ep-picture")).to_be_in_viewport(ratio=0.9)
    slider.press("Home")
    page.wait_for_timeout(1600)
    expect(slider).to_have_value("0")
    expect(page.get_by_role("button", name="Play")).to_be_visible()


@slow
def test_a_phone_in_the_dark_has_stacked_dark_panels(served, visit):
    phone = {"viewport": {"width": 375, "height": 667}, "has_touch": True, "is_mobile": True}
    page = visit(served, "notebooks/03_no_regret.html", color_scheme="dark", **phone)
    root = page.locator(".ep-lab[data-frames*=play-the-adversary]").first
    expect(root).not_to_have_class(re.compile("ep-stale"))
    expect(root.locator("img")).to_have_count(LABS["play-the-adversary"].panels)
    expect(root.get_by_role("textbox")).to_have_count(0)
    assert np.median(pixels(root.locator("img").last.screenshot())) < 40
    page.wait_for_selector("mjx-container")
    assert page.evaluate("document.documentElement.scrollWidth") == 375


@slow
@pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem)
def test_a_page_is_light_and_leads_to_its_solutions(served, visit, lesson):
    page = visit(served, f"notebooks/{lesson.stem}.html", reduced_motion="reduce")
    page.wait_for_load_state("networkidle")
    expect(page.locator(".math:not(:has(mjx-container))")).to_have_count(0, timeout=60_000)
    expect(page.locator(".ep-stale")).to_have_count(0)
    sizes = page.evaluate("performance.getEntries().map(entry => entry.decodedBodySize ?? 0)")
    assert 1e5 < sum(sizes) < 2e6
    expect(page.locator("mjx-merror")).to_have_count(0)
    expect(page.locator("summary", has_text="Speaker notes")).to_have_count(0)
    expect(page.locator(".sidebar-tree a[href*='solutions/']")).to_have_count(0)
    if (lesson.parent / "solutions" / lesson.name).exists():
        page.locator("#exercises").get_by_role("link", name="worked solutions").first.click()
        assert page.url.endswith(f"/solutions/{lesson.stem}.html")
