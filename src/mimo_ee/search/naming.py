"""What `method=` may be: a built-in name, a user's function, or a mapping that names functions."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import NamedTuple

from mimo_ee import _checks as check
from mimo_ee.search.problem import Function


class Named(NamedTuple):
    """A method's name, and the user's function unless it is built in."""

    name: str
    function: Function | None = None


def _own(name: object, function: object, built_in: Collection[str]) -> Named:
    if function == name and name in built_in:
        return Named(str(name))
    if not callable(function):
        raise ValueError(
            f"method must map a name to a function of (problem, rng); {name!r} has {function!r}. "
            "A built-in method keeps its name, as in method=[{'mine': function}, 'exact']"
        )
    if not (isinstance(name, str) and name.strip()):
        raise ValueError(
            f"method must have a name; give {function!r:.60} one, with method={{'name': function}}"
        )
    if name.strip().lower() in built_in:
        raise ValueError(
            f"method {name!r} has a built-in method's name; give it another, with "
            "method={'name': function}"
        )
    return Named(name, function)


def _each(given: object, built_in: Collection[str], title: str) -> Iterator[Named]:
    if isinstance(given, Mapping):
        yield from (_own(name, function, built_in) for name, function in given.items())
    elif callable(given):
        yield _own(getattr(given, "__name__", None), given, built_in)
    elif isinstance(given, Iterable) and not isinstance(given, str):
        yield from (method for item in given for method in _each(item, built_in, title))
    else:
        yield Named(check.choice(title, given, list(built_in)))


def named(given: object, built_in: Collection[str], title: str = "method") -> list[Named]:
    """The methods in `given`, each once. Two different ones may not share a name."""
    found: dict[str, Named] = {}
    for method in _each(given, built_in, title):
        if found.setdefault(method.name, method) != method:
            raise ValueError(
                f"two methods are called {method.name!r}; name them apart, with "
                "method={'one': first, 'other': second}"
            )
    return list(found.values())


def one_named(given: object, built_in: Collection[str], title: str = "method") -> Named:
    if isinstance(given, str):  # The usual case, and a solve takes only microseconds.
        return Named(check.choice(title, given, list(built_in)))
    if len(methods := named(given, built_in, title)) != 1:
        raise ValueError(f"{title} must be one method; got {len(methods)}. sweep takes several")
    return methods[0]
