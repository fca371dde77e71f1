"""The stored study: the tables that the paper preset wrote."""

import hashlib
import io
import json
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import pandas as pd

from mimo_ee import _checks as check
from mimo_ee import _released
from mimo_ee.report import shipped
from mimo_ee.study.output import provenance_path

FOLDER = shipped.STUDY


def has(name: str) -> bool:
    """Whether the study has this table. A new one is missing until the study is next computed."""
    return (FOLDER / f"{name}.csv").is_file()


def _path(name: str) -> Path:
    check.known(name, sorted(path.stem for path in FOLDER.glob("[!.]*.csv")), "stored table")
    return FOLDER / f"{name}.csv"


def parameters(name: str) -> dict[str, object]:
    """The notebook parameters that a stored table was computed with."""
    return json.loads(provenance_path(_path(name)).read_bytes())["parameters"]


def files(name: str) -> dict[str, bytes]:
    """A stored table and its provenance file, by their endings."""
    path = _path(name)
    content, record = path.read_bytes(), provenance_path(path).read_bytes()
    if hashlib.sha256(content).hexdigest() != json.loads(record)["csv_sha256"]:
        raise ValueError(f"{path} was changed after it was computed: its checksum differs")
    return {".provenance.json": record, ".csv": content}


def table(name: str) -> pd.DataFrame:
    """A stored table, such as "fig06" or "claims"."""
    content = files(name)[".csv"]
    # pandas' own parser can miss a float's last bit, and a seeded run depends on every bit.
    floats = pd.read_csv(io.BytesIO(content)).select_dtypes(float).columns
    exactly = dict.fromkeys(floats, lambda cell: float(cell or "nan"))
    return pd.read_csv(io.BytesIO(content), converters=exactly)


class Sample(NamedTuple):
    realizations: int
    seed: int


def sample(name: str) -> Sample:
    """The drops that a stored table rests on."""
    values = parameters(name)
    return Sample(*(check.integer(field, values[field], 0) for field in Sample._fields))


def run(name: str) -> str:
    """Which run a stored table comes from, in words."""
    realizations, seed = sample(name)
    return f"The stored study: {realizations:,} realizations, seed {seed}"


if not TYPE_CHECKING:
    __getattr__ = _released.moved_names(__name__)
