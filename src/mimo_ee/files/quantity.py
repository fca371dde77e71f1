"""Signs that an array holds something other than a channel's complex gains."""

import re
from collections.abc import Iterator

import numpy as np

from mimo_ee._types import Complexes
from mimo_ee.files.axes import role, written
from mimo_ee.files.variables import Variable

_DELAYS = re.compile(r"(^|[._])(tau|delay|toa)s?(_[mnu]?s)?$", re.I)
_PATHS = re.compile(r"(^|[._])(cir|taps?|paths?|coeff|impulse_response)$", re.I)


def paths(
    found: Variable, others: list[Variable], names: list[str], values: Complexes, layout: str
) -> Iterator[str]:
    """A note if snapshots seem to be paths: by a name, by delays beside them, or by their decay."""
    axes = [axis for axis, name in enumerate(names) if role(name) == "snapshot" and name != "batch"]
    called = [axis for axis in axes if found.dimensions and role(found.dimensions[axis]) == "path"]
    if not axes or "path" in map(role, names):
        return
    size = found.shape[axis := (called or axes)[0]]
    if size == 1 or (not layout and re.search("freq|tone|carrier|sc", names[axis].lower())):
        return
    delays = [set(other.shape) for other in others if _DELAYS.search(other.name)]
    has_delays = any({size} <= sizes <= {1, *found.shape} for sizes in delays)
    power = np.sum(np.abs(values) ** 2, axis=(0, 1))
    decays = layout and "batch" not in names and power.max() > 30 * np.median(power[power > 0])
    if called or has_delays or decays or _PATHS.search(found.name):
        yield (
            f"axis {axis} of {found} was read as snapshots, but seems to hold paths or taps; sum "
            f"them with {written([*names[:axis], 'path', *names[axis + 1 :]])} and no --layout, "
            "or call that axis frequency if it holds tones"
        )


def scale(found: Variable, values: Complexes, layout: str) -> Iterator[str]:
    """A note if the tones were scaled, or the two parts look like an amplitude and a phase."""
    if "deepmimo" in f"{layout} {found.name}".lower():
        yield (
            "DeepMIMO divides a tone's power by its number of subcarriers N, which the array does "
            "not record; to add 10 log10 N dB (27.09 for 512), lower --noise-dbm by that much "
            "and keep --tx-power-dbm, or multiply the array by sqrt(N)"
        )
    angles, one_sign = values.imag, (values.real >= 0).all() or (values.real <= 0).all()
    circle = any(1.5 * half < np.ptp(angles) <= 2.01 * half for half in (np.pi, 180))
    if values.size >= 16 and one_sign and circle:
        yield (
            f"{found} was read as real and imaginary parts, which look like an amplitude and a "
            "phase; if they are, save them as amp and phase, and give --variable amp+phase"
        )
