"""The labs as a lecturer meets them: from a key press to new pixels, and at the sliders' ends."""

import tempfile
import time
from itertools import count, pairwise
from pathlib import Path
from statistics import median

import ipywidgets
import nbformat

from expricing_lite import progress
from expricing_lite.labs import all_labs, tour
from expricing_lite.labs.frame.canvas import HEIGHT, WIDTH, Canvas
from expricing_lite.labs.frame.memory import RESULTS
from expricing_lite.labs.frame.private_style import course_style
from expricing_lite.labs.frame.session import Session
from expricing_lite.theory import Table
from tools.browser import Notebook, chromium, jupyterlab
from tools.sweep import extreme_settings

from .measure import against, shown

ROOT = Path(__file__).parents[2]
_ROUNDS, _SLIDE_DPI = 8, 150  # at 150 dpi a figure is as wide as a lab on a 1920×1080 slide
_SETUP = f"import sys; sys.path.insert(0, {str(ROOT)!r})\nfrom tools.benchmarks import sliders\n"
_WORK_AHEAD = Session._work_ahead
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


def show(name, ahead, **changes):
    """A lab with nothing remembered. Without `ahead`, each step is to a setting not yet drawn."""
    RESULTS.clear()
    Session._work_ahead = _WORK_AHEAD if ahead else lambda *_: {}
    all_labs()[name].show(**changes)


def main_lab_by_interact(seed):
    """The usual way: the same computation and drawing, in a new inline figure each time."""
    from matplotlib import pyplot

    def redraw(**changes):
        sale = tour.main.data(seed=seed, **changes)
        with course_style():
            size, widths = (WIDTH / 100, HEIGHT / 100), tour.main.widths
            _, axes = pyplot.subplots(1, 3, figsize=size, dpi=_SLIDE_DPI, width_ratios=widths)
            tour.draw_sale(axes, sale)
            for ax in axes[::2]:  # the second panel has no legend
                ax.legend()
            pyplot.show()

    RESULTS.clear()
    sliders = {control.name: control.widget() for control in tour.main.controls[:3]}
    for control in tour.main.controls[:3]:
        sliders[control.name].value = control.default
    ipywidgets.interact(redraw, **sliders)


def _present(notebook, call):
    notebook.page.evaluate(
        "code => jupyterapp.shell.currentWidget.model.cells.get(0).sharedModel.setSource(code)",
        f"{_SETUP}sliders.{call}",
    )
    notebook.run_all()
    notebook.present()
    return notebook.page.locator(".ep-current")


def _steps_from_defaults(notebook, call, controls=None, talk=0.25):
    """For each slider or list, the seconds of a step to either side. Steps back do not count."""
    page, slide = notebook.page, _present(notebook, call)
    every = slide.locator(".noUi-handle, [type=range]:not(.ep-motion *), select")
    every.first.wait_for()
    page.wait_for_timeout(1000)
    times = []
    for control in every.all()[:controls]:
        times.append([])
        for side in control.evaluate(_OPEN_SIDES):
            page.wait_for_timeout(1000 * talk)
            times[-1].append(notebook.step(slide, control, side) / 1000)
            slide.get_by_role("progressbar").wait_for(state="hidden")
            notebook.wait_until_idle()
            notebook.step(slide, control, -side)
    page.keyboard.press("Escape")
    return times


def _together(lists):
    return [item for items in lists for item in items]


def _against_interact(notebook):
    ways = {
        "unseen": ("show('tour.main', ahead=False, seed={})", 3),
        "neighbour": ("show('tour.main', ahead=True, seed={})", 3, 2),
        "interact": ("main_lab_by_interact(seed={})", 3),
    }
    # Each showing has a draw of its own, or the browser would find its pictures already decoded.
    seeds = count()
    rounds = [
        [
            _steps_from_defaults(notebook, call.format(next(seeds)), *how)
            for call, *how in ways.values()
        ]
        for _ in range(_ROUNDS)
    ]
    rows = []
    for name, picked in {"ε": [0], "B": [1], "m": [2], "all three": [0, 1, 2]}.items():
        unseen, near, usual = (
            median(_together(steps[slider] for steps in way for slider in picked))
            for way in zip(*rounds, strict=True)
        )
        ratios = against(usual / unseen, 5), against(usual / near, 20)
        rows.append((name, *map(shown, (unseen, near, usual)), *ratios))
    return Table(("main lab, median step", *ways, "unseen", "neighbour"), rows)


def _against_main_lab(notebook):
    """The main lab is timed afresh beside each three others: a shared core's speed drifts."""
    others = [name for name, lab in all_labs().items() if lab.controls and lab is not tour.main]
    rows = []
    for place, name in enumerate(others):
        if place % 3 == 0:
            steps = _steps_from_defaults(notebook, "show('tour.main', ahead=False)", 3)
            main = median(_together(steps))
        times = _together(_steps_from_defaults(notebook, f"show({name!r}, ahead=False)"))
        ratio = against(median(times) / main, most=3)
        rows.append((name, *map(shown, (median(times), max(times), main)), ratio))
    return Table(("lab, unseen settings", "median step", "slowest", "main lab", ""), rows)


def _frames_a_second(notebook):
    rows = []
    for name in ("tour.main", "revenue_loss.plan_error", "hard_sale.main"):
        slide = _present(notebook, f"show({name!r}, ahead=False)")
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


def labs():
    return _on_a_slide(_against_main_lab)


def _cost_of(lab, canvas, changes):
    """Seconds in all, and the longest stretch in which the work could not have been stopped."""
    moments = [time.perf_counter()]
    token = progress.listener.set(lambda _: moments.append(time.perf_counter()))
    canvas.png(lab.draw, lab.data(**changes))
    progress.report()
    progress.listener.reset(token)
    return moments[-1] - moments[0], max(map(float.__sub__, moments[1:], moments))


def ends():
    rows = []
    for name, lab in all_labs().items():
        canvas = Canvas(lab.widths or lab.panels)
        first, _ = _cost_of(lab, canvas, {})
        costs = [_cost_of(lab, canvas, changes) for changes in ({}, *extreme_settings(lab))]
        rows.append((name, first, *map(max, zip(*costs, strict=True))))
    rows.sort(key=lambda row: -row[2])
    rows = [(name, *map(shown, times)) for name, *times in rows]
    return Table(("lab", "first picture", "slowest end", "longest wait for Stop"), rows)
