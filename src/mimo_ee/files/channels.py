"""Channel matrices from a file."""

from pathlib import Path

import numpy as np

from mimo_ee import _checks as check
from mimo_ee.files.arrays import read_array


def _antenna_axis(shape: tuple[int, ...], axes: list[int], antennas: int | None, sure: bool) -> int:
    """Which of two `axes` is the antennas', where the file and --antennas leave no doubt."""
    first, second = (shape[axis] for axis in axes)
    if antennas is not None and antennas not in (first, second):
        hint = "; if the snapshots are not last, give --snapshot-axis" if len(shape) == 3 else ""
        raise ValueError(f"--antennas is {antennas}, but the shape is {shape}{hint}")
    if first != second and (antennas == first or (antennas is None and first > second)):
        return axes[0]
    if first != second and antennas == second and sure:
        return axes[1]
    hint = ", and --snapshot-axis if the snapshots are not last" if len(shape) == 3 else ""
    raise ValueError(
        f"its shape {shape} leaves open which axis is the antennas'; "
        f"give --antenna-axis {axes[0]} or {axes[1]}{hint}"
    )


def read_channels(
    path: Path,
    variable: str | None = None,
    antennas: int | None = None,
    antenna_axis: int | None = None,
    snapshot_axis: int | None = None,
) -> np.ndarray:
    """Read a matrix or a batch of them. Returns shape (snapshots, antennas, users).

    The expected layout is antennas × users (× snapshots), with more antennas than users.
    """
    array = read_array(path, variable, long_axes=2)
    if array.ndim not in (2, 3):
        raise ValueError(f"its shape is {array.shape}; antennas × users (× snapshots) is needed")
    if not (finite := np.isfinite(array)).all():
        at = tuple(int(i) for i in np.unravel_index(finite.argmin(), array.shape))
        raise ValueError(f"the value at index {at}, counted from 0, is missing or infinite")
    if snapshot_axis is not None and array.ndim == 2:
        raise ValueError(f"--snapshot-axis needs three axes, but the shape is {array.shape}")

    batch = 2 if snapshot_axis is None else check.integer("--snapshot-axis", snapshot_axis, 0, 2)
    axes = [axis for axis in range(3) if axis != batch]
    if antenna_axis is None:
        sure = array.ndim == 2 or snapshot_axis is not None
        antenna_axis = _antenna_axis(array.shape, axes, antennas, sure)
    elif antenna_axis not in axes:
        raise ValueError(f"--antenna-axis must be {axes[0]} or {axes[1]}; got {antenna_axis}")
    if antennas not in (None, array.shape[antenna_axis]):
        raise ValueError(
            f"--antennas is {antennas}, but axis {antenna_axis} of {array.shape} is not"
        )
    return np.moveaxis(np.atleast_3d(array), (batch, antenna_axis), (0, 1))
