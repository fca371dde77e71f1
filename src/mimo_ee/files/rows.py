"""Which line of a table is its header, and which are its data.

The data start at the first line of numbers, and the line above is the header. The default
looks at what kind each cell is, and never at how large. `--header` and `--skip-rows` overrule it.
"""

import re
from collections.abc import Container, Sequence
from dataclasses import dataclass
from itertools import count, takewhile
from typing import NamedTuple

from mimo_ee.files.labels import GAIN_NAME, in_series, names_ids, names_labels
from mimo_ee.files.text import MAX_LINES, Row, Sheet, counts_up, has_imaginary, is_value, number
from mimo_ee.files.variables import listed, ranges

_UNIT = re.compile(r"[(\[].*[)\]]|dB[imW]?|lin(ear)?|[kmnμ]?[msW]|[kMG]?Hz|deg|rad|°|%", re.I)
_NO_ROW = Row(0, [])
Lines = int | str | Sequence[int | str]


@dataclass(frozen=True)
class Stated:
    """`--header`, which is 0 for "none" and None if it was not given, and `--skip-rows`."""

    header: int | None
    skipped: frozenset[int]

    def __contains__(self, line: object) -> bool:
        """Whether a line is stated to be neither the header nor data."""
        return line in self.skipped or line in range(self.header or 0)

    def __bool__(self) -> bool:
        return self.header is not None or bool(self.skipped)

    def refuse(self) -> None:
        """The flags do not go with an array."""
        if self:
            raise ValueError("it has no lines for --header or --skip-rows; take a part with --pick")


def stated(header: int | str | None, skip_rows: Lines | None) -> Stated:
    """Read the two flags.

    >>> stated("None", ["2,4-5", 7])
    Stated(header=0, skipped=frozenset({2, 4, 5, 7}))
    """
    line = None if header is None else re.fullmatch(r"none|([1-9]\d{0,6})", str(header).lower())
    if header is not None and not line:
        raise ValueError(f"--header must be a line's number, from 1, or none; got {header!r}")
    parts = skip_rows if isinstance(skip_rows, list | tuple | range) else [skip_rows]
    skipped: set[int] = set()
    for word in " ".join(str(part) for part in parts if part is not None).replace(",", " ").split():
        ends = re.fullmatch(r"(\d+)(?:-(\d+))?", word)
        first, last = (int(ends[1]), int(ends[2] or ends[1])) if ends else (0, 0)
        if not 1 <= first <= last <= MAX_LINES:
            raise ValueError(f"--skip-rows takes lines from 1, such as 8 or 8-10; got {word!r}")
        skipped.update(range(first, last + 1))
    return Stated(int(line[1] or 0) if line else None, frozenset(skipped))


class Table(NamedTuple):
    """A header and a row of units, either of which may be empty, and the rows of data.

    `first_is_known` says that the user has stated, or been told, that the first row is data.
    """

    header: Row
    units: Row
    body: list[Row]
    left_out: Sequence[int] = ()
    first_is_known: bool = False

    @property
    def names(self) -> list[str]:
        """One for each column of the data."""
        return [self.header.cell(j) for j in range(max(row.width for row in self.body))]


def _first_numbers(rows: list[Row]) -> int:
    """The first line with numbers, other than a title or a header that has a number in it."""
    last = rows[-1].cells
    has_labels = not all(map(is_value, filter(None, last)))
    for i, row in enumerate(rows):
        filled = [*filter(None, row.cells)]
        values = [*filter(is_value, filled)]
        is_labelled = len(row.cells) == len(last) and (has_labels or row.cells[0].isdigit())
        mostly_numbers = 2 * sum(number(cell) is not None for cell in filled) > len(filled)
        if values and (values == filled or is_labelled or mostly_numbers or has_imaginary(values)):
            return i
    raise ValueError("it holds no numbers")


def _is_units(above: Row, row: Row, below: Row) -> bool:
    """Whether a line has a unit between a name and a number, and is not the header itself."""
    between = (
        cell for j, cell in enumerate(row.cells) if above.cell(j) and is_value(below.cell(j))
    )
    is_header = any(names_ids(cell.strip("-")) for cell in row.cells)
    has_numbers = any(number(cell) is not None for cell in row.cells)
    return any(map(_UNIT.fullmatch, between)) and not (is_header or has_numbers)


