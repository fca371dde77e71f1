"""Linear processing on a drawn channel: (2)–(8), (11)–(14), (28) and (29).

Shapes: M antennas, K users, `...` for batch axes. Powers are in units of σ².
"""

import math
from collections.abc import Iterator

import numpy as np

from mimo_ee import _checks as check
from mimo_ee._types import Complexes, Floats, Values
from mimo_ee.model import estimation
from mimo_ee.model.bounds import spectral_efficiency
from mimo_ee.model.channel import Seed, complex_normal, generator, rayleigh_channel
from mimo_ee.model.system import Links, System

_ENTRIES = 2**23
"""The most entries of G to draw at once, which limits the memory and the wait on Ctrl-C."""


def hermitian(matrix: Complexes) -> Complexes:
    """The conjugate transpose of each matrix in a batch."""
    return np.swapaxes(matrix, -1, -2).conj()


def _lengths(matrix: Complexes, axis: int) -> Floats:
    """The vectors' norms, with one in place of zero so that they can divide."""
    norm = np.linalg.norm(matrix, axis=axis, keepdims=True)
    norm[norm == 0] = 1
    return norm


def _pseudo_inverse(batch: Complexes) -> Complexes:
    """A piece of the batch at a time, because Ctrl-C waits for each call of NumPy's."""
    matrices = batch.reshape(math.prod(batch.shape[:-2]), *batch.shape[-2:])
    pieces = np.array_split(matrices, 1 + batch.size // 2**18)
    inverses = np.concatenate([np.linalg.pinv(piece, rcond=1e-12) for piece in pieces])
    return inverses.reshape(*batch.shape[:-2], *inverses.shape[1:])


def combiner(channel: Complexes, scheme: str) -> Complexes:
    """(5): A, shape (..., K, M), for "mrc" or "zf"."""
    scheme = check.choice("scheme", scheme, ("zf", "mrc", "mrt"))
    if scheme != "zf":
        return hermitian(channel)
    # Unit columns, so that a weak user does not look like lost rank.
    lengths = _lengths(channel, axis=-2)
    inverse = _pseudo_inverse(channel / lengths)
    # A silent user's row is rounding error, which (11) would scale up to a beam.
    audible = channel.any(axis=-2, keepdims=True)
    scale: Floats = np.swapaxes(audible / lengths, -1, -2)
    return np.multiply(inverse, scale)


def precoder(channel: Complexes, scheme: str) -> Complexes:
    """(11): W, shape (..., M, K), for "mrt" or "zf"."""
    rows = combiner(channel, scheme)
    return hermitian(rows / _lengths(rows, axis=-1))


def uplink_signal(
    channel: Complexes,
    symbols: Complexes,
    snr: float,
    rng: np.random.Generator,
) -> Complexes:
    """(2), for symbols of shape (..., K, n)."""
    signal = np.sqrt(snr) * channel @ symbols
    noise = complex_normal(signal.shape, rng)
    return signal + noise


def downlink_signal(
    channel: Complexes,
    beams: Complexes,
    symbols: Complexes,
    snr: float,
    rng: np.random.Generator,
) -> Complexes:
    """(3) and (12). With beams built from Ĝ, (28) and (29)."""
    effective = hermitian(channel) @ beams
    return uplink_signal(effective, symbols, snr, rng)


def unit_beams(system: System, estimate: Complexes) -> Links[Complexes]:
    """Both links' beams, as the columns of (11). (7) ignores the length of a combiner."""
    uplink = precoder(estimate, system.uplink)
    if system.zf_uplink == system.zf_downlink:
        return Links(uplink, uplink)
    return Links(uplink, precoder(estimate, system.downlink))


def couplings(
    beams: Links[Complexes],
    channel: Complexes,
) -> Links[Complexes]:
    """Entry [k, i] is the amplitude of stream i at output k."""
    return Links(
        uplink=hermitian(beams.uplink) @ channel,
        downlink=hermitian(channel) @ beams.downlink,
    )


def output_sinr(coupling: Complexes, snr: Values) -> Floats:
    """(7) and (13) for beams of length one, shape (..., K)."""
    power = snr * np.abs(coupling) ** 2
    own = np.eye(power.shape[-1], dtype=bool)
    signal = np.diagonal(power, axis1=-2, axis2=-1)
    interference = np.where(own, 0, power).sum(axis=-1)
    return signal / (interference + 1)


def instantaneous_sinr(
    system: System,
    channel: Complexes,
    snr: Values | None = None,
    *,
    estimate: Complexes | None = None,
) -> Links[Floats]:
    """The SINRs on `channel`, with beams built from `estimate` if there is one."""
    powers = system.snr if snr is None else snr
    beams = unit_beams(system, channel if estimate is None else estimate)
    up, down = couplings(beams, channel)
    return Links(output_sinr(up, powers), output_sinr(down, powers))


def soundings(
    system: System, gains: Floats, antennas: int, draws: int, seed: Seed, snr: Values
) -> Iterator[tuple[Complexes, Complexes]]:
    """Draw G, send pilots through it, and give G and Ĝ, in batches that add up to `draws`."""
    rng, gains = generator(seed), check.gains(gains)
    entries = check.integer("antennas", antennas, 1, check.MAX_SIZE) * gains.size
    at_once = max(_ENTRIES // entries, 1)
    for left in range(check.integer("draws", draws, 1), 0, -at_once):
        channel = estimate = rayleigh_channel(gains, antennas, rng, batch=(min(left, at_once),))
        if not system.perfect_csi:
            senders = max(gains.size, system.serving(gains.size).reserved_pilots)
            pilots = estimation.pilot_matrix(senders, system.uplink_pilot_factor)
            pilots = pilots[:, : gains.size]  # The rest are orthogonal to these.
            received = estimation.received_pilots(channel, pilots, snr, rng)
            estimate = estimation.mmse_estimate(received, pilots, gains, snr)
        yield channel, estimate


def simulate_rates(
    system: System,
    gains: Floats,
    antennas: int,
    draws: int,
    seed: Seed = None,
    snr: Floats | None = None,
) -> Links[Floats]:
    """log₂(1 + SINR) on the true channel, shape (draws, K).

    The means estimate (8) and (14). Under imperfect CSI the beams
    are built from an estimate.
    """
    powers = system.snr if snr is None else snr
    batches = soundings(system, gains, antennas, draws, seed, powers)
    sinrs = []
    for channel, estimate in batches:
        sinr = instantaneous_sinr(system, channel, snr, estimate=estimate)
        sinrs.append(sinr)
    up, down = np.concatenate(sinrs, axis=1)
    return Links(spectral_efficiency(up), spectral_efficiency(down))
