"""Notice a function of the model that was replaced while Python runs.

Compiled code, worker processes and the cache of runs all go by the files, so they would ignore it.
"""

from collections.abc import Mapping
from operator import attrgetter, getitem, ne
from types import CodeType, FunctionType, ModuleType

from mimo_ee._storage import source_digest

_namespaces: list[Mapping[str, object]] = []
_names: list[str] = []
_titles: list[str] = []
_at_first: list[object] = []
"""Four lists with an entry for each function. Two `map`s then compare them all, in microseconds."""
_codes: dict[FunctionType, CodeType] = {}
_code_of = attrgetter("__code__")


def watch(*owners: ModuleType | type) -> None:
    """Remember the functions and the properties that these modules and classes hold now."""
    for owner in owners:
        for name, value in vars(owner).items():
            if isinstance(value, FunctionType | property) and not _is_plumbing(value):
                _namespaces.append(vars(owner))
                _names.append(name)
                _titles.append(f"{owner.__name__}.{name}")
                _at_first.append(value)
                if isinstance(value, FunctionType):
                    _codes[value] = value.__code__


def _is_plumbing(value: FunctionType | property) -> bool:
    """What the model only imports, such as `dataclass`."""
    return isinstance(value, FunctionType) and not value.__module__.startswith("mimo_ee.model.")


def _replaced() -> str | None:
    """A module that is reloaded from an unchanged file has new functions with the same code."""
    now = list(map(getitem, _namespaces, _names))
    if now != _at_first:
        for title, *both in zip(_titles, now, _at_first, strict=True):
            if ne(*(getattr(value, "__code__", value) for value in both)):
                return title
    if list(map(_code_of, _codes)) != list(_codes.values()):
        changed = next(function for function, code in _codes.items() if function.__code__ != code)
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
