"""The homework, done in a kernel and by its equations; its key; and the marking of hand-ins."""

import codecs
import csv
import io
import json
import re
import sys
from copy import deepcopy
from functools import cache

import nbformat
import numpy as np
import pytest
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_notebook
from scipy import stats

from booktools import ROOT, homework, key, marking, students
from mimo_ee import Cell, System, solve
from mimo_ee.exercises.homework import HEADING, NUMBERS, TEXTS, Code, Sheet

RELEASED_KEY = """\
Seed 1001
  1. 41.84 dB; 8.954 and 0.04599 bit/s/Hz
  2. 509 Mbit/s, 36.76 W, 13.84 Mbit/J; 20 antennas
  3. 38.34% at 0 dB, 10.32% at 40 dB
  4. 15.91 Mbit/J in 60 evaluations; 20.61 Mbit/J in 260 evaluations; 24.45 Mbit/J in 2,623 \
evaluations
  5. 24.55 Mbit/J, 15 × 10 with 15 chains; 29.98 Mbit/J, 39 × 22 with no limit; short by 35.19%, \
16.02%, 0.39%
  6. 0.768 [0.6691, 0.867] Mbit/J, 15.6%
"""
WORKING = {
    1: """\
def zf_rate(snr_db, antennas, users, gain):
    return np.log2(1 + 10 ** (snr_db / 10) * (antennas - users) * gain)

spread = 10 * np.log10(gains.max() / gains.min())""",
    2: """\
%config InlineBackend.figure_format = "png"
from mimo_ee.model.power import total_power

def bits_and_watts(m):
    rate = 20e6 * (1 - 16 / 1800) * zf_rate(20, m, 8, gains[:8]).sum()
    return rate / 1e6, total_power(system, m, 8, rate)

rate, watts = bits_and_watts(15)
scan = {m: np.divide(*bits_and_watts(m)) for m in range(9, 61)}""",
    3: """\
lost = {}
for db in (0, 40):
    both = [System(rf_chains=15, snr_db=db, csi=csi) for csi in ("perfect", "imperfect")]
    known, guessed = (energy_efficiency(s, gains, range(8), active_antennas=15) for s in both)
    lost[db] = 100 * (known - guessed) / known""",
    4: """\
runs = [solve(system, gains, seed=seed, population=n, max_iterations=60) for n in (1, 8, 128)]""",
    5: """\
def best(chains):
    station, order = System(rf_chains=chains, snr_db=20), np.argsort(-gains)
    counts = [(m, k) for m in range(2, (chains or 60) + 1) for k in range(1, min(m, 51))]
    return max((energy_efficiency(station, gains, order[:k], m), m, k) for m, k in counts)

few, many = best(15), best(None)
gaps = [100 * (few[0] - run.ee) / few[0] for run in runs]""",
    6: """\
table = sweep(snr_db=0, rf_chains=[15, 60], method="exact", realizations=100, seed=seed,
              baseline={"rf_chains": 60}, jobs=1).set_index("rf_chains")
loss = -table.loc[[15], ["diff_mean", "diff_high", "diff_low"]] / 1e6""",
}
EXPRESSIONS = {
    1: ["spread", "zf_rate(20, 15, 8, gains.max())", "zf_rate(20, 15, 8, np.sort(gains)[:1])"],
    2: ["rate", "watts", "rate / watts", "max(scan, key=scan.get)"],
    3: ["lost[0]", "10.3"],
    4: [f"runs[{i}].{what}" for what in ("ee / 1e6", "evaluations") for i in range(3)],
    5: [
        *("few[0] / 1e6", "few[1]", "few[2]", "many[0] / 1e6", "many[1]", "many[2]"),
        *("gaps[0]", "gaps[1]", "gaps[2]"),
    ],
    6: [
        "loss.diff_mean",
        "loss.diff_high",
        "loss.diff_low",
        "loss.diff_mean * 1e8 / table.ee_mean[60]",
    ],
}
ALL_PLACES = [place for places in NUMBERS.values() for place in places]


