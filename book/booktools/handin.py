"""Read the answers out of a saved homework notebook, without running any of it.

Only the cells' text and printed output are used, since editors drop or rewrite all the rest.
"""

import json
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from mimo_ee.exercises.homework import (
    EMPTY,
    HEADING,
    NOT_A_NUMBER,
    NUMBERS,
    TEXTS,
    TRAIL,
    Code,
    Entry,
    as_number,
    as_seed,
    as_text,
)

PLACES = {HEADING: ["name", "seed"]} | {n: NUMBERS[n] + TEXTS[n] for n in NUMBERS}
RECEIPT = re.compile(
    rf"(?:Homework|Question (\d)), seed (\d+)\n((?:  \w+ = .*\n)+){TRAIL} ?(\w*)(.*)"
)
ANSWER_CELL = re.compile(r"(?m)^[^#\n]*(?:\.answer\(\s*(\d)\b|\bSheet\()")
CHANGED = re.compile(r"(?m)^Careful: `(\w+)` has changed")
PARSE_ERRORS = ("SyntaxError", "IndentationError", "TabError")
STRANGER = re.compile(r"(?m)^There is no place called (\w+)")


class Unreadable(ValueError):
    """The file is no notebook."""


class Cell(NamedTuple):
    code: Code
    printed: str
    error: str

    def names(self, question: int) -> bool:
        """Whether its text has this question's call, be it one that can be parsed or not."""
        found = ANSWER_CELL.findall("\n".join(self.code.lines))
        return question in (int(number or HEADING) for number in found)


class Receipt(NamedTuple):
    """What an answer's cell printed, with fingerprints of its call and of the code behind it."""

    seed: int | None
    places: dict[str, str]
    own: str
    behind: set[str]


@dataclass
class Answer:
    """The filled places of one question.

    Attributes:
        doubts: Reasons not to trust them.
        changed: The homework's variables that had other values when its cell ran.
        from_output: Whether its cell could not be parsed, so that only the output was read.
    """

    places: dict[str, str] = field(default_factory=dict)
    doubts: list[str] = field(default_factory=list)
    changed: list[str] = field(default_factory=list)
    from_output: bool = False


@dataclass
class HandIn:
    name: str = ""
    seed: int | None = None
    seed_is_sound: bool = False
    answers: dict[int, Answer] = field(default_factory=dict)
    flags: list[str] = field(default_factory=list)
    lacks_31: bool = False
    """The homework of 0.3.0, known by its import, gave no equation for the downlink's rate."""

    def summary(self) -> bytes:
        """What it answers, which opening and saving its file does not change."""
        answers = [[one.places, bool(one.doubts), one.changed] for one in self.answers.values()]
        return json.dumps([self.name, self.seed, self.seed_is_sound, answers]).encode()


def _cells(content: bytes) -> list[Cell]:
    if not content.strip():
        raise Unreadable("the file is empty")
    try:
        cells = []
        for cell in json.loads(content)["cells"]:
            if cell["cell_type"] == "code":
                outputs = cell.get("outputs") or []
                printed = "".join("".join(o["text"]) for o in outputs if o.get("name") == "stdout")
                error = "".join(output.get("ename", "") for output in outputs)
                code = Code("".join(cell["source"]))
                cells.append(Cell(code, printed.replace("\r\n", "\n"), error))
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise Unreadable("the file is damaged, or is not a notebook") from None
    return cells


def _typed(value: object, is_number: bool) -> str:
    number = as_number(value) if is_number else None
    return as_text(value) if number is None else f"{number:.6g}"


def _receipt(question: int, cell: Cell) -> Receipt | None:
    """The last that the cell printed for this question."""
    for number, seed, lines, own, behind in reversed(RECEIPT.findall(cell.printed)):
        if int(number or HEADING) == question:
            places = {
                name: text.removeprefix(f"{NOT_A_NUMBER}: ")
                for name, text in re.findall(r"  (\w+) = (.*)", lines)
                if name in PLACES[question] and text != EMPTY
            }
            return Receipt(as_seed(seed), places, own, set(behind.split()))
    return None


def _unsaved(cell: Cell) -> str:
    cause = f"its cell ended in {cell.error}" if cell.error else "its cell has no output to read"
    line = (
        f", and this line cannot be parsed: {cell.code.unparsed[0]}" if cell.code.unparsed else ""
    )
    return f"unsaved, as {cause}{line}"


def _strangers(names: Iterable[str]) -> list[str]:
    return [f"no place is called {name}" for name in sorted(names)]


def _other_seed(receipt: Receipt, seed: int | None) -> list[str]:
    same = seed in (None, receipt.seed)
    return [] if same else [f"stale, as it ran with the seed {receipt.seed}"]


