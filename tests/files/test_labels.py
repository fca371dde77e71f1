"""A label is never data, and a word for "missing" is never a label."""

import warnings

import numpy as np
import pandas as pd
import pytest

from mimo_ee import read_channel
from mimo_ee.files.gains import read_gains

LOSS = np.array([88.0, 95, 101, 104])
NAMES = [f"ue{k}" for k in range(4)]
H = np.random.default_rng(3).normal(size=(6, 4, 2)) @ [1e-5, 1e-5j]
FRAME = pd.DataFrame(H, columns=NAMES)
IDS = [101, 105, 107, 110, 120, 133]
PANEL = pd.MultiIndex.from_product([range(2), range(3)], names=["row", "col"])


@pytest.fixture(params=["csv", "xlsx"])
def saved(request, tmp_path):
    def call(table, index=True):
        path = tmp_path / f"saved.{request.param}"
        if request.param == "csv":
            table.to_csv(path, index=index)
        else:
            table.to_excel(path, index=index, merge_cells=False)
        return path

    return call


@pytest.fixture
def typed(tmp_path):
    def call(content):
        (tmp_path / "typed.csv").write_text(
            content, "utf-8", newline=""
        )  # As to_csv ended its lines
        return tmp_path / "typed.csv"

    return call


def channel(path, **settings):
    with warnings.catch_warnings(action="ignore"):
        return read_channel(path, **{"axes": "antenna,user"} | settings)


@pytest.mark.parametrize("index", [True, False])
@pytest.mark.parametrize(
    "table",
    [
        pd.Series(LOSS),
        pd.Series(LOSS.astype(int)),
        pd.Series(LOSS, NAMES),
        pd.Series(LOSS, NAMES).rename_axis("user"),
        pd.Series(LOSS, [7, 3, 9, 4]).rename_axis("ue_id"),
        pd.DataFrame([LOSS]),
        pd.DataFrame([LOSS], columns=NAMES),
        pd.DataFrame([LOSS], columns=NAMES, index=pd.Index([12.5], name="time_s")),
    ],
    ids=range(8),
)
def test_gains_as_pandas_writes_them(saved, table, index):
    for header in (None, 1):
        gains = read_gains(saved(table, index), "path-loss-db", header=header)
        assert gains.values == pytest.approx(10 ** (-LOSS / 10), abs=0)
        assert gains.reading.header_line == 1
        assert len(gains.notes) <= (header is None and table.ndim == 1 and not index)


@pytest.mark.parametrize("ids", [NAMES, [1, 2, 3, 4]])
def test_two_unnamed_columns(saved, ids):
    gains = read_gains(saved(pd.DataFrame({0: ids, 1: LOSS + 0.5}), False), "path-loss-db")
    [note] = gains.notes
    assert (gains.ids, "--header 1 or --header none" in note) == ([*map(str, ids)], True)


def test_unnamed_columns_are_offered_by_the_numbers_that_choose_them(typed):
    path = typed("0,1,2\n5.5,0.1,7.5\n6.5,0.2,8.5\n7.5,0.3,9.5")
    with pytest.raises(ValueError, match=r"--column from: 0, 1, 2$"):
        read_gains(path)
    assert read_gains(path, column="1").values.tolist() == [0.1, 0.2, 0.3]


@pytest.mark.parametrize(
    ("content", "unit", "users"),
    [
        ("0\n-3\n-6.0", "db", 3),
        ("0\n-41\n-45", "db", 3),
        ("0\n1.5e-09\n2e-10", "linear", 2),
        ("0\n88\n95", "path-loss-db", 2),
    ],
)
def test_a_zero_that_may_be_a_header_is_a_note_that_can_be_settled(typed, content, unit, users):
    gains = read_gains(typed(content), unit)
    [note] = gains.notes
    assert (len(gains.users), "--header 1 or --header none" in note) == (users, True)
    for header, count in (("none", 3), (1, 2)):
        gains = read_gains(typed(content), unit, header=header)
        assert (len(gains.users), gains.notes) == (count, [])


@pytest.mark.parametrize(
    "content",
    [
        "Drive test\n\n,0\n0,20.0\n1,30.0",
        "# cell 3\n,0\na,20\nb,30",
        "Drive test,,\n,0,1\n0,20,30",
        ",0.0,1.0\n0.0,20.0,30.0",
    ],
)
def test_the_header_under_a_title_or_saved_again(typed, content):
    gains = read_gains(typed(content), "path-loss-db")
    assert (gains.values, gains.notes) == (pytest.approx([0.01, 0.001]), [])


def test_an_array_has_no_header(tmp_path):
    np.save(tmp_path / "g.npy", [0, -50, -60])
    assert read_gains(tmp_path / "g.npy", "db").values == pytest.approx([1, 1e-5, 1e-6])


