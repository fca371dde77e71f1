"""Print the key to the homework for each student's seed, or mark a folder of hand-ins."""

import argparse
import io
import os
import sys
import unicodedata
from pathlib import Path

from booktools import handin, key, marksheet
from booktools.handin import Answer, HandIn
from mimo_ee.exercises.homework import NUMBERS, TEXTS, as_number, as_text

MARKS = 2
"""For each question's numbers, shared equally between them."""
COLUMNS = ["file", "name", "seed", "flags", "numbers total"] + [
    f"q{n} {part}" for n in NUMBERS for part in ("numbers", "wrong", "explanation", "reasoning")
]
CLUTTER = (".ipynb_checkpoints", "__MACOSX", "._")


def _marked(question: int, hand_in: HandIn, right: key.Numbers) -> tuple[float, list[str]]:
    """The marks for one question's numbers, and what was wrong."""
    given = {name: text for one in hand_in.answers.values() for name, text in one.places.items()}
    theirs = {name: number for name in given if (number := as_number(given[name])) is not None}
    earned, notes = 0, []
    for place in NUMBERS[question]:
        expected = f"{round(right[place], 10):.4g}"
        if place not in given:
            unsure = hand_in.answers[question].doubts
            notes.append(f"{place} {'has no saved value' if unsure else 'is empty'}")
        elif place not in theirs:
            notes.append(f"{place} is not a number: {given[place]} (key: {expected})")
        elif key.agrees(place, theirs[place], right):
            earned += 1
        elif place in key.DERIVED and key.agrees(place, theirs[place], {**right, **theirs}):
            earned += 1
            notes.append(f"{place} is {given[place]}, which carries an error forward (no charge)")
        else:
            notes.append(f"{place} is {given[place]}, not {expected}")
    return round(MARKS * earned / len(NUMBERS[question]), 1), notes


def _explanation(question: int, answer: Answer) -> str:
    texts = {name: answer.places.get(name, "(empty)") for name in TEXTS[question]}
    if len(texts) == 1:
        return texts["explanation"]
    return " ".join(f"{name.upper()}: {text}" for name, text in texts.items())


def _row(hand_in: HandIn) -> dict[str, str]:
    """A question in doubt gets no mark, and then there is no total: a blank is not a zero."""
    row = {"name": hand_in.name, "seed": as_text(hand_in.seed)}
    flags, marks = hand_in.flags.copy(), []
    for question, answer in hand_in.answers.items():
        row[f"q{question} explanation"] = _explanation(question, answer)
        if answer.doubts:
            flags.append(f"Question {question}: {'; '.join(answer.doubts)}.")
        if hand_in.seed is None:
            continue
        mark, notes = _marked(question, hand_in, key.numbers(hand_in.seed))
        if hand_in.seed_is_sound and not answer.doubts:
            marks.append(mark)
            row[f"q{question} numbers"] = f"{mark:g}"
        elif answer.places.keys() & NUMBERS[question]:
            notes.insert(0, f"what is saved would earn {mark:g}")
        else:
            notes = []
        row[f"q{question} wrong"] = "; ".join(notes)
    if len(marks) == len(NUMBERS):
        row["numbers total"] = f"{sum(marks):g}"
    if marks and not any(marks):
        flags.append("No number is right. Is this the right seed, and the finished notebook?")
    return row | {"flags": " ".join(flags)}


def _files(folder: Path) -> dict[str, Path]:
    """Every file below `folder` by its name there, less the copies that programs leave behind."""
    found = {}
    for path in sorted(folder.rglob("*")):
        relative = path.relative_to(folder)
        if not path.is_dir() and not any(part.startswith(CLUTTER) for part in relative.parts):
            found[unicodedata.normalize("NFC", relative.as_posix())] = path
    return found


def _read(path: Path) -> tuple[bytes, HandIn]:
    content = b""
    try:
        content = path.read_bytes()
        return content, handin.read(content)
    except Exception as error:  # Whatever one file holds, the others are marked.
        return content, HandIn(flags=[f"Unreadable: {getattr(error, 'strerror', None) or error}."])


def mark(folder: Path) -> list[str]:
    """Mark every notebook below `folder`, and save the marks there. Returns a short report."""
    files = _files(folder)
    read = {name: _read(path) for name, path in files.items() if path.suffix.lower() == ".ipynb"}
    if not read:
        raise FileNotFoundError(f"there is no .ipynb file in {folder}; unpack any zip first")
    rows = {}
    for name, (content, hand_in) in read.items():
        alike = [other for other, (_, one) in read.items() if one.seed == hand_in.seed]
        if hand_in.seed and len(alike) > 1:
            alike.remove(name)
            hand_in.flags.append(f"The seed is shared with {', '.join(alike)}.")
        rows[marksheet.digest(os.fsencode(name), content)] = {"file": name} | _row(hand_in)

    report = [f"{row['file']}: {row['flags']}" for row in rows.values() if row["flags"]]
    others = [name for name, path in files.items() if name not in read and path.name[0] != "."]
    if others := [name for name in others if not Path(name).match("marks*.csv")]:
        report.append(f"These are not notebooks, and have no row: {', '.join(others)}")
    return report + marksheet.save(folder, COLUMNS, rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seeds", nargs="*", type=int, metavar="SEED")
    parser.add_argument("--mark", type=Path, metavar="FOLDER", help="write FOLDER/marks.csv")
    arguments = parser.parse_args()
    seeds, folder = arguments.seeds, arguments.mark
    if bool(seeds) == bool(folder):
        parser.error("give either some seeds or --mark FOLDER")
    if seeds and min(seeds) < 0:
        parser.error(f"a seed must not be negative; got {min(seeds)}")
    if folder and not folder.is_dir():
        parser.error(f"{folder} is not a folder")
    if isinstance(sys.stdout, io.TextIOWrapper):  # Not every console can show every name.
        sys.stdout.reconfigure(errors="replace")

    for seed in seeds:
        print(f"Seed {seed}")
        for number, line in enumerate(key.answers(seed), start=1):
            print(f"  {number}. {line}")
    if folder:
        try:
            print(*mark(folder), sep="\n")
        except PermissionError as error:
            advice = "Close it in your spreadsheet, and check that the folder can be written to."
            parser.exit(1, f"Could not save the marks in {folder}: {error.strerror}. {advice}\n")
        except OSError as error:
            parser.exit(1, f"No marks were saved: {error}\n")
    print(f"\n{key.GUIDE}")
