"""Other quantities are never taken in silence, and each hint works when it is followed."""

import json
import re
import shlex
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scipy.io

from mimo_ee.cli import main
from mimo_ee.cli import solve as command

RNG = np.random.default_rng(1)


def fading(*shape):
    return (RNG.normal(size=shape) + 1j * RNG.normal(size=shape)) / 2**0.5


LOSS = np.array([88.0, 95, 101, 104, 108, 111])
GAINS = 10 ** (-LOSS / 10)
H = fading(16, 6) * 10 ** (-LOSS / 20)
PATHS = fading(6, 16, 12) * 1e-5 * np.exp(-np.arange(12) / 2)
TONES = np.fft.fft(PATHS, 20)
FRAME = pd.DataFrame(H, columns=[f"ue{k}" for k in range(6)])
POWER = "--rf-chains 8 --tx-power-dbm 20"
MATRIX = "--axes antenna,user"


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def given(monkeypatch, capsys):
    """Run the command up to its search. Returns the problem, or None, and what it has to say."""

    def call(words, power=POWER):
        def stop(problem, *_):
            found.append(problem)
            raise ValueError("the search is not needed")

        found = []
        monkeypatch.setattr(command, "_answer", stop)
        with warnings.catch_warnings(action="ignore"):
            main(["solve", *shlex.split(f"{words} {power}")])
        error = capsys.readouterr().err
        return (found[0], "\n".join(found[0].notes)) if found else (None, error)

    return call


@pytest.fixture
def quiet(given):
    """The values that the command reads, without a word."""

    def call(words, power=POWER):
        problem, said = given(words, power)
        assert said == ""
        return problem.values.squeeze()

    return call


def hint(flag, said):
    """The first value that a message offers for a flag, with the flag."""
    return re.search(rf"{flag} [^\s;]*[^\s;,]", said)[0]


def same(values, wanted):
    return values.shape == wanted.shape and np.allclose(values, wanted, rtol=1e-9, atol=0)


def columns(**parts):
    return pd.DataFrame({f"ue{k}_{n}": part[:, k] for k in range(6) for n, part in parts.items()})


def test_the_energy_efficiencies_of_files_that_need_care(capsys):
    """Each is the EE of the same numbers in a plain array, in Mbit/J."""
    pd.Series(LOSS).to_csv("series.csv", index=False)
    FRAME.rename_axis("antenna").drop(3).to_csv("dead.csv")
    columns(re=H.real, im=H.imag).to_csv("parts.csv", index=False)
    scipy.io.savemat("polar.mat", {"CSIamp": abs(H), "CSIphase": np.angle(H)})
    np.save("tone.npy", H.T[:, None, :, None] / 512**0.5)
    np.save("paths.npy", PATHS)
    np.save("h.npy", H)
    for words, ee in {
        "--gains series.csv --unit path-loss-db --method exact": 22.0723,
        f"--channel h.npy {MATRIX}": 24.9584,
        f"--channel dead.csv {MATRIX}": 24.8743,
        f"--channel parts.csv {MATRIX} --variable re+im": 24.9584,
        f"--channel polar.mat {MATRIX} --variable CSIamp+CSIphase": 24.9584,
        f"--channel tone.npy --layout deepmimo --noise-dbm {-96 - 10 * np.log10(512)}": 24.9584,
        "--channel paths.npy --axes user,antenna,path": 29.9023,
    }.items():
        assert main(["solve", *f"{words} {POWER} --json".split()]) == 0
        report = json.loads(capsys.readouterr().out)
        assert report["ee"] / 1e6 == pytest.approx(ee, abs=1e-4), words
        assert len(report["warnings"]) == ("deepmimo" in words or "series" in words)
        advice = r"27\.09 for 512.*lower --noise-dbm|--header 1 or --header none"
        assert all(re.search(advice, warning) for warning in report["warnings"])


@pytest.mark.parametrize(
    ("values", "flags", "user"),
    [
        ([*GAINS, 3.5e9], f"--unit linear {POWER}", 6),
        ([*LOSS[:2], 3.5, *LOSS[2:]], f"--unit path-loss-db {POWER}", 2),
        ([28, *LOSS], f"--unit path-loss-db {POWER} --pick user=0:5", 0),
        ([0, 0.01, 2400, 0.001], "--unit linear --snr-db 10", 2),
    ],
)
def test_one_absurd_gain_is_named(given, values, flags, user):
    np.savetxt("g.txt", values)
    assert re.fullmatch(rf"line {user + 1}: [^\n]*", given("--gains g.txt", flags)[1])
    assert given("--gains g.txt --keep-all", flags)[1] == ""
    np.savetxt("g.txt", np.delete(values, user))
    assert given("--gains g.txt", flags)[1] == ""


