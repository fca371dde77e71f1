"""The default for a table's header and rows, the flags that overrule it, and the report."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mimo_ee import read_channel
from mimo_ee.files.gains import read_gains

LOSS = np.array([88.0, 95, 101, 104, 108, 111])
GAINS = 10 ** (-LOSS / 10)
USERS = [f"ue{k},{loss}" for k, loss in enumerate(LOSS)]
NAMES = ["north", "south", "east", "west", "roof", "cellar"]
H = (np.random.default_rng(4).normal(size=(5, 3, 2)) @ [1, 1j]).round(2)
FRAME = pd.DataFrame(H, columns=["ue0", "ue1", "ue2"])
PARTS = pd.DataFrame(
    {
        f"ue{k}_{name}": part[:, k]
        for k in range(3)
        for name, part in (("re", H.real), ("im", H.imag))
    }
)


@pytest.fixture(scope="module")
def typed(tmp_path_factory):
    path = tmp_path_factory.mktemp("rows") / "t.csv"

    def call(*lines):
        path.write_text("\n".join(map(str, lines)), "utf-8", newline="")
        return path

    return call


def losses(path, **flags):
    gains = read_gains(path, "path-loss-db", **flags)
    return (-10 * np.log10(gains.values)).round(6).tolist(), gains.notes


def channel(path, **flags):
    return read_channel(path, axes="antenna,user", **flags)


@pytest.mark.parametrize("labels", [["UE1", "UE2", "UE3"], "ABC", "xyz", "123"])
def test_a_first_user_at_0_db_is_a_user(typed, labels):
    lines = map(",".join, zip(labels, ["0", "-3.2", "-12.0"], strict=True))
    gains = read_gains(typed(*lines), "db")
    assert (gains.ids, gains.values[0], gains.notes) == ([*labels], 1, [])


@pytest.mark.parametrize("unit", ["db", "path-loss-db", "linear"])
@pytest.mark.parametrize(
    "lines",
    [["UE1,0", "UE2,{}"], ["user,0", "a,{}", "b,{}"], ["0,1,2", "{0},{0},{0}"]],
)
def test_the_header_does_not_depend_on_how_large_the_values_are(typed, lines, unit):
    sizes = ["1e-9", "0.5", "3", "39", "41", "88.0", "120.5"]
    paths = (typed(*(line.format(size) for line in lines)) for size in sizes)
    readings = [read_gains(path, unit, decimal="point").reading for path in paths]
    assert len({(reading.header_line, reading.users) for reading in readings}) == 1


@pytest.mark.parametrize("name", ["3GPP_UMa", "28GHz", "5G-NR", "loss 3.5GHz"])
def test_a_name_may_start_with_a_digit(typed, name):
    assert losses(typed(name, *LOSS)) == ([*LOSS], [])


def test_a_name_for_ids_that_every_line_repeats_is_no_header(typed):
    assert losses(typed("UE,88", "UE,95")) == ([88, 95], [])


@pytest.mark.parametrize(
    ("lines", "unit", "users"),
    [
        (["0", "-88.25", "-95.5"], "db", 2),
        (["0", "-3.0", "-7.0"], "db", 2),
        (["0", "-2.47", "-50.1"], "db", 3),
        (["0", "3", "7"], "path-loss-db", 3),
        (["0", "0.5", "0.1"], "linear", 3),
    ],
)
def test_a_lone_zero_gives_the_numbers_that_it_always_gave_and_a_warning(typed, lines, unit, users):
    gains = read_gains(typed(*lines), unit)
    assert len(gains.values) == users and "--header 1 or --header none" in gains.notes[0]


def test_a_user_may_have_the_name_of_a_label(typed):
    values, [note] = losses(typed("AP,88", "roof,95"))
    assert (values, "--header 1 or --header none" in note) == ([88, 95], True)


def test_a_header_of_numbers(typed):
    body = [f"{user},{loss},{loss + 7}" for user, loss in zip("ABCDEF", LOSS, strict=True)]
    for column in ("60", "3"):
        assert losses(typed("UE,28,60", *body), column=column) == ([*LOSS + 7], [])
    path = typed("Site,28,60", *body)
    assert "--header 1 or --header none" in losses(path, column="3")[1][0]
    assert losses(path, column="60", header=1) == ([*LOSS + 7], [])
    assert losses(path, column="3", header="none") == ([60, *LOSS + 7], [])


@pytest.mark.parametrize("summary", ["Mittelwert,101.2", "Σύνολο,607", "合計,607"])
def test_a_summary_in_any_language_is_refused(typed, summary):
    path = typed("user,loss", *USERS, summary)
    with pytest.raises(ValueError, match=r"line 8: .* summary.*--skip-rows 8.*--keep-all"):
        losses(path)
    assert losses(path, skip_rows=8) == losses(path, pick="user=0:6") == ([*LOSS], [])
    assert losses(path, keep_all=True) == ([*LOSS, float(summary.split(",")[1])], [])


@pytest.mark.parametrize(
    "lines",
    [
        [*USERS, "Median,102.5", "Max,111"],
        [*USERS[:3], "subtotal,284", *USERS[3:]],
        [*LOSS, 101.17],
        [*(f"{name},{loss}" for name, loss in zip(NAMES, LOSS, strict=True)), "Average,101"],
        [*USERS, "ue6,0", "ue7,-1"],
        ["ue9,0", *USERS],
        [*USERS, "ue6,999"],
    ],
)
def test_a_row_in_doubt_is_settled_either_way(typed, lines):
    path = typed("user,loss" if "," in str(lines[0]) else "loss", *lines)
    values, [note] = losses(path)
    assert losses(path, skip_rows=re.search(r"--skip-rows ([\d,-]+)", note)[1]) == ([*LOSS], [])
    assert losses(path, keep_all=True) == (values, [])


def test_skipping_one_line_does_not_vouch_for_another(typed):
    with pytest.raises(ValueError, match="--skip-rows 7"):
        losses(typed(*USERS, "Total,607", "Source; a van; March"), skip_rows=8)


@pytest.mark.parametrize("table", [FRAME, PARTS], ids=["complex", "parts"])
def test_a_channel_with_a_row_of_totals(typed, table):
    path = typed(pd.concat([table, table.sum().to_frame("Total").T]).to_csv())
    with pytest.raises(ValueError, match=r"line 7: 'Total'.*--skip-rows 7"):
        channel(path)
    assert np.array_equal(channel(path, skip_rows=[7]).values, H)
    assert np.array_equal(channel(path, pick="antenna=:5").values, H)
    assert len(channel(path, keep_all=True).antennas) == 6


def test_empty_columns_on_the_left_change_nothing(typed):
    def moved(table):
        return typed(*(f",{line}" for line in table.to_csv(index=False).splitlines()))

    read = channel(moved(pd.DataFrame(H)))
    assert (read.values.tolist(), read.notes) == (H.tolist(), [])
    assert losses(moved(pd.DataFrame([LOSS]))) == ([*LOSS], [])
    assert losses(moved(pd.Series([0, 3, 7], name="loss"))) == ([0, 3, 7], [])


def test_a_column_of_totals(typed):
    path = typed(FRAME.assign(Summe=H.sum(1)).to_csv())
    with pytest.raises(ValueError, match=r"column 5: 'Summe'.*--pick"):
        channel(path)
    assert np.array_equal(channel(path, pick="user=:3").values, H)
    with pytest.raises(ValueError, match=r"column 3: 'Mean'.*--pick"):
        losses(typed("u1,u2,Mean", "80,90,85"))


@pytest.mark.parametrize(("separator", "mark"), [(",", "."), (";", ","), ("\t", ".")])
def test_an_accountants_brackets_are_a_minus_sign(typed, separator, mark):
    content = re.sub(r"-([\d.]+)", r"(\1)", PARTS.to_csv(sep=separator, index=False))
    assert np.array_equal(channel(typed(content.replace(".", mark))).values, H)
    gains = read_gains(
        typed(f"ue{separator}gain", f"a{separator}(20{mark}0)", f"b{separator}(30)"), "db"
    )
    assert gains.values == pytest.approx([0.01, 0.001])


def test_brackets_in_a_workbook(tmp_path):
    for table in (FRAME, PARTS.map(lambda x: f"({-x})" if x < 0 else x)):
        table.to_excel(tmp_path / "h.xlsx", index=False)
        assert np.array_equal(channel(tmp_path / "h.xlsx").values, H)


def test_k_and_x_are_users_among_lettered_users(typed):
    assert losses(typed("I,J,K,W,X,Y", ",".join(map(str, LOSS)))) == ([*LOSS], [])


NOISE = st.lists(
    st.sampled_from(["", "Site 3; 2024", "1,2,3,4", "0", "# note", '"', "ue,9"]), max_size=3
)


@settings(max_examples=100, derandomize=True, database=None, deadline=None)
@given(NOISE, st.sampled_from(["user,loss", "0,1", "7,28", "# ue loss", "A,5G"]), NOISE)
def test_what_is_stated_is_obeyed_whatever_the_other_lines_hold(typed, above, names, below):
    path, header = typed(*above, names, *USERS, *below, "end"), len(above) + 1
    skipped = range(header + 7, header + 8 + len(below))
    gains = read_gains(path, "path-loss-db", header=header, skip_rows=skipped)
    assert (gains.values, gains.notes) == (pytest.approx(GAINS, abs=0), [])
    assert gains.reading.header_line == header
    assert losses(path, header="none", skip_rows=[f"1-{header}", *skipped]) == ([*LOSS], [])


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ({"header": 0}, "from 1, or none"),
        ({"header": "first"}, "from 1, or none"),
        ({"header": 9}, "blank, absent or skipped"),
        ({"header": 1, "skip_rows": 1}, "blank, absent or skipped"),
        ({"skip_rows": "0"}, "lines from 1"),
        ({"skip_rows": "5-2"}, "lines from 1"),
        ({"skip_rows": 7}, "last line, which is 6"),
        ({"skip_rows": "1-6"}, "no numbers that --header and --skip-rows leave"),
    ],
)
def test_a_flag_that_cannot_be_obeyed(typed, flags, message):
    with pytest.raises(ValueError, match=message):
        losses(typed(*USERS), **flags)


def test_an_array_has_no_lines(tmp_path):
    np.save(tmp_path / "h.npy", H)
    with pytest.raises(ValueError, match=r"no lines.*--pick"):
        channel(tmp_path / "h.npy", skip_rows=1)
    np.save(tmp_path / "g.npy", LOSS)
    with pytest.raises(ValueError, match=r"no lines.*--pick"):
        losses(tmp_path / "g.npy", header=1)


def test_the_command_says_what_it_read_of_gains(typed, run):
    path = typed("Drive test", "", "user,loss", ",dB", *USERS, "#ue6,120", "Mean,101.2")
    words = ["solve", "--gains", path, "--unit", "path-loss-db", "--tx-power-dbm", 20]
    words += ["--method", "exact", "--skip-rows", 12]
    text = run(*words)
    assert "It gave 6 users, with values from 88 to 111." in text
    assert "The header is line 3. Lines left out: 1, 4, 11, 12." in text
    assert json.loads(run(*words, "--json"))["read"] == {
        "users": 6,
        "lowest": 88,
        "highest": 111,
        "is_table": True,
        "header_line": 3,
        "lines_left_out": [1, 4, 11, 12],
        "columns_left_out": [],
    }


def test_the_command_says_what_it_read_of_a_channel(typed, run):
    path = typed("Hall 2", FRAME.to_csv())
    text = run("solve", "--channel", path, "--axes", "antenna,user", "--restarts", 0)
    gains_db = 10 * np.log10(np.mean(abs(H) ** 2, axis=0))
    assert f"3 users, with mean gains from {min(gains_db):.1f} to {max(gains_db):.1f} dB" in text
    assert "The header is line 2. Lines left out: 1. Columns left out: 1." in text
