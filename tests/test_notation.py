"""The notation page against the chapters and the source that it links to."""

import ast
import re
from pathlib import Path

ROOT = Path(__file__).parents[1]
PAGE = (ROOT / "book/notation.md").read_text(encoding="utf-8")
CHAPTERS = "".join(path.read_text(encoding="utf-8") for path in ROOT.glob("notebooks/[!.]*.py"))
EQUATIONS = list(range(1, 53))


def included(target):
    """The source that a chapter shows under `src-<target>`."""
    pattern = rf"\(src-{target}\)=[#\s]+```{{literalinclude}} (\S+)\n((?:# :.*\n)*)"
    ((path, options),) = re.findall(pattern, CHAPTERS)
    source = (ROOT / "notebooks" / path).read_text(encoding="utf-8")
    if not (named := re.search(r":pyobject: (\S+)", options)):
        return source
    node = ast.parse(source)
    for name in named[1].split("."):
        (node,) = (child for child in node.body if getattr(child, "name", None) == name)
    return f"{named[1]}\n{ast.unparse(node)}"


def test_every_equation_is_displayed_once_under_its_own_target():
    shown = re.findall(r"\(eq-(\d+)\)=.*?\\tag\{(\d+)\}", CHAPTERS, re.S)
    assert all(target == tag for target, tag in shown)
    assert sorted(int(tag) for _, tag in shown) == EQUATIONS


def test_every_equation_leads_to_source():
    table = PAGE.split("## Every equation")[1]
    rows = [row for row in table.splitlines() if "#src-" in row]
    assert sorted(map(int, re.findall(r"#eq-(\d+)", "".join(rows)))) == EQUATIONS


def test_every_name_is_in_the_source_that_it_leads_to():
    links = re.findall(r"\[`(\w+)`\]\(#src-(\w+)\)", PAGE)
    assert len(links) == PAGE.count("#src-")
    for name, target in links:
        assert re.search(rf"\b{name}\b", included(target)), (name, target)
