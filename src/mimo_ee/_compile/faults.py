"""Tell an edited formula that cannot run from a broken install, and say where it fails."""

import linecache
import re
import traceback
from collections.abc import Callable, Iterable
from pathlib import Path
from types import CodeType

Functions = Iterable[Callable[..., object]]
MAY_USE = (
    "A formula may use + - * / // **, np.minimum, np.maximum, np.ceil, np.floor, np.sqrt, np.exp, "
    "np.log, np.log2, the system's numbers, an `if` on those, and other functions marked @formula."
)
USE_NUMPY = (
    "The NumPy back end is slower, and runs whatever works on arrays, such as np.where and SciPy. "
    "To use it, add --backend numpy to the command, or backend='numpy' to the call. "
    "In JupyterLab, run `%env MIMO_EE_BACKEND=numpy` in a cell. "
    "For papermill, set that variable first: `MIMO_EE_BACKEND=numpy papermill ...`."
)
_PLACE = re.compile(r'File "(.+?)", line (\d+)|During: .* at (.+?) \((\d+)\)')


class FormulaError(ValueError):
    """A formula of the model cannot be compiled, or cannot be run."""


def _holds(code: CodeType, file: str, line: int) -> bool:
    """Numba may shorten a path, so only its folder and name are compared."""
    lines = [number for *_, number in code.co_lines() if number]
    same_file = Path(code.co_filename).parts[-2:] == Path(file).absolute().parts[-2:]
    return same_file and code.co_firstlineno <= line <= max(lines)


def _first_within(places: Iterable[tuple[str, int]], functions: Functions) -> str | None:
    codes = [function.__code__ for function in functions]
    for file, line in places:
        for code in codes:
            if _holds(code, file, line):
                text = linecache.getline(code.co_filename, line).strip()
                return f"{code.co_name} ({code.co_filename}, line {line}: `{text}`)"
    return None


def not_compiled(error: Exception, functions: Functions) -> FormulaError | None:
    """The innermost of `functions` that Numba's own error names, if there is one."""
    if not type(error).__module__.startswith("numba."):
        return None
    found = _PLACE.findall(str(error))
    places = [(file or at, int(line or number)) for file, line, at, number in found]
    place = _first_within(places, functions)
    return FormulaError(f"{place} did not compile. {MAY_USE}") if place else None


def not_run(error: Exception, functions: Functions) -> FormulaError | None:
    """The innermost of `functions` that was running in Python, if there is one."""
    frames = reversed(traceback.extract_tb(error.__traceback__))
    place = _first_within([(frame.filename, frame.lineno or 0) for frame in frames], functions)
    if place is None:
        return None
    return FormulaError(
        f"{place} failed with {type(error).__name__}: {str(error).rstrip('.')}. Its counts and "
        "rates may be arrays, so use np.where in place of an `if` on them, and np in place of math."
    )
