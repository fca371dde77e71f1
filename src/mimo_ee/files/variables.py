"""The numeric arrays that a file holds, and the choice of one of them."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

Index = tuple[slice, ...]
_PARTS = (("real", "imag"), ("real", "imaginary"), ("re", "im"), ("r$", "i"), ("i$", "q"))
_PHASE = re.compile(r"(?<!in)(?<!in_)phase|angle|(?<![a-z])(arg|ang|ph[ais]?|theta)(?![a-z])")


@dataclass(frozen=True)
class Variable:
    """An array that has not been loaded.

    Attributes:
        read: Loads a part of it, given a slice per axis.
        dimensions: The file's own names for its axes, if it has any.
        unit: The unit that the file states, if it states one.
        nested: Whether it lies in a MATLAB struct, cell or table.
        lack: Why it cannot be loaded, if it cannot.
    """

    name: str
    shape: tuple[int, ...]
    is_complex: bool
    read: Callable[[Index], np.ndarray]
    dimensions: tuple[str, ...] = ()
    unit: str = ""
    nested: bool = False
    lack: str = ""

    @classmethod
    def of(cls, name: str, array: np.ndarray, nested: bool = False) -> "Variable":
        return cls(name, array.shape, np.iscomplexobj(array), array.__getitem__, nested=nested)

    @property
    def long_axes(self) -> int:
        return sum(size > 1 for size in self.shape)

    def __str__(self) -> str:
        return f"{self.name} {self.lack or self.shape}"


def listed(items: Sequence[object]) -> str:
    """A list for a message, which says so if it is cut short."""
    most = 10 if items and isinstance(items[0], int) else 40
    shown = ", ".join(map(str, items[:most]))
    return f"{shown} and {len(items) - most:,} more" if len(items) > most else shown


def ranges(numbers: Sequence[int]) -> list[str]:
    """Rising numbers, with each unbroken run as `--skip-rows` takes it.

    >>> ranges([2, 5, 6, 7, 9])
    ['2', '5-7', '9']
    """
    groups = groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])
    runs = ([number for _, number in group] for _, group in groups)
    return [f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]


def _polar(size: Variable, phase: Variable, index: Index) -> np.ndarray:
    """An amplitude and a phase, in the units that their names or the file state."""
    sizes, angles = size.read(index), phase.read(index)
    size_says, phase_says = (f"{v.name.rpartition('.')[2]} {v.unit}".lower() for v in (size, phase))
    if "db" in size_says:
        sizes = np.float_power(10, sizes / 20)
    elif (sizes < 0).any() or re.search("pow|gain|loss", size_says):
        raise NotImplementedError(
            f"{size.name} is no amplitude; if it is in dB, end its name in _db"
        )
    if (np.abs(angles) > 6.3).any() and not re.search("deg|rad", phase_says):
        raise NotImplementedError(f"{phase.name} goes beyond 2π; end its name in _deg or _rad")
    return sizes * np.exp(1j * (np.radians(angles) if "deg" in phase_says else angles))


def _paired(first: Variable, second: Variable) -> Variable:
    """A real and an imaginary part, unless one of the two is called a phase."""
    phases = [part for part in (first, second) if _PHASE.search(part.name.lower())]

    def read(index: Index) -> np.ndarray:
        if len(phases) == 1:
            return _polar(second if phases[0] is first else first, phases[0], index)
        return first.read(index) + 1j * second.read(index)

    return replace(first, name=f"{first.name}+{second.name}", is_complex=True, read=read)


def _can_pair(real: Variable, imaginary: Variable) -> bool:
    alike = (real.shape, real.dimensions) == (imaginary.shape, imaginary.dimensions)
    return alike and not (real.is_complex or imaginary.is_complex)


def with_pairs(variables: list[Variable], wanted: str | None) -> list[Variable]:
    """Join two parts whose names differ by "re" and "im" or the like, or by `wanted`'s "A+B"."""
    by_name = {variable.name.lower(): variable for variable in variables}
    first, _, second = map(str.strip, _dotted(wanted or "").lower().partition("+"))
    names = [
        (name, name[: match.start()] + imaginary + name[match.end() :])
        for real, imaginary in [(re.escape(first), second)] * bool(second) + [*_PARTS]
        for name in by_name
        for match in re.finditer(real, name)
    ]
    pairs = []
    joined: set[str] = set()
    for real, imaginary in [(first, second), *names]:
        free = {real, imaginary} & by_name.keys() - joined
        if len(free) == 2 and _can_pair(by_name[real], by_name[imaginary]):
            pairs.append(_paired(by_name[real], by_name[imaginary]))
            joined |= free
    return pairs + [variable for variable in variables if variable.name.lower() not in joined]


