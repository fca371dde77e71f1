"""The EE of a selection on a known channel, or on several snapshots of one."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mimo_ee._compile import compiled
from mimo_ee._types import Bits, Complexes, Floats
from mimo_ee.matrix.gram import abs2
from mimo_ee.matrix.moves import ee_table, side_of
from mimo_ee.model.system import System

HOLDS = ("all", "antennas")


class Selection(NamedTuple):
    """The active antennas, and each group's scheduled users and EE in bit/J."""

    active: Bits
    scheduled: Bits
    ee: Floats

    @property
    def value(self) -> float:
        return float(self.ee.sum()) / self.ee.size


@compiled
def _evaluate(systems: np.ndarray, unit: Complexes, strength: Floats, x: Bits, ee: Floats) -> None:
    size = strength.shape[2]
    for row in range(len(x)):
        users = side_of(x[row, :size], False)
        antennas = side_of(x[row, size:], False)
        for g in range(len(unit)):
            ee[row, g] = ee_table(systems[0], unit[g], strength[g], antennas, users)[0, 0]


@dataclass(frozen=True, eq=False)
class ChannelObjective:
    """The mean over *groups* of snapshots of the EE at each group's mean rate.

    All groups share the antennas, and each has its own users. So hold="all" is one group of
    every snapshot, and hold="antennas" is a group for each.

    Attributes:
        system: The base station.
        unit: The columns scaled to length one: groups × snapshots × antennas × users.
        strength: p‖g_k‖²/σ²: groups × snapshots × users.
    """

    system: System
    unit: Complexes
    strength: Floats

    @classmethod
    def of(cls, system: System, channel: Complexes, hold: str | None = None) -> "ChannelObjective":
        """`channel` is antennas × users, or antennas × users × snapshots."""
        snapshots = np.moveaxis(np.atleast_3d(channel), 2, 0)
        unit = np.array(snapshots[:, None] if hold == "antennas" else snapshots[None], order="C")
        energy = abs2(unit).sum(axis=2)
        length = np.sqrt(np.where(energy > 0, energy, 1))[:, :, None]
        unit.real /= length
        unit.imag /= length
        return cls(system.serving(channel.shape[1]), unit, system.snr * energy)

    def by_group(self, x: Bits) -> Floats:
        """Each group's EE in bit/J, for a batch of feasible 0/1 vectors: users, then antennas."""
        ee = np.empty((len(x), len(self.unit)))
        _evaluate(self.system._record, self.unit, self.strength, np.ascontiguousarray(x), ee)
        return ee

    def __call__(self, x: Bits) -> Floats:
        return self.by_group(x).mean(axis=1)
