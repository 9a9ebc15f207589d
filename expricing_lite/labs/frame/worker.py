"""Runs a lab's work beside the kernel, so that it can be watched, replaced and stopped."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache

from ... import progress
from ..._blas import one_blas_thread
from ...estimates import exact_estimates
from ...instances.stories import airline
from ...policies.exponential import exponential_pricing

# One thread serves every lab, because matplotlib must not draw from two at once.
_THREAD = ThreadPoolExecutor(1, "lab")


class _Abandoned(BaseException):
    """Unwinds work that nobody waits for any more. No `except Exception` may catch it."""


class Worker:
    """Only the newest job matters: an older one ends at its next report of progress."""

    def __init__(self, on_progress: Callable[[float], None]) -> None:
        self._on_progress = on_progress
        self._newest: object = None

    def start(self, job: Callable[[], None]) -> Future[None]:
        self._newest = ticket = object()

        def listen(done: float | None) -> None:
            if self._newest is not ticket:
                raise _Abandoned
            if done is not None:
                self._on_progress(done)

        def run() -> None:
            token = progress.listener.set(listen)
            try:
                progress.report(0)
                _compile()
                with one_blas_thread():
                    job()
            except _Abandoned:
                pass
            finally:
                progress.listener.reset(token)

        return _THREAD.submit(run)

    def stop(self) -> None:
        self._newest = None


def in_turn(job: Callable[[], None]) -> None:
    """Run a job on the drawing thread, after whatever is there, and wait for it."""
    _THREAD.submit(job).result()


@cache
def _compile() -> None:
    """Call every compiled function once, so that no later drag has to wait for numba."""
    story = airline(10, 2)
    exponential_pricing(story.sample(), story.budgets, exact_estimates(story, 0.5), 0.5)
