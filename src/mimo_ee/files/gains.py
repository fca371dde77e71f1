"""One gain a user, from a table in a text file or from an array."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mimo_ee import _checks as check
from mimo_ee._checks import Floats
from mimo_ee.files import arrays
from mimo_ee.files.text import Entry, split

MAX_TEXT_BYTES = 2**20
UNITS = ("linear", "db", "path-loss-db")
_ID_NAME = re.compile(
    r"(user|ue|terminal)?[\s_-]*(id|index|idx|no\.?|nr\.?|number|name|#|k)?", re.I
)


_TOTAL = re.compile(r"(grand )?total|sum|mean|average", re.I)


def _names_ids(name: str) -> bool:
    return bool(name and _ID_NAME.fullmatch(name))


class Gains(NamedTuple):
    """Linear gains, and the users' ids if the file has them."""

    values: Floats
    ids: list[str] | None


class _Series(NamedTuple):
    name: str
    entries: list[Entry]

    @property
    def counts_up(self) -> bool:
        """Whether the entries are 0, 1, 2, … or 1, 2, 3, …"""
        numbers = [entry.number for entry in self.entries]
        return any(numbers == [*range(start, start + len(numbers))] for start in (0, 1))

    @property
    def is_id(self) -> bool:
        texts = {entry.text for entry in self.entries if not entry.is_value}
        return _names_ids(self.name) or self.counts_up or len(texts) == len(self.entries)


def _header_and_body(rows: list[list[Entry]]) -> tuple[list[str], list[list[Entry]]]:
    """Skip titles. The header is the row just above the values, if it is wide enough."""

    def is_data(row: list[Entry]) -> bool:
        words = sum(bool(entry.text) and not entry.is_value for entry in row)
        filled = sum(bool(entry.text) for entry in row)
        like_the_last = len(row) == len(rows[-1]) and not all(
            e.is_value for e in rows[-1] if e.text
        )
        return filled > words and (words == 0 or like_the_last or _has_gap(row))

    start = next((i for i, row in enumerate(rows) if is_data(row)), None)
    if start is None:
        raise ValueError("it holds no numbers")
    first = rows[start]
    if start + 1 < len(rows) and not first[0].text and _Series("", first[1:]).counts_up:
        start += 1  # The header that pandas writes for unnamed columns
    elif first[0].text and not first[0].is_value:
        # Named users: a first user without a value must not pass for the header.
        full = [i for i, row in enumerate(rows[:start]) if len(row) == len(first) and row[-1].text]
        start = full[0] + 1 if full else start
    width = max(max(entry.column for entry in row if entry.text) for row in rows[start:])
    body = [
        (row + [Entry("", row[0].line, j + 1) for j in range(len(row), width)])[:width]
        for row in rows[start:]
    ]
    names = [entry.text for entry in rows[start - 1]] if start else []
    if width == 1 and len(names) > 1 and not _names_ids(names[0]):
        names = [" ".join(names).strip()]
    return (names[:width] if len(names) >= width else [""] * width), body


def _has_gap(row: list[Entry]) -> bool:
    """Whether a row is mostly numbers, so that a word in it is a slip or a label."""
    return 2 * sum(entry.number is not None for entry in row) > sum(bool(e.text) for e in row)


def _as_row(row: list[Entry]) -> _Series:
    while not row[0].text and len(row) > 1 and row[0].column == 1 and not row[1].text:
        row = row[1:]
    labelled = bool(row[0].text) and not row[0].is_value
    return _Series(row[0].text if labelled else "", row[labelled:])


