"""The exercises of Sections II and III: gains, beams, rates and estimates."""

from collections.abc import Iterator

import numpy as np
from numpy.linalg import inv
from numpy.random import Generator

from mimo_ee._types import Complexes, Count, Floats, Values
from mimo_ee.exercises.exercise import Exercise
from mimo_ee.exercises.trials import DRAWN, Trial, count, decades, matrix, number, varied
from mimo_ee.model import bounds, estimation
from mimo_ee.model.channel import Cell
from mimo_ee.model.processing import combiner, hermitian, precoder


def gain_in_db(r: float, z_db: float, d0: float, kappa: float) -> float:
    cell = Cell(reference_distance_m=d0, path_loss_exponent=kappa)
    return z_db + float(10 * np.log10(cell.median_gain(r)))


def _places(rng: Generator) -> Iterator[Trial]:
    usual: Trial = {"r": 1000.0, "z_db": 3.0, "d0": 100.0, "kappa": 3.8}
    yield from varied(usual, r=[100.0, 50.0], z_db=[0.0, -8.0], d0=[1.0, 250.0], kappa=[2.0])
    for _ in range(DRAWN):
        yield {
            "r": number(rng, 10, 3000),
            "z_db": number(rng, -20, 20),
            "d0": number(rng, 1, 300),
            "kappa": number(rng, 2, 5),
        }


GAIN = Exercise(
    reference=gain_in_db,
    trials=_places,
    slips={
        "a power's dB with 20, not 10": lambda r, z, d0, g: gain_in_db(r, z, d0, 2 * g),
        "the factor 10 is missing": lambda r, z, d0, g: gain_in_db(r, z, d0, g / 10),
        "a natural logarithm, not one to base 10": lambda r, z, d0, g: z - 10 * g * np.log(r / d0),
        "the loss is added, not subtracted": lambda r, z, d0, g: gain_in_db(d0, z, r, g),
        "the shadowing is subtracted": lambda r, z, d0, g: gain_in_db(r, -z, d0, g),
        "z_db is turned into dB again": lambda r, z, d0, g: gain_in_db(r, 10 * np.log10(z), d0, g),
        "decibels multiplied, when they add": lambda r, z, d0, g: z * gain_in_db(r, 0, d0, g),
        "r in metres, not in units of d0": lambda r, z, d0, g: gain_in_db(r, z, 1, g),
        "a plain ratio, where dB are asked for": lambda r, z, d0, g: (
            10 ** (gain_in_db(r, z, d0, g) / 10)
        ),
    },
)


def _channels(rng: Generator) -> Iterator[Trial]:
    """More antennas than users, as ZF needs."""
    yield {"g": np.array([[1, 1j], [2, 0], [2j, 1]])}
    yield {"g": np.array([[3.0], [4.0]])}
    for users in (2, 3, 4, 5):
        yield {"g": matrix(rng, users + 1, users)}
    for _ in range(DRAWN):
        users = count(rng, 1, 5)
        yield {"g": matrix(rng, users + count(rng, 2, 8), users)}


def _any_channels(rng: Generator) -> Iterator[Trial]:
    yield from _channels(rng)
    for antennas, users in [(1, 2), (3, 3), (2, 4)]:
        yield {"g": matrix(rng, antennas, users)}


def _amplitudes(g: Complexes) -> Complexes:
    return hermitian(g) @ precoder(g, "mrt")[:, 0]


def beam_powers(g: Complexes) -> Floats:
    return np.square(np.abs(_amplitudes(g)), dtype=float)


BEAM = Exercise(
    reference=beam_powers,
    trials=_any_channels,
    slips={
        "a transpose without its conjugate, or a conjugate too many": lambda g: (
            abs(g.T @ precoder(g, "mrt")[:, 0]) ** 2
        ),
        "the beam points at the second user, since Python counts from 0": lambda g: (
            abs(hermitian(g) @ precoder(g, "mrt")[:, min(1, g.shape[1] - 1)]) ** 2
        ),
        "a beam whose length is not one": lambda g: abs(hermitian(g) @ g[:, 0]) ** 2,
        "a beam divided by its squared length": lambda g: beam_powers(g) / beam_powers(g)[0],
        "a beam divided by the norm of the whole matrix": lambda g: (
            abs(hermitian(g) @ g[:, 0] / np.linalg.norm(g)) ** 2
        ),
        "an amplitude where a power belongs": lambda g: abs(_amplitudes(g)),
        "a complex number squared without abs": lambda g: _amplitudes(g) ** 2,
    },
)


def zf_combiner(g: Complexes) -> Complexes:
    return combiner(g, "zf")


COMBINER = Exercise(
    reference=zf_combiner,
    trials=_channels,
    slips={
        "two transposes without their conjugates": lambda g: inv(g.T @ g) @ g.T,
        "the first transpose has no conjugate": lambda g: inv(g.T @ g) @ hermitian(g),
        "the last transpose has no conjugate": lambda g: inv(hermitian(g) @ g) @ g.T,
        "each entry is inverted, and not the matrix": lambda g: (
            (1 / (hermitian(g) @ g)) @ hermitian(g)
        ),
        "the inverse is missing": lambda g: hermitian(g) @ g @ hermitian(g),
        "this is MRC, which cancels nobody": hermitian,
        "this is M × K, the shape of a precoder": lambda g: hermitian(zf_combiner(g)),
    },
)


