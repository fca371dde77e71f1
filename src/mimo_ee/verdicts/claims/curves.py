"""The claims about the shape of the curves of EE against SNR, in Figs 6–8."""

from dataclasses import replace
from itertools import pairwise, product

from mimo_ee._types import Floats
from mimo_ee.report.prose import supported
from mimo_ee.study.statistics import mean, ratio, shortfall_percent
from mimo_ee.verdicts.checks import HOLDS, Check
from mimo_ee.verdicts.claims.registry import POSITIVE, Checks, claim, follow_up
from mimo_ee.verdicts.evidence import CSI, Evidence


def _rise(evidence: Evidence, csi: str, rf: float, start: int, end: int) -> Floats:
    low, high = (evidence.by_snr.get(csi=csi, rf_chains=rf, snr_db=snr) for snr in (start, end))
    return high - low


def _bends(evidence: Evidence, middle: int) -> Checks:
    """How much each curve's slope changes from the 10 dB below an SNR to the 10 dB above it."""
    steps = (middle, middle + 10), (middle - 10, middle)
    words = f"Between {middle - 10}–{middle} dB and {middle}–{middle + 10} dB, "
    words += "a curve's slope changes by up to {}"
    for csi, rf in product(CSI, evidence.by_snr.numbers("rf_chains")):
        bend = ratio(*(_rise(evidence, csi, rf, *step) for step in steps)).scaled(100, -100)
        yield Check(f"change of slope, {csi} CSI, RF {rf}", bend, "%", -10, 10, words)


def _flattening(evidence: Evidence, start: int, end: int) -> Checks:
    for csi, (tight, loose) in product(CSI, pairwise((15, 25, 60))):
        rises = (_rise(evidence, csi, rf, start, end) for rf in (tight, loose))
        yield Check(
            f"slope lost from RF {loose} to {tight}, {csi} CSI",
            shortfall_percent(*rises),
            "%",
            at_least=POSITIVE,
            words=f"From {start} to {end} dB, the slope is {{}} lower with {tight} RF chains "
            f"than with {loose}",
        )


def _straight_and_ordered(evidence: Evidence, start: int, end: int) -> Checks:
    flattening = list(_flattening(evidence, start, end))
    ordered = all(check.status == HOLDS for check in flattening)
    for bend in _bends(evidence, start + 10):
        both = f"From {start} dB, tighter RF limits lower the slope. {bend.words}"
        yield replace(bend, words=both) if ordered else bend
    yield from flattening


@claim(
    9,
    "fig06_snr",
    "Curves straighten, and RF limits flatten them",
    "At high SNR the curves of EE approach straight lines. Above 20 dB, tighter RF limits lower "
    "their slope.",
    "Each slope changes by under 10% between 30–40 and 40–50 dB, and from 30 to 50 dB it "
    "grows from RF 15 to RF 25 to no limit.",
)
def _slopes(evidence: Evidence) -> Checks:
    return _straight_and_ordered(evidence, 30, 50)


@follow_up(
    9,
    "The same from the paper's 20 dB: the change is between 20–30 and 30–40 dB, and the slopes "
    "that we compare are those from 20 to 30 dB.",
)
def _slopes_from_20_db(evidence: Evidence) -> Checks:
    return _straight_and_ordered(evidence, 20, 30)


@claim(
    10,
    "fig06_snr",
    "EE keeps rising with SNR",
    "EE never stops rising with SNR.",
    "Every 10 dB step from −10 to 50 dB raises every curve of Figs 6 and 7.",
)
def _rising(evidence: Evidence) -> Checks:
    runs = evidence.by_snr
    for csi, rf in product(CSI, runs.axis("rf_chains")):
        curve = [runs.get(csi=csi, rf_chains=rf, snr_db=snr_db) for snr_db in runs.axis("snr_db")]
        least = min(mean((after - before) / 1e6) for before, after in pairwise(curve))
        words = "From −10 to 50 dB, every 10 dB adds at least {}"
        yield Check(f"least step, {csi} CSI, RF {rf}", least, " Mbit/J", POSITIVE, words=words)


@claim(
    11,
    "fig06_snr",
    "Imperfect CSI costs under 10% of the EE",
    "Imperfect CSI loses less than 10% of the EE.",
    "The loss is under 10% at every SNR, with RF 15 and with no limit.",
)
def _csi_loss(evidence: Evidence) -> Checks:
    runs, levels = evidence.by_snr, evidence.by_snr.numbers("snr_db")
    for rf in (15, 60):
        pairs = ([runs.get(csi=csi, rf_chains=rf, snr_db=snr) for csi in CSI] for snr in levels)
        losses = [shortfall_percent(imperfect, perfect) for perfect, imperfect in pairs]
        last = f"and {supported(*losses[-1], limits=[10])}% at {levels[-1]:g} dB"
        for snr_db, loss in zip(levels, losses, strict=True):
            words = f"With {rf} RF chains it costs {{}} at {snr_db:g} dB, {last}"
            yield Check(f"loss at RF {rf}, {snr_db:g} dB", loss, "%", at_most=10, words=words)
