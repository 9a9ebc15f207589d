"""A lab at one setting, as a page shows it: the picture, its words, and what moves in it."""

import gc
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from ... import progress
from . import motion
from .canvas import Canvas
from .definition import Definition
from .memory import Store
from .symbols import for_speech

_CANVASES = Store(64 * 2**20)


@dataclass(frozen=True)
class Frame:
    png: bytes
    verdict: str  # as HTML
    alt: str
    motion: list[dict[str, Any]]


def frames(
    lab: Definition, settings: Mapping[str, Any], scale: float = 1, *, small: bool = True
) -> Iterator[Frame]:
    """One frame, or better and better ones if `compute` yields. Draw on one thread at a time."""
    for data in lab.stages(settings):
        progress.report()
        canvas = _canvas(lab, scale)
        png = canvas.png(lab.draw, data, small=small)
        verdict = lab.verdict(data) if lab.verdict else None
        alt = for_speech(f"{lab.caption_at(settings)} {verdict.seen if verdict else ''}".strip())
        yield Frame(png, verdict.html() if verdict else "", alt, motion.describe(canvas.axes))


def _canvas(lab: Definition, scale: float) -> Canvas:
    key = lab.draw, lab.widths or lab.panels, scale
    if (canvas := _CANVASES.get(key)) is None:
        canvas = Canvas(lab.widths or lab.panels, scale)
        if _CANVASES.used + canvas.nbytes > _CANVASES.limit:
            _CANVASES.clear()
            gc.collect()  # a figure is full of cycles, which would keep its pixels for long
        _CANVASES.put(key, canvas, canvas.nbytes)
    return canvas
