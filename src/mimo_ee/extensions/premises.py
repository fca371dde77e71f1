"""What the schedules at equal service assume of the model, which a reader may have edited."""

from dataclasses import replace

import numpy as np

from mimo_ee.model.extra_power import require_same_at_any_snr
from mimo_ee.model.power import amplifier_power, energy_per_bit, total_power
from mimo_ee.model.system import System
from mimo_ee.search.assumptions import assumptions


def require_separable(system: System, users: int) -> None:
    """Refuse a model in which a frame's cost is not its circuits, its watts sent and its bits.

    The schedules price those three apart, and their upper bounds are proofs only if they may.
    """
    require_same_at_any_snr(system, "equal service")
    system = replace(system, snr_db=0)
    tested = assumptions(system, users)
    m, k = np.ogrid[2 : system.max_antennas + 1, 1 : tested.users + 1]
    idle, sending = total_power(system, m, k, 0.0), k * amplifier_power(system, 1)
    adds_up = all(
        np.allclose(
            total_power(replace(system, snr_db=snr_db), m, k, rate),
            idle + (10 ** (snr_db / 10) - 1) * sending + energy_per_bit(system) * rate,
            rtol=1e-10,
        )
        for snr_db in (0, 100, 130)
        for rate in (1e6, 1e9, 1e11)
    )
    if not (adds_up and tested.made_of_formulas and tested.interference_free):
        raise ValueError(
            "equal service cannot be solved for the edited model: it needs the rates (10) and "
            "(16), amplifiers that draw in proportion to what they send, and the same "
            "energy_per_bit for every bit"
        )
