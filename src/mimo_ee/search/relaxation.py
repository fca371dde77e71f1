"""Upper bounds on the sum rate for fixed counts M₁ and K₁, with equal powers. Ours.

Users are sorted strongest first. Once the counts are fixed, they interact only through the
uplink load L, a sum of one term c_k a user. A user's rate v_k(L) is convex and falling in L.
The book's chapter on the structure of (41) proves the bounds.

A `table` holds β̂, γ and c for one K₁, shape (3, K). Rates are in bit/s.
"""

from typing import Any

import numpy as np
from numba.extending import register_jitable

from mimo_ee.model.bounds import downlink_terms, net_rate, uplink_load, uplink_terms, variances
from mimo_ee.search.scoring import log1p

_PRICE_STEPS = 6


@register_jitable
def fill_table(system: Any, gains: Any, k: int, table: Any) -> None:
    for i in range(gains.size):
        estimate, error = variances(system, gains[i], system.snr, k)
        table[0, i], table[1, i] = estimate, error
        table[2, i] = uplink_load(system.zf_uplink, estimate, error, system.snr)


@register_jitable(forceinline=True, _nrt=False)
def _sinrs(system: Any, table: Any, i: int, k: int, m: int, load: float) -> tuple[float, float]:
    user = table[0, i], table[1, i], system.snr
    up = uplink_terms(system.zf_uplink, m, k, *user, load)
    down = downlink_terms(system.zf_downlink, m, k, *user, k * system.snr)
    return up[0] / up[1], down[0] / down[1]


@register_jitable
def _user_rate(system: Any, table: Any, i: int, k: int, m: int, load: float) -> float:
    up, down = _sinrs(system, table, i, k, m, load)
    return net_rate(system, k, log1p(up), log1p(down)) / np.log(2.0)


@register_jitable(_nrt=False)
def set_rate(system: Any, table: Any, users: Any, m: int, first_free: int, least: bool) -> float:
    """The sum rate of `users`, listed in order.

    With `least`, each user from index `first_free` on may be replaced by a weaker one as far as
    the load goes, but not the rates. If those are the strongest free users, that bounds every
    set that agrees with `users` before `first_free`.
    """
    k, weakest, load, edge = users.size, table.shape[1], 0.0, np.inf
    for j in range(k - 1, -1, -1):
        if least and users[j] >= first_free:
            weakest -= 1
            edge = table[2, weakest]
            load += edge
        else:
            load += table[2, users[j]]
    up = down = up_sum = down_sum = 0.0
    for i in users:
        own = max(table[2, i] - edge, 0.0) if i >= first_free else 0.0
        a, b = _sinrs(system, table, i, k, m, load + own)
        up, down = up + a * (1 + up), down + b * (1 + down)
        if max(up, down) > 1e150:
            up_sum, down_sum, up, down = up_sum + log1p(up), down_sum + log1p(down), 0.0, 0.0
    return net_rate(system, k, up_sum + log1p(up), down_sum + log1p(down)) / np.log(2.0)


@register_jitable
def _largest(values: Any, price: float, loads: Any, count: int, top: Any) -> tuple[float, float]:
    """Sum `values` and `loads` over the `count` largest of values − price·loads."""
    scores, owners = top
    for i in range(values.size):  # Insertion is quick here: the scores arrive almost in order.
        score, j = values[i] - price * loads[i], min(i, count)
        if j == count and score <= scores[count - 1]:
            continue
        while j > 0 and scores[j - 1] < score:
            scores[j], owners[j] = scores[j - 1], owners[j - 1]
            j -= 1
        scores[j], owners[j] = score, i
    value = load = 0.0
    for i in owners[:count]:
        value, load = value + values[i], load + loads[i]
    return value, load


@register_jitable
def priced_bound(
    system: Any, table: Any, users: Any, m: int, first_free: int, enough: float
) -> float:
    """Bound the same sets as `set_rate(…, least=True)`, more tightly and at more cost.

    For any price λ, a set's rate equals Σ(v_k(L) − λc_k) + λL at its own load. That is convex in
    L, so it is largest at an end of the range of loads, where the best set is found by sorting.
    The search for λ stops once the bound is down to `enough`.
    """
    k, size = users.size, table.shape[1]
    free = (users >= first_free).sum()
    fixed, loads = users[: k - free], table[2, first_free:]
    base = 0.0
    for i in fixed:
        base += table[2, i]
    spans = loads[loads.size - free :].sum(), loads[:free].sum()
    low, high = base + spans[0], base + spans[1]
    if not high > low:
        return np.inf

    fixed_low = fixed_high = 0.0
    for i in fixed:
        fixed_low += _user_rate(system, table, i, k, m, low)
        fixed_high += _user_rate(system, table, i, k, m, high)
    at_low, at_high = np.empty(loads.size), np.empty(loads.size)
    for i in range(first_free, size):
        # No set with this user has a load under `floor`, so a chord stands in for v_k there.
        floor = min(low + max(table[2, i] - table[2, size - free], 0.0), high)
        right, left = (
            _user_rate(system, table, i, k, m, high),
            _user_rate(system, table, i, k, m, floor),
        )
        stretch = (high - low) / (high - floor) if high - floor > 1e-6 * (high - low) else 0.0
        at_high[i - first_free] = right if stretch else left
        at_low[i - first_free] = right + (left - right) * stretch if stretch else left

    top = np.empty(free + 1), np.empty(free + 1, np.int64)
    price = (fixed_low - fixed_high + at_low[:free].sum() - at_high[:free].sum()) / (high - low)
    bound = np.inf
    for _ in range(_PRICE_STEPS):  # Each end gives a line (value, slope) in λ; try their crossing.
        value, load = _largest(at_low, price, loads, free, top)
        falling = fixed_low + value, spans[0] - load
        value, load = _largest(at_high, price, loads, free, top)
        rising = fixed_high + value, spans[1] - load
        left, right = falling[0] + price * falling[1], rising[0] + price * rising[1]
        bound = min(bound, max(left, right))
        if bound <= enough or abs(left - right) <= 1e-13 * bound:
            break
        if not rising[1] > falling[1]:
            break
        price = max((falling[0] - rising[0]) / (rising[1] - falling[1]), 0.0)
    return bound
