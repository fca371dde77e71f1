"""Windows has another default encoding, and turns each line end into two characters."""

import ast
from pathlib import Path

ROOT = Path(__file__).parents[1]
FOLDERS = ("benchmarks", "book", "notebooks", "src", "tests")
ENCODING_AT = {"read_text": 0, "write_text": 1, "open": 3}


def calls():
    for path in (path for folder in FOLDERS for path in (ROOT / folder).rglob("[!.]*.py")):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Call):
                yield f"{path.relative_to(ROOT)}:{node.lineno}", node


def takes_the_default_encoding(call):
    name = getattr(call.func, "attr", None) or getattr(call.func, "id", None)
    if name not in ENCODING_AT or "encoding" in [keyword.arg for keyword in call.keywords]:
        return False
    if name == "open":  # Other things have that name, so only a plain mode for text counts.
        modes = [getattr(argument, "value", None) for argument in call.args]
        return bool({"r", "w", "a", "x"} & {mode for mode in modes if isinstance(mode, str)})
    return len(call.args) <= ENCODING_AT[name]


def doubles_line_ends(call):
    """pandas already ends its lines as the system does, unless it is told how."""
    text = ast.unparse(call)
    is_write = getattr(call.func, "attr", None) == "write_text"
    return (
        is_write and ".to_csv(" in text and "lineterminator" not in text and "newline" not in text
    )


def test_no_text_file_is_left_to_the_systems_habits():
    faults = (takes_the_default_encoding, doubles_line_ends)
    assert [place for place, call in calls() if any(fault(call) for fault in faults)] == []


def test_both_faults_are_seen():
    call = ast.parse("path.write_text(table.to_csv())", mode="eval").body
    assert takes_the_default_encoding(call) and doubles_line_ends(call)
