"""The dual of the hindsight LP, smoothed so that it has one minimum, with every price positive."""

from typing import NamedTuple

import numpy as np

from ..._support.arrays import Floats
from ..._support.compiled import compiled


class Crowd(NamedTuple):
    """Requests that each stand for `weights` buyers, with values blurred by the share `blur`."""

    values: Floats
    consumption: Floats
    weights: Floats
    blur: float


def smoothed_dual(
    crowd: Crowd, stock: Floats, reserve: Floats, prices: Floats
) -> tuple[Floats, Floats]:
    """Minimise ⟨λ, stock⟩ + Σᵢ (smoothed best utility) − ⟨reserve, ln λ⟩, starting from `prices`.

    Returns λ, at which demand + reserve / λ = stock, and each request's chance of each option.
    """

    def dual(prices: Floats) -> tuple[float, Floats, Floats, Floats]:
        utility, *rest = soft_demand(*crowd, prices, True)
        return prices @ stock + utility - reserve @ np.log(prices), *rest

    objective, demand, curvature, chances = dual(prices)
    for _ in range(50):  # Newton's method, halving any step that does not descend
        spare = stock - demand
        slope = spare - reserve / prices
        # At the minimum the two are equal; the larger keeps a falling price from crossing zero.
        barrier = np.maximum(reserve / prices, spare) / prices
        move = -np.linalg.solve(
            curvature + np.diag(barrier + 1e-9 * abs(curvature.diagonal())), slope
        )
        if (abs(move) < 2e-3 * prices).all():
            break
        for halvings in range(30):
            trial = np.maximum(prices + move / 2**halvings, prices / 100)
            if (tried := dual(trial))[0] <= objective + 1e-12 * abs(objective):
                break
        else:
            break
        prices, (objective, demand, curvature, chances) = trial, tried
    return prices, chances


@compiled
def soft_demand(
    values: Floats, consumption: Floats, weights: Floats, blur: float, prices: Floats, curved: bool
) -> tuple[float, Floats, Floats, Floats]:
    """Buyers who pick an option with odds exp(utility / (blur · their best value)).

    Returns their total smoothed utility, their demand, the utility's Hessian if `curved`, and the
    chances.
    """
    n, k, m = consumption.shape
    total, demand, curvature, chances = 0.0, np.zeros(m), np.zeros((m, m)), np.zeros((n, k))
    asked, bought = np.empty(m + 1, np.int64), np.empty(m)
    for i in range(n):
        width = 0.0
        for option in range(k):
            width = max(width, blur * values[i, option])
        if width == 0 or weights[i] == 0:
            continue
        # Most requests ask for few of the resources, so the loops below visit only those.
        count = 0
        for j in range(m):
            amount = 0.0
            for option in range(k):
                amount += consumption[i, option, j]
            asked[count] = j
            count += amount > 0
        top = 0.0
        for option in range(k):
            utility = values[i, option] if values[i, option] > 0 else -np.inf
            for a in range(count):
                utility -= prices[asked[a]] * consumption[i, option, asked[a]]
            chances[i, option], top = utility, max(top, utility)
        mass = np.exp(-top / width)
        for option in range(k):
            chances[i, option] = np.exp((chances[i, option] - top) / width)
            mass += chances[i, option]
        total += weights[i] * (top + width * np.log(mass))
        bought[:count] = 0
        for option in range(k):
            chances[i, option] /= mass
            for a in range(count):
                bought[a] += chances[i, option] * consumption[i, option, asked[a]]
        for a in range(count):
            j = asked[a]
            demand[j] += weights[i] * bought[a]
            for option in range(k * curved):
                pull = (
                    weights[i]
                    / width
                    * chances[i, option]
                    * (consumption[i, option, j] - bought[a])
                )
                # Half the matrix, in one unsigned run, which the compiler turns into vector code.
                for other in range(np.uint64(j), np.uint64(asked[count - 1] + 1)):
                    curvature[j, other] += pull * consumption[i, option, other]
    for j in range(m):
        for earlier in range(j):
            curvature[j, earlier] = curvature[earlier, j]
    return total, demand, curvature, chances
