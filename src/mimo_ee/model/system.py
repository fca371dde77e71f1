"""The base station, its frame and its hardware: Section II, Table I and Section VI."""

import math
from collections.abc import Callable
from dataclasses import InitVar, dataclass, fields
from functools import cached_property
from typing import TYPE_CHECKING, Generic, NamedTuple, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike

from mimo_ee import _checks as check
from mimo_ee._compile.table import Table

CHOICES = {
    "csi": ("perfect", "imperfect"),
    "uplink": ("zf", "mrc"),
    "downlink": ("zf", "mrt"),
    "amplifier": ("printed", "time_shared"),
    "pilots": ("scheduled", "all"),
}
_RANGES = {
    "snr_db": (-1000, 1000),
    "noise_dbm": (-300, 300),
    "uplink_pilot_factor": (1, 1e6),
    "downlink_pilot_factor": (1, 1e6),
    "uplink_share": (1e-6, 1 - 1e-6),
    "uplink_amplifier_efficiency": (1e-6, 1),
    "downlink_amplifier_efficiency": (1e-6, 1),
    "bandwidth_hz": (1e-6, 1e30),
    "coherence_symbols": (1, 1e30),
    "bs_flops_per_w": (1e-6, 1e30),
    "user_flops_per_w": (1e-6, 1e30),
}
_DERIVED = ("snr", "noise_w", "perfect_csi", "zf_uplink", "zf_downlink", "time_shared")
_LIMITS = ("max_antennas", "max_users", "reserved_pilots")
T = TypeVar("T")
ExtraPower = Callable[["System", np.ndarray, np.ndarray], ArrayLike]


class Links(NamedTuple, Generic[T]):
    """One quantity, on each link."""

    uplink: T
    downlink: T


