"""A notebook's plumbing: it checks the parameters, and captions and saves what they gave."""

import io
import re
import tempfile
import textwrap
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path

import numpy as np
import pandas as pd
from IPython.display import display
from matplotlib.figure import Figure

from mimo_ee.model.channel import Cell
from mimo_ee.model.system import System
from mimo_ee.report import published
from mimo_ee.report.parameters import Kind, constant_kinds, convert, defaults, refuse_strays
from mimo_ee.report.plots import label
from mimo_ee.report.prose import percent, say, show_table
from mimo_ee.search.settings import Learning
from mimo_ee.study import output

__all__ = ["Notebook", "percent", "say", "show_table"]

Values = Mapping[str, object]
USUAL_FOLDER = "results"
_TITLED = ("antennas", "users", "rf_chains", "snr_db", "csi")
_SAID_APART = (*_TITLED, "uplink", "downlink", "realizations", "seed")
_MISSPELT = 0.85
"""How like a parameter's name a variable's must be to be refused, once other cells have run."""


def _single(values: Values) -> dict[str, object]:
    """The parameters that have one value. A list of one counts."""
    lists = {name: value if isinstance(value, list) else [value] for name, value in values.items()}
    return {name: items[0] for name, items in lists.items() if len(items) == 1}


def _operating_point(values: Values) -> str:
    single = _single(values)
    antennas = single.get("antennas")
    limit = antennas if isinstance(antennas, int) else None
    words = [label(name, single[name], limit) for name in _TITLED if name in single]
    if "uplink" in single and "downlink" in single:
        words.append(f"{single['uplink']}/{single['downlink']}".upper())
    return ", ".join(words)


def _departures(values: Values) -> str:
    """Every other parameter, unless it has the package's default."""
    usual = defaults(System, Cell, Learning)
    return ", ".join(
        f"`{name}` = {value:g}" if isinstance(value, float) else f"`{name}` = {value}"
        for name, value in _single(values).items()
        if name not in _SAID_APART and value != usual.get(name)
    )


def _agree(then: object, now: object, one_point: bool) -> bool:
    """Whether a value that was used is a parameter's, or for one point is among its values."""
    if one_point and isinstance(then, list) and isinstance(now, list):
        return set(then) <= set(now)
    return then == now


def _render(figure: Figure, kind: str) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format=kind, dpi=130, facecolor="white")
    return buffer.getvalue()


def _entitle(figure: Figure, title: str, values: Values) -> None:
    lines = [title, *textwrap.wrap(_operating_point(values), 68)]
    figure.suptitle("\n".join(lines), fontsize="medium")


def show_picture(figure: Figure | bytes, title: str, caption: str, note: str = "") -> None:
    """Show a figure, or its PNG, above its caption, which is also its alt text."""
    png = figure if isinstance(figure, bytes) else _render(figure, "png")
    display({"image/png": png}, metadata={"image/png": {"alt": f"{title}. {caption}"}}, raw=True)
    say(f"**{title}.** {caption}" + (note and f" *{note}.*"))


def _note(run: str, values: Values) -> str:
    return "; ".join(filter(None, (run, _operating_point(values), _departures(values))))


