"""The labs as people meet them: under a plain `jupyter lab`, by real keys, by what is shown."""

import base64
import io
import re
import shutil
import subprocess
import sys
from functools import partial
from pathlib import Path

import nbformat
import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from expricing_lite.labs import tour
from tools.browser import PATIENCE_MS, Notebook, jupyterlab

pytestmark = pytest.mark.slow
LESSONS = sorted((Path(__file__).parents[1] / "notebooks").glob("*.ipynb"))
KERNEL = {"kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"}}
MAIN_LAB = "from expricing_lite.labs import tour\ntour.main.show(eps=0.2, budget=5000)"
HINT = "To make the lab live"
expect.set_options(timeout=PATIENCE_MS / 4)


@pytest.fixture(scope="module")
def launched(tmp_path_factory):
    with jupyterlab(tmp_path_factory.mktemp("lessons")) as server:
        yield server


def write(path, *sources):
    slide = {"slideshow": {"slide_type": "slide"}}
    new = partial(nbformat.v4.new_code_cell, metadata=slide)
    cells = [new(source) if isinstance(source, str) else source for source in sources]
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=KERNEL), path)


@pytest.fixture
def run(browser, hub, request):
    """Opens a lesson or some code under a plain `jupyter lab`, and runs it."""
    opened, errors = [], []

    def open_and_run(source=MAIN_LAB, *more, **window):
        path = Path(hub["root_dir"], f"{request.node.originalname}.ipynb")
        shutil.copy(source, path) if isinstance(source, Path) else write(path, source, *more)
        opened.append(notebook := Notebook(browser, hub, path.name, **window))
        notebook.page.on("pageerror", lambda error: errors.append(error.stack))
        notebook.path = path
        notebook.run_all()
        return notebook

    yield open_and_run
    for notebook in opened:
        notebook.close()
        assert notebook.blocked == []
    assert [error for error in errors if "KernelLab" in error or "LabView" in error] == []


def save(notebook):
    before = notebook.path.stat().st_mtime_ns
    notebook.page.keyboard.press("Control+s")
    while notebook.path.stat().st_mtime_ns == before:
        notebook.page.wait_for_timeout(100)
    notebook.page.wait_for_function("!jupyterapp.shell.currentWidget.model.dirty")


def test_the_launchers_server_is_local_and_asks_for_its_token(browser, launched):
    assert launched["hostname"] == "localhost"
    assert browser.new_context().request.get(f"{launched['url']}api/contents").status == 403


def test_controls_have_names_and_values_and_follow_keys_and_drags(run):
    notebook = run()
    page, lab = notebook.page, notebook.lab()
    budget = lab.get_by_role("slider", name="B", exact=True)
    expect(budget).to_have_attribute("aria-valuenow", "5000")
    before, box = lab.locator("img").screenshot(), lab.bounding_box()
    budget.press("ArrowRight")
    expect(lab).to_contain_text("here B = 7,000")
    expect(budget).to_have_attribute("aria-valuetext", "7,000")
    expect(page.get_by_role("img", name=tour.main.caption[:30])).to_have_count(1)
    assert "B = 7,000" in lab.locator("img").get_attribute("alt")
    assert lab.locator("img").screenshot() != before
    assert lab.bounding_box()["height"] == box["height"], "the page jumped"
    lab.get_by_role("combobox", name="story").press("ArrowDown")
    expect(lab.get_by_role("img", name="story = ads")).to_be_visible()

    # A drag through the heavy end and back must finish on the last value.
    track = budget.bounding_box()
    budget.hover()
    page.mouse.down()
    for x in (track["x"] + track["width"] + 20, track["x"] - 20):
        page.mouse.move(x, track["y"], steps=25)
    page.mouse.up()
    expect(lab).to_contain_text("here B = 20.")
    lab.get_by_role("button", name="Inside the theorem").click()
    expect(lab).to_contain_text("✓ Hypothesis met")
    lab.get_by_role("button", name="Reset").press("Enter")
    expect(lab).to_contain_text("here B = 5,000")
    lab.get_by_role("button", name="Save picture").click()
    expect(lab).to_contain_text("Saved as exponential-pricing-1.png")


