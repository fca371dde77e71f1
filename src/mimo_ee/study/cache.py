"""Finished chunks on disk. An entry is a checksum followed by little-endian doubles."""

import hashlib
import os
import warnings
from pathlib import Path

import numpy as np
import platformdirs

from mimo_ee._checks import Floats
from mimo_ee.study.grid import Point
from mimo_ee.study.output import checked_output, write_atomically
from mimo_ee.study.runs import FIELDS, code_version


class Cache:
    """Chunks by point, seed and first realization, in a folder for this version of the code."""

    def __init__(self) -> None:
        root = os.environ.get("MIMO_EE_CACHE") or platformdirs.user_cache_dir("mimo-ee")
        self.folder = Path(root).expanduser() / code_version()
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            checked_output("the cache", self.folder / "probe")
        except (OSError, ValueError):
            raise ValueError(f"MIMO_EE_CACHE must be a writable folder; got {root!r}") from None

    def _path(self, point: Point, seed: int, start: int) -> Path:
        return self.folder / hashlib.sha256(repr((point, seed, start)).encode()).hexdigest()[:32]

    @staticmethod
    def _checksum(path: Path, payload: bytes) -> bytes:
        return hashlib.sha256((path.parent.name + path.name).encode() + payload).digest()

    def load(self, point: Point, seed: int, realizations: range) -> Floats | None:
        """The chunk's rows, or None if the entry is missing, damaged or too short."""
        path = self._path(point, seed, realizations.start)
        try:
            content = path.read_bytes()
        except OSError:
            return None
        if content[:32] != self._checksum(path, content[32:]):
            return None
        rows = np.frombuffer(content, "<f8", offset=32).reshape(-1, len(FIELDS))
        return rows[: len(realizations)] if len(rows) >= len(realizations) else None

    def save(self, point: Point, seed: int, realizations: range, rows: Floats) -> None:
        """Keep a chunk. A failure costs only the chance to resume, so it is a warning."""
        path, payload = self._path(point, seed, realizations.start), rows.astype("<f8").tobytes()
        try:
            write_atomically(path, self._checksum(path, payload) + payload, sync=False)
        except OSError as error:
            warnings.warn(f"cannot cache in {self.folder}: {error.strerror}", stacklevel=1)
