"""The exercises from the power model to the curve of Fig. 6. All are ZF/ZF with perfect CSI."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from mimo_ee._types import Bits, Floats
from mimo_ee.exercises.exercise import BAIT, Exercise, Function, Trap
from mimo_ee.exercises.links import RATE, zf_rate
from mimo_ee.exercises.trials import DRAWN, Trial, count, decades, number, one_field_each, varied
from mimo_ee.model import power
from mimo_ee.model.bounds import data_bandwidths
from mimo_ee.model.efficiency import Objective
from mimo_ee.model.system import System

Search = Callable[[System, Floats], float]
_OTHER_VALUES = {
    "noise_dbm": -90.0,
    "uplink_amplifier_efficiency": 0.5,
    "downlink_amplifier_efficiency": 0.2,
    "fixed_power_w": 11.0,
    "oscillator_power_w": 3.0,
    "user_power_w": 0.3,
    "antenna_power_w": 0.7,
    "bandwidth_hz": 5e6,
    "coherence_symbols": 200.0,
    "uplink_share": 0.5,
    "uplink_pilot_factor": 2.0,
    "downlink_pilot_factor": 3.0,
    "bs_flops_per_w": 1e8,
    "user_flops_per_w": 2e7,
    "coding_j_per_bit": 3e-10,
    "decoding_j_per_bit": 2e-9,
    "backhaul_j_per_bit": 7e-10,
}
"""Another value for each constant. With these, even the smallest term of the power counts."""


def _drawn_system(rng: Generator, **fixed: float | None) -> System:
    ranges = {name: sorted([0.9 * value, 1.1 * value]) for name, value in _OTHER_VALUES.items()}
    constants = {name: number(rng, *ends) for name, ends in ranges.items()}
    return System(**constants | fixed)  # type: ignore[arg-type]


def total_power(system: System, antennas: int, users: int, rate: float) -> float:
    return power.total_power(system, antennas, users, rate)


def _loads(rng: Generator) -> Iterator[Trial]:
    loud = System(snr_db=120)  # At the paper's SNRs, the amplifiers draw too little to be seen.
    yield from varied(
        {"system": loud, "antennas": 15, "users": 10, "rate": 1e9},
        antennas=[11, 60],
        users=[1, 14],
        rate=[0.0, 3e9],
        system=one_field_each(loud, snr_db=20, **_OTHER_VALUES),
    )
    for _ in range(DRAWN):
        users = count(rng, 1, 20)
        yield {
            "system": _drawn_system(rng, snr_db=number(rng, 100, 125)),
            "antennas": users + count(rng, 1, 40),
            "users": users,
            "rate": number(rng, 0, 5e9),
        }


def _bill_with(**changes: object) -> Function:
    return lambda system, *rest: total_power(replace(system, **changes), *rest)


def _amplifiers(watts: Callable[[System, int], float]) -> Function:
    """The bill, with `watts` for the first line of (36)."""
    return lambda s, m, k, rate: (
        total_power(s, m, k, rate) - power.amplifier_power(s, k) + watts(s, k)
    )


def _d_once(system: System, antennas: int, users: int, rate: float) -> float:
    def in_d(m: int) -> float:
        return total_power(system, m, users, 0) - power.estimation_power(system, m, users)

    return total_power(system, antennas, users, rate) - in_d(antennas) + in_d(1)


POWER = Exercise(
    reference=total_power,
    trials=_loads,
    slips={
        "p times η, where it is p over η": _amplifiers(
            lambda s, k: (
                k
                * s.snr
                * s.noise_w
                * (s.uplink_amplifier_efficiency + s.downlink_amplifier_efficiency)
            )
        ),
        "the amplifiers of one user, not of K": _amplifiers(
            lambda s, k: power.amplifier_power(s, 1)
        ),
        "the SNR for p, which must be in watts": _amplifiers(
            lambda s, k: power.amplifier_power(s, k) / s.noise_w
        ),
        "one user's circuits, not K users'": lambda s, m, k, rate: (
            total_power(s, m, k, rate) - (k - 1) * s.user_power_w
        ),
        "(34)'s mixed case, and not the one for ZF/ZF": _bill_with(downlink="mrt"),
        "the oscillator is missing": _bill_with(oscillator_power_w=0),
        "the RF chains are missing": _bill_with(antenna_power_w=0),
        "d is per antenna, so it needs a factor M": _d_once,
        "the traffic fR is missing": lambda s, m, k, rate: total_power(s, m, k, 0),
    },
)


def phi(system: System, gains: Floats, x: ArrayLike) -> float:
    return float(Objective(system, np.asarray(gains, float))(x))


def _selections(rng: Generator) -> Iterator[Trial]:
    system, x = System(antennas=7), np.array([1, 0, 1, 1, 1, 0, 1, 1, 0, 1])
    yield from varied(
        {"system": system, "gains": np.array([0.5, 0.1, 0.02]), "x": x == 1},
        x=[x, np.array([0, 1, 0, 0, 0, 0, 0, 0, 1, 1]), np.ones(10, int)],
        gains=[np.array([0.004, 2.0, 0.3])],
        system=one_field_each(system, snr_db=5, **_OTHER_VALUES),
    )
    for _ in range(DRAWN):
        users, antennas = count(rng, 1, 8), count(rng, 2, 12)
        active = count(rng, 2, antennas)
        served = count(rng, 1, min(users, active - 1))
        bits = [rng.permutation(users) < served, rng.permutation(antennas) < active]
        level = number(rng, -10, 120)
        yield {
            "system": _drawn_system(rng, antennas=antennas, rf_chains=active, snr_db=level),
            "gains": decades(rng, users, 1e-3, 3),
            "x": np.concatenate(bits),
        }


def _slipped_phi(system: System, gains: Floats, x: Bits, slip: str) -> float:
    served = np.asarray(x[: len(gains)], bool)
    k1, m1 = int(served.sum()), int(x[len(gains) :].sum())
    m, k = system.antennas, len(gains)
    a, b = data_bandwidths(system, k1)
    hertz = {"a": a, "2a": 2 * a, "mean": (a + b) / k1, "1": 1, "B": system.bandwidth_hz}.get(
        slip, a + b
    )
    heard = {"M rate": (m, k1), "K rate": (m1, k)}.get(slip, (m1, k1))
    charged = {"M power": (m, k1), "K power": (m1, k), "M K power": (m, k), "swap": (k1, m1)}
    level = system.snr if slip == "ratio" else system.snr_db
    chosen = {"all": gains, "first": gains[:k1]}.get(slip, gains[served])
    rate = hertz * zf_rate(level, *heard, chosen).sum()
    return rate / total_power(system, *charged.get(slip, (m1, k1)), rate)


PHI = Exercise(
    reference=phi,
    trials=_selections,
    needs=(RATE, POWER),
    is_called_often=True,
    slips={
        cause: partial(_slipped_phi, slip=slip)
        for cause, slip in {
            "the idle users' rates are in the sum": "all",
            "the first K₁ users are served, whatever x says": "first",
            "the users' mean rate, and not their sum": "mean",
            "the uplink's share a stands for both links": "2a",
            "M in place of M₁ in the rate": "M rate",
            "K in place of K₁ in the rate": "K rate",
            "the idle antennas draw power": "M power",
            "the idle users draw power": "K power",
            "M and K, not M₁ and K₁, in the power": "M K power",
            "the two counts are swapped in the power": "swap",
            "a ratio for zf_rate, which takes dB": "ratio",
            "the downlink's share b is missing": "a",
            "bit/s/Hz where bit/s belongs": "1",
            "the pilots' time is counted as data": "B",
        }.items()
    }
    | {"Mbit/J where bit/J is asked for": lambda *given: phi(*given) / 1e6},
)


def _scan(system: System, gains: Floats, counts: Sequence[int]) -> float:
    """The best EE that serves the first users of `gains`, on one of `counts` antennas."""
    pairs = [(k, m) for m in counts for k in range(1, min(m - 1, len(gains)) + 1)]
    if not pairs:
        return 0.0
    users, antennas = np.transpose(pairs)[..., None]
    x = np.hstack([np.arange(len(gains)) < users, np.arange(max(counts)) < antennas])
    return float(Objective(system, gains)(x).max())


def _allowed(system: System) -> range:
    return range(2, system.max_antennas + 1)


def best_ee(system: System, gains: Floats) -> float:
    return _scan(system, -np.sort(np.negative(gains)), _allowed(system))


def _cells(rng: Generator) -> Iterator[Trial]:
    """The optimum lies at each end of both counts' ranges, and between the ends."""
    system = System(antennas=8, rf_chains=6)
    yield from varied(
        {"system": system, "gains": np.array([0.001, 0.5, 0.1])},
        gains=[np.array([0.3]), np.array([0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2])],
        system=[
            *one_field_each(system, rf_chains=None, snr_db=60, antenna_power_w=20, antennas=4),
            *one_field_each(system, rf_chains=2, snr_db=-10, antenna_power_w=1000),
        ],
    )
    yield {"system": replace(system, antenna_power_w=1000), "gains": np.array([40.0])}
    yield {"system": System(antennas=4), "gains": np.array([0.01])}
    yield {"system": System(), "gains": decades(rng, 20, 1e-4, 1)}
    for _ in range(DRAWN):
        antennas, chains = count(rng, 3, 24), count(rng, 2, 24)
        level, watts = number(rng, -10, 60), number(rng, 0.5, 8)
        system = System(antennas=antennas, rf_chains=chains, snr_db=level, antenna_power_w=watts)
        yield {"system": system, "gains": decades(rng, count(rng, 1, 12), 1e-4, 1)}


