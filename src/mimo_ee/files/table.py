"""Find the gains and the ids in a table, under whatever titles and headers it has."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from mimo_ee.files.axes import role
from mimo_ee.files.text import Row, Sheet, counts_up, is_value, number
from mimo_ee.files.variables import listed

_ID_NAME = re.compile(
    r"(user|ue|terminal)?[\s_-]*(id|index|idx|no\.?|nr\.?|number|name|#|k)?", re.I
)
_LABEL_NAME = re.compile(
    r"(.*[\s_-])?(id|index|idx)|row|col(umn)?|[xyz]|lat|lon|dist(ance)?|timestamp|unnamed: 0"
    r"|level_\d|pol(ari[sz]ation)?",
    re.I,
)
_TOTAL = re.compile(r"((grand )?total|sum|mean|average):*", re.I)
_UNIT = re.compile(r"[(\[].*[)\]]|dB[imW]?|lin(ear)?|[kmnμ]?[msW]|[kMG]?Hz|deg|rad|°|%", re.I)
_LIKELY = re.compile(r"gain|loss|db|beta|rsrp|rssi|power", re.I)
_GAIN_NAME = re.compile(rf"(?=.*({_LIKELY.pattern}))(path )?\S+( ?[(\[].*)?", re.I)


def _names_ids(name: str) -> bool:
    return bool(name and _ID_NAME.fullmatch(name))


def names_labels(name: str) -> bool:
    """Whether a header, less its unit, says that its column numbers or places the rows."""
    name = re.sub(r"(?i)[\s_]*([(\[]\D*[)\]]|[ _](k?m|m?s|[kmg]?hz))$", "", name)
    return bool(_ID_NAME.fullmatch(name) or _LABEL_NAME.fullmatch(name) or role(name))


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
        if _names_ids(self.name) or counts_up(self.cells):
            return True
        return not any(map(is_value, self.cells)) and len(set(self.cells)) == len(self.cells)

    def place(self, index: int) -> str:
        line = self.lines[min(index, len(self.lines) - 1)]
        column = self.columns[min(index, len(self.columns) - 1)]
        return f"line {line}, column {column}"


def _without_units(rows: list[Row]) -> tuple[list[Row], Row]:
    """Take out a row of units, if one stands under the names and above every number."""
    for i, row in enumerate(rows[:-1]):
        if any(number(cell) is not None for cell in row.cells):
            break
        units = [j for j, cell in enumerate(row.cells) if _UNIT.fullmatch(cell)]
        is_header = any(_names_ids(cell.strip("-")) for cell in row.cells)
        if (
            i > 0
            and not is_header
            and any(rows[i - 1].cell(j) and is_value(rows[i + 1].cell(j) or "-") for j in units)
        ):
            return rows[:i] + rows[i + 1 :], row
    return rows, Row(0, [])


def _first_data_row(rows: list[Row]) -> int:
    def is_data(row: Row) -> bool:
        filled = [cell for cell in row.cells if cell]
        words = sum(not is_value(cell) for cell in filled)
        mostly_numbers = 2 * sum(number(cell) is not None for cell in filled) > len(filled)
        last = rows[-1].cells
        like_the_last = len(row.cells) == len(last) and not all(is_value(c) for c in last if c)
        numbered = len(row.cells) == len(last) and row.cells[0].isdigit()
        return len(filled) > words and (words == 0 or like_the_last or mostly_numbers or numbered)

    start = next((i for i, row in enumerate(rows) if is_data(row)), None)
    if start is None:
        raise ValueError("it holds no numbers")
    # A first user with a word for a value, or with none, must not pass for the header.
    width, has_ids = rows[start].width, any(c and not is_value(c) for c in rows[start].cells)
    for i, row in enumerate(rows[:start]):
        if any(_LIKELY.search(cell) or _names_ids(cell) for cell in row.cells):
            continue
        above = rows[i - 1] if i else Row(0, [])
        is_under_names = above.width == width and (has_ids or _GAIN_NAME.fullmatch(above.cell(0)))
        if is_under_names or any(row.cells == other.cells for other in rows[start:]):
            return i
    return start


def is_numbered_header(rows: list[Row], notes: list[str]) -> bool:
    """Whether the first row is the 0, 1, 2, … that pandas writes over unnamed columns."""
    first, below = rows[0], rows[1:]
    numbered = [j for j, cell in enumerate(first.cells) if is_value(cell)]
    cells = [first.cells[j] for j in numbered]
    if not (below and cells):
        return False
    if numbered[0] and names_labels(first.cells[0]):  # It starts over the index.
        return counts_up(cells) or (not first.cells[0] and counts_up([r.cells[0] for r in below]))
    if cells[0] != "0" or not counts_up(cells) or not all(map(str.isdigit, cells)):
        return False
    sizes = [abs(number(row.cell(numbered[-1])) or 0) for row in below]
    # A program that writes 88.0 would write 0.0, and no user is 40 dB from all the others.
    spelled = any(row.cell(j).endswith(".0") for row in below for j in numbered)
    if spelled or len(cells) > 2 or min(filter(None, sizes), default=0) >= 40:
        return True
    is_header = 0 < max(sizes) < 1e-4
    notes.append(
        f"line {first.line} was read as {'a header' if is_header else 'data'}, but {cells[-1]} can "
        "be a value or the header that pandas writes; write 0.0 for a value of 0, or a name"
    )
    return is_header


def _header(above: list[Row], body: list[Row], comment: Sequence[str] = ()) -> list[str]:
    """The row just above the values if it is wide enough, or a comment with a name per column."""
    width = max(row.width for row in body)
    names = above[-1].cells if above else []
    if not above and len(body) > 1 and len(comment) == width and not all(map(_names_ids, comment)):
        names = [*comment]
    if width == 1 and len(names) > 1 and not _names_ids(names[0]):
        names = [" ".join(names).strip()]
    return names[:width] if len(names) >= width else [""] * width


def _across(row: Row, names: list[str]) -> Series:
    """A row without its name, and without the cells that stand under the header of a label."""
    cells = [row.cell(j) for j in range(len(names))]
    start = int(not cells[0] and not cells[1])
    name = "" if is_value(cells[0]) else cells[0]
    kept = [*range(start + bool(name), len(names))]
    if any(names[1:]):
        kept = [
            j for j in kept if not names_labels(names[j]) or (j > start and not names[j])
        ] or kept
    return Series(name, "", [cells[j] for j in kept], [row.line], [j + 1 for j in kept])


def _column(columns: list[Series], ids: Series | None, wanted: str | None) -> Series:
    filled = [series for series in columns if any(series.cells)]
    if wanted is None:
        fitting = [s for s in filled if s is not ids and any(map(is_value, s.cells))]
        fitting = [s for s in fitting if not _names_ids(s.name)]
    else:
        key = wanted.strip().lower()
        fitting = [s for s in columns if key in (s.name.lower(), s.unit.lower() or None)]
        fitting = fitting or [s for s in columns if str(s.columns[0]) == key]
        fitting = fitting or [s for s in columns if s.name and _letters(s.name) == _letters(key)]
    if len(fitting) == 1:
        return fitting[0]
    if len(filled) > 12:
        filled.sort(key=lambda series: not _LIKELY.search(series.name))
    offered = listed([re.sub(r"^\d+ (?=\d+$)| $", "", f"{s.columns[0]} {s.name}") for s in filled])
    cause = "several columns" if fitting else f"no column {repr(wanted) if wanted else 'of gains'}"
    raise ValueError(f"it has {cause}; choose by name or number with --column from: {offered}")


def gains_and_ids(
    sheet: Sheet, column: str | None, notes: list[str]
) -> tuple[Series, list[str] | None]:
    """The gains and the ids, whether the users run down the table or across it."""
    rows, units = _without_units(sheet.rows)
    start = _first_data_row(rows)
    body = rows[start:]
    names = _header(rows[:start], body, sheet.comment)
    is_named = names[-1] and (not start or rows[start - 1].line == body[0].line - 1 or units.cells)
    if not (is_named or sheet.is_array) and is_numbered_header(body, notes):
        names, body = _header(body[:1], body[1:]), body[1:]
    for row in body:
        for total in filter(_TOTAL.fullmatch, row.cells):
            raise ValueError(f"line {row.line}: {total!r} is a summary, not a user; remove it")

    if len(names) == 1:
        units = units._replace(cells=[" ".join(units.cells)])
    lines = [row.line for row in body]
    columns = [
        Series(name, units.cell(j), [row.cell(j) for row in body], lines, [j + 1])
        for j, name in enumerate(names)
    ]
    filled = [series for series in columns if any(series.cells)]
    one_user = len(filled) == 2 and _names_ids(names[0])
    if column is None and len(body) == 1 and len(filled) > 1 and not one_user:
        values = _across(body[0], names)._replace(unit=" ".join(set(units.cells)))
        if any(len(row.cells) > len(names) for row in rows if row.line >= lines[0] - 1):
            notes.append(
                f"line {lines[0]}, column {len(names) + 1} is empty, and was not counted as a "
                "user; if a user's value is missing there, write NaN"
            )
        labels = [names[j - 1] for j in values.columns]
        return values, labels if all(labels) else None
    if column is None and len(body) == 2 and len(filled) > 2:
        first, second = (_across(row, names) for row in body)
        if first.is_id:
            return second, first.cells[-len(second.cells) :]

    ids = next((series for series in filled if series.is_id), None) if len(filled) > 1 else None
    values = _column(columns, ids, column)
    return values, None if ids is None or ids is values else ids.cells
