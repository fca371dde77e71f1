"""What the axes are, which part is taken, and what is said of each guess."""

import warnings

import numpy as np
import pytest

from mimo_ee import read_channel

G = np.arange(1, 61).reshape(5, 4, 3) * (1 + 2j) - 7j  # antennas × users × snapshots
H = G[:, :, 0]
SIONNA = G.transpose(1, 0, 2).reshape(4, 1, 1, 5, 1, 3)


def parts(array, axis):
    return np.stack([array.real, array.imag], axis)


@pytest.fixture
def read(tmp_path):
    def call(array, **settings):
        np.save(tmp_path / "g.npy", array)
        return read_channel(tmp_path / "g.npy", **settings)

    return call


@pytest.mark.parametrize(
    ("array", "settings", "wanted"),
    [
        (H.T, {"axes": "user,antenna"}, H),
        (H.T, {"axes": ["Users", "antennas", "snapshot"]}, H),
        (H.T, {"antenna_axis": 1}, H),
        (H.T, {"antennas": 5}, H),
        (parts(H.T, 0), {"axes": "complex,user,antenna"}, H),
        (parts(G, 1), {"axes": "antenna, complex, user, snapshot"}, G),
        (G.transpose(2, 0, 1), {"snapshot_axis": 0, "antenna_axis": 1}, G),
        (H.T[:, None], {"antenna_axis": 2}, H),
        (SIONNA, {"axes": "user,antenna,snapshot"}, G),
        (SIONNA, {"antenna_axis": 3, "snapshot_axis": 5}, G),
        (SIONNA, {"layout": "Sionna"}, G),
        (parts(SIONNA, 0), {"layout": "sionna"}, G),
        (np.stack([SIONNA, 2 * SIONNA]), {"layout": "sionna"}, np.dstack([G, 2 * G])),
        (G.reshape(1, 5, 4, 1, 3, 1), {"layout": "sionna-uplink"}, G),
        (SIONNA[:, :, 0, :, 0], {"antenna_axis": 2, "snapshot_axis": 3}, G),
        (G.transpose(1, 0, 2)[..., None], {"layout": "quadriga"}, G),
        (H.T, {"layout": "quadriga"}, H),
        (G, {"layout": "quadriga-uplink"}, G),
        (H.real, {"axes": "antenna,user", "real": True}, H.real),
        (G, {"axes": "antenna,user", "pick": "2=-1"}, G[:, :, 2]),
        (SIONNA, {"layout": "sionna", "pick": "user=1:,snapshot=::2"}, G[:, 1:, ::2]),
    ],
)
def test_a_described_file_is_read_without_a_warning(read, array, settings, wanted):
    assert np.array_equal(read(array, **settings).values, wanted)


@pytest.mark.parametrize(
    ("array", "settings", "wanted", "advice"),
    [
        (H, {}, H, "--axes antenna,user,.*--antenna-axis"),
        (G, {}, G, "--snapshot-axis"),
        (G, {"antennas": 5}, G, "--snapshot-axis"),
        (G, {"antenna_axis": 1}, G.transpose(1, 0, 2), "--axes user,antenna,snapshot"),
        (G.transpose(2, 0, 1), {"snapshot_axis": 0}, G, "--axes snapshot,antenna,user"),
        (G[:, :1], {}, G[:, :1], "user 1, snapshot 3"),
        (H[None], {"antenna_axis": 1}, H[:, None], "user 1, antenna 5, snapshot 4"),
        (H[None, :, None], {}, H, "antenna 5, user 4"),
        (parts(H, 2), {}, H, "--axes antenna,user,complex"),
        (parts(G, 0), {}, G, "--axes complex,antenna,user,snapshot"),
        (abs(H), {"axes": "antenna,user"}, abs(H), "is real.*--real"),
        (SIONNA[:, :, 0, :, 0], {"layout": "deepmimo"}, G, "subcarriers.*--noise-dbm"),
        (abs(H) + 0j, {"axes": "antenna,user"}, abs(H), "is real"),
    ],
)
def test_a_guess_is_one_warning_that_names_its_flag(read, array, settings, wanted, advice):
    with pytest.warns(UserWarning, match=advice) as caught:
        channel = read(array, **settings)
    assert len(caught) == len(channel.notes) == 1
    assert np.array_equal(channel.values, wanted)


@pytest.mark.parametrize(
    ("array", "settings", "message"),
    [
        (H.T, {}, "--antenna-axis 0 or 1"),
        (H[:4], {"antennas": 4}, "--antenna-axis"),
        (H, {"antennas": 6}, "--antennas is 6"),
        (H, {"antennas": 4, "antenna_axis": 0}, "--antennas is 4"),
        (G.transpose(2, 0, 1), {"antennas": 5}, "--snapshot-axis"),
        (G, {"antenna_axis": 2}, "--axes"),
        (np.stack([G, G]), {}, "--axes.*--layout"),
        (H[:, 0], {}, "antennas × users"),
        (G, {"axes": "antenna,user"}, "2 names.*3 axes"),
        (H, {"axes": "antena,user"}, "did you mean 'antenna'"),
        (G[..., :2], {"axes": "antenna,user,complex"}, "must be real"),
        (G.real, {"axes": "antenna,user,complex"}, "length 2"),
        (H, {"axes": "user,snapshot"}, "1 antenna,"),
        (H, {"axes": "antenna,user", "layout": "sionna"}, "one of --axes, --layout"),
        (G, {"layout": "sionna"}, "does not fit"),
        (SIONNA.repeat(2, 1), {"layout": "sionna"}, "2 antennas per user.*--pick user_antenna=0"),
        (SIONNA.repeat(3, 2), {"layout": "sionna"}, "3 base stations.*--pick station=0"),
        (np.ones((2100, 2), "c8"), {}, r"g\.npy.*guessed to be antenna,user.*2,100 antennas"),
        (H, {"pick": "user=4"}, "from 0 to 3"),
        (H, {"pick": "user=2:2"}, "takes nothing"),
        (H, {"pick": "tone=1"}, "no axis"),
        (H, {"pick": "user"}, "AXIS=INDEX"),
        (0 * H, {}, "all zero"),
        (np.where(np.arange(3) == 1, np.nan, G), {}, "all 4 users.*--pick"),
    ],
)
def test_refusals(read, array, settings, message):
    with pytest.raises(ValueError, match=message):
        read(array, **settings)


def test_a_user_with_two_antennas(read):
    both = np.concatenate([SIONNA, -SIONNA], axis=1)
    assert np.array_equal(read(both, layout="sionna", pick="user_antenna=1").values, -G)
    each = read(both, axes="user,user,antenna,snapshot", pick="0=2")
    assert each.users == [4, 5]
    assert np.array_equal(each.values, np.stack([G[:, 2], -G[:, 2]], axis=1))


def test_missing_users_are_counted_or_dropped_with_their_indices_kept(read):
    holed = G.copy()
    holed[4, 1, 2], holed[0, 2, 0] = np.nan, np.inf
    with pytest.raises(ValueError, match=r"2 of 4 users \(1, 2,.*--drop-missing"):
        read(holed)
    with warnings.catch_warnings(action="ignore"):
        channel = read(holed, drop_missing=True, pick="antenna=1:")
    assert (channel.users, channel.dropped_users) == ([0, 2, 3], [1])
    assert channel.antennas == [1, 2, 3, 4]
    assert np.array_equal(channel.values, G[1:, [0, 2, 3]])