@cache
def by_the_equations(seed, rounded=float):
    """Each answer from the paper's equations and Table I. `rounded` is used at every step."""

    def bits_and_watts(db, m, served, estimated=False):
        snr, k, m = 10 ** (db / 10), len(served), np.asarray(m)
        error = served / (k * snr * served + 1) * estimated  # (23)
        sinr = np.multiply.outer(m - k, served - error)
        up, down = sinr / (error.sum() + 1 / snr), sinr / (k * error + 1 / snr)  # (27), (31)
        rate = 20e6 * np.sum(
            (0.4 - k / 1800) * np.log2(1 + up) + (0.6 - k / 1800) * np.log2(1 + down), axis=-1
        )
        frames, station = 20e6 / 1800, 12.8e9
        c = k * snr * 10**-12.6 * (1 / 0.3 + 1 / 0.39) + 20 + 0.1 * k
        c += 2 * frames * k**2 * (m / station + 2 / 5e9) + frames * k**3 / (3 * station)
        d = 1 + frames * (2 * k * (1800 - 2 * k) + 3 * k**2 + k) / station
        return rate / 1e6, c + d * m + 1.15e-9 * rate

    def ee(*arguments):
        return np.divide(*bits_and_watts(*arguments))

    def optimum(db, gains, chains):
        found, strongest = [], np.sort(gains)[::-1]
        for k in range(1, min(chains, 51)):
            values = ee(db, range(k + 1, chains + 1), strongest[:k])
            found.append((values.max(), k + 1 + values.argmax(), k))
        return max(found)

    gains = Cell(users=50).draw_gains(seed)
    ends = np.array([gains.max(), gains.min()])
    values = [10 * np.log10(ends[0] / ends[1]), *np.log2(1 + 700 * ends)]
    rate, watts = map(rounded, bits_and_watts(20, 15, gains[:8]))
    values += [rate, watts, rate / watts, 9 + ee(20, range(9, 61), gains[:8]).argmax()]
    for db in (0, 40):
        known, estimated = (rounded(ee(db, 15, gains[:8], guess)) for guess in (False, True))
        values.append(100 * (known - estimated) / known)
    system = System(rf_chains=15)
    runs = [solve(system, gains, seed=seed, population=n, max_iterations=60) for n in (1, 8, 128)]
    reached = [rounded(ee(20, len(run.antennas), gains[run.users])) for run in runs]
    values += [*reached, *(run.evaluations for run in runs)]
    values += [*optimum(20, gains, 15), *optimum(20, gains, 60)]
    best = rounded(values[-6])
    values += [100 * (best - one) / best for one in reached]

    if rounded is float:
        streams = (np.random.SeedSequence(seed, spawn_key=(i, 0)) for i in range(100))
        drops = [Cell().draw_gains(np.random.default_rng(stream)) for stream in streams]
        few, many = (np.array([optimum(0, one, n)[0] for one in drops]) for n in (15, 60))
        loss, base = np.mean(many - few), many.mean()
        low, high = stats.ttest_rel(many, few).confidence_interval()
    else:  # The question gives this sweep, and the other branch checks it.
        table = key.numbers(seed)
        loss, low, high = (table[place] for place in NUMBERS[6][:3])
        loss, base = rounded(loss), rounded(table["mean_unlimited"])
    values += [loss, low, high, 100 * loss / base]
    return dict(zip(ALL_PLACES, map(rounded, values), strict=True))


def three_digits(value):
    return float(f"{value:.3g}")


def filled(seed=1001, name="Student", text="Because.", **values):
    """The homework with these answers typed in, and never run."""
    notebook = homework.notebook()
    for cell in notebook.cells:
        if cell.cell_type == "code":
            source = cell.source.replace('name=""', f"name={name!r}")
            source = source.replace("seed=0", f"seed={seed}").replace('"""\n\n', f'"""\n{text}\n')
            cell.source = re.sub(
                r"(\w+)=\.\.\.", lambda found: f"{found[1]}={values.get(found[1], '...')}", source
            )
    return notebook


