"""The tables of Figs 12 and 13: our sweeps over ρ, beside the baseline of Björnson et al."""

from collections.abc import Sequence

import pandas as pd

from mimo_ee.study.grid import ALWAYS_SHOWN, CELL_AXES
from mimo_ee.study.tables import Runs

_ENDS = ["mean", "low", "high"]
_SETTING = [*ALWAYS_SHOWN, "amplifier", *CELL_AXES[1:], "population", "learning_rate", "allocation"]
_COLUMNS = [*_SETTING, *_ENDS, "rho", "same_power", "drops"]
_PROOFS = ["not_converged", "upper_bound"]
UNITS = {
    "mean": "bit/J",
    "fig12_gain.mean": "%",
    "fig12_cost.mean": "% of the users where quantity is unserved_percent, and none for jain",
}


def _curves(parts: Sequence[Runs], field: str) -> pd.DataFrame:
    tables = (part.curves(field).join(part.table()[["realizations", *_PROOFS]]) for part in parts)
    return pd.concat(tables, ignore_index=True).rename(columns={"realizations": "drops"})


def figure_tables(
    runs: Sequence[Runs], optimum: Runs, baseline: pd.DataFrame, same_power: str
) -> dict[str, pd.DataFrame]:
    """The EE under each kind of CSI, the gain over the baseline, and what that gain costs.

    Args:
        runs: Sweeps over ρ, which between them cover the allocations.
        optimum: The sweep for equal power that has the most values of ρ.
        baseline: Björnson et al.'s best design, for each `csi` and `rho`.
    """

    def with_baseline(ours: pd.DataFrame, theirs: pd.Series) -> pd.DataFrame:
        rows = baseline[["csi", "rho"]].assign(method="bjornson", mean=theirs)
        both = pd.concat([ours, rows], ignore_index=True).assign(same_power=same_power)
        return both.reindex(columns=[*_COLUMNS, *_PROOFS])

    solved = _curves([*runs, optimum], "ee").drop_duplicates(["csi", "allocation", "method", "rho"])
    table = with_baseline(solved, baseline.ee)

    gains = solved.merge(baseline[["csi", "rho", "ee"]])
    gains[_ENDS] = 100 * (gains[_ENDS].div(gains.ee, axis=0) - 1)

    unserved = _curves(runs, "selected_users")
    users = unserved.users.max()
    unserved[_ENDS] = 100 * (1 - unserved[["mean", "high", "low"]].to_numpy() / users)
    served = baseline.users / users  # Equal rates make this Jain's index too.
    costs = [
        with_baseline(unserved, 100 * (1 - served)).assign(quantity="unserved_percent"),
        with_baseline(_curves(runs, "fairness"), served).assign(quantity="jain"),
    ]
    return {
        "fig12": table[table.csi == "perfect"],
        "fig13": table[table.csi == "imperfect"],
        "fig12_gain": gains[["csi", "allocation", "method", "rho", *_ENDS, "drops"]],
        "fig12_cost": pd.concat(costs).query("csi == 'perfect'").drop(columns=_PROOFS),
    }
