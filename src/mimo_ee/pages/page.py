"""From a notebook's globals to a `Record`. Any global with a parameter's name is that parameter."""

import inspect
import re
import tempfile
from collections.abc import Callable, Iterable, Mapping
from copy import deepcopy
from pathlib import Path

import numpy as np
import pandas as pd

from mimo_ee._text import literals
from mimo_ee.pages import columns, first_cell, identity, standing_in
from mimo_ee.pages.parameters import defaults, is_set, typed, usual_constants
from mimo_ee.pages.record import Record
from mimo_ee.report import captions, published
from mimo_ee.report.prose import say
from mimo_ee.study import output
from mimo_ee.study.runs import code_version

Tables = Mapping[str, pd.DataFrame]
Experiment = Callable[..., Tables]
"""Takes a notebook's parameters by name, and returns its tables by name."""
USUAL_FOLDER = "results"


class Page:
    """A notebook's link to its parameters. It keeps none of their values.

    Args:
        namespace: The notebook's `globals()`.
        notebook: Its file's name, with no ending.
        takes: For a page whose cells use the parameters directly: their names, besides `seed` and
            `output_dir`. They are checked at once, and text gets its type in place. Without it,
            the parameters are the experiment's arguments, and `**setting` takes every field of
            `System`, `Cell` and `Learning`.
    """

    def __init__(
        self, namespace: dict[str, object], notebook: str, takes: Iterable[str] | None = None
    ) -> None:
        self._namespace, self._notebook = namespace, notebook
        self._takes = None if takes is None else list(takes)
        if takes is not None:
            namespace.update(self.parameters)
            self._output_dir()

    @property
    def parameters(self) -> dict[str, object]:
        """The value that each name in `takes` has now."""
        return self._read(self._takes or ())

    def _read(self, names: Iterable[str]) -> dict[str, object]:
        namespace, names = self._namespace, list(dict.fromkeys(["seed", *names]))
        first_cell.refuse_strays(namespace, first_cell.names(namespace), [*names, "output_dir"])
        for name in {"seed", "output_dir"} - namespace.keys():
            raise ValueError(f"{name} must be set in the parameters cell")
        hints = first_cell.hints(namespace)
        given = (name for name in names if is_set(name, namespace))
        return {name: typed(name, namespace[name], hints.get(name, "")) for name in given}

    def _output_dir(self) -> str:
        """A folder that the user named must be writable. The usual one may give way to another."""
        given = self._namespace["output_dir"]
        if not isinstance(given, str | int | float | Path):
            raise ValueError(f"output_dir must be text; got {given!r}")
        try:
            (folder := Path(str(given)).expanduser()).mkdir(parents=True, exist_ok=True)
            output.checked_output("a file in output_dir", folder / "probe")
        except (OSError, ValueError) as error:
            if given != USUAL_FOLDER:
                raise ValueError(f"output_dir must be a folder to write in: {error}") from None
            self._namespace["output_dir"] = given = tempfile.mkdtemp(prefix="mimo-ee-results-")
            say(f"`{USUAL_FOLDER}` cannot be written here, so this run's files go to `{given}`.")
        return str(given)

    def run(
        self,
        experiment: Experiment,
        units: Mapping[str, str] | None = None,
        quick: int | None = 200,
        borrows: Mapping[str, str] | None = None,
    ) -> Record:
        """Run an experiment with the values that its parameters have now, and save its tables.

        The stored study stands in if `realizations` is None, and it holds the same experiment, for
        the same model and the same parameters.

        Args:
            units: Of the columns whose names do not tell them, such as `{"mean": "bit/J"}`. A key
                such as "fig12_gain.mean" is for one table.
            quick: The realizations, if none are given. None is for an experiment that takes none.
            borrows: For an experiment that is imported from the package: the stored table of
                another page that stands for each of its own.
        """
        arguments = inspect.signature(experiment).parameters
        named = [name for name, one in arguments.items() if one.kind is not one.VAR_KEYWORD]
        takes_more = len(named) < len(arguments)
        takes = [*named, *(defaults() if takes_more else ())]
        values = self._read([*(["realizations"] if quick else ()), *(self._takes or takes)])
        output_dir, hook = self._output_dir(), "extra_power_w"
        if hook in self._namespace and hook not in identity.cell_of(experiment):
            raise ValueError(f"{hook} cannot take effect here, unless the experiment passes it on")

        code, model = identity.of_experiment(experiment), identity.of_model()
        if getattr(experiment, "__globals__", None) is self._namespace:
            borrows = None  # It may have been edited.
        names = borrows or {name: name for name in standing_in.tables_of(code)}

        def differences(names: Mapping[str, str]) -> str:
            then = standing_in.provenance(next(iter(names.values())))
            return standing_in.differences(values, then, model, code, borrowed=bool(borrows))

        whole = names and all(map(published.has, names.values()))
        if whole and values.get("realizations") is None and not differences(names):
            records = {name: standing_in.provenance(stored) for name, stored in names.items()}
            values["realizations"] = next(iter(records.values()))["parameters"]["realizations"]
            tables = {name: published.table(stored) for name, stored in names.items()}
            return _saved(Record(True, "", output_dir, values, tables, records, names))

        if quick and values.get("realizations") is None:
            values["realizations"] = quick
        given = {name: value for name, value in values.items() if takes_more or name in named}
        tables = _call(experiment, given)
        names = {name: (borrows or {}).get(name, name) for name in tables}
        names = {name: stored for name, stored in names.items() if published.has(stored)}
        words = differences(names) if names else _departures(values)
        origin = {"experiment": code, "model": model, "tables": list(tables)}
        records = self._provenance(tables, values, units, origin)
        return _saved(Record(False, words, output_dir, values, tables, records, names))

    def record(
        self, tables: Tables, used: Iterable[object] = (), units: Mapping[str, str] | None = None
    ) -> Record:
        """The record of tables that the page's own cells have computed. `used` is as in `check`."""
        self.check(*used)
        values, tables = self.parameters, {name: table.copy() for name, table in tables.items()}
        records = self._provenance(tables, values, units, {})
        words, output_dir = _departures(values), self._output_dir()
        return _saved(Record(False, words, output_dir, values, tables, records, {}))

    def check(self, *used: object) -> None:
        """Stop unless the parameters still have the values in `used`: mappings or dataclasses."""
        records = [item if isinstance(item, Mapping) else vars(item) for item in used]
        usual = usual_constants() if any(isinstance(item, Mapping) for item in used) else {}
        for name, now in self.parameters.items():
            taken = [record[name] for record in records if name in record]
            for then in taken or ([usual[name]] if name in usual else []):
                # A single point may be any of a list's values.
                among = isinstance(now, list) and not np.ndim(then) and then in now
                if not among and literals(then) != literals(now):
                    raise ValueError(
                        f"{name} is {now!r}, but the result was computed with {then!r}. "
                        "Set it above the cell that computes, and run the cells below it again."
                    )

    def _provenance(
        self,
        tables: Tables,
        values: Mapping[str, object],
        units: Mapping[str, str] | None,
        origin: Mapping[str, object],
    ) -> dict[str, dict[str, object]]:
        shared = {"notebook": self._notebook, "code_version": code_version(), **origin}
        shared |= {"seed": values["seed"], "parameters": values}
        return {
            name: shared
            | {"fixed": columns.fixed(table), "units": columns.units(name, table, units or {})}
            for name, table in tables.items()
        }

    def rerun(self, flags: str = "", *records: Record) -> None:
        """Show the command that runs this notebook, and link the tables of some records."""
        first = f"papermill notebooks/{self._notebook}.ipynb out.ipynb"
        settings = re.split(r" (?=-p )", flags) if flags else []
        command = " \\\n  ".join([first, *settings])
        say(
            "Edit the notebook's first cell and run it all, or run this in the repository's top "
            f"folder. The figures go to `{USUAL_FOLDER}/`.\n\n```console\n{command}\n```"
        )
        files = [(record.output_dir, f"{name}.csv") for record in records for name in record]
        if links := [captions.link(folder, file, file) for folder, file in files]:
            say(f"This page's tables: {', '.join(links)}.")


def _departures(values: Mapping[str, object]) -> str:
    """The seed and the constants, where they do not have the package's defaults."""
    usual = usual_constants() | {"seed": 0}
    return captions.as_typed({k: v for k, v in values.items() if v != usual.get(k, v)})


def _call(experiment: Experiment, values: Mapping[str, object]) -> dict[str, pd.DataFrame]:
    try:
        tables = experiment(**deepcopy(dict(values)))
    except TypeError as error:
        twice = re.search(r"multiple values for keyword argument '(\w+)'", str(error))
        if twice and twice[1] in values:
            raise ValueError(first_cell.without_effect(twice[1])) from None
        raise
    if not isinstance(tables, Mapping):
        raise ValueError(f"an experiment must return its tables by name; got {type(tables)}")
    return {name: table.reset_index(drop=True).copy() for name, table in tables.items()}


def _saved(record: Record) -> Record:
    for name in record:
        record.save(name)
    return record
