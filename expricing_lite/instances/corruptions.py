"""Ways for the world to differ from the sample. Each looks at no policy's choices."""

import numpy as np

from .._checks import Floats, as_number
from ..model import Requests


def raise_early_bids(
    requests: Requests, prices: Floats, early: float = 0.5, markup: float = 0.01
) -> Requests:
    """An augmentation: in the first `early` share of requests, lift low bids just over `prices`."""
    floor = (1 + as_number("markup", markup, least=0)) * (requests.consumption @ prices)
    floor[round(as_number("early", early, least=0) * requests.n) :] = 0
    return with_values(requests, np.maximum(requests.values, floor))


def scale_values(requests: Requests, factor: float) -> Requests:
    """The same requests, with every value multiplied by `factor`."""
    return with_values(requests, as_number("factor", factor, least=0) * requests.values)


def with_values(requests: Requests, values: Floats) -> Requests:
    return Requests(values, requests.consumption, requests.times, resources=requests.resources)
