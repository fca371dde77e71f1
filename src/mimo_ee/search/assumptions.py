"""What the solvers' shortcuts assume of the model, tested on the formulas as they now stand. Ours.

The paper's model passes every test, and an edited one may not. A solver then does without the
shortcut, or refuses. The power is tested at every pair of counts. Rates, gains and loads vary
continuously, so they are tested on a grid, and a fault between its points would pass.
"""

from collections.abc import Callable
from functools import cached_property, lru_cache

import numpy as np

from mimo_ee._compile import naming_the_formula
from mimo_ee._types import Count, Floats, Values
from mimo_ee.model import bounds
from mimo_ee.model.efficiency import Objective, bits_per_joule
from mimo_ee.model.power import total_power
from mimo_ee.model.system import Links, System

_ROUNDING = 1e-13
_CANCELLATION = 1e-7
"""Under MRC a user's own load is added and taken away again, which loses digits."""
_RATES = np.geomspace(1e3, 1e13, 11)[:, None, None]
_RECEIVED = np.geomspace(1e-6, 1e8, 29)[:, None]
"""Values of pβ/σ²."""
_OTHERS = np.append(0, np.geomspace(1e-2, 1e7, 10))
"""Values of the load that a user's companions make."""


def _same(left: Values, right: Values, share: float = _ROUNDING) -> bool:
    return bool(np.all(np.abs(left - right) <= share * np.abs(right)))


def _rises(values: Floats, axis: int) -> bool:
    values = np.moveaxis(values, axis, 0)
    return bool(np.all(values[1:] >= values[:-1] - _CANCELLATION * np.abs(values[:-1])))


def _on_grid(formula: Callable[..., Values], system: System, *axes: Count) -> Floats:
    """One point at a time if need be, as the exact solver itself can run an `if` on a count."""
    try:
        values = formula(system, *axes)
    except (TypeError, ValueError):
        values = np.vectorize(lambda *point: formula(system, *point), [float])(*axes)
    return np.broadcast_to(values, np.broadcast_shapes(*map(np.shape, axes)))