def test_every_control_takes_a_real_click_at_both_its_edges(run):
    lab = run().lab()
    page, width = lab.page, lab.locator("img").bounding_box()["width"]
    for control in lab.locator("input, select, button").filter(visible=True).all():
        box = control.bounding_box()
        for x in box["x"] + 2, box["x"] + box["width"] - 2:
            point = [x, box["y"] + box["height"] / 2]
            assert control.evaluate("(node, p) => document.elementFromPoint(...p) == node", point)
    eps = lab.get_by_role("slider", name="ε")
    box = eps.bounding_box()
    for x, value in (box["x"] + 2, "0.02"), (box["x"] + box["width"] - 2, "0.5"):
        page.mouse.click(x, box["y"] + box["height"] / 2)
        expect(eps).to_have_attribute("aria-valuetext", value)
    picture = lab.locator("img").bounding_box()
    page.mouse.click(picture["x"] + 2, picture["y"] + 40)
    expect(page.locator(".jp-mod-outputsScrolled")).to_have_count(0)
    assert lab.locator("img").bounding_box()["width"] == width


OWN_MARKET = """from expricing_lite import labs
from expricing_lite.instances.stories import ads
def mine(budget, m):
    return ads(budget, m)
labs.tour.main.show(story=mine, budget=500, seed=3)"""


def test_a_preset_changes_only_what_it_names_and_a_link_starts_from_the_showing(run):
    link = nbformat.v4.new_markdown_cell("[Try it](#lab=exponential-pricing&budget=100&eps=0.3)")
    notebook = run(OWN_MARKET, link)
    page, lab = notebook.page, notebook.lab()
    lab.get_by_role("button", name="Inside the theorem").click()
    expect(lab.get_by_role("img", name=re.compile("B = 60,000.*your mine"))).to_be_visible()
    lab.get_by_role("slider", name="m", exact=True).press("Home")
    page.get_by_role("link", name="Try it").click()
    m = tour.main.settings()["m"]
    wanted = re.compile(f"ε = 0.3; B = 100; m = {m};.*your mine")
    expect(lab.get_by_role("img", name=wanted)).to_be_visible()
    expect(lab.get_by_role("slider", name="ε")).to_be_in_viewport()


def test_shift_enter_leaves_the_controls_on_the_screen(run):
    long = nbformat.v4.new_markdown_cell("A line.\n\n" * 60)
    notebook = run("", MAIN_LAB, long, "")
    page, before = notebook.page, notebook.lab().element_handle()
    page.locator(".cm-content").nth(1).click()
    page.keyboard.press("Shift+Enter")
    page.wait_for_function("old => !old.isConnected", arg=before)
    controls = page.locator(".ep-controls")
    expect(controls).to_be_in_viewport(ratio=1)
    page.wait_for_timeout(1000)
    expect(controls).to_be_in_viewport(ratio=1)


def test_a_cell_for_the_slides_alone_is_folded_in_the_notebook(run):
    about = {"tags": ["slide-only"], "slideshow": {"slide_type": "slide"}}
    notebook = run(nbformat.v4.new_code_cell("print(6 * 7)", metadata=about), "1")
    expect(notebook.page.get_by_text("42", exact=True)).to_be_hidden()
    notebook.present()
    expect(notebook.page.get_by_text("42", exact=True)).to_be_visible()


@pytest.mark.parametrize(("width", "height", "type_size"), [(1920, 1080, 24), (1280, 720, 16)])
def test_a_lab_fills_its_slide(run, width, height, type_size):
    notebook = run(viewport=(width, height))
    lab = notebook.lab()
    notebook.present()
    lab.page.wait_for_function(
        "([image, least]) => image.width >= least",
        arg=[lab.locator("img").element_handle(), 0.85 * width],
    )
    for part in (lab.locator("select").first, lab.get_by_text("Seen here")):
        assert part.evaluate("node => parseFloat(getComputedStyle(node).fontSize)") >= type_size
    assert notebook.slide_faults() == []


def test_a_narrow_window_stacks_the_panels_and_cuts_nothing(run):
    lab = run(viewport=(800, 600)).lab()
    expect(lab.locator("img")).to_have_count(len(tour.main.widths))
    edge = lab.evaluate("node => node.closest('.jp-Cell').getBoundingClientRect().right")
    boxes = [part.bounding_box() for part in lab.locator("img, label, .ep-status").all()]
    assert all(box["x"] + box["width"] <= edge for box in boxes)
    assert max(image.bounding_box()["width"] for image in lab.locator("img").all()) >= 360
    assert lab.locator(".ep-status").evaluate("node => node.scrollHeight <= node.clientHeight + 1")


