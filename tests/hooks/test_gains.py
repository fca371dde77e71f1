"""The user's own users, and the transmit power as an axis."""

import io

import numpy as np
import pandas as pd
import pytest

from mimo_ee import Cell, System, bjornson_optimum, plan, solve, sweep
from mimo_ee.study import workers
from mimo_ee.study.same_power import sweep_rho

CELL = Cell(users=4)
SMALL = {"antennas": 5, "method": "exact", "jobs": 1, "per_realization": True}


class HotSpot(Cell):
    def draw_gains(self, seed=None):
        return 10 * super().draw_gains(seed)


def test_draw_drops_are_a_sweeps_own_as_a_function_and_as_an_array():
    both = SMALL | {"method": ["exact", "algorithm2"], "seed": 3}
    usual = sweep(users=4, realizations=103, **both)
    assert sweep(gains=CELL.draw_gains, realizations=103, **both).equals(usual)
    assert sweep(gains=CELL.draw_drops(103, 3), **both).equals(usual)


def test_a_function_is_called_once_a_drop_and_solved_as_enumeration_solves_it():
    drawn = []

    def uniform(rng):
        drawn.append(rng.uniform(0, 0.1, 3))
        return drawn[-1]

    table = sweep(gains=uniform, realizations=4, snr_db=[10, 30], csi="imperfect", **SMALL)
    systems = [System(antennas=5, snr_db=snr_db, csi="imperfect") for snr_db in (10, 30)]
    truth = [solve(system, gains, "exhaustive").ee for system in systems for gains in drawn]
    assert (len(drawn), set(table.users)) == (4, {3})
    assert list(table.ee) == pytest.approx(truth, rel=1e-12)


def test_the_cache_goes_by_the_values(monkeypatch):
    level = [0.1]

    def users(rng):
        return np.full(3, level[0])

    first = sweep(gains=users, realizations=2, **SMALL)
    level[0] = 0.2
    assert sweep(gains=users, realizations=2, **SMALL).ee.min() > first.ee.max()
    monkeypatch.setattr(workers, "run_chunk", None)
    assert sweep(gains=[[0.1] * 3] * 2, **SMALL).equals(first)


def test_unequal_powers_are_the_same_for_a_function_and_for_its_array():
    unequal = SMALL | {"method": "exhaustive", "allocation": "inverse_norm", "realizations": 3}
    table = sweep(gains=CELL.draw_gains, **unequal)
    assert table.equals(sweep(gains=CELL.draw_drops(5), **unequal))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"gains": np.ones((2, 3)), "realizations": 3}, "at most the rows"),
        ({"gains": np.ones((2, 3)), "users": 3}, "users must be left out"),
        ({"gains": CELL.draw_gains, "shadowing_db": 0}, "shadowing_db must be left out"),
        ({"gains": np.ones(3)}, "drops × users"),
        ({"gains": [[1, 2], [3]]}, "unequal length"),
        ({"gains": [[1, 2], [3, -80]]}, "drop 1 .*not dB"),
        ({"gains": np.ones((2, 3), complex)}, "complex"),
        ({"gains": CELL}, "draw_gains"),
        ({"gains": lambda rng: np.ones(rng.integers(1, 9))}, "users, and drop 0 has"),
        ({"gains": lambda: 1}, "lambda.* drop 0 with TypeError"),
        ({"gains": [[1, 0]], "allocation": "inverse_gain"}, "gain is 0"),
        ({"tx_power_dbm": 10, "snr_db": 10}, "not both"),
    ],
)
def test_bad_input_is_refused(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        sweep(**SMALL | arguments)


def test_plan_takes_gains():
    how = {"fraction": 0.9, "jobs": 1}
    usual = plan(System(antennas=8), CELL, realizations=5, **how)
    assert plan(System(antennas=8), gains=CELL.draw_drops(5), **how) == usual
    hot = plan(System(antennas=8), gains=HotSpot(users=4).draw_gains, realizations=5, **how)
    assert hot.unconstrained_ee > usual.unconstrained_ee
    with pytest.raises(ValueError, match="not both"):
        plan(System(), CELL, gains=CELL.draw_gains, **how)


@pytest.mark.parametrize(
    "call",
    [
        lambda cell: plan(System(), cell, fraction=0.9),
        lambda cell: sweep_rho(2, rho=[1], cell=cell),
        lambda cell: bjornson_optimum(cell=cell),
    ],
)
def test_a_subclass_of_cell_is_refused_where_it_would_be_ignored(call):
    with pytest.raises(ValueError, match=r"HotSpot.*gains="):
        call(HotSpot())


def test_the_snr_follows_from_the_transmit_power_and_the_noise(run, tmp_path):
    table = sweep(tx_power_dbm=[-80, -70], noise_dbm=[-96, -90], users=4, realizations=1, **SMALL)
    assert list(table.snr_db) == [16, 10, 26, 20]
    assert table.ee[3] == sweep(snr_db=20, noise_dbm=-90, users=4, realizations=1, **SMALL).ee[0]

    words = ["sweep", "--tx-power-dbm", -80, -70, "--method", "exact", "--jobs", 1]
    run(*words, "--baseline", "tx_power_dbm=-80", "--out", tmp_path / "a.csv")
    again = run("sweep", "--repeat", tmp_path / "a.csv")
    assert again == (tmp_path / "a.csv").read_text(encoding="utf-8")
    assert list(pd.read_csv(io.StringIO(again)).snr_db) == [16, 26]
