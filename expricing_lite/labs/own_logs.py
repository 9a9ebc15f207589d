"""A form that puts a user's sample and live log through the comparison of lesson 11."""

import ast
import warnings
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import ipywidgets as widgets
import numpy as np
from IPython.display import DisplayHandle

from .._support.arrays import Floats
from .._support.table import Table, as_html, number
from ..instances.logs import example_pair, read_pair
from ..model import Requests, budgets_for, check_one_budget
from ..policies.compare import Policy, compare
from ..policies.lineup import lineup
from .frame.still import Still, display_widget
from .scoreboard import picture_of

ROLES = ("sample", "live")


def parse_arguments(text: str) -> dict[str, Any]:
    """The reader's arguments, written as its errors print them."""
    try:
        call = ast.parse(f"read({text})", mode="eval").body
        if isinstance(call, ast.Call) and not call.args:
            return {str(each.arg): ast.literal_eval(each.value) for each in call.keywords}
    except (SyntaxError, ValueError):
        pass
    raise ValueError(f"the arguments are {text!r}; write them as value='fare', resources=['seats']")


def parse_budgets(text: str, sample: Requests) -> Floats:
    """A percentage of the sample's demand, one number for all, one for each, or a dict by name."""
    text = text.strip()
    try:
        amounts: Any = (
            ast.literal_eval(text) if "{" in text else [*map(float, text.rstrip("%").split())]
        )
    except (SyntaxError, ValueError):
        amounts = []
    if not amounts or (text.endswith("%") and len(amounts) > 1):
        raise ValueError(
            f"budgets is {text!r}; write a share of the sample's demand, such as 30%, or one "
            f"number, or {sample.m} with spaces between them, or names as in {{'seats': 120}}"
        )
    if isinstance(amounts, list) and len(amounts) == 1:
        check_one_budget(sample)
        amounts = amounts[0] * (demand(sample) / 100 if text.endswith("%") else 1)
    return budgets_for(sample, amounts)


def demand(log: Requests) -> Floats:
    """The most that the log's requests could use of each resource."""
    return log.consumption.max(axis=1).sum(axis=0)


