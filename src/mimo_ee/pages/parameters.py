"""Notebook parameters: the model's constants, and values as people type them."""

import math
import re
from collections.abc import Mapping
from dataclasses import fields
from numbers import Real
from types import GenericAlias, UnionType
from typing import get_args

from mimo_ee._text import literal, literals
from mimo_ee.model.channel import Cell
from mimo_ee.model.system import System
from mimo_ee.search.settings import Learning

Kind = type | GenericAlias | UnionType
"""int, float, bool or str, a list of one of them, or one of them `| None`."""

OPERATING_POINT = ("antennas", "users", "rf_chains", "snr_db", "csi", "uplink", "downlink")
"""The fields of `System` and `Cell` that a notebook passes by name. The rest are constants."""

_IN_WORDS = {int: "a whole number", float: "a number", bool: "true or false", str: "text"}


def defaults(*models: type) -> dict[str, object]:
    """The default of every field of some dataclasses: by default `System`, `Cell`, `Learning`."""
    models = models or (System, Cell, Learning)
    return {field.name: field.default for model in models for field in fields(model)}


def constant_kinds(*models: type) -> dict[str, Kind]:
    """The type of each constant of `System` and `Cell`, or of the classes that are given."""
    usual = defaults(*models or (System, Cell))
    return {name: type(value) for name, value in usual.items() if name not in OPERATING_POINT}


def usual_constants() -> dict[str, object]:
    """The default of every constant of the model, and of every setting of a search."""
    return {name: value for name, value in defaults().items() if name not in OPERATING_POINT}


def is_set(name: str, namespace: Mapping[str, object]) -> bool:
    """A function that was defined under a parameter's name, such as `update`, is not its value."""
    return name in namespace and getattr(namespace[name], "__name__", None) != name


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
    kinds = constant_kinds(*models)
    given = (name for name in kinds if is_set(name, namespace))
    return {name: convert(name, namespace[name], kinds[name]) for name in given}


def fields_of(model: type, setting: Mapping[str, object]) -> dict[str, object]:
    """The part of an experiment's setting that belongs to `System`, `Cell` or `Learning`."""
    return {name: setting[name] for name in defaults(model) if name in setting}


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


def typed(name: str, value: object, hint: str) -> object:
    """A parameter's value. Its type is the model's for that name, or else that of its type hint.

    The hint also says whether it is a list. With no hint, only the axes of the paper's figures and
    a page's own parameters may have several values.

    >>> typed("snr_db", 10, "list[float]"), typed("snr_db", "0,10", ""), typed("cap", "8", "")
    ([10.0], [0.0, 10.0], 8)
    """
    if name == "realizations":
        return convert(name, value, int | None)
    known = {field: type(usual) for field, usual in defaults().items()}
    known |= {"rf_chains": int, "seed": int}
    words, items = re.findall(r"\w+", hint), literals(value)
    several = "list" in words
    if not hint and (name in ("rf_chains", "snr_db", "csi") or name not in known):
        several = len(items) > 1 or isinstance(value, list)

    kind = known.get(name) or next((kind for kind in _IN_WORDS if kind.__name__ in words), None)
    if kind is None:
        kinds = {type(item) for item in items}
        kind = kinds.pop() if len(kinds) == 1 and kinds <= _IN_WORDS.keys() else float
    if kind is str and name not in known and isinstance(value, str) and "list" not in words:
        return value  # Such as a file's name, whose spaces and capitals count.
    return convert(name, value, GenericAlias(list, kind) if several else kind)
