"""How near the search on a known channel comes to the best known selections, and at what cost.

    python benchmarks/channels.py          # the tables, in about a minute
    python benchmarks/channels.py --long   # look for better references, and store them

channels.json holds selections, not scores. Each is scored afresh by the model at every run, and
yields to any better one that the run finds.
"""

import argparse
import itertools
import json
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from mimo_ee import Cell, System, energy_efficiency, solve
from mimo_ee.matrix.objective import ChannelObjective
from mimo_ee.model.channel import complex_normal, rayleigh_channel
from mimo_ee.search.constraints import Constraints

BEST_KNOWN = Path(__file__).with_suffix(".json")
SEED = 100  # The search was tuned on the seeds 0 to 3.
PAIRS = {
    "ZF/ZF": {"uplink": "zf", "downlink": "zf"},
    "MRC/MRT": {"uplink": "mrc", "downlink": "mrt"},
}
SETTINGS = [  # antennas, users, RF chains, SNR in dB
    (60, 50, 15, 20),
    (60, 50, 35, 10),
    (60, 50, 60, 30),
    (16, 120, 16, 20),
    (24, 80, 8, 40),
    (32, 200, 12, 30),
]
EFFORTS = {"0": {"restarts": 0}, "10": {"restarts": 10}, "100": {"restarts": 100}, "default": {}}
LONG = 10


def iid(antennas: int, users: int, rng: np.random.Generator) -> np.ndarray:
    """The paper's cell and its Rayleigh fading."""
    return rayleigh_channel(Cell(users=users).draw_gains(rng), antennas, rng)


def line_of_sight(antennas: int, users: int, rng: np.random.Generator) -> np.ndarray:
    """The same cell, seen by a half-wavelength linear array over a sector of 120°."""
    gains = Cell(users=users).draw_gains(rng)
    sines = np.sin(rng.uniform(-np.pi / 3, np.pi / 3, users))
    return np.sqrt(gains) * np.exp(1j * np.pi * np.outer(np.arange(antennas), sines))


def distributed(antennas: int, users: int, rng: np.random.Generator) -> np.ndarray:
    """Antennas 10 m high and users, both scattered over a square kilometre."""
    sites = rng.uniform(0, 1000, (antennas, 1, 2))
    places = rng.uniform(0, 1000, (users, 2))
    distance_m = np.sqrt(((sites - places) ** 2).sum(axis=-1) + 10**2)
    return np.sqrt(Cell().median_gain(distance_m)) * complex_normal((antennas, users), rng)


KINDS = {"i.i.d.": iid, "Line of sight": line_of_sight, "Distributed": distributed}


class Instance(NamedTuple):
    name: str
    kind: str
    pair: str
    system: System
    channel: np.ndarray

    def ee(self, selection: dict) -> float:
        chosen = {key: selection[key] for key in ("users", "antennas")}
        return energy_efficiency(self.system, channel=self.channel, **chosen)


def instances() -> Iterator[Instance]:
    for index, (kind, pair, setting) in enumerate(itertools.product(KINDS, PAIRS, SETTINGS)):
        antennas, users, rf_chains, snr_db = setting
        system = System(antennas=antennas, rf_chains=rf_chains, snr_db=snr_db, **PAIRS[pair])
        channel = KINDS[kind](antennas, users, np.random.default_rng([SEED, index]))
        name = f"{kind}, {pair}, {antennas} x {users}, RF {rf_chains}, {snr_db} dB"
        yield Instance(name, kind, pair, system, channel)


def long_search(case: Instance, seed: int) -> dict:
    """The default method with `LONG` times as many walks."""
    walks = []
    solve(case.system, channel=case.channel, progress=lambda *_: walks.append(1))
    result = solve(case.system, channel=case.channel, seed=seed, restarts=LONG * len(walks))
    return {"users": result.users, "antennas": result.antennas, "by": "long search"}