def test_the_dark_theme_has_no_white_slab(run):
    notebook = run(f"{MAIN_LAB}\nfrom expricing_lite.theory import Table\nTable(['a'], [[1]])")
    page, lab = notebook.page, notebook.lab()

    def brightness():
        shots = (part.screenshot() for part in (lab, page.locator(".jp-OutputArea table")))
        return [np.mean(Image.open(io.BytesIO(shot)).convert("L")) for shot in shots]

    def choose(theme):
        for name in ("Settings", "Theme", theme):
            page.locator(".lm-MenuBar, .lm-Menu").get_by_text(name, exact=True).click()
        expect(page.locator("body")).to_have_attribute("data-jp-theme-name", theme)
        expect(page.locator("#jupyterlab-splash")).to_be_hidden()

    assert min(brightness()) > 200
    choose("JupyterLab Dark")
    dark = brightness()
    choose("JupyterLab Light")
    assert max(dark) < 60


def test_a_lab_reopens_as_it_was_left(run, browser, hub):
    notebook = run()
    page, lab = notebook.page, notebook.lab()
    lab.get_by_role("slider", name="B", exact=True).press("ArrowRight")
    expect(page.locator(".ep-still")).to_contain_text("B = 7,000")
    expect(page.get_by_text(HINT)).to_be_hidden()
    save(notebook)
    page.reload()
    page.wait_for_selector(".jp-Notebook .jp-Cell")
    notebook.wait_until_idle()
    expect(notebook.lab()).to_contain_text(re.compile("here B = 7,000.*was reloaded"))
    page.evaluate("jupyterapp.serviceManager.sessions.shutdownAll()")
    again = Notebook(browser, hub, notebook.path.name)
    expect(again.page.locator(".jp-OutputArea-output.jupyter-widgets")).to_be_attached()
    expect(again.page.get_by_role("img", name="B = 7,000")).to_be_visible()
    expect(again.page.get_by_text(HINT).filter(visible=True)).to_have_count(1)
    expect(again.page.get_by_text("model not found")).to_have_count(0)
    again.run_all()
    expect(again.lab()).to_contain_text("here B = 5,000")
    again.close()


def test_a_track_shows_while_the_kernel_is_busy_and_a_restart_leaves_the_still(run):
    notebook = run(MAIN_LAB, "")
    page, lab = notebook.page, notebook.lab()
    notebook.wait_until_drawn_ahead()
    page.locator(".cm-content").last.fill("import time; time.sleep(1000)")
    page.keyboard.press("Control+Enter")
    expect(page.locator(".jp-InputPrompt").last).to_have_text("[*]:")
    lab.get_by_role("slider", name="B", exact=True).press("ArrowLeft")
    expect(lab).to_contain_text("here B = 3,000")
    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.restartKernel()")
    expect(page.get_by_text(HINT)).to_be_visible()
    expect(lab).to_be_hidden()


@pytest.mark.parametrize("asked", ["before", "after"])
def test_a_lab_whose_kernel_is_shut_down_leaves_the_still_until_it_is_run_again(run, asked):
    notebook = run(MAIN_LAB, "")
    page, lab = notebook.page, notebook.lab()
    notebook.wait_until_drawn_ahead()
    if asked == "before":
        page.locator(".cm-content").last.fill("import time; time.sleep(1000)")
        page.keyboard.press("Control+Enter")
        expect(page.locator(".jp-InputPrompt").last).to_have_text("[*]:")
        lab.get_by_role("button", name="New draw").click()
        expect(lab.get_by_role("status")).to_contain_text("Waiting for the kernel")
    for name in ("Kernel", "Shut Down Kernel"):
        page.locator(".lm-MenuBar, .lm-Menu").get_by_text(name, exact=True).click()
    expect(page.locator(".jp-Toolbar-kernelName")).to_have_text("No Kernel")
    if asked == "after":
        lab.get_by_role("button", name="New draw").click()
    expect(page.get_by_text(HINT)).to_be_visible()
    expect(lab).to_be_hidden()
    page.locator(".cm-content").last.fill("")
    notebook.run_all()
    expect(notebook.lab()).to_contain_text("here B = 5,000")


