"""What the eight bounds predict, measured on the true channel. Ours.

A receiver expects its symbol with the gain that the estimate Ĝ implies, and so with a power S.
All else that arrives is disturbance, of power D. With beams of length one, the SINR in each of the
eight bounds equals 1 / (E{D}·E{1/S}), so a measurement can refute a bound from either side.
Nothing here uses (23), (25) or a bound. Powers are in units of σ².
"""

from typing import NamedTuple

import numpy as np

from mimo_ee import _checks as check
from mimo_ee._types import Complexes, Floats, Values
from mimo_ee.model.bounds import spectral_efficiency
from mimo_ee.model.channel import Seed
from mimo_ee.model.processing import couplings, output_sinr, soundings, unit_beams
from mimo_ee.model.system import Links, System


class Measured(NamedTuple):
    """One link, with a row per draw of the fading and a column per user.

    Attributes:
        signal: S, the power that the estimate promises.
        disturbance: D, the power of the other streams, the estimate's error and the noise.
        rate: log₂(1 + SINR) for a receiver that knows its true gain. Its mean is (8) or (14).
    """

    signal: Floats
    disturbance: Floats
    rate: Floats

    @property
    def sinr(self) -> Floats:
        """What each user's bound should have as its SINR."""
        inverse_signal = np.mean(1 / self.signal, axis=0)
        disturbance = np.mean(self.disturbance, axis=0)
        return 1 / (disturbance * inverse_signal)


def measure_link(
    actual: Complexes,
    expected: Complexes,
    snr: Values,
) -> Measured:
    """Compare the couplings through G with those through Ĝ."""
    own = np.eye(actual.shape[-1])
    wanted = own * expected
    unwanted = actual - wanted
    return Measured(
        signal=np.sum(snr * np.abs(wanted) ** 2, axis=-1),
        disturbance=np.sum(snr * np.abs(unwanted) ** 2, axis=-1) + 1,
        rate=spectral_efficiency(output_sinr(actual, snr)),
    )


def measure_links(
    system: System,
    gains: Floats,
    antennas: int,
    draws: int,
    seed: Seed = None,
    snr: Floats | None = None,
) -> Links[Measured]:
    """Draw channels, send pilots, build beams from the estimates, and measure what arrives.

    Every user is scheduled, and `snr` may give each its own p/σ².

    >>> links = measure_links(System(snr_db=0), np.ones(2), antennas=12, draws=4000, seed=0)
    >>> links.uplink.sinr.round()  # (10) gives M − K.
    array([10., 10.])
    """
    powers = system.snr if snr is None else snr
    if np.min(check.gains(gains) * powers) <= 0:
        raise ValueError("gains and snr must be above 0: a silent user has no SINR to measure")
    uplink, downlink = [], []
    for channel, estimate in soundings(system, gains, antennas, draws, seed, powers):
        beams = unit_beams(system, estimate)
        actual = couplings(beams, channel)
        expected = couplings(beams, estimate)
        uplink.append(measure_link(actual.uplink, expected.uplink, powers))
        downlink.append(measure_link(actual.downlink, expected.downlink, powers))
    return Links(*(Measured(*np.concatenate(link, axis=1)) for link in (uplink, downlink)))
