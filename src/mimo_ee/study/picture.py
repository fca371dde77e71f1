"""A picture of a selection, and of what it gains over simpler ones. It needs only Matplotlib."""

from collections.abc import Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator
from numpy.typing import ArrayLike

from mimo_ee._solve import Result
from mimo_ee._types import Complexes, Floats
from mimo_ee.drawing.looks import Printable
from mimo_ee.matrix.methods import strongest_norm
from mimo_ee.model.efficiency import bits_per_joule, energy_efficiency, selection_rates
from mimo_ee.model.system import System

_CHOSEN, _OTHER = "#c44a00", "#9aa5b1"
_DRAWS = 20
"""How many random selections are averaged, over all the snapshots together, at the least."""


def _simple_on_gains(system: System, gains: Floats, result: Result) -> dict[str, float]:
    rng, active = np.random.default_rng(0), len(result.antennas)
    draws = [rng.choice(gains.size, len(result.users), replace=False) for _ in range(_DRAWS)]
    random = np.mean([energy_efficiency(system, gains, users, active) for users in draws])
    simple = {"As many users, at random": float(random)}
    if active < system.max_antennas:
        all_on = energy_efficiency(system, gains, result.users, system.max_antennas)
        simple["The same users, every RF chain on"] = all_on
    return simple