def _pick(
    names: list[str], body: list[list[Entry]], column: str | None
) -> tuple[_Series, _Series | None]:
    """The gains and the ids, whether the users run down the table or across it."""
    everything = [_Series(name, [row[j] for row in body]) for j, name in enumerate(names)]
    columns = [series for series in everything if any(entry.text for entry in series.entries)]
    one_user = len(columns) == 2 and _names_ids(names[0])
    if column is None and len(body) == 1 and len(columns) > 1 and not one_user:
        values = _as_row(body[0])
        labels = [Entry(name, 0, 0) for name in names[-len(values.entries) :]]
        return values, _Series("", labels) if all(label.text for label in labels) else None
    if column is None and len(body) == 2 and len(columns) > 2 and _as_row(body[0]).is_id:
        return _as_row(body[1]), _as_row(body[0])

    ids = next((series for series in columns if series.is_id), None) if len(columns) > 1 else None
    if column is None:
        fitting = [s for s in columns if s is not ids and any(e.is_value for e in s.entries)]
        fitting = [s for s in fitting if not _names_ids(s.name)]
    else:
        fitting = [s for s in everything if s.name.lower() == column.strip().lower()]
        fitting = fitting or [s for s in everything if str(s.entries[0].column) == column.strip()]
    if len(fitting) != 1:
        listed = ", ".join(f"{s.entries[0].column} {s.name}".strip() for s in columns[:12])
        cause = (
            "several columns" if fitting else f"no column {repr(column) if column else 'of gains'}"
        )
        raise ValueError(f"it has {cause}; choose by name or number with --column from: {listed}")
    return fitting[0], None if ids is fitting[0] else ids


def _linear(series: _Series, unit: str | None) -> Floats:
    for entry in series.entries:
        if entry.number is None or not np.isfinite(entry.number):
            found = f"{entry.text!r} is not a finite number" if entry.text else "a value is missing"
            raise ValueError(f"line {entry.line}, column {entry.column}: {found}")
    values = np.array([entry.number for entry in series.entries], dtype=float)
    named_db = re.search(r"(?<![a-z])db|db$|loss", series.name, re.I)
    if unit is None and (named_db or np.median(values) >= 10 or np.median(values) < 0):
        raise ValueError(
            f"its values ({values.min():g} to {values.max():g}) may be in dB; "
            "give --unit db, --unit path-loss-db or --unit linear"
        )
    if unit == "path-loss-db" and values.max() < 0:
        raise ValueError("a path loss is positive, and these are all negative; give --unit db")
    linear = values
    if unit in ("db", "path-loss-db"):
        with np.errstate(over="ignore"):  # Unlike `**`, this rounds alike on every processor.
            linear = np.float_power(10, (values if unit == "db" else -values) / 10)
    if not (usable := (linear >= 0) & (linear <= check.MAX_GAIN)).all():
        entry = series.entries[int(usable.argmin())]
        raise ValueError(
            f"line {entry.line}, column {entry.column}: {entry.text} does not give a gain "
            f"from 0 to {check.MAX_GAIN:g}; check --unit"
        )
    return linear


def _array_rows(array: np.ndarray) -> list[list[Entry]]:
    if array.dtype.kind == "c" or array.squeeze().ndim > 2 or array.size > MAX_TEXT_BYTES // 16:
        raise ValueError(f"it holds {array.dtype} of shape {array.shape}, not gains; try --channel")
    if not (finite := np.isfinite(array)).all():
        at = tuple(int(i) for i in np.unravel_index(finite.argmin(), array.shape))
        raise ValueError(f"the value at index {at}, counted from 0, is missing or infinite")
    table = array.reshape(-1, 1) if array.squeeze().ndim < 2 else array.squeeze()
    return [
        [Entry(repr(v), i, j) for j, v in enumerate(row, 1)]
        for i, row in enumerate(table.tolist(), 1)
    ]


def read_gains(
    path: Path,
    unit: str | None = None,
    column: str | None = None,
    variable: str | None = None,
    decimal: str | None = None,
) -> Gains:
    """Read a row or a column of gains. What the file leaves open is an error, never a guess."""
    if unit is not None:
        unit = check.choice("--unit", re.sub(r"(?i)path.?loss(.db)?", UNITS[2], unit), UNITS)
    if decimal is not None:
        decimal = check.choice("--decimal", decimal, ("comma", "point"))
    if arrays.reader_for(path, arrays.checked_file(path, arrays.MAX_BYTES)):
        rows = _array_rows(arrays.read_array(path, variable, long_axes=1))
    else:
        arrays.checked_file(path, MAX_TEXT_BYTES)
        rows = split(path.read_bytes(), decimal)
    names, body = _header_and_body(rows)
    values, ids = _pick(names, body, column)
    for entry in (entry for row in body for entry in row):
        if _TOTAL.fullmatch(entry.text.rstrip(":")):
            raise ValueError(
                f"line {entry.line}: {entry.text!r} is a summary, not a user; remove it"
            )
    return Gains(check.gains(_linear(values, unit)), [e.text for e in ids.entries] if ids else None)
