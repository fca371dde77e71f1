"""Sentences and tables whose numbers come from the code."""

import re

import pandas as pd
from IPython.display import display

from mimo_ee.report.verdicts import interval, rounded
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
    """A percentage with its 95% interval."""
    return interval(estimate, "%")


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
