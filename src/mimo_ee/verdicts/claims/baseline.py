"""The claims of Figs 12 and 13, which compare selection with Björnson et al.'s design."""

from collections.abc import Sequence
from itertools import product

from mimo_ee.report.prose import supported
from mimo_ee.study.statistics import gain_percent, shortfall_percent
from mimo_ee.verdicts.checks import Check
from mimo_ee.verdicts.claims.registry import POSITIVE, Checks, claim, follow_up
from mimo_ee.verdicts.evidence import CSI, RHO, Evidence

FIRST_RHO = tuple(rho for rho in RHO if rho <= 10)
"""The power levels of the first criteria. We added the rest after seeing the results."""
LATER_RHO = RHO[len(FIRST_RHO) :]
_FIRST = f"{len(FIRST_RHO)} power levels ρ from {FIRST_RHO[0]:g} to {FIRST_RHO[-1]:g}"
_LATER = f"The same at ρ = {', '.join(f'{rho:g}' for rho in LATER_RHO)}."


def _where(levels: Sequence[float]) -> str:
    if len(levels) == 1:
        return f"At ρ = {levels[0]:g}"
    return f"For ρ from {levels[0]:g} to {levels[-1]:g}"


def _gain(
    evidence: Evidence, allocation: str, csi: str, rho: float, at_least: float, words: str
) -> Check:
    gain = gain_percent(evidence.allocated(allocation, csi, rho), evidence.baseline(csi, rho))
    name = "equal power" if allocation == "equal" else "power ∝ β"
    return Check(f"gain with {name}, {csi} CSI, ρ = {rho:g}", gain, "%", at_least, words=words)


@claim(
    15,
    "fig12_bjornson",
    "Equal power beats Björnson et al. by over 40%",
    "With equal power and perfect CSI, Algorithm 2 gains over 40% in EE on Björnson et al.",
    f"The gain is at least 40% at each of {_FIRST}.",
)
def _forty_percent(evidence: Evidence) -> Checks:
    for rho in FIRST_RHO:
        words = f"{_where(FIRST_RHO)}, the least gain in EE is {{}}, at ρ = {rho:g}"
        yield _gain(evidence, "equal", "perfect", rho, 40, words)


@follow_up(15, _LATER)
def _forty_percent_later(evidence: Evidence) -> Checks:
    for rho in LATER_RHO:
        yield _gain(evidence, "equal", "perfect", rho, 40, f"At ρ = {rho:g} the gain is {{}}")


@claim(
    16,
    "fig12_bjornson",
    "The gain survives imperfect CSI and power ∝ β",
    "Power ∝ β also beats Björnson et al., and both allocations do with imperfect CSI.",
    f"Each of the three gains is positive at each of {_FIRST}.",
)
def _other_gains(evidence: Evidence, levels: Sequence[float] = FIRST_RHO) -> Checks:
    cases = ("gain", "perfect"), ("gain", "imperfect"), ("equal", "imperfect")
    words = f"{_where(levels)}, the least gain in EE is {{}}"
    for (allocation, csi), rho in product(cases, levels):
        yield _gain(evidence, allocation, csi, rho, POSITIVE, words)


@follow_up(16, _LATER)
def _other_gains_later(evidence: Evidence) -> Checks:
    return _other_gains(evidence, LATER_RHO)


@claim(
    17,
    "fig12_bjornson",
    "Power ∝ 1/β and ∝ 1/‖g‖² give the same EE",
    "Power ∝ 1/β and power ∝ 1/‖g‖² give one curve.",
    f"They are within 1% at each of {_FIRST}, with perfect and with imperfect CSI.",
)
def _overlap(evidence: Evidence, levels: Sequence[float] = FIRST_RHO) -> Checks:
    for csi, rho in product(CSI, levels):
        by_norm = evidence.allocated("inverse_norm", csi, rho)
        by_gain = evidence.allocated("inverse_gain", csi, rho)
        gap = shortfall_percent(by_norm, by_gain)
        width = supported(*gap, limits=[-1, 1]).removeprefix("−")
        words = f"{_where(levels)}, they differ by at most {width}%"
        yield Check(f"gap, {csi} CSI, ρ = {rho:g}", gap, "%", -1, 1, words)


@follow_up(17, _LATER)
def _overlap_later(evidence: Evidence) -> Checks:
    return _overlap(evidence, LATER_RHO)
