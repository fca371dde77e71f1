"""The compile cache, the notice that compilation gives, and Ctrl-C."""

import logging
import signal
import sys
import traceback

import numba
import pytest
from numba.core import event

from mimo_ee import Cell, System, _compile, solve


@pytest.fixture
def fresh(tmp_path, monkeypatch):
    """Makes the same compiled function anew, as a new process would, with its cache in tmp_path."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))

    def make():
        def double(x):
            return 2 * x

        double.__module__ = "mimo_ee.search.lanes"
        return _compile.compiled(double)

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


def test_the_notice_comes_once_and_only_with_a_compilation(fresh, monkeypatch, caplog):
    hits(fresh())
    monkeypatch.setattr(_compile._notice, "given", False)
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
        if frame.f_code.co_name in ("learn", "anneal"):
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
