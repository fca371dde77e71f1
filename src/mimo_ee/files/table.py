"""Find the gains and the ids in a table, whether the users run down it or across it."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from mimo_ee.files.labels import GAIN_NAME, label_columns, names_ids
from mimo_ee.files.rows import Table
from mimo_ee.files.text import Row, counts_up, is_value
from mimo_ee.files.variables import listed


def _letters(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())


class Series(NamedTuple):
    """A column or a row: its name and unit, its cells, and each one's line and column from 1."""

    name: str
    unit: str
    cells: list[str]
    lines: Sequence[int]
    columns: Sequence[int]

    @property
    def is_id(self) -> bool:
        if names_ids(self.name) or counts_up(self.cells):
            return True
        return not any(map(is_value, self.cells)) and len(set(self.cells)) == len(self.cells)

    @property
    def runs_down(self) -> bool:
        return len(set(self.columns)) == 1

    def place(self, index: int) -> str:
        return f"line {self.lines[index]}, column {self.columns[index]}"


def _across(row: Row, names: list[str]) -> Series:
    """A row without its name, and without the cells that stand under the header of a label."""
    cells = [row.cell(j) for j in range(len(names))]
    start = int(not cells[0] and not cells[1])
    name = "" if is_value(cells[0]) else cells[0]
    kept = [*range(start + bool(name), len(names))]
    if any(names[1:]):
        labels = label_columns(names)
        kept = [j for j in kept if not labels[j] or (j > start and not names[j])] or kept
    return Series(name, "", [cells[j] for j in kept], [row.line] * len(kept), [j + 1 for j in kept])


def _column(columns: list[Series], ids: Series | None, wanted: str | None) -> Series:
    filled = [series for series in columns if any(series.cells)]
    if wanted is None:
        fitting = [s for s in filled if s is not ids and any(map(is_value, s.cells))]
        fitting = [s for s in fitting if not names_ids(s.name)]
    else:
        key = wanted.strip().lower()
        fitting = [s for s in columns if key in (s.name.lower(), s.unit.lower() or None)]
        fitting = fitting or [s for s in columns if str(s.columns[0]) == key]
        fitting = fitting or [s for s in columns if s.name and _letters(s.name) == _letters(key)]
    if len(fitting) == 1:
        return fitting[0]
    if len(filled) > 12:
        filled.sort(key=lambda series: not GAIN_NAME.search(series.name))
    offered = listed([re.sub(r"^\d+ (?=\d+$)| $", "", f"{s.columns[0]} {s.name}") for s in filled])
    cause = "several columns" if fitting else f"no column {repr(wanted) if wanted else 'of gains'}"
    raise ValueError(f"it has {cause}; choose by name or number with --column from: {offered}")


def gains_and_ids(table: Table, column: str | None) -> tuple[Series, list[str] | None, list[str]]:
    """The gains, the ids if there are any, and what else labels each gain."""
    body, names, units = table.body, table.names, table.units
    if len(names) == 1:  # Blanks in a lone column's name separate nothing.
        words = table.header.cells[: 1 if names_ids(names[0]) else None]
        names, units = [" ".join(words).strip()], Row(0, [" ".join(units.cells)])
    lines = [row.line for row in body]
    columns = [
        Series(name, units.cell(j), [row.cell(j) for row in body], lines, [j + 1] * len(body))
        for j, name in enumerate(names)
    ]
    filled = [series for series in columns if any(series.cells)]
    one_user = len(filled) == 2 and names_ids(names[0])
    if column is None and len(body) == 1 and len(filled) > 1 and not one_user:
        values = _across(body[0], names)._replace(unit=" ".join(set(units.cells)))
        labels = [names[j - 1] for j in values.columns]
        return values, labels if all(labels) else None, labels
    if column is None and len(body) == 2 and len(filled) > 2:
        first, second = (_across(row, names) for row in body)
        if first.is_id:
            labels = [body[0].cell(j - 1) for j in second.columns]
            return second, labels, labels

    ids = next((series for series in filled if series.is_id), None) if len(filled) > 1 else None
    values = _column(columns, ids, column)
    if ids is not None and ids is not values:
        return values, ids.cells, ids.cells
    others = (series.cells for series in filled if series is not values)
    return values, None, next(others, [""] * len(body))
