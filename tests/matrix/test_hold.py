"""One selection for many snapshots, against an enumeration that shares no SINR code with it."""

from itertools import combinations

import numpy as np
import pytest

from mimo_ee import Cell, System, energy_efficiency, solve
from mimo_ee.model.bounds import net_rate
from mimo_ee.model.channel import rayleigh_channel
from mimo_ee.model.efficiency import bits_per_joule

HOLDS = ("all", "antennas")


def drawn(seed, antennas=8, users=5, snapshots=3):
    rng = np.random.default_rng(seed)
    gains = Cell(users=users).draw_gains(rng)
    return np.moveaxis(rayleigh_channel(gains, antennas, rng, batch=(snapshots,)), 0, 2)


def sum_rates(system, g):
    """The bit/s of a stack of matrices, from explicit beams."""
    bits = []
    for link, zf in (("up", system.zf_uplink), ("down", system.zf_downlink)):
        beams = g @ np.linalg.inv(g.conj().mT @ g) if zf else g
        beams = beams / np.linalg.norm(beams, axis=-2, keepdims=True)
        power = system.snr * np.abs(beams.conj().mT @ g) ** 2  # [beam, user]
        signal = power.diagonal(axis1=-2, axis2=-1)
        rest = power.sum(axis=-1 if link == "up" else -2) - signal
        bits.append(np.log2(1 + signal / (1 + rest)).sum(axis=-1))
    return net_rate(system, g.shape[-1], *bits)


def enumerated(system, channel):
    """The optimum under each kind of hold."""
    stack, best = np.moveaxis(channel, 2, 0), dict.fromkeys(HOLDS, 0.0)
    for m in range(2, system.max_antennas + 1):
        rows = np.array(list(combinations(range(system.antennas), m)))
        each = []
        for k in range(1, min(m - 1, channel.shape[1]) + 1):
            columns = np.array(list(combinations(range(channel.shape[1]), k)))
            # snapshots × antenna sets × user sets
            rates = sum_rates(system, stack[:, rows[:, None, :, None], columns[:, None, :]])
            best["all"] = max(best["all"], bits_per_joule(system, m, k, rates.mean(axis=0)).max())
            each.append(bits_per_joule(system, m, k, rates).max(axis=2))
        best["antennas"] = max(best["antennas"], np.max(each, axis=0).mean(axis=0).max())
    return best


@pytest.mark.parametrize(("rf_chains", "snr_db"), [(4, 20), (8, 40)])
@pytest.mark.slow
def test_both_holds_reach_the_enumerated_optimum(pair, rf_chains, snr_db):
    system = System(antennas=8, rf_chains=rf_chains, snr_db=snr_db, **pair)
    gaps = []
    for seed in range(3):
        truth = enumerated(system, drawn(seed))
        gaps.append([1 - solve(system, channel=drawn(seed), hold=h).ee / truth[h] for h in HOLDS])
    assert np.min(gaps) > -1e-9
    assert np.mean(gaps, axis=0).max() < 0.005


@pytest.mark.parametrize("hold", HOLDS)
def test_exhaustive_search_is_the_enumerated_optimum(pair, hold):
    system, channel = System(antennas=6, snr_db=30, **pair), drawn(7, 6, 4)
    result = solve(system, channel=channel, hold=hold, method="exhaustive")
    assert result.ee == result.upper_bound == pytest.approx(enumerated(system, channel)[hold])


@pytest.mark.parametrize("pilots", ["scheduled", "all"])
@pytest.mark.parametrize("hold", HOLDS)
def test_the_result_describes_each_snapshot_and_their_mean(hold, pilots):
    system, channel = System(antennas=8, rf_chains=4, pilots=pilots), drawn(3, 8, 12, 6)
    channel *= np.random.default_rng(0).lognormal(0, 1, channel.shape[1:])
    result = solve(system, channel=channel, hold=hold.upper())
    assert (result.hold, result.upper_bound, len(result.snapshots)) == (hold, None, 6)
    rates = np.zeros((6, 12))
    for s, one in enumerate(result.snapshots):
        chosen = {"users": one.users, "antennas": result.antennas}
        assert one.ee == pytest.approx(energy_efficiency(system, channel=channel[..., s], **chosen))
        assert one.antennas == result.antennas
        rates[s, one.users] = one.rates
    assert result.users == rates.any(axis=0).nonzero()[0].tolist()
    assert result.rates == pytest.approx(rates.mean(axis=0)[result.users])
    sets = {tuple(one.users) for one in result.snapshots}
    if hold == "all":
        assert len(sets) == 1
        assert result.ee == pytest.approx(sum(result.rates) / sum(result.power.values()))
    else:
        assert len(sets) > 1
        assert result.ee == pytest.approx(np.mean([one.ee for one in result.snapshots]))


