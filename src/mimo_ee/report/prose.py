"""Sentences and tables whose numbers come from the code."""

import math
import re
from collections.abc import Collection

import pandas as pd
from IPython.core.getipython import get_ipython
from IPython.display import display

from mimo_ee.study.statistics import Estimate


def show(content: dict[str, object], plain: str = "", **options: object) -> None:
    """Show something by its MIME type in a notebook. Anywhere else, print `plain`, if anything."""
    if hasattr(get_ipython(), "kernel"):
        display(content, raw=True, **options)
    elif plain:
        print(plain)


def say(text: str) -> None:
    """Show Markdown. A script prints it, with the name of each linked file."""
    show({"text/markdown": text}, re.sub(r'<a href="([^"]*)">[^<]*</a>', r"\1", text))


def link_equations(text: str) -> str:
    """Link each of the paper's equation numbers to where the book states it.

    >>> link_equations("As (36) prints (2015)")
    'As [(36)](#eq-36) prints (2015)'
    """
    return re.sub(r"\((\d\d?)\)", r"[(\1)](#eq-\1)", text)


def rounded(value: float) -> str:
    """Three figures, without rounding noise or an exponent.

    >>> rounded(0.012345), rounded(-1e-14), rounded(1234.5)
    ('0.0123', '0', '1234')
    """
    value = round(value, 4) + 0 if abs(value) < 0.01 else value
    text = f"{value:.0f}" if abs(value) >= 100 else f"{value:.3g}"
    return text.replace("-", "−")


def supported(
    value: float, low: float = -math.inf, high: float = math.inf, limits: Collection[float] = ()
) -> str:
    """A value to the last decimal that its interval supports, with at least one figure.

    It keeps more only where rounding would move it onto one of `limits`, or across one.

    >>> supported(33.4, 32.3, 34.5), supported(7.03, 6.96, 7.09), supported(0.346, 0.24, 0.46)
    ('33', '7.0', '0.3')
    >>> supported(9.96, 9.7, 10.2), supported(9.96, 9.7, 10.2, limits=[10])
    ('10', '9.96')
    """
    fullest, half = rounded(value), (high - low) / 2
    most = len(fullest.partition(".")[2])
    for decimals in range(most):
        shown = round(value, decimals)
        sides = all((shown - limit) * (value - limit) > 0 for limit in limits)
        if abs(value) >= 0.95 * 10**-decimals and half > 10 ** -(decimals + 1) and sides:
            return f"{shown:.{decimals}f}".replace("-", "−")
    return fullest


def interval(estimate: Estimate, unit: str = "", limits: Collection[float] = ()) -> str:
    """A `supported` value and its interval, unless that is unbounded or rounds to a point.

    >>> interval(Estimate(0.329, 0.122, 0.537), "%"), interval(Estimate(12.34, -3.1, 27.8), " W")
    ('0.3% [0.1, 0.5]', '12 W [−3, 28]')
    >>> interval(Estimate(2, -math.inf, math.inf), "%")
    '2%'
    """
    value = supported(*estimate, limits=limits)
    decimals = len(value.partition(".")[2])
    low, high = (f"{round(end, decimals) + 0:.{decimals}f}" for end in estimate[1:])
    if low == high or not math.isfinite(estimate.high - estimate.low):
        return f"{value}{unit}"
    return f"{value}{unit} " + f"[{low}, {high}]".replace("-", "−")


def span(values: pd.Series, form: str = "{:g}") -> str:
    """From the least of some numbers to the greatest.

    >>> span(pd.Series([12.2, -3]), "{:.0f}%"), span(pd.Series([5, 5]))
    ('−3% to 12%', '5')
    """
    ends = (form.format(end).replace("-", "−") for end in (values.min(), values.max()))
    return " to ".join(dict.fromkeys(ends))


def show_table(table: pd.DataFrame) -> None:
    """Show a table's columns as Markdown, with floats rounded."""
    cells = table.map(lambda value: rounded(value) if isinstance(value, float) else str(value))
    unbroken = cells.replace(r"(?<=\d)(,?) (dB|[−\d.]+\])", "\\1\u00a0\\2", regex=True)
    header = [str(column) for column in table.columns]
    rows = [header, ["---"] * len(header), *unbroken.to_numpy().tolist()]
    say("\n".join("| " + " | ".join(row) + " |" for row in rows))
