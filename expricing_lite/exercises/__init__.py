"""Self-checks for the exercises, one module a lesson. A check explains, and never raises."""

import warnings
from collections.abc import Callable, Iterable, Mapping
from contextvars import ContextVar
from copy import deepcopy
from dataclasses import dataclass
from functools import wraps
from pkgutil import iter_modules
from typing import Any, Literal

import lazy_loader
import numpy as np

_modules = [each.name for each in iter_modules(__path__) if not each.name.startswith("_")]
__getattr__, __dir__, _ = lazy_loader.attach(__name__, _modules)

_MOST_ENTRIES = 3_000_000  # where an endless generator is cut off
_LARGEST = 1e300  # leaves a check room to do sums
# Tells an untouched stub from a function that returns nothing in some cases only.
_has_returned = ContextVar("has_returned", default=False)


class Wrong(Exception):
    """Raised inside a check to say what is wrong, without giving the answer away."""


class _Unanswered(Exception):
    pass


@dataclass(frozen=True)
class Feedback:
    status: Literal["unanswered", "wrong", "correct"]
    message: str

    def __repr__(self) -> str:
        mark = {"unanswered": "○", "wrong": "✗ Not yet:", "correct": "✓ Correct."}[self.status]
        return f"{mark} {self.message}"


def self_check(judge: Callable[[Any], str]) -> Callable[[Any], Feedback]:
    """Make a check from a `judge`, which raises `Wrong` or returns what was tried."""

    @wraps(judge)
    def check(answer: Any) -> Feedback:
        _has_returned.set(False)
        with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
            try:
                if answer is None or answer is Ellipsis:
                    raise _Unanswered
                return Feedback("correct", judge(answer))
            except _Unanswered:
                return Feedback("unanswered", "No answer yet. Fill in the cell and run it again.")
            except Wrong as wrong:
                return Feedback("wrong", str(wrong))
            except KeyboardInterrupt:
                raise
            except BaseException as error:  # an answer runs its own code as it is read
                return Feedback("wrong", f"reading your answer raised {_described(error)}")

    return check


def call(function: Any, *arguments: Any, default: Any = None) -> Any:
    """Call a student's function on copies. If it returns nothing, it means `default`, if any."""
    if not callable(function):
        raise Wrong("pass the function itself, without calling it.")
    try:
        result = function(*deepcopy(arguments))
    except KeyboardInterrupt:
        raise
    except BaseException as error:
        raise Wrong(f"your function raised {_described(error)}") from error
    if result is not None and result is not Ellipsis:
        _has_returned.set(True)
        return result
    if default is not None:
        return default
    if _has_returned.get():
        raise Wrong("in some cases your function returns nothing. Does every path end in a return?")
    raise _Unanswered


def as_list(answer: Any, ordered: bool = True) -> list[Any]:
    """Any collection as nested lists, and anything else as a list of one.

    With `ordered` off, the outermost collection may be a set.
    """
    room = _MOST_ENTRIES

    def unpack(part: Any, ordered: bool = True) -> Any:
        nonlocal room
        room -= 1
        if isinstance(part, int | float | str | bytes | Mapping):
            return part
        if hasattr(part, "__array__"):
            part = np.asarray(part)
            if part.dtype in (np.float16, np.float32):  # so that 0.1 is not read as 0.100000001
                part = part.astype(str).astype(float)
            if not part.ndim:
                return part.item()
        if not isinstance(part, Iterable):
            return part
        if ordered and isinstance(part, set | frozenset) and len(part) > 1:
            raise Wrong("the order matters here, and a set has none. Give a list.")
        entries = []
        for entry in part:
            entries.append(unpack(entry))
            if room < 0:
                raise Wrong(f"your answer has over {_MOST_ENTRIES:,} entries. Does it ever end?")
        return entries

    entries = unpack(answer, ordered)
    return entries if isinstance(entries, list) else [entries]


def as_numbers(answer: Any, shape: tuple[int, ...] | None = (), ordered: bool = True) -> Any:
    """A student's answer as finite floats of this shape; () is one number, None is any shape."""
    entries = as_list(answer, ordered)
    try:
        array = np.array(entries, dtype=complex)
    except OverflowError:
        array = np.array(np.inf)
    except (TypeError, ValueError) as error:
        if any(isinstance(entry, list) for entry in entries):
            raise Wrong("numbers were expected, in rows that are all of one length.") from error
        kinds = (type(entry).__name__ for entry in entries if not isinstance(entry, int | float))
        raise Wrong(f"numbers were expected, and this is a {next(kinds, 'list')}.") from error
    if not (np.abs(array) < _LARGEST).all():
        raise Wrong("your answer holds None, NaN, an infinity or a number too large to work with.")
    if array.imag.any():
        raise Wrong("your answer holds a complex number. Did you take a root of a negative one?")
    if shape is None:
        return array.real
    if array.squeeze().shape != tuple(size for size in shape if size != 1):
        wanted = f"shape {shape}" if shape else "a single number"
        raise Wrong(f"your answer has shape {array.shape}, where {wanted} was expected.")
    return array.real.reshape(shape) if shape else array.real.item()


def matches(given: Any, right: Any, within: float = 1e-6, decimals: int = 2) -> bool:
    """Whether each entry is right to a relative error of `within`, or is a correct rounding.

    A rounding must keep at least two significant figures, or at least `decimals` places.
    """
    error = np.abs(np.subtract(given, right))
    good = error <= within * np.abs(right) + 1e-9
    unit = np.maximum(_second_figure(right), 10.0**-decimals)
    for _ in range(8):
        good |= (error <= 0.500001 * unit) & (np.abs(given / unit - np.round(given / unit)) < 1e-6)
        unit = unit / 10
    return bool(good.all())


def sums_to_one(chances: Any) -> bool:
    """Whether these could be a distribution's chances, rounded to two significant figures."""
    return chances.min() >= 0 and abs(chances.sum() - 1) <= _second_figure(chances).sum() / 2


def drawn(count: int, *ranges: tuple[float, float]) -> list[tuple[Any, ...]]:
    """Seeded cases with an entry from each range: whole if its ends are, else to three places."""
    generator = np.random.default_rng(0)
    columns = [
        generator.integers(low, high, count, endpoint=True)
        if isinstance(low, int) and isinstance(high, int)
        else generator.uniform(low, high, count).round(3)
        for low, high in ranges
    ]
    return list(zip(*(column.tolist() for column in columns), strict=True))


def _second_figure(number: Any) -> Any:
    """The place value of a number's second significant figure."""
    return 10 ** (np.floor(np.log10(np.maximum(np.abs(number), 1 / _LARGEST))) - 1)


def _described(error: BaseException) -> str:
    try:
        return f"{type(error).__name__}: {error}"
    except Exception:  # a student's error may have a broken __str__
        return type(error).__name__
