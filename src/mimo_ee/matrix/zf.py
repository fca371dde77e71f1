"""ZF's sum rate after every add, drop and swap, by rank-one updates of A⁻¹.

On both links, user k's SINR is its strength over (A⁻¹)_kk. Entry [a, b] of a table is
Σ ln(1 + SINR) after drop a and add b. The last row drops nothing and the last column adds
nothing. Index b is innermost, so that the loops vectorize.
"""

import numpy as np

from mimo_ee._compile import allocating, formula
from mimo_ee._types import Complexes, Floats
from mimo_ee.matrix.gram import abs2, inner, inner_diagonal
from mimo_ee.matrix.nats import sum_nats

SEPARABLE = 1e-9
"""A user earns nothing unless it keeps this share of its power once the others are nulled."""


@formula
def _sinr(strength: float, inverse: float) -> float:
    separable = (inverse > 0) & (inverse < 1 / SEPARABLE)
    return strength / inverse if separable else 0.0


@allocating
def antenna_moves(
    inverse: Complexes, strength: Floats, v_drop: Complexes, v_add: Complexes
) -> Floats:
    """An antenna changes A by ±vvᴴ, so A⁻¹ by ∓uuᴴ / (1 ± vᴴu), u = A⁻¹v (Sherman–Morrison)."""
    u_drop = inner(inverse, v_drop)
    u_add = inner(inverse, v_add)
    own_drop = inner_diagonal(v_drop, u_drop)
    own_add = inner_diagonal(v_add, u_add)
    cross = inner(v_drop, u_add)

    width = own_add.size
    table = np.zeros(cross.shape)
    sinr = np.zeros((strength.size, width))
    weight = np.zeros(width)
    for a in range(len(table)):
        boost = 1 / (1 - own_drop[a])
        for b in range(width):
            weight[b] = 1 / (1 + own_add[b] + abs2(cross[a, b]) * boost)
        for i in range(strength.size):
            own_strength = strength[i]
            shift = u_drop[i, a] * boost
            dropped = inverse[i, i].real + abs2(u_drop[i, a]) * boost
            for b in range(width):
                regained = weight[b] * abs2(u_add[i, b] + shift * cross[a, b])
                sinr[i, b] = _sinr(own_strength, dropped - regained)
        sum_nats(sinr, table, a)
    return table


@allocating
def user_moves(
    inverse: Complexes, strength: Floats, drops: int, border: Complexes, norm: Floats, added: Floats
) -> Floats:
    """A user borders A with a column c, so A⁻¹ grows by zzᴴ / (‖h‖² − cᴴz), z = A⁻¹c.

    The first `drops` users may leave. Newcomer b has the column `border[:, b]`, ‖h‖² = `norm[b]`
    and the strength `added[b]`.
    """
    z = inner(inverse, border)
    explained = inner_diagonal(border, z)

    users, width = border.shape
    table = np.zeros((drops + 1, width))
    sinr = np.zeros((users + 1, width))
    weight = np.zeros(width)
    for a in range(drops + 1):
        leaver = a if a < drops else 0
        pivot = 1 / inverse[a, a].real if a < drops else 0.0
        for b in range(width):
            weight[b] = 1 / (norm[b] - explained[b] + abs2(z[leaver, b]) * pivot)
            sinr[users, b] = _sinr(added[b], weight[b])
        for i in range(users):
            own_strength = 0.0 if i == a < drops else strength[i]
            shift = inverse[i, leaver] * pivot
            dropped = inverse[i, i].real - abs2(inverse[i, leaver]) * pivot
            for b in range(width):
                lost = weight[b] * abs2(z[i, b] - shift * z[leaver, b])
                sinr[i, b] = _sinr(own_strength, dropped + lost)
        sum_nats(sinr, table, a)
    return table
