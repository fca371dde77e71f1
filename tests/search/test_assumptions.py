"""The paper's model passes every test of a shortcut. `test_edited_model` has models that fail."""

from dataclasses import fields

import numpy as np
import pytest

from mimo_ee import System
from mimo_ee.search.assumptions import Assumptions
from mimo_ee.study import bjornson

COSTS = [field.name for field in fields(System) if field.name.endswith(("_w", "_per_bit"))]


def test_rounding_fails_no_test_however_odd_the_constants(case):
    rng = np.random.default_rng(0)
    for trial in range(40):
        costs = {name: getattr(System, name) * 10 ** rng.uniform(-9, 9) for name in COSTS}
        costs |= {name: 0 for name in COSTS if "flops" not in name and rng.random() < 0.2}
        system = System(
            antennas=rng.choice([2, 3, 9, 60, 200]),
            snr_db=rng.uniform(-1000, 1000) if trial % 2 else rng.uniform(-20, 130),
            coherence_symbols=rng.choice([200, 1800, 1e9]),
            uplink_pilot_factor=rng.choice([1, 2.5]),
            pilots=rng.choice(["scheduled", "all"]),
            **costs,
            **case,
        )
        users = int(rng.integers(1, 33 if system.pilots == "all" else 200))
        model = Assumptions(system.serving(users), users)
        assert model.made_of_formulas and model.ordered and model.one_peak, system
        assert model.unloaded == (system.zf_uplink and system.perfect_csi)
        assert model.interference_free == (model.unloaded and system.zf_downlink)


@pytest.mark.parametrize(("system", "users"), [(System(), 50), (bjornson.SYSTEM, 150)])
def test_the_papers_power_has_no_steps_in_the_users(system, users):
    assert Assumptions(system, users).smooth_in_users
