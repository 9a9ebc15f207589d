"""Which settings of a lab are drawn. All the showings of a lab share them."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from expricing_lite.labs.frame import Choice, Lab, Slider
from expricing_lite.labs.frame.lab import Settings
from expricing_lite.labs.frame.page import State, state_of

from ..showings import Showing

FRONT = "exponential-pricing"
# The main labs of lessons 00, 02 to 06 and 10, whose first three controls are ε, B and m.
MAIN = {
    FRONT,
    "loss-in-revenue",
    "excess-allocation",
    "waterfall",
    "prices-under-a-learned-plan",
    "prices-on-the-hard-instance",
}
WHOLE_UP_TO = 150  # settings; about what one control at a time comes to
DRAWS = 3
# A frame of these takes a second or so, and their presets get no lines of their own.
SLOW = {"contest", "ladder"}

Box = list[list[int]]  # every combination of these positions is drawn

_WHOLE = "Every setting of this lab was drawn ahead."
_LINES = "Drawn ahead: the settings that the text asks for, and one control at a time from {}."
_SLIDERS = "Drawn ahead: every ε, B and m together, and the other controls one at a time."
_THIN = "This is a trial build, with a few settings of each control, one control at a time."


@dataclass(frozen=True)
class Grid:
    """`lab` offers only what the site has, so the page can list its controls as they are."""

    lab: Lab
    boxes: list[Box]
    note: str
    has_links: bool = True  # a thin grid lacks most of what the text links to

    def states(self) -> set[State]:
        return {state for box in self.boxes for state in itertools.product(*box)}


def grid(showings: Sequence[Showing], thin: bool = False) -> Grid:
    starts = [showing.start for showing in showings]
    lab = showings[0].lab.offering(*starts)
    bare = thin and lab.name != FRONT
    lab.presets = {} if bare else lab.presets
    presets = [start | dict(moves) for start in starts for moves in lab.presets.values()]
    asked = [(s.start, s.start | link.changes) for s in showings for link in s.links if not bare]
    anchors = [*starts, *presets, *(goal for _, goal in asked)]
    lab.controls = {
        key: _offered(control, [anchor[key] for anchor in anchors], thin)
        for key, control in lab.controls.items()
    }
    ranges = [list(range(len(control.values))) for control in lab.controls.values()]

    def point(settings: Settings) -> Box:
        return [[int(position)] for position in state_of(lab, settings)]

    centres = list(map(point, starts if thin or lab.name in SLOW else starts + presets))
    boxes = [[*at[:n], whole, *at[n + 1 :]] for at in centres for n, whole in enumerate(ranges)]
    boxes += map(point, anchors)
    if thin:
        return Grid(lab, _distinct(boxes), _THIN, has_links=not bare)
    boxes += [_way(lab, point(start), point(goal)) for start, goal in asked]
    if lab.random:
        boxes += [[*at[:-1], [at[-1][0] + n for n in range(DRAWS)]] for at in centres]
    note = _LINES.format("the start" if lab.name in SLOW else "the start or a preset")
    small = math.prod(map(len, ranges)) <= WHOLE_UP_TO or len(ranges) == 1
    together = len(ranges) if small and lab.name not in SLOW else 3 * (lab.name in MAIN)
    if together:
        boxes += [[*ranges[:together], *point(start)[together:]] for start in starts]
        note = _WHOLE if together == len(ranges) else _SLIDERS
    return Grid(lab, _distinct(boxes), note)


def _way(lab: Lab, start: Box, goal: Box) -> Box:
    """What a reader passes who follows the text by hand, in any order, and then presses Play."""
    box = []
    for control, (here,), (there,) in zip(lab.controls.values(), start, goal, strict=False):
        between = range(min(here, there), max(here, there) + 1)
        passed = {"steps": range(len(control.values)), "slider": between}
        box.append(sorted(passed.get(control.kind, {here, there})))
    if math.prod(map(len, box)) > WHOLE_UP_TO:  # then just each control's two ends
        box = [sorted({*here, *there}) for here, there in zip(start, goal, strict=True)]
    return box + goal[len(box) :]


def _distinct(boxes: list[Box]) -> list[Box]:
    return list({repr(box): box for box in boxes}.values())


def _offered(control: Any, needed: list[Any], thin: bool) -> Slider:
    if not isinstance(control, Slider):  # a line to type in becomes a list of its examples
        texts = list(dict.fromkeys([*needed, control.default, *control.examples]))
        control = Choice(control.label, control.default, texts)
    if not thin:
        return control
    values = list(control.values)
    place = values.index(needed[0])
    beside = values[place - 1] if place else values[min(1, len(values) - 1)]
    kept = [*needed, beside, control.default]
    return replace(control, values=[value for value in values if value in kept])
