"""A lab in a notebook: a plain picture and its notes, which a live page hides while it works.

The picture follows the controls, so a saved notebook holds it as it was left. The live page rides
on standard widgets, so the server needs nothing of ours: it types its questions into a hidden
text box, and reads the answers from a hidden block of HTML. Every view of the cell shares the two,
so either message can be lost, and the page asks again until it hears.
"""

import json
from collections.abc import Mapping
from functools import cache
from html import escape
from typing import Any
from uuid import uuid4

import ipywidgets as widgets
from IPython import get_ipython
from IPython.display import display
from traitlets import Unicode

from ...saving import LAB_MARK, WIDGET_VIEW
from .definition import Definition
from .page import describe, state_of
from .render import Frame
from .session import Session
from .still import Still, asset
from .symbols import for_page

# A script that arrives as a widget's HTML is not run, but the handler of a failed image is.
_START = """<img hidden src="data:," onerror="const script = document.createElement('script');
script.text = this.previousSibling.text; this.replaceWith(script)">"""
_SHOWINGS: list["Showing"] = []


class _Questions(widgets.Text):
    # An echo would busy the server and the browser just as the kernel sets to work.
    value = Unicode().tag(sync=True, echo_update=False)


class Showing:
    def __init__(self, lab: Definition, settings: Mapping[str, Any]) -> None:
        self._lab = lab
        self._cell, self._run = _running_cell()
        self._session = Session(lab, self._follow)
        self._state = state_of(lab, settings)
        self._first_page: str | None = None
        self._saved: dict[str, dict[str, Any]] = {}  # answers that must not be worked out twice
        self._still = Still(lab.caption, hint=bool(lab.controls), lab=lab.name)
        self._follow(settings, self._session.frame(settings))

        spec = escape(json.dumps(describe(lab, settings) | {"showing": uuid4().hex}))
        page = f'<div class="ep-lab" hidden data-spec="{spec}"></div>{_page_code()}{_START}'
        self._questions, self._answers = _Questions(), widgets.HTML()
        self._questions.observe(self._answer, "value")
        parts = [widgets.HTML(page), self._questions, self._answers]
        for part, name in zip(parts, ("ep-page", "ep-questions", "ep-answers"), strict=True):
            part.add_class(name)
        self._box = widgets.VBox(parts).add_class("ep-wired")
        display(widget_bundle(self._box), metadata={LAB_MARK: True}, raw=True)

    def close(self) -> None:
        self._session.close()
        for widget in (self._box, *self._box.children):
            for part in (widget.layout, getattr(widget, "style", None), widget):
                if part is not None:
                    part.close()

    def replaces(self, other: "Showing") -> bool:
        """Whether the other came from an earlier run of the same cell."""
        return self._cell is not None and self._cell == other._cell and self._run != other._run

    def _answer(self, change: Mapping[str, Any]) -> None:
        question = json.loads(change["new"])
        self._first_page = self._first_page or question["page"]
        answer: dict[str, Any] = {"to": question["number"], "try": question["try"]}
        if "hello" in question:
            answer |= {"state": self._state, "reloaded": question["page"] != self._first_page}
        else:
            self._state = question.get("want") or question.get("shown") or self._state
            answer |= self._saved.get(question["number"]) or self._session.answer(question)
            if "note" in answer:
                self._saved[question["number"]] = {"note": answer["note"]}
        self._answers.value = escape(json.dumps(answer), quote=False)

    def _follow(self, settings: Mapping[str, Any], frame: Frame) -> None:
        caption = for_page(self._lab.caption_at(settings))
        self._still.put(frame.png, frame.alt, frame.verdict, caption)


def show(lab: Definition, settings: Mapping[str, Any]) -> None:
    _watch_cells()
    showing = Showing(lab, settings)
    for old in [old for old in _SHOWINGS if showing.replaces(old)]:
        old.close()
        _SHOWINGS.remove(old)
    _SHOWINGS.append(showing)


def widget_bundle(widget: widgets.Widget) -> dict[str, Any]:
    """Written out, because ipywidgets 7 and 8 have no common way to ask for it."""
    return {WIDGET_VIEW: {"version_major": 2, "version_minor": 0, "model_id": widget.model_id}}


def _running_cell() -> tuple[object, object]:
    """What names the cell that is running, and what names this run of it. A callback has none."""
    request = getattr(get_ipython(), "parent_header", None)
    if not request or request["header"]["msg_type"] != "execute_request":
        return None, None
    about = request.get("metadata", {})
    cell = about.get("cellId") or about.get("colab", {}).get("cell_id")
    return cell or request["content"].get("code"), request["header"]["msg_id"]


@cache
def _watch_cells() -> None:
    if (shell := get_ipython()) is not None:
        shell.events.register("pre_run_cell", Session.cell_starts)
        shell.events.register("post_run_cell", Session.cell_ends)
        if _running_cell()[1] is not None:
            Session.cell_starts()


@cache
def _page_code() -> str:
    script = asset("view.js") + asset("motion.js") + asset("kernel.js")
    return f"<style>{asset('theme.css')}{asset('lab.css')}</style><script>{{{script}}}</script>"
