"""Score every add, drop and swap of one antenna or one user by rank-one updates.

A swap is a drop and then an add. Both functions return a table whose entry [a, b] is the EE
after dropping `on[a]` and adding `off[b]`. The last row drops nothing and the last column adds
nothing: they are padded with zero vectors. Index b is innermost, so the loops vectorise.
"""

from typing import Any

import numpy as np
from numba.extending import register_jitable

from mimo_ee.matrix import tally
from mimo_ee.matrix.gram import abs2, adjoint, take
from mimo_ee.matrix.tally import ANTENNAS, HEARD, INVERSE, LEAKED, OWN, STRENGTH, USERS


@register_jitable
def _columns(unit: Any, antennas: Any, users: Any) -> Any:
    """hᴴ for each of `antennas`, and then a zero column: shape (K₁, n + 1)."""
    out = np.zeros((users.size, antennas.size + 1), np.complex128)
    for i in range(users.size):
        for b in range(antennas.size):
            out[i, b] = np.conj(unit[antennas[b], users[i]])
    return out


@register_jitable
def _column_products(left: Any, right: Any) -> Any:
    """The real part of the diagonal of leftᴴ·right."""
    out = np.zeros(left.shape[1])
    for i in range(len(left)):
        for b in range(out.size):
            out[b] += (np.conj(left[i, b]) * right[i, b]).real
    return out


@register_jitable
def antenna_moves(
    system: Any, unit: Any, strength: Any, users: Any, on: Any, off: Any, gram: Any, inverse: Any
) -> Any:
    """An antenna changes A by ±vvᴴ, so A⁻¹ by ∓uuᴴ / (1 ± vᴴu), u = A⁻¹v (Sherman–Morrison)."""
    k, width = users.size, off.size + 1
    zf, mr = system.zf_uplink or system.zf_downlink, not (system.zf_uplink and system.zf_downlink)
    v_on, v_off = _columns(unit, on, users), _columns(unit, off, users)
    u_on, u_off = inverse @ v_on, inverse @ v_off
    own_on, own_off = _column_products(v_on, u_on), _column_products(v_off, u_off)
    cross, weight, reciprocal = adjoint(v_on) @ u_off, np.empty(width), np.empty((k, width))
    table, (sheet, stride) = np.empty((on.size + 1, width)), tally.new_sheet(width, strength)

    for a in range(on.size + 1):
        boost = 1 / (1 - own_on[a])
        for b in range(width):
            weight[b] = 1 / (1 + own_off[b] + abs2(cross[a, b]) * boost)
            sheet[USERS, b], sheet[ANTENNAS, b] = k, on.size - (a < on.size) + (b < off.size)
        for i in range(k if mr else 0):
            for b in range(width):
                reciprocal[i, b] = 1 / (gram[i, i].real - abs2(v_on[i, a]) + abs2(v_off[i, b]))
        for i in range(k):
            own_strength, shift = strength[users[i]], u_on[i, a] * boost
            dropped = inverse[i, i].real + abs2(u_on[i, a]) * boost
            for b in range(width):
                sheet[STRENGTH, b] = own_strength
            for b in range(width if zf else 0):
                sheet[INVERSE, b] = dropped - weight[b] * abs2(u_off[i, b] + shift * cross[a, b])
            for b in range(width if mr else 0):
                sheet[OWN, b], sheet[HEARD, b], sheet[LEAKED, b] = 1 / reciprocal[i, b], 0.0, 0.0
            for j in range(k if mr else 0):
                rest, other = gram[i, j] - v_on[i, a] * np.conj(v_on[j, a]), strength[users[j]]
                for b in range(width if j != i else 0):
                    overlap = abs2(rest + v_off[i, b] * np.conj(v_off[j, b]))
                    sheet[HEARD, b] += other * overlap
                    sheet[LEAKED, b] += overlap * reciprocal[j, b]
            tally.add_user(system, sheet, i, stride)
        tally.finish(system, sheet, table[a])
    return table


@register_jitable
def user_moves(
    system: Any, unit: Any, strength: Any, antennas: Any, on: Any, off: Any, gram: Any, inverse: Any
) -> Any:
    """A user borders A with a column c, so A⁻¹ grows by zzᴴ / s: z = A⁻¹c, s = ‖g‖² − cᴴz."""
    k, width = on.size, off.size + 1
    zf, mr = system.zf_uplink or system.zf_downlink, not (system.zf_uplink and system.zf_downlink)
    outsiders, added = np.zeros((antennas.size, width), np.complex128), np.zeros(width)
    for b in range(off.size):
        added[b] = strength[off[b]]
        for row in range(antennas.size):
            outsiders[row, b] = unit[antennas[row], off[b]]
    border, norm = (
        adjoint(take(unit, antennas, on)) @ outsiders,
        _column_products(outsiders, outsiders),
    )
    norm[-1] = 1.0
    z = inverse @ border
    explained, weight, sums = _column_products(border, z), np.empty(width), np.empty((2, width))
    table, (sheet, stride) = np.empty((k + 1, width)), tally.new_sheet(width, strength)

    for a in range(k + 1):
        last, pivot = min(a, k - 1), 1 / inverse[a, a].real if a < k else 0.0
        for b in range(width):
            weight[b] = 1 / (norm[b] - explained[b] + abs2(z[last, b]) * pivot)
            sheet[USERS, b], sheet[ANTENNAS, b] = k - (a < k) + (b < off.size), antennas.size
        sums.fill(0.0)
        for position in range(k - (a < k)):
            i = position + (position >= a)
            own_strength, own, shift = strength[on[i]], gram[i, i].real, inverse[i, last] * pivot
            dropped = inverse[i, i].real - abs2(inverse[i, last]) * pivot
            for b in range(width):
                sheet[STRENGTH, b] = own_strength
            for b in range(width if zf else 0):
                sheet[INVERSE, b] = dropped + weight[b] * abs2(z[i, b] - shift * z[last, b])
            heard = leaked = 0.0
            for j in range(k if mr else 0):
                if j != i and j != a:
                    heard += strength[on[j]] * abs2(gram[i, j])
                    leaked += abs2(gram[i, j]) / gram[j, j].real
            for b in range(width if mr else 0):
                overlap = abs2(border[i, b])
                sheet[OWN, b], sheet[HEARD, b] = own, heard + added[b] * overlap
                sheet[LEAKED, b] = leaked + overlap / norm[b]
                sums[0, b] += own_strength * overlap
                sums[1, b] += overlap / own
            tally.add_user(system, sheet, position, stride)
        for b in range(width):  # The newcomer
            sheet[STRENGTH, b], sheet[INVERSE, b], sheet[OWN, b] = added[b], weight[b], norm[b]
            sheet[HEARD, b], sheet[LEAKED, b] = sums[0, b], sums[1, b]
        tally.add_user(system, sheet, k - (a < k), stride)
        tally.finish(system, sheet, table[a])
    return table
