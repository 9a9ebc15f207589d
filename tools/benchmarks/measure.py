"""Timing, and the inputs that several benchmarks share."""

import statistics
import time

import numpy as np

import expricing_lite as ep


def once(work):
    began = time.perf_counter()
    result = work()
    return time.perf_counter() - began, result


def median(work, repeats=7):
    """Median seconds after one call to warm up, and that call's result."""
    result = work()
    return statistics.median(once(work)[0] for _ in range(repeats)), result


def shown(seconds):
    return f"{seconds:.2f} s" if seconds >= 1 else f"{seconds * 1000:.3g} ms"


def against(ratio, least=0, most=np.inf):
    """A ratio beside its target."""
    target = f"at least {least:g}" if least else f"at most {most:g}"
    return f"{ratio:.3g}× ({target}: {'met' if least <= ratio <= most else 'MISSED'})"


def continuous(n, m=4, seed=0):
    """Requests of two options, with no two alike. A budget of n/8 binds on every resource."""
    generator = np.random.default_rng(seed)
    return ep.Requests(generator.lognormal(size=(n, 2)), generator.random((n, 2, m)))
