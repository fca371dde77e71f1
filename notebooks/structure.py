# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,-all
#     formats: ipynb,py:percent
#     notebook_metadata_filter: kernelspec,jupytext,-jupytext.text_representation.jupytext_version
#     text_representation:
#       extension: .py
#       format_name: percent
#       format_version: '1.3'
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The structure of (41)
#
# *Our analysis.* The paper calls its problem NP-hard, and so settles for a heuristic. **Is it?**
# Choosing antennas on a known channel may well be hard. But the paper optimises a bound, and
# averaging over fading has removed most of the difficulty.

# %% tags=["parameters"]
realizations: int = 200  # user drops a point
seed: int = 0
output_dir: str = "results"  # gets a PNG, a PDF and a CSV for each figure

# %% tags=["hide-input"]
from dataclasses import asdict

import numpy as np
import pandas as pd

from mimo_ee import System, energy_efficiency, solve
from mimo_ee.report import plots
from mimo_ee.report.evidence import CSI, RF_LIMITS, RHO, SNR_DB
from mimo_ee.report.page import Page, say, show_table
from mimo_ee.study import bjornson

page = Page(globals())

# %% [markdown]
# ## A sort and a scan
#
# **Proposition.** With ZF and perfect CSI, as in (40) and (41), some optimum schedules the $K_1$
# strongest users. One is found in $O(MK^2)$ operations.
#
# *Proof.* Fix $M_1$ and $K_1$. Then $a$, $b$, $c$ and $d$ are constants, and the antennas enter in
# no other way. EE rises with $\tilde R$, since $c + dM_1 > 0$. And $\tilde R$ is a sum of one term
# a user, which rises with that user's $\beta_k$ and depends on no other. So trading a scheduled
# user for a stronger one never lowers EE. Sort the users once, and evaluate the at most $MK$ pairs
# of counts in $O(K)$ each. ∎
#
# The problem as printed is therefore polynomial, and not NP-hard unless P = NP. That settles
# [claim 2](verdicts.ipynb). The proof covers an MRT downlink too.
#
# ## When the weakest user is the right one
#
# With imperfect CSI the users are coupled through $\sum\gamma_i$ in (27). Pilots are $K_1$ symbols
# long, so *any* extra user improves everyone's estimate, and a very weak one adds the least error
# while doing so.

# %%
gains = np.array([0.33, 0.0552, 0.0218, 0.00407, 0.00294, 6.31e-4, 6.18e-4, 1.01e-5])
system = System(antennas=16, rf_chains=12, snr_db=0, csi="imperfect", downlink="mrt")
best = solve(system, gains, "exact")
greedy, k = max(
    (energy_efficiency(system, gains, range(k), m), k)
    for k in range(1, 9)
    for m in range(k + 1, 13)
)
say(
    f"The users are listed strongest first. The best prefix has {k} of them "
    f"and gives {greedy:,.0f} bit/J. "
    f"The optimum schedules users {best.users} and gives {best.ee:,.0f} bit/J."
)

# %% [markdown]
# The same happens with ZF on both links:

# %%
gains = np.array([3.61, 0.00447, 0.00118, 8.22e-4, 1.23e-4, 7.81e-5, 4.11e-5, 1.27e-5])
system = System(antennas=16, rf_chains=12, snr_db=0, csi="imperfect")
best = solve(system, gains, "exact")
greedy = energy_efficiency(system, gains, range(len(best.users)), len(best.antennas))
say(f"Users {best.users} beat as many of the strongest by {best.ee / greedy - 1:.3%}.")

# %% [markdown]
# The gain is tiny, and an artefact of tying the pilot length to $K_1$. But it means that sorting
# proves nothing here. An MRC uplink breaks the proof too, even with perfect CSI, since strong
# users interfere more.
#
# ## A bound for the coupled cases
#
# For fixed counts, users interact only through one load $L = \sum_{k\in S} c_k$, with $c_k =
# p\gamma_k$ under ZF and $p\beta_k$ under MRC. A user's rate $v_k(L)$ is convex and falling in
# $L$. For any price $\lambda$, the rate of a set $S$ is the value at $L = L(S)$ of
#
# \begin{equation*}
# h_S(L) = \lambda L + \sum_{k\in S}\big(v_k(L) - \lambda c_k\big).
# \end{equation*}
#
# This is convex, so it is at most its value at one of the two extreme loads: those of the weakest
# and of the strongest users. At a fixed load the best $S$ is found by sorting $v_k - \lambda c_k$.
# Two sorts therefore bound every set. Where a load is too small to include user $k$, we extend
# $v_k$ along its chord.
#
# `method="exact"` branches on the strongest undecided user, which narrows the range of loads,
# until no bound exceeds the best selection found. Two facts let it skip most antenna counts. Rates
# are concave in $M_1$ while power is affine, so EE has one peak. And the rate of the strongest
# users at the least load, a cruder bound, overstates any set by more as $M_1$ grows.
#
# The result holds up to rounding error. Beyond 12 users the work is capped, and `upper_bound` says
# what was proved.
#
# ## Algorithm 2 at full size
#
# The paper could test its algorithm only on 8 antennas and 6 users. We can test it where it is
# used.

# %% tags=["hide-input"]
methods = {"csi": CSI, "method": ["algorithm2", "exact"]}
usual = page.sweep(**methods, rf_chains=RF_LIMITS, snr_db=SNR_DB)
tight = page.sweep(**methods, rf_chains=[5, 10], snr_db=SNR_DB)
gaps = pd.concat([tight.gaps("exact"), usual.gaps("exact")])
figure, both = plots.panels(2, sharex=True, sharey=True)
for axes, csi in zip(both, CSI, strict=True):
    rows = gaps[(gaps.csi == csi) & gaps.rf_chains.isin([5, 10, 15, 35, 60])]
    plots.curves(axes, rows, "snr_db", ["rf_chains"], "Shortfall (%)", unit=1, legend_below=True)
    axes.set(title=f"{csi.capitalize()} CSI")
caption = "How far its mean EE lies below the proven upper bound."
page.show(figure, "gap", gaps, "Algorithm 2's true gap", caption, antennas=60, users=50)

# %% tags=["remove-input"]
scenario = asdict(bjornson.SYSTEM) | asdict(bjornson.CELL)
large = page.sweep(**scenario | methods | {"snr_db": [bjornson.snr_db(rho) for rho in RHO]})
rows = [
    {
        "Cell": name,
        "Largest mean gap (%)": table["mean"].max(),
        "Worst single run (%)": table.worst.max(),
        "Runs at the optimum (%)": 100 * table.optimal_share.mean(),
        "Proofs left open": sum(
            runs.table().query("method == 'exact'").not_converged.sum() for runs in sweeps
        ),
    }
    for name, table, sweeps in (
        ("60 × 50", gaps, (usual, tight)),
        ("220 × 150", large.gaps("exact"), [large]),
    )
]
show_table(pd.DataFrame(rows))
page.save("gap_summary", pd.DataFrame(rows))
say(
    f"*ZF/ZF, both kinds of CSI, {realizations:,} realizations a point. The larger "
    "cell is that of Figs 12 and 13.*"
)

# %% [markdown]
# So for ZF/ZF the paper's trust in its algorithm was well placed, on average; [MRC/MRT can trap
# it](four_pairs.ipynb). It is also [not the quickest way](../book/performance.md) to solve this
# objective. Its merit is that it needs no structure, and so carries over to unequal powers and to
# [known channels](ext_channels.ipynb).
