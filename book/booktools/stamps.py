"""Do a step again only if what it reads has changed, or what it wrote is no longer as it was.

Files count by their names and contents, and never by their dates.
"""

import hashlib
import json
import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from booktools import checkout

INSTALLED = [Path(folder) for folder in sys.path]
"""Where the libraries are. Importing one of them may add to `sys.path` later."""


def _files(path: Path) -> Iterator[Path]:
    if path.is_file():
        yield path
    elif path.is_dir():
        for child in checkout.files(path):
            yield from _files(child)


def _contents(path: Path) -> dict[str, str]:
    return {
        file.relative_to(path.parent).as_posix(): hashlib.sha256(file.read_bytes()).hexdigest()
        for file in _files(path)
    }


def stamp(*inputs: object) -> str:
    """A digest of values that suit JSON, among which a path stands for its file or its folder."""
    return hashlib.sha256(json.dumps(inputs, default=_contents).encode()).hexdigest()


def libraries() -> list[str]:
    """The version of Python, and of everything that is installed for it."""
    records = {path.name for folder in INSTALLED for path in folder.glob("*.*-info")}
    return [sys.version, *sorted(records)]


def remake(
    record: Path, inputs: Sequence[object], outputs: Sequence[Path], make: Callable[[], object]
) -> bool:
    """Call `make`, unless `record` shows that these outputs came from these inputs. Say if it did.

    A step leaves no record if it fails or is stopped, or if an input is edited while it runs.
    """
    before = stamp(libraries(), inputs)
    if record.is_file() and record.read_bytes() == stamp(before, outputs).encode():
        return False
    record.unlink(missing_ok=True)
    make()
    if stamp(libraries(), inputs) == before:
        record.write_bytes(stamp(before, outputs).encode())
    return True
