"""What a page is told about a lab. The notebook and the static site use the same page code.

A page holds a lab's settings as a *state*: each control's position, and last the seed, if any.
"""

from collections.abc import Sequence
from importlib.resources import files
from typing import Any

from . import motion
from .canvas import HEIGHT, WIDTH, Canvas, column_edges
from .lab import Lab, Settings
from .still import alt_text
from .symbols import for_page

State = tuple[int | str, ...]


def assets(*names: str) -> str:
    """Those scripts or styles, end to end."""
    return "\n".join((files(__package__) / "static" / name).read_text("utf-8") for name in names)


def state_of(lab: Lab, settings: Settings) -> State:
    positions = [control.position_of(settings[key]) for key, control in lab.controls.items()]
    return (*positions, int(settings["seed"])) if lab.random else tuple(positions)


def settings_at(lab: Lab, state: Sequence[int | str]) -> dict[str, Any]:
    places = zip(lab.controls.items(), state, strict=False)
    settings = {key: control.value_at(position) for (key, control), position in places}
    return settings | ({"seed": state[-1]} if lab.random else {})


def describe(lab: Lab, start: Settings) -> dict[str, Any]:
    """The argument of `LabView` in view.js. A preset is a state, with None for what it leaves."""
    presets = []
    for label, changes in lab.presets.items():
        settings = lab.settings(**changes)
        places = zip(settings, state_of(lab, settings), strict=True)
        moves = [position if key in changes else None for key, position in places]
        presets.append({"label": for_page(label), "moves": moves})
    return {
        "name": lab.name,
        "size": (WIDTH, HEIGHT),
        "edges": column_edges(lab.widths),
        "caption": for_page(lab.caption),
        "controls": [control.describe() | {"key": key} for key, control in lab.controls.items()],
        "presets": presets,
        "random": lab.random,
        "start": state_of(lab, start),
    }


def frame_of(lab: Lab, settings: Settings, canvas: Canvas) -> dict[str, Any]:
    """What goes with a picture: the verdict, the alt text, and the lines for Play and Pin."""
    return {
        "verdict": canvas.verdict.html(),
        "alt": alt_text(lab.caption_at(settings), canvas.verdict),
        "motion": motion.describe(canvas.axes),
    }
