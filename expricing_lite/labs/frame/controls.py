"""The controls. Each stands as the default of one argument of a lab's function."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from numbers import Real
from typing import TYPE_CHECKING, Any, ClassVar, Self

from ..._support.table import number
from .symbols import for_list, for_page, for_speech

if TYPE_CHECKING:  # a control may stand as the default of an argument of any type
    from typing import Any as _Base
else:
    _Base = object


@dataclass(frozen=True)
class Control(_Base):
    label: str
    default: Any
    kind: ClassVar[str] = "text"

    def accept(self, name: str, value: Any) -> Any:
        """The value as the lab's function gets it, or a ValueError."""
        return str(value)

    def offering(self, value: Any) -> Self:
        """The control, able to show this accepted value."""
        return self

    def position_of(self, value: Any) -> int | str:
        """How a page holds this value."""
        return str(value)

    def value_at(self, position: int | str) -> Any:
        return position

    def text(self, value: Any) -> str:
        if callable(value):
            return f"your {getattr(value, '__name__', 'own').replace('<lambda>', 'own')}"
        return number(float(value)) if isinstance(value, Real) else str(value)

    def describe(self) -> dict[str, Any]:
        """What a page needs in order to draw it."""
        return {"kind": self.kind, "label": for_page(self.label), "name": for_speech(self.label)}


@dataclass(frozen=True)
class Text(Control):
    """A line to type in, read on Enter. A page with no Python lists its `examples` instead."""

    examples: Sequence[str] = ()


@dataclass(frozen=True)
class Slider(Control):
    """A slider over listed values, so that it can be logarithmic.

    In code it takes any number within its `reach`, by default from its least value to its greatest,
    and a whole one if its default is an `int`. A `strict` one takes only the listed values.
    """

    values: Sequence[Any]
    strict: bool = False
    reach: tuple[float, float] | None = None
    kind = "slider"

    def accept(self, name: str, value: Any) -> Any:
        if value in self.values:
            return self.value_at(self.position_of(value))
        problem = f"{name} is {value!r}; choose one of {list(self.values)}"
        if self.strict or not all(isinstance(notch, Real) for notch in self.values):
            raise ValueError(problem)
        finite = [notch for notch in self.values if math.isfinite(notch)]
        low, high = self.reach or (min(finite), max(finite))
        whole = isinstance(self.default, int)
        if not (isinstance(value, Real) and low <= float(value) <= high) or (whole and value % 1):
            kind = "whole number" if whole else "number"
            raise ValueError(f"{problem}, or any {kind} from {low} to {high}")
        return round(value) if whole else float(value)

    def offering(self, value: Any) -> Self:
        if value in self.values:
            return self
        if callable(value):
            return replace(self, values=(*self.values, value))
        falling = self.values[0] > self.values[-1]
        return replace(self, values=sorted([*self.values, value], reverse=falling))

    def position_of(self, value: Any) -> int:
        return list(self.values).index(value)

    def value_at(self, position: int | str) -> Any:
        return self.values[int(position)]

    def describe(self) -> dict[str, Any]:
        numeric = all(isinstance(value, Real) and math.isfinite(value) for value in self.values)
        return super().describe() | {
            "texts": [for_list(self.text(value)) for value in self.values],
            "values": [float(value) if numeric else str(value) for value in self.values],
        }


@dataclass(frozen=True)
class Steps(Slider):
    """A slider over a `range`, with a button that plays through it."""

    kind = "steps"


@dataclass(frozen=True)
class Choice(Slider):
    """A drop-down list. If it `takes_function`, code may also give it one of the user's own."""

    strict: bool = True
    takes_function: bool = False
    kind = "choice"

    def accept(self, name: str, value: Any) -> Any:
        return value if self.takes_function and callable(value) else super().accept(name, value)
