"""Every control of every lab, at its ends. Warnings are errors here, as in all the tests."""

import itertools
import math
import re
from numbers import Real

import pytest
from matplotlib.text import Text

from expricing_lite.labs import all_labs
from expricing_lite.labs.frame import Slider
from expricing_lite.labs.frame.canvas import HEIGHT, Canvas
from expricing_lite.labs.frame.private_style import course_style
from expricing_lite.labs.frame.symbols import has_scripts
from expricing_lite.labs.frame.tags import Tag
from tools.sweep import extreme_settings

LABS = all_labs()


def tick_labels(axis):
    low, high = sorted(axis.get_view_interval())
    ticks = axis.get_major_ticks(len(axis.get_majorticklocs()))
    places = axis.get_majorticklocs()
    return [t.label1 for t, x in zip(ticks, places, strict=True) if low <= x <= high]


@course_style()
def layout_faults(canvas):
    """Text that is tiny, leaves its panel's column or lies on other text; unlabelled axes."""
    faults = []
    for panel, ax in enumerate(canvas.axes):
        texts = [ax.title, *ax.texts, *(ax.get_legend().texts if ax.get_legend() else [])]
        texts += [tag.text for tag in ax.artists if isinstance(tag, Tag)]
        for axis in (ax.xaxis, ax.yaxis) if ax.axison else ():
            ticks = tick_labels(axis)
            texts += [axis.label, *ticks]
            faults += [f"{t.get_text()!r} is code" for t in ticks if has_scripts(t.get_text())]
            numeric = ticks and all(t.get_text().lstrip("−")[:1].isdigit() for t in ticks)
            if numeric and not axis.get_label_text():
                faults.append(f"panel {panel} has no {axis.axis_name} label")
        texts = [text for text in texts if text.get_text() and text.get_visible()]
        boxes = [(text, Text.get_window_extent(text).padded(-1.5)) for text in texts]
        for text, box in boxes:
            if text.get_fontsize() < 11:
                faults.append(f"{text.get_text()!r} is tiny")
            left, right = canvas.edges[panel : panel + 2]
            if box.x0 < left or box.x1 > right or box.y0 < 0 or box.y1 > HEIGHT:
                faults.append(f"{text.get_text()!r} is clipped")
        for (one, first), (other, second) in itertools.combinations(boxes, 2):
            if first.overlaps(second):
                faults.append(f"{one.get_text()!r} overlaps {other.get_text()!r}")
    return faults


@pytest.mark.parametrize("name", LABS)
def test_every_end_draws_cleanly(name):
    lab = LABS[name]
    canvas, faults, pictures = Canvas(lab.widths or lab.panels), {}, []
    for changes in ({}, *extreme_settings(lab), {}):
        data = lab.data(**changes)
        pictures.append(canvas.png(lab.draw, data))
        faults = dict.fromkeys(layout_faults(canvas), changes) | faults
        if lab.verdict:
            assert not re.search(r"\bnan\b", lab.verdict(data).html().lower()), changes
    assert not faults
    assert len(set(pictures)) > 1 or not lab.controls
    assert pictures[-1] == pictures[0], "a drawing left something behind on the canvas"


@pytest.mark.parametrize("name", [name for name, lab in LABS.items() if lab.controls])
def test_a_lab_has_a_verdict_and_presets(name):
    assert LABS[name].verdict is not None
    assert LABS[name].presets


def between_notches(slider):
    """A value that the slider takes in code but has no notch for, if there is one."""
    notches = sorted(slider.values, key=lambda notch: abs(notch - slider.default))
    for other in notches[1:3]:
        middle = (slider.default + other) / 2
        value = round(middle) if all(isinstance(notch, int) for notch in notches) else middle
        if value not in notches and math.isfinite(value):
            yield {slider.name: value}
            return


@pytest.mark.parametrize("name", LABS)
def test_a_value_between_notches_draws(name):
    lab = LABS[name]
    sliders = [c for c in lab.controls if isinstance(c, Slider) and not c.strict]
    for slider in (c for c in sliders if all(isinstance(notch, Real) for notch in c.values)):
        for changes in between_notches(slider):
            data = lab.data(**changes)
            assert Canvas(lab.widths or lab.panels).png(lab.draw, data).startswith(b"\x89PNG")
            assert not re.search(r"\bnan\b", lab.verdict(data).html().lower()), changes


def test_names_are_unique():
    assert len({lab.name for lab in LABS.values()}) == len(LABS)
