"""A simple upper bound on the sum rate of a family of user sets, with equal powers. Ours.

Users are numbered strongest first. Once the counts M₁ and K₁ are fixed, they interact only through
the uplink load L, a sum of one term c_k per user. A user's rate v_k(L) is convex and falling in L.
The book's chapter on the structure of (41) proves the bounds. Rates are in bit/s.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mimo_ee._compile import allocating, formula, routine
from mimo_ee._types import Floats
from mimo_ee.model.bounds import downlink_terms, net_rate, uplink_load, uplink_terms, variances
from mimo_ee.model.efficiency import bits_per_joule
from mimo_ee.model.system import System

Users = NDArray[np.int64]
ESTIMATE, ERROR, LOAD = range(3)
"""The rows of a `table`, which holds every user's β̂, γ and c for one K₁."""


class Family(NamedTuple):
    """The sets of `k` users that hold all of `users[:fixed]`, and take the rest from those after.

    Those free users are listed strongest first. Only sets whose load is in [low, high] count.
    """

    users: Users
    k: int
    fixed: int
    low: float
    high: float


@routine
def log1p(x: float) -> float:
    """ln(1 + x). The plain logarithm is faster, and as accurate once x is not small."""
    return np.log(1 + x) if x > 1 else np.log1p(x)


@allocating
def only(users: Users) -> Family:
    """The family whose one set is `users`."""
    return Family(users, users.size, users.size, 0.0, np.inf)


@routine
def fill_table(system: System, gains: Floats, k: int, table: Floats) -> None:
    for user in range(gains.size):
        estimate, error = variances(system, gains[user], system.snr, k)
        table[ESTIMATE, user] = estimate
        table[ERROR, user] = error
        table[LOAD, user] = uplink_load(system.zf_uplink, estimate, error, system.snr)


@formula
def total_load(table: Floats, users: Users) -> float:
    load = 0.0
    for user in users:
        load += table[LOAD, user]
    return load


@formula
def sinrs(
    system: System, table: Floats, user: int, k: int, m: int, load: float
) -> tuple[float, float]:
    """One user's uplink and downlink SINR, with k users, m antennas and this load."""
    estimate, error, snr = table[ESTIMATE, user], table[ERROR, user], system.snr
    up, up_noise = uplink_terms(system.zf_uplink, m, k, estimate, error, snr, load)
    down, down_noise = downlink_terms(system.zf_downlink, m, k, estimate, error, snr, k * snr)
    return up / up_noise, down / down_noise


@formula
def sum_rate(
    system: System, table: Floats, users: Users, k: int, m: int, load: float, cap: float, low: float
) -> float:
    """The rates of `users`, when `load` counts at most `cap` of a user's own term.

    Each user sees `load`, plus what its own term has over `cap`, and never less than `low`.
    Logarithms are taken of products, which are kept less one to stay accurate at low SNR.
    """
    up = down = up_nats = down_nats = 0.0
    for user in users:
        seen = max(load + max(table[LOAD, user] - cap, 0.0), low)
        up_sinr, down_sinr = sinrs(system, table, user, k, m, seen)
        up = up * (1 + up_sinr) + up_sinr
        down = down * (1 + down_sinr) + down_sinr
        if max(up, down) > 1e150:
            up_nats += log1p(up)
            down_nats += log1p(down)
            up = down = 0.0
    return net_rate(system, k, up_nats + log1p(up), down_nats + log1p(down)) / np.log(2.0)


@routine
def simple_bound(system: System, table: Floats, family: Family, m: int) -> float:
    """The rate of the strongest set, were each user's companions to load it as the weakest do.

    It is exact for a family of one set. Over any set of the family, its excess grows with `m`.
    """
    users, k, fixed, low, _ = family
    weakest = users[users.size - (k - fixed) :]
    least = total_load(table, users[:fixed]) + total_load(table, weakest)
    rate = 0.0
    if fixed > 0:
        rate += sum_rate(system, table, users[:fixed], k, m, least, np.inf, low)
    if fixed < k:
        rate += sum_rate(system, table, users[fixed:k], k, m, least, table[LOAD, weakest[0]], low)
    return rate


@routine
def ee_bound(system: System, table: Floats, family: Family, m: int, slack: float) -> float:
    """The simple bound as an EE, if it is known to overstate every rate by `slack`."""
    return bits_per_joule(system, m, family.k, simple_bound(system, table, family, m) - slack)


@routine
def climb(
    system: System, table: Floats, family: Family, slack: float, fewest: int, most: int, start: int
) -> tuple[float, int, int]:
    """Maximize `ee_bound` over M₁, in a range where it has one peak.

    Returns the highest EE, its M₁, and the evaluations that found it.
    """
    m = start = min(max(start, fewest), most)
    best = ee_bound(system, table, family, m, slack)
    evaluations = 1
    for step in (1, -1):
        while fewest <= m + step <= most:
            trial = ee_bound(system, table, family, m + step, slack)
            evaluations += 1
            if trial <= best:
                break
            best = trial
            m += step
        if m != start:
            break
    return best, m, evaluations
