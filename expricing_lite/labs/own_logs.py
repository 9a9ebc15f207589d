"""A form that puts a user's sample and live log through the comparison of lesson 11."""

import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import PurePath
from typing import Any, NamedTuple

import ipywidgets as widgets
import numpy as np
from IPython.display import display

from .._support.arrays import Floats, as_budgets
from .._support.table import Table, as_html, number
from ..instances.logs import example_pair, read_log, read_pair
from ..instances.logs.sources import read_bytes
from ..model import Requests
from ..policies.compare import Comparison, Policy, compare
from ..policies.lineup import lineup
from ..saving import LAB_MARK
from .frame.canvas import Canvas
from .frame.notebook import widget_bundle
from .frame.still import Still
from .frame.worker import in_turn
from .scoreboard import CAPTION, draw_comparison

ROLES = ("sample", "live")
_STYLE = {"description_width": "initial"}
_HIDE_STILL = """<style>
.jp-OutputArea-child:is(:has(+ * .ep-logs), :has(+ * + * .ep-logs)) { display: none }
.ep-logs-picture { filter: var(--ep-filter) }
</style>"""
_LISTS = ("resources", "ignore")
# The reader's options, three to a line. A label starts as the reader's messages spell it.
_COLUMN_LINES = (
    {"value": "value column", "time": "time column", "request": "request column"},
    {"resources": "resources (a, b)", "ignore": "ignore (a, b)", "sheet": "sheet"},
    {"resource": "resource (long form)", "amount": "amount column", "option": "option column"},
)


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
        self._doubts: list[str] = []  # the reader's warnings about `pair`
        self._accepted: dict[str, _File] = {}
        self._refused: dict[str, _File] = {}  # kept, since another reading option may mend them
        self._canvas = Canvas(2, scale=2)
        self._still: Still | None = None

        self.uploads = {role: widgets.FileUpload(description=f"Upload {role}") for role in ROLES}
        self.paths = {role: _text(f"or path of {role}") for role in ROLES}
        # Enter on an unchanged path is no event, and a mended file keeps its path.
        self.rereads = {role: widgets.Button(description=f"Reread {role}") for role in ROLES}
        self.budgets = _text("budgets", "30%")
        self.options = {
            "decimal": _list("decimal mark", {"point": ".", "comma": ","}),
            "day_first": _list("dates", {"day first": True, "month first": False}),
            "encoding": _text("encoding"),
            "sum_lines": widgets.Checkbox(description="sum_lines (rows of an order)", indent=False),
        }
        for line in _COLUMN_LINES:
            self.options |= {name: _text(label) for name, label in line.items()}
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
        for name, option in self.options.items():
            option.layout.width, option.style.description_width = "270px", "135px"
            self._on(option.add_class(f"ep-option-{name}"), self._read_again)
        self._on(self.budgets.add_class("ep-budgets"), self._compare)
        self._say(self._compare())

    def show(self) -> None:
        """The form and its result, over a still copy of the result, as a lab has."""
        rows = [[self.uploads[role], self.paths[role], self.rereads[role]] for role in ROLES]
        groups = [*_COLUMN_LINES, ("decimal", "day_first", "encoding")]
        rows += [[self.options[name] for name in group] for group in groups]
        rows.append([self.options["sum_lines"], self.budgets])
        lines = [widgets.Box(row, layout={"flex_flow": "row wrap"}) for row in rows]
        hiding = widgets.HTML(_HIDE_STILL, layout={"display": "none"})
        form = widgets.VBox([hiding, *lines, self.message, self.image, self.tables])
        self._still = Still(CAPTION, self._plain)
        self._keep_still()
        display(widget_bundle(form.add_class("ep-logs")), metadata={LAB_MARK: True}, raw=True)

    def _keep_still(self) -> None:
        if self._still is not None:
            self._still.texts = CAPTION, self._plain
            self._still.put(bytes(self.image.value), CAPTION, self.tables.value, as_html(CAPTION))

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
        lines = "<br>".join(map(as_html, text.splitlines()))
        self.message.value = f'<div role="status">{lines}</div>'

    def _take_upload(self, role: str) -> str:
        files = self.uploads[role].value
        if not files:
            return "No file was chosen."
        if isinstance(files, dict):  # ipywidgets 7, which Colab has
            files = [{"name": name, **file} for name, file in files.items()]
        self._accept(role, _File(files[-1]["name"], bytes(files[-1]["content"])))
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
        # Not `read_log`, which would refuse to ignore a column that only the other log has.
        try:
            read_log(file.content, **self._reading())
        except (ValueError, ImportError) as error:
            raise ValueError(f"{file.name}, given as {role}: {error}") from None
        self._accepted[role] = self._refused.pop(role)

    def _pair_up(self) -> str:
        if missing := [role for role in ROLES if role not in self._accepted]:
            read = "".join(f"Read {file.name}. " for file in self._accepted.values())
            return f"{read}Now give the {' and the '.join(missing)} log."
        sample, live = (self._accepted[role] for role in ROLES)
        with _warnings() as doubts:
            self.pair = read_pair(sample.content, live.content, **self._reading())
        self._origin, self._doubts = f"{sample.name} and {live.name}", doubts
        return self._compare()

    def _reading(self) -> dict[str, Any]:
        chosen = {name: widget.value for name, widget in self.options.items()}
        for name, text in chosen.items():
            if name in _LISTS:
                chosen[name] = [word.strip() for word in text.split(",") if word.strip()]
            elif isinstance(text, str):
                chosen[name] = text.strip() or None
        return chosen

    def _compare(self) -> str:
        budgets = parse_budgets(self.budgets.value, self.pair[0])
        with _warnings() as notes:
            result = compare(self._policies, self.pair, budgets)
        drawn: list[bytes] = []
        in_turn(lambda: drawn.append(self._canvas.png(draw_comparison, result)))
        self.image.value = drawn[0]  # widgets are safe to update only from this thread
        self.result: Comparison = result

        sample, live = self.pair
        title = f"From {self._origin}: {sample.n:,} requests in the sample, and {live.n:,} live."
        columns = np.column_stack([budgets, _demand(sample), _demand(live)])
        rows = zip(sample.resources or (), columns, strict=True)
        stock = Table(
            ("resource", "budget", "demand in the sample", "live demand"),
            [(name, *map(number, amounts)) for name, amounts in rows],
        )
        lines = [title, *(f"⚠ In {doubt}." for doubt in self._doubts)]
        self._plain = "\n\n".join([*lines, repr(result), repr(stock)])
        html = "".join(f"<p>{as_html(line)}</p>" for line in lines)
        html += result._repr_html_() + stock._repr_html_()
        self.tables.value = f'<div class="jp-RenderedHTMLCommon">{html}</div>'
        self._keep_still()
        said = [f"Showing {self._origin}.", *lines[1:], *(f"Note: {note}." for note in notes)]
        return "\n".join(said)


@contextmanager
def _warnings() -> Iterator[list[str]]:
    """A list that holds, once the block ends, each different warning that the block gave."""
    messages: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        yield messages
    # A library's deprecations say nothing about the user's logs.
    doubts = [each for each in caught if not issubclass(each.category, DeprecationWarning)]
    messages += dict.fromkeys(str(warning.message) for warning in doubts)


def _text(label: str, value: str = "") -> widgets.Text:
    return widgets.Text(value, description=label, continuous_update=False, style=_STYLE)


def _list(label: str, choices: dict[str, object]) -> widgets.Dropdown:
    options = [("work it out", None), *choices.items()]
    return widgets.Dropdown(options=options, description=label)
