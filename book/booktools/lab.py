"""Open JupyterLab on the notebooks, trusted, with the solvers compiled. Flags go to JupyterLab."""

import sys

import nbformat
from jupyterlab.labapp import LabApp
from nbformat.sign import NotebookNotary

from booktools import ROOT, checkout
from mimo_ee import Cell, System, solve
from mimo_ee.model.channel import rayleigh_channel
from mimo_ee.search.methods import METHODS

SETTINGS = {
    "ServerApp.root_dir": ROOT,  # The notebooks link to ../book and ../src.
    "ServerApp.allow_root": True,  # As in a container. It still needs its token.
    "LabApp.default_url": "/lab/tree/notebooks/index.ipynb",
    "LabApp.app_settings_dir": ROOT / "book" / "lab-settings",
    "LabApp.extension_manager": "readonly",  # The other one asks PyPI for its list.
    "MappingKernelManager.transport_encryption": "auto",
    "ContentsManager.pre_save_hook": "booktools.pairs.before_saving",
}


def compile_solvers() -> None:
    """Solve a small cell by every method, which leaves their machine code on disk."""
    system = System(antennas=6)
    gains = Cell(users=4).draw_gains(0)
    for method in METHODS:
        solve(system, gains, method)
    solve(system, channel=rayleigh_channel(gains, system.antennas, 0))


def trust_notebooks() -> None:
    """JupyterLab hides the HTML output of a notebook that it has no signature for."""
    notary = NotebookNotary()
    for path in checkout.files(ROOT / "notebooks", "*.ipynb"):
        notary.sign(nbformat.read(path, as_version=4))
    notary.store.close()


def main() -> None:
    compile_solvers()
    trust_notebooks()
    flags = [f"--{name}={value}" for name, value in SETTINGS.items()]
    LabApp.launch_instance([*flags, *sys.argv[1:]])
