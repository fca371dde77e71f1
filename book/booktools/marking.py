"""Print the key to the homework for each student's seed, or mark a folder of hand-ins."""

import argparse
import io
import os
import sys
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path

from booktools import handin, key, marksheet, scoring
from booktools.handin import Answer, HandIn
from booktools.scoring import Score
from mimo_ee.exercises.homework import NUMBERS, TEXTS, as_text

MARKS = 2
"""For each question's numbers, shared equally between them."""
COLUMNS = ["file", "name", "seed", "flags", "numbers total"] + [
    f"q{n} {part}" for n in NUMBERS for part in ("numbers", "wrong", "explanation", "reasoning")
]
CLUTTER = (".ipynb_checkpoints", "__MACOSX", "._")
Scores = Mapping[str, Score]


def _scores(hand_in: HandIn) -> Scores:
    if hand_in.seed is None or not hand_in.answers:
        return {}
    given = {name: text for one in hand_in.answers.values() for name, text in one.places.items()}
    return scoring.fairest(given, hand_in.seed, hand_in.lacks_31)


def _mark(question: int, scores: Scores) -> float:
    earned = sum(scores[place].earned for place in NUMBERS[question] if place in scores)
    return round(MARKS * earned / len(NUMBERS[question]), 1)


def _notes(question: int, answer: Answer, scores: Scores, seed: int) -> Iterator[str]:
    """What was wrong with one question's numbers."""
    for place in NUMBERS[question]:
        if place not in answer.places:
            yield f"{place} {'has no saved value' if answer.doubts else 'is empty'}"
        elif place not in scores:
            expected = key.shown(key.numbers(seed)[place])
            yield f"{place} is not a number: {answer.places[place]} (key: {expected})"
        elif scores[place].note:
            yield scores[place].note


def _explanation(question: int, answer: Answer) -> str:
    texts = {name: answer.places.get(name, "(empty)") for name in TEXTS[question]}
    if len(texts) == 1:
        return texts["explanation"]
    return " ".join(f"{name.upper()}: {text}" for name, text in texts.items())


def _row(hand_in: HandIn, scores: Scores) -> dict[str, str]:
    """A question in doubt gets no mark, and then there is no total: a blank is not a zero."""
    row = {"name": hand_in.name, "seed": as_text(hand_in.seed)}
    flags, marks = hand_in.flags.copy(), []
    for question, answer in hand_in.answers.items():
        row[f"q{question} explanation"] = _explanation(question, answer)
        doubts, mark = answer.doubts.copy(), _mark(question, scores)
        if any(not scores[place].earned for place in NUMBERS[question] if place in scores):
            doubts += [f"`{name}` had been changed when it ran" for name in answer.changed]
        if doubts:
            flags.append(f"Question {question}: {'; '.join(doubts)}.")
        elif answer.from_output and mark < MARKS:
            flags.append(f"Question {question} was read from its output alone.")
        if hand_in.seed is None:
            continue
        notes = list(_notes(question, answer, scores, hand_in.seed))
        if hand_in.seed_is_sound and not doubts:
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


def _flag_shared_seeds(read: Mapping[str, HandIn]) -> None:
    for name, hand_in in read.items():
        alike = [other for other, one in read.items() if one.seed == hand_in.seed and other != name]
        if hand_in.seed and alike:
            hand_in.flags.append(f"The seed is shared with {', '.join(alike)}.")


def _flag_borrowed_numbers(read: Mapping[str, HandIn], scores: Mapping[str, Scores]) -> None:
    """Two have the same numbers for a question, to three digits, and they suit one seed better."""
    alike: dict[tuple[int, str], list[str]] = defaultdict(list)
    for name, hand_in in read.items():
        for question, answer in hand_in.answers.items():
            if scores[name].keys() >= set(NUMBERS[question]):
                digits = [f"{float(answer.places[place]):.3g}" for place in NUMBERS[question]]
                alike[question, " ".join(digits)].append(name)

    borrowed: dict[tuple[str, str], list[int]] = defaultdict(list)
    for (question, _), names in alike.items():
        marks = {name: _mark(question, scores[name]) for name in names}
        owner = max(marks, key=marks.__getitem__)
        for name in names:
            if marks[name] < marks[owner] and read[name].seed != read[owner].seed:
                borrowed[name, owner].append(question)
    for (name, owner), questions in borrowed.items():
        where = ", ".join(f"q{question}" for question in sorted(questions))
        read[name].flags.append(f"It has the numbers of {owner} under its own seed, in {where}.")


def _files(folder: Path) -> dict[str, Path]:
    """Every file below `folder` by its name there, less the copies that programs leave behind."""
    found = {}
    for path in sorted(folder.rglob("*")):
        relative = path.relative_to(folder)
        if not path.is_dir() and not any(part.startswith(CLUTTER) for part in relative.parts):
            found[unicodedata.normalize("NFC", relative.as_posix())] = path
    return found


def _read(name: str, path: Path) -> tuple[HandIn, marksheet.Identity]:
    """Nothing of the file is kept but its answers, for it may be full of pictures."""
    content = b""
    try:
        hand_in = handin.read(content := path.read_bytes())
    except Exception as error:  # Whatever one file holds, the others are marked.
        hand_in = HandIn(flags=[f"Unreadable: {getattr(error, 'strerror', None) or error}."])
    return hand_in, marksheet.identity(os.fsencode(name), hand_in.summary(), content)


def mark(folder: Path) -> list[str]:
    """Mark every notebook below `folder`, and save the marks there. Returns a short report."""
    files, read, identities = _files(folder), {}, {}
    for name, path in files.items():
        if path.suffix.lower() == ".ipynb":
            read[name], identities[name] = _read(name, path)
    if not read:
        raise FileNotFoundError(f"there is no .ipynb file in {folder}; unpack any zip first")
    scores = {name: _scores(hand_in) for name, hand_in in read.items()}
    _flag_shared_seeds(read)
    _flag_borrowed_numbers(read, scores)
    rows = {identities[name]: {"file": name} | _row(read[name], scores[name]) for name in read}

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
        for number, line in enumerate(key.answers(key.numbers(seed)), start=1):
            print(f"  {number}. {line}")
    for seed in seeds:
        other = list(key.answers(key.completed({**key.numbers(seed), **key.with_numpy(seed)})))
        print(f"Seed {seed}, if the student's kernel has MIMO_EE_BACKEND=numpy")
        print(f"  4. {other[3]}\n  5. {other[4]}")
    if folder:
        try:
            print(*mark(folder), sep="\n")
        except PermissionError as error:
            advice = "Close it in your spreadsheet, and check that the folder can be written to."
            parser.exit(1, f"Could not save the marks in {folder}: {error.strerror}. {advice}\n")
        except OSError as error:
            parser.exit(1, f"No marks were saved: {error}\n")
    print(f"\n{key.GUIDE}")
