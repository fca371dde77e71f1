"""Each knob's design, against brute force, a grid or a closed form."""

from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest
from scipy.optimize import brentq

from mimo_ee import Cell, System, bjornson_optimum, solve
from mimo_ee.extensions.drops import draw_drops
from mimo_ee.extensions.equal_service import frames, simple
from mimo_ee.extensions.equal_service.column_generation import best_frame
from mimo_ee.extensions.equal_service.pricing import equal_power
from mimo_ee.extensions.equal_service.station import Station
from mimo_ee.extensions.knobs import designs, hardware, ranking
from mimo_ee.extensions.knobs.scoring import sum_rate, watts
from mimo_ee.extensions.knobs.shortcuts import polish
from mimo_ee.extensions.knobs.water_filling import joint_optimum, water_fill
from mimo_ee.model.power import total_power
from mimo_ee.report import published
from mimo_ee.study import bjornson

TINY = System(antennas=6, snr_db=10)
NOISY = replace(TINY, csi="imperfect")
GAINS = draw_drops(Cell(users=4), seed=0, count=6)


def written_out(system, gains, m, s, length=0, cap=np.inf):
    """The EE of one frame under ZF, from (17), (25), (27), (31) and (32). `s` is ... × K₁."""
    k, s = len(gains), np.asarray(s)
    pilots, total = max(length, k), s.sum(-1, keepdims=True)
    error = 0 * s if system.perfect_csi else gains / (1 + pilots * s * gains)
    signal = (m - k) * s * (gains - error)
    up = np.log2(1 + signal / (1 + (s * error).sum(-1, keepdims=True))).clip(max=cap).sum(-1)
    down = np.log2(1 + signal / (1 + total * error)).clip(max=cap).sum(-1)
    rate = 20e6 * ((0.4 - pilots / 1800) * up + (0.6 - k / 1800) * down)
    silent = replace(system, snr_db=-1000, uplink_pilot_factor=pilots / k)
    sending = total[..., 0] * system.noise_w * (1 / 0.3 + 1 / 0.39)
    return rate / (total_power(silent, m, k, rate) + sending)


def selections(system, gains):
    for k in range(1, len(gains) + 1):
        yield from product(map(np.array, combinations(gains, k)), range(k + 1, system.antennas + 1))


@pytest.mark.parametrize("system", [TINY, NOISY], ids=["perfect", "imperfect"])
@pytest.mark.parametrize("cap", [np.inf, 1.0])
def test_a_frame_with_unequal_powers_is_scored_by_the_papers_formulas(system, cap):
    s = np.array([4e12, 1e3, 20, 0])
    rate = sum_rate(system, GAINS[0], 6, s, cap)
    ee = rate / watts(system, 6, 4, s.sum(), rate)
    assert ee == pytest.approx(written_out(system, GAINS[0], 6, s, cap=cap))


@pytest.mark.parametrize("seed", range(5))
def test_water_finds_the_level_that_a_root_finder_does(seed):
    rng = np.random.default_rng(seed)
    floors, totals = rng.lognormal(size=(3, 7)), rng.lognormal(size=(3, 1))
    for row, total, depths in zip(floors, totals[:, 0], water_fill(floors, totals), strict=True):
        level = brentq(lambda x, row=row, total=total: (x - row).clip(0).sum() - total, 0, 1e3)
        assert depths == pytest.approx((level - row).clip(0))


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    ("cell", "budget", "spends_all"), [(Cell(), 30, True), (bjornson.CELL, 1e14, False)]
)
def test_the_joint_optimum_is_the_best_on_a_grid_of_all_designs(cell, budget, spends_all, seed):
    gains = replace(cell, users=3).draw_gains(seed)
    shares = np.concatenate([np.logspace(-3, -1, 20, endpoint=False), np.linspace(0.1, 1, 19)])
    grids = {k: budget * np.array(list(product(shares, repeat=k))) for k in (1, 2, 3)}
    grids = {k: s[s.sum(1) <= budget * (1 + 1e-12)] for k, s in grids.items()}
    listed = max(written_out(TINY, g, m, grids[len(g)]).max() for g, m in selections(TINY, gains))
    ee, m, s = joint_optimum(TINY, gains, budget)
    assert 0.995 * ee < listed <= ee * (1 + 1e-9)
    assert ee == pytest.approx(written_out(TINY, -np.sort(-gains)[: len(s)], m, s))
    assert (s.sum() == pytest.approx(budget)) == spends_all


@pytest.mark.parametrize("budget", [None, np.arange(5.0, 35, 5)], ids=["p each", "a budget"])
@pytest.mark.parametrize("cap", [np.inf, 1.0])
def test_selection_is_the_best_of_all_sets_of_users(budget, cap):
    found = designs.select(TINY, GAINS, budget, cap=cap)
    for drop, gains in enumerate(GAINS):
        listed = []
        for some, m in selections(TINY, gains):
            s = np.full(len(some), TINY.snr if budget is None else budget[drop] / len(some))
            listed.append((written_out(TINY, some, m, s, cap=cap), len(some), m, s.sum()))
        ours = found.ee[drop], found.users[drop], found.antennas[drop], found.total[drop]
        assert ours == pytest.approx(max(listed))


