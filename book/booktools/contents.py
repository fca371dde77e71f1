"""The book's table of contents."""

import yaml

from booktools import ROOT


def parts() -> dict[str, list[str]]:
    """The pages under each caption, such as "notebooks/index", which has none."""
    contents = yaml.safe_load((ROOT / "_toc.yml").read_text(encoding="utf-8"))
    return {"": [contents["root"]]} | {
        part["caption"]: [chapter["file"] for chapter in part["chapters"]]
        for part in contents["parts"]
    }


def pages() -> list[str]:
    return [page for part in parts().values() for page in part]
