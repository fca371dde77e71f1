"""Compiled sampling of a population, subset simulation included.

A sample is a lane. Lanes are the innermost axis of every array, so the loops vectorise. A
population is packed 32 bits to a word, shape (words, lanes): users first, then antennas from a
new word. `slots[i]` is the position of bit i in that layout.

Numba widens integers to 64 bits at every step; the casts keep the arithmetic at 32.
"""

from typing import Any

import numpy as np
from numba.extending import register_jitable
from numpy import int32, uint32, uint64

from mimo_ee.model.efficiency import violation
from mimo_ee.search.subset import KEEP, MAX_TRIES, SWEEPS

_GOLDEN = uint64(0x9E3779B97F4A7C15)


@register_jitable
def mix64(z: Any) -> Any:
    """The SplitMix64 output function."""
    z = (z ^ (z >> uint64(30))) * uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> uint64(27))) * uint64(0x94D049BB133111EB)
    return z ^ (z >> uint64(31))


@register_jitable
def _word(state: Any) -> Any:
    """32 random bits from the SplitMix64 generator whose state is `state[0]`."""
    state[0] += _GOLDEN
    return uint32(mix64(state[0]) >> uint64(32))


@register_jitable
def uniform(state: Any) -> float:
    return _word(state) / 2.0**32


@register_jitable
def copy(source: Any, target: Any) -> None:
    """`target[:] = source`, which takes Numba seconds to compile."""
    for i in range(source.size):
        target[i] = source[i]


@register_jitable
def _new_keys(keys: Any, state: Any) -> None:
    start = state[0]
    for lane in range(keys.size):
        keys[lane] = uint32(mix64(start + uint64(lane + 1) * _GOLDEN) >> uint64(32))
    state[0] = start + uint64(keys.size) * _GOLDEN


@register_jitable
def _bernoulli(row_key: Any, lane_key: Any, threshold: Any) -> Any:
    """True with probability threshold / 2³². Two fresh keys are mixed as in MurmurHash3.

    That mixer's last step changes only low bits, which hardly affect a comparison.
    """
    z = uint32(row_key + lane_key)
    z = uint32(uint32(z ^ (z >> uint32(16))) * uint32(0x85EBCA6B))
    return uint32(uint32(z ^ (z >> uint32(13))) * uint32(0xC2B2AE35)) < threshold


@register_jitable
def _threshold(p: Any) -> Any:
    return uint32(min(p * 2.0**32, 2.0**32 - 1))


@register_jitable
def layout(users: int, antennas: int) -> tuple[Any, int, int]:
    """Each bit's slot, the number of user words, and the number of all words."""
    user_words = (users + 31) // 32
    slots = np.arange(users + antennas)
    for i in range(users, users + antennas):
        slots[i] += 32 * user_words - users
    return slots, user_words, user_words + (antennas + 31) // 32


@register_jitable
def draw(words: Any, p: Any, slots: Any, keys: Any, state: Any) -> None:
    """Fill every lane with a draw from (48)."""
    _new_keys(keys, state)
    words.fill(0)
    for i in range(p.size):
        key, threshold = _word(state), _threshold(p[i])
        row, bit = slots[i] >> 5, uint32(1 << (slots[i] & 31))
        for lane in range(keys.size):
            words[row, lane] |= bit if _bernoulli(key, keys[lane], threshold) else uint32(0)


@register_jitable
def count(words: Any, first: int, last: int, out: Any) -> None:
    """Count each lane's ones in words `first` to `last` − 1."""
    out.fill(0)
    for row in range(first, last):
        for lane in range(out.size):
            z = words[row, lane]
            z = uint32(z - ((z >> uint32(1)) & uint32(0x55555555)))
            z = uint32((z & uint32(0x33333333)) + ((z >> uint32(2)) & uint32(0x33333333)))
            z = uint32((z + (z >> uint32(4))) & uint32(0x0F0F0F0F))
            out[lane] += int32(uint32(z * uint32(0x01010101)) >> uint32(24))


