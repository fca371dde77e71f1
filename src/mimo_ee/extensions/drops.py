"""The user drops that a slow experiment runs on."""

import math

from mimo_ee import _checks as check
from mimo_ee._types import Floats
from mimo_ee.model.channel import Cell


def drop_count(realizations: int, one_in: int) -> int:
    """One drop for every `one_in` realizations, and at least one.

    >>> drop_count(200, one_in=50), drop_count(1, one_in=50)
    (4, 1)
    """
    return math.ceil(check.integer("realizations", realizations, 1) / one_in)


def draw_drops(cell: Cell, seed: int, count: int) -> Floats:
    """The gains, drops × users, of the first `count` drops that a sweep with this seed uses."""
    return cell.draw_drops(count, seed)
