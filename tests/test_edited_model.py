"""Real edits to the model, each in a copy of the package and a process of its own.

Most run the solvers as plain Python, so that only one has to wait for the compiler.
"""

import inspect
import os
import shutil
import subprocess
import sys
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
import pytest

import mimo_ee
from mimo_ee import Cell, System, bjornson_optimum, energy_efficiency, plan, solve, sweep
from mimo_ee._storage import source_digest
from mimo_ee.extensions.equal_service.station import Station
from mimo_ee.model.channel import rayleigh_channel
from mimo_ee.model.efficiency import Objective, bits_per_joule
from mimo_ee.model.power import total_power
from mimo_ee.search.exhaustive import exhaustive
from mimo_ee.study import bjornson, strongest
from mimo_ee.study.grid import point_at

pytestmark = pytest.mark.slow
CHAINS = "chains = antennas * system.antenna_power_w"
TRAFFIC = "traffic=energy_per_bit(system) * rate"
ZF_UPLINK = "Sinr((antennas - users) * received, load + 1)"
SMALL = System(antennas=8), Cell(users=4).draw_gains(0)


def adding(term):
    return "power", CHAINS, f"{CHAINS} + {term}"


@pytest.fixture
def edited(tmp_path):
    """Edit a copy of the package, and call functions of this file with it."""
    package = Path(mimo_ee.__file__).parent
    copy = tmp_path / "mimo_ee"
    shutil.copytree(package, copy, ignore=shutil.ignore_patterns("*.nbc", ".*"))

    def run(edit, *checks, compiling=False):
        module, old, new = edit
        path = copy / "model" / f"{module}.py"
        text = path.read_text(encoding="utf-8")
        assert text.count(old) == 1
        imports = "import math\nimport numpy as np\nimport scipy.special\nfrom mimo_ee"
        text = text.replace(old, new).replace("from mimo_ee", imports, 1)
        path.write_text(text, encoding="utf-8")
        if not checks:
            return
        variables = {
            "PYTHONPATH": os.pathsep.join([str(tmp_path), str(Path(__file__).parent)]),
            "NUMBA_DISABLE_JIT": "0" if compiling else "1",
            "MIMO_EE_CACHE": str(tmp_path / "cache"),
        }
        calls = "; ".join(f"here.{check.__name__}()" for check in checks)
        command = [sys.executable, "-c", f"import {Path(__file__).stem} as here; {calls}"]
        done = subprocess.run(
            command, env=os.environ | variables, cwd=tmp_path, capture_output=True
        )
        assert done.returncode == 0, done.stderr.decode(errors="replace")

    return run


def enumerated(system, gains):
    """The optimum over every set of users and every antenna count."""
    sets = (np.arange(1, 2**gains.size)[:, None] >> np.arange(gains.size)) & 1 == 1
    best = 0
    for m in range(2, system.max_antennas + 1):
        fitting = sets[sets.sum(axis=1) < m]
        rates = Objective(system, gains).user_rates(fitting, m).sum(axis=1)
        best = max(best, bits_per_joule(system, m, fitting.sum(axis=1), rates).max())
    return best


def exact_equals_enumeration():
    cases = product(("perfect", "imperfect"), ("zf", "mrc"), ("zf", "mrt"), (0, 30))
    for seed, (csi, uplink, downlink, snr_db) in enumerate(cases):
        system = System(antennas=26, snr_db=snr_db, csi=csi, uplink=uplink, downlink=downlink)
        gains = Cell(users=6).draw_gains(seed)
        found, truth = solve(system, gains, "exact"), enumerated(system, gains)
        assert found.converged, system
        assert [found.ee, found.upper_bound] == pytest.approx([truth] * 2, rel=1e-10), system


def the_scan_equals_enumeration():
    point, _ = point_at({"antennas": 26, "users": 8, "snr_db": 30})
    gains, _ = strongest._drops(point.cell, "equal", 26, 6, 0)
    truth = [enumerated(point.system, drop) for drop in gains]
    assert strongest.scan(point, 6, 0)[:, 0] == pytest.approx(truth, rel=1e-10)


def the_baseline_is_the_best_on_its_grid():
    best = bjornson_optimum("perfect", rho=0.5)
    system = replace(bjornson.SYSTEM, snr_db=bjornson.snr_db(0.5))
    assert best.ee == bjornson.grid_search(replace(system, snr_db=bjornson.snr_db(1)), 150, 0.5).ee
    m, k = best.antennas, best.users
    rate = k * 20e6 * (1 - 2 * k / 1800) * np.log2(1 + 0.5 * (m - k))
    assert best.ee == pytest.approx(rate / total_power(system, m, k, rate), rel=1e-10)


