"""What every solver's answer must satisfy, on problems that Hypothesis makes up."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import expit

from mimo_ee import System, energy_efficiency, solve
from mimo_ee._compile import compiled
from mimo_ee.search.kernel import loop, scoring, simd

seeded = settings(max_examples=100, derandomize=True, database=None, deadline=None)
gain = st.just(0.0) | st.floats(-12, 3).map(lambda exponent: 10**exponent)
HEURISTICS = [
    {"method": "algorithm2"},
    {"method": "algorithm2", "population": 130, "returns": "last"},
    {"method": "algorithm2", "population": 3, "backend": "numpy", "max_iterations": 3},
    {"method": "algorithm1"},
    {"method": "annealing"},
]


def systems(most):
    return st.builds(
        System,
        antennas=st.integers(2, most),
        rf_chains=st.none() | st.integers(2, most),
        snr_db=st.floats(-40, 80),
        csi=st.sampled_from(["perfect", "imperfect"]),
        uplink=st.sampled_from(["zf", "mrc"]),
        downlink=st.sampled_from(["zf", "mrt"]),
        pilots=st.sampled_from(["scheduled", "all"]),
        uplink_pilot_factor=st.sampled_from([1, 2.5]),
    )


@seeded
@given(systems(80), st.integers(1, 140), st.sampled_from(HEURISTICS), st.booleans(), st.integers(0))
def test_every_answer_is_feasible_and_has_the_ee_it_states(system, users, options, unequal, seed):
    gains, weights = 10 ** np.random.default_rng(seed).uniform(-6, 1, (2, users))
    weights = weights if unequal else None
    options = {"max_iterations": 30} | options
    result = solve(system, gains, seed=seed, power_weights=weights, **options)
    assert 1 <= len(result.users) < len(result.antennas) <= system.max_antennas
    model = energy_efficiency(
        system, gains, result.users, antennas=result.antennas, power_weights=weights
    )
    assert result.ee == pytest.approx(model, rel=1e-9, abs=0)


@seeded
@given(systems(7), st.lists(gain, min_size=1, max_size=6), st.sampled_from(HEURISTICS))
def test_nothing_beats_a_proven_optimum(system, gains, options):
    optimum = solve(system, gains, "exhaustive").ee
    assert solve(system, gains, **{"max_iterations": 300} | options).ee <= optimum * (1 + 1e-9)
    proven = solve(system, gains, "exact")
    assert proven.ee <= optimum * (1 + 1e-9)
    assert proven.upper_bound >= optimum * (1 - 1e-9)


@seeded
@given(systems(30), st.lists(gain, min_size=1, max_size=16), st.randoms(use_true_random=False))
def test_reordering_users_leaves_the_optimum_unchanged(system, gains, random):
    shuffled = random.sample(gains, len(gains))
    first, second = solve(system, gains, "exact"), solve(system, shuffled, "exact")
    assert first.converged and second.converged
    assert second.ee == pytest.approx(first.ee, rel=1e-9, abs=0)


@compiled
def on_vectors(x):
    logs, chances = np.empty(x.size), np.empty(x.size)
    for start in range(0, x.size, 8):
        simd.store(logs, start, scoring.log1p(simd.load(np.abs(x), start, 8)))
        simd.store(chances, start, loop.logistic(simd.load(x, start, 8)))
    return logs, chances


def test_vector_functions_against_the_libraries():
    x = np.r_[np.linspace(-45, 45, 2001), np.geomspace(1e-300, 1e300, 1999)]
    logs, chances = on_vectors(x)
    np.testing.assert_allclose(logs, np.log1p(abs(x)), rtol=2e-15)
    np.testing.assert_allclose(chances, expit(x), rtol=0, atol=1e-12)
