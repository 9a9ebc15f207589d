"""The labs as a lecturer meets them: from a key press to new pixels, and at the sliders' ends."""

import tempfile
import time
from pathlib import Path
from statistics import median

import ipywidgets
import matplotlib as mpl
import nbformat

from expricing_lite import progress
from expricing_lite.labs import all_labs, style, tour
from expricing_lite.labs.frame.canvas import HEIGHT, WIDTH, Canvas
from expricing_lite.theory import Table
from tests.browser import Notebook, chromium, jupyterlab
from tests.labs.test_sweep import extreme_settings

from .measure import against, shown

_ROUNDS = 5
_SETUP = f"""import sys; sys.path.insert(0, {str(Path(__file__).parents[1])!r})
from benchmarks.sliders import all_labs, main_lab_by_interact
"""
_OPEN_SIDES = """node => {
    const [at, first, last] = node.tagName == 'SELECT'
        ? [node.selectedIndex, 0, node.length - 1]
        : ['now', 'min', 'max'].map(end => +node.getAttribute('aria-value' + end));
    return [...(at < last ? [1] : []), ...(at > first ? [-1] : [])];
}"""


def main_lab_by_interact():
    """The usual way: the same computation and drawing, in a new inline figure each time."""
    from matplotlib import pyplot

    def redraw(**changes):
        sale = tour.main.data(**changes)
        with mpl.rc_context(style.RC):
            _, axes = pyplot.subplots(1, 3, figsize=(WIDTH / 100, HEIGHT / 100), dpi=100)
            tour.draw_sale(axes, sale)
            for ax in axes:
                ax.legend()
            pyplot.show()

    sliders = {control.name: control.widget() for control in tour.main.controls[:3]}
    for control in tour.main.controls[:3]:
        sliders[control.name].value = control.default
    ipywidgets.interact(redraw, **sliders)


def _steps_from_defaults(notebook, code, controls=None):
    """For each slider or list, the seconds of a step to either side. Steps back do not count."""
    page = notebook.page
    page.evaluate(
        "code => jupyterapp.shell.currentWidget.model.cells.get(0).sharedModel.setSource(code)",
        _SETUP + code,
    )
    notebook.run_all()
    cell = page.locator(".jp-CodeCell").first
    cell.locator("img").wait_for()
    page.wait_for_timeout(1000)
    times = []
    for control in cell.locator(".noUi-handle, select").all()[:controls]:
        times.append([])
        for side in control.evaluate(_OPEN_SIDES):
            times[-1].append(notebook.step(cell, control, side) / 1000)
            notebook.wait_until_idle()
            notebook.step(cell, control, -side)
            notebook.wait_until_idle()
    return times


def _beside_main_lab(notebook, code):
    """The main lab's steps, then those of `code`. A shared processor's speed drifts in minutes."""
    main = _steps_from_defaults(notebook, "all_labs()['tour.main'].show()", controls=3)
    return main, _steps_from_defaults(notebook, code)


def _together(lists):
    return [item for items in lists for item in items]


def _against_interact(rounds):
    ours, usual = (
        [_together(slider) for slider in zip(*side, strict=True)]
        for side in zip(*rounds, strict=True)
    )
    by_slider = zip(("ε", "B", "m"), map(median, ours), map(median, usual), strict=True)
    rows = [(name, shown(a), shown(b), f"{b / a:.3g}×") for name, a, b in by_slider]
    main, plain = median(_together(ours)), median(_together(usual))
    rows.append(("all three", shown(main), shown(plain), against(plain / main, 3)))
    return Table(("main lab, median step", "ours", "interact", ""), rows)


def _against_main_lab(pairs):
    rows = []
    for name, pair in pairs.items():
        main, other = (median(_together(times)) for times in pair)
        slowest = max(_together(pair[1]))
        rows.append((name, *map(shown, (other, slowest, main)), against(other / main, most=3)))
    return Table(("lab", "median step", "slowest", "main lab", ""), rows)


def sliders():
    others = [name for name, lab in all_labs().items() if lab.controls and lab is not tour.main]
    with tempfile.TemporaryDirectory() as folder:
        blank = nbformat.read(Path(__file__).parents[1] / "notebooks" / "00_tour.ipynb", 4)
        blank.cells = [nbformat.v4.new_code_cell()]
        nbformat.write(blank, Path(folder, "blank.ipynb"))
        with jupyterlab(Path(folder)) as server, chromium() as browser:
            notebook = Notebook(browser, server, "blank.ipynb")
            rounds = [_beside_main_lab(notebook, "main_lab_by_interact()") for _ in range(_ROUNDS)]
            pairs = {n: _beside_main_lab(notebook, f"all_labs()[{n!r}].show()") for n in others}
            notebook.close()
    return f"{_against_interact(rounds)}\n\n{_against_main_lab(pairs)}"


def _cost_of(lab, canvas, changes):
    """Seconds in all, and the longest stretch in which the work could not have been stopped."""
    moments = [time.perf_counter()]
    token = progress.listener.set(lambda _: moments.append(time.perf_counter()))
    data = lab.data(**changes)
    progress.report()
    canvas.png(lab.draw, data)
    progress.report()
    progress.listener.reset(token)
    return moments[-1] - moments[0], max(map(float.__sub__, moments[1:], moments))


def ends():
    rows = []
    for name, lab in all_labs().items():
        canvas = Canvas(lab.panels)
        first, _ = _cost_of(lab, canvas, {})
        costs = [_cost_of(lab, canvas, changes) for changes in ({}, *extreme_settings(lab))]
        rows.append((name, first, *map(max, zip(*costs, strict=True))))
    rows.sort(key=lambda row: -row[2])
    rows = [(name, *map(shown, times)) for name, *times in rows]
    return Table(("lab", "first picture", "slowest end", "longest wait for Stop"), rows)
