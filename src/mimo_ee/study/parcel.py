"""Send a user's method to other processes, with its globals as they are now."""

import sys
import sysconfig
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from types import ModuleType

_INSTALLED = [Path(sysconfig.get_path(name)).resolve() for name in ("stdlib", "purelib", "platlib")]


def _source(module: object) -> Path | None:
    """The file of a module that is neither installed nor ours."""
    variables = vars(module) if isinstance(module, ModuleType) else {}
    file, package = str(variables.get("__file__")), str(variables.get("__name__")).split(".")[0]
    if not file.endswith(".py") or package == "mimo_ee" or "site-packages" in file:
        return None
    path = Path(file).resolve()
    return None if any(map(path.is_relative_to, _INSTALLED)) else path


def _home(function: object) -> Path | None:
    while isinstance(function, partial):
        function = function.func
    return _source(sys.modules.get(getattr(function, "__module__", "")))


def _own_modules(functions: Sequence[object]) -> Iterator[ModuleType]:
    """Those under the current folder, or under the folder of a function's own file."""
    folders = [Path.cwd().resolve(), *(home.parent for home in map(_home, functions) if home)]
    for name, module in list(sys.modules.items()):
        path = _source(module)
        if path and module.__name__ == name and any(map(path.is_relative_to, folders)):
            yield module


def packed(functions: Sequence[object], name: str) -> bytes:
    """Pickle the functions that the method `name` needs, with the user's own modules by value.

    A worker would otherwise import them, and get the files as they were when it first did so.
    """
    import cloudpickle  # Only a user's method needs it.

    with ExitStack() as stack:
        registered = cloudpickle.list_registry_pickle_by_value()
        for module in _own_modules(functions):
            if module.__name__ not in registered:
                cloudpickle.register_pickle_by_value(module)
                stack.callback(cloudpickle.unregister_pickle_by_value, module)
        try:
            return cloudpickle.dumps(functions)
        except Exception as error:
            raise ValueError(
                f"method {name!r} cannot be sent to other processes ({type(error).__name__}: "
                f"{error}). Give jobs=1 and no scheduler, to run it in this one"
            ) from error
