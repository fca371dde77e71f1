"""The book's main effects again, under newer hardware and under a cap on the rate."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from mimo_ee import _checks as check
from mimo_ee._audience import counted
from mimo_ee._types import Floats
from mimo_ee.extensions.columns import columns, paired_gain
from mimo_ee.extensions.knobs.designs import designs, select
from mimo_ee.extensions.knobs.scoring import watts
from mimo_ee.extensions.premises import require_separable
from mimo_ee.model.bounds import net_rate
from mimo_ee.model.power import energy_per_bit
from mimo_ee.model.system import System
from mimo_ee.study import bjornson
from mimo_ee.study.statistics import Estimate, gain_percent

VALUE_SETS = {
    "fixed_power_w": (10, 5),
    "oscillator_power_w": (0.2, 0.1),
    "antenna_power_w": (0.4, 0.2),
    "user_power_w": (0.2, 0.1),
    "bs_flops_per_w": (75e9, 750e9),
    "coding_j_per_bit": (0.1e-9, 0.01e-9),
    "decoding_j_per_bit": (0.8e-9, 0.08e-9),
    "backhaul_j_per_bit": (0.25e-9, 0.025e-9),
}
"""Sets 1 and 2 of Table 5.3 in Björnson, Hoydis and Sanguinetti, "Massive MIMO Networks"."""


class Variant(NamedTuple):
    """Fields of `System` to change, and the most bit/s/Hz that a link can carry."""

    values: Mapping[str, float]
    cap: float = np.inf

    def applied_to(self, system: System) -> System:
        return replace(system, **self.values)  # type: ignore[arg-type]


def variants(rate_cap: float) -> dict[str, Variant]:
    """The paper's Table I, the two newer sets, and Table I with a cap."""
    return {
        "table1": Variant({}),
        "set1": Variant({name: first for name, (first, _) in VALUE_SETS.items()}),
        "set2": Variant({name: second for name, (_, second) in VALUE_SETS.items()}),
        "cap": Variant({}, check.number("rate_cap", rate_cap, 0, above=True)),
    }


def main_effects(system: System, gains: Floats, cap: float = np.inf) -> dict[str, Estimate]:
    """In percent, with 15 RF chains. "low" is −10 dB, and "high" is 50 dB.

    A name with "equal" in it is on the equal terms of `designs`, and so is the pilots' gain.
    """

    def paper(snr_db: float, rf_chains: int | None = 15, csi: str = "perfect") -> Floats:
        here = replace(system, snr_db=snr_db, rf_chains=rf_chains, csi=csi)
        return select(here, gains, cap=cap).ee

    top = paper(50)
    found = {
        "csi_loss_low": paired_gain(paper(-10, csi="imperfect"), paper(-10)).scaled(-1),
        "csi_loss_high": paired_gain(paper(50, csi="imperfect"), top).scaled(-1),
        "rf_loss_high": paired_gain(top, paper(50, rf_chains=None)).scaled(-1),
        "last_10_db": paired_gain(top, paper(40)),
    }
    for end, snr_db in ("low", -10), ("high", 50):
        made = designs(replace(system, snr_db=snr_db, rf_chains=15, csi="imperfect"), gains, cap)
        found[f"select_{end}"] = paired_gain(made["select"].ee, made["none"].ee)
        for knob in "pilots", "power":
            found[f"{knob}_{end}"] = paired_gain(made[f"select+{knob}"].ee, made["select"].ee)
        found[f"select_equal_{end}"] = paired_gain(made["select"].ee, made["none, equal"].ee)
        found[f"power_equal_{end}"] = paired_gain(made["select+power, equal"].ee, made["select"].ee)
    return found


def against_baseline(system: System, gains: Floats, cap: float = np.inf) -> dict[str, Estimate]:
    """Gains over Björnson et al. in their cell, in percent, of one kind of frame at equal power.

    A user's rate depends on the power and the antennas only through the level (M₁ − K₁)s, so the
    cheapest M₁ for each level and K₁ is found first. The levels are 0.25 dB apart, and the
    baseline's own is among them. Under a cap, the baseline is optimized again over those levels.
    """
    require_separable(system, bjornson.CELL.users)
    spread = bjornson.CELL.mean_inverse_gain()
    theirs = bjornson.bjornson_optimum(system=system)
    centre = spread * theirs.rho * (theirs.antennas - theirs.users)
    levels = centre * 10 ** (np.arange(-40, 20, 0.25)[:, None] / 10)
    k = np.arange(1, min(bjornson.CELL.users, system.max_users) + 1)
    m = np.arange(2, system.max_antennas + 1)[:, None]
    spare, hertz = np.maximum(m - k, 1), net_rate(system, k, 1, 1)
    drawn = (watts(system, m, k, k * level / spare, 0) for level in levels)
    cheapest = np.array([np.where(m > k, each, np.inf).min(0) for each in drawn])

    def best(per_hz: Floats) -> float:
        rate = hertz * per_hz  # level × K₁
        return np.max(rate / (cheapest + energy_per_bit(system) * rate))

    baseline = best(k * np.minimum(np.log2(1 + levels / spread), cap))
    if cap == np.inf and not math.isclose(baseline, theirs.ee):
        raise RuntimeError("the scan's baseline differs from Björnson et al.'s optimum")
    found: dict[str, list[float]] = {"no_demand": [], "equal_airtime": [], "equal_bits": []}
    for these in gains:
        each = np.minimum(np.log2(1 + levels * -np.sort(-these)), cap)
        slowness = (1 / each).sum(axis=1, keepdims=True)
        fits = k / each[:, -1:] <= slowness * (1 + 1e-12)  # Nobody needs more than all the time.
        found["no_demand"].append(best(each.cumsum(axis=1)[:, : len(k)]))
        found["equal_airtime"].append(best(k * each.mean(axis=1, keepdims=True)))
        found["equal_bits"].append(best(fits * k * len(these) / slowness))
    return {name: gain_percent(np.array(ee), baseline) for name, ee in found.items()}


def effects_by_variant(
    tried: Mapping[str, Variant],
    system: System,
    gains: Floats,
    their_system: System,
    their_gains: Floats,
) -> pd.DataFrame:
    """A row for each variant and effect: in the paper's cell, and then in Björnson et al.'s."""
    rows = []
    for name, variant in counted(tried.items(), "variant"):
        ours = main_effects(variant.applied_to(system), gains, variant.cap)
        theirs = against_baseline(variant.applied_to(their_system), their_gains, variant.cap)
        for drops, found in (len(gains), ours), (len(their_gains), theirs):
            for quantity, estimate in found.items():
                row = {"variant": name, "quantity": quantity, "drops": drops}
                rows.append(row | columns(estimate))
    return pd.DataFrame(rows)
