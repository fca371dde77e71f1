"""Refuse a table that has far more rows than can be used, before the slow work on its cells."""

from mimo_ee import _checks as check
from mimo_ee.files import text
from mimo_ee.files.rows import Stated
from mimo_ee.files.text import Sheet
from mimo_ee.files.variables import Variable

_FAR_MORE = 4 * check.MAX_SIZE
"""It leaves room for titles. A shorter table is read quickly, and its users are counted exactly."""


def most_rows(flags: Stated) -> int:
    """Beyond this, too many are left after those that the flags leave out."""
    return _FAR_MORE + len(flags.skipped) + (flags.header or 0)


def _too_many(what: str, kind: str, axis: str) -> ValueError:
    return ValueError(
        f"it has over {what}, and the limit is {check.MAX_SIZE:,} {kind}; "
        f"take a part, as with --pick {axis}=0:{check.MAX_SIZE}"
    )


def check_rows(contents: Variable | Sheet | str, most: int | None, kind: str, axis: str) -> None:
    """Refuse over `most` rows, unless that is None. They are `kind`, and `axis` in `--pick`."""
    if most is None:
        return
    if isinstance(contents, Variable):
        count = next((size for size in contents.shape if size > 1), 1)
    elif isinstance(contents, Sheet):
        count = len(contents.rows)
    else:
        count = text.lines_with_digits(contents, most + 1)
    if count > most:
        raise _too_many(f"{most:,} rows", kind, axis)


def check_across(content: str, most: int | None) -> None:
    """The same for users who run across the last line of a text."""
    if most is not None and text.numbers_in(content.rstrip().rpartition("\n")[2], most + 1) > most:
        raise _too_many(f"{most:,} values in a row", "users", "user")