def the_channel_search_equals_enumeration():
    system = System(antennas=5, snr_db=40)
    channel = rayleigh_channel([0.3, 0.1, 0.02], 5, 0)

    def model(batch):
        chosen = [{"users": x[:3].nonzero()[0], "antennas": x[3:].nonzero()[0]} for x in batch]
        return np.array([energy_efficiency(system, channel=channel, **each) for each in chosen])

    truth = exhaustive(model, system, 3).value
    assert solve(system, channel=channel, method="exhaustive").ee == pytest.approx(truth)
    assert solve(system, channel=channel, restarts=5).ee == pytest.approx(truth)


def equal_service_refuses():
    with pytest.raises(ValueError, match="equal service cannot be solved for the edited model"):
        Station(SMALL[0], 4)


def exact_refuses():
    with pytest.raises(ValueError, match="'exact' has no proof for this model"):
        solve(*SMALL, "exact")


@pytest.mark.parametrize(
    "term",
    [
        "4.0 * ((antennas + 7) // 8)",
        "0.5 * antennas**1.05",
        "9.0 * ((users + 1) // 2) - 6.0 * np.minimum(antennas, 3)",
        "4e-9 * rate * (antennas % 4)",
    ],
)
def test_another_power_still_gives_the_optimum(edited, term):
    edited(
        adding(term),
        exact_equals_enumeration,
        the_scan_equals_enumeration,
        the_baseline_is_the_best_on_its_grid,
        the_channel_search_equals_enumeration,
    )


def test_a_power_that_bends_with_the_rate_has_no_proof(edited):
    edit = "power", TRAFFIC, f"{TRAFFIC} + 1e-14 * rate**2"
    edited(edit, exact_refuses, equal_service_refuses, the_channel_search_equals_enumeration)


def test_an_amplifiers_bias_is_not_scaled_by_rho(edited):
    edit = "power", "return radiated * (up + down)", "return radiated * (up + down) + 0.2 * users"
    edited(edit, the_baseline_is_the_best_on_its_grid)


def the_scan_refuses():
    with pytest.raises(ValueError, match="'strongest_first' cannot run"):
        strongest.scan(point_at({})[0], 1, 0)


def test_other_sinrs_still_give_the_optimum(edited):
    stepped = "Sinr((1 + 5 * ((antennas - users) // 5)) * received, load + 1)"
    edited(
        ("bounds", ZF_UPLINK, stepped),
        exact_equals_enumeration,
        the_scan_refuses,
        equal_service_refuses,
    )


def a_user_who_drowns_the_rest_is_left_out():
    system, gains = System(antennas=12, uplink_share=0.95), np.array([1e3, 1, 1, 1, 1, 1])
    found = solve(system, gains, "exact")
    assert 0 not in found.users and found.ee == pytest.approx(enumerated(system, gains))


def test_a_load_under_perfect_zf_is_counted(edited):
    edit = "bounds", "return snr * error\n", "return snr * (error + 0.1 * estimate)\n"
    edited(edit, exact_equals_enumeration, a_user_who_drowns_the_rest_is_left_out)


def test_sinrs_that_fall_with_the_gain_have_no_proof(edited):
    saturating = "Sinr((antennas - users) * received, load + 1 + 1e-3 * received * received)"
    edited(("bounds", ZF_UPLINK, saturating), exact_refuses)


def only_numpy_runs_it():
    with pytest.raises(ValueError, match=r"not what the compiled solvers compute.*--backend numpy"):
        solve(*SMALL)
    truth = exhaustive(Objective(*SMALL), SMALL[0], 4).value
    assert solve(*SMALL, "exhaustive").ee == truth
    assert solve(*SMALL, backend="numpy").ee == pytest.approx(truth)


@pytest.mark.parametrize(
    "edit",
    [
        ("bounds", "np.log1p(sinr) / np.log(2)", "np.minimum(np.log1p(sinr) / np.log(2), 8)"),
        ("efficiency", "rates.sum(axis=-1)\n", "rates.sum(axis=-1) * (1 - active[..., 0] / 9)\n"),
    ],
    ids=["a highest modulation", "a poor antenna"],
)
def test_an_edit_that_compiled_code_cannot_see_is_refused(edited, edit):
    edited(edit, exact_refuses, only_numpy_runs_it)


