"""Energy efficiency and the selection problem: (38)–(42)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mimo_ee import _checks as check
from mimo_ee._compile import formula
from mimo_ee._types import Bits, Complexes, Count, Floats, Values
from mimo_ee.model.allocation import checked_weights, shared_snr
from mimo_ee.model.bounds import net_rate, rate_bounds
from mimo_ee.model.originals import require_originals
from mimo_ee.model.power import total_power
from mimo_ee.model.processing import instantaneous_sinr
from mimo_ee.model.system import System

Indices = Sequence[int] | NDArray[np.intp]


@formula
def bits_per_joule(
    system: System,
    antennas: Count,
    users: Count,
    rate: Values,
) -> Values:
    """(38): the sum rate over the power that it takes."""
    return rate / total_power(system, antennas, users, rate)


@formula
def rate_for(system: System, antennas: Count, users: Count, ee: Values) -> Values:
    """(38) solved for the sum rate, in which the power is affine."""
    idle = total_power(system, antennas, users, 0.0)
    per_bit = (total_power(system, antennas, users, 1e12) - idle) / 1e12
    return ee * idle / (1 - ee * per_bit)


@formula
def violation(
    antennas: Count,
    users: Count,
    max_antennas: int,
    max_users: int,
) -> Count:
    """How far two counts are from (42): zero exactly when they meet it.

    >>> int(violation(17, 15, max_antennas=15, max_users=14))
    3
    """
    user_limit = np.minimum(antennas - 1, max_users)
    extra_antennas = np.maximum(antennas - max_antennas, 0)
    extra_users = np.maximum(users - user_limit, 0)
    nobody = np.maximum(1 - users, 0)
    return extra_antennas + extra_users + nobody


@dataclass(frozen=True, eq=False)
class Objective:
    """φ(x) of (41) in bit/J, for a batch of feasible 0/1 vectors."""

    system: System
    gains: Floats
    weights: Floats | None = None

    def __post_init__(self) -> None:
        system = self.system.serving(self.gains.shape[-1])
        object.__setattr__(self, "system", system)

    def user_rates(self, scheduled: Bits, antennas: Count) -> Floats:
        """Each user's bit/s on both links, shape (..., K)."""
        system = self.system
        snr = shared_snr(system.snr, self.weights, scheduled)
        up, down = rate_bounds(system, self.gains, antennas, snr, scheduled)
        users = scheduled.sum(axis=-1, keepdims=True)
        return net_rate(system, users, up, down)

    def __call__(self, x: ArrayLike) -> Floats:
        x = np.asarray(x, dtype=bool)
        scheduled = x[..., : self.gains.size]
        active = x[..., self.gains.size :]
        users = scheduled.sum(axis=-1)
        antennas = active.sum(axis=-1)
        rates = self.user_rates(scheduled, antennas[..., None])
        rate = rates.sum(axis=-1)
        return bits_per_joule(self.system, antennas, users, rate)


def checked_inputs(
    system: System,
    gains: ArrayLike | None,
    channel: ArrayLike | None,
    power_weights: ArrayLike | None,
) -> Objective | Complexes:
    """Validate a problem. Returns (41) for gains, or else the channel matrix."""
    require_originals()
    if not isinstance(system, System):
        raise ValueError(f"system must be a System; got {type(system).__name__}")
    if (gains is None) == (channel is None):
        raise ValueError("give either gains (one per user) or channel (antennas × users)")
    if channel is None:
        gains = check.gains(gains)
        return Objective(system, gains, checked_weights(power_weights, gains.size))
    if power_weights is not None:
        raise ValueError("power_weights must be None with channel: its users have equal powers")
    return check.channel(channel, system.antennas)


def selection_rates(
    system: System, problem: Objective | Complexes, users: Indices, antennas: Indices
) -> Floats:
    """The bit/s of each of `users`: from the bounds, or from the SINRs on a known channel."""
    if isinstance(problem, Objective):
        scheduled = np.zeros(problem.gains.size, bool)
        scheduled[users] = True
        return problem.user_rates(scheduled, len(antennas))[users]
    chosen = np.ix_(np.asarray(antennas), np.asarray(users))
    up, down = instantaneous_sinr(system, problem[chosen])
    system = system.serving(problem.shape[1])
    nats = net_rate(system, len(users), np.log1p(up), np.log1p(down))
    return nats / np.log(2)


def selection_ee(
    system: System, problem: Objective | Complexes, users: Indices, antennas: Indices
) -> float:
    """(38) for a feasible selection, on a system that is `serving` the problem's users."""
    rate = selection_rates(system, problem, users, antennas).sum()
    return float(bits_per_joule(system, len(antennas), len(users), rate))


def checked_selection(
    system: System, size: int, users: ArrayLike | None, antennas: ArrayLike | None
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The indices of a selection among `size` users. One that breaks (42) is refused."""
    users = check.indices("users", users, size)
    antennas = check.indices("antennas", antennas, system.antennas)
    check.integer("the number of antennas (see rf_chains)", antennas.size, 2, system.max_antennas)
    if users.size >= antennas.size:
        raise ValueError(f"users must be fewer than the {antennas.size} active antennas")
    if users.size > system.max_users:
        raise ValueError(
            f"users must be at most {system.max_users} for their pilots to fit the frame"
        )
    return users, antennas


def energy_efficiency(
    system: System,
    gains: ArrayLike | None = None,
    users: ArrayLike | None = None,
    active_antennas: int | None = None,
    *,
    antennas: ArrayLike | None = None,
    channel: ArrayLike | None = None,
    power_weights: ArrayLike | None = None,
) -> float:
    """The energy efficiency (38) of one selection, in bit/J.

    Args:
        system: The base station.
        gains: The linear gain β of every user. The rates are then the paper's bounds.
        users: The indices of the scheduled users, from 0.
        active_antennas: How many antennas are on.
        antennas: Which antennas are on, in place of their count. Needed with `channel`.
        channel: A known matrix G, antennas × users, in place of `gains`.
        power_weights: With `gains`: the scheduled users share their power in these proportions.

    Raises:
        ValueError: For bad input, or a selection that breaks (42) or whose pilots do not fit.

    >>> round(energy_efficiency(System(), [0.01, 0.02], users=[0, 1], active_antennas=8))
    4572862
    """
    problem = checked_inputs(system, gains, channel, power_weights)
    on_gains = isinstance(problem, Objective)
    size = problem.gains.size if isinstance(problem, Objective) else problem.shape[1]
    system = system.serving(size)
    if antennas is None and on_gains:
        antennas = range(check.integer("active_antennas", active_antennas, 2, system.max_antennas))
    elif active_antennas is not None:
        raise ValueError("active_antennas must be left out with antennas or channel; list antennas")
    return selection_ee(system, problem, *checked_selection(system, size, users, antennas))
