"""The users that `mimo-ee solve` is given: a channel, gains from a file, or a random cell."""

import argparse
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from mimo_ee import Cell, System, read_channel
from mimo_ee._types import Complexes, Floats
from mimo_ee.cli import options
from mimo_ee.files import strays, units
from mimo_ee.files.gains import read_gains
from mimo_ee.files.reading import Reading
from mimo_ee.study.grid import CELL_AXES

_FILE_FLAGS = ("variable", "pick", "drop_missing", "header", "skip_rows", "keep_all")
_GAINS_FLAGS = ("unit", "column", "decimal", "reference_dbm", *_FILE_FLAGS)
_CHANNEL_FLAGS = ("axes", "layout", "real", "antenna_axis", "snapshot_axis", *_FILE_FLAGS)
_FAINT_DB = -30
_IMPLAUSIBLE_DB = 70


@dataclass(frozen=True, kw_only=True)
class Problem:
    """What is to be solved, and how the file numbers and names it.

    Attributes:
        values: A gain per user, or a channel of antennas × users × snapshots.
        source: The file and how it was read. Empty for a random cell.
        reading: What was taken from the file.
        notes: The guesses and doubts, a line each.
    """

    system: System
    values: Floats | Complexes
    antennas: list[int]
    users: list[int]
    snapshots: list[int] = field(default_factory=lambda: [0])
    ids: list[str] | None = None
    dropped_users: list[int] = field(default_factory=list)
    source: dict[str, object] = field(default_factory=dict)
    reading: Reading | None = None
    notes: list[str] = field(default_factory=list)

    @property
    def is_channel(self) -> bool:
        return self.values.ndim == 3

    @property
    def empty_snapshots(self) -> list[int]:
        return np.compress(~np.atleast_3d(self.values).any(axis=(0, 1)), self.snapshots).tolist()


def _refuse_others(arguments: argparse.Namespace, allowed: Iterable[str], source: str) -> None:
    """A flag that describes another source of users is an error."""
    everything = {*_GAINS_FLAGS, *_CHANNEL_FLAGS, *CELL_AXES, "gains", "channel", "hold"}
    if stray := sorted(options.given(arguments, everything - {*allowed, source})):
        subject = options.flag(source) if source else "a random cell"
        raise ValueError(f"{options.flag(stray[0])} does not go with {subject}")


def _snr_notes(arguments: argparse.Namespace, system: System, gains: Floats) -> list[str]:
    """A line if no radio would see the SNR that the users' mean gains give."""
    received_db = system.snr_db + 10 * np.log10(gains[gains > 0])
    scale = "--unit" if "gains" in arguments else "the file's scale"
    if (strongest := received_db.max(initial=-np.inf)) < _FAINT_DB:
        advice = "for absolute gains, give --tx-power-dbm"
        if arguments.tx_power_dbm is not None:
            advice = f"check --tx-power-dbm, --noise-dbm and {scale}"
        return [f"every user is {-strongest:.0f} dB or more below the noise; {advice}"]
    median = np.median(received_db)
    is_too_strong = median > max(_IMPLAUSIBLE_DB, system.snr_db - strays.LEAST_LOSS_DB)
    if is_too_strong and "keep_all" not in arguments:
        return [
            f"the median received SNR is {median:.0f} dB, which is implausible; check {scale}, "
            "or for normalized values give the SNR that you want with --snr-db alone"
        ]
    return []


def _from_channel(arguments: argparse.Namespace) -> Problem:
    _refuse_others(arguments, (*_CHANNEL_FLAGS, "hold"), "channel")
    settings = options.given(arguments, (*_CHANNEL_FLAGS, "antennas"))
    with warnings.catch_warnings(action="ignore"):  # The command prints the notes itself.
        channel = read_channel(arguments.channel, **settings)
    values = np.atleast_3d(channel.values)
    system = options.system_from(arguments, antennas=len(values))
    gains = np.mean(np.abs(values) ** 2, axis=(0, 2))
    notes = channel.notes + _snr_notes(arguments, system, gains)
    if "keep_all" not in arguments:
        notes += strays.apart(units.decibels(gains, "linear"), strays.Places("user", channel.users))
    source = {"file": str(arguments.channel), "variable": channel.variable}
    return Problem(
        system=system,
        values=values,
        antennas=channel.antennas,
        users=channel.users,
        snapshots=channel.snapshots,
        dropped_users=channel.dropped_users,
        source={**source, "shape": channel.shape, "axes": channel.axes},
        reading=channel.reading,
        notes=notes,
    )


def _from_gains(arguments: argparse.Namespace) -> Problem:
    _refuse_others(arguments, _GAINS_FLAGS, "gains")
    system = options.system_from(arguments)
    gains = read_gains(arguments.gains, **options.given(arguments, _GAINS_FLAGS))
    return Problem(
        system=system,
        values=gains.values,
        antennas=[*range(system.antennas)],
        users=gains.users,
        ids=gains.ids,
        dropped_users=gains.dropped_users,
        source={"file": str(arguments.gains), "variable": gains.variable, "unit": gains.unit},
        reading=gains.reading,
        notes=gains.notes + _snr_notes(arguments, system, gains.values),
    )


def problem_from(arguments: argparse.Namespace, seed: int) -> Problem:
    if "channel" in arguments:
        return _from_channel(arguments)
    if "gains" in arguments:
        return _from_gains(arguments)
    _refuse_others(arguments, CELL_AXES, "")
    system = options.system_from(arguments)
    gains = Cell(**options.given(arguments, CELL_AXES)).draw_gains(seed)
    antennas, users = [*range(system.antennas)], [*range(gains.size)]
    return Problem(system=system, values=gains, antennas=antennas, users=users)