def test_one_absurd_user_of_a_channel_is_named(given):
    np.save("h.npy", H * [1, 1, 1, 1e5, 1, 1])
    assert given(f"--channel h.npy {MATRIX} --pick user=1:")[1].startswith("user 3: ")


@pytest.mark.parametrize(
    "loss", [[45, 100, 110, 120], [70, 75, 250, 250, 250], [80, np.inf], [60], [34, 38, 41, 70]]
)
def test_near_and_blocked_users_are_plausible(quiet, loss):
    np.savetxt("g.txt", loss)
    assert quiet("--gains g.txt --unit path-loss-db").size == len(loss)


@pytest.mark.parametrize(
    "parts",
    [
        {"CSIamp": abs(H), "CSIphase": np.angle(H)},
        {"angle": np.angle(H) % (2 * np.pi), "magnitude": abs(H)},
        {"mag_dB": 20 * np.log10(abs(H)), "phase_deg": np.angle(H, deg=True)},
        {"abs": abs(H), "arg_rad": np.angle(H) + 4 * np.pi},
        {"inphase": H.real, "quadrature": H.imag},
    ],
    ids="+".join,
)
def test_two_parts_in_arrays_or_in_columns(given, quiet, parts):
    np.savez("h.npz", **parts)
    assert "A+B joins" in given(f"--channel h.npz {MATRIX}")[1]
    columns(**parts).to_csv("h.csv")
    columns(**parts).to_excel("h.xlsx")
    assert "--variable re+im" in given(f"--channel h.csv {MATRIX}")[1]
    for name in ("h.npz", "h.csv", "h.xlsx"):
        assert same(quiet(f"--channel {name} {MATRIX} --variable {'+'.join(parts)}"), H)


@pytest.mark.parametrize(
    ("parts", "ending", "names"),
    [
        ({"amp": abs(H), "phase": np.angle(H, deg=True)}, "_deg", "amp+phase_deg"),
        ({"amp": 20 * np.log10(abs(H)), "phase": np.angle(H)}, "_db", "amp_db+phase"),
    ],
)
def test_polar_parts_that_leave_a_doubt(given, quiet, parts, ending, names):
    np.savez("h.npz", **parts)
    assert ending in given(f"--channel h.npz {MATRIX} --variable {'+'.join(parts)}")[1]
    np.savez("h.npz", **dict(zip(names.split("+"), parts.values(), strict=True)))
    assert same(quiet(f"--channel h.npz {MATRIX} --variable {names}"), H)


def test_columns_named_as_parts_need_no_flag_and_a_flag_is_never_ignored(given, quiet):
    columns(re=H.real, im=H.imag).to_csv("h.csv")
    assert same(quiet(f"--channel h.csv {MATRIX}"), H)
    assert quiet(f"--channel h.csv {MATRIX} --real").shape == (16, 12)
    columns(re=H.real, im=H.imag).drop(columns="ue5_im").to_csv("h.csv")
    assert "ue5_re have no second part" in given(f"--channel h.csv {MATRIX}")[1]
    FRAME.to_csv("h.csv")
    assert "--variable was not used" in given(f"--channel h.csv {MATRIX} --variable re+im")[1]


SIONNA = np.s_[:, None, None, :, :, None]
FLAT = PATHS / abs(PATHS) * 1e-6


@pytest.mark.parametrize(
    ("arrays", "flags"),
    [
        ({"chan": {"coeff": FLAT}}, "--layout quadriga"),
        ({"coeff": FLAT.swapaxes(0, 1)}, "--layout quadriga-uplink"),
        ({"coeff_re": FLAT.real, "coeff_im": FLAT.imag}, "--layout quadriga"),
        (
            {"c": [{"coeff": user[None]} for user in FLAT]},
            "--layout quadriga --variable c{:}.coeff",
        ),
        ({"cir": FLAT}, "--layout quadriga"),
        ({"h": FLAT, "delay": np.ones(12)}, "--layout quadriga"),
        ({"a": FLAT[SIONNA], "tau": np.ones((6, 1, 12))}, "--layout sionna"),
        ({"a": FLAT[SIONNA]}, "--layout sionna"),
    ],
)
def test_paths_are_named_and_are_summed_only_if_they_are_called_so(given, quiet, arrays, flags):
    scipy.io.savemat("h.mat", arrays)
    problem, said = given(f"--channel h.mat {flags}")
    assert same(problem.values, FLAT.swapaxes(0, 1)) and "holds paths" in said
    words = "--channel h.mat " + re.sub(r"--layout \S+", hint("--axes", said), flags)
    assert same(quiet(words), FLAT.sum(2).T)
    assert same(quiet(words.replace("path", "frequency")), FLAT.swapaxes(0, 1))


