"""Checks of single arguments. Each error names the argument, what is wrong, and the mend."""

import math
import warnings
from numbers import Integral, Real
from pathlib import Path
from traceback import extract_stack

import numpy as np


def as_number(name: str, number: object, least: float) -> float:
    if not isinstance(number, Real) or not least <= float(number) < math.inf:
        raise ValueError(f"{name} is {number!r}; use a finite number that is at least {least:g}")
    return float(number)


def as_count(name: str, count: object, least: int = 1) -> int:
    whole = isinstance(count, Integral) or (isinstance(count, float) and count.is_integer())
    if not whole or int(count) < least:  # type: ignore[call-overload]
        raise ValueError(f"{name} is {count!r}; use a whole number that is at least {least}")
    return int(count)  # type: ignore[call-overload]


def as_eps(eps: object) -> float:
    if not isinstance(eps, Real) or not 0 < float(eps) <= 0.5:
        raise ValueError(f"eps is {eps!r}; choose ε in (0, 1/2], such as 0.1")
    return float(eps)


def as_generator(seed: int) -> np.random.Generator:
    return np.random.default_rng(as_count("seed", seed, least=0))


def warn_of_one_request(n: int, sample_length: int, seller: str = "Seller") -> None:
    """A new user calls a whole-sale policy once for each request, and would not see the loss."""
    if n == 1 and sample_length >= 10:
        package = Path(__file__).parents[1]
        ours = [Path(frame.filename).is_relative_to(package) for frame in extract_stack()]
        warnings.warn(
            f"this call takes its one request for the whole sale, though the sample has "
            f"{sample_length:,}; to sell to one request at a time, use ep.{seller}",
            stacklevel=len(ours) - ours.index(True) + 1,  # the line that called the package
        )


def check_kind(name: str, thing: object, kind: type) -> None:
    if not isinstance(thing, kind):
        raise ValueError(f"{name} is of type {type(thing).__name__}; pass a {kind.__name__} object")
