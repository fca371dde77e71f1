"""Open the class in JupyterLab. The first run installs it, into the folder .venv beside this file.

Any flags go to JupyterLab.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path

PACK = Path(__file__).resolve().parent
LAB = [
    "--LabApp.default_url=/lab/tree/notebooks/workbook.ipynb",
    "--ServerApp.allow_root=True",  # As in a container. It still needs its token.
]


def own_folder() -> Path:
    """The pack, or a copy of it at home if work could not be saved in it. Nothing is replaced."""
    try:
        for folder in (PACK, PACK / "notebooks"):
            (probe := folder / f".probe-{os.getpid()}").touch()
            probe.unlink()
        return PACK
    except OSError:
        copy = Path.home() / PACK.name
    print(f"{PACK} is read-only, so you work in {copy}.", flush=True)
    for path in PACK.rglob("*"):
        target = copy / path.relative_to(PACK)
        if path.is_file() and not target.exists() and ".venv" not in path.relative_to(PACK).parts:
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, target)
    return copy


def run(folder: Path, *words: str, quiet: bool = False) -> None:
    """Run a module with the Python in `folder`'s environment."""
    scripts = folder / ".venv" / ("Scripts" if os.name == "nt" else "bin")
    own = {**os.environ, "PATH": os.pathsep.join([str(scripts), os.environ.get("PATH", "")])}
    stdout = subprocess.DEVNULL if quiet else None
    command = [str(scripts / "python"), "-m", *words]
    subprocess.run(command, cwd=folder, env=own, stdout=stdout, check=True)


def install(folder: Path) -> None:
    wanted, ready = (folder / "requirements.txt").read_bytes(), folder / ".venv" / "installed.txt"
    if ready.exists() and ready.read_bytes() == wanted:
        return
    print("Installing, which needs a network and a few minutes, once.", flush=True)
    subprocess.run([sys.executable, "-m", "venv", str(folder / ".venv")], check=True)
    run(folder, "pip", "install", "-q", "--disable-pip-version-check", "-r", "requirements.txt")
    # JupyterLab shows the live figures only in notebooks that it has been told to trust.
    notebooks = map(str, folder.glob("notebooks/[!.]*.ipynb"))
    run(folder, "jupyter", "trust", "--log-level=ERROR", *notebooks, quiet=True)
    ready.write_bytes(wanted)


if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"The class needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    try:
        install(home := own_folder())
        run(home, "jupyterlab", *LAB, *sys.argv[1:])
    except subprocess.CalledProcessError as error:
        sys.exit(f"{error.cmd[2]} failed, as it says above. Mend that, and run this again.")
    except OSError as error:
        sys.exit(f"The class could not be set up: {error}")
    except KeyboardInterrupt:
        pass
