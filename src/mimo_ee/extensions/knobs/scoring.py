"""The rate and the power of a frame whose users may have unequal powers."""

import numpy as np

from mimo_ee._types import Count, Floats, Values
from mimo_ee.model.bounds import net_rate, rate_bounds
from mimo_ee.model.extra_power import require_same_at_any_snr
from mimo_ee.model.power import component_powers
from mimo_ee.model.system import System


def sum_rate(
    system: System,
    gains: Floats,
    antennas: Count,
    s: Values,
    cap: float = np.inf,
) -> Floats:
    """(17) in bit/s, with each link held to `cap` bit/s/Hz.

    The last axis of `gains` and `s` runs over the users.
    """
    links = rate_bounds(system, gains, np.expand_dims(antennas, -1), s)
    up, down = (np.minimum(link, cap).sum(axis=-1) for link in links)
    return np.asarray(net_rate(system, gains.shape[-1], up, down))


def watts(
    system: System,
    antennas: Count,
    users: Count,
    total: Values,
    rate: Values,
) -> Floats:
    """(32), when the users' values of s add up to `total`."""
    require_same_at_any_snr(system, "power control")
    amplifiers, *rest = component_powers(system, antennas, users, rate)
    sending = amplifiers * total / (users * system.snr)
    return np.asarray(sending + sum(rest))