def _parsed(entry: Entry, cell: Cell, saved: set[str] | None, seed: int | None) -> Answer:
    """Typed values come from the cell's text, and computed ones from its receipt."""
    names, numbers = PLACES[entry.question], NUMBERS.get(entry.question, [])
    typed = {name: _typed(value, name in numbers) for name, value in entry.typed.items()}
    answer = Answer(typed, _strangers({*typed, *entry.computed} - {*names, "**"}))
    receipt = _receipt(entry.question, cell)
    if cell.code.unparsed or (entry.computed and not receipt):
        answer.doubts.append(_unsaved(cell))
    if not receipt or not entry.computed:
        return answer

    answer.places = receipt.places | typed
    if receipt.own != entry.fingerprint:
        answer.doubts.append("stale, as its cell was edited after it ran")
    elif other := _other_seed(receipt, seed):
        answer.doubts += other
    elif saved is not None and not saved.issuperset(receipt.behind):
        answer.doubts.append("stale, as the code behind it was changed or removed after it ran")
    return answer


def _copies(question: int, cell: Cell, saved: set[str] | None, seed: int | None) -> list[Answer]:
    """What one cell answers. If it ran, and cannot be parsed here, its receipt speaks for it."""
    entries = [entry for entry in cell.code.entries() if entry.question == question]
    if entries and not cell.code.unparsed:
        return [_parsed(entry, cell, saved, seed) for entry in entries]
    if not cell.names(question):
        return []
    receipt = _receipt(question, cell)
    if receipt and receipt.places:
        doubts = _strangers(STRANGER.findall(cell.printed)) + _other_seed(receipt, seed)
        return [Answer(receipt.places, doubts, from_output=True)]
    return [_parsed(entry, cell, saved, seed) for entry in entries]


def _fingerprints(cells: list[Cell]) -> set[str] | None:
    """Those of all the saved statements. None if some may have run that cannot be parsed here."""
    if any(cell.code.unparsed and not cell.error.endswith(PARSE_ERRORS) for cell in cells):
        return None
    return {cell.code.fingerprint(one) for cell in cells for one in cell.code.statements}


def _answer(question: int, cells: list[Cell], saved: set[str] | None, seed: int | None) -> Answer:
    """Copies of an answer's cell fill each other's gaps. Where they differ, the last is taken."""
    copies = [copy for cell in cells for copy in _copies(question, cell, saved, seed)]
    own = [cell for cell in cells if cell.names(question)]
    answer = Answer(
        doubts=list(dict.fromkeys(doubt for one in copies for doubt in one.doubts)),
        changed=sorted({name for cell in own for name in CHANGED.findall(cell.printed)}),
        from_output=any(one.from_output for one in copies),
    )
    if not copies:
        answer.doubts.append(_unsaved(own[-1]) if own else "its cell is missing")
    for name in PLACES[question]:
        texts = [one.places[name] for one in copies if one.places.get(name)]
        if name == "seed":
            texts = [text for text in texts if text != "0"] or texts
        if name in TEXTS.get(question, []):
            texts = [" | ".join(dict.fromkeys(texts))] if texts else []
        if len(set(texts)) > 1:
            answer.doubts.append(f"two cells give different values for {name}")
        if texts:
            answer.places[name] = texts[-1]
            if name in NUMBERS.get(question, []) and as_number(texts[-1]) is None:
                answer.doubts.append(f"{name} is not a number: {texts[-1][:60]}")
    return answer


def read(content: bytes) -> HandIn:
    """What a notebook's file holds. It has no answers if it is not this homework."""
    cells = _cells(content)
    sources = "\n".join(line for cell in cells for line in cell.code.lines)
    saved = _fingerprints(cells)
    if not any(_copies(question, cell, saved, None) for cell in cells for question in PLACES):
        if "Cell(users=50).draw_gains(seed)" not in sources or b"Near and far" not in content:
            return HandIn(flags=["This notebook is not the homework."])
        found = re.search(r"(?m)^seed *= *(\d+)", sources)
        flag = "This homework has no answer cells, as in an older pack. Mark it by eye."
        return HandIn(seed=as_seed(found[1]) if found else None, flags=[flag])

    heading = _answer(HEADING, cells, saved, None)
    name, seed = heading.places.get("name", ""), as_seed(heading.places.get("seed"))
    flags = [f"Name and seed: {doubt}." for doubt in heading.doubts]
    if not name:
        flags.append("The name is missing.")
    if not seed:
        flags.append(f"The seed is {'still 0' if seed == 0 else 'missing'}.")
    answers = {question: _answer(question, cells, saved, seed) for question in NUMBERS}
    is_sound, lacks_31 = bool(seed and not heading.doubts), "mimo_ee.report.homework" in sources
    return HandIn(name, seed, is_sound, answers, flags, lacks_31)
