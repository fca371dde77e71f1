"""The exercises of the chapters that go beyond the paper."""

from collections.abc import Iterator

import numpy as np
from numpy.random import Generator
from scipy.optimize import brentq

from mimo_ee._types import Complexes, Floats
from mimo_ee.exercises.exercise import Exercise
from mimo_ee.exercises.trials import DRAWN, Trial, count, decades, matrix, number, varied


def equal_bits_airtime(rates: Floats, places: int) -> Floats:
    same_bits = np.diff(np.diag(rates), axis=0)
    equations = np.vstack([same_bits, np.ones(len(rates))])
    return np.linalg.solve(equations, [0] * len(same_bits) + [places])


def _frames(rng: Generator) -> Iterator[Trial]:
    """In each, equal bits are possible: no share comes out above 1."""
    usual: Trial = {"rates": np.array([6.0, 4.0, 3.0, 2.5]), "places": 2}
    yield from varied(usual, places=[1], rates=[np.array([5, 5]), np.array([0.2, 0.4, 0.3])])
    for _ in range(DRAWN):
        rates = decades(rng, count(rng, 4, 12), 2, 6)
        yield {"rates": rates, "places": count(rng, 1, int(np.sum(rates.min() / rates)))}


AIRTIME = Exercise(
    reference=equal_bits_airtime,
    trials=_frames,
    slips={
        "shares that add up to 1, and not to the places": lambda rates, places: equal_bits_airtime(
            rates, 1
        ),
        "more time for the faster users": lambda rates, places: equal_bits_airtime(
            1 / rates, places
        ),
    },
)


def _never_dry(floors: Floats, total: float) -> Floats:
    return min((total + floors.sum()) / len(floors), floors.min() + total) - floors


def _run_away(floors: Floats, total: float) -> Floats:
    """A bisection that keeps the wrong half ends at one end of its range."""
    above = floors - floors.min()
    too_little = np.maximum(total / 2 - above, 0).sum() < total
    return np.maximum((0 if too_little else total) - above, 0)


def pour(floors: Floats, total: float) -> Floats:
    def depths(level: float) -> Floats:
        return np.maximum(level - np.asarray(floors), 0)

    return depths(brentq(lambda level: depths(level).sum() - total, 0, max(floors) + total + 1))


def _basins(rng: Generator) -> Iterator[Trial]:
    yield from varied(
        {"floors": np.array([1.0, 2.0, 8.0]), "total": 7.0},
        total=[0.5, 40.0, 3000.0],
        floors=[np.array([9.0, 3.0, 3.0]), np.array([2.0]), np.array([500.0, 490.0])],
    )
    for _ in range(DRAWN):
        yield {"floors": decades(rng, count(rng, 2, 8), 0.1, 50), "total": number(rng, 0.5, 60)}


WATER = Exercise(
    reference=pour,
    trials=_basins,
    rtol=1e-4,  # A bisection may stop early.
    atol=1e-4,
    slips={
        "the test of the level is the wrong way round": _run_away,
        "a floor above the water takes a negative power": _never_dry,
    },
)


def share_kept(g: Complexes, rows: list[int]) -> float:
    first, second = np.asarray(g)[rows].T
    along = np.linalg.lstsq(second[:, None], first)[0] * second
    return float(np.sum(abs(first - along) ** 2) / np.sum(abs(first) ** 2))


def _pairs(rng: Generator) -> Iterator[Trial]:
    g = np.array([[1, 1j], [2j, 1], [1, 3], [2, -1j]])
    at_right_angles = np.array([[1.0, 2.0], [1.0, -2.0], [0.0, 0.0], [5.0, 1.0]])
    yield from varied({"g": g, "rows": [0, 1, 2]}, rows=[[3, 1], [2]], g=[at_right_angles])
    for _ in range(DRAWN):
        antennas = count(rng, 3, 8)
        rows = rng.permutation(antennas)[: count(rng, 2, antennas)].tolist()
        yield {"g": matrix(rng, antennas, 2), "rows": rows}


ANGLE = Exercise(
    reference=share_kept,
    trials=_pairs,
    slips={
        "an inner product without its conjugate": lambda g, rows: share_kept(
            np.column_stack([g[:, 0].conj(), g[:, 1]]), rows
        ),
        "the share lost, and not the share kept": lambda g, rows: 1 - share_kept(g, rows),
        "a cosine that is not squared": lambda g, rows: 1 - abs(1 - share_kept(g, rows)) ** 0.5,
    },
    atol=1e-7,  # The root of a rounding error
)


def share_at_peak(sinr: float) -> float:
    return sinr / (1 + sinr) / np.log1p(sinr)


def _peaks(rng: Generator) -> Iterator[Trial]:
    for sinr in [10.0, 1.0, 0.01, 1000.0, *decades(rng, DRAWN, 0.01, 1e4).tolist()]:
        yield {"sinr": sinr}


PEAK = Exercise(
    reference=share_at_peak,
    trials=_peaks,
    rtol=1e-2,  # A rise of 1% and the derivative are both right, and differ by 0.5%.
    slips={
        "log2 where the derivative leaves ln": lambda sinr: share_at_peak(sinr) * np.log(2),
        "the rule for a high SINR": lambda sinr: 1 / np.log1p(sinr),
        "a percentage, where a share is asked for": lambda sinr: 100 * share_at_peak(sinr),
        "the rate's rise, not yet divided by the 1%": lambda sinr: share_at_peak(sinr) / 100,
    },
)
