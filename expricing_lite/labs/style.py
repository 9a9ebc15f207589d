"""One look for the whole course. A colour names a role, and keeps it in every lesson."""

from typing import Any

import numpy as np

from .._support.arrays import Floats

# Okabe and Ito's palette, which colour-blind readers can tell apart.
ALGORITHM = "#0072B2"  # the paper's algorithm, and the measured side of an inequality
BENCHMARK = "#000000"  # hindsight, an LP, an exact value
BOUND = "#D55E00"  # what the paper proves or imposes; also red arrivals, drawn as crosses
PLAN = "#7F7F7F"  # the plan, and anything else that is context
SAMPLE = "#E69F00"  # the sample, and what is estimated from it
RIVAL = "#CC79A7"  # another policy, or the algorithm with a hypothesis dropped
COURSE = "#009E73"  # what this course adds; also green arrivals, drawn as dots
SECOND = "#56B4E9"  # a second measured quantity
PROVEN = "#E4EEF6"  # shading for the region where a hypothesis holds
EVENT = "#FDF0D5"  # shading for a stretch of the sale in which something happens

# From Paul Tol's muted palette: for resources, parts and other things that are merely numbered.
_NUMBERED = ("#332288", "#44AA99", "#999933", "#AA4499", "#88CCEE", "#882255", "#117733", "#DDCC77")

RC: dict[Any, Any] = {
    "font.family": "DejaVu Sans",
    "font.size": 13,
    "axes.titlesize": 14,
    "axes.labelsize": 13,
    "xtick.labelsize": 12,
    "ytick.labelsize": 12,
    "legend.fontsize": 12,
    "legend.frameon": False,
    "legend.borderaxespad": 0,
    "legend.borderpad": 0.1,
    "legend.labelspacing": 0.25,
    "legend.columnspacing": 1,
    "legend.handlelength": 1.5,
    "legend.handletextpad": 0.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.facecolor": "white",
    "lines.linewidth": 2,
    "axes.titley": 1.01,  # a fixed place spares matplotlib a search for one
    "svg.hashsalt": "expricing-lite",
}


def numbered(index: int) -> str:
    return _NUMBERED[index % len(_NUMBERED)]


def envelope(y: Floats, bins: int = 200) -> tuple[Floats, Floats]:
    """Thin a long series (along axis 0) to each bin's extremes. Returns indices and values."""
    if len(y) <= 2 * bins:
        return np.arange(len(y), dtype=float), y
    starts = np.arange(bins) * len(y) // bins
    low, high = np.fmin.reduceat(y, starts), np.fmax.reduceat(y, starts)
    falling = y[starts] > y[np.append(starts[1:], len(y)) - 1]
    pairs = np.stack([np.where(falling, high, low), np.where(falling, low, high)], axis=1)
    return np.linspace(0, len(y) - 1, 2 * bins), pairs.reshape(2 * bins, *y.shape[1:])
