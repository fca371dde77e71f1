"""The experiments behind the verdicts: the figures' own sweeps, read back from their cache."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from mimo_ee import _checks as check
from mimo_ee._types import Floats
from mimo_ee.model.allocation import ALLOCATIONS
from mimo_ee.model.channel import Cell
from mimo_ee.model.system import CHOICES, System
from mimo_ee.report.grids import (
    ANTENNA_AXIS,
    RF_AXIS,
    RF_AXIS_SNR_DB,
    RF_LIMITS,
    RHO,
    SNR_DB,
    USER_AXIS,
)
from mimo_ee.report.grids import FINE_RHO as FINE_RHO
from mimo_ee.search.methods import OPTIONS
from mimo_ee.study import bjornson
from mimo_ee.study.grid import OPTION_AXES, Point, make_grid
from mimo_ee.study.runs import FIELDS
from mimo_ee.study.same_power import sweep_rho
from mimo_ee.study.sweeps import Runs, collect
from mimo_ee.verdicts import experiments

CSI = CHOICES["csi"]
BUDGETS = (500, 5000)
LONG_RUNS = ((0.15, 5000), (0.015, 50_000), (0.0015, 500_000))
"""Algorithm 1's step α, and the most iterations that it may take."""
FIGURE_2 = {"rf_chains": 15, "snr_db": 20, "csi": "imperfect"}
DRAWS_A_REALIZATION = 10


