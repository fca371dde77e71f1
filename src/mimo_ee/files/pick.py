"""`--pick`: an index or a range on an axis."""

import math
import re
from collections.abc import Sequence

_RANGE = re.compile(r"(-?\d{1,18})|(-?\d{0,18}):(-?\d{0,18})(?::(\d{0,18}))?")


def parse(pick: str | None) -> dict[str, str]:
    """What is to be taken of each axis that is named.

    >>> parse("User = 0:20, 3=1")
    {'user': '0:20', '3': '1'}
    """
    words = re.sub(r"\s*([=:])\s*", r"\1", str(pick or "")).replace(",", " ").lower().split()
    picks: dict[str, str] = {}
    for word in words:
        axis, _, part = word.partition("=")
        if axis in picks or not _RANGE.fullmatch(part) or re.search(r"-(:|$)|:.*:0+$", part):
            raise ValueError(
                "--pick must give an axis once, as AXIS=INDEX or AXIS=START:STOP[:STEP], "
                f"such as user=0:20; got {word!r}"
            )
        picks[axis] = part
    return picks


def smaller(sizes: dict[int, int], limit: int) -> str:
    """Advice on a part of these axes that has at most `limit` entries."""
    picks = []
    for axis in sorted(sizes, key=sizes.__getitem__, reverse=True):
        if (total := math.prod(sizes.values())) > limit:
            sizes = sizes | {axis: max(limit * sizes[axis] // total, 1)}
            picks.append(f"{axis}=0:{sizes[axis]}")
    return f"take a part, as with --pick {','.join(picks)}"


def _indices(size: int, part: str) -> range:
    numbers = [int(word) if word else None for word in part.split(":")]
    if len(numbers) > 1:
        return range(size)[slice(*numbers)]
    index = int(part)
    return range(size)[index:][:1] if index >= -size else range(0)


def parts(
    shape: tuple[int, ...], picks: dict[str, str], names: Sequence[Sequence[str]]
) -> list[range]:
    """The indices to keep of each axis. An axis goes by its number and by each of its `names`."""
    kept = {}
    for name, part in picks.items():
        axes = [axis for axis, own in enumerate(names) if name in (str(axis), *own)]
        axes = [axis for axis in axes if shape[axis] > 1] or axes[:1]
        if len(axes) != 1:
            known = ", ".join(" ".join([str(axis), *own[:1]]) for axis, own in enumerate(names))
            cause = "several axes" if axes else "no axis"
            raise ValueError(f"--pick {name} names {cause} of {shape}; choose from: {known}")
        if (axis := axes[0]) in kept:
            raise ValueError(f"--pick gives axis {axis} twice")
        kept[axis] = _indices(shape[axis], part)
        if not kept[axis]:
            raise ValueError(
                f"--pick {name}={part} takes nothing: the axis runs from 0 to {shape[axis] - 1}, "
                "and a range leaves out its end"
            )
    return [kept.get(axis, range(size)) for axis, size in enumerate(shape)]