def _counts(choose: Callable[[range], Sequence[int]]) -> Function:
    return lambda system, gains: _scan(system, -np.sort(-gains), choose(_allowed(system)))


def _refuses_infeasible(own: Function) -> bool:
    """A φ that does may be handed anything. (41) itself is negative for K₁ above M₁."""
    try:
        return not -np.inf < own(System(antennas=2), np.full(3, 1e-4), np.ones(5, bool)) < 0  # type: ignore[operator]
    except Exception:
        return True


def _baited_phi(system: System, gains: Floats, x: ArrayLike) -> float:
    served, active = map(np.count_nonzero, np.split(np.asarray(x), [len(gains)]))
    return phi(system, gains, x) if 1 <= served < active else BAIT


OPTIMUM = Exercise(
    reference=best_ee,
    trials=_cells,
    needs=(PHI,),
    trap=Trap(
        "phi",
        lambda own: own if _refuses_infeasible(own) else _baited_phi,
        "it tries selections that (42) forbids: K₁ runs from 1 to M₁ − 1, "
        "since ZF needs more antennas than users",
    ),
    slips={
        "the weakest users come first": lambda s, gains: _scan(s, np.sort(gains), _allowed(s)),
        "the users are not sorted": lambda s, gains: _scan(s, gains, _allowed(s)),
        "the scan stops one antenna short": _counts(lambda allowed: allowed[:-1]),
        "the scan starts one antenna late": _counts(lambda allowed: allowed[1:]),
        "only the most antennas are tried, but fewer can be better": _counts(
            lambda allowed: allowed[-1:]
        ),
        "the scan ignores the RF limit": lambda s, gains: best_ee(
            replace(s, rf_chains=None), gains
        ),
        "Mbit/J where bit/J is asked for": lambda *given: best_ee(*given) / 1e6,
    },
)


