"""Measure the solvers side by side, and rewrite the tables of the book's performance page."""

import os

os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", MKL_NUM_THREADS="1")

import argparse
import contextlib
import platform
import re
import shutil
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import asdict, replace
from functools import partial
from importlib.metadata import version
from itertools import product
from pathlib import Path

import baseline
import numpy as np
import own
import psutil
from distributed import LocalCluster
from page import rewrite, table
from peers import PEERS
from rivals import genetic, swap_search

from mimo_ee import Cell, System, solve, sweep
from mimo_ee.matrix.methods import count_only
from mimo_ee.matrix.objective import ChannelObjective
from mimo_ee.model.allocation import ALLOCATIONS
from mimo_ee.study import bjornson
from mimo_ee.study.comparison import drawn_channel

DROPS, CHANNELS, REPEATS, RUNS, SWEPT = 25, 12, 10, 200, 1000
Job = Callable[[], float]


def race(rounds: Sequence[dict[str, Job]], quick: Sequence[str]) -> tuple[dict, dict]:
    """Mean CPU seconds and results by name. Jobs take turns, so that drift hits all alike."""
    for job in rounds[0].values():
        job()
    seconds, results = defaultdict(float), defaultdict(list)
    for jobs in rounds:
        for name, job in jobs.items():
            repeats, start = REPEATS if name in quick else 1, time.process_time()
            results[name].append(np.mean([job() for _ in range(repeats)]))
            seconds[name] += (time.process_time() - start) / repeats / len(rounds)
    return seconds, {name: np.mean(values) for name, values in results.items()}


def gap(found: float, optimum: float) -> str:
    return f"{round(1 - found / optimum, 12) + 0.0:.3%}"


def ee(*arguments: object, **options: object) -> float:
    return solve(*arguments, **options).ee


def solvers() -> str:
    ours, columns, leads = "Algorithm 2, compiled", [], []
    for rf in (15, 60):
        system, rounds = System(rf_chains=rf, csi="imperfect"), []
        for drop in range(DROPS):
            gains, rng = Cell().draw_gains(drop), np.random.default_rng(drop)
            enough = 0.999 * ee(system, gains, "exact")
            rival = partial(genetic, system, gains, enough, drop)
            rounds.append(
                {
                    ours: partial(ee, system, gains, seed=rng),
                    **{name: partial(run, gains, rf, enough, drop) for name, run in PEERS.items()},
                    "Algorithm 2, NumPy baseline": partial(baseline.algorithm2, gains, rf, rng),
                    "Algorithm 2, NumPy teaching version": partial(
                        ee, system, gains, seed=rng, backend="numpy"
                    ),
                    "pymoo GA": partial(rival, unique=True),
                    "pymoo GA, duplicates kept": partial(rival, unique=False),
                    "Exact": partial(ee, system, gains, "exact"),
                }
            )
        seconds, means = race(rounds, [ours, "Exact"])
        fastest = min((*PEERS, "pymoo GA", "pymoo GA, duplicates kept"), key=seconds.get)
        ratio = seconds[fastest] / seconds[ours]
        leads.append(f"**{ratio:.0f}×** as long with {rf} RF chains ({fastest})")
        columns.append([f"{1e3 * seconds[name]:.3g}" for name in means])
        columns.append([f"{seconds[name] / seconds[ours]:.3g}×" for name in means])
        columns.append([gap(means[name], means["Exact"]) for name in means])
    header = ["Solver", "RF 15: ms", "Relative", "Gap", "RF 60: ms", "Relative", "Gap"]
    lead = f"Against our Algorithm 2, the fastest peer takes {', and '.join(leads)}."
    return lead + "\n\n" + table(header, list(zip(means, *columns, strict=True)))