@dataclass(frozen=True)
class Evidence:
    """Each experiment, run when first asked for.

    Attributes:
        reading: Sweep parameters that replace ours, to judge another reading of the paper.
            `method="exact"` stands in for Algorithm 2 in Figs 6–13, as in `sweep_rho`.
            `amplifier` applies to Figs 12 and 13 alone, and a field of `Cell` to all but those,
            whose cell the paper gives.
        baseline_amplifier: How the baseline of Figs 12 and 13 is charged for transmit power.
        same_power: What it shares with Algorithm 2 there; see `bjornson.SAME_POWER`.
        slow_realizations: The most drops for Algorithm 1 against annealing, and unequal powers.
        baseline_cell: The cell of Figs 12 and 13.
    """

    realizations: int
    seed: int
    reading: Mapping[str, object] = field(default_factory=dict)
    baseline_amplifier: str = "time_shared"
    same_power: str = "per_user"
    slow_realizations: int = 500
    baseline_cell: Cell = bjornson.CELL
    _allocated: dict[tuple[str, str], Runs] = field(default_factory=dict, init=False, repr=False)

    def __post_init__(self) -> None:
        check.integer("realizations", self.realizations, 1)
        check.integer("slow_realizations", self.slow_realizations, 1)
        check.choice("baseline_amplifier", self.baseline_amplifier, CHOICES["amplifier"])
        same_power = check.choice("same_power", self.same_power, bjornson.SAME_POWER)
        object.__setattr__(self, "same_power", same_power)
        self._point(method=self._method)  # A bad reading is refused before anything runs.

    @property
    def _method(self) -> str:
        method = self.reading.get("method", "algorithm2")
        return check.choice("method", method, ("algorithm2", "exact"))

    def _options(self, methods: Sequence[str]) -> dict[str, object]:
        """The reading's solver options that some of `methods` take."""
        taken = {name for method in methods for name in OPTIONS[method]} - {"returns"}
        return {name: value for name, value in self.reading.items() if name in taken}

    def _returned(self, runs: Runs) -> Runs:
        """Every run records its last value too, so returning that needs no second sweep."""
        if self._point().options.get("returns") != "last":
            return runs
        values = runs.values.copy()
        values[..., FIELDS.index("ee")] = values[..., FIELDS.index("last_ee")]
        return Runs(runs.labels, values)

    def _collect(self, methods: Sequence[str], drops: int | None = None, **axes: object) -> Runs:
        apart = (*OPTION_AXES, "amplifier")
        model = {name: value for name, value in self.reading.items() if name not in apart}
        axes = model | self._options(methods) | axes | {"method": methods}
        return self._returned(collect(drops or self.realizations, self.seed, **axes))

    def _point(self, **axes: object) -> Point:
        """The reading, at one operating point."""
        (point,), _ = make_grid({**self.reading, **axes, "method": "algorithm2"})
        return replace(point, method=str(axes.get("method", point.method)))

    @cached_property
    def bounds(self) -> dict[str, experiments.BoundTrial]:
        """Each of the eight bounds against the true channel."""
        draws = DRAWS_A_REALIZATION * self.realizations
        return experiments.bound_trials(self._point(users=6), draws, self.seed)

    @cached_property
    def typical(self) -> Runs:
        """Algorithm 2 and the optimum at Fig. 2's setting."""
        return self._collect(["algorithm2", "exact"], None, **FIGURE_2)

    @cached_property
    def rivals(self) -> Runs:
        """Algorithm 1 and annealing at Fig. 2's setting."""
        drops = min(self.realizations, self.slow_realizations)
        return self._collect(["algorithm1", "annealing"], drops, **FIGURE_2, max_iterations=BUDGETS)

    def _one_in(self, many: int, most: int) -> int:
        """Fewer drops for a slow experiment, but enough for an interval."""
        return min(max(self.realizations // many, 2), most)

    @cached_property
    def long_runs(self) -> dict[tuple[float, int], Runs]:
        """Algorithm 1 with ever smaller steps and ever more of them, and the optimum."""
        found, drops = {}, self._one_in(50, most=100)
        for step, budget in LONG_RUNS:
            trial = {**FIGURE_2, "learning_rate": step, "max_iterations": budget}
            found[step, budget] = self._collect(["algorithm1", "exact"], drops, **trial)
        return found

    @cached_property
    def sampling(self) -> dict[int, experiments.Tries]:
        """Tries at a feasible first population, under each of three RF limits."""
        points = {limit: self._point(rf_chains=limit) for limit in (15, 10, 5)}
        tries = self._one_in(5, most=100)
        return {
            limit: experiments.sampling_tries(point, tries, self.seed)
            for limit, point in points.items()
        }

    @cached_property
    def timings(self) -> dict[str, experiments.Seconds]:
        """The CPU time of the NumPy searches."""
        small = {"antennas": 8, "users": 6, "rf_chains": None, "method": "exhaustive"}
        cases: dict[str, Mapping[str, object]] = {
            "Algorithm 2 with RF 15": {},
            "Algorithm 2 with no RF limit": {"rf_chains": None},
            "exhaustive search": small,
        }
        drops = self._one_in(50, most=20)
        return {
            name: experiments.timed_runs(self._point(**{**FIGURE_2, **case}), drops, self.seed)
            for name, case in cases.items()
        }

    @cached_property
    def small(self) -> Runs:
        """Fig. 3."""
        methods = ["algorithm2", "exhaustive", "exact"]
        return self._collect(methods, antennas=8, users=6, rf_chains=[4, 8], csi=CSI, snr_db=SNR_DB)

    @cached_property
    def effort(self) -> list[Runs]:
        """Fig. 5 a–c."""
        axes = {"snr_db": SNR_DB, "antennas": ANTENNA_AXIS, "users": USER_AXIS}
        common = FIGURE_2 | {"rf_chains": [15, None]}
        panels = [common | {name: values} for name, values in axes.items()]
        return [self._collect(["algorithm2", "exact"], None, **panel) for panel in panels]

    @cached_property
    def by_snr(self) -> Runs:
        """Figs 6–8."""
        return self._collect([self._method], csi=CSI, rf_chains=RF_LIMITS, snr_db=SNR_DB)

    @cached_property
    def by_rf(self) -> Runs:
        """Figs 9–11."""
        return self._collect([self._method], csi=CSI, snr_db=RF_AXIS_SNR_DB, rf_chains=RF_AXIS)

    def optimum(self, csi: str, snr_db: float, rf_chains: int) -> Floats:
        """The exact solver's EE in each drop, at a point that no figure need have."""
        return self._collect(["exact"], csi=csi, snr_db=snr_db, rf_chains=rf_chains).get()

    @cached_property
    def _large_system(self) -> System:
        amplifier = self.reading.get("amplifier", bjornson.SYSTEM.amplifier)
        return self._point(antennas=bjornson.SYSTEM.antennas, amplifier=amplifier).system

    def by_rho(self, allocation: str, csi: str, rho: Sequence[float], method: str) -> Runs:
        """One curve of Fig. 12 or 13."""
        options = self._options([method]) if self.same_power == "per_user" else {}
        slow = allocation != "equal"
        runs = sweep_rho(
            min(self.realizations, self.slow_realizations) if slow else self.realizations,
            self.seed,
            rho=rho,
            csi=csi,
            allocation=allocation,
            method=method,
            same_power=self.same_power,
            system=self._large_system,
            cell=self.baseline_cell,
            baseline_amplifier=self.baseline_amplifier,
            **options,
        )
        return self._returned(runs)

    def allocated(self, allocation: str, csi: str, rho: float) -> Floats:
        """Figs 12 and 13: the EE of each drop at one point."""
        curve = check.choice("allocation", allocation, ALLOCATIONS), csi
        if curve not in self._allocated:
            self._allocated[curve] = self.by_rho(*curve, RHO, self._method)
        return self._allocated[curve].get(rho=rho)

    def baseline(self, csi: str, rho: float | None) -> float:
        """The EE of Björnson et al.'s design at that point, or else at its best ρ."""
        system = replace(self._large_system, amplifier=self.baseline_amplifier)
        return bjornson.bjornson_optimum(csi, rho, system=system, cell=self.baseline_cell).ee