@pytest.mark.parametrize("paths", [FLAT, FLAT.swapaxes(0, 1)], ids=["refused", "guessed"])
def test_paths_with_no_flag_are_not_advised_to_be_snapshots(given, quiet, paths):
    np.savez("h.npz", coeff=paths)
    axes = re.search(r"--axes \w+,\w+,\w+", given("--channel h.npz")[1])[0]
    assert same(quiet(f"--channel h.npz {axes}"), FLAT.sum(2).T)


def test_neither_decaying_values_nor_a_single_path_give_a_warning(quiet):
    np.savez("h.npz", h=PATHS)
    assert same(quiet("--channel h.npz --layout quadriga"), PATHS.swapaxes(0, 1))
    np.savez("h.npz", coeff=PATHS[:, :, None])
    assert same(quiet("--channel h.npz --layout quadriga"), PATHS.swapaxes(0, 1))


def test_an_axis_that_the_file_calls_paths(h5py, given, quiet):
    padded = np.where(np.arange(12) < 9, PATHS, np.nan)
    with h5py.File("h.h5", "w") as file:
        file.create_dataset("h", data=padded).attrs["axes"] = ["user", "antenna", "tap"]
    assert same(quiet("--channel h.h5"), PATHS[..., :9].sum(2).T)
    said = given("--channel h.h5 --layout quadriga --pick frequency=:9")[1]
    assert hint("--axes", said) == "--axes user,antenna,path"


def test_what_is_stated_is_not_doubted(quiet):
    np.save("h.npy", broadside := 10 + 2 * fading(16, 6))
    assert same(quiet(f"--channel h.npy {MATRIX}", "--snr-db 20"), broadside)
    np.savez("h.npz", cir=PATHS, tau=np.arange(12))
    assert same(quiet("--channel h.npz --axes user,antenna,time"), PATHS.swapaxes(0, 1))
    pd.Series(-LOSS, name="path_loss").to_csv("g.csv")
    assert same(quiet("--gains g.csv --unit db"), GAINS)


@pytest.mark.parametrize(("name", "paths"), [("cfr", 12), ("cfr", 20), ("h", 12)])
def test_tones_beside_their_delays_are_quiet(quiet, name, paths):
    np.savez("h.npz", **{name: TONES}, tau=np.ones((6, paths)))
    assert same(quiet("--channel h.npz --layout quadriga"), TONES.swapaxes(0, 1))


@pytest.mark.parametrize(
    ("array", "layout"),
    [
        (H[None, :, :, None, None, None], "sionna"),
        (H.T[:, None, None, :, None, None], "sionna-uplink"),
    ],
)
def test_a_link_that_runs_the_other_way(given, quiet, array, layout):
    np.save("h.npy", array)
    said = given(f"--channel h.npy --layout {layout}")[1]
    assert "--axes" not in said
    assert same(quiet(f"--channel h.npy {hint('--layout', said)}"), H)


def test_users_with_two_antennas_on_the_uplink(given, quiet):
    np.save("h.npy", np.stack([H, 2 * H], -1)[None])
    layout = hint("--layout", given("--channel h.npy --layout sionna")[1])
    said = given(f"--channel h.npy {layout}")[1]
    assert same(quiet(f"--channel h.npy {layout} {hint('--pick', said)}"), H)
    assert same(quiet(f"--channel h.npy {hint('--axes', said)}"), np.kron(H, [1, 2]))


def test_two_base_stations(given, quiet):
    np.save("h.npy", H.T.reshape(6, 1, 2, 8))
    said = given("--channel h.npy --layout sionna")[1]
    assert same(quiet(f"--channel h.npy --layout sionna {hint('--pick', said)}"), H[:8])
    assert same(quiet(f"--channel h.npy {hint('--axes', said)}"), H)


