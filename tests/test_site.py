"""The site as a reader meets it, and the tooling that draws its frames."""

import io
import itertools
import re
import shutil
import subprocess
import sys
import threading
import zipfile
from dataclasses import replace
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import nbformat
import numpy as np
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from PIL import Image
from playwright.sync_api import expect

from expricing_lite.labs import all_labs, tour
from expricing_lite.labs.frame.page import frame_of, state_of
from tools.showings import Link, Showing, showings
from tools.website.__main__ import every_showing, grids_of
from tools.website.drawing import Cache
from tools.website.fingerprint import fingerprint
from tools.website.grids import MAIN, grid
from tools.website.pages import labs_assets
from tools.website.publish import TOP, html_of, publish

ROOT = Path(__file__).parents[1]
LESSONS = sorted(ROOT.glob("notebooks/*.ipynb"))
LABS = {lab.name: lab for lab in all_labs().values()}
slow = pytest.mark.slow


@pytest.fixture(scope="module")
def planned():
    """Each page's showings, and each lab's whole grid."""
    pages = every_showing()
    return pages, grids_of(pages, thin=False)


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem)
def test_each_lab_of_a_lesson_is_found_and_all_that_the_text_asks_for_is_drawn(planned, lesson):
    cells = nbformat.read(lesson, as_version=4).cells
    own = re.findall(r"(?m)^def (\w+)", "\n".join(cell.source for cell in cells))
    saved = [
        (index, output.metadata["lab"])
        for index, cell in enumerate(cells)
        for output in cell.get("outputs", ())
        if "image/png" in output.get("data", {}) and output.metadata.get("lab") in LABS
        if not {*re.findall(r"=(\w+)", cell.source)} & {*own}  # the reader's own code needs Python
    ]
    pages, grids = planned
    found = pages[f"notebooks/{lesson.stem}"]
    assert [(showing.cell, showing.lab.name) for showing in found] == saved
    for showing in found:
        drawn = grids[showing.lab.name]
        asked = [{}, *showing.lab.presets.values(), *(link.changes for link in showing.links)]
        assert {state_of(drawn.lab, showing.start | changes) for changes in asked} <= drawn.states()


def test_showings_use_the_lessons_names_and_own_their_nearest_links(tmp_path):
    def found(*more):
        code = "from expricing_lite import labs\nrooms = 30\n1 / 0", "rooms = 2 * 30\nslow = 1 / 0"
        cells = [*map(new_code_cell, (*code, "labs.tour.hotel_rooms.show(budget=rooms)")), *more]
        nbformat.write(new_notebook(cells=cells), tmp_path / "a.ipynb")
        return showings(tmp_path / "a.ipynb")

    link = new_markdown_cell("[Raise ε](#lab=hotel&eps=0.5)")
    first, second = found(new_markdown_cell(), link, new_code_cell("labs.tour.hotel_rooms.show()"))
    assert (first.start, first.links) == (tour.hotel_rooms.settings(budget=60), [])
    assert [link.changes for link in second.links] == [{"eps": 0.5}]
    with pytest.raises(ValueError, match=r"a\.ipynb, cell 3.*budget is 610"):
        found(new_code_cell("labs.tour.hotel_rooms.show(budget=610)"))
    with pytest.raises(ValueError, match=r"cell 3: #lab=hotel&eps=0\.123"):
        found(new_markdown_cell("[Between two notches](#lab=hotel&eps=0.123)"))


def test_each_main_lab_has_every_eps_budget_and_m_together(planned):
    pages, grids = planned
    mains = [s for s in itertools.chain(*pages.values()) if s.lab.name in MAIN]
    assert {showing.lab.name for showing in mains} == MAIN
    for showing in mains:
        drawn = grids[showing.lab.name]
        notches = [range(len(control.values)) for control in drawn.lab.controls.values()]
        others = state_of(drawn.lab, showing.start)[3:]
        assert {(*three, *others) for three in itertools.product(*notches[:3])} <= drawn.states()


