"""The book's files that travel with the package, so that a notebook runs from any folder."""

from pathlib import Path


def _folder(in_a_wheel: str, in_a_checkout: str) -> Path:
    packed = Path(__file__).with_name(in_a_wheel)
    return packed if packed.is_dir() else Path(__file__).parents[3] / in_a_checkout


DATA = _folder("data", "notebooks/data")
SCRIPTS = _folder("scripts", "book/live")
STUDY = _folder("stored", "book/published")
