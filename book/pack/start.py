"""Open the class in JupyterLab. The first run installs it, into the folder .venv beside this file.

Any flags go to JupyterLab.
"""

import os
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
ENVIRONMENT = HERE / ".venv"
PYTHON = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin") / "python"
READY = ENVIRONMENT / "installed.txt"
LAB = [
    "--LabApp.default_url=/lab/tree/notebooks/sec2_system_model.ipynb",
    "--ServerApp.allow_root=True",  # As in a container. It still needs its token.
]


def run(python: Path, *words: str, quiet: bool = False) -> None:
    path = os.pathsep.join([str(PYTHON.parent), os.environ.get("PATH", "")])
    own = {**os.environ, "PATH": path}
    stdout = subprocess.DEVNULL if quiet else None
    subprocess.run([python, "-m", *words], cwd=HERE, env=own, stdout=stdout, check=True)


def install() -> None:
    wanted = (HERE / "requirements.txt").read_text()
    if READY.exists() and READY.read_text() == wanted:
        return
    print("Installing, which needs a network and a few minutes, once.", flush=True)
    run(Path(sys.executable), "venv", str(ENVIRONMENT))
    run(PYTHON, "pip", "install", "-q", "--disable-pip-version-check", "-r", "requirements.txt")
    # JupyterLab shows the live figures only in notebooks that it has been told to trust.
    notebooks = map(str, HERE.glob("notebooks/*.ipynb"))
    run(PYTHON, "jupyter", "trust", "--log-level=ERROR", *notebooks, quiet=True)
    READY.write_text(wanted)


if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"The class needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    try:
        install()
        run(PYTHON, "jupyterlab", *LAB, *sys.argv[1:])
    except subprocess.CalledProcessError as error:
        sys.exit(f"{error.cmd[2]} failed, as it says above. Mend that, and run this again.")
    except KeyboardInterrupt:
        pass
