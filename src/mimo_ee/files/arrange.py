"""From an array with named axes to antennas × users × snapshots."""

import math

import numpy as np

from mimo_ee import _checks as check
from mimo_ee._types import Complexes
from mimo_ee.files import formats
from mimo_ee.files.axes import LAYOUTS, role, written
from mimo_ee.files.pick import smaller
from mimo_ee.files.variables import Variable

_KINDS = ("antenna", "user", "snapshot")


def check_sizes(
    variable: Variable, names: list[str], parts: list[range], how: str, users: int | None
) -> None:
    """Refuse what is no channel of single-antenna users at one base station.

    `how` is the layout, "guessed" or "". `users` counts those that are kept, unless all are.
    """
    roles = [role(name) for name in names]
    lengths = {
        kind: {axis: len(parts[axis]) for axis, own in enumerate(roles) if own == kind}
        for kind in {*roles, *_KINDS}
    }
    sizes = {kind: math.prod(own.values()) for kind, own in lengths.items()}
    verb = "guessed to be" if how == "guessed" else "read as"
    read_as = f"{variable}, {verb} {','.join(filter(None, names))},"
    twin = how.removesuffix("-uplink") if how.endswith("-uplink") else f"{how}-uplink"
    turn = f"if the link runs the other way, give --layout {twin}" if twin in LAYOUTS else ""
    if sizes["antenna"] < 2:
        raise ValueError(f"{read_as} has 1 antenna, and 2 are needed; {turn or 'check --axes'}")
    for kind, merged, what in (
        ("user_antenna", "user", "antennas per user, and the model's users have one"),
        ("station", "antenna", "base stations, and the model has one"),
    ):
        if sizes.get(kind, 1) > 1:
            axes = written([merged if role(name) == kind else name for name in names])
            first = f"{turn}; if not, " if turn and sizes["user_antenna"] > sizes["antenna"] else ""
            raise ValueError(
                f"{read_as} has {sizes[kind]} {what}; {first}take one with --pick {kind}=0, "
                f"or count them all among the {merged}s with {axes} and no --layout"
            )
    if "complex" in roles and (variable.is_complex or sizes["complex"] != 2):
        raise ValueError(f"{read_as} must be real, with one complex axis of length 2; check --axes")
    for kind, size in {"antenna": sizes["antenna"], "user": users or sizes["user"]}.items():
        if size > check.MAX_SIZE:
            raise ValueError(
                f"{read_as} has {size:,} {kind}s, and the limit is {check.MAX_SIZE:,}; check "
                f"the axes, or {smaller(lengths[kind], check.MAX_SIZE)}"
            )


def arranged(
    variable: Variable, names: list[str], parts: list[range]
) -> tuple[Complexes, list[list[int]]]:
    """Antennas × users × snapshots, and the file's indices along each. Paths are summed."""
    array = formats.load(variable, parts)
    roles = [role(name) for name in names]
    if paths := tuple(axis for axis, own in enumerate(roles) if own == "path"):
        padding = np.isnan(array) & ~np.isnan(array).all(paths, keepdims=True)
        array = np.where(padding, 0, array).sum(paths, keepdims=True)
    groups = [[axis for axis, own in enumerate(roles) if own == kind] for kind in _KINDS]
    indices = []
    for group in groups:
        flat = np.zeros(1, np.int64)
        for axis in group:
            flat = np.add.outer(flat * variable.shape[axis], parts[axis]).ravel()
        indices.append(flat.tolist())
    order = [axis for group in groups for axis in group]
    array = np.moveaxis(array, order, range(len(order))).reshape(*map(len, indices), -1)
    with np.errstate(invalid="ignore", over="ignore"):
        values = array[..., 0].astype(complex)
        if "complex" in roles:
            values.imag = array[..., 1]
    return values, indices
