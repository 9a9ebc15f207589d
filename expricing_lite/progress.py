"""Lets long work report how far it is, and be called off, without knowing who listens."""

from collections.abc import Callable, Iterator, Sequence
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")

# A lab puts its progress bar here. The listener may raise, which abandons the work.
listener: ContextVar[Callable[[float | None], None] | None] = ContextVar("listener", default=None)


def report(done: float | None = None) -> None:
    """Say that a share `done` of the work is finished; None only offers a place to stop."""
    if (listen := listener.get()) is not None:
        listen(done)


def track(items: Sequence[T]) -> Iterator[T]:
    """Loop over `items`, reporting before each."""
    for index, item in enumerate(items):
        report(index / len(items))
        yield item
