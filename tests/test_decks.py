"""The decks as a lecturer drives them: by real keys, judged by what is on the screen."""

import base64
import io
import json
import re
import shutil
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from PIL import Image
from PIL.ImageColor import getrgb
from playwright.sync_api import expect

from expricing_lite.labs import style
from tools import decks
from tools.browser import PATIENCE_MS, Notebook, jupyterlab
from tools.scripts.check_slides import faults_on_screen

pytestmark = pytest.mark.slow
LESSONS = sorted((Path(__file__).parents[1] / "notebooks").glob("*.ipynb"))
KERNEL = {"kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"}}
CONTROLS = """from IPython.display import HTML
HTML('''<div class=ep-lab><input type=range max=9 value=5><input type=text>
<select><option>a<option>b<option>c</select>
<button onclick="this.textContent = 'fired'">Reset</button></div>''')"""
STATE = """() => {
    const {model, content} = jupyterapp.shell.currentWidget;
    const cells = content.widgets.map(c => [c.rendered, c.isHidden, c.headingCollapsed]);
    return [model.toJSON(), model.dirty, content.mode, content.activeCellIndex, cells];
}"""


@pytest.fixture
def opened(browser, hub, request):
    """Opens a lesson, or a list of cells, under a plain `jupyter lab`."""
    notebooks = []

    def open_(source, windowing="contentVisibility", **window):
        name = f"{request.node.originalname}.ipynb"
        if isinstance(source, Path):
            shutil.copy(source, Path(hub["root_dir"], name))
        else:
            nbformat.write(new_notebook(cells=source, metadata=KERNEL), Path(hub["root_dir"], name))
        saved = browser.new_context().request.put(
            f"{hub['url']}lab/api/settings/@jupyterlab/notebook-extension:tracker",
            params={"token": hub["token"]},
            data={"raw": json.dumps({"windowingMode": windowing})},
        )
        assert saved.ok
        notebooks.append(Notebook(browser, hub, name, **window))
        return notebooks[-1]

    yield open_
    for notebook in notebooks:
        notebook.close()
        assert notebook.blocked == []


def cell(kind, text, new=new_markdown_cell, **metadata):
    return new(text, metadata={"slideshow": {"slide_type": kind}, **metadata})


def picture(kind, *tags):
    Image.new("RGB", (1280, 960), "pink").save(png := io.BytesIO(), "png")
    drawn = cell(kind, "draw()", new_code_cell, tags=list(tags))
    drawn.outputs = [
        new_output("display_data", {"image/png": base64.b64encode(png.getvalue()).decode()})
    ]
    return drawn


def screens(lesson):
    """The cells on screen after each press, read from the file."""
    shown, beside = [], set()
    for index, each in enumerate(nbformat.read(lesson, as_version=4).cells):
        kind = decks.slide_type(each)
        if kind not in ("slide", "fragment", "-"):
            continue
        if kind != "-":
            shown.append(shown[-1] if kind == "fragment" else [])
        replaced = beside if decks.tagged(each, "beside") else ()
        shown[-1] = [*(other for other in shown[-1] if other not in replaced), index]
        if decks.tagged(each, "beside"):
            beside.add(index)
    return shown


def press(notebook, *keys):
    seen = []
    for key in keys:
        notebook.page.keyboard.press(key)
        seen.append(notebook.on_screen())
    return seen


def walk(notebook, expected, forward, back):
    """To the end and one press beyond, then the same way back."""
    assert notebook.on_screen() == expected[0]
    assert press(notebook, *[forward] * len(expected)) == [*expected[1:], expected[-1]]
    assert press(notebook, *[back] * len(expected)) == [*expected[-2::-1], expected[0]]


def save(notebook):
    notebook.page.evaluate("jupyterapp.shell.currentWidget.context.save()")
    return notebook.page.evaluate(STATE)


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem)
def test_every_slide_is_visited_and_fits_and_nothing_changes(opened, lesson):
    notebook = opened(lesson)
    before = save(notebook)
    faults = {notebook.on_screen()[0]: faults_on_screen(notebook) for _ in notebook.slides()}
    press(notebook, "Home")
    walk(notebook, screens(lesson), "ArrowRight", "ArrowLeft")
    press(notebook, "Escape")
    assert notebook.page.evaluate(STATE) == before
    assert {first: found for first, found in faults.items() if found} == {}


