"""The equal-service schedules, against every frame of a tiny cell and against closed forms."""

from dataclasses import replace
from functools import partial
from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog

from mimo_ee import Cell, System, solve
from mimo_ee.extensions.drops import draw_drops, drop_count
from mimo_ee.extensions.equal_service import comparison, frames, simple
from mimo_ee.extensions.equal_service.column_generation import best_frame, optimum
from mimo_ee.extensions.equal_service.pricing import Prices, any_powers, equal_power, inverse_power
from mimo_ee.extensions.equal_service.station import Kind, Station
from mimo_ee.extensions.equal_service.summary import summary
from mimo_ee.extensions.equal_service.weighted import proportional_bound, weighted
from mimo_ee.model.power import component_powers
from mimo_ee.report import published
from mimo_ee.study import bjornson
from mimo_ee.study.statistics import ratio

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


@pytest.mark.parametrize("seed", range(4))
def test_the_baseline_is_the_optimum_of_bjornsons_formulas_for_the_drop(seed):
    gains = replace(SMALL_CELL, shadowing_db=4 * seed).draw_gains(seed)
    shift_db = 10 * np.log10(SMALL_CELL.mean_inverse_gain() / np.mean(1 / gains))
    alike = replace(SMALL_CELL, reference_gain_db=SMALL_CELL.reference_gain_db + shift_db)
    design = bjornson.bjornson_optimum(system=SMALL.system, cell=alike)
    kind = simple.baseline(SMALL, gains)
    assert kind[:2] == (design.users, design.antennas)
    found = frames.ee(frames.take_turns(SMALL.system, gains, kind))
    assert found == pytest.approx(design.ee, rel=1e-9)


@pytest.mark.parametrize("seed", range(3))
def test_the_exact_solver_at_the_best_power_meets_the_best_frame(seed):
    gains = replace(SMALL_CELL, shadowing_db=4 * seed).draw_gains(seed)
    powers = (replace(SMALL.system, snr_db=snr_db) for snr_db in np.arange(100, 140, 0.5))
    exact = max(solve(system, gains, "exact").ee for system in powers)
    best = best_frame(SMALL, gains, equal_power)
    assert 0.999 * best.ee < exact <= best.bound


@pytest.mark.parametrize("seed", range(3))
def test_any_powers_finds_the_lowest_bound_of_all_its_prices(seed):
    rng, gains = np.random.default_rng(seed), replace(SMALL_CELL, shadowing_db=8).draw_gains(seed)
    weight, bonus = rng.exponential(size=12), rng.normal(size=12)
    bounds = []
    for water in SMALL.levels:
        price, levels = 1 / (water * np.log(2)), np.maximum(weight * water - 1 / gains, 0)
        net = np.sort(weight * np.log2(1 + levels * gains) + bonus - price * levels)[::-1]
        bounds.append(net.cumsum() + price * np.outer(SMALL.levels, SMALL.counts))
    found = any_powers(SMALL, gains, Prices(weight, bonus)).best
    assert found == pytest.approx(np.min(bounds, axis=0))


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
    theirs = frames.take_turns(SMALL.system, gains, simple.baseline(SMALL, gains))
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


@pytest.mark.parametrize("seed", range(3))
def test_the_mean_frame_is_the_mean_of_the_real_frames(seed):
    rng = np.random.default_rng(seed)
    gains, times = SMALL_CELL.draw_gains(seed), rng.uniform(0.5, 1, 12)
    kind = Kind(5, 9, 10 ** rng.uniform(12, 14, 12))
    real = frames.lay_out(SMALL.system, gains, [kind], times[None])
    found = frames.on_average(SMALL.system, gains, kind, times)
    for name in "rates", "symbols", "watts":
        each, seconds = [getattr(one, name) for one in real], [one.seconds for one in real]
        assert getattr(found, name) == pytest.approx(np.average(each, axis=0, weights=seconds))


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


def test_a_slow_schedule_is_scaled_from_the_nearest_quick_one():
    drops = draw_drops(replace(SMALL_CELL, shadowing_db=8), 0, 30)
    quick = comparison.judge(comparison.quick, SMALL, drops)
    slow = comparison.judge(comparison.fair_optima, SMALL, drops[:2])
    table = summary(quick, slow).set_index(["design", "policy"])
    ee = {key: part.ee.values for key, part in pd.concat([quick, slow]).groupby(table.index.names)}
    turns, best = table.loc["round_robin", "turns"], table.loc["paper", "turns"]
    assert (turns.drops, best.drops, best.scaled_from) == (30, 2, "round_robin turns")
    plain = ratio(ee["round_robin", "turns"], ee["bjornson", "bits"]).scaled(100, -100)
    assert (turns.gain, turns.gain_low, turns.gain_high) == pytest.approx(plain)
    lead = ee["paper", "turns"].sum() / ee["round_robin", "turns"][:2].sum()
    assert best["mean"] == pytest.approx(lead * turns["mean"])


def made_up(**samples):
    """A table like `judge`'s. The baseline is `bjornson`, and all have the policy "bits"."""
    others = {"policy": "bits", "jain": 1, "rate_p5": 1, "served": 1, "below_bound": 0}
    return [pd.DataFrame({"design": name, "ee": ee} | others) for name, ee in samples.items()]


@pytest.mark.parametrize("noise", [0.002, 0.1])
def test_the_interval_of_a_scaled_gain_covers_the_truth_19_times_in_20(noise):
    """With little noise the quick schedule's error matters most, and with much, the slow one's."""
    rng, covered = np.random.default_rng(0), []
    for _ in range(300):
        base, quick = rng.normal(1, 0.05, 100), rng.normal(2, 0.2, 100)
        slow = 1.1 * quick[:8] + rng.normal(0, noise, 8)
        row = summary(*made_up(bjornson=base, free=quick, paper=slow)).iloc[-1]
        covered.append(row.gain_low < 120 < row.gain_high)
    assert 0.91 < np.mean(covered) < 0.99  # Three standard errors.


def test_one_shared_drop_gives_no_interval():
    table = summary(*made_up(bjornson=[1.0, 3.0], free=[1.5])).set_index("design")
    assert table.loc["free", ["gain", "gain_low", "gain_high"]].tolist() == [50, -np.inf, np.inf]


@pytest.mark.parametrize("shadowing_db", [0, 8])
def test_no_stored_optimum_lies_below_a_schedule_that_it_includes(shadowing_db):
    table = published.table("fairness_optimum").set_index(["shadowing_db", "design", "policy"])
    ee = table["mean"].sort_index()[shadowing_db]
    assert ee["paper", "none"] > ee["paper", "turns"] >= ee["round_robin", "turns"]
    assert ee["paper", "bits"] >= ee["one_kind", "bits"]
    assert ee["free", "turns"] >= ee["free", "bits"] >= ee["bjornson", "bits"]
    assert (ee["any"] >= np.maximum(ee["paper"], ee["free"])).all()


def test_unequal_service_is_refused():
    turns = frames.lay_out(SYSTEM, CELLS["alike"], [Kind(2, 5, np.full(3, 1e12))], np.ones((1, 3)))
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
        "raise frames": lambda: comparison.heuristics(few, gains, frames=1),
        "realizations must be": lambda: drop_count(0, one_in=50),
    }.items():
        with pytest.raises(ValueError, match=words):
            call()
