"""Energy-efficient antenna selection and user scheduling in massive MIMO.

The names in `__all__` are the stable interface, and each is imported when it is first used.
The subpackages are there to be read and taught from, and may be rearranged.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from mimo_ee import _released as _released
from mimo_ee import _storage as _storage  # It must see the files before any of them is imported.

if TYPE_CHECKING:
    from mimo_ee._solve import Result as Result
    from mimo_ee._solve import solve as solve
    from mimo_ee.drawing.curves import plot as plot
    from mimo_ee.files.channels import read_channel as read_channel
    from mimo_ee.model.channel import Cell as Cell
    from mimo_ee.model.efficiency import energy_efficiency as energy_efficiency
    from mimo_ee.model.system import System as System
    from mimo_ee.study.bjornson import bjornson_optimum as bjornson_optimum
    from mimo_ee.study.planning import plan as plan
    from mimo_ee.study.sweeps import sweep as sweep

_HOMES = {
    "Cell": "model.channel",
    "Result": "_solve",
    "System": "model.system",
    "bjornson_optimum": "study.bjornson",
    "energy_efficiency": "model.efficiency",
    "plan": "study.planning",
    "plot": "drawing.curves",
    "read_channel": "files.channels",
    "solve": "_solve",
    "sweep": "study.sweeps",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> object:
    if name in _HOMES:
        globals()[name] = getattr(import_module(f"mimo_ee.{_HOMES[name]}"), name)
    elif name in ("files", "matrix", "model", "search", "study"):
        for home in _HOMES.values():
            import_module(f"mimo_ee.{home}")
    else:
        raise AttributeError(f"module 'mimo_ee' has no attribute {name!r}")
    return globals()[name]


def __dir__() -> list[str]:
    return [*globals(), *_HOMES]
