"""A channel as each tool saves it."""

import os
import struct
import subprocess
import sys
import tracemalloc
import zlib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scipy.io

from mimo_ee import read_channel
from mimo_ee.files import matlab
from mimo_ee.files.gains import read_gains
from mimo_ee.files.matlab import matio

H = np.random.default_rng(5).normal(size=(4, 3, 2)) @ [1e-5, 1e-5j]
POSITIONS = np.arange(9.0).reshape(3, 3)


def read(path, **settings):
    return read_channel(path, **{"axes": "antenna,user"} | settings)


def save_hdf5(path, data):
    with pytest.importorskip("h5py").File(path, "w") as file:
        file.update(data)


def save_v73(path, data):
    pytest.importorskip("h5py")
    pytest.importorskip("hdf5storage").savemat(str(path), data, store_python_metadata=False)


SAVERS = {
    "npz": lambda path, data: np.savez_compressed(path, **data),
    "h5": save_hdf5,
    "5.mat": scipy.io.savemat,
    "73.mat": save_v73,
}


@pytest.mark.parametrize("kind", SAVERS)
def test_the_one_complex_array_is_the_channel(tmp_path, kind):
    one, two = tmp_path / f"one.{kind}", tmp_path / f"two.{kind}"
    SAVERS[kind](one, {"G": H, "fc": np.float64(3.5e9), "note": "text", "xyz": POSITIONS})
    SAVERS[kind](two, {"G": H, "H": 2 * H})
    assert (read(one).variable, read(one).values.tolist()) == ("G", H.tolist())
    assert np.array_equal(read(two, variable="H").values, 2 * H)
    for variable in (None, "g"):
        with pytest.raises(ValueError, match=r"--variable from: G \(4, 3\), H \(4, 3\)"):
            read(two, variable=variable)
    one.write_bytes(one.read_bytes()[:300])
    with pytest.raises(ValueError, match="damaged"):
        read(one)


@pytest.mark.parametrize(
    "names", ["csi_re csi_im", "H_real H_imag", "Hr Hi", "realH imagH", "re im", "h_I h_Q"]
)
def test_parts_in_two_variables(tmp_path, names):
    real, imaginary = names.split()
    np.savez(tmp_path / "g.npz", **{imaginary: H.imag, real: H.real, "xyz": POSITIONS})
    assert np.array_equal(read(tmp_path / "g.npz").values, H)
    with pytest.warns(UserWarning, match="half of a complex array"):
        assert np.array_equal(read(tmp_path / "g.npz", variable=real).values, H)
    assert np.array_equal(read(tmp_path / "g.npz", variable=real, real=True).values, H.real)


def test_parts_with_any_names(tmp_path):
    np.savez(tmp_path / "g.npz", H.real, H.imag)
    with pytest.raises(ValueError, match=r"A\+B joins"):
        read(tmp_path / "g.npz")
    assert np.array_equal(read(tmp_path / "g.npz", variable="arr_0+arr_1").values, H)


@pytest.mark.skipif(matio is None, reason="mat-io writes the file")
@pytest.mark.parametrize("version", ["v7", "v7.3"])
def test_matlab_structs_cells_strings_and_tables(tmp_path, version):
    def saved(**data):
        label = np.array(["UMa"], dtype=np.dtypes.StringDType())
        others = {"label": label, "T": pd.DataFrame({"x": [1.0, 2.0]}), "xyz": POSITIONS}
        matio.save_to_mat(tmp_path / "g.mat", data | others, version=version)
        return tmp_path / "g.mat"

    assert np.array_equal(read(saved(H=H)).values, H)
    channel = read(saved(chan={"deep": {"coeff": H}}))
    assert (channel.variable, channel.values.tolist()) == ("chan.deep.coeff", H.tolist())
    with pytest.warns(UserWarning, match=r"and not old\.H"):
        assert np.array_equal(read(saved(H=H, old={"H": 2 * H})).values, H)

    cell, structs = np.empty((1, 3), object), np.empty((1, 3), [("h", object)])
    for user in range(3):
        cell[0, user] = structs["h"][0, user] = H[None, :, user]
    path = saved(c=cell, s=structs)
    with pytest.raises(ValueError, match=r"c\{:\} \(3, 1, 4\)"):
        read(path)
    for name in ("c{:}", "s(:).h"):
        assert np.array_equal(read_channel(path, variable=name, layout="quadriga").values, H)
        with pytest.warns(UserWarning, match="subcarriers"):
            assert np.array_equal(read_channel(path, variable=name, layout="deepmimo").values, H)
    assert np.array_equal(read(path, variable="s{2}.h", axes="user,antenna").values, H[:, 1:2])


