"""The exact solver against enumeration."""

import numpy as np
import pytest

from mimo_ee import Cell, System, energy_efficiency, solve
from mimo_ee.model.efficiency import Objective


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
            coherence_symbols=rng.choice([40, 1800]),
            uplink_pilot_factor=rng.choice([1, 2]),
            antenna_power_w=rng.choice([0.01, 1, 10]),
            **case,
        )
        gains = Cell(users=1 + trial % 12).draw_gains(rng)
        if trial % 5 == 0:  # Ties and dead users
            gains = rng.choice([*gains[:3], 0], gains.size)
        result, truth = solve(system, gains, method="exact"), enumerated(system, gains)
        fresh = energy_efficiency(system, gains, result.users, len(result.antennas))
        assert (result.ee, result.upper_bound, fresh) == pytest.approx([truth] * 3, rel=1e-10)
        assert result.converged


def test_equals_exhaustive_search(case):
    system, gains = System(antennas=8, rf_chains=6, **case), Cell(users=6).draw_gains(1)
    assert solve(system, gains, "exhaustive").ee == pytest.approx(solve(system, gains, "exact").ee)


@pytest.mark.parametrize(("csi", "gap"), [("perfect", 0), ("imperfect", 1e-3)])
def test_proves_its_gap_at_full_size(csi, gap):
    rng = np.random.default_rng(1)
    for _ in range(300):
        system = System(rf_chains=rng.integers(5, 61), snr_db=rng.uniform(-10, 50), csi=csi)
        result = solve(system, Cell().draw_gains(rng), method="exact")
        assert result.ee <= result.upper_bound <= result.ee * (1 + gap)


def test_no_search_beats_the_bound(case):
    for seed, snr_db in enumerate([-10, 10, 30, 50]):
        system, gains = System(rf_chains=30, snr_db=snr_db, **case), Cell().draw_gains(seed)
        bound = solve(system, gains, method="exact").upper_bound
        assert solve(system, gains).ee <= bound * (1 + 1e-12)


def test_reports_an_open_gap_when_its_work_runs_out():
    system = System(antennas=220, snr_db=40, uplink="mrc", downlink="mrt")
    gains = Cell(users=150).draw_gains(0)
    result = solve(system, gains, method="exact")
    assert not result.converged
    assert max(result.ee, solve(system, gains).ee) < result.upper_bound


@pytest.mark.parametrize("size", [(60, 50), (1024, 1024), (1024, 1)])
def test_exhaustive_search_refuses_what_it_cannot_finish(size):
    with pytest.raises(ValueError, match=r"method 'exhaustive' would need .* lower antennas"):
        solve(System(antennas=size[0]), np.ones(size[1]), method="exhaustive")
