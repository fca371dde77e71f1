"""Axes and their values, in a reader's words."""

EE = "Energy efficiency (Mbit/J)"
UNPROVEN = "Best found (proof open)"
AXIS_LABELS = {
    "snr_db": "SNR (dB)",
    "tx_power_dbm": "Transmit power per user (dBm)",
    "tx_power_w": "Transmit power per user (W)",
    "rho": "Transmit power parameter ρ",
    "rf_chains": "RF chains available",
    "antennas": "Antennas, M",
    "users": "Users, K",
    "ee": EE,
    "evaluations": "Evaluations of the EE",
    "iterations": "Iterations",
    "gap": "Gap to the optimum (%)",
    "selected_antennas": "Active antennas",
    "selected_users": "Scheduled users",
}
_FORMS = {
    "snr_db": "{:g} dB",
    "tx_power_dbm": "{:g} dBm",
    "rf_chains": "RF {:g}",
    "antennas": "{:g} antennas",
    "users": "{:g} users",
    "realizations": "{:,} realizations",
    "seed": "seed {}",
    "rho": "ρ = {:g}",
}
_WORDS = {
    "algorithm1": "Algorithm 1",
    "algorithm2": "Algorithm 2",
    "annealing": "Simulated annealing",
    "exhaustive": "Exhaustive search",
    "exact": "Proven optimum",
    "strongest_first": "Strongest users first",
    "equal": "Equal power",
    "gain": "Power ∝ β",
    "inverse_gain": "Power ∝ 1/β",
    "inverse_norm": "Power ∝ 1/‖g‖²",
}


def label(name: str, value: object, antennas: int | None = None) -> str:
    """A parameter's value in a reader's words.

    >>> label("snr_db", -10.0), label("rf_chains", 60, antennas=60), label("shadowing_db", 3.0)
    ('−10 dB', 'no RF limit', 'shadowing_db = 3')
    >>> label("method", "cross-entropy"), label("uplink", "zf"), label("csi", "perfect")
    ('cross-entropy', 'ZF uplink', 'perfect CSI')
    """
    if name == "rf_chains" and (value is None or (antennas and float(str(value)) >= antennas)):
        return "no RF limit"
    if name in ("realizations", "users") and value == 1:
        return f"one {name.removesuffix('s')}"
    if name == "csi":
        return f"{value} CSI"
    if name in ("uplink", "downlink"):
        return f"{str(value).upper()} {name}"
    if value is None or isinstance(value, str):
        return _WORDS.get(str(value), str(value))
    return _FORMS.get(name, name + " = {:g}").format(value).replace("-", "−")