def test_a_clicker_drives_a_windowed_notebook(opened):
    notebook = opened(LESSONS[2], windowing="full")
    pictures = notebook.page.locator(".ep-current img")
    slides = decks.slides_of(nbformat.read(LESSONS[2], as_version=4).cells)
    for _ in range(2):  # the second time, the outputs have been lent once and given back
        assert [pictures.count() for _ in notebook.slides()] == [
            decks.pictures(slide.cells) for slide in slides
        ]
        press(notebook, "Escape")
    notebook.present()
    walk(notebook, screens(LESSONS[2]), "Space", "PageUp")
    walk(notebook, screens(LESSONS[2]), "PageDown", "Shift+Space")


def test_a_live_lab_moves_on_its_slide_under_the_launcher(browser, tmp_path):
    with jupyterlab(tmp_path) as server:
        notebook = Notebook(browser, server, LESSONS[0].name)
        page = notebook.page
        notebook.run_all()
        notebook.present()
        walk(notebook, screens(LESSONS[0]), "PageDown", "PageUp")
        slide = page.locator(".ep-current")
        slider = slide.get_by_role("slider").first
        for _ in notebook.slides():
            if slide.locator(".ep-lab [type=range]").count():
                break
        slider.wait_for()
        verdict = slide.locator(".ep-verdict")
        here, words = notebook.on_screen(), verdict.inner_text()
        expect(slide.locator(".ep-part:has(.ep-lab) .ep-code")).to_be_hidden()
        slider.focus()
        assert press(notebook, "ArrowRight") == [here]
        expect(verdict).not_to_have_text(words, use_inner_text=True, timeout=PATIENCE_MS)
        following = screens(LESSONS[0])[screens(LESSONS[0]).index(here) + 1]
        assert press(notebook, "PageDown", "PageUp") == [following, here]
        press(notebook, "Escape")
        cells = page.locator(".jp-Cell")
        assert any(cells.nth(index).get_by_role("slider").count() for index in here)
        notebook.close()


def test_controls_keep_their_keys_but_not_the_clickers(opened):
    notebook = opened(
        [cell("slide", "one"), cell("slide", CONTROLS, new_code_cell), cell("slide", "three")]
    )
    notebook.run_all()
    notebook.present()
    press(notebook, "PageDown")
    lab = notebook.page.locator(".ep-lab")
    for selector, keys, value in [
        ("[type=range]", ["ArrowRight", "ArrowRight", "ArrowLeft"], "6"),
        ("select", ["ArrowDown"], "b"),
        ("[type=text]", ["n", "Space", "ArrowLeft", "f"], "nf "),
    ]:
        lab.locator(selector).focus()
        assert press(notebook, *keys) == [[1]] * len(keys)
        assert press(notebook, "PageDown", "ArrowLeft") == [[2], [1]]
        lab.locator(selector).focus()
        assert press(notebook, "PageUp", "ArrowRight") == [[0], [1]]
        expect(lab.locator(selector)).to_have_value(value)
    button = lab.locator("button")
    for key in ("Space", "PageDown", "ArrowRight"):
        button.focus()
        assert press(notebook, key, "PageUp") == [[2], [1]]
    expect(button).to_have_text("Reset")
    button.press("Enter")
    expect(button).to_have_text("fired")


