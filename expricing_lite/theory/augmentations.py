"""Theorem 5.1: the two cases of its proof."""

import math

import numpy as np

from ..algorithm import constants
from ..estimates import Estimates
from ..market import Run
from . import Inequality
from .guarantee import sharper_ratio


def guarantee(mean_value: float, base_lp: float, eps: float) -> Inequality:
    """Theorem 5.1, against LP(B) of the instance without augmentations, which bounds its Opt."""
    return Inequality(sharper_ratio(eps) * base_lp, mean_value)


def stop_pays(run: Run, estimates: Estimates, eps: float) -> Inequality:
    """A run that stops has taken at least 10/ε times the estimate of Opt in revenue."""
    if run.stopped_at is None:
        raise ValueError("this run never stopped, so the claim is silent; pass a run that did")
    return Inequality(10 / eps * estimates.opt, run.revenue)


def price_at_lead(lead: float, estimates: Estimates, eps: float) -> float:
    """The price of a resource whose excess is `lead` times εB/2, whatever B is."""
    n, m = estimates.consumption.shape
    start, rate, slack = constants(n, np.ones(m), estimates.opt, eps, estimates.beta)
    return start * math.exp(rate[0] * lead * slack[0])
