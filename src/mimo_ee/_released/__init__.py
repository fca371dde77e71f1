"""What only the notebooks of earlier releases need. Nothing of today's depends on it.

Those notebooks import some modules by names that no longer have a file. `_Finder` gives each such
name the very module that took its place, so nothing is loaded twice.
"""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "mimo_ee.report.claims": "mimo_ee.verdicts.claims",
    "mimo_ee.report.evidence": "mimo_ee.verdicts.evidence",
    "mimo_ee.report.exercises": "mimo_ee._released.exercises",
    "mimo_ee.report.findings": "mimo_ee.verdicts.findings",
    "mimo_ee.report.homework": "mimo_ee.exercises.homework",
    "mimo_ee.report.notebook": "mimo_ee._released.notebook",
    "mimo_ee.report.page": "mimo_ee._released.page",
    "mimo_ee.report.parameters": "mimo_ee._released.parameters",
    "mimo_ee.report.readings": "mimo_ee.verdicts.readings",
    "mimo_ee.report.readings.headlines": "mimo_ee.verdicts.readings.headlines",
    "mimo_ee.report.readings.idle": "mimo_ee.verdicts.readings.idle",
    "mimo_ee.report.readings.rivals": "mimo_ee.verdicts.readings.rivals",
    "mimo_ee.report.readings.searches": "mimo_ee.verdicts.readings.searches",
    "mimo_ee.report.readings.survival": "mimo_ee.verdicts.readings.survival",
    "mimo_ee.report.results": "mimo_ee._released.notebook",
    "mimo_ee.report.scorecard": "mimo_ee.verdicts.scorecard",
    "mimo_ee.report.selection": "mimo_ee.study.picture",
    "mimo_ee.report.verdicts": "mimo_ee._released.verdicts",
    "mimo_ee.search.branching": "mimo_ee.search.exact.branching",
    "mimo_ee.search.pricing": "mimo_ee.search.exact.pricing",
    "mimo_ee.search.relaxation": "mimo_ee.search.exact.relaxation",
}
MOVED_NAMES = {
    "mimo_ee.report.plots": dict.fromkeys(("COLOURS", "curves"), "mimo_ee._released.plots"),
    "mimo_ee.report.published": dict.fromkeys(
        ("LEAST_KIND", "coloured", "marked", "show_scorecard", "show_verdicts"),
        "mimo_ee.verdicts.display",
    ),
}
"""Names that have left a module which is still there, and where each went."""


def moved_names(module: str) -> Callable[[str], object]:
    """A `__getattr__` for a module of `MOVED_NAMES`."""

    def fetch(name: str) -> object:
        if name not in MOVED_NAMES[module]:
            raise AttributeError(f"module {module!r} has no attribute {name!r}")
        return getattr(import_module(MOVED_NAMES[module][name]), name)

    return fetch


class _Finder:
    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """Python makes an empty one, which `exec_module` replaces."""

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])


sys.meta_path.insert(0, _Finder())  # Or a moved package's modules would be loaded a second time.