SLOW_AND_BROKEN = """import time
from expricing_lite.labs import Steps, Text, Verdict, lab

@lab
def mine(ax, x=Steps("x", 0, range(5)), words=Text("words", "")):
    while x == 4:
        yield 0.5
        time.sleep(0.01)
    return Verdict(seen=f"{words} {6 // (x - 3)}")

mine.show()"""


def test_play_typing_errors_progress_and_stop(run):
    lab = run(SLOW_AND_BROKEN).lab()
    lab.get_by_role("textbox").press_sequentially("<i>dd $x$</i>\n")
    expect(lab.locator(".ep-verdict")).to_contain_text("<i>dd $x$</i> -2")
    lab.get_by_role("button", name="Play").click()
    expect(lab.get_by_role("status")).to_contain_text("ZeroDivisionError")
    lab.get_by_role("button", name="Pause").click()
    lab.get_by_role("slider").press("End")
    expect(lab.get_by_role("progressbar")).to_have_attribute("value", "0.5")
    expect(lab.locator(".ep-picture")).to_have_css("opacity", "0.3")
    lab.get_by_role("button", name="Stop").click()
    expect(lab.get_by_role("status")).to_contain_text("Stopped")
    lab.get_by_role("slider").press("Home")
    expect(lab.locator(".ep-verdict")).to_contain_text("</i> -2")
    expect(lab.get_by_role("status")).to_be_hidden()
    expect(lab.locator(".ep-picture")).to_have_css("opacity", "1")


def test_play_and_the_scrubber_need_no_kernel_and_read_out_the_prices(run):
    notebook = run(MAIN_LAB, "")
    page, lab = notebook.page, notebook.lab()
    page.locator(".cm-content").last.fill("import time; time.sleep(1000)")
    page.keyboard.press("Control+Enter")
    scrubber, moment = lab.get_by_role("slider", name="Moment"), lab.locator(".ep-moment")
    scrubber.press("Home")
    expect(moment).to_contain_text("0% of the sale")
    expect(moment).to_contain_text(re.compile(r"flight 1: [\d,]+.*flight 2: [\d,]+"))
    veiled = lab.locator(".ep-picture").screenshot()
    lab.get_by_role("button", name="Play").click()
    expect(moment).to_contain_text(re.compile(r"^\d\d% of the sale"))
    expect(lab.get_by_role("button", name="Play")).to_be_visible()  # it has run to the end
    expect(moment).to_be_hidden()
    assert lab.locator(".ep-picture").screenshot() != veiled

    scrubber.press("Home")
    lab.get_by_role("button", name="Reset").click()
    expect(lab.locator(".ep-cursors rect")).to_have_count(0)

    page.emulate_media(reduced_motion="reduce")
    lab.get_by_role("button", name="Play").click()
    seen = set()
    while moment.is_visible():
        seen.add(int(scrubber.input_value()))
    assert len(seen) > 3
    assert seen <= set(range(0, 201, 20))


TENT = """from expricing_lite.labs import Slider, Verdict, lab

@lab
def tent(ax, dots, n=Slider("n", 1000, (10, 1000))):
    ax.plot([0, n / 2, n], [0, 80, 0], gid="play-pin", label="_price", color="black", lw=4)
    ax.set(xlim=(0, 1.25 * n), ylim=(-20, 100))
    dots.plot([1, 2], [n, n], "o", gid="pin")
    dots.set(ylim=(0, 2000))
    return Verdict(seen=f"{n} came")

tent.show()"""


def middle(part):
    box = part.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_plays_dot_is_on_the_drawn_line_when_a_slide_shrinks_the_picture(run):
    notebook = run(f"print('a line\\n' * 9)\n{TENT}")
    lab = notebook.lab()
    notebook.present()
    lab.page.wait_for_function(
        "image => image.width > 2.7 * image.height", arg=lab.locator("img").element_handle()
    )
    bare = Image.open(io.BytesIO(notebook.page.screenshot())).convert("L")
    lab.get_by_role("slider", name="Moment").fill("50")
    expect(lab.locator(".ep-moment")).to_have_text("25% of the sale● price: 40")
    assert bare.getpixel(middle(lab.locator(".ep-cursors circle"))) < 100


