"""The claims that say which curves lie on top of each other. Each is judged on our axes too."""

import math
from bisect import bisect_left
from dataclasses import replace
from functools import cache
from itertools import product

from mimo_ee.study.statistics import Estimate, difference, shortfall_percent
from mimo_ee.verdicts.checks import HOLDS, Check
from mimo_ee.verdicts.claims.registry import Checks, claim, follow_up
from mimo_ee.verdicts.claims.ruler import EACH_POINT, Plot, Ruler
from mimo_ee.verdicts.evidence import CSI, RF_LIMITS, SNR_DB, Evidence


def _scale(ruler: Ruler) -> str:
    return "the plot's height" if ruler.of_height else "the EE"


def _cost(plot: Plot, label: str, csi: str, snr_db: float, limit: int) -> Check:
    return Check(
        f"{label}, {csi} CSI, {snr_db:g} dB",
        plot.cost(csi, snr_db, limit),
        "%",
        at_most=plot.ruler.tolerance,
        words=f"At {snr_db:g} dB with {csi} CSI, a limit of {limit} RF chains costs {{}} of "
        + _scale(plot.ruler),
    )


def _aim(ruler: Ruler) -> str:
    return f"To lose under {ruler.tolerance:g}% of {_scale(ruler)}"


def _needed(perfect: Estimate, imperfect: Estimate) -> str:
    if perfect.value == imperfect.value:
        return f"both kinds of CSI need {perfect.value:g} RF chains"
    return f"perfect CSI needs {perfect.value:g} RF chains, and imperfect CSI {imperfect.value:g}"


@claim(
    8,
    "fig06_snr",
    "RF limits hardly matter at low SNR",
    "An RF limit makes almost no difference at low SNR.",
    "At −10 and 0 dB, RF 15 costs under 2% of the plot's height, and under 5% of the EE.",
    "At −10 and 0 dB, RF 15 costs under 1% of the plot's height.",
)
def _low_snr(evidence: Evidence, ruler: Ruler | None = None) -> Checks:
    both = {"cost on the plot": Ruler(2, of_height=True), "cost in EE": Ruler(5)}
    rulers = {"cost of RF 15": ruler} if ruler else both
    for csi, snr_db, label in product(CSI, (-10, 0), rulers):
        yield _cost(Plot(evidence.by_snr, [csi], rulers[label]), label, csi, snr_db, 15)


@follow_up(8, "The criterion on our axes, if the SNR axis ends at 40 dB and not at 50.")
def _low_snr_on_a_shorter_axis(evidence: Evidence) -> Checks:
    words = "If our SNR axis ended at 40 dB, a limit of 15 RF chains would cost {} of the plot's "
    words += "height, where we allow 1%"
    for check in _low_snr(evidence, Ruler(of_height=True, axis_end_db=40)):
        yield replace(check, words=words)


@claim(
    12,
    "fig06_snr",
    "35 to 45 RF chains are enough",
    "RF 45 is as good as no limit with perfect CSI, and RF 35 with imperfect CSI.",
    "Each is within 1% of no limit at every SNR.",
    "Each is within 1% of the plot's height of no limit, at every SNR.",
)
def _enough_chains(evidence: Evidence, ruler: Ruler = EACH_POINT) -> Checks:
    for csi, limit in zip(CSI, (45, 35), strict=True):
        plot = Plot(evidence.by_snr, [csi], ruler)
        for snr_db in plot.runs.numbers("snr_db"):
            yield _cost(plot, f"cost of RF {limit}", csi, snr_db, limit)


