"""Gains as people and spreadsheets save them."""

import numpy as np
import openpyxl
import pandas as pd
import pytest
import scipy.io

from mimo_ee.files.gains import read_gains
from mimo_ee.files.matlab import matio

GAINS = [0.01, 0.001, 0.0001]
TABLE = "user,gain\na,0.01\nb,0.001\nc,0.0001\n"


@pytest.fixture
def read(tmp_path):
    def call(content, **settings):
        path = tmp_path / "gains.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_gains(path, **settings)

    return call


@pytest.mark.parametrize(
    "content",
    [
        "0.01\n0.001\n0.0001",
        "0.01,0.001,0.0001\n",
        "0.01 1e-3  1E-04",
        "0.01\t0.001\t0.0001",
        "0,01\n0,001\n0,0001",
        "0,01;0,001;0,0001",
        "0,01 0,001 0,0001",
        '"0,01"\n"0,001"\n"1,0E-04"',
        "gain\r\n0.01\r\n\r\n0.001\r\n0.0001\r\n",
        'Report\n""\ngain\n0.01\n0.001\n0.0001',
        "# cell 3\n0.01\n0.001\n0.0001",
        "Gains of cell 3\n\n0.01\n0.001\n0.0001",
        "gain,0.01,0.001,0.0001",
        "0.01,\n0.001,\n0.0001,",
        "1,0.01\n2,0.001\n3,0.0001",
        ",0\n0,0.01\n1,0.001\n2,0.0001",
        "u1,u2,u3\n0.01,0.001,0.0001",
        "id,7,3,9\ngain,0.01,0.001,0.0001",
        "gain,UE id\n0.01,17\n0.001,4\n0.0001,9",
        "Campaign 2;\n;\nid;gain\n1;0,01\n;\n2;0,001\n3;0,0001\n;",
        "sep=;\nid;gain\n1;0,01\n2;0,001\n3;0,0001",
        "Site A, March\nuser  gain\n  1   0.01\n  2   0.001\n  3   0.0001",
        ",,\n,user,gain\n,1,0.01\n,2,0.001\n,3,0.0001",
        *(
            TABLE.encode(name)
            for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
        ),
        TABLE.replace("gain", "Stärke").encode("cp1252"),
        TABLE.replace("\n", "\r"),
        'Gains in the north cell\n""\n0.01\n0.001\n0.0001',
        "ue,gain\n-,linear\na,0.01\nb,0.001\nc,0.0001",
        "# ue gain\n17 0.01\n4 0.001\n9 0.0001",
        "# name: beta\n# type: matrix\n# rows: 1\n# columns: 3\n 0.01 0.001 0.0001\n\n"
        "# name: K\n# type: scalar\n3\n",
    ],
)
def test_layouts(read, content):
    gains = read(content)
    assert (gains.values.tolist(), gains.notes) == (GAINS, [])


@pytest.mark.parametrize(
    ("content", "settings"),
    [
        ("-20\n−30\n-40", {"unit": "dB"}),
        ("-20,0\n-30\n-40,0", {"unit": "db"}),
        ("-20,-30,-40", {"unit": "db"}),
        ("id,loss\n1,20\n2,30\n3,40", {"unit": "path-loss-db"}),
        ("1,20\n2,30\n3,40", {"unit": "pathloss", "decimal": "point"}),
        ("20,0\n30,0\n40,0", {"unit": "path_loss_db", "decimal": "comma"}),
        ("id,x,Gain\n1,5,0.01\n2,6,0.001\n3,8,0.0001", {"column": "gain"}),
        ("5,0.01\n6,0.001\n8,0.0001", {"column": "2"}),
        ("# range_m,gain_db\n55,-20\n71,-30\n90,-40", {"column": "gain_db", "unit": "db"}),
        ("ue;x;gain\n;[m];[dB]\na;5;-20\nb;6;-30\nc;8;-40", {"column": "gain", "unit": "db"}),
        ("ue,RSRP_dBm\n1,-5\n2,-15\n3,-25", {"unit": "dBm", "reference_dbm": 15}),
        ("ue,Range,Gain dB\n,m,-\na,5,-20\nb,6,-30\nc,8,-40", {"column": "gain_db", "unit": "db"}),
        ("rx power\ndBm\n-20\n-30\n-40", {"unit": "db"}),
        ("RSSI\n-5\n-15\n-25", {"reference_dbm": 15}),
        ("0.5\n0.01\n0.001\n0.0001\nNaN", {"pick": "user=1:4"}),
    ],
)
def test_flags(read, content, settings):
    gains = read(content, **settings)
    assert (gains.values, gains.notes) == (pytest.approx(GAINS), [])


