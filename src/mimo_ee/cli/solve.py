"""Solve one cell: a seeded random one, or your own gains or channel."""

import argparse
import json
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from mimo_ee import Cell, System, solve
from mimo_ee import _checks as check
from mimo_ee._text import literal
from mimo_ee.cli import options
from mimo_ee.cli.summary import caveat, summary
from mimo_ee.files.channels import read_channels
from mimo_ee.files.gains import read_gains
from mimo_ee.search.settings import Learning
from mimo_ee.study.grid import CELL_AXES, OPTION_AXES
from mimo_ee.study.output import FORMAT_VERSION

_GAINS_FLAGS = ("unit", "column", "decimal", "variable")
_CHANNEL_FLAGS = ("antenna_axis", "snapshot_axis", "variable")
_FAINT = 1e-3


def add_arguments(parser: Any) -> None:
    parser.add_argument(
        "--method",
        help="algorithm2 (default), algorithm1, annealing, exhaustive or exact; "
        "with --channel: local (default), algorithm2 or exhaustive",
    )
    parser.add_argument("--seed", type=literal, default=0, metavar="N", help="[0]")
    parser.add_argument("--json", action="store_true", help="print JSON, with EE in bit/J")
    options.add_transmit_power(parser)

    files = parser.add_argument_group("your own data", argument_default=argparse.SUPPRESS)
    files.add_argument(
        "--gains", type=Path, metavar="FILE", help="a gain a user: CSV, TSV, text or .npy"
    )
    files.add_argument("--unit", help="of the gains: linear, db or path-loss-db")
    files.add_argument("--column", help="the gains' column: its name, or its number from 1")
    files.add_argument("--decimal", help="the decimal mark, if in doubt: comma or point")
    files.add_argument(
        "--channel",
        type=Path,
        metavar="FILE",
        help="antennas x users (x snapshots): .npy, .npz or .mat",
    )
    files.add_argument("--variable", help="the array to read from a .npz or .mat file")
    files.add_argument("--antenna-axis", type=int, metavar="N", help="counted from 0")
    files.add_argument("--snapshot-axis", type=int, metavar="N", help="counted from 0 [2]")
    files.add_argument("--restarts", type=literal, metavar="N", help="of the local search")
    options.add_fields(parser, System, Cell, Learning)


def _only(arguments: argparse.Namespace, allowed: Iterable[str], source: str) -> dict[str, Any]:
    """The flags that describe this source of users. Those of another source are an error."""
    others = {*_GAINS_FLAGS, *_CHANNEL_FLAGS, *CELL_AXES, "gains", "channel"} - {*allowed, source}
    if stray := sorted(options.given(arguments, others)):
        subject = options.flag(source) if source else "a random cell"
        raise ValueError(f"{options.flag(stray[0])} does not go with {subject}")
    return options.given(arguments, allowed)


def _read(reader: Any, path: Path, **settings: Any) -> Any:
    try:
        return reader(path, **settings)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def run(arguments: argparse.Namespace) -> str:
    seed, ids = check.integer("seed", arguments.seed, 0), None
    if "channel" in arguments:
        settings = _only(arguments, _CHANNEL_FLAGS, "channel") | options.given(
            arguments, ["antennas"]
        )
        channels = _read(read_channels, arguments.channel, **settings)
        system = options.system_from(arguments, antennas=channels.shape[1])
        problems, users = [{"channel": channel} for channel in channels], channels.shape[2]
        strongest = float(np.abs(channels).max()) ** 2
    else:
        system = options.system_from(arguments)
        if "gains" in arguments:
            gains, ids = _read(
                read_gains, arguments.gains, **_only(arguments, _GAINS_FLAGS, "gains")
            )
        else:
            gains = Cell(**_only(arguments, CELL_AXES, "")).draw_gains(seed)
        problems, users, strongest = [{"gains": gains}], gains.size, gains.max()

    solver_options, records = options.given(arguments, (*OPTION_AXES, "restarts")), []
    for problem in problems:
        result = solve(system, method=arguments.method, seed=seed, **problem, **solver_options)
        record = {
            name: value
            for name, value in vars(result).items()
            if name not in ("history", "_problem")
        }
        record |= {"rates": result.rates, "power": result.power}
        records.append(record | ({"user_ids": [ids[user] for user in result.users]} if ids else {}))

    report = {"format_version": FORMAT_VERSION, "system": asdict(system), "seed": seed}
    report |= {"candidate_users": users, "known_channel": "channel" in arguments}
    if len(records) > 1:
        report |= {"ee": float(np.mean([record["ee"] for record in records])), "snapshots": records}
    else:
        report |= records[0]
    if arguments.json:
        return json.dumps(report, indent=2)
    hint = "\n\nEvery user is over 30 dB below the noise. For absolute gains, give --tx-power-dbm."
    if strongest * system.snr >= _FAINT:
        hint = "" if "channel" in arguments else caveat(system, arguments.method)
    return summary(report) + hint
