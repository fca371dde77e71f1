"""Make an exercise's stub from its solution, so that the two cannot drift apart.

A comment `# you: hint` marks a statement that the student writes. It stands on the statement's
first or last line, or alone on the line above.
"""

import ast
import re

MARK = re.compile(r"# you: (.*)")
IMPORT = "from mimo_ee.exercises import todo"


def _hint(lines: list[str], statement: ast.stmt) -> tuple[int, str] | None:
    """The index of the first line to replace, and the hint, if the statement is marked."""
    first, last = statement.lineno - 1, (statement.end_lineno or statement.lineno) - 1
    if first and (above := MARK.fullmatch(lines[first - 1].strip())):
        return first - 1, above[1]
    found = MARK.search(lines[first]) or MARK.search(lines[last])
    return (first, found[1]) if found else None


def stub(solution: str) -> str:
    """The solution with `todo()` for the value of each marked statement."""
    lines, tree = solution.splitlines(), ast.parse(solution)
    kinds = ast.Assign | ast.AugAssign | ast.Return
    statements = [node for node in ast.walk(tree) if isinstance(node, kinds)]
    gaps = [(*gap, node) for node in statements if (gap := _hint(lines, node))]
    if not gaps or len(gaps) != len(MARK.findall(solution)):
        raise ValueError(f"each '# you:' must mark an assignment or a return, in:\n{solution}")
    for start, hint, node in sorted(gaps, key=lambda gap: -gap[0]):
        node.value = ast.parse("todo()", mode="eval").body
        indent, code = " " * node.col_offset, ast.unparse(node)
        beside = f"{indent}{code}  # {hint}"
        lines[start : node.end_lineno] = (
            [beside] if len(beside) <= 76 else [f"{indent}# {hint}", indent + code]
        )
    imports = [
        node.end_lineno for node in tree.body if isinstance(node, ast.Import | ast.ImportFrom)
    ]
    end = max(filter(None, imports), default=0)
    return "\n".join([*lines[:end], IMPORT, *([] if end else ["", ""]), *lines[end:]])
