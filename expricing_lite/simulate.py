"""Monte Carlo trials, and the intervals that go with their means."""

import os
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple, TypeVar

import numpy as np
import scipy
from numpy.typing import ArrayLike

from ._support.blas import one_blas_thread
from ._support.checks import as_count

T = TypeVar("T")

# Shorter trials spend their time in Python, where threads only queue for the interpreter.
_WORTH_A_THREAD = 0.008


def seeds(seed: int, count: int) -> list[int]:
    """Independent seeds from one. A longer list begins with the shorter one."""
    sequence = np.random.SeedSequence(as_count("seed", seed, least=0))
    return sequence.generate_state(count, np.uint64).tolist()


@one_blas_thread()
def trials(
    trial: Callable[[int], T], count: int, seed: int = 0, workers: int | None = None
) -> list[T]:
    """Call `trial(own_seed)` `count` times. The results do not depend on `workers`.

    By default the first trial is timed, and the rest share the cores if that would pay.
    """
    first, *rest = seeds(seed, as_count("count", count))
    began = time.perf_counter()
    results = [trial(first)]
    if workers is None:
        slow = time.perf_counter() - began > _WORTH_A_THREAD
        workers = min(os.cpu_count() or 1, 4) if slow else 1
    if as_count("workers", workers) == 1:
        return [*results, *map(trial, rest)]
    with ThreadPoolExecutor(workers) as pool:  # an error or interrupt cancels those not yet begun
        return [*results, *pool.map(trial, rest)]


class Interval(NamedTuple):
    """An estimate and its 95% confidence interval."""

    mean: float
    low: float
    high: float

    def __format__(self, spec: str) -> str:
        mean, low, high = (format(x, spec or ".3f") for x in self)
        return f"{mean} (95%: {low} to {high})"

    def __repr__(self) -> str:
        return format(self)


def mean_interval(samples: ArrayLike) -> Interval:
    """Student's t interval for the mean of independent samples."""
    x = np.asarray(samples, dtype=float)
    if x.ndim != 1 or len(x) < 2:
        raise ValueError(f"samples has shape {x.shape}; an interval needs a list of at least two")
    mean = float(x.mean())
    half = float(scipy.special.stdtrit(len(x) - 1, 0.975) * x.std(ddof=1) / np.sqrt(len(x)))
    return Interval(mean, mean - half, mean + half)


def frequency_interval(happened: ArrayLike) -> Interval:
    """Clopper and Pearson's interval for a probability, which is honest at 0 and at 1."""
    events = np.asarray(happened, dtype=bool)
    if events.size == 0:
        raise ValueError("happened is empty; give the outcome of at least one trial")
    hits, misses = int(events.sum()), int((~events).sum())
    low = float(scipy.special.betaincinv(hits, misses + 1, 0.025)) if hits else 0.0
    high = float(scipy.special.betaincinv(hits + 1, misses, 0.975)) if misses else 1.0
    return Interval(hits / events.size, low, high)
