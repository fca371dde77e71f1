"""What `mimo-ee solve` found, as text, JSON, a table or a picture, in the file's own indices."""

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
from mimo_ee.files.variables import listed
from mimo_ee.study import output

_PICTURES = (".png", ".pdf", ".svg")
_SEARCH = ("method", "iterations", "evaluations", "converged", "upper_bound")
_MOST_SNAPSHOT_LINES = 8
_HELD = {
    "all": "one set of antennas and users for every snapshot; EE at the mean rate",
    "antennas": "one set of antennas, with users chosen in each snapshot; EE is the mean",
}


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


def _line(title: str, text: str) -> str:
    return f"{title:<18} {text}"


def _mbit(ee: float) -> str:
    return f"{ee / 1e6:.6g} Mbit/J"


def _words(indices: list[int]) -> str:
    return " ".join(map(str, indices))


def _problem(problem: Problem) -> list[str]:
    system, source = problem.system, problem.source
    limit = f"{system.rf_chains} RF chains" if system.rf_chains else "no RF limit"
    csi = "known channel" if problem.is_channel else f"{system.csi} CSI"
    lines = [
        f"{system.antennas} antennas, {len(problem.users)} users, {limit}, "
        f"SNR {system.snr_db:g} dB, {system.uplink.upper()}/{system.downlink.upper()}, "
        f"{csi}. Indices count from 0."
    ]
    if isinstance(axes := source.get("axes"), list):
        named = ", ".join(name or "-" for name in axes)
        lines.append(
            f"Read {source['variable']} {source['shape']} from {source['file']} as {named}."
        )
    elif source:
        what = source["variable"] or "the gains"
        lines.append(f"Read {what} from {source['file']} as {source['unit']}.")
    if dropped := problem.dropped_users:
        lines.append(f"Users dropped for missing values ({len(dropped)}): {listed(dropped)}.")
    return lines


def _method(searches: list[Result]) -> str:
    first = searches[0]
    state = "converged" if all(one.converged for one in searches) else "NOT converged"
    if first.method == "local":
        state = "best found"
    iterations = sum(one.iterations for one in searches)
    evaluations = sum(one.evaluations for one in searches)
    work = f"{iterations:,} iterations, {evaluations:,} evaluations"
    advice = "; more --restarts may find a better one" if first.method == "local" else ""
    if first.upper_bound is None:
        proof = _line("", f"The answer is not proven optimal{advice}.")
    elif len(searches) > 1:
        proof = _line("", "Each snapshot's selection is proven optimal.")
    else:
        gap = 100 * (first.upper_bound / first.ee - 1) if first.ee else np.inf
        above = f"the optimum is at most {float(f'{gap:.2g}'):g}% above this selection"
        rest = "this selection is optimal" if first.converged else f"the gap is OPEN: {above}"
        proof = _line("Upper bound", f"{_mbit(first.upper_bound)}, proven; {rest}")
    return _line("Method", f"{first.method}, {state}: {work}") + "\n" + proof


def _selection(answer: Answer, result: Result) -> list[str]:
    antennas, users = answer.antennas(result), answer.users(result)
    lines = [_line(f"Antennas ({len(antennas)})", _words(antennas))]
    if not answer.problem.is_channel:
        lines.append(_line("", f"From gains alone, any {len(antennas)} antennas will do."))
    lines.append(_line(f"Users ({len(users)})", _words(users)))
    if result.hold == "antennas" and len(answer.each) > 1:
        return [*lines, _line("", "Each is served in some snapshots.")]

    names = [str(user) for user in users]
    if ids := answer.problem.ids:
        names = [f"{name} (id {ids[user]})" for name, user in zip(names, result.users, strict=True)]
    rates = {name: rate / 1e6 for name, rate in zip(names, result.rates, strict=True)}
    for title, values in {"Rate of user, Mbit/s": rates, "Power, W": result.power}.items():
        lines += ["", title]
        rows = [*values.items(), ("total", sum(values.values()))]
        lines += [f"  {name:<16} {value:10.4g}" for name, value in rows]
    return lines


def _spread(answer: Answer) -> list[str]:
    """How the snapshots differ, and how many are empty."""
    problem, ees = answer.problem, np.array([one.ee for one in answer.each])
    span = f"from {ees.min() / 1e6:.6g} to {_mbit(ees.max())}"
    lines = [_line(f"Snapshots ({ees.size})", span)]
    if empty := problem.empty_snapshots:
        others = ees[~np.isin(problem.snapshots, empty)].mean()
        count = f"{len(empty)} of {ees.size} are all zero and count as 0 ({listed(empty)})"
        lines.append(_line("Empty snapshots", f"{count}; the others' mean is {_mbit(others)}"))
    return lines


def _batch(answer: Answer) -> list[str]:
    lines = [*_spread(answer), _method(answer.each), ""]
    if len(answer.each) <= _MOST_SNAPSHOT_LINES:
        for index, one in zip(answer.problem.snapshots, answer.each, strict=True):
            chosen = f"antennas {_words(answer.antennas(one))}; users {_words(answer.users(one))}"
            lines.append(_line(f"Snapshot {index}", f"{_mbit(one.ee)}; {chosen}"))
        lines.append("")
    sets = len({tuple(one.antennas) for one in answer.each})
    return [
        *lines,
        f"Each snapshot was solved by itself. Different sets of antennas: {sets}.",
        "--hold all or --hold antennas finds one set for all; --out writes a row per snapshot.",
        f"Mean over {len(answer.each)} snapshots: {_mbit(answer.ee)}",
    ]


def summary(answer: Answer) -> str:
    lines = [*_problem(answer.problem), ""]
    if (whole := answer.whole) is None:
        return "\n".join(lines + _batch(answer))
    lines.append(_line("Energy efficiency", _mbit(whole.ee)))
    if whole.hold and len(answer.each) > 1:
        lines += [_line("Held", _HELD[whole.hold]), *_spread(answer)]
    lines.append(_method([whole]))
    lines += [_line("Warning", doubt) for doubt in answer.doubts]
    return "\n".join(lines + _selection(answer, whole))
