"""The equal-service chapter's solver, against a linear program over every frame of a tiny cell."""

from itertools import combinations, product
from pathlib import Path
from types import SimpleNamespace

import jupytext
import numpy as np
import pytest
from scipy.optimize import linprog

from mimo_ee import System
from mimo_ee.model.power import component_powers

NOTEBOOK = Path(__file__).parents[1] / "notebooks" / "ext_fairness.py"
SYSTEM = System(antennas=5, snr_db=0, amplifier="time_shared")
CELLS = {"alike": np.array([5e-11, 2e-11, 1e-11]), "shadowed": np.array([3e-9, 2e-11, 2e-13])}
SHAPES = {
    "equal_power": lambda gains: [np.ones(len(gains))],
    "inverse_power": lambda gains: [1 / gains],
    "any_powers": lambda gains: [
        np.array([1, *rest]) for rest in product(np.logspace(-2, 2, 17), repeat=len(gains) - 1)
    ],
}


@pytest.fixture(scope="module")
def page():
    """The cells that a reader sees or unfolds, as far as the solver goes."""
    namespace = {}
    for cell in jupytext.read(NOTEBOOK).cells:
        tags = set(cell.metadata.get("tags", []))
        if cell.cell_type == "code" and not tags & {"remove-cell", "remove-input"}:
            exec(cell.source, namespace)
            if "parameters" in tags:
                namespace.update(antennas=8, users=4)
            if "solved" in namespace:
                return SimpleNamespace(**namespace)
    pytest.fail("the notebook no longer defines `solved`")


def by_enumeration(gains, shapes, policy):
    """The best EE of any mix of frames, with rates written out from (10), (16) and (17)."""
    rates, symbols = [], []
    for m in range(2, SYSTEM.antennas + 1):
        for k in range(1, min(m - 1, len(gains)) + 1):
            sending, *rest = component_powers(SYSTEM, m, k, 0.0)
            watts = np.logspace(-1.5, 2.5, 41)[:, None]
            band = 1 - 2 * k / SYSTEM.coherence_symbols
            for chosen in map(list, combinations(range(len(gains)), k)):
                on_air = np.isin(range(len(gains)), chosen)
                for shape in shapes(gains[chosen]):
                    snr = np.zeros((len(watts), len(gains)))
                    snr[:, chosen] = watts / sending * shape / shape.mean()
                    rate = band * np.log2(1 + (m - k) * snr * gains)
                    total = SYSTEM.bandwidth_hz * rate.sum(1, keepdims=True)
                    power = watts + sum(rest) + component_powers(SYSTEM, m, k, total).traffic
                    rates.append(rate / power)
                    symbols.append(band * on_air / power)
    rates, symbols = np.vstack(rates).T, np.vstack(symbols).T
    service = rates if policy == "bits" else symbols
    rows = np.vstack([service[1:] - service[0], np.ones(service.shape[1])])
    best = linprog(
        -rates.sum(0), A_eq=rows, b_eq=np.eye(len(rows))[-1], options={"presolve": False}
    )
    return -best.fun * SYSTEM.bandwidth_hz


@pytest.mark.parametrize("policy", ["turns", "bits"])
@pytest.mark.parametrize("rule", SHAPES)
@pytest.mark.parametrize("cell", CELLS)
def test_the_schedule_and_its_bound_enclose_the_best_mix_of_all_frames(page, cell, rule, policy):
    gains = CELLS[cell]
    station = page.Station(SYSTEM, len(gains))
    start = [(1, 5, 10 / gains if rule == "inverse_power" else np.full(3, 1e13))]
    schedule, bound = page.solved(station, gains, getattr(page, rule), policy, start)
    listed = by_enumeration(gains, SHAPES[rule], policy)
    assert 0.995 * bound < page.ee(schedule) <= bound
    assert 0.995 * page.ee(schedule) < listed <= bound


def test_unequal_service_is_refused(page):
    gains = CELLS["alike"]
    turns = page.lay_out(SYSTEM, gains, [(2, 5, np.full(3, 1e12))], np.ones((1, 3)))
    assert [np.flatnonzero(frame.rates).tolist() for frame in turns] == [[0, 1], [0, 2], [1, 2]]
    page.check_service(turns, "turns")
    with pytest.raises(AssertionError, match="the bits are not equal"):
        page.check_service(turns, "bits")
