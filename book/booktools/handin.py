"""Read the answers out of a saved homework notebook, without running any of it.

Only the cells' text and printed output are used, since editors drop or rewrite all the rest.
"""

import json
import re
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
ANSWER_CELL = re.compile(r"(?m)^[^#\n]*\.answer\(\s*(\d)\b")


class Unreadable(ValueError):
    """The file is no notebook."""


class Cell(NamedTuple):
    code: Code
    printed: str
    error: str


@dataclass
class Answer:
    """The filled places of one question, and any reasons not to trust them."""

    places: dict[str, str] = field(default_factory=dict)
    doubts: list[str] = field(default_factory=list)


@dataclass
class HandIn:
    name: str = ""
    seed: int | None = None
    seed_is_sound: bool = False
    answers: dict[int, Answer] = field(default_factory=dict)
    flags: list[str] = field(default_factory=list)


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


def _one_copy(entry: Entry, cell: Cell, saved: set[str], seed: int | None) -> Answer:
    """Typed values come from the cell's text, and computed ones from its receipt."""
    names, numbers = PLACES[entry.question], NUMBERS.get(entry.question, [])
    answer = Answer({name: _typed(entry.typed.get(name), name in numbers) for name in names})
    if cell.code.faulty:
        answer.doubts.append(f"this is not valid Python: {cell.code.faulty[0]}")
    if strangers := {*entry.typed, *entry.computed} - {*names, "**"}:
        answer.doubts.append(f"no place is called {', '.join(sorted(strangers))}")
    if not entry.computed:
        return answer

    receipts = [r for r in RECEIPT.findall(cell.printed) if int(r[0] or HEADING) == entry.question]
    if not receipts:
        cause = f"its cell ended in {cell.error}" if cell.error else "its cell has no output"
        answer.doubts.append(f"unsaved, as {cause}")
        return answer
    _, run_with, lines, own, behind = receipts[-1]
    for name, text in re.findall(r"  (\w+) = (.*)", lines):
        if name in names and name not in entry.typed and text != EMPTY:
            answer.places[name] = text.removeprefix(f"{NOT_A_NUMBER}: ")
    if own != entry.fingerprint:
        answer.doubts.append("stale, as its cell was edited after it ran")
    elif seed is not None and as_seed(run_with) != seed:
        answer.doubts.append(f"stale, as it ran with the seed {run_with}")
    elif not saved.issuperset(behind.split()):
        answer.doubts.append("stale, as the code behind it was changed or removed after it ran")
    return answer


def _answer(question: int, cells: list[Cell], seed: int | None) -> Answer:
    """Copies of an answer's cell fill each other's gaps. Where they differ, the last is taken."""
    saved = {cell.code.fingerprint(one) for cell in cells for one in cell.code.statements}
    copies = [
        _one_copy(entry, cell, saved, seed)
        for cell in cells
        for entry in cell.code.entries()
        if entry.question == question
    ]
    answer = Answer(doubts=list(dict.fromkeys(doubt for one in copies for doubt in one.doubts)))
    if not copies:
        sources = "\n".join(line for cell in cells for line in cell.code.lines)
        there = str(question) in ANSWER_CELL.findall(sources)
        answer.doubts.append(f"its cell is {'not valid Python' if there else 'missing'}")
    for name in PLACES[question]:
        texts = [one.places[name] for one in copies if one.places[name]]
        if name == "seed":
            texts = [text for text in texts if text != "0"] or texts
        if name in TEXTS.get(question, []):
            texts = [" | ".join(dict.fromkeys(texts))] if texts else []
        if len(set(texts)) > 1:
            answer.doubts.append(f"two cells give different values for {name}")
        if texts:
            answer.places[name] = texts[-1]
    return answer


def read(content: bytes) -> HandIn:
    """What a notebook's file holds. It has no answers if it is not this homework."""
    cells = _cells(content)
    if not any(entry.question in PLACES for cell in cells for entry in cell.code.entries()):
        sources = "\n".join(line for cell in cells for line in cell.code.lines)
        if "Cell(users=50).draw_gains(seed)" not in sources or b"Near and far" not in content:
            return HandIn(flags=["This notebook is not the homework."])
        found = re.search(r"(?m)^seed *= *(\d+)", sources)
        flag = "This homework has no answer cells, as in an older pack. Mark it by eye."
        return HandIn(seed=as_seed(found[1]) if found else None, flags=[flag])

    heading = _answer(HEADING, cells, None)
    name, seed = heading.places.get("name", ""), as_seed(heading.places.get("seed"))
    flags = [f"Name and seed: {doubt}." for doubt in heading.doubts]
    if not name:
        flags.append("The name is missing.")
    if not seed:
        flags.append(f"The seed is {'still 0' if seed == 0 else 'missing'}.")
    answers = {question: _answer(question, cells, seed) for question in NUMBERS}
    return HandIn(name, seed, bool(seed and not heading.doubts), answers, flags)
