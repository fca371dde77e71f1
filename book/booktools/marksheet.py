"""marks.csv, which a spreadsheet can open, and in which a teacher's edits are never lost.

A row's stamp names the hand-in and the row as it was written. A file whose stamps all hold is
written anew. Any other keeps every byte, and gains a row for each hand-in that it lacks.
"""

import codecs
import csv
import hashlib
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from mimo_ee._storage import draft

Row = Mapping[str, str]
LONGEST = 32_000  # A cell in Excel holds 32,767 characters.


def digest(*parts: bytes) -> str:
    """It starts with a letter, so that a spreadsheet does not take it for a number."""
    return "x" + hashlib.sha256(b"\0".join(parts)).hexdigest()[:10]


def _as_text(cell: str) -> str:
    cell = re.sub(r"[\x00-\x1f]", " ", cell).encode(errors="replace").decode().strip()[:LONGEST]
    return f"'{cell}" if cell.startswith(("=", "+", "-", "@")) else cell


def _lines(rows: Iterable[Iterable[str]], delimiter: str = ",") -> bytes:
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    return text.getvalue().encode()


def _stamped(hand_in: str, cells: Sequence[str]) -> list[str]:
    return [*cells, f"{hand_in}-{digest(_lines([cells]))}"]


def _untouched(content: bytes, columns: list[str]) -> bool:
    try:
        _, *rows = csv.reader(io.StringIO(content.decode("utf-8-sig"), newline=""))
        again = [_stamped(stamp.partition("-")[0], cells) for *cells, stamp in rows]
    except (ValueError, csv.Error):
        return False
    return content == codecs.BOM_UTF8 + _lines([columns, *again])


def _extended(content: bytes, rows: list[Row]) -> bytes | None:
    """An edited file with more rows, in its own layout. None if that cannot be done safely."""
    try:
        text = content.decode("utf-8-sig")
    except UnicodeDecodeError:  # A spreadsheet saved it in a code page, and did not say which.
        if not all(cell.isascii() for row in rows for cell in row.values()):
            return None
        text = content.decode("latin-1")
    for delimiter in ",;\t":
        header = next(csv.reader(text.splitlines()[:1], delimiter=delimiter), [])
        if rows[0].keys() <= set(header):
            break
    else:
        return None
    table = [[row.get(name, "") for name in header] for row in rows]
    if delimiter == ";":  # Such a spreadsheet would read 1.5 as the first of May.
        table = [[re.sub(r"^(\d+)\.(\d)$", r"\1,\2", cell) for cell in row] for row in table]
    start = codecs.BOM_UTF8 if content.isascii() else b""
    end = b"" if content.endswith((b"\n", b"\r")) else b"\r\n"
    return start + content + end + _lines(table, delimiter)


def _write(path: Path, content: bytes) -> None:
    with draft(path, content) as whole:
        whole.replace(path)


def save(folder: Path, columns: Sequence[str], rows: Mapping[str, Row]) -> list[str]:
    """Write `rows`, each under its hand-in's `digest`. Returns what was done, in sentences."""
    header, number = [*columns, "stamp"], 0
    said: list[str] = []
    waiting = {
        hand_in: _stamped(hand_in, [_as_text(row.get(name, "")) for name in columns])
        for hand_in, row in rows.items()
    }
    while True:
        number += 1
        path = folder / ("marks.csv" if number == 1 else f"marks-{number}.csv")
        content = path.read_bytes() if path.exists() else b""
        if not content or _untouched(content, header):
            _write(path, codecs.BOM_UTF8 + _lines([header, *waiting.values()]))
            return [*said, f"Wrote {path}. Rows: {len(waiting)}."]

        said.append(f"{path} has been edited, so its rows stay as they are.")
        plain = content.replace(b"\0", b"")  # Stamps are ASCII, even in UTF-16.
        waiting = {name: row for name, row in waiting.items() if name.encode() not in plain}
        if not waiting:
            return [*said, "No hand-in is new or has changed."]
        new: list[Row] = [dict(zip(header, row, strict=True)) for row in waiting.values()]
        if longer := _extended(content, new):
            _write(path, longer)
            return [*said, *(f"Added a row at its end for {row['file']}." for row in new)]
        said.append("Its columns or its encoding have changed, so new rows go in another file.")
