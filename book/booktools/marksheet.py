"""marks.csv, which a spreadsheet can open, and in which a teacher's edits are never lost.

A row's stamp names the hand-in, by its file's name and its answers, and the row as it was written.
A file whose stamps all hold is written anew. Any other keeps every byte, and gains a row for each
hand-in that it lacks. That includes a file from 0.3.0, whose stamps are of a hand-in's bytes.
"""

import codecs
import csv
import hashlib
import io
import os
import re
import shutil
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from mimo_ee._storage import draft

Row = Mapping[str, str]
LONGEST = 32_000  # A cell in Excel holds 32,767 characters.
DELIMITERS = ",;\t"
OLD_STAMP = re.compile(r"x[0-9a-f]{10}-x[0-9a-f]{10}")


class Identity(NamedTuple):
    """The first half of a hand-in's stamp, and what 0.3.0 had there."""

    stamp: str
    old_stamp: str


def _digest(*parts: bytes, letter: str = "a") -> str:
    """It starts with a letter, so that a spreadsheet does not take it for a number."""
    return letter + hashlib.sha256(b"\0".join(parts)).hexdigest()[:10]


def identity(name: bytes, answers: bytes, content: bytes) -> Identity:
    return Identity(_digest(name, answers), _digest(name, content, letter="x"))


def _as_text(cell: str) -> str:
    cell = re.sub(r"[\x00-\x1f]", " ", cell).encode(errors="replace").decode().strip()[:LONGEST]
    return f"'{cell}" if cell.startswith(("=", "+", "-", "@")) else cell


def _lines(rows: Iterable[Iterable[str]], delimiter: str = ",") -> bytes:
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    return text.getvalue().encode()


def _stamped(hand_in: str, cells: Sequence[str]) -> list[str]:
    return [*cells, f"{hand_in}-{_digest(_lines([cells]))}"]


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
    for delimiter in DELIMITERS:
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


def _old_rows(content: bytes) -> Iterator[set[str]]:
    """The cells of each row that 0.3.0 stamped, however a spreadsheet has saved it since."""
    is_wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = content.decode("utf-16" if is_wide else "utf-8-sig")
    except UnicodeDecodeError:
        text = content.decode("cp1252", errors="replace")
    for delimiter in DELIMITERS:
        with suppress(csv.Error):
            for cells in csv.reader(io.StringIO(text, newline=""), delimiter=delimiter):
                if any(map(OLD_STAMP.fullmatch, cells)):
                    yield set(cells)


def _write(path: Path, content: bytes, like: Path) -> None:
    """The file may be read by whoever may read `like`, if there is one. A link stays a link."""
    path = path.resolve()
    with draft(path, content) as whole:
        if like.exists():
            if hasattr(os, "chown"):
                for owner in (-1, like.stat().st_uid):  # Only root may give a file away.
                    with suppress(PermissionError):
                        os.chown(whole, owner, like.stat().st_gid)
            shutil.copystat(like, whole)
            os.utime(whole)
        whole.replace(path)


def save(folder: Path, columns: Sequence[str], rows: Mapping[Identity, Row]) -> list[str]:
    """Write `rows`, which have a `file` and a `seed`. Returns what was done, in sentences."""
    header, number, first = [*columns, "stamp"], 0, folder / "marks.csv"
    said: list[str] = []
    resaved = False
    waiting: dict[Identity, Row] = {}
    for hand_in, row in rows.items():
        cells = _stamped(hand_in.stamp, [_as_text(row.get(name, "")) for name in columns])
        waiting[hand_in] = dict(zip(header, cells, strict=True))
    while True:
        number += 1
        path = first if number == 1 else folder / f"marks-{number}.csv"
        content, like = (path.read_bytes(), path) if path.exists() else (b"", first)
        if not content or _untouched(content, header):
            table = [header, *(row.values() for row in waiting.values())]
            _write(path, codecs.BOM_UTF8 + _lines(table), like)
            return [*said, f"Wrote {path}. Rows: {len(waiting)}."]

        said.append(f"{path} has been edited, or is from 0.3.0, so its rows stay as they are.")
        plain = content.replace(b"\0", b"")  # Stamps are ASCII, even in UTF-16.
        old = list(_old_rows(content))
        for hand_in, row in list(waiting.items()):
            if any(stamp.encode() in plain for stamp in hand_in):
                del waiting[hand_in]
            elif any({row["file"], row["seed"]} <= cells for cells in old):
                del waiting[hand_in]
                resaved = True
                said.append(
                    f"{row['file']} has been saved again since its row was written. "
                    "If it is a new try, delete that row and run this again."
                )
        if not waiting:
            return [*said, "No row was added." if resaved else "No hand-in is new or has changed."]
        if longer := _extended(content, new := list(waiting.values())):
            _write(path, longer, like)
            return [*said, *(f"Added a row at its end for {row['file']}." for row in new)]
        said.append("Its columns or its encoding have changed, so new rows go in another file.")
