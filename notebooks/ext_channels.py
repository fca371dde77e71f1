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
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Choosing which antennas
#
# *Our extension.* The paper's objective averages over fading, and on average every antenna is like
# every other. So it says *how many* to switch on, but never *which*. With a measured or simulated
# channel in hand they differ. **How much is gained by choosing the right ones, and how much of that
# is left when one choice must serve a whole band?**

# %% tags=["parameters"]
seed: int = 0
output_dir: str = "results"  # gets each figure as PNG, PDF and CSV
uplink: str = "zf"  # or "mrc"
downlink: str = "zf"  # or "mrt"
# The street
tx_power_dbm: float = 10  # per user, on each link
street_rf_chains: int = 8
# The random channels
draws: int = 6  # channels per case
antennas: int = 60
users: int = 50
rf_chains: list[int] = [15, 35]
snr_db: float = 20
correlation: float = 0.9  # of neighbouring antennas, when correlated

# %% tags=["remove-cell"]
from matplotlib.patches import Rectangle

from mimo_ee.pages import Page, constant_kinds
from mimo_ee.report import plots
from mimo_ee.report.prose import interval, say, show_table
from mimo_ee.search.settings import Learning
from mimo_ee.study.statistics import mean, shortfall_percent

takes = ["uplink", "downlink", "tx_power_dbm", "street_rf_chains", "draws", "antennas", "users"]
takes += ["rf_chains", "snr_db", "correlation", *constant_kinds(), *constant_kinds(Learning)]
page = Page(globals(), "ext_channels", takes)

# %% [markdown]
# ## Why it matters which
#
# Let $\mathbf G$ be the channel matrix, with a row for each antenna and a column $\mathbf g_k$ for
# each user. A selection keeps $M_1$ of its rows and $K_1$ of its columns: call what is left
# $\mathbf H$, with columns $\mathbf h_k$ (here whole channels, not the fading alone). Each user has
# the transmit power $p$, and the noise has the power $\sigma^2$.
#
# We take $\mathbf G$ as known. The signal-to-interference-plus-noise ratios (SINRs)
# [(7)](#eq-7) and [(13)](#eq-13) can then be computed exactly, and $\log_2(1 + \text{SINR})$ takes
# the place of the paper's bounds. The rest stays: energy efficiency (EE) is the sum rate over the
# power, [(38)](#eq-38), and [(42)](#eq-42) allows no more active antennas than there are
# radio-frequency (RF) chains, and fewer users than active antennas.
#
# Zero forcing (ZF) listens to user $k$ through row $k$ of
# $(\mathbf H^H\mathbf H)^{-1}\mathbf H^H$. That row passes user $k$ with gain 1 and the others with
# gain 0, and its squared length, which scales the noise, is entry $k, k$ of
# $(\mathbf H^H\mathbf H)^{-1}$. The downlink's beamforming vector is the same, at unit length. So
# on both links
#
# $$\text{SINR}_k = \frac{p/\sigma^2}{[(\mathbf H^H\mathbf H)^{-1}]_{kk}}.$$
#
# For two users, inverting the $2 \times 2$ matrix gives
#
# $$\text{SINR}_1 = \frac{p}{\sigma^2}\,\lVert\mathbf h_1\rVert^2\,\sin^2\vartheta, \qquad
# \cos\vartheta =
# \frac{|\mathbf h_1^H\mathbf h_2|}{\lVert\mathbf h_1\rVert\,\lVert\mathbf h_2\rVert}.$$
#
# Here $\vartheta$ is the angle between the two columns. A good set of antennas therefore does two
# things: it gives each user a large channel norm, and it makes the users' channels nearly
# *orthogonal*. Ranking antennas by their norms sees only the first.
#
# ## A street, ray-traced
#
# We traced a small channel with Sionna RT, an open ray tracer, in its scene
# `simple_street_canyon`. A row of 32 antennas, half a wavelength apart and 10 m up, lies across the
# street. There are 24 users, and the channel is given on 16 *tones*, or subcarriers, spread over
# 20 MHz at 3.5 GHz. The package carries the file,
# <a href="data/street_canyon.npz" download>street_canyon.npz</a>. The class pack and the repository
# have it too, in `notebooks/data`, with the script that made it.
#
# The file's data has six axes. `layout="sionna"` tells `read_channel` what they are, and it returns
# antennas × users × *snapshots*. Here a snapshot is a tone; in other files it is a moment in time.

