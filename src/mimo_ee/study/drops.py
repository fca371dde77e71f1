"""The users of a study: a `Cell`'s, or the gains that a user gives in its place."""

import hashlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from mimo_ee import _checks as check
from mimo_ee._types import Floats
from mimo_ee.model.channel import Cell, each_drop

Gains = Callable[[np.random.Generator], ArrayLike] | ArrayLike
"""A function that draws one drop's linear gains, or an array of drops × users."""


@dataclass(frozen=True, eq=False, repr=False)
class Drops:
    """Linear gains, drops × users, for the realizations from `first` on."""

    gains: Floats
    first: int = 0

    @cached_property
    def digest(self) -> str:
        shape = repr(self.gains.shape).encode()
        return hashlib.sha256(shape + self.gains.astype("<f8").tobytes()).hexdigest()

    def part(self, span: range) -> "Drops":
        return Drops(self.gains[span.start - self.first : span.stop - self.first], span.start)

    def __repr__(self) -> str:
        """The cache goes by this, and so by the values."""
        return f"Drops({self.digest})"


def plain_cell(cell: object, instead: str = "give gains=cell.draw_gains") -> Cell:
    """A study rebuilds its cell from the fields, and so would ignore a subclass's methods."""
    name = type(cell).__name__
    if not isinstance(cell, Cell):
        raise ValueError(f"cell must be a Cell; got {name}. Other users go in gains=")
    if type(cell) is not Cell:
        raise ValueError(f"cell must be a plain Cell, as its subclass {name} is ignored; {instead}")
    return cell


def _stacked(rows: Iterable[ArrayLike], name: str) -> Drops:
    checked: list[Floats] = []
    try:
        for row in rows:
            gains = check.gains(row)
            if checked and gains.size != checked[0].size:
                raise ValueError(f"it has {gains.size} users, and drop 0 has {checked[0].size}")
            checked.append(gains)
    except MemoryError:
        raise
    except Exception as error:
        cause = f"{type(error).__name__}: {error}"
        raise ValueError(f"{name} failed in drop {len(checked)} with {cause}") from error
    return Drops(np.array(checked))


def given_drops(
    gains: Gains | None, realizations: int | None, seed: int, usual: int
) -> tuple[Drops | None, int]:
    """The drops of `gains`, if there are any, and the number of realizations."""
    if gains is None or callable(gains):
        count = check.integer("realizations", usual if realizations is None else realizations, 1)
        if gains is None:
            return None, count
        rows = (row for row, _ in each_drop(gains, seed, range(count)))
        return _stacked(rows, f"gains ({check.name_of(gains)})"), count

    allowed = "a function of a generator, such as Cell().draw_gains, or an array of drops × users"
    array = check.as_array("gains", gains, "fiu", allowed)
    if array.ndim != 2:
        raise ValueError(f"gains must be {allowed}; got shape {array.shape}")
    wanted = len(array) if realizations is None else realizations
    count = check.integer("realizations (at most the rows of gains)", wanted, 1, len(array))
    return _stacked(array[:count], "gains"), count
