"""The homework's answer sheet. It knows the names of the answers, and none of their values.

Each answer cell prints a receipt: its values, and a fingerprint of each statement that they came
from. Marking reads the receipts in the saved notebook, and sees by the fingerprints whether that
code has changed since. A receipt is plain text, which every notebook editor keeps.
"""

import ast
import hashlib
import math
import re
import warnings
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from IPython.core.getipython import get_ipython

from mimo_ee import Cell, System

SYSTEM = System(antennas=60, rf_chains=15, snr_db=20)
POPULATIONS = (1, 8, 128)
NUMBERS = {
    1: ["gain_gap_db", "strongest_bit_s_hz", "weakest_bit_s_hz"],
    2: ["sum_rate_mbit_s", "power_w", "ee_mbit_j", "best_antennas"],
    3: ["loss_at_0_db_percent", "loss_at_40_db_percent"],
    4: [f"ee_{n}_mbit_j" for n in POPULATIONS] + [f"evaluations_{n}" for n in POPULATIONS],
    5: [
        *("limited_ee_mbit_j", "limited_antennas", "limited_users"),
        *("unlimited_ee_mbit_j", "unlimited_antennas", "unlimited_users"),
        *(f"gap_{n}_percent" for n in POPULATIONS),
    ],
    6: ["loss_mbit_j", "loss_low_mbit_j", "loss_high_mbit_j", "loss_percent"],
}
TEXTS = {question: ["explanation"] for question in NUMBERS} | {6: ["criterion", "explanation"]}
HEADING = 0
"""The student's name and seed are read like a question with this number."""
EMPTY, NOT_A_NUMBER, TRAIL = "STILL EMPTY", "NOT A NUMBER", "For marking:"
_HIDES_NOTHING = r"\s*(%(?!time\s)|!|(pass)?$)"
"""IPython's own commands hold no statement of the student's, except for `%time`."""
_SCOPES = (ast.Lambda, ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)


def as_text(value: object) -> str:
    """An entry on one line, or nothing for a place that is still empty."""
    return "" if value is ... or value is None else " ".join(str(value).split())


def as_number(value: object) -> float | None:
    """The one finite, real number that an entry holds, if it does.

    >>> [as_number(value) for value in (np.array([2]), "1.5", "3 dB", [1, 2], np.nan, True)]
    [2.0, 1.5, None, None, None, None]
    """
    try:
        single = np.asarray(value).item()
        number = float(single)
    except (TypeError, ValueError, OverflowError):
        return None
    return number if math.isfinite(number) and not isinstance(single, bool) else None


def as_seed(value: object) -> int | None:
    """A seed may be in quotes, as one that starts with a zero must be."""
    digits = re.fullmatch(r"([0-9]{1,100})(\.0)?", as_text(value))
    return int(digits[1]) if digits else None


def fingerprint(code: str) -> str:
    """A short name for some code, which its comments and spacing do not change."""
    bare = re.sub(r"(?m)\s*#.*|(?<=\S)[ \t]+|\s+$", "", code).lstrip("\n")
    return hashlib.sha256(bare.encode(errors="replace")).hexdigest()[:5]


class Entry(NamedTuple):
    """A call of `Sheet` or of its `answer`, as it is written."""

    question: int
    typed: dict[str, object]
    computed: dict[str, ast.expr]
    """The places that have a value only once the cell has run. `**` stands for any."""
    fingerprint: str


class Code:
    """A cell's statements, without the lines that this Python cannot parse. Nothing is run.

    Attributes:
        unparsed: Those lines. They may well have run, in IPython or in a newer Python.
    """

    def __init__(self, source: str) -> None:
        self.lines = re.split(r"\r\n?|\n", source)
        self.statements: list[ast.stmt] = []
        self.unparsed: list[str] = []
        lines = self.lines.copy()
        for _ in range(50):
            try:
                with warnings.catch_warnings(action="ignore"):
                    self.statements = ast.parse("\n".join(lines)).body
                return
            except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
                index = min(getattr(error, "lineno", None) or 1, len(lines)) - 1
            line = lines[index]
            if not re.match(_HIDES_NOTHING, line):
                self.unparsed.append(line.strip())
            lines[index] = "" if line.strip() == "pass" else re.sub(r"\S.*", "pass", line)

    def fingerprint(self, statement: ast.stmt) -> str:
        return fingerprint("\n".join(self.lines[statement.lineno - 1 : statement.end_lineno]))

    def entries(self) -> Iterator[Entry]:
        for node in (node for statement in self.statements for node in ast.walk(statement)):
            match node:
                case ast.Call(ast.Name("Sheet") | ast.Attribute(attr="Sheet")):
                    yield self._entry(HEADING, node)
                case ast.Call(ast.Attribute(attr="answer"), [ast.Constant(int(question)), *_]):
                    yield self._entry(question, node)

    def _entry(self, question: int, call: ast.Call) -> Entry:
        typed, computed = {}, {}
        for keyword in call.keywords:
            try:
                typed[keyword.arg or "**"] = ast.literal_eval(keyword.value)
            except (ValueError, TypeError, OverflowError):
                computed[keyword.arg or "**"] = keyword.value
        source = "\n".join(self.lines)
        parts = [f"{name}={ast.get_source_segment(source, x)}" for name, x in computed.items()]
        return Entry(question, typed, computed, fingerprint("\n".join(parts)))


