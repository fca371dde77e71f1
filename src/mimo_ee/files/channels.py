"""Channel matrices from a file."""

import os
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from mimo_ee import _checks as check
from mimo_ee._types import Complexes
from mimo_ee.files import axes as naming
from mimo_ee.files import formats, guess, length, paths, rows
from mimo_ee.files import pick as picking
from mimo_ee.files.arrange import arranged, check_sizes
from mimo_ee.files.matrix_text import Matrix, complex_matrix
from mimo_ee.files.reading import Reading
from mimo_ee.files.variables import Variable, choose, listed, with_pairs


@dataclass(frozen=True, eq=False)
class Channel:
    """What `read_channel` read.

    Attributes:
        values (complex array): The channel for `solve`: antennas × users × snapshots, or
            antennas × users if there is one snapshot.
        antennas: The file's index of each antenna in `values`.
        users: The same for the users.
        snapshots: The same for the snapshots. Several axes count as one, the last fastest.
        variable: The array's name in the file.
        shape: Its shape there.
        axes: What each of its axes was taken for. One of length 1 may have "".
        dropped_users: Those left out for their missing values.
        notes: Each guess that was made, with the option that settles it.
        reading: What was read: `users`, `lowest` and `highest` (their mean gains, in dB), and for a
            table `header_line`, `lines_left_out` and `columns_left_out`, counted from 1.
    """

    values: Complexes = field(repr=False)
    antennas: list[int] = field(repr=False)
    users: list[int] = field(repr=False)
    snapshots: list[int] = field(repr=False)
    variable: str
    shape: tuple[int, ...]
    axes: list[str]
    dropped_users: list[int]
    notes: list[str]
    reading: Reading | None = None


def _complete_users(values: Complexes, users: list[int], drop: bool) -> np.ndarray:
    complete = np.asarray(np.isfinite(values).all(axis=(0, 2)))
    if not complete.any():
        raise ValueError(
            f"all {len(users)} users have missing or infinite values; "
            "if an antenna or a snapshot is the cause, leave it out with --pick or --skip-rows"
        )
    if not (complete.all() or drop):
        lacking = np.compress(~complete, users).tolist()
        raise ValueError(
            f"values are missing or infinite for {len(lacking)} of {len(users)} users "
            f"({listed(lacking)}, counted from 0); --drop-missing leaves them out"
        )
    return complete


def _reading(values: Complexes, matrix: Matrix | None) -> Reading:
    peaks = np.abs(values).max(axis=(0, 2))  # Squared by themselves, tiny values would vanish.
    scaled = np.abs(values[:, peaks > 0]) / peaks[peaks > 0, None]
    gains_db = 20 * np.log10(peaks[peaks > 0]) + 10 * np.log10(np.mean(scaled**2, axis=(0, 2)))
    reading = Reading(values.shape[1], float(gains_db.min()), float(gains_db.max()))
    if matrix is None:
        return reading
    return replace(
        reading,
        is_table=True,
        header_line=matrix.table.header.line or None,
        lines_left_out=[*matrix.table.left_out],
        columns_left_out=matrix.label_columns,
    )


