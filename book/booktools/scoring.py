"""What each number of a hand-in earns. One error is charged once, however many places show it."""

import math
import re
from collections.abc import Callable, Mapping
from typing import NamedTuple

from booktools import key
from mimo_ee.exercises.homework import NUMBERS, as_number

UNITS: dict[str, tuple[str, Callable[[float], float]]] = {
    "bits, not megabits": ("_mbit_", lambda value: value / 1e6),
    "kilobits, not megabits": ("_mbit_", lambda value: value / 1e3),
    "gigabits, not megabits": ("_mbit_", lambda value: value * 1e3),
    "nats, not bits": ("_bit_s_hz", lambda value: value / math.log(2)),
    "milliwatts, not watts": ("power_w", lambda value: value / 1e3),
    "a fraction, not a percentage": ("_percent", lambda value: value * 100),
    "a ratio, not decibels": ("_db$", lambda value: 10 * math.log10(value) if value > 0 else 0),
}
"""Each slip of unit, a pattern for the places that it can be made in, and how to undo it."""


class Score(NamedTuple):
    earned: bool
    note: str = ""


def _follows(place: str, value: float, theirs: key.Numbers, right: key.Numbers) -> bool:
    """Whether it was worked out from their own numbers. To repeat one of them is no working."""
    if place not in key.DERIVED or value in map(theirs.get, key.DERIVED[place][1]):
        return False
    return key.agrees(place, value, {**right, **theirs})


def _unit(place: str, value: float, right: key.Numbers) -> str | None:
    """The slip of unit that turns the key's value into this one."""
    for slip, (pattern, undo) in UNITS.items():
        if re.search(pattern, place) and key.agrees(place, undo(value), right):
            return slip
    return None


def _is_filler(value: float, places: list[str], theirs: key.Numbers) -> bool:
    """Whether it stands in all of a question's places, and too often to be a slip of the pen."""
    fills = all(theirs.get(place) == value for place in places)
    return fills and list(theirs.values()).count(value) > 2


def scores(given: Mapping[str, str], right: key.Numbers) -> dict[str, Score]:
    """A score for each place that holds a number."""
    theirs = {name: number for name in given if (number := as_number(given[name])) is not None}
    found, charged = {}, set()
    for places in NUMBERS.values():
        for place in (place for place in places if place in theirs):
            value, said = theirs[place], f"{place} is {given[place]}"
            expected = key.shown(right[place])
            if _is_filler(value, places, theirs):
                score = Score(False, f"{said}, like all of this question (key: {expected})")
            elif key.agrees(place, value, right):
                score = Score(True)
            elif _follows(place, value, theirs, right):
                score = Score(True, f"{said}, which carries an error forward (no charge)")
            elif not (slip := _unit(place, value, right)):
                score = Score(False, f"{said}, not {expected}")
            elif slip in charged:
                score = Score(True, f"{said}, with the same slip of unit (no charge)")
            else:
                score = Score(False, f"{said}, in the wrong unit: {slip} (key: {expected})")
                charged.add(slip)
            found[place] = score
    return found


def fairest(given: Mapping[str, str], seed: int, lacks_31: bool) -> dict[str, Score]:
    """The scores by whichever key suits the hand-in, where honest work can give other numbers."""
    others = [(4, key.with_numpy), (3, key.without_31)] if lacks_31 else [(4, key.with_numpy)]
    right = key.numbers(seed)
    found = scores(given, right)
    for question, changes in others:
        own = [place for place in NUMBERS[question] if place in found]
        if not all(found[place].earned for place in own):
            other = key.completed({**right, **changes(seed)})
            again = scores(given, other)
            if sum(again[place].earned - found[place].earned for place in own) > 0:
                right, found = other, again
    return found
