"""The EE of a selection on a known channel after every add, drop and swap.

A table is for a group of snapshots that share their users: see `ChannelObjective`. Entry [a, b]
is the EE at the group's mean rate after drop a and add b, or −∞ where that breaks (42).
The last row drops nothing and the last column adds nothing, so the corner is the present EE.
"""

from typing import NamedTuple

import numpy as np

from mimo_ee._compile import allocating
from mimo_ee._types import Bits, Complexes, Floats
from mimo_ee.matrix import mr, zf
from mimo_ee.matrix.gram import RIDGE, Indices, inner, inner_diagonal, invert, take
from mimo_ee.model.bounds import net_rate
from mimo_ee.model.efficiency import bits_per_joule, violation
from mimo_ee.model.system import System


class Side(NamedTuple):
    """The antennas, or the users: those that are on, and those that a move may drop or add."""

    on: Indices
    drops: Indices
    adds: Indices


@allocating
def side_of(bits: Bits, movable: bool) -> Side:
    """The side that `bits` describe. A move may change any of it, or none."""
    (on,), (off,) = np.nonzero(bits), np.nonzero(~bits)
    return Side(on, on, off) if movable else Side(on, on[:0], on[:0])


@allocating
def _efficiencies(
    system: System, up: Floats, down: Floats, snapshots: int, m: int, k: int, of_users: bool
) -> Floats:
    """(38) from each link's nats, summed over the snapshots. `m` and `k` are the present counts."""
    table = np.zeros(up.shape)
    drops, adds = len(up) - 1, up.shape[1] - 1
    to_mean_bits = 1 / (snapshots * np.log(2.0))
    for a in range(drops + 1):
        for first, last, gained in ((0, adds, 1), (adds, adds + 1, 0)):
            change = gained - (a < drops)
            users = k + change if of_users else k
            antennas = m if of_users else m + change
            broken = violation(antennas, users, system.max_antennas, system.max_users)
            up_hz = net_rate(system, users, to_mean_bits, 0.0)
            down_hz = net_rate(system, users, 0.0, to_mean_bits)
            for b in range(first, last):
                rate = up_hz * up[a, b] + down_hz * down[a, b]
                table[a, b] = -np.inf if broken else bits_per_joule(system, antennas, users, rate)
    return table


@allocating
def ee_table(
    system: System, unit: Complexes, strength: Floats, antennas: Side, users: Side
) -> Floats:
    """The table for the moves of whichever side is movable."""
    of_users = users.drops.size > 0
    moving = users if of_users else antennas
    drops, adds = moving.drops.size, moving.adds.size
    up = np.zeros((drops + 1, adds + 1))
    down = np.zeros(up.shape)
    use_zf = system.zf_uplink or system.zf_downlink
    use_mr = not (system.zf_uplink and system.zf_downlink)
    zf_nats = mrc_nats = mrt_nats = up
    for s in range(len(unit)):
        chosen = take(unit[s], antennas.on, users.on, 0)
        served = strength[s][users.on]
        gram = inner(chosen, chosen)
        for i in range(len(gram)):
            gram[i, i] += RIDGE
        if of_users:
            newcomers = take(unit[s], antennas.on, users.adds, 1)
            border = inner(chosen, newcomers)
            norm = inner_diagonal(newcomers, newcomers) + RIDGE
            added = np.concatenate((strength[s][users.adds], np.zeros(1)))
            if use_zf:
                zf_nats = zf.user_moves(invert(gram), served, drops, border, norm, added)
            if use_mr:
                mrc_nats, mrt_nats = mr.user_moves(gram, served, drops, border, norm, added)
        else:
            v_drop = np.conj(take(unit[s].T, users.on, antennas.drops, 1))
            v_add = np.conj(take(unit[s].T, users.on, antennas.adds, 1))
            if use_zf:
                zf_nats = zf.antenna_moves(invert(gram), served, v_drop, v_add)
            if use_mr:
                mrc_nats, mrt_nats = mr.antenna_moves(gram, served, v_drop, v_add)
        up += zf_nats if system.zf_uplink else mrc_nats
        down += zf_nats if system.zf_downlink else mrt_nats

    return _efficiencies(system, up, down, len(unit), antennas.on.size, users.on.size, of_users)


@allocating
def table_work(system: System, snapshots: int, antennas: Side, users: Side) -> int:
    """A count of the work in `ee_table`, in units of about a nanosecond."""
    m, k = antennas.on.size, users.on.size
    drops = antennas.drops.size + users.drops.size
    adds = antennas.adds.size + users.adds.size
    per_entry = 6  # To turn a table's entry into an EE
    if system.zf_uplink or system.zf_downlink:
        per_entry += k
    if not (system.zf_uplink and system.zf_downlink):
        per_entry += 3 * k if users.drops.size else 2 * k + k * k // 2
    products = k * (m + k) * (k + adds) // 2  # For A, its inverse, and what each add brings
    entries = (drops + 1) * (adds + 9)  # Starting a row costs as much as eight entries.
    return snapshots * (1500 + products + entries * per_entry)  # Making the arrays costs 1500.
