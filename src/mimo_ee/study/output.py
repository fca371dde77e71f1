"""Writing files so that a reader sees all of one or none of it."""

import hashlib
import json
import os
import uuid
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd

FORMAT_VERSION = 1


def _beside(path: Path) -> Path:
    return path.with_name(f".{uuid.uuid4().hex}.part")


def write_atomically(path: Path, content: bytes, *, sync: bool = True) -> None:
    """Write under another name, then rename."""
    temporary = _beside(path)
    try:
        with temporary.open("xb") as file:
            file.write(content)
            if sync:
                file.flush()
                os.fsync(file.fileno())
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


def checked_output(name: str, path: str | os.PathLike[str]) -> Path:
    """Make sure now that `path` can be written later."""
    try:
        target = Path(path).expanduser().resolve()
        if str(path).endswith(("/", os.sep)) or (target.exists() and not target.is_file()):
            raise OSError(0, "it is a folder or a device")
        probe = _beside(target)
        probe.touch()
        probe.unlink()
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


def write_table(table: pd.DataFrame, path: Path, provenance: dict[str, Any]) -> None:
    """Write a CSV and, beside it, where it came from. A checksum ties the two together."""
    content = table.to_csv(index=False, lineterminator="\n").encode()
    record = {
        "format_version": FORMAT_VERSION,
        "package_version": version("mimo-ee"),
        **provenance,
        "csv_sha256": hashlib.sha256(content).hexdigest(),
    }
    write_atomically(path, content)
    write_atomically(provenance_path(path), (json.dumps(record, indent=2) + "\n").encode())
