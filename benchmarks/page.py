"""Write measurements into the book's performance page."""

from collections.abc import Sequence
from pathlib import Path

PAGE = Path(__file__).resolve().parents[1] / "book" / "performance.md"


def table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def rewrite(name: str, measured: str) -> None:
    """Print the text, and put it between the page's two comments of this name."""
    print(measured, end="\n\n", flush=True)
    text = PAGE.read_text(encoding="utf-8")
    start, end = f"<!-- {name} -->", f"<!-- /{name} -->"
    text = f"{text.split(start)[0]}{start}\n\n{measured}\n\n{end}{text.split(end)[1]}"
    PAGE.write_text(text, encoding="utf-8")
