"""A live lab in a notebook. Its page, kernel.js, asks for one picture at a time, and gets an SVG.

The cell also holds a plain picture, which the page hides while it works. That one follows the
controls, so that a saved notebook shows the lab as it was left.
"""

import time
from collections.abc import MutableMapping
from itertools import count
from pathlib import Path
from typing import Any

import anywidget
import traitlets
from cachetools import LRUCache

from .canvas import Canvas
from .lab import Lab, Settings
from .page import State, assets, describe, frame_of, settings_at, state_of
from .still import HINT, Still, display_widget


class LiveLab(anywidget.AnyWidget):
    _esm = assets("view.js", "motion.js", "kernel.js")
    _css = assets("theme.css", "lab.css")
    spec = traitlets.Dict().tag(sync=True)
    left_at = traitlets.List().tag(sync=True)  # the state at which a second view opens
    first_page = traitlets.Unicode().tag(sync=True)  # any other page has been reloaded

    def __init__(self, lab: Lab, settings: Settings) -> None:
        self._lab, self._still = lab, Still(lab.name, HINT)
        self._canvases: MutableMapping[State, Canvas] = LRUCache(3)  # slow work waits here
        self._notes: dict[str, str] = {}
        self._rest(start := state_of(lab, settings))
        super().__init__(spec=describe(lab, settings), left_at=start)
        self.on_msg(self._answer)

    def _answer(self, _: object, question: dict[str, Any], __: object) -> None:
        """A page that hears nothing asks again, so every question is safe to repeat."""
        state, answer = tuple(question["state"]), {}
        try:
            if question["task"] == "draw":
                answer = self._draw(state, question["patience"])
            elif question["task"] == "save":
                answer = {"note": self._save(state, question["id"])}
            else:
                self._rest(state)
        except (Exception, KeyboardInterrupt) as error:
            self._canvases.pop(state, None)
            interrupted = isinstance(error, KeyboardInterrupt)
            answer = {"error": f"{type(error).__name__}: {error}", "interrupted": interrupted}
        self.send({"id": question["id"], **answer})

    def _canvas(self, state: State, seconds: float = float("inf")) -> Canvas:
        if state not in self._canvases:
            self._canvases[state] = self._lab.begin(settings_at(self._lab, state))
        if not (canvas := self._canvases[state]).done:
            canvas.work(seconds)
        return canvas

    def _draw(self, state: State, patience: float) -> dict[str, Any]:
        """If the work outlasts the page's patience, send its progress and what is drawn so far."""
        began = time.monotonic()
        canvas = self._canvas(state, patience)
        answer: dict[str, Any] = {} if canvas.done else {"progress": canvas.share_done}
        if canvas.done or all(ax.has_data() for ax in canvas.axes):
            answer["frame"] = frame_of(self._lab, settings_at(self._lab, state), canvas)
            answer["svg"] = canvas.picture("svg").decode()
        return answer | {"seconds": time.monotonic() - began}

    def _rest(self, state: State) -> None:
        canvas, caption = self._canvas(state), self._lab.caption_at(settings_at(self._lab, state))
        self._still.put(canvas.picture("png"), caption, canvas.verdict)

    def _save(self, state: State, question: str) -> str:
        if question not in self._notes:
            names = (Path(f"{self._lab.name}-{copy}.png") for copy in count(1))
            path = next(name for name in names if not name.exists())
            self._canvas(state).save(path)
            self._notes[question] = f"Saved as {path}, beside the notebook."
        return self._notes[question]


def show(lab: Lab, settings: Settings) -> None:
    if not lab.controls and not lab.random and len(lab.widths) == 1:
        canvas = lab.canvas()
        Still(lab.name).put(canvas.picture("png", dpi=150), lab.caption, canvas.verdict)
        return
    widget = LiveLab(lab, settings)
    _, metadata = widget._repr_mimebundle_() or (None, None)  # Colab needs anywidget's own
    display_widget(widget, metadata)
