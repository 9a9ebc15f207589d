"""A form that puts a user's sample and live log through the comparison of lesson 11."""

import warnings
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import PurePath
from typing import Any, NamedTuple

import ipywidgets as widgets
import numpy as np
from IPython.display import display

from .._checks import Floats, as_budgets
from .._table import Table, as_html, number
from ..instances.logs import example_pair, read_log, read_pair
from ..instances.logs.text import read_bytes
from ..model import Requests
from ..policies.compare import Comparison, Policy, compare
from ..policies.lineup import lineup
from ..saving import LAB_MARK, WIDGET_VIEW
from .frame.canvas import Canvas
from .frame.worker import in_turn
from .scoreboard import CAPTION, draw_comparison

ROLES = ("sample", "live")
_STYLE = {"description_width": "initial"}


class _File(NamedTuple):
    name: str
    content: bytes


def parse_budgets(text: str, sample: Requests) -> Floats:
    """A percentage of the sample's demand, one number for every resource, or one for each."""
    words = text.strip().removesuffix("%").split()
    percent = text.strip().endswith("%")
    try:
        amounts = [float(word) for word in words]
    except ValueError:
        amounts = []
    if not amounts or (percent and len(amounts) > 1):
        raise ValueError(
            f"budgets is {text!r}; write a share of the sample's demand, such as 30%, or one "
            f"number, or {sample.m} numbers with spaces between them and no commas"
        )
    budgets = as_budgets(amounts[0] if len(amounts) == 1 else amounts, sample.m)
    return budgets / 100 * _demand(sample) if percent else budgets


def _demand(log: Requests) -> Floats:
    """The most that the log's requests could use of each resource."""
    return log.consumption.max(axis=1).sum(axis=0)


