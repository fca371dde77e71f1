"""Right answers that look nothing like the solutions. Each must pass."""

import itertools
import math

import numpy as np
import pytest
import scipy

from mimo_ee import System, energy_efficiency, solve
from mimo_ee.exercises import EXERCISES, reference
from mimo_ee.exercises.verdict import verdict
from mimo_ee.search.subset import subset_simulation

STYLES = []
zf_rate, total_power, phi, update = map(reference, ("zf_rate", "total_power", "phi", "update"))


def answers(name):
    return lambda function: STYLES.append(pytest.param(name, function, id=function.__name__))


@answers("gain_in_db")
def with_math(r, z_db, d0, kappa):
    return z_db + 10 * kappa * (math.log10(d0) - math.log10(r))


@answers("gain_in_db")
def as_a_ratio_first(distance, shadow, near, exponent):
    return 10 * math.log(10 ** (shadow / 10) / (distance / near) ** exponent, 10)


@answers("beam_powers")
def user_by_user(g):
    return [abs(np.vdot(column, g[:, 0])) ** 2 / np.vdot(g[:, 0], g[:, 0]) for column in g.T]


@answers("beam_powers")
def as_a_column(g):
    y = np.conj(g).T @ (g[:, [0]] / np.linalg.norm(g[:, 0]))
    return y * y.conj()


@answers("zf_combiner")
def by_solving(g):
    return np.linalg.solve(g.conj().T @ g, g.conj().T)


@answers("zf_combiner")
def by_qr(g):
    q, r = np.linalg.qr(g)
    return scipy.linalg.solve_triangular(r, q.conj().T)


@answers("zf_rate")
def in_nats_first(snr_db, antennas, users, gain):
    return np.log1p(np.power(10.0, 0.1 * snr_db) * gain * (antennas - users)) / math.log(2)


@answers("zf_rate")
@np.vectorize
def vectorized(snr_db, antennas, users, gain):
    return math.log2(1 + 10 ** (snr_db / 10) * (antennas - users) * gain)


@answers("mmse_estimate")
def as_printed(received, phi, gains, snr):
    inner = np.diag(1 / gains) / snr + phi.conj().T @ phi
    return received @ phi.conj() @ np.linalg.inv(inner) / math.sqrt(snr)


@answers("mmse_estimate")
def by_the_general_linear_estimator(received, phi, gains, snr):
    covariance = snr * phi.conj() @ np.diag(gains) @ phi.T + np.eye(len(phi))
    return received @ np.linalg.solve(covariance, phi.conj() * gains) * snr**0.5


@answers("total_power")
def by_counting_flops(s, m, k, rate):
    up, down, frames = (
        s.uplink_pilot_factor,
        s.downlink_pilot_factor,
        s.bandwidth_hz / s.coherence_symbols,
    )
    flops = 2 * up * m * k**2 + k**3 / 3 + m * k * (3 * k + 1)
    flops += 2 * m * k * (s.coherence_symbols - (up + down) * k)
    watts = 10 ** ((s.snr_db + s.noise_dbm - 30) / 10)
    return math.fsum(
        [
            frames * (flops / s.bs_flops_per_w + 4 * down * k**2 / s.user_flops_per_w),
            k * watts * (1 / s.uplink_amplifier_efficiency + 1 / s.downlink_amplifier_efficiency),
            s.fixed_power_w + s.oscillator_power_w + k * s.user_power_w + m * s.antenna_power_w,
            rate * (s.coding_j_per_bit + s.decoding_j_per_bit + s.backhaul_j_per_bit),
        ]
    )


@answers("phi")
def with_lists(system, gains, x):
    served = [gain for gain, bit in zip(gains, x, strict=False) if bit]
    k, m = len(served), sum(int(bit) for bit in x[len(gains) :])
    pilots = (system.uplink_pilot_factor + system.downlink_pilot_factor) * k
    hertz = system.bandwidth_hz * (1 - pilots / system.coherence_symbols)
    rate = hertz * sum(zf_rate(system.snr_db, m, k, gain) for gain in served)
    return 1 / (total_power(system, m, k, rate) / rate)


@answers("phi")
def by_the_package(system, gains, x):
    users, antennas = np.split(x, [len(gains)])
    return energy_efficiency(
        system, gains, np.flatnonzero(users), antennas=np.flatnonzero(antennas)
    )


@answers("update")
def in_place(theta, x, cost, alpha, beta=1, temperature=0):
    p = scipy.special.expit(2 * beta * theta)
    bracket = cost + temperature * (1 + np.sum(x * np.log(p) + (1 - x) * np.log(1 - p)))
    theta -= alpha * bracket * 2 * beta * (x - p)
    return theta


