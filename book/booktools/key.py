"""Print the instructor's key to the homework, for each student's seed."""

import argparse
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mimo_ee import Cell, System, energy_efficiency, solve, sweep
from mimo_ee.model.bounds import net_rate, rate_bounds

SYSTEM = System(antennas=60, rf_chains=15, snr_db=20)
FREE = replace(SYSTEM, rf_chains=None)
POPULATIONS = (1, 8, 128)
GUIDE = """\
Marking guide: 4 marks per question, 2 for the numbers (within 1%) and 2 for the reasoning.
Do not charge twice for an error that is carried forward.
1. The rate is a logarithm of the gain, so each 3 dB adds at most one bit.
2. An antenna costs about 1 W, and adds less rate than the one before. If the student's best is 60,
   the users are so weak that rate still grows almost in proportion: accept that reason.
3. Pilots are sent at the same power as data, so at low SNR the estimates are mostly noise. At high
   SNR the loss is about 3 dB of SINR, which is one bit out of many.
4. One run says little: many seeds and cells are needed, and the cost counts as well as the EE.
   These numbers repeat only with the same release of the package.
5. The student's own sort and scan, not a call to solve. No search can end above the optimum.
6. Any criterion will do if it was written first and the verdict follows it. The interval is the
   paired one, and the percentage is of the EE with no limit."""


def _eight(system: System, gains: np.ndarray, antennas: int = 15) -> float:
    return energy_efficiency(system, gains, users=range(8), active_antennas=antennas)


def answers(seed: int) -> Iterator[str]:
    """A line for each question."""
    gains = Cell(users=50).draw_gains(seed)
    ends = np.resize([gains.max(), gains.min()], 8)  # Under ZF, only the others' number matters.
    best, worst = rate_bounds(SYSTEM, ends, 15).uplink[:2]
    yield f"{10 * np.log10(ends[0] / ends[1]):.4g} dB; {best:.4g} and {worst:.4g} bit/s/Hz"

    rate, ee = net_rate(SYSTEM, 8, *rate_bounds(SYSTEM, gains[:8], 15)).sum(), _eight(SYSTEM, gains)
    peak = max(range(9, 61), key=lambda antennas: _eight(FREE, gains, antennas))
    yield f"{rate / 1e6:.4g} Mbit/s, {rate / ee:.4g} W, {ee / 1e6:.4g} Mbit/J; {peak} antennas"

    known = [replace(SYSTEM, snr_db=snr) for snr in (0, 40)]
    kept = [_eight(replace(one, csi="imperfect"), gains) / _eight(one, gains) for one in known]
    yield f"{100 * (1 - kept[0]):.4g}% at 0 dB, {100 * (1 - kept[1]):.4g}% at 40 dB"

    runs = [solve(SYSTEM, gains, seed=seed, population=n, max_iterations=60) for n in POPULATIONS]
    yield "; ".join(f"{run.ee / 1e6:.4g} Mbit/J in {run.evaluations:,} evaluations" for run in runs)

    optima = [solve(system, gains, "exact") for system in (SYSTEM, FREE)]
    found = [f"{o.ee / 1e6:.4g} Mbit/J, {len(o.antennas)} × {len(o.users)}" for o in optima]
    gaps = ", ".join(f"{abs(1 - run.ee / optima[0].ee):.2%}" for run in runs)
    yield f"{found[0]} with 15 chains; {found[1]} with no limit; short by {gaps}"

    table = sweep(
        snr_db=0,
        rf_chains=[15, 60],
        method="exact",
        baseline={"rf_chains": 60},
        realizations=100,
        seed=seed,
        jobs=1,
        progress=False,
    )
    loss, low, high = -table.loc[0, ["diff_mean", "diff_high", "diff_low"]] / 1e6
    yield f"{loss:.4g} [{low:.4g}, {high:.4g}] Mbit/J, {loss * 1e6 / table.ee_mean[1]:.1%}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seeds", nargs="+", type=int, metavar="SEED")
    seeds = parser.parse_args().seeds
    if min(seeds) < 0:
        parser.error(f"a seed must not be negative; got {min(seeds)}")
    for seed in seeds:
        print(f"Seed {seed}")
        for number, line in enumerate(answers(seed), start=1):
            print(f"  {number}. {line}")
    print(f"\n{GUIDE}")
