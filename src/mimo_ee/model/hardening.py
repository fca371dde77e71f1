"""The downlink rate of a user who knows only the mean of its effective channel. Ours.

(15), (16), (30) and (31) assume that a user knows the gain of its beam in every frame. Without
that knowledge, the gain's swings about its mean are one more disturbance.
"""

from numpy.typing import ArrayLike
from scipy.special import poch

from mimo_ee import _checks as check
from mimo_ee._types import Floats
from mimo_ee.model.bounds import spectral_efficiency, variances
from mimo_ee.model.system import System


def hardening_bound(
    system: System,
    gains: ArrayLike,
    antennas: int,
) -> Floats:
    """Each user's downlink bit/s/Hz, for the beams (11) and equal powers.

    >>> hardening_bound(System(snr_db=80), [1, 1], 16).round(1)
    array([5.9, 5.9])
    """
    gains = check.gains(gains)
    users = gains.size
    antennas = check.integer("antennas", antennas, users)
    system = system.serving(users)
    estimate, error = variances(system, gains, system.snr, users)
    nulled = users - 1 if system.zf_downlink else 0
    dimensions = antennas - nulled

    steady = poch(dimensions, 0.5) ** 2 * estimate  # poch is Γ(n + ½)/Γ(n).
    swings = dimensions * estimate - steady
    others = (users - 1 - nulled) * estimate
    disturbance = swings + others + users * error + 1 / system.snr
    return spectral_efficiency(steady / disturbance)
