"""The array types that the package's annotations use."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Bits = NDArray[np.bool_]
Values = float | NDArray[np.floating]
"""A number, or an array of them."""
Count = int | NDArray[np.integer] | Values
"""A number of antennas or users, or an array of them. Compiled code may hold it as a float."""
