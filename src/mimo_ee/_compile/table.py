"""A table of numbers that Python and compiled code both read, knowing only its address.

An address is a plain integer, so a new table needs nothing compiled again.
"""

import hashlib
from weakref import WeakValueDictionary

import numpy as np

from mimo_ee._types import Count, Floats, Values

_ALIVE: WeakValueDictionary[int, "Table"] = WeakValueDictionary()


class Table:
    """A matrix that cannot change. Its `address` is good for as long as this object is kept.

    In memory, the numbers of the last row and the last column come first, and then the rows.
    """

    def __init__(self, values: Floats) -> None:
        self._memory = np.append(np.subtract(values.shape, 1.0), values + 0.0)  # −0 is 0.
        self._memory.flags.writeable = False
        self.values = self._memory[2:].reshape(values.shape)
        self.digest = hashlib.sha256(self._memory.astype("<f8").tobytes()).hexdigest()
        self.address = self._memory.ctypes.data
        _ALIVE[self.address] = self

    def __reduce__(self) -> tuple[type["Table"], tuple[Floats]]:
        return Table, (self.values,)


def look_up(address: int, row: Count, column: Count) -> Values:
    """Entries of the table at `address`, or zero if that is 0. Beyond an edge, the edge's.

    >>> table = Table(np.array([[1.0, 2.0], [3.0, 4.0]]))
    >>> look_up(table.address, np.array([0, 1, 7]), 1), look_up(0, 5, 5)
    (array([2., 4., 4.]), 0.0)
    """
    if not address:
        return 0.0
    values = _ALIVE[address].values
    if np.any(np.mod(row, 1)) or np.any(np.mod(column, 1)):
        raise ValueError("extra_power_w is tabulated only for whole numbers of antennas and users")
    places = np.asarray(row, np.intp), np.asarray(column, np.intp)
    return values.ravel()[np.ravel_multi_index(places, values.shape, mode="clip")]