def test_only_the_users_that_exist_count_towards_the_limit(given, quiet):
    padded = np.random.default_rng(2).normal(size=(3, 800, 8, 2)) @ [1e-5, 1e-5j]
    padded[:, 100:] = np.nan
    np.save("h.npy", padded)
    words = "--channel h.npy --axes user,user,antenna"
    assert same(quiet(f"{words} --drop-missing"), padded[:, :100].reshape(300, 8).T)
    pick = hint("--pick", given(words)[1])
    assert re.search(r"109 and [\d,]+ more.*--drop-missing", given(f"{words} {pick}")[1])
    assert quiet(f"{words} {pick} --drop-missing").shape == (8, 300)
    np.savetxt("g.txt", abs(padded[..., 0].ravel()) ** 2)
    assert quiet("--gains g.txt --drop-missing").shape == (300,)


@pytest.mark.parametrize(
    ("shape", "axes", "kept"),
    [
        ((2100, 2), "antenna,user", (2048, 2)),
        ((50, 60, 2), "user,user,antenna", (2, 2000)),
        ((2100, 2), "user,antenna", (2, 2048)),
    ],
)
def test_the_part_that_is_suggested_fits(given, quiet, shape, axes, kept):
    np.save("h.npy", np.full(shape, 1e-5j))
    words = f"--channel h.npy --axes {axes}"
    assert quiet(f"{words} {hint('--pick', given(words)[1])}").shape == kept


def test_the_part_of_a_huge_array_that_is_suggested_fits(given, quiet, monkeypatch):
    monkeypatch.setattr("mimo_ee.files.formats.MAX_VALUES", 500)
    np.save("h.npy", TONES)
    words = "--channel h.npy --axes user,antenna,snapshot"
    assert quiet(f"{words} {hint('--pick', given(words)[1])}").shape == (16, 6, 5)


@pytest.mark.parametrize(
    ("array", "flags", "wanted"),
    [
        (H, "", H),
        (TONES, "--antenna-axis 1", TONES.swapaxes(0, 1)),
        (np.stack([H.real, H.imag]), "", H),
    ],
)
def test_a_guess_is_settled_by_adding_its_flag(given, quiet, array, flags, wanted):
    np.save("h.npy", array)
    words = f"--channel h.npy {flags}"
    assert same(quiet(f"{words} {hint('--axes', given(words)[1])}"), wanted)


def test_the_unit_that_is_suggested_gives_the_gains(given, quiet):
    pd.Series(-LOSS, name="gain_db").to_csv("g.csv")
    unit = hint("give --unit", given("--gains g.csv")[1]).removeprefix("give ")
    assert same(quiet(f"--gains g.csv {unit}"), GAINS)
    assert "check --unit" in given("--gains g.csv --unit path-loss-db")[1]


def test_the_other_hints_for_gains(given, quiet):
    Path("g.csv").write_text("RSRP\n-68\n-75", "utf-8")
    assert "--unit dbm with --reference-dbm" in given("--gains g.csv")[1]
    assert same(quiet("--gains g.csv --unit dbm --reference-dbm 20"), GAINS[:2])
    Path("g.csv").write_text("1,88\n2,95", "utf-8")
    assert "--decimal point" in given("--gains g.csv --unit path-loss-db")[1]
    assert same(quiet("--gains g.csv --unit path-loss-db --decimal point"), GAINS[:2])
    np.savetxt("g.txt", [1e-9] * 2100)
    assert quiet(f"--gains g.txt {hint('--pick', given('--gains g.txt')[1])}").size == 2048
    np.save("h.npy", H)
    assert "try --channel" in given("--gains h.npy")[1]
    assert "give --tx-power-dbm" in given(f"--channel h.npy {MATRIX}", "")[1]
    assert same(quiet(f"--channel h.npy {MATRIX}"), H)
    np.save("h.npy", 1e5 * H)
    assert "--snr-db alone" in given(f"--channel h.npy {MATRIX}")[1]
    assert same(quiet(f"--channel h.npy {MATRIX}", "--snr-db 16"), 1e5 * H)


def stacked(head, line):
    """Two tables of three users each, which are LOSS when they are joined."""
    users = [line.format(k=k, loss=loss, m=k + 0.5) for k, loss in enumerate(LOSS)]
    return "\n".join([*head, *users[:3], "", *head, *users[3:]])