def _sets(node: ast.AST) -> set[str]:
    """The notebook's variables that a statement gives a value, or changes in place."""
    match node:
        case ast.FunctionDef(name) | ast.ClassDef(name) | ast.Name(name, ast.Store()):
            return {name}
        case ast.Subscript(ast.Name(name), ctx=ast.Store()):
            return {name}
        case ast.Expr(ast.Call(ast.Attribute(ast.Name(name), "append" | "extend" | "sort"))):
            return {name}
    if isinstance(node, _SCOPES):
        return set()
    return {name for child in ast.iter_child_nodes(node) for name in _sets(child)}


def _reads(node: ast.AST) -> set[str]:
    """The variables that it takes from other statements."""
    names = [part for part in ast.walk(node) if isinstance(part, ast.Name)]
    own = {name.id for name in names if isinstance(name.ctx, ast.Store)}
    own |= {part.arg for part in ast.walk(node) if isinstance(part, ast.arg)}
    return {name.id for name in names} - own


def _trail(question: int) -> list[str]:
    """Fingerprints of the answer that is being run, and then of the statements behind it."""
    shell = get_ipython()
    history = shell.history_manager.input_hist_raw if shell and shell.history_manager else []
    cells = [Code(source) for source in history]
    entries = [entry for cell in cells for entry in cell.entries() if entry.question == question]
    if not entries:
        return []

    latest: dict[str, tuple[Code, list[ast.stmt]]] = {}
    for cell in cells:
        for name in {name for statement in cell.statements for name in _sets(statement)}:
            latest[name] = cell, [one for one in cell.statements if name in _sets(one)]
    latest.pop("sheet", None)  # A name that is filled in last spoils no answer.

    trail = set()
    wanted = {name for value in entries[-1].computed.values() for name in _reads(value)}
    while names := wanted & latest.keys():
        cell, statements = latest.pop(names.pop())
        for statement in statements:
            trail.add(cell.fingerprint(statement))
            wanted |= _reads(statement)
    return [entries[-1].fingerprint, *sorted(trail)]


def _shown(value: object, is_number: bool) -> str:
    if not (text := as_text(value)):
        return EMPTY
    if not is_number:
        return text
    number = as_number(value)
    return f"{NOT_A_NUMBER}: {text[:60]}" if number is None else f"{number:.6g}"


class Sheet:
    """A student's answers. It says what is missing, and never whether an answer is right."""

    def __init__(self, *, name: str = "", seed: int | str = 0) -> None:
        if (whole := as_seed(seed)) is None:
            raise ValueError(f"seed must be a whole number, such as 1001; got {seed!r}")
        self.name, self.seed = as_text(name), whole
        self._faults: dict[int, list[str]] = {}
        self._changes: dict[int, list[str]] = {}
        self._receipt(HEADING, {"name": self.name or EMPTY, "seed": str(self.seed)})
        for fault in self._own_faults():
            print(fault)

    def _own_faults(self) -> Iterator[str]:
        if not self.name:
            yield "Your name is still empty."
        if self.seed == 0:
            yield "Your seed is still 0. Put your own in Sheet(...), and run every cell again."

    def _receipt(self, question: int, shown: dict[str, str]) -> None:
        print(f"{f'Question {question}' if question else 'Homework'}, seed {self.seed}")
        for place, text in shown.items():
            print(f"  {place} = {text}")
        print(TRAIL, *_trail(question))

    def _changed(self) -> Iterator[str]:
        """A loop over `seed`, or sorting `gains` in place, spoils the questions that follow."""
        gains = Cell(users=50).draw_gains(self.seed)
        given = {"seed": self.seed, "gains": gains, "system": SYSTEM}
        variables = shell.user_ns if (shell := get_ipython()) else {}
        for name, value in given.items():
            if not np.array_equal(
                np.asarray(variables.get(name, value), object), np.asarray(value)
            ):
                yield (
                    f"Careful: `{name}` has changed, and the questions need it as it was. "
                    "Give yours another name, and run every cell again."
                )

    def answer(self, question: int, /, **places: object) -> None:
        """Enter the answers to one question, and show them as they will be marked."""
        if question not in NUMBERS:
            raise ValueError(f"the questions are 1 to {len(NUMBERS)}; got {question!r}")
        names = NUMBERS[question] + TEXTS[question]
        shown = {name: _shown(places.get(name), name in NUMBERS[question]) for name in names}
        self._receipt(question, shown)
        strangers = [f"There is no place called {name}." for name in places if name not in names]
        self._changes[question] = list(self._changed())
        for fault in (*strangers, *self._own_faults(), *self._changes[question]):
            print(fault)

        self._faults[question] = strangers
        for fault in (EMPTY, NOT_A_NUMBER):
            if faulty := [name for name in names if shown[name].startswith(fault)]:
                self._faults[question].append(f"{fault.capitalize()}: {', '.join(faulty)}.")

    def check(self) -> None:
        """List what is still missing, and what may have spoilt an answer."""
        changes = dict.fromkeys(change for own in self._changes.values() for change in own)
        faults = [*self._own_faults(), *changes]
        for question in NUMBERS:
            own = self._faults.get(question, ["Run its answer cell, after the one with your seed."])
            faults += [f"Question {question}. {fault}" for fault in own]
        print("\n".join(faults) or "Every place is filled. Save the notebook, and hand it in.")
