"""A notebook's link between its parameters and what it computes, shows and saves."""

import io
import textwrap
from pathlib import Path
from typing import Any

import pandas as pd
from IPython.display import display
from matplotlib.figure import Figure

from mimo_ee.model.channel import Cell
from mimo_ee.model.system import System
from mimo_ee.report.parameters import read_parameters
from mimo_ee.report.plots import label
from mimo_ee.report.verdicts import interval, rounded
from mimo_ee.study import output
from mimo_ee.study.grid import AXES, CELL_AXES, SYSTEM_AXES
from mimo_ee.study.statistics import Estimate
from mimo_ee.study.sweeps import Runs, collect

_TITLED = ("antennas", "users", "rf_chains", "snr_db", "csi")


def say(text: str) -> None:
    """Show Markdown, so that the numbers in the prose come from the code."""
    display({"text/markdown": text}, raw=True)


def percent(estimate: Estimate) -> str:
    """A percentage with its 95% interval."""
    return interval(estimate, "%")


def show_table(table: pd.DataFrame) -> None:
    """Show a table's columns as Markdown, with floats rounded."""
    cells = table.map(lambda value: rounded(value) if isinstance(value, float) else str(value))
    cells = cells.replace(
        r"(?<=\d)(,?) (dB|[−\d.]+\])", "\\1\u00a0\\2", regex=True
    )  # No line break
    rows = [list(map(str, table.columns)), ["---"] * table.shape[1], *cells.to_numpy().tolist()]
    say("\n".join("| " + " | ".join(row) + " |" for row in rows))


class Page:
    """Built from `globals()` just after a notebook's parameters, which it checks and converts."""

    def __init__(self, namespace: dict[str, Any]) -> None:
        self.parameters = read_parameters(namespace)
        self.folder = Path(self.parameters["output_dir"]).expanduser()
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise ValueError(f"output_dir must be a folder that can be made: {error}") from None
        output.checked_output("a file in output_dir", self.folder / "probe")

    def _pick(self, names: tuple[str, ...], changes: dict[str, Any]) -> dict[str, Any]:
        return {name: value for name, value in self.parameters.items() if name in names} | changes

    def system(self, **changes: Any) -> System:
        return System(**self._pick(SYSTEM_AXES, changes))

    def cell(self, **changes: Any) -> Cell:
        return Cell(**self._pick(CELL_AXES, changes))

    def sweep(self, **changes: Any) -> Runs:
        """Sweep over the notebook's parameters."""
        counts = self.parameters["realizations"], self.parameters["seed"]
        exact = changes.get("method") == "exact"  # It takes no learning parameters.
        return collect(*counts, **self._pick(SYSTEM_AXES + CELL_AXES if exact else AXES, changes))

    @property
    def methods(self) -> list[str]:
        """Algorithm 2, and the exact solver unless an MRC uplink would make it slow."""
        return ["algorithm2", "exact"][
            : 1 + self.system(snr_db=0, rf_chains=None, csi="perfect").zf_uplink
        ]

    def setting(self, **changes: Any) -> str:
        """The parameters that have one value, in words. Pass a list to leave one out."""
        values = self.parameters | changes
        antennas = values["antennas"] if isinstance(values.get("antennas"), int) else None
        single = [name for name in _TITLED if not isinstance(values.get(name, []), list)]
        words = [label(name, values[name], antennas) for name in single]
        if isinstance(values.get("uplink"), str):
            words.append(f"{values['uplink']}/{values['downlink']}".upper())
        return ", ".join(words)

    def save(self, name: str, table: pd.DataFrame) -> None:
        """Write `name`.csv and its provenance file."""
        parameters = {key: value for key, value in self.parameters.items() if key != "output_dir"}
        record = {"seed": parameters.get("seed"), "parameters": parameters}
        output.write_table(table, self.folder / f"{name}.csv", record)

    def show(
        self,
        figure: Figure,
        name: str,
        table: pd.DataFrame,
        title: str,
        caption: str,
        count: str | None = None,
        **changes: Any,
    ) -> None:
        """Save a figure as PNG, PDF and CSV, and show it above its caption.

        `count` says what the figure rests on; it defaults to the notebook's realizations.
        `changes` are the parameters that differ for this figure, as in `setting`.
        """
        setting = self.setting(**changes)
        figure.suptitle("\n".join([title, *textwrap.wrap(setting, 68)]), fontsize="medium")
        files = {}
        for kind in ("png", "pdf"):
            figure.savefig(buffer := io.BytesIO(), format=kind, dpi=130, facecolor="white")
            files[kind] = buffer.getvalue()
            output.write_atomically(self.folder / f"{name}.{kind}", files[kind])
        self.save(name, table)

        if count is None and self.parameters["realizations"] == 1:
            count = "One realization"
        elif count is None:
            count = (
                f"Means of {label('realizations', self.parameters['realizations'])}, "
                "with 95% intervals"
            )
        note = "; ".join(
            part for part in (count, setting, label("seed", self.parameters["seed"])) if part
        )
        alt = {"image/png": {"alt": f"{title}. {caption}"}}
        display({"image/png": files["png"]}, metadata=alt, raw=True)
        say(f"**{title}.** {caption} *{note}.*")
