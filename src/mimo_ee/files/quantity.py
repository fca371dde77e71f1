"""Notes on an array that may hold something other than a channel's complex gains."""

import re
from collections.abc import Iterator

from mimo_ee.files.axes import role, written
from mimo_ee.files.variables import Variable

_PATHS = re.compile(r"(^|[._])(cir|taps?|paths?|coeff|impulse_response)$|^(?-i:a)$", re.I)
"""Sionna calls its paths `a`, and QuaDRiGa `coeff`."""


def paths(found: Variable, names: list[str]) -> Iterator[str]:
    """Without `--axes`, a note if paths were summed, or if the array has a name for paths."""
    axes = [axis for axis, name in enumerate(names) if role(name) == "snapshot" and name != "batch"]
    if "path" in map(role, names):
        yield f"the paths of {found} were summed; confirm with {written(names)}"
    elif axes and found.shape[axis := axes[0]] > 1 and _PATHS.search(found.name):
        yield (
            f"axis {axis} of {found} was read as snapshots, but by its name it holds paths; sum "
            f"them with {written([*names[:axis], 'path', *names[axis + 1 :]])} and no --layout, "
            "or call that axis frequency if it holds tones"
        )


def scale(found: Variable, layout: str) -> Iterator[str]:
    """A note if the tones were scaled."""
    if "deepmimo" in f"{layout} {found.name}".lower():
        yield (
            "DeepMIMO divides a tone's power by its number of subcarriers N, which the array does "
            "not record; to add 10 log10 N dB (27.09 for 512), lower --noise-dbm by that much "
            "and keep --tx-power-dbm, or multiply the array by sqrt(N)"
        )
