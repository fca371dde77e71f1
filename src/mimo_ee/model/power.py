"""The power model, (32)–(37), with the selected counts M₁ and K₁ in place of M and K."""

from typing import NamedTuple

from mimo_ee._compile import formula
from mimo_ee._compile.table import look_up
from mimo_ee._types import Count, Values
from mimo_ee.model.estimation import pilot_users
from mimo_ee.model.system import System


class Powers(NamedTuple):
    """The terms of (32), in watts."""

    amplifiers: Values
    fixed: Values
    transceivers: Values
    estimation: Values
    processing: Values
    traffic: Values


@formula
def amplifier_power(system: System, users: Count) -> Values:
    """The first term of (36), in watts."""
    up = 1 / system.uplink_amplifier_efficiency
    down = 1 / system.downlink_amplifier_efficiency
    if system.time_shared:  # Section VI-D
        up = system.uplink_share * up
        down = (1 - system.uplink_share) * down
    radiated = users * system.snr * system.noise_w
    return radiated * (up + down)


@formula
def estimation_power(
    system: System,
    antennas: Count,
    users: Count,
) -> Values:
    """The second term of (36), in watts."""
    frames_hz = system.bandwidth_hz / system.coherence_symbols
    senders = pilot_users(system, users)
    station = system.uplink_pilot_factor * antennas / system.bs_flops_per_w
    terminals = 2 * system.downlink_pilot_factor / system.user_flops_per_w
    return 2 * frames_hz * senders * senders * (station + terminals)


@formula
def processing_power(
    system: System,
    antennas: Count,
    users: Count,
) -> Values:
    """Applying the beams, (37), and finding them, (33) and (34)."""
    factor = system.uplink_pilot_factor + system.downlink_pilot_factor
    pilot_symbols = factor * pilot_users(system, users)
    data_symbols = system.coherence_symbols - pilot_symbols
    flops = 2 * antennas * users * data_symbols
    if system.zf_uplink or system.zf_downlink:
        factorising = users * users * users / 3
        multiplying = antennas * (3 * users * users + users)
        flops = flops + factorising + multiplying
    if not (system.zf_uplink and system.zf_downlink):
        normalizing = 3 * antennas * users
        flops = flops + normalizing
    frames_hz = system.bandwidth_hz / system.coherence_symbols
    return frames_hz * flops / system.bs_flops_per_w


@formula
def energy_per_bit(system: System) -> float:
    """(35): f, in joules."""
    codec = system.coding_j_per_bit + system.decoding_j_per_bit
    return codec + system.backhaul_j_per_bit


@formula
def component_powers(
    system: System,
    antennas: Count,
    users: Count,
    rate: Values,
) -> Powers:
    """The terms of (32) in watts. `rate` is in bit/s."""
    terminals = users * system.user_power_w
    chains = antennas * system.antenna_power_w
    extra = look_up(system.extra_table, antennas, users)  # Ours: 0 by default
    return Powers(
        amplifiers=amplifier_power(system, users),
        fixed=system.fixed_power_w + system.oscillator_power_w,
        transceivers=terminals + chains + extra,
        estimation=estimation_power(system, antennas, users),
        processing=processing_power(system, antennas, users),
        traffic=energy_per_bit(system) * rate,
    )


@formula
def total_power(system: System, antennas: Count, users: Count, rate: Values) -> Values:
    """(32): c + dM + fR, in watts."""
    watts = component_powers(system, antennas, users, rate)
    hardware = watts.amplifiers + watts.fixed + watts.transceivers
    return hardware + watts.estimation + watts.processing + watts.traffic


def power_breakdown(system: System, antennas: int, users: int, rate: float) -> dict[str, float]:
    """(32) by component, in watts. A system's `extra_power_w` is listed apart, as "extra".

    >>> power_breakdown(System(), antennas=15, users=10, rate=1e9)["transceivers"]
    16.0
    """
    parts = component_powers(system._with(_extra=None), antennas, users, rate)._asdict()
    if system.extra_table:
        parts["extra"] = look_up(system.extra_table, antennas, users)
    return {name: float(watts) for name, watts in parts.items()}
