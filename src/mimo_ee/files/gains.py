"""One gain per user, from a table or from an array."""

import math
import os
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mimo_ee import _checks as check
from mimo_ee._types import Floats
from mimo_ee.files import formats, length, rows, strays, text, units
from mimo_ee.files import pick as picking
from mimo_ee.files.reading import Reading
from mimo_ee.files.table import Series, gains_and_ids
from mimo_ee.files.text import Row, Sheet
from mimo_ee.files.variables import Variable, choose


class Gains(NamedTuple):
    """Linear gains, with each user's id if the file has them, and index in the file."""

    values: Floats
    ids: list[str] | None
    users: list[int]
    variable: str
    unit: str
    dropped_users: list[int]
    notes: list[str]
    reading: Reading


def _as_sheet(variable: Variable, most: int | None) -> Sheet:
    if variable.is_complex or variable.long_axes > 2:
        kind = "complex" if variable.is_complex else "real"
        raise ValueError(f"{variable} is a {kind} array, not gains; try --channel")
    if (size := math.prod(variable.shape)) > text.MAX_LINES:
        raise ValueError(f"{variable} has {size:,} values, and gains may have {text.MAX_LINES:,}")
    length.check_rows(variable, most, "users", "user")
    array = formats.load(variable, [range(size) for size in variable.shape])
    table = array.reshape(-1, 1) if variable.long_axes < 2 else array.squeeze()
    lines = [Row(line, [*map(str, row)]) for line, row in enumerate(table.tolist(), 1)]
    return Sheet(lines, name=variable.name, is_array=True)


def _numbers(series: Series, users: range, drop_missing: bool) -> dict[int, float]:
    """Each user's number, but for those who have none."""
    missing = [user for user in users if text.is_missing(series.cells[user])]
    numbers = {}
    for user in sorted(set(users) - set(missing)):
        if (number := text.number(series.cells[user])) is None:
            raise text.no_number(series.lines[user], series.columns[user], series.cells[user])
        numbers[user] = number
    if missing and not (drop_missing and numbers):
        advice = "; --drop-missing leaves them out" if numbers else ""
        raise ValueError(
            f"{series.place(missing[0])}: a value is missing, as for {len(missing)} of "
            f"{len(users)} users in all{advice}; --skip-rows leaves out a line that is no user"
        )
    return numbers


def _places(series: Series, users: list[int], is_array: bool) -> strays.Places:
    if is_array:
        return strays.Places("user", users)
    kind, numbers = ("line", series.lines) if series.runs_down else ("column", series.columns)
    return strays.Places(kind, [numbers[user] for user in users])


def _reading(written: Floats, series: Series, table: rows.Table, is_array: bool) -> Reading:
    finite = written[np.isfinite(written)]
    filled = {j for j, cell in enumerate(table.body[-1].cells, 1) if cell}
    return Reading(
        users=written.size,
        lowest=float(finite.min()),
        highest=float(finite.max()),
        is_table=not is_array,
        header_line=table.header.line or None,
        lines_left_out=[*table.left_out],
        columns_left_out=[] if series.runs_down else sorted(filled - {*series.columns}),
    )


def read_gains(
    path: str | os.PathLike[str],
    unit: str | None = None,
    column: str | None = None,
    variable: str | None = None,
    decimal: str | None = None,
    *,
    reference_dbm: float | None = None,
    pick: str | None = None,
    drop_missing: bool = False,
    header: int | str | None = None,
    skip_rows: rows.Lines | None = None,
    keep_all: bool = False,
) -> Gains:
    """Read a row or a column of gains. What the file leaves open is an error or a note."""
    notes: list[str] = []
    unit = units.checked_unit(unit, reference_dbm)
    flags = rows.stated(header, skip_rows)
    if decimal is not None:
        decimal = check.choice("--decimal", decimal, ("comma", "point"))
    picks = picking.parse(pick)
    most = None if picks or drop_missing else length.most_rows(flags)
    with formats.opened(path, variable, most) as contents:
        label = ""
        if isinstance(contents, list):
            flags.refuse()
            array = choose(contents, variable, 1, notes)
            sheet = _as_sheet(array, most)
            if Path(path).suffix != ".npy":  # Its array has only the file's name.
                label = f"{array.name.rpartition('.')[2]} {array.unit}"
        else:
            length.check_rows(contents, most, "users", "user")
            if isinstance(contents, str) and column is None and not flags:
                length.check_across(contents, most)
            sheet = text.split(contents, decimal, flags) if isinstance(contents, str) else contents
        if isinstance(contents, str) and variable is not None:
            notes.append("a text file has no variables, so --variable was not used; see --column")
        table = rows.table(sheet, flags, notes, unit or "linear", drop_missing)
        series, ids, labels = gains_and_ids(table, column)
        if drop_missing:
            series = series._replace(cells=text.without_words(series.cells))
        [users] = picking.parts((len(series.cells),), picks, [["user"]])
        rows.check_one_table(table, {series.lines[user] for user in users})
        numbers = _numbers(series, users, drop_missing)
        if len(kept := [*numbers]) > check.MAX_SIZE:
            raise ValueError(
                f"it has {len(kept):,} users, and the limit is {check.MAX_SIZE:,}; "
                f"take a part, as with --pick user=0:{check.MAX_SIZE}"
            )

        name = (label or f"{series.name} {series.unit}").strip()
        written = np.array([*numbers.values()])
        values = units.linear_gains(written, name, unit, reference_dbm)
        remark = " ".join(
            [*(word for row in sheet.comments for word in row.cells), Path(path).stem]
        )
        if unit is None and not name and units.SAYS_DB.search(remark):
            notes.append("its name or a comment says dB, but it was read as linear; give --unit")
        if not (usable := (values >= 0) & (values <= check.MAX_GAIN)).all():
            user = kept[int(usable.argmin())]
            raise ValueError(
                f"{series.place(user)}: {series.cells[user]} does not give a gain "
                f"from 0 to {check.MAX_GAIN:g}; check --unit"
            )
        if not values.any():
            raise ValueError("its gains are all zero")
        if not keep_all:
            places = _places(series, kept, sheet.is_array)
            first_is_known = table.first_is_known and series.runs_down and kept[0] == 0
            named = [labels[user] if user or not first_is_known else "" for user in kept]
            notes += strays.summaries(written, named, places)
            notes += strays.apart(units.decibels(written, unit), places, first_is_known)
    return Gains(
        values=values,
        ids=[ids[user] for user in kept] if ids else None,
        users=kept,
        variable=", ".join(filter(None, [sheet.name, series.name])),
        unit=unit or "linear",
        dropped_users=[user for user in users if user not in numbers],
        notes=notes,
        reading=_reading(written, series, table, sheet.is_array),
    )
