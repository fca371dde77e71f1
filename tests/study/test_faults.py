"""Faults, made to happen to the real command: each gives one line, and loses no earlier result."""

import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import pandas as pd
import psutil
import pytest

from mimo_ee import sweep
from mimo_ee.cli import main
from mimo_ee.study import output, workers

resource = pytest.importorskip("resource", reason="uses POSIX signals and limits")
COMMAND = [sys.executable, "-c", "import _mimo_ee_launcher as m; raise SystemExit(m.main())"]
QUICK = ["sweep", "--method", "exhaustive", "--antennas", "5", "--users", "4"]
"""Exhaustive search needs no compiling."""
ENDLESS = [*QUICK, "--realizations", "1000000", "--jobs", "2"]


def files(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@contextmanager
def started(*words):
    """The command in a process group of its own, as a shell would start it."""
    with subprocess.Popen(
        [*COMMAND, *map(str, words)],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            yield process
        finally:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(process.pid, signal.SIGKILL)


def wait_until(process, condition):
    while not condition():
        assert process.poll() is None, process.stderr.read()
        time.sleep(0.01)


def workers_of(process):
    with suppress(psutil.Error):
        children = psutil.Process(process.pid).children()
        return [child for child in children if "--process-name" in child.cmdline()]
    return []


def last_words(process):
    """Its status and its one line. Standard error closes only once the workers have gone too."""
    (line,) = process.communicate(timeout=60)[1].splitlines()
    return process.returncode, line


@pytest.mark.parametrize("moment", ["importing", "starting workers", "computing"])
@pytest.mark.slow
def test_ctrl_c(private_cache, tmp_path, moment):
    if moment == "importing" and sys.platform != "linux":
        pytest.skip("watches the process's memory maps")
    with started(*ENDLESS, "--out", tmp_path / "out.csv") as process:
        conditions = {
            "importing": lambda: (
                "numpy" in Path(f"/proc/{process.pid}/maps").read_text(encoding="utf-8")
            ),
            "starting workers": lambda: any(
                child.cpu_times().user > 0.1 for child in workers_of(process)
            ),
            "computing": lambda: any(private_cache.glob("*/[!.]*")),
        }
        wait_until(process, conditions[moment])
        os.killpg(process.pid, signal.SIGINT)
        status, line = last_words(process)
    assert status == 130 and "interrupted" in line
    assert files(tmp_path) == {}


@pytest.mark.slow
def test_a_killed_worker(private_cache, tmp_path):
    (tmp_path / "out.csv").write_text("earlier", encoding="utf-8")
    with started(*ENDLESS, "--out", tmp_path / "out.csv") as process:
        wait_until(process, lambda: any(private_cache.glob("*/[!.]*")) and workers_of(process))
        workers_of(process)[0].kill()
        status, line = last_words(process)
    assert status == 2 and "worker process was killed" in line
    assert files(tmp_path) == {"out.csv": b"earlier"}


def test_a_slow_chunk_keeps_the_runs_that_it_finished(private_cache, tmp_path, monkeypatch):
    real, done = workers.run_chunk, []

    def run_chunk(point, seed, span, version):
        done.extend(span)
        if len(done) == 8:
            raise KeyboardInterrupt
        return real(point, seed, span, version)

    settings = {"method": "exhaustive", "antennas": 5, "users": 4, "per_realization": True}
    monkeypatch.setattr(workers, "SAVE_EVERY_S", -1)
    monkeypatch.setattr(workers, "run_chunk", run_chunk)
    with pytest.raises(KeyboardInterrupt):
        sweep(**settings, realizations=10)
    resumed = sweep(**settings, realizations=10)
    assert done == [*range(8), 7, 8, 9]
    monkeypatch.setenv("MIMO_EE_CACHE", str(tmp_path))
    pd.testing.assert_frame_equal(resumed, sweep(**settings, realizations=10))


@contextmanager
def room_for(size):
    """No file can grow past `size` bytes, as when the disk fills."""
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, usual[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)


@pytest.mark.parametrize("size", [0, 100, 600], ids=["nothing", "half the CSV", "only the CSV"])
def test_a_full_disk_leaves_the_earlier_pair(run, refused, tmp_path, size):
    words = [*QUICK, "--realizations", 3, "--out", tmp_path / "out.csv"]
    run(*words, "--seed", 1)
    run(*words)
    before = files(tmp_path)
    with room_for(size):
        line = refused(*words, "--seed", 1)
    assert "out.csv" in line and "File too large" in line
    assert files(tmp_path) == before


@pytest.mark.parametrize("earlier", [True, False])
@pytest.mark.parametrize("fault", [KeyboardInterrupt(), PermissionError(13, "Locked")], ids=repr)
def test_a_fault_between_the_two_files_leaves_neither(tmp_path, monkeypatch, earlier, fault):
    path, real = tmp_path / "out.csv", Path.replace
    if earlier:
        output.write_table(pd.DataFrame({"ee": [1]}), path, {})
    before = files(tmp_path)

    def replace(draft, target):
        if target == path:
            raise fault
        return real(draft, target)

    monkeypatch.setattr(Path, "replace", replace)
    with pytest.raises(type(fault)):
        output.write_table(pd.DataFrame({"ee": [2]}), path, {})
    assert files(tmp_path) == before


@pytest.mark.parametrize("command", [QUICK, ["plan", "--fraction", "0.9", *QUICK[1:]]])
def test_a_cache_that_cannot_be_written_costs_only_time(
    run, capsys, tmp_path, monkeypatch, command
):
    words = [*command, "--realizations", "3"]
    usual = run(*words)
    (tmp_path / "file").touch()
    monkeypatch.setenv("MIMO_EE_CACHE", str(tmp_path / "file"))
    assert main(words) == 0
    printed = capsys.readouterr()
    (line,) = printed.err.splitlines()
    assert printed.out == usual
    assert "MIMO_EE_CACHE" in line and "Not a directory" in line


@pytest.mark.parametrize("words", [[*QUICK, "--realizations", "3"], ["--version"]], ids=" ".join)
def test_a_closed_pipe(words):
    reader, writer = os.pipe()
    os.close(reader)
    buffered = os.environ | {"PYTHONUNBUFFERED": ""}
    done = subprocess.run([*COMMAND, *words], stdout=writer, stderr=subprocess.PIPE, env=buffered)
    os.close(writer)
    (line,) = done.stderr.splitlines()
    assert done.returncode == 0 and b"pipe was closed" in line


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_standard_output_on_a_full_disk():
    with open("/dev/full", "w", encoding="utf-8") as full:
        words = [*COMMAND, *QUICK, "--realizations", "3"]
        done = subprocess.run(words, stdout=full, stderr=subprocess.PIPE)
    (line,) = done.stderr.splitlines()
    assert done.returncode == 2 and b"No space left" in line


def test_output_that_is_cut_short_is_an_error_even_unbuffered(run, tmp_path):
    words = [*QUICK, "--realizations", "50", "--per-realization"]
    run(*words)
    with open(tmp_path / "out.csv", "w", encoding="utf-8") as file:
        done = subprocess.run(
            [*COMMAND, *words],
            stdout=file,
            stderr=subprocess.PIPE,
            env=os.environ | {"PYTHONUNBUFFERED": "1", "PYTHONDONTWRITEBYTECODE": "1"},
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500)),
        )
    assert done.returncode == 2 and b"File too large" in done.stderr
