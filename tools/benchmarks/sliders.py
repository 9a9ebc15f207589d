"""The labs as a lecturer meets them: from a key press to new pixels, and at the sliders' ends."""

import tempfile
import time
from itertools import count, pairwise
from pathlib import Path
from statistics import median

import ipywidgets
import nbformat

from expricing_lite.labs import all_labs, tour
from expricing_lite.labs.frame.canvas import HEIGHT, WIDTH, course_style
from expricing_lite.labs.frame.memory import RESULTS
from expricing_lite.theory import Table
from tools.browser import Notebook, chromium, jupyterlab
from tools.sweep import extreme_settings
from tools.website.grids import MAIN

from .measure import against, shown

ROOT = Path(__file__).parents[2]
_ROUNDS, _SLIDE_DPI = 4, 150  # at 150 dpi a figure is as wide as a lab on a 1920×1080 slide
_NOTCH_MS = 60
_SETUP = f"import sys; sys.path.insert(0, {str(ROOT)!r})\nfrom tools.benchmarks import sliders\n"
# A lab draws nothing ahead in a hidden tab.
_DRAW_AHEAD = "on => Object.defineProperty(document, 'hidden', {value: !on, configurable: true})"
_NOTE_PICTURES = """image => {
    window.painted = new Set();
    image.onload = () => { const {alt} = image; requestAnimationFrame(() => painted.add(alt)) };
}"""
_OPEN_SIDES = """node => {
    const [at, last] = node.tagName == 'SELECT' ? [node.selectedIndex, node.length - 1]
        : node.tagName == 'INPUT' ? [node.value, node.max]
        : [node.ariaValueNow, node.ariaValueMax];
    return [...(+at < +last ? [1] : []), ...(+at > 0 ? [-1] : [])];
}"""
_REDRAWN_AT = """readout => new Promise(done => {
    const moments = [];
    new MutationObserver(() => moments.push(performance.now())).observe(readout, {childList: true});
    setTimeout(() => done(moments), 6000);
})"""


def show(name, **changes):
    """A lab with nothing remembered."""
    RESULTS.clear()
    all_labs()[name].show(**changes)


def main_lab_by_interact(seed):
    """The usual way: the lab's own function, in a new inline figure each time."""
    from matplotlib import pyplot

    def redraw(**changes):
        with course_style():
            size, widths = (WIDTH / 100, HEIGHT / 100), tour.main.widths
            _, axes = pyplot.subplots(
                1, len(widths), figsize=size, dpi=_SLIDE_DPI, width_ratios=widths
            )
            tour.main.function(*axes, **tour.main.settings(seed=seed, **changes))
            pyplot.show()

    RESULTS.clear()
    sliders = {
        key: ipywidgets.SelectionSlider(options=control.values, value=control.default)
        for key, control in list(tour.main.controls.items())[:3]
    }
    ipywidgets.interact(redraw, **sliders)


def _present(notebook, call, ahead=False):
    notebook.page.evaluate(_DRAW_AHEAD, ahead)
    notebook.page.evaluate(
        "code => jupyterapp.shell.currentWidget.model.cells.get(0).sharedModel.setSource(code)",
        f"{_SETUP}sliders.{call}",
    )
    notebook.run_all()
    notebook.present()
    return notebook.page.locator(".ep-current")


def _steps_from_defaults(notebook, call, ahead=False):
    """For ε, B and m, the seconds of a step to either side. Steps back do not count."""
    page, slide = notebook.page, _present(notebook, call, ahead)
    every = slide.locator(".noUi-handle, .ep-controls [type=range]")
    every.first.wait_for()
    times = []
    for control in every.all()[:3]:
        times.append([])
        for side in control.evaluate(_OPEN_SIDES):
            notebook.wait_until_drawn_ahead()
            times[-1].append(notebook.step(slide, control, side) / 1000)
            notebook.wait_until_idle()
            notebook.step(slide, control, -side)
    page.keyboard.press("Escape")
    return times


