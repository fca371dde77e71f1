"""What `mimo-ee solve` found, as JSON, a table or a picture, in the file's own indices."""

import argparse
import hashlib
import io
import json
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np

from mimo_ee import Result
from mimo_ee.cli import options
from mimo_ee.cli.problem import Problem
from mimo_ee.study import output

_PICTURES = (".png", ".pdf", ".svg")
_SEARCH = ("method", "iterations", "evaluations", "converged", "upper_bound")


@dataclass(frozen=True)
class Answer:
    """A result for each snapshot and, unless each was solved by itself, the one for them all."""

    problem: Problem
    seed: int
    each: list[Result]
    whole: Result | None

    @property
    def ee(self) -> float:
        return self.whole.ee if self.whole else float(np.mean([one.ee for one in self.each]))

    @property
    def doubts(self) -> list[str]:
        system, method = self.problem.system, self.each[0].method
        doubts = options.doubts(method, system.uplink, system.downlink)
        return [] if self.problem.is_channel else doubts

    def users(self, result: Result) -> list[int]:
        return [self.problem.users[user] for user in result.users]

    def antennas(self, result: Result) -> list[int]:
        return [self.problem.antennas[antenna] for antenna in result.antennas]

    def record(self, result: Result) -> dict[str, object]:
        record = {"ee": result.ee, "users": self.users(result), "antennas": self.antennas(result)}
        record |= {name: getattr(result, name) for name in (*_SEARCH, "rates", "power")}
        if ids := self.problem.ids:
            record["user_ids"] = [ids[user] for user in result.users]
        return record

    def description(self) -> dict[str, object]:
        """The problem, and how it was read."""
        problem = self.problem
        return {
            "system": asdict(problem.system),
            "seed": self.seed,
            "candidate_users": len(problem.users),
            "known_channel": problem.is_channel,
            "any_antennas": not problem.is_channel,
            "input": problem.source or None,
            "read": asdict(problem.reading) if problem.reading else None,
            "hold": self.whole.hold if self.whole else None,
            "dropped_users": problem.dropped_users,
            "empty_snapshots": problem.empty_snapshots,
            "warnings": problem.notes + self.doubts,
        }

    def snapshots(self) -> list[dict[str, object]]:
        numbered = zip(self.problem.snapshots, self.each, strict=True)
        return [{"snapshot": index, **self.record(result)} for index, result in numbered]

    def as_json(self) -> str:
        report = {"format_version": output.FORMAT_VERSION, **self.description()}
        searches = [self.whole] if self.whole else self.each
        report["proven"] = all(one.converged and one.upper_bound is not None for one in searches)
        report |= self.record(self.whole) if self.whole else {"ee": self.ee}
        if len(self.each) > 1:
            report["snapshots"] = self.snapshots()
        return json.dumps(report, indent=2)

    def write_table(self, path: Path, provenance: dict[str, object]) -> None:
        """A row per snapshot. Lists are JSON, in which a spreadsheet sees no number or formula."""
        import pandas as pd  # It loads slowly.

        table = pd.DataFrame(self.snapshots())
        table.insert(2, "sum_rate", table["rates"].map(sum))
        table.insert(3, "total_power", table.pop("power").map(lambda watts: sum(watts.values())))
        table.insert(4, "empty", table["snapshot"].isin(self.problem.empty_snapshots))
        for name in table.columns.intersection(["users", "antennas", "rates", "user_ids"]):
            cells = [json.dumps(cell, ensure_ascii=False) for cell in table[name]]
            table[name] = [cell.replace(";", r"\u003b") for cell in cells]  # A separator, to some
        output.write_table(table, path, provenance)

    def as_picture(self, suffix: str) -> bytes:
        from mimo_ee.study.picture import draw_selection  # Matplotlib loads slowly.

        problem, content = self.problem, io.BytesIO()
        figure = draw_selection(
            problem.system,
            problem.values,
            self.whole or self.each,
            antennas=problem.antennas,
            users=problem.users,
            snapshots=problem.snapshots,
        )
        figure.savefig(content, format=suffix[1:].lower(), dpi=150)
        return content.getvalue()


def checked_targets(arguments: argparse.Namespace) -> dict[str, Path]:
    """The files of `--out` and `--plot`, known to be writable and to replace no input."""
    typed = options.given(arguments, ("out", "plot"))
    targets = {name: output.checked_output(f"--{name}", path) for name, path in typed.items()}
    if "plot" in targets and targets["plot"].suffix.lower() not in _PICTURES:
        raise ValueError(f"--plot must end in {', '.join(_PICTURES)}; got {arguments.plot!r}")
    written = [*targets.values()]
    if "out" in targets:
        written.append(output.checked_output("--out", output.provenance_path(targets["out"])))
    taken = [getattr(arguments, name) for name in ("gains", "channel") if name in arguments]
    taken = [path.expanduser().resolve() for path in taken]
    for path in written:
        if path in taken:
            raise ValueError(f"{path} is named twice; give --out and --plot files of their own")
        taken.append(path)
    return targets


def save(answer: Answer, targets: dict[str, Path], arguments: argparse.Namespace) -> None:
    if "out" in targets:
        provenance = {"arguments": json.loads(json.dumps(vars(arguments), default=str))}
        provenance |= {**answer.description(), "ee": answer.ee}
        if source := answer.problem.source:
            with Path(str(source["file"])).expanduser().open("rb") as file:
                provenance["input_sha256"] = hashlib.file_digest(file, "sha256").hexdigest()
        answer.write_table(targets["out"], provenance)
    if "plot" in targets:
        output.write_atomically(targets["plot"], answer.as_picture(targets["plot"].suffix))
