"""What one run of a page gave. Its figures, captions and files come from this alone."""

from collections.abc import Iterator, Mapping
from copy import deepcopy
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from mimo_ee.pages import columns
from mimo_ee.report import captions, plots, published
from mimo_ee.study import output

_SIZES = ("antennas", "users")
_CASES = ("rf_chains", "snr_db", "csi", "uplink", "downlink", "method", "allocation")


@dataclass(frozen=True, eq=False)
class Record:
    """The parameters, the tables, and whether they are stored. It hands out only copies.

    Attributes:
        stored: Whether the tables are the stored study's.
        differences: From the paper's setting, in words.
    """

    stored: bool
    differences: str
    output_dir: str
    _parameters: Mapping[str, object]
    _tables: Mapping[str, pd.DataFrame] = field(repr=False)
    _provenance: Mapping[str, Mapping[str, object]] = field(repr=False)
    _counterparts: Mapping[str, str] = field(repr=False)
    """The name in the stored study of each table that has one there."""

    @property
    def parameters(self) -> dict[str, object]:
        """The values that the tables rest on, with the realizations filled in."""
        return deepcopy(dict(self._parameters))

    def __getitem__(self, name: str) -> pd.DataFrame:
        return self._tables[name].copy()

    def __iter__(self) -> Iterator[str]:
        return iter(self._tables)

    @property
    def source(self) -> str:
        """The words that open a sentence about these tables."""
        return "In the stored study" if self.stored else "In this run"

    def note(self, count: str | None = None) -> str:
        """Which run this is, in a few words. `count` says what it rests on."""
        count = count or plots.label("realizations", self._parameters.get("realizations") or 1)
        if self._counterparts:
            count = f"{'The stored study' if self.stored else 'This run'}: {count}"
        return "; ".join(filter(None, (count[0].upper() + count[1:], self.differences)))

    def behind(self, name: str, x: str | None = None) -> pd.DataFrame | None:
        """The stored rows to draw in grey behind a reader's own, if any can be compared with them.

        They have the same numbers of antennas and users. For curves against `x`, they are also the
        same cases, over the reader's own range of it.
        """
        if self.stored or name not in self._counterparts:
            return None
        own, rows = self._tables[name], published.table(self._counterparts[name])
        then = published.parameters(self._counterparts[name])
        for axis in (*_SIZES, *(_CASES if x else ())):
            if axis in own and axis in rows:
                follows = axis == x or (axis, x) == ("snr_db", "rho")
                rows = rows if follows else rows[rows[axis].isin(own[axis])]
            elif axis in _SIZES and self._parameters.get(axis, then.get(axis)) != then.get(axis):
                return None
        if x:
            rows = rows[rows[x].between(own[x].min(), own[x].max())]
        return rows if len(rows) else None

    def save(self, name: str) -> None:
        """Write a table's CSV and its provenance file: both, or neither."""
        path = Path(self.output_dir).expanduser() / f"{name}.csv"
        output.write_table(self._tables[name], path, self._provenance[name])

    def show(
        self,
        figure: Figure,
        name: str,
        title: str,
        caption: str,
        count: str | None = None,
        picture: str | None = None,
        **heading: object,
    ) -> None:
        """Save a figure of the table `name` as PNG, PDF and CSV, and show it above its caption.

        The figure is headed by the sizes, the SNR, the CSI and the beams, where each has one value.

        Args:
            count: What the figure rests on, unless it is the mean of every realization.
            picture: The name of the PNG and the PDF, if it is not the table's.
            **heading: Values that neither the table nor the parameters give. [] leaves one out.
        """
        table, picture = self._tables[name], picture or name
        if count is None:
            drops = table.get("drops", pd.Series([self._parameters.get("realizations") or 1]))
            least, most = int(drops.min()), int(drops.max())
            count = plots.label("realizations", most)
            count = f"{least:,} to {count}" if least < most else count
            count = f"{count}, 95% intervals" if most > 1 else count
        if any(map(plots.shows_stored, figure.axes)):
            caption += " Grey is the stored study, at the paper's setting."
        captions.entitle(figure, title, self.parameters | columns.axes(table) | heading)
        self.save(name)  # Another record may have written under this name since.
        png = captions.save_picture(figure, Path(self.output_dir).expanduser(), picture)
        files = captions.links(self.output_dir, name, picture)
        captions.show_picture(png, title, caption, self.note(count), files)
