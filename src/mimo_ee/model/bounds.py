"""The eight lower bounds on the ergodic rate, and the sum rate: (9), (10), (15)–(19), (26)–(31).

Powers are in units of σ². Perfect CSI is the case γ = 0, β̂ = β of each imperfect-CSI bound,
so two functions hold all eight. They take arrays, or scalars inside compiled code.
"""

from typing import Any

import numpy as np

from mimo_ee._checks import Floats
from mimo_ee._compile import formula
from mimo_ee.model.estimation import estimate_and_error_variance
from mimo_ee.model.system import System


@formula
def variances(system: Any, gain: Any, snr: Any, users: Any) -> tuple[Any, Any]:
    """β̂ and γ when `users` users send pilots, under the system's kind of CSI."""
    if system.perfect_csi:
        return gain, 0.0 * gain
    return estimate_and_error_variance(gain, snr, system.uplink_pilot_factor * users)


@formula
def uplink_load(zf: Any, estimate: Any, error: Any, snr: Any) -> Any:
    """What one user adds to the uplink's interference: pγ under ZF, pβ under MRC."""
    return snr * (error if zf else estimate + error)


@formula
def uplink_terms(
    zf: Any, antennas: Any, users: Any, estimate: Any, error: Any, snr: Any, load: Any
) -> tuple[Any, Any]:
    """The SINR's numerator and denominator. ZF: (10) and (27). MRC: (9) and (26).

    `load` sums `uplink_load` over the scheduled users.
    """
    if zf:
        return (antennas - users) * (snr * estimate), load + 1
    others = np.maximum(load - uplink_load(zf, estimate, error, snr), 0.0)
    return (antennas - 1) * (snr * estimate), others + snr * error + 1


@formula
def downlink_terms(
    zf: Any, antennas: Any, users: Any, estimate: Any, error: Any, snr: Any, total_snr: Any
) -> tuple[Any, Any]:
    """The SINR's numerator and denominator. ZF: (16) and (31). MRT: (15) and (30).

    `total_snr` is Σp, or Kp for equal powers.
    """
    if zf:
        return (antennas - users) * (snr * estimate), total_snr * error + 1
    others = np.maximum(total_snr - snr, 0.0)
    return (antennas - 1) * (snr * estimate), others * estimate + total_snr * error + 1


@formula
def data_bandwidths(system: Any, users: Any) -> tuple[Any, Any]:
    """(18) and (19): a and b, the hertz that the pilots leave to each link."""
    pilots = users / system.coherence_symbols
    uplink = system.uplink_share - system.uplink_pilot_factor * pilots
    downlink = 1 - system.uplink_share - system.downlink_pilot_factor * pilots
    hertz = system.bandwidth_hz
    return np.maximum(uplink, 0.0) * hertz, np.maximum(downlink, 0.0) * hertz


def rate_bounds(
    system: System, gains: Floats, antennas: Any, snr: Any = None, scheduled: Any = True
) -> tuple[Floats, Floats]:
    """Each user's uplink and downlink bound in bit/s/Hz, shape (..., K).

    `scheduled` masks the users that take part, and `snr` may give each its own p/σ². The caller
    keeps M ≥ K + 1 for ZF and M ≥ K otherwise.

    >>> rate_bounds(System(snr_db=0), np.array([1.0, 3.0]), antennas=3)[0]
    array([1., 2.])
    """
    scheduled = np.ones(np.shape(gains), bool) & scheduled
    users = scheduled.sum(axis=-1, keepdims=True)
    snr = np.where(scheduled, system.snr if snr is None else snr, 0.0)
    user = (*variances(system, gains, snr, users), snr)
    load = uplink_load(system.zf_uplink, *user).sum(axis=-1, keepdims=True)
    up = uplink_terms(system.zf_uplink, antennas, users, *user, load)
    down = downlink_terms(system.zf_downlink, antennas, users, *user, snr.sum(-1, keepdims=True))
    return np.log1p(up[0] / up[1]) / np.log(2), np.log1p(down[0] / down[1]) / np.log(2)


@formula
def net_rate(system: Any, users: Any, uplink: Any, downlink: Any) -> Any:
    """(17) and (39): bit/s from the two links' bit/s/Hz, for one user or for their sum."""
    a, b = data_bandwidths(system, users)
    return a * uplink + b * downlink
