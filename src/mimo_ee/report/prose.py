"""Sentences and tables whose numbers come from the code."""

import math
import re

import pandas as pd
from IPython.display import display

from mimo_ee.report.verdicts import rounded, supported
from mimo_ee.study.statistics import Estimate


def say(text: str) -> None:
    """Show Markdown."""
    display({"text/markdown": text}, raw=True)


def link_equations(text: str) -> str:
    """Link each of the paper's equation numbers to where the book states it.

    >>> link_equations("As (36) prints (2015)")
    'As [(36)](#eq-36) prints (2015)'
    """
    return re.sub(r"\((\d\d?)\)", r"[(\1)](#eq-\1)", text)


def percent(estimate: Estimate) -> str:
    """A percentage with its 95% interval, to the digits that the interval supports.

    >>> percent(Estimate(0.329, 0.122, 0.537)), percent(Estimate(12.34, -3.1, 27.8))
    ('0.3% [0.1, 0.5]', '12% [−3, 28]')
    """
    value = supported(*estimate)
    decimals = len(value.partition(".")[2])
    low, high = (f"{round(end, decimals) + 0:.{decimals}f}" for end in estimate[1:])
    if low == high or not math.isfinite(estimate.high - estimate.low):
        return f"{value}%"
    return f"{value}% [{low}, {high}]".replace("-", "−")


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