def hooks() -> str:
    rows, drops = [], Cell().draw_drops(DROPS)
    for method, rf in product(("algorithm2", "exact"), (15, 60)):
        plain = System(rf_chains=rf, csi="imperfect")
        systems = {"plain": plain, "own": replace(plain, extra_power_w=own.panels)}
        rounds = [
            {name: partial(ee, system, gains, method) for name, system in systems.items()}
            for gains in drops
        ]
        rows.append((f"`{method}`, RF {rf}, with `extra_power_w`", race(rounds, systems)[0]))
    for name, method in {"greedy": own.greedy, "strongest first": own.strongest_first}.items():
        jobs = {"plain": own.in_a_loop, "own": own.in_a_sweep}
        count = DROPS if method is own.greedy else RUNS
        rounds = [{name: partial(job, method, count) for name, job in jobs.items()}] * 5
        seconds, means = race(rounds, [])
        assert np.isclose(means["plain"], means["own"], rtol=1e-12)
        each = {job: total / count for job, total in seconds.items()}
        rows.append((f"A sweep of {name}, RF 15, against a plain loop", each))
    cells = [
        [name, f"{1e3 * s['plain']:.3g}", f"{1e3 * s['own']:.3g}", f"{s['own'] / s['plain']:.2f}×"]
        for name, s in rows
    ]
    return table(["Case", "Without: ms a drop", "With: ms a drop", "Ratio"], cells)


def cpu_seconds(command: Sequence[str], **variables: str) -> float:
    before = os.times()
    subprocess.run(command, env=os.environ | variables, capture_output=True, check=True)
    after = os.times()
    return sum(after[2:4]) - sum(before[2:4])  # The children's user and system time


def startup() -> str:
    command = shutil.which("mimo-ee", path=Path(sys.executable).parent)
    solving = [command, "solve", "--rf-chains", "15"]
    imports = {"NumPy": "import numpy", "NumPy and Numba": "import numpy, numba"}
    jobs = {name: [sys.executable, "-c", code] for name, code in imports.items()}
    jobs |= {"`mimo-ee --help`": [command, "--help"], "`mimo-ee solve`": solving}
    with tempfile.TemporaryDirectory() as empty:
        cpu_seconds([command, "--help"])  # Python compiles its own bytecode.
        first = cpu_seconds(solving, NUMBA_CACHE_DIR=empty)
        turns = [
            [cpu_seconds(job, NUMBA_CACHE_DIR=empty) for job in jobs.values()]
            for _ in range(REPEATS)
        ]
    seconds = dict(zip(jobs, np.mean(turns, axis=0), strict=True))
    seconds["The first `mimo-ee solve`"] = first
    rows = []
    for name in list(seconds)[len(imports) :]:
        base = "NumPy" if "--help" in name else "NumPy and Numba"
        ratio = f"{seconds[name] / seconds[base]:.1f}×"
        rows.append([name, f"{seconds[name]:.2f}", f"{base}: {seconds[base]:.2f} s", ratio])
    return table(["Command", "Seconds", "Against importing", "Ratio"], rows)


def study() -> str:
    large = {**asdict(bjornson.SYSTEM), **asdict(bjornson.CELL), "snr_db": bjornson.snr_db(1.0)}
    points = {f"60 × 50, RF {rf}": {"rf_chains": rf} for rf in (5, 15, 60)}
    points["60 × 50, RF 60, MRC/MRT"] = {"uplink": "mrc", "downlink": "mrt"}
    for allocation in ALLOCATIONS:
        points[f"220 × 150, `{allocation}`"] = large | {"allocation": allocation}
    rows = []
    for name, point in points.items():
        rows.append([name])
        for csi in ("perfect", "imperfect"):
            run = partial(sweep, **point | {"csi": csi}, realizations=RUNS, jobs=1, progress=False)
            with tempfile.TemporaryDirectory() as os.environ["MIMO_EE_CACHE"]:
                run(realizations=1, seed=1)  # Loads the compiled code.
                start = time.process_time()
                found = run().ee_mean[0]
                seconds = time.process_time() - start
                proven = point.get("allocation", "equal") == "equal"
                shortfall = gap(found, run(method="exact").upper_bound[0]) if proven else "–"
            rows[-1] += [f"{1e3 * seconds / RUNS:.2g}", shortfall]
    return table(["Point", "Perfect CSI: ms", "Gap", "Imperfect CSI: ms", "Gap"], rows)