def _first_user(rows: list[Row], drop_missing: bool) -> int:
    """A line of words between the header and the numbers is a user who has no number.

    So is one word that comes again, as "NP" may. On top, where it may be a header, that takes
    `drop_missing`.
    """
    start = _first_numbers(rows)
    width, has_labels = rows[start].width, not all(map(is_value, filter(None, rows[start].cells)))
    for i, (above, row) in enumerate(zip([_NO_ROW, *rows], rows[:start], strict=False)):
        if any(GAIN_NAME.search(cell) or names_ids(cell) for cell in row.cells):
            continue
        names_gains = GAIN_NAME.search(above.cell(0)) and len(above.cell(0).split()) < 3
        is_under_names = above.width == width and (has_labels or names_gains)
        may_be_mark = row.width == width and len({*row.cells[:width]}) == 1 and (i or drop_missing)
        if is_under_names or (may_be_mark and any(row.cells == x.cells for x in rows[start:])):
            return i
    return start


def _of_channel(rows: list[Row]) -> Table:
    """The header is the line above the numbers, if it is as long as they are."""
    start = _first_numbers(rows)
    above = [_NO_ROW, *rows][start]
    fits = len(above.cells) == len(rows[start].cells)
    return Table(above if fits else _NO_ROW, _NO_ROW, rows[start:])


def _of_gains(rows: list[Row], comments: list[Row], drop_missing: bool) -> Table:
    """The header of gains may also be a comment, and may have units under it."""
    units = _NO_ROW
    for i in range(1, min(_first_numbers(rows) + 1, len(rows) - 1)):
        if _is_units(*rows[i - 1 : i + 2]):
            units, rows = rows[i], rows[:i] + rows[i + 1 :]
            break
    start = _first_user(rows, drop_missing)
    body, width = rows[start:], max(row.width for row in rows[start:])
    comments = [row for row in comments if row.line < body[0].line and len(body) > 1]
    header = [_NO_ROW, *comments, *rows[:start]][-1]
    fits = len(header.cells) >= width if start else len(header.cells) == width
    if not fits or (not start and all(map(names_ids, header.cells))):
        header = _NO_ROW
    return Table(header, units, body)


def _pandas_wrote(under: list[str], in_db: bool) -> bool:
    """Whether a lone 0 over these cells is more likely a header. No structure can tell.

    This is the one place where values count, so that such files keep their numbers, and the user
    is always warned.
    """
    if in_db and all(cell.lstrip("+-").isdigit() for cell in under):
        return False  # Typed, as relative to the strongest user
    sizes = [size for cell in under if (size := abs(number(cell) or 0))]
    is_apart = bool(sizes) and (min(sizes) >= 40 or max(sizes) < 1e-4)
    return is_apart or "0.0" in under or all(cell.endswith(".0") for cell in under)


def _is_header(first: Row, below: list[Row], is_complex: bool, in_db: bool) -> tuple[bool, bool]:
    """Whether a line of numbers is a header, and whether the other reading is possible too."""
    left = next(j for j in count() if first.cell(j) + below[-1].cell(j))  # Past empty columns
    labels = [row.cell(left) for row in (first, below[0], below[-1])]
    corner, cells = labels[0], [*filter(is_value, first.cells)]
    is_like_the_rest = not is_value(corner) and (in_series(labels)[0] or corner == labels[-1])
    if is_like_the_rest or has_imaginary(cells):
        return False, False
    if names_labels(corner):
        is_sure = is_complex or names_ids(corner) or counts_up(cells)  # "AP" may be a user's name.
        return is_sure or not corner, not is_sure
    numbers = [number(cell) or 0.0 for cell in cells]
    differ = len(set(numbers)) > 1  # A dead antenna is all 0, and a reference for the phase all 1.
    could_name = differ and all(map(float.is_integer, numbers))
    if is_complex:
        return could_name or counts_up(cells), differ and not counts_up(cells)
    if cells == [*map(str, range(len(cells)))]:  # As pandas heads unnamed columns
        under = [row.cell(first.width - 1) for row in below]
        return len(cells) > 2 or _pandas_wrote(under, in_db), len(cells) < 3
    return False, could_name and (counts_up(cells) or not is_value(corner))


