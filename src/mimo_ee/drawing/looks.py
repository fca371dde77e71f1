"""Colours, markers and intervals. seaborn is imported only when a colour is asked for."""

import os
from typing import IO, TypedDict

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

Colour = tuple[float, float, float]
MARKERS = "osD^vPX*"
DASHES = ("-", "--", "-.", (0, (5, 1.5, 1, 1.5, 1, 1.5)))
"""Dots alone are kept for the optimum."""


class Look(TypedDict):
    """Keyword arguments for `Axes.plot`."""

    color: Colour
    marker: str
    markersize: float
    markerfacecolor: str
    markeredgewidth: float


class Printable(Figure):
    """A figure whose PDF embeds TrueType fonts. Publishers refuse Matplotlib's usual Type 3."""

    def savefig(self, fname: str | os.PathLike[str] | IO[bytes], **options: object) -> None:
        with matplotlib.rc_context({"pdf.fonttype": 42, "ps.fonttype": 42}):
            super().savefig(fname, **options)  # type: ignore[arg-type]


def colours() -> list[Colour]:
    """seaborn's colour-blind palette, less its yellow and its pink, which are faint on white."""
    import seaborn

    palette = seaborn.color_palette("colorblind")
    return [palette[index] for index in (0, 1, 2, 3, 4, 9, 5, 7)]


def style(index: int) -> Look:
    """Open markers that shrink from curve to curve, so that curves on top of each other show.

    Their size follows Matplotlib's `lines.markersize`.
    """
    palette, scale = colours(), matplotlib.rcParams["lines.markersize"] / 6
    return {
        "color": palette[index % len(palette)],
        "marker": MARKERS[index % len(MARKERS)],
        "markersize": scale * max(9 - 0.8 * index, 6),
        "markerfacecolor": "none",
        "markeredgewidth": scale * 1.4,
    }


def intervals(
    axes: Axes, x: pd.Series, low: pd.Series, high: pd.Series, look: Look, shade: float = 0.15
) -> None:
    """Draw intervals as a band and as bars, capped at a lone point. One realization gets none.

    `shade` is the band's opacity.
    """
    finite = np.isfinite(low) & np.isfinite(high)
    if not finite.any():
        return
    x, low, high, colour = x[finite], low[finite], high[finite], look["color"]
    width = matplotlib.rcParams["lines.linewidth"] / 1.5
    axes.fill_between(x, low, high, color=colour, alpha=shade, linewidth=0)
    axes.vlines(x, low, high, color=colour, linewidth=width)
    for end in (low, high) if len(x) == 1 else ():
        axes.plot(x, end, "_", color=colour, markersize=1.5 * look["markersize"], mew=width)
