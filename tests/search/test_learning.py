"""Algorithms 1 and 2 and annealing, readable and compiled."""

import numpy as np
import pytest
from scipy import stats

from mimo_ee import Cell, System, energy_efficiency, solve, sweep
from mimo_ee.search.learning import algorithm1, algorithm2, probabilities, updated_theta
from mimo_ee.search.settings import Learning

FIGURE_2 = System(rf_chains=15, csi="imperfect")
METHODS = ["algorithm1", "algorithm2", "annealing", "exact"]


def fresh(system, gains, result, weights=None):
    """Raises unless the selection is feasible."""
    return energy_efficiency(
        system, gains, result.users, antennas=result.antennas, power_weights=weights
    )


def test_the_mean_step_is_the_gradient_of_the_free_energy():
    rng, settings = np.random.default_rng(0), Learning(sharpness=1.3, temperature=0.7)
    x = ((np.arange(16)[:, None] >> np.arange(4)) & 1).astype(bool)
    theta, cost = rng.normal(size=4), rng.normal(size=16)

    def law(theta):
        p = probabilities(theta, 1.3)
        return np.where(x, p, 1 - p).prod(axis=1)

    def free_energy(theta):  # (45)
        return law(theta) @ (cost + 0.7 * np.log(law(theta)))

    gradient = [(free_energy(theta + d) - free_energy(theta - d)) / 2e-6 for d in 1e-6 * np.eye(4)]
    steps = [
        updated_theta(theta, *sample, settings) - theta for sample in zip(x, cost, strict=True)
    ]
    np.testing.assert_allclose(law(theta) @ steps, -0.15 * np.array(gradient), rtol=1e-6)


@pytest.mark.parametrize("shift", [-100, 0, 100])
def test_any_objective_of_either_sign(shift):
    target = np.random.default_rng(0).random(30) < 0.5
    found = algorithm2(lambda x: shift - (x != target).sum(axis=1), 30, seed=0)
    assert (found.x == target).all()


def test_custom_constraints_and_one_sample_an_iteration():
    values = np.arange(1.0, 9)
    settings = Learning(learning_rate=0.02)
    found = algorithm1(lambda x: x @ values, 8, lambda x: np.maximum(x.sum(1) - 2, 0), settings, 0)
    assert (found.value, found.evaluations) == (15, found.iterations)
    with pytest.raises(ValueError, match="finite"):
        algorithm2(lambda x: np.full(len(x), np.nan), 3)


@pytest.mark.parametrize("power", [0, 1, -1])
@pytest.mark.parametrize("snr_db", [-1000, -100, 20, 300, 1000])
def test_compiled_objective_equals_the_model(case, power, snr_db):
    system, gains = System(antennas=150, snr_db=snr_db, **case), Cell(users=130).draw_gains(0)
    weights = gains**power if power else None
    for seed, population in enumerate([1, 5, 300]):
        result = solve(
            system, gains, seed=seed, power_weights=weights, population=population, max_iterations=2
        )
        assert (
            0 < result.ee == pytest.approx(fresh(system, gains, result, weights), rel=1e-9, abs=0)
        )


@pytest.mark.parametrize("backend", ["numba", "numpy"])
@pytest.mark.parametrize("update", ["relative", "literal"])
def test_first_step_is_equation_51(backend, update):
    options = {"temperature": 0.004, "sharpness": 1.5, "learning_rate": 0.01, "update": update}
    problem = {"system": FIGURE_2, "gains": Cell().draw_gains(0), "backend": backend, **options}
    first, both = (
        solve(**problem, max_iterations=1),
        solve(**problem, max_iterations=2, history=True),
    )
    x = np.isin(np.arange(110), [*first.users, *np.add(first.antennas, 50)])
    cost = -first.ee / 1e6 if update == "literal" else -1
    theta = -2 * 0.01 * 1.5 * (cost + 0.004 * (1 + 110 * np.log(0.5))) * (x - 0.5)
    np.testing.assert_allclose(
        both.history.probabilities, [np.full(110, 0.5), (1 + np.tanh(1.5 * theta)) / 2]
    )


@pytest.mark.parametrize("backend", ["numba", "numpy"])
def test_stopping_rule(backend):
    result = solve(FIGURE_2, Cell().draw_gains(0), history=True, backend=backend)
    steady = abs(np.diff(result.history.ee)) <= 1e-6 * result.history.ee[:-1]
    assert result.converged and steady[-201:].all() and not steady[-202]
    assert (result.ee, result.iterations) == (result.history.ee.max(), len(result.history.ee))
    assert not solve(FIGURE_2, [1.0], max_iterations=50, backend=backend).converged
    only_choice = solve(System(antennas=2), [1.0], backend=backend, initial_theta=10)
    assert only_choice.evaluations == 202 * 128


