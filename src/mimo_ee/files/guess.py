"""What the axes are when neither `--axes` nor `--layout` says. Every guess leaves a note."""

from mimo_ee import _checks as check
from mimo_ee.files import paths
from mimo_ee.files.axes import Shape, long_axes, role, spread, written
from mimo_ee.files.variables import Variable


def flagged(variable: Variable, **flags: int | None) -> dict[str, int]:
    """The axes that `--antenna-axis` and `--snapshot-axis` give."""
    last = len(variable.shape) - 1
    given = {
        kind: check.integer(f"--{kind}-axis, for {variable},", axis, 0, last)
        for kind, axis in flags.items()
        if axis is not None
    }
    if "snapshot" in given and last < 2:
        raise ValueError(f"--snapshot-axis needs three axes, but the shape is {variable.shape}")
    if len(set(given.values())) < len(given):
        raise ValueError("--antenna-axis and --snapshot-axis must differ")
    return given


def _from_file(variable: Variable, shape: Shape, notes: list[str]) -> list[str] | None:
    """The file's own names, if they tell the antennas from the users."""
    names = [name if role(name) else "" for name in variable.dimensions]
    if not any(names):
        return None
    long = long_axes(shape)
    roles = [role(names[axis]) for axis in long]
    for side in ("rx", "tx"):  # Both cannot be at one end of the link.
        if sum(side in names[axis].lower() for axis in long) > 1:
            return None
    absent = {"antenna", "user"} - set(roles)
    if roles.count("") == 1 and len(absent) == 1:
        axis = long[roles.index("")]
        names[axis] = absent.pop()
        notes.append(
            f"the axis {variable.dimensions[axis]!r} of {variable} was guessed to be the "
            f"{names[axis]}s'; confirm with --axes {','.join(role(names[a]) for a in long)}"
        )
    elif "" in roles or roles.count("antenna") != 1 or roles.count("user") > 1:
        return None
    return names


def _unclear(variable: Variable, advice: str) -> ValueError:
    called = f" (it calls them {', '.join(variable.dimensions)})" * any(variable.dimensions)
    last = "path" if paths.named_so(variable) else "snapshot"
    return ValueError(
        f"{variable} leaves open what its axes are{called}; name them with --axes, such as "
        f"--axes user,antenna,{last}, or give {advice}"
    )


def _open_axes(shape: Shape, given: dict[str, int], needed: int) -> list[int]:
    """The axes still to be named. In antennas × users × snapshots, one of length 1 counts."""
    left = [axis for axis in range(len(shape)) if axis not in given.values()]
    if len(shape) == 3 and given.get("antenna") != 2 and shape[given.get("antenna", 0)] > 1:
        return left
    spare = [axis for axis in left if shape[axis] == 1][: max(len(left) - needed, 0)]
    return [axis for axis in left if axis not in spare]


def _by_rule(
    variable: Variable, shape: Shape, given: dict[str, int], antennas: int | None, real: bool
) -> tuple[dict[str, int], bool]:
    """Antennas × users (× snapshots), with more antennas than users. True if that is a guess."""
    found, needed = dict(given), 1 if "antenna" in given else 2
    left = _open_axes(shape, given, needed)
    if len(left) < needed:
        raise ValueError(f"its shape is {variable.shape}; antennas × users (× snapshots) is needed")
    pairs = [axis for axis in (left[-1], left[0]) if shape[axis] == 2]
    if len(left) > needed and pairs and not (variable.is_complex or real):
        found["complex"] = pairs[0]
        left.remove(pairs[0])
    if len(left) > needed and "snapshot" not in given and left[-1] > given.get("antenna", 0):
        found["snapshot"] = left.pop()
    if len(left) > needed:
        raise _unclear(variable, "--layout, or --antenna-axis and --snapshot-axis")
    doubt = any(shape[found[kind]] > 1 for kind in found.keys() - given.keys())
    if "antenna" in given:
        return found | {"user": left[0]}, doubt

    first, second = (shape[axis] for axis in left)
    if antennas not in (None, first, second):
        raise ValueError(f"--antennas is {antennas}, but the shape is {shape}; check it, or --axes")
    if first != second and (antennas == first or (antennas is None and first > second)):
        return found | {"antenna": left[0], "user": left[1]}, doubt or antennas is None
    if first != second and antennas == second and not doubt:
        return found | {"antenna": left[1], "user": left[0]}, False
    more = ", and --snapshot-axis if the snapshots are not last" if "snapshot" in found else ""
    raise _unclear(variable, f"--antenna-axis {left[0]} or {left[1]}{more}")


def names(
    variable: Variable,
    shape: Shape,
    given: dict[str, int],
    antennas: int | None,
    real: bool,
    notes: list[str],
) -> list[str]:
    """A name for each axis of the picked `shape`: the file's own, or else by the default rule."""
    own_notes: list[str] = []
    own = _from_file(variable, shape, own_notes)
    if own and all(role(own[axis]) == kind for kind, axis in given.items()):
        notes += own_notes
        return own
    if not given and any(map(role, variable.dimensions)):
        raise _unclear(variable, "--layout")
    found, doubt = _by_rule(variable, shape, given, antennas, real)
    result = spread([*found], [*found.values()], shape)
    if doubt:
        sizes = ", ".join(f"{name} {shape[found[name]]}" for name in result if name)
        flags = "--antenna-axis and --snapshot-axis" if "snapshot" in found else "--antenna-axis"
        notes.append(
            f"the axes of {variable} were guessed ({sizes}); confirm with {written(result)}, "
            f"or correct them with --axes or {flags}"
        )
    return result
