"""The power model, (32)–(37), with the selected counts M₁ and K₁ in place of M and K."""

from typing import Any

from mimo_ee._compile import formula
from mimo_ee.model.system import System

COMPONENTS = ("amplifiers", "fixed", "transceivers", "estimation", "processing", "traffic")


@formula
def component_powers(system: Any, antennas: Any, users: Any, rate: Any) -> tuple[Any, ...]:
    """The terms of (32) in watts, in the order of `COMPONENTS`. `rate` is in bit/s."""
    frames_hz = system.bandwidth_hz / system.coherence_symbols
    tau_up, tau_down = system.uplink_pilot_factor, system.downlink_pilot_factor

    up, down = 1 / system.uplink_amplifier_efficiency, 1 / system.downlink_amplifier_efficiency
    if system.time_shared:  # Section VII-D
        up, down = system.uplink_share * up, (1 - system.uplink_share) * down
    amplifiers = users * system.snr * system.noise_w * (up + down)  # (36)
    fixed = system.fixed_power_w + system.oscillator_power_w  # (36)
    transceivers = users * system.user_power_w + antennas * system.antenna_power_w  # (36), (37)
    estimation = (2 * frames_hz * users * users) * (  # (36)
        tau_up * antennas / system.bs_flops_per_w + 2 * tau_down / system.user_flops_per_w
    )

    flops = 2 * antennas * users * (system.coherence_symbols - (tau_up + tau_down) * users)  # (37)
    if system.zf_uplink or system.zf_downlink:  # (33), (34)
        flops = flops + users * users * users / 3 + antennas * (3 * users * users + users)
    if not (system.zf_uplink and system.zf_downlink):  # (34)
        flops = flops + 3 * antennas * users
    processing = frames_hz * flops / system.bs_flops_per_w

    per_bit = system.coding_j_per_bit + system.decoding_j_per_bit + system.backhaul_j_per_bit
    return amplifiers, fixed, transceivers, estimation, processing, per_bit * rate  # (35)


@formula
def total_power(system: Any, antennas: Any, users: Any, rate: Any) -> Any:
    """(32): c + dM + fR, in watts."""
    parts = component_powers(system, antennas, users, rate)
    return parts[0] + parts[1] + parts[2] + parts[3] + parts[4] + parts[5]


def power_breakdown(system: System, antennas: int, users: int, rate: float) -> dict[str, float]:
    """(32) by component, in watts.

    >>> power_breakdown(System(), antennas=15, users=10, rate=1e9)["transceivers"]
    16.0
    """
    parts = component_powers(system, antennas, users, rate)
    return {name: float(watts) for name, watts in zip(COMPONENTS, parts, strict=True)}
