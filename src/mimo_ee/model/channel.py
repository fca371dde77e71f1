"""Where the users are and what their channels look like: Section II.

Shapes: M antennas, K users, and `...` for any number of batch axes.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from mimo_ee import _checks as check
from mimo_ee._types import Complexes, Floats

Seed = int | np.random.SeedSequence | np.random.Generator | None
_T = TypeVar("_T")


def checked_seed(seed: Seed) -> Seed:
    if seed is None or isinstance(seed, np.random.SeedSequence | np.random.Generator):
        return seed
    return check.integer("seed", seed, 0)


def generator(seed: Seed) -> np.random.Generator:
    """Return a NumPy generator for `seed`. None gives fresh entropy."""
    return np.random.default_rng(checked_seed(seed))


def stream(seed: int, realization: int, purpose: int) -> np.random.Generator:
    """A realization's own random numbers: purpose 0 is its drop, and 1 its solver."""
    return np.random.default_rng(stream_seed(seed, realization, purpose))


def stream_seed(seed: int, realization: int, purpose: int) -> np.random.SeedSequence:
    return np.random.SeedSequence(seed, spawn_key=(realization, purpose))


def each_drop(
    draw: Callable[[np.random.Generator], _T], seed: int, realizations: range
) -> Iterator[tuple[_T, np.random.Generator]]:
    """What `draw` gives in each realization, and the generator for whatever else that drop has."""
    for realization in realizations:
        rng = stream(seed, realization, 0)
        yield draw(rng), rng


class Drop(NamedTuple):
    """Each user's distance and linear gain β, shape (K,)."""

    distance_m: Floats
    gains: Floats


@dataclass(frozen=True, kw_only=True)
class Cell:
    """Users spread evenly over an annulus, with gain β = β₀·z / (r/d₀)^κ.

    Attributes:
        users: K, from 1 to 2,048.
        radius_m: The outer radius.
        min_distance_m: The inner radius.
        reference_distance_m: d₀, which the paper does not give.
        reference_gain_db: β₀, the median gain at d₀.
        path_loss_exponent: κ, which the paper calls γ.
        shadowing_db: The standard deviation of 10·log₁₀ z.

    >>> Cell(users=4).draw_gains(seed=0).shape
    (4,)
    """

    users: int = 50
    radius_m: float = 1000.0
    min_distance_m: float = 100.0
    reference_distance_m: float = 100.0
    reference_gain_db: float = 0.0
    path_loss_exponent: float = 3.8
    shadowing_db: float = 8.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "users", check.integer("users", self.users, 1, check.MAX_SIZE))
        for name, low, high in [
            ("radius_m", 1e-3, 1e8),
            ("min_distance_m", 1e-3, self.radius_m),
            ("reference_distance_m", 1e-3, 1e8),
            ("reference_gain_db", -300, 300),
            ("path_loss_exponent", 0, 10),
            ("shadowing_db", 0, 30),
        ]:
            object.__setattr__(self, name, check.number(name, getattr(self, name), low, high))

    def median_gain(self, distance_m: ArrayLike) -> Floats:
        """The linear gain at a distance, without shadowing."""
        distance_m = np.asarray(distance_m, dtype=float)
        ratio = distance_m / self.reference_distance_m
        # Unlike `**`, float_power rounds alike on every processor.
        decay = np.float_power(ratio, -self.path_loss_exponent)
        return 10 ** (self.reference_gain_db / 10) * decay

    def draw_users(self, seed: Seed = None) -> Drop:
        """Drop the users once, evenly over the area."""
        rng = generator(seed)
        inner = self.min_distance_m**2
        outer = self.radius_m**2
        distance_m = np.sqrt(rng.uniform(inner, outer, self.users))
        shadowing_db = rng.normal(0, self.shadowing_db, self.users)
        shadowing = np.float_power(10, shadowing_db / 10)
        return Drop(distance_m, shadowing * self.median_gain(distance_m))

    def draw_gains(self, seed: Seed = None) -> Floats:
        """Drop the users once. Returns their linear gains β, shape (K,)."""
        return self.draw_users(seed).gains

    def draw_drops(self, realizations: int, seed: int = 0) -> Floats:
        """The gains that a sweep of this cell uses with this seed, shape (realizations, K)."""
        span = range(check.integer("realizations", realizations, 1))
        drops = each_drop(self.draw_gains, check.integer("seed", seed, 0), span)
        return np.array([gains for gains, _ in drops])

    def mean_inverse_gain(self) -> float:
        """S_β = E{1/β} of Section VI-D, in closed form."""
        ratio = self.min_distance_m / self.radius_m
        power = self.path_loss_exponent + 2
        spread = 1.0 if ratio == 1 else 2 * (1 - ratio**power) / (power * (1 - ratio**2))
        shadowing = math.exp((self.shadowing_db * math.log(10) / 10) ** 2 / 2)
        return spread * shadowing / float(self.median_gain(self.radius_m))


def complex_normal(shape: tuple[int, ...], rng: np.random.Generator) -> Complexes:
    """Independent CN(0, 1) values."""
    real = rng.standard_normal(shape)
    imaginary = rng.standard_normal(shape)
    return (real + 1j * imaginary) / np.sqrt(2)


def rayleigh_channel(
    gains: ArrayLike,
    antennas: int,
    seed: Seed = None,
    *,
    batch: tuple[int, ...] = (),
    correlation: float = 0.0,
) -> Complexes:
    """Draw G, shape (..., M, K), with columns g_k = √β_k·h_k.

    `correlation` is ours: with it, E{h_m h_n*} = correlation^|m−n|
    along a linear array.
    """
    gains = check.gains(gains)
    antennas = check.integer("antennas", antennas, 1, check.MAX_SIZE)
    correlation = check.number("correlation", correlation, 0, 1)
    shape = (*batch, antennas, gains.size)
    fading = complex_normal(shape, generator(seed))
    if correlation:
        for m in range(1, antennas):
            fading[..., m, :] *= math.sqrt(1 - correlation**2)
            fading[..., m, :] += correlation * fading[..., m - 1, :]
    return fading * np.sqrt(gains)  # The paper prints β for √β.
