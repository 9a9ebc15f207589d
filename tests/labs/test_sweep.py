"""Every control of every lab, at its ends. Warnings are errors here, as in all the tests."""

import inspect
import itertools
import math
import re
from numbers import Real

import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text

from expricing_lite import labs
from expricing_lite.labs.frame import Lab, Slider
from expricing_lite.labs.frame.canvas import HEIGHT, course_style
from expricing_lite.labs.frame.page import describe, frame_of
from expricing_lite.labs.frame.symbols import for_picture
from tools.sweep import extreme_settings

each_lesson = pytest.mark.parametrize("lesson", labs.LESSONS)


def labs_of(lesson):
    module = getattr(labs, lesson)
    found = [thing for thing in vars(module).values() if isinstance(thing, Lab)]
    assert found
    return [lab for lab in found if lab.__module__ == module.__name__]


def tick_labels(axis):
    low, high = sorted(axis.get_view_interval())
    places = zip(axis.get_majorticklabels(), axis.get_majorticklocs(), strict=False)
    return [label for label, place in places if low <= place <= high]


@course_style()
def layout_faults(canvas):
    """Text that is tiny, leaves its panel's column or lies on other text; unlabelled axes."""
    faults = []
    FigureCanvasAgg(canvas.figure).draw()
    for panel, ax in enumerate(canvas.axes):
        texts = [ax.title, *ax.texts, *(ax.get_legend().texts if ax.get_legend() else [])]
        for axis in (ax.xaxis, ax.yaxis) if ax.axison else ():
            ticks = tick_labels(axis)
            texts += [axis.label, *ticks]
            words = [tick.get_text() for tick in ticks]
            faults += [f"{w!r} is code" for w in words if "$" not in w and for_picture(w) != w]
            numeric = ticks and all(word.lstrip("−")[:1].isdigit() for word in words)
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


def word_faults(text):
    unfit = r"\b(?:nan|inf)\b|\de[+-]\d|(?<![\d.,])1 (?:units|requests|buyers|parts|items|steps)\b"
    return [f"{found!r} in {text!r}" for found in re.findall(unfit, text, re.I)]


def between_notches(lab):
    """For each slider that takes one in code, a value that it has no notch for."""
    for key, slider in lab.controls.items():
        if isinstance(slider, Slider) and not slider.strict and isinstance(slider.default, Real):
            others = [n for n in slider.values if isinstance(n, Real) and math.isfinite(n)]
            nearest = sorted(others, key=lambda notch: abs(notch - slider.default))[1]
            middle = (slider.default + nearest) / 2
            value = round(middle) if isinstance(slider.default, int) else middle
            if len(others) == len(slider.values) and value not in others and math.isfinite(value):
                yield {key: value}


@each_lesson
def test_every_end_draws_cleanly(lesson):
    faults = {}
    for lab in labs_of(lesson):
        looks = set()
        for changes in ({}, *extreme_settings(lab), *between_notches(lab)):
            canvas = lab.canvas(**changes)
            found = layout_faults(canvas)
            found += word_faults(frame_of(lab, lab.settings(**changes), canvas)["verdict"])
            faults = {(lab.name, fault): changes for fault in found} | faults
            looks.add(hash(bytes(canvas.figure.canvas.buffer_rgba())))
        assert len(looks) > 1 or not lab.controls, lab.name
    assert not faults, "\n".join(f"{fault} at {changes}" for fault, changes in faults.items())


@each_lesson
def test_a_lab_has_a_caption_a_verdict_and_presets(lesson):
    for lab in labs_of(lesson):
        assert lab.caption.endswith(".")
        if lab.controls:
            assert lab.data().seen
            assert describe(lab.offering(), lab.settings())["presets"]


@each_lesson
def test_a_lab_can_be_pasted_into_a_cell(lesson):
    for lab in labs_of(lesson):
        cell = {}
        exec(f"from {lab.__module__} import *\n{inspect.getsource(lab)}", cell)
        pasted = cell[lab.__name__]
        assert pasted is not lab
        assert pasted.canvas().picture("png", dpi=40) == lab.canvas().picture("png", dpi=40)


def test_names_are_unique():
    every = labs.all_labs()
    assert len({lab.name for lab in every.values()}) == len(every)