def _simple_on_channel(system: System, channel: Complexes, hold: str | None) -> dict[str, float]:
    """Rules that see only mean gains, with the paper's counts. They are held if the answer is."""
    rng, (antenna_count, user_count, snapshots) = np.random.default_rng(0), channel.shape

    def ee(block: Complexes, users: np.ndarray, antennas: np.ndarray) -> float:
        matrices = np.moveaxis(block, 2, 0)
        rates = np.array([selection_rates(system, g, users, antennas).sum() for g in matrices])
        rate = rates.mean() if hold == "all" else rates
        return float(np.mean(bits_per_joule(system, antennas.size, users.size, rate)))

    blocks = [channel] if hold else np.split(channel, snapshots, axis=2)
    rows = []
    for block in blocks:
        amplitudes = np.sqrt(np.mean(np.abs(block) ** 2, axis=2))
        x = strongest_norm(system, amplitudes.astype(complex))
        users, antennas = np.flatnonzero(x[:user_count]), np.flatnonzero(x[user_count:])
        strongest = ee(block, users, antennas)
        for _ in range(-(-_DRAWS // len(blocks))):
            any_users = rng.choice(user_count, users.size, replace=False)
            any_antennas = rng.choice(antenna_count, antennas.size, replace=False)
            rows.append(
                [ee(block, any_users, any_antennas), ee(block, users, any_antennas), strongest]
            )
    names = (
        "Users and antennas at random",
        "Users by gain, any antennas",
        "Users and antennas by gain",
    )
    return dict(zip(names, np.mean(rows, axis=0).tolist(), strict=True))


def _number(axis: Axis, labels: Sequence[int] | None, count: int) -> None:
    """Tick an axis with the file's own indices."""
    names = dict(enumerate(labels or range(count)))
    axis.set_major_locator(MaxNLocator(12, integer=True, min_n_ticks=1))
    axis.set_major_formatter(FuncFormatter(lambda at, _: str(names.get(at, ""))))


def _draw_gains(axes: Axes, system: System, gains: Floats, result: Result) -> None:
    heard = np.flatnonzero(gains)
    chosen = np.isin(heard, result.users)
    snr_db = system.snr_db + 10 * np.log10(gains[heard])
    axes.plot(heard[~chosen], snr_db[~chosen], "x", color=_OTHER, label="not scheduled")
    axes.plot(heard[chosen], snr_db[chosen], "o", color=_CHOSEN, label="scheduled")
    axes.set(ylabel="Received SNR (dB)", xlim=(-0.5, gains.size - 0.5))
    axes.set_title(f"{len(result.users)} users, on any {len(result.antennas)} antennas")
    axes.legend(fontsize="small")


def _draw_channel(axes: Axes, system: System, channel: Complexes, each: list[Result]) -> None:
    power = np.ma.masked_equal(np.mean(np.abs(channel) ** 2, axis=2), 0)
    snr_db = system.snr_db + 10 * np.ma.log10(power)
    pale = ListedColormap(colormaps["Blues"](np.linspace(0.02, 0.6, 64)))
    image = axes.imshow(snr_db, cmap=pale, aspect="auto", origin="lower", interpolation="none")
    axes.figure.colorbar(image, ax=axes, label="Mean received SNR (dB)")
    share = np.zeros(power.shape)
    for result in each:
        share[np.ix_(result.antennas, result.users)] += 1 / len(each)
    antennas, users = share.nonzero()
    width = np.clip(190 / max(share.shape), 3.5, 11)
    area = width**2 * share[antennas, users]
    axes.scatter(users, antennas, area, _CHOSEN, edgecolors="white", linewidths=width / 12)
    title = "A dot joins an active antenna to a scheduled user"
    if share[antennas, users].min() < 1 - 1e-9:
        title += ";\nits area is the share of the snapshots in which it does"
    axes.set(ylabel="Antenna", title=title)


def _draw_comparison(axes: Axes, simple: dict[str, float], ee: float, scope: str) -> None:
    values = np.array([*simple.values(), ee]) / 1e6
    colours = [_OTHER] * len(simple) + [_CHOSEN]
    bars = axes.barh([*simple, "This selection"], values, color=colours)
    axes.bar_label(bars, fmt="%.4g", padding=3)
    axes.margins(x=0.15)
    best = max(simple.values())
    gain = f"{ee / best - 1:+z.1%} over the best simpler choice" if best else "Simpler choices"
    axes.set(xlabel="Energy efficiency (Mbit/J)", title=gain + scope)


def draw_selection(
    system: System,
    channel: ArrayLike,
    results: Result | Sequence[Result],
    *,
    antennas: Sequence[int] | None = None,
    users: Sequence[int] | None = None,
    snapshots: Sequence[int] | None = None,
) -> Figure:
    """Draw what was selected, its EE beside that of simpler choices, and the EE by snapshot.

    Args:
        system: The base station.
        channel: Antennas × users (× snapshots), or a gain per user.
        results: What `solve` returned for it, or a list with a result for each snapshot.
        antennas: Labels for the ticks, as in `read_channel`'s result. So are the next two.
    """
    values = np.asarray(channel)
    whole = results if isinstance(results, Result) else None
    each = (results.snapshots or [results]) if isinstance(results, Result) else [*results]
    ees = np.array([result.ee for result in each])
    heights = [3, 1.3, 1.3][: 3 if len(each) > 1 else 2]
    figure = Printable(figsize=(7, 1.25 * sum(heights) + 1), layout="constrained")
    grid = figure.add_gridspec(len(heights), height_ratios=heights)
    panels = [figure.add_subfigure(grid[row]).add_subplot() for row in range(len(heights))]

    scope = ""
    if values.ndim == 1:
        _draw_gains(panels[0], system, values, each[0])
        simple = _simple_on_gains(system, values, each[0])
    else:
        values, hold = np.atleast_3d(values), whole.hold if whole else None
        _draw_channel(panels[0], system, values, each)
        _number(panels[0].yaxis, antennas, values.shape[0])
        simple = _simple_on_channel(system, values, hold)
        if len(each) > 1:
            scope = ",\nwhich is made anew in each snapshot"
        if len(each) > 1 and hold:
            scope = ",\nwhich holds its antennas and its users"
    panels[0].set_xlabel("User")
    _number(panels[0].xaxis, users, values.shape[values.ndim > 1])
    _draw_comparison(panels[1], simple, whole.ee if whole else ees.mean(), scope)
    if len(each) > 1:
        panels[2].plot(ees / 1e6, ".-", color=_CHOSEN)
        panels[2].set(xlabel="Snapshot", ylabel="EE (Mbit/J)", title="This selection, by snapshot")
        panels[2].set_ylim(0, 1.15 * ees.max() / 1e6 or 1)
        _number(panels[2].xaxis, snapshots, len(each))
    return figure