def test_a_students_untidy_copy_presents_and_stays_as_it_was(opened):
    notebook = opened(
        [
            cell("slide", "# Title"),
            cell("slide", "## Folded", **{"jp-MarkdownHeadingCollapsed": True}),
            cell("fragment", "under the fold"),
            new_markdown_cell("added to a slide"),
            cell("skip", "an exercise"),
            new_code_cell("scratch"),
            cell("slide", "## Left in *edit* mode"),
        ]
    )
    notebook.page.locator(".jp-Notebook h2", has_text="Left in").dblclick()
    saved, _, _, _, cells = save(notebook)
    notebook.present()
    walk(notebook, [[0], [1], [1, 2, 3], [6]], "ArrowRight", "ArrowLeft")
    press(notebook, "End", "d", "d", "x", "a", "Enter", "Shift+Enter")
    expect(notebook.page.locator(".ep-current em")).to_have_text("edit")
    press(notebook, "Escape")
    after = notebook.page.evaluate(STATE)
    assert (after[0], after[1], after[4]) == (saved, False, cells)


def test_notes_are_for_the_lecturers_window(opened):
    folded = "<details><summary>Speaker notes</summary>\n\nDrag $B$ up.\n\n</details>"
    notebook = opened(
        [cell("slide", "one"), cell("notes", folded), cell("slide", "two"), cell("notes", "Ask.")]
    )
    page = notebook.page
    notebook.present()
    assert "Speaker" not in page.locator(".ep-stage").inner_text()
    with page.expect_popup() as popup:
        page.keyboard.press("n")
    notes = popup.value
    expect(notes.get_by_text("Drag")).to_be_visible()
    expect(notes.locator("mjx-container")).to_be_visible()
    notes.keyboard.press("PageDown")
    expect(notes.locator("main")).to_have_text("Ask.")
    assert notebook.on_screen() == [2]


def test_presenting_resumes_where_it_was_left(opened):
    notebook = opened([cell("slide", word) for word in ("one", "two", "three")])
    notebook.present()
    assert press(notebook, "PageDown", "b", "PageDown", "Escape") == [[1], [1], [1], []]
    notebook.page.wait_for_function("document.activeElement.closest('.jp-Notebook')")
    assert press(notebook, "Alt+p") == [[1]]


@pytest.mark.parametrize(("width", "height", "type_size"), [(960, 540, 20), (1920, 1080, 40)])
def test_type_grows_with_the_screen(opened, width, height, type_size):
    notebook = opened([cell("slide", "words")], viewport=(width, height))
    notebook.present()
    words = notebook.page.locator(".ep-current p")
    expect(words).to_have_css("font-size", f"{type_size}px")
    assert words.bounding_box()["width"] >= 0.94 * width


def test_pictures_take_turns_beside_text_that_holds_still(opened):
    answer = "<details><summary>Answer</summary>\n\nSeven.\n\n</details>"
    notebook = opened(
        [
            cell("slide", "### Vote: how many?\n\n" + "word " * 30),
            picture("-", "beside"),
            cell("fragment", "Look again."),
            picture("-", "beside"),
            cell("fragment", answer),
        ]
    )
    page = notebook.page
    folded = page.locator(".jp-Notebook details p")
    expect(folded).to_have_text("Seven.")
    expect(folded).to_be_hidden()
    notebook.present()
    slide = page.locator(".ep-current")
    words, drawn = slide.locator("p").first, slide.locator("img:visible")
    places = text, figure = words.bounding_box(), drawn.bounding_box()
    assert text["x"] + text["width"] < figure["x"]
    assert figure["width"] > 0.45 * 1280
    assert press(notebook, "PageDown") == [[0, 2, 3]]
    expect(slide.get_by_text("Seven.")).to_be_hidden()
    assert press(notebook, "PageDown") == [[0, 2, 3, 4]]
    expect(slide.get_by_text("Seven.")).to_be_visible()
    assert (words.bounding_box(), drawn.bounding_box()) == places
    assert press(notebook, "PageUp", "PageUp") == [[0, 2, 3], [0, 1]]


def test_a_picture_takes_the_room_that_is_left_and_a_full_slide_shrinks(opened):
    notebook = opened(
        [
            *(cell("slide", "### A title"), picture("-")),
            *(cell("slide", "### With its code"), picture("-", "show-input")),
            cell("slide", "### An old copy\n\n" + "A sentence of six plain words.\n\n" * 18),
        ]
    )
    slide = notebook.page.locator(".ep-current")
    for number in notebook.slides():
        assert notebook.slide_faults() == []
        assert slide.get_by_text("draw").is_visible() == (number == 1)
        last = slide.locator("img, p").last.bounding_box()
        assert 0.9 * 720 < last["y"] + last["height"] <= 720


