"""A tight upper bound on the sum rate of a family of user sets, from a price on the load. Ours.

For any price λ, a set's rate equals Σ(v_k(L) − λc_k) + λL at its own load. That is convex in L,
so it is largest at an end of the family's range of loads, where the best set is found by sorting.
"""

from typing import NamedTuple

import numpy as np

from mimo_ee._compile import allocating, formula, routine
from mimo_ee._types import Floats
from mimo_ee.model.bounds import net_rate
from mimo_ee.model.system import System
from mimo_ee.search.exact.relaxation import LOAD, Family, Users, log1p, sinrs, sum_rate, total_load

_STEPS = 12
_ROUNDING = 1e-14
"""Loads are overstated by this share, so that no price turns their rounding error into a proof."""


class Priced(NamedTuple):
    """Bounds on every set, on those with each free user, and on those without; and a good set."""

    rate: float
    with_user: Floats
    without_user: Floats
    chosen: Users


class _Line(NamedTuple):
    """One set at one end of the range of loads, as a function of λ."""

    rate: float
    slope: float


@routine
def _rates_at_ends(system: System, table: Floats, family: Family, m: int, rates: Floats) -> None:
    """Write each free user's v_k at the lowest load to `rates[0]`, and at the highest to `[1]`."""
    users, k, fixed, low, high = family
    weakest = users[users.size - (k - fixed) :]
    others = total_load(table, users[:fixed]) + total_load(table, weakest[1:])
    for j, user in enumerate(users[fixed:]):
        # No set with this user has a load under `floor`, so a chord stands in for v_k there.
        floor = min(max(others + table[LOAD, user], low), high)
        at_floor, down = sinrs(system, table, user, k, m, floor)
        left = right = log1p(at_floor)
        if high - floor > 1e-6 * (high - low):
            right = log1p(sinrs(system, table, user, k, m, high)[0])
            left = right + (left - right) * (high - low) / (high - floor)
        down = log1p(down)
        rates[0, j] = net_rate(system, k, left, down) / np.log(2.0)
        rates[1, j] = net_rate(system, k, right, down) / np.log(2.0)


@formula
def _sink(scores: Floats, heap: Users, at: int, place: int) -> None:
    """Put `place` into the heap at `at`, or as far below it as its score belongs."""
    while 2 * at + 1 < heap.size:
        child = 2 * at + 1
        if child + 1 < heap.size and scores[heap[child + 1]] < scores[heap[child]]:
            child += 1
        if scores[heap[child]] >= scores[place]:
            break
        heap[at] = heap[child]
        at = child
    heap[at] = place


@routine
def _find_largest(scores: Floats, heap: Users) -> None:
    """Fill `heap` with the places of the largest scores, the least of them first."""
    for place in range(heap.size):
        _sink(scores, heap, heap.size - 1 - place, place)
    for place in range(heap.size, scores.size):
        if scores[place] > scores[heap[0]]:
            _sink(scores, heap, 0, place)


@routine
def _line(base: _Line, rates: Floats, loads: Floats, places: Users) -> _Line:
    """`base`, with the free users at `places` added to the set."""
    rate, slope = base
    for place in places:
        rate += rates[place]
        slope -= loads[place]
    return _Line(rate, slope)


@formula
def _at(line: _Line, price: float) -> float:
    return line.rate + price * line.slope


@formula
def _crossing(falling: _Line, rising: _Line) -> float:
    if rising.slope <= falling.slope:
        return 0.0
    return max((falling.rate - rising.rate) / (rising.slope - falling.slope), 0.0)


@allocating
def priced_bound(system: System, table: Floats, family: Family, m: int, enough: float) -> Priced:
    """Search for the λ with the least bound, while that can change how it compares with `enough`.

    The bound is the highest of many lines in λ. Each step tries where a falling and a rising one
    cross, and replaces them with any that are higher there.
    """
    users, k, fixed, low, high = family
    size, count = users.size - fixed, k - fixed
    scratch = np.empty((7, size))
    rates, scores, loads = scratch[:2], scratch[2:4], scratch[4]
    with_user, without_user = scratch[5], scratch[6]
    for j in range(size):
        loads[j] = table[LOAD, users[fixed + j]]
        with_user[j] = without_user[j] = np.inf
    _rates_at_ends(system, table, family, m, rates)
    used = total_load(table, users[:fixed]) - _ROUNDING * high
    bases = (
        _Line(sum_rate(system, table, users[:fixed], k, m, low, np.inf, 0.0), low - used),
        _Line(sum_rate(system, table, users[:fixed], k, m, high, np.inf, 0.0), high - used),
    )

    places = np.arange(size)
    falling = _line(bases[0], rates[0], loads, places[:count])
    rising = _line(bases[1], rates[1], loads, places[size - count :])
    price = _crossing(falling, _line(bases[1], rates[1], loads, places[:count]))
    bound, chosen, tops = np.inf, users.copy()[:k], np.empty((2, count), np.int64)
    for _ in range(_STEPS):
        for end in range(2):
            for j in range(size):
                scores[end, j] = rates[end, j] - price * loads[j]
            _find_largest(scores[end], tops[end])
        left = _line(bases[0], rates[0], loads, tops[0])
        right = _line(bases[1], rates[1], loads, tops[1])
        at_left, at_right = _at(left, price), _at(right, price)
        if max(at_left, at_right) < bound:
            bound = max(at_left, at_right)
            for j, place in enumerate(tops[int(at_right > at_left)]):
                chosen[fixed + j] = users[fixed + place]

        for j in range(size):  # To force a user in or out costs its margin over the last one in.
            on_left = scores[0, j] - scores[0, tops[0, 0]]
            on_right = scores[1, j] - scores[1, tops[1, 0]]
            forced_in = max(at_left + min(on_left, 0.0), at_right + min(on_right, 0.0))
            forced_out = max(at_left - max(on_left, 0.0), at_right - max(on_right, 0.0))
            with_user[j] = min(with_user[j], forced_in)
            without_user[j] = min(without_user[j], forced_out)

        for line in (left, right):
            if line.slope < 0 and _at(line, price) > _at(falling, price):
                falling = line
            if line.slope >= 0 and _at(line, price) > _at(rising, price):
                rising = line
        price = _crossing(falling, rising)
        if bound - _at(rising, price) <= 0.1 * abs(bound - enough):
            break
    return Priced(bound, with_user, without_user, chosen)
