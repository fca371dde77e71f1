"""The command's flags. There is one for each field of `System`, `Cell` and `Learning`."""

import argparse
import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from dataclasses import fields
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any, NoReturn

from mimo_ee import _checks as check
from mimo_ee._text import literal
from mimo_ee.files.axes import LAYOUTS
from mimo_ee.model.channel import Cell
from mimo_ee.model.system import System
from mimo_ee.search.settings import Learning
from mimo_ee.study.grid import SYSTEM_AXES, build

_TITLES = {System: "base station", Cell: "random cell", Learning: "Algorithms 1 and 2"}
_SPELLED = {"²": "^2", "₀": "0", "₁": "1", "−": "-", "·": "*", "×": "x", "ς": "share", "%": "%%"}
_UNSET = argparse.SUPPRESS


class _Parser(argparse.ArgumentParser):
    """Raises ValueError in place of printing its usage, and takes -1e3 and -10,0 as values."""

    def __init__(
        self, prog: str, description: str | None, usage: str | None = None, **_: object
    ) -> None:
        super().__init__(prog, usage, description, allow_abbrev=False)
        self._negative_number_matcher = re.compile(r"-\.?\d")

    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message} (see --help)")


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _spell(character: str) -> str:
    """A Greek letter's name, or a sign in ASCII.

    >>> "".join(map(_spell, "σ² in τ_ul"))
    'sigma^2 in tau_ul'
    """
    name = unicodedata.name(character, "")
    letter = name.split()[-1].lower() if name.startswith("GREEK") else character
    return _SPELLED.get(character, letter)


def _add_fields(
    parser: argparse.ArgumentParser, *kinds: type, several: bool = False, omit: Collection[str] = ()
) -> None:
    """Add a flag per field. The help is from the docstring, in ASCII for any console."""
    for kind in kinds:
        group = parser.add_argument_group(_TITLES[kind])
        for field in fields(kind):
            if field.name not in omit:
                text = re.search(
                    rf"\b{field.name}: (.*?)\n\s*(\w+(?: \(\w+\))?: |>>>|$)",
                    kind.__doc__ or "",
                    re.S,
                )
                meaning = "".join(map(_spell, text[1])) if text else ""
                group.add_argument(
                    flag(field.name),
                    nargs="+" if several else None,
                    type=str if several else literal,
                    metavar="X",
                    default=_UNSET,
                    help=f"{meaning} [{field.default}]",
                )


def _add_monte_carlo(parser: argparse.ArgumentParser, realizations: int) -> None:
    add = partial(parser.add_argument, type=literal, default=_UNSET, metavar="N")
    add("--realizations", help=f"user drops [{realizations}]")
    add("--seed", help="[0]")
    add("--jobs", default=None, help="worker processes [all cores]")


def _add_transmit_power(parser: argparse.ArgumentParser) -> None:
    meaning = "transmit power per user, with --noise-dbm in place of --snr-db"
    parser.add_argument("--tx-power-dbm", type=literal, metavar="X", help=meaning)


def _add_solve(parser: argparse.ArgumentParser) -> None:
    """Solve one cell: a seeded random one, or your own gains or channel."""
    parser.add_argument(
        "--method",
        help="algorithm2 (default), algorithm1, annealing, exhaustive or exact; "
        "with --channel: local (default), algorithm2 or exhaustive",
    )
    parser.add_argument("--backend", default=_UNSET, help="numba (default), or numpy")
    parser.add_argument("--seed", type=literal, default=0, metavar="N", help="[0]")
    parser.add_argument("--json", action="store_true", help="print JSON, with EE in bit/J")
    _add_transmit_power(parser)
    group = partial(parser.add_argument_group, argument_default=_UNSET)

    add = group("your own files").add_argument
    add("--gains", type=Path, metavar="FILE", help="a gain per user: CSV, text, .xlsx or an array")
    add("--channel", type=Path, metavar="FILE", help=".npy, .npz, .mat, HDF5, NetCDF or CSV")
    add("--variable", metavar="NAME", help="the array or sheet to read, such as chan.H, or re+im")
    add("--pick", nargs="+", action="extend", metavar="AXIS=RANGE", help="such as user=0:20")
    add("--drop-missing", action="store_true", help="leave out users with missing values")
    add("--header", metavar="LINE", help="the line of names, counted from 1, or none")
    lines = "lines to leave out, counted from 1, such as 2 18-20"
    add("--skip-rows", nargs="+", action="extend", metavar="LINE", help=lines)
    add("--keep-all", action="store_true", help="keep odd rows and users, without a warning")
    add("--out", metavar="FILE", help="write a CSV with a row per snapshot, and its provenance")
    add("--plot", metavar="FILE", help="draw the selection and its gain: .png, .pdf or .svg")

    add = group("with --gains").add_argument
    add("--unit", help="linear, db, path-loss-db, or dbm for a received power")
    add("--reference-dbm", type=literal, metavar="X", help="with dbm: the power that was sent")
    add("--column", help="the gains' column: its name, or its number from 1")
    add("--decimal", help="the decimal mark, if in doubt: comma or point")

    add = group("with --channel").add_argument
    roles = "antenna, user, snapshot, path, complex"
    add("--axes", nargs="+", metavar="NAMES", help=f"in order, of {roles}")
    add("--layout", help=f"in place of --axes: {', '.join(LAYOUTS)}")
    add("--antenna-axis", type=int, metavar="N", help="in place of --axes, counted from 0")
    add("--snapshot-axis", type=int, metavar="N", help="the same [the last]")
    add("--real", action="store_true", help="the channel has no imaginary part")
    add("--hold", help="over the snapshots, keep one set of: all (antennas and users) or antennas")
    add("--restarts", type=literal, metavar="N", help="of the local search")
    _add_fields(parser, System, Cell, Learning)