def _with_header_of_numbers(found: Table, top: int, in_db: bool, notes: list[str]) -> Table:
    """Move the header down over each line of numbers that is one. `top` is the first line."""
    header, units, body = found.header, found.units, [*found.body]
    is_complex = any(has_imaginary([*filter(is_value, row.cells)]) for row in body)
    while len(body) > 1:
        line = body[0].line
        is_named = header.cell(body[0].width - 1) and max(header.line, units.line) == line - 1
        heads_index = body[0].cells[:2] == ["", "0"] and body[-1].cells[0]  # So above is a title.
        if is_named and not (is_complex or heads_index):
            break
        is_header, in_doubt = _is_header(body[0], body[1:], is_complex, in_db)
        if in_doubt:
            titles = f" --skip-rows 1-{line - 1}" * (line > top)
            notes.append(
                f"line {line} may be the header or data, and was read as "
                f"{'the header' if is_header else 'data'}; settle it with --header {line} "
                f"or --header {header.line or f'none{titles}'}"
            )
        if not is_header:
            return Table(header, units, body, first_is_known=in_doubt)
        header = body.pop(0)
    return Table(header, units, body)


def table(
    sheet: Sheet,
    flags: Stated,
    notes: list[str],
    unit: str | None = None,
    drop_missing: bool = False,
) -> Table:
    """Divide a sheet as the flags say, or else by the default. Gains have a `unit`."""
    everything = {row.line: row for row in (*sheet.rows, *sheet.comments)}
    if max(flags.skipped, default=0) > (last := max(everything, default=0)):
        raise ValueError(f"--skip-rows goes beyond its last line, which is {last}")
    if flags.header and (flags.header not in everything or flags.header in flags):
        raise ValueError(f"--header is {flags.header}, but that line is blank, absent or skipped")
    rows = [row for row in sheet.rows if row.line not in flags and row.line != flags.header]
    if not rows:
        raise ValueError(
            "it holds no numbers" + " that --header and --skip-rows leave" * bool(flags)
        )
    if sheet.is_array:
        return Table(_NO_ROW, _NO_ROW, rows)
    if flags.header is None:
        comments = [row for row in sheet.comments if row.line not in flags]
        found = _of_gains(rows, comments, drop_missing) if unit else _of_channel(rows)
        found = _with_header_of_numbers(found, rows[0].line, unit == "db", notes)
    else:
        header = everything.get(flags.header, _NO_ROW)
        found = Table(header, _NO_ROW, rows, first_is_known=not header.line)
    used = {row.line for row in (found.header, *found.body)}
    return found._replace(left_out=sorted(everything.keys() - used))


def _words(row: Row) -> list[str]:
    return [cell.casefold() for cell in row.cells[: row.width]]


def check_one_table(found: Table, wanted: Container[int]) -> None:
    """Refuse a table whose header comes again among the `wanted` lines."""
    names, body = _words(found.header), found.body
    if all(map(is_value, names)):  # A row of data may be the same.
        return
    again = [i for i, row in enumerate(body) if _words(row) == names]
    if not any(body[i].line in wanted for i in again):
        return

    def is_title(row: Row) -> bool:
        return row.width < len(names) and not any(map(is_value, row.cells))

    heads = {body[i].line for i in again}
    for i in again:  # With each go the titles above it, and its units.
        heads |= {row.line for row in takewhile(is_title, (body[j] for j in reversed(range(i))))}
        heads |= {row.line for row in body[i + 1 : i + 2] if _words(row) == _words(found.units)}
    rest = "-".join(map(str, sorted({min(heads), body[-1].line})))
    mark = "; if that word means a missing value, give --header none --drop-missing"
    raise ValueError(
        f"line {found.header.line} is the header, and it comes again on line"
        f"{'s' * (len(again) > 1)} {listed([body[i].line for i in again])}; keep the first table "
        f"with --skip-rows {rest}, or join them with --skip-rows {','.join(ranges(sorted(heads)))}"
        f"{mark if len(set(names)) == 1 and not GAIN_NAME.search(names[0]) else ''}"
    )
