"""MRC's and MRT's sum rates after every add, drop and swap, in tables like those of `zf`.

With s the strengths and sums over i ≠ k, user k *hears* Σ s_i|A_ki|² on the uplink, and the
other beams *leak* Σ |A_ki|²/A_ii to it on the downlink.
"""

import numpy as np

from mimo_ee._compile import allocating, formula
from mimo_ee._types import Complexes, Floats
from mimo_ee.matrix.gram import abs2
from mimo_ee.matrix.nats import sum_nats


@formula
def _uplink_sinr(strength: float, own: float, heard: float) -> float:
    """(7), with `own` = A_kk."""
    return strength * own * own / (heard + own)


@formula
def _downlink_sinr(strength: float, own: float, leaked: float) -> float:
    """(13), with `own` = A_kk."""
    return strength * own / (strength * leaked + 1)


@allocating
def antenna_moves(
    gram: Complexes, strength: Floats, v_drop: Complexes, v_add: Complexes
) -> tuple[Floats, Floats]:
    """The uplink's and the downlink's table. An antenna changes A by ±vvᴴ."""
    users, width = v_add.shape
    up_table = np.zeros((v_drop.shape[1], width))
    down_table = np.zeros(up_table.shape)
    up = np.zeros((users, width))
    down = np.zeros((users, width))
    own = np.zeros((users, width))
    reciprocal = np.zeros((users, width))
    heard = np.zeros(width)
    leaked = np.zeros(width)
    for a in range(len(up_table)):
        for i in range(users):
            dropped = gram[i, i].real - abs2(v_drop[i, a])
            for b in range(width):
                own[i, b] = dropped + abs2(v_add[i, b])
                reciprocal[i, b] = 1 / own[i, b]
        for i in range(users):
            for b in range(width):
                heard[b] = leaked[b] = 0.0
            for j in range(users):
                if j == i:
                    continue
                other_strength = strength[j]
                rest = gram[i, j] - v_drop[i, a] * v_drop[j, a].conjugate()
                for b in range(width):
                    overlap = abs2(rest + v_add[i, b] * v_add[j, b].conjugate())
                    heard[b] += other_strength * overlap
                    leaked[b] += overlap * reciprocal[j, b]
            own_strength = strength[i]
            for b in range(width):
                up[i, b] = _uplink_sinr(own_strength, own[i, b], heard[b])
                down[i, b] = _downlink_sinr(own_strength, own[i, b], leaked[b])
        sum_nats(up, up_table, a)
        sum_nats(down, down_table, a)
    return up_table, down_table


@allocating
def user_moves(
    gram: Complexes, strength: Floats, drops: int, border: Complexes, norm: Floats, added: Floats
) -> tuple[Floats, Floats]:
    """The uplink's and the downlink's table. The arguments are those of `zf.user_moves`."""
    users, width = border.shape
    up_table = np.zeros((drops + 1, width))
    down_table = np.zeros(up_table.shape)
    up = np.zeros((users + 1, width))
    down = np.zeros((users + 1, width))
    for a in range(drops + 1):
        leaver = a if a < drops else -1
        newcomer_heard = np.zeros(width)
        newcomer_leaked = np.zeros(width)
        for i in range(users):
            heard = leaked = 0.0
            for j in range(users):
                if j != i and j != leaver:
                    heard += strength[j] * abs2(gram[i, j])
                    leaked += abs2(gram[i, j]) / gram[j, j].real
            own = gram[i, i].real
            own_strength = 0.0 if i == leaver else strength[i]
            beam = 0.0 if i == leaver else 1 / own
            for b in range(width):
                overlap = abs2(border[i, b])
                newcomer_heard[b] += overlap * own_strength
                newcomer_leaked[b] += overlap * beam
            for b in range(width):
                overlap = abs2(border[i, b])
                up[i, b] = _uplink_sinr(own_strength, own, heard + overlap * added[b])
                down[i, b] = _downlink_sinr(own_strength, own, leaked + overlap / norm[b])
        for b in range(width):
            up[users, b] = _uplink_sinr(added[b], norm[b], newcomer_heard[b])
            down[users, b] = _downlink_sinr(added[b], norm[b], newcomer_leaked[b])
        sum_nats(up, up_table, a)
        sum_nats(down, down_table, a)
    return up_table, down_table
