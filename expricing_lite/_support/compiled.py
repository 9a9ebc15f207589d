"""Compiles the few loops that NumPy cannot express."""

from collections.abc import Callable
from typing import Any

from numba import njit


def compiled(function: Callable[..., Any]) -> Callable[..., Any]:
    """Machine code, kept on disk where numba can write, and made afresh in each process if not."""
    try:
        return njit(function, cache=True, nogil=True)
    except RuntimeError:  # neither the package's folder nor the home folder is writable
        return njit(function, nogil=True)


def inlined(function: Callable[..., Any]) -> Callable[..., Any]:
    """A step of a compiled loop. A real call would cost more than the step does.

    numba's cache watches only a loop's own file, so after editing a step delete `__pycache__`.
    """
    return njit(function, inline="always")
