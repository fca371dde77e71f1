"""Split a text file into cells, however a spreadsheet or a person saved it."""

import csv
import io
import json
import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from mimo_ee.files.variables import listed

MAX_LINES = 2**20
"""The most rows, and the most columns."""
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eEdD][+-]?\d+)?")
_NUMBER_LIKE = re.compile(r"[+-]?[.,]?\d(\S*|[\d\s.,eE+-]*)|\S+ [+-]?\d+[.,]\d\S*")
_COMMA_NUMBER = re.compile(r"([+-]?\d+)(?:,(\d+))?([eE][+-]?\d+)?")
_INFINITE = re.compile(r"[+-]?(inf(inity)?|∞)", re.I)
_COMMENT = re.compile(r"\s*(%|//|#(?![,;\t]|[A-Z/0]+[!?]|N/[AV]))+")
_HEADER = re.compile(r"\S+|(?=.*(gain|loss|db|beta|rsrp))\S+( \S+){1,2}", re.I)
_MISSING = re.compile(r"|[+-]?nan|n/?a|null|none|#[a-z/0]+[!?]|#n/[av]|-+|\?", re.I)


class Row(NamedTuple):
    """A line's number, counted from 1, and its cells."""

    line: int
    cells: list[str]

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""

    @property
    def width(self) -> int:
        """The number of cells up to the last that is filled."""
        return next((j for j in range(len(self.cells), 0, -1) if self.cells[j - 1]), 0)


class Sheet(NamedTuple):
    """The rows that are not blank, the names in a comment above them, and a worksheet's name."""

    rows: list[Row]
    comment: Sequence[str] = ()
    name: str = ""
    is_array: bool = False


def number(cell: str) -> float | None:
    if _INFINITE.fullmatch(cell):
        return float("-inf" if cell.startswith("-") else "inf")
    if not _NUMBER.fullmatch(cell):
        return None
    return float(cell.replace(",", ".").lower().replace("d", "e"))


def is_missing(cell: str) -> bool:
    return _MISSING.fullmatch(cell) is not None


def is_value(cell: str) -> bool:
    """A number, or what stands where one was meant: a missing-value mark or a typo."""
    return bool(cell and (_NUMBER_LIKE.fullmatch(cell) or is_missing(cell) or number(cell)))


def without_words(cells: list[str], notes: list[str]) -> list[str]:
    """The cells with each word, such as "NP" or "<-140", made missing. A typo has digits."""
    words = {cell for cell in cells if re.fullmatch(r"<.*|\D+", cell) and not is_value(cell)}
    if words:
        notes.append(f"{listed([*map(repr, sorted(words))])} was taken to mean a missing value")
    return ["NaN" if cell in words else cell for cell in cells]


def no_number(place: str, cell: str) -> ValueError:
    advice = "; if it means missing, give --drop-missing" * (without_words([cell], []) != [cell])
    return ValueError(f"{place}: {cell!r} is not a number{advice}")


def counts_up(cells: Sequence[str]) -> bool:
    """Whether the cells are 0, 1, 2, … or 1, 2, 3, …"""
    return any(all(number(c) == i for i, c in enumerate(cells, start)) for start in (0, 1))


def plain(text: str) -> str:
    """Text with plain spaces, digits and minus signs."""
    text = re.sub("[\ufeff\u200b\x1a]", "", re.sub("[−–]", "-", text))
    return unicodedata.normalize("NFKC", text)


def decode(content: bytes) -> str:
    """Plain text with plain line ends."""
    encoding = json.detect_encoding(content)  # By a byte-order mark, or zeros at the start
    if encoding == "utf-8" and content.count(0) > len(content) // 4:
        encoding = "utf-16-le"
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:  # A legacy code page can garble only labels: digits are ASCII.
        text = content.decode("cp1252", errors="replace")
    if re.search(r"[\x00-\x08]", text):
        raise ValueError(
            "it is not text, nor a NumPy, MATLAB, HDF5, NetCDF or .xlsx file; save it as one"
        )
    if (count := max(text.count("\n"), text.count("\r"))) > MAX_LINES:
        raise ValueError(f"it has {count:,} lines, and the limit is {MAX_LINES:,}")
    return "\n".join(plain(text).splitlines())


