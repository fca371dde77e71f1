"""Sharing the checkout with its editors and with other builds."""

import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from fnmatch import fnmatchcase
from pathlib import Path

from filelock import FileLock, Timeout

from booktools import ROOT

CLUTTER = (".*", "#*#", "~$*", "*~", "*.bak", "*.orig", "__pycache__")
"""The locks, backups and caches that programs leave beside a file. No step reads or copies them."""
WAITING = "Another build is running in this checkout. This one starts when that has finished."


def files(folder: Path, pattern: str = "*") -> list[Path]:
    """What `folder` holds under a name that fits `pattern`, in order, and without the clutter."""
    found = sorted(folder.glob(pattern))
    return [path for path in found if not any(fnmatchcase(path.name, name) for name in CLUTTER)]


def copy(source: Path, target: Path, *left_out: str) -> None:
    """Copy a file, or a folder without its clutter and the names that fit these patterns."""
    if source.is_dir():
        shutil.copytree(source, target, ignore=shutil.ignore_patterns(*CLUTTER, *left_out))
    else:
        shutil.copy(source, target)


@contextmanager
def locked() -> Iterator[None]:
    """Wait until no other step is writing to _build, the notebooks or the stored study.

    A script takes this before it imports its step, so that it does not run code that was edited
    while it waited. The system frees the lock however a process ends.
    """
    lock = FileLock(ROOT / ".build.lock")  # In _build, make clean could delete it while it is held.
    try:
        try:
            lock.acquire(blocking=False)
        except Timeout:
            print(WAITING, file=sys.stderr, flush=True)
            lock.acquire()
    except KeyboardInterrupt:
        raise SystemExit("Stopped before it had begun.") from None
    try:
        yield
    finally:
        lock.release()
