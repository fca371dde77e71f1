"""What a claim is, and the decorator that lists one."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from mimo_ee.verdicts.checks import Check

Checks = Iterator[Check]
POSITIVE = 1e-9
"""The lower limit that stands for "above zero"."""


class Claim(NamedTuple):
    """`short` is the statement in a few plain words, and `notebook` the page that explains it.

    `checks` takes the evidence. A claim that says how a plot looks has a second criterion,
    `as_plotted`, for which `checks` is also given a ruler.
    """

    statement: str
    criterion: str
    notebook: str
    checks: Callable[..., Checks]
    short: str
    as_plotted: str


REGISTERED: dict[int, Claim] = {}


def claim(
    number: int, notebook: str, short: str, statement: str, criterion: str, as_plotted: str = ""
) -> Callable[[Callable[..., Checks]], None]:
    def register(checks: Callable[..., Checks]) -> None:
        REGISTERED[number] = Claim(statement, criterion, notebook, checks, short, as_plotted)

    return register