@pytest.mark.parametrize("hold", HOLDS)
def test_holding_one_snapshot_is_the_plain_search(pair, hold):
    system, channel = System(antennas=8, **pair), drawn(4)[:, :, 0]
    plain, held = solve(system, channel=channel), solve(system, channel=channel, hold=hold)
    assert held.snapshots == [plain]
    assert (plain.hold, plain.snapshots) == (None, [])


def test_empty_snapshots_count_as_zero_and_do_not_move_the_antennas(pair):
    system, channel = System(antennas=8, rf_chains=5, **pair), drawn(5)
    padded = np.concatenate([0 * channel, channel], axis=2)
    plain, result = (solve(system, channel=g, hold="antennas") for g in (channel, padded))
    assert result.antennas == plain.antennas
    assert result.ee == pytest.approx(plain.ee / 2)
    assert [(one.ee, len(one.users)) for one in result.snapshots[:3]] == [(0, 1)] * 3
    assert [solve(system, channel=0 * channel, hold=hold).ee for hold in HOLDS] == [0, 0]


def test_a_user_who_is_silent_in_one_snapshot_costs_the_others_nothing(pair):
    system = System(antennas=8, snr_db=0, **pair)
    for silent in range(4):
        channel = np.moveaxis(rayleigh_channel(np.ones(4), 8, silent, batch=(8,)), 0, 2)
        channel += 4 * np.eye(8, 4)[:, :, None]
        channel[:, silent, 0] = 0
        result = solve(system, channel=channel, hold="all")
        assert result.users == [0, 1, 2, 3]
        others = np.delete(channel[result.antennas, :, 0], silent, axis=1)
        first = result.snapshots[0]
        assert first.rates[silent] == 0
        assert sum(first.rates) == pytest.approx(sum_rates(system, others), rel=2e-3)  # Its pilots


def test_users_whom_zf_cannot_separate_once_may_still_be_held():
    channel = np.moveaxis(rayleigh_channel(np.ones(3), 8, 0, batch=(10,)), 0, 2)
    channel[:, 1, 0] = channel[:, 0, 0]
    assert solve(System(antennas=8), channel=channel, hold="all").users == [0, 1, 2]


def test_progress_rises_to_its_total():
    calls = []
    solve(
        System(antennas=8), channel=drawn(0), hold="antennas", progress=lambda *a: calls.append(a)
    )
    assert calls == sorted(calls) and calls[0][0] < calls[-1][0] == calls[-1][1]


def with_nan():
    channel = drawn(0)
    channel[4, 1, 2] = np.nan
    return channel


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"channel": drawn(0)}, "give hold='all' or hold='antennas'"),
        ({"channel": drawn(0), "hold": "users"}, "hold must be one of all, antennas"),
        ({"gains": [1.0], "hold": "all"}, "hold needs channel"),
        ({"channel": drawn(0).T, "hold": "all"}, "8 antennas"),
        ({"channel": drawn(0)[..., None], "hold": "all"}, r"got shape \(8, 5, 3, 1\)"),
        ({"channel": drawn(0)[..., :0], "hold": "all"}, r"got shape \(8, 5, 0\)"),
        ({"channel": with_nan(), "hold": "all"}, r"channel\[4, 1\] is .*nan.* in snapshot 2"),
        ({"channel": drawn(0), "hold": "all", "method": "algorithm2"}, "local, exhaustive"),
        ({"channel": drawn(0, 8, 5, 4000), "hold": "all", "method": "exhaustive"}, "fewer snap"),
        ({"channel": drawn(0), "hold": "all", "progress": True}, "progress must be a function"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(ValueError, match=message):
        solve(System(antennas=8), **arguments)
