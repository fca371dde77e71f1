"""Compiled draws from (48), for a whole population at once.

A sample is a lane, and lanes are the innermost axis of every array. Bits are packed 16 to a word:
the users first, then the antennas from a new word. A slot is a position in that layout.
"""

from typing import NamedTuple

import numpy as np
from numpy import int16, int32, uint16, uint64
from numpy.typing import NDArray

from mimo_ee._compile import formula, routine
from mimo_ee._types import Floats
from mimo_ee.search.kernel import simd
from mimo_ee.search.kernel.simd import Lanes

WORD = 16
TILE = 128
"""Lanes are drawn so many at a time."""
GOLDEN = uint64(0x9E3779B97F4A7C15)
_STEPS = GOLDEN * np.arange(1, 5, dtype=uint64)
_WINDOWS = 4096
_TOP = 2**15 - 1
State = NDArray[np.uint64]
"""One number: the state of a SplitMix64 generator."""


class Population(NamedTuple):
    """`size` samples, in arrays that are padded to whole tiles."""

    size: int
    slots: NDArray[np.int64]  # Where each bit of x is
    widths: NDArray[np.int64]  # The bits in use in each word
    user_words: int
    words: NDArray[np.uint16]  # Shape (words, lanes)
    users: NDArray[np.int16]  # K₁
    antennas: NDArray[np.int16]  # M₁
    violations: NDArray[np.int16]
    state: State
    noise: NDArray[np.int16]  # Uniform on 15 bits
    dice: NDArray[np.int16]  # For `bernoulli`: a window for each slot, then keys, then limits


def new_population(users: int, antennas: int, size: int, state: State) -> Population:
    """Room for `size` samples. Compiled code must first `randomize` its `noise`."""
    user_words = -(-users // WORD)
    slots = np.arange(users + antennas, dtype=np.int64)
    slots[users:] += WORD * user_words - users
    widths = np.bincount(slots // WORD)
    lanes = TILE * -(-size // TILE)
    return Population(
        size=size,
        slots=slots,
        widths=widths,
        user_words=user_words,
        words=np.empty((widths.size, lanes), uint16),
        users=np.empty(lanes, int16),
        antennas=np.empty(lanes, int16),
        violations=np.empty(lanes, int16),
        state=state,
        noise=np.empty(_WINDOWS + TILE, int16),
        dice=np.empty(3 * WORD * widths.size, int16),
    )


@formula
def mix(z: State) -> State:
    """The SplitMix64 output function, of a number or a vector."""
    z = (z ^ (z >> uint64(30))) * uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> uint64(27))) * uint64(0x94D049BB133111EB)
    return z ^ (z >> uint64(31))


@formula
def random_bits(state: State) -> int:
    """63 random bits."""
    state[0] += GOLDEN
    return int(np.int64(mix(state[0]) >> uint64(1)))


@formula
def uniform(state: State) -> float:
    return (random_bits(state) >> 10) / 2.0**53


@routine
def randomize(numbers: NDArray[np.int16], state: State) -> None:
    """Fill an array of whole words with 15-bit uniform numbers."""
    counters = simd.load(_STEPS, 0, 4) + state[0]
    for start in range(0, numbers.size, WORD):
        simd.store(numbers, start, simd.reinterpret(mix(counters), int16) & _TOP)
        counters += _STEPS[-1]
    state[0] += GOLDEN * uint64(numbers.size // 4)


@formula
def shake(population: Population, p: Floats) -> None:
    """Ready `bernoulli` for one use per slot. `p` has an entry per slot."""
    randomize(population.dice, population.state)
    limits = population.dice[2 * p.size :]
    for slot in range(p.size):
        limits[slot] = _TOP - (int32(int32(p[slot] * 2.0**30) + limits[slot]) >> 15)


@formula
def bernoulli(population: Population, slot: int) -> Lanes:
    """A tile of ones and zeros, each one with the slot's probability.

    The lanes' uniform numbers are a random window of `noise`, XORed with a random key. They have
    15 bits, so p is rounded to 15 bits at random, which keeps the mean right to 2⁻³⁰.
    """
    dice = population.dice
    slots = WORD * population.widths.size
    window = dice[uint64(slot)] & (_WINDOWS - 1)
    key = dice[uint64(slots + slot)]
    limit = dice[uint64(2 * slots + slot)]
    return simd.widen((simd.load(population.noise, window, TILE) ^ key) > limit, uint16)


@routine
def draw(population: Population, p: Floats) -> None:
    """Fill every lane with a draw from (48)."""
    words = population.words
    for start in range(0, words.shape[1], TILE):
        shake(population, p)
        for row, width in enumerate(population.widths):
            word = simd.full(TILE, uint16(0))
            for slot in range(WORD * row + width - 1, WORD * row - 1, -1):
                word = word + word + bernoulli(population, slot)
            simd.store(words[row], start, word)
        _count(words[: population.user_words], start, population.users)
        _count(words[population.user_words :], start, population.antennas)


@formula
def _count(words: NDArray[np.uint16], start: int, counts: NDArray[np.int16]) -> None:
    ones = simd.full(TILE, uint16(0))
    for row in range(len(words)):
        ones += simd.count_ones(simd.load(words[row], start, TILE))
    simd.store(counts, start, simd.reinterpret(ones, int16))
