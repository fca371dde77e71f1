"""A user's `extra_power_w`, as a table over the counts that every solver can read. Ours."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from mimo_ee import _checks as check
from mimo_ee._compile.table import Table
from mimo_ee.model.power import total_power
from mimo_ee.model.system import ExtraPower, System


def _counts(system: System) -> tuple[np.ndarray, np.ndarray]:
    """Every M₁ and K₁ that (42) allows together, as two flat arrays."""
    m, k = np.ogrid[: system.max_antennas + 1, : system.max_users + 1]
    antennas, users = np.nonzero((k >= 1) & (k < m))
    return antennas, users


def tabulated(plain: System, function: ExtraPower) -> Table:
    """The watts at [M₁, K₁], for a system that has no extra power. They are infinite outside (42).

    Rows and columns of infinities surround the rest, since `look_up` stops at the table's edges.
    """
    if not callable(function):
        raise ValueError(
            "extra_power_w must be one function of (system, antennas, users); "
            f"got {type(function).__name__}"
        )
    antennas, users = _counts(plain)
    name = f"extra_power_w ({check.name_of(function)})"
    try:
        watts = np.asarray(function(plain, antennas.copy(), users.copy()))
    except Exception as error:
        raise ValueError(
            f"{name} failed with {type(error).__name__}: {str(error).rstrip('.')}. It is called "
            "as (system, antennas, users), and both counts are arrays"
        ) from error
    if watts.dtype.kind not in "fiu" or watts.shape not in ((), antennas.shape):
        raise ValueError(
            f"{name} must return real watts, one number or an array shaped like the counts, "
            f"{antennas.shape}; got {watts.dtype} values of shape {watts.shape}"
        )
    values = np.full((plain.max_antennas + 2, plain.max_users + 2), np.inf)
    values[antennas, users] = watts
    return Table(values)


def check_total(system: System) -> None:
    """Refuse a total power that is not finite and positive. Traffic can only add to it."""
    antennas, users = _counts(system)
    watts = total_power(system, antennas, users, 0.0)
    if not (good := np.isfinite(watts) & (watts > 0)).all():
        at = good.argmin()
        raise ValueError(
            "extra_power_w must leave a total power that is finite and positive; with "
            f"antennas={antennas[at]} and users={users[at]} it is {watts[at]:g} W"
        )


@lru_cache(maxsize=64)
def require_same_at_any_snr(system: System, solver: str) -> None:
    """Refuse an extra power that follows the transmit power, for a solver that chooses that."""
    if system.extra_power_w is None:
        return
    others = (replace(system, snr_db=snr_db) for snr_db in range(-20, 181, 20))
    if any(other.extra_digest != system.extra_digest for other in others):
        raise ValueError(
            f"extra_power_w must not depend on the transmit power here: {solver} varies that "
            "itself, and has only one table of the extra watts"
        )