def read_channel(
    path: str | os.PathLike[str],
    *,
    variable: str | None = None,
    axes: str | Sequence[str] | None = None,
    layout: str | None = None,
    pick: str | None = None,
    drop_missing: bool = False,
    real: bool = False,
    antennas: int | None = None,
    antenna_axis: int | None = None,
    snapshot_axis: int | None = None,
    header: int | str | None = None,
    skip_rows: rows.Lines | None = None,
    keep_all: bool = False,
) -> Channel:
    """Read a channel from a NumPy, MATLAB, Octave, HDF5, NetCDF or text file.

    Each keyword is the `mimo-ee solve` flag of that name, and messages name the flag. A guess
    gives a `UserWarning`.

    Args:
        path: The file.
        variable: The array, such as "chan.H". By default, the only complex one.
        axes: The axes in order, from "antenna", "user", "snapshot", "path" (summed) and "complex"
            (a real and imaginary pair), such as "user,antenna". Those of length 1 need no name.
        layout: In place of `axes`: "sionna", "deepmimo" or "quadriga". Add "-uplink" to the first
            or the last if the users transmit.
        pick: The part to load, by the axes' names or numbers, such as "user=0:20,snapshot=3".
        drop_missing: Leave out the users that have missing values.
        real: The channel has no imaginary part, so look for none.
        antennas: How many antennas to expect. This can tell the axes apart.
        antenna_axis: In place of `axes`: the antennas' axis, counted from 0.
        snapshot_axis: The same for the snapshots.
        header: A table's line of names, counted from 1, or "none".
        skip_rows: A table's lines to leave out, counted from 1, such as [2, 18] or "18-20".
        keep_all: Keep a row or a column that looks like a summary, without a warning.

    Returns:
        A `Channel`, whose `values` go to `solve(system, channel=…)`.

    Raises:
        ValueError: If the file cannot be read or leaves too much open.
    """
    notes: list[str] = []
    picks = picking.parse(pick)
    variable = None if variable is None else str(variable)
    flags, matrix = rows.stated(header, skip_rows), None
    rows_are_limited = not (picks or drop_missing or naming.has_unlimited(axes))
    most = length.most_rows(flags) if rows_are_limited else None
    with formats.opened(path, variable, most) as contents:
        if not isinstance(contents, list):
            length.check_rows(contents, most, "antennas or users", "0")
            matrix = complex_matrix(contents, flags, variable, real, drop_missing, notes)
            contents, variable = [Variable.of(Path(path).stem, matrix.values)], None
        else:
            flags.refuse()
        found = choose(contents if real else with_pairs(contents, variable), variable, 2, notes)
        numbered = {axis: part for axis, part in picks.items() if axis.isdigit()}
        shape = tuple(map(len, picking.parts(found.shape, numbered, [()] * len(found.shape))))
        if numbered == picks:
            formats.check_values(found, shape)

        given = guess.flagged(found, antenna=antenna_axis, snapshot=snapshot_axis)
        doubts: list[str] = []
        if axes is not None:
            names = naming.stated(axes, found, shape)
        elif layout is not None:
            names = naming.preset(layout, found)
        else:
            names = guess.names(found, shape, given, antennas, real, doubts)
        if None not in (axes, layout) or any(naming.role(names[given[k]]) != k for k in given):
            raise ValueError("give one of --axes, --layout, or --antenna-axis with --snapshot-axis")
        own_names = found.dimensions or [""] * len(names)
        aliases = [
            [word for word in (name, naming.role(name), own.lower()) if word]
            for name, own in zip(names, own_names, strict=True)
        ]
        parts = picking.parts(found.shape, picks, aliases)
        layout = str(layout or "").strip().lower().replace("_", "-")
        if axes is None and snapshot_axis is None:
            notes += paths.notes(found, contents, names, layout)
        how = "guessed" if doubts else layout
        check_sizes(found, names, parts, how, users=1 if drop_missing else None)
        values, (kept_antennas, users, snapshots) = arranged(found, names, parts)

        if antennas not in (None, len(values)):
            raise ValueError(f"--antennas is {antennas}, but {found} gives {len(values)}")
        complete = _complete_users(values, users, drop_missing)
        values = values if complete.all() else values[:, complete]
        check_sizes(found, names, parts, how, users=values.shape[1])
        if not values.any():
            raise ValueError(f"the channel in {found} is all zero")
        if np.abs(values).max() > check.MAX_GAIN**0.5:
            raise ValueError(f"{found} has magnitudes above {check.MAX_GAIN**0.5:g}")
        if matrix is not None and not keep_all:
            notes += matrix.summaries(*parts)
    notes += doubts
    if "deepmimo" in f"{layout} {found.name}".lower():
        notes.append(
            "DeepMIMO divides a tone's power by its number of subcarriers N, which the array does "
            "not record; to add 10 log10 N dB (27.09 for 512), lower --noise-dbm by that much "
            "and keep --tx-power-dbm, or multiply the array by sqrt(N)"
        )
    if not (real or values.imag.any()):
        notes.append(
            f"{found} is real, and was read as amplitudes with no phase; dB, magnitudes or "
            "positions give a wrong answer; name two parts, as in --variable re+im (of arrays' or "
            "columns' names) or with complex in --axes, or confirm with --real"
        )
    for note in notes:
        warnings.warn(f"{path}: {note}", stacklevel=2)
    return Channel(
        values=values if len(snapshots) > 1 else values[:, :, 0],
        antennas=kept_antennas,
        users=np.compress(complete, users).tolist(),
        snapshots=snapshots,
        variable=found.name,
        shape=found.shape,
        axes=[naming.role(name) for name in names],
        dropped_users=np.compress(~complete, users).tolist(),
        notes=notes,
        reading=_reading(values, matrix),
    )
