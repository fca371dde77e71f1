"""`mimo-ee solve`"""

import argparse
import sys
import warnings
from contextlib import ExitStack
from functools import partial

from tqdm import tqdm

from mimo_ee import _checks as check
from mimo_ee import solve
from mimo_ee.cli import options
from mimo_ee.cli.problem import Problem, problem_from
from mimo_ee.cli.results import Answer, checked_targets, save
from mimo_ee.cli.summary import summary
from mimo_ee.study.grid import OPTION_AXES

_QUIET_SECONDS = 3


def _answer(problem: Problem, arguments: argparse.Namespace, seed: int) -> Answer:
    bars: list[tqdm] = []

    def progress(done: int, total: int) -> None:
        """Print the notes once the work is seen to be possible, and a bar if it is long."""
        if not bars:  # The first step may have had to compile, so the clock starts here.
            for note in problem.notes:
                warnings.warn(f"{problem.source['file']}: {note}", stacklevel=1)
            pace = {"delay": _QUIET_SECONDS, "mininterval": 0.2 if sys.stderr.isatty() else 10}
            bar = tqdm(desc="solving", total=total, initial=done, **pace)
            bars.append(stack.enter_context(bar))
        bars[0].update(done - bars[0].n)

    settings = options.given(arguments, (*OPTION_AXES, "restarts"))
    search = partial(solve, problem.system, method=arguments.method, seed=seed, **settings)
    with ExitStack() as stack:
        if "hold" in arguments:
            held = search(channel=problem.values, hold=arguments.hold, progress=progress)
            if not bars:
                progress(1, 1)
            return Answer(problem, seed, held.snapshots, held)
        each, count = [], len(problem.snapshots)
        for index in range(count):
            if problem.is_channel:
                each.append(search(channel=problem.values[:, :, index]))
            else:
                each.append(search(gains=problem.values))
            progress(index + 1, count)
    return Answer(problem, seed, each, each[0] if count == 1 else None)


def run_solve(arguments: argparse.Namespace) -> str:
    seed = check.integer("seed", arguments.seed, 0)
    if "pick" in arguments:
        arguments.pick = ",".join(arguments.pick)
    targets = checked_targets(arguments)
    problem = problem_from(arguments, seed)
    answer = _answer(problem, arguments, seed)

    text = answer.as_json() if arguments.json else summary(answer)
    try:
        save(answer, targets, arguments)
    except (OSError, ValueError):
        print(text.encode("ascii", "backslashreplace").decode())  # The work is not lost.
        raise
    if targets and not arguments.json:
        text += f"\n\nWrote {' and '.join(getattr(arguments, name) for name in targets)}."
    return text
