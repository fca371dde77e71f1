"""The explorer: a sweep's results inside a page that needs no kernel or network."""

import json

import pandas as pd

from mimo_ee.report.live import figure_html


def explorer_html(table: pd.DataFrame) -> str:
    """HTML for a `sweep` table over `snr_db`, `rf_chains` and `csi`.

    The unbounded interval of a single realization reaches the page as null.
    """
    columns = ["csi", "snr_db", "rf_chains", "selected_antennas", "selected_users"]
    energy = table[["ee_mean", "ee_low", "ee_high"]] / 1e6
    rows = table[columns].join(energy).to_json(orient="records", double_precision=2)
    return figure_html("explorer", rows=json.loads(rows))
