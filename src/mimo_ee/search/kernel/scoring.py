"""Compiled φ(x) of (41) for a batch of candidates, from the model's own formulas.

Σ ln(1 + SINR) is taken as the logarithm of a product, once per link for most candidates. The
product is kept less one, which stays accurate at low SNR, and is emptied before it can overflow.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mimo_ee._compile import formula, routine
from mimo_ee._types import Floats
from mimo_ee.model.bounds import downlink_terms, net_rate, uplink_load, uplink_terms, variances
from mimo_ee.model.efficiency import Objective, bits_per_joule
from mimo_ee.model.system import Links, System
from mimo_ee.search.assumptions import assumptions
from mimo_ee.search.kernel import simd
from mimo_ee.search.kernel.simd import Lanes

BLOCK = 8
"""Candidates are scored so many at a time, over the users that any of them schedules."""
_ROOM = 1000
"""The most binary digits that a product may have."""
_LN2 = math.log(2)
_ROOT_HALF = int(np.float64(math.sqrt(0.5)).view(np.int64))
_TWO_52 = int(np.float64(2.0**52).view(np.int64))


class _Csi(NamedTuple):
    """What `variances` reads of a system, held by value so that it stays in registers."""

    perfect_csi: bool
    uplink_pilot_factor: float
    reserved_pilots: int


class Batch(NamedTuple):
    """A problem, candidates for it, and scratch space."""

    gains: Floats
    weights: Floats
    stride: int  # So many factors 1 + SINR cannot overflow.
    interference_free: bool  # As `Assumptions` has tested
    members: NDArray[np.uint64]  # The scheduled users, 64 to a word: shape (words, candidates)
    users: Floats  # K₁
    antennas: Floats  # M₁
    values: Floats
    present: Floats  # The gains of the users that some candidate of a block schedules
    shares: Floats  # A block for each of those: its weight, or zero where it is not scheduled
    estimates: Floats
    errors: Floats


def new_batch(objective: Objective, size: int) -> Batch:
    """Room for `size` candidates."""
    system, gains = objective.system, objective.gains
    largest_sinr = system.max_antennas * gains.size * system.snr * gains.max()
    return Batch(
        gains=gains,
        weights=np.ones(gains.size) if objective.weights is None else objective.weights,
        stride=_ROOM // math.frexp(1 + largest_sinr)[1],
        interference_free=assumptions(system, gains.size).interference_free,
        members=np.zeros((-(-gains.size // 64), size + BLOCK), np.uint64),
        users=np.zeros(size + BLOCK),
        antennas=np.zeros(size + BLOCK),
        values=np.zeros(size + BLOCK),
        present=np.zeros(gains.size),
        shares=np.zeros(BLOCK * gains.size),
        estimates=np.zeros(BLOCK * gains.size),
        errors=np.zeros(BLOCK * gains.size),
    )


@formula
def log1p(x: Lanes) -> Lanes:
    """ln(1 + x) for x ≥ 0, to a few units in the last place, and the same on every processor.

    With 1 + x = 2ⁿ(1 + f) and s = f / (2 + f), it is n ln 2 + 2 artanh s, and |s| < 0.172.
    """
    bits = simd.reinterpret(1 + x, np.uint64)
    n = (bits - _ROOT_HALF) >> 52
    mantissa = simd.reinterpret(bits - (n << 52), np.float64)
    f = simd.where(n != 0, mantissa - 1, x)
    s = f / (2 + f)
    s2 = s * s
    s4 = s2 * s2
    even = 2 + s4 * (2 / 5 + s4 * (2 / 9 + s4 * (2 / 13 + s4 * (2 / 17))))
    odd = 2 / 3 + s4 * (2 / 7 + s4 * (2 / 11 + s4 * (2 / 15 + s4 * (2 / 19))))
    exponent = simd.reinterpret(n | _TWO_52, np.float64) - 2.0**52
    return exponent * _LN2 + s * (even + s2 * odd)


@formula
def _list_users(batch: Batch, start: int) -> tuple[int, Lanes]:
    """Fill `present` and `shares`. Returns how many users there are, and the weights' sum."""
    found = 0
    total = simd.full(BLOCK, 0.0)
    for word in range(len(batch.members)):
        members = batch.members[word]
        bits = simd.reinterpret(simd.load(members, start, BLOCK), np.int64)
        union = np.uint64(0)
        for lane in range(BLOCK):
            union |= members[np.uint64(start + lane)]
        while union:
            bit = np.int64(simd.trailing_zeros(union))
            union &= union - np.uint64(1)
            user = np.uint64(64 * word + bit)
            weight = simd.full(BLOCK, batch.weights[user])
            share = simd.where(bits << (63 - bit) < 0, weight, 0.0)
            simd.store(batch.shares, BLOCK * found, share)
            batch.present[np.uint64(found)] = batch.gains[user]
            total += share
            found += 1
    return found, total


