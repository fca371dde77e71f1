"""A figure as a notebook shows it: its title, its files, and the caption that links them."""

import io
import textwrap
from collections.abc import Mapping
from pathlib import Path

from matplotlib import rc_context
from matplotlib.figure import Figure

from mimo_ee.drawing.words import label
from mimo_ee.report.prose import say, show
from mimo_ee.study import output

Values = Mapping[str, object]
TITLED = ("antennas", "users", "rf_chains", "snr_db", "csi")


def single(values: Values) -> dict[str, object]:
    """The parameters that have one value. A list of one counts."""
    lists = {name: value if isinstance(value, list) else [value] for name, value in values.items()}
    return {name: items[0] for name, items in lists.items() if len(items) == 1}


def operating_point(values: Values) -> str:
    """The sizes, the SNR, the CSI and the beams in words, where each has one value."""
    one = single(values)
    antennas = one.get("antennas")
    limit = int(antennas) if isinstance(antennas, int | float) else None
    words = [label(name, one[name], limit) for name in TITLED if name in one]
    if "uplink" in one and "downlink" in one:
        words.append(f"{one['uplink']}/{one['downlink']}".upper())
    return ", ".join(words)


def _typed(value: object) -> str:
    if isinstance(value, list):
        return ", ".join(map(_typed, value))
    return f"{value:g}" if isinstance(value, float) else str(value)


def as_typed(values: Values) -> str:
    """Some parameters, as a person would type them.

    >>> as_typed({"uplink": "mrc", "snr_db": [0.0, 10.0]})
    '`uplink` = mrc; `snr_db` = 0, 10'
    """
    return "; ".join(f"`{name}` = {_typed(value)}" for name, value in values.items())


def link(folder: object, file: str, words: str) -> str:
    """A link to a file in `output_dir`."""
    return f'<a href="{Path(str(folder)).as_posix()}/{file}">{words}</a>'


def links(folder: object, table: str, picture: str) -> str:
    """Links to a figure's data, to the parameters behind them, and to the figure itself."""
    files = {
        "CSV": f"{table}.csv",
        "settings": f"{table}.provenance.json",
        "PNG": f"{picture}.png",
        "PDF": f"{picture}.pdf",
    }
    return "\u00a0·\u00a0".join(link(folder, file, words) for words, file in files.items())


def _render(figure: Figure, kind: str) -> bytes:
    buffer = io.BytesIO()
    with rc_context({"pdf.fonttype": 42}):  # Publishers refuse the usual Type 3 fonts.
        figure.savefig(buffer, format=kind, dpi=130, facecolor="white")
    return buffer.getvalue()


def entitle(figure: Figure, title: str, values: Values) -> None:
    lines = [title, *textwrap.wrap(operating_point(values), 68)]
    figure.suptitle("\n".join(lines), fontsize="medium")


def save_picture(figure: Figure, folder: Path, name: str) -> bytes:
    """Write a figure as PNG and PDF, and return the PNG."""
    png = _render(figure, "png")
    figure.set_layout_engine("none")  # It has been laid out, which is half of the work.
    for kind, content in {"png": png, "pdf": _render(figure, "pdf")}.items():
        output.write_atomically(folder / f"{name}.{kind}", content)
    return png


def show_picture(
    figure: Figure | bytes, title: str, caption: str, note: str = "", files: str = ""
) -> None:
    """Show a figure, or its PNG, above its caption, which is also its alt text."""
    png = figure if isinstance(figure, bytes) else _render(figure, "png")
    show({"image/png": png}, metadata={"image/png": {"alt": f"{title}. {caption}"}})
    say(" ".join(filter(None, (f"**{title}.** {caption}", note and f"*{note}.*", files))))
