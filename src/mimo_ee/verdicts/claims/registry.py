"""What a claim is, and the decorators that list one."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from mimo_ee.verdicts.checks import Check

Checks = Iterator[Check]
Judge = Callable[..., Checks]
POSITIVE = 1e-9
"""The lower limit that stands for "above zero"."""


class Claim(NamedTuple):
    """`short` is the statement in a few words, and `notebook` the page that has its evidence.

    `checks` takes the evidence, and applies the first criterion, which gives the verdict. A claim
    that says how a plot looks is also judged on our axes, by the criterion `as_plotted`, for which
    `checks` is given a ruler too.
    """

    statement: str
    criterion: str
    notebook: str
    checks: Judge
    short: str
    as_plotted: str


class FollowUp(NamedTuple):
    """A test that we chose after the results. It stands beside a verdict, and never changes it."""

    criterion: str
    checks: Judge


REGISTERED: dict[int, Claim] = {}
FOLLOW_UPS: dict[int, FollowUp] = {}


def claim(
    number: int, notebook: str, short: str, statement: str, criterion: str, as_plotted: str = ""
) -> Callable[[Judge], Judge]:
    def register(checks: Judge) -> Judge:
        REGISTERED[number] = Claim(statement, criterion, notebook, checks, short, as_plotted)
        return checks

    return register


def follow_up(number: int, criterion: str) -> Callable[[Judge], Judge]:
    def register(checks: Judge) -> Judge:
        FOLLOW_UPS[number] = FollowUp(criterion, checks)
        return checks

    return register