def right(seed=1001, **changes):
    return filled(seed, **by_the_equations(seed, three_digits) | changes)


def cell_with(notebook, text):
    return next(c for c in notebook.cells if c.cell_type == "code" and text in c.source)


def edited(notebook, old, new):
    notebook = deepcopy(notebook)
    cell = cell_with(notebook, old)
    cell.source = cell.source.replace(old, new)
    return notebook


def printed(cell):
    return "".join(output.get("text", "") for output in cell.outputs)


def hand_in(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        raw = content if isinstance(content, bytes) else json.dumps(content).encode()
        (folder / name).write_bytes(raw)
    return marking.mark(folder)


def rows(path, encoding="utf-8-sig", delimiter=","):
    with path.open(encoding=encoding, newline="") as file:
        return list(csv.DictReader(file, delimiter=delimiter))


@pytest.fixture
def marked(tmp_path):
    def row(notebook):
        hand_in(tmp_path, {"homework.ipynb": notebook})
        (only,) = rows(tmp_path / "marks.csv")
        return only

    return row


@pytest.fixture(scope="module")
def ran(tmp_path_factory):
    """In one kernel, in an empty folder: the blank homework, the finished one, and some slips."""
    expressions = [text for question in EXPRESSIONS.values() for text in question]
    done = filled(**dict(zip(ALL_PLACES, expressions, strict=True)))
    for working in WORKING.values():
        cell_with(done, "# Your working").source = working
    slips = [
        "for seed in range(3): gains.sort()",
        'sheet.answer(1, gain_gap_db="3 dB", strongest_bit_s_hz=gains, weakest=1)',
        "sheet.check()",
    ]
    notebooks = homework.notebook(), done, new_notebook(cells=list(map(new_code_cell, slips)))
    folder = tmp_path_factory.mktemp("empty")
    together = new_notebook()
    together.cells = [cell for notebook in notebooks for cell in notebook.cells]
    NotebookClient(together, resources={"metadata": {"path": folder}}).execute()
    assert not list(folder.iterdir())
    return notebooks


def test_the_key_prints_what_it_was_released_with(monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["key.py", "1001"])
    marking.main()
    assert capsys.readouterr().out.startswith(RELEASED_KEY)


@pytest.mark.parametrize("seed", [7, 20261234])
def test_the_key_agrees_with_the_equations(seed):
    ours = {place: key.numbers(seed)[place] for place in ALL_PLACES}
    assert ours == pytest.approx(by_the_equations(seed), rel=1e-9, abs=1e-9)


def test_three_digits_at_every_step_earn_full_marks_for_forty_seeds(tmp_path):
    hand_in(tmp_path, {f"{seed}.ipynb": right(seed) for seed in range(1001, 1041)})
    found = [
        (row["numbers total"], row["flags"], *(row[f"q{n} wrong"] for n in NUMBERS))
        for row in rows(tmp_path / "marks.csv")
    ]
    assert found == [("12", *[""] * 7)] * 40


@pytest.mark.parametrize("place", ALL_PLACES)
def test_each_wrong_number_is_charged(marked, place):
    value = by_the_equations(1001, three_digits)[place]
    row = marked(right(**{place: 1.03 * value + place.endswith("percent")}))
    (question,) = (n for n in NUMBERS if place in NUMBERS[n])
    assert float(row[f"q{question} numbers"]) == round(2 - 2 / len(NUMBERS[question]), 1)
    assert re.fullmatch(rf"{place} is [\d.]+, not [\d.]+", row[f"q{question} wrong"])


def test_an_error_is_charged_once(marked):
    in_bits = {"sum_rate_mbit_s": 5.09e8, "ee_mbit_j": 1.38e7}
    signs = {"loss_mbit_j": -0.768, "loss_low_mbit_j": -0.867, "loss_high_mbit_j": -0.669}
    row = marked(right(**in_bits, **signs, limited_ee_mbit_j=0, gap_1_percent=1e308))
    assert [row[f"q{n} numbers"] for n in (2, 5, 6)] == ["1.5", "1.6", "1.5"]
    assert "carries an error forward" in row["q2 wrong"]


def test_the_page_has_every_place_and_its_notebook_stands_alone():
    notebook = students.copies()["homework.ipynb"]
    nbformat.validate(notebook)
    code = [Code(cell.source) for cell in notebook.cells if cell.cell_type == "code"]
    places = {entry.question: set(entry.typed) for cell in code for entry in cell.entries()}
    assert places == {HEADING: {"name", "seed"}} | {n: {*NUMBERS[n], *TEXTS[n]} for n in NUMBERS}
    text = "\n".join(cell.source for cell in notebook.cells)
    assert "earlier" not in text
    cited = re.findall(r"#eq-(\d+)", (ROOT / "book/homework.md").read_text("utf-8"))
    assert set(cited) == set(re.findall(r"\\tag\{(\d+)\}", text))


def test_the_notebook_says_what_is_missing(ran):
    blank, done, slips = ran
    last = printed(blank.cells[-1])
    assert "seed is still 0" in last and "name is still empty" in last
    assert all(place in last for place in [*ALL_PLACES, "criterion", "explanation"])
    assert printed(done.cells[-1]).startswith("Every place is filled")
    assert "Careful" not in json.dumps([blank, done])
    assert re.findall(r"`(\w+)` has changed", printed(slips.cells[1])) == ["seed", "gains"]
    assert printed(slips.cells[2]).splitlines() == [
        "Question 1. There is no place called weakest.",
        "Question 1. Still empty: weakest_bit_s_hz, explanation.",
        "Question 1. Not a number: gain_gap_db, strongest_bit_s_hz.",
    ]


@pytest.mark.parametrize("seed", [-1, 1.5, "abc", None, True])
def test_a_seed_is_a_whole_number(seed):
    with pytest.raises(ValueError, match="seed must be a whole number"):
        Sheet(seed=seed)


def test_the_finished_homework_earns_full_marks_however_it_was_saved(ran, marked):
    done = deepcopy(ran[1])
    row = marked(done)
    assert (row["name"], row["seed"], row["numbers total"]) == ("Student", "1001", "12")
    assert row["q6 explanation"] == "CRITERION: Because. EXPLANATION: Because."

    done.cells.reverse()
    done.cells += [deepcopy(cell_with(done, "power_w")), *homework.notebook().cells]
    for cell in done.cells:
        del cell["id"], cell["metadata"]
        cell.execution_count = None
        cell.source = cell.source.replace("\n", "\r\n").splitlines(keepends=True)
        for output in cell.get("outputs", []):
            output.text = output.get("text", "").splitlines(keepends=True)
    again = marked(done)
    assert (again["numbers total"], again["flags"]) == ("12", "")


@pytest.mark.parametrize(
    ("old", "new", "doubted", "words"),
    [
        ("power_w=watts", "power_w=2 * watts", [2], "stale, as its cell was edited"),
        ("percent=10.3", "percent=lost[40]", [3], "stale, as its cell was edited"),
        ("(antennas - users)", "antennas", [1, 2], "stale, as the code behind it"),
        ("max_iterations=60", "max_iterations=6", [4, 5], "stale, as the code behind it"),
        ("    lost[db] =", "lost[db] =", [3], "stale, as the code behind it"),
        ("seed=1001", "seed=1002", [1, 2, 3, 4, 5, 6], "stale, as it ran with the seed 1001"),
        ("percent=10.3", "percent=10.3 %", [3], "not valid Python"),
        ("power_w=", "power=", [2], "no place is called power"),
        ("sheet.answer(\n    4,", "print(", [4], "its cell is missing"),
        ("sheet.check()", "sheet.answer(2, power_w=40)", [2], "different values for power_w"),
        ("'Student'", "'Another'", [], ""),
        ("Because.", "On second thoughts.", [], ""),
        ("percent=10.3", "percent=10.32", [], ""),
        ("rate, watts = ", "# A remark\n\nprint(1)\nrate,watts=", [], ""),
        ("rate, watts = ", 'print(f"{dict(a=1)["a"]}")\nrate, watts = ', [], ""),
    ],
)
def test_an_edit_after_running_is_flagged_if_it_matters(ran, marked, old, new, doubted, words):
    row = marked(edited(ran[1], old, new))
    assert [row[f"q{n} numbers"] for n in NUMBERS] == ["" if n in doubted else "2" for n in NUMBERS]
    assert row["numbers total"] == ("" if doubted else "12")
    assert words in row["flags"] if doubted else not row["flags"]


def test_an_unsaved_answer_is_no_zero_and_no_code_is_run(ran, marked, tmp_path):
    trace = tmp_path / "ran"
    notebook = edited(ran[1], "=spread", f"=open({str(trace)!r}, 'w')")
    cell_with(notebook, "gain_gap_db").outputs = []
    cell_with(notebook, "power_w").outputs = [{"output_type": "error", "ename": "NameError"}]
    row = marked(notebook)
    assert [row[f"q{n} numbers"] for n in (1, 2, 3)] == ["", "", "2"]
    assert "1: unsaved" in row["flags"] and "2: unsaved, as its cell ended in NameE" in row["flags"]
    assert row["q1 explanation"] == "Because." and not trace.exists()


def test_an_empty_place_earns_nothing_and_says_so(marked):
    row = marked(right(gain_gap_db="...", strongest_bit_s_hz='"8.95 bits"', text=""))
    assert (row["q1 numbers"], row["q1 explanation"]) == ("0.7", "(empty)")
    assert "gain_gap_db is empty; strongest_bit_s_hz is not a number: 8.95 bits" in row["q1 wrong"]


def test_every_notebook_in_a_platforms_export_gets_a_row(ran, tmp_path):
    older = ["# 1. Near and far", "seed = 1002\ngains = Cell(users=50).draw_gains(seed)"]
    flagged = {
        "a_123_file/homework.ipynb": (right(1002), "shared with older.ipynb"),
        "older.ipynb": (new_notebook(cells=list(map(new_code_cell, older))), "by eye"),
        "blank.ipynb": (ran[0], "The name is missing. The seed is still 0."),
        "no seed.ipynb": (edited(right(), "seed=1001", "seed='mine'"), "The seed is missing"),
        "wrong seed.ipynb": (filled(5, gain_gap_db=1), "No number is right"),
        "chapter.ipynb": ((ROOT / "notebooks/index.ipynb").read_bytes(), "not the homework"),
        "empty.ipynb": (b"", "Unreadable: the file is empty"),
        "cut.IPYNB": (json.dumps(right()).encode()[:900], "Unreadable"),
        "picture.ipynb": (b"\x89PNG\xff", "Unreadable"),
        "list.ipynb": ({"cells": [1]}, "Unreadable"),
    }
    passed_over = [".ipynb_checkpoints/b-checkpoint.ipynb", "__MACOSX/._b.ipynb", "c.pdf"]
    files = {name: content for name, (content, _) in flagged.items()}
    report = hand_in(tmp_path, files | dict.fromkeys(["b.ipynb", *passed_over], right()))
    found = {row["file"]: row for row in rows(tmp_path / "marks.csv")}
    assert found.keys() == {*flagged, "b.ipynb"} and found["b.ipynb"]["flags"] == ""
    assert [name for name in flagged if flagged[name][1] not in found[name]["flags"]] == []
    totals = {name: row["numbers total"] for name, row in found.items() if row["numbers total"]}
    assert totals == {"a_123_file/homework.ipynb": "12", "b.ipynb": "12", "wrong seed.ipynb": "0"}
    assert "These are not notebooks, and have no row: c.pdf" in report


@pytest.mark.parametrize("start", "=+-@")
def test_text_stays_text_in_a_spreadsheet(tmp_path, start):
    text = f'{start}1, "é" \\beta'
    hand_in(tmp_path, {f"{start}ü.ipynb": right(name=f"\t{start}Ğ", text=f"  {text}")})
    content = (tmp_path / "marks.csv").read_bytes()
    assert content.startswith(codecs.BOM_UTF8) and b"\r\r" not in content
    (row,) = rows(tmp_path / "marks.csv")
    expected = [f"'{start}ü.ipynb", f"'{start}Ğ", f"'{text}"]
    assert [row["file"], row["name"], row["q1 explanation"]] == expected


@pytest.mark.parametrize(
    ("encoding", "delimiter", "dropped", "late_name", "goes_to"),
    [
        ("utf-8-sig", ",", None, "Ğ", "marks.csv"),
        ("utf-8", ";", None, "Ğ", "marks.csv"),
        ("cp1252", ";", None, "Late", "marks.csv"),
        ("cp1252", ",", None, "Ğ", "marks-2.csv"),
        ("utf-16", "\t", None, "Late", "marks-2.csv"),
        ("utf-8-sig", ",", "flags", "Late", "marks-2.csv"),
    ],
)
def test_a_late_hand_in_leaves_the_teachers_marks(
    tmp_path, encoding, delimiter, dropped, late_name, goes_to
):
    hand_in(tmp_path, {"é.ipynb": right()})
    (row,) = rows(marks := tmp_path / "marks.csv")
    row = {"remarks": "Très bien"} | row | {"q1 numbers": "1", "q1 reasoning": "2"}
    row.pop(dropped, None)
    csv.writer(text := io.StringIO(), delimiter=delimiter).writerows([row, row.values()])
    marks.write_bytes(before := text.getvalue().rstrip().encode(encoding))

    assert "No hand-in is new or has changed." in marking.mark(tmp_path)
    assert marks.read_bytes() == before
    for _ in range(2):
        hand_in(tmp_path, {"late.ipynb": right(1002, name=late_name, gain_gap_db=0)})
    if goes_to == "marks.csv":
        assert marks.read_bytes().startswith(before)
        kept, late = rows(marks, encoding, delimiter)
        assert kept == row and late["q1 numbers"] == ("1,3" if delimiter == ";" else "1.3")
    else:
        assert marks.read_bytes() == before
        (late,) = rows(tmp_path / goes_to)
    assert late["name"] == late_name


def test_a_second_try_replaces_a_row_only_until_the_teacher_edits(marked, tmp_path):
    assert marked(right(power_w=1))["numbers total"] == "11.5"
    assert marked(right())["numbers total"] == "12"
    marks = tmp_path / "marks.csv"
    marks.write_bytes(marks.read_bytes().replace(b",12,", b",11,"))
    hand_in(tmp_path, {"homework.ipynb": right(power_w=2)})
    assert [row["numbers total"] for row in rows(marks)] == ["11", "11.5"]


@pytest.mark.parametrize(
    ("words", "error"),
    [
        ([], "either some seeds or --mark"),
        (["-1"], "must not be negative"),
        (["--mark", "absent"], "absent is not a folder"),
        (["--mark", "."], "there is no .ipynb file"),
    ],
)
def test_the_command_names_a_fault(monkeypatch, capsys, tmp_path, words, error):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", ["key.py", *words])
    with pytest.raises(SystemExit):
        marking.main()
    assert error in capsys.readouterr().err and not list(tmp_path.iterdir())