def test_selecting_with_water_filling_is_the_joint_optimum_when_the_budget_is_tight():
    found = designs.designs(TINY, GAINS)
    budgets = found["select"].users * TINY.snr
    best = [joint_optimum(TINY, *drop).ee for drop in zip(GAINS, budgets, strict=True)]
    assert found["select+power"].ee == pytest.approx(best)


def test_the_reference_serves_everyone_in_turn():
    found = designs.take_turns(NOISY, GAINS, 2, length=40)
    for gains, ee in zip(GAINS, found.ee, strict=True):
        turns = [written_out(NOISY, pair, 6, [10.0, 10.0], 40) for pair in gains.reshape(2, 2)]
        rates = [
            sum_rate(replace(NOISY, uplink_pilot_factor=20), pair, 6, 10)
            for pair in gains.reshape(2, 2)
        ]
        assert ee == pytest.approx(sum(rates) / sum(np.divide(rates, turns)))


def test_power_control_alone_is_the_best_split_of_the_references_total():
    found = designs.take_turns(TINY, GAINS[:, :2], 2, splits=[1])
    first = np.linspace(0, 20, 2001)
    s = np.column_stack([first, 20 - first])
    listed = [written_out(TINY, gains, 6, s).max() for gains in GAINS[:, :2]]
    assert found.ee == pytest.approx(listed, rel=1e-6)


def test_the_pilot_length_is_the_best_of_the_list_on_every_fifth_drop():
    def listed(gains, length):
        strongest = -np.sort(-gains)
        counts = [(k, m) for k in range(1, 5) for m in range(k + 1, 7)]
        return max(written_out(NOISY, strongest[:k], m, [10.0] * k, length) for k, m in counts)

    best = max(designs.LENGTHS, key=lambda n: listed(GAINS[0], n) + listed(GAINS[5], n))
    found = designs.designs(NOISY, GAINS)["select+pilots"]
    assert found.length == best > 0
    assert found.ee == pytest.approx([listed(gains, best) for gains in GAINS])


def test_pilots_must_leave_room_for_data():
    assert designs.pilot_lengths(System(coherence_symbols=200)) == [0, 20, 40, 60]


def test_each_design_radiates_the_total_that_it_is_said_to():
    found = designs.designs(replace(NOISY, snr_db=-10), GAINS)
    for name, rival in {
        "power": "none",
        "pilots": "none",
        "select+shares": "select",
        "select+power": "select",
        "all": "select",
        "all, lean": "select+pilots",
    }.items():
        assert found[name].total == pytest.approx(0.1 * found[rival].users), name


def test_the_general_optimizer_finds_the_best_split_on_a_grid():
    gains, first = np.array([0.3, 0.1]), np.linspace(0, 20, 2001)
    listed = written_out(NOISY, gains, 6, np.column_stack([first, 20 - first])).max()
    assert polish(NOISY, gains, 6, 20, np.full(2, 10.0)) == pytest.approx(listed, rel=1e-5)


def test_the_rankings_selection_is_the_exact_solvers():
    tables = ranking.ranking(TINY, GAINS, [4, None], [0])
    rows = tables.designs.query("csi == 'perfect' and design == 'select'")
    for limit, mean in zip(rows.rf_chains, rows["mean"], strict=True):
        system = replace(TINY, rf_chains=limit, snr_db=0)
        assert mean == pytest.approx(np.mean([solve(system, g, "exact").ee for g in GAINS]))
    assert tables.shortcuts.rf_chains.tolist() == [4, 6]
    at = tables.designs.set_index(["rf_chains", "design", "csi"])["mean"]
    loss = 1 - at[4, "select", "imperfect"] / at[4, "select", "perfect"]
    assert tables.pilots.query("length == 0")["mean"].item() == pytest.approx(100 * loss)


def test_the_gains_over_the_baseline_are_those_of_real_frames():
    system, gains = replace(bjornson.SYSTEM, antennas=60), draw_drops(bjornson.CELL, 0, 1)
    station, theirs = Station(system, 150), bjornson_optimum(system=system).ee
    kind = simple.round_robin(station, gains[0])
    schedules = {
        "no_demand": best_frame(station, gains[0], equal_power).schedule,
        "equal_airtime": frames.take_turns(system, gains[0], kind),
        "equal_bits": simple.one_kind(station, gains[0]),
    }
    for name, gain in hardware.against_baseline(system, gains).items():
        ee = theirs * (1 + gain.value / 100)
        assert ee == pytest.approx(frames.ee(schedules[name]), rel=0.002), name


def test_the_code_still_gives_the_stored_optimum_with_free_power():
    found = ranking.free_power(bjornson.SYSTEM, bjornson.CELL, draw_drops(bjornson.CELL, 0, 1))
    assert dict(found.iloc[0]) == pytest.approx(dict(published.table("knobs_free_power").iloc[0]))


def test_bad_input_is_named():
    for words, call in {
        "perfect CSI": lambda: joint_optimum(NOISY, GAINS[0], 10),
        "budget must be": lambda: joint_optimum(TINY, GAINS[0], 0),
        "rate_cap must be": lambda: hardware.variants(0),
    }.items():
        with pytest.raises(ValueError, match=words):
            call()
