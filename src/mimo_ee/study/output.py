"""Results on disk: a CSV, and a provenance file beside it."""

import hashlib
import json
import os
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING

from mimo_ee._storage import draft

if TYPE_CHECKING:  # It is slow to import, and `mimo-ee solve` seldom needs it.
    import pandas as pd

FORMAT_VERSION = 1


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    """The system's own error would name a draft, or no file at all."""
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, f"cannot write {path}: {error.strerror}") from None


def write_atomically(path: Path, content: bytes) -> None:
    """Write under another name, then rename."""
    with _naming(path), draft(path, content) as whole:
        whole.replace(path)


def checked_output(name: str, path: str | os.PathLike[str]) -> Path:
    """Make sure now that `path` can be written later."""
    try:
        target = Path(path).expanduser().resolve()
        if str(path).endswith(("/", os.sep)) or (target.exists() and not target.is_file()):
            raise OSError(0, "it is a folder or a device")
        with draft(target, b"\0", sync=False):  # A full disk takes an empty file.
            pass
    except OSError as error:
        raise ValueError(
            f"{name} must be a file in a folder that exists and is writable; "
            f"got {str(path)!r} ({error.strerror})"
        ) from None
    return target


def provenance_path(path: Path) -> Path:
    """results.csv → results.provenance.json"""
    stem = path.stem if path.suffix == ".csv" else path.name
    return path.with_name(stem + ".provenance.json")


def checked_pair(name: str, out: str | os.PathLike[str]) -> Path:
    """Make sure now that a CSV and its provenance file can be written later."""
    path = checked_output(name, out)
    checked_output("the provenance file", provenance_path(path))
    return path


def csv_text(table: "pd.DataFrame") -> str:
    return table.to_csv(index=False, lineterminator="\n")


def write_table(table: "pd.DataFrame", path: Path, provenance: Mapping[str, object]) -> None:
    """Write a CSV and, beside it, where it came from: both, or neither.

    A checksum ties the two together.
    """
    content = csv_text(table).encode()
    record = {
        "format_version": FORMAT_VERSION,
        "package_version": version("mimo-ee"),
        **provenance,
        "csv_sha256": hashlib.sha256(content).hexdigest(),
    }
    text = json.dumps(record, indent=2) + "\n"
    record_path = provenance_path(path)
    with _naming(path), ExitStack() as drafts:
        new_table = drafts.enter_context(draft(path, content))
        new_record = drafts.enter_context(draft(record_path, text.encode()))
        old_record = None
        if record_path.exists():
            old_record = drafts.enter_context(draft(record_path, record_path.read_bytes()))
        try:
            new_record.replace(record_path)
            new_table.replace(path)
        finally:
            if new_table.exists() and not new_record.exists():  # Stopped between the two.
                if old_record:
                    old_record.replace(record_path)
                else:
                    record_path.unlink()
