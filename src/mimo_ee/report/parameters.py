"""Notebook parameters: the model's constants, values as people type them, and misspelt names."""

import math
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import fields
from numbers import Real
from types import GenericAlias, UnionType
from typing import get_args

import numpy as np

from mimo_ee import _checks as check
from mimo_ee._compile.faults import USE_NUMPY
from mimo_ee._text import literal, literals
from mimo_ee.model.channel import Cell
from mimo_ee.model.system import System
from mimo_ee.report.typed import Typed
from mimo_ee.search.settings import Learning
from mimo_ee.study.grid import AXES

Kind = type | GenericAlias | UnionType
"""int, float, bool or str, a list of one of them, or one of them `| None`."""

TYPED = "_mimo_ee_typed"
"""The variable in which a notebook keeps its `Typed`."""

OPERATING_POINT = ("antennas", "users", "rf_chains", "snr_db", "csi", "uplink", "downlink")
"""The fields of `System` and `Cell` that a notebook passes by name. The rest are constants."""

_IN_WORDS = {int: "a whole number", float: "a number", bool: "true or false", str: "text"}
_VALUES = (type(None), int, float, str, list, tuple, dict, range, np.ndarray, np.generic)


def defaults(*models: type) -> dict[str, object]:
    """The default of every field of some dataclasses."""
    return {field.name: field.default for model in models for field in fields(model)}


def constant_kinds(*models: type) -> dict[str, Kind]:
    """The type of each constant of `System` and `Cell`, or of the classes that are given."""
    usual = defaults(*models or (System, Cell))
    return {name: type(value) for name, value in usual.items() if name not in OPERATING_POINT}


def given(namespace: Mapping[str, object], kinds: Mapping[str, Kind]) -> dict[str, object]:
    """Those of some optional parameters that `namespace` sets, each with its type.

    A notebook may set a constant of the model in a later cell too. There a value of another type
    is a variable of the reader's own, and so is a name as common as a search's `tolerance`.
    """
    typed, found = namespace.get(TYPED), {}
    in_their_cell = typed.in_their_cell() if isinstance(typed, Typed) else namespace.keys()
    later = typed.since() - defaults(Learning).keys() if isinstance(typed, Typed) else ()
    for name, kind in kinds.items():
        if name in namespace and name in in_their_cell:
            found[name] = convert(name, namespace[name], kind)
        elif name in later and isinstance(namespace.get(name), str if kind is str else Real):
            with suppress(ValueError):
                found[name] = convert(name, namespace[name], kind)
    return found


def constants(namespace: Mapping[str, object], *models: type) -> dict[str, object]:
    """The constants of the model that `namespace` sets, as keyword arguments.

    A constant is any field of `System` or `Cell` outside the operating point: Table I, and the
    cell's geometry. Name one of the two classes to get its constants alone, or `Learning` to get
    the settings of a search.

    >>> constants({"user_power_w": 0.7, "shadowing_db": "3", "snr_db": 20})
    {'user_power_w': 0.7, 'shadowing_db': 3.0}
    >>> constants({"user_power_w": 0.7, "shadowing_db": 3}, Cell)
    {'shadowing_db': 3.0}
    """
    return given(namespace, constant_kinds(*models))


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
    if isinstance(kind, UnionType):
        return None if literal(value) is None else convert(name, value, get_args(kind)[0])
    several = isinstance(kind, GenericAlias)
    (item_kind,) = get_args(kind) or (kind,)
    values = list(dict.fromkeys(_one(name, item, item_kind) for item in literals(value)))
    if not values or (len(values) > 1 and not several):
        count = "at least one value" if several else "one value"
        raise ValueError(f"{name} must have {count} in this notebook; got {value!r}")
    return values if several else values[0]


def refuse_strays(
    namespace: Mapping[str, object], typed: Iterable[str], taken: Collection[str]
) -> None:
    """Stop at a name that was typed as a parameter, and that the notebook does not take."""
    for name in sorted({*typed} & namespace.keys() - {*taken}):
        if name.startswith(("_", "PAPERMILL_")) or not isinstance(namespace[name], _VALUES):
            continue
        if name == "backend":
            raise ValueError(f"backend is no parameter here. {USE_NUMPY}")
        if name in (*AXES, "realizations"):
            raise ValueError(
                f"{name} cannot take effect here: this notebook sets it itself, or nothing that "
                f"it computes depends on it. It takes: {', '.join(taken)}."
            )
        try:
            check.known(name, taken)
        except ValueError as error:
            own = "A variable of your own can go in any other cell."
            raise ValueError(f"{error}. {own}") from None