def test_hdf5_groups_and_named_dimensions(h5py, tmp_path):
    with h5py.File(tmp_path / "g.nc", "w") as file:
        stored = np.rec.fromarrays([H.T.imag, H.T.real], names="im,re")
        dataset = file.create_dataset("site/run 1/csi", data=stored)
        for axis, name in enumerate(["ue", "bs_antenna"]):
            scale = file.create_dataset(name, data=np.arange(stored.shape[axis]))
            scale.make_scale()
            dataset.dims[axis].attach_scale(scale)
    for variable in (None, "/site/run 1/csi", "site.run 1.csi", "site"):
        assert np.array_equal(read_channel(tmp_path / "g.nc", variable=variable).values, H)
    assert read_channel(tmp_path / "g.nc", pick="ue=1:").users == [1, 2]


def test_names_that_leave_a_doubt(h5py, tmp_path):
    def labelled(*names):
        with h5py.File(tmp_path / "g.h5", "w") as file:
            file.create_dataset("H", data=H).attrs["axes"] = names
        return read_channel(tmp_path / "g.h5")

    with pytest.warns(UserWarning, match="'position'.*--axes user,antenna"):
        assert np.array_equal(labelled("position", "antenna").values, H.T)
    for names in (("rx_ant", "tx_ant"), ("tx", "tx_ant"), ("rx", "tx")):
        with pytest.raises(ValueError, match=f"it calls them {', '.join(names)}"):
            labelled(*names)


def test_netcdf3_with_packing_and_a_fill_value(tmp_path):
    with scipy.io.netcdf_file(tmp_path / "g.nc", "w") as file:
        for name, size in {"user": 2, "antenna": 2, "complex": 2}.items():
            file.createDimension(name, size)
        stored = file.createVariable("h", "i2", ("user", "antenna", "complex"))
        stored[:] = [[[1, -999], [1, 1]], [[2, 4], [6, 8]]]
        stored._FillValue, stored.scale_factor = -999, 0.5
    channel = read_channel(tmp_path / "g.nc", drop_missing=True)
    assert (channel.users, channel.values.tolist()) == ([1], [[1 + 2j], [3 + 4j]])


def lines(form, separator, matrix=H):
    return "\n".join(separator.join(form.format(z.real, z.imag) for z in row) for row in matrix)


OCTAVE = "# Created by Octave\n# name: H\n# type: complex matrix\n"


@pytest.mark.parametrize(
    "content",
    [
        lines("{}{:+}i", ","),
        lines("{}{:+}i", "\t"),
        lines(" ({}+{}j)", ","),
        lines("{} + {}i", "   ").replace("+ -", "- "),
        lines("{}{:+}i", ";").replace(".", ","),
        lines("({},{})", " "),
        "Campaign 2\n\nu1,u2,u3\n" + lines('"{}{:+}j"', ","),
        pd.DataFrame(H).to_csv(),
        pd.DataFrame(H).to_csv(index=False),
        pd.DataFrame(H, columns=[*"abc"]).assign(row=range(4), remark="ok").to_csv(index=False),
        OCTAVE + "# rows: 4\n# columns: 3\n" + lines(" ({},{})", ""),
        OCTAVE + "# ndims: 3\n 4 3 1\n" + lines(" ({},{})", "\n", H.T),
    ],
    ids=range(12),
)
def test_text(tmp_path, content):
    (tmp_path / "g.txt").write_text(content, "utf-8", newline="")
    assert np.array_equal(read(tmp_path / "g.txt").values, H)


def test_an_empty_column_is_a_missing_user(tmp_path):
    pd.DataFrame(np.where([True, False, True], np.nan, H)).to_csv(tmp_path / "g.csv")
    assert read(tmp_path / "g.csv", drop_missing=True).dropped_users == [0, 2]


def test_octave_hdf5(tmp_path):
    value = np.rec.fromarrays([H.T.real, H.T.imag], names="real,imag")
    save_hdf5(tmp_path / "g.h5", {"H/type": np.bytes_("complex matrix"), "H/value": value})
    assert np.array_equal(read(tmp_path / "g.h5", variable="H").values, H)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"Octave-1-L\0\1", "save -v7"),
        (b"# name: s\n# type: scalar struct\n", "save -v7"),
        (b"\xd0\xcf\x11\xe0", "as .xlsx"),
        (b"1+2i,3+4i\n5+6i", "line 2 has 1 values"),
        (b"1+2i,3+4i\n5+6i,7+x", "line 2, column 2"),
        (b"1+2i,0.5 1i\n5+6i,7+8i", "line 1, column 2"),
        (b"1+2i;3+4i\n5 6;7+8i", "line 2, column 1"),
    ],
)
def test_what_is_not_read_says_why(tmp_path, content, message):
    (tmp_path / "g.mat").write_bytes(content)
    with pytest.raises(ValueError, match=message):
        read(tmp_path / "g.mat")


