"""Notebook parameters: refuse unknown names, and read values as people type them.

papermill only warns about a name that it does not know, and passes most values on as text. It
assigns them in a cell of its own, just after the notebook's parameters. Both cells are in
IPython's history, and the annotations in the first say what each value should be.
"""

import ast
import linecache
import math
from numbers import Real
from typing import Any

from mimo_ee import _checks as check
from mimo_ee._text import literal, literals

_INJECTED = "# Parameters"
_KINDS = {"int": "a whole number", "float": "a number", "bool": "true or false", "str": "text"}


def _one(name: str, value: object, kind: str) -> object:
    if kind == "str" and isinstance(value, str | int | float):
        return str(value) if name == "output_dir" else str(literal(value)).lower()
    value = literal(value)
    if kind == "bool" and value in (True, False):
        return bool(value)
    if value is None and name == "rf_chains":
        return None
    if isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value):
        if kind == "float":
            return float(value)
        if kind == "int" and float(value).is_integer():
            return int(float(value)) if isinstance(value, float) else value
    raise ValueError(f"{name} must be {_KINDS[kind]}; got {value!r}")


def convert(name: str, value: object, annotation: str) -> object:
    """Give `value` the type that `annotation` names.

    >>> convert("snr_db", "0,10", "list[float]"), convert("realizations", "1e3", "int")
    ([0.0, 10.0], 1000)
    """
    if name == "output_dir":
        return _one(name, value, annotation)
    kind = annotation.removeprefix("list[").removesuffix("]")
    values = list(dict.fromkeys(_one(name, item, kind) for item in literals(value)))
    if not values or (kind == annotation and len(values) > 1):
        count = "one value" if kind == annotation else "at least one value"
        raise ValueError(f"{name} must have {count} in this notebook; got {value!r}")
    return values[0] if kind == annotation else values


def _statements(source: str) -> list[ast.stmt]:
    try:
        return ast.parse(source).body
    except SyntaxError:
        return []


def _declared(source: str) -> dict[str, str]:
    return {
        ast.unparse(node.target): ast.unparse(node.annotation)
        for node in _statements(source)
        if isinstance(node, ast.AnnAssign)
    }


def _sources(namespace: dict[str, Any]) -> list[str]:
    """The code that has run so far, a cell at a time."""
    if any(namespace.get("In", ())):
        return namespace["In"]
    # nbval keeps no history, and nor does the paired script. Both leave their lines for tracebacks.
    names = [namespace["__file__"]] if "__file__" in namespace else list(linecache.cache)
    sources = ("".join(linecache.getlines(name)) for name in names)
    return [source for source in sources if "output_dir" in source]


def read_parameters(namespace: dict[str, Any]) -> dict[str, Any]:
    """Check and convert a notebook's parameters in `namespace`, its `globals()`. Returns them."""
    cells = _sources(namespace)
    at = max(i for i, source in enumerate(cells) if "output_dir" in _declared(source))
    declared = _declared(cells[at])
    for source in cells[at + 1 :]:
        if source.startswith(_INJECTED):
            for node in _statements(source):
                if isinstance(node, ast.Assign):
                    check.known(ast.unparse(node.targets[0]), declared)
    values = {name: convert(name, namespace[name], kind) for name, kind in declared.items()}
    namespace.update(values)
    return values
