"""Whether a file says that an array holds paths, which a layout or a guess takes for snapshots.

Only names and shapes count, and never values.
"""

import re
from collections.abc import Sequence

from mimo_ee.files.axes import role, written
from mimo_ee.files.variables import Variable

_PATHS = re.compile(r"(^|[._])(cir|taps?|paths?|coeff|impulse_response)(_?(re|real)\+.*)?$", re.I)
_TONES = re.compile(r"(^|[._])(c?fr|freq\w*)$", re.I)
_DELAYS = re.compile(r"(^|[._])(tau|delay|toa)s?(_[mnu]?s)?$", re.I)


def _says(word: re.Pattern[str], variable: Variable) -> bool:
    return word.search(re.sub(r"\{.*?\}", "", variable.name)) is not None


def named_so(variable: Variable) -> bool:
    """As QuaDRiGa's `coeff` is, also in a struct, a cell or two parts."""
    return _says(_PATHS, variable)


def _sign(found: Variable, axis: int, others: Sequence[Variable], layout: str) -> str:
    if found.dimensions and (kind := role(found.dimensions[axis])):
        return "by that axis's name" if kind == "path" else ""
    if named_so(found) or (layout.startswith("sionna") and found.name == "a"):
        return "by its name"
    for other in others:
        fits = {found.shape[axis]} <= set(other.shape) <= {1, *found.shape}
        if fits and _says(_DELAYS, other) and not _says(_TONES, found):
            return f"by the delays in {other}"
    return ""


def notes(found: Variable, others: Sequence[Variable], names: list[str], layout: str) -> list[str]:
    """A note if the axes called `names` leave paths unsummed. `others` are the file's arrays."""
    axes = [axis for axis, name in enumerate(names) if role(name) == "snapshot" and name != "batch"]
    called = [axis for axis in axes if found.dimensions and role(found.dimensions[axis]) == "path"]
    for axis in called or axes[:1]:  # Each tool puts its paths before its times.
        if found.shape[axis] > 1 and (sign := _sign(found, axis, others, layout)):
            summed = written([*names[:axis], "path", *names[axis + 1 :]])
            return [
                f"{found} holds paths, {sign}, but its axis {axis} was read as snapshots; sum them "
                f"with {summed}{' and no --layout' if layout else ''}, or call that axis frequency "
                "if it holds tones"
            ]
    return []
