"""The sheets of an .xlsx workbook, as rows of cells."""

from itertools import islice
from typing import IO

from mimo_ee.files import text
from mimo_ee.files.text import Row, Sheet
from mimo_ee.files.variables import listed


def _cell(value: object) -> str:
    return "" if value is None else text.signed(text.plain(str(value)).strip())


def sheets(file: IO[bytes], most_rows: int | None) -> list[Sheet]:
    """Those that hold numbers. Each is read no further than one row beyond `most_rows`."""
    import openpyxl  # It loads slowly.

    found = []
    for sheet in openpyxl.load_workbook(file, read_only=True, data_only=True).worksheets:
        sheet.reset_dimensions()  # Some programs state them wrongly.
        rows = (Row(line, [*map(_cell, row)]) for line, row in enumerate(sheet.values, 1))
        filled = [*islice((row for row in rows if any(row.cells)), most_rows and most_rows + 1)]
        if any(text.is_value(cell) for row in filled for cell in row.cells):
            found.append(Sheet(filled, name=sheet.title))
    return found


def choose(found: list[Sheet], wanted: str | None) -> Sheet:
    """The sheet that `--variable` names, or the only one."""
    if not found:
        raise ValueError("it holds no numbers")
    chosen = [s for s in found if wanted is None or s.name.lower() == wanted.strip().lower()]
    chosen = chosen or found * ("+" in str(wanted))  # Those are parts, and no sheet.
    if len(chosen) != 1:
        cause = "several sheets" if chosen else f"no sheet {wanted!r} with numbers"
        names = listed([sheet.name for sheet in found])
        raise ValueError(f"it has {cause}; choose with --variable from: {names}")
    return chosen[0]
