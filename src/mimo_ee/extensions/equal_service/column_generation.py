"""The best schedule under a power rule, with a bound that proves it.

`sharing` gives a fair schedule from a short list of kinds, and a price for each user. `pricing`
turns those prices into a bound, and into new kinds for the list. They take turns until they meet.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mimo_ee import _checks as check
from mimo_ee._types import Floats
from mimo_ee.extensions.equal_service import frames
from mimo_ee.extensions.equal_service.frames import POLICIES, Policy, Schedule
from mimo_ee.extensions.equal_service.pricing import Prices, Rule, inverse_power, scan
from mimo_ee.extensions.equal_service.sharing import share_out
from mimo_ee.extensions.equal_service.simple import round_robin
from mimo_ee.extensions.equal_service.station import Kind, Station

MOST_ROUNDS = 40


class Optimum(NamedTuple):
    """A schedule, and the EE and the lowest bound after each round of its search, in bit/J."""

    schedule: Schedule
    history: Floats

    @property
    def ee(self) -> float:
        return frames.ee(self.schedule)

    @property
    def bound(self) -> float:
        return self.history[-1, 1]


def _first_prices(per_hz: Floats, policy: Policy) -> Prices:
    """The prices that would make every user worth the same, at these rates."""
    if policy == "bits":
        return Prices.on_bits(1 / per_hz / np.mean(1 / per_hz))
    return Prices.on_airtime(per_hz.mean() - per_hz)


def _damped(steady: Prices, raw: Prices) -> Prices:
    """The program's prices swing wildly, so they are mixed with those of the lowest bound."""
    return Prices(*(0.6 * old + 0.4 * new for old, new in zip(steady, raw, strict=True)))


def optimum(
    station: Station,
    gains: Floats,
    rule: Rule,
    policy: Policy,
    start: Sequence[Kind] = (),
) -> Optimum:
    """The best schedule with equal airtime ("turns") or equal "bits".

    The search aims for a gap of 0.2%, and a slow one settles for 0.4%.
    After `MOST_ROUNDS` it returns whatever gap is left.

    `start` lists kinds that obey `rule` and can meet the demand. The
    default is round robin's kind, and one user alone. Those have equal
    powers, so `inverse_power` needs a start of its own.
    """
    check.known(policy, POLICIES, "policy")
    if rule is inverse_power and not start:
        raise ValueError("start must list a kind with powers ∝ 1/β")
    usual = round_robin(station, gains)
    kinds = list(start) or [usual, usual._replace(users=1)]
    steady = _first_prices(np.log2(1 + usual.levels * gains), policy)
    bound, offered = scan(station, gains, rule, steady)
    value, history = bound, []
    for turn in range(MOST_ROUNDS):
        kinds += offered[:2]
        times, value, raw = share_out(station, gains, kinds, policy, value)
        prices = _damped(steady, raw)
        ceiling, offered = scan(station, gains, rule, prices)
        if ceiling < bound:
            bound, steady = ceiling, prices
        history.append((station.ee(value), station.ee(bound)))
        busy = times.sum(1) > 1e-9 * times.sum()
        used = [kinds[j] for j in np.flatnonzero(busy)]
        if value > (0.998 if turn < 6 else 0.996) * bound:
            break
        idle = [kinds[j] for j in np.flatnonzero(~busy)]
        kinds = idle[-2 - turn // 4 :] + used  # Keep the list short.

    schedule = frames.lay_out(station.system, gains, used, times[busy])
    frames.check_service(schedule, policy)
    if not np.isclose(frames.ee(schedule), station.ee(value), rtol=1e-4):
        raise RuntimeError("the frames' EE differs from the program's")
    return Optimum(schedule, np.array(history))


def best_frame(station: Station, gains: Floats, rule: Rule) -> Optimum:
    """With no demand, one frame of the strongest users is the whole schedule."""
    bound, kinds = scan(station, gains, rule, Prices.on_bits(np.ones(len(gains))))
    k, m, levels = kinds[0]
    chosen = np.argsort(-gains)[:k]
    schedule = [frames.frame(station.system, gains, chosen, m, levels[chosen] / (m - k))]
    return Optimum(schedule, np.array([[frames.ee(schedule), station.ee(bound)]]))