def _against_interact(notebook):
    ways = {
        "unseen": ("show('tour.main', seed={})", False),
        "drawn ahead": ("show('tour.main', seed={})", True),
        "interact": ("main_lab_by_interact(seed={})", False),
    }
    # Each showing has a draw of its own, so that the browser has seen none of its pictures.
    seeds = count()
    rounds = [
        [_steps_from_defaults(notebook, call.format(next(seeds)), on) for call, on in ways.values()]
        for _ in range(_ROUNDS)
    ]
    rows = []
    for name, picked in {"ε": [0], "B": [1], "m": [2], "all three": [0, 1, 2]}.items():
        unseen, near, usual = (
            median(step for steps in way for slider in picked for step in steps[slider])
            for way in zip(*rounds, strict=True)
        )
        rows.append((name, *map(shown, (unseen, near, usual)), against(usual / unseen, 2.5)))
    return Table(("main lab, median step", *ways, "unseen against interact"), rows)


def _main_labs():
    return [key for key, lab in all_labs().items() if lab.name in MAIN]


def _drag(page, slider):
    """With the mouse, from its first notch to its last, and back to where it stood."""
    box, last = slider.bounding_box(), int(slider.get_attribute("max"))
    home, y = int(slider.input_value()), box["y"] + box["height"] / 2
    places = [box["x"] + 8 + (box["width"] - 16) * notch / last for notch in range(last + 1)]
    page.mouse.move(places[home], y)
    page.mouse.down()
    for x in *places, places[home]:
        page.mouse.move(x, y)
        page.wait_for_timeout(_NOTCH_MS)
    page.mouse.up()
    return last + 1


def _notches_shown(notebook):
    rows, page = [], notebook.page
    for name in _main_labs():
        slide = _present(notebook, f"show({name!r})", ahead=True)
        began = time.perf_counter()
        slide.locator(".ep-lab").wait_for()
        notebook.wait_until_drawn_ahead()
        waited, painted, notches = time.perf_counter() - began - 1, 0, 0
        for slider in slide.locator(".ep-controls [type=range]").all():
            slide.locator(".ep-lab img").evaluate(_NOTE_PICTURES)
            notches += _drag(page, slider)
            painted += page.evaluate("painted.size")
            notebook.wait_until_drawn_ahead()
        rows.append((name, shown(waited), f"{painted} of {notches}"))
        page.keyboard.press("Escape")
    return Table(("a drag along each slider", "drawing ahead", "pictures shown"), rows)


def _frames_a_second(notebook):
    rows = []
    for name in _main_labs()[::3]:
        slide = _present(notebook, f"show({name!r})", ahead=True)
        slide.get_by_role("button", name="Play").click()
        moments = slide.locator(".ep-moment").evaluate(_REDRAWN_AT)
        longest = max(later - moment for moment, later in pairwise(moments)) / 1000
        rate = 1000 * (len(moments) - 1) / (moments[-1] - moments[0])
        rows.append((name, f"{rate:.0f}", shown(longest)))
        notebook.page.keyboard.press("Escape")
    return Table(("Play", "frames a second", "longest frame"), rows)


def _on_a_slide(measure):
    with tempfile.TemporaryDirectory() as folder:
        blank = nbformat.read(ROOT / "notebooks" / "00_tour.ipynb", 4)
        blank.cells = [nbformat.v4.new_code_cell()]
        nbformat.write(blank, Path(folder, "blank.ipynb"))
        with jupyterlab(Path(folder), plain=True) as server, chromium() as browser:
            notebook = Notebook(browser, server, "blank.ipynb", viewport=(1920, 1080))
            table = measure(notebook)
            notebook.close()
    return table


def sliders():
    return _on_a_slide(_against_interact)


def play():
    return _on_a_slide(_frames_a_second)


def drags():
    return _on_a_slide(_notches_shown)


def _cost_of(lab, changes):
    """Seconds in all, and the longest stretch in which the work could not have been stopped."""
    moments = [time.perf_counter()]
    canvas = lab.begin(lab.settings(**changes))
    while not canvas.done:
        canvas.work(0.05)
        moments.append(time.perf_counter())
    canvas.picture("svg")
    longest = max(later - moment for moment, later in pairwise(moments))
    return time.perf_counter() - moments[0], longest


def ends():
    rows = []
    for name, lab in all_labs().items():
        first, _ = _cost_of(lab, {})
        costs = [_cost_of(lab, changes) for changes in ({}, *extreme_settings(lab))]
        rows.append((name, first, *map(max, zip(*costs, strict=True))))
    rows.sort(key=lambda row: -row[2])
    rows = [(name, *map(shown, times)) for name, *times in rows]
    return Table(("lab", "first picture", "slowest end", "longest wait for Stop"), rows)
