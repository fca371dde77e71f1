"""What each axis of an array is, as `--axes` or `--layout` says.

Each function returns a name per axis. A length-1 axis may have the name "".
"""

import re
from collections.abc import Sequence

from mimo_ee import _checks as check
from mimo_ee.files.variables import Variable

LAYOUTS = {
    "sionna": "user,user_antenna,station,antenna,time,frequency",
    "sionna-uplink": "station,antenna,user,user_antenna,time,frequency",
    "deepmimo": "user,user_antenna,antenna,frequency,time",
    "quadriga": "user,antenna,frequency,time",
    "quadriga-uplink": "antenna,user,frequency,time",
}
_ROLES = {
    "user_antenna": r"(user|ue|ms)_?ant(enna)?",
    "antenna": r"((bs|ap|gnb|rx|tx|array)_?)?(ant(enna)?|element|port)",
    "user": r"user|ue|terminal|device|rx|tx|receiver|transmitter",
    "station": r"(base_?)?station|bs|ap|gnb",
    "snapshot": r"snap(shot)?|time(_?step)?|freq(uency|uencie)?|(sub_?)?carrier|tone|sc|batch|"
    r"sample|frame|slot|(ofdm_?)?symbol|reali[sz]ation|drop",
    "path": r"(multi_?)?path|tap|delay|ray|cluster",
    "complex": r"complex|ri|re_?im|real_?imag|iq|part",
}
Shape = tuple[int, ...]


def role(name: str) -> str:
    """One of the kinds of axis, or "" for a name that says nothing.

    >>> [role(name) for name in ("num_UEs", "bs_antenna", "subcarrier", "dim_0")]
    ['user', 'antenna', 'snapshot', '']
    """
    word = re.sub(r"[\s-]", "_", name.strip().lower())
    for kind, pattern in _ROLES.items():
        if re.fullmatch(rf"(n_?|num_?)?({pattern})s?(_?(id|idx|index))?", word):
            return kind
    return ""


def written(names: Sequence[str]) -> str:
    """The flag that gives every axis these names."""
    return f"--axes {','.join(name or 'snapshot' for name in names)}"


def spread(names: Sequence[str], axes: Sequence[int], shape: Shape) -> list[str]:
    given = dict(zip(axes, names, strict=True))
    return [given.get(axis, "") for axis in range(len(shape))]


def long_axes(shape: Shape) -> list[int]:
    return [axis for axis, size in enumerate(shape) if size > 1]


def _words(axes: str | Sequence[str]) -> list[str]:
    text = " ".join(map(str, axes)) if isinstance(axes, list | tuple) else str(axes)
    return re.findall(r"[\w-]+", text.lower())


def has_unlimited(axes: str | Sequence[str] | None) -> bool:
    """Whether `--axes` names snapshots or paths, of which there may be any number."""
    return any(role(name) in ("snapshot", "path") for name in _words(axes or ""))


def stated(axes: str | Sequence[str], variable: Variable, picked: Shape) -> list[str]:
    """`--axes`: a name for every axis, or for those longer than 1 before or after `--pick`."""
    names = _words(axes)
    for name in names:
        if not role(name):
            check.known(name, _ROLES, "name in --axes:")
    shape = variable.shape
    while len(names) > len(shape) and role(names[-1]) == "snapshot":
        names.pop()  # MATLAB drops a last axis of length 1.
    for named in (range(len(shape)), long_axes(shape), long_axes(picked)):
        if len(named) == len(names):
            return spread(names, named, shape)
    raise ValueError(
        f"--axes has {len(names)} names, but {variable} has {variable.long_axes} axes longer "
        f"than 1; name those in order, or all {len(shape)}"
    )


def preset(layout: str, variable: Variable) -> list[str]:
    """`--layout`: a tool's own order. Its last axes may be absent."""
    layout = check.choice("--layout", str(layout).replace("_", "-"), tuple(LAYOUTS))
    names, shape = LAYOUTS[layout].split(","), variable.shape
    least = sum(role(name) != "snapshot" for name in names)
    if layout.startswith("quadriga") and "{:}" in variable.name:  # A stack, with a link per user
        names = ["user", *("user_antenna" if name == "user" else name for name in names)]
    if layout.startswith("sionna") and len(shape) == len(names) + 1:
        names.insert(0, "batch" if variable.is_complex else "complex")
    if not least <= len(shape) <= len(names):
        raise ValueError(
            f"--layout {layout} is {LAYOUTS[layout]}, which does not fit {variable}; give --axes"
        )
    return names[: len(shape)]
