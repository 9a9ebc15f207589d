"""Descriptions of controls. The `name` of each is an argument of the lab's `compute`."""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

import ipywidgets

from ..._table import number

_STYLE = {"description_width": "initial"}


@dataclass(frozen=True)
class Control:
    name: str
    label: str
    default: Any

    def widget(self) -> ipywidgets.Widget:
        """A fresh widget, whose `value` is the setting."""
        raise NotImplementedError

    def dress(self, widget: ipywidgets.Widget) -> ipywidgets.Widget:
        """What goes on the page for that widget."""
        return widget

    def ends(self) -> Sequence[Any]:
        """The settings that the lab sweep tries."""
        raise NotImplementedError

    def check(self, value: Any) -> None:
        """Raise a ValueError if the widget could not show this value."""

    def text(self, value: Any) -> str:
        return number(float(value)) if isinstance(value, Real) else str(value)


@dataclass(frozen=True)
class Slider(Control):
    """A slider over listed values, so that it can be logarithmic and offer only valid sizes."""

    values: Sequence[Any]

    def widget(self) -> ipywidgets.Widget:
        options = [(self.text(value), value) for value in self.values]
        return ipywidgets.SelectionSlider(options=options, description=self.label, style=_STYLE)

    def ends(self) -> Sequence[Any]:
        return self.values[0], self.values[-1]

    def check(self, value: Any) -> None:
        if value not in self.values:
            raise ValueError(f"{self.name} is {value!r}; choose one of {list(self.values)}")


@dataclass(frozen=True)
class Choice(Slider):
    """A drop-down list of names."""

    def widget(self) -> ipywidgets.Widget:
        return ipywidgets.Dropdown(options=list(self.values), description=self.label, style=_STYLE)

    def ends(self) -> Sequence[Any]:
        return self.values


@dataclass(frozen=True)
class Steps(Slider):
    """A slider over a `range`, with buttons that play through it."""

    def widget(self) -> ipywidgets.Widget:
        first, last = self.ends()
        return ipywidgets.IntSlider(min=first, max=last, description=self.label, style=_STYLE)

    def dress(self, widget: ipywidgets.Widget) -> ipywidgets.Widget:
        play = ipywidgets.Play(widget.value, min=widget.min, max=widget.max, interval=900)
        ipywidgets.jslink((widget, "value"), (play, "value"))
        return ipywidgets.HBox([widget, play])


@dataclass(frozen=True)
class Text(Control):
    """A line to type in, read on Enter. `examples` are valid entries for the sweep."""

    examples: Sequence[str] = ()

    def widget(self) -> ipywidgets.Widget:
        box = ipywidgets.Text(description=self.label, continuous_update=False, style=_STYLE)
        return box.add_class("ep-wide")

    def ends(self) -> Sequence[Any]:
        return self.examples