def test_ids_and_a_single_user(read):
    assert read(TABLE).ids == ["a", "b", "c"]
    assert read("id,gain\n7,0.5").values.tolist() == [0.5]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("-90\n-100", "--unit"),
        ("90\n100", "--unit"),
        ("gain_dB\n3\n2", "--unit"),
        ("id,x,gain\n1,5,0.1\n2,6,0.2\n3,9,0.3", "--column from: 1 id, 2 x, 3 gain"),
        ("1,95\n2,101", "--decimal"),
        ("id,gain\n1,0.1\n2,\n3,0.2", "line 3, column 2: a value is missing"),
        ("id,gain\n1,\n2,0.1\n3,0.2", "line 2, column 2: a value is missing"),
        ("id,gain\na,\nb,0.1\nc,0.2", "line 2, column 2: a value is missing"),
        ("id,gain\na,oops\nb,0.1\nc,0.2", "line 2, column 2: 'oops'"),
        ("0.1,,0.2", "line 1, column 2: a value is missing"),
        ("NaN\n0.1\n0.2", "line 1, column 1"),
        ("0.1\n#N/A\n0.2", "line 2"),
        ('gain\n0.1\n""\n0.2', "line 3"),
        (TABLE + "Total,0.0111", "line 5: 'Total' is a summary"),
        ("id,gain\n1,\n2,\n", "no column of gains"),
        ("gain\nabout 0.1\n0.2\n0.3", "line 2, column 1"),
        ("about 0.1,0.2,0.3", "line 1, column 1"),
        ("0.o1\n0.1", "line 1"),
        ("0.1 0.2\t0.3", "line 1, column 1"),
        ("0.1\n0.2\n-0.3", "line 3"),
        ("0.1\n0.2\ntotal", "line 3"),
        ("", "empty"),
        ("gain\n", "no numbers"),
        (" \n", "no numbers"),
        (b"\x80\x04\x95\x01\x00\x00abcdefgh", "not text"),
        ('gain\n""\n0.1\n0.2', "line 2, column 1: a value is missing"),
        ('path loss\n""\n0.1\n0.2', "line 2, column 1: a value is missing"),
        ("# gain_dB\n3\n2", "--unit"),
        ("Cell A\ngain (dB)\n3", "--unit"),
        ("% gain (dB)\n3\n2", "--unit"),
        ("id,gain\n-,dB\na,3\nb,2", "--unit"),
        ("ue,RSRP\n1,-80\n2,-90", "--reference-dbm"),
        ("0.1\ninf\n0.2", "line 2, column 1: inf does not give a gain"),
        ("0\n0", "all zero"),
        pytest.param("0.5\n" * 3000, "3,000 users, and the limit is 2,048.*--pick", id="users"),
        pytest.param("1\n" * 1_100_000, "limit is 1,048,576", id="lines"),
    ],
)
def test_refusals_name_the_place_or_the_flag(read, content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


@pytest.mark.parametrize("array", [GAINS, [GAINS], np.c_[GAINS], np.c_[[1, 2, 3], GAINS]])
def test_npy(tmp_path, array):
    np.save(tmp_path / "gains.npy", array)
    assert read_gains(tmp_path / "gains.npy").values.tolist() == GAINS


@pytest.mark.parametrize(
    ("content", "settings", "advice", "first"),
    [
        ("# converted from dB\n0.1\n0.2", {}, "--unit", 0.1),
        ("0.1\n0.2", {"variable": "beta"}, "--column", 0.1),
    ],
)
def test_a_doubt_keeps_the_result_and_names_the_flag(read, content, settings, advice, first):
    gains = read(content, **settings)
    [note] = gains.notes
    assert advice in note
    assert gains.values[0] == pytest.approx(first)


def test_a_blocked_user_has_no_gain(read):
    assert read("-20\n-inf\n-Inf\n-∞", unit="db").values.tolist() == [0.01, 0, 0, 0]
    assert read("20\nInf", unit="path-loss-db").values.tolist() == [0.01, 0]


def test_missing_users_are_counted_or_dropped(read):
    content = "ue,gain\na,\nb,0.1\nc,N/A\nd,0.2"
    with pytest.raises(ValueError, match=r"2 of 4 users.*--drop-missing"):
        read(content)
    gains = read(content, drop_missing=True)
    assert (gains.users, gains.ids, gains.dropped_users) == ([1, 3], ["b", "d"], [0, 2])


@pytest.mark.parametrize(
    "content", ["0.1,0.2,", "0,1;0,2;", "a,b,c\n0.1,0.2,", "a,b,c\n0.1,0.2", "0,1,2\n0.1,0.2,"]
)
def test_an_empty_last_cell_in_a_row_is_no_user(read, content):
    gains = read(content)
    assert (gains.values.tolist(), gains.reading.users, gains.notes) == ([0.1, 0.2], 2, [])


def test_a_wide_table_of_several_megabytes(read):
    header = ",".join(f"x{j}" for j in range(300)) + ",pathloss\n"
    content = header + ("1.23456," * 300 + "20\n") * 1000
    with pytest.raises(ValueError, match=r"from: 301 pathloss, 1 x0, .* and 261 more"):
        read(content)
    assert read(content, column="pathloss", unit="path-loss-db").values.tolist() == [0.01] * 1000


def test_workbooks(tmp_path):
    path, workbook = tmp_path / "gains.xlsx", openpyxl.Workbook()
    for row in [["Drive test"], [], ["ue", "gain"], *zip(["007", 12, "c"], GAINS, strict=True)]:
        workbook.active.append(row)
    other = workbook.create_sheet("March")
    workbook.create_sheet("Read me").append(["Measured from a van"])
    workbook.save(path)
    assert (read_gains(path).values.tolist(), read_gains(path).ids) == (GAINS, ["007", "12", "c"])
    other.append([0.5, 0.25])
    workbook.save(path)
    with pytest.raises(ValueError, match="--variable from: Sheet, March"):
        read_gains(path)
    assert read_gains(path, variable="march").values.tolist() == [0.5, 0.25]


def test_an_array_that_says_db_needs_a_unit(h5py, tmp_path):
    scipy.io.savemat(tmp_path / "gain_dB.mat", {"gain_dB": [3.0, 7.0]})
    with h5py.File(tmp_path / "g.h5", "w") as file:
        file.create_dataset("gain", data=[3.0, 7.0]).attrs["units"] = "dB"
    for name in ("gain_dB.mat", "g.h5"):
        with pytest.raises(ValueError, match="--unit"):
            read_gains(tmp_path / name)


@pytest.mark.skipif(matio is None, reason="mat-io writes the file")
@pytest.mark.parametrize("version", ["v7", "v7.3"])
def test_a_column_of_a_matlab_table(tmp_path, version):
    table = pd.DataFrame({"range": [5.0, 6.0, 8.0], "beta": GAINS})
    matio.save_to_mat(tmp_path / "t.mat", {"T": table}, version=version)
    assert read_gains(tmp_path / "t.mat", variable="T.beta").values.tolist() == GAINS