@dataclass(kw_only=True)
class _Extra:
    """The one field that only some systems have."""

    extra_power_w: ExtraPower | None = None


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class System:
    """A base station and its operating point. The defaults are the paper's.

    Attributes:
        antennas: M, from 2 to 2,048.
        rf_chains: N_RF, the most antennas that may be active. None means no limit.
        snr_db: p/σ² before path loss, from −1000 to 1000. One p serves data and pilots.
        csi: "perfect", or "imperfect" for MMSE estimates.
        uplink: "zf" or "mrc".
        downlink: "zf" or "mrt".
        bandwidth_hz: The bandwidth B.
        coherence_symbols: U, the symbols in a frame.
        uplink_share: ς_ul. The downlink has the rest of the frame.
        uplink_pilot_factor: τ_ul, pilot symbols for each user that sends pilots.
        downlink_pilot_factor: τ_dl, the same on the downlink.
        noise_dbm: σ², over the whole band.
        amplifier: "printed" charges transmit power as in (36). "time_shared" weights each
            link by its share of the frame, as Section VI-D does.
        uplink_amplifier_efficiency: η_ul, of the users' amplifiers.
        downlink_amplifier_efficiency: η_dl, of the base station's.
        fixed_power_w: P_FIX, for cooling and control.
        oscillator_power_w: P_SYN, for the local oscillator.
        user_power_w: P_U, for each scheduled user.
        antenna_power_w: P_BS, for each active antenna.
        bs_flops_per_w: L_BS, the base station's computing efficiency.
        user_flops_per_w: L_U, which Table I omits. The value is Björnson et al.'s.
        coding_j_per_bit: P_COD, the energy to encode a bit.
        decoding_j_per_bit: P_DEC, to decode it.
        backhaul_j_per_bit: P_BT, to carry it over the backhaul.
        pilots: Who sends pilots, the "scheduled" users or "all" K. With "all", K sets the
            pilots' length, their share of the frame and the power spent on estimation, for gains
            and for a known channel alike. A scheduled user's pilot has that user's own power.
            The idle users' transmitters are not charged, and a frame must hold all K pilots.
        extra_power_w (function): Of `(system, antennas, users)`, giving watts on top of (32).
            It is called once, here and in `dataclasses.replace`, with flat arrays of every pair of
            counts that (42) allows. The system that it gets has no extra power yet. Two systems
            are equal if those watts are. They may be negative, if the total stays positive.

    >>> System(rf_chains=15, uplink="MRC").uplink
    'mrc'
    """

    antennas: int = 60
    rf_chains: int | None = None
    snr_db: float = 20.0
    csi: str = "perfect"
    uplink: str = "zf"
    downlink: str = "zf"
    bandwidth_hz: float = 20e6
    coherence_symbols: float = 1800.0
    uplink_share: float = 0.4
    uplink_pilot_factor: float = 1.0
    downlink_pilot_factor: float = 1.0
    noise_dbm: float = -96.0
    amplifier: str = "printed"
    uplink_amplifier_efficiency: float = 0.3
    downlink_amplifier_efficiency: float = 0.39
    fixed_power_w: float = 18.0
    oscillator_power_w: float = 2.0
    user_power_w: float = 0.1
    antenna_power_w: float = 1.0
    bs_flops_per_w: float = 12.8e9
    user_flops_per_w: float = 5e9
    coding_j_per_bit: float = 0.1e-9
    decoding_j_per_bit: float = 0.8e-9
    backhaul_j_per_bit: float = 0.25e-9
    pilots: str = "scheduled"
    if TYPE_CHECKING:
        extra_power_w: ExtraPower | None = None
    else:  # It is among the fields only of a system that has one.
        extra_power_w: InitVar[ExtraPower | None] = None

    _extra = cast(Table | None, None)  # The values of `extra_power_w`
    _cell_users = 0  # K, once `serving` has given it. It belongs to a problem, so it is no field.

    def __post_init__(self, extra_power_w: ExtraPower | None) -> None:  # type: ignore[override]
        for name in _NAMES:
            value = getattr(self, name)
            if name in CHOICES:
                value = check.choice(name, value, CHOICES[name])
            elif name == "antennas":
                value = check.integer(name, value, 2, check.MAX_SIZE)
            elif name == "rf_chains":
                value = None if value is None else check.integer(name, value, 2)
            else:
                value = check.number(name, value, *_RANGES.get(name, (0, 1e30)))
            object.__setattr__(self, name, value)
        if self._pilot_room < 1:
            raise ValueError(
                "coherence_symbols must leave room for one user's pilots on each link; "
                f"got {self.coherence_symbols:g}"
            )
        if extra_power_w is not None:
            from mimo_ee.model.extra_power import tabulated  # It needs (32), which needs this file.

            table = tabulated(self._with(), extra_power_w)
            extra = {"extra_power_w": extra_power_w, "_extra": table}
            self.__setstate__(self.__getstate__() | extra)
            if self.pilots == "scheduled":  # Otherwise (32) waits for the number of users.
                self._check_total()

    def _check_total(self) -> None:
        if self._extra:
            from mimo_ee.model.extra_power import check_total

            check_total(self)

    def __getstate__(self) -> dict[str, object]:
        """What a copy takes along. An address means nothing in another process."""
        derived = "_record", "_identity", "__dataclass_fields__"
        return {name: value for name, value in vars(self).items() if name not in derived}

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).clear()
        vars(self).update(state)
        if self._extra:  # So `asdict` and `fields` never leave the extra power out.
            vars(self)["__dataclass_fields__"] = (
                self.__dataclass_fields__ | _Extra.__dataclass_fields__
            )

    def _with(self, **changes: object) -> "System":
        """An unchecked copy that keeps the extra power's table, where `replace` would renew it."""
        system = object.__new__(type(self))
        system.__setstate__(self.__getstate__() | changes)
        return system

    @cached_property
    def _identity(self) -> tuple[tuple[str, object], ...]:
        values = tuple((name, getattr(self, name)) for name in _NAMES)
        return (*values, ("extra_power_w", self.extra_digest)) if self._extra else values

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, System) or type(other) is not type(self):
            return NotImplemented
        return self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={value!r}" for name, value in self._identity)
        return f"{type(self).__qualname__}({values})"

    @property
    def extra_digest(self) -> str | None:
        """The SHA-256 of the extra power's table, if there is one."""
        return self._extra.digest if self._extra else None

    @property
    def extra_table(self) -> int:
        """That table's address, for `look_up`, or 0."""
        return self._extra.address if self._extra else 0

    def serving(self, users: int) -> "System":
        """This system in a cell of at least `users` users, which matters if all send pilots.

        Whatever is given gains or a channel calls this itself. Formulas of counts alone cannot.

        >>> System(pilots="all").serving(50).reserved_pilots
        50
        """
        if self.pilots == "scheduled" or users <= self._cell_users:
            return self
        if users > self._pilot_room:
            raise ValueError(
                f"coherence_symbols must leave room for the pilots of all {users} users with "
                f"pilots='all'; got {self.coherence_symbols:g}, which holds {self._pilot_room}"
            )
        system = self._with(_cell_users=int(users))
        system._check_total()
        return system

    @property
    def reserved_pilots(self) -> int:
        """The users that send pilots whoever is scheduled: none, or all K."""
        if self.pilots == "all" and not self._cell_users:
            raise ValueError("pilots='all' needs the number of users; use system.serving(users)")
        return self._cell_users

    @property
    def _pilot_room(self) -> int:
        """The most users whose pilots fit, so that (18) and (19) are not negative."""
        up = self.uplink_share / self.uplink_pilot_factor
        down = (1 - self.uplink_share) / self.downlink_pilot_factor
        return math.floor(self.coherence_symbols * min(up, down) + 1e-9)

    @cached_property
    def _record(self) -> np.ndarray:
        """Every number as a one-row structured array: the form that compiled code reads."""
        row = tuple(getattr(self, name) for name in _RECORD.names or ())
        return np.array([row], _RECORD)

    @property
    def max_antennas(self) -> int:
        """The most antennas that (42) lets be active."""
        return min(self.antennas, self.rf_chains or self.antennas)

    @property
    def max_users(self) -> int:
        """The most users that (42) and the frame let be scheduled."""
        return min(self.max_antennas - 1, self._pilot_room)

    @property
    def snr(self) -> float:
        """p/σ², linear."""
        return 10 ** (self.snr_db / 10)

    @property
    def noise_w(self) -> float:
        """σ² in watts."""
        return 10 ** (self.noise_dbm / 10 - 3)

    @property
    def perfect_csi(self) -> bool:
        return self.csi == "perfect"

    @property
    def zf_uplink(self) -> bool:
        return self.uplink == "zf"

    @property
    def zf_downlink(self) -> bool:
        return self.downlink == "zf"

    @property
    def time_shared(self) -> bool:
        return self.amplifier == "time_shared"


_NAMES = tuple(field.name for field in fields(System))
_RECORD = np.dtype(
    [(field.name, "f8") for field in fields(System) if field.type is float]
    + [(name, "f8") for name in _DERIVED]
    + [(name, "i8") for name in ("antennas", "extra_table", *_LIMITS)]
)
