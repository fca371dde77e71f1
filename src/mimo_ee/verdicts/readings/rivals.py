"""The claims, judged again under rival readings of the paper, alone and in combination."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product

import pandas as pd

from mimo_ee import _checks as check
from mimo_ee._audience import counted
from mimo_ee.verdicts.evidence import Evidence
from mimo_ee.verdicts.scorecard import scorecard

Changes = Mapping[str, object]
Choice = Sequence[str]
"""The names of the rivals to our reading of one question. At most one of them applies."""


def title(names: Iterable[str]) -> str:
    """What a table calls a combination of rivals."""
    return " + ".join(names) or "Ours"


def combinations(*choices: Choice) -> list[tuple[str, ...]]:
    """Every way to take our reading, or one of its rivals, in each choice.

    >>> [title(names) for names in combinations(["A"], ["B", "C"])]
    ['Ours', 'B', 'C', 'A', 'A + B', 'A + C']
    """
    options = ([None, *choice] for choice in choices)
    return [tuple(name for name in names if name) for names in product(*options)]


@dataclass(frozen=True)
class Readings:
    """Some rival readings, and the drops that they are judged on.

    Attributes:
        rivals: What each one changes: anything that `Evidence.reading` takes, `same_power`, and
            `theirs`, which is the baseline's `amplifier`.
        slow_realizations: The most drops for a rival that needs runs of its own.
        setting: Constants of the model, and settings of a search, that all the readings share.
    """

    rivals: Mapping[str, Changes]
    realizations: int
    seed: int
    slow_realizations: int = 500
    setting: Changes = field(default_factory=dict)

    def evidence(self, *names: str) -> Evidence:
        """The experiments under the named rivals at once. With no name, under our reading."""
        changed: dict[str, object] = {}
        for name in names:
            check.known(name, self.rivals, "reading")
            changed |= self.rivals[name]
        drops = self.realizations
        if set(changed) - {"returns"}:  # Our own runs already record their last sample.
            drops = min(drops, check.integer("slow_realizations", self.slow_realizations, 1))
        theirs = str(changed.pop("theirs", "time_shared"))
        power = str(changed.pop("same_power", "per_user"))
        reading = {**self.setting, **changed}
        return Evidence(drops, self.seed, reading, theirs, power, self.slow_realizations)

    def judge(self, claims: Iterable[int], *names: str) -> pd.DataFrame:
        """The scorecard of some claims under the named rivals, with a column `reading`."""
        card = scorecard(self.evidence(*names), claims, follow_ups=False)
        return card.assign(reading=title(names))

    def crossed(self, choices: Mapping[Collection[int], Sequence[Choice]]) -> pd.DataFrame:
        """Judge each group of claims under every combination of its choices, none of them twice."""
        plan: dict[tuple[str, ...], set[int]] = {}
        for claims, theirs in choices.items():
            for names in combinations(*theirs):
                plan.setdefault(names, set()).update(claims)
        in_turn = counted(plan, "reading")
        return pd.concat(self.judge(sorted(plan[names]), *names) for names in in_turn)
