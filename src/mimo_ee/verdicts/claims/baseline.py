"""The claims of Figs 12 and 13, which compare selection with Björnson et al.'s design."""

from dataclasses import replace
from itertools import product

from mimo_ee.report.prose import supported
from mimo_ee.study.statistics import gain_percent, shortfall_percent
from mimo_ee.verdicts.checks import HOLDS, Check
from mimo_ee.verdicts.claims.registry import POSITIVE, Checks, claim
from mimo_ee.verdicts.evidence import CSI, RHO, Evidence


def _gain(evidence: Evidence, allocation: str, csi: str, rho: float, at_least: float) -> Check:
    gain = gain_percent(evidence.allocated(allocation, csi, rho), evidence.baseline(csi, rho))
    name = "equal power" if allocation == "equal" else "power ∝ β"
    words = f"Over {len(RHO)} power levels ρ, the least gain is {{}}, at ρ = {rho:g}"
    return Check(f"gain with {name}, {csi} CSI, ρ = {rho:g}", gain, "%", at_least, words=words)


@claim(
    15,
    "fig12_bjornson",
    "Selection beats an earlier design by over 40%",
    "With equal power and perfect CSI it gains over 40% on Björnson et al.",
    "The gain is at least 40% at every ρ.",
)
def _forty_percent(evidence: Evidence) -> Checks:
    *first, last = (_gain(evidence, "equal", "perfect", rho, at_least=40) for rho in RHO)
    yield from first
    if all(check.status == HOLDS for check in first):
        words = f"It holds at our first {len(first)} power levels. At a higher one, which we added "
        last = replace(last, words=words + "after seeing the results, the gain is {}")
    yield last


@claim(
    16,
    "fig12_bjornson",
    "Selection still wins with estimates or unequal powers",
    "Power ∝ β also beats them, and both allocations do with imperfect CSI.",
    "Each of the three gains is positive at every ρ.",
)
def _other_gains(evidence: Evidence) -> Checks:
    cases = ("gain", "perfect"), ("gain", "imperfect"), ("equal", "imperfect")
    for (allocation, csi), rho in product(cases, RHO):
        yield _gain(evidence, allocation, csi, rho, at_least=POSITIVE)


@claim(
    17,
    "fig12_bjornson",
    "Two ways to boost weak users perform alike",
    "Power ∝ 1/β and power ∝ 1/‖g‖² give one curve.",
    "They are within 1% at every ρ, under both kinds of CSI.",
)
def _overlap(evidence: Evidence) -> Checks:
    for csi, rho in product(CSI, RHO):
        by_norm = evidence.allocated("inverse_norm", csi, rho)
        by_gain = evidence.allocated("inverse_gain", csi, rho)
        gap = shortfall_percent(by_norm, by_gain)
        width = supported(*gap, limits=[-1, 1]).removeprefix("−")
        words = f"Over {len(RHO)} power levels, the widest gap between them is {width}%"
        yield Check(f"gap, {csi} CSI, ρ = {rho:g}", gap, "%", -1, 1, words)
