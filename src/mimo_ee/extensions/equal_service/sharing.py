"""The linear program that shares out the time among a few kinds of frame."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import block_array, eye_array, kron

from mimo_ee._types import Floats
from mimo_ee.extensions.equal_service.frames import Policy
from mimo_ee.extensions.equal_service.pricing import Prices
from mimo_ee.extensions.equal_service.station import Kind, Station

HIGHS = {"presolve": False, "simplex_dual_edge_weight_strategy": "devex"}
"""The solver settings that are quickest on this program."""


class Shares(NamedTuple):
    """The times (kind × user), their bit/s/Hz per watt, and what more service would cost."""

    times: Floats
    value: float
    prices: Prices


def share_out(
    station: Station,
    gains: Floats,
    kinds: Sequence[Kind],
    policy: Policy,
    value: float,
) -> Shares:
    """Maximize bits − `value` × joules, at equal service.

    This is one step of Dinkelbach's method. Kind j runs for a time Tⱼ,
    and user k is in it for tⱼₖ ≤ Tⱼ. Its K₁ places must be filled.
    """
    k, m, levels = map(np.array, zip(*kinds, strict=True))
    band, everyone = station.band[k - 1, None], np.ones((1, len(gains)))
    rates = band * np.log2(1 + levels * gains)  # kind × user
    service = rates if policy == "bits" else band * everyone
    sending = station.sending_w * levels / (m - k)[:, None]

    # The unknowns are all the t, and then all the T.
    bits = np.append(rates, np.zeros(len(k)))
    joules = np.append(sending, station.circuit_w(m, k))
    by_kind = kron(eye_array(len(k)), everyone)
    by_user = kron(np.ones((1, len(k))), eye_array(len(gains)))
    served = by_user.multiply(service.ravel())
    best = linprog(
        value * joules - bits,
        A_ub=block_array([[eye_array(rates.size), -by_kind.T]]),
        b_ub=np.zeros(rates.size),
        A_eq=block_array([[served, None], [by_kind, -np.diag(1.0 * k)]]),
        b_eq=np.append(everyone, np.zeros(len(k))),
        options=HIGHS,
    )
    if not best.success:
        raise RuntimeError(f"HiGHS found no schedule: {best.message}")

    price = best.eqlin.marginals[: len(gains)]  # of one more unit
    if policy == "bits":
        weight = np.maximum(1 + price, 0)
        prices = Prices.on_bits(weight / weight.mean())
    else:
        prices = Prices.on_airtime(price - price.mean())
    times = best.x[: rates.size].reshape(rates.shape)
    return Shares(times, bits @ best.x / (joules @ best.x), prices)
