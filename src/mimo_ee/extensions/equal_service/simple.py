"""Fair schedules that need no linear program."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from mimo_ee._solve import solve
from mimo_ee._types import Floats
from mimo_ee.extensions.equal_service import frames
from mimo_ee.extensions.equal_service.frames import Policy, Schedule
from mimo_ee.extensions.equal_service.station import Kind, Station


def round_robin(station: Station, gains: Floats) -> Kind:
    """The best kind of frame for users who take equal turns in it, at equal power."""
    per_hz = np.log2(1 + station.levels[:, None] * gains)  # level × user
    value = per_hz.mean(1)[:, None] * (station.counts * station.band) / station.watts
    row, at = np.unravel_index(value.argmax(), value.shape)
    levels = np.full(len(gains), station.levels[row])
    return Kind(int(station.counts[at]), station.antennas[row, at], levels)


def baseline(station: Station, gains: Floats) -> Kind:
    """Björnson et al.'s optimum for this drop's own mean of 1/β, by Dinkelbach's method.

    At the best value so far, each pair of counts has one best SINR. A pair that falls short of
    that value there does so at every SINR, and is dropped.
    """
    need, (m, k) = np.mean(1 / gains), station.pairs
    per_hz = np.log1p(station.levels[:, None] / need)  # in nats
    value, last = np.max(per_hz * (station.counts * station.band) / station.watts), 0.0
    while value > last * (1 + 1e-12):
        hertz, sending = k * station.band[k - 1], station.sending_w * need * k / (m - k)
        sinr = np.maximum(hertz / (value * sending) - 1, 0)
        values = hertz * np.log1p(sinr) / (station.circuit_w(m, k) + sending * sinr)
        at = values.argmax()
        best = Kind(int(k[at]), int(m[at]), sinr[at] / gains)
        value, last = values[at], value
        m, k = m[values >= last], k[values >= last]
    return best


def one_kind(station: Station, gains: Floats, tilts: Iterable[float] = (0,)) -> Schedule:
    """Equal bits from one kind of frame, with airtimes ∝ 1/rate and powers ∝ β^−tilt."""
    k, options = station.counts, []
    for tilt in tilts:
        levels = station.levels[:, None] * gains**-tilt / np.mean(gains**-tilt)  # level × user
        need = np.log(2) / np.log1p(levels * gains)
        share = need / need.sum(1, keepdims=True)
        level = np.sum(share * levels, axis=1, keepdims=True)
        midway = np.sqrt(station.levels[1:] * station.levels[:-1])
        m = station.antennas[midway.searchsorted(level[:, 0])]  # of the nearest level
        watts = station.circuit_w(m, k) + station.sending_w * k * level / (m - k)
        possible = k * share.max(1, keepdims=True) <= 1 + 1e-12  # Nobody needs more than always.
        value = possible * k * station.band / need.mean(1, keepdims=True) / watts
        row, at = np.unravel_index(value.argmax(), value.shape)
        options.append((value.max(), Kind(int(k[at]), m[row, at], levels[row]), share[row]))
    _, kind, share = max(options, key=lambda option: option[0])
    return [frames.on_average(station.system, gains, kind, share)]


def greedy(station: Station, gains: Floats, snr: float) -> dict[Policy, Schedule]:
    """Solve the paper's problem at this p/σ², remove those served, and repeat.

    For equal bits, each group shares the same total in proportion to 1/β.
    """
    system = station.system
    powered = replace(system, snr_db=10 * np.log10(snr))
    waiting, turns, bits = np.arange(len(gains)), [], []
    while len(waiting):
        result = solve(powered, gains[waiting], method="exact")
        chosen, m = waiting[result.users], len(result.antennas)
        waiting = np.delete(waiting, result.users)
        plain = frames.frame(system, gains, chosen, m, snr)
        turns.append(plain._replace(seconds=1 / plain.symbols.max()))
        inverted = snr / gains[chosen] / np.mean(1 / gains[chosen])
        even = frames.frame(system, gains, chosen, m, inverted)
        bits.append(even._replace(seconds=1 / even.rates.max()))
    return {"turns": turns, "bits": bits}