@claim(
    13,
    "fig09_rf_chains",
    "EE saturates in RF chains, later at high SNR",
    "EE saturates as RF chains are added, and does so later at higher SNR.",
    "RF 55 is within 1% of RF 60, and the limit that gives 99% is larger at 30 dB than at 0 dB.",
    "RF 55 is within 1% of the plot's height of RF 60, and the smallest limit that comes so close "
    "is larger at 30 dB than at 0 dB.",
)
def _saturation(evidence: Evidence, ruler: Ruler = EACH_POINT) -> Checks:
    for csi in CSI:
        plot = Plot(evidence.by_rf, [csi], ruler)
        high, low = plot.threshold(csi, 30), plot.threshold(csi, 0)
        words = f"{_aim(ruler)}, {csi} CSI needs {low.value:g} RF chains at 0 dB "
        words += f"and {high.value:g} at 30 dB"
        for snr_db in plot.runs.numbers("snr_db"):
            level = _cost(plot, "cost of RF 55", csi, snr_db, 55)
            yield replace(level, words=words) if level.status == HOLDS else level
        label = f"chains needed at 30 dB minus at 0 dB, {csi} CSI"
        yield Check(label, difference(high, low), " chains", at_least=5, words=words)


@claim(
    14,
    "fig09_rf_chains",
    "The saturation point does not depend on CSI",
    "EE saturates at the same number of RF chains with perfect and with imperfect CSI.",
    "The limit that gives 99% is the same, on a grid of 5, at each SNR.",
    "The smallest limit within 1% of Fig. 11's height of RF 60 is the same, on a grid of 5, at "
    "each SNR.",
)
def _same_threshold(evidence: Evidence, ruler: Ruler = EACH_POINT) -> Checks:
    plot = Plot(evidence.by_rf, CSI, ruler)
    for snr_db in plot.runs.numbers("snr_db"):
        perfect, imperfect = (plot.threshold(csi, snr_db) for csi in CSI)
        shift = difference(perfect, imperfect)
        if perfect.value == imperfect.value == plot.limits[-1]:  # Neither has levelled off.
            shift = Estimate(0, -math.inf, math.inf)
        words = f"{_aim(ruler)} at {snr_db:g} dB, {_needed(perfect, imperfect)}"
        yield Check(f"perfect minus imperfect, {snr_db:g} dB", shift, " chains", 0, 0, words)


@claim(
    18,
    "fig06_snr",
    "Imperfect CSI needs fewer RF chains",
    "Imperfect CSI needs fewer RF chains than perfect CSI to match no limit.",
    "The smallest limit of Figs 6 and 7 that is within 1% of no limit at every SNR is smaller "
    "with imperfect CSI.",
    "The smallest limit of Figs 6 and 7 that is within 1% of the plot's height of no limit, at "
    "every SNR, is smaller with imperfect CSI.",
)
def _fewer_chains(evidence: Evidence, ruler: Ruler = EACH_POINT) -> Checks:
    needed = [Plot(evidence.by_snr, [csi], ruler).enough_everywhere(csi) for csi in CSI]
    yield _fewer(needed, f"{_aim(ruler)} at every SNR, on our coarse grid of limits")


def _fewer(needed: list[Estimate], aim: str) -> Check:
    label, words = "needed with perfect minus imperfect", f"{aim}, {_needed(*needed)}"
    return Check(label, difference(*needed), " chains", 1, words=words)


def _least_limit(evidence: Evidence, csi: str, snr_db: float) -> Estimate:
    """The least limit that costs under 1%. A chain never lowers the optimum, so we can bisect."""
    most = RF_LIMITS[-1]
    free = evidence.optimum(csi, snr_db, most)

    @cache
    def enough(limit: int) -> list[bool]:
        cost = shortfall_percent(evidence.optimum(csi, snr_db, limit), free)
        return [end <= EACH_POINT.tolerance for end in cost]

    def least(end: int) -> int:
        return bisect_left(range(most), True, lo=2, key=lambda limit: enough(limit)[end])

    return Estimate(*map(least, range(len(Estimate._fields))))


@follow_up(
    18,
    "The same in steps of one RF chain, with the exact solver, at −10 dB, where a limit costs most "
    "at the paper's setting.",
)
def _fewer_chains_one_by_one(evidence: Evidence) -> Checks:
    needed = [_least_limit(evidence, csi, SNR_DB[0]) for csi in CSI]
    yield _fewer(needed, f"In steps of one chain, at {SNR_DB[0]} dB")
