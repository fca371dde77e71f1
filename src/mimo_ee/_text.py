"""Values as people type them, on a command line or after papermill's -p."""

from collections.abc import Iterable

_WORDS = {"none": None, "null": None, "true": True, "false": False}


def literal(value: object) -> object:
    """Read text as a number, a truth value or None where it is one.

    >>> [literal(text) for text in ("1e-3", "15", "False", "none", "'zf'")]
    [0.001, 15, False, None, 'zf']
    """
    if not isinstance(value, str):
        return value
    text = value.strip().strip("'\"")
    for kind in (int, float):
        try:
            return kind(text.replace("−", "-"))
        except ValueError:
            pass
    return _WORDS.get(text.lower(), text)


def literals(value: object) -> list[object]:
    """Read one value, a sequence, or text that lists several.

    >>> literals("[0, 10]"), literals("0,10"), literals(5), literals(["1e1", "2 3"])
    ([0, 10], [0, 10], [5], [10.0, 2, 3])
    """
    if isinstance(value, str):
        return [literal(part) for part in value.strip().strip("[]()").replace(",", " ").split()]
    if isinstance(value, Iterable):
        return [item for part in value for item in literals(part)]
    return [value]
