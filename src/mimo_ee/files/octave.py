"""Octave's text format."""

import re
from collections.abc import Iterator

import numpy as np

from mimo_ee.files.variables import Variable


def octave_variables(text: str) -> Iterator[Variable]:
    """Each variable is a few "# key: value" lines, then its numbers, complex ones as (re,im)."""
    for block in re.split(r"(?m)^(?=# name: )", text)[1:]:
        keys = dict(re.findall(r"(?m)^# (\w+): (.*\S)", block))
        if re.search("string|bool", keys["type"]):
            continue
        if not re.fullmatch(
            r"(global )?(float |u?int\d+ )?(complex )?(scalar|matrix)", keys["type"]
        ):
            raise NotImplementedError(f"{keys['name']} is a {keys['type']}; use save -v7")
        words = re.sub(r"(?m)^#.*|[(,)]", " ", block).replace("NA", "NaN").split()
        axes = int(keys.get("ndims", 0))
        values = np.array(words[axes:], dtype=float)
        if "complex" in keys["type"]:
            values = values.view(complex)
        if axes:
            array = values.reshape([int(size) for size in words[:axes]], order="F")
        else:
            array = values.reshape(int(keys.get("rows", 1)), int(keys.get("columns", 1)))
        yield Variable.of(keys["name"], array)
