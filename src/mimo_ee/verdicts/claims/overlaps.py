"""The claims that say which curves lie on top of each other. Each has two criteria."""

import math
from dataclasses import replace
from itertools import product

from mimo_ee.study.statistics import Estimate, difference
from mimo_ee.verdicts.checks import HOLDS, Check
from mimo_ee.verdicts.claims.registry import Checks, claim
from mimo_ee.verdicts.claims.ruler import EACH_POINT, Plot, Ruler
from mimo_ee.verdicts.evidence import CSI, Evidence


def _cost(plot: Plot, label: str, csi: str, snr_db: float, limit: int) -> Check:
    scale = "the plot's height" if plot.ruler.of_height else "the EE"
    return Check(
        f"{label}, {csi} CSI, {snr_db:g} dB",
        plot.cost(csi, snr_db, limit),
        "%",
        at_most=plot.ruler.tolerance,
        words=f"A limit of {limit} chains costs {{}} of {scale} at {snr_db:g} dB",
    )


def _aim(ruler: Ruler) -> str:
    scale = "the plot's height" if ruler.of_height else "the EE"
    return f"To lose under {ruler.tolerance:g}% of {scale}"


def _needed(perfect: Estimate, imperfect: Estimate) -> str:
    if perfect.value == imperfect.value:
        return f"both need {perfect.value:g} chains"
    return f"known channels need {perfect.value:g} chains, and estimated ones {imperfect.value:g}"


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
    "Extra chains stop helping, later at high SNR",
    "EE levels off as chains are added, and does so later at higher SNR.",
    "RF 55 is within 1% of RF 60, and the limit that gives 99% is larger at 30 dB than at 0 dB.",
    "RF 55 is within 1% of the plot's height of RF 60, and the smallest limit that comes so close "
    "is larger at 30 dB than at 0 dB.",
)
def _saturation(evidence: Evidence, ruler: Ruler = EACH_POINT) -> Checks:
    for csi in CSI:
        plot = Plot(evidence.by_rf, [csi], ruler)
        high, low = plot.threshold(csi, 30), plot.threshold(csi, 0)
        words = f"{_aim(ruler)}, {csi} CSI needs {low.value:g} chains at 0 dB, "
        words += f"and {high.value:g} chains at 30 dB"
        for snr_db in plot.runs.numbers("snr_db"):
            level = _cost(plot, "cost of RF 55", csi, snr_db, 55)
            yield replace(level, words=words) if level.status == HOLDS else level
        label = f"chains needed at 30 dB minus at 0 dB, {csi} CSI"
        yield Check(label, difference(high, low), " chains", at_least=5, words=words)


@claim(
    14,
    "fig09_rf_chains",
    "Estimated channels level off at the same count",
    "It levels off at the same limit under both kinds of CSI.",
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
    "Estimated channels need fewer RF chains",
    "Imperfect CSI needs fewer RF chains than perfect CSI to match no limit.",
    "The smallest limit of Figs 6 and 7 that is within 1% of no limit at every SNR is smaller "
    "with imperfect CSI.",
    "The smallest limit of Figs 6 and 7 that is within 1% of the plot's height of no limit, at "
    "every SNR, is smaller with imperfect CSI.",
)
def _fewer_chains(evidence: Evidence, ruler: Ruler = EACH_POINT) -> Checks:
    needed = [Plot(evidence.by_snr, [csi], ruler).enough_everywhere(csi) for csi in CSI]
    words = f"{_aim(ruler)} at every SNR, {_needed(*needed)}"
    yield Check(
        "needed with perfect minus imperfect", difference(*needed), " chains", 1, words=words
    )
