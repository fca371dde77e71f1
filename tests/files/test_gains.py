"""Gains as people and spreadsheets save them."""

import numpy as np
import pytest

from mimo_ee.files.gains import read_gains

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
    ],
)
def test_layouts(read, content):
    assert read(content).values.tolist() == GAINS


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
    ],
)
def test_flags(read, content, settings):
    assert read(content, **settings).values == pytest.approx(GAINS)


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
        pytest.param("1\n" * 600_000, "limit is 1 MiB", id="huge"),
    ],
)
def test_refusals_name_the_place_or_the_flag(read, content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


@pytest.mark.parametrize("array", [GAINS, [GAINS], np.c_[GAINS], np.c_[[1, 2, 3], GAINS]])
def test_npy(tmp_path, array):
    np.save(tmp_path / "gains.npy", array)
    assert read_gains(tmp_path / "gains.npy").values.tolist() == GAINS
