"""A seed gives the same inputs and runs, bit for bit, whatever the processor's instructions."""

import os
import subprocess
import sys

import numpy as np
import pytest

from mimo_ee import Cell
from mimo_ee._compile import NOTICE

SCRIPT = """
import sys
from pathlib import Path
from mimo_ee import Cell
from mimo_ee.files.gains import read_gains
from mimo_ee.study import bjornson
for cell in (Cell(users=500), Cell(users=500, shadowing_db=8), bjornson.CELL):
    print(cell.draw_gains(0).tolist())
print([bjornson.snr_db(rho / 100) for rho in range(1, 1000)])
for unit in ("db", "path-loss-db"):
    print(read_gains(Path(sys.argv[1]), unit)[0].tolist())
"""


def printed(disabled, path):
    environment = os.environ | {"NPY_DISABLE_CPU_FEATURES": " ".join(disabled)}
    return subprocess.check_output([sys.executable, "-c", SCRIPT, path], env=environment).split()


def test_gains_and_snr_do_not_depend_on_vector_instructions(tmp_path):
    path = tmp_path / "decibels.npy"
    np.save(path, np.linspace(1, 60, 500))
    optional = np.show_config(mode="dicts")["SIMD Extensions"].get("found", [])
    if not optional:
        pytest.skip("NumPy uses no optional instructions here, so there are none to disable")
    different = sum(a != b for a, b in zip(printed([], path), printed(optional, path), strict=True))
    assert different == 0


def test_gains_round_as_plain_floats_do():
    """Python's own power has no vector version, so this can fail on any processor."""
    distances = np.linspace(100, 1000, 500)
    plain = [(distance / 100) ** -3.8 for distance in distances.tolist()]
    assert Cell().median_gain(distances).tolist() == plain


RUNS = """
from mimo_ee import Cell, System, solve
gains = Cell(users=70).draw_gains(0)
for csi in ("perfect", "imperfect"):
    for uplink in ("zf", "mrc"):
        system = System(rf_chains=12, csi=csi, uplink=uplink)
        result = solve(system, gains, power_weights=gains, history=True)
        print(result, result.history.ee.tolist(), result.history.probabilities[-1].tolist())
"""


@pytest.mark.slow
def test_algorithm_2_does_not_depend_on_vector_instructions(tmp_path, capsys):
    """The second run is compiled from nothing for a processor without AVX or fused multiply-add."""
    exec(RUNS, {})
    plain = {"NUMBA_CPU_NAME": "generic", "NUMBA_CACHE_DIR": str(tmp_path)}
    other = subprocess.run(
        [sys.executable, "-c", RUNS], env=os.environ | plain, capture_output=True, text=True
    )
    assert other.stderr == NOTICE + "\n"
    assert other.stdout.split() == capsys.readouterr().out.split()
