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
# # Choosing which antennas
#
# *Our extension.* The paper's objective only counts antennas. Given a measured or ray-traced
# matrix $\mathbf G$, **how much is gained by choosing the right ones?** We keep its power model
# and constraints, take $\mathbf G$ as known, and put the instantaneous SINRs (7) and (13) in place
# of the bounds.

# %% tags=["parameters"]
draws: int = 8  # channels for each case
seed: int = 0
output_dir: str = "results"  # gets a PNG, a PDF and a CSV for each figure
antennas: int = 60
users: int = 50
rf_chains: list[int] = [15, 35]
snr_db: float = 20
uplink: str = "zf"  # or "mrc"
downlink: str = "zf"  # or "mrt"
correlation: float = 0.9  # between neighbouring antennas, in the correlated case

# %% tags=["hide-input"]
import pandas as pd

from mimo_ee import solve
from mimo_ee.report import plots
from mimo_ee.report.page import Page, percent, say, show_table
from mimo_ee.study.comparison import SELECTORS, compare, drawn_channel
from mimo_ee.study.statistics import mean, shortfall_percent

page = Page(globals())

# %%
system = page.system(rf_chains=rf_chains[0])
result = solve(system, channel=drawn_channel(system, page.cell(), seed, draw=0))
say(f"Antennas {result.antennas} serve users {result.users} at {result.ee / 1e6:.2f} Mbit/J.")

# %% [markdown]
# ## The methods
#
# - **Count only** is the paper's answer: the optimum of (41) for the columns' mean gains, on
#   arbitrary antennas. We take the first ones, which under correlation are neighbours.
# - **Random** keeps those counts, and picks users and antennas blindly.
# - **Strongest norm** keeps those users, and takes the antennas that hear them best.
# - **Algorithm 2** is unchanged but for its objective.
# - **Local search**, the default, starts from strongest norm and keeps making the best add, drop
#   or swap of an antenna or a user. Then it restarts a few times nearby. Each move changes
#   $\mathbf G^H\mathbf G$ by rank one, so under ZF a candidate costs $O(K_1)$ and no inversion.
#
# In the correlated case, antennas $m$ and $n$ of a linear array have correlation $r^{|m-n|}$.

# %% tags=["hide-input"]
names, cases = [name for name in SELECTORS if name != "exhaustive"], {}
for limit in rf_chains:
    for r in (0, correlation):
        title = f"{plots.label('rf_chains', limit)}, " + (f"r = {r:g}" if r else "i.i.d.")
        cases[title] = compare(page.system(rf_chains=limit), page.cell(), names, draws, seed, r)
figure, (top, bottom) = plots.panels(2, sharex=True)
for index, name in enumerate(names):
    own = [table[table.selector == name] for table in cases.values()]
    x, look = (
        [i + 0.13 * (index - 2) for i in range(len(own))],
        plots.style(index) | {"markersize": 8},
    )
    ee = pd.DataFrame([mean(rows.ee.to_numpy() / 1e6) for rows in own])
    top.errorbar(x, ee.value, ee.high - ee.value, ls="", label=name, **look)
    bottom.semilogy(x, [1e3 * rows.seconds.median() for rows in own], ls="", **look)
top.set(ylabel=plots.EE, ylim=(0, None))
bottom.set(ylabel="Median CPU time (ms)", xticks=range(len(cases)), xticklabels=list(cases))
figure.legend(loc="outside lower center", ncols=3, fontsize="small")
table = pd.concat([rows.assign(case=title) for title, rows in cases.items()])
caption = (
    "Every method is scored on the same channels. Times are from the machine that built this page."
)
count = f"Means of {draws:,} channels, with 95% intervals"
page.show(figure, "channels", table, "Five ways to select", caption, count)


# %% tags=["remove-input"]
def lead(table, name, reference):
    ee = table.pivot(index="draw", columns="selector", values="ee")
    return percent(shortfall_percent(ee[name].to_numpy(), ee[reference].to_numpy()).scaled(-1))


rows = [
    {"Case": title}
    | {name.capitalize(): lead(table, name, "count only") for name in names if name != "count only"}
    for title, table in cases.items()
]
show_table(pd.DataFrame(rows))
say(f"*Gain over the count-only answer; {draws:,} paired channels, 95% intervals.*")

# %% [markdown]
# ## Against a true optimum
#
# There is no proof at full size, but 10 antennas and 6 users can be enumerated.

# %% tags=["hide-input"]
small, rivals = page.system(antennas=10, rf_chains=6), ["local search", "Algorithm 2"]
for r in (0, correlation):
    table = compare(small, page.cell(users=6), [*rivals, "exhaustive"], draws, seed, r)
    gaps = " and ".join(f"{name} differs by {lead(table, name, 'exhaustive')}" for name in rivals)
    say(
        f"With r = {r:g} and 6 RF chains, against exhaustive search over "
        f"{draws:,} channels: {gaps}."
    )

# %% [markdown]
# ## Limits
#
# These gains need the channel at *every* antenna, in every frame, which a base station short of RF
# chains has to pay for. We do not charge for that, so read them as a ceiling. Under ZF the
# searches pass over users whose channels are nearly dependent. To run this on your data, see [Your
# own files](../book/files.md).
