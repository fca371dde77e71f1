"""MATLAB's files up to v7, with their structs, cells and tables."""

import io
import math
import struct
import warnings
import zlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
import scipy.io

from mimo_ee.files.variables import Variable

try:  # Importing mat-io sets a deprecated pandas option for the whole process. This puts it back.
    with warnings.catch_warnings(action="ignore"), pd.option_context("future.infer_string", True):
        import matio
except ImportError:
    matio = None

_MATRIX, _COMPRESSED = 14, 15
_ELEMENT_TYPES = {*range(1, 8), 9, *range(12, 19)}
_CELL, _STRUCT, _OBJECT, _CHAR, _OPAQUE, _NUMERIC = 1, 2, 3, 4, 17, range(6, 16)
"""The classes of array. A table is opaque."""
_LOGICAL, _COMPLEX = 0x200, 0x800


def _inside(value: object, name: str) -> Iterator[Variable]:
    """The arrays in a struct or a cell, whose elements count from 1 as in MATLAB."""
    if type(value) is not np.ndarray:  # An object, a function or a sparse matrix
        return
    if value.dtype.kind in "fciu":
        yield Variable.of(name, value, nested=not name.isidentifier())
    elif value.dtype.kind in "OV":
        for count, element in enumerate(value.ravel(order="F"), 1):
            label = f"{name}{{{count}}}"
            if value.dtype.kind == "O":
                yield from _inside(element, label)
            for field in value.dtype.names or ():
                yield from _inside(element[field], f"{label if value.size > 1 else name}.{field}")


def table_variables(path: Path, name: str) -> Iterator[Variable]:
    """A table's numeric columns. A table that cannot be decoded hides no other variable."""
    if matio is None:
        lack = "(a table, which only mat-io reads: pip install mat-io, or save a plain array)"
        yield Variable(f"{name}.*", (2,), False, lambda _: np.empty(0), nested=True, lack=lack)
    with suppress(Exception):
        table = matio.load_from_mat(path, variable_names=[name])[name]
        for column, values in table.select_dtypes("number").items():
            yield Variable.of(f"{name}.{column}", values.to_numpy(), nested=True)


def _elements(content: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    """Each element's type and data. SciPy's reader crashes on a wrong type."""
    while len(content) >= 8:
        start, (kind, size) = 8, struct.unpack_from(order + "II", content)
        if kind >> 16:  # A small element holds its size and its data within the tag.
            start, kind, size = 4, kind & 0xFFFF, kind >> 16
        end = start + size
        if kind not in _ELEMENT_TYPES or (end > len(content) and kind != _MATRIX):
            raise ValueError(f"a bad element of type {kind} and {size:,} bytes")
        yield kind, content[start:end]
        content = content[end if kind == _COMPRESSED else end + -end % 8 :]


def _header(matrix: memoryview, order: str) -> tuple[int, tuple[int, ...], str]:
    """An array's class and flags, its shape and its name. An opaque one states no shape."""
    fields = (data for _, data in _elements(matrix, order))
    [flags] = struct.unpack_from(order + "I", next(fields))
    shape = np.frombuffer(b"" if flags & 0xFF == _OPAQUE else next(fields), order + "u4")
    return flags, tuple(shape.tolist()), str(next(fields), "latin1")


def _check(matrix: memoryview, order: str) -> None:
    inner, (flags, shape, name) = [*_elements(matrix, order)], _header(matrix, order)
    is_short = len(inner) < (5 if flags & _COMPLEX else 4)
    is_nested = any(kind in (_MATRIX, _COMPRESSED) for kind, _ in inner)
    if _CHAR <= flags & 0xFF <= _NUMERIC[-1] and (is_short or is_nested):
        raise ValueError(f"a bad array {name!r}")
    # SciPy allocates them all before it reads one. A struct without fields stores none.
    if flags & 0xFF <= _OBJECT and math.prod(shape) > max(len(matrix), 2**20):
        raise ValueError(f"more elements than bytes in {name!r}")
    for kind, data in inner:
        if kind == _MATRIX and data:
            _check(data, order)


def _stored(path: Path, head: bytes, order: str, kind: int, data: memoryview) -> Iterator[Variable]:
    """One variable of a file. SciPy is given it alone, unpacked and checked."""

    def unpacked(limit: int = 0) -> memoryview:
        if kind != _COMPRESSED:
            return data
        whole = zlib.decompressobj().decompress(data, limit) if limit else zlib.decompress(data)
        return memoryview(whole)[8:]

    def load() -> np.ndarray:
        _check(matrix := unpacked(), order)
        tag = struct.pack(order + "II", _MATRIX, len(matrix))
        return scipy.io.loadmat(io.BytesIO(head + tag + matrix))[name]

    flags, shape, name = _header(start := unpacked(4096), order)
    if name and flags & 0xFF in _NUMERIC and not flags & _LOGICAL:
        yield Variable(name, shape, bool(flags & _COMPLEX), lambda index: load()[index])
    elif flags & 0xFF in (_CELL, _STRUCT):
        yield from _inside(load(), name)
    elif flags & 0xFF == _OPAQUE and b"\0table\0" in bytes(start):
        _check(unpacked(), order)
        yield from table_variables(path, name)


def mat_variables(path: Path) -> Iterator[Variable]:
    content = path.read_bytes()
    if order := {b"IM": "<", b"MI": ">"}.get(content[126:128]):
        for kind, data in [*_elements(memoryview(content)[128:], order)]:
            yield from _stored(path, content[:128], order, kind, data)
    else:  # Version 4 has only plain matrices.
        for name, value in scipy.io.loadmat(io.BytesIO(content)).items():
            yield from _inside(value, name)
