"""One cache for all the labs, bounded in bytes, so that a lesson fits a hub with 1 GB."""

import sys
from collections.abc import Callable
from functools import partial, wraps
from threading import Lock
from typing import Any, ParamSpec, TypeVar

import numpy as np
from cachetools import LRUCache, cached
from cachetools.keys import hashkey

P = ParamSpec("P")
T = TypeVar("T")


def size_of(thing: Any) -> int:
    """The bytes that a thing keeps alive through arrays, containers and attributes."""
    total, seen, waiting = 0, set(), [thing]
    while waiting:
        part = waiting.pop()
        if id(part) in seen or callable(part):
            continue
        seen.add(id(part))
        total += sys.getsizeof(part)
        if isinstance(part, np.ndarray):
            waiting.append(part.base)  # a view keeps the whole of its array
        elif isinstance(part, dict):
            waiting += [*part, *part.values()]
        elif isinstance(part, list | tuple | set | frozenset):
            waiting += part
        elif hasattr(part, "__dict__"):
            waiting += vars(part).values()
    return total


RESULTS: LRUCache[Any, Any] = LRUCache(96 * 2**20, getsizeof=size_of)
_LOCK = Lock()  # `simulate.trials` may call from several threads


def remember(function: Callable[P, T]) -> Callable[P, T]:
    """Like `functools.cache`, but all such functions share one allowance of bytes.

    Never pass one a user's function, which can change while it stays the same object.
    """

    @cached(RESULTS, key=partial(hashkey, function), lock=_LOCK)
    def weighed(*args: Any, **kwargs: Any) -> tuple[T, object]:
        return function(*args, **kwargs), (args, kwargs)  # the cache keeps those alive too

    return wraps(function)(lambda *args, **kwargs: weighed(*args, **kwargs)[0])
