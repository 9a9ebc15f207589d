"""Natural units, read off a sample, so that a step size means the same in euros or in cents."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Floats, as_budgets, check_kind
from ..model import Requests


class Scales(NamedTuple):
    size: Floats  # how much of each resource a typical sale takes
    price: Floats  # what a typical option is worth, for each unit of that resource

    def rate(self, step: float, budgets: Floats) -> Floats:
        """δ = step / √B, with B counted in typical sales, and at least one."""
        return step / (self.size * np.sqrt(np.maximum(budgets / self.size, 1)))


def scales(sample: Requests, budgets: Floats) -> Scales:
    offered = sample.values > 0
    values, consumption = sample.values[offered], sample.consumption[offered]
    wanted = consumption.sum(axis=0)
    # A resource that the sample never asks for has only its budget to measure it by.
    size = np.where(budgets > 0, budgets, 1)
    np.divide(np.einsum("oj,oj->j", consumption, consumption), wanted, out=size, where=wanted > 0)
    bulk = consumption @ (1 / size)
    if not bulk.any():
        return Scales(size, np.zeros(sample.m))
    worth, uses = values[bulk > 0] / bulk[bulk > 0], consumption[bulk > 0].T > 0
    typical = [np.median(worth[users] if users.any() else worth) for users in uses]
    return Scales(size, typical / size)


def checked_budgets(requests: Requests, budgets: ArrayLike, sample: Requests) -> Floats:
    """The budgets as an array, once the sample is known to cover the same resources."""
    check_kind("requests", requests, Requests)
    check_kind("sample", sample, Requests)
    if sample.m != requests.m:
        raise ValueError(
            f"sample has {sample.m} resources, but requests has {requests.m}; "
            "give both the same resources, in the same order"
        )
    if sample.resources and requests.resources and sample.resources != requests.resources:
        pairs = zip(sample.resources, requests.resources, strict=True)
        ours, theirs = next(pair for pair in pairs if pair[0] != pair[1])
        raise ValueError(
            f"sample has the resource {ours!r} where requests has {theirs!r}; give both the same "
            "resources, in the same order (for two logs, instances.logs.read_pair does that)"
        )
    return as_budgets(budgets, requests.m)
