"""`mimo_ee.report.parameters`, whose notebooks may have an array of their own named `pilots`."""

from collections.abc import Mapping
from contextlib import suppress
from numbers import Real

from mimo_ee.pages import first_cell
from mimo_ee.pages.parameters import Kind, constant_kinds, convert, defaults

__all__ = ["constant_kinds", "constants", "convert", "defaults"]


def given(namespace: Mapping[str, object], kinds: Mapping[str, Kind]) -> dict[str, object]:
    """Outside the parameters cell, a value of another type is a variable of the reader's own."""
    listed, found = first_cell.names(namespace), {}
    for name, kind in kinds.items():
        if name in listed:
            found[name] = convert(name, namespace[name], kind)
        elif isinstance(namespace.get(name), str | Real):
            with suppress(ValueError):
                found[name] = convert(name, namespace[name], kind)
    return found


def constants(namespace: Mapping[str, object], *models: type) -> dict[str, object]:
    return given(namespace, constant_kinds(*models))
