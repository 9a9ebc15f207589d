"""A lab on the page: widgets in a live kernel, and a plain picture everywhere else."""

from collections.abc import Callable, Mapping
from concurrent.futures import Future, wait
from functools import partial
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Any

import ipywidgets as widgets
from IPython.display import display

from ... import progress
from ..._table import as_html
from ...saving import LAB_MARK, WIDGET_VIEW
from .canvas import HEIGHT, WIDTH, Canvas
from .worker import Worker, in_turn

if TYPE_CHECKING:
    from .lab import Lab

# The browser sends a slider's next value only once the kernel has dealt with the last, so waiting
# for quick work is what prevents a backlog. Slower work goes on behind a progress bar.
PATIENCE = 0.5

_CSS = f"""<style>
.ep-lab {{ --jp-widgets-font-size: 15px; max-width: 1080px; }}
.ep-row {{ flex-flow: row wrap; align-items: center; column-gap: 10px; position: relative; }}
.ep-controls > *, .ep-controls .widget-slider {{ width: auto; }}
.ep-controls > .ep-wide {{ width: 510px; }}
.ep-controls .widget-slider .slider-container {{ flex: none; width: 120px; }}
.ep-controls .widget-slider .widget-readout {{ flex: none; width: 82px; padding-left: 3px;
                                              text-align: left; }}
.ep-controls .widget-dropdown > select {{ flex: none; width: auto; }}
.ep-row .widget-button {{ width: auto; }}
.ep-row > .ep-busy {{ position: absolute; right: 0; bottom: 0; z-index: 1;
                     background: var(--jp-layout-color0); }}
img.ep-picture {{ width: 100%; max-width: 1080px; aspect-ratio: {WIDTH} / {HEIGHT}; margin: 0; }}
img.ep-stale {{ opacity: 0.3; }}
.ep-lab.ep-status .widget-html-content {{ line-height: 21px; height: 105px; overflow-y: auto; }}
</style>"""


