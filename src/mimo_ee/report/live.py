"""Figures that compute in the browser, from the scripts in book/live."""

import json
import re
from dataclasses import asdict

from mimo_ee import Cell, System
from mimo_ee import _checks as check
from mimo_ee.report import shipped
from mimo_ee.report.prose import show
from mimo_ee.search.settings import Learning

FOLDER = shipped.SCRIPTS
MAX_SIZE = 128  # Antennas or users. With more, the controls would lag and the dots would merge.
_NO_SCRIPTS = "This live figure needs JavaScript. In Jupyter, run this cell or trust the notebook."


def figure_html(name: str, **data: object) -> str:
    """A figure's module and those that it imports, joined into one script that is given `data`."""
    imported = re.findall(r'from "\./(.+)";', (FOLDER / f"{name}.js").read_text("utf-8"))
    code = "".join((FOLDER / file).read_text("utf-8") for file in [*imported, f"{name}.js"])
    code = re.sub(r"(?m)^import [^;]*;\n|^export ", "", code)
    for key, value in {"css": (FOLDER / "live.css").read_text("utf-8"), **data}.items():
        code += f"const {key} = {json.dumps(value)};\n".replace("<", r"\u003c")
    code += f"start({name}Figure, css, {{ {', '.join(data)} }});"
    return f'<div class="mimo-live">{_NO_SCRIPTS}<script>(() => {{\n{code}\n}})()</script></div>'


def show_live(name: str, system: System | None = None, cell: Cell | None = None) -> None:
    """Show "cell", "beams" or "learning". The first and the last start from `system` and `cell`."""
    name = check.choice("name", name, ("cell", "beams", "learning"))
    system, cell = system or System(), cell or Cell()
    if not (isinstance(system, System) and isinstance(cell, Cell)):
        raise ValueError("system must be a System, and cell a Cell")
    if type(cell) is not Cell or system.extra_power_w is not None:
        raise ValueError("a live figure cannot use extra_power_w, or a subclass of Cell")
    if not (system.perfect_csi and system.zf_uplink and system.zf_downlink):
        raise ValueError("a live figure needs perfect CSI and ZF on both links")
    check.integer("a live figure's antennas", system.antennas, 2, MAX_SIZE)
    check.integer("a live figure's users", cell.users, 1, MAX_SIZE)
    reserved = system.serving(cell.users).reserved_pilots
    constants = asdict(system) | {"reserved_pilots": reserved, "noise_w": system.noise_w}
    html = figure_html(name, system=constants, cell=asdict(cell), learning=asdict(Learning()))
    show({"text/html": html}, "A live figure is here, in the notebook and on the site.")
