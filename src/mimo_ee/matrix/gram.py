"""The linear algebra behind the SINRs (7) and (13), which need only a Gram matrix.

Each user's column is scaled to length one over the whole array, and its strength p‖g_k‖²/σ² is
kept apart, so the scale of the input does not matter. With H the selected rows and columns,
A = HᴴH. The loops are our own because BLAS rounds differently on each processor, which would
reroute a seeded search.
"""

import numpy as np
from numpy.typing import NDArray

from mimo_ee._compile import allocating, check_interrupt, formula
from mimo_ee._types import Complexes, Floats

Indices = NDArray[np.int64]

RIDGE = 1e-12
"""Added to A's diagonal, so that silent and inseparable users need no special case."""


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