def annealing(case: Instance, seed: int, chains: int = 16, steps: int = 10_000) -> dict:
    """Another method, which shares only the objective. A step flips up to two bits a side."""
    rng, users = np.random.default_rng(seed), case.channel.shape[1]
    objective = ChannelObjective.of(case.system, case.channel)
    violation = Constraints(case.system, users)
    x = np.zeros((chains, users + case.system.antennas), bool)
    x[:, [0, -2, -1]] = True
    ee, rows = objective(x), np.arange(chains)
    best_x, best = x[0].copy(), 0.0
    for temperature in np.geomspace(0.05, 0.001, steps):
        trial = x.copy()
        for side in (trial[:, :users], trial[:, users:]):
            keys = rng.random(side.shape) + side
            drop, add = rng.random((2, chains)) < 0.6 * (rng.random(chains) < 0.7)
            side[rows, keys.argmax(axis=1)] &= ~drop
            side[rows, keys.argmin(axis=1)] |= add
        tried = (violation(trial) == 0) & (trial != x).any(axis=1)
        new = np.full(chains, -np.inf)
        new[tried] = objective(trial[tried])
        taken = new > ee * (1 - temperature * rng.exponential(size=chains))
        x[taken], ee[taken] = trial[taken], new[taken]
        if ee.max() > best:
            best_x, best = x[ee.argmax()].copy(), ee.max()
    chosen = [side.nonzero()[0].tolist() for side in (best_x[:users], best_x[users:])]
    return {"users": chosen[0], "antennas": chosen[1], "by": "annealing"}


def improve_references(seed: int) -> None:
    known = json.loads(BEST_KNOWN.read_text(encoding="utf-8")) if BEST_KNOWN.exists() else {}
    for case in instances():
        found = [long_search(case, seed), annealing(case, seed)]
        print(
            case.name, *(f"{one['by']} {case.ee(one):.6g}" for one in found), sep="; ", flush=True
        )
        known[case.name] = max([known.get(case.name, found[0]), *found], key=case.ee)
        lines = [f"{json.dumps(name)}: {json.dumps(one)}" for name, one in known.items()]
        BEST_KNOWN.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def timed(system: System, **arguments: object) -> tuple[float, float]:
    """The EE that `solve` finds, and its CPU seconds."""
    start = time.process_time()
    return solve(system, **arguments).ee, time.process_time() - start


def markdown(header: list[str], rows: list[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])


def quality_table() -> str:
    known, records = json.loads(BEST_KNOWN.read_text(encoding="utf-8")), []
    for case in instances():
        timed(case.system, channel=case.channel, restarts=0)  # Compiles.
        runs = {name: timed(case.system, channel=case.channel, **EFFORTS[name]) for name in EFFORTS}
        best = max(case.ee(known[case.name]), *(ee for ee, _ in runs.values()))
        for effort, (ee, seconds) in runs.items():
            at_60_by_50 = seconds if case.channel.shape == (60, 50) else np.nan
            records.append((case.kind, case.pair, effort, 1 - ee / best, at_60_by_50))
    table = pd.DataFrame(records, columns=["kind", "pair", "effort", "gap", "seconds"])
    rows = []
    for (pair, effort), own in table.groupby(["pair", "effort"], sort=False):
        gaps = [*own.groupby("kind", sort=False).gap.mean(), own.gap.max()]
        rows.append([pair, effort, f"{1e3 * own.seconds.mean():,.0f}", *(f"{g:.2%}" for g in gaps)])
    return markdown(["Processing", "`restarts`", "ms at 60 × 50", *KINDS, "Worst"], rows)


def snapshots(antennas: int, users: int, count: int, draw: int) -> np.ndarray:
    """One drop of users, with independent fading in each snapshot."""
    rng = np.random.default_rng([SEED, draw])
    gains = Cell(users=users).draw_gains(rng)
    return np.moveaxis(rayleigh_channel(gains, antennas, rng, batch=(count,)), 0, 2)


def hold_table() -> str:
    rows = []
    for pair, hold in itertools.product(PAIRS, ("all", "antennas")):
        gaps = []
        for draw, (rf_chains, snr_db, _) in enumerate(
            itertools.product((4, 8), (20, 40), range(5))
        ):
            small = System(antennas=8, rf_chains=rf_chains, snr_db=snr_db, **PAIRS[pair])
            problem = {"channel": snapshots(8, 5, 3, draw), "hold": hold}
            optimum = solve(small, method="exhaustive", **problem).ee
            gaps.append(1 - solve(small, **problem).ee / optimum)
        large = System(antennas=32, rf_chains=16, **PAIRS[pair])
        _, seconds = timed(large, channel=snapshots(32, 40, 100, 0), hold=hold)
        rows.append([pair, hold, f"{np.mean(gaps):.3%}", f"{max(gaps):.3%}", f"{seconds:.1f}"])
    return markdown(
        ["Processing", "`hold`", "Gap at 8 × 5 × 3", "Worst", "s at 32 × 40 × 100"], rows
    )


def main() -> str:
    """Print both tables as Markdown, and return them."""
    text = f"{quality_table()}\n\n{hold_table()}"
    print(text)
    return text


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--long", action="store_true", help="improve the stored references")
    parser.add_argument("--seed", type=int, default=1, help="of the long runs")
    arguments = parser.parse_args()
    if arguments.long:
        improve_references(arguments.seed)
    else:
        main()
