"""The constraints of (42), and their exact law when the bits are independent.

The two counts are Poisson-binomial, so the chance of a feasible draw, and draws conditioned on
being feasible, need no simulation. This part is ours. Probabilities are kept as logarithms.
"""

from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import NDArray

from mimo_ee._types import Bits, Floats
from mimo_ee.model.efficiency import violation
from mimo_ee.model.system import System


def _log_counts(p: Floats, most: int) -> Floats:
    """Entry [i, c] is ln P(c ones among bits i, i + 1, …), for c up to `most`."""
    with np.errstate(divide="ignore"):
        on, off = np.log(p), np.log1p(-p)
    table = np.full((p.size + 1, most + 1), -np.inf)
    table[-1, 0] = 0
    for i in reversed(range(p.size)):
        table[i] = table[i + 1] + off[i]
        table[i, 1:] = np.logaddexp(table[i, 1:], table[i + 1, :-1] + on[i])
    return table


def _with_counts(p: Floats, table: Floats, counts: np.ndarray, rng: np.random.Generator) -> Bits:
    """Draw a vector for each entry of `counts`, given that it has so many ones."""
    x, left = np.zeros((counts.size, p.size), bool), counts.copy()
    for i, uniform in enumerate(rng.random((p.size, counts.size))):
        if p[i] < 1:
            x[:, i] = uniform >= np.exp(np.log1p(-p[i]) + table[i + 1, left] - table[i, left])
        else:
            x[:, i] = True
        left -= x[:, i]
    return x


@dataclass(frozen=True)
class Constraints:
    """(42) for a system and a number of users. Calling it gives each vector's violation.

    >>> half = np.full(110, 0.5)
    >>> f"{Constraints(System(rf_chains=15), users=50).probability(half):.4e}"
    '6.7817e-08'
    """

    system: System
    users: int

    def __call__(self, x: Bits) -> NDArray[np.int64]:
        users, antennas = x[..., : self.users].sum(axis=-1), x[..., self.users :].sum(axis=-1)
        return violation(antennas, users, self.system.max_antennas, self.system.max_users)

    def _law(self, p: Floats) -> tuple[Floats, Floats, Floats]:
        """Both count tables, and ln P(K₁ = k, M₁ = m, feasible) at [k, m]."""
        limits = self.system.max_antennas, self.system.max_users
        users = _log_counts(p[: self.users], min(self.users, limits[1]))
        antennas = _log_counts(p[self.users :], limits[0])
        k, m = np.ogrid[: users.shape[1], : antennas.shape[1]]
        joint = np.where(violation(m, k, *limits) == 0, users[0, k] + antennas[0, m], -np.inf)
        return users, antennas, joint

    def probability(self, p: Floats) -> float:
        """The exact probability that a draw from (48) is feasible."""
        return float(np.exp(scipy.special.logsumexp(self._law(p)[2])))

    def sample(self, p: Floats, samples: int, rng: np.random.Generator) -> Bits:
        """Exact, independent draws from (48) given feasibility; no rows if it is impossible."""
        users, antennas, joint = self._law(p)
        if joint.max() == -np.inf:
            return np.zeros((0, p.size), bool)
        weights = np.exp(joint - joint.max()).ravel()
        drawn = rng.choice(weights.size, samples, p=weights / weights.sum())
        k, m = np.unravel_index(drawn, joint.shape)
        scheduled = _with_counts(p[: self.users], users, k, rng)
        return np.hstack([scheduled, _with_counts(p[self.users :], antennas, m, rng)])