def test_a_live_lab_fits_under_its_title_and_instruction(opened):
    lab = "from expricing_lite import labs\nlabs.tour.main.show()"
    instruction = cell("slide", "### Lab: a title\n\n" + "Drag the slider. " * 8)
    notebook = opened([instruction, cell("-", lab, new_code_cell)])
    notebook.run_all()
    notebook.lab()
    notebook.present()
    drawn = notebook.page.locator(".ep-current .ep-picture img[src]")
    drawn.wait_for()
    assert [faults_on_screen(notebook) for _ in notebook.slides()] == [[]]
    assert notebook.on_screen() == [0, 1]
    expect(notebook.page.locator(".ep-current .ep-still")).to_be_hidden()


def test_the_short_route_leaves_out_optional_slides(opened):
    extra = {"tags": ["optional"]}
    notebook = opened(
        [
            cell("slide", "one"),
            *(cell("slide", "extra", **extra), cell("fragment", "more")),
            cell("slide", "two"),
            cell("slide", "an optional end", **extra),
        ]
    )
    notebook.present()
    press(notebook, "s")
    walk(notebook, [[0], [3]], "PageDown", "PageUp")
    assert press(notebook, "End", "Home", "Escape") == [[3], [0], []]
    notebook.present()
    notebook.page.get_by_role("button", name="Short route", pressed=True).click()
    assert press(notebook, "PageDown", "s", "PageDown") == [[1], [1], [1, 2]]
    assert press(notebook, "PageDown", "PageUp") == [[3], [0]]


def test_the_next_line_shows_no_source(opened):
    notebook = opened(
        [cell("slide", "one"), cell("slide", r"### The **rate** $\delta$"), picture("fragment")]
    )
    notebook.present()
    with notebook.page.expect_popup() as popup:
        notebook.page.keyboard.press("n")
    line = popup.value.locator("footer")
    expect(line.locator("mjx-container")).to_be_visible()
    expect(line).to_have_text(re.compile(r"^Next: The rate [^\\$]*$"))
    for words in ("Next: a picture", "The end"):
        press(notebook, "PageDown")
        expect(line).to_have_text(words)


def test_formulas_take_the_palette_and_stay_on_one_line(opened):
    palette = {
        "blue": style.ALGORITHM,
        "red": style.BOUND,
        "gray": style.PLAN,
        "orange": style.SAMPLE,
        "magenta": style.RIVAL,
        "teal": style.COURSE,
        "cyan": style.SECOND,
    }
    terms = " + ".join(rf"{{\color{{{name}}}{{x}}}}" for name in palette)
    notebook = opened([cell("slide", f"{'word ' * 14} ${terms}$, and so on.")])

    def look(place):
        coloured = notebook.page.locator(f"{place} mjx-math [style*='color']")
        expect(coloured).to_have_count(len(palette))
        for term, wanted in zip(coloured.all(), palette.values(), strict=True):
            expect(term).to_have_css("color", "rgb({}, {}, {})".format(*getrgb(wanted)))
        assert len({term.bounding_box()["y"] for term in coloured.all()}) == 1

    look(".jp-Notebook")
    notebook.present()
    look(".ep-current")


def test_the_check_finds_each_kind_of_fault(opened):
    faulty = {
        "too tall": "line\n\n" * 60,
        "type shrunk": "line\n\n" * 20,
        "too wide": f"$${'x + ' * 80} x$$",
        "wider than its column": f"So ${'x + ' * 45} x$.",
        "maths failed: Missing": r"$\frac{1}$",
        "an unknown command": r"$\nosuchthing$",
    }
    notebook = opened([cell("slide", text) for text in [*faulty.values(), "fine: $x^2$"]])
    *found, last = ["; ".join(faults_on_screen(notebook)) for _ in notebook.slides()]
    assert [kind in faults for kind, faults in zip(faulty, found, strict=True)] == [True] * 6, found
    assert last == ""