def zf_rate(snr_db: Values, antennas: Count, users: Count, gain: Values) -> Floats:
    snr = 10 ** (np.asarray(snr_db) / 10)
    sinr = bounds.uplink_terms(True, antennas, users, np.asarray(gain), 0.0, snr, 0.0)
    return bounds.spectral_efficiency(sinr.signal / sinr.disturbance)


def _links(rng: Generator) -> Iterator[Trial]:
    yield from varied(
        {"snr_db": 20.0, "antennas": 10, "users": 4, "gain": 0.5},
        snr_db=[0.0, -10.0, np.array([0.0, 30.0])],
        antennas=[5, 60, np.array([6, 12])],
        users=[1, np.array([2, 9])],
        gain=[0.0, 3.0, np.array([1.0, 0.001])],
    )
    for _ in range(DRAWN):
        users = count(rng, 1, 50)
        yield {
            "snr_db": number(rng, -20, 50),
            "antennas": users + count(rng, 1, 100),
            "users": users,
            "gain": decades(rng, count(rng, 1, 5), 1e-4, 10),
        }


RATE = Exercise(
    reference=zf_rate,
    trials=_links,
    is_called_often=True,
    takes_columns=False,
    slips={
        "dB where a ratio belongs": lambda db, m, k, gain: np.log2(1 + db * (m - k) * gain),
        "a power's dB divided by 20, not 10": lambda db, m, k, gain: zf_rate(db / 2, m, k, gain),
        "the division by 10 is outside the exponent": lambda db, m, k, gain: zf_rate(
            10 * db - 10, m, k, gain
        ),
        "a natural logarithm, which gives nats": lambda db, m, k, gain: (
            zf_rate(db, m, k, gain) * np.log(2)
        ),
        "a logarithm to base 10, not 2": lambda db, m, k, gain: (
            zf_rate(db, m, k, gain) * np.log10(2)
        ),
        "the 1 in Shannon's formula is missing": lambda db, m, k, gain: np.log2(
            2 ** zf_rate(db, m, k, gain) - 1
        ),
        "an array gain of M, not M - K": lambda db, m, k, gain: zf_rate(db, m + k, k, gain),
        "MRC's array gain M - 1, not M - K": lambda db, m, k, gain: zf_rate(db, m + k - 1, k, gain),
        "an array gain of M - K + 1, not M - K": lambda db, m, k, gain: zf_rate(db, m + 1, k, gain),
        "the gain squared, but it is a power": lambda db, m, k, gain: zf_rate(db, m, k, gain**2),
    },
)


def mmse_estimate(received: Complexes, phi: Floats, gains: Floats, snr: float) -> Complexes:
    return estimation.mmse_estimate(received, phi, gains, snr)


def _pilots(rng: Generator) -> Iterator[Trial]:
    tones = np.array([[1, 1], [1, 1j], [1, -1], [1, -1j]])  # τ = 2
    usual: Trial = {"received": np.array([[1, 2j, 0, 3]]), "phi": tones}
    yield from varied(
        usual | {"gains": np.array([1.0, 0.1]), "snr": 4.0},
        received=[matrix(rng, 2, 4)],
        phi=[np.array([[1.0, 1], [1, -1], [1, 1], [1, -1]])],
        gains=[np.array([0.01, 2.0])],
        snr=[1.0, 0.01],
    )
    for _ in range(DRAWN):
        users = count(rng, 1, 4)
        length = users * count(rng, 1, 3)
        yield {
            "received": matrix(rng, count(rng, 1, 4), length),
            "phi": np.fft.fft(np.eye(length))[:, :users],
            "gains": decades(rng, users, 0.01, 3),
            "snr": number(rng, 0.1, 30),
        }


def _scaled(length: int, y: Complexes, phi: Floats, gains: Floats, snr: float) -> Complexes:
    """The estimate, with a wrong length for the pilots."""
    return y @ phi.conj() * np.sqrt(snr) * gains / (length * snr * gains + 1)


_TOO_LARGE = "it is √p times too large: λ has p for its square root, or √p multiplies it twice"
_TOO_SMALL = (
    "it is √p times too small: λ lacks its √p, or there is a division by √p too many, "
    "since λ already holds the one in (21)"
)
ESTIMATE = Exercise(
    reference=mmse_estimate,
    trials=_pilots,
    slips={
        "Φ without its conjugate": lambda y, phi, gains, snr: mmse_estimate(
            y, phi.conj(), gains, snr
        ),
        _TOO_LARGE: lambda y, phi, gains, snr: mmse_estimate(y, phi, gains, snr) * np.sqrt(snr),
        _TOO_SMALL: lambda y, phi, gains, snr: mmse_estimate(y, phi, gains, snr) / np.sqrt(snr),
        "no noise term: this is least squares": lambda y, phi, gains, snr: (
            y @ phi.conj() / (len(phi) * np.sqrt(snr))
        ),
        "K for the pilots' length τK": lambda y, phi, gains, snr: _scaled(
            len(gains), y, phi, gains, snr
        ),
        "the pilots' length τK is missing": lambda y, phi, gains, snr: _scaled(
            1, y, phi, gains, snr
        ),
    },
)