def the_channel_search_refuses():
    with pytest.raises(ValueError, match="searches on a channel cannot run"):
        solve(SMALL[0], channel=rayleigh_channel(SMALL[1], 8, 0), method="exhaustive")


def test_other_rates_on_a_channel_are_refused(edited):
    edited(("efficiency", "np.log1p(up)", "np.log1p(up / 2)"), the_channel_search_refuses)


def the_plan_has_the_fewest_chains():
    drops = {"realizations": 2, "jobs": 1}
    station = {"antennas": 20, "snr_db": 60}
    means = sweep(**station, users=4, rf_chains=range(2, 21), method="exact", **drops).ee_mean
    found = plan(System(**station), Cell(users=4), target_ee=0.99 * means.max(), **drops)
    assert found.rf_chains == 2 + (means >= 0.99 * means.max()).argmax()


def test_a_plan_when_installed_chains_draw_power(edited):
    edited(adding("20.0 * system.max_antennas"), the_plan_has_the_fewest_chains)


def the_kernel_agrees_with_numpy():
    for seed in range(4):
        system, gains = System(rf_chains=20 + 10 * seed), Cell().draw_gains(seed)
        found = solve(system, gains, "annealing", max_iterations=10**seed)
        model = energy_efficiency(system, gains, found.users, len(found.antennas))
        assert found.ee == pytest.approx(model, rel=1e-10)


def test_all_that_a_formula_may_use_compiles(edited, tmp_path):
    terms = (
        "(antennas + 7) // 8 + antennas**1.05 + 2**(users / 9) + np.ceil(antennas / 3)"
        " + np.floor(users / 3) + np.sqrt(users) + np.exp(users / 9) + np.log(antennas)"
        " + np.log2(users)"
    )
    edited(("bounds", ZF_UPLINK, ZF_UPLINK.replace("+ 1", "+ 2")))
    edited(adding(terms), the_kernel_agrees_with_numpy, compiling=True)


def the_code_has_a_name():
    assert source_digest("search") is not None


def test_an_editors_lock_does_not_turn_off_the_caches(edited, tmp_path):
    (tmp_path / "mimo_ee/model/.#power.py").symlink_to("someone@somewhere.1234")
    edited(adding("1.0"), the_code_has_a_name)


def place():
    """Where `adding` made its edit, as a message should give it."""
    from mimo_ee.model.power import component_powers

    lines, first = inspect.getsourcelines(component_powers)
    line = first + next(i for i, text in enumerate(lines) if CHAINS in text)
    return f"component_powers ({inspect.getfile(component_powers)}, line {line}: `{CHAINS}"


def the_advice_works():
    with pytest.raises(ValueError, match="did not compile") as caught:
        solve(*SMALL)
    message = str(caught.value)
    assert place() in message and "pip" not in message and "\n" not in message
    assert "--backend numpy" in message and "MIMO_EE_BACKEND=numpy" in message

    truth = enumerated(*SMALL)
    with pytest.warns(UserWarning, match="component_powers .* plain Python"):
        assert solve(*SMALL, "exact").upper_bound == pytest.approx(truth)
    assert solve(*SMALL, backend="numpy").ee == pytest.approx(truth)
    os.environ["MIMO_EE_BACKEND"] = "numpy"
    for method in ("algorithm2", "annealing"):
        assert solve(*SMALL, method, max_iterations=500).ee == pytest.approx(truth)


def test_a_formula_that_does_not_compile_is_named(edited):
    edited(adding("scipy.special.expit(antennas - 5)"), the_advice_works, compiling=True)


def numpy_names_the_formula():
    for options in ({"backend": "numpy"}, {"method": "exhaustive"}):
        with pytest.raises(ValueError, match=r"np\.where in place of an `if`") as caught:
            solve(*SMALL, **options)
        assert place() in str(caught.value)
    found = solve(*SMALL, "exact")
    assert found.ee == pytest.approx(energy_efficiency(*SMALL, found.users, len(found.antennas)))


@pytest.mark.parametrize("term", ["math.ceil(antennas / 4)", "(4.0 if antennas > 4 else 0.0)"])
def test_a_formula_that_takes_no_arrays_is_named(edited, term):
    edited(adding(term), numpy_names_the_formula)
