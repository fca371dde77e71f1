"""`extra_power_w`: every solver honours it or refuses it."""

import copy
import importlib
import pickle
from dataclasses import asdict, fields, replace
from itertools import combinations

import numpy as np
import pytest

from mimo_ee import Cell, System, bjornson_optimum, energy_efficiency, plan, solve, sweep
from mimo_ee.extensions.equal_service.station import Station
from mimo_ee.extensions.knobs.scoring import watts
from mimo_ee.model import efficiency, originals, power
from mimo_ee.model.channel import rayleigh_channel
from mimo_ee.study import bjornson, workers
from mimo_ee.study.same_power import sweep_rho

GAINS = Cell(users=4).draw_gains(0)
SMALL = {"antennas": 9, "users": 4, "realizations": 2, "jobs": 1, "method": "exact"}


def panels(system, antennas, users):
    return 4.0 * np.ceil(antennas / 8)


def rough(system, antennas, users):
    """Neither rising nor convex in either count, and sometimes a saving."""
    return 12 * np.sin(2.3 * antennas + users**2)


def amplifiers(system, antennas, users):
    return users * system.snr * system.noise_w


def by_hand(plain, extra, users, antennas, **given):
    """The EE from the plain system's rate and power, which the extra power does not enter."""
    one = solve(plain, method=lambda *_: (users, antennas), **given)
    return sum(one.rates) / (sum(one.power.values()) + extra(plain, len(antennas), len(users)))


def subsets(size):
    return [chosen for count in range(1, size + 1) for chosen in combinations(range(size), count)]


def enumerated(plain, extra):
    pairs = [(users, range(m)) for users in subsets(4) for m in range(len(users) + 1, 10)]
    return max(by_hand(plain, extra, *pair, gains=GAINS) for pair in pairs)


def test_the_reference_optimum():
    found = solve(System(extra_power_w=panels), Cell().draw_gains(0), "exact")
    assert (round(found.ee / 1e6, 4), len(found.users), len(found.antennas)) == (21.3745, 18, 32)
    assert found.upper_bound == found.ee
    assert found.power["extra"] == 16
    assert sum(found.rates) / sum(found.power.values()) == pytest.approx(found.ee, rel=1e-12)


@pytest.mark.parametrize("extra", [panels, rough])
@pytest.mark.parametrize("pilots", ["scheduled", "all"])
def test_every_solver_agrees_with_enumeration(case, extra, pilots):
    plain = System(antennas=9, snr_db=35, pilots=pilots, **case)
    system, truth = replace(plain, extra_power_w=extra), enumerated(plain, extra)
    for method in ("exact", "exhaustive", "algorithm2"):
        assert solve(system, GAINS, method).ee == pytest.approx(truth, rel=1e-10)
    for method, backend in ("algorithm1", "numba"), ("annealing", "numba"), ("annealing", "numpy"):
        found = solve(system, GAINS, method, max_iterations=20, backend=backend)
        own = by_hand(plain, extra, found.users, found.antennas, gains=GAINS)
        assert found.ee == pytest.approx(own, rel=1e-10)


@pytest.mark.parametrize("method", ["local", "exhaustive"])
def test_so_do_the_searches_on_a_channel(method):
    plain, channel = System(antennas=5, snr_db=35), rayleigh_channel(GAINS[:3], 5, 0)
    pairs = [(k, m) for k in subsets(3) for m in subsets(5) if len(k) < len(m)]
    truth = max(by_hand(plain, rough, *pair, channel=channel) for pair in pairs)
    found = solve(replace(plain, extra_power_w=rough), channel=channel, method=method)
    assert found.ee == pytest.approx(truth, rel=1e-9)


def test_another_table_compiles_nothing(monkeypatch):
    solve(System(antennas=9), GAINS)
    monkeypatch.setattr("mimo_ee._compile.jit._Cache.load", None)
    assert solve(System(antennas=30, extra_power_w=rough), GAINS).converged


