"""Which line of a table is its header, and which are its data.

The data start at the first line of numbers, and the line above is the header. `--header` and
`--skip-rows` overrule that.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from mimo_ee.files.labels import GAIN_NAME, in_series, names_ids, names_labels
from mimo_ee.files.text import MAX_LINES, Row, Sheet, counts_up, has_imaginary, is_value, number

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


Default = Callable[[list[Row], list[Row], list[str]], Table]


def zero_fits(values: Sequence[float]) -> bool:
    """Whether a 0 is a likely value beside these: one is within 40 dB of it, on either scale."""
    sizes = [abs(value) for value in values if value]
    return not sizes or (min(sizes) < 40 and max(sizes) >= 1e-4)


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


def _is_units(row: Row, above: Row, below: Row) -> bool:
    """Whether a row has a unit between a name and a number, and is not the header itself."""
    between = (
        cell for j, cell in enumerate(row.cells) if above.cell(j) and is_value(below.cell(j))
    )
    is_header = any(names_ids(cell.strip("-")) for cell in row.cells)
    has_numbers = any(number(cell) is not None for cell in row.cells)
    return any(map(_UNIT.fullmatch, between)) and not (is_header or has_numbers)


def _first_user(rows: list[Row], start: int) -> int:
    """A line of words between the header and the numbers is a user who has no number."""
    width, has_labels = rows[start].width, not all(map(is_value, filter(None, rows[start].cells)))
    for i, (above, row) in enumerate(zip([_NO_ROW, *rows], rows[:start], strict=False)):
        if any(GAIN_NAME.search(cell) or names_ids(cell) for cell in row.cells):
            continue
        names_gains = GAIN_NAME.search(above.cell(0)) and len(above.cell(0).split()) < 3
        is_under_names = above.width == width and (has_labels or names_gains)
        if is_under_names or any(row.cells == other.cells for other in rows[start:]):
            return i
    return start


def _real_header(first: Row) -> tuple[bool, bool]:
    """Whether real numbers over complex ones are a header, and whether that is in doubt."""
    cells = [*filter(is_value, first.cells)]
    if has_imaginary(cells):
        return False, False
    if counts_up(cells) or names_labels(first.cells[0]):
        return True, False
    varies = len({*map(number, cells)}) > 1  # A dead antenna is all 0, and a reference all 1.
    return varies and all((number(cell) or 0.0).is_integer() for cell in cells), varies


def _numbers_as_header(body: list[Row]) -> tuple[bool, bool]:
    """Whether a first line with numbers in it is the header, and whether that is in doubt."""
    first, labels = body[0], [row.cells[0] for row in body]
    corner, cells = labels[0], [*filter(is_value, first.cells)]
    if len(body) < 2 or not cells or (in_series(labels)[0] and not is_value(corner)):
        return False, False
    heads_ids = names_ids(corner) and corner not in labels[1:]
    if heads_ids or (names_labels(corner) and (counts_up(cells) or counts_up(labels[1:]))):
        return True, False
    if cells != [*map(str, range(len(cells)))]:  # As pandas heads unnamed columns
        numbers = [number(cell) or 0 for cell in cells]
        rises = 0 < numbers[0] < numbers[-1] and numbers == sorted(numbers)  # As bands or years do
        return False, rises and (counts_up(cells) or not is_value(corner or "-"))
    if len(cells) > 2:
        return True, False
    # A lone 0 can be either. A program that writes 88.0 would write a value as 0.0.
    under = [row.cell(first.width - 1) for row in body[1:]]
    is_too_short = "0.0" in under or all(cell.endswith(".0") for cell in under)
    is_apart = not zero_fits([number(cell) or 0 for cell in under])
    return is_too_short or is_apart, not (is_too_short and is_apart)


def _doubt(row: Row, above: Row, is_header: bool, has_titles: bool) -> str:
    titles = f" --skip-rows 1-{row.line - 1}" * has_titles
    return (
        f"line {row.line} may be the header or data, and was read as "
        f"{'the header' if is_header else 'data'}; settle it with --header {row.line} "
        f"or --header {above.line or f'none{titles}'}"
    )


def of_gains(rows: list[Row], comments: list[Row], notes: list[str]) -> Table:
    """The default for gains, whose header may be a comment and may have units under it."""
    start, units = _first_numbers(rows), _NO_ROW
    for i in range(1, min(start + 1, len(rows) - 1)):
        if _is_units(rows[i], rows[i - 1], rows[i + 1]):
            units, rows = rows[i], rows[:i] + rows[i + 1 :]
            break
    start = _first_user(rows, _first_numbers(rows))
    body, width = rows[start:], max(row.width for row in rows[start:])
    comments = [row for row in comments if row.line < body[0].line and len(body) > 1]
    header = [_NO_ROW, *comments, *rows[:start]][-1]
    fits = len(header.cells) >= width if start else len(header.cells) == width
    if not fits or (not start and all(map(names_ids, header.cells))):
        header = _NO_ROW

    is_named = header.cell(width - 1) and max(header.line, units.line) == body[0].line - 1
    if is_named and body[0].cells[:2] != ["", "0"]:
        return Table(header, units, body)
    is_header, in_doubt = _numbers_as_header(body)
    if in_doubt:
        notes.append(_doubt(body[0], header, is_header, start > 0))
    if is_header:
        return Table(body[0], units, body[1:])
    return Table(header, units, body, first_is_known=in_doubt)


def of_channel(rows: list[Row], comments: list[Row], notes: list[str]) -> Table:
    """The default for a matrix. Over complex numbers, real ones may be a header too."""
    start = _first_numbers(rows)
    is_complex = any(has_imaginary([*filter(is_value, row.cells)]) for row in rows)
    while True:
        above = rows[start - 1] if start else _NO_ROW
        header = above if len(above.cells) == len(rows[start].cells) else _NO_ROW
        is_header, in_doubt = (
            _real_header(rows[start]) if is_complex else _numbers_as_header(rows[start:])
        )
        if in_doubt and (is_header or not header.line):
            notes.append(_doubt(rows[start], header, is_header, start > 0))
        if not is_header:
            return Table(header, _NO_ROW, rows[start:])
        start += 1
        if not is_complex:
            return Table(rows[start - 1], _NO_ROW, rows[start:])


def table(sheet: Sheet, flags: Stated, default: Default, notes: list[str]) -> Table:
    """Divide a sheet as the flags say, and by the `default` where they say nothing."""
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
        found = default(rows, comments, notes)
    else:
        header = everything.get(flags.header or 0, _NO_ROW)
        could_be_header = not header.line or rows[0].cells == ["0"]
        found = Table(header, _NO_ROW, rows, first_is_known=could_be_header)
    used = {row.line for row in (found.header, *found.body)}
    return found._replace(left_out=sorted(everything.keys() - used))