def _has_decimal_commas(lines: list[str], decimal: str | None) -> bool:
    """Whether the commas in lines that have no other separator are decimal marks."""
    if decimal is not None:
        return decimal == "comma"
    start = next(
        (i for i, line in enumerate(lines) if re.match(r"[+-]?\d[\d,\s]*([eE]|$)", line)), 0
    )
    matches = [_COMMA_NUMBER.fullmatch(word) for line in lines[start:] for word in line.split()]
    pairs = [match for match in matches if match]
    if len(pairs) < len(matches):
        return False
    header, all_split = lines[start - 1] if start else "", all(pair[2] for pair in pairs)
    if all_split and len(next(csv.reader([header]))) == 2 and not re.search(r" .*, ", header):
        return False  # Two column names, rather than a title
    wholes = [int(pair[1]) for pair in pairs]
    distinct = len(set(wholes)) == len(wholes) and min(wholes) >= 0
    could_be_ids = distinct and (wholes == sorted(wholes) or min(wholes) < 30)
    if could_be_ids and all_split and not any(re.match(r"0\d", pair[2]) for pair in pairs):
        raise ValueError(
            f"{pairs[0][0]!r} may be one number or two; give --decimal comma or --decimal point"
        )
    return True


def _delimiter(lines: list[str], decimal: str | None) -> str:
    """The separator, judged on the lines that hold numbers. A space stands for any blanks."""
    unquoted = [re.sub(r'"[^"]*"', "0", line).strip() for line in lines]
    numeric = [line for line in unquoted if re.search(r"(^|[\s,;|])[+-]?[.,]?\d", line)]
    last = numeric[-5:]
    marks = (mark for mark in "\t;|," if last and 2 * sum(mark in x for x in last) >= len(last))
    if (mark := next(marks, "")) not in ("", ","):
        return mark
    if mark or any("," in line and _COMMA_NUMBER.fullmatch(line) for line in numeric):
        filled = [line.strip() for line in lines if line.strip(", \t")]
        return " " if _has_decimal_commas(filled, decimal) else ","
    return "\t" if all("\t" in line for line in lines[-2:]) else " "


def split(text: str, decimal: str | None = None) -> Sheet:
    """The rows of cells, without blank rows and comments."""
    lines = text.split("\n")
    if declared := re.fullmatch(r'"?sep=(.)"?\s*', lines[0], re.I):
        lines[0] = ""
    comments = {i: line[m.end() :] for i, line in enumerate(lines) if (m := _COMMENT.match(line))}
    for i in comments:
        lines[i] = ""
    delimiter = declared[1] if declared else _delimiter([x for x in lines if x.strip()], decimal)
    if delimiter == " ":
        lines = [" ".join(line.split()) for line in lines]
        if sum(_NUMBER.fullmatch(line) is not None for line in lines) > 1:
            delimiter = "\t"  # One column, so a line with blanks in it stays one cell.
    titles = (i for i, line in enumerate(lines) if re.match(r'"?[^\W\d]', line))
    last_title = max((i for i in titles if not is_missing(lines[i])), default=-1)
    if last_title >= 0 and not _HEADER.fullmatch(lines[last_title].strip('" ')):
        last_title += 1  # A title, unlike a header, may have a blank row under it.

    rows = []
    reader = csv.reader(io.StringIO("\n".join(lines)), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            index = reader.line_num - 1
            if len(cells) > MAX_LINES:
                raise csv.Error(f"it has over {MAX_LINES:,} cells")
            if lines[index].strip() == '""' and index > last_title:
                cells = ["NaN"]  # A lone missing value, as pandas writes one
            row = Row(index + 1, [cell.strip().strip("'") for cell in cells])
            if any(row.cells):
                rows.append(row)
    except csv.Error as error:
        raise ValueError(f"line {reader.line_num} cannot be read as a table ({error})") from None

    above = [words for i, words in comments.items() if rows and i < rows[0].line and words.strip()]
    words = above[-1].strip() if above else ""
    marked = delimiter != " " and delimiter in words
    names = words.split(delimiter) if marked else re.split(r"[,;]\s*|\s+(?![\s(\[])", words)
    return Sheet(rows, [name.strip(' "') for name in names])
