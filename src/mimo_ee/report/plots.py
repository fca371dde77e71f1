"""The book's look around `plot`: its panels, its legends, and the stored study in grey."""

import io
from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal, overload

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mimo_ee import _released
from mimo_ee.drawing.looks import Printable, colours, intervals, style
from mimo_ee.drawing.points import ENDS, OPTIMAL, points
from mimo_ee.drawing.words import AXIS_LABELS, EE, UNPROVEN, label

__all__ = ["AXIS_LABELS", "EE", "UNPROVEN", "colours", "intervals", "label", "style"]

GREY = "0.62"
STORED = "Stored study"


class _Figure(Printable):
    """A figure that a notebook shows when a cell ends in it, with or without pyplot."""

    def _repr_png_(self) -> bytes:
        self.savefig(buffer := io.BytesIO(), format="png", facecolor="white")
        return buffer.getvalue()


@overload
def panels(  # type: ignore[overload-overlap]
    rows: Literal[1] = 1, height: float = 4.2, **layout: object
) -> tuple[Figure, Axes]: ...
@overload
def panels(rows: int, height: float = 4.2, **layout: object) -> tuple[Figure, Sequence[Axes]]: ...
def panels(
    rows: int = 1, height: float = 4.2, **layout: object
) -> tuple[Figure, Axes | Sequence[Axes]]:
    """A figure of stacked panels, which stay legible on a phone. `layout` goes to `subplots`."""
    import seaborn

    look = {"legend.fontsize": "small"}
    seaborn.set_theme("notebook", "whitegrid", colours(), "DejaVu Sans", 1.05, False, look)
    figure = _Figure(figsize=(7, height * (1 + 0.75 * (rows - 1))), layout="constrained")
    return figure, figure.subplots(rows, **layout)  # type: ignore[call-overload]


def grey(
    axes: Axes, stored: pd.DataFrame | None, x: str, by: Sequence[str] = (), y: str = "ee"
) -> None:
    """Draw what `Record.behind` gives, if anything, behind the curves. The rest is as in `plot`."""
    if stored is None or stored.empty:
        return
    if "method" in stored and not stored.method.isin(OPTIMAL).all():
        stored = stored[~stored.method.isin(OPTIMAL)]
    found = points(stored, x, by, y).sort_values(x)
    cases = [found[name] for name in found if name not in (x, *ENDS)] or [0 * found["mean"]]
    for _, rows in found.groupby(cases, dropna=False):
        name = None if shows_stored(axes) else STORED
        look = {"color": GREY, "alpha": 0.6, "linewidth": 3, "marker": ".", "zorder": 1}
        means = rows["mean"] / (1e6 if y == "ee" else 1)
        axes.plot(rows[x], means, gid="stored", label=name)[0].set(**look)


def shows_stored(axes: Axes) -> bool:
    """Whether a stored curve is drawn on these axes."""
    return any(line.get_gid() == "stored" for line in axes.lines)


def legend(axes: Axes, below: bool = False) -> None:
    """Name a panel's curves inside it, or below the figure, in place of every panel's legend."""
    handles, names = axes.get_legend_handles_labels()
    figure = axes.get_figure()
    if names and not below:
        axes.legend()
    elif below and figure:
        for panel in figure.axes:
            panel.label_outer()
            if inside := panel.get_legend():
                inside.remove()
        if names and not figure.legends:
            columns = 3 if max(map(len, names)) <= 22 else 2
            figure.legend(handles, names, loc="outside lower center", ncols=columns)


if not TYPE_CHECKING:
    __getattr__ = _released.moved_names(__name__)
