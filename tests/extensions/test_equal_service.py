"""The equal-service schedules, against every frame of a tiny cell and against closed forms."""

from dataclasses import replace
from functools import partial
from itertools import combinations, product

import numpy as np
import pytest
from scipy.optimize import linprog

from mimo_ee import Cell, System, solve
from mimo_ee.extensions.drops import draw_drops, drop_count
from mimo_ee.extensions.equal_service import comparison, frames, simple
from mimo_ee.extensions.equal_service.column_generation import best_frame, optimum
from mimo_ee.extensions.equal_service.pricing import any_powers, equal_power, inverse_power
from mimo_ee.extensions.equal_service.station import Kind, Station
from mimo_ee.extensions.equal_service.weighted import proportional_bound, weighted
from mimo_ee.model.power import component_powers
from mimo_ee.study import bjornson

SYSTEM = System(antennas=5, snr_db=0, amplifier="time_shared")
STATION = Station(SYSTEM, 3)
CELLS = {"alike": np.array([5e-11, 2e-11, 1e-11]), "shadowed": np.array([3e-9, 2e-11, 2e-13])}
SHAPES = {
    equal_power: lambda gains: [np.ones(len(gains))],
    inverse_power: lambda gains: [1 / gains],
    any_powers: lambda gains: [
        np.array([1, *rest]) for rest in product(np.logspace(-2, 2, 17), repeat=len(gains) - 1)
    ],
}
SMALL_CELL = replace(bjornson.CELL, users=12)
SMALL = Station(replace(bjornson.SYSTEM, antennas=24), SMALL_CELL.users)


def every_frame(gains, rule):
    """Each user's bits and symbols per joule (user × frame), written out from (10), (16), (17)."""
    rates, symbols = [], []
    for m in range(2, SYSTEM.antennas + 1):
        for k in range(1, min(m - 1, len(gains)) + 1):
            sending, *rest = component_powers(SYSTEM, m, k, 0.0)
            watts = np.logspace(-1.5, 2.5, 41)[:, None]
            band = 1 - 2 * k / SYSTEM.coherence_symbols
            for chosen in map(list, combinations(range(len(gains)), k)):
                on_air = np.isin(range(len(gains)), chosen)
                for shape in SHAPES[rule](gains[chosen]):
                    snr = np.zeros((len(watts), len(gains)))
                    snr[:, chosen] = watts / sending * shape / shape.mean()
                    rate = band * np.log2(1 + (m - k) * snr * gains)
                    total = SYSTEM.bandwidth_hz * rate.sum(1, keepdims=True)
                    power = watts + sum(rest) + component_powers(SYSTEM, m, k, total).traffic
                    rates.append(rate / power)
                    symbols.append(band * on_air / power)
    return np.vstack(rates).T, np.vstack(symbols).T


def best_mix(rates, service):
    """The best EE of any mix of the frames that gives every user the same `service`.

    This solves the dual, since SciPy 1.15 takes minutes over so many variables.
    """
    rows = np.vstack([service[1:] - service[0], np.ones(service.shape[1])])
    free = {"bounds": (None, None), "options": {"presolve": False}}
    best = linprog(np.eye(len(rows))[-1], A_ub=-rows.T, b_ub=-rates.sum(0), **free)
    return best.fun * SYSTEM.bandwidth_hz


@pytest.mark.parametrize("policy", frames.POLICIES)
@pytest.mark.parametrize("rule", SHAPES)
@pytest.mark.parametrize("cell", CELLS)
def test_the_schedule_and_its_bound_enclose_the_best_mix_of_all_frames(cell, rule, policy):
    gains = CELLS[cell]
    start = [Kind(1, 5, 10 / gains)] if rule is inverse_power else []
    best = optimum(STATION, gains, rule, policy, start)
    rates, symbols = every_frame(gains, rule)
    listed = best_mix(rates, rates if policy == "bits" else symbols)
    assert 0.995 * best.bound < best.ee <= best.bound
    assert 0.995 * best.ee < listed <= best.bound


@pytest.mark.parametrize("rule", SHAPES)
@pytest.mark.parametrize("cell", CELLS)
def test_with_no_demand_the_best_frame_is_the_best_of_all_frames(cell, rule):
    best = best_frame(STATION, CELLS[cell], rule)
    listed = every_frame(CELLS[cell], rule)[0].sum(0).max() * SYSTEM.bandwidth_hz
    assert listed == pytest.approx(best.ee, rel=0.005)
    assert max(listed, best.ee) <= best.bound


@pytest.mark.parametrize("cell", CELLS)
def test_round_robin_is_the_best_kind_for_equal_turns(cell):
    gains = CELLS[cell]
    listed = max(
        frames.ee(frames.take_turns(SYSTEM, gains, Kind(k, m, np.full(3, level))))
        for m in range(2, 6)
        for k in range(1, min(m, 4))
        for level in np.logspace(11, 15, 21)
    )
    found = frames.ee(frames.take_turns(SYSTEM, gains, simple.round_robin(STATION, gains)))
    assert 0.9995 * listed < found < 1.005 * listed


def test_among_identical_users_equal_service_costs_nothing():
    gains = np.full(12, 2e-12)
    free = best_frame(SMALL, gains, equal_power).ee
    assert frames.ee(simple.one_kind(SMALL, gains)) == pytest.approx(free)
    for policy in frames.POLICIES:
        assert optimum(SMALL, gains, equal_power, policy).ee == pytest.approx(free)


