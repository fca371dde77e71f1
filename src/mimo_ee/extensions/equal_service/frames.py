"""Schedules as lists of real frames, scored by the paper's formulas and not by our tables."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from mimo_ee._types import Floats, Values
from mimo_ee.extensions.equal_service.station import Kind
from mimo_ee.model.bounds import net_rate, rate_bounds, spectral_efficiency
from mimo_ee.model.power import component_powers
from mimo_ee.model.system import System

Policy = Literal["turns", "bits"]
"""What every user must get the same amount of: airtime, or bits."""
POLICIES: tuple[Policy, ...] = ("turns", "bits")


class Frame(NamedTuple):
    """Each of the K users' bit/s and data symbols per second, which are 0 for the idle."""

    rates: Floats
    symbols: Floats
    watts: float
    seconds: float


Schedule = list[Frame]


def _watts(system: System, antennas: int, users: int, snr: Values, rates: Floats) -> float:
    amplifiers, *rest = component_powers(system, antennas, users, rates.sum())
    return float(amplifiers * np.mean(snr) / system.snr + sum(rest))


def frame(
    system: System,
    gains: Floats,
    chosen: np.ndarray,
    antennas: int,
    snr: Values,
    seconds: float = 1.0,
) -> Frame:
    """Serve the users with the indices `chosen`, at one p/σ² or at one each."""
    k, (rates, symbols) = len(chosen), np.zeros((2, len(gains)))
    rates[chosen] = net_rate(system, k, *rate_bounds(system, gains[chosen], antennas, snr))
    symbols[chosen] = net_rate(system, k, 1.0, 1.0)
    return Frame(rates, symbols, _watts(system, antennas, k, snr, rates), seconds)


def lay_out(system: System, gains: Floats, kinds: Sequence[Kind], times: Floats) -> Schedule:
    """The frames that give each user its time in each kind. `times` is kind × user.

    A kind's times are laid end to end, and the line is cut into K₁ rows of one length. Each
    moment serves whoever is in each row. No time may be longer than a row.
    """
    schedule = []
    for (k, m, levels), airtime in zip(kinds, times, strict=True):
        length = airtime.sum() / k
        ends = np.cumsum(airtime.clip(0, length)) / length
        cuts = np.unique([0, *ends % 1, 1])
        for start, share in zip(cuts[:-1], np.diff(cuts), strict=True):
            chosen = np.searchsorted(ends, np.arange(k) + start + share / 2)
            # Rounding can leave a sliver in which a user appears twice.
            if np.all(np.diff(chosen, append=len(gains)) > 0):
                snr = levels[chosen] / (m - k)
                schedule.append(frame(system, gains, chosen, m, snr, share * length))
    return schedule


def on_average(system: System, gains: Floats, kind: Kind, times: Floats) -> Frame:
    """The mean of the frames that `lay_out` makes of one kind, without making them."""
    k, m, levels = kind
    share = k * times / times.sum()
    symbols = share * net_rate(system, k, 1.0, 1.0)
    rates = symbols * spectral_efficiency(levels * gains)
    snr = share @ levels / (k * (m - k))
    return Frame(rates, symbols, _watts(system, m, k, snr, rates), 1.0)


def take_turns(system: System, gains: Floats, kind: Kind) -> Schedule:
    """Equal airtime for everyone in one kind of frame."""
    return [on_average(system, gains, kind, np.ones(len(gains)))]


def bits(schedule: Schedule) -> Floats:
    """What each user gets."""
    return np.asarray(sum(one.seconds * one.rates for one in schedule))


def ee(schedule: Schedule) -> float:
    """Total bits over total joules."""
    return bits(schedule).sum() / sum(one.seconds * one.watts for one in schedule)


def check_service(schedule: Schedule, policy: Policy) -> None:
    """Stop unless all users get the same, to one part in 10,000. Airtime counts data symbols."""
    airtime = np.asarray(sum(one.seconds * one.symbols for one in schedule))
    service = bits(schedule) if policy == "bits" else airtime
    if not np.ptp(service) < 1e-4 * service.min():
        raise RuntimeError(f"the {policy} are not equal")
