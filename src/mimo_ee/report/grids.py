"""The figures' grids. Each is written in its page's first cell, and the stored study records it."""

from typing import cast

from mimo_ee.report import published


def _numbers(table: str, name: str) -> tuple[float, ...]:
    values = cast(list[float], published.parameters(table)[name])
    return tuple(int(value) if value == int(value) else value for value in values)


def _counts(table: str, name: str) -> tuple[int, ...]:
    """No RF limit becomes the number of antennas."""
    given = published.parameters(table)
    return tuple(count or cast(int, given["antennas"]) for count in cast(list[int], given[name]))


SNR_DB, RF_LIMITS = _numbers("fig06", "snr_db"), _counts("fig06", "rf_chains")
RF_AXIS_SNR_DB, RF_AXIS = _numbers("fig09", "snr_db"), _counts("fig09", "rf_chains")
ANTENNA_AXIS, USER_AXIS = _counts("fig05b", "antenna_axis"), _counts("fig05c", "user_axis")
RHO = _numbers("fig12", "rho")
FINE_RHO = tuple(sorted({*RHO, *_numbers("fig12", "extra_points")}))
