"""One style for the book's diagrams. A canvas is 10 units wide, and its units are square."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import FancyBboxPatch

from mimo_ee.report import plots
from mimo_ee.report.captions import show_picture as show

__all__ = ["BLUE", "GREEN", "GREY", "INK", "ORANGE", "RED", "arrow", "box", "canvas", "show"]

BLUE, ORANGE, GREEN, RED = plots.colours()[:4]
GREY, INK = plots.GREY, "0.15"
Colour = str | tuple[float, float, float]
Place = tuple[float, float]


def canvas(height: float = 5) -> tuple[Figure, Axes]:
    """A blank figure, with x from 0 to 10 and y from 0 to `height`."""
    figure, axes = plots.panels(height=0.7 * height)
    axes.set(xlim=(0, 10), ylim=(0, height), aspect="equal")
    axes.set_axis_off()
    return figure, axes


def box(axes: Axes, centre: Place, size: Place, text: str = "", colour: Colour = BLUE) -> None:
    """A tinted box of `size` = (width, height), with `text` in its middle."""
    corner = centre[0] - size[0] / 2, centre[1] - size[1] / 2
    shape = FancyBboxPatch(corner, *size, boxstyle="round,pad=0,rounding_size=0.08")
    axes.add_patch(shape).set(facecolor=(colour, 0.18), edgecolor=colour, linewidth=1.6)
    axes.text(*centre, text, ha="center", va="center", color=INK)


def arrow(axes: Axes, start: Place, end: Place, colour: Colour = INK, bend: float = 0) -> None:
    """A `bend` of about ±0.3 curves it."""
    look = {"arrowstyle": "-|>", "color": colour, "linewidth": 1.8, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", end, start, arrowprops=look | {"connectionstyle": f"arc3,rad={bend}"})
