"""What only the notebooks of earlier releases need. Nothing of today's imports from here.

Those notebooks import some modules by names that no longer have a file. `_Finder` gives each such
name the very module that took its place, so nothing is loaded twice.
"""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "mimo_ee.report.exercises": "mimo_ee._released.exercises",
    "mimo_ee.report.page": "mimo_ee._released.page",
    "mimo_ee.report.selection": "mimo_ee.study.picture",
    "mimo_ee.search.branching": "mimo_ee.search.exact.branching",
    "mimo_ee.search.pricing": "mimo_ee.search.exact.pricing",
    "mimo_ee.search.relaxation": "mimo_ee.search.exact.relaxation",
}


class _Finder:
    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """Python makes an empty one, which `exec_module` replaces."""

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])


sys.meta_path.append(_Finder())