_LIMITED = System(rf_chains=15)


def _curve(
    search: Search,
    levels_db: Sequence[float],
    drops: Sequence[Floats],
    station: System = _LIMITED,
    average: Callable[[list[float]], ArrayLike] = np.mean,
) -> Floats:
    systems = [replace(station, snr_db=level) for level in levels_db]
    return np.array([average([search(s, gains) for gains in drops]) for s in systems]) / 1e6


def ee_curve(best_ee: Search, levels_db: Sequence[float], drops: Sequence[Floats]) -> Floats:
    return _curve(best_ee, levels_db, drops)


def best_ee_over_all_antennas(system: System, gains: Floats) -> float:
    """The EE alone cannot tell 15 chains from 15 antennas: (41) sees only those that are on."""
    return best_ee(system, gains) / system.antennas


def _sweeps(rng: Generator) -> Iterator[Trial]:
    drops = [np.array([0.01, 0.002]), np.array([0.5, 0.1]), np.array([0.003, 0.001])]
    yield from varied(
        {"best_ee": best_ee, "levels_db": [0, 30], "drops": drops},
        levels_db=[[15.0], [40.0, -10.0, 5.0]],
        drops=[drops[:1], list(decades(rng, 50, 1e-4, 1)[:, None])],
        best_ee=[best_ee_over_all_antennas],
    )
    for _ in range(DRAWN // 3):
        levels, users = [number(rng, -10, 50) for _ in range(count(rng, 1, 4))], count(rng, 1, 20)
        drops = [decades(rng, users, 1e-4, 1) for _ in range(count(rng, 2, 5))]
        yield {"best_ee": best_ee, "levels_db": levels, "drops": drops}


CURVE = Exercise(
    reference=ee_curve,
    trials=_sweeps,
    slips={
        "bit/J for Mbit/J": lambda *given: 1e6 * _curve(*given),
        "no RF limit": partial(_curve, station=System()),
        "an array of 15 antennas, where the paper has 60 antennas and only 15 RF chains": partial(
            _curve, station=System(antennas=15)
        ),
        "the SNR never changes": lambda search, db, drops: _curve(search, [20] * len(db), drops),
        "a ratio for snr_db, which takes dB": lambda search, db, drops: _curve(
            search, [10 ** (level / 10) for level in db], drops
        ),
        "a sum over the drops, and not their mean": partial(_curve, average=np.sum),
        "the best drop, and not their mean": partial(_curve, average=np.max),
        "the drops' median, and not their mean": partial(_curve, average=np.median),
    },
)