class OwnLogs:
    """Starts on the example pair. `pair` and `result` are the last that were read and computed.

    Nothing is replaced until its successor has worked, so a mistake costs only its message.
    """

    def __init__(self, policies: Mapping[str, Policy] | None = None) -> None:
        self._policies = lineup() if policies is None else policies
        self.pair = read_pair(*example_pair())
        self._origin = "the example pair"
        self._accepted: dict[str, _File] = {}
        self._refused: dict[str, _File] = {}  # kept, since another reading option may mend them
        self._canvas = Canvas(2)

        self.uploads = {role: widgets.FileUpload(description=f"Upload {role}") for role in ROLES}
        self.paths = {role: _text(f"or path of {role}") for role in ROLES}
        # Enter on an unchanged path is no event, and a mended file keeps its path.
        self.rereads = {role: widgets.Button(description=f"Reread {role}") for role in ROLES}
        self.budgets = _text("budgets", "30%")
        self.options = {
            "decimal": _list("decimal mark", {"point": ".", "comma": ","}),
            "day_first": _list("dates", {"day first": True, "month first": False}),
            "encoding": _text("encoding"),
            "ignore": _text("ignore columns (a, b)"),
        }
        self.message = widgets.HTML().add_class("ep-logs-message")
        self.image = widgets.Image(format="png", layout={"width": "100%", "max_width": "1080px"})
        self.image.add_class("ep-logs-picture")
        self.tables = widgets.HTML().add_class("ep-logs-tables")

        for role in ROLES:
            self.uploads[role].add_class(f"ep-upload-{role}").layout.width = "180px"
            self.paths[role].add_class(f"ep-path-{role}")
            self._on(self.uploads[role], partial(self._take_upload, role))
            self._on(self.paths[role], partial(self._take_path, role))
            self.rereads[role].on_click(partial(self._attempt, partial(self._take_path, role)))
        for option in self.options.values():
            self._on(option, self._read_again)
        self._on(self.budgets.add_class("ep-budgets"), self._compare)
        self._say(self._compare())

    def show(self) -> None:
        """Three outputs. The picture and the tables carry a still version, as a lab's do."""
        rows = [[self.uploads[role], self.paths[role], self.rereads[role]] for role in ROLES]
        rows += [list(self.options.values()), [self.budgets]]
        lines = [widgets.Box(row, layout={"flex_flow": "row wrap"}) for row in rows]
        form = widgets.VBox([*lines, self.message]).add_class("ep-logs")
        mark = {LAB_MARK: True}
        picture = {"image/png": bytes(self.image.value), "text/plain": CAPTION}
        tables = {"text/html": self.tables.value, "text/plain": self._plain}
        display(_live(form), metadata=mark, raw=True)
        alt = {"image/png": {"alt": CAPTION}}
        display(picture | _live(self.image), metadata=mark | alt, raw=True)
        display(tables | _live(self.tables), metadata=mark, raw=True)

    def _on(self, widget: widgets.Widget, action: Callable[[], str]) -> None:
        widget.observe(partial(self._attempt, action), "value")

    def _attempt(self, action: Callable[[], str], _event: object) -> None:
        self._say("Working…")
        try:
            self._say(action())
        # A student's own policy may raise anything, and a callback's traceback is never seen.
        except (Exception, KeyboardInterrupt) as error:
            kind = "" if isinstance(error, ValueError) else f"{type(error).__name__}: "
            said = " ".join([f"{kind}{error}.", *getattr(error, "__notes__", ())])
            text = as_html(f"{said} The result below is unchanged.")
            self.message.value = f'<div role="alert"><b>⚠</b> {text}</div>'

    def _say(self, text: str) -> None:
        self.message.value = f'<div role="status">{as_html(text)}</div>'

    def _take_upload(self, role: str) -> str:
        if not self.uploads[role].value:
            return "No file was chosen."
        upload = self.uploads[role].value[-1]
        self._accept(role, _File(upload["name"], bytes(upload["content"])))
        return self._pair_up()

    def _take_path(self, role: str) -> str:
        path = self.paths[role].value.strip().strip("\"'")  # a file manager's copy has quotes
        if not path:
            return "Type a path, then press Enter."
        try:
            content = read_bytes(path)
        except ValueError as error:
            raise ValueError(f"{path}: {error}") from None
        self._accept(role, _File(PurePath(path).name, content))
        return self._pair_up()

    def _read_again(self) -> str:
        faults = []
        for role, file in list(self._refused.items()):
            try:
                self._accept(role, file)
            except ValueError as error:
                faults.append(str(error))
        if faults:
            raise ValueError(". ".join(faults))
        return self._pair_up()

    def _accept(self, role: str, file: _File) -> None:
        self._refused[role] = file
        try:
            read_log(file.content, **self._reading())
        except ValueError as error:
            cause = str(error).removeprefix("the log: ")
            raise ValueError(f"{file.name}, given as {role}: {cause}") from None
        self._accepted[role] = self._refused.pop(role)

    def _pair_up(self) -> str:
        if missing := [role for role in ROLES if role not in self._accepted]:
            read = "".join(f"Read {file.name}. " for file in self._accepted.values())
            return f"{read}Now give the {' and the '.join(missing)} log."
        sample, live = (self._accepted[role] for role in ROLES)
        self.pair = read_pair(sample.content, live.content, **self._reading())
        self._origin = f"{sample.name} and {live.name}"
        return self._compare()

    def _reading(self) -> dict[str, Any]:
        chosen = {name: widget.value for name, widget in self.options.items()}
        ignore = [name.strip() for name in chosen["ignore"].split(",") if name.strip()]
        return chosen | {"encoding": chosen["encoding"].strip() or None, "ignore": ignore}

    def _compare(self) -> str:
        budgets = parse_budgets(self.budgets.value, self.pair[0])
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            result = compare(self._policies, self.pair, budgets)
        in_turn(lambda: setattr(self.image, "value", self._canvas.png(draw_comparison, result)))
        self.result: Comparison = result

        sample, live = self.pair
        title = f"From {self._origin}: {sample.n:,} requests in the sample, and {live.n:,} live."
        columns = np.column_stack([budgets, _demand(sample), _demand(live)])
        rows = zip(sample.resources or (), columns, strict=True)
        stock = Table(
            ("resource", "budget", "demand in the sample", "live demand"),
            [(name, *map(number, amounts)) for name, amounts in rows],
        )
        self._plain = f"{title}\n\n{result!r}\n\n{stock!r}"
        html = f"<p>{as_html(title)}</p>{result._repr_html_()}{stock._repr_html_()}"
        self.tables.value = f'<div class="jp-RenderedHTMLCommon">{html}</div>'
        notes = dict.fromkeys(f" Note: {warning.message}." for warning in caught)
        return f"Showing {self._origin}." + "".join(notes)


def _text(label: str, value: str = "") -> widgets.Text:
    return widgets.Text(value, description=label, continuous_update=False, style=_STYLE)


def _list(label: str, choices: dict[str, object]) -> widgets.Dropdown:
    options = [("work it out", None), *choices.items()]
    return widgets.Dropdown(
        options=options, description=label, style=_STYLE, layout={"width": "220px"}
    )


def _live(widget: widgets.Widget) -> dict[str, Any]:
    return {WIDGET_VIEW: widget._repr_mimebundle_()[WIDGET_VIEW]}
