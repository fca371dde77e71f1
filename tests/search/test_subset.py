"""Subset simulation against the exact Poisson-binomial law, and that law against enumeration."""

import numpy as np
import pytest
from scipy import stats

from mimo_ee import System, _compile
from mimo_ee.search.constraints import Constraints
from mimo_ee.search.kernel import chains, lanes
from mimo_ee.search.subset import subset_simulation


@_compile.compiled
def packed_draw(systems, population, scratch, padded, conditioned):
    lanes.randomize(population.noise, population.state)
    lanes.draw(population, padded)
    if not conditioned:
        return 0.0
    chains.measure(systems[0], population)
    return chains.make_feasible(systems[0], population, scratch, padded)


def compiled(p, constraints, size, seed, conditioned=True):
    state = np.random.default_rng(seed).bit_generator.random_raw(1)
    population = lanes.new_population(constraints.users, p.size - constraints.users, size, state)
    words, slots, scratch = population.words, population.slots, chains.new_chains(population)
    padded = np.zeros(16 * len(words))
    padded[slots] = p
    systems = constraints.system._record
    log_probability = packed_draw(systems, population, scratch, padded, conditioned)
    x = (words[slots >> 4, :size].T >> (slots & 15)) & 1
    return x.astype(bool), np.exp(log_probability)


def readable(p, constraints, size, seed):
    found = subset_simulation(p, constraints, size, np.random.default_rng(seed))
    return found.samples, found.probability


def test_exact_law_against_enumeration():
    rng, constraints = np.random.default_rng(0), Constraints(System(antennas=5, rf_chains=3), 4)
    p = np.r_[rng.uniform(0.2, 0.8, 7), 1, 0]
    x = ((np.arange(2**9)[:, None] >> np.arange(9)) & 1).astype(bool)
    k, m = x[:, :4].sum(1), x[:, 4:].sum(1)
    law = np.where(x, p, 1 - p).prod(axis=1) * ((k >= 1) & (k < m) & (m <= 3))
    assert constraints.probability(p) == pytest.approx(law.sum())
    counts = np.bincount(constraints.sample(p, 20_000, rng) @ 2 ** np.arange(9), minlength=2**9)
    assert not counts[law == 0].any()
    assert stats.chisquare(counts[law > 0], 20_000 * law[law > 0] / law.sum()).pvalue > 0.01


@pytest.mark.parametrize("simulate", [readable, compiled])
@pytest.mark.parametrize("rf_chains", [15, 10, 5])
@pytest.mark.slow
def test_estimate_down_to_1e_minus_21(simulate, rf_chains):
    constraints, p = Constraints(System(rf_chains=rf_chains), 50), np.full(110, 0.5)
    estimates = [simulate(p, constraints, 1000, seed)[1] for seed in range(6)]
    assert 0.5 < np.mean(estimates) / constraints.probability(p) < 2


@pytest.mark.parametrize("simulate", [readable, compiled])
def test_samples_follow_the_conditional_law(simulate):
    """Chains within a run are related but runs are not, so errors are taken across runs."""
    rng, constraints = np.random.default_rng(1), Constraints(System(antennas=13, rf_chains=4), 10)
    p = rng.uniform(0.4, 0.9, 23)
    assert constraints.probability(p) < 1e-3
    runs = np.array([simulate(p, constraints, 200, seed)[0] for seed in range(150)])
    assert not constraints(runs).any()
    exact = constraints.sample(p, 100_000, rng)

    def features(x):
        k, m = x[..., :10].sum(-1, keepdims=True), x[..., 10:].sum(-1, keepdims=True)
        return np.concatenate([x, k == 3, k == 2, m == 4], axis=-1).mean(axis=-2)

    assert (
        abs(features(runs).mean(0) - features(exact)) < 4 * stats.sem(features(runs)) + 0.003
    ).all()


@pytest.mark.parametrize("simulate", [readable, compiled])
def test_an_impossible_event_has_probability_zero(simulate):
    assert simulate(np.ones(6), Constraints(System(antennas=3), 3), 32, 0)[1] == 0


def test_compiled_bits_are_independent_with_the_right_means():
    p, constraints = np.linspace(0.01, 0.99, 110), Constraints(System(), 50)
    x = np.array([compiled(p, constraints, 128, seed, False)[0] for seed in range(400)])
    z = (x - p) / np.sqrt(p * (1 - p))
    flat = z.reshape(-1, 110)
    between_bits = (flat.T @ flat)[np.triu_indices(110, 1)] / np.sqrt(len(flat))
    between_lanes = np.einsum("sai,sbi->ab", z, z)[np.triu_indices(128, 1)] / np.sqrt(400 * 110)
    for scores in (flat.sum(axis=0) / np.sqrt(len(flat)), between_bits, between_lanes):
        assert stats.kstest(scores, "norm").pvalue > 0.001
