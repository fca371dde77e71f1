"""The experiments behind the verdicts: the figures' own sweeps, read back from their cache."""

from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from mimo_ee._checks import Floats
from mimo_ee.model.bounds import rate_bounds
from mimo_ee.model.channel import Cell
from mimo_ee.model.efficiency import bits_per_joule, rate_for
from mimo_ee.model.processing import simulate_rates
from mimo_ee.model.system import CHOICES, System
from mimo_ee.study import bjornson
from mimo_ee.study.sweeps import Runs, collect

CSI = CHOICES["csi"]
SNR_DB = (-10, 0, 10, 20, 30, 40, 50)
RF_LIMITS = (15, 25, 35, 45, 60)
RF_AXIS, RF_AXIS_SNR_DB = tuple(range(5, 61, 5)), (0, 10, 20, 30)
ANTENNA_AXIS, USER_AXIS = (20, 40, 60, 80, 100), (10, 20, 30, 40, 50)
RHO = (0.05, 0.3, 1, 3, 10)
BUDGETS = (500, 5000)
FIGURE_2 = {"rf_chains": 15, "snr_db": 20, "csi": "imperfect"}
DRAWS_A_REALIZATION = 10


@dataclass(frozen=True)
class Evidence:
    """Each experiment, run when first asked for.

    Attributes:
        reading: Sweep parameters that replace ours, to judge another reading of the paper.
        baseline_amplifier: How the baseline of Figs 12 and 13 is charged for transmit power.
    """

    realizations: int
    seed: int
    reading: dict[str, Any] = field(default_factory=dict)
    baseline_amplifier: str = "time_shared"

    def _collect(self, **axes: Any) -> Runs:
        return collect(self.realizations, self.seed, **axes | self.reading)

    @cached_property
    def bounds(self) -> dict[str, Floats]:
        """Simulated rate over each bound: a row a fading draw, a column a user and SNR."""
        rng, found = np.random.default_rng(self.seed), dict[str, list[Floats]]()
        gains, draws = Cell(users=6).draw_gains(rng), DRAWS_A_REALIZATION * self.realizations
        for csi in CSI:
            for schemes in (("zf", "zf"), ("mrc", "mrt")):
                for snr_db in (0, 20, 40):
                    system = System(snr_db=snr_db, csi=csi, uplink=schemes[0], downlink=schemes[1])
                    rates = simulate_rates(system, gains, 16, draws, rng)
                    for link, bound in enumerate(rate_bounds(system, gains, 16)):
                        name = f"{schemes[link].upper()} {('uplink', 'downlink')[link]}, {csi} CSI"
                        found.setdefault(name, []).append(rates[link] / bound)
        return {name: np.hstack(parts) for name, parts in found.items()}

    @cached_property
    def rivals(self) -> Runs:
        methods = ["algorithm1", "annealing", "algorithm2", "exact"]
        return self._collect(**FIGURE_2, method=methods, max_iterations=BUDGETS)

    @cached_property
    def small(self) -> Runs:
        """Fig. 3."""
        sizes = {"antennas": 8, "users": 6, "rf_chains": [4, 8]}
        return self._collect(
            **sizes, csi=CSI, snr_db=SNR_DB, method=["algorithm2", "exhaustive", "exact"]
        )

    @cached_property
    def effort(self) -> list[Runs]:
        """Fig. 5 a–c."""
        axes = {"snr_db": SNR_DB, "antennas": ANTENNA_AXIS, "users": USER_AXIS}
        common = FIGURE_2 | {"rf_chains": [15, None]}
        return [self._collect(**common | {name: values}) for name, values in axes.items()]

    @cached_property
    def by_snr(self) -> Runs:
        """Figs 6–8."""
        return self._collect(csi=CSI, rf_chains=RF_LIMITS, snr_db=SNR_DB)

    @cached_property
    def by_rf(self) -> Runs:
        """Figs 9–11."""
        return self._collect(csi=CSI, snr_db=RF_AXIS_SNR_DB, rf_chains=RF_AXIS)

    def allocated(self, allocation: str, csi: str, rho: float) -> Floats:
        """Figs 12 and 13: the EE of each drop at one point.

        Under another amplifier accounting, unequal powers keep the figures' selections.
        """
        snr_db, axes = bjornson.snr_db(rho), asdict(bjornson.SYSTEM) | asdict(bjornson.CELL)
        axes |= {"csi": csi, "snr_db": [bjornson.snr_db(value) for value in RHO]}
        if allocation == "equal":
            return self._collect(**axes).get(snr_db=snr_db)
        runs = collect(self.realizations, self.seed, **axes, allocation=allocation)
        ee, m, k = (
            runs.get(name, snr_db=snr_db) for name in ("ee", "selected_antennas", "selected_users")
        )
        ours = replace(bjornson.SYSTEM, snr_db=snr_db)
        other = replace(ours, amplifier=self.reading.get("amplifier", ours.amplifier))
        return ee if other == ours else bits_per_joule(other, m, k, rate_for(ours, m, k, ee))

    def baseline(self, csi: str, rho: float) -> float:
        system = replace(bjornson.SYSTEM, amplifier=self.baseline_amplifier)
        return bjornson.bjornson_optimum(csi, rho, system=system).ee
