"""What a hand-in's numbers earn."""

import re

import numpy as np
import pytest

from booktools import key
from mimo_ee.exercises.homework import NUMBERS

from .work import (
    ALL_PLACES,
    by_the_equations,
    cell_with,
    edited,
    filled,
    hand_in,
    printed,
    right,
    rows,
    three_digits,
)


def test_three_digits_at_every_step_earn_full_marks_for_forty_seeds(tmp_path):
    hand_in(tmp_path, {f"{seed}.ipynb": right(seed) for seed in range(1001, 1041)})
    found = [
        (row["numbers total"], row["flags"], *(row[f"q{n} wrong"] for n in NUMBERS))
        for row in rows(tmp_path / "marks.csv")
    ]
    assert found == [("12", *[""] * 7)] * 40


@pytest.mark.parametrize("place", ALL_PLACES)
def test_each_wrong_number_is_charged(marked, place):
    value = by_the_equations(1001, three_digits)[place]
    row = marked(right(**{place: 1.03 * value + place.endswith("percent")}))
    (question,) = (n for n in NUMBERS if place in NUMBERS[n])
    assert float(row[f"q{question} numbers"]) == round(2 - 2 / len(NUMBERS[question]), 1)
    assert re.fullmatch(rf"{place} is [\d.]+, not [\d.]+", row[f"q{question} wrong"])


def test_an_error_is_charged_once(marked):
    in_bits = {"sum_rate_mbit_s": 5.09e8, "ee_mbit_j": 1.38e7}
    signs = {"loss_mbit_j": -0.768, "loss_low_mbit_j": -0.867, "loss_high_mbit_j": -0.669}
    row = marked(right(**in_bits, **signs, limited_ee_mbit_j=0, gap_1_percent=1e308))
    assert [row[f"q{n} numbers"] for n in (2, 5, 6)] == ["1.5", "1.6", "1.5"]
    assert "carries an error forward" in row["q2 wrong"]


@pytest.mark.parametrize(
    ("places", "factor", "total", "unit"),
    [
        ("^(sum_rate|ee)_mbit", 1e6, "11.5", "bits, not megabits"),
        ("^loss.*mbit", 1e6, "11.5", "bits, not megabits"),
        ("mbit", 1e6, "11.5", "bits, not megabits"),
        ("^loss.*mbit", 1e3, "11.5", "kilobits"),
        ("limited_ee", 1e-3, "11.8", "gigabits"),
        ("percent", 0.01, "11", "a fraction"),
        ("bit_s_hz", np.log(2), "11.3", "nats"),
        ("power_w", 1e3, "11.5", "milliwatts"),
        ("gap_db", 10**4.184 / 41.84, "11.3", "a ratio, not decibels"),
    ],
)
def test_a_slip_of_unit_is_charged_once_and_named(marked, places, factor, total, unit):
    exact = by_the_equations(1001)
    slips = {name: three_digits(factor * exact[name]) for name in exact if re.search(places, name)}
    row = marked(right(**slips))
    assert row["numbers total"] == total
    assert " ".join(row.values()).count(f"wrong unit: {unit}") == 1


def test_a_wrong_number_is_not_saved_by_its_unit(marked):
    row = marked(right(loss_mbit_j=7.68e5, loss_low_mbit_j=5e5, loss_high_mbit_j=8.67e5))
    assert row["q6 numbers"] == "1"


@pytest.mark.parametrize("number", [0, 1, 10, 15, 60, 100])
def test_one_number_everywhere_earns_nothing(tmp_path, number):
    everywhere = dict.fromkeys(ALL_PLACES, number)
    seeds = [1001, 1002, 1003, 2024]  # With 2024, a gap of 1% is within the rounding.
    hand_in(tmp_path, {f"{seed}.ipynb": filled(seed, **everywhere) for seed in seeds})
    found = rows(tmp_path / "marks.csv")
    assert [row["numbers total"] for row in found] == ["0"] * 4
    assert all(row["flags"].startswith("No number is right") for row in found)


def test_repeating_a_wrong_number_carries_nothing_forward(marked):
    assert marked(right(sum_rate_mbit_s=1, power_w=1, ee_mbit_j=1))["q2 numbers"] == "0.5"


def test_anothers_numbers_under_ones_own_seed_are_flagged(tmp_path):
    source = by_the_equations(1001, three_digits) | {"power_w": 40}
    first = {place: source[place] for place in NUMBERS[1]}
    copies = {"all.ipynb": filled(1002, **source), "one.ipynb": right(1003, **first)}
    hand_in(tmp_path, copies | {"source.ipynb": right(power_w=40)})
    flags = [row["flags"] for row in rows(tmp_path / "marks.csv")]
    assert ["source.ipynb" in flag for flag in flags] == [True, True, False]
    assert [re.findall(r"q(\d)", flag) for flag in flags] == [list("123456"), ["1"], []]


@pytest.mark.parametrize(("module", "mark"), [("report", "2"), ("exercises", "1")])
def test_the_uplinks_rate_does_for_both_links_only_in_the_homework_that_lacked_31(
    marked, module, mark
):
    notebook = filled(**by_the_equations(1001, float, 27))
    notebook = edited(notebook, "exercises.homework", f"{module}.homework")
    assert marked(notebook)["q3 numbers"] == mark


@pytest.mark.slow
@pytest.mark.parametrize("shell", ["numba", "numpy"])
def test_either_backend_earns_full_marks(ran, marked, monkeypatch, shell):
    monkeypatch.setenv("MIMO_EE_BACKEND", shell)
    for cached in ("numbers", "with_numpy"):
        monkeypatch.setattr(key, cached, getattr(key, cached).__wrapped__)
    both = ran["done"], ran["numpy"]
    assert len({printed(cell_with(notebook, "ee_1_mbit_j")) for notebook in both}) == 2
    assert [(row["numbers total"], row["flags"]) for row in map(marked, both)] == [("12", "")] * 2