class Assumptions:
    """The tests for one system, with up to `users` users. Each runs when it is first asked for."""

    def __init__(self, system: System, users: int) -> None:
        self.system = system
        self.users = min(users, system.max_users)
        self._m, self._k = np.ogrid[2 : system.max_antennas + 1, 1 : self.users + 1]
        self._some_k = np.unique(np.geomspace(1, self.users, 4).round().astype(int))

    def _power(self, m: Count, k: Count, rate: Values) -> Floats:
        """NaN for counts that break (42). No comparison with it is true."""
        return np.where(k < m, _on_grid(total_power, self.system, m, k, rate), np.nan)

    @cached_property
    @naming_the_formula()
    def affine_in_rate(self) -> bool:
        """The EE is R / (P₀ + fR) with P₀ > 0 and f ≥ 0, which may both depend on the counts."""
        m, k = self._m[:: 1 + self._m.size // 16], self._some_k
        m = np.maximum(m, k + 1)
        idle, watts = self._power(m, k, 0.0), self._power(m, k, _RATES)
        line = idle + (watts[-1] - idle) * (_RATES / _RATES[-1])
        ee = _on_grid(bits_per_joule, self.system, m, k, _RATES)
        positive = np.all(idle > 0) and np.all(watts[-1] >= idle)
        return bool(positive) and _same(watts, line) and _same(ee, _RATES / watts)

    @cached_property
    @naming_the_formula()
    def one_peak(self) -> bool:
        """For given users, the EE has one peak in M₁.

        So it has if the rate is concave in M₁, P₀ is convex and rising, and f is constant.
        """
        idle = self._power(self._m, self._k, 0.0)
        steps, noise = np.diff(idle, axis=0), _ROUNDING * idle[1:]
        if np.any(steps < -noise) or np.any(np.diff(steps, axis=0) < -noise[1:]):
            return False
        busy = self._power(self._m, self._k, _RATES.max())
        varies = np.any(np.abs(np.diff(busy, axis=0) - steps) > _ROUNDING * busy[1:])
        return not varies and self.affine_in_rate and self.array_gain

    @cached_property
    @naming_the_formula()
    def smooth_in_users(self) -> bool:
        """No user costs more than the next by over a thousandth of the power."""
        idle = self._power(self._m, self._k, 0.0)
        return not np.any(np.diff(idle, 2) < -1e-3 * idle[:, 2:])

    def _sinrs(self, m: Count, k: Count, received: Floats, others: Values) -> Links[Floats]:
        """One user's SINRs, with equal powers."""
        system, snr = self.system, self.system.snr
        estimate, error = bounds.variances(system, received / snr, snr, k)
        user = estimate, error, snr
        load = bounds.uplink_load(system.zf_uplink, *user) + others
        up = bounds.uplink_terms(system.zf_uplink, m, k, *user, load)
        down = bounds.downlink_terms(system.zf_downlink, m, k, *user, k * snr)
        return Links(up.signal / up.disturbance, down.signal / down.disturbance)

    def _every_antenna_count(self) -> tuple[Count, Count]:
        """M₁ and K₁, on two axes that come before those of `_RECEIVED` and `_OTHERS`."""
        k = self._some_k[:, None, None]
        return np.maximum(self._m[:, :, None, None], k + 1), k

    @cached_property
    @naming_the_formula()
    def array_gain(self) -> bool:
        """Each SINR is proportional to M₁ − K₁ under ZF, and to M₁ − 1 otherwise."""
        m, k = self._every_antenna_count()
        sinrs = self._sinrs(m, k, _RECEIVED[::4], _OTHERS[::5])
        zf = self.system.zf_uplink, self.system.zf_downlink
        units = [sinr / (m - (k if nulls else 1)) for sinr, nulls in zip(sinrs, zf, strict=True)]
        return all(_same(unit, unit[:1]) for unit in units)

    @cached_property
    @naming_the_formula()
    def unloaded(self) -> bool:
        """The uplink is ZF with perfect CSI, and no user adds to its load."""
        system, snr = self.system, self.system.snr
        if not (system.zf_uplink and system.perfect_csi):
            return False
        estimate, error = bounds.variances(system, _RECEIVED / snr, snr, self._some_k)
        return not np.any(bounds.uplink_load(True, estimate, error, snr))

    @cached_property
    @naming_the_formula()
    def interference_free(self) -> bool:
        """Both SINRs are (M₁ − K₁)pβ/σ², as in (10) and (16)."""
        if not (self.unloaded and self.system.zf_downlink):
            return False
        m, k = self._every_antenna_count()
        return all(_same(sinr, (m - k) * _RECEIVED) for sinr in self._sinrs(m, k, _RECEIVED, 0.0))

    @cached_property
    @naming_the_formula()
    def ordered(self) -> bool:
        """A stronger user has higher SINRs and a higher load. Rates are convex and fall with load.

        With perfect CSI the variances do not depend on K₁.
        """
        system, snr = self.system, self.system.snr
        m, k = self._every_antenna_count()
        if self.array_gain:  # The fewest and the most antennas then stand for the rest.
            m = np.asarray(m)[[0, -1]]
        up, down, _ = np.broadcast_arrays(*self._sinrs(m, k, _RECEIVED, _OTHERS), m)
        user = np.broadcast_arrays(*bounds.variances(system, _RECEIVED / snr, snr, k), k)[:2]
        if system.perfect_csi and not all(_same(part, part[:1]) for part in user):
            return False
        estimate, error = user
        load = bounds.uplink_load(system.zf_uplink, estimate, error, snr) + np.zeros(error.shape)
        nats = np.log1p(up)
        along = np.diff(_OTHERS)[:-1] / (_OTHERS[2:] - _OTHERS[:-2])
        chord = (1 - along) * nats[..., :-2] + along * nats[..., 2:]
        convex = np.all(nats[..., 1:-1] <= chord * (1 + _CANCELLATION))
        by_gain = all(np.all(part >= 0) and _rises(part, -2) for part in (up, down, load))
        return by_gain and bool(convex) and _rises(-nats, -1)

    def _rate(self, gains: Floats, snr: Floats, m: int) -> float:
        """The sum rate of these users, put together as the compiled solvers do it."""
        system, k = self.system, gains.size
        estimate, error = bounds.variances(system, gains, snr, k)
        user = estimate, error, snr
        load = np.sum(bounds.uplink_load(system.zf_uplink, *user))
        up = bounds.uplink_terms(system.zf_uplink, m, k, *user, load)
        down = bounds.downlink_terms(system.zf_downlink, m, k, *user, snr.sum())
        hertz = bounds.net_rate(system, k, 1.0, 0.0), bounds.net_rate(system, k, 0.0, 1.0)
        nats = [np.log1p(link.signal / link.disturbance).sum() for link in (up, down)]
        return float(np.dot(hertz, nats) / np.log(2))

    @cached_property
    @naming_the_formula()
    def made_of_formulas(self) -> bool:
        """`Objective` sees only how many antennas are on, and has the rates of `_rate`.

        That is a·Σlog₂(1 + SINR) + b·Σlog₂(1 + SINR). Compiled code never calls `Objective`,
        `rate_bounds`, `spectral_efficiency` or `shared_snr`, so it would miss an edit to them.
        """
        system, size = self.system, self.users
        most, ranks = system.max_antennas, np.arange(system.antennas)
        trials = (  # The strongest pβ/σ², the users, the antennas, and the power weights
            (1e-3, 1, ranks < 2, None),
            (1e6, 1, ranks[::-1] < 2, None),
            (1e2, size, ranks[::-1] < most, None),
            (1e4, min(size, 3), ranks < most, np.linspace(0.1, 1, size)),
        )
        for strongest, k, active, weights in trials:
            gains = strongest * 0.01 ** (np.arange(size) / size) / system.snr
            shares = np.ones(k) if weights is None else weights[:k] / weights[:k].mean()
            rate = self._rate(gains[:k], system.snr * shares, int(active.sum()))
            ee = Objective(system, gains, weights)(np.append(np.arange(size) < k, active))
            if not _same(ee, bits_per_joule(system, active.sum(), k, rate), 1e-9):
                return False
        return True


@lru_cache(maxsize=1024)
def _remembered(system: System, users: int, pilots: int) -> Assumptions:
    return Assumptions(system, users)


def assumptions(system: System, users: int) -> Assumptions:
    """The tests for a system that is `serving` its users. Their results are kept."""
    return _remembered(system, users, system.reserved_pilots)


NOT_MADE_OF_FORMULAS = (
    "the edited model's EE is not what the compiled solvers compute: they count the antennas, "
    "and add up log2(1 + SINR) from the functions marked @formula in model/bounds.py"
)
