"""Neighbouring cells: against the lone cell, a simulation, and the optima of Björnson et al."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from mimo_ee import Cell, System, energy_efficiency
from mimo_ee.extensions import neighbours
from mimo_ee.extensions.neighbours import (
    best_counts,
    draw_network,
    efficiencies,
    pilot_groups,
    simulated_sinr,
    sinr_bounds,
)
from mimo_ee.model.bounds import net_rate, rate_bounds, spectral_efficiency
from mimo_ee.model.power import component_powers
from mimo_ee.report import published
from mimo_ee.study import bjornson

SEEDS = range(10)


def random_case(seed, cells=4):
    """Some cells in two groups, whose own users are the strongest by about 10 dB."""
    rng = np.random.default_rng(seed)
    users = int(rng.integers(1, 5))
    gains = 10 ** (rng.uniform(-2, -1, (cells, cells, users)) + np.eye(cells)[..., None])
    system = System(
        antennas=users + int(rng.integers(8, 20)),
        snr_db=rng.uniform(0, 30),
        uplink_pilot_factor=int(rng.integers(1, 3)),
        csi="imperfect",
    )
    return system, gains, np.arange(cells) % 2


def bounds_of(system, gains, groups):
    return np.array(sinr_bounds(system, gains, groups, system.antennas))


@pytest.mark.parametrize("snr_db", [-100, 0, 30, 300])
def test_cells_that_do_not_hear_each_other_have_27_and_31(snr_db):
    for seed in SEEDS:
        system, gains, groups = random_case(seed)
        system = replace(system, snr_db=snr_db)
        ours = bounds_of(system, gains * np.eye(4)[..., None], 0 * groups)
        papers = rate_bounds(system, np.einsum("jjk->jk", gains), system.antennas)
        np.testing.assert_allclose(spectral_efficiency(ours), papers, rtol=1e-12)


@pytest.mark.parametrize("seed", range(4))
def test_the_bounds_match_a_simulation(seed):
    """A ratio of means of 4,000 draws is good to about 1%. Ignoring the neighbours is far off."""
    system, gains, groups = random_case(seed, cells=3)
    measured = np.array(simulated_sinr(system, gains, groups, 4000, np.random.default_rng(seed)))
    np.testing.assert_allclose(bounds_of(system, gains, groups), measured, rtol=0.04)
    deaf = bounds_of(system, gains * np.eye(3)[..., None], groups)
    assert (deaf / measured).max() > 1.2


@pytest.mark.parametrize("seed", SEEDS)
def test_more_antennas_leave_only_the_contamination(seed):
    """The limit of Marzetta (2010) on the uplink, where it is the same for ZF as for MRC."""
    system, gains, _ = random_case(seed)
    own = np.einsum("jjk->jk", gains)
    limit = own**2 / ((gains**2).sum(axis=1) - own**2)
    found = sinr_bounds(system, gains, np.zeros(4, int), antennas=1e14).uplink
    np.testing.assert_allclose(found, limit, rtol=1e-6)


@pytest.mark.parametrize("seed", SEEDS)
def test_power_helps_up_to_a_ceiling_even_with_no_shared_pilots(seed):
    system, gains, groups = random_case(seed)
    for sets in groups, np.arange(4):
        low, high, vast, vaster = (
            bounds_of(replace(system, snr_db=snr_db), gains, sets) for snr_db in (0, 20, 150, 250)
        )
        assert (low < high).all()
        assert (high < vast).all()
        np.testing.assert_allclose(vast, vaster, rtol=1e-9)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_lone_cell_with_pilots_as_long_does_better(seed):
    system, gains, groups = random_case(seed)
    longer = replace(system, uplink_pilot_factor=2 * system.uplink_pilot_factor)
    alone = rate_bounds(longer, np.einsum("jjk->jk", gains), system.antennas)
    assert (spectral_efficiency(bounds_of(system, gains, groups)) < alone).all()


@pytest.mark.parametrize("seed", SEEDS)
def test_the_cells_names_do_not_matter(seed):
    system, gains, groups = random_case(seed)
    order = np.random.default_rng(seed).permutation(4)
    renamed = bounds_of(system, gains[order][:, order], groups[order])
    np.testing.assert_allclose(renamed, bounds_of(system, gains, groups)[:, order])


@pytest.mark.parametrize("shadowing_db", [0, 8, 30])
def test_each_user_hears_its_own_station_best_and_the_strongest_comes_first(shadowing_db):
    gains = draw_network(Cell(shadowing_db=shadowing_db), np.random.default_rng(0))
    assert (gains.argmax(axis=0) == np.arange(16)[:, None]).all()
    assert (np.diff(np.einsum("jjk->jk", gains)) <= 0).all()


def test_a_square_has_the_discs_area_and_no_cell_is_at_an_edge():
    cell = Cell(users=2000, shadowing_db=0)
    gains = draw_network(cell, np.random.default_rng(0))
    distance_m = 100 * gains ** (-1 / 3.8)
    own_m = np.einsum("jjk->jk", distance_m)
    assert 100 <= own_m.min() < 101
    assert (own_m < 800).mean() == pytest.approx((800**2 - 100**2) / (1000**2 - 100**2), abs=0.01)
    np.testing.assert_allclose(distance_m.mean(axis=(1, 2)), distance_m.mean(), rtol=0.005)


def test_alone_the_efficiency_is_the_papers():
    system, rng = System(antennas=9, csi="imperfect"), np.random.default_rng(0)
    gains = draw_network(Cell(users=5), rng)
    gains[range(16), range(16)] = own = gains[0, 0].copy()
    ee = efficiencies(system, gains, neighbours.ALONE, rng.random((16, 5)))
    for antennas, users in np.ndindex(10, 6):
        allowed = 0 < users < antennas
        wanted = energy_efficiency(system, own, range(users), antennas) if allowed else 0
        assert ee[antennas, users] == pytest.approx(wanted, rel=1e-12)


def test_reuse_pays_for_its_pilots_in_the_frame_and_in_power():
    system, rng = System(antennas=12, coherence_symbols=50), np.random.default_rng(0)
    own = Cell(users=8).draw_gains(rng)
    ee = efficiencies(system, np.eye(16)[..., None] * own, 4, rng.random((16, 8)))
    longer = replace(system, csi="imperfect", uplink_pilot_factor=4)
    assert ee.shape == (13, 6)  # The uplink's 20 symbols hold the pilots of five users.
    assert ee[12, 4] == pytest.approx(energy_efficiency(longer, own, range(4), 12), rel=1e-12)


def test_a_limit_gives_what_a_smaller_array_would():
    case = {"cell": Cell(users=6), "reuse": [0, 4], "snr_db": [30], "realizations": 2, "seed": 1}
    both = best_counts(System(antennas=20), rf_chains=[5, None, 99], **case)
    small = best_counts(System(antennas=5), rf_chains=[None], **case)
    assert both[both.rf_chains == 5].reset_index(drop=True).equals(small)
    assert (both[both.rf_chains == 20].ee.to_numpy() > small.ee).all()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"reuse": [3]}, "reuse must be 1, 2, 4 or 16, or 0"),
        ({"rf_chains": [1]}, "rf_chains must be"),
        ({"realizations": 0}, "realizations must be"),
        ({"seed": -1}, "seed must be"),
        ({"system": System(uplink="mrc")}, "must be 'zf'"),
        ({"system": System(pilots="all")}, "pilots 'scheduled'"),
        ({"system": System(coherence_symbols=9)}, "coherence_symbols must leave room"),
    ],
)
def test_bad_input_is_named(changes, message):
    good = {"system": System(), "cell": Cell(users=2), "reuse": [4], "rf_chains": [4]}
    with pytest.raises(ValueError, match=message):
        best_counts(**good | {"snr_db": [0], "realizations": 1, "seed": 0} | changes)


# Björnson et al. (2015), Section VI: 500 m squares, 24 neighbours, and power ∝ 1/β. These come
# from running their published code: M, K, ρ, Mbit/J, and the three sums of `interference`.
OPTIMA = {
    1: (141, 53, 0.2005, 3.6136, (0.52880, 0.040482, 0)),
    2: (136, 48, 0.2471, 6.2791, (0.11632, 0.002329, 0.41248)),
    4: (123, 40, 0.2758, 7.5677, (0.02142, 0.000078, 0.50737)),
}
AROUND = np.array([(0, 0), *(place for place in product(range(-2, 3), repeat=2) if any(place))])


@pytest.fixture(scope="module")
def geometry():
    """Over a fine grid of users: the mean of 1/β, and of gain to each station ÷ gain to home."""
    axis_m = np.arange(-249.5, 250)
    users_m = (axis_m + 1j * axis_m[:, None]).ravel()
    users_m = users_m[abs(users_m) >= 35]
    home = bjornson.CELL.median_gain(abs(users_m))
    stations_m = 500 * (AROUND @ [1, 1j])
    relative = [np.mean(bjornson.CELL.median_gain(abs(users_m - at)) / home) for at in stations_m]
    return np.mean(1 / home), np.array(relative)


def interference(relative, reuse):
    """ΣI and ΣI² over the neighbours with our pilots, and ΣI over the others."""
    same = pilot_groups(reuse, AROUND)[1:] == 0
    return relative[1:][same].sum(), (relative[1:][same] ** 2).sum(), relative[1:][~same].sum()


def their_sinr(antennas, users, rho, reuse, sums):
    (a, q, n), x, gain = sums, 1 / (rho * users * reuse), rho * (antennas - users)
    leak = (1 + a + x) * (1 + users * rho * n) + users * rho * ((1 + a) ** 2 - 1 - q + x)
    return gain / (gain * a + leak)


def their_mbit_per_joule(inverse_gain, antennas, users, rho, reuse, efficiency):
    """Our frame and power. As in their code, reuse lengthens the pilots but costs no flops."""
    system = replace(bjornson.SYSTEM, snr_db=10 * np.log10(inverse_gain))
    framed = replace(system, uplink_pilot_factor=reuse)
    rate = users * net_rate(framed, users, efficiency, efficiency)
    amplifiers, *circuits = component_powers(system, antennas, users, rate)
    return rate / (rho * amplifiers + sum(circuits)) / 1e6


@pytest.mark.parametrize("reuse", OPTIMA)
def test_their_sinr_in_our_frame_and_power_gives_their_optima(geometry, reuse):
    """This tests the pilots' patterns, the frame and the power. It does not touch our bounds."""
    *design, ee, theirs = OPTIMA[reuse]
    sums = interference(geometry[1], reuse)
    powers = np.array([1, 0.5, 1])  # Their sums are good to 0.2%, and a square doubles an error.
    assert sums**powers == pytest.approx(theirs**powers, rel=2e-3)

    m, k, rho = np.meshgrid(range(100, 181), range(20, 81), np.arange(0.15, 0.35, 0.001))
    efficiency = spectral_efficiency(their_sinr(m, k, rho, reuse, sums))
    found = their_mbit_per_joule(geometry[0], m, k, rho, reuse, efficiency)
    assert [axis.flat[found.argmax()] for axis in (m, k, rho)] == pytest.approx(design, abs=1e-3)
    assert found.max() == pytest.approx(ee, rel=1e-3)


