"""The exact solver against enumeration."""

import signal
from itertools import combinations

import numpy as np
import pytest

from mimo_ee import Cell, System, energy_efficiency, solve
from mimo_ee.model.efficiency import Objective
from mimo_ee.search.exact import solver
from mimo_ee.search.exact.branching import narrowed
from mimo_ee.search.exact.pricing import priced_bound
from mimo_ee.search.exact.relaxation import LOAD, Family, fill_table, simple_bound
from mimo_ee.search.exhaustive import exhaustive


def enumerated(system, gains):
    """The optimum over every set of users and every antenna count."""
    sets = (np.arange(1, 2**gains.size)[:, None] >> np.arange(gains.size)) & 1
    best = 0
    for m in range(2, system.max_antennas + 1):
        fitting = sets[sets.sum(axis=1) <= min(m - 1, system.max_users)]
        best = max(best, Objective(system, gains)(np.c_[fitting, np.ones((len(fitting), m))]).max())
    return best


def test_equals_enumeration_up_to_twelve_users(case):
    rng = np.random.default_rng(0)
    for trial in range(60):
        system = System(
            antennas=rng.integers(2, 22),
            snr_db=rng.uniform(-20, 70),
            coherence_symbols=rng.choice([60, 1800]),
            uplink_pilot_factor=rng.choice([1, 2]),
            antenna_power_w=rng.choice([0.01, 1, 10]),
            pilots=rng.choice(["scheduled", "all"]),
            **case,
        )
        gains = Cell(users=1 + trial % 12).draw_gains(rng)
        if trial % 5 == 0:  # Ties and dead users
            gains = rng.choice([*gains[:3], 0], gains.size)
        if trial % 5 == 1:  # Gains so alike that many sets come close
            gains = gains[0] * rng.lognormal(0, rng.choice([1e-9, 0.3]), gains.size)
        result, truth = solve(system, gains, method="exact"), enumerated(system, gains)
        fresh = energy_efficiency(system, gains, result.users, len(result.antennas))
        assert (result.ee, result.upper_bound, fresh) == pytest.approx([truth] * 3, rel=1e-10)
        assert result.converged


def test_equals_exhaustive_search(case):
    system, gains = System(antennas=8, rf_chains=6, **case), Cell(users=6).draw_gains(1)
    assert solve(system, gains, "exhaustive").ee == pytest.approx(solve(system, gains, "exact").ee)


@pytest.mark.parametrize("size", [(8, 6, 4), (7, 3, None), (12, 8, 8)], ids=str)
def test_one_set_of_antennas_stands_for_all_of_its_size(case, size):
    antennas, users, rf_chains = size
    system = System(antennas=antennas, rf_chains=rf_chains, **case)
    gains, weights = Cell(users=users).draw_gains(2), np.arange(1.0, users + 1)
    objective, scored = Objective(system, gains, weights), []
    literal = exhaustive(lambda x: scored.append(len(x)) or objective(x), system, users)
    result = solve(system, gains, "exhaustive", power_weights=weights)
    assert (result.ee, result.evaluations) == (pytest.approx(literal.value, rel=1e-14), sum(scored))
    assert [*result.users, *(users + k for k in result.antennas)] == list(literal.x.nonzero()[0])


def test_closes_its_gap_at_the_papers_size(case):
    rng = np.random.default_rng(1)
    for _ in range(40):
        system = System(rf_chains=rng.integers(5, 61), snr_db=rng.uniform(-10, 50), **case)
        result = solve(system, Cell().draw_gains(rng), method="exact")
        assert result.converged
        assert result.ee <= result.upper_bound <= result.ee * (1 + 1e-12)


def test_algorithm2_never_beats_it_in_large_cells(case):
    rng = np.random.default_rng(2)
    for snr_db in (-10, 10, 30, 50):
        antennas, users = rng.integers(100, 251, 2)
        system = System(antennas=antennas, snr_db=snr_db, **case)
        gains = Cell(users=users).draw_gains(rng)
        result = solve(system, gains, method="exact")
        fresh = energy_efficiency(system, gains, result.users, len(result.antennas))
        assert result.converged
        assert fresh == pytest.approx(result.ee, rel=1e-10)
        assert solve(system, gains).ee <= result.ee * (1 + 1e-10)