def compressed(content):
    """A MATLAB file of one variable, as `save -v7` packs it."""
    packed = zlib.compress(content[128:])
    return content[:128] + struct.pack("=II", 15, len(packed)) + packed


@pytest.mark.parametrize("stored", [bytes, compressed])
@pytest.mark.parametrize("value", [H, {"h": H}], ids=["array", "struct"])
def test_a_wrong_type_in_a_matlab_file_is_an_error_and_no_crash(tmp_path, value, stored):
    scipy.io.savemat(tmp_path / "g.mat", {"H": value})
    content = bytearray((tmp_path / "g.mat").read_bytes())
    (tmp_path / "g.mat").write_bytes(stored(content))
    assert np.array_equal(read(tmp_path / "g.mat").values, H)
    content[content.index(H[0, 0].real.tobytes()) - 8] = 200
    (tmp_path / "g.mat").write_bytes(stored(content))
    with pytest.raises(ValueError, match="damaged"):
        read(tmp_path / "g.mat")


@pytest.mark.parametrize("stored", [bytes, compressed])
@pytest.mark.parametrize("container", [{"h": H}, np.array([H, "words"], object)])
def test_a_wrong_size_in_a_matlab_file_is_refused_before_it_is_allocated(
    tmp_path, container, stored
):
    scipy.io.savemat(tmp_path / "g.mat", {"c": container})
    assert np.array_equal(read(tmp_path / "g.mat").values, H)
    content = bytearray((tmp_path / "g.mat").read_bytes())
    content[160:164] = (2**24).to_bytes(4, "little")  # Its number of rows
    (tmp_path / "g.mat").write_bytes(stored(content))
    with pytest.raises(ValueError, match=r"damaged.*more elements than bytes"):
        read(tmp_path / "g.mat")


def test_nothing_is_unpickled_and_no_link_is_followed(h5py, tmp_path):
    class Marker:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "unpickled"),)

    np.save(tmp_path / "g.npy", np.array([Marker()]))
    save_hdf5(tmp_path / "other.h5", {"H": H})
    save_hdf5(tmp_path / "g.h5", {"H": h5py.ExternalLink(tmp_path / "other.h5", "H")})
    for name in ("g.npy", "g.h5"):
        with pytest.raises(ValueError, match="no plain numeric array"):
            read(tmp_path / name)
    assert not (tmp_path / "unpickled").exists()


def test_size_limits_apply_before_loading(tmp_path):
    for size, message in ((2**29 + 1, "512 MiB"), (2**26 + 1, "64 MiB")):
        with (tmp_path / "large.csv").open("wb") as file:
            file.truncate(size)
        with pytest.raises(ValueError, match=message):
            read(tmp_path / "large.csv")


@pytest.mark.parametrize("kind", ["h5", "C.npy", "F.npy"])
def test_a_part_of_a_huge_array_is_read_by_itself(tmp_path, kind):
    path, shape = tmp_path / f"g.{kind}", (2**14, 2**13)
    if kind == "h5":
        with pytest.importorskip("h5py").File(path, "w") as file:
            file.create_dataset("G", shape, complex, chunks=(8, 8))[9000:9004, 70:73] = H
    else:  # A sparse file of 2 GiB
        array = np.lib.format.open_memmap(path, "w+", complex, shape, kind == "F.npy")
        array[9000:9004, 70:73] = H
        array.flush()
    with pytest.raises(ValueError, match=r"values are allowed.*--pick"):
        read(path)
    tracemalloc.start()
    channel = read(path, pick="antenna=9000:9004,user=70:73")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (channel.values.tolist(), channel.users) == (H.tolist(), [70, 71, 72])
    assert peak < 2**24


SAMPLES = Path(__file__).with_name("samples")
"""octave.m wrote Octave's files. mat-io wrote the others, with a string, a table T, and H."""
RAMP = np.arange(1, 13).reshape(3, 4).T * (1 + 2j)


@pytest.mark.parametrize("name", ["octave.h5", "octave.mat"])
def test_cells_and_structs_that_octave_wrote(name):
    if name.endswith(".h5"):
        pytest.importorskip("h5py")

    def stacked(variable):
        return read(SAMPLES / name, variable=variable, axes="user,antenna").values

    assert np.array_equal(read(SAMPLES / name, variable="H").values, RAMP)
    assert np.array_equal(stacked("c{:}"), np.outer(RAMP[:, 0], range(1, 12)))
    assert np.array_equal(stacked("c{11}"), 11 * RAMP[:, :1])
    assert np.array_equal(stacked("u{:}.h"), RAMP)
    assert np.array_equal(stacked("s(:).h"), RAMP)
    with pytest.raises(ValueError, match=r"no numeric variable|has shape \(0, 0\)"):
        stacked("empty")