# %%
import numpy as np

from mimo_ee import read_channel
from mimo_ee.report import shipped

path = shipped.DATA / "street_canyon.npz"
G = read_channel(path, layout="sionna").values
gain_db = 10 * np.log10(np.mean(np.abs(G) ** 2, axis=(0, 2)))
print(f"Antennas, users, tones: {G.shape}")
print(f"Mean gains from {gain_db.min():.0f} to {gain_db.max():.0f} dB")

# %% [markdown]
# These gains include the path loss, so the power must be a real one too. `snr_db` is $p/\sigma^2$
# before any loss: in decibels, the transmit power less the noise power. We first solve each tone
# by itself. `constants` collects any constant of the model that you have added to this page's
# settings, such as `antenna_power_w = 0.3`.

# %%
from mimo_ee import Cell, System, solve
from mimo_ee.pages import constants

hardware, geometry = [constants(globals(), of) for of in (System, Cell)]
street = System(
    antennas=len(G),
    rf_chains=street_rf_chains,
    snr_db=tx_power_dbm - System(**hardware).noise_dbm,
    uplink=uplink,
    downlink=downlink,
    **hardware,
)
tones = range(G.shape[2])
free = [solve(street, channel=G[:, :, t], seed=seed) for t in tones]
for t in tones[:3]:
    print(f"Tone {t}: antennas {free[t].antennas}")

# %% tags=["remove-input"]
traced = {
    "tx_power_dbm": tx_power_dbm,
    "street_rf_chains": street.rf_chains,
    "uplink": street.uplink,
    "downlink": street.downlink,
    "seed": seed,
    **constants(globals()),
}
assert street.snr_db == tx_power_dbm - street.noise_dbm, "tx_power_dbm changed: run again"
traced |= constants(globals(), Learning)  # The street needs no Algorithm 2.
traced |= {name: getattr(street, name) for name in constants(globals(), System)}


def different(results, side):
    return len({tuple(getattr(result, side)) for result in results})


say(f"Different sets of antennas on the {len(tones)} tones: **{different(free, 'antennas')}**.")

# %% [markdown]
# ## One selection for all tones
#
# No base station can follow such answers. All the tones of a symbol are sent at the same instant,
# through the same switches, so an antenna is on for all of them or for none. Users are another
# matter: a scheduler may give each tone to different ones.
#
# Write $R_s(\mathcal M, \mathcal K)$ for the sum rate of the antennas $\mathcal M$ and the users
# $\mathcal K$ in snapshot number $s$ of $S$, and $\text{EE}(R) = R/P(R)$, where the power $P$ also
# depends on the two counts. There are two ways to hold a selection:
#
# - `hold="antennas"` keeps the antennas, and chooses users anew in each snapshot:
#
#   $$\max_{\mathcal M}\ \frac1S\sum_s\ \max_{\mathcal K}\
#   \text{EE}\bigl(R_s(\mathcal M, \mathcal K)\bigr).$$
#
# - `hold="all"` keeps both, and scores the mean rate:
#
#   $$\max_{\mathcal M, \mathcal K}\
#   \text{EE}\Bigl(\frac1S\sum_s R_s(\mathcal M, \mathcal K)\Bigr).$$

# %%
held_antennas = solve(street, channel=G, hold="antennas", seed=seed)
held_all = solve(street, channel=G, hold="all", seed=seed)
print(f"Antennas {held_all.antennas}")
print(f"Users    {held_all.users}")
print(f"EE       {held_all.ee / 1e6:.2f} Mbit/J")

# %% tags=["remove-input"]
import pandas as pd

scene = np.load(path)
places = pd.DataFrame(scene["users_m"], columns=["x_m", "y_m"]).rename_axis("user").reset_index()
places["gain_db"] = gain_db
places["scheduled"] = places.user.isin(held_all.users)

