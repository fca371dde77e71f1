"""A complex matrix from a table, as MATLAB, Octave, NumPy and pandas write one."""

import re

import numpy as np

from mimo_ee._checks import Complexes
from mimo_ee.files import text
from mimo_ee.files.text import Sheet

_SPACED_SIGN = re.compile(r"(?<=[\d.]) ([+-]) (?=[\d.,]+([eE][+-]?\d+)?[ij])")
_OCTAVE_PAIR = re.compile(r"\(([^\s,()ij]+), ?([^\s,()ij]+)\)")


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


def _is_labels(cells: list[str], is_complex: bool) -> bool:
    """Whether these are names or, among complex values, the 0, 1, 2, … that pandas writes."""
    filled = [cell for cell in cells if cell]
    is_words = not any(text.is_value(cell.strip("(")) for cell in filled)
    return bool(filled) and (is_words or (is_complex and text.counts_up(filled)))


def complex_matrix(contents: Sheet | str) -> Complexes:
    """The numbers, without titles, header and columns of labels. An empty cell is missing."""
    if isinstance(contents, str):
        joined = _OCTAVE_PAIR.sub(r"\1+\2j", _SPACED_SIGN.sub(r"\1", contents))
        contents = text.split(re.sub("[()]", "", joined))
    rows = contents.rows
    is_complex = any(re.search(r"[\d.][ij]\)?$", cell) for row in rows for cell in row.cells)
    start = next((i for i, row in enumerate(rows) if not _is_labels(row.cells, is_complex)), None)
    if start is None:
        raise ValueError("it holds no numbers")
    body = rows[start:]
    width = max(row.width for row in body)
    columns = [*range(width)]
    if start and len(header := rows[start - 1].cells) == len(body[0].cells):
        columns = [j for j, name in enumerate(header) if name or any(r.cell(j) for r in body)]
        columns += range(len(header), width)
    columns = [j for j in columns if not _is_labels([row.cell(j) for row in body], is_complex)]

    matrix = np.empty((len(body), len(columns)), complex)
    for i, row in enumerate(body):
        if len(row.cells) < width and not contents.name:  # A workbook stores no empty cells.
            raise ValueError(f"line {row.line} has {len(row.cells)} values, and others {width}")
        for k, j in enumerate(columns):
            if (value := _number(row.cell(j))) is None:
                raise ValueError(f"line {row.line}, column {j + 1}: {row.cell(j)!r} is no number")
            matrix[i, k] = value
    return matrix
