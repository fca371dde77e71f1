"""Selection on a known channel, against the model's own matrix formulas."""

import signal

import numpy as np
import pytest

from mimo_ee import Cell, System, energy_efficiency, solve
from mimo_ee.matrix import methods, nats
from mimo_ee.matrix.local import local_search
from mimo_ee.matrix.moves import ee_table, side_of
from mimo_ee.matrix.objective import ChannelObjective, Selection
from mimo_ee.matrix.walk import walk
from mimo_ee.model.channel import rayleigh_channel


def drawn(seed, antennas=10, users=6, **more):
    rng = np.random.default_rng(seed)
    return rayleigh_channel(Cell(users=users).draw_gains(rng), antennas, rng, **more)


def fresh(system, channel, users, antennas):
    return energy_efficiency(
        system, channel=channel, users=sorted(users), antennas=sorted(antennas)
    )


def neighbours(chosen, size):
    outside = set(range(size)) - set(chosen)
    return [{*chosen, add} - {drop, None} for drop in (*chosen, None) for add in (*outside, None)]


@pytest.mark.parametrize("snr_db", [-100, 20, 100])
def test_gram_form_equals_the_model(pair, snr_db):
    rng, system, channel = (
        np.random.default_rng(0),
        System(antennas=10, snr_db=snr_db, **pair),
        drawn(0),
    )
    for k in range(1, 7):
        users, antennas = rng.permutation(6)[:k], rng.permutation(10)[: k + 2]
        x = np.isin(np.arange(16), [*users, *(antennas + 6)])
        found = ChannelObjective.of(system, channel)(x[None])[0]
        assert found == pytest.approx(fresh(system, channel, users, antennas), rel=1e-9, abs=0)


@pytest.mark.parametrize("of_users", [True, False])
def test_every_entry_of_a_table_is_the_models_ee(pair, of_users):
    system, channel = System(antennas=7, rf_chains=5, **pair), drawn(3, 7, 6)
    objective = ChannelObjective.of(system, channel)
    users = side_of(np.isin(np.arange(6), [0, 2, 5]), of_users)
    antennas = side_of(np.isin(np.arange(7), [1, 2, 4, 5, 6]), not of_users)
    table = ee_table(system, objective.unit[0], objective.strength[0], antennas, users)
    side = users if of_users else antennas
    assert table.shape == ((4, 4) if of_users else (6, 3))
    for (a, b), found in np.ndenumerate(table):
        moved = {*side.on, *side.adds[b : b + 1]} - {*side.drops[a : a + 1]}
        chosen = (moved, antennas.on) if of_users else (users.on, moved)
        expected = fresh(system, channel, *chosen) if len(chosen[1]) <= 5 else -np.inf
        assert found == pytest.approx(expected, rel=1e-8)


def test_our_logarithm_is_the_librarys():
    x = [0, *np.geomspace(1e-300, 1e299, 500), *np.linspace(0, 8, 500)]
    assert [nats.log1p(value) for value in x] == pytest.approx(np.log1p(x), rel=1e-13, abs=0)


def test_a_climb_ends_where_no_single_move_helps(pair):
    for seed in range(4):
        system = System(antennas=16, rf_chains=9, snr_db=15 * seed, **pair)
        channel = drawn(seed, 16, 10, correlation=0.6)
        result = solve(system, channel=channel, restarts=0)
        moves = [(users, result.antennas) for users in neighbours(result.users, 10)]
        moves += [(result.users, antennas) for antennas in neighbours(result.antennas, 16)]
        values = [fresh(system, channel, u, a) for u, a in moves if 0 < len(u) < len(a) <= 9]
        assert max(values) == pytest.approx(result.ee, rel=1e-10)


@pytest.mark.parametrize(("rf_chains", "snr_db"), [(4, 20), (6, 40), (10, 0)])
@pytest.mark.slow
def test_within_half_a_percent_of_exhaustive_search(pair, rf_chains, snr_db):
    system, gaps = System(antennas=10, rf_chains=rf_chains, snr_db=snr_db, **pair), []
    for seed in range(100, 104):
        truth = solve(system, channel=drawn(seed), method="exhaustive")
        gaps.append(1 - solve(system, channel=drawn(seed)).ee / truth.upper_bound)
    assert min(gaps) > -1e-12 and np.mean(gaps) < 0.005


def test_antennas_and_users_grow_together():
    """Each antenna hears one user, so no single move leads up from two users on three antennas."""
    system, channel = System(antennas=12, snr_db=30), np.eye(12, dtype=complex)
    start = np.isin(np.arange(24), [0, 1, 12, 13, 14])
    objective = ChannelObjective.of(system, channel)
    served = [
        local_search(objective, start, restarts, np.random.default_rng(0)).x[:12].sum()
        for restarts in (0, None)
    ]
    assert served == [2, 11]


def test_it_finds_the_subarray_whose_nulls_fall_on_the_users():
    """Twelve neighbouring antennas make these users orthogonal, so MRC and MRT equal ZF."""
    channel = np.exp(2j * np.pi * np.outer(np.arange(48), np.arange(11)) / 12)
    channel = channel * np.exp(1j * np.random.default_rng(0).normal(0, 1e-3, channel.shape))
    system = System(antennas=48, rf_chains=12, uplink="mrc", downlink="mrt")
    built = fresh(system, channel, range(11), range(12))
    assert solve(system, channel=channel).ee >= built * (1 - 1e-9)


