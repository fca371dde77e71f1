"""The eight lower bounds on the ergodic rate, and the sum rate: (9), (10), (15)–(19), (26)–(31).

Powers are in units of σ². Perfect CSI is the case γ = 0, β̂ = β of each imperfect-CSI bound,
so two functions hold all eight.
"""

from typing import NamedTuple

import numpy as np

from mimo_ee._compile import formula
from mimo_ee._types import Bits, Count, Floats, Values
from mimo_ee.model.estimation import Variances, estimate_and_error_variance, pilot_users
from mimo_ee.model.system import Links, System


class Sinr(NamedTuple):
    """An SINR as a fraction, so that compiled code can save divisions."""

    signal: Values
    disturbance: Values


def spectral_efficiency(sinr: Values) -> Floats:
    """log₂(1 + SINR) in bit/s/Hz."""
    return np.log1p(sinr) / np.log(2)


@formula
def variances(
    system: System,
    gain: Values,
    snr: Values,
    users: Count,
) -> Variances:
    """(25) and (23) when `users` users are scheduled."""
    if system.perfect_csi:
        return Variances(gain, 0.0 * gain)
    length = system.uplink_pilot_factor * pilot_users(system, users)
    return estimate_and_error_variance(gain, snr, length)


@formula
def uplink_load(
    zf: bool,
    estimate: Values,
    error: Values,
    snr: Values,
) -> Values:
    """One user's part in the uplink's interference."""
    if zf:
        return snr * error
    return snr * (estimate + error)


@formula
def uplink_terms(
    zf: bool,
    antennas: Count,
    users: Count,
    estimate: Values,
    error: Values,
    snr: Values,
    load: Values,
) -> Sinr:
    """ZF: (10) and (27). MRC: (9) and (26).

    `load` sums `uplink_load` over the scheduled users.
    """
    received = snr * estimate
    if zf:
        return Sinr((antennas - users) * received, load + 1)
    own = uplink_load(zf, estimate, error, snr)
    others = np.maximum(load - own, 0.0)
    return Sinr((antennas - 1) * received, others + snr * error + 1)


@formula
def downlink_terms(
    zf: bool,
    antennas: Count,
    users: Count,
    estimate: Values,
    error: Values,
    snr: Values,
    total_snr: Values,
) -> Sinr:
    """ZF: (16) and (31). MRT: (15) and (30).

    `total_snr` is Σp, or Kp for equal powers.
    """
    received = snr * estimate
    leaked = total_snr * error
    if zf:
        return Sinr((antennas - users) * received, leaked + 1)
    others = np.maximum(total_snr - snr, 0.0) * estimate
    return Sinr((antennas - 1) * received, others + leaked + 1)


def rate_bounds(
    system: System,
    gains: Floats,
    antennas: Count,
    snr: Values | None = None,
    scheduled: Bits | bool = True,
) -> Links[Floats]:
    """Each user's uplink and downlink bound in bit/s/Hz, shape (..., K).

    `scheduled` masks the users that take part, and `snr` may give each its own p/σ². The caller
    keeps M ≥ K + 1 for ZF and M ≥ K otherwise.

    >>> rate_bounds(System(snr_db=0), np.array([1.0, 3.0]), antennas=3).uplink
    array([1., 2.])
    """
    mask = np.ones(np.shape(gains), bool) & scheduled
    system = system.serving(mask.shape[-1])
    users = mask.sum(axis=-1, keepdims=True)
    powers = np.where(mask, system.snr if snr is None else snr, 0.0)
    estimate, error = variances(system, gains, powers, users)

    loads = uplink_load(system.zf_uplink, estimate, error, powers)
    load = np.sum(loads, axis=-1, keepdims=True)
    up = uplink_terms(system.zf_uplink, antennas, users, estimate, error, powers, load)
    total = powers.sum(axis=-1, keepdims=True)
    down = downlink_terms(system.zf_downlink, antennas, users, estimate, error, powers, total)
    return Links(
        uplink=spectral_efficiency(up.signal / up.disturbance),
        downlink=spectral_efficiency(down.signal / down.disturbance),
    )


@formula
def data_bandwidths(system: System, users: Count) -> Links[Values]:
    """(18) and (19): a and b, the hertz that pilots leave for data."""
    pilots = pilot_users(system, users) / system.coherence_symbols
    downlink_share = 1 - system.uplink_share
    uplink = system.uplink_share - system.uplink_pilot_factor * pilots
    downlink = downlink_share - system.downlink_pilot_factor * pilots
    a = np.maximum(uplink, 0.0) * system.bandwidth_hz
    b = np.maximum(downlink, 0.0) * system.bandwidth_hz
    return Links(a, b)


@formula
def net_rate(
    system: System,
    users: Count,
    uplink: Values,
    downlink: Values,
) -> Values:
    """(17) and (39): bit/s from bit/s/Hz, for one user or a sum."""
    a, b = data_bandwidths(system, users)
    return a * uplink + b * downlink