figure, axes = plots.panels(height=5.2)
for x0, y0, x1, y1 in scene["buildings_m"]:
    axes.add_patch(Rectangle((x0, y0), x1 - x0, y1 - y0, color="0.86", linewidth=0))
axes.plot(*scene["station_m"][:2], "k^", markersize=11, label="Base station")
served, idle = places[places.scheduled], places[~places.scheduled]
axes.plot(served.x_m, served.y_m, "o", color=plots.colours()[3], label="Scheduled user")
axes.plot(idle.x_m, idle.y_m, "x", color="0.35", markersize=5, label="Other user")
for row in served.itertuples():
    axes.annotate(row.user, (row.x_m, row.y_m), (-4, 6), textcoords="offset points", size="small")
axes.set(xlabel="Along the street (m)", ylabel="Across (m)", aspect="equal", adjustable="datalim")
axes.grid(False)
plots.legend(axes, below=True)

count = "One ray-traced channel"
on_street = {"antennas": len(G), "users": G.shape[1], "rf_chains": street.rf_chains}
on_street["snr_db"] = []
caption = (
    "The users that are served when antennas and users are both held. The grey blocks are "
    "buildings. Users round a corner are reached only by reflected and diffracted rays."
)
title = "The street from above"
record = page.record({"street_map": places}, [traced])
record.show(figure, "street_map", title, caption, count, **on_street)

# %% [markdown]
# `draw_selection` shows the same answer on the matrix, beside what simpler rules achieve. It
# returns a Matplotlib figure, which `picture.savefig("street.png")` would save.

# %%
from mimo_ee.study.picture import draw_selection

picture = draw_selection(street, G, held_all)

# %% tags=["remove-input"]
picture.set_figheight(9.5)
for axes in picture.axes:
    axes.grid(False)
links = pd.DataFrame(
    [(antenna, user) for antenna in held_all.antennas for user in held_all.users],
    columns=["antenna", "user"],
)
caption = (
    "Top: the columns differ far more than the rows, because all the antennas share a user's path "
    "loss. So strength helps to pick users, but hardly antennas. Middle: the search against rules "
    "that see only strength; the strongest antennas can do worse than arbitrary ones, as they "
    "may leave the users' channels nearly parallel. Bottom: the held selection on each tone."
)
title = "One selection for all tones"
record = page.record({"street": links}, [traced])
record.show(picture, "street", title, caption, count, **on_street)

# %% [markdown]
# From a terminal, one command goes from the file to such a picture, and to a table with a row for
# each tone. [Your own files](../book/files.md) covers other formats.
#
# ```console
# mimo-ee solve --channel notebooks/data/street_canyon.npz --layout sionna \
#   --tx-power-dbm 10 --rf-chains 8 --hold all --plot street.png --out street.csv
# ```
#
# ## What holding costs
#
# A held result has a `Result` for each tone in `.snapshots`. To see whether the joint search is
# needed at all, we add a shortcut: solve the middle tone alone, and use its answer everywhere.

# %%
import pandas as pd

from mimo_ee import energy_efficiency


def on_every_tone(result):
    chosen = dict(users=result.users, antennas=result.antennas)
    each = np.moveaxis(G, 2, 0)
    return [energy_efficiency(street, channel=g, **chosen) for g in each]