class View:
    """One showing of a lab. `inputs` holds a widget for each setting."""

    def __init__(self, lab: "Lab", settings: Mapping[str, Any]) -> None:
        self.lab, self._start, self.seed = lab, dict(settings), settings.get("seed")
        self.canvas = Canvas(lab.panels)
        self.image = widgets.Image(format="png").add_class("ep-picture")
        self.status = widgets.HTML().add_class("ep-lab").add_class("ep-status")
        self.inputs = {control.name: control.widget() for control in lab.controls}
        self._setting_many = False
        self._set(settings)
        for widget in self.inputs.values():
            widget.observe(lambda _: None if self._setting_many else self.refresh(), "value")

        actions: dict[str, Callable[[], None]] = {
            name: partial(self.go_to, lab.settings(**preset))
            for name, preset in lab.presets.items()
        }
        if lab.random:
            actions["New draw"] = self._draw_anew
        actions |= {"Reset": partial(self.go_to, self._start), "Save picture": self._save}
        self.buttons = {name: _button(name, action) for name, action in actions.items()}
        for name in lab.presets:
            self.buttons[name].add_class("ep-preset").style.font_weight = "bold"
        self.buttons["Stop"] = _button("Stop", self.stop)
        self.bar = widgets.FloatProgress(max=1, layout={"width": "110px"})
        self.busy = widgets.HBox([self.bar, self.buttons["Stop"]], layout={"visibility": "hidden"})
        self.busy.add_class("ep-busy")

        self._verdict = ""
        self._worker = Worker(self._advance)
        self._job: Future[None] = Future()

    def display(self) -> None:
        """Show three outputs: the controls, the picture, and the lines under it.

        The last two carry a still version beside the widget, for readers without a kernel.
        """
        live, mark = bool(self.lab.controls), {LAB_MARK: True}
        if live:
            display(_widget_bundle(self._panel()), metadata=mark, raw=True)
        self.refresh()
        self.wait()
        picture = {"image/png": bytes(self.image.value), "text/plain": self.lab.caption}
        caption = f"<div><i>{as_html(self.lab.caption_at(self._start))}</i></div>"
        notes = {"text/html": self._verdict + caption, "text/plain": f"({self.lab.name})"}
        if live:
            picture |= _widget_bundle(self.image)
            notes |= _widget_bundle(self.status)
        display(picture, metadata=mark | {"image/png": {"alt": self.lab.caption}}, raw=True)
        display(notes, metadata=mark, raw=True)

    def settings(self) -> dict[str, Any]:
        values = {name: widget.value for name, widget in self.inputs.items()}
        return values | ({"seed": self.seed} if self.lab.random else {})

    def go_to(self, settings: Mapping[str, Any]) -> None:
        """Move several controls, and redraw once."""
        self._set(settings)
        self.seed = settings.get("seed", self.seed)
        self.refresh()

    def refresh(self) -> None:
        job = self._job = self._worker.start(partial(self._render, self.settings()))
        try:
            wait([job], PATIENCE)
        except KeyboardInterrupt:
            self.stop()
            raise
        if not job.done():
            self.busy.layout.visibility = "visible"
        job.add_done_callback(self._finish)
        if job.done():
            job.result()

    def wait(self) -> None:
        """Block until the picture is up to date, and raise what the work raised."""
        try:
            while not wait([self._job], 0.1).done:  # short waits can be interrupted on Windows too
                pass
        except KeyboardInterrupt:
            self.stop()
            raise
        self._job.result()

    def stop(self) -> None:
        if not self._job.done():
            self._worker.stop()
            self._fail("Stopped. Move a control to go on.")

    def _render(self, settings: dict[str, Any]) -> None:
        try:
            data = self.lab.compute(**settings)
            progress.report()
            png = self.canvas.png(self.lab.draw, data)
            self._verdict = self.lab.verdict(data).html() if self.lab.verdict else ""
        except Exception as error:
            self._fail(f"{type(error).__name__}: {error}")
            raise
        progress.report()
        self.image.value = png
        self.image.remove_class("ep-stale")
        self.status.value = self._verdict + f"<div><i>{as_html(self.lab.caption)}</i></div>"

    def _advance(self, done: float) -> None:
        # Each change is a message to the browser, so send few, and none while the bar is hidden.
        if self.busy.layout.visibility == "visible" and abs(done - self.bar.value) >= 0.03:
            self.bar.value = done

    def _finish(self, job: Future[None]) -> None:
        if job is self._job:
            self.busy.layout.visibility, self.bar.value = "hidden", 0

    def _fail(self, message: str) -> None:
        self.image.add_class("ep-stale")
        self.status.value = f'<div role="alert"><b>⚠</b> {as_html(message)}</div>'

    def _set(self, settings: Mapping[str, Any]) -> None:
        self._setting_many = True
        try:
            for name in self.inputs.keys() & settings.keys():
                self.inputs[name].value = settings[name]
        finally:
            self._setting_many = False

    def _draw_anew(self) -> None:
        self.go_to({"seed": (self.seed or 0) + 1})

    def _save(self) -> None:
        names = (Path(f"{self.lab.name}-{copy}.png") for copy in count(1))
        path = next(name for name in names if not name.exists())
        try:
            in_turn(lambda: self.lab.canvas(**self.settings()).save(path))
            outcome = f"Saved as {path}, beside the notebook."
        except (OSError, ValueError) as error:
            outcome = f"⚠ Could not save {path}: {error}"
        self.status.value = f"<div><b>{as_html(outcome)}</b></div>{self._verdict}"

    def _panel(self) -> widgets.Widget:
        controls = [control.dress(self.inputs[control.name]) for control in self.lab.controls]
        buttons = [button for name, button in self.buttons.items() if name != "Stop"]
        rows = [
            widgets.HTML(_CSS, layout={"display": "none"}),
            widgets.Box(controls).add_class("ep-row").add_class("ep-controls"),
            widgets.Box([*buttons, self.busy]).add_class("ep-row"),
        ]
        return widgets.VBox(rows).add_class("ep-lab")


def _button(name: str, action: Callable[[], None]) -> widgets.Button:
    button = widgets.Button(description=name)
    button.on_click(lambda _: action())
    return button


def _widget_bundle(widget: widgets.Widget) -> dict[str, Any]:
    return {WIDGET_VIEW: widget._repr_mimebundle_()[WIDGET_VIEW]}
