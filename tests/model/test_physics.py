"""The closed forms against simulated signals."""

import numpy as np
import pytest
from scipy import integrate, stats

from mimo_ee import Cell, System
from mimo_ee.model import estimation, processing
from mimo_ee.model.allocation import allocation_weights
from mimo_ee.model.channel import complex_normal, rayleigh_channel

GAINS = np.array([0.3, 0.02, 0.004, 0.1])


def test_users_are_uniform_over_the_area_with_lognormal_shadowing():
    distance, gains = Cell(users=2000).draw_users(0)
    assert stats.kstest(distance**2, stats.uniform(100**2, 1000**2 - 100**2).cdf).pvalue > 0.01
    shadowing_db = 10 * np.log10(gains * (distance / 100) ** 3.8)
    assert stats.kstest(shadowing_db, stats.norm(0, 8).cdf).pvalue > 0.01


def test_mean_inverse_gain_matches_simulation():
    cell = Cell(users=2000, shadowing_db=3, reference_gain_db=-20)
    simulated = np.mean([1 / cell.draw_gains(seed) for seed in range(100)])
    assert cell.mean_inverse_gain() == pytest.approx(simulated, rel=0.015)


@pytest.mark.parametrize("correlation", [0, 0.8])
def test_channel_covariance(correlation):
    g = rayleigh_channel([0.25], 4, 0, batch=(40_000,), correlation=correlation)[..., 0]
    wanted = 0.25 * correlation ** abs(np.subtract.outer(range(4), range(4)))
    np.testing.assert_allclose(g.T @ g.conj() / len(g), wanted, atol=0.005)


@pytest.mark.parametrize("factor", [1, 1.5, 3])
def test_mmse_variances_match_equations_23_and_25(factor):
    rng, snr, length = np.random.default_rng(1), 10.0, 4 * factor
    pilots = estimation.pilot_matrix(4, factor)
    np.testing.assert_allclose(pilots.T @ pilots, length * np.eye(4), atol=1e-12)
    channel = rayleigh_channel(GAINS, 50, rng, batch=(1000,))
    received = estimation.received_pilots(channel, pilots, snr, rng)
    estimate = estimation.mmse_estimate(received, pilots, GAINS, snr)
    error = estimate - channel

    printed = np.array([length * snr * GAINS**2, GAINS]) / (length * snr * GAINS + 1)
    np.testing.assert_allclose(estimation.estimate_and_error_variance(GAINS, snr, length), printed)
    np.testing.assert_allclose(np.var([estimate, error], axis=(1, 2)), printed, rtol=0.02)
    # The error is uncorrelated with Ĝ, but not with G as the paper says.
    assert (
        abs(np.mean(error * estimate.conj(), axis=(0, 1))) < 0.02 * np.sqrt(printed.prod(0))
    ).all()
    np.testing.assert_allclose(
        np.mean(error * channel.conj(), axis=(0, 1)).real, -printed[1], rtol=0.1
    )


def test_ergodic_zf_rate_matches_its_gamma_integral():
    system = System(snr_db=10)
    simulated = processing.simulate_rates(system, GAINS, 8, 20_000, 0)[0].mean(axis=0)
    exact = [
        integrate.quad(lambda x, g=gain: np.log2(1 + 10 * g * x) * stats.gamma(5).pdf(x), 0, 80)[0]
        for gain in GAINS
    ]
    np.testing.assert_allclose(simulated, exact, rtol=0.01)


def test_sinr_matches_transmitted_symbols(pair):
    rng, system = np.random.default_rng(2), System(snr_db=20, **pair)
    channel, symbols = rayleigh_channel(GAINS, 8, rng), complex_normal((4, 100_000), rng)
    beams = processing.precoder(channel, system.downlink)
    np.testing.assert_allclose(np.linalg.norm(beams, axis=0), 1)
    received = (
        processing.combiner(channel, system.uplink)
        @ processing.uplink_signal(channel, symbols, 100, rng),
        processing.downlink_signal(channel, beams, symbols, 100, rng),
    )
    for y, sinr in zip(received, processing.instantaneous_sinr(system, channel), strict=True):
        useful = (np.sum(y * symbols.conj(), 1) / np.sum(abs(symbols) ** 2, 1))[:, None] * symbols
        np.testing.assert_allclose(useful.var(1) / (y - useful).var(1), sinr, rtol=0.03)


@pytest.mark.parametrize("place", range(5))
def test_a_silent_user_gets_no_beam_and_disturbs_nobody(pair, place):
    system = System(**pair)
    channel = rayleigh_channel(GAINS, 8, 0, batch=(20,))
    blocked = processing.instantaneous_sinr(system, np.insert(channel, place, 0, axis=-1))
    wanted = np.insert(processing.instantaneous_sinr(system, channel), place, 0, axis=-1)
    np.testing.assert_allclose(blocked, wanted, rtol=1e-9)


def test_inverse_norm_weights_follow_a_drawn_channel():
    rng = np.random.default_rng(3)
    drawn = 1 / allocation_weights("inverse_norm", np.full(2000, 0.5), 6, rng)
    norms = np.linalg.norm(rayleigh_channel(np.full(2000, 0.5), 6, rng), axis=0) ** 2
    assert stats.ks_2samp(drawn, norms).pvalue > 0.01


def test_a_batch_too_large_for_one_call_is_nulled_draw_by_draw():
    channel = complex_normal((3, 2000, 16, 6), np.random.default_rng(0))
    assert np.allclose(processing.combiner(channel, "zf") @ channel, np.eye(6), atol=1e-12)