def test_a_pin_keeps_its_result_its_dots_and_each_moment_of_its_sale(run):
    lab = run(TENT).lab()
    lab.get_by_role("button", name="Pin").click()
    line, dots = lab.locator(".ep-ghosts path").all()
    before = line.bounding_box()
    lab.get_by_role("slider", name="n", exact=True).press("Home")
    expect(lab.locator(".ep-seen")).to_contain_text("10 came")
    expect(lab.locator(".ep-pinned")).to_contain_text("at n = 1,000. 1000 came")
    assert line.bounding_box() == pytest.approx(before, abs=1)
    picture = Image.open(io.BytesIO(lab.page.screenshot())).convert("L")
    assert picture.getpixel(middle(dots)) == 255, "the two dots are joined"
    lab.get_by_role("button", name="Unpin").click()
    expect(lab.locator(".ep-ghosts path")).to_have_count(0)


def test_a_lab_recovers_from_an_interrupt(run):
    stuck = SLOW_AND_BROKEN.replace("yield 0.5", "open('began', 'w').close()")
    notebook = run(stuck.replace("while x == 4", "while words == 'hang'"))
    page, lab = notebook.page, notebook.lab()
    lab.get_by_role("textbox").press_sequentially("hang\n")
    while not notebook.path.with_name("began").exists():
        page.wait_for_timeout(100)
    for name in ("Kernel", "Interrupt Kernel"):
        page.locator(".lm-MenuBar, .lm-Menu").get_by_text(name, exact=True).click()
    expect(lab.get_by_role("status")).to_contain_text("Interrupted")
    lab.get_by_role("textbox").fill("again")
    page.keyboard.press("Enter")
    expect(lab.locator(".ep-verdict")).to_contain_text("again -2")
    expect(lab.get_by_role("status")).to_be_hidden()


COUNTED = """import time
from expricing_lite.labs import Slider, lab
drawn = []

@lab
def mine(ax, x=Slider("x", 0, range(6))):
    drawn.append(x)
    time.sleep(1.5 * (x == 3))

mine.show()"""


def test_drawing_ahead_waits_for_sight_and_ends_at_a_slow_picture(run):
    long = nbformat.v4.new_markdown_cell("A line.\n\n" * 60)
    notebook = run(COUNTED, long, "print(sorted(drawn))")
    page = notebook.page

    def drawn():
        notebook.wait_until_drawn_ahead()
        page.locator(".cm-content").last.click()
        page.keyboard.press("Control+Enter")
        notebook.wait_until_drawn_ahead()
        return page.locator(".jp-OutputArea").last.inner_text().strip()

    assert drawn() == "[0]"
    notebook.lab()
    assert drawn() == "[0, 1, 2, 3]"


def test_two_views_of_a_lab_both_live_through_a_rerun(run):
    notebook = run(viewport=(1400, 1500))
    page = notebook.page
    notebook.lab().locator("img").first.click(button="right")
    page.get_by_text("Create New View for Cell Output").click()
    labs = page.locator(".ep-lab:visible")
    expect(labs).to_have_count(2)
    page.locator(".cm-content").first.fill(MAIN_LAB.replace("5000", "1234"))
    page.keyboard.press("Control+Enter")
    expect(labs).to_contain_text(["here B = 1,234"] * 2)
    for key in "ArrowRight", "ArrowRight", "Home":
        labs.first.get_by_role("slider", name="B", exact=True).press(key)
        labs.last.get_by_role("slider", name="B", exact=True).press("ArrowRight")
    expect(labs).to_contain_text(["here B = 20.", "here B = 5,000"])


TWO_BUTTONS = """import ipywidgets as widgets
from expricing_lite.labs import tour

def button(budget):
    press, output = widgets.Button(description=f"at {budget}"), widgets.Output()
    press.on_click(output.capture()(lambda _: tour.main.show(budget=budget)))
    return widgets.VBox([press, output])

widgets.VBox([button(100), button(1000)])"""


def test_labs_shown_by_two_buttons_both_stay_live(run):
    page = run(TWO_BUTTONS, viewport=(1280, 1600)).page
    labs = page.locator(".ep-lab:visible")
    for count, name in enumerate(("at 100", "at 1000"), 1):
        page.get_by_role("button", name=name, exact=True).click()
        expect(labs).to_have_count(count)
    for lab in labs.all():
        lab.get_by_role("slider", name="B", exact=True).press("ArrowRight")
    expect(labs).to_contain_text(["here B = 200", "here B = 2,000"])


