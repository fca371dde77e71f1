"""HDF5 and the formats built on it: NetCDF-4, MATLAB v7.3 and Octave's -hdf5."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path

import numpy as np

from mimo_ee.files.matlab import table_variables
from mimo_ee.files.netcdf import attribute_text, unpacked
from mimo_ee.files.variables import Index, Variable

try:
    import h5py
except ImportError:  # It has no wheel for the newest Python.
    h5py = None

_NO_NUMBERS = {"MATLAB_empty", "MATLAB_sparse", "OCTAVE_EMPTY_MATRIX"}


def _dimensions(dataset: h5py.Dataset) -> tuple[str, ...]:
    """The axes' labels, the names of their scales as in NetCDF-4, or an attribute's list."""
    for key in ("axes", "dims", "dimensions"):
        words = " ".join(map(attribute_text, np.ravel(dataset.attrs.get(key, []))))
        if len(names := re.findall(r"\w+", words)) == dataset.ndim:
            return tuple(names)
    scales = [axis[0].name.rpartition("/")[2] if len(axis) else "" for axis in dataset.dims]
    return tuple(axis.label or scale for axis, scale in zip(dataset.dims, scales, strict=True))


def _numbers(dataset: h5py.Dataset, name: str, reverse: bool) -> Iterator[Variable]:
    """A numeric dataset. MATLAB and Octave store their axes in `reverse`."""
    fields = sorted(dataset.dtype.names or (), key=str.lower, reverse=True)
    is_pair = re.fullmatch(r"r(e|eal)? i(m|mag|maginary)?", " ".join(fields), re.I) is not None

    def read(index: Index) -> np.ndarray:
        pipeline = dataset.id.get_create_plist()
        for code, _, _, title in map(pipeline.get_filter, range(pipeline.get_nfilters())):
            if not h5py.h5z.filter_avail(code):
                raise NotImplementedError(
                    f"{name} is compressed with {attribute_text(title) or f'filter {code}'}, "
                    "which h5py lacks; save it again with zlib (gzip), or uncompressed"
                )
        data = np.asarray(dataset[index[::-1] if reverse else index])
        if is_pair:
            data = data[fields[0]] + 1j * data[fields[1]]
        elif not reverse:
            data = unpacked(data, dataset.attrs)
        return data.T if reverse else data

    if dataset.shape is not None and (is_pair or dataset.dtype.kind in "fciu"):
        order = slice(None, None, -1 if reverse else 1)
        is_complex = is_pair or dataset.dtype.kind == "c"
        unit = attribute_text(dataset.attrs.get("units", dataset.attrs.get("unit", "")))
        names, nested = _dimensions(dataset)[order], reverse and not name.isidentifier()
        yield Variable(name, dataset.shape[order], is_complex, read, names, unit, nested)


def _children(group: h5py.Group) -> dict[str, h5py.HLObject]:
    """Links are not followed, so that no other file is opened. "#" marks MATLAB's own groups."""
    own = [key for key in group if isinstance(group.get(key, getlink=True), h5py.HardLink)]
    return {key: group[key] for key in own if not key.startswith("#")}


def _elements(item: h5py.HLObject, name: str, is_cell: bool) -> Iterator[tuple[str, h5py.HLObject]]:
    """A cell's elements, or one field of a struct array's. Octave calls them _0, _1, …"""
    struct, _, field = name.rpartition(".")
    if isinstance(item, h5py.Group):
        elements = [child for key, child in sorted(_children(item).items()) if key != "dims"]
    else:
        elements = [item.file[reference] for reference in item[()].flat]
    for count, element in enumerate(elements, 1):
        yield f"{name}{{{count}}}" if is_cell else f"{struct}{{{count}}}.{field}", element


def _variables(
    item: h5py.HLObject, name: str, reverse: bool, above: tuple[h5py.HLObject, ...] = ()
) -> Iterator[Variable]:
    kind = attribute_text(item.attrs.get("MATLAB_class", "double"))
    if item in above or _NO_NUMBERS & item.attrs.keys():
        return
    above = (*above, item)
    if isinstance(item, h5py.Group):
        children = _children(item)
        if children.keys() == {"type", "value"} and children["type"].dtype.kind == "S":  # Octave
            if (kind := attribute_text(children["type"][()])) == "cell":
                owner = item.parent.parent.get("type")
                is_cell = not isinstance(owner, h5py.Dataset) or owner[()] != b"struct"
                for label, element in _elements(children["value"], name, is_cell):
                    yield from _variables(element, label, True, above)
            elif not re.search("string|bool|sparse|range", kind):
                yield from _variables(children["value"], name, True, above)
        else:
            for key, child in children.items():
                yield from _variables(child, f"{name}.{key}" if name else key, reverse, above)
    elif not isinstance(item, h5py.Dataset) or item.external or item.is_virtual or item.is_scale:
        return
    elif kind == "table" and name.isidentifier():
        yield from table_variables(Path(item.file.filename), name)
    elif reverse and h5py.check_ref_dtype(item.dtype) is h5py.Reference:
        for label, element in _elements(item, name, "MATLAB_class" in item.attrs):
            yield from _variables(element, label, reverse, above)
    elif kind.startswith(("double", "single", "int", "uint")):
        yield from _numbers(item, name, reverse)


def hdf5_variables(path: Path, is_matlab: bool, files: ExitStack) -> Iterator[Variable]:
    """A file's arrays, which can be loaded until `files` is closed."""
    if h5py is None:
        raise NotImplementedError(
            "HDF5, NetCDF-4 and MATLAB v7.3 files need the package h5py, which is missing; "
            "run pip install h5py (without a compiler, use Python 3.14 or older), "
            "or save the array as .npy, or in MATLAB with save -v7"
        )
    return _variables(files.enter_context(h5py.File(path, "r")), "", is_matlab)
