"""A method of the user's own: what it is handed, how it is scored, and how it fails."""

from functools import partial
from itertools import combinations, product

import numpy as np
import pytest

from mimo_ee import Cell, System, energy_efficiency, solve, sweep
from mimo_ee.model.channel import rayleigh_channel

SYSTEM, GAINS = System(antennas=5, rf_chains=4, snr_db=30), Cell(users=4).draw_gains(1)
CHANNEL = rayleigh_channel(GAINS, 5, 0)
SMALL = {"antennas": 5, "users": 4, "realizations": 3, "jobs": 1}
ROWS = np.array(list(product((0, 1), repeat=9)))


def every_count(problem, rng):
    sets = [[*users] for k in range(5) for users in combinations(range(4), k)]
    return max(product(sets, range(7)), key=lambda pair: problem.ee(*pair))


def every_row(problem, rng):
    best = ROWS[problem.phi(ROWS).argmax()]
    return best[:4].nonzero()[0], best[4:].nonzero()[0]


def anyone(problem, rng):
    return [rng.spawn(1)[0].integers(problem.gains.size)], rng.integers(2, 5)


@pytest.mark.parametrize("backend", ["numba", "numpy"])
@pytest.mark.parametrize(("method", "asked"), [(every_count, 16 * 7), (every_row, 512)])
def test_enumerating_through_the_problem_gives_the_optimum(case, method, asked, backend):
    system = System(antennas=5, rf_chains=4, snr_db=30, **case)
    found, truth = solve(system, GAINS, method, backend=backend), solve(system, GAINS, "exhaustive")
    assert found.ee == pytest.approx(truth.ee, rel=1e-12)
    assert (found.method, found.evaluations, found.upper_bound) == (method.__name__, asked, None)


@pytest.mark.parametrize(
    "given", [{"channel": CHANNEL}, {"gains": GAINS, "power_weights": [1, 2, 3, 4]}]
)
def test_so_it_does_on_a_channel_and_with_unequal_powers(given):
    found, truth = (solve(SYSTEM, method=name, **given) for name in (every_row, "exhaustive"))
    assert (found.ee, found.users) == (pytest.approx(truth.ee, rel=1e-9), truth.users)


@pytest.mark.parametrize("given", [{"gains": GAINS}, {"channel": CHANNEL}])
@pytest.mark.parametrize("pilots", ["scheduled", "all"])
def test_phi_ee_and_feasible_agree_with_the_model_on_every_row(given, pilots):
    system = System(antennas=5, rf_chains=4, csi="imperfect", pilots=pilots)

    def compare(problem, rng):
        for row, value, allowed in zip(
            ROWS, problem.phi(ROWS), problem.feasible(ROWS), strict=True
        ):
            users, antennas = row[:4].nonzero()[0], row[4:].nonzero()[0]
            assert allowed == (1 <= len(users) < len(antennas) <= 4)
            chosen = {"users": users, "antennas": antennas}
            truth = energy_efficiency(system, **chosen, **given) if allowed else 0
            assert [value, problem.ee(users, antennas)] == pytest.approx([truth] * 2, rel=1e-12)
        assert problem.phi(ROWS[-1]) == 0
        return {0}, {1, 3}

    assert solve(system, method=compare, **given).evaluations == 2 * 512 + 1


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (None, r"must return \(users, antennas\)"),
        (([0], 3, 1e9), r"must return \(users, antennas\)"),
        (([0, 1, 2], 3), "fewer than the 3"),
        (([0], 5), "from 2 to 4"),
        (([0], 10**12), "from 2 to 4"),
        (([0], 2.5), "whole number"),
        (([0], True), "whole number"),
        (([], 3), "empty"),
        (([0, 0], 3), "distinct"),
        (([-1], 3), "from 0 to 3"),
        (([True, False, False, False], 3), "bool"),
    ],
)
def test_a_bad_answer_names_the_method_the_point_and_the_drop(answer, cause):
    with pytest.raises(ValueError, match=f"'mine', at .*snr_db=7.0.*, in drop 0 .*{cause}"):
        sweep(method={"mine": lambda *_: answer}, snr_db=7, rf_chains=4, **SMALL)


def test_an_exception_does_too_and_keeps_its_cause():
    third = Cell(users=4).draw_drops(3)[2]

    def fragile(problem, rng):
        return [0], 2 // int(problem.gains[0] != third[0])

    with pytest.raises(ValueError, match=r"'fragile', at .* drop 2 .*ZeroDivision") as raised:
        sweep(method=fragile, **SMALL)
    assert isinstance(raised.value.__cause__, ZeroDivisionError)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"gains": GAINS, "method": lambda p, _: p.phi(ROWS[:, 1:])}, "rows of 9 bits"),
        ({"gains": GAINS, "method": lambda p, _: p.phi(ROWS / 2)}, "only 0 and 1"),
        ({"gains": GAINS, "method": lambda p, _: p.gains.sort()}, "read-only"),
        ({"gains": GAINS, "method": anyone, "population": 3}, "option of method 'anyone'"),
        ({"gains": GAINS, "method": [anyone, "exact"]}, "one method"),
        ({"channel": CHANNEL, "method": anyone}, "antennas must be a list of distinct indices"),
        ({"channel": CHANNEL, "method": every_row, "hold": "all"}, "with hold"),
    ],
)
def test_misuse_is_refused(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        solve(SYSTEM, **arguments)


def test_no_method_alters_what_the_next_one_sees():
    def vandal(problem, rng):
        problem.gains.flags.writeable = True
        problem.gains[:] = 1e6
        problem.system = System()
        return [0], 2

    table = sweep(method=[vandal, every_count], per_realization=True, **SMALL)
    truth = sweep(method="exhaustive", per_realization=True, **SMALL)
    first = Cell(users=4).draw_drops(1)[0]
    assert table.ee[0] == energy_efficiency(System(antennas=5), first, [0], 2)
    assert list(table.ee[3:]) == pytest.approx(list(truth.ee), rel=1e-12)


def test_each_method_gets_the_same_generator_whatever_ran_before():
    table = sweep(method={"a": anyone, "b": anyone}, per_realization=True, **SMALL)
    assert list(table.ee[:3]) == list(table.ee[3:])
    assert list(table.method.unique()) == ["a", "b"]


@pytest.mark.parametrize(
    ("method", "cause"),
    [
        ([anyone, {"anyone": every_row}], "two methods are called 'anyone'"),
        ([lambda *_: 0, lambda *_: 1], "two methods"),
        ({"Exact": anyone}, "built-in method's name"),
        ({"optimum": "exact"}, "keeps its name"),
        (partial(anyone), "must have a name"),
        ("greedy", "one of algorithm2"),
    ],
)
def test_names_that_would_mislead_are_refused(method, cause):
    with pytest.raises(ValueError, match=cause):
        sweep(method=method, **SMALL)


def test_a_method_is_never_cached():
    count = [2]

    def reads_a_variable(problem, rng):
        return [0], count[0]

    for count[0] in (2, 3):
        assert sweep(method=reads_a_variable, **SMALL).selected_antennas[0] == count[0]


@pytest.mark.parametrize("reference", [anyone, "anyone"])
def test_a_method_can_be_the_baseline(reference):
    both = {"method": [anyone, "exhaustive"], "baseline": {"method": reference}}
    table = sweep(**both, tx_power_dbm=-70, **SMALL)
    assert list(table.diff_mean) == pytest.approx([0, table.ee_mean[1] - table.ee_mean[0]])
