"""Whether a person sees what is printed as it happens, and how to show them progress."""

import os
import sys
from collections.abc import Collection, Iterator
from contextlib import suppress
from functools import cache
from typing import TYPE_CHECKING, TextIO, TypeVar

if TYPE_CHECKING:
    from tqdm import tqdm

_T = TypeVar("_T")


def live_notebook() -> bool | None:
    """None outside a Jupyter kernel. False under papermill or nbval, which refuse input."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if kernel := getattr(shell, "kernel", None):
        return bool(kernel.get_parent().get("content", {}).get("allow_stdin"))
    return None


@cache
def console() -> TextIO:
    """In a kernel, the standard error of the command that started it. The notebook keeps none."""
    try:
        number = sys.stderr.fileno()  # A kernel that captures the stream names the original here.
    except OSError:
        number = 2
    return open(os.dup(number), "w", encoding="utf-8", errors="replace")


def _silenced() -> bool:
    """papermill tells its kernel nothing of `--no-progress-bar`, so we look at its command line."""
    import psutil  # Every kernel has it.

    words = []
    with suppress(psutil.Error):
        for process in psutil.Process().parents()[:2]:  # On Windows a launcher stands between.
            words += process.cmdline()
    return "--no-progress-bar" in words or bool(os.environ.get("TQDM_DISABLE"))


def progress_bar(total: int, unit: str, done: int = 0, shown: bool | None = None) -> "tqdm":
    """A bar for a terminal or a live notebook. Under papermill it goes to papermill's console."""
    from tqdm import tqdm

    live, look = live_notebook(), {"total": total, "initial": done, "unit": unit, "smoothing": 0}
    if shown is None and live is False and not _silenced():
        terminal = console().isatty()  # There papermill's own bar has the first line.
        place = {"file": console(), "position": int(terminal), "leave": False}
        return tqdm(**look, **place, mininterval=0.2 if terminal else 2)
    watched = sys.stderr.isatty() if live is None else live
    return tqdm(**look, disable=not (watched if shown is None else shown))


def counted(items: Collection[_T], unit: str) -> Iterator[_T]:
    """The items of a slow loop, with a bar that counts them."""
    with progress_bar(len(items), unit) as bar:
        for item in items:
            yield item
            bar.update()
