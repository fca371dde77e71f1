"""What was written is read back, and any other input gives a result or our own error."""

import traceback
import warnings
from importlib.util import find_spec

import numpy as np
import pytest
import scipy.io
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from mimo_ee import read_channel
from mimo_ee.files.gains import read_gains

quick = settings(max_examples=60, derandomize=True, database=None, deadline=None)
KINDS = ["npy", "npz", "mat"] + ["h5"] * (find_spec("h5py") is not None)
SIZES = st.tuples(st.integers(2, 4), st.integers(1, 3), st.integers(1, 3))
VALUES = st.complex_numbers(max_magnitude=1e9)
CHANNELS = arrays(complex, SIZES, elements=VALUES).filter(lambda g: g.imag.any())
GAINS = st.lists(st.floats(1e-30, 0.9), min_size=2, max_size=6)
WORDS = ["0", "1", "2", "-3.5", "1e-9", "1e999", "2+3i", "(1,2)", "NaN", "-inf", "dB", "id", "a b"]
WORDS += [",", ",", ";", "\t", " ", "\n", "\n", "\n", '"', '""', "#", "total", "sep=", "é", "-"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("properties")


def save(path, array):
    if path.suffix == ".npy":
        np.save(path, array)
    elif path.suffix == ".npz":
        np.savez_compressed(path, H=array)
    elif path.suffix == ".mat":
        scipy.io.savemat(path, {"s": {"H": array}}, do_compression=True)
    else:
        import h5py

        with h5py.File(path, "w") as file:
            file["group/H"] = array


@quick
@given(CHANNELS, st.sampled_from(KINDS), st.booleans(), st.data())
def test_a_channel_is_read_back_in_any_order_of_axes(folder, channel, kind, in_parts, data):
    array = np.stack([channel.real, channel.imag], -1) if in_parts else channel
    order = data.draw(st.permutations(range(array.ndim)))
    names = [("antenna", "user", "snapshot", "complex")[axis] for axis in order]
    save(folder / f"g.{kind}", array.transpose(order))
    read = read_channel(folder / f"g.{kind}", axes=names)
    assert np.array_equal(np.atleast_3d(read.values), channel)


@quick
@given(CHANNELS, st.sampled_from([",", " ", "\t", ";"]))
def test_a_text_channel_is_read_back(folder, channel, delimiter):
    matrix = channel.reshape(len(channel), -1)
    np.savetxt(
        folder / "g.txt", matrix, delimiter=delimiter, header="from a test", encoding="utf-8"
    )
    assert np.array_equal(read_channel(folder / "g.txt", axes="antenna,user").values, matrix)


@quick
@given(GAINS, st.sampled_from(",;\t"), st.sampled_from(["utf-8-sig", "utf-16"]), st.booleans())
def test_gains_are_read_back(folder, gains, delimiter, encoding, titled):
    mark = "," if delimiter == ";" else "."
    rows = [f"u{k}{delimiter}{str(gain).replace('.', mark)}" for k, gain in enumerate(gains)]
    content = "\r\n".join(["A title", ""] * titled + [f"ue{delimiter}gain", *rows])
    (folder / "g.csv").write_bytes(content.encode(encoding))
    read = read_gains(folder / "g.csv")
    assert (read.values.tolist(), read.ids) == (gains, [f"u{k}" for k in range(len(gains))])


def assert_a_result_or_our_error(path, **options):
    for reader, extra in ((read_gains, {"unit": "db"}), (read_channel, options)):
        try:
            with warnings.catch_warnings(action="ignore", category=UserWarning):
                values = reader(path, drop_missing=True, **extra).values
        except ValueError as error:
            first = error.__context__ or error  # Not a library's, passed on with the file's name
            origin = traceback.extract_tb(first.__traceback__)[-1]
            assert "mimo_ee" in origin.filename and origin.line.startswith("raise ")
        else:
            assert np.isfinite(values).all() and values.any()


@settings(quick, max_examples=300)
@given(st.lists(st.sampled_from(WORDS), max_size=14).map("".join).map(str.encode) | st.binary())
def test_any_text(folder, content):
    (folder / "any.csv").write_bytes(content)
    assert_a_result_or_our_error(folder / "any.csv")


@quick
@given(st.sampled_from(KINDS), st.data())
def test_any_damage(folder, kind, data):
    path = folder / f"damaged.{kind}"
    save(path, np.arange(12).reshape(4, 3) * 1j)
    content = bytearray(path.read_bytes())
    at = data.draw(st.integers(0, len(content) - 1))
    content[at] = data.draw(st.integers(0, 255))
    path.write_bytes(content[: data.draw(st.sampled_from([at, None]))])
    assert_a_result_or_our_error(path)


NAMES = st.sampled_from(["antenna", "user", "snapshot", "complex", "user_antenna", "0", "1"])
RANGES = st.sampled_from(["0", "-1", "5", ":", "1:", "::2", "2:1", "::0", "x"])
OPTIONS = {
    "axes": st.lists(NAMES, max_size=4),
    "layout": st.sampled_from(["sionna", "deepmimo", "quadriga"]),
    "pick": st.tuples(NAMES, RANGES).map("=".join),
    "antenna_axis": st.integers(-1, 4),
    "snapshot_axis": st.integers(-1, 4),
    "antennas": st.integers(1, 3),
}


@settings(quick, max_examples=200)
@given(
    st.lists(st.integers(1, 3), max_size=7),
    st.sampled_from([1, 1j]),
    st.lists(st.sampled_from([*OPTIONS]), max_size=2),
    st.data(),
)
def test_any_shape_and_options(folder, shape, value, names, data):
    np.save(folder / "any.npy", np.full(shape, value))
    options = {name: data.draw(OPTIONS[name]) for name in names}
    assert_a_result_or_our_error(folder / "any.npy", **options)
