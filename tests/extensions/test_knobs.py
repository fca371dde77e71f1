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
    found = designs.take_turns(NOISY, GAINS, users=2, length=40)
    for gains, ee in zip(GAINS, found.ee, strict=True):
        turns = [written_out(NOISY, pair, 6, [10.0, 10.0], 40) for pair in gains.reshape(2, 2)]
        rates = [
            sum_rate(replace(NOISY, uplink_pilot_factor=20), pair, 6, 10)
            for pair in gains.reshape(2, 2)
        ]
        assert ee == pytest.approx(sum(rates) / sum(np.divide(rates, turns)))


def test_power_control_alone_is_the_best_split_of_the_references_total():
    found = designs.take_turns(TINY, GAINS[:, :2], users=2, splits=[1])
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


def splits_written_out(gains, m, total):
    """Equal shares and the two water-fillings, with the level from a root finder."""
    yield np.full(len(gains), total / len(gains))
    for factor in 1, 4:
        floors = factor / ((m - len(gains)) * gains)
        level = brentq(
            lambda x, n=floors: (x - n).clip(0).sum() - total, 0, floors.max() + 2 * total
        )
        yield (level - floors).clip(0)


@pytest.fixture(scope="module")
def weak():
    """A cell in which silent users pay, its drops, and its designs."""
    system, gains = replace(NOISY, snr_db=15), draw_drops(Cell(users=4), seed=1, count=8)
    return system, gains, designs.designs(system, gains)


@pytest.mark.parametrize(
    ("name", "rival", "silent"),
    [
        ("select+power, equal", "select+pilots", False),
        ("all, lean", "select+pilots", False),
        ("all", "select", False),
        ("select+power, lean", "select+pilots", True),
        ("select+power", "select", True),
    ],
)
def test_power_control_is_the_best_listed_frame_at_its_rivals_total(weak, name, rival, silent):
    system, drops, found = weak
    ours = found[name]
    for drop, gains in enumerate(drops):
        total, strongest = found[rival].users[drop] * system.snr, -np.sort(-gains)
        listed = [
            (written_out(system, strongest[:k], m, s, ours.length), k, (s > 0).sum(), s.sum())
            for k in range(1, 5)
            for m in range(k + 1, 7)
            for s in splits_written_out(strongest[:k], m, total)
            if silent or s.all()
        ]
        theirs = ours.ee[drop], ours.users[drop], ours.powered[drop], ours.total[drop]
        assert theirs == pytest.approx(max(listed))
    assert (ours.powered < ours.users).any() == silent
    assert (found["select"].users != found["select+pilots"].users).any()


@pytest.mark.parametrize("name", ["none, equal", "pilots, equal", "power, equal"])
def test_each_knob_alone_spends_selections_total_in_every_turn(weak, name):
    system, drops, found = weak
    ours, at_once = found[name], int(found["none, equal"].users[0])

    def frame(gains, s):
        ee = written_out(system, gains, 6, s, ours.length)
        rate = sum_rate(designs.with_pilots(system, ours.length, len(s)), gains, 6, s)
        return rate, rate / ee, len(s)

    def best_frame_of(turn, total):
        if name != "power, equal":
            return frame(turn, np.full(at_once, total / at_once))
        some = [-np.sort(-turn)[:k] for k in range(1, at_once + 1)]
        return max(frame(g, s) for g in some for s in splits_written_out(g, 6, total) if s.all())

    assert at_once > 1
    for drop, gains in enumerate(drops):
        turns = np.resize(gains, (-(-4 // at_once), at_once))
        total = found["select"].users[drop] * system.snr
        rate, drawn, users = np.mean([best_frame_of(turn, total) for turn in turns], axis=0)
        theirs = ours.ee[drop], ours.users[drop], ours.powered[drop], ours.total[drop]
        assert theirs == pytest.approx((rate / drawn, users, users, total))


def test_the_first_comparison_keeps_its_own_totals(weak):
    system, _, found = weak
    for name, rival in {"power": "none", "pilots": "none", "select+shares": "select"}.items():
        assert found[name].total == pytest.approx(system.snr * found[rival].users), name


def test_blocks_of_drops_change_nothing(weak, monkeypatch):
    system, gains, found = weak
    monkeypatch.setattr(designs, "BLOCK", 3 * 6 * 4)
    again = designs.select(system, gains, found["select"].total, splits=designs.FILLED)
    np.testing.assert_equal(tuple(again), tuple(found["select+power"]))


def test_the_tables_compare_designs_at_one_total(weak):
    system, gains, found = weak
    rows = ranking.weakest_point(system, gains, [None, 6], [20, 15]).set_index("design")
    alone = rows.dropna(subset="gain_at_equal_total")
    assert alone.radiated.tolist() == pytest.approx([found["select"].users.mean()] * 5)
    gain = 100 * (alone["mean"] / found["none, equal"].ee.mean() - 1)
    assert alone.gain_at_equal_total.tolist() == pytest.approx(gain.tolist())
    assert rows.powered_users["select+power"] < rows.selected_users["select+power"]


def test_the_general_optimizer_finds_the_best_split_on_a_grid():
    gains, first = np.array([0.3, 0.1]), np.linspace(0, 20, 2001)
    listed = written_out(NOISY, gains, 6, np.column_stack([first, 20 - first])).max()
    assert polish(NOISY, gains, 6, 20, np.full(2, 10.0)) == pytest.approx(listed, rel=1e-5)


def test_the_rankings_selection_is_the_exact_solvers():
    tables = ranking.ranking(TINY, GAINS, [4, None, 9], [0])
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