@pytest.mark.parametrize(
    "table",
    [
        FRAME.set_axis(IDS),
        FRAME.set_axis([0, 1, 2, 4, 5, 6]).rename_axis("antenna"),
        FRAME.set_axis(PANEL),
        FRAME.set_axis(pd.MultiIndex.from_product([range(2), range(3)])),
        FRAME.set_axis(IDS[:4], axis=1),
        FRAME.set_axis([-30.5, 0.5, 12.5, 40.0], axis=1).rename_axis("element"),
        FRAME.assign(**{"x (m)": np.arange(6) / 7, "serial_id": IDS}),
        FRAME.reset_index(),
        pd.DataFrame(H).set_axis(IDS),
    ],
    ids=range(9),
)
def test_a_channel_as_pandas_writes_it(saved, table):
    read = channel(saved(table))
    assert (read.values.tolist(), read.notes) == (H.tolist(), [])


@pytest.mark.parametrize("index", [True, False])
def test_a_real_channel_as_pandas_writes_it(saved, index):
    read = channel(saved(pd.DataFrame(H.real), index), real=True)
    assert (read.values, read.notes) == (pytest.approx(H.real, rel=1e-14), [])


@pytest.mark.parametrize(
    ("table", "header", "wanted", "reading"),
    [
        (FRAME.assign(height=np.arange(6) / 7), True, H, "height .* as labels"),
        (FRAME.assign(x=IDS), False, H, "101, 105, 107, … .* as labels"),
        (FRAME.assign(ue3=H[:, 3].real), True, np.c_[H[:, :3], H[:, 3].real], "as data"),
    ],
)
def test_other_real_columns_are_named(typed, table, header, wanted, reading):
    with pytest.warns(UserWarning, match=reading):
        read = read_channel(typed(table.to_csv(index=False, header=header)), axes="antenna,user")
    assert np.array_equal(read.values, wanted)
    read = channel(typed(table.astype(complex).to_csv(index=False, header=header)), keep_all=True)
    assert (read.values.tolist(), read.notes) == (table.to_numpy(complex).tolist(), [])


def test_a_reference_antenna_and_a_dead_user_are_data(typed):
    read = channel(typed("1,1,1\n1+2i,3+4i,1\n5+6i,7+8i,1"))
    assert (read.values.shape, read.notes) == ((3, 3), [])
    read = channel(typed("a,b\n1+2i,0\n5+6i,0"))
    assert (read.values.shape, read.notes) == ((2, 2), [])


def test_a_list_of_entries_is_no_matrix(typed):
    entries = FRAME.rename_axis("antenna").reset_index().melt("antenna", var_name="user")
    with pytest.raises(ValueError, match="'antenna' repeats"):
        channel(typed(entries.to_csv(index=False)))
    matrix = entries.pivot(index="antenna", columns="user", values="value")
    assert np.array_equal(channel(typed(matrix.to_csv())).values, H)


@pytest.mark.parametrize("word", ["NP", "no signal", "<-140"])
@pytest.mark.parametrize(
    "content",
    [
        "point,P_rx (dBm)\nA,{}\nB,-80\nC,-95",
        "point,P_rx (dBm)\n1,{}\n2,-80\n3,-95",
        "1,{}\n2,-80\n3,-95",
        "P_rx (dBm),point\n{},A\n-80,B\n-95,C",
        "point,level,\nA,{},\nB,-80,\nC,-95,",
        "P_rx (dBm)\n{}\n-80\n-95",
    ],
)
def test_a_word_for_missing_in_gains(typed, content, word):
    path, settings = typed(content.format(word)), {"unit": "dbm", "reference_dbm": 10}
    with pytest.raises(ValueError, match=f"'{word}' is not a number.*--drop-missing"):
        read_gains(path, **settings)
    gains = read_gains(path, **settings, drop_missing=True)
    assert (gains.users, gains.dropped_users) == ([1, 2], [0])
    assert gains.values == pytest.approx([1e-9, 10**-10.5], abs=0)
    assert gains.notes == []


def test_a_typo_is_never_dropped(typed):
    with pytest.raises(ValueError, match=r"'-8O' is not a number; if that line"):
        read_gains(typed("-70\n-8O\n-90"), "db", drop_missing=True)


@pytest.mark.parametrize("cells", [["NP"] * 6, ["NP", *H[1:, 1]]])
def test_a_word_for_missing_in_a_channel(typed, cells):
    path = typed(FRAME.assign(ue1=cells).to_csv())
    with pytest.raises(ValueError, match=r"line 2, column 3: 'NP'.*--drop-missing"):
        channel(path)
    read = channel(path, drop_missing=True)
    assert (read.users, read.notes) == ([0, 2, 3], [])
    assert np.array_equal(read.values, H[:, [0, 2, 3]])