@pytest.mark.parametrize("reuse", OPTIMA)
def test_at_mean_gains_our_uplink_is_theirs_but_for_two_terms(geometry, reuse):
    """They have ΣI where we have ΣI² in the contamination, and lack a term ΣI / reuse."""
    antennas, users, rho, *_ = OPTIMA[reuse]
    a, q, _ = sums = interference(geometry[1], reuse)
    gains = np.ones((25, 25, users))
    gains[0] = geometry[1][:, None]  # Power ∝ 1/β makes each gain relative to that at home.
    system = System(snr_db=10 * np.log10(rho))
    ours = sinr_bounds(system, gains, pilot_groups(reuse, AROUND), antennas).uplink[0]
    theirs = their_sinr(antennas, users, rho, reuse, sums)
    apart = q - a + a / (reuse * rho * (antennas - users))
    np.testing.assert_allclose(1 / ours, 1 / theirs + apart, rtol=1e-12)


def test_our_uplink_on_drawn_users_is_near_their_optimum_where_contamination_is_slight(geometry):
    """At reuse 4 the two terms are small. Separate code gave 8.04 Mbit/J for our bound there."""
    antennas, users, rho, theirs, _ = OPTIMA[4]
    cell = replace(bjornson.CELL, users=users, radius_m=500 / np.sqrt(np.pi))
    system, rng, rates = System(snr_db=10 * np.log10(rho)), np.random.default_rng(0), []
    for _ in range(40):
        gains = draw_network(cell, rng)
        gains = np.take_along_axis(gains, np.argsort(rng.random((1, 16, users))), axis=-1)
        sinr = sinr_bounds(system, gains / np.einsum("jjk->jk", gains), pilot_groups(4), antennas)
        rates.append(spectral_efficiency(sinr.uplink))
    ours = their_mbit_per_joule(geometry[0], antennas, users, rho, 4, np.mean(rates))
    assert ours == pytest.approx(8.04, rel=0.02)
    assert theirs < ours < 1.1 * theirs


def test_the_stored_table_bears_out_the_chapters_words():
    table = published.table("neighbours").set_index(["reuse", "rf_chains", "snr_db"]).sort_index()
    alone = table.loc[0, 60]
    assert alone.low[50] > 2 * alone.high[30]
    for reuse in 1, 4:
        free, limited = table.loc[reuse, 60], table.loc[reuse, 15]
        assert free.high[50] < 1.1 * free.low[30]
        assert limited.lost_high[50] < 5 < 15 < table.lost_low[0, 15, 50]
        assert limited.lost.idxmax() == -10
        for count in "selected_antennas", "selected_users":
            assert free[count][50] < 0.6 * alone[count][50]
    assert table.low[4, 60, 0] > alone.high[0]
