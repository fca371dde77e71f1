"""Pilots and MMSE channel estimation: (1) and (20)–(25). Powers are in units of σ²."""

from typing import NamedTuple

import numpy as np

from mimo_ee import _checks as check
from mimo_ee._compile import formula
from mimo_ee._types import Complexes, Count, Floats, Values
from mimo_ee.model.channel import complex_normal
from mimo_ee.model.system import System


class Variances(NamedTuple):
    """β̂ and γ, which add up to the gain β."""

    estimate: Values
    error: Values


@formula
def pilot_users(system: System, users: Count) -> Count:
    """How many users send pilots when `users` are scheduled."""
    return np.maximum(users, system.reserved_pilots)


def pilot_matrix(users: int, pilot_factor: float = 1.0) -> Floats:
    """Real orthogonal pilots Φ, shape (τK, K), with ΦᴴΦ = τK·I.

    >>> pilots = pilot_matrix(3, pilot_factor=2)
    >>> np.allclose(pilots.T @ pilots, 6 * np.eye(3))
    True
    """
    symbols = round(pilot_factor * users, 9)
    length = check.integer("pilot_factor × users", symbols, users)
    times = np.arange(length) + 0.5
    phases = np.pi / length * np.outer(times, range(users))
    pilots = np.sqrt(2) * np.cos(phases)  # The cosine basis
    pilots[:, 0] = 1
    return pilots


def received_pilots(
    channel: Complexes,
    pilots: Floats,
    snr: Values,
    rng: np.random.Generator,
) -> Complexes:
    """(1): Y, shape (..., M, τK). `snr` is one value, or one per user."""
    signal = (np.sqrt(snr) * channel) @ pilots.T
    noise = complex_normal(signal.shape, rng)
    return signal + noise


def mmse_estimate(
    received: Complexes,
    pilots: Floats,
    gains: Floats,
    snr: Values,
) -> Complexes:
    """(21), and so (24): the estimate Ĝ, shape (..., M, K)."""
    correlated = received @ pilots.conj()
    weights = np.sqrt(snr) * gains / (1 + len(pilots) * snr * gains)
    return correlated * weights


@formula
def estimate_and_error_variance(
    gains: Values,
    snr: Values,
    pilot_length: Count,
) -> Variances:
    """(25) and (23), the diagonal of (22).

    >>> estimate_and_error_variance(gains=1.0, snr=1.0, pilot_length=3)
    Variances(estimate=0.75, error=0.25)
    """
    pilot_snr = pilot_length * snr * gains
    error = gains / (1 + pilot_snr)
    estimate = pilot_snr * error
    return Variances(estimate, error)