def test_more_restarts_never_lose(pair):
    system, channel = System(antennas=24, rf_chains=10, snr_db=30, **pair), drawn(5, 24, 40)
    found = [solve(system, channel=channel, restarts=n).ee for n in (0, 3, 30, 300)]
    assert found == sorted(found) and found[-1] > found[0]


def test_the_last_bits_of_the_input_do_not_reroute_the_search(pair):
    """In line of sight, a shifted subarray ties with the original but for rounding."""
    rng = np.random.default_rng(0)
    channel = np.exp(1j * np.pi * np.outer(np.arange(20), rng.uniform(-1, 1, 12)))
    channel *= np.sqrt(Cell(users=12).draw_gains(rng))
    blurred = channel * (1 + 2e-16 * rng.integers(-2, 3, channel.shape))
    system = System(antennas=20, rf_chains=8, **pair)
    one, other = (solve(system, channel=g) for g in (channel, blurred))
    assert (one.users, one.antennas) == (other.users, other.antennas)


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a POSIX timer")
def test_ctrl_c_ends_a_walk_that_would_never_end():
    objective = ChannelObjective.of(System(antennas=30), drawn(0, 30, 10))
    problem = objective.system._record, objective.unit, objective.strength
    start = Selection(np.arange(30) < 12, np.arange(10)[None] < 5, np.zeros(1))
    tally = np.zeros(3, np.int64)
    walk(*problem, start, True, True, 0, np.inf, tally)  # Compiles.
    before = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_REAL, 0.05)
            walk(*problem, start, True, True, 2**60, np.inf, tally)
    finally:
        signal.signal(signal.SIGALRM, before)


def degenerate(kind):
    channel = drawn(1, 8, 5)
    if kind == "duplicate users":
        channel[:, :3] = channel[:, [abs(channel).sum(0).argmax()]]
    elif kind == "dead antennas and users":
        channel[:5], channel[:, 0] = 0, 0
    elif kind == "one entry":
        channel[:], channel[7, 4] = 0, 1
    elif kind == "zero":
        channel[:] = 0
    else:
        channel = np.outer(channel[:, 0], channel[0]) * 1e3 + float(kind) * channel
    return channel


@pytest.mark.parametrize("method", methods.METHODS)
@pytest.mark.parametrize(
    "kind", ["duplicate users", "dead antennas and users", "one entry", "zero", "0", "1e-9", "1e-4"]
)
def test_degenerate_matrices(pair, method, kind):
    system, channel = System(antennas=8, rf_chains=5, snr_db=40, **pair), degenerate(kind)
    result = solve(system, channel=channel, method=method)
    assert result.ee == pytest.approx(fresh(system, channel, result.users, result.antennas))
    assert result.ee >= 0.9 * solve(system, channel=channel, method="exhaustive").ee
    assert (result.ee > 0) == (kind != "zero")


def test_absolute_gains_work_as_well_as_normalised_ones(pair):
    channel, common = drawn(2, 30, 20), {"antennas": 30, "rf_chains": 12, **pair}
    plain = solve(System(snr_db=20, **common), channel=channel)
    tiny = solve(System(snr_db=160, noise_dbm=-236, **common), channel=channel * 1e-7)
    assert (tiny.users, tiny.antennas) == (plain.users, plain.antennas)
    assert tiny.ee == pytest.approx(plain.ee)


@pytest.mark.parametrize("shape", [(2, 1), (3, 9), (40, 1)])
@pytest.mark.parametrize("snr_db", [-1000, 1000])
def test_odd_shapes_and_extreme_snr(pair, shape, snr_db):
    assert (
        0
        < solve(System(antennas=shape[0], snr_db=snr_db, **pair), channel=drawn(0, *shape)).ee
        < np.inf
    )


def test_simple_selections_keep_the_counts_and_rank_as_expected():
    system, scores = System(rf_chains=15), []
    for seed in range(8):
        channel = drawn(seed, 60, 50)
        picks = np.array([
            methods.random_selection(system, channel, seed),
            methods.count_only(system, channel),
            methods.strongest_norm(system, channel),
        ])  # fmt: skip
        assert np.ptp(picks[:, :50].sum(1)) == np.ptp(picks[:, 50:].sum(1)) == 0
        scores.append(
            [
                *ChannelObjective.of(system, channel)(picks),
                solve(system, channel=channel, restarts=5).ee,
            ]
        )
    assert (np.diff(np.mean(scores, axis=0)) > 0).all()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"channel": np.ones((6, 10))}, "10 antennas"),
        ({"channel": np.full((10, 2), np.nan)}, r"channel\[0, 0\]"),
        ({"channel": np.ones((10, 2)), "method": "exact"}, "local, algorithm2, exhaustive"),
        ({"channel": np.ones((10, 2)), "restart": 1}, "did you mean 'restarts'"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(ValueError, match=message):
        solve(System(antennas=10), **arguments)
