"""Numeric arrays from .npy, .npz and .mat files, told apart by content. Nothing is unpickled."""

import math
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

import h5py
import numpy as np
import scipy.io

MAX_BYTES = 512 * 2**20
MAX_VALUES = 2**25
_MATLAB_NUMBERS = ("double", "single", "int", "uint")
_Shapes = dict[str, tuple[int, ...]]
_Contents = tuple[_Shapes, Callable[[str], np.ndarray]]
"""The shape of each numeric variable, and a function that loads one."""


def checked_file(path: Path, limit: int) -> bytes:
    """Refuse what is not an ordinary file of at most `limit` bytes. Returns its first bytes."""
    if not path.is_file():
        raise ValueError("it is not an ordinary file" if path.exists() else "there is no such file")
    if (size := path.stat().st_size) > limit:
        raise ValueError(f"it has {size:,} bytes, and the limit is {limit // 2**20} MiB")
    if size == 0:
        raise ValueError("it is empty")
    with path.open("rb") as file:
        return file.read(128)


@contextmanager
def _decoding() -> Iterator[None]:
    """The libraries raise many kinds of error on a damaged file."""
    try:
        yield
    except Exception as error:
        raise ValueError(f"it is damaged or cut short ({error})") from None


def _npy_shapes(name: str, file: IO[bytes]) -> _Shapes:
    old = np.lib.format.read_magic(file) == (1, 0)
    read = np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0
    shape, _, dtype = read(file)
    return {name: shape} if dtype.kind in "fciu" else {}


def _npy(path: Path) -> _Contents:
    with path.open("rb") as file:
        return _npy_shapes(path.stem, file), lambda _: np.load(path, allow_pickle=False)


def _npz(path: Path) -> _Contents:
    def load(name: str) -> np.ndarray:
        with np.load(path, allow_pickle=False) as archive:
            return archive[name]

    shapes: _Shapes = {}
    with zipfile.ZipFile(path) as archive:
        for member in archive.namelist():
            if member.endswith(".npy"):
                with archive.open(member) as file:
                    shapes |= _npy_shapes(member.removesuffix(".npy"), file)
    return shapes, load


def _mat(path: Path) -> _Contents:
    listed = scipy.io.whosmat(str(path), appendmat=False)
    shapes = {name: shape for name, shape, kind in listed if kind.startswith(_MATLAB_NUMBERS)}
    return shapes, lambda name: scipy.io.loadmat(str(path), appendmat=False, variable_names=[name])[
        name
    ]


def _mat73(path: Path) -> _Contents:
    """MATLAB's HDF5 files hold their axes in reverse, and complex numbers as two fields."""

    def load(name: str) -> np.ndarray:
        with h5py.File(path, "r") as file:
            data = file[name][()]
        return (data["real"] + 1j * data["imag"] if data.dtype.names else data).T

    shapes = {}
    with h5py.File(path, "r") as file:
        for name in file:
            if isinstance(file.get(name, getlink=True), h5py.HardLink):  # Never open other files.
                item = file[name]
                if isinstance(item, h5py.Dataset) and not (item.external or item.is_virtual):
                    kind = np.bytes_(item.attrs.get("MATLAB_class", "double")).decode()
                    if kind.startswith(_MATLAB_NUMBERS) and "MATLAB_empty" not in item.attrs:
                        shapes[name] = item.shape[::-1]
    return shapes, load


def reader_for(path: Path, head: bytes) -> Callable[[Path], _Contents] | None:
    """The reader for a file that starts with `head`, or None if it is no array file."""
    if head.startswith(b"\x93NUMPY"):
        return _npy
    if head.startswith(b"PK\x03\x04"):
        return _npz
    if head.startswith(b"MATLAB 7.3") or (path.suffix.lower() == ".mat" and h5py.is_hdf5(path)):
        return _mat73
    return _mat if head.startswith(b"MATLAB 5") or path.suffix.lower() == ".mat" else None


def read_array(path: Path, variable: str | None, long_axes: int) -> np.ndarray:
    """Load `variable`, or the only one that has at least `long_axes` axes longer than one."""
    reader = reader_for(path, checked_file(path, MAX_BYTES))
    if reader is None:
        raise ValueError("it is not a .npy, .npz or MATLAB .mat file")
    with _decoding():
        shapes, load = reader(path)
    if not shapes:
        raise ValueError(
            "it holds no plain numeric array (pickled objects, structs, cells, sparse matrices and "
            "workbooks are not read; save the array alone, or a sheet as CSV)"
        )
    fitting = [name for name in shapes if sum(n > 1 for n in shapes[name]) >= long_axes] or [
        *shapes
    ]
    if variable is None and len(fitting) == 1:
        variable = fitting[0]
    if variable is None or variable not in shapes:
        listed = ", ".join(f"{name} {shape}" for name, shape in shapes.items())
        cause = "several variables" if variable is None else f"no numeric variable {variable!r}"
        raise ValueError(f"it holds {cause}; choose with --variable from: {listed}")
    if not 0 < math.prod(shapes[variable]) <= MAX_VALUES:
        raise ValueError(
            f"{variable} has shape {shapes[variable]}; 1 to {MAX_VALUES:,} values are allowed"
        )
    with _decoding():
        return np.asarray(load(variable))
