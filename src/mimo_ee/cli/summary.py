"""The readable form of `mimo-ee solve`'s report, and the caveat that `plan` shares."""

from typing import Any

from mimo_ee import System


def caveat(system: System, method: str | None) -> str:
    """A warning for those who left the method to us, where our default is known to fall short."""
    if method is not None or system.zf_uplink or system.zf_downlink:
        return ""
    return "\n\nWith MRC/MRT, Algorithm 2 can fall well short at high SNR. Try --method exact."


def _selection(record: dict[str, Any]) -> list[str]:
    state = "converged" if record["converged"] else "NOT converged"
    lines = [
        f"Energy efficiency  {record['ee'] / 1e6:.6g} Mbit/J",
        f"Method             {record['method']}, {state}: {record['iterations']:,} iterations, "
        f"{record['evaluations']:,} evaluations",
    ]
    if record["upper_bound"] is not None:
        lines.append(f"Upper bound        {record['upper_bound'] / 1e6:.6g} Mbit/J, proven")
    for title, key in (("Antennas", "antennas"), ("Users", "users")):
        lines.append(f"{f'{title} ({len(record[key])})':<19}{' '.join(map(str, record[key]))}")

    names = [str(user) for user in record["users"]]
    if "user_ids" in record:
        names = [
            f"{name} (id {label})" for name, label in zip(names, record["user_ids"], strict=True)
        ]
    tables = {
        "Rate of user, Mbit/s": {
            name: rate / 1e6 for name, rate in zip(names, record["rates"], strict=True)
        },
        "Power, W": record["power"],
    }
    for title, values in tables.items():
        lines += ["", title]
        rows = [*values.items(), ("total", sum(values.values()))]
        lines += [f"  {name:<16} {value:10.4g}" for name, value in rows]
    return lines


def summary(report: dict[str, Any]) -> str:
    system = report["system"]
    limit = f"{system['rf_chains']} RF chains" if system["rf_chains"] else "no RF limit"
    csi = "known channel" if report["known_channel"] else f"{system['csi']} CSI"
    lines = [
        f"{system['antennas']} antennas, {report['candidate_users']} users, {limit}, "
        f"SNR {system['snr_db']:g} dB, {system['uplink'].upper()}/{system['downlink'].upper()}, "
        f"{csi}. Indices count from 0."
    ]
    if "snapshots" not in report:
        return "\n".join([*lines, "", *_selection(report)])
    for index, record in enumerate(report["snapshots"]):
        lines += ["", f"== Snapshot {index} ==", *_selection(record)]
    mean = f"Mean over {len(report['snapshots'])} snapshots: {report['ee'] / 1e6:.6g} Mbit/J"
    return "\n".join([*lines, "", mean])