def test_a_system_is_its_table():
    system = System(extra_power_w=panels)
    same = System(extra_power_w=lambda _, m, k: 4 * ((m + 7) // 8))
    assert (system, hash(system), repr(system)) == (same, hash(same), repr(same))
    assert System() != system != System(extra_power_w=rough)
    assert replace(system, extra_power_w=None) == System()
    assert replace(system, antennas=128) == System(antennas=128, extra_power_w=panels)
    for twin in System(**asdict(system)), copy.deepcopy(system), pickle.loads(pickle.dumps(system)):
        assert twin == system
        assert solve(twin, GAINS, "exact") == solve(system, GAINS, "exact")


def test_without_it_nothing_shows():
    System(extra_power_w=panels)
    assert "extra_power_w" not in {*asdict(System()), *(field.name for field in fields(System))}
    assert list(solve(System(), GAINS, "exact").power) == list(power.Powers._fields)


def test_a_sweep_tabulates_it_for_each_point_as_that_was_given():
    def installed(system, antennas, users):
        return (system.rf_chains or 0) + system.snr_db

    table = sweep(extra_power_w=installed, rf_chains=[None, 5, 20], snr_db=[10, 30], **SMALL)
    for row, added in zip(table.itertuples(), [10, 30, 15, 35, 30, 50], strict=True):
        point = {"rf_chains": row.rf_chains, "snr_db": row.snr_db, "fixed_power_w": 18 + added}
        assert row.ee_mean == pytest.approx(sweep(**point, **SMALL).ee_mean[0], rel=1e-12)


def test_the_cache_goes_by_the_table(monkeypatch):
    level = [1]

    def extra(system, antennas, users):
        return level[0]

    first = sweep(extra_power_w=extra, **SMALL)
    level[0] = 9
    assert sweep(extra_power_w=extra, **SMALL).ee_mean[0] < first.ee_mean[0]
    monkeypatch.setattr(workers, "run_chunk", None)
    assert sweep(extra_power_w=lambda *_: 1.0, **SMALL).equals(first)


def test_plan_tries_every_limit_if_idle_chains_cost():
    def idle(system, antennas, users):
        return np.where(antennas > 2, 1e4 * (system.rf_chains > 4), 0)

    given = {"antennas": 12, "snr_db": 35, "extra_power_w": idle}
    best = sweep(**SMALL | given, rf_chains=4).ee_mean[0]
    system = System(**given, rf_chains=12)
    assert plan(system, Cell(users=4), target_ee=best, realizations=2, jobs=1).rf_chains == 4


def test_the_baseline_and_its_sweep_honour_it():
    small = replace(bjornson.SYSTEM, antennas=20)
    extra = replace(small, extra_power_w=lambda _, m, k: 2.0 * m)
    dearer = replace(small, antenna_power_w=3)
    found, truth = (vars(bjornson_optimum(system=system, rho=1)) for system in (extra, dearer))
    assert found == pytest.approx(truth, rel=1e-10)
    for power_is in ("per_user", "baseline_total"):
        how = {"rho": [1], "csi": "perfect", "method": "exact", "same_power": power_is}
        found, truth = (sweep_rho(2, system=system, **how).get() for system in (extra, dearer))
        assert found == pytest.approx(truth, rel=1e-10)
    assert Station(extra, 5).watts == pytest.approx(Station(dearer, 5).watts)


@pytest.mark.parametrize(
    "call",
    [
        lambda system: bjornson_optimum(system=system),
        lambda system: sweep_rho(1, rho=[1], system=system, same_power="cell_total"),
        lambda system: Station(system, 5),
        lambda system: watts(system, 4, 2, 1.0, 0.0),
    ],
)
def test_what_chooses_the_transmit_power_refuses_one_that_follows_it(call):
    with pytest.raises(ValueError, match="extra_power_w must not depend on the transmit power"):
        call(System(antennas=8, extra_power_w=amplifiers))


@pytest.mark.parametrize("pilots", ["scheduled", "all"])
@pytest.mark.parametrize(
    ("extra", "cause"),
    [
        (lambda _, m, k: -30, "finite and positive; with antennas=2 and users=1"),
        (lambda _, m, k: np.where(m == 7, np.nan, 0), "antennas=7"),
        (lambda _, m, k: np.where(k == 3, np.inf, 0), "users=3"),
        (lambda _, m, k: 4 if m > 8 else 0, "both counts are arrays"),
        (lambda _, m, k: None, "real watts"),
        (lambda _, m, k: [1, 2], "shaped like the counts"),
        (5.0, "one function"),
        ([panels, rough], "one function"),
    ],
)
def test_a_bad_one_is_refused(extra, cause, pilots):
    with pytest.raises(ValueError, match=cause):
        solve(System(extra_power_w=extra, pilots=pilots), GAINS, "exact")
    with pytest.raises(ValueError, match=cause):
        sweep(extra_power_w=extra, pilots=pilots, **SMALL)


def test_it_is_no_flag(refused):
    assert "unrecognized" in refused("solve", "--extra-power-w", "3")


@pytest.mark.parametrize(
    ("owner", "name"),
    [
        (power, "component_powers"),
        (efficiency, "total_power"),
        (efficiency, "rate_bounds"),
        (Cell, "draw_gains"),
        (power.energy_per_bit, "__code__"),
    ],
)
def test_a_formula_that_is_replaced_at_run_time_is_refused(owner, name, private_cache):
    calls = [
        lambda: solve(System(), GAINS, "exact"),
        lambda: energy_efficiency(System(), GAINS, [0], 2),
        lambda: sweep(**SMALL),
        lambda: plan(System(), fraction=0.9),
        bjornson_optimum,
    ]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(owner, name, panels.__code__ if name == "__code__" else panels)
        for call in calls:
            with pytest.raises(ValueError, match=r"was replaced .* extra_power_w"):
                call()
    assert not list(private_cache.iterdir())
    assert solve(System(), GAINS, "exact").converged


def test_reloading_an_unchanged_file_replaces_nothing():
    kept = dict(vars(efficiency))
    try:
        assert importlib.reload(efficiency).violation is not kept["violation"]
        originals.require_originals()
    finally:
        vars(efficiency).update(kept)
