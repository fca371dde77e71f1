"""From a file's numbers to linear gains, with what their name says about the unit."""

import re

import numpy as np

from mimo_ee import _checks as check
from mimo_ee._types import Floats

UNITS = ("linear", "db", "path-loss-db", "dbm")
SAYS_DB = re.compile(r"(?<![a-z])db|dbm?$", re.I)
_SAYS_POWER = re.compile(r"(?<![a-z])db[mw]|dbm$|rsrp|rssi", re.I)
_NEEDS_REFERENCE = "--unit dbm with --reference-dbm, the power at which it was sent"


def checked_unit(unit: str | None, reference_dbm: float | None) -> str | None:
    if unit is not None:
        unit = check.choice("--unit", re.sub(r"(?i)path.?loss(.db)?", UNITS[2], unit), UNITS)
    if reference_dbm is None:
        if unit == "dbm":
            raise ValueError(f"a received power is no gain; give {_NEEDS_REFERENCE}")
        return unit
    check.number("--reference-dbm", reference_dbm, -300, 300)
    if unit not in (None, "db", "dbm"):
        raise ValueError(f"--reference-dbm does not go with --unit {unit}")
    return "dbm"


def decibels(values: Floats, unit: str | None) -> Floats:
    """The values in dB or dBm, with the strongest the greatest."""
    if unit in (None, "linear"):
        with np.errstate(divide="ignore"):
            return 10 * np.log10(values)
    return -values if unit == "path-loss-db" else values


def linear_gains(
    values: Floats, name: str, unit: str | None, reference_dbm: float | None
) -> Floats:
    """Convert `values`, which the file calls `name`. Without a unit they must look linear."""
    middle = np.sort(values)[[(values.size - 1) // 2, values.size // 2]].tolist()
    may_be_db = re.search(r"(?i)loss", name) or SAYS_DB.search(name) or not 0 <= sum(middle) < 20
    if unit is None and may_be_db:
        choices = "--unit db, --unit path-loss-db or --unit linear"
        raise ValueError(
            f"its values ({values.min():g} to {values.max():g}) may be in dB; "
            f"give {_NEEDS_REFERENCE if _SAYS_POWER.search(name) else choices}"
        )
    if unit in (None, "linear"):
        return values
    with np.errstate(over="ignore"):  # Unlike `**`, this rounds alike on every processor.
        return np.float_power(10, (decibels(values, unit) - (reference_dbm or 0)) / 10)