def _add_sweep(parser: argparse.ArgumentParser) -> None:
    """Average over random cells at every point of a grid. Each parameter takes several values."""
    add = parser.add_argument
    several = partial(add, nargs="+", default=_UNSET, metavar="X")
    several("--method", help="algorithm2 (default), algorithm1, annealing, exhaustive, exact")
    several("--allocation", help="equal (default), gain, inverse_gain, inverse_norm")
    several("--tx-power-dbm", help="transmit power per user, in place of --snr-db")
    several("--backend", help="numba (default), numpy")
    _add_monte_carlo(parser, realizations=200)
    add("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler")
    add("--out", metavar="FILE", help="the CSV to write [standard output]")
    several("--baseline", metavar="AXIS=X", help="add paired differences, as in csi=perfect")
    add("--per-realization", action="store_true", default=_UNSET, help="write one row per run")
    add("--repeat", type=Path, metavar="FILE", help="run the sweep in this provenance file again")
    _add_fields(parser, System, Cell, Learning, several=True)


def _add_plan(parser: argparse.ArgumentParser) -> None:
    """Find the fewest RF chains that reach a target energy efficiency."""
    add = parser.add_mutually_exclusive_group(required=True).add_argument
    add("--target-mbit-per-j", type=literal, metavar="X", help="the mean EE to reach")
    add("--fraction", type=literal, metavar="X", help="of the EE with no RF limit, such as 0.95")
    parser.add_argument("--method", help="[exact]")
    parser.add_argument("--backend", default=_UNSET, help="numba (default), or numpy")
    parser.add_argument("--json", action="store_true", help="print JSON, with EE in bit/J")
    _add_monte_carlo(parser, realizations=1000)
    parser.set_defaults(realizations=1000, seed=0)
    _add_transmit_power(parser)
    _add_fields(parser, System, Cell, omit=["rf_chains"])


def _add_redraw(parser: argparse.ArgumentParser) -> None:
    """Repeat a figure: run its notebook with the parameters in its provenance file."""
    add = parser.add_argument
    add("file", metavar="FILE", help="the figure's provenance file, or its CSV")
    add("--notebook", metavar="FILE", help="the .ipynb to run [the one that FILE names]")
    add("--out", default="redrawn", metavar="FOLDER", help="for the figures and tables [redrawn]")
    parser.usage = "%(prog)s FILE [options]"


def parse(argv: Sequence[str]) -> argparse.Namespace:
    """Read a command line. Flags ignore letter case."""
    parser = _Parser("mimo-ee", "Energy-efficient antenna selection and user scheduling.")
    parser.add_argument("--version", action="version", version=f"mimo-ee {version('mimo-ee')}")
    commands = parser.add_subparsers(dest="command", required=True)
    adders = {"solve": _add_solve, "sweep": _add_sweep, "plan": _add_plan, "redraw": _add_redraw}
    for name, add in adders.items():
        about = add.__doc__
        add(commands.add_parser(name, help=about, description=about, usage="%(prog)s [options]"))
    words = [re.sub(r"^--[^=]*", lambda name: name[0].lower(), word) for word in argv]
    return parser.parse_args(words)


def given(arguments: argparse.Namespace, names: Iterable[str]) -> dict[str, Any]:
    """The values of those flags that were typed."""
    return {name: getattr(arguments, name) for name in names if name in arguments}


def system_from(arguments: argparse.Namespace, **overrides: object) -> System:
    values = given(arguments, SYSTEM_AXES) | overrides
    if arguments.tx_power_dbm is not None:
        if "snr_db" in values:
            raise ValueError("give either --snr-db or --tx-power-dbm, not both")
        power_dbm = check.number("--tx-power-dbm", arguments.tx_power_dbm, -300, 300)
        values["snr_db"] = power_dbm - build(System, values, SYSTEM_AXES).noise_dbm
    return build(System, values, SYSTEM_AXES)


def doubts(method: object, uplink: object, downlink: object) -> list[str]:
    """A warning where Algorithm 2, on gains, is known to fall far short of the optimum."""
    if (method, uplink, downlink) != ("algorithm2", "mrc", "mrt"):
        return []
    return ["with MRC/MRT, Algorithm 2 can stop far short of the optimum; try --method exact"]
