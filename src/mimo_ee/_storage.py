"""What the caches share: a name for the running code, and files that appear whole or not at all."""

import hashlib
import os
import threading
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).parent
_SOLVERS = ("_compile", "model", "search")
_ONE_READER = threading.Lock()  # Python 3.11 cannot parse in two threads at once.
Reader = Callable[[Path], bytes]


def _written_at(path: Path) -> int | None:
    return path.stat().st_mtime_ns if path.exists() else None


_AT_IMPORT = {path: _written_at(path) for path in sorted(_PACKAGE.rglob("[!.]*.py"))}
"""The modules. An editor's lock, such as .#power.py, is none."""


@cache
def _on_disk(part: str, read: Reader) -> tuple[list[Path], str]:
    roots = [_PACKAGE / name for name in (*_SOLVERS, part)]
    paths = [path for path in _AT_IMPORT if any(map(path.with_suffix("").is_relative_to, roots))]
    return paths, hashlib.sha256(b"\0".join(map(read, paths))).hexdigest()[:16]


def source_digest(part: str, read: Reader = Path.read_bytes) -> str | None:
    """Hash the model, the solvers and one more module or folder of the package.

    None if one of them has been written since the package was imported. The process may then
    hold any mixture of old and new code, which no name would describe.
    """
    try:
        with _ONE_READER:
            paths, name = _on_disk(part, read)
    except (OSError, SyntaxError):  # It has been removed, or is half written.
        return None
    return name if all(_written_at(path) == _AT_IMPORT[path] for path in paths) else None


@contextmanager
def draft(path: Path, content: bytes, sync: bool = True) -> Iterator[Path]:
    """A file that holds `content`, ready to be renamed to `path`, and deleted if it is not."""
    beside = path.with_name(f".{uuid.uuid4().hex}.part")
    try:
        with beside.open("xb") as file:
            file.write(content)
            if sync:
                file.flush()
                os.fsync(file.fileno())
        yield beside
    finally:
        with suppress(OSError):
            beside.unlink()


def _checksum(path: Path, payload: bytes) -> bytes:
    return hashlib.sha256((path.parent.name + path.name).encode() + payload).digest()


def save_entry(path: Path, payload: bytes) -> None:
    """Write a cache entry: a checksum, and then `payload`."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with draft(path, _checksum(path, payload) + payload, sync=False) as whole:
        whole.replace(path)


def load_entry(path: Path) -> bytes:
    """A cache entry's payload. A missing or damaged entry has none."""
    with suppress(OSError):
        content = path.read_bytes()
        if content[:32] == _checksum(path, content[32:]):
            return content[32:]
    return b""
