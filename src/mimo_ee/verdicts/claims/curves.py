"""The claims about the shape of the curves of EE against SNR, in Figs 6–8."""

from itertools import pairwise, product

from mimo_ee._types import Floats
from mimo_ee.report.prose import supported
from mimo_ee.study.statistics import mean, ratio, shortfall_percent
from mimo_ee.verdicts.checks import Check
from mimo_ee.verdicts.claims.registry import POSITIVE, Checks, claim
from mimo_ee.verdicts.evidence import CSI, Evidence


@claim(
    9,
    "fig06_snr",
    "Curves become lines, flatter with fewer chains",
    "At high SNR the curves become lines, flatter under tighter limits.",
    "Each slope changes by under 10% between 30–40 and 40–50 dB, and from 30 to 50 dB it "
    "grows from RF 15 to RF 25 to no limit.",
)
def _slopes(evidence: Evidence) -> Checks:
    def rise(csi: str, rf: float, start: int, end: int) -> Floats:
        low, high = (evidence.by_snr.get(csi=csi, rf_chains=rf, snr_db=snr) for snr in (start, end))
        return high - low

    for csi in CSI:
        for rf in evidence.by_snr.numbers("rf_chains"):
            bend = ratio(rise(csi, rf, 40, 50), rise(csi, rf, 30, 40)).scaled(100, -100)
            words = "From 30–40 dB to 40–50 dB, the largest change of slope is {}"
            yield Check(f"change of slope, {csi} CSI, RF {rf}", bend, "%", -10, 10, words)
        for tight, loose in pairwise((15, 25, 60)):
            yield Check(
                f"slope lost from RF {loose} to {tight}, {csi} CSI",
                shortfall_percent(rise(csi, tight, 30, 50), rise(csi, loose, 30, 50)),
                "%",
                at_least=POSITIVE,
                words=f"The slope is {{}} lower with {tight} chains than with {loose}",
            )


@claim(
    10,
    "fig06_snr",
    "Efficiency keeps rising with SNR",
    "EE never stops rising with SNR.",
    "Every 10 dB step from −10 to 50 dB raises every curve of Figs 6 and 7.",
)
def _rising(evidence: Evidence) -> Checks:
    runs = evidence.by_snr
    for csi, rf in product(CSI, runs.axis("rf_chains")):
        curve = [runs.get(csi=csi, rf_chains=rf, snr_db=snr_db) for snr_db in runs.axis("snr_db")]
        least = min(mean((after - before) / 1e6) for before, after in pairwise(curve))
        words = "From −10 to 50 dB, the least that a 10 dB step adds is {}"
        yield Check(f"least step, {csi} CSI, RF {rf}", least, " Mbit/J", POSITIVE, words=words)


@claim(
    11,
    "fig06_snr",
    "Estimating the channel costs under 10%",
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
            words = f"With {rf} chains it costs {{}} at {snr_db:g} dB, {last}"
            yield Check(f"loss at RF {rf}, {snr_db:g} dB", loss, "%", at_most=10, words=words)
