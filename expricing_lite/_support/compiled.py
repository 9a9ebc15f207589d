"""Compiles the few loops that NumPy cannot express, and a user's function for them to call."""

import math
from collections.abc import Callable, Hashable
from contextlib import suppress
from functools import partial, update_wrapper
from pickle import UnpicklingError
from threading import Lock
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from cachetools import LRUCache, cached
from numba import cfunc, njit, typeof
from numba.extending import overload, typeof_impl
from numba.types import NoneType, Number


class compiled:
    """Machine code, kept on disk where numba can read and write it, and made afresh if not."""

    def __init__(self, function: Callable[..., Any]) -> None:
        update_wrapper(self, function)
        self._function = function
        self._loop = self.afresh = njit(function, nogil=True)
        with suppress(RuntimeError):  # neither the package's folder nor the home folder is writable
            self._loop = njit(function, cache=True, nogil=True)

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        try:
            return self._loop(*arguments, **named)
        except (EOFError, UnpicklingError, OSError):  # a damaged cache, or a full disk
            with suppress(OSError, RuntimeError):  # forget what is stored, for the next process
                njit(self._function, cache=True).recompile()
            self._loop = self.afresh
            return self._loop(*arguments, **named)


@typeof_impl.register(compiled)
def _called_from_a_loop(step: compiled, _: Any) -> Any:
    return typeof(step.afresh)  # it is stored as part of that loop


def inlined(function: Callable[..., Any]) -> Callable[..., Any]:
    """A step of a compiled loop. A real call would cost more than the step does.

    numba's cache watches only a loop's own file, so after editing a step delete `__pycache__`.
    """
    return njit(function, inline="always")


@overload(np.clip)
def _clip_one_number(a, a_min, a_max):  # type: ignore[no-untyped-def]  # numba compares signatures
    """numba clips only arrays, and a rule with a cap is natural to write with np.clip."""
    if isinstance(a, Number):
        if isinstance(a_max, NoneType):
            return lambda a, a_min, a_max: max(a, a_min)
        if isinstance(a_min, NoneType):
            return lambda a, a_min, a_max: min(a, a_max)
        return lambda a, a_min, a_max: min(max(a, a_min), a_max)


def _is_plain(thing: Any) -> bool:
    """Whether it is a function in Python that numba does not know already, as it does NumPy's."""
    return isinstance(thing, FunctionType) and not str(thing.__module__).startswith("numpy")


def _snapshot(thing: Any, names: tuple[str, ...], seen: list[Any]) -> Any:
    """All that numba would freeze into machine code. Of a module, only `names` can be read."""
    if _is_plain(thing) or isinstance(thing, ModuleType):
        if (visit := (thing, () if _is_plain(thing) else names)) in seen:
            return seen.index(visit)
        seen.append(visit)
    if _is_plain(thing):
        label, names, cells = thing.__code__, _names(thing.__code__), thing.__closure__ or ()
        parts = [thing.__globals__.get(name) for name in names]
        parts += [thing.__defaults__, thing.__kwdefaults__, *(cell.cell_contents for cell in cells)]
    elif isinstance(thing, ModuleType):
        label, parts = thing, [vars(thing).get(name) for name in names]
    elif isinstance(thing, tuple | dict):
        label, parts = type(thing), list(thing.items() if isinstance(thing, dict) else thing)
    elif isinstance(thing, np.ndarray):
        return thing.dtype, thing.shape, thing.tobytes()
    else:
        return type(thing), thing if isinstance(thing, Hashable) else repr(thing)
    return label, *(_snapshot(part, names, seen) for part in parts)


def _names(code: CodeType) -> tuple[str, ...]:
    inner = (_names(constant) for constant in code.co_consts if isinstance(constant, CodeType))
    return sum(inner, code.co_names)


def _with_helpers(thing: Any, names: tuple[str, ...], done: dict[Any, Any]) -> Any:
    """A plain function, compiled with the plain functions that it calls. Anything else as it is."""
    if isinstance(thing, ModuleType) and thing not in (math, np):
        if (thing, names) not in done:  # a stand-in, with those of its `names` that may be read
            done[thing, names] = module = ModuleType(thing.__name__)
            for name in filter(partial(hasattr, thing), names):
                setattr(module, name, _with_helpers(getattr(thing, name), names, done))
        return done[thing, names]
    if not _is_plain(thing):
        return thing
    if thing not in done:  # a copy, so that the user's own namespace is left alone
        scope, names = dict(thing.__globals__), _names(thing.__code__)
        cells = tuple(CellType(cell.cell_contents) for cell in thing.__closure__ or ())
        copy = FunctionType(thing.__code__, scope, thing.__name__, thing.__defaults__, cells)
        copy.__kwdefaults__ = thing.__kwdefaults__
        done[thing] = njit(copy, boundscheck=True)
        for name in scope.keys() & names:
            scope[name] = _with_helpers(scope[name], names, done)
        for cell in cells:
            cell.cell_contents = _with_helpers(cell.cell_contents, names, done)
    return done[thing]


@cached(LRUCache(64), key=lambda function: _snapshot(function, (), []), lock=Lock())
def compiled_afresh(function: Callable[[float], float]) -> Callable[[float], float]:
    """A pointer that a cached loop can call. It is made again if anything it reads has changed."""
    rule = _with_helpers(function, (), {})  # numba's errors quote this name

    def guarded(x: float) -> float:
        try:
            return np.float64(rule(x))
        except Exception:  # an exception cannot pass through a pointer
            return np.nan

    machine_code = cfunc("float64(float64)")(guarded)
    pointer = machine_code.ctypes
    pointer.owner = machine_code  # which must live as long as the pointer does
    return pointer
