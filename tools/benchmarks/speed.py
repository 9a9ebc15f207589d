"""Every speed target, side by side in one run: `make bench`, or `make bench ONLY="lp loop"`."""

import argparse
import os
import platform
from importlib.metadata import version

from . import core, first, memory, seller, sliders

# `scale` goes first, because a child process starts from its parent's peak memory.
_PACKAGE = (
    core.scale,
    core.lp,
    core.loop,
    core.rule,
    seller.seller,
    core.theorem,
    core.slots,
    core.cores,
)
_LABS = sliders.sliders, sliders.drags, sliders.play, first.first, sliders.ends, memory.memory
BENCHMARKS = {benchmark.__name__: benchmark for benchmark in (*_PACKAGE, *_LABS)}
_LIBRARIES = ("numpy", "scipy", "highspy", "numba", "cvxpy", "matplotlib", "jupyterlab")

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(BENCHMARKS)}")
    names = parser.parse_args().names or list(BENCHMARKS)
    if unknown := set(names) - BENCHMARKS.keys():
        parser.error(f"no benchmark is called {min(unknown)!r}; choose from {list(BENCHMARKS)}")
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    print(", ".join(f"{library} {version(library)}" for library in _LIBRARIES))
    for name in names:
        print(f"\n{BENCHMARKS[name]()}", flush=True)