by_tone = pd.DataFrame(
    {
        "Nothing held": [one.ee for one in free],
        "Antennas held": [one.ee for one in held_antennas.snapshots],
        "Both held": [one.ee for one in held_all.snapshots],
        "Middle tone's answer": on_every_tone(free[len(free) // 2]),
    }
)

# %% tags=["remove-input"]
figure, axes = plots.panels()
for index, (name, ee) in enumerate(by_tone.items()):
    axes.plot(ee / 1e6, label=name, **plots.style(index) | {"markersize": 6})
axes.set(xlabel="Tone", ylabel=plots.EE, xticks=tones[::3])
figure.legend(loc="outside lower center", ncols=2, fontsize="small")
table = by_tone.rename_axis("tone").reset_index().melt("tone", var_name="held", value_name="ee")
caption = (
    "With nothing held, each tone has its own best selection. The middle tone's answer is as "
    "good in the middle, and falls behind towards the edges. The axis does not start at zero."
)
title = "What holding costs"
record = page.record({"street_hold": table}, [traced])
record.show(figure, "street_hold", title, caption, count, **on_street)

loss = 1 - by_tone.mean() / by_tone["Nothing held"].mean()
answers = [free, held_antennas.snapshots, held_all.snapshots, free[:1]]
costs = {
    "Selection": by_tone.columns,
    "Antenna sets": [different(results, "antennas") for results in answers],
    "User sets": [different(results, "users") for results in answers],
    "Mean EE (Mbit/J)": [f"{ee / 1e6:.2f}" for ee in by_tone.mean()],
    "Loss": [f"{share:.1%}" for share in loss],
}
show_table(pd.DataFrame(costs))
say(
    f"On this one channel, holding the antennas costs **{loss['Antennas held']:.1%}**, and holding "
    f"the users as well costs **{loss['Both held']:.1%}** in all. The shortcut loses "
    f"{loss.iloc[-1]:.1%}. Every row is the mean of the tones' EE, so that they compare alike."
)

# %% [markdown]
# The tones differ because the channel is *frequency-selective*: each user is reached along several
# paths, whose phases turn at different speeds as the frequency moves. So antennas that separate the
# users on one tone may not do so a few megahertz away. A held selection cannot follow each tone's
# fading, and keeps what all the tones share: which users are strong, and their directions. In a
# street, a few paths carry most of the power, so there is much to share. With richer scattering, a
# wider band or moving users, expect holding to cost more.
#
# ## How the search works
#
# Choosing 8 of 32 antennas and 7 of 24 users can be done in
# $\binom{32}{8}\binom{24}{7} \approx 3.6 \times 10^{12}$ ways, too many to try. The default method,
# `"local"`, *climbs*: it makes the best move that adds, drops or swaps one antenna or one user,
# until no move helps. Such a peak is often not the highest. When $K_1 = M_1 - 1$, for one, a user
# cannot join until an antenna has, and the antenna alone may cost more than it gives. So the search
# climbs many times.
#
# ```{prf:algorithm} Our local search on a known channel
# :label: alg-local
# :nonumber:
#
# 1. Climb from the counts that maximize [(41)](#eq-41), on the strongest users and antennas. The
#    peak is the *base*.
# 2. Repeatedly do one of two things.
#    1. *Start afresh*, for a third of the work: draw new counts, take strong users and random or
#       evenly spaced antennas, and climb.
#    2. *Kick* the base: change a few of its antennas and users together, and climb. Sometimes go on
#       by *tabu* steps, which make the best swap of antennas even if it loses, and bar its undoing
#       for a while. If the new peak is higher, it becomes the base.
# 3. Whenever 16 kicks in a row have failed, make the best recent fresh start the base.
# 4. Return the best selection seen.
# ```
#
# With `hold`, the same search sums each move's score over the snapshots. Its answer is the best
# that it found, and is **not proven** to be the best there is. `restarts` sets how many climbs
# follow the first, and [Performance](../book/performance.md) shows what more of them buy. Under
# ZF, a user with $\sin^2\vartheta < 10^{-9}$ to the others' span is given no rate.
#
# ````{dropdown} Scoring every move without inverting a matrix
# Switching on an antenna adds a row $\mathbf v^H$ to $\mathbf H$, and so adds
# $\mathbf v\mathbf v^H$ to $\mathbf A = \mathbf H^H\mathbf H$. With
# $\mathbf u = \mathbf A^{-1}\mathbf v$, the Sherman–Morrison formula says
#
# $$(\mathbf A + \mathbf v\mathbf v^H)^{-1} =
# \mathbf A^{-1} - \frac{\mathbf u\mathbf u^H}{1 + \mathbf v^H\mathbf u},$$
#
# as multiplying by $\mathbf A + \mathbf v\mathbf v^H$ confirms. ZF needs only the diagonal, where
# entry $k$ falls by $|u_k|^2/(1 + \mathbf v^H\mathbf u)$. Switching off reverses both signs, and a
# swap does one and then the other. So a candidate costs about $K_1$ operations, where an inverse
# would cost $K_1^3$. The function `antenna_moves` scores all of them at once.
#
# ```{literalinclude} ../src/mimo_ee/matrix/zf.py
# :pyobject: antenna_moves
# ```
# ````
#
# ## On random channels
#
# One street is one example. For averages we return to the paper's cell, draw single snapshots of
# its fading, and compare five ways to select.
#
# - **Count only** is the paper's answer: the optimum of [(41)](#eq-41) for the columns' mean gains,
#   on arbitrary antennas. We take the first ones, which under correlation are neighbours.
# - **Random** keeps those counts, and picks users and antennas blindly.
# - **Strongest norm** keeps those users, and takes the antennas with the largest norms for them.
# - **Algorithm 2** is [the paper's](sec5b_algorithm2.ipynb), with the exact SINRs as its objective.
# - **Local search** is the method above.
#
# The fading is either independent from antenna to antenna (i.i.d.), or has the correlation
# $r^{|m-n|}$ between antennas $m$ and $n$. `compare` gives each method the same channels.

# %%
from mimo_ee.search.settings import Learning
from mimo_ee.study.comparison import compare

search = constants(globals(), Learning)  # any that you add above
names = ["random", "count only", "strongest norm"]
names += ["Algorithm 2", "local search"]
cell = Cell(users=users, **geometry)
link = dict(snr_db=snr_db, uplink=uplink, downlink=downlink) | hardware
cases = {}
for limit in rf_chains:
    system = System(antennas=antennas, rf_chains=limit, **link)
    for r in (0, correlation):
        found = compare(system, cell, names, draws, seed, r, **search)
        cases[limit, r] = found

# %% tags=["remove-input"]
titled = {
    f"{plots.label('rf_chains', limit)}, " + (f"r = {r:g}" if r else "i.i.d."): rows
    for (limit, r), rows in cases.items()
}
figure, (top, bottom) = plots.panels(2, sharex=True)
for index, name in enumerate(names):
    own = [rows[rows.selector == name] for rows in titled.values()]
    x = np.arange(len(own)) + 0.13 * (index - 2)
    look = plots.style(index) | {"markersize": 8}
    ee = pd.DataFrame([mean(rows.ee.to_numpy() / 1e6) for rows in own])
    half_width = (ee.high - ee.value).replace(np.inf, np.nan)
    top.errorbar(x, ee.value, half_width, ls="", label=name[0].upper() + name[1:], **look)
    bottom.semilogy(x, [1e3 * rows.seconds.median() for rows in own], ls="", **look)
top.set(ylabel=plots.EE, ylim=(0, None))
bottom.set(ylabel="Median CPU time (ms)", xticks=range(len(titled)), xticklabels=list(titled))
figure.legend(loc="outside lower center", ncols=3, fontsize="small")

table = pd.concat([rows.assign(case=title) for title, rows in titled.items()])
drawn = {"draws": table.draw.nunique(), "correlation": max(r for _, r in cases)}
drawn |= {"rf_chains": rf_chains, **vars(cell), **link, **search}
caption = (
    "Top: the two searches, which see the whole matrix, against three rules that see at most its "
    "strengths. Bottom: the price in time, on the machine that built this page."
)
count = f"Means of {draws:,} channels, with 95% intervals"
record = page.record({"channels": table}, [drawn, system], {"seconds": "s"})
record.show(figure, "channels", "Five ways to select", caption, count)

# %% [markdown]
# Those intervals overlap partly because some drops suit every method. So here is each method's gain
# over count only, on the same channel:


# %% tags=["remove-input"]
def lead(table, name, reference):
    ee = table.pivot(index="draw", columns="selector", values="ee")
    shortfall = shortfall_percent(ee[name].to_numpy(), ee[reference].to_numpy())
    return interval(shortfall.scaled(-1), "%")


others = [name for name in names if name != "count only"]
leads = [
    {"Case": title} | {name.capitalize(): lead(rows, name, "count only") for name in others}
    for title, rows in titled.items()
]
show_table(pd.DataFrame(leads))
say(f"*Gain over the count-only answer; {draws:,} paired channels, 95% intervals.*")

# %% [markdown]
# Two things make choosing pay. With few RF chains, ZF has few antennas to spare, so nearly parallel
# columns of $\mathbf H$ are costly. With correlation, neighbouring antennas have nearly the same
# channel, so a block of them is worth far fewer than its number.
#
# Do the searches find the optimum? With 10 antennas and 6 users we can try every selection.

# %%
small = System(antennas=10, rf_chains=6, **link)
few = Cell(users=6, **geometry)
rivals = ["local search", "Algorithm 2", "exhaustive"]
checks = {}
for r in (0, correlation):
    checks[r] = compare(small, few, rivals, draws, seed, r, **search)

# %% tags=["remove-input"]
gaps = [
    {"Correlation": f"{r:g}"}
    | {name.capitalize(): lead(rows, name, "exhaustive") for name in rivals[:2]}
    for r, rows in checks.items()
]
show_table(pd.DataFrame(gaps))
say(f"*Difference from the optimum with 6 RF chains; {draws:,} paired channels, 95% intervals.*")

# %% [markdown]
# ## Exercises
#
# ```{exercise} Holding cannot help
# :label: ex-hold-order
#
# Suppose that every search is exact. Show that the mean EE with nothing held is at least that with
# the antennas held, which is at least that with both held. Why is `held_all.ee` not quite the mean
# of its snapshots' EE, and which is larger?
# ```

# %% [markdown]
# ```{dropdown} Hint
# Which problem's answers are allowed in which? For the second part, ask whether the EE is convex
# or concave in the rate.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} ex-hold-order
# :class: dropdown
# ```
#
# Each problem allows every answer of the next: a scheduler that may change its users is free not
# to. A maximum over more choices cannot be smaller.
#
# With both held the counts are fixed, so $\text{EE}(R) = R/(P_0 + fR)$ for constants $P_0$ and $f$.
# This is concave in $R$. By Jensen's inequality the EE at the mean rate, which `hold="all"`
# reports, is at least the mean of the EEs. The two are close when the rate varies little, or when
# $fR$ is a small part of the power.

# %% tags=["solution"]
print(f"At the mean rate: {held_all.ee / 1e6:.4f} Mbit/J")
print(f"Mean over tones:  {by_tone['Both held'].mean() / 1e6:.4f} Mbit/J")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} How differently are two users heard?
# :label: ex-angle
#
# Under ZF, each of two users keeps the share $\sin^2\vartheta$ of its power. Write that share for
# any set of antennas: `rows` lists them, and `g` is antennas × 2.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} ex-angle
# :class: dropdown
# ```
#
# Keep the rows first, since the angle belongs to the antennas that are on. Scaling a column does
# not change it, which is why ranking antennas by strength cannot see it.

# %% tags=["solution", "answer"]
import numpy as np


def share_kept(g, rows):
    """sin² of the angle between the two users, on these antennas."""
    first, second = g[rows].T
    lengths = np.linalg.norm(first) * np.linalg.norm(second)
    cosine = abs(first.conj() @ second) / lengths  # you: cos ϑ
    return 1 - cosine**2  # you: sin² ϑ


# %% tags=["solution", "check"]
from mimo_ee.exercises import check

check("share_kept", globals())

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ## What to remember
#
# - On a known channel, good antennas make the users' channels nearly orthogonal. Their norms alone
#   do not find them.
# - No switch can follow a different answer on each tone. Use `hold`, and search over the
#   tones together: one tone's answer fits only that tone's fading.
# - The search returns the best selection that it found, without proof.
# - All these gains need the channel at *every* antenna, which a base station short of RF chains
#   must spend time to measure. We do not charge for that, so a real gain would be smaller.

# %% tags=["remove-input"]
page.rerun("-p street_rf_chains 12 -p uplink mrc -p downlink mrt -p draws 2")
