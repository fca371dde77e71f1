"""The kinds of frame that a base station can send, and the power that each one draws.

Under ZF with perfect CSI, user k gets log₂(1 + Λβₖ) bit/s/Hz, where Λ = (M₁ − K₁)p/σ² is the
*level*. For each K₁ and level, one mix of antennas and transmit power is the cheapest.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mimo_ee._types import Floats
from mimo_ee.extensions.premises import require_separable
from mimo_ee.model.bounds import net_rate
from mimo_ee.model.power import component_powers, energy_per_bit
from mimo_ee.model.system import System

STEP_DB = 0.5
"""Between one level and the next."""
SPAN_DB = 40
"""How far the levels reach on each side of the one that costs as much as the circuits."""
SLACK = np.exp((STEP_DB * np.log(10) / 10) ** 2 / 8)
"""A mix of two neighbouring levels matches any between them, for this factor in transmit energy."""


class Kind(NamedTuple):
    """A kind of frame: K₁, M₁, and the level that each of the K users has while it is served."""

    users: int
    antennas: int
    levels: Floats


class Station:
    """Tables of (32), with a row for each level and a column for each K₁.

    The energy to code and carry a bit is the same in every schedule, so the tables leave it out,
    and `ee` puts it back.

    Attributes:
        system: The hardware, at an SNR of 0 dB, since a schedule chooses its own powers.
        counts: Each K₁, from 1.
        levels: Each level, rising.
        band: For each K₁, the share of the bandwidth that the pilots leave.
        sending_w: The amplifiers' power for one user at p/σ² = 1.
        watts: The power of the cheapest frame.
        antennas: That frame's M₁.
        least_w: `watts`, lowered so that a bound also covers what lies between the levels.
        pairs: Every M₁ and K₁ that can go together, as two flat arrays.
    """

    def __init__(self, system: System, users: int) -> None:
        needs = {"csi": "perfect", "uplink": "zf", "downlink": "zf", "pilots": "scheduled"}
        for name, value in needs.items():
            if (given := getattr(system, name)) != value:
                raise ValueError(f"{name} must be {value!r} for equal service; got {given!r}")
        require_separable(system, users)
        self.system = system = replace(system, snr_db=0)
        self.counts = k = np.arange(1, min(users, system.max_users) + 1)
        self.band = np.asarray(net_rate(system, k, 1.0, 1.0)) / system.bandwidth_hz

        m = np.arange(2, system.max_antennas + 1)[:, None]
        sending, *rest = map(np.asarray, component_powers(system, m, k, 0.0))
        self.sending_w = float(sending[0])
        self._circuit_w = np.where(m > k, sum(rest), np.inf)  # M₁ × K₁
        self.pairs = tuple(counts[m > k] for counts in np.broadcast_arrays(m, k))

        middle = self._circuit_w.min() / self.sending_w
        self.levels = middle * 10 ** (np.arange(-SPAN_DB, SPAN_DB, STEP_DB) / 10)
        snr = self.levels[:, None, None] / np.maximum(m - k, 1)
        watts = self._circuit_w + snr * sending  # level × M₁ × K₁
        self.watts, self.antennas = watts.min(1), 2 + watts.argmin(1)
        self.least_w = (self._circuit_w + snr * sending / SLACK).min(1)

    def circuit_w(self, antennas: np.ndarray, users: np.ndarray) -> Floats:
        """All the power but the amplifiers' and the traffic's, for arrays of M₁ and K₁."""
        return self._circuit_w[antennas - 2, users - 1]

    def ee(self, value: float) -> float:
        """Bit/J with the traffic paid for, from bit/s/Hz per watt without."""
        joules = 1 / (value * self.system.bandwidth_hz)
        return 1 / (joules + energy_per_bit(self.system))

    def top_sums(self, scores: Floats) -> Floats:
        """The sum of the K₁ largest scores in each row, for every K₁."""
        return np.sort(scores)[:, ::-1].cumsum(1)[:, : len(self.counts)]