def test_a_link_can_be_followed_by_hand_in_either_order():
    start = tour.main.settings()
    link = Link(0, "", "", {"plan": "one sample", "event": "a lull", "m": 4})
    drawn = grid([Showing(tour.main, start, 0, [link])])
    for halfway in {"plan": "one sample", "m": 3}, {"event": "a lull", "m": 4}:
        assert state_of(drawn.lab, start | halfway) in drawn.states()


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
        ("labs/frame/live.py", "MORE = 1", False),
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


def assert_shows_its_controls(root, lab, seed=0):
    """The verdict and the picture are those of the lab itself, at what the controls read."""
    expect(root).not_to_have_class(re.compile("ep-stale"))
    read = root.locator(".ep-controls :is(input, select)").evaluate_all(
        "all => all.map(c => c.ariaValueText ?? c.selectedOptions[0].text)"
    )
    settings = {"seed": seed} if lab.random else {}
    for (key, control), text in zip(lab.controls.items(), read, strict=True):
        settings[key] = next(value for value in control.values if control.text(value) == text)
    canvas = lab.canvas(**settings)
    frame = frame_of(lab, settings, canvas)
    same = "(node, html) => node.innerHTML == Object.assign(node.cloneNode(), html).innerHTML"
    assert root.locator(".ep-verdict").evaluate(same, {"innerHTML": frame["verdict"]})
    expect(root.locator("img").first).to_have_attribute("alt", frame["alt"])
    return settings, canvas


@slow
def test_the_build_has_no_warning_and_a_second_draws_nothing(built):
    _, build = built
    assert build.returncode == 0, build.stderr
    assert Cache(ROOT / ".frames").fill(grids_of(every_showing(), thin=True).values()) == 0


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
    assert assert_shows_its_controls(root, tour.main)[0]["plan"] == "one sample"
    for name, moves in tour.main.presets.items():
        root.get_by_role("button", name=name).click()
        assert moves.items() <= assert_shows_its_controls(root, tour.main)[0].items()


@slow
def test_a_click_in_the_text_takes_the_lab_there(served, visit):
    page = visit(served, "notebooks/00_tour.html")
    showing = next(s for s in showings(LESSONS[0]) if s.lab.name == tour.main.name and s.links)
    link = showing.links[-1]
    page.locator(f"a[data-settings='{link.query}']").last.click()
    root = page.locator(f"#lab-{showing.cell}-{showing.lab.name}")
    expect(root.locator(".ep-controls")).to_be_in_viewport()
    assert assert_shows_its_controls(root, tour.main)[0] == showing.start | link.changes


@slow
def test_a_whole_grid_shows_the_labs_own_picture(tmp_path, visit):
    lab, cache = tour.hotel_rooms.offering(), Cache(tmp_path / "cache")
    lab.presets = {}
    lab.controls = {
        k: replace(c, values=[c.default, c.values[-1]]) for k, c in lab.controls.items()
    }
    cache.fill([drawn := grid([showing := Showing(lab, lab.settings(), 0)])], workers=1)
    publish(drawn, cache, tmp_path)
    html = html_of(showing, drawn, cache, tmp_path).replace(TOP, "")
    script, style = labs_assets().values()
    style += ".ep-picture { position: fixed; left: 0; top: 300px; width: 1200px }"
    page = f"<meta charset=utf-8><style>{style}</style>{html}<script>{script}</script>"
    (tmp_path / "a.html").write_text(page, encoding="utf-8")
    window = {"width": 1216, "height": 1000}
    root = visit(f"{tmp_path.as_uri()}/", "a.html", viewport=window).locator(".ep-lab")
    _, first = assert_shows_its_controls(root, lab)
    for control in root.locator(".ep-controls input").all():
        control.press("End")
    settings, last = assert_shows_its_controls(root, lab)
    assert all(settings[key] != control.default for key, control in lab.controls.items())

    def distance(canvas):
        seen = pixels(root.locator("img").screenshot())[:480, :1200]
        return np.sum(np.abs(seen - pixels(canvas.picture("png"))).max(axis=2) > 100)

    assert distance(last) < distance(first) / 2


