"""Finished runs on disk. An entry is a checksum followed by little-endian doubles."""

import hashlib
import os
from pathlib import Path

import numpy as np
import platformdirs

from mimo_ee._storage import load_entry, save_entry
from mimo_ee._types import Floats
from mimo_ee.study.grid import Point
from mimo_ee.study.runs import EDITED, FIELDS


def read_entry(path: Path) -> Floats:
    """The numbers in an entry of any version, run after run. A missing or damaged one has none."""
    return np.frombuffer(load_entry(path), "<f8")


class Cache:
    """Chunks by point, seed and first realization, in a folder for this version of the code."""

    def __init__(self, version: str) -> None:
        root = os.environ.get("MIMO_EE_CACHE") or platformdirs.user_cache_dir("mimo-ee")
        self.folder = Path(root).expanduser().absolute() / version
        self.failure: str | None = None
        """Why a chunk could not be kept, if one could not."""

    def _path(self, point: Point, seed: int, start: int) -> Path:
        return self.folder / hashlib.sha256(repr((point, seed, start)).encode()).hexdigest()[:32]

    def load(self, point: Point, seed: int, realizations: range) -> Floats:
        """The chunk's first rows, as many as were kept. A user's method has none."""
        if point.function:
            return np.empty((0, len(FIELDS)))
        numbers = read_entry(self._path(point, seed, realizations.start))
        return numbers.reshape(-1, len(FIELDS))[: len(realizations)]

    def save(self, point: Point, seed: int, realizations: range, rows: Floats) -> None:
        """Keep a chunk's first rows. A failure costs only the chance to resume."""
        if point.function or self.folder.name.startswith(EDITED):
            return
        try:
            save_entry(self._path(point, seed, realizations.start), rows.astype("<f8").tobytes())
        except OSError as error:
            self.failure = os.strerror(error.errno or 0)
