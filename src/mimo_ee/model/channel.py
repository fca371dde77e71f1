"""Where the users are and what their channels look like: Section II.

Shapes: M antennas, K users, and `...` for any number of batch axes.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mimo_ee import _checks as check
from mimo_ee._checks import Complexes, Floats

Seed = int | np.random.SeedSequence | np.random.Generator | None


def checked_seed(seed: Seed) -> Seed:
    if seed is None or isinstance(seed, np.random.SeedSequence | np.random.Generator):
        return seed
    return check.integer("seed", seed, 0)


def generator(seed: Seed) -> np.random.Generator:
    """Return a NumPy generator for `seed`. None gives fresh entropy."""
    return np.random.default_rng(checked_seed(seed))


@dataclass(frozen=True, kw_only=True)
class Cell:
    """Users spread evenly over an annulus, with gain β = β₀·z / (r/d₀)^γ.

    Attributes:
        users: K, from 1 to 2,048.
        radius_m: The outer radius.
        min_distance_m: The inner radius.
        reference_distance_m: d₀, which the paper does not give.
        reference_gain_db: β₀, the median gain at d₀.
        path_loss_exponent: γ.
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
        ratio = np.asarray(distance_m, dtype=float) / self.reference_distance_m
        # The last bit of `**` on an array depends on the processor, and can reroute a seeded run.
        return 10 ** (self.reference_gain_db / 10) * np.float_power(ratio, -self.path_loss_exponent)

    def draw_users(self, seed: Seed = None) -> tuple[Floats, Floats]:
        """Drop the users once. Returns their distances in metres and linear gains, each (K,)."""
        rng = generator(seed)
        distance_m = np.sqrt(rng.uniform(self.min_distance_m**2, self.radius_m**2, self.users))
        shadowing = np.float_power(10, rng.normal(0, self.shadowing_db, self.users) / 10)
        return distance_m, shadowing * self.median_gain(distance_m)

    def draw_gains(self, seed: Seed = None) -> Floats:
        """Drop the users once. Returns their linear gains β, shape (K,)."""
        return self.draw_users(seed)[1]

    def mean_inverse_gain(self) -> float:
        """S_β = E{1/β} of Section VII-D, in closed form."""
        ratio, power = self.min_distance_m / self.radius_m, self.path_loss_exponent + 2
        spread = 1.0 if ratio == 1 else 2 * (1 - ratio**power) / (power * (1 - ratio**2))
        shadowing = math.exp((self.shadowing_db * math.log(10) / 10) ** 2 / 2)
        return spread * shadowing / float(self.median_gain(self.radius_m))


def complex_normal(shape: tuple[int, ...], rng: np.random.Generator) -> Complexes:
    """Independent CN(0, 1) values."""
    return (rng.standard_normal(shape) + 1j * rng.standard_normal(shape)) / np.sqrt(2)


def rayleigh_channel(
    gains: ArrayLike,
    antennas: int,
    seed: Seed = None,
    *,
    batch: tuple[int, ...] = (),
    correlation: float = 0.0,
) -> Complexes:
    """Draw G, shape (..., M, K), with columns g_k = √β_k·h_k.

    The paper prints g = βh, but all of its bounds take β to be the variance. `correlation` is
    ours: with it, E{h_m h_n*} = correlation^|m−n| along a linear array.
    """
    gains, antennas = check.gains(gains), check.integer("antennas", antennas, 1, check.MAX_SIZE)
    correlation = check.number("correlation", correlation, 0, 1)
    fading = complex_normal((*batch, antennas, gains.size), generator(seed))
    for m in range(1, antennas if correlation else 0):
        fading[..., m, :] *= math.sqrt(1 - correlation**2)
        fading[..., m, :] += correlation * fading[..., m - 1, :]
    return fading * np.sqrt(gains)