@slow
def test_a_frame_that_does_not_come_leaves_no_other_in_its_place(served, visit):
    page = visit(served, "docs/index.html", reduced_motion="reduce")
    root = page.locator(".ep-lab")
    assert_shows_its_controls(root, tour.main)
    page.route("**/_frames/**", lambda route: route.abort())
    root.get_by_role("button", name="Make it fail").click()
    expect(root.get_by_role("status")).to_contain_text("could not be loaded")
    expect(root.locator(".ep-picture")).to_have_css("opacity", "0")
    expect(root.locator(".ep-seen")).to_have_css("opacity", "0")


@slow
def test_the_front_page_moves_until_it_is_touched(served, visit):
    page = visit(served, "")
    slider = page.get_by_role("slider", name="Moment")
    expect(slider).not_to_have_value(slider.input_value())
    expect(page.locator(".ep-picture")).to_be_in_viewport(ratio=0.6)
    expect(page.locator(".ep-verdict")).to_contain_text("Hypothesis met")
    assert "\\(" not in page.locator(".sidebar-tree").text_content()
    slider.press("Home")
    page.wait_for_timeout(1600)
    expect(slider).to_have_value("0")
    expect(page.get_by_role("button", name="Play")).to_be_visible()


@slow
@pytest.mark.parametrize("lesson", ["00", "03", "04", "06", "10"])
def test_on_a_phone_the_controls_the_picture_and_the_result_share_a_screen(served, visit, lesson):
    phone = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}
    name = f"notebooks/{LESSONS[int(lesson)].stem}.html"
    page = visit(served, name, color_scheme="dark", **phone)
    for root in page.locator(".ep-lab:has(.ep-controls > *)").all():
        expect(root).not_to_have_class(re.compile("ep-stale"))
        root.evaluate("node => node.scrollIntoView({behavior: 'instant'})")
        for part in ".ep-controls", ".ep-picture", ".ep-seen":
            expect(root.locator(part)).to_be_in_viewport(ratio=0.99)
        expect(root.get_by_role("textbox")).to_have_count(0)
    assert np.median(pixels(root.locator(".ep-picture").screenshot())) < 40
    page.wait_for_selector("mjx-container")
    assert page.evaluate("document.documentElement.scrollWidth") == 390


@slow
@pytest.mark.parametrize("statement", ["Lemma 2.5", "claim 3.4", "claim c.4"])
def test_a_search_for_a_statement_leads_straight_to_it(served, visit, statement):
    page = visit(served, f"search.html?q={statement}")
    page.locator("ul.search li a").first.click()
    heading = page.get_by_role("heading", name=f"{statement}:")
    expect(heading).to_be_in_viewport()
    expect(page.locator(".highlighted").first).to_be_attached()
    expect(page.locator(".highlighted", has_text=re.compile("^.$"))).to_have_count(0)
    page.goto(f"{served}docs/statements.html")
    page.get_by_role("link", name=statement).click()
    expect(heading).to_be_in_viewport()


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
    assert not re.search(r"Run All|\.interact\(|#lab=", page.locator("article").inner_html())
    assert_offers_its_notebook(page, lesson)
    if (lesson.parent / "solutions" / lesson.name).exists():
        page.locator("#exercises").get_by_role("link", name="worked solutions").first.click()
        assert page.url.endswith(f"/solutions/{lesson.stem}.html")
        assert_offers_its_notebook(page, lesson.parent / "solutions" / lesson.name)


def assert_offers_its_notebook(page, path):
    def fetched(name):
        link = page.get_by_role("link", name=name, exact=True).first
        return page.request.get(link.evaluate("node => node.href")).body()

    assert fetched("its notebook") == path.read_bytes()
    assert (
        "expricing_lite/algorithm.py"
        in zipfile.ZipFile(io.BytesIO(fetched("the package"))).namelist()
    )