@answers("update")
def bit_by_bit(theta, x, cost, alpha, beta=1.0, T=0.0):
    pairs = [(0.5 + math.tanh(beta * t) / 2, bit) for t, bit in zip(theta, x, strict=True)]
    weight = cost + T + T * math.log(math.prod(p if bit else 1 - p for p, bit in pairs))
    return list(theta - [2 * alpha * beta * (bit - p) * weight for p, bit in pairs])


def learner(fittest):
    def algorithm2(objective, level, size, rng, n1=128, alpha=0.15, rounds=80):
        theta, seen = np.zeros(size), []
        while len(seen) < rounds:
            x = fittest(objective, level, scipy.special.expit(2 * theta), rng, n1)
            seen.append(float(objective(x)))
            theta = update(theta, x, -seen[-1] / max(seen), alpha)
        return scipy.special.expit(2 * theta)

    algorithm2.__name__ = fittest.__name__
    return algorithm2


@answers("algorithm2")
@learner
def binomial_draws_and_one_row_at_a_time(objective, level, p, rng, n1):
    feasible = [x for x in rng.binomial(1, p, (n1, len(p))) if level(x) == 0]
    return max(feasible or subset_simulation(p, level, n1, rng).samples, key=objective)


@answers("algorithm2")
@learner
def other_tails_and_a_mask(objective, level, p, rng, n1):
    x = (rng.uniform(size=(len(p), n1)) > 1 - p[:, None]).T.astype(float)
    if np.all(level(x) > 0):
        x = subset_simulation(p, level, n1, rng).samples
    return x[np.argsort(np.where(level(x) == 0, objective(x), -np.inf))[-1]]


@answers("best_ee")
def with_the_last_antennas_on(system, gains):
    keep = np.argsort(gains)[::-1]
    scores = []
    for m, k in itertools.product(range(system.max_antennas + 1), range(1, len(gains) + 1)):
        if k < m:
            users = np.isin(np.arange(len(gains)), keep[:k])
            scores.append(phi(system, gains, [*users, *[0] * (system.antennas - m), *[1] * m]))
    return max(scores)


@answers("best_ee")
def sorting_the_gains_in_place(system, gains):
    gains[::-1].sort()
    top = min(system.antennas, system.rf_chains or math.inf)
    return max(
        energy_efficiency(system, gains, range(k), m)
        for k in range(1, min(len(gains) + 1, top))
        for m in range(k + 1, top + 1)
    )


@answers("best_ee")
def by_the_exact_solver(system, gains):
    return solve(system, gains, "exact").ee


@answers("ee_curve")
def as_a_table(best_ee, levels_db, drops):
    table = [[best_ee(System(snr_db=x, rf_chains=15), g) for x in levels_db] for g in drops]
    return 1e-6 * np.average(table, axis=0)


@answers("ee_curve")
def with_every_count_spelt_out(search, levels, drops):
    systems = [System(antennas=60, rf_chains=15, snr_db=level) for level in levels]
    return tuple(sum(search(s, g) for g in drops) / len(drops) / 10**6 for s in systems)


@answers("equal_bits_airtime")
def by_the_harmonic_mean(rates, places):
    return [places * scipy.stats.hmean(rates) / (len(rates) * rate) for rate in rates]


@answers("pour")
def until_it_is_close(floors, total):
    low, high = 0, max(floors) + total
    while high - low > 1e-6:
        middle = (low + high) / 2
        water = sum(max(middle - floor, 0) for floor in floors)
        low, high = (middle, high) if water < total else (low, middle)
    return np.clip(low - floors, 0, None)


@answers("share_kept")
def by_a_determinant(g, rows):
    gram = g[rows, :].conj().T @ g[rows, :]
    return np.linalg.det(gram) / gram[0, 0] / gram[1, 1]


@answers("share_at_peak")
def by_a_rise_of_one_percent(sinr):
    return 100 * (math.log2(1 + 1.01 * sinr) / math.log2(1 + sinr) - 1)


@answers("share_at_peak")
def in_bits(s):
    return s / (1 + s) / math.log(2) / math.log2(1 + s)


@pytest.mark.parametrize(("exercise", "answer"), STYLES)
def test_a_right_answer_in_another_style_passes(exercise, answer):
    assert verdict(EXERCISES[exercise], {exercise: answer}).startswith("Right.")


def test_every_exercise_has_another_style():
    assert {style.values[0] for style in STYLES} == set(EXERCISES)
