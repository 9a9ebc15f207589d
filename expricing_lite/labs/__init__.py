"""What a student sees: a module of labs for each lesson, on the shared `frame` and `style`."""

from importlib import import_module

import lazy_loader

from . import _old_matplotlib  # noqa: F401
from .frame import Choice, Lab, Slider, Steps, Text, Verdict, lab, sketch

LESSONS = (
    "tour",
    "problem",
    "pricing",
    "no_regret",
    "excess",
    "guarantee",
    "partitioning",
    "one_sample",
    "outliers",
    "augmentations",
    "lower_bound",
    "practice",
    "concentration",
    "horizon_free",
    "prophet",
)
__all__ = ["Choice", "Slider", "Steps", "Text", "Verdict", "all_labs", "lab", "sketch"]
__getattr__, _, _modules = lazy_loader.attach(
    __name__, [*LESSONS, "marks", "own_logs", "sale", "scoreboard", "style"]
)


def __dir__() -> list[str]:
    return [*__all__, *_modules]


def all_labs() -> dict[str, Lab]:
    """Every lab and still picture of the course, keyed as `module.name`."""
    modules = {lesson: import_module(f"{__name__}.{lesson}") for lesson in LESSONS}
    return {
        f"{lesson}.{name}": thing
        for lesson, module in modules.items()
        for name, thing in vars(module).items()
        if isinstance(thing, Lab) and thing.__module__ == module.__name__
    }
