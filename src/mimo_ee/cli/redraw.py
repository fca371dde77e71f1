"""`mimo-ee redraw`"""

import argparse
from pathlib import Path


def run_redraw(arguments: argparse.Namespace) -> str:
    try:
        from mimo_ee.pages.redraw import redraw
    except ModuleNotFoundError as error:
        raise ImportError(f"redraw needs {error.name}: install mimo-ee[book]") from None
    saved, out = (Path(path).expanduser() for path in (arguments.file, arguments.out))
    return redraw(saved, out, arguments.notebook)
