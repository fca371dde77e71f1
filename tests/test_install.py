"""The package as a user gets it: away from the checkout, and on a laptop with no compiler."""

import itertools
import json
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from mimo_ee import Cell, System, solve

pytestmark = pytest.mark.install
ROOT = Path(__file__).parents[1]
INTEL_MAC = "x86_64-apple-darwin"
WITH_MAT_IO = ("x86_64-manylinux_2_28", "aarch64-apple-darwin", "x86_64-pc-windows-msvc")
PYTHONS = ("3.11", "3.12", "3.13", "3.14", "3.15")
LAPTOPS = [
    laptop
    for laptop in itertools.product((*WITH_MAT_IO, "aarch64-manylinux_2_28", INTEL_MAC), PYTHONS)
    if laptop[0] != INTEL_MAC or laptop[1] < "3.14"  # No Numba has a wheel for those.
]


def uv(*words, given=None):
    done = subprocess.run(
        ["uv", *words, "--quiet"], cwd=ROOT, input=given, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def resolved(requirements, platform, python, *flags):
    target = ("--python", sys.executable, "--python-platform", platform, "--python-version", python)
    pins = uv(
        "pip", "compile", "-", "--no-header", "--no-annotate", *target, *flags, given=requirements
    )
    return dict(line.split("==") for line in pins.splitlines())


@pytest.mark.parametrize(("platform", "python"), LAPTOPS)
def test_the_newest_allowed_versions_are_all_wheels(platform, python):
    """pip takes the newest version even if it must compile it, so an older wheel is no help."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    requirements = "\n".join(project["dependencies"])
    pins = resolved(requirements, platform, python)
    assert pins == resolved(requirements, platform, python, "--only-binary", ":all:")
    assert ("mat-io" in pins) == (platform in WITH_MAT_IO and python < "3.14")
    assert ("h5py" in pins) == (python < "3.15")


@pytest.mark.parametrize(("platform", "python"), LAPTOPS)
def test_the_locked_environment_is_all_wheels(platform, python):
    everything = ("--all-extras", "--group", "bench")
    locked = uv(
        "export",
        "--frozen",
        "--python",
        sys.executable,
        *everything,
        "--no-hashes",
        "--no-emit-project",
    )
    pins = resolved(locked, platform, python, "--no-deps", "--only-binary", ":all:")
    assert {"numba", "jupyter-book", "pytest"} <= pins.keys()


def test_the_lock_names_only_the_public_index():
    hosts = re.findall(r"\w+://([^/\"]*)", (ROOT / "uv.lock").read_text(encoding="utf-8"))
    assert set(hosts) == {"pypi.org", "files.pythonhosted.org"}


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_it_installs_and_solves(tmp_path, source):
    def run(*command):
        return subprocess.run(command, cwd=tmp_path, check=True, stdout=subprocess.PIPE).stdout

    if source == "git":  # This checkout may be shallow, which a repository's URL never is.
        run("git", "-C", ROOT, "archive", "--output", tmp_path / "tree.zip", "HEAD")
        shutil.unpack_archive(tmp_path / "tree.zip", tmp_path / "tree")
        git = ("git", "-C", "tree", "-c", "user.name=test", "-c", "user.email=test@example.com")
        run(*git, "init", "--quiet")
        run(*git, "add", "--all", "--force")
        run(*git, "commit", "--quiet", "--no-gpg-sign", "--message", "The committed tree")
        requirement = f"git+{(tmp_path / 'tree').as_uri()}"
    else:
        run("uv", "build", "--quiet", "--wheel", "--out-dir", tmp_path, ROOT)
        (requirement,) = tmp_path.glob("*.whl")
    run("uv", "venv", "--quiet", "--python", sys.executable, "env")
    run("uv", "pip", "install", "--quiet", "--python", "env", requirement)
    (command,) = tmp_path.glob("env/*/mimo-ee*")
    report = json.loads(run(command, "solve", "--rf-chains", "15", "--json"))
    optimum = solve(System(rf_chains=15), Cell().draw_gains(0), "exact")
    assert report["ee"] == pytest.approx(optimum.ee, rel=0.01)

    if source == "wheel":  # The page for researchers needs nothing but the package.
        page = (ROOT / "notebooks" / "your_study.py").read_text(encoding="utf-8")
        (tmp_path / "mine.py").write_text(page.replace("int = 50", "int = 2"), encoding="utf-8")
        run(command.with_name("python"), "mine.py")
        assert {path.suffix for path in tmp_path.glob("results/*")} >= {".pdf", ".tex", ".csv"}

    stored = next(tmp_path.glob("env/**/site-packages/mimo_ee/report/stored/claims.csv"))
    assert stored.read_bytes() == (ROOT / "book/published/claims.csv").read_bytes()
