"""What a table's columns tell its provenance: the values that it fixes, and its units."""

from collections.abc import Mapping

import pandas as pd

from mimo_ee.study.grid import AXES

_UNITS = {
    "ee": "bit/J",
    "upper_bound": "bit/J",
    "lost": "%",
    "worst": "%",
    "percent": "%",
    "db": "dB",
    "dbm": "dBm",
    "w": "W",
    "m": "m",
    "hz": "Hz",
    "symbols": "symbols",
    "flops_per_w": "flop/s/W",
    "j_per_bit": "J/bit",
}
"""By a column's name, or by its last words."""


def axes(table: pd.DataFrame) -> dict[str, list[object]]:
    """The values that each axis of a sweep takes in a table."""
    return {name: table[name].dropna().unique().tolist() for name in AXES if name in table}


def fixed(table: pd.DataFrame) -> dict[str, object]:
    """The axes that have one value throughout a table."""
    return {name: values[0] for name, values in axes(table).items() if len(values) == 1}


def units(name: str, table: pd.DataFrame, given: Mapping[str, str]) -> dict[str, str]:
    """The unit of each column that has one. The ends of an interval have that of its middle.

    `given` has those that no name tells, by "column" or by "table.column".

    >>> units("a", pd.DataFrame(columns=["snr_db", "csi", "low", "lost_high"]), {"a.mean": "W"})
    {'snr_db': 'dB', 'low': 'W', 'lost_high': '%'}
    """
    found = {}
    for column in map(str, table):
        words = [word for word in column.split("_") if word not in ("mean", "low", "high")]
        middle = "_".join(words) or "mean"
        unit = given.get(f"{name}.{middle}") or given.get(middle)
        endings = ("_".join(words[start:]) for start in range(len(words)))
        if unit := unit or next((_UNITS[ending] for ending in endings if ending in _UNITS), None):
            found[column] = unit
    return found