def scaling() -> str:
    rows = []
    for factor in (1, 10):
        system = System(antennas=60 * factor, csi="imperfect")
        drops = [Cell(users=50 * factor).draw_gains(drop) for drop in range(DROPS)]
        start = time.process_time()
        results = [solve(system, gains) for gains in drops]
        seconds = time.process_time() - start
        steps = sum(result.iterations for result in results)
        optimum = sum(ee(system, gains, "exact") for gains in drops)
        tracemalloc.start()
        solve(system, drops[0])
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        rows.append(
            [
                f"{60 * factor} × {50 * factor}",
                f"{1e6 * seconds / steps:.1f}",
                steps // DROPS,
                f"{1e3 * seconds / DROPS:.3g}",
                peak // 1024,
                gap(sum(result.ee for result in results), optimum),
            ]
        )
    return table(["Size", "µs per iteration", "Iterations", "ms per run", "Peak KiB", "Gap"], rows)


def channels() -> str:
    rows = []
    for rf in (15, 35):
        system = System(rf_chains=rf)
        drawn = [drawn_channel(system, Cell(), 0, draw) for draw in range(CHANNELS)]
        base = np.mean([ChannelObjective.of(system, g)(count_only(system, g)[None]) for g in drawn])
        rounds = [
            {
                "ours": partial(ee, system, channel=g, restarts=0),
                "plain": partial(swap_search, system, g),
            }
            for g in drawn
        ]
        seconds, means = race(rounds, ["ours"])
        cells = [
            f"{1e3 * seconds[n]:.3g} ms, {means[n] / base - 1:+.1%}" for n in ("plain", "ours")
        ]
        rows.append([rf, *cells, f"{seconds['plain'] / seconds['ours']:.0f}×"])
    return table(
        ["RF", "NumPy, one inverse per candidate", "Local search, `restarts=0`", "Speed-up"], rows
    )


def quality() -> str:
    from channels import main

    with contextlib.redirect_stdout(None):
        return main()


def timed_sweep(*flags: str) -> tuple[float, int]:
    """Wall seconds from an empty cache, and the peak bytes of all that this process has started."""
    grid = f"--snr-db 0 10 20 --rf-chains 15 35 --csi perfect imperfect --realizations {SWEPT}"
    command = [sys.executable, "-m", "mimo_ee", "sweep", *grid.split(), *flags]
    with tempfile.TemporaryDirectory() as folder:
        start, peak = time.monotonic(), 0
        process = subprocess.Popen(
            command, env=os.environ | {"MIMO_EE_CACHE": folder}, stdout=subprocess.DEVNULL
        )
        while process.poll() is None:
            with contextlib.suppress(psutil.Error):
                family = psutil.Process().children(recursive=True)
                peak = max(peak, sum(member.memory_info().rss for member in family))
            time.sleep(0.1)
        if process.returncode:
            raise SystemExit("the sweep failed")
        return time.monotonic() - start, peak


def sweeps() -> str:
    solve(System(), [1.0])  # Compiles, if need be.
    found = {f"`--jobs {jobs}`": timed_sweep("--jobs", str(jobs)) for jobs in (1, 2)}
    for name, workers in {"one worker of two threads": 1, "two workers of one thread": 2}.items():
        shape = {"n_workers": workers, "threads_per_worker": 2 // workers}
        with LocalCluster(**shape, dashboard_address=None) as cluster:
            found[f"Dask, {name}"] = timed_sweep("--scheduler", cluster.scheduler_address)
    alone = found["`--jobs 1`"][0]
    rows = [
        [name, f"{seconds:.1f}", f"{alone / seconds:.2f}×", peak // 2**20]
        for name, (seconds, peak) in found.items()
    ]
    return table(["Workers", "Seconds", "Speed-up", "Peak MiB, with the workers"], rows)


def machine() -> str:
    info = Path("/proc/cpuinfo")
    names = (
        re.findall(r"model name\s*: (.*)", info.read_text(encoding="utf-8"))
        if info.exists()
        else []
    )
    used = ("numpy", "numba", "pymoo", *map(str.lower, PEERS))
    packages = ", ".join(f"{name} {version(name)}" for name in used)
    cpu = names[0] if names else platform.processor()
    return f"{cpu}, {os.cpu_count()} cores; Python {platform.python_version()}, {packages}."


if __name__ == "__main__":
    parts = {
        part.__name__: part
        for part in (machine, solvers, hooks, startup, study, scaling, channels, quality, sweeps)
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=parts, default=parts, help="tables to measure")
    for name in parser.parse_args().only:
        rewrite(name, parts[name]())
