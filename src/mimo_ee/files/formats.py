"""Open a file of any supported format, told apart by its content, within the size limits."""

import math
import os
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO

import numpy as np

from mimo_ee.files import text, workbook
from mimo_ee.files.npy import npy_variables
from mimo_ee.files.octave import octave_variables
from mimo_ee.files.pick import smaller
from mimo_ee.files.text import Sheet
from mimo_ee.files.variables import Variable

MAX_VALUES = 2**25
"""The most numbers that are taken from an array."""
MAX_BYTES = 512 * 2**20
"""The limit on the formats that cannot be read in parts."""
MAX_TEXT_BYTES = 64 * 2**20
_HDF5 = b"\x89HDF\r\n\x1a\n"
_UNREAD = {
    b"Octave-1-": "in Octave's binary format; save it in Octave with save -v7",
    b"\x1f\x8b": "compressed with gzip; unpack it, or save it in Octave with save -v7",
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel workbook; save it as .xlsx or CSV",
    b"CDF\x05": "in the CDF-5 format; convert it with nccopy -k nc4",
}


@contextmanager
def _decoding() -> Iterator[None]:
    """The libraries raise many kinds of error on a damaged file, and warn of what they skip."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except NotImplementedError as error:
        raise ValueError(str(error)) from None
    except Exception as error:
        if re.search("unable to lock file|already open for write", str(error)):
            raise ValueError("a program has it open for writing; close it there first") from None
        raise ValueError(f"it is damaged or cut short ({error})") from None


def _check_size(size: int, limit: int, advice: str) -> None:
    if size > limit:
        raise ValueError(f"it has {size:,} bytes, and the limit is {limit // 2**20} MiB; {advice}")


def _archive(file: IO[bytes], sheet: str | None, most_rows: int | None) -> list[Variable] | Sheet:
    with _decoding():
        archive = zipfile.ZipFile(file)
        if members := [name for name in archive.namelist() if name.endswith(".npy")]:
            return [v for name in members for v in npy_variables(archive.open(name), name[:-4])]
    if "xl/workbook.xml" not in archive.namelist():
        raise ValueError("it is an archive, but no .npz or .xlsx; save it as one, or unpack it")
    unpacked = sum(member.file_size for member in archive.infolist())
    _check_size(unpacked, MAX_TEXT_BYTES, "that is its size unpacked, so save the sheet as CSV")
    with _decoding():
        sheets = workbook.sheets(file, most_rows)
    return workbook.choose(sheets, sheet)


def _is_hdf5(path: Path) -> bool:
    """Its signature stands at byte 0 or, after a block of the writer's own, at 512, 1024, …"""
    with path.open("rb") as file:
        for start in (0, *(2**power for power in range(9, path.stat().st_size.bit_length()))):
            file.seek(start)
            if file.read(len(_HDF5)) == _HDF5:
                return True
    return False


def _arrays(path: Path, head: bytes, files: ExitStack) -> list[Variable] | None:
    """The variables of an HDF5, NetCDF or MATLAB file, or None if it is none of these.

    Their libraries load slowly, so each is imported when it is needed.
    """
    is_matlab = head.startswith((b"MATLAB 5", b"MATLAB 7.3")) or path.suffix.lower() == ".mat"
    if head.startswith(b"MATLAB 7.3") or _is_hdf5(path):
        from mimo_ee.files.hdf5 import hdf5_variables

        with _decoding():
            return [*hdf5_variables(path, is_matlab, files)]
    advice = "only .npy, .npz, HDF5, NetCDF-4 and MATLAB v7.3 may be larger"
    _check_size(path.stat().st_size, MAX_BYTES, advice)
    if head.startswith((b"CDF\x01", b"CDF\x02")):
        from mimo_ee.files.netcdf import netcdf3_variables as variables
    elif is_matlab and (b"\0" in head or head.startswith(b"MATLAB 5")):
        from mimo_ee.files.matlab import mat_variables as variables
    else:
        return None
    with _decoding():
        return [*variables(path)]


def _contents(
    path: Path, sheet: str | None, most_rows: int | None, files: ExitStack
) -> list[Variable] | Sheet | str:
    if not path.is_file():
        raise ValueError("it is not an ordinary file" if path.exists() else "there is no such file")
    if (size := path.stat().st_size) == 0:
        raise ValueError("it is empty")
    file = files.enter_context(path.open("rb"))
    head = file.read(128)
    file.seek(0)
    for start, advice in _UNREAD.items():
        if head.startswith(start):
            raise ValueError(f"it is {advice}")
    if head.startswith(b"PK\x03\x04"):
        return _archive(file, sheet, most_rows)
    if head.startswith(b"\x93NUMPY"):
        with _decoding():
            return [*npy_variables(file, path.stem)]
    if (arrays := _arrays(path, head, files)) is not None:
        return arrays
    _check_size(size, MAX_TEXT_BYTES, "save the numbers as .npy or HDF5")
    content = text.decode(file.read())
    if re.search(r"(?m)^# name: .*\n# type: ", content):
        with _decoding():
            return [*octave_variables(content)]
    return content


@contextmanager
def opened(
    path: str | os.PathLike[str], sheet: str | None, most_rows: int | None = None
) -> Iterator[list[Variable] | Sheet | str]:
    """A file's arrays, a workbook's sheet, or text. Any error inside is given the file's name.

    A sheet that has over `most_rows` is cut short, for a caller that will refuse it.
    """
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"path must be the name of a file; got {type(path).__name__}")
    try:
        with ExitStack() as files:
            yield _contents(Path(path).expanduser(), sheet, most_rows, files)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    except OSError as error:
        raise ValueError(f"{path}: it cannot be read ({error.strerror})") from None


def check_values(variable: Variable, shape: tuple[int, ...]) -> None:
    """Refuse to load a part of this shape if it is empty or too large."""
    if not 0 < math.prod(shape) <= MAX_VALUES or min(shape, default=1) < 0:
        advice = f"; {smaller(dict(enumerate(shape)), MAX_VALUES)}" if all(shape) else ""
        raise ValueError(
            f"{variable.name} has shape {shape}; 1 to {MAX_VALUES:,} values are allowed{advice}"
        )


def load(variable: Variable, parts: list[range]) -> np.ndarray:
    """Load these indices of each axis."""
    if variable.lack:
        raise ValueError(f"it holds {variable}")
    check_values(variable, tuple(map(len, parts)))
    index = tuple(slice(part.start, part.stop, part.step) for part in parts)
    with _decoding():
        return np.asarray(variable.read(index)).reshape([len(part) for part in parts])
