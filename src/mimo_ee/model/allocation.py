"""The four power allocations of Section VI-D.

The K₁ scheduled users share the power K₁·p in proportion to their weights.
"""

import numpy as np
from numpy.typing import ArrayLike

from mimo_ee import _checks as check
from mimo_ee._types import Bits, Floats, Values

ALLOCATIONS = ("equal", "gain", "inverse_gain", "inverse_norm")
_WIDEST_RATIO = 1e100


def allocation_weights(
    allocation: str, gains: Floats, antennas: int, rng: np.random.Generator
) -> Floats | None:
    """Weights 1, β, 1/β or 1/‖g‖². None stands for equal powers.

    ‖g‖² is drawn once, over the whole array: β times a Gamma(M) variable.
    """
    allocation = check.choice("allocation", allocation, ALLOCATIONS)
    if allocation == "equal":
        return None
    if allocation == "gain":
        return gains
    if allocation == "inverse_gain":
        return 1 / gains
    squared_norms = gains * rng.gamma(antennas, 1, len(gains))
    return 1 / squared_norms


def checked_weights(weights: ArrayLike | None, users: int) -> Floats | None:
    """Validate `power_weights`, and scale them so that the largest is one."""
    if weights is None:
        return None
    weights = check.gains(weights, "power_weights")
    if weights.size != users or weights.min() * _WIDEST_RATIO <= weights.max():
        raise ValueError(
            f"power_weights must be {users} positive numbers, one per user, within a factor of "
            f"{_WIDEST_RATIO:g}; got {weights.size}, from {weights.min():g} to {weights.max():g}"
        )
    return weights / weights.max()


def shared_snr(snr: float, weights: Floats | None, scheduled: Bits) -> Values:
    """Each scheduled user's p_k/σ² when their mean is `snr`.

    >>> shared_snr(10.0, np.array([1.0, 4.0, 3.0]), np.array([True, False, True]))
    array([ 5.,  0., 15.])
    """
    if weights is None:
        return snr
    claims = weights * scheduled
    shares = claims / claims.sum(axis=-1, keepdims=True)
    users = scheduled.sum(axis=-1, keepdims=True)
    return snr * users * shares
