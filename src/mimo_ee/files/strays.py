"""Rows and columns that were read as data, but may be a summary or no reading at all."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mimo_ee._types import Complexes, Floats
from mimo_ee.files.labels import in_series
from mimo_ee.files.text import is_missing
from mimo_ee.files.variables import listed, ranges

LEAST_LOSS_DB = 30
"""Free space loses more than this in the first metre, from 1 GHz up."""
_GAP_DB = 40
_FLOOR_DB = -400
_TOTAL = re.compile(r"((grand )?total|sum|mean|average):*", re.I)


def _sums_up(row: Floats | Complexes, others: Floats | Complexes) -> bool:
    """Whether a row is the sum or the mean of others that differ, to three digits."""
    if len(others) < 2 or (others == others[0]).all():
        return False
    with np.errstate(all="ignore"):
        errors = [np.abs(row - whole).sum() for whole in (others.sum(0), others.mean(0))]
        return bool(min(errors) < 1e-3 * np.abs(row).sum())


class Places(NamedTuple):
    """Each entry's "line" or "column" from 1 or, in an array, its "user" from 0."""

    kind: str
    numbers: Sequence[int]

    def advice(self, entries: Sequence[int]) -> tuple[str, str]:
        """Where these entries are, and how to leave them out."""
        numbers = [self.numbers[i] for i in entries]
        flag = f"--skip-rows {','.join(ranges(numbers))}" if self.kind == "line" else "--pick"
        return (
            f"{self.kind}{'s' * (len(numbers) > 1)} {listed(ranges(numbers))}",
            f"leave it out with {flag} or keep it with --keep-all",
        )


def summaries(values: Floats | Complexes, labels: Sequence[str], places: Places) -> list[str]:
    """A note on the entries that seem to be summaries. Two signs together are an error.

    One sign is the label: "Total", or any word among numbered labels. The other is a value that
    sums up the others.
    """
    series = in_series(labels)
    is_numbered = 2 * sum(series) >= len(labels)
    words = [
        i
        for i, label in enumerate(labels)
        if _TOTAL.fullmatch(label)
        or (is_numbered and not (series[i] or is_missing(label) or re.search(r"\d", label)))
    ]
    last = [len(labels) - 1] * (len(labels) > 3 and not series[-1] and not words)
    others = np.delete(values, words + last, axis=0)
    sums = [i for i in words + last if _sums_up(values[i], others)]
    if not (doubted := words or sums):
        return []
    where, how = places.advice(doubted)
    if words and sums:
        raise ValueError(f"{where}: {labels[sums[0]]!r} is a summary of the others; {how}")
    sign = f"the label {labels[words[0]]!r} is unlike" if words else "it is the sum or the mean of"
    return [f"{where}: {sign} the others, but it was read as data; {how}"]


def apart(levels_db: Floats, places: Places, first_is_known: bool = False) -> list[str]:
    """A note on levels that no radio path gives: strong and far above the rest, or next to none."""
    is_finite = np.isfinite(levels_db)
    upper = np.sort(levels_db[is_finite])[(is_finite.sum() - 1) // 2 :]
    above_gap = levels_db >= upper[1:][np.diff(upper) > _GAP_DB].min(initial=np.inf)
    is_strong = above_gap & (levels_db > -LEAST_LOSS_DB)
    is_strong[0] &= not first_is_known
    if not (odd := np.flatnonzero(is_finite & (is_strong | (levels_db < _FLOOR_DB))).tolist()):
        return []
    where, how = places.advice(odd)
    return [
        f"{where}: the value is far from the others, but was read as data; "
        f"if it is a label or means no reading, {how}"
    ]
