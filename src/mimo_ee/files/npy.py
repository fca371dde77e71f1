"""NumPy's .npy files, alone or in an .npz, read in blocks. Nothing is unpickled."""

import math
from collections.abc import Iterator
from typing import IO

import numpy as np

from mimo_ee.files.variables import Index, Variable

_BLOCK_VALUES = 2**20


def _part(
    file: IO[bytes], start: int, dtype: np.dtype, shape: tuple[int, ...], index: Index
) -> np.ndarray:
    """Read forwards only, so that a compressed array is unpacked once and never held whole."""
    if (size := math.prod(shape)) <= _BLOCK_VALUES:
        file.seek(start)
        block = np.frombuffer(file.read(size * dtype.itemsize), dtype)
        return block.reshape(shape)[index].copy()
    stride = size // shape[0] * dtype.itemsize
    rows = range(shape[0])[index[0]]
    return np.stack([_part(file, start + i * stride, dtype, shape[1:], index[1:]) for i in rows])


def npy_variables(file: IO[bytes], name: str) -> Iterator[Variable]:
    old = np.lib.format.read_magic(file) == (1, 0)
    header = np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0
    shape, fortran_order, dtype = header(file)
    start = file.tell()

    def read(index: Index) -> np.ndarray:
        if fortran_order:
            return _part(file, start, dtype, shape[::-1], index[::-1]).T
        return _part(file, start, dtype, shape, index)

    if dtype.kind in "fciu":
        yield Variable(name, shape, dtype.kind == "c", read)
