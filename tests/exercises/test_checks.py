"""What a check says of a solution, a stub, a typical mistake, and a fault in an earlier step."""

import re
import tomllib
from pathlib import Path

import numpy as np
import pytest

from booktools.stubs import stub
from mimo_ee import Cell, System, solve
from mimo_ee.exercises import EXERCISES, check, reference
from mimo_ee.exercises.figure import draw_your_curve

MISTAKES = tomllib.loads(Path(__file__).with_name("mistakes.toml").read_text(encoding="utf-8"))
LEFT_BY_A_CHAPTER = "M, K, k = 8, 3, 2"


def own(solution):
    """As the workbook has it, calling the notebook's earlier functions."""
    return re.sub(r"(?m)^\w+ = reference.*", "", solution)


def test_each_exercise_is_in_a_chapter(cells):
    assert cells.keys() == EXERCISES.keys() == MISTAKES.keys()


def test_the_solution_is_right_and_its_stub_not_done_yet(name, cells, capsys):
    solution, cell = cells[name]
    for source, opening in [(solution, "Right.\n"), (stub(solution), "Not done yet:")]:
        exec(f"{source}\n{cell}", {})
        assert capsys.readouterr().out.startswith(opening)


def test_a_check_holds_nothing_but_its_call(name, cells):
    lines = [line for line in cells[name][1].splitlines() if line and not line.startswith("from")]
    assert lines[0] == f'check("{name}", globals())' and len(lines) <= 2


def test_every_argument_takes_several_values(name):
    trials = list(EXERCISES[name].trials(np.random.default_rng(0)))
    for argument in trials[0].keys() - {"rng"}:
        assert len({repr(trial.get(argument)) for trial in trials}) > 1, argument


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=pytest.mark.slow if name == "algorithm2" else ())
        for name in EXERCISES
    ],
)
def test_a_typical_mistake_is_named_and_the_solution_is_not_shown(name, solutions, says):
    solution = solutions[name]
    for mistake in MISTAKES[name]:
        assert mistake["old"] in solution
        said = says(name, LEFT_BY_A_CHAPTER, solution.replace(mistake["old"], mistake["new"]))
        assert said.startswith("Not right") and mistake["says"] in said, (mistake, said)
        assert len(mistake["old"]) < 12 or mistake["old"] not in said


def test_the_failing_input_can_be_pasted_and_gives_what_the_check_says(solutions, says):
    wrong = solutions["best_ee"].replace("range(2, most + 1)", "[most]")
    *_, call, numbers = says("best_ee", wrong).splitlines()
    given, expected = map(float, re.findall(r"\d[\d.e+]*", numbers))
    exec(wrong, namespace := {"System": System})
    assert eval(call.strip(), namespace) == pytest.approx(given)
    assert eval(call.strip(), namespace | {"best_ee": reference("best_ee")}) == pytest.approx(
        expected
    )


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("pass", "returns nothing"),
        ("return 'one'", "returns a str"),
        ("return [1.0, 2.0]", "the shape (2,), where one number is expected"),
        ("return 1, [2, 3]", "several things"),
        ("return float('nan')", "gives nan"),
        ("return 1 / 0", "raises ZeroDivisionError"),
        ("return helper(sinr)", "run that cell first"),
    ],
)
def test_a_check_says_what_came_back(says, body, words):
    assert words in says("share_at_peak", f"def share_at_peak(sinr): {body}")


@pytest.mark.parametrize("broken", ["zf_rate", "total_power", "phi"])
@pytest.mark.parametrize("unfinished", [False, True])
def test_a_fault_is_traced_to_the_earlier_function(solutions, capsys, broken, unfinished):
    namespace = {}
    for name in ("zf_rate", "total_power", "phi", "best_ee"):
        source = own(solutions[name])
        if name == broken:
            source = stub(source) if unfinished else source.replace("return ", "return 2 * ")
        exec(source, namespace)
    before = dict(namespace)
    check("best_ee", namespace)
    said = capsys.readouterr().out
    assert said.startswith("Not done yet" if unfinished else "Not right")
    assert f"the fault lies earlier, in {broken}. Your best_ee is right" in said
    assert namespace == before

    exec("\n".join(line.strip() for line in said.splitlines()[-2:]), namespace)
    for name in (broken, "best_ee"):
        check(name, namespace)
    taken, after = capsys.readouterr().out.splitlines()
    assert "not yours" in taken and after == "Right."


def test_with_two_faults_a_check_speaks_of_its_own(solutions, says):
    earlier = solutions["update"].replace("return theta - 2", "return theta - 3")
    later = own(solutions["algorithm2"]).replace("argmax", "argmin")
    assert "worst sample" in says("algorithm2", earlier, later)


@pytest.mark.parametrize(("guard", "opening"), [("", "Not right"), ("return 0", "Right.")])
def test_a_scan_may_reach_as_many_users_as_antennas_if_phi_refuses_them(
    solutions, says, guard, opening
):
    scan = own(solutions["best_ee"]).replace("min(m - 1, ", "min(m, ")
    guarded = f"""
def phi(system, gains, x, plain=phi):
    if sum(x[: len(gains)]) >= sum(x[len(gains) :]):
        {guard or "pass"}
    return plain(system, gains, x)"""
    assert says("best_ee", solutions["phi"], guarded, scan).startswith(opening)


def test_a_wrong_search_does_not_fail_a_right_curve_and_draws_no_picture(solutions, says, capsys):
    wrong = solutions["best_ee"].replace("range(2, most + 1)", "[most]")
    assert says("ee_curve", wrong, solutions["ee_curve"]) == "Right."
    exec(f"{wrong}\n{solutions['ee_curve']}", namespace := {})
    draw_your_curve(namespace)
    assert capsys.readouterr().out == "The picture waits for best_ee to pass its check.\n"


def test_an_answer_cannot_spoil_the_inputs_or_flood_the_page(solutions, capsys):
    exec(
        solutions["pour"].replace("return depths", "floors *= 0; print(1); return depths"),
        own := {},
    )
    check("pour", own)
    said = capsys.readouterr().out
    assert said.startswith("Right. But it changes floors in place") and said.count("\n") == 1


def test_after_a_restart_the_cell_that_was_not_run_is_named(solutions, says):
    said = says(
        "best_ee", solutions["total_power"], own(solutions["phi"]), own(solutions["best_ee"])
    )
    assert "the fault lies earlier, in zf_rate." in said


def test_a_misspelled_exercise_is_refused():
    with pytest.raises(ValueError, match="did you mean 'zf_rate'"):
        reference("zf_rates")


def test_each_reference_passes_its_own_check(name, says):
    wrapped = f"def {name}(*given): return reference({name!r})(*given)"
    assert says(name, "from mimo_ee.exercises import reference", wrapped) == "Right."


@pytest.mark.parametrize("seed", range(5))
def test_the_reference_search_finds_what_enumeration_finds(seed):
    system, gains = (
        System(antennas=7, rf_chains=3 + seed, snr_db=15 * seed),
        Cell(users=6).draw_gains(seed),
    )
    assert reference("best_ee")(system, gains) == pytest.approx(
        solve(system, gains, "exhaustive").ee
    )


def test_the_amplifiers_share_is_the_one_at_the_peak():
    sinr = np.geomspace(0.1, 1e4, 200_000)
    cost = np.array([1.0, 0.05, 0.002])  # P_amp / P_0 at an SINR of 1
    best = sinr[(np.log2(1 + sinr) / (1 + np.outer(cost, sinr))).argmax(axis=1)]
    assert reference("share_at_peak")(best) == pytest.approx(cost * best / (1 + cost * best), 1e-3)
