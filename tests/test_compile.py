"""The compile cache and its notice, Ctrl-C, and doing without Numba."""

import logging
import os
import signal
import subprocess
import sys
import tomllib
import traceback
from pathlib import Path

import numba
import pytest
from numba.core import event

from mimo_ee import Cell, System, _compile, solve
from mimo_ee._compile import jit


@pytest.fixture
def fresh(tmp_path, monkeypatch):
    """Makes the same compiled function anew, as a new process would, with its cache in tmp_path."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))

    def make():
        def double(x):
            return 2 * x

        double.__module__ = "mimo_ee.search.kernel.lanes"
        return jit.dispatcher(double)

    return make


def hits(function):
    assert function(21) == 42
    return sum(function.stats.cache_hits.values())


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: b"",
        lambda content: content[: len(content) // 2],
        lambda content: content[:900] + bytes([content[900] ^ 1]) + content[901:],
    ],
    ids=["empty", "half", "one-bit"],
)
def test_a_damaged_entry_is_compiled_again_and_replaced(fresh, tmp_path, damage):
    assert (hits(fresh()), hits(fresh())) == (0, 1)
    (entry,) = tmp_path.rglob("*.nbc")
    entry.write_bytes(damage(entry.read_bytes()))
    assert (hits(fresh()), hits(fresh())) == (0, 1)


def test_an_entry_that_cannot_be_written_costs_only_time(fresh, tmp_path):
    hits(fresh())
    (entry,) = tmp_path.rglob("*.nbc")
    entry.unlink()
    entry.mkdir()
    assert (hits(fresh()), hits(fresh())) == (0, 0)
    assert list(entry.parent.iterdir()) == [entry]


def test_a_folder_that_cannot_be_written_costs_only_time(fresh, monkeypatch):
    def refuse(*_, **__):
        raise PermissionError

    monkeypatch.setattr("tempfile.TemporaryFile", refuse)  # Numba's probe; root ignores modes.
    assert (hits(fresh()), hits(fresh())) == (0, 0)


def test_the_notice_comes_once_and_only_with_a_compilation(fresh, caplog):
    hits(fresh())
    jit._give_notice.cache_clear()
    caplog.clear()
    assert hits(fresh()) == 1
    numba.njit(lambda x: x)(1)
    assert not caplog.records
    fresh()(1.0)
    fresh()(1j)
    assert caplog.record_tuples == [("mimo_ee", logging.WARNING, _compile.NOTICE)]


@pytest.mark.parametrize("delay", [0, 30, 100])
def test_ctrl_c_inside_llvm_waits_for_a_safe_place_and_compilation_can_resume(fresh, delay):
    class Presser(event.Listener):
        calls = 0

        def on_start(self, _):
            self.calls += 1
            if self.calls == delay + 1:
                signal.raise_signal(signal.SIGINT)

        def on_end(self, _):
            pass

    function = fresh()
    pressing = event.install_listener("numba:llvm_lock", Presser())
    with pressing, pytest.raises(KeyboardInterrupt) as caught:
        function.compile((numba.int64,))
    stopped_in = traceback.extract_tb((caught.value.__context__ or caught.value).__traceback__)
    assert not any("llvmlite" in frame.filename for frame in stopped_in)
    assert not any("numba" in entry.path.parts for entry in caught.traceback)
    assert function(21) == 42
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


@pytest.mark.skipif(sys.platform == "win32", reason="needs a timer signal")
@pytest.mark.parametrize(
    ("rf_chains", "options"),
    [
        (12, {"population": 4000, "max_iterations": 1}),
        (None, {"max_iterations": 2000}),
        (None, {"method": "annealing", "max_iterations": 10**5}),
    ],
    ids=["subset", "learning", "annealing"],
)
def test_compiled_loops_heed_signals(rf_chains, options):
    """Timer signals that fall due in one compiled call merge, unless that call looks for them."""
    solve(System(), [1.0], options.get("method"))
    seen = []

    def handler(number, frame):
        if frame.f_code.co_name == "call":
            seen.append(number)
            if len(seen) == 10:
                raise KeyboardInterrupt

    system, gains = System(antennas=2000, rf_chains=rf_chains), Cell(users=2000).draw_gains(0)
    usual = signal.signal(signal.SIGPROF, handler)
    signal.setitimer(signal.ITIMER_PROF, 0.002, 0.002)
    try:
        with pytest.raises(KeyboardInterrupt):
            solve(system, gains, **options)
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, usual)


def python(code, *words, **variables):
    command = [sys.executable, "-c", code, *words]
    return subprocess.run(command, env=os.environ | variables, capture_output=True, text=True)


COMMAND = "import sys; from mimo_ee.cli import main; sys.exit(main())"
BREAKAGES = {
    "no Numba": "import sys; sys.modules['numba'] = None",
    "a private class renamed": "import numba.core.caching as c; del c.FunctionCache",
    "a private function renamed": "import numba.core.cgutils as c; del c.if_unlikely",
}


@pytest.mark.parametrize("breakage", BREAKAGES.values(), ids=BREAKAGES)
@pytest.mark.slow
def test_a_broken_numba_gives_one_line_whose_advice_works(breakage, tmp_path):
    def command(*words):
        return python(f"{breakage}; {COMMAND}", *words, NUMBA_CACHE_DIR=str(tmp_path))

    small = ["solve", "--antennas", "6", "--users", "4"]
    refused = command(*small)
    (line,) = refused.stderr.replace(_compile.NOTICE + "\n", "").splitlines()
    assert refused.returncode == 2 and _compile.TESTED in line and "--backend numpy" in line
    optimum = solve(System(antennas=6), Cell(users=4).draw_gains(0), "exhaustive").ee
    assert f"{optimum / 1e6:.6g} Mbit/J" in command(*small, "--backend", "numpy").stdout


def test_the_advised_numba_is_the_declared_one():
    project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))
    assert any(line.startswith(_compile.TESTED) for line in project["project"]["dependencies"])


@pytest.mark.parametrize(
    ("words", "unused"),
    [
        ("solve --help", "numba scipy.special pandas h5py matplotlib"),
        ("solve", "scipy.special pandas h5py matplotlib joblib mimo_ee.report"),
        ("solve --method exact --plot {}/a.svg", "mimo_ee.search.kernel mimo_ee.report"),
        ("sweep --backend numpy --max-iterations 2 --realizations 2 --jobs 1", "numba"),
    ],
)
@pytest.mark.slow
def test_a_command_imports_only_what_it_uses(words, unused, tmp_path):
    report = "import atexit, sys; atexit.register(lambda: print(*sys.modules))"
    done = python(f"{report}; {COMMAND}", *[word.format(tmp_path) for word in words.split()])
    loaded = done.stdout.splitlines()[-1].split()
    assert done.returncode == 0 and "mimo_ee.cli" in loaded
    assert not set(unused.split()) & set(loaded)
