"""One walk of the search: climb until no add, drop or swap helps, then go on by tabu steps.

A tabu step makes the best swap of antennas even if it loses, and bars those two antennas from
moving for a few steps, so that the walk cannot fall straight back. The tables only propose
moves: a selection's EE is always the corner of its own table, which is computed afresh.
"""

from typing import NamedTuple

import numpy as np

from mimo_ee._compile import allocating, compiled, copy
from mimo_ee._types import Bits, Complexes, Floats
from mimo_ee.matrix.gram import Indices
from mimo_ee.matrix.moves import Side, ee_table, side_of, table_work
from mimo_ee.matrix.objective import Selection
from mimo_ee.model.system import System

BETTER = 1 + 1e-10
"""A smaller gain is a tie, so that rounding never chooses between equal selections."""
STEPS, EVALUATIONS, WORK = range(3)
_USERS_EVERY = 8


class Move(NamedTuple):
    """A row and a column of a table, and the EE there. No move has EE −1."""

    drop: int
    add: int
    ee: float


@allocating
def _best_move(table: Floats, side: Side, barred: Bits, to_beat: float) -> Move:
    """The best swap that is not barred, or any better move whose EE is over `to_beat`."""
    best = Move(0, 0, -1.0)
    drops, adds = side.drops.size, side.adds.size
    for a in range(drops + 1):
        for b in range(adds + 1):
            ee = table[a, b]
            if ee > best.ee * BETTER:
                swap = a < drops and b < adds
                allowed = swap and not (barred[side.drops[a]] or barred[side.adds[b]])
                if allowed or ee > to_beat * BETTER:
                    best = Move(a, b, ee)
    return best


@allocating
def _flip(bits: Bits, side: Side, move: Move) -> None:
    """Make a move, or undo it."""
    if move.drop < side.drops.size:
        bits[side.drops[move.drop]] ^= True
    if move.add < side.adds.size:
        bits[side.adds[move.add]] ^= True


@allocating
def _climb_users(
    system: System, unit: Complexes, strength: Floats, antennas: Side, bits: Bits, tally: Indices
) -> None:
    """Move one group's users until no move helps."""
    barred = np.ones(bits.size, np.bool_)
    users = side_of(bits, True)
    move, reached = Move(0, 0, -1.0), -1.0
    while True:
        before, users = users, side_of(bits, True)
        table = ee_table(system, unit, strength, antennas, users)
        tally[EVALUATIONS] += table.size
        tally[WORK] += table_work(system, len(unit), antennas, users)
        if table[-1, -1] <= reached:  # Rounding promised a gain that did not come.
            _flip(bits, before, move)
            return
        reached = table[-1, -1]
        move = _best_move(table, users, barred, reached)
        if move.ee < 0:
            if reached > 0 or users.on.size == 1:
                return
            move, reached = Move(0, users.adds.size, 0.0), -1.0  # No one is heard: try fewer.
        _flip(bits, users, move)
        tally[STEPS] += 1


@allocating
def _climb_groups(
    system: System, unit: Complexes, strength: Floats, active: Bits, scheduled: Bits, tally: Indices
) -> bool:
    """Climb with every group's users. Returns whether any of them moved."""
    antennas, steps = side_of(active, False), tally[STEPS]
    for g in range(len(unit)):
        _climb_users(system, unit[g], strength[g], antennas, scheduled[g], tally)
    return tally[STEPS] > steps


@compiled
def walk(
    systems: np.ndarray,
    unit: Complexes,
    strength: Floats,
    found: Selection,
    users_first: bool,
    move_antennas: bool,
    patience: int,
    most_work: float,
    tally: Indices,
) -> None:
    """Walk from the selection `found`, and leave the best one seen there.

    The antennas climb to a peak, then the users do, and so on. The walk ends `patience` steps
    after its best selection, or at the first peak after `tally[WORK]` has passed `most_work`.
    """
    system = systems[0]
    active, scheduled, ee = found.active.copy(), found.scheduled.copy(), np.zeros(found.ee.size)
    free_at = np.zeros(active.size, np.int64)
    barred = np.zeros(active.size, np.bool_)
    best = -1.0
    step = best_step = 0
    users_step = -1  # When the users last climbed
    if users_first:
        _climb_groups(system, unit, strength, active, scheduled, tally)
        users_step = 0
    while True:
        antennas = side_of(active, move_antennas)
        total = np.zeros((antennas.drops.size + 1, antennas.adds.size + 1))
        for g in range(len(unit)):
            users = side_of(scheduled[g], False)
            table = ee_table(system, unit[g], strength[g], antennas, users)
            ee[g] = table[-1, -1]
            total += table
            tally[EVALUATIONS] += table.size
            tally[WORK] += table_work(system, unit.shape[1], antennas, users)
        present = total[-1, -1]
        if present > best * BETTER:
            best, best_step = present, step
            copy(active, found.active)
            for g in range(len(unit)):
                copy(scheduled[g], found.scheduled[g])
                found.ee[g] = ee[g]

        for i in range(active.size):
            barred[i] = free_at[i] > step
        move = _best_move(total, antennas, barred, best)
        idle = step - best_step
        at_peak = not move.ee > present * BETTER
        if at_peak and step >= users_step + (_USERS_EVERY if idle else 1):
            users_step = step
            if _climb_groups(system, unit, strength, active, scheduled, tally):
                continue
        patient = idle < patience and tally[WORK] < most_work
        promising = move.ee > best * BETTER and idle <= patience + 1
        if move.ee < 0 or not (patient or promising):
            return
        _flip(active, antennas, move)
        step += 1
        tally[STEPS] += 1
        if move.drop < antennas.drops.size and move.add < antennas.adds.size:
            # Bars of varying length break cycles.
            free_at[antennas.drops[move.drop]] = step + 1 + (5 * step + move.add) % 8
            free_at[antennas.adds[move.add]] = step + (step + move.drop) % 3
