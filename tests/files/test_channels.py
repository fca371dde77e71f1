import os

import h5py
import hdf5storage
import numpy as np
import pytest
import scipy.io

from mimo_ee.files.channels import read_channels

BATCH = np.arange(24).reshape(4, 3, 2) * (1 + 2j)
SAVERS = {
    "npz": lambda path, data: np.savez_compressed(path, **data),
    "5.mat": scipy.io.savemat,
    "73.mat": lambda path, data: hdf5storage.savemat(str(path), data, store_python_metadata=False),
}


@pytest.mark.parametrize("kind", SAVERS)
def test_formats_batches_and_variables(tmp_path, kind):
    one, two = tmp_path / f"one.{kind}", tmp_path / f"two.{kind}"
    SAVERS[kind](one, {"G": BATCH, "carrier_hz": np.float64(3.5e9), "note": "text"})
    SAVERS[kind](two, {"G": BATCH, "H": BATCH[..., 1].real})
    np.testing.assert_array_equal(read_channels(one), [BATCH[..., 0], BATCH[..., 1]])
    np.testing.assert_array_equal(read_channels(two, "H"), [BATCH[..., 1].real])
    for variable in (None, "g"):
        with pytest.raises(ValueError, match=r"--variable from: G \(4, 3, 2\), H"):
            read_channels(two, variable)
    one.write_bytes(one.read_bytes()[:300])
    with pytest.raises(ValueError, match="damaged"):
        read_channels(one)


@pytest.fixture
def read(tmp_path):
    def call(array, **settings):
        np.save(tmp_path / "g.npy", array)
        return read_channels(tmp_path / "g.npy", **settings)

    return call


def test_axes(read):
    matrix = BATCH[..., 0]
    for settings in ({"antennas": 4}, {"antenna_axis": 1}):
        np.testing.assert_array_equal(read(matrix.T, **settings), [matrix])
    snapshots_first = np.moveaxis(BATCH, 2, 0)
    np.testing.assert_array_equal(read(snapshots_first, snapshot_axis=0), snapshots_first)
    with pytest.raises(ValueError, match="--snapshot-axis"):
        read(snapshots_first, antennas=4)


@pytest.mark.parametrize(
    ("array", "settings", "message"),
    [
        (np.ones((3, 4)), {}, "--antenna-axis"),
        (np.ones((4, 4)), {"antennas": 4}, "--antenna-axis"),
        (np.ones((4, 3)), {"antennas": 5}, "--antennas is 5"),
        (np.ones(4), {}, "antennas × users"),
        (np.where(BATCH == 9 + 18j, np.nan, BATCH), {}, r"index \(1, 1, 1\)"),
    ],
)
def test_refusals(read, array, settings, message):
    with pytest.raises(ValueError, match=message):
        read(array, **settings)


def test_nothing_is_unpickled(read, tmp_path):
    class Marker:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "unpickled"),)

    with pytest.raises(ValueError, match="no plain numeric array"):
        read(np.array([Marker()]))
    assert not (tmp_path / "unpickled").exists()


def test_size_limits_apply_before_loading(tmp_path):
    with h5py.File(tmp_path / "declared.mat", "w") as file:
        file.create_dataset("G", (10**6, 10**6), "f8", chunks=(10, 10))
    with pytest.raises(ValueError, match="values are allowed"):
        read_channels(tmp_path / "declared.mat")
    with (tmp_path / "large.npy").open("wb") as file:
        file.truncate(2**29 + 1)
    with pytest.raises(ValueError, match="512 MiB"):
        read_channels(tmp_path / "large.npy")