@formula
def _times(product: Lanes, sinr: Lanes) -> Lanes:
    """(1 + product)(1 + sinr) − 1"""
    return sinr + product * (1 + sinr)


@formula
def _interference_free_logs(batch: Batch, found: int, scale: Lanes) -> Lanes:
    """Σ ln(1 + SINR) under ZF with perfect CSI, where it is the same on both links."""
    logs = simd.full(BLOCK, 0.0)
    for first in range(0, found, batch.stride):
        product = simd.full(BLOCK, 0.0)
        for j in range(first, min(first + batch.stride, found)):
            gain = batch.present[np.uint64(j)]
            product = _times(product, scale * gain * simd.load(batch.shares, BLOCK * j, BLOCK))
        logs += log1p(product)
    return logs


@formula
def _logs(
    csi: _Csi,
    zf: Links[bool],
    batch: Batch,
    found: int,
    antennas: Lanes,
    users: Lanes,
    scale: Lanes,
    total_snr: Lanes,
) -> tuple[Lanes, Lanes]:
    """Σ ln(1 + SINR) on the uplink and on the downlink."""
    load = zero = simd.full(BLOCK, 0.0)
    for j in range(found):
        gain = simd.full(BLOCK, batch.present[j])
        snr = scale * simd.load(batch.shares, BLOCK * j, BLOCK)
        estimate, error = variances(csi, gain, snr, users)  # type: ignore[arg-type]
        simd.store(batch.estimates, BLOCK * j, estimate)
        simd.store(batch.errors, BLOCK * j, error)
        load += uplink_load(zf.uplink, estimate, error, snr)

    up_logs = down_logs = zero
    for first in range(0, found, batch.stride):
        up_product = down_product = zero
        for j in range(first, min(first + batch.stride, found)):
            snr = scale * simd.load(batch.shares, BLOCK * j, BLOCK)
            estimate = simd.load(batch.estimates, BLOCK * j, BLOCK)
            error = simd.load(batch.errors, BLOCK * j, BLOCK)
            up = uplink_terms(zf.uplink, antennas, users, estimate, error, snr, load)
            down = downlink_terms(zf.downlink, antennas, users, estimate, error, snr, total_snr)
            up_product = _times(up_product, up.signal * (1 / up.disturbance))  # Hoisted under ZF
            down_product = _times(down_product, down.signal / down.disturbance)
        up_logs += log1p(up_product)
        down_logs += log1p(down_product)
    return up_logs, down_logs


@routine
def score(system: System, batch: Batch, count: int) -> None:
    """Write φ in bit/J to `batch.values`, for the first `count` candidates."""
    csi = _Csi(system.perfect_csi != 0, system.uplink_pilot_factor, system.reserved_pilots)
    zf = Links(system.zf_uplink != 0, system.zf_downlink != 0)
    for word in range(len(batch.members)):
        simd.store(batch.members[word], count, simd.full(BLOCK, np.uint64(0)))
    for start in range(0, count, BLOCK):
        users = simd.load(batch.users, start, BLOCK)
        antennas = simd.load(batch.antennas, start, BLOCK)
        found, weight = _list_users(batch, start)
        scale = system.snr * (users / weight)  # A user's p/σ² for each unit of its weight
        block = batch, found, antennas, users, scale, users * system.snr
        if batch.interference_free:
            up = down = _interference_free_logs(batch, found, (antennas - users) * scale)
        elif csi.perfect_csi or not (zf.uplink and zf.downlink):
            up, down = _logs(csi, zf, *block)
        else:  # The same call with constant flags gives the paper's pair loops of its own.
            up, down = _logs(_Csi(False, *csi[1:]), Links(True, True), *block)
        rate = net_rate(system, users, up, down) * (1 / _LN2)
        simd.store(batch.values, start, bits_per_joule(system, antennas, users, rate))