def test_interact_is_the_lab_on_plain_widgets_and_saves_its_picture(run):
    notebook = run(MAIN_LAB.replace(".show(", ".interact("))
    output = notebook.page.locator(".jp-OutputArea")
    expect(output).to_contain_text("here B = 5,000")
    before = output.locator("img").screenshot()
    output.get_by_role("slider").nth(1).press("ArrowRight")
    expect(output).to_contain_text("here B = 7,000")
    assert output.locator("img").screenshot() != before
    save(notebook)
    (cell,) = nbformat.read(notebook.path, 4).cells
    (picture,) = [out for out in cell.outputs if "image/png" in out.data]
    assert "B = 7,000" in picture.metadata["image/png"]["alt"]


def test_exports_keep_the_words_under_a_picture_and_no_script(tmp_path):
    write(tmp_path / "mine.ipynb", MAIN_LAB)
    for kind, suffix in ("notebook", ""), ("markdown", "md"), ("latex", "tex"):
        how = ["--execute", "--inplace"] if kind == "notebook" else []
        convert = [sys.executable, "-m", "nbconvert", *how, "--to", kind, "mine.ipynb"]
        subprocess.run(convert, cwd=tmp_path, check=True, capture_output=True)
        if suffix:
            text = (tmp_path / f"mine.{suffix}").read_text(encoding="utf-8")
            assert all(words in text for words in ("Seen here", "B = 5,000", "hindsight"))
            assert not re.search("<script|<style|document\\.", text)


def test_a_handed_in_page_shows_its_pictures_offline(browser, tmp_path):
    write(tmp_path / "mine.ipynb", MAIN_LAB)
    convert = [sys.executable, "-m", "nbconvert", "--execute", "--to", "html", "mine.ipynb"]
    subprocess.run(convert, cwd=tmp_path, check=True, capture_output=True)
    page = browser.new_page(offline=True)
    page.goto((tmp_path / "mine.html").as_uri())
    picture = page.get_by_role("img")
    expect(picture).to_be_visible()
    expect(page.get_by_text("Shown at ε = 0.2; B = 5,000")).to_be_visible()
    png = base64.b64decode(picture.get_attribute("src").split(",")[1])
    assert Image.open(io.BytesIO(png)).size == (1200, 480)
    expect(page.get_by_text("Seen here")).to_be_visible()
    page.close()


def test_uploaded_logs_are_compared_and_their_names_stay_text(launched, browser):
    notebook = Notebook(browser, launched, "11_in_practice.ipynb")
    page = notebook.page
    notebook.run_all()
    message, tables = page.locator(".ep-logs-message"), page.locator(".ep-logs-tables")

    def upload(role, name, text):
        with page.expect_file_chooser() as chooser:
            page.locator(f".ep-upload-{role}").click()
        chooser.value.set_files({"name": name, "mimeType": "text/csv", "buffer": text.encode()})

    rows = "".join(f"{value},1,{value % 3}\n" for value in range(1, 60))
    page.locator(".ep-arguments input").fill("resources='all'")
    page.locator(".ep-arguments input").press("Enter")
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
    notebook.close()


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem)
def test_a_lesson_runs_and_its_labs_move_on_their_slides(run, lesson):
    notebook = run(lesson)
    page = notebook.page
    expect(page.locator("[data-mime-type='application/vnd.jupyter.stderr']")).to_have_count(0)
    expect(page.locator(".jupyter-widgets-error-widget, mjx-merror")).to_have_count(0)
    expect(page.locator(".jp-RenderedMarkdown", has_text="$")).to_have_count(0)
    assert page.locator("mjx-container").count() > 0
    faults, moved = {}, 0
    for number in notebook.slides():
        if not page.locator(".ep-current .ep-lab").count():
            continue
        lab = page.locator(".ep-current .ep-lab").first
        expect(lab).to_be_visible()
        if (control := lab.locator(".ep-controls :is([type=range], select)").first).count():
            at_start = control.input_value() == "0"
            notebook.step(lab, control, 1 if at_start else -1)
            moved += 1
        if found := notebook.slide_faults():
            faults[number] = found
    assert not faults
    assert moved