@pytest.mark.parametrize("seed", range(4))
def test_no_simple_schedule_beats_the_bound_of_its_rule(seed):
    gains = replace(SMALL_CELL, shadowing_db=2 * seed).draw_gains(seed)
    greedy = simple.greedy(SMALL, gains, 1e12)
    theirs = frames.take_turns(SMALL.system, gains, simple.baseline(SMALL, SMALL_CELL, gains))
    for schedule, rule, policy in [
        (simple.one_kind(SMALL, gains), equal_power, "bits"),
        (simple.one_kind(SMALL, gains, [0.2, 0.5]), any_powers, "bits"),
        (greedy["turns"], equal_power, "turns"),
        (greedy["bits"], any_powers, "bits"),
        (theirs, any_powers, "turns"),
    ]:
        frames.check_service(schedule, policy)
        assert frames.ee(schedule) <= optimum(SMALL, gains, rule, policy).bound


@pytest.mark.parametrize("seed", range(3))
def test_laid_out_frames_give_each_user_its_time(seed):
    rng = np.random.default_rng(seed)
    gains, times = SMALL_CELL.draw_gains(seed), rng.uniform(0.5, 1, (1, 12))
    schedule = frames.lay_out(SMALL.system, gains, [Kind(5, 9, np.full(12, 1e12))], times)
    assert {np.count_nonzero(frame.rates) for frame in schedule} == {5}
    assert sum(frame.seconds * (frame.rates > 0) for frame in schedule) == pytest.approx(times[0])


def test_a_frame_is_scored_as_the_package_scores_a_selection():
    system, gains = System(antennas=12, snr_db=20), Cell(users=8).draw_gains(0)
    result = solve(system, gains, "exact")
    frame = frames.frame(system, gains, result.users, len(result.antennas), system.snr)
    assert frames.ee([frame]) == pytest.approx(result.ee)


@pytest.mark.parametrize("rule", [equal_power, inverse_power])
def test_the_weighted_scheduler_runs_from_no_demand_towards_equal_bits(rule):
    gains = replace(SMALL_CELL, shadowing_db=4).draw_gains(1)
    run = partial(weighted, SMALL, gains, inverse=rule is inverse_power)
    schedules = [run(nu=nu, frames=200) for nu in (0, 0.5, 8)]
    assert frames.ee(schedules[0]) == pytest.approx(best_frame(SMALL, gains, rule).ee, rel=0.005)
    poorest = [each.min() / each.mean() for each in map(frames.bits, schedules)]
    assert 0 == poorest[0] < poorest[1] < poorest[2]


@pytest.mark.parametrize("cell", CELLS)
def test_no_mix_with_the_same_proportions_beats_the_proportional_bound(cell):
    schedule = weighted(STATION, CELLS[cell], 1, 200)
    rates, _ = every_frame(CELLS[cell], equal_power)
    shares = frames.bits(schedule) / frames.bits(schedule).sum()
    listed = best_mix(rates, rates / shares[:, None])
    assert 0.99 * frames.ee(schedule) < listed <= proportional_bound(STATION, CELLS[cell], schedule)


def test_a_quick_family_may_have_more_drops_than_a_slow_one():
    drops = draw_drops(SMALL_CELL, 0, 4)
    judged = [
        comparison.judge(comparison.extremes, SMALL, SMALL_CELL, drops),
        comparison.judge(comparison.fair_optima, SMALL, SMALL_CELL, drops[:2]),
        comparison.judge(comparison.single_kinds, SMALL, SMALL_CELL, drops),
    ]
    table = comparison.summary(*judged).set_index(["design", "policy"])
    ee = {
        key: part.ee.to_numpy() for one in judged for key, part in one.groupby(["design", "policy"])
    }
    for key, count in (("round_robin", "turns"), 4), (("paper", "bits"), 2):
        assert table.drops[key] == count
        gain = ee[key].sum() / ee["bjornson", "bits"][:count].sum() - 1
        assert table.gain[key] == pytest.approx(100 * gain)
    assert table.jain["paper", "bits"] == pytest.approx(1)


def test_unequal_service_is_refused():
    turns = frames.take_turns(SYSTEM, CELLS["alike"], Kind(2, 5, np.full(3, 1e12)))
    assert [np.flatnonzero(frame.rates).tolist() for frame in turns] == [[0, 1], [0, 2], [1, 2]]
    frames.check_service(turns, "turns")
    with pytest.raises(RuntimeError, match="the bits are not equal"):
        frames.check_service(turns, "bits")


def test_bad_input_is_named():
    gains = SMALL_CELL.draw_gains(0)
    few = Station(replace(bjornson.SYSTEM, antennas=4), 12)
    for words, call in {
        "csi must be 'perfect'": lambda: Station(System(csi="imperfect"), 3),
        "uplink must be 'zf'": lambda: Station(System(uplink="mrc"), 3),
        "unknown policy 'airtime'": lambda: optimum(SMALL, gains, equal_power, "airtime"),
        "start must list": lambda: optimum(SMALL, gains, inverse_power, "bits"),
        "frames must be": lambda: weighted(SMALL, gains, 1, 0),
        "raise frames": lambda: comparison.heuristics(few, SMALL_CELL, gains, frames=1),
        "realizations must be": lambda: drop_count(0, one_in=50),
    }.items():
        with pytest.raises(ValueError, match=words):
            call()
