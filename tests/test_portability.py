"""A seed gives the same solver inputs, bit for bit, whatever vector instructions NumPy finds."""

import os
import subprocess
import sys

import numpy as np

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
    different = sum(a != b for a, b in zip(printed([], path), printed(optional, path), strict=True))
    assert different == 0
