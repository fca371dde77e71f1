"""The power model against the printed equations, and the checks on input."""

from dataclasses import fields, replace

import numpy as np
import pytest

from mimo_ee import Cell, System, energy_efficiency, solve
from mimo_ee.model.power import power_breakdown

GAINS = [0.01, 0.002, 0.03, 0.004]


def test_breakdown_adds_up_to_equations_32_to_37(pair):
    m, k, rate, b, u, flops = 40, 17, 2e9, 20e6, 1800, 12.8e9
    system = System(snr_db=120, uplink_pilot_factor=2, downlink_pilot_factor=3, **pair)
    p = 10 ** ((120 - 96 - 30) / 10)
    c = k * (p / 0.3 + p / 0.39) + 2 * b * k**2 / u * (2 * m / flops + 2 * 3 / 5e9) + 20 + 0.1 * k
    d = 1 + 2 * b * k / flops * (1 - 5 * k / u)
    zf_links = list(pair.values()).count("zf")
    c += b * k**3 / (3 * u * flops) if zf_links else 0
    d += b * [3 * k, 3 * k**2 + 3 * k + k, 3 * k**2 + k][zf_links] / (u * flops)
    assert sum(power_breakdown(system, m, k, rate).values()) == pytest.approx(
        c + d * m + 1.15e-9 * rate
    )


@pytest.mark.parametrize("name", [field.name for field in fields(System) if field.type is float])
def test_every_constant_reaches_both_backends(name):
    system = System(antennas=8, snr_db=110, csi="imperfect")
    changed, gains = replace(system, **{name: getattr(system, name) * 1.1}), np.array(GAINS) * 1e-9
    result = solve(changed, gains, method="exact")
    selection = gains, result.users, len(result.antennas)
    assert result.ee == pytest.approx(energy_efficiency(changed, *selection), rel=1e-12)
    assert result.ee != pytest.approx(energy_efficiency(system, *selection), rel=1e-9)


def test_power_proportional_to_inverse_gain_equalises_rates():
    result = solve(System(antennas=12, snr_db=40), GAINS, power_weights=1 / np.array(GAINS))
    assert len(result.users) > 1
    assert np.ptp(result.rates) < 1e-9 * result.rates[0]
    assert result.ee == pytest.approx(sum(result.rates) / sum(result.power.values()))


@pytest.mark.parametrize(
    "bad",
    [
        {"rf_chains": 1}, {"rf_chains": 2.5}, {"antennas": 2049}, {"antennas": True},
        {"uplink": "mrt"}, {"downlink": "mmse"}, {"csi": None}, {"snr_db": np.nan}, {"snr_db": 1e4},
        {"snr_db": "20"}, {"uplink_share": 1}, {"fixed_power_w": -1}, {"coherence_symbols": 2},
    ],
)  # fmt: skip
def test_bad_system(bad):
    with pytest.raises(ValueError, match=f"^{next(iter(bad))} must"):
        System(**bad)


@pytest.mark.parametrize("bad", [{"users": 0}, {"min_distance_m": 2000}, {"shadowing_db": -1}])
def test_bad_cell(bad):
    with pytest.raises(ValueError, match=f"^{next(iter(bad))} must"):
        Cell(**bad)


@pytest.mark.parametrize(
    "gains", [[], [1, np.nan], [1, -1], [np.inf], [[1, 2]], ["a"], [1j], [1, [2]], 3, np.ones(2049)]
)
def test_bad_gains(gains):
    with pytest.raises(ValueError, match=r"^gains must"):
        solve(System(), gains)


@pytest.mark.parametrize(
    ("users", "antennas", "cause"),
    [
        ([], 4, "users"), ([0, 0], 4, "users"), ([4], 4, "users"), ([-1], 4, "users"),
        ([0.5], 4, "users"), ([0, 1], 2, "fewer"), ([0], 9, "active_antennas"),
        ([0], None, "active_antennas"), ([0, 1, 2], 8, "pilots"),
    ],
)  # fmt: skip
def test_infeasible_selection(users, antennas, cause):
    with pytest.raises(ValueError, match=cause):
        energy_efficiency(System(rf_chains=8, coherence_symbols=6), GAINS, users, antennas)
