"""Pilots and MMSE channel estimation: (1) and (20)–(25). Powers are in units of σ²."""

from typing import Any

import numpy as np

from mimo_ee import _checks as check
from mimo_ee._checks import Complexes, Floats
from mimo_ee._compile import formula
from mimo_ee.model.channel import complex_normal


def pilot_matrix(users: int, pilot_factor: float = 1.0) -> Floats:
    """Real orthogonal pilots Φ, shape (τK, K), with ΦᴴΦ = τK·I: columns of the cosine basis.

    >>> pilots = pilot_matrix(3, pilot_factor=2)
    >>> np.allclose(pilots.T @ pilots, 6 * np.eye(3))
    True
    """
    length = check.integer("pilot_factor × users", round(pilot_factor * users, 9), users)
    pilots = np.sqrt(2) * np.cos(np.pi / length * np.outer(np.arange(length) + 0.5, range(users)))
    pilots[:, 0] = 1
    return pilots


def received_pilots(
    channel: Complexes, pilots: Floats, snr: float | Floats, rng: np.random.Generator
) -> Complexes:
    """(1): Y = √p·GΦᵀ + N, shape (..., M, τK). `snr` is one value, or one a user."""
    signal = (np.sqrt(snr) * channel) @ pilots.T
    return signal + complex_normal(signal.shape, rng)


def mmse_estimate(
    received: Complexes, pilots: Floats, gains: Floats, snr: float | Floats
) -> Complexes:
    """(21), and so (24): the estimate Ĝ, shape (..., M, K). Its error (20) is Ĝ − G."""
    return (received @ pilots.conj()) * (np.sqrt(snr) * gains / (1 + len(pilots) * snr * gains))


@formula
def estimate_and_error_variance(gains: Any, snr: Any, pilot_length: Any) -> tuple[Any, Any]:
    """(25) and (23), the diagonal of (22): the variances β̂ and γ, which add up to β.

    >>> estimate_and_error_variance(gains=1.0, snr=1.0, pilot_length=3)
    (0.75, 0.25)
    """
    pilot_snr = pilot_length * snr * gains
    error = gains / (1 + pilot_snr)
    return pilot_snr * error, error