class Notebook:
    """Made just after a notebook's parameters. It computes nothing.

    It gives typed text its type, in place, and stops at a name that would have no effect.
    Captions and provenance take each parameter's value when they are written.

    Args:
        namespace: The notebook's `globals()`.
        constants: The model's constants that bear on this notebook: all, none, or their names.
        **kinds: The type of each other parameter but `seed` and `output_dir`, such as
            `snr_db=list[float]`.
    """

    def __init__(
        self,
        namespace: dict[str, object],
        /,
        constants: bool | Collection[str] = False,
        **kinds: Kind,
    ) -> None:
        every = constant_kinds()
        if isinstance(constants, bool):
            constants = every if constants else ()
        self._namespace = namespace
        self._constants = {name: every[name] for name in constants}
        self._kinds: dict[str, Kind] = {"seed": int, **kinds, **self._constants}
        self._files: dict[str, tuple[str, ...]] = {}
        if missing := [name for name in ("seed", "output_dir", *kinds) if name not in namespace]:
            raise ValueError(f"{missing[0]} must be set in the parameters cell")
        self._refuse_strays(fresh="_mimo_ee_checked" not in namespace)
        namespace.update(self.parameters, _mimo_ee_checked=True)
        self._find_room()

    def _find_room(self) -> None:
        """A folder that the user named must be writable. The usual one may give way to another."""
        try:
            output.checked_output("a file in output_dir", self.folder / "probe")
        except ValueError:
            if self._namespace["output_dir"] != USUAL_FOLDER:
                raise
            self._namespace["output_dir"] = other = tempfile.mkdtemp(prefix="mimo-ee-results-")
            say(f"`{USUAL_FOLDER}` cannot be written here, so this run's files go to `{other}`.")

    def _refuse_strays(self, fresh: bool) -> None:
        refuse_strays(self._namespace, [*self._kinds, "output_dir"], 0 if fresh else _MISSPELT)

    @property
    def parameters(self) -> dict[str, object]:
        """The value that each parameter has now."""
        return {
            name: convert(name, self._namespace[name], kind)
            for name, kind in self._kinds.items()
            if name in self._namespace
        }

    @property
    def folder(self) -> Path:
        """`output_dir`, made if need be."""
        given = self._namespace["output_dir"]
        if not isinstance(given, str | int | float | Path):
            raise ValueError(f"output_dir must be text; got {given!r}")
        folder = Path(str(given)).expanduser()
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise ValueError(f"output_dir must be a folder that can be made: {error}") from None
        return folder

    def check(self, *used: object) -> None:
        """Stop unless the parameters still have the values in `used`: mappings or dataclasses."""
        self._refuse_strays(fresh=False)
        records = [item if isinstance(item, Mapping) else vars(item) for item in used]
        has_keywords = any(isinstance(item, Mapping) for item in used)
        for name, value in self.parameters.items():
            taken = [record[name] for record in records if name in record]
            if not taken and has_keywords and name in self._constants:
                taken = [defaults(System, Cell)[name]]
            for then in taken:
                if not _agree(convert(name, then, self._kinds[name]), value, not np.ndim(then)):
                    raise ValueError(
                        f"{name} is {value!r}, but the result was computed with {then!r}. "
                        "Set it above the cell that computes, and run the cells below it again."
                    )

    def setting(self, **changes: object) -> str:
        """The operating point in words. Pass a list of several values to leave one out."""
        return _operating_point(self.parameters | changes)

    def save(self, name: str, table: pd.DataFrame, used: Iterable[object] = ()) -> None:
        """Write `name`.csv and its provenance file. `used` is as in `check`."""
        self.check(*used)
        parameters = self.parameters
        record = {"seed": parameters["seed"], "parameters": parameters}
        output.write_table(table, self.folder / f"{name}.csv", record)
        self._files[name] = ("csv",)

    def show(
        self,
        figure: Figure,
        name: str,
        table: pd.DataFrame,
        title: str,
        caption: str,
        count: str | None = None,
        *,
        used: Iterable[object] = (),
        **changes: object,
    ) -> None:
        """Save a figure as PNG, PDF and CSV, and show it above its caption.

        `count` says what the figure rests on; it defaults to the notebook's realizations.
        `changes` are the values that the figure fixes for itself, as in `setting`.
        """
        self.save(name, table, used)
        values = self.parameters | changes
        _entitle(figure, title, values)
        files = {kind: _render(figure, kind) for kind in ("png", "pdf")}
        for kind, content in files.items():
            output.write_atomically(self.folder / f"{name}.{kind}", content)
        self._files[name] = (*files, "csv")

        if count is None and values["realizations"] == 1:
            count = "One realization"
        elif count is None:
            count = f"Means of {label('realizations', values['realizations'])}, with 95% intervals"
        run = "; ".join(filter(None, (count, label("seed", values["seed"]))))
        note = _note(f"This run. {run[0].upper()}{run[1:]}", values)
        show_picture(files["png"], title, caption, note)

    def show_stored(
        self, figure: Figure, name: str, title: str, caption: str, **changes: object
    ) -> None:
        """Show a figure drawn from the stored table `name`. No parameter changes it."""
        values = published.parameters(name) | changes
        _entitle(figure, title, values)
        show_picture(figure, title, caption, _note(published.run(name), values))

    def rerun(self, name: str, flags: str = "") -> None:
        """Show the command that runs the notebook `name` with `flags`, and link what it saved."""
        first = f"papermill notebooks/{name}.ipynb out.ipynb"
        settings = re.split(r" (?=-p )", flags) if flags else []
        command = " \\\n  ".join([first, *settings])
        say(f"From the top folder, with any of this page's settings:\n\n```console\n{command}\n```")
        folder, lines = Path(str(self._namespace["output_dir"])).as_posix(), []
        for file, kinds in self._files.items():
            links = [f'<a href="{folder}/{file}.{kind}">{kind.upper()}</a>' for kind in kinds]
            lines.append(f"- `{file}`, from this run: {', '.join(links)}")
        say("\n".join(lines))