@register_jitable
def _sweep(x: Any, k: Any, m: Any, p: Any, users: int, limits: Any, keys: Any, state: Any) -> None:
    """`subset._sweep` on unpacked bits, with the user and antenna counts k and m kept current."""
    order = np.arange(p.size + p.size % 2)  # An odd last bit is paired with x's spare row.
    for i in range(1, order.size):
        j = np.int64((uint64(_word(state)) * uint64(i + 1)) >> uint64(32))
        order[i], order[j] = order[j], order[i]
    _new_keys(keys, state)
    max_antennas, max_users, limit = int32(limits[0]), int32(limits[1]), int32(limits[2])
    for start in range(0, order.size, 2):
        i, j = order[start], order[start + 1]
        key_i, key_j = _word(state), _word(state)
        below_i = _threshold(p[i] if i < p.size else 0.0)
        below_j = _threshold(p[j] if j < p.size else 0.0)
        user_i, user_j = int32(-(i < users)), int32(-(j < users))
        row_i, row_j = x[i], x[j]
        for lane in range(keys.size):
            step_i = int32(int32(_bernoulli(key_i, keys[lane], below_i)) - row_i[lane])
            step_j = int32(int32(_bernoulli(key_j, keys[lane], below_j)) - row_j[lane])
            step_k = int32((step_i & user_i) + (step_j & user_j))
            step_m = int32(step_i + step_j - step_k)
            level = violation(
                int32(m[lane] + step_m), int32(k[lane] + step_k), max_antennas, max_users
            )
            accept = int32(-int32(int32(level) <= limit))
            row_i[lane] += step_i & accept
            row_j[lane] += step_j & accept
            k[lane] += step_k & accept
            m[lane] += step_m & accept


@register_jitable
def subset_draw(
    words: Any, p: Any, slots: Any, users: int, system: Any, chains: int, state: Any
) -> float:
    """`subset.subset_simulation` for (42). Fills `words` and returns the logarithm of (52).

    Returns −∞, leaving `words` alone, if the event is out of reach.
    """
    x, keys = np.zeros((p.size + 1, chains), int32), np.empty(chains, uint32)
    k, m, values = np.zeros(chains, int32), np.zeros(chains, int32), np.empty(chains, np.int64)
    seeds, spare = np.empty(chains, np.int64), np.empty(chains, int32)
    limit, sweeps, tries, log_probability = 1 << 30, 1, 0, 0.0  # A free sweep is a plain draw.
    while True:
        for _ in range(sweeps):
            _sweep(x, k, m, p, users, (system.max_antennas, system.max_users, limit), keys, state)
        if limit == 0:
            break
        sweeps, tries = 1, tries + 1
        for lane in range(chains):
            values[lane] = violation(m[lane], k[lane], system.max_antennas, system.max_users)
        level, kept = values.min(), 0
        if level >= limit:
            if tries == MAX_TRIES:
                return -np.inf
            continue
        while True:  # Raise the level to the quantile, but keep it below the last one.
            for lane in range(chains):
                kept += values[lane] == level
            if kept > int(KEEP * chains) or level == limit - 1:
                break
            level += 1
        found = 0
        for lane in range(chains):
            if values[lane] <= level:
                seeds[found] = lane
                found += 1
        for lane in range(kept, chains):
            seeds[lane] = seeds[lane - kept]
        for i in range(p.size + 2):
            row = x[i] if i < p.size else k if i == p.size else m
            for lane in range(chains):
                spare[lane] = row[uint64(seeds[lane])]
            copy(spare, row)
        log_probability += np.log(kept / (chains * tries))
        limit, sweeps, tries = level, SWEEPS, 0

    words.fill(0)
    for i in range(p.size):
        word, shift = slots[i] >> 5, slots[i] & 31
        for lane in range(words.shape[1]):
            words[word, lane] |= uint32(x[i, lane] << shift)
    return log_probability
