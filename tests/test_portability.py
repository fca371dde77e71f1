"""A seed gives the same solver inputs, bit for bit, whatever vector instructions NumPy finds."""

import os
import subprocess
import sys

import numpy as np

SCRIPT = """
from mimo_ee import Cell
from mimo_ee.study import bjornson
for cell in (Cell(users=500), Cell(users=500, shadowing_db=8), bjornson.CELL):
    print(cell.draw_gains(0).tolist())
print([bjornson.snr_db(rho / 100) for rho in range(1, 1000)])
"""


def printed(disabled):
    environment = os.environ | {"NPY_DISABLE_CPU_FEATURES": " ".join(disabled)}
    return subprocess.check_output([sys.executable, "-c", SCRIPT], env=environment).split()


def test_gains_and_snr_do_not_depend_on_vector_instructions():
    optional = np.show_config(mode="dicts")["SIMD Extensions"].get("found", [])
    different = sum(a != b for a, b in zip(printed([]), printed(optional), strict=True))
    assert different == 0
