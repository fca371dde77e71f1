"""Notice a function of the model that was replaced while Python runs.

Compiled code, worker processes and the cache of runs all go by the files, so they would ignore it.
"""

from collections.abc import Callable, Mapping
from operator import attrgetter
from types import FunctionType, ModuleType
from typing import NamedTuple

from mimo_ee._storage import source_digest


class _Namespace(NamedTuple):
    """A module's or a class's variables, and the functions that were among them at first."""

    title: str
    now: Mapping[str, object]
    at_first: dict[str, object]


_namespaces: list[_Namespace] = []
_functions: list[FunctionType] = []
_codes: list[object] = []
_code_of: Callable[[FunctionType], object] = attrgetter("__code__")


def watch(*owners: ModuleType | type) -> None:
    """Remember the functions and the properties that these hold now."""
    for owner in owners:
        now = vars(owner)
        kept = {name: now[name] for name in now if isinstance(now[name], FunctionType | property)}
        _namespaces.append(_Namespace(owner.__name__, now, kept))
        functions = [value for value in kept.values() if isinstance(value, FunctionType)]
        _functions.extend({*functions} - {*_functions})
    _codes[:] = map(_code_of, _functions)


def _replaced() -> str | None:
    """A module that is reloaded from an unchanged file has new functions with the same code."""
    for title, now, at_first in _namespaces:
        if not at_first.items() <= now.items():
            for name, first in at_first.items():
                codes = [getattr(value, "__code__", value) for value in (first, now.get(name))]
                if codes[0] != codes[1]:
                    return f"{title}.{name}"
    if list(map(_code_of, _functions)) != _codes:
        changed = next(f for f, code in zip(_functions, _codes, strict=True) if f.__code__ != code)
        return f"{changed.__module__}.{changed.__qualname__}"
    return None


def require_originals() -> None:
    """Refuse a replaced function. If the files were edited, a reload may have replaced it."""
    if (name := _replaced()) and source_digest("model"):
        raise ValueError(
            f"{name} was replaced while Python was running, and the solvers would ignore that. "
            "Restore it, or restart Python. For another power model give extra_power_w, and for "
            "other users give gains. For anything else, edit the file and then restart"
        )
