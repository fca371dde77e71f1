"""A student's work: the homework done in code and by its equations, and handed in."""

import csv
import json
import re
from copy import deepcopy
from functools import cache
from pathlib import Path

import numpy as np
from scipy import stats

from booktools import homework, key, marking
from mimo_ee import Cell, System, solve
from mimo_ee.exercises.homework import NUMBERS

OLD_HAND_IN = Path(__file__).with_name("released") / "homework.ipynb.txt"
"""From 0.3.0. Its stamp is of its bytes, so its name keeps the formatter away."""
OLD_MARKS = OLD_HAND_IN.with_name("marks.csv")
"""What 0.3.0 gave it, and one mark that a teacher has added."""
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
runs = [
    solve(System(rf_chains=15, snr_db=20), gains, seed=seed, population=n, max_iterations=60)
    for n in (1, 8, 128)
]""",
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
def by_the_equations(seed, rounded=float, downlink=31):
    """Each answer from the paper's equations and Table I. `rounded` is used at every step."""

    def bits_and_watts(db, m, served, estimated=False):
        snr, k, m = 10 ** (db / 10), len(served), np.asarray(m)
        error = served / (k * snr * served + 1) * estimated  # (23)
        sinr = np.multiply.outer(m - k, served - error)
        up, down = sinr / (error.sum() + 1 / snr), sinr / (k * error + 1 / snr)  # (27), (31)
        down = {27: up, 31: down}[downlink]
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


def finished():
    """The homework with its working, and an expression for nearly every answer. Not yet run."""
    expressions = [text for question in EXPRESSIONS.values() for text in question]
    notebook = filled(**dict(zip(ALL_PLACES, expressions, strict=True)))
    for working in WORKING.values():
        cell_with(notebook, "# Your working").source = working
    return notebook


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
