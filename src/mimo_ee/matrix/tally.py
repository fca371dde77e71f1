"""Turn Gram-matrix terms into EE for a row of candidates at once, a user at a time.

A `sheet` has a column a candidate. The caller fills the first five rows for one user and calls
`add_user`. With A the Gram matrix of unit columns and s the users' strengths, they hold s_k,
(A⁻¹)_kk, A_kk, Σ s_i|A_ki|² and Σ |A_ki|²/A_ii, the sums over i ≠ k. ZF reads the first two.
"""

from typing import Any

import numpy as np
from numba.extending import register_jitable

from mimo_ee.model.bounds import net_rate
from mimo_ee.model.efficiency import bits_per_joule, violation

STRENGTH, INVERSE, OWN, HEARD, LEAKED, USERS, ANTENNAS, _UP, _DOWN, _UP_SUM, _DOWN_SUM = range(11)


@register_jitable
def new_sheet(columns: int, strength: Any) -> tuple[Any, int]:
    """An empty sheet, and how many users' factors 1 + SINR can be multiplied without overflow."""
    return np.zeros((_DOWN_SUM + 1, columns)), max(int(700 / np.log(2 + strength.max())), 1)


@register_jitable(_nrt=False)
def _take_logs(sheet: Any) -> None:
    for b in range(sheet.shape[1]):
        up, down = sheet[_UP, b], sheet[_DOWN, b]
        log_up = np.log(1 + up) if up > 1 else np.log1p(up)
        sheet[_UP_SUM, b] += log_up
        sheet[_DOWN_SUM, b] += log_up if down == up else np.log1p(down)
        sheet[_UP, b] = sheet[_DOWN, b] = 0.0


@register_jitable(forceinline=True, _nrt=False)
def add_user(system: Any, sheet: Any, position: int, stride: int) -> None:
    """(7) and (13) for the user at `position`, multiplied into each candidate's product."""
    for link, zf in ((_UP, system.zf_uplink), (_DOWN, system.zf_downlink)):
        product = sheet[link]
        if zf:
            for b in range(product.size):
                product[b] += sheet[STRENGTH, b] / sheet[INVERSE, b] * (1 + product[b])
        else:
            for b in range(product.size):
                strength, own = sheet[STRENGTH, b], sheet[OWN, b]
                interference = sheet[HEARD, b] / own if link == _UP else strength * sheet[LEAKED, b]
                product[b] += strength * own / (interference + 1) * (1 + product[b])
    if (position + 1) % stride == 0:
        _take_logs(sheet)


@register_jitable(_nrt=False)
def finish(system: Any, sheet: Any, out: Any) -> None:
    """Write EE in bit/J, or zero where rows USERS and ANTENNAS break (42). Then reset."""
    _take_logs(sheet)
    for b in range(out.size):
        k, m = sheet[USERS, b], sheet[ANTENNAS, b]
        rate = net_rate(system, k, sheet[_UP_SUM, b], sheet[_DOWN_SUM, b]) / np.log(2.0)
        value = bits_per_joule(system, m, k, rate)
        out[b] = 0.0 if violation(m, k, system.max_antennas, system.max_users) else value
    for b in range(out.size):
        sheet[_UP_SUM, b] = sheet[_DOWN_SUM, b] = 0.0
