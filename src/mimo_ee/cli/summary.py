"""The text that `mimo-ee solve` prints: what was read, and what was found."""

import numpy as np

from mimo_ee import Result
from mimo_ee.cli.problem import Problem
from mimo_ee.cli.results import Answer
from mimo_ee.files.reading import Reading
from mimo_ee.files.variables import listed

_MOST_SNAPSHOT_LINES = 8
_HELD = {
    "all": "one set of antennas and users for every snapshot; EE at the mean rate",
    "antennas": "one set of antennas, with users chosen in each snapshot; EE is the mean",
}


def _line(title: str, text: str) -> str:
    return f"{title:<18} {text}"


def _mbit(ee: float) -> str:
    return f"{ee / 1e6:.6g} Mbit/J"


def _words(indices: list[int]) -> str:
    return " ".join(map(str, indices))


def _reading(reading: Reading, is_channel: bool) -> list[str]:
    span = f"values from {reading.lowest:g} to {reading.highest:g}"
    if is_channel:
        span = f"mean gains from {reading.lowest:.1f} to {reading.highest:.1f} dB"
    lines = [f"It gave {reading.users} user{'s' * (reading.users != 1)}, with {span}."]
    if reading.is_table or reading.lines_left_out:
        line = reading.header_line
        header = f"The header is line {line}." if line else "There is no header."
        left_out = f"Lines left out: {listed(reading.lines_left_out) or 'none'}."
        if reading.columns_left_out:
            left_out += f" Columns left out: {listed(reading.columns_left_out)}."
        lines.append(f"{header} {left_out} Lines and columns count from 1.")
    return lines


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
    if problem.reading:
        lines += _reading(problem.reading, problem.is_channel)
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
