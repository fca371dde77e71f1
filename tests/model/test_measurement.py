"""The eight bounds, and the hardening bound, against pilots and beams on the true channel."""

import numpy as np
import pytest

from mimo_ee import System
from mimo_ee.model import bounds, estimation, processing
from mimo_ee.model.hardening import hardening_bound
from mimo_ee.model.measurement import measure_links

GAINS = np.array([0.3, 0.02, 0.004, 0.1])


def relative_error(link):
    """The standard error of `link.sinr` over `link.sinr`. Under ZF it needs M ≥ K + 2."""
    inverse = 1 / link.signal
    influence = inverse / inverse.mean(axis=0) + link.disturbance / link.disturbance.mean(axis=0)
    return influence.std(axis=0) / np.sqrt(len(influence))


@pytest.mark.parametrize(
    ("snr_db", "shares"), [(5, (1, 1, 1, 1)), (30, (1, 1, 1, 1)), (15, (0.2, 1.3, 2, 0.5))]
)
def test_each_bound_has_the_measured_sinr_and_lies_below_the_rate(case, snr_db, shares):
    system = System(snr_db=snr_db, **case)
    snr = system.snr * np.array(shares)
    links = measure_links(system, GAINS, 10, 6000, 0, snr)
    for link, bound in zip(links, bounds.rate_bounds(system, GAINS, 10, snr), strict=True):
        assert (bound < link.rate.mean(axis=0)).all()
        assert (abs((2**bound - 1) / link.sinr - 1) < 4 * relative_error(link)).all()
        assert relative_error(link).max() < 0.02


def test_the_stated_error_is_the_spread_over_seeds():
    system = System(csi="imperfect", downlink="mrt", uplink="mrc")
    runs = [measure_links(system, GAINS, 10, 200, seed).downlink for seed in range(200)]
    sinr = np.array([run.sinr for run in runs])
    stated = np.mean([relative_error(run) for run in runs], axis=0)
    np.testing.assert_allclose(sinr.std(axis=0) / sinr.mean(axis=0), stated, rtol=0.2)


def test_the_simulations_use_no_variance_formula(monkeypatch):
    system = System(csi="imperfect")
    before = measure_links(system, GAINS, 10, 5, 0)
    for module in (bounds, estimation):
        monkeypatch.setattr(module, "estimate_and_error_variance", None)
    np.testing.assert_array_equal(measure_links(system, GAINS, 10, 5, 0), before)
    rates = processing.simulate_rates(system, GAINS, 10, 5, 0)
    np.testing.assert_array_equal(rates.downlink, before.downlink.rate)


def test_longer_pilots_for_idle_users_are_simulated_too():
    system = System(snr_db=5, csi="imperfect", pilots="all").serving(20)
    link = measure_links(system, GAINS, 10, 6000, 0).uplink
    bound = bounds.rate_bounds(system, GAINS, 10).uplink
    np.testing.assert_allclose(2**bound - 1, link.sinr, rtol=0.04)


def test_a_silent_user_is_refused():
    with pytest.raises(ValueError, match="above 0"):
        measure_links(System(), np.array([1.0, 0.0]), 4, 10)


@pytest.mark.parametrize("csi", ["perfect", "imperfect"])
@pytest.mark.parametrize("downlink", ["zf", "mrt"])
def test_hardening_bound_matches_the_mean_and_spread_of_the_true_gain(csi, downlink):
    system = System(snr_db=25, csi=csi, downlink=downlink)
    ((channel, estimate),) = processing.soundings(system, GAINS, 8, 20_000, 0, system.snr)
    effective = processing.hermitian(channel) @ processing.precoder(estimate, downlink)
    steady = abs(np.diagonal(effective.mean(axis=0))) ** 2
    arriving = np.mean(np.sum(abs(effective) ** 2, axis=-1), axis=0)
    sinr = steady / (arriving - steady + 1 / system.snr)
    np.testing.assert_allclose(2 ** hardening_bound(system, GAINS, 8) - 1, sinr, rtol=0.03)


def test_draws_made_in_pieces_are_all_new_and_give_the_closed_form(monkeypatch):
    monkeypatch.setattr(processing, "_ENTRIES", 24 * 300)
    problem = System(snr_db=0), np.ones(2), 12, 4000, 0
    link = measure_links(*problem).uplink
    assert np.array_equal(processing.simulate_rates(*problem).uplink, link.rate)
    assert link.rate.shape == (4000, 2) and len(np.unique(link.rate)) == 8000
    assert link.sinr == pytest.approx([12 - 2] * 2, rel=0.03)  # (10)
