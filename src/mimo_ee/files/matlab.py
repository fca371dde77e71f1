"""MATLAB's files up to v7, with their structs, cells and tables, and Octave's text format."""

import math
import mmap
import re
import struct
import warnings
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
import scipy.io

from mimo_ee.files.variables import Index, Variable

# Importing mat-io sets a deprecated pandas option for the whole process. This puts it back.
with warnings.catch_warnings(action="ignore"), pd.option_context("future.infer_string", True):
    import matio

NUMERIC_CLASSES = ("double", "single", "int", "uint")
_MATRIX, _COMPRESSED = 14, 15
_CONTAINERS = {1, 2, 3}
"""The classes of a cell, a struct and an object."""
_ELEMENT_TYPES = {*range(1, 8), 9, *range(12, 19)}


def _load(path: Path, name: str) -> np.ndarray:
    return scipy.io.loadmat(str(path), appendmat=False, variable_names=[name])[name]


def _inside(value: object, name: str) -> Iterator[Variable]:
    """The arrays in a struct or a cell, whose elements count from 1 as in MATLAB."""
    if type(value) is not np.ndarray:  # An object, a function or a sparse matrix
        return
    if value.dtype.kind in "fciu":
        yield Variable.of(name, value, nested=True)
    elif value.dtype.kind in "OV":
        for count, element in enumerate(value.ravel(order="F"), 1):
            label = f"{name}{{{count}}}"
            if value.dtype.kind == "O":
                yield from _inside(element, label)
            for field in value.dtype.names or ():
                yield from _inside(element[field], f"{label if value.size > 1 else name}.{field}")


def table_variables(path: Path, name: str) -> Iterator[Variable]:
    """A table's numeric columns. A table that cannot be decoded hides no other variable."""
    with suppress(Exception):
        table = matio.load_from_mat(path, variable_names=[name])[name]
        for column, values in table.select_dtypes("number").items():
            yield Variable.of(f"{name}.{column}", values.to_numpy(), nested=True)


def _unloaded(path: Path, name: str, shape: tuple[int, ...], is_complex: bool) -> Variable:
    def read(index: Index) -> np.ndarray:
        return _load(path, name)[index]

    return Variable(name, tuple(map(int, shape)), is_complex, read)


def _count(content: mmap.mmap, start: int, order: str) -> int:
    """The number of elements that an array's dimensions claim. They follow its flags."""
    [size] = struct.unpack_from(order + "I", content, start + 20)
    return math.prod(struct.unpack_from(f"{order}{min(size // 4, 64)}I", content, start + 24))


def _check_tags(content: mmap.mmap, start: int, end: int, order: str) -> list[int]:
    """The types of the elements in a span. SciPy's reader crashes on a wrong one."""
    kinds = []
    while start + 8 <= end:
        kind, size = struct.unpack_from(order + "II", content, start)
        if kind >> 16:  # A small element holds its size and its data within the tag.
            kind, size = kind & 0xFFFF, 0
        start += 8
        if kind not in _ELEMENT_TYPES or start + size > len(content):
            raise ValueError(f"a bad element at byte {start - 8}")
        if kind == _MATRIX and size:
            inner = _check_tags(content, start, start + size, order)
            [flags] = struct.unpack_from(order + "I", content, start + 8)
            is_numeric, parts = 4 <= flags & 0xFF <= 15, 2 if flags & 0x800 else 1
            if is_numeric and (len(inner) < 3 + parts or {_MATRIX, _COMPRESSED} & set(inner)):
                raise ValueError(f"a bad array at byte {start - 8}")
            # SciPy allocates them all before it reads one. A struct without fields stores none.
            if flags & 0xFF in _CONTAINERS and _count(content, start, order) > max(size, 2**20):
                raise ValueError(f"more elements than bytes at byte {start - 8}")
        kinds.append(kind)
        start += size if kind == _COMPRESSED else size + -size % 8
    return kinds


def mat_variables(path: Path) -> Iterator[Variable]:
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
        if order := {b"IM": "<", b"MI": ">"}.get(content[126:128]):
            _check_tags(content, 128, len(content), order)
    for name, (shape, kind) in matio.whosmat(path).items():
        if kind.removeprefix("complex ").startswith(NUMERIC_CLASSES):
            yield _unloaded(path, name, shape, kind.startswith("complex"))
        elif kind in ("struct", "cell"):
            yield from _inside(_load(path, name), name)
        elif kind == "table":
            yield from table_variables(path, name)


def octave_variables(text: str) -> Iterator[Variable]:
    """Each variable is a few "# key: value" lines, then its numbers, complex ones as (re,im)."""
    for block in re.split(r"(?m)^(?=# name: )", text)[1:]:
        keys = dict(re.findall(r"(?m)^# (\w+): (.*\S)", block))
        if re.search("string|bool", keys["type"]):
            continue
        if not re.fullmatch(
            r"(global )?(float |u?int\d+ )?(complex )?(scalar|matrix)", keys["type"]
        ):
            raise NotImplementedError(f"{keys['name']} is a {keys['type']}; use save -v7")
        words = re.sub(r"(?m)^#.*|[(,)]", " ", block).replace("NA", "NaN").split()
        axes = int(keys.get("ndims", 0))
        values = np.array(words[axes:], dtype=float)
        if "complex" in keys["type"]:
            values = values.view(complex)
        if axes:
            array = values.reshape([int(size) for size in words[:axes]], order="F")
        else:
            array = values.reshape(int(keys.get("rows", 1)), int(keys.get("columns", 1)))
        yield Variable.of(keys["name"], array)