@pytest.mark.parametrize(
    "axes",
    [
        {"antennas": 30, "users": 24, "rf_chains": 6, "csi": "imperfect", "patience": 50},
        {
            "uplink": "mrc",
            "downlink": "mrt",
            "allocation": "gain",
            "population": 16,
            "max_iterations": 60,
        },
        {"method": "algorithm1", "antennas": 8, "users": 6, "patience": 10},
    ],
)
@pytest.mark.slow
def test_backends_agree_in_distribution(axes):
    runs = sweep(backend=["numba", "numpy"], realizations=100, jobs=1, per_realization=True, **axes)
    fast, readable = runs[runs.backend == "numba"], runs[runs.backend == "numpy"]
    for name in ("ee", "iterations", "evaluations"):
        assert stats.ks_2samp(fast[name], readable[name], method="asymp").pvalue > 0.005
    difference = fast.ee.to_numpy() / readable.ee.to_numpy() - 1
    assert abs(difference.mean()) <= 3 * stats.sem(difference) + 1e-12


@pytest.mark.parametrize(
    ("axes", "realizations"),
    [
        ({"snr_db": [-10, 20, 50], "rf_chains": [5, 15, 35, 60]}, 200),
        ({"snr_db": [-10, 20, 50], "antennas": 220, "users": 150}, 20),
    ],
)
@pytest.mark.slow
def test_algorithm_2_averages_within_five_hundredths_of_a_percent(axes, realizations):
    methods = {"method": ["algorithm2", "exact"], "csi": ["perfect", "imperfect"]}
    table = sweep(**axes, **methods, realizations=realizations)
    found = table.ee_mean[table.method == "algorithm2"].to_numpy()
    assert (1 - found / table.upper_bound.dropna().to_numpy()).max() < 5e-4
    assert not table.not_converged.any()


def test_inverse_gain_powers_reach_strongest_first_which_is_then_optimal():
    system, gains = System(antennas=30, snr_db=40), Cell(users=20).draw_gains(0)
    order = np.argsort(-gains)
    best = max(
        energy_efficiency(system, gains, order[:k], m, power_weights=1 / gains)
        for k in range(1, 21)
        for m in range(k + 1, 31)
    )
    assert solve(system, gains, power_weights=1 / gains).ee == pytest.approx(best, rel=5e-4)


def test_annealing_nears_the_optimum():
    table = sweep(method=["annealing", "exact"], rf_chains=15, realizations=30, jobs=1)
    assert 0.99 < table.ee_mean[0] / table.ee_mean[1] <= 1 + 1e-12


@pytest.mark.parametrize("method", METHODS)
def test_every_answer_is_feasible_and_repeatable(method, case):
    rng = np.random.default_rng(2)
    for seed in range(12):
        system = System(
            antennas=rng.integers(2, 70),
            rf_chains=rng.choice([2, 3, 9, 100]),
            snr_db=rng.choice([-1000, -30, 20, 200, 1000]),
            coherence_symbols=rng.choice([3, 10, 1800]),
            **case,
        )
        gains = Cell(users=rng.integers(1, 70)).draw_gains(rng) * (seed != 0)
        options = {} if method == "exact" else {"max_iterations": 100}
        result = solve(system, gains, method.upper(), seed, **options)
        assert result.ee == pytest.approx(fresh(system, gains, result), rel=1e-9, abs=0)
        assert result == solve(system, gains, method, seed, **options)


@pytest.mark.parametrize("method", METHODS)
def test_1024_antennas_and_users(method):
    system, gains = System(antennas=1024, csi="imperfect"), Cell(users=1024).draw_gains(0)
    result = solve(system, gains, method, **({} if method == "exact" else {"max_iterations": 50}))
    assert result.ee == pytest.approx(fresh(system, gains, result))


@pytest.mark.parametrize(
    "options", [{"sampler": "exact"}, {"temperature": 50, "learning_rate": 50}]
)
def test_other_settings_stay_feasible(options):
    gains = Cell().draw_gains(0)
    result = solve(FIGURE_2, gains, max_iterations=30, **options)
    assert result.ee == pytest.approx(fresh(FIGURE_2, gains, result))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "genetic"}, "method must be one of algorithm2"),
        ({"populaton": 3}, "did you mean 'population'"),
        ({"population": 0}, "population must"),
        ({"seed": -1}, "seed must"),
        ({"method": "exact", "population": 3}, "option of method 'exact'"),
        ({"method": "exact", "power_weights": [1, 2]}, "equal powers"),
        ({"power_weights": [1, 0]}, "power_weights must"),
        ({"channel": np.ones((60, 2))}, "either gains"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(ValueError, match=message):
        solve(System(), [1.0, 2.0], **options)


@pytest.mark.parametrize("backend", ["numba", "numpy"])
def test_the_last_sample_can_be_returned_in_place_of_the_best(backend):
    system, gains = System(rf_chains=10), Cell().draw_gains(3)
    options = {"backend": backend, "history": True, "max_iterations": 12, "learning_rate": 1e-3}
    best, last = (solve(system, gains, returns=kind, **options) for kind in ("best", "last"))
    assert best.ee == pytest.approx(best.history.ee.max())
    assert last.ee == pytest.approx(best.history.ee[-1])
    assert last.ee < best.ee
    assert last.ee == pytest.approx(fresh(system, gains, last))
