"""A lab: one function that computes, plots and returns its verdict."""

import inspect
from collections.abc import Callable, Generator, Mapping, Sequence
from copy import copy
from functools import partial, update_wrapper
from typing import Any, Self, TypeVar, cast

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .canvas import Canvas
from .controls import Control
from .sketch import sketch
from .verdict import Verdict

T = TypeVar("T")
Working = Generator[float, None, T]  # slow work, which yields the share that is done
Settings = Mapping[str, Any]


class Lab:
    """What `@lab` makes of a function. With no controls, it is a still picture."""

    def __init__(
        self,
        function: Callable[..., Any],
        name: str = "",
        presets: Mapping[str, Settings] | None = None,
        widths: Sequence[float] = (),
    ) -> None:
        update_wrapper(cast(Any, self), function)  # so that `lab??` shows the function
        self.function, self.presets = function, dict(presets or {})
        self.name = name or function.__name__.replace("_", "-")
        self.caption = " ".join((inspect.getdoc(function) or "").split("\n\n")[0].split())
        defaults = {p.name: p.default for p in inspect.signature(function).parameters.values()}
        panels = [key for key, default in defaults.items() if default is inspect.Parameter.empty]
        self.controls = {key: c for key, c in defaults.items() if isinstance(c, Control)}
        self.widths = tuple(widths) or (1,) * len(panels)
        if not panels or len(self.widths) != len(panels):
            raise ValueError(
                f"{function.__name__} has {len(panels)} arguments with no default; a lab needs one "
                "for each panel, and as many widths"
            )
        self.random = "seed" in defaults and "seed" not in self.controls
        self._defaults = {key: control.default for key, control in self.controls.items()}
        self._defaults |= {"seed": defaults["seed"]} if self.random else {}
        self.__doc__ = self._help()

    def show(self, **changes: Any) -> None:
        """Put the lab in the notebook, starting from its defaults and any `changes`."""
        from . import live  # the widgets take long to import, and a script needs none

        live.show(self.offering(settings := self.settings(**changes)), settings)

    def interact(self, **changes: Any) -> None:
        """The same lab on plain ipywidgets, for a front end that has no anywidget."""
        from . import plain

        plain.show(self.offering(settings := self.settings(**changes)), settings)

    def data(self, **changes: Any) -> Verdict:
        """The verdict, with the numbers behind the picture as its attributes."""
        return self.canvas(**changes).verdict

    def canvas(self, **changes: Any) -> Canvas:
        """A fresh drawing, ready for `.save(path)`."""
        canvas = self.begin(self.settings(**changes))
        canvas.work()
        return canvas

    def picture(self, panel: int, caption: str, /, **changes: Any) -> None:
        """Put one panel in the notebook as a still, of a size to stand beside text on a slide."""
        with sketch(caption) as shown:
            axes = [Figure().add_subplot() for _ in self.widths]
            axes[panel] = shown
            list(self._steps(self.settings(**changes), axes))

    def begin(self, settings: Settings) -> Canvas:
        """A canvas whose work is yet to be done."""
        return Canvas(self.widths, partial(self._steps, settings))

    def settings(self, **changes: Any) -> dict[str, Any]:
        """The defaults, with `changes` checked and applied."""
        settings = self._defaults | changes
        if unknown := changes.keys() - self._defaults.keys():
            known = list(self._defaults)
            raise ValueError(f"this lab has no setting {min(unknown)!r}; it has {known}")
        return settings | {key: c.accept(key, settings[key]) for key, c in self.controls.items()}

    def offering(self, *wanted: Settings) -> Self:
        """The lab with a notch for each value that these settings, or its presets, name."""
        wider = copy(self)
        wider.controls = dict(self.controls)
        for changes in *wanted, *self.presets.values():
            for key, value in self.settings(**changes).items():
                if key in self.controls:
                    wider.controls[key] = wider.controls[key].offering(value)
        return wider

    def caption_at(self, settings: Settings) -> str:
        """The caption for a still picture, which has no controls to show its settings."""
        texts = {c.label: c.text(settings[key]) for key, c in self.controls.items()}
        shown = "; ".join(f"{label} = {text}" for label, text in texts.items() if text)
        return f"{self.caption} Shown at {shown}." if shown else self.caption

    def _steps(self, settings: Settings, axes: Sequence[Axes]) -> Working[Verdict]:
        result = self.function(*axes, **settings)
        if inspect.isgenerator(result):
            result = yield from result
        return result if isinstance(result, Verdict) else Verdict()

    def _help(self) -> str:
        lines = [inspect.getdoc(self.function) or "", "", "Settings of .show(), .data() and so on:"]
        for key, control in self.controls.items():
            values = ", ".join(map(repr, getattr(control, "values", ()))) or "any text"
            lines.append(f"    {key}={control.default!r}  ({control.label}: {values})")
        lines += ["    seed  (the random draw)"] * self.random
        if self.__module__ != "__main__":
            lines += ["", f"To change it, paste its source below: from {self.__module__} import *"]
        return "\n".join(lines)

    def __repr__(self) -> str:
        return f"Lab {self.name!r}: call .show() to see it"


def lab(
    function: Callable[..., Any] | None = None,
    *,
    name: str = "",
    presets: Mapping[str, Settings] | None = None,
    widths: Sequence[float] = (),
) -> Any:
    """Make a lab of a function, as `@lab` or `@lab(presets=...)`.

    Each argument with no default is a panel, and gets a matplotlib Axes. Each whose default is a
    Slider, Choice, Steps or Text is a control. One named `seed` brings a button for a new draw.
    The docstring's first paragraph is the caption, and the function may return a `Verdict`. If it
    is slow, it yields the share that is done now and then: the page shows a progress bar and Stop.

    A preset is a button that changes the settings it names. `widths` are the panels', relatively.
    """
    make = partial(Lab, name=name, presets=presets, widths=widths)
    return make if function is None else make(function)
