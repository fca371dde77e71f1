"""What the site gains when it knows the repository's public address: buttons and a clone command.

Colab and Binder open notebooks from a repository, and not from a site. The committed notebooks
hold the solutions and know no address, so both open the class pack, on a branch of its own.
"""

import os
import re
from pathlib import Path

import yaml

BRANCH = "class-pack"
COLAB = "https://colab.research.google.com"
BINDER = "https://mybinder.org"
GITHUB = re.compile(r"(https://github\.com/[\w.-]+/[\w.-]+?)(?:\.git)?/?")


def address() -> str | None:
    """The setting `MIMO_EE_REPOSITORY`, or else the repository whose workflow this is."""
    given = os.environ.get("MIMO_EE_REPOSITORY", "").strip()
    if not given:
        server = os.environ.get("GITHUB_SERVER_URL", "https://github.com")
        given = f"{server}/{os.environ.get('GITHUB_REPOSITORY', '')}"
        return given if GITHUB.fullmatch(given) else None
    if not (found := GITHUB.fullmatch(given)):
        raise SystemExit(
            "MIMO_EE_REPOSITORY must have the form https://github.com/OWNER/NAME, since Colab "
            f"opens notebooks from no other host; got {given!r}"
        )
    return found[1]


def pack_url(repository: str | None) -> str | None:
    """Where a notebook in Colab fetches the class pack."""
    return repository and f"{repository}/raw/{BRANCH}/class-pack.zip"


def _online(repository: str) -> str:
    name, first = repository.removeprefix("https://github.com/"), "workbook.ipynb"
    return f"""\
## In Colab or Binder

Open the workbook [in Colab]({COLAB}/github/{name}/blob/{BRANCH}/notebooks/{first}), which needs a
Google account, or [in Binder]({BINDER}/v2/gh/{name}/{BRANCH}?urlpath=lab/tree/notebooks/{first}),
which needs none but forgets your work when you leave. Then run all the cells. The rocket at the
top of a chapter's page opens that chapter.
"""


def configure(source: Path, repository: str | None) -> None:
    """Give the staged book in `source` its buttons and commands, if there is an address."""
    if repository is None:
        return
    config = yaml.safe_load((source / "_config.yml").read_text(encoding="utf-8"))
    config["sphinx"]["config"]["html_theme_options"] |= {
        "repository_url": repository,
        "repository_branch": BRANCH,
        "use_repository_button": True,
        "use_source_button": True,
        "launch_buttons": {
            "colab_url": COLAB,
            "binderhub_url": BINDER,
            "notebook_interface": "jupyterlab",
        },
    }
    config["sphinx"]["config"]["html_context"] = {
        "edit_page_provider_name": "GitHub",
        "edit_page_url_template": repository + "/edit/main/{{ file_name }}",
    }
    (source / "_config.yml").write_text(yaml.safe_dump(config), encoding="utf-8")

    page = source / "book" / "get_started.md"
    text = page.read_text(encoding="utf-8").replace("<!-- online -->\n", _online(repository))
    clone = f"git clone {repository}.git\ncd {repository.rpartition('/')[2]}\nmake lab"
    page.write_text(text.replace("```console\nmake lab", f"```console\n{clone}"), encoding="utf-8")
