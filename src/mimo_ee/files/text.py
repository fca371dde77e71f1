"""Split a text file into cells, however a spreadsheet or a person saved it."""

import csv
import io
import json
import re
import unicodedata
from collections.abc import Container, Sequence
from itertools import islice
from typing import NamedTuple

MAX_LINES = 2**20
"""The most rows, and the most columns."""
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eEdD][+-]?\d+)?")
_TYPO = re.compile(
    r"(\S+ (?=[+-]?\d+[.,]\d))?\(?[+-]?[.,]?\d(((?![a-z]{2})\S)*(dBm?)?|[\d\s.,e+-]*)", re.I
)
_BRACKETED = re.compile(rf'(?<![^\s,;|"])(?<![^\W\d] )\((?![+-])({_NUMBER.pattern})\)(?![^\s,;|"])')
_COMMA_NUMBER = re.compile(r"([+-]?\d+)(?:,(\d+))?([eE][+-]?\d+)?")
_IMAGINARY = re.compile(r"\d\.? ?\*?[ijIJ]\)?$")
_INFINITE = re.compile(r"[+-]?(inf(inity)?|∞)", re.I)
_COMMENT = re.compile(r"\s*(%|//|#(?![,;\t]|[A-Z/0]+[!?]|N/[AV]))+")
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
    """The rows that are not blank, the comments, and a worksheet's name."""

    rows: list[Row]
    comments: Sequence[Row] = ()
    name: str = ""
    is_array: bool = False


def number(cell: str) -> float | None:
    if _INFINITE.fullmatch(cell):
        return float("-inf" if cell.startswith("-") else "inf")
    if not _NUMBER.fullmatch(cell):
        return None
    return float(cell.replace(",", ".").lower().replace("d", "e"))


def has_imaginary(cells: Sequence[str]) -> bool:
    return any(map(_IMAGINARY.search, cells))


def is_missing(cell: str) -> bool:
    return _MISSING.fullmatch(cell) is not None


def is_value(cell: str) -> bool:
    """A number, or what stands where one was meant: a mark for a missing value, or a typo.

    >>> [is_value(cell) for cell in ("-80", "N/A", "-8O", "-80dBm", "3GPP_UMa", "28GHz")]
    [True, True, True, True, False, False]
    """
    return bool(cell and (_TYPO.fullmatch(cell) or is_missing(cell) or number(cell)))


def signed(text: str) -> str:
    """Text with a minus sign for an accountant's brackets.

    >>> signed("loss (3.5),(0.39),(1+2j)")
    'loss (3.5),-0.39,(1+2j)'
    """
    return _BRACKETED.sub(r"-\1", text)


def without_words(cells: list[str]) -> list[str]:
    """The cells with each word, such as "NP" or "<-140", made missing. A typo has digits."""
    return ["NaN" if re.fullmatch(r"<.*|\D+", c) and not is_value(c) else c for c in cells]


def no_number(line: int, column: int, cell: str) -> ValueError:
    advice = "if it means missing, give --drop-missing; " * (without_words([cell]) != [cell])
    return ValueError(
        f"line {line}, column {column}: {cell!r} is not a number; {advice}"
        f"if that line holds no data, give --skip-rows {line}, or --header {line} for names"
    )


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


def lines_with_digits(text: str, enough: int) -> int:
    """How many there are outside the comments, counted no further than `enough`."""
    lines = (x for x in io.StringIO(text) if re.search(r"\d", x) and not _COMMENT.match(x))
    return len([*islice(lines, enough)])


def numbers_in(line: str, enough: int) -> int:
    """At least so many are in a line that is no comment, counted no further than `enough`."""
    return 0 if _COMMENT.match(line) else len([*islice(_NUMBER.finditer(line), enough)])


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


def _comment(line: int, words: str, delimiter: str) -> Row:
    """A comment as a row of names, which it is in `numpy.savetxt`'s files."""
    marked = delimiter != " " and delimiter in words
    names = words.split(delimiter) if marked else re.split(r"[,;]\s*|\s+(?![\s(\[])", words)
    return Row(line, [name.strip(' "') for name in names])


def split(text: str, decimal: str | None = None, unread: Container[int] = ()) -> Sheet:
    """The rows of cells. The lines in `unread` are taken as comments."""
    lines = signed(text).split("\n")
    if declared := re.fullmatch(r'"?sep=(.)"?\s*', lines[0], re.I):
        lines[0] = ""
    comments = {}
    for i, line in enumerate(lines):
        mark = _COMMENT.match(line)
        if mark or i + 1 in unread:
            comments[i + 1], lines[i] = line[mark.end() if mark else 0 :].strip(), ""
    delimiter = declared[1] if declared else _delimiter([x for x in lines if x.strip()], decimal)
    if delimiter == " ":
        lines = [" ".join(line.split()) for line in lines]
        if sum(_NUMBER.fullmatch(line) is not None for line in lines) > 1:
            delimiter = "\t"  # One column, so a line with blanks in it stays one cell.
    titles = (i for i, line in enumerate(lines) if re.match(r'"?[^\W\d]', line))
    last_title = max((i for i in titles if not is_missing(lines[i])), default=-1)
    if last_title >= 0 and len(lines[last_title].split()) > 3:
        last_title += 1  # Four words are a title, which may have a blank row under it.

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
    return Sheet(
        rows, [_comment(line, words, delimiter) for line, words in comments.items() if words]
    )
