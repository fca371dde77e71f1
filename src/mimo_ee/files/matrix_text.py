"""A complex matrix from a table, as MATLAB, Octave, NumPy and pandas write one."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mimo_ee._types import Complexes
from mimo_ee.files import formats, rows, strays, text
from mimo_ee.files.axes import role
from mimo_ee.files.labels import in_series, label_columns, names_labels
from mimo_ee.files.text import Row, Sheet, has_imaginary
from mimo_ee.files.variables import Variable, listed, with_pairs

_SPACED_SIGN = re.compile(r"(?<=[\d.]) ([+-]) (?=[\d.,]+([eE][+-]?\d+)?[ij])")
_OCTAVE_PAIR = re.compile(r"\(([^\s,()ij]+), ?([^\s,()ij]+)\)")


class Matrix(NamedTuple):
    """The numbers, their table, and its columns of labels and of numbers, counted from 1."""

    values: Complexes
    table: rows.Table
    label_columns: list[int]
    columns: list[int]

    def summaries(self, down: range, across: range) -> list[str]:
        """Notes on those of these rows and columns that may be summaries."""
        values = self.values[np.ix_(down, across)]
        body = [self.table.body[i] for i in down]
        labels = [row.cell(self.label_columns[0] - 1) if self.label_columns else "" for row in body]
        columns = [self.columns[j] for j in across]
        names = [self.table.header.cell(column - 1) for column in columns]
        notes = strays.summaries(values, labels, strays.Places("line", [row.line for row in body]))
        return notes + strays.summaries(values.T, names, strays.Places("column", columns))


def _number(cell: str) -> complex | None:
    if text.is_missing(cell):
        return complex("nan")
    if re.search(r"[\d.,] +[\d.,]", cell):  # Closing the gap would make "0.5 1i" into 0.51i.
        return None
    word = cell.strip("()").replace(" ", "").replace(",", ".").replace("+-", "-")
    try:
        return complex(re.sub(r"\*?[iI]$", "j", word))
    except ValueError:
        return None


def _is_labels(cells: list[str], name: str | None, among_complex: bool, notes: list[str]) -> bool:
    """Whether a column is labels: words, or real numbers that are not of the channel.

    `name` is its header, or None if it has none.
    """
    filled = [cell for cell in cells if cell]
    if not any(text.is_value(cell) for cell in filled):
        return bool(filled)
    numbers = [number for cell in filled if (number := text.number(cell)) is not None]
    if has_imaginary(filled) or not numbers:
        return False
    if (name is not None and names_labels(name)) or (among_complex and text.counts_up(filled)):
        return True
    if not among_complex or not any(numbers) or (name is None and len(set(numbers)) == 1):
        return False  # A dead antenna is all 0, and the reference for the phase may be all 1.
    is_labels = name is not None or all(number.is_integer() for number in numbers)
    notes.append(
        f"{name or listed(filled[:3]) + ', …'} has no imaginary parts, and was read as "
        f"{'labels' if is_labels else 'data'}; remove labels, and write data as in 1+0j"
    )
    return is_labels


def _data_columns(
    names: list[str], body: list[Row], is_complex: bool, notes: list[str]
) -> Iterator[int]:
    """The columns that are not labels. One of a series, as ue3 is, cannot be a label by name."""
    series = in_series([name if re.search(r"\d", name) else "" for name in names])
    labels = label_columns(names)
    for j, name in enumerate(names):
        cells = [row.cell(j) for row in body]
        if role(name) and 1 < len(set(cells)) < len(cells) and not has_imaginary(cells):
            raise ValueError(
                f"its column {name!r} repeats, as in a list of entries; save a matrix, with a row "
                "per antenna and a column per user, or an array with an axis for each"
            )
        if series[j] or names_labels(name) > labels[j]:
            is_labels = _is_labels(text.without_words(cells), None, is_complex, notes)
        else:
            is_index = any(names[j:]) and not any(names[:j])
            is_labels = _is_labels(cells, name if name or is_index else None, is_complex, notes)
        if not is_labels and (name or any(cells) or not any(names)):
            yield j


def _sheet(content: str, flags: rows.Stated) -> Sheet:
    """The cells, with each complex number made one word."""
    content = _SPACED_SIGN.sub(r"\1", content)
    # Beside decimal commas, (0,39) is an accountant's negative number, and no pair.
    beside = (_OCTAVE_PAIR.sub(" ", line) for line in content.split("\n") if "(" in line)
    if not any(re.search(r"\d,\d", line) for line in beside):
        content = _OCTAVE_PAIR.sub(r"\1+\2j", content)
    return text.split(re.sub("[()]", "", text.signed(content)), unread=flags)


def _padded(sheet: Sheet) -> Sheet:
    """A workbook does not store the empty cells at the end of a row."""
    width = max(row.width for row in sheet.rows)
    return sheet._replace(rows=[Row(r.line, [*map(r.cell, range(width))]) for r in sheet.rows])


def complex_matrix(
    contents: Sheet | str,
    flags: rows.Stated,
    wanted: str | None,
    real: bool,
    drop: bool,
    notes: list[str],
) -> Matrix:
    """The numbers, without titles and labels. Columns named as two parts are joined."""
    sheet = _sheet(contents, flags) if isinstance(contents, str) else _padded(contents)
    table = rows.table(sheet, flags, notes)
    body, width = table.body, len(table.names)
    rows.check_one_table(table, {row.line for row in body})
    is_complex = any(has_imaginary(row.cells) for row in body)
    for row in body:
        if len(row.cells) < width:
            raise ValueError(
                f"line {row.line} has {len(row.cells)} values, and others {width}; "
                f"if it holds no data, give --skip-rows {row.line}"
            )
    names = [table.header.cell(j) for j in range(max(width, table.header.width))]
    kept = [*_data_columns(names, body, is_complex, notes)]
    labels = [j + 1 for j in range(width) if j not in kept]
    cells = [row.cell(j) for row in body for j in kept]
    numbers = [*map(_number, text.without_words(cells) if drop else cells)]
    if None in numbers:
        i, k = divmod(at := numbers.index(None), len(kept))
        raise text.no_number(body[i].line, kept[k] + 1, cells[at])
    matrix = np.array(numbers, complex).reshape(len(body), len(kept))

    columns = [Variable.of(names[j], part) for j, part in zip(kept, matrix.real.T, strict=True)]
    joined_columns = [] if real or is_complex else with_pairs(columns, wanted)
    if not (pairs := [column for column in joined_columns if column.is_complex]):
        if wanted and not sheet.name:
            notes.append(f"no columns are named as the parts {wanted!r}; --variable was not used")
        return Matrix(matrix, table, labels, [j + 1 for j in kept])
    if rest := [column.name for column in joined_columns[len(pairs) :]]:
        notes.append(f"the columns {listed(rest)} have no second part, and were left out")
    parts = [formats.load(pair, [range(len(body))]) for pair in pairs]
    firsts = [next(j + 1 for j in kept if pair.name.startswith(f"{names[j]}+")) for pair in pairs]
    return Matrix(np.column_stack(parts), table, labels, firsts)
