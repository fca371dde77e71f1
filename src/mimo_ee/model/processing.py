"""Linear processing on a drawn channel: (2)–(8), (11)–(14), (28) and (29).

Shapes: M antennas, K users, `...` for batch axes. Powers are in units of σ².
"""

import numpy as np

from mimo_ee import _checks as check
from mimo_ee._checks import Complexes, Floats
from mimo_ee.model import estimation
from mimo_ee.model.bounds import variances
from mimo_ee.model.channel import Seed, complex_normal, generator, rayleigh_channel
from mimo_ee.model.system import System


def _hermitian(matrix: Complexes) -> Complexes:
    return np.swapaxes(matrix, -1, -2).conj()


def _unit(matrix: Complexes, axis: int) -> tuple[Complexes, Floats]:
    """Scale vectors to length one, leaving zero vectors alone. Also returns the divisors."""
    norm = np.linalg.norm(matrix, axis=axis, keepdims=True)
    norm[norm == 0] = 1
    return matrix / norm, norm


def combiner(channel: Complexes, scheme: str) -> Complexes:
    """(5): A, shape (..., K, M), for "mrc" or "zf"."""
    if check.choice("scheme", scheme, ("zf", "mrc", "mrt")) != "zf":
        return _hermitian(channel)
    unit, norm = _unit(channel, axis=-2)  # Gains decades apart must not look like lost rank.
    return np.linalg.pinv(unit, rcond=1e-12) / np.swapaxes(norm, -1, -2)


def precoder(channel: Complexes, scheme: str) -> Complexes:
    """(11): W, shape (..., M, K), with unit columns, for "mrt" or "zf"."""
    return _hermitian(_unit(combiner(channel, scheme), axis=-1)[0])


def uplink_signal(
    channel: Complexes, symbols: Complexes, snr: float, rng: np.random.Generator
) -> Complexes:
    """(2): y = √p·Gx + n for symbols of shape (..., K, n). `combiner(…) @ y` is (4) and (6)."""
    signal = np.sqrt(snr) * channel @ symbols
    return signal + complex_normal(signal.shape, rng)


def downlink_signal(
    channel: Complexes, beams: Complexes, symbols: Complexes, snr: float, rng: np.random.Generator
) -> Complexes:
    """(3) and (12): y = √p·GᴴWx + n. With beams built from Ĝ it is (28) and (29)."""
    return uplink_signal(_hermitian(channel) @ beams, symbols, snr, rng)


def _sinr(coupling: Complexes, snr: float | Floats, noise: float | Floats) -> Floats:
    """Row k of `coupling` holds the amplitudes with which each stream reaches output k."""
    power = snr * np.abs(coupling) ** 2
    interference = np.where(np.eye(power.shape[-1], dtype=bool), 0, power).sum(axis=-1)
    return np.diagonal(power, axis1=-2, axis2=-1) / (interference + noise)


def instantaneous_sinr(
    system: System,
    channel: Complexes,
    snr: float | Floats | None = None,
    error_variance: float | Floats = 0.0,
) -> tuple[Floats, Floats]:
    """(7) and (13): the uplink and downlink SINRs inside (8) and (14), each (..., K).

    If `channel` is an estimate, pass the variance γ of its error, which then counts as noise.
    """
    powers = np.broadcast_to(system.snr if snr is None else snr, channel.shape[-1])
    # (7) ignores the length of a_k, so both links can use the unit vectors of (11).
    up = _hermitian(precoder(channel, system.uplink)) @ channel
    down = _hermitian(channel) @ precoder(channel, system.downlink)
    return (
        _sinr(up, powers, 1 + np.sum(powers * error_variance)),
        _sinr(down, powers, 1 + powers.sum() * error_variance),
    )


def simulate_rates(
    system: System,
    gains: Floats,
    antennas: int,
    draws: int,
    seed: Seed = None,
    snr: Floats | None = None,
) -> tuple[Floats, Floats]:
    """log₂(1 + SINR) on each link, shape (draws, K). The means estimate (8) and (14).

    Under imperfect CSI every draw sends pilots and processes with their MMSE estimate.
    """
    rng, gains = generator(seed), check.gains(gains)
    power = system.snr if snr is None else snr
    channel = rayleigh_channel(gains, antennas, rng, batch=(check.integer("draws", draws, 1),))
    if not system.perfect_csi:
        pilots = estimation.pilot_matrix(gains.size, system.uplink_pilot_factor)
        received = estimation.received_pilots(channel, pilots, power, rng)
        channel = estimation.mmse_estimate(received, pilots, gains, power)
    error = variances(system, gains, power, gains.size)[1]
    up, down = instantaneous_sinr(system, channel, power, error)
    return np.log1p(up) / np.log(2), np.log1p(down) / np.log(2)
