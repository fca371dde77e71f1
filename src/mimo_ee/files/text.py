"""Split a text file into cells, however a spreadsheet or a person saved it."""

import codecs
import csv
import io
import re
import unicodedata
from typing import NamedTuple

_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eEdD][+-]?\d+)?")
_NUMBER_LIKE = re.compile(r"[+-]?[.,]?\d(\S*|[\d\s.,eE+-]*)|\S+ [+-]?\d+[.,]\d\S*")
_COMMA_NUMBER = re.compile(r"([+-]?\d+)(?:,(\d+))?([eE][+-]?\d+)?")
_MISSING = re.compile(r"[+-]?(nan|inf(inity)?)|n/?a|null|none|#[a-z/0]+[!?]|#n/[av]|-+|\?", re.I)
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class Entry(NamedTuple):
    """A cell's text, and its line and column counted from 1."""

    text: str
    line: int
    column: int

    @property
    def number(self) -> float | None:
        if not _NUMBER.fullmatch(self.text):
            return None
        return float(self.text.replace(",", ".").lower().replace("d", "e"))

    @property
    def is_value(self) -> bool:
        """A number, or what stands where one was meant: a missing-value mark or a typo."""
        return bool(_MISSING.fullmatch(self.text) or _NUMBER_LIKE.fullmatch(self.text))


def decode(content: bytes) -> str:
    """Text with plain line ends, spaces, digits and minus signs."""
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), "utf-8")
    if encoding == "utf-8" and content.count(0) > len(content) // 4:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:  # A legacy code page can garble only labels: digits are ASCII.
        text = content.decode("cp1252", errors="replace")
    if re.search(r"[\x00-\x08]", text):
        raise ValueError("it is not text; save it as CSV or .npy")
    text = re.sub("[\ufeff\u200b\x1a]", "", re.sub("[−–]", "-", text))
    return "\n".join(unicodedata.normalize("NFKC", text).splitlines())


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
    for mark in "\t;|,":
        if 2 * sum(mark in line for line in numeric[-5:]) >= max(len(numeric[-5:]), 1) or (
            mark == ","
            and numeric
            and any(_COMMA_NUMBER.fullmatch(x) and mark in x for x in numeric)
        ):
            break
    else:
        return "\t" if all("\t" in line for line in lines[-2:]) else " "
    plain = [line.strip() for line in lines if line.strip(", \t")]
    return " " if mark == "," and _has_decimal_commas(plain, decimal) else mark


def split(content: bytes, decimal: str | None = None) -> list[list[Entry]]:
    """The rows of cells, without blank rows and comments."""
    lines = decode(content).split("\n")
    declared = re.fullmatch(r'"?sep=(.)"?\s*', lines[0], re.I)
    for i, line in enumerate(lines):
        comment = re.match(r"\s*(#|%|//)", line) and not re.match(
            r"\s*#([,;\t]|[A-Z/0]+[!?]|N/[AV])", line
        )
        lines[i] = "" if comment or (declared and i == 0) else line
    delimiter = declared[1] if declared else _delimiter([x for x in lines if x.strip()], decimal)
    if delimiter == " ":
        lines = [" ".join(line.split()) for line in lines]
        if sum(_NUMBER.fullmatch(line) is not None for line in lines) > 1:
            delimiter = "\t"  # One column, so a line with blanks in it stays one cell.

    def titles_follow(line_number: int) -> bool:
        return any(re.match(r'"?[^\W\d]', line) for line in lines[line_number:])

    rows = []
    reader = csv.reader(io.StringIO("\n".join(lines)), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            line_number = reader.line_num
            if lines[line_number - 1].strip() == '""' and not titles_follow(line_number):
                cells = ["NaN"]  # How a lone missing value is written
            row = [
                Entry(text.strip().strip("'"), line_number, j) for j, text in enumerate(cells, 1)
            ]
            if any(entry.text for entry in row):
                rows.append(row)
    except csv.Error as error:
        raise ValueError(f"line {reader.line_num} cannot be read as a table ({error})") from None
    return rows
