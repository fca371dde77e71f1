"""A complex matrix from a table, as MATLAB, Octave, NumPy and pandas write one."""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from mimo_ee.files import formats, text
from mimo_ee.files.axes import role
from mimo_ee.files.table import is_numbered_header, names_labels
from mimo_ee.files.text import Row, Sheet
from mimo_ee.files.variables import Variable, listed, with_pairs

_IMAGINARY = re.compile(r"\d\.? ?\*?[ijIJ]\)?$")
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


def _has_imaginary(cells: list[str]) -> bool:
    return any(map(_IMAGINARY.search, cells))


def _is_labels(cells: list[str], name: str | None, among_complex: bool, notes: list[str]) -> bool:
    """Whether a row or a column is labels: words, or real numbers that are not of the channel.

    `name` is its header, or None if it has none.
    """
    filled = [cell for cell in cells if cell]
    if not any(text.is_value(cell.strip("(")) for cell in filled):
        return bool(filled)
    numbers = [number for cell in filled if (number := text.number(cell)) is not None]
    if _has_imaginary(filled) or not numbers:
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


def _split(rows: list[Row], is_complex: bool, notes: list[str]) -> tuple[list[str], list[Row]]:
    """The header, if there is one, and the rows under it."""
    for start, row in enumerate(rows):
        corner = row.cells[0] if is_complex and names_labels(row.cells[0]) else None
        if not _is_labels(row.cells, corner, is_complex, notes):
            start += not is_complex and is_numbered_header(rows[start:], notes)
            is_named = start and len(rows[start - 1].cells) == len(rows[start].cells)
            return rows[start - 1].cells if is_named else [], rows[start:]
    raise ValueError("it holds no numbers")


def _data_columns(
    names: list[str], body: list[Row], is_complex: bool, notes: list[str]
) -> Iterator[int]:
    """The columns that are not labels. One of a series, as ue3 is, cannot be a label by name."""
    stems = Counter(re.sub(r"\d+", "0", name) for name in names if re.search(r"\d", name))
    for j, name in enumerate(names):
        cells = [row.cell(j) for row in body]
        if role(name) and 1 < len(set(cells)) < len(cells) and not _has_imaginary(cells):
            raise ValueError(
                f"its column {name!r} repeats, as in a list of entries; save a matrix, with a row "
                "per antenna and a column per user, or an array with an axis for each"
            )
        if stems[re.sub(r"\d+", "0", name)] > 1:
            is_labels = _is_labels(text.without_words(cells, []), None, is_complex, notes)
        else:
            is_index = any(names[j:]) and not any(names[:j])
            is_labels = _is_labels(cells, name if name or is_index else None, is_complex, notes)
        if not is_labels and (name or any(cells) or not any(names)):
            yield j


def complex_matrix(
    contents: Sheet | str, title: str, wanted: str | None, real: bool, drop: bool, notes: list[str]
) -> Variable:
    """The numbers, without titles and labels. Columns named as two parts are joined."""
    if isinstance(contents, str):
        joined = _OCTAVE_PAIR.sub(r"\1+\2j", _SPACED_SIGN.sub(r"\1", contents))
        contents = text.split(re.sub("[()]", "", joined))
    is_complex = any(_has_imaginary(row.cells) for row in contents.rows)
    header, body = _split(contents.rows, is_complex, notes)
    width = max(row.width for row in body)
    for row in body:
        if len(row.cells) < width and not contents.name:  # A workbook stores no empty cells.
            raise ValueError(f"line {row.line} has {len(row.cells)} values, and others {width}")
    names = header + [""] * (width - len(header))
    kept = [*_data_columns(names, body, is_complex, notes)]
    cells = [row.cell(j) for row in body for j in kept]
    numbers = [*map(_number, text.without_words(cells, notes) if drop else cells)]
    if None in numbers:
        i, k = divmod(at := numbers.index(None), len(kept))
        raise text.no_number(f"line {body[i].line}, column {kept[k] + 1}", cells[at])
    matrix = np.array(numbers, complex).reshape(len(body), len(kept))

    columns = [Variable.of(names[j], part) for j, part in zip(kept, matrix.real.T, strict=True)]
    joined_columns = [] if real or is_complex else with_pairs(columns, wanted)
    if not (pairs := [column for column in joined_columns if column.is_complex]):
        if wanted and not contents.name:
            notes.append(f"no columns are named as the parts {wanted!r}; --variable was not used")
        return Variable.of(title, matrix)
    if rest := [column.name for column in joined_columns[len(pairs) :]]:
        notes.append(f"the columns {listed(rest)} have no second part, and were left out")
    parts = [formats.load(pair, [range(len(body))]) for pair in pairs]
    return Variable.of(title, np.column_stack(parts))