def _stacked(name: str, members: list[Variable]) -> Variable:
    def read(index: Index) -> np.ndarray:
        return np.stack([member.read(index[1:]) for member in members[index[0]]])

    is_complex = any(member.is_complex for member in members)
    return Variable(name, (len(members), *members[0].shape), is_complex, read)


def _stacks(variables: list[Variable]) -> list[Variable]:
    """c{1}, c{2}, … of one shape, with none left out, as c{:}, whose first axis counts them."""
    groups: dict[str, dict[int, Variable]] = defaultdict(dict)
    for variable in variables:
        if match := re.fullmatch(r"(.*)\{(\d+)\}(.*)", variable.name):
            groups[match[1] + "{:}" + match[3]][int(match[2])] = variable
    return [
        _stacked(name, [*members.values()])
        for name, members in groups.items()
        if len(members) > 1
        and [*members] == [*range(1, len(members) + 1)]
        and len({member.shape for member in members.values()}) == 1
    ]


def _dotted(name: str) -> str:
    """An HDF5 path, or MATLAB's s(2).x, as variables are named here."""
    return re.sub(r"\((\d+|:)\)", r"{\1}", name.strip()).strip("/").replace("/", ".")


def _named(variables: list[Variable], wanted: str, notes: list[str]) -> list[Variable]:
    """The variable of that name, the pair that it is a part of, or all that lie inside it."""
    name = _dotted(wanted)
    if same := [variable for variable in variables if variable.name in (wanted, name)]:
        return same
    if pairs := [variable for variable in variables if name in variable.name.split("+")]:
        whole = pairs[0].name
        notes.append(
            f"{name} is half of a complex array, so {whole} was read; "
            f"give --variable {whole}, or --real to read {name} alone"
        )
        return pairs
    inside = re.compile(rf"{re.escape(name)}[.{{]|(?i:{re.escape(name)}_?(real|re|r)\+)")
    return [variable for variable in variables if inside.match(variable.name)]


def choose(
    variables: list[Variable], wanted: str | None, long_axes: int, notes: list[str]
) -> Variable:
    """`wanted`, or the only candidate: a vector if `long_axes` is 1, a channel if it is 2."""
    if not variables:
        raise ValueError(
            "it holds no plain numeric array (pickled objects, sparse matrices and objects of "
            "MATLAB classes are not read; save the numbers as a full array)"
        )
    stacks = _stacks(variables)
    pool = variables if wanted is None else _named(stacks + variables, wanted, notes)
    fitting = [variable for variable in pool if variable.long_axes >= long_axes] or pool
    complex_ones = [variable for variable in pool if variable.is_complex and variable.long_axes]
    if long_axes == 2 and complex_ones:  # A complex vector beside a real matrix leaves it open.
        fitting = [v for v in fitting if v.is_complex] or complex_ones + fitting
    outer = [variable for variable in fitting if not variable.nested]
    alike = len({variable.is_complex for variable in fitting}) == 1 or long_axes == 1
    if len(fitting) > 1 and len(outer) == 1 and alike and wanted is None:
        others = listed([variable for variable in fitting if variable.nested])
        notes.append(f"{outer[0]} was read, and not {others}; choose with --variable")
        return outer[0]
    if len(fitting) == 1:
        return fitting[0]
    cause = "several variables" if fitting else f"no numeric variable {wanted!r}"
    offered = sorted(stacks + variables, key=lambda v: (v.long_axes < long_axes, not v.is_complex))
    if long_axes == 2 and len(fitting) > 1 and not fitting[0].is_complex:
        cause += " (A+B joins a real and an imaginary part, or an amplitude and a phase)"
    raise ValueError(f"it holds {cause}; choose with --variable from: {listed(offered)}")