@pytest.mark.parametrize("drop", ["", "--drop-missing"])
@pytest.mark.parametrize(
    ("head", "line", "column"),
    [
        (["d,PL"], "{m},{loss}", "--column PL"),
        (["d,PL"], "{m},{loss}", "--column 2"),
        (["Survey", "d;PL", "m;dB"], "{m};{loss}", "--column PL"),
        (["user,loss"], "ue{k},{loss}", ""),
        (["loss"], "{loss}", ""),
    ],
)
def test_two_tables_one_above_the_other(given, quiet, head, line, column, drop):
    Path("g.csv").write_text(stacked(head, line), "utf-8")
    words = f"--gains g.csv --unit path-loss-db {column} {drop}"
    said, header = given(words)[1], min(len(head), 2)
    assert (
        f"line {header} is the header, and it comes again on line {header + len(head) + 4}" in said
    )
    first, both = re.findall(r"--skip-rows [\d,-]*\d", said)
    assert "--drop-missing" not in said
    assert same(quiet(f"{words} {first}"), GAINS[:3])
    assert same(quiet(f"{words} --pick user=0:3"), GAINS[:3])
    assert same(quiet(f"{words} {both}"), GAINS)


def test_a_lone_word_that_comes_again_may_be_a_header_or_a_missing_value(given, quiet):
    Path("g.csv").write_text(stacked(["PL"], "{loss}"), "utf-8")
    words = "--gains g.csv --unit path-loss-db"
    said = given(f"{words} --column PL")[1]
    assert same(quiet(f"{words} --column PL {hint('--skip-rows', said)}"), GAINS[:3])
    assert same(quiet(f"{words} {re.search('--header none --drop-missing', said)[0]}"), GAINS)


def test_three_channels_one_above_the_other(given, quiet):
    Path("h.csv").write_text(
        "".join(FRAME[k : k + 6].to_csv(lineterminator="\n") for k in (0, 6, 12)), "utf-8"
    )
    said = given(f"--channel h.csv {MATRIX}")[1]
    assert "comes again on lines 8, 15" in said
    first, every = re.findall(r"--skip-rows [\d,-]*\d", said)
    assert same(quiet(f"--channel h.csv {MATRIX} {first}"), H[:6])
    assert same(quiet(f"--channel h.csv {MATRIX} {every}"), H)


@pytest.mark.parametrize(
    ("words", "cell"),
    [
        ("--gains long.csv", 1e-9),
        ("--gains long.xlsx", 1e-9),
        ("--gains long.npy", 1e-9),
        ("--axes user,antenna --channel long.csv", "1e-5j,2e-5j"),
    ],
)
def test_far_too_many_rows_are_refused_before_their_cells_are_read(
    given, quiet, monkeypatch, words, cell
):
    monkeypatch.setattr("mimo_ee.files.length._FAR_MORE", 2100)
    name, column = words.split()[-1], pd.Series([cell] * 2200)
    if name.endswith(".xlsx"):
        column.to_excel(name, header=False, index=False)
    elif name.endswith(".npy"):
        np.save(name, column)
    else:
        Path(name).write_text(f"{cell}\n" * 2200, "utf-8")
    with monkeypatch.context() as patch:
        patch.delattr("mimo_ee.files.text.split")
        patch.delattr("mimo_ee.files.rows.table")
        said = given(words)[1]
    assert "over 2,100 rows" in said
    assert quiet(f"{words} {hint('--pick', said)}").shape[-1] == 2048
    if not name.endswith(".npy"):
        assert quiet(f"{words} --skip-rows 6-2200").shape[-1] == 5


def test_far_too_many_users_across_a_line(given, quiet):
    np.savetxt("g.txt", np.full((1, 9000), 1e-9))
    said = given("--gains g.txt")[1]
    assert "over 8,192 values in a row" in said
    assert quiet(f"--gains g.txt {hint('--pick', said)}").size == 2048
    assert quiet("--gains g.txt --column 9000") == 1e-9


def test_comments_and_snapshots_do_not_count_as_too_many_rows(quiet, monkeypatch):
    monkeypatch.setattr("mimo_ee.files.length._FAR_MORE", 10)
    np.savetxt("g.txt", GAINS, header="note 1 of many\n" * 20)
    assert same(quiet("--gains g.txt"), GAINS)
    np.savetxt("h.txt", H)
    assert same(quiet("--channel h.txt --axes snapshot,antenna"), H.T)


def test_many_rows_to_leave_out_are_given_as_ranges(given, quiet):
    np.savetxt("g.txt", [*LOSS, *[0] * 20, *LOSS, 0, *np.tile(LOSS, 4)])
    said = given(words := "--gains g.txt --unit path-loss-db")[1]
    assert said.startswith("lines 7-26, 33:") and "--skip-rows 7-26,33 " in said
    assert same(quiet(f"{words} {hint('--skip-rows', said)}"), np.tile(GAINS, 6))
