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
import ipywidgets
import traitlets
from cachetools import LRUCache

from .canvas import Canvas
from .lab import Lab, Settings
from .page import State, assets, describe, frame_of, settings_at, state_of
from .still import HINT, Still, display_widget

# The latest drawings of all the labs. Slow work waits here between two questions.
_CANVASES: MutableMapping[tuple[Lab, State], Canvas] = LRUCache(8)


class LiveLab(anywidget.AnyWidget):
    _esm = assets("view.js", "motion.js", "kernel.js")
    _css = assets("theme.css", "lab.css")
    spec = traitlets.Dict().tag(sync=True)
    left_at: Any = traitlets.List().tag(sync=True)  # the state at which a second view opens
    first_page = traitlets.Unicode().tag(sync=True)  # any other page has been reloaded

    def __init__(self, lab: Lab, settings: Settings) -> None:
        self._lab, self._still = lab, Still(lab.name, HINT if lab.controls else "")
        self._last_answer: dict[str, Any] = {}
        self._rest(start := state_of(lab, settings))
        super().__init__(spec=describe(lab, settings), left_at=start)
        self.on_msg(self._answer)

    def _answer(self, _: object, question: dict[str, Any], __: object) -> None:
        """A page that hears nothing asks again, and then gets the same answer."""
        if self._last_answer.get("id") != question["id"]:
            self._last_answer = {"id": question["id"]} | self._do(question)
        self.send(self._last_answer)

    def _do(self, question: dict[str, Any]) -> dict[str, Any]:
        state = tuple(question["state"])
        try:
            if question["task"] == "draw":
                return self._draw(state, question["patience"])
            return self._save(state) if question["task"] == "save" else self._rest(state)
        except (Exception, KeyboardInterrupt) as error:
            return {"error": f"{type(error).__name__}: {error}"}

    def _canvas(self, state: State, seconds: float = float("inf")) -> Canvas:
        key = self._lab, state
        # It is out of the cache while it works, so that work which fails is never taken up again.
        canvas = _CANVASES.pop(key, None) or self._lab.begin(settings_at(self._lab, state))
        if not canvas.done:
            canvas.work(seconds)
        _CANVASES[key] = canvas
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

    def _rest(self, state: State) -> dict[str, Any]:
        canvas, caption = self._canvas(state), self._lab.caption_at(settings_at(self._lab, state))
        self._still.put(canvas.picture("png"), caption, canvas.verdict)
        return {}

    def _save(self, state: State) -> dict[str, Any]:
        names = (Path(f"{self._lab.name}-{copy}.png") for copy in count(1))
        self._canvas(state).save(path := next(name for name in names if not name.exists()))
        return {"note": f"Saved as {path}, beside the notebook."}


def show(lab: Lab, settings: Settings) -> None:
    widget = LiveLab(lab, settings)
    _, metadata = widget._repr_mimebundle_() or (None, None)  # Colab needs anywidget's own
    # Jupyter marks a plain box when its kernel has gone, and lab.css then shows the still again.
    display_widget(ipywidgets.VBox([widget], layout={"overflow": "visible"}), metadata)