@pytest.mark.parametrize("version", ["v7", "v7.3"])
def test_without_mat_io_arrays_are_read_and_a_table_says_what_it_needs(monkeypatch, version):
    if version == "v7.3":
        pytest.importorskip("h5py")
    path = SAMPLES / f"table_{version}.mat"
    if matio:
        assert read_gains(path, variable="T.beta").values.tolist() == [0.01, 0.001, 0.0001]
    monkeypatch.setattr(matlab, "matio", None)
    assert np.array_equal(read(path).values, RAMP)
    for variable in ("T", "T.beta"):
        with pytest.raises(ValueError, match="pip install mat-io"):
            read_gains(path, variable=variable)


WITHOUT_H5PY = """
import pkgutil, sys
sys.modules["h5py"] = None
import mimo_ee.files
from mimo_ee.cli import main
for module in pkgutil.iter_modules(mimo_ee.files.__path__, "mimo_ee.files."):
    __import__(module.name)
print(mimo_ee.read_channel("table_v7.mat", axes="antenna,user").shape)
print([main(["solve", "--channel", name]) for name in ("octave.h5", "table_v7.3.mat")])
"""


def test_without_h5py_only_its_formats_are_refused_in_a_line_each():
    command = [sys.executable, "-c", WITHOUT_H5PY]
    done = subprocess.run(command, cwd=SAMPLES, capture_output=True, encoding="utf-8", check=True)
    assert done.stdout.splitlines() == ["(4, 3)", "[2, 2]"]
    for line, name in zip(done.stderr.splitlines(), ("octave.h5", "table_v7.3.mat"), strict=True):
        assert line.startswith(f"mimo-ee: error: {name}: ")
        assert "h5py, which is missing" in line and "pip install h5py" in line


def test_hdf5_behind_a_block_of_text(h5py, tmp_path):
    with h5py.File(tmp_path / "g.dat", "w", userblock_size=2048) as file:
        file["H"] = H
    assert np.array_equal(read(tmp_path / "g.dat").values, H)


def test_matlab_version_4_and_logical_arrays(tmp_path):
    scipy.io.savemat(tmp_path / "g.mat", {"H": H, "note": "text"}, format="4")
    assert np.array_equal(read(tmp_path / "g.mat").values, H)
    scipy.io.savemat(tmp_path / "g.mat", {"seen": np.ones(2, bool), "beta": [0.1, 0.2]})
    assert read_gains(tmp_path / "g.mat").values.tolist() == [0.1, 0.2]


@pytest.mark.parametrize("limits", [{"valid_range": [1, 9]}, {"valid_min": 1, "valid_max": 9}])
def test_a_value_outside_the_valid_range_is_missing(h5py, tmp_path, limits):
    stored, attributes = np.array([1, 0, 9, 10], "i2"), {"scale_factor": 0.125, **limits}
    with h5py.File(tmp_path / "4.nc", "w") as file:
        file.create_dataset("gain", data=stored).attrs.update(attributes)
    with scipy.io.netcdf_file(tmp_path / "3.nc", "w") as file:
        file.createDimension("user", 4)
        variable = file.createVariable("gain", "i2", ("user",))
        variable[:] = stored
        for name, value in attributes.items():
            setattr(variable, name, value)
    for name in ("3.nc", "4.nc"):
        gains = read_gains(tmp_path / name, drop_missing=True)
        assert (gains.values.tolist(), gains.dropped_users) == ([0.125, 1.125], [1, 3])


def test_a_compression_that_h5py_lacks_is_named(h5py, tmp_path):
    def saved(compression):
        with h5py.File(tmp_path / "g.nc", "w") as file:
            file.create_dataset("H", data=H, compression=compression, allow_unknown_filter=True)
        return tmp_path / "g.nc"

    with pytest.raises(ValueError, match=r"nc: H is compressed with filter 511.*zlib \(gzip\)"):
        read(saved(511))  # HDF5 keeps this number for tests.
    assert np.array_equal(read(saved("gzip")).values, H)


def test_a_file_that_another_program_is_writing(h5py, tmp_path):
    code = "import h5py; f = h5py.File('g.h5', 'r+'); print(flush=True); input(); f.close()"
    with h5py.File(tmp_path / "g.h5", "w", libver="latest") as file:
        file["H"] = H
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", code], cwd=tmp_path, **pipes) as writer:
        writer.stdout.readline()
        with pytest.raises(ValueError, match=r"h5: a program has it open for writing"):
            read(tmp_path / "g.h5")
        writer.communicate(b"\n")
    assert np.array_equal(read(tmp_path / "g.h5").values, H)
