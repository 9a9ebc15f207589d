"""Arrays from users' data. Each error names the argument, what is wrong with it, and the mend."""

import math
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

# 1.6 GB of floats. A run holds a few arrays of this size, which is all a laptop can spare.
MAX_CELLS = 200_000_000


def check_size(name: str, *shape: int) -> None:
    """Refuse an array that is too large, before any memory is spent on it."""
    if math.prod(int(side) for side in shape) > MAX_CELLS:
        sides = " × ".join(f"{side:,}" for side in shape)
        raise ValueError(
            f"{name} would hold {sides} numbers, over the memory limit of {MAX_CELLS:,}; "
            "use fewer requests, options or resources"
        )


def as_floats(name: str, data: ArrayLike, axes: str, *, signed: bool = False) -> Floats:
    """`data` as a finite array with one dimension for each name in `axes`, such as "n, k"."""
    try:
        raw = np.asarray(data)
        if raw.dtype.kind not in "biufO":
            raise TypeError(raw.dtype)
        array = raw if raw.size > MAX_CELLS else np.require(raw, np.float64, ["C", "A", "W"])
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"{name} must be a rectangular array of real numbers, of shape ({axes}); "
            "convert any text, fill in what is missing, and pad short rows with zeros"
        ) from error
    check_size(name, *array.shape)
    if array.shape[:1] == (0,) and axes == "n, k, m":
        raise ValueError("there are no requests; a sample or a live log cannot be empty")
    if array.ndim != len(axes.split(",")) or array.size == 0:
        raise ValueError(
            f"{name} has shape {array.shape}; give it shape ({axes}), with no empty axis"
        )
    lowest, highest = array.min(), array.max()
    if not (math.isfinite(lowest) and math.isfinite(highest)):
        place = np.argwhere(~np.isfinite(array))[0].tolist()
        raise ValueError(f"{name}{place} is NaN or infinite; replace it with a finite number")
    if lowest < 0 and not signed:
        place = np.argwhere(array < 0)[0].tolist()
        raise ValueError(f"{name}{place} is negative; use numbers that are at least 0")
    return array


def as_budgets(budgets: ArrayLike, m: int) -> Floats:
    """One budget for each of m resources; a single number serves them all."""
    if isinstance(budgets, Real):
        budgets = np.full(m, budgets)
    array = as_floats("budgets", budgets, "m")
    if len(array) != m:
        raise ValueError(
            f"budgets has {len(array)} entries, but consumption has {m} resources; "
            "give one budget for each resource"
        )
    return array


def check_unit_consumption(consumption: Floats) -> None:
    """The paper's algorithms assume that no option uses more than one unit of a resource."""
    if consumption.max() > 1:
        peaks = consumption.reshape(-1, consumption.shape[-1]).max(axis=0)
        j = int(peaks.argmax())
        raise ValueError(
            f"consumption of resource {j} reaches {peaks[j]:g}, but this algorithm needs at most "
            "1; rescale: divide each resource's consumption and its budget by its largest "
            "consumption, in the sample too"
        )


def cumulative(consumption: Floats) -> Floats:
    """Prefix sums, (n + 1, m): row i is the total of the first i requests."""
    totals = np.zeros((len(consumption) + 1, consumption.shape[1]))
    np.cumsum(consumption, axis=0, out=totals[1:])
    return totals
