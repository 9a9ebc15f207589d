"""Which settings of a lab are drawn."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from expricing_lite.labs.frame import Choice, Lab, Slider
from expricing_lite.labs.frame.page import settings_at, state_of

MAIN = "exponential-pricing"
WHOLE_UP_TO = 100  # settings; about what one control at a time comes to
DRAWS = 3
# A frame of these takes a second or so, and their presets get no lines of their own.
SLOW = {"contest", "ladder"}

Box = list[list[int]]  # every combination of these positions is drawn

_WHOLE = "Every setting of this lab was drawn ahead."
_LINES = "Drawn ahead one control at a time, from {}: moving a second control puts the first back."
_SLIDERS = "Drawn ahead: every ε, B and m together, and the lists one at a time from a preset."
_THIN = "This is a trial build, with a few settings of each control, one control at a time."


@dataclass(frozen=True)
class Grid:
    """`lab` offers only what the site has, so the page can list its controls as they are."""

    lab: Lab
    start: Mapping[str, Any]
    lines: list[Box]  # what a reader meets first
    rest: list[Box]
    note: str

    def settings(self, boxes: Sequence[Box]) -> Iterator[dict[str, Any]]:
        """In the order in which site.js numbers them."""
        for box in boxes:
            for state in itertools.product(*box):
                yield settings_at(self.lab, state)


def grid(lab: Lab, start: Mapping[str, Any], thin: bool = False) -> Grid:
    lab = lab.offering(start)
    if thin and lab.name != MAIN:
        lab = replace(lab, presets={})
    anchors = [start, *(lab.settings(**moves) for moves in lab.presets.values())]
    lab = replace(lab, controls=[_offered(control, anchors, thin) for control in lab.controls])
    # Spelt out, because a default that a thin control has dropped would no longer pass.
    lab = replace(lab, presets=dict(zip(lab.presets, anchors[1:], strict=True)))
    points = [[[int(place)] for place in state_of(lab, anchor)] for anchor in anchors]
    ranges = [list(range(len(control.values))) for control in lab.controls]  # type: ignore[attr-defined]

    centres = points[:1] if thin or lab.name in SLOW else points
    lines = [[*at[:n], whole, *at[n + 1 :]] for at in centres for n, whole in enumerate(ranges)]
    if lab.random and not thin:
        lines += [[*at[:-1], [at[-1][0] + n for n in range(DRAWS)]] for at in centres]
    lines += points
    if thin:
        return Grid(lab, start, lines, [], _THIN)
    if lab.name == MAIN:
        sliders = len([control for control in lab.controls if control.kind == "slider"])
        return Grid(lab, start, lines, [[*ranges[:sliders], *points[0][sliders:]]], _SLIDERS)
    small = math.prod(map(len, ranges)) <= WHOLE_UP_TO and lab.name not in SLOW
    if small or len(ranges) == 1:
        everything = [*ranges, *points[0][len(ranges) :]]
        return Grid(lab, start, [*lines, everything], [], _WHOLE)
    origin = "the start or a preset" if len(centres) > 1 else "the start"
    return Grid(lab, start, lines, [], _LINES.format(origin))


def _offered(control: Any, anchors: Sequence[Mapping[str, Any]], thin: bool) -> Slider:
    needed = [anchor[control.name] for anchor in anchors]
    if not isinstance(control, Slider):  # a line to type in becomes a list of its examples
        texts = list(dict.fromkeys([*needed, *control.examples]))
        control = Choice(control.name, control.label, control.default, texts)
    if not thin:
        return control
    values = list(control.values)
    place = values.index(needed[0])
    needed.append(values[place - 1] if place else values[min(1, len(values) - 1)])
    return replace(control, values=[value for value in values if value in needed])
