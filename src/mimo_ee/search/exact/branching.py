"""How the exact solver trims a part of its search, and divides what is left. Ours."""

from typing import NamedTuple

import numpy as np

from mimo_ee._compile import allocating, routine
from mimo_ee._types import Floats
from mimo_ee.model.bounds import net_rate
from mimo_ee.model.system import System
from mimo_ee.search.exact.pricing import Priced
from mimo_ee.search.exact.relaxation import LOAD, Family, ee_bound, only, total_load

_MARGIN = 1 + 1e-9
"""A set counts as too heavy or too light for a family only by more than rounding error."""
_WORTH = 0.25
"""A range is halved if it accounts for this share of a bound's excess."""


class Node(NamedTuple):
    """A family of user sets, on `fewest` to `most` antennas. Its bound is highest near `peak`."""

    family: Family
    fewest: int
    most: int
    peak: int


@allocating
def narrowed(table: Floats, family: Family) -> Family:
    """The same sets, less the users and loads that none has. An empty family has no users."""
    users, k, fixed, low, high = family
    empty = only(users[:0])
    if not fixed <= k <= users.size:
        return empty
    if fixed == k or users.size == k:
        return only(users[:k])
    count = k - fixed
    base = total_load(table, users[:fixed])
    others = base + total_load(table, users[users.size - count + 1 :])
    first = fixed
    while first < users.size and others + table[LOAD, users[first]] > high * _MARGIN:
        first += 1
    if users.size - first < count:
        return empty
    low = max(low, base + total_load(table, users[users.size - count :]))
    most = base + total_load(table, users[first : first + count])
    if low > most * _MARGIN:
        return empty
    if first > fixed:
        users = _without(family, first - fixed).users
    return Family(users, k, fixed, low, max(low, min(high, most)))


@allocating
def _without(family: Family, count: int) -> Family:
    """The sets that lack the `count` strongest free users."""
    users, k, fixed, low, high = family
    rest = users[count:].copy()
    for j in range(fixed):
        rest[j] = users[j]
    return Family(rest, k, fixed, low, high)


@allocating
def decided(family: Family, priced: Priced, needed: float) -> Family:
    """Fix or drop each free user that every set with a rate over `needed` must have, or lack."""
    users, k, fixed, low, high = family
    free, kept, size = users[fixed:], users.copy(), fixed
    for j, user in enumerate(free):
        if priced.without_user[j] <= needed:
            kept[size] = user
            size += 1
    fixed = size
    for j, user in enumerate(free):
        if min(priced.with_user[j], priced.without_user[j]) > needed:
            kept[size] = user
            size += 1
    return Family(kept[:size], k, fixed, low, high)


@routine
def last_open(
    system: System, table: Floats, family: Family, slack: float, cutoff: float, peak: int, end: int
) -> int:
    """Bisect between `peak` and `end` for the farthest M₁ whose bound is over `cutoff`."""
    inside, outside = peak, end + (1 if end > peak else -1)
    while abs(outside - inside) > 1:
        middle = (inside + outside) // 2
        if ee_bound(system, table, family, middle, slack) > cutoff:
            inside = middle
        else:
            outside = middle
    return inside


@allocating
def children(
    system: System, gains: Floats, node: Node, excess: float, from_antennas: float
) -> list[Node]:
    """Divide a node along whatever loosens its bound most: the loads, the antennas or a user.

    The bound is `excess` too high, in bit/s, and `from_antennas` of that comes from their range.
    """
    family, fewest, most, peak = node
    users, k, fixed, low, high = family
    if not fixed < k < users.size:
        return [node]

    # Between two loads, ln(1 + SINR) sags below its chord by about an eighth of this, squared.
    width = np.log1p((high - low) / (1 + low))
    from_loads = k * net_rate(system, k, width**2 / 8, 0.0) / np.log(2.0)
    if from_loads > max(from_antennas, _WORTH * excess):
        middle = low + (1 + low) * np.expm1(width / 2)
        lighter = Family(users, k, fixed, low, middle)
        heavier = Family(users, k, fixed, middle, high)
        return [Node(lighter, fewest, most, peak), Node(heavier, fewest, most, peak)]
    if from_antennas > _WORTH * excess:
        if fewest == most:
            return [node]
        half = (fewest + most) // 2
        return [Node(family, fewest, half, peak), Node(family, half + 1, most, peak)]

    equals = 1  # Users with equal gains are interchangeable: to lack one is to lack the rest.
    while fixed + equals < users.size and gains[users[fixed + equals]] == gains[users[fixed]]:
        equals += 1
    having, lacking = Family(users, k, fixed + 1, low, high), _without(family, equals)
    return [Node(having, fewest, most, peak), Node(lacking, fewest, most, peak)]
