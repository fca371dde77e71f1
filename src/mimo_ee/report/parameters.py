"""Notebook parameters: the model's constants, values as people type them, and misspelt names."""

import difflib
import math
import sys
from collections.abc import Collection, Mapping
from dataclasses import fields
from numbers import Real
from types import GenericAlias
from typing import get_args

import numpy as np

from mimo_ee import _checks as check
from mimo_ee._compile.faults import USE_NUMPY
from mimo_ee._text import literal, literals
from mimo_ee.model.channel import Cell
from mimo_ee.model.system import System
from mimo_ee.study.grid import AXES

Kind = type | GenericAlias
"""int, float, bool or str, or a list of one of them."""

OPERATING_POINT = ("antennas", "users", "rf_chains", "snr_db", "csi", "uplink", "downlink")
"""The fields of `System` and `Cell` that a notebook passes by name. The rest are constants."""

_IN_WORDS = {int: "a whole number", float: "a number", bool: "true or false", str: "text"}
_VALUES = (type(None), int, float, str, list, tuple, dict, range, np.ndarray, np.generic)
_LIBRARIES = ("mimo_ee", "math", "numpy")
_REMEDY = "In a live notebook, remove it and then run `del {}` or restart the kernel."


def defaults(*models: type) -> dict[str, object]:
    """The default of every field of some dataclasses."""
    return {field.name: field.default for model in models for field in fields(model)}


def constant_kinds(*models: type) -> dict[str, Kind]:
    """The type of each constant of `System` and `Cell`, or of the one that is given."""
    usual = defaults(*models or (System, Cell))
    return {name: type(value) for name, value in usual.items() if name not in OPERATING_POINT}


def constants(namespace: Mapping[str, object], *models: type) -> dict[str, object]:
    """The constants of the model that `namespace` sets, as keyword arguments.

    A constant is any field of `System` or `Cell` outside the operating point: Table I, and the
    cell's geometry. Name one of the two classes to get its constants alone.

    >>> constants({"user_power_w": 0.7, "shadowing_db": "3", "snr_db": 20})
    {'user_power_w': 0.7, 'shadowing_db': 3.0}
    >>> constants({"user_power_w": 0.7, "shadowing_db": 3}, Cell)
    {'shadowing_db': 3.0}
    """
    return {
        name: convert(name, namespace[name], kind)
        for name, kind in constant_kinds(*models).items()
        if name in namespace
    }


def _one(name: str, value: object, kind: type) -> object:
    if kind is str and isinstance(value, str | int | float):
        return str(literal(value)).lower()
    value = literal(value)
    if kind is bool and value in (True, False):
        return bool(value)
    if value is None and name == "rf_chains":
        return None
    if isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value):
        if kind is float:
            return float(value)
        if kind is int and float(value).is_integer():
            return math.trunc(value)
    raise ValueError(f"{name} must be {_IN_WORDS[kind]}; got {value!r}")


def convert(name: str, value: object, kind: Kind) -> object:
    """Give `value` the type `kind`. papermill passes most values on as text.

    >>> convert("snr_db", "0,10", list[float]), convert("realizations", "1e3", int)
    ([0.0, 10.0], 1000)
    """
    several = isinstance(kind, GenericAlias)
    (item_kind,) = get_args(kind) or (kind,)
    values = list(dict.fromkeys(_one(name, item, item_kind) for item in literals(value)))
    if not values or (len(values) > 1 and not several):
        count = "at least one value" if several else "one value"
        raise ValueError(f"{name} must have {count} in this notebook; got {value!r}")
    return values if several else values[0]


def _imported(name: str, value: object) -> bool:
    modules = [module for key, module in list(sys.modules.items()) if key.startswith(_LIBRARIES)]
    return any(name in vars(module) and vars(module)[name] is value for module in modules)


def _strays(namespace: Mapping[str, object], taken: Collection[str]) -> list[str]:
    """The variables that hold a plain value and are not parameters."""
    return [
        name
        for name, value in namespace.items()
        if isinstance(value, _VALUES)
        and name not in (*taken, "In", "Out")
        and not name.startswith(("_", "PAPERMILL_"))
        and not _imported(name, value)
    ]


def refuse_strays(namespace: Mapping[str, object], taken: Collection[str], likeness: float) -> None:
    """Stop at a setting that the notebook does not take, or at a misspelling of one that it does.

    `likeness` is how close a name must be to a parameter's to count as a misspelling. At 0 every
    other variable is refused, which suits a kernel that has run nothing but the parameters.
    """
    for name in _strays(namespace, taken):
        if name == "backend":
            raise ValueError(f"backend is no parameter here. {USE_NUMPY} " + _REMEDY.format(name))
        if name in (*AXES, "realizations"):
            raise ValueError(
                f"{name} cannot take effect here: this notebook sets it itself, or nothing that "
                f"it computes depends on it. It takes: {', '.join(taken)}. " + _REMEDY.format(name)
            )
        if likeness and f"{name}s" in taken:  # Such as a loop's `user`.
            continue
        if difflib.get_close_matches(name.lower(), taken, cutoff=likeness):
            try:
                check.known(name, taken)
            except ValueError as error:
                own = "A variable of your own may start with an underscore."
                raise ValueError(f"{error}. {_REMEDY.format(name)} {own}") from None
