"""Side roads: runs of cells, tagged `side-road`, that the site folds as one.

MyST's dropdown holds no code cell or figure, so the fold is written as HTML around the cells.
"""

import re
from collections.abc import Iterator
from html import escape
from itertools import groupby

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

TITLE = re.compile(r"\*\*(Side road: .+)\*\*\n")
OPENING = """<details class="side-road sd-sphinx-override sd-dropdown sd-card sd-mb-3">
<summary class="sd-summary-title sd-card-header"><span class="sd-summary-text">{}</span>
<span class="sd-summary-state-marker sd-summary-chevron-right"></span></summary>
<div class="sd-summary-content sd-card-body">
"""
CLOSING = "</div></details>"


def folded(cells: list[NotebookNode]) -> Iterator[NotebookNode]:
    """The cells, with each side road in a fold that bears its title."""
    for aside, run in groupby(cells, lambda cell: "side-road" in cell.metadata.get("tags", [])):
        first, *rest = run
        if not aside:
            yield from (first, *rest)
        elif title := TITLE.match(first.source):
            first.source = OPENING.format(escape(title[1])) + first.source[title.end() :]
            yield from (first, *rest, new_markdown_cell(CLOSING))
        else:
            start = first.source[:60]
            raise ValueError(
                f"a side road must start with the line **Side road: …**; got {start!r}"
            )