def test_both_bounds_hold_for_every_set_of_a_family(case):
    """The bounds run as plain Python here, against the model's own rates."""
    rng, table, checked = np.random.default_rng(3), np.empty((3, 9)), 0
    for _ in range(25):
        system = System(snr_db=rng.uniform(0, 50), **case)
        gains = -np.sort(-Cell(users=9).draw_gains(rng))
        k = rng.integers(2, 7)
        m, fixed = k + rng.integers(1, 30), rng.integers(0, k)
        users = rng.permutation(9)
        users[fixed:].sort()
        sets = np.zeros((0, 9), bool)
        for rest in combinations(users[fixed:], k - fixed):
            sets = np.vstack([sets, np.isin(range(9), [*users[:fixed], *rest])])
        fill_table(system, gains, k, table)
        loads = sets @ table[LOAD]
        low, high = np.sort(rng.choice(loads, 2))
        sets = sets[(low <= loads) & (loads <= high)]
        family = narrowed(table, Family(users, k, fixed, low, high))
        assert set(sets.any(axis=0).nonzero()[0]) <= set(family.users)

        rates, more = (Objective(system, gains).user_rates(sets, n).sum(1) for n in (m, m + 5))
        simple, later = (simple_bound(system, table, family, n) for n in (m, m + 5))
        assert rates.max() <= simple * (1 + 1e-10)
        assert (more - rates).max() <= (later - simple) * (1 + 1e-8)
        priced = priced_bound(system, table, family, m, rates.max())
        assert rates.max() <= priced.rate * (1 + 1e-10)
        for j, user in enumerate(family.users[fixed:]):
            assert np.all(rates[sets[:, user]] <= priced.with_user[j] * (1 + 1e-10))
            assert np.all(rates[~sets[:, user]] <= priced.without_user[j] * (1 + 1e-10))
            checked += 1
    assert checked > 50


@pytest.mark.parametrize("nodes", [0, 3, 15])
def test_an_open_gap_still_holds_the_optimum(nodes, monkeypatch):
    monkeypatch.setattr(solver, "WORK", 100 * nodes)
    system = System(antennas=14, snr_db=40, csi="imperfect", uplink="mrc", downlink="mrt")
    gains = Cell(users=13).draw_gains(0)
    result = solve(system, gains, method="exact")
    assert (result.converged, result.iterations) == (False, nodes)
    assert result.ee * (1 - 1e-10) <= enumerated(system, gains) < result.upper_bound


def test_equal_gains_do_not_multiply_the_search():
    gains = np.repeat([0.1, 0.03, 0.01, 1e-3, 0], 30)
    system = System(antennas=100, snr_db=30, csi="imperfect", uplink="mrc", downlink="mrt")
    assert solve(system, gains, method="exact").converged


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs POSIX timers")
def test_signals_are_handled_inside_the_compiled_search():
    """Were they held back until it returned, the handler would run a few times at most."""
    system = System(antennas=2048, snr_db=50, uplink="mrc", downlink="mrt")
    gains, calls = Cell(users=2048).draw_gains(0), []
    solve(system, gains[:3], method="exact")

    def handler(*_):
        calls.append(None)
        if len(calls) == 15:
            raise KeyboardInterrupt

    before = signal.signal(signal.SIGVTALRM, handler)
    signal.setitimer(signal.ITIMER_VIRTUAL, 0.02, 0.02)
    try:
        with pytest.raises(KeyboardInterrupt):
            solve(system, gains, method="exact")
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)
    assert solve(system, gains[:3], method="exact").converged


@pytest.mark.parametrize("size", [(60, 50), (1024, 1024), (1024, 1)])
def test_exhaustive_search_refuses_what_it_cannot_finish(size):
    with pytest.raises(ValueError, match=r"method 'exhaustive' would need .* lower antennas"):
        solve(System(antennas=size[0]), np.ones(size[1]), method="exhaustive")
