"""NetCDF-3 files, and the conventions that NetCDF-4 shares with them."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np
import scipy.io

from mimo_ee.files.variables import Variable

_DEFAULT_FILL = 9.969209968386869e36


def attribute_text(value: object) -> str:
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def unpacked(data: np.ndarray, attributes: Mapping[str, np.ndarray]) -> np.ndarray:
    """NetCDF's conventions: marks for a missing value, a valid range, a scale and an offset."""
    missing = data == _DEFAULT_FILL if data.dtype.char in "fd" else False
    for name in ("_FillValue", "missing_value"):
        missing = missing | np.isin(data, attributes.get(name, []))
    low, high = attributes.get("valid_min", -np.inf), attributes.get("valid_max", np.inf)
    low, high = attributes.get("valid_range", (low, high))
    data = np.where(missing | (data < low) | (data > high), np.nan, data)
    return data * attributes.get("scale_factor", 1) + attributes.get("add_offset", 0)


def netcdf3_variables(path: Path) -> Iterator[Variable]:
    with path.open("rb") as stream, scipy.io.netcdf_file(stream, mmap=False) as file:
        for name, stored in file.variables.items():
            if stored.data.dtype.kind in "fiu" and stored.dimensions != (name,):
                variable = Variable.of(name, unpacked(stored.data, vars(stored)))
                unit = attribute_text(getattr(stored, "units", ""))
                yield replace(variable, dimensions=stored.dimensions, unit=unit)