class OwnLogs:
    """Starts on the example pair. `pair` and `result` are the last that were read and computed.

    Nothing is replaced until its successor has worked, so a mistake costs only its message.
    """

    def __init__(self, policies: Mapping[str, Policy] | None = None) -> None:
        self._policies = lineup() if policies is None else policies
        self._files: dict[str, tuple[str, bytes | str]] = {}  # a name, and the content or a path
        self._outputs: tuple[Still, DisplayHandle] | None = None
        self.pair, self._origin = read_pair(*example_pair(), resources="all"), "the example pair"
        self._doubts: list[str] = []  # the reader's warnings about `pair`

        self.uploads = {role: widgets.FileUpload(description=f"Upload {role}") for role in ROLES}
        self.paths = {role: _text(f"or path of {role}", f"ep-path-{role}") for role in ROLES}
        self.arguments = _text("arguments", "ep-arguments")
        self.arguments.placeholder = "value='fare', resources=['seats']"
        self.budgets = _text("budgets", "ep-budgets", "30%")
        # Enter on an unchanged path is no event, and a mended file keeps its path.
        self.reread = widgets.Button(description="Read again")
        self.message = widgets.HTML().add_class("ep-logs-message")

        for role in ROLES:
            self.uploads[role].add_class(f"ep-upload-{role}").layout.width = "180px"
            self._on(self.uploads[role], partial(self._take_upload, role))
            self._on(self.paths[role], partial(self._take_path, role))
        self._on(self.arguments, self._read)
        self._on(self.budgets, self._compare)
        self.reread.on_click(partial(self._attempt, self._read))
        self._say(self._compare())

    def show(self) -> None:
        """The form, and under it the result as plain outputs, which a saved notebook keeps."""
        rows = [[self.uploads[role], self.paths[role]] for role in ROLES]
        rows += [[self.arguments], [self.budgets, self.reread], [self.message]]
        display_widget(widgets.VBox([widgets.HBox(row) for row in rows]))
        self._outputs = Still(), DisplayHandle()
        self._put(first=True)

    def _put(self, first: bool = False) -> None:
        if self._outputs:
            (still, handle), picture = self._outputs, picture_of(self.result)
            still.put(picture.canvas().picture("png", dpi=150), picture.caption)
            (handle.display if first else handle.update)(self.tables, raw=True)

    def _on(self, widget: widgets.Widget, action: Callable[[], str]) -> None:
        widget.observe(partial(self._attempt, action), "value")

    def _attempt(self, action: Callable[[], str], _event: object) -> None:
        self._say("Working…")
        try:
            self._say(action())
        # A student's own policy may raise anything, and a callback's traceback is never seen.
        except (Exception, KeyboardInterrupt) as error:
            kind = "" if isinstance(error, ValueError) else f"{type(error).__name__}: "
            said = " ".join([f"⚠ {kind}{error}.", *getattr(error, "__notes__", ())])
            self._say(f"{said} The result below is unchanged.", "alert")

    def _say(self, text: str, role: str = "status") -> None:
        self.message.value = f'<div role="{role}">{as_html(text)}</div>'

    def _take_upload(self, role: str) -> str:
        files = self.uploads[role].value
        if isinstance(files, dict):  # ipywidgets 7, which Colab has
            files = [{"name": name, **file} for name, file in files.items()]
        if files:
            self._files[role] = files[-1]["name"], bytes(files[-1]["content"])
        return self._read()

    def _take_path(self, role: str) -> str:
        if path := self.paths[role].value.strip().strip("\"'"):  # a file manager's copy has quotes
            self._files[role] = path, path
        return self._read()

    def _read(self) -> str:
        arguments = parse_arguments(self.arguments.value)
        if missing := [role for role in ROLES if role not in self._files]:
            return f"Now give the {' and the '.join(missing)} log."
        names, sources = zip(*(self._files[role] for role in ROLES), strict=True)
        with warnings.catch_warnings(record=True, action="always", category=UserWarning) as caught:
            self.pair = read_pair(*sources, **arguments)
        self._doubts = [f"⚠ In {each.message}." for each in caught if each.category is UserWarning]
        self._origin = " and ".join(names)
        return self._compare()

    def _compare(self) -> str:
        sample, live = self.pair
        budgets = parse_budgets(self.budgets.value, sample)
        self.result = compare(self._policies, self.pair, budgets)
        title = f"From {self._origin}: {sample.n:,} requests in the sample, and {live.n:,} live."
        causes = {name: why.split(";")[0] for name, why in self.result.refused.items()}  # no mends
        refused = [f"⚠ “{name}” could not run: {why}." for name, why in causes.items()]
        lines = [title, *self._doubts, *refused]
        amounts = np.column_stack([budgets, demand(sample), demand(live)])
        rows = zip(sample.resources or (), amounts, strict=True)
        stock = Table(
            ("resource", "budget", "demand in the sample", "live demand"),
            [(name, *map(number, row)) for name, row in rows],
        )
        html = "".join(f"<p>{as_html(line)}</p>" for line in lines)
        html += self.result._repr_html_() + stock._repr_html_()
        self.tables = {
            "text/html": f'<div class="ep-logs-tables">{html}</div>',
            "text/plain": "\n\n".join([*lines, repr(self.result), repr(stock)]),
        }
        self._put()
        return " ".join([f"Showing {self._origin}.", *lines[1:]])


def _text(label: str, mark: str, value: str = "") -> widgets.Text:
    looks = {"style": {"description_width": "initial"}, "layout": {"width": "min(36em, 100%)"}}
    return widgets.Text(value, description=label, continuous_update=False, **looks).add_class(mark)
