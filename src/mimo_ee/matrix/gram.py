"""The linear algebra behind the SINRs (7) and (13), which need only a Gram matrix, and their rates.

Each user's column is scaled to length one over the whole array, and its strength p‖g_k‖²/σ² is
kept apart, so the scale of the input does not matter. With H the selected rows and columns,
A = HᴴH. The loops are our own because BLAS rounds differently on each processor, which would
reroute a seeded search.
"""

import math

import numpy as np
from numpy.typing import NDArray

from mimo_ee._compile import allocating, check_interrupt, formula
from mimo_ee._types import Complexes, Floats

Indices = NDArray[np.int64]

RIDGE = 1e-12
"""Added to A's diagonal, so that silent and inseparable users need no special case."""
_ROOT_2 = math.sqrt(2)
_LN_2 = 0.6931471805599453
_SERIES = (1 / 13, 1 / 11, 1 / 9, 1 / 7, 1 / 5, 1 / 3, 1.0)
_LARGEST = 1e300


@formula
def abs2(z: complex | Complexes) -> float | Floats:
    """|z|². The last bit of NumPy's complex `abs` depends on the processor."""
    return z.real * z.real + z.imag * z.imag


@allocating
def take(matrix: Complexes, rows: Indices, columns: Indices, spare: int) -> Complexes:
    """The given rows and columns, followed by `spare` columns of zeros."""
    out = np.zeros((rows.size, columns.size + spare), np.complex128)
    for i in range(rows.size):
        for j in range(columns.size):
            out[i, j] = matrix[rows[i], columns[j]]
    return out


@allocating
def inner(left: Complexes, right: Complexes) -> Complexes:
    """leftᴴ·right."""
    out = np.zeros((left.shape[1], right.shape[1]), np.complex128)
    for i in range(left.shape[1]):
        check_interrupt()
        for row in range(len(left)):
            factor = left[row, i].conjugate()
            for j in range(right.shape[1]):
                out[i, j] += factor * right[row, j]
    return out


@allocating
def inner_diagonal(left: Complexes, right: Complexes) -> Floats:
    """The real part of the diagonal of leftᴴ·right."""
    out = np.zeros(left.shape[1])
    for row in range(len(left)):
        for j in range(out.size):
            out[j] += (left[row, j].conjugate() * right[row, j]).real
    return out


@allocating
def invert(gram: Complexes) -> Complexes:
    """A⁻¹ by Gauss–Jordan elimination. A positive definite matrix needs no pivoting."""
    size = len(gram)
    inverse = gram.copy()
    pivot_row = np.zeros(size, np.complex128)
    for p in range(size):
        check_interrupt()
        scale = 1 / inverse[p, p].real
        inverse[p, p] = 1
        for j in range(size):
            pivot_row[j] = inverse[p, j] * scale
        for i in range(size):
            factor = inverse[i, p]
            inverse[i, p] = 0
            for j in range(size):
                inverse[i, j] -= factor * pivot_row[j]
        for j in range(size):
            inverse[p, j] = pivot_row[j]
    return inverse


@formula
def log1p(x: float) -> float:
    """ln(1 + x) to 13 digits, for x from 0 to 10³⁰⁰, with the same bits on every processor.

    With 2ⁿ the power of two nearest to y = 1 + x, it is n·ln 2 + 2·artanh((y − 2ⁿ)/(y + 2ⁿ)).

    >>> round(float(log1p(math.e - 1)), 12)
    1.0
    """
    biased = np.float64((1 + x) * _ROOT_2).view(np.int64) >> 52
    power = np.int64(biased << 52).view(np.float64)
    z = (x + (1 - power)) / (x + (1 + power))
    series = 1 / 15
    for coefficient in _SERIES:
        series = series * (z * z) + coefficient
    return float(np.int32(biased - 1023) * _LN_2 + 2 * z * series)


@allocating
def sum_nats(sinr: Floats, table: Floats, a: int) -> None:
    """Fill row `a` of `table`, which starts at zero, from `sinr`: users × candidates.

    The factors 1 + SINR are multiplied first, so a candidate takes one logarithm unless they
    overflow. An SINR that rounding has ruined gives NaN, which no search prefers.
    """
    check_interrupt()
    users, width = sinr.shape
    for i in range(users):
        for b in range(width):
            table[a, b] += sinr[i, b] * (1 + table[a, b])
    for b in range(width):
        usable = (table[a, b] >= 0) & (table[a, b] < _LARGEST)
        table[a, b] = log1p(table[a, b]) if usable else -1.0
    for b in range(width):
        if table[a, b] < 0:
            table[a, b] = 0.0
            for i in range(users):
                table[a, b] += log1p(sinr[i, b]) if 0 <= sinr[i, b] < _LARGEST else np.nan
